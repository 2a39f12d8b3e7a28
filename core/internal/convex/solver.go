package convex

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Solver answers subproblems of one problem. It keeps its samples and its last solution, so that a run of
// similar ones costs much less than the first. It is not safe for concurrent use.
type Solver struct {
	// Phases is needed where the problem has free phases.
	Phases Phases
	// Progress, when not nil, is told an estimate of the share done, and after each round the weights.
	Progress func(fraction float64, draft []complex128)
	// Thorough makes the search for violations as dense as the final measurement's.
	Thorough bool
	// Work counts the floating-point operations spent, roughly: a clock that every machine reads alike.
	Work float64

	problem *problem.Problem
	space   *space
	sampling
	algebra
	start       warmStart
	regulariser regulariser
	retreat     retreat
	last        *builder // the last program, with its multipliers; the next one reuses its buffers

	dual   *Solver // the same problem on the samples that bind; see dual.go
	isDual bool
	noDual bool // it has been tried, and many limits bind
}

// New returns a solver for the weights of a frame.
func New(p *problem.Problem, frame Frame) *Solver {
	s := &Solver{problem: p, space: newSpace(p, frame), sampling: newSampling(p, frame), last: &builder{}}
	s.setCoordinates(denseCoordinates{s.space})
	return s
}

// Restricted returns a solver for fewer elements, on the same samples.
func (s *Solver) Restricted(active []bool) *Solver {
	p := s.problem.WithActive(active)
	r := &Solver{Phases: s.Phases, problem: p, space: newSpace(p, s.space.Frame), sampling: s.sampling.clone(), last: &builder{}}
	r.space.gains = slices.Clone(s.space.gains)
	r.setCoordinates(denseCoordinates{r.space})
	return r
}

// Solve answers a subproblem. It fails when ctx ends, or when the problem does not fit in memory.
func (s *Solver) Solve(ctx context.Context, sub Subproblem) (*Solution, error) {
	found, err := s.solve(ctx, sub)
	if err != nil {
		return nil, err
	}
	if sub.Goal == Strength {
		reference := s.reference()
		for _, value := range []*float64{&found.Value, &found.Estimate, &found.Bound, &found.Floor} {
			*value /= reference
		}
	}
	if s.problem.GainsVary() {
		found.Bound, found.Gap = 0, GainsVary
	}
	return found, nil
}

// solve picks the method by the subproblem's structure.
func (s *Solver) solve(ctx context.Context, sub Subproblem) (*Solution, error) {
	if !s.noDual && s.suitsDual(&sub) {
		if found, err := s.solveDual(ctx, sub); err != nil || found != nil {
			return found, err
		}
		s.dual, s.noDual = nil, true
	}
	if err := s.prepare(ctx, &sub); err != nil {
		return nil, err
	}
	if s.wantsRegularising(&sub) {
		if found, err := s.solveRegularised(ctx, sub); err != nil || found != nil {
			return found, err
		}
		s.regulariser.failed = true
	}
	return s.solveInRounds(ctx, sub)
}

// Assess measures weights that were found elsewhere, and that give the goal about the expected value.
// It looks only at the regions' pointwise limits.
func (s *Solver) Assess(ctx context.Context, sub Subproblem, weights []complex128, expected float64) *Solution {
	r := &rounds{Solver: s, sub: sub, tolerance: s.tolerance(&sub), solution: &Solution{Weights: weights, Estimate: expected}}
	r.exchange(ctx, &relaxation{weights: weights, value: expected})
	return r.solution
}

// firstUnit returns a guess at a subproblem's value.
func (s *Solver) firstUnit(sub *Subproblem) float64 {
	const usualSidelobes = 20
	level := s.space.level
	spread := 1 / math.Sqrt(float64(s.space.basis.Elements))
	switch sub.Goal {
	case Minimax, Points:
		return level / usualSidelobes
	case Norm:
		return s.space.size * spread
	case Variance:
		return s.space.size * spread * mask.Amplitude(s.problem.Goal.NoiseDB)
	case Directivity:
		return level * spread
	case Sparse:
		return s.space.size * floats.Sum(sub.Costs) * spread * spread
	default:
		return 1
	}
}

const (
	// objectiveFloor is the lowest level, relative to the main beam, that Minimax pushes toward: −190 dB.
	objectiveFloor = 3e-10
	// leastFactor is the same for the goals that are a factor on limits. So much room needs no measuring.
	leastFactor = 1e-3
	// leastGround is the least share of its expected value that one program lets the goal fall to.
	leastGround = 1e-3
)

// floor returns the value under which a subproblem is not pushed further.
func (s *Solver) floor(sub *Subproblem) float64 {
	switch sub.Goal {
	case Minimax, Points:
		if s.retreat.taken {
			return max(s.retreat.level, objectiveFloor*s.space.level)
		}
		return objectiveFloor * s.space.level
	case Ceilings, LastCeiling, Drive, Margin:
		return leastFactor
	case Strength:
		return leastFactor * leastFactor
	case Sparse:
		return 0
	default:
		return objectiveFloor * s.firstUnit(sub)
	}
}

// ground returns the least value that one program allows, in units. It keeps the program well scaled, with
// room inside its limits, when the samples alone would let the value fall to 0.
func (s *Solver) ground(sub *Subproblem) float64 {
	return max(leastGround, s.floor(sub)/2/s.start.unit)
}
