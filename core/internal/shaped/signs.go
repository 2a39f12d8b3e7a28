package shaped

import (
	"context"
	"math"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// symmetric meets floors with conjugate-symmetric weights. F is then real, and keeps one sign over each
// connected piece of floor, so the problem is convex for each choice of signs.
type symmetric struct {
	solvers []search.Solver // one for each choice
	best    search.Solver
	// complete is set where every choice that symmetric weights have is tried, so that the least bound holds for all.
	complete bool
}

// maxFreeSigns is the most pieces whose signs are tried both ways.
const maxFreeSigns = 5

// newSymmetric takes a frame from convex.MirrorFrame.
func newSymmetric(p *problem.Problem, frame convex.Frame, meter *search.Meter) *symmetric {
	pieces := piecesOf(p)
	if pieces.count > 1 { // a reflection might exchange pieces of opposite sign
		frame = frame.Keeping(func(op symmetry.Operation) bool { return op.Reflection == symmetry.Identity })
	}
	var open []int
	for set := range pieces.count {
		if set != pieces.settled(p) {
			open = append(open, set)
		}
	}
	// F is not real under one element's errors, and under a target it may pass through 0.
	realEverywhere := !p.Errors.Single() && !p.HasTargets(mask.FreePhase)
	s := &symmetric{complete: pieces.exact && len(open) <= maxFreeSigns && realEverywhere}
	open = open[:min(len(open), maxFreeSigns)]
	for choice := range 1 << len(open) {
		negative := make([]bool, pieces.count)
		for bit, set := range open {
			negative[set] = choice>>bit&1 == 1
		}
		s.solvers = append(s.solvers, NewHeld(p, frame, func(at []problem.Probe) []complex128 {
			phases := make([]complex128, len(at))
			for i := range at {
				phases[i] = frame.Phase(&at[i])
				if choice > 0 && negative[pieces.setOf(p, &at[i])] {
					phases[i] = -phases[i]
				}
			}
			return phases
		}, meter))
	}
	s.best = s.solvers[0]
	return s
}

// Solve returns the best solution over the signs, with the least of their bounds.
func (s *symmetric) Solve(ctx context.Context, sub convex.Subproblem) (*convex.Solution, error) {
	best := &convex.Solution{Infeasible: true}
	proof := convex.Solution{Bound: math.Inf(1)}
	for _, solver := range s.solvers {
		found, err := solver.Solve(ctx, sub)
		if err != nil {
			return nil, err
		}
		proof.Gap = max(proof.Gap, found.Gap)
		if found.Infeasible {
			continue
		}
		proof.Bound = min(proof.Bound, found.Bound)
		proof.Sensitivity = max(proof.Sensitivity, found.Sensitivity)
		if better(found, best) {
			best, s.best = found, solver
		}
	}
	best.Bound = proof.Bound
	best.Sensitivity = proof.Sensitivity
	best.Gap = proof.Gap
	if !s.complete {
		best.Bound, best.Gap = 0, convex.SignsUntried
	}
	return best, nil
}

func (s *symmetric) ReshapeLast(shape mask.Shape) {
	for _, solver := range s.solvers {
		solver.ReshapeLast(shape)
	}
}

func (s *symmetric) LookCloser() {
	for _, solver := range s.solvers {
		solver.LookCloser()
	}
}

func (s *symmetric) Multipliers(ctx context.Context) ([]convex.Multiplier, error) {
	return s.best.Multipliers(ctx)
}
