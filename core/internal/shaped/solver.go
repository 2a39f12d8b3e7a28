// Package shaped chooses the phases that a problem leaves free: under its floors, on its free targets and at its free beams.
//
// |F| ≥ L is not convex, but Re(F·conj φ) ≥ L is, for any held phase φ, and implies it. There are three ways to choose φ.
//
//   - Conjugate-symmetric weights make F real, so only signs are left, and all are tried (Nai, Ser, Yu and Chen,
//     "Beampattern synthesis for linear and planar arrays with antenna selection by convex optimization", 2010).
//   - On a uniform line, |F|² is linear in the weights' autocorrelation, so a linear program and a spectral
//     factorisation give the global optimum (Wu, Boyd and Vandenberghe, "FIR filter design via spectral factorization
//     and convex optimization", 1999).
//   - Elsewhere, a descent alternates between solving for the weights and taking their phases, from many starts.
//     The semidefinite relaxation in W = wwᴴ gives the bound (Luo, Ma, So, Ye and Zhang, "Semidefinite relaxation of
//     quadratic optimization problems", 2010).
package shaped

import (
	"context"
	"errors"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
)

// ErrNoMirror is the error of a problem that asks for symmetric weights, on an array that cannot have them.
var ErrNoMirror = errors.New("the array is not its own mirror image")

// NewSolver returns the solver that a problem's phases call for. With none free, that is the convex solver itself.
func NewSolver(p *problem.Problem, meter *search.Meter) (search.Solver, error) {
	p = p.Posed()
	switch {
	case !p.HasFreePhases():
		return NewHeld(p, convex.SymmetricFrame(p), nil, meter), nil
	case !p.Symmetric || !p.HoldsUp():
		return newFree(p, meter), nil
	}
	frame, ok := convex.MirrorFrame(p)
	if !ok {
		return nil, ErrNoMirror
	}
	return newSymmetric(p, frame, meter), nil
}

// held is the convex solver, with any free phases held as they are given.
type held struct{ *convex.Solver }

// NewHeld returns such a solver. Where phases are held, its bounds are only for those.
func NewHeld(p *problem.Problem, frame convex.Frame, phases convex.Phases, meter *search.Meter) search.Solver {
	solver := convex.New(p, frame)
	solver.Phases = phases
	if meter != nil {
		solver.Progress = meter.Tell
	}
	return held{solver}
}

func (h held) LookCloser() { h.Thorough = true }

func (h held) Multipliers(context.Context) ([]convex.Multiplier, error) {
	return h.Solver.Multipliers(), nil
}

// IsLocal reports whether a solver searches from many starts, so that each solve is costly and need not be the best.
func IsLocal(s search.Solver) bool {
	_, ok := s.(*free)
	return ok
}

// better prefers weights that hold, and then the lower value.
func better(a, b *convex.Solution) bool {
	switch {
	case a.Infeasible || b.Infeasible:
		return !a.Infeasible
	case a.Holds() != b.Holds():
		return a.Holds()
	}
	return a.Value < b.Value
}
