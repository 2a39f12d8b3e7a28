package convex

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/conic"
	"beamstudio/core/internal/equations"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/program"
	"beamstudio/core/mask"
)

var Tune = [16]float64{96, 2.5, 2, 4, 0.05, 2, 3, 0.03, 1e7, 1, 0.5}
var Trace = os.Getenv("TRACE") != ""

func init() {
	for _, kv := range strings.Fields(os.Getenv("TUNE")) {
		k, v, _ := strings.Cut(kv, "=")
		i, _ := strconv.Atoi(k)
		f, _ := strconv.ParseFloat(v, 64)
		if i >= 100 {
			conic.Tune[i-100] = f
		} else {
			Tune[i] = f
		}
	}
}

// Solver answers aims about one Problem. It keeps its samples and its last solution, so that a run of
// similar aims costs much less than the first. It is not safe for concurrent use.
type Solver struct {
	// FloorPhases returns the phase that F is held to at points under a floor. It is needed if there are any.
	FloorPhases func(at []mask.Point) []complex128
	// Progress, when not nil, is told an estimate of the share done, and after each round the weights.
	Progress func(fraction float64, draft []complex128)
	// Thorough makes the search for violations as dense as the final measurement's.
	Thorough bool
	// Work counts the floating-point operations spent, roughly: a clock that every machine reads alike.
	Work float64

	problem   *Problem
	space     *space
	scale     peaks.Scale
	redundant func(p mask.Point, margin float64) bool
	density   float64
	terms     []*term
	spots     []spot
	prepared  bool

	forms      map[extra]form
	equations  *equations.System
	unit       float64 // the goal's expected value
	memory     memory
	retreat    retreat
	ballForces []float64
	spare      *builder // the last program, whose buffers the next one reuses
}

// New returns a solver for the weights of a frame. It works on its own copy of the mask.
func New(problem Problem, frame Frame) *Solver {
	p := &problem
	p.Mask = p.Mask.Clone()
	s := &Solver{problem: p, space: newSpace(p, frame), scale: peaks.ScaleOf(p.Array, p.Mask.Domain), spots: spotsOf(&p.Mask), spare: &builder{}}
	if frame.exact {
		s.redundant = frame.Group.Redundant(p.Mask.Domain)
	}
	for i := range p.Mask.Regions {
		for _, side := range gauge.SidesOf(&p.Mask.Regions[i]) {
			if side == gauge.Upper && p.Boxes {
				side = gauge.Box
			}
			s.terms = append(s.terms, &term{region: i, side: side})
		}
	}
	s.seedAll()
	return s
}

// Restricted returns a solver for fewer elements, on the same samples.
func (s *Solver) Restricted(active []bool) *Solver {
	problem := *s.problem
	problem.Active = active
	r := &Solver{
		FloorPhases: s.FloorPhases, problem: &problem, space: newSpace(&problem, s.space.Frame), scale: s.scale,
		redundant: s.redundant, density: s.density, spots: slices.Clone(s.spots), spare: &builder{},
	}
	for _, t := range s.terms {
		r.terms = append(r.terms, &term{t.region, t.side, slices.Clone(t.samples)})
	}
	return r
}

// Assess measures weights that were found elsewhere, and that give the goal about the expected value.
// It looks only at the regions' pointwise limits.
func (s *Solver) Assess(ctx context.Context, aim Aim, weights []complex128, expected float64) *Solution {
	solution := &Solution{Weights: weights, Estimate: expected}
	s.exchange(ctx, &aim, &sampled{weights: weights, value: expected}, solution, s.tolerance(&aim))
	return solution
}

// prepare chooses the coordinates, whitening them if their condition number passes the limit.
// Given an aim, it whitens the rows as that aim scales them.
func (s *Solver) prepare(ctx context.Context, aim *Aim, limit float64) error {
	if !s.prepared {
		s.space.findLattice()
	}
	s.prepared, s.forms, s.equations, s.memory = true, map[extra]form{}, nil, memory{}
	samples, norm := s.sampleLoad(aim), min(s.space.cap, s.space.normLimit())
	if err := s.checkMemory(len(samples.Weights)); err != nil || math.IsInf(limit, 1) {
		return err
	}
	switch {
	case aim == nil:
	case aim.Goal == Drive || aim.Goal == Spots:
		norm = s.space.cap
	case aim.Goal == Norm:
		norm = min(norm, s.unit/s.space.size)
	case aim.Goal == Variance:
		norm = min(norm, s.unit/s.space.size/mask.Amplitude(s.problem.NoiseDB))
	}
	s.space.whiten(ctx, samples, norm, limit)
	return ctx.Err()
}

// The relative accuracies at which a solve ends: 0.002 dB on a cut, 0.004 dB in u-v, where each round
// costs more, and far finer on a grid, where no peak moves.
const (
	cutTolerance   = 2.3e-4
	planeTolerance = 4.6e-4
	gridTolerance  = 2e-6
	maxRounds      = 80
	maxStalls      = 12
)

