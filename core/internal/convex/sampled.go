package convex

import (
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/conic"
	"beamstudio/core/internal/program"
)

// usualSteps is about how many interior-point steps a large problem takes in all its rounds.
const usualSteps = 120

// sampled is the solution of one finite problem.
type sampled struct {
	infeasible, stalled    bool
	grounded               bool // the value is the least that the program allows, and there is no bound
	weights                []complex128
	value, bound, residual float64
}

// solveSampled solves on the present samples, to a relative gap; margin is how far the new ones were missed.
// Where rounding error stops it short, it whitens the rows as they are now scaled and tries again.
func (s *Solver) solveSampled(ctx context.Context, aim *Aim, gap, margin float64) (*sampled, error) {
	for tries := 0; ; tries++ {
		warm := s.memory.x != nil && !s.problem.LMIs
		r, err := s.attempt(ctx, aim, gap, margin)
		if err != nil || !r.stalled || tries == 3 {
			return r, err
		}
		if s.memory = (memory{}); !warm || s.space.whitener != nil {
			if err := s.whiten(ctx, aim); err != nil {
				return nil, err
			}
		}
	}
}

// judge decides when an iterate will do. Its values are in units.
type judge struct {
	gap, ground, hSize float64
	threshold          float64 // a bound over it settles the matter; 0 for none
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
	switch {
	case j.errorOf(it) <= j.gap:
		return true
	case j.threshold > 0:
		return boundOf(it) > j.threshold && j.errorOf(it) < 0.02
	default:
		return it.Iteration > 0 && it.PrimalResidual*j.hSize < j.rough && it.DualResidual < 1 && math.Abs(it.Primal-it.Dual) <= j.gap*max(it.Primal, j.ground)
	}
}

func (s *Solver) attempt(ctx context.Context, aim *Aim, gap, margin float64) (*sampled, error) {
	b, release, err := s.build(ctx, aim)
	if err != nil {
		return nil, err
	}
	defer release()
	p := b.program.Conic()
	posed, multipliers := p, func(z []float64) []float64 { return z }
	settings := conic.Settings{Tolerance: 1e-9, Start: b.start(p, margin), Gap: 0.6 * gap}
	if s.problem.LMIs {
		posed, multipliers = program.AsLMIs(p)
		settings.Start = nil
	}
	unit := s.unit
	j := judge{gap: gap, ground: s.ground(aim), hSize: max(1, floats.Norm(p.H, math.Inf(1))), threshold: aim.Threshold / unit}
	if settings.Start != nil && aim.Rounds > 1 && margin > 3*gap {
		j.rough = margin / 5
	}
	settings.Progress = func(it conic.Iterate) bool {
		if s.steps++; s.Progress != nil && len(p.C) > 1000 {
			s.Progress(1-math.Exp(-float64(s.steps)/usualSteps), nil)
		}
		return j.accepts(it)
	}
	r, err := conic.Solve(ctx, posed, settings)
	if err != nil {
		return nil, err
	}
	n := float64(len(p.C))
	s.Work += float64(r.Iteration+2) * (float64(b.field.Rows.Len())*(n*n+100*n+6000) + n*n*n + 1e6)
	if r.Status == conic.Infeasible {
		s.memory = memory{}
		return &sampled{infeasible: true}, nil
	}
	result := b.read(r, j)
	if r.Z = multipliers(r.Z); s.problem.LMIs {
		r.S = make([]float64, len(p.H))
		p.G.Mul(r.S, r.X)
		floats.SubTo(r.S, p.H, r.S)
	}
	found := result.value / unit
	if result.stalled { // a wild value must not become the unit
		found = min(max(min(found, 10*math.Abs(r.Dual)), 1e-2), 1e3)
	} else {
		s.norm = max(cmplxs.Norm(result.weights, 2)/s.space.size, 1e-6)
	}
	b.remember(p, r, found)
	s.memory.gap = gap
	return result, nil
}

// read takes the program's solution out of its units.
func (b *builder) read(r *conic.Result, j judge) *sampled {
	price := 0.0
	if b.aim.modest {
		price = r.Primal - r.X[b.program.Coordinates+value]
	}
	result := &sampled{
		weights: b.space.weights(r.X), value: max(r.Primal-price, j.ground) * b.unit, residual: r.PrimalResidual * j.hSize,
		stalled:  r.Status == conic.Unbounded || r.Status != conic.Stopped && !(j.errorOf(r.Iterate) <= max(3*j.gap, 1e-4)),
		grounded: r.Primal-price < 1.1*j.ground,
	}
	// Under a price on ‖w‖ the bound only tells when to stop, and only if the price was set for about these weights.
	if bound := boundOf(r.Iterate) - price; bound > j.ground && price < 2*normPrice*r.Primal {
		result.bound = bound * b.unit
	}
	return result
}
