// Package optimum solves a problem whose mask and layout are given: by one convex solve, or by a search over its
// free phases. Where the mask cannot be met, it finds the closest design, and why.
//
// The closest design is the goal's optimum under the least common rise of all the ceilings. The dual of that
// problem is a certificate that nothing less will do, and its multipliers show where the mask presses
// (Boyd and Vandenberghe, Convex Optimization, sections 5.6 and 5.8).
package optimum

import (
	"cmp"
	"context"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/mask"
)

// Find is the search.Search of the goals that need none over widths or layouts.
func Find(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
	meter.Tell(0, firstDraft(p))
	solver, err := shaped.NewSolver(p, meter)
	if err != nil {
		return nil, err
	}
	sub := convex.Subproblem{Goal: convex.GoalOf(p)}
	found, solution, err := Solve(ctx, p, solver, sub)
	if err == nil && found != nil && !found.Met() && sub.Goal == convex.Strength {
		// Weights that are pushed up as far as precision goes may pass a ceiling, and then need only be turned down.
		found.Measurement, err = measure.Weights(ctx, p, measure.Rescale(ctx, p, found.Weights))
	}
	if err != nil || found != nil && found.Met() {
		return found, err
	}
	found, err = Closest(ctx, p, solver, sub, meter)
	if err != nil || sub.Goal != convex.Strength || !solution.Infeasible {
		return found, err
	}
	return silent(ctx, found, solution)
}

// silent diagnoses a goal that has nothing to raise: the mask can be met, but not with any field where the goal looks.
// Where it is the mask that cannot be met, the closest design stands.
func silent(ctx context.Context, closest *search.Finding, solution *convex.Solution) (*search.Finding, error) {
	if d := closest.Diagnosis; d != nil && d.Obstacle != search.Precision {
		return closest, nil
	}
	p := closest.Problem
	none, err := measure.Weights(ctx, p, make([]complex128, p.Array.Len()))
	if err != nil || closest.Met() && closest.Objective > mask.DB(faint) {
		return closest, err
	}
	diagnosis := &search.Diagnosis{Obstacle: search.Silence, Certified: solution.Gap == convex.NoGap}
	return &search.Finding{Measurement: none, Evidence: search.Evidence{Cap: solution.Cap}, Diagnosis: diagnosis}, nil
}

// faint is a field or a slope that is only a solver's rounding error.
const faint = 1e-6

// Try is Find for a search that has other things to try: it returns nil where the mask is not met.
func Try(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
	solver, err := shaped.NewSolver(p, meter)
	if err != nil {
		return nil, err
	}
	found, _, err := Solve(ctx, p, solver, convex.Subproblem{Goal: convex.GoalOf(p)})
	if err != nil || found == nil || !found.Met() {
		return nil, err
	}
	return found, nil
}

// firstDraft returns equal weights, steered to the first beam, for an array whose first round takes long; or nil.
func firstDraft(p *problem.Problem) []complex128 {
	const slowFrom = 2000
	if p.Array.Len() < slowFrom || len(p.Mask.Beams) == 0 {
		return nil
	}
	weights, power := p.BeamRow(0), 0.0
	for n, v := range weights {
		weights[n] = 0
		if p.Active[n] {
			weights[n] = cmplx.Conj(v)
			power += real(v * cmplx.Conj(v))
		}
	}
	if power == 0 {
		return nil
	}
	return cmplxs.ScaleTo(weights, p.Mask.Beams[0].Value()/complex(power, 0), weights)
}

// By so many dB, the measurement may find a limit or the objective higher than the solver did, before it counts
// as a peak that the solver's lighter search passed over.
const (
	overlookedLimitDB     = 0.006
	overlookedObjectiveDB = 0.004
)