func (s *Solver) tolerance(aim *Aim) float64 {
	switch {
	case aim.Tolerance > 0:
		return aim.Tolerance
	case len(s.terms) == 0:
		return 1e-9
	case s.problem.Grid > 0:
		return gridTolerance
	case s.problem.Mask.Domain.IsCut():
		return cutTolerance
	default:
		return planeTolerance
	}
}

// firstUnit returns a guess at an aim's value.
func (s *Solver) firstUnit(aim *Aim) float64 {
	level, spread := s.space.level, 1/math.Sqrt(float64(s.space.basis.Elements))
	switch aim.Goal {
	case Minimax, Spots:
		return level / 20
	case Norm:
		return s.space.size * spread
	case Variance:
		return s.space.size * spread * math.Pow(10, s.problem.NoiseDB/20)
	case Directivity:
		return level * spread
	case Sparse:
		return s.space.size * floats.Sum(aim.Costs) * spread * spread
	default:
		return 1
	}
}

// Solve answers an aim. It fails when ctx ends, or when the problem does not fit in memory.
func (s *Solver) Solve(ctx context.Context, aim Aim) (*Solution, error) {
	if !s.prepared {
		limit := Tune[8]
		if aim.Goal == Sparse { // the amplitudes' own limits keep the normal matrix definite
			limit = math.Inf(1)
		}
		if err := s.prepare(ctx, nil, limit); err != nil {
			return nil, err
		}
	}
	if s.memory.x == nil || s.memory.goal != aim.Goal || aim.Goal == Sparse {
		s.memory, s.unit = memory{}, s.firstUnit(&aim)
	}
	if aim.Rounds == 0 {
		aim.Rounds = maxRounds
	}
	tolerance := s.tolerance(&aim)
	solution, miss, gap := &Solution{}, Tune[10]/10, max(tolerance/3, Tune[7])
	if len(s.terms) == 0 || s.problem.Grid > 0 && aim.Threshold == 0 || s.problem.LMIs || aim.Rounds == 1 {
		gap = tolerance / 3
	}
	for round, stalls := 1, 0; ; round++ {
		start, unit := time.Now(), s.unit
		r, err := s.solveSampled(ctx, &aim, gap, miss)
		if err != nil {
			return nil, err
		}
		if aim.Goal == Minimax && s.restoreCap(r) {
			solution.Bound = 0
			continue
		}
		if r.infeasible {
			return &Solution{Infeasible: true}, nil
		}
		solution.Weights, solution.Bound, solution.Capped = r.weights, max(solution.Bound, r.bound), s.force(capBall) > 1e-3
		solution.Estimate = r.value
		if aim.Threshold > 0 && solution.Bound > aim.Threshold {
			solution.Value, solution.Excess = r.value, math.Inf(1)
			return solution, nil
		}
		solved := time.Now()
		s.prune(max(Tune[6]*miss, 0.01))
		miss = s.exchange(ctx, &aim, r, solution, tolerance)
		if r.grounded && solution.Value > 30*r.value { // too few samples, and not a low optimum, let the value sink
			s.memory, s.unit = memory{}, min(unit, solution.Value)
		}
		if Trace {
			fmt.Fprintf(os.Stderr, "goal %d round %d n %d white %v lat %v samples %d iters %d %v gap %.1e value %.6g meas %.6g bound %.6g excess %.1e miss %.1e norm %.3g  %v %v\n", aim.Goal, round, s.space.basis.Coordinates, s.space.whitener != nil, s.space.lattice != nil, len(s.spare.directions), r.iterations, r.stalled, gap, r.value, solution.Value, solution.Bound, solution.Excess, miss, cmplxs.Norm(r.weights, 2), solved.Sub(start), time.Since(solved))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		holds, open := solution.Excess <= tolerance, 1-solution.Bound/solution.Value
		solution.Floor, solution.Loose = s.floor(&aim), s.loose(solution)
		converged := holds && (open <= 1.5*tolerance || solution.Value <= solution.Floor)
		if s.Progress != nil {
			s.Progress(min(1, max(0, math.Log(max(solution.Excess, open, 1e-12))/math.Log(tolerance))), solution.Weights)
		}
		if r.stalled {
			stalls++
		}
		stuck := r.stalled && (miss <= tolerance || stalls == maxStalls)
		if converged || stuck || round >= aim.Rounds || holds && solution.Value <= aim.Threshold {
			return solution, nil
		}
		if aim.Goal == Minimax {
			s.lowerCap(solution.Weights, r.value)
		}
		gap = max(tolerance/3, min(gap, Tune[4]*miss))
		miss = min(max(miss, gap), Tune[10])
	}
}

// floor returns the value under which an aim is not pushed further.
func (s *Solver) floor(aim *Aim) float64 {
	switch aim.Goal {
	case Minimax, Spots:
		if s.retreat.taken {
			return max(s.retreat.level, objectiveFloor*s.space.level)
		}
		return objectiveFloor * s.space.level
	case Ceilings, LastCeiling, Drive, Margin:
		return 1e-3
	case Sparse:
		return 0
	default:
		return objectiveFloor * s.firstUnit(aim)
	}
}

// ground returns the least value that one program allows, in units. It keeps the program well scaled, with
// room inside its limits, when the samples alone would let the value fall to 0.
func (s *Solver) ground(aim *Aim) float64 { return max(1e-3, s.floor(aim)/2/s.unit) }

// loose reports whether nothing in the problem holds the weights' size, and they are larger than one element's.
func (s *Solver) loose(solution *Solution) bool {
	norm := cmplxs.Norm(solution.Weights, 2) / s.space.size
	return solution.Value <= solution.Floor || s.space.whitener != nil && norm > 1 && norm < 0.99*s.space.normLimit() && !solution.Capped
}

// exchange measures a round's weights into the solution, adds the peaks that pass their limits, and
// returns the worst miss of a sampled limit between its samples.
func (s *Solver) exchange(ctx context.Context, aim *Aim, r *sampled, solution *Solution, tolerance float64) (miss float64) {
	g := gauge.New(ctx, s.problem.Array, s.problem.Mask.Domain, r.weights, s.problem.Errors)
	solution.Value, solution.Excess = r.value, r.residual
	for _, t := range s.terms {
		role := aim.Treats(&s.problem.Mask, t.region, t.side)
		if role == Ignored {
			continue
		}
		allowed := aim.Allowed(role, t.side, r.value)
		found := s.violations(ctx, g, t, allowed)
		top := peaks.Highest(found).Height
		if role == Elastic {
			solution.Value = max(solution.Value, top)
		} else {
			solution.Excess = max(solution.Excess, top/allowed-1)
		}
		miss = max(miss, top/allowed-1)
		var points []mask.Point
		for _, p := range found {
			if p.Height > allowed*(1+Tune[9]*tolerance/4) {
				points = append(points, p.At)
			}
		}
		s.add(g, t, points)
	}
	return miss
}

// sampled is the solution of one finite problem.
type sampled struct {
	infeasible, stalled    bool
	grounded               bool // the value is the least that the program allows, and there is no bound
	weights                []complex128
	value, bound, residual float64
	iterations             int
}

// solveSampled solves on the present samples, to a relative gap. Where rounding error stops it short,
// it whitens the rows as they are now scaled and tries again.
func (s *Solver) solveSampled(ctx context.Context, aim *Aim, gap, margin float64) (*sampled, error) {
	for tries := 0; ; tries++ {
		warm := s.memory.x != nil && !s.problem.LMIs
		r, err := s.attempt(ctx, aim, gap, margin)
		if err != nil || !r.stalled || tries == 3 {
			return r, err
		}
		if s.memory = (memory{}); !warm || s.space.whitener != nil {
			if err := s.prepare(ctx, aim, 0); err != nil {
				return nil, err
			}
		}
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
	settings := conic.Settings{Tolerance: 1e-9, Start: b.start(p, margin)}
	if s.problem.LMIs {
		posed, multipliers = program.AsLMIs(p)
		settings.Start = nil
	}
	unit, ground, hSize := s.unit, s.ground(aim), max(1, floats.Norm(p.H, math.Inf(1)))
	// The bound allows for a solution ten times as long as the iterate.
	boundOf := func(it conic.Iterate) float64 { return it.Dual - 5*(it.Dual-it.Bound) }
	errorOf := func(it conic.Iterate) float64 {
		size := max(it.Primal, ground)
		return max(math.Abs(it.Primal-boundOf(it))/size, it.PrimalResidual*hSize/min(size, 1))
	}
	decided := func(it conic.Iterate) bool {
		return aim.Threshold > 0 && boundOf(it)*unit > aim.Threshold && errorOf(it) < 0.02
	}
	settings.Progress = func(it conic.Iterate) bool {
		if s.Progress != nil && len(p.C) > 1000 {
			s.Progress(-1, nil)
		}
		if Tune[15] > 0 {
			fmt.Fprintf(os.Stderr, "   %d p %.8g d %.8g b %.8g pr %.1e dr %.1e h %.1g\n", it.Iteration, it.Primal, it.Dual, it.Bound, it.PrimalResidual, it.DualResidual, hSize)
		}
		return errorOf(it) <= gap || decided(it)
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
	result := &sampled{
		weights: s.space.weights(r.X), value: max(r.Primal, ground) * unit, residual: r.PrimalResidual * hSize, iterations: r.Iteration,
		stalled:  r.Status == conic.Unbounded || !(errorOf(r.Iterate) <= max(3*gap, 1e-4)) && !decided(r.Iterate),
		grounded: r.Primal < 1.1*ground,
	}
	if bound := boundOf(r.Iterate); bound > ground {
		result.bound = bound * unit
	}
	if r.Z = multipliers(r.Z); s.problem.LMIs {
		r.S = make([]float64, len(p.H))
		p.G.Mul(r.S, r.X)
		floats.SubTo(r.S, p.H, r.S)
	}
	if result.stalled { // a wild value must not become the unit
		r.Primal = min(max(min(r.Primal, 10*math.Abs(r.Dual)), 1e-2), 1e3)
	}
	b.remember(p, r)
	return result, nil
}
