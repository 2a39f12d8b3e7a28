package convex

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/dense"
	"beamstudio/core/internal/equations"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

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
	condition float64 // of the samples' Gram matrix, in plain coordinates
	proof     proof
	immodest  bool // small weights have proved worse than large ones

	forms      map[extra]form
	equations  *equations.System
	unit       float64 // the goal's expected value
	guess      float64 // the first unit, where it is known
	norm       float64 // the expected ‖w‖/size
	memory     memory
	steps      int // of the interior-point method, toward the present aim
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

// prepare finds the lattice, and how well conditioned the plain coordinates are.
func (s *Solver) prepare(ctx context.Context, aim *Aim) error {
	s.prepared, s.forms = true, map[extra]form{}
	s.space.findLattice()
	samples := s.sampleLoad(nil)
	// Under Sparse, the amplitudes' own limits keep the normal matrix definite.
	if err := s.checkMemory(len(samples.Weights), false); err != nil || aim.Goal == Sparse {
		return err
	}
	s.condition = s.space.factorLoad(ctx, new(dense.Cholesky), samples, min(s.space.cap, s.space.normLimit()))
	return ctx.Err()
}

// needsWhitening reports whether rounding error is likely to defeat an aim in the present coordinates.
// A lattice keeps its structure for as long as the aim holds the weights' size.
func (s *Solver) needsWhitening(aim *Aim) bool {
	held := aim.modest || aim.Goal == Norm || aim.Goal == Variance
	return s.condition > worstCondition && s.space.whitener == nil && !(held && s.space.lattice != nil)
}

// whiten changes to coordinates in which the rows are orthonormal: as an aim scales them, if one is given.
func (s *Solver) whiten(ctx context.Context, aim *Aim) error {
	s.forms, s.equations, s.memory = map[extra]form{}, nil, memory{}
	samples, norm := s.sampleLoad(aim), min(s.space.cap, s.space.normLimit())
	if err := s.checkMemory(len(samples.Weights), true); err != nil {
		return err
	}
	switch {
	case aim == nil:
	case aim.Goal == Drive || aim.Goal == Spots:
		norm = s.space.cap
	case aim.Goal == Minimax:
		norm = min(norm, s.space.capAt(s.unit))
	case aim.Goal == Norm:
		norm = min(norm, s.unit/s.space.size)
	case aim.Goal == Variance:
		norm = min(norm, s.unit/s.space.size/mask.Amplitude(s.problem.NoiseDB))
	}
	s.space.whiten(ctx, samples, norm)
	return ctx.Err()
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
		if err := s.prepare(ctx, &aim); err != nil {
			return nil, err
		}
	}
	if s.wantsModesty(&aim) {
		if found, err := s.solveModestly(ctx, aim); err != nil || found != nil {
			return found, err
		}
		s.immodest = true
	}
	return s.solveInRounds(ctx, aim)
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