// Solve answers a subproblem and measures the weights. The finding is nil where the solver has none.
// If the measurement shows a peak that the solver passed over, it solves again with the measurement's own search.
func Solve(ctx context.Context, p *problem.Problem, solver search.Solver, sub convex.Subproblem) (*search.Finding, *convex.Solution, error) {
	for second := false; ; second = true {
		solution, err := solver.Solve(ctx, sub)
		if err == nil && sub.Goal == convex.Minimax {
			err = steady(ctx, solver, sub, solution)
		}
		if err != nil || solution.Infeasible {
			return nil, solution, err
		}
		m, err := measure.Weights(ctx, p, solution.Weights)
		if err != nil {
			return nil, nil, err
		}
		worst, _ := m.Report.Worst()
		limitMissed := worst.MarginDB < -overlookedLimitDB-mask.DB(cmp.Or(sub.Rise, 1))
		objectiveMissed := sub.Goal == convex.Minimax && m.Objective > mask.DB(solution.Value)+overlookedObjectiveDB
		if second || !limitMissed && !objectiveMissed || !solution.Holds() {
			return &search.Finding{Measurement: m, Evidence: evidenceOf(p, solution)}, solution, nil
		}
		solver.LookCloser()
	}
}

// steady replaces minimax weights that are far larger than usual by the least ones that do as well, to 0.003 dB.
// The optimum is often not unique, and the solver's own choice among the equals may be needlessly large.
func steady(ctx context.Context, solver search.Solver, sub convex.Subproblem, solution *convex.Solution) error {
	const asWell = 1 + 3e-4
	if shaped.IsLocal(solver) || !solution.Holds() || !solution.Loose {
		return nil
	}
	level := max(solution.Value*asWell, solution.Floor)
	least, err := solver.Solve(ctx, convex.Subproblem{Goal: convex.Norm, Rise: sub.Rise, Level: level})
	if err == nil && least.Holds() && cmplxs.Norm(least.Weights, 2) < cmplxs.Norm(solution.Weights, 2) {
		solution.Weights = least.Weights
		solution.Value = level * (1 + least.Excess)
	}
	return err
}

// evidenceOf turns a solution's bound into the objective's terms.
func evidenceOf(p *problem.Problem, solution *convex.Solution) search.Evidence {
	const atFloor = 1.01
	e := search.Evidence{Sensitivity: solution.Sensitivity, Cap: solution.Cap, Gap: solution.Gap}
	inDB := func(value float64) float64 {
		switch p.Goal.Kind {
		case problem.Directivity:
			beam := p.Mask.Beams[0]
			return mask.DB((mask.Amplitude(beam.GainDB) + beam.Tolerance) / value)
		case problem.Gain, problem.Slope:
			return -mask.DB(value)
		default:
			return mask.DB(value)
		}
	}
	// The goals Gain and Slope hold a second beam exactly, so their bound says nothing of the room that its tolerance gives.
	narrowed := false
	for i, beam := range p.Mask.Beams {
		narrowed = narrowed || p.Goal.Kind == problem.Gain && i > 0 && beam.Tolerance > 0
	}
	switch {
	case solution.Value <= solution.Floor*atFloor:
		e.FloorDB = inDB(solution.Floor)
	case solution.Bound > 0 && !narrowed:
		e.Bound = new(inDB(solution.Bound))
	}
	return e
}

// LeastPower returns a Σ|w|² with which a problem's limits can be met, and about the least; or nil if none is found.
// Any free phases are those of some weights that meet them.
func LeastPower(ctx context.Context, p *problem.Problem, weights []complex128) (*float64, error) {
	const roughly = 0.01
	if convex.GoalOf(p) == convex.Strength && !p.HasFloors() && len(p.Mask.Beams) < 2 {
		return new(0.0), nil // any power at all will do
	}
	least, err := heldSolver(p, weights).Solve(ctx, convex.Subproblem{Goal: convex.Norm, Tolerance: roughly})
	if err != nil || least.Infeasible || least.Excess > roughly {
		return nil, err
	}
	return new(least.Value * least.Value), nil
}

// heldSolver returns a solver for a side question, with any free phases held at those of some weights.
// Whatever it finds is there to be found, though it proves nothing of other phases.
func heldSolver(p *problem.Problem, weights []complex128) search.Solver {
	p = p.Posed()
	frame, mirrored := convex.SymmetricFrame(p), false
	if p.Symmetric && p.HoldsUp() {
		frame, mirrored = convex.MirrorFrame(p)
	}
	if p.HasFreePhases() && !mirrored {
		frame = convex.PlainFrame(p)
	}
	return shaped.NewHeld(p, frame, shaped.PhasesOf(p, weights), nil)
}
