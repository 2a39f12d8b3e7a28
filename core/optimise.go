package core

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/design"
	"beamstudio/core/internal/convex"
	"beamstudio/core/mask"
)

// provenWithinDB is the widest gap between a result and its bound that still counts as optimal.
const provenWithinDB = 0.015

const cappedWarning = "The weights are as large as double precision can follow; what is proven holds only for weights no larger."

// optimise solves the goals that need no search over widths or layouts.
func (s *synthesis) optimise(ctx context.Context) (*Result, error) {
	e, err := s.newEngine(s.problem)
	if err != nil {
		return nil, err
	}
	aim := convex.Aim{Goal: goalOf(s.design)}
	r, found, err := s.solveAndMeasure(ctx, e, aim, s.design.Mask)
	if err != nil {
		return nil, err
	}
	if r == nil || !r.Status.Met() {
		if r, found, err = s.closest(ctx, e, aim, s.design.Mask); err != nil || !r.Status.Met() {
			return r, err
		}
	}
	s.attachBound(r, found, e)
	return r, nil
}

// solveAndMeasure returns a nil result where the engine finds no weights. If the measurement finds a peak
// that the engine's lighter search passed over, it solves again with the measurement's own.
func (s *synthesis) solveAndMeasure(ctx context.Context, e engine, aim convex.Aim, m mask.Mask) (*Result, *convex.Solution, error) {
	for second := false; ; second = true {
		found, err := e.Solve(ctx, aim)
		if err == nil && !found.Infeasible && aim.Goal == convex.Minimax {
			err = s.steady(ctx, e, aim, found)
		}
		if err != nil || found.Infeasible {
			return nil, found, err
		}
		r, err := measure(ctx, s.design, s.problem.Array, m, found.Weights)
		if err != nil {
			return nil, nil, err
		}
		worst, _ := r.Report.Worst()
		overlooked := worst.MarginDB < -0.006-mask.DB(cmp.Or(aim.Rise, 1)) || aim.Goal == convex.Minimax && r.Objective > mask.DB(found.Value)+0.004
		if second || !overlooked || !found.Holds() {
			return r, found, nil
		}
		e.lookCloser()
	}
}

// steady replaces minimax weights that are far larger than usual by the least ones that do as well, to 0.003 dB.
// The optimum is often not unique, and the solver's own choice among the equals may be needlessly large.
func (s *synthesis) steady(ctx context.Context, e engine, aim convex.Aim, found *convex.Solution) error {
	if _, free := e.(freeEngine); free || !found.Holds() || !found.Loose {
		return nil
	}
	least, err := e.Solve(ctx, convex.Aim{Goal: convex.Norm, Rise: aim.Rise, Level: max(found.Value*(1+3e-4), found.Floor)})
	if err == nil && least.Holds() && cmplxs.Norm(least.Weights, 2) < cmplxs.Norm(found.Weights, 2) {
		found.Weights, found.Value = least.Weights, max(found.Value*(1+3e-4), found.Floor)*(1+least.Excess)
	}
	return err
}

// attachBound gives a result that meets its mask the solution's bound, and with it perhaps the status Optimal.
func (s *synthesis) attachBound(r *Result, found *convex.Solution, e engine) {
	if found.Capped {
		r.Warnings = append(r.Warnings, cappedWarning)
	}
	switch caveat := cmp.Or(s.safeBoundCaveat(), e.caveat()); {
	case caveat != "":
		r.Warnings = append(r.Warnings, caveat)
		return
	case found.TooLarge:
		r.Warnings = append(r.Warnings, `There is no bound: it would need more memory than this machine has. In the domain "uv-square" it needs far less.`)
		return
	case found.Value <= found.Floor*1.01:
		r.Warnings = append(r.Warnings, fmt.Sprintf("The objective is under %.0f dB, where rounding error hides any bound. Widen the objective regions.", mask.DB(found.Floor)))
		return
	case !(found.Bound > 0):
		return
	}
	// Weights that use the mask's tolerance may pass the bound by a hair.
	bound := min(mask.DB(found.Bound), r.Objective)
	if s.design.Goal.Kind == design.Directivity {
		beam := s.design.Mask.Beams[0]
		bound = max(mask.DB((mask.Amplitude(beam.GainDB)+beam.Tolerance)/found.Bound), r.Objective)
	}
	if r.Bound = &bound; math.Abs(r.Objective-bound) <= provenWithinDB {
		r.Status = Optimal
	}
}

// safeBoundCaveat is not empty where errors are allowed for by a safe bound, so that nothing is proven of the true problem.
func (s *synthesis) safeBoundCaveat() string {
	uncertain := len(s.problem.Errors.Elements)
	for _, r := range s.problem.Mask.Regions {
		if r.MeanDB != nil && uncertain > 0 {
			uncertain++
		}
	}
	if uncertain < 2 {
		return ""
	}
	return "Errors on several elements, or under a mean limit, are allowed for by a safe bound. " +
		"The weights are the best under that bound; the true worst case may be a little better, so nothing is proven."
}
