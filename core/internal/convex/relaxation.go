package convex

import (
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/conic"
	"beamstudio/core/internal/program"
)

// relaxation is the solution of one finite problem.
type relaxation struct {
	infeasible, stalled bool
	grounded            bool // the value is the least that the program allows, and there is no bound
	weights             []complex128
	keep                func() // makes it the start of the next

	value, bound, residual float64
	sensitivity, cap       float64 // as in a Solution
}

// solveRelaxation solves on the present samples. Where rounding error stops it short,
// it tries again from a cold start, and then with the rows whitened as they are now scaled.
func (r *rounds) solveRelaxation(ctx context.Context) (*relaxation, error) {
	const maxRetries = 3
	for tries := 0; ; tries++ {
		warm := r.start.x != nil && !r.problem.LMIs
		relaxed, err := r.attempt(ctx, r.roundAim())
		if err == nil && !relaxed.infeasible {
			relaxed.keep()
		}
		if err != nil || !relaxed.stalled || tries == maxRetries {
			return relaxed, err
		}
		r.start.forget()
		switch {
		case warm && !isWhitened(r.coordinates):
		case r.isDual:
			return nil, errManyBind
		default:
			if err := r.whiten(ctx, &r.sub); err != nil {
				return nil, err
			}
		}
	}
}

// judge decides when an iterate will do. Its values are in units.
type judge struct {
	gap, ground, hSize float64
	threshold          float64 // a bound over it settles the matter; 0 for none
	enough             float64 // a bound that will do, whatever the gap; 0 for none
	// rough, when not 0, is a primal residual that will do without any bound, in a round that cannot be the last.
	rough float64
}

// boundOf allows for a solution ten times as long as the iterate.
func boundOf(it conic.Iterate) float64 { return it.Dual - 5*(it.Dual-it.Bound) }

func (j judge) errorOf(it conic.Iterate) float64 {
	size := max(it.Primal, j.ground)
	return max(math.Abs(it.Primal-boundOf(it))/size, it.PrimalResidual*j.hSize/min(size, 1))
}

func (j judge) accepts(it conic.Iterate) bool {
	const informative = 0.02 // the error at which a value still tells a bisection where to go next
	switch {
	case j.errorOf(it) <= j.gap:
		return true
	case j.enough > 0 && boundOf(it) >= j.enough:
		return true
	case j.threshold > 0:
		return boundOf(it) > j.threshold && j.errorOf(it) < informative
	}
	roughlyFeasible := it.PrimalResidual*j.hSize < j.rough && it.DualResidual < 1
	return it.Iteration > 0 && roughlyFeasible && math.Abs(it.Primal-it.Dual) <= j.gap*max(it.Primal, j.ground)
}

// stalled reports whether the conic solver gave up too far from the gap that was asked for.
func (j judge) stalled(result *conic.Result) bool {
	const nearEnough = 1e-4
	return result.Status == conic.Unbounded || result.Status != conic.Stopped && !(j.errorOf(result.Iterate) <= max(3*j.gap, nearEnough))
}

const (
	// conicTolerance is for certificates. A solution is accepted by the judge, long before.
	conicTolerance = 1e-9
	// centralShare is the share of the judge's gap at which the conic solver aims.
	centralShare = 0.6
	// usualSteps is about how many interior-point steps a large problem takes in all its rounds.
	usualSteps = 120
	// slowSteps is the number of variables from which each step is worth telling of.
	slowSteps = 1000
)

func (r *rounds) attempt(ctx context.Context, wanted aim) (*relaxation, error) {
	price := priceAt(&r.sub, wanted.gap)
	b, release, err := r.build(ctx, &r.sub, price)
	if err != nil {
		return nil, err
	}
	defer release()
	p, free := b.program.Conic()
	defer free()
	settings := conic.Settings{Tolerance: conicTolerance, Start: b.warmStart(p, wanted.margin), Gap: centralShare * wanted.gap}
	j := judge{gap: wanted.gap, ground: r.ground(&r.sub), hSize: max(1, floats.Norm(p.H, math.Inf(1))), threshold: r.sub.Threshold / r.start.unit}
	if settings.Start != nil {
		j.rough = wanted.rough
	}
	j.enough = wanted.enough / r.start.unit
	if r.sub.regularised { // the program's bound includes the price
		const mostGrowth = 1.2 // of the weights' norm, as the gap narrows
		j.enough *= 1 + mostGrowth*price
	}
	settings.Progress = func(it conic.Iterate) bool {
		r.steps++
		if r.Progress != nil && len(p.C) > slowSteps {
			r.Progress(1-math.Exp(-float64(r.steps)/usualSteps), nil)
		}
		return j.accepts(it)
	}
	solve := conic.Solve
	if r.problem.LMIs {
		solve = program.SolveAsLMIs
	}
	result, err := solve(ctx, p, settings)
	if err != nil {
		return nil, err
	}
	n := float64(len(p.C))
	r.Work += float64(result.Iteration+2) * (float64(b.field.Rows.Len())*(n*n+100*n+6000) + n*n*n + 1e6)
	if result.Status == conic.Infeasible {
		r.start.forget()
		return &relaxation{infeasible: true, cap: b.bindingCap(result.Z)}, nil
	}
	relaxed := b.read(p, result, j)
	relaxed.keep = func() {
		b.remember(p, result, relaxed)
		r.start.gap = wanted.gap
	}
	return relaxed, nil
}

// read takes the program's solution out of its units.
func (b *builder) read(p *conic.Problem, r *conic.Result, j judge) *relaxation {
	const nearGround = 1.1
	price, unit := 0.0, b.start.unit
	if b.sub.regularised {
		price = r.Primal - r.X[b.program.Coordinates+value]
	}
	relaxed := &relaxation{
		weights:  b.space.weights(b.coordinates.plain(r.X)),
		value:    max(r.Primal-price, j.ground) * unit,
		residual: r.PrimalResidual * j.hSize,
		stalled:  j.stalled(r),
		grounded: r.Primal-price < nearGround*j.ground,
		cap:      b.bindingCap(r.Z),
	}
	if !relaxed.stalled {
		const leastNorm = 1e-6
		b.start.norm = max(cmplxs.Norm(relaxed.weights, 2)/b.space.size, leastNorm)
	}
	if b.sub.Goal == Strength {
		cmplxs.ScaleReal(1/relaxed.value, relaxed.weights)
		relaxed.residual *= unit / relaxed.value
	}
	// Under a price on ‖w‖ the bound only tells when to stop, and only if the price has come down
	// to normPrice, and was set for about these weights.
	if bound := boundOf(r.Iterate) - price; bound > j.ground && price < 2*normPrice*r.Primal {
		relaxed.bound = bound * unit
		relaxed.sensitivity = sumOfMultipliers(p.Cones, r.Z) * max(1, 1/bound)
	}
	return relaxed
}

// sumOfMultipliers adds up those of the lines and the heads of the cones.
func sumOfMultipliers(cones conic.Cones, z []float64) float64 {
	sum, head := floats.Sum(z[:cones.Linear]), cones.Linear
	for _, size := range cones.SecondOrder {
		sum += z[head]
		head += size
	}
	return sum
}
