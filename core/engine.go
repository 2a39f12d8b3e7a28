package core

import (
	"cmp"
	"context"

	"beamstudio/core/design"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/mask"
)

// engine answers aims about one problem, in the way that its floors call for.
type engine interface {
	Solve(ctx context.Context, aim convex.Aim) (*convex.Solution, error)
	ReshapeLast(shape mask.Shape)
	// forces returns the dual of the Ceilings aim that was solved last.
	forces(ctx context.Context) ([]convex.Force, error)
	// lookCloser makes the search for violations as dense as the final measurement's.
	lookCloser()
	// proven reports whether the last solve's finding that there are no weights is a proof.
	proven() bool
	// caveat says why the last solve has no bound, where the user could have expected one.
	caveat() string
}

func (s *synthesis) newEngine(p convex.Problem) (engine, error) {
	switch {
	case !p.HasFloors():
		solver := convex.New(p, p.Frame())
		solver.Progress = s.tell
		return plainEngine{solver}, nil
	case s.design.Solver.Phase != design.SymmetricPhase:
		free := shaped.NewFree(p)
		free.Effort, free.Seed, free.Progress = cmp.Or(s.design.Goal.Effort, design.DefaultEffort), s.design.Goal.Seed, s.tell
		return freeEngine{free}, nil
	}
	frame, ok := p.MirrorFrame()
	if !ok {
		return nil, &design.Error{
			Key: "solver.phase", Cure: `use phase = "free"`,
			Problem: "symmetric weights need an array that is its own mirror image through a centre, with equal, uncoupled elements",
		}
	}
	return s.symmetricEngine(p, frame), nil
}

func (s *synthesis) symmetricEngine(p convex.Problem, frame convex.Frame) engine {
	symmetric := shaped.NewSymmetric(p, frame)
	for _, solver := range symmetric.Solvers {
		solver.Progress = s.tell
	}
	return symmetricEngine{symmetric}
}

// plainEngine is for masks without floors, which are convex as they stand.
type plainEngine struct{ *convex.Solver }

func (e plainEngine) forces(context.Context) ([]convex.Force, error) { return e.Forces(), nil }
func (e plainEngine) lookCloser()                                    { e.Thorough = true }
func (plainEngine) proven() bool                                     { return true }
func (plainEngine) caveat() string                                   { return "" }

type symmetricEngine struct{ *shaped.Symmetric }

func (e symmetricEngine) forces(context.Context) ([]convex.Force, error) { return e.Forces(), nil }
func (e symmetricEngine) proven() bool                                   { return e.Complete }

func (e symmetricEngine) lookCloser() {
	for _, solver := range e.Solvers {
		solver.Thorough = true
	}
}

func (e symmetricEngine) caveat() string {
	if e.Complete {
		return ""
	}
	return "There is no bound: with an uncertain element, or more than five separate floors, not every choice of phase under the floors is tried."
}

type freeEngine struct{ *shaped.Free }

func (e freeEngine) forces(ctx context.Context) ([]convex.Force, error) { return e.Forces(ctx) }
func (e freeEngine) lookCloser()                                        { e.Thorough = true }
func (e freeEngine) proven() bool                                       { return e.Proven }

func (e freeEngine) caveat() string {
	if !e.TooLarge {
		return ""
	}
	return "There is no bound: the semidefinite relaxation is skipped above 64 elements or 1,500 samples, where it is slow. " +
		`These are the best weights found; phase = "symmetric" gives a proven optimum among symmetric ones.`
}
