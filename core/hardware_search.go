package core

import (
	"context"
	"math"

	"beamstudio/core/design"
	"beamstudio/core/internal/beamformer"
	"beamstudio/core/mask"
)

// attempt is a start for the search, with more room in it than the ideal weights have.
type attempt struct {
	widening float64 // of the narrowest beam's half-width
	noise    float64 // the share of the rounding noise, σ·‖w‖, that every region allows for
}

// attemptsAt lists the starts for a design, in order. An optimum leaves no margin to spend on the hardware,
// and one with a large norm is ruined by the least error, so a start that allows for errors often ends better.
func attemptsAt(d *design.Design, ideal *Result) []attempt {
	switch {
	case !ideal.Status.Met() || len(ideal.Weights) > quickToMeasure && d.Goal.Kind != design.Beamwidth:
		return []attempt{{1, 0}}
	case d.Goal.Kind == design.Beamwidth:
		return []attempt{{1.02, 0.1}, {1.05, 0.1}, {1.1, 0.2}, {1.2, 0.3}, {1.35, 0.3}, {1.5, 0.3}, {2, 0.5}, {3, 1}}
	case beamformer.ControlsOf(d).Noise() == 0 || d.Limits.PhaseOnly:
		return []attempt{{1, 0}}
	}
	return []attempt{{1, 0}, {1, 0.3}, {1, 1}}
}

// goodEnoughDB is the loss against the ideal weights at which no further start is tried.
const goodEnoughDB = 3

// needed reports whether the attempt might still beat the best result.
func (a attempt) needed(d *design.Design, ideal, best *Result) bool {
	switch {
	case !best.Status.Met() || a == attempt{1, 0}:
		return true
	case d.Goal.Kind == design.Beamwidth:
		return best.Objective > a.widening*ideal.Objective
	}
	return d.Goal.Kind != design.Elements && math.Abs(best.Objective-ideal.Objective) > goodEnoughDB
}

// problem returns what to search, or nil where the design has no such start.
func (a attempt) problem(ctx context.Context, d *design.Design, ideal *Result) *beamformer.Problem {
	p := &beamformer.Problem{Design: d, Array: ideal.Array, Mask: ideal.Mask, Conditions: conditionsOf(d), Ideal: ideal.Weights}
	if a == (attempt{1, 0}) {
		return p
	}
	roomy := withoutHardware(d)
	roomy.Solver.Formulation = design.Auto
	if d.Goal.Kind == design.Beamwidth {
		widths := widthsOf(d)
		p.Mask = beamwidthMask(d, min(a.widening*ideal.Objective, widths.at(widths.last)))
		roomy.Mask, roomy.Goal.Kind = p.Mask.Clone(), design.Norm
	}
	for i := range roomy.Mask.Regions {
		if r := &roomy.Mask.Regions[i]; r.MeanDB == nil {
			r.Eta += a.noise * beamformer.ControlsOf(d).Noise()
		}
	}
	start, err := Synthesize(ctx, roomy, Options{})
	if err != nil || !start.Status.Met() {
		return nil
	}
	p.Ideal = start.Weights
	return p
}

func withoutHardware(d *design.Design) *design.Design {
	free := d.Clone()
	free.Hardware, free.Limits.PhaseOnly = design.Hardware{}, false
	return free
}

// searchHardware returns the best of the plain rounding and the weights that the searches find.
func searchHardware(ctx context.Context, d *design.Design, ideal, rounded *Result, tell func(Progress)) (*Result, error) {
	stage := "searching for codes"
	if beamformer.ControlsOf(d).Noise() == 0 {
		stage = "searching for weights within the amplitude limit"
	}
	best, left := rounded, 1-idealShare
	for _, a := range attemptsAt(d, ideal) {
		if ctx.Err() != nil || !a.needed(d, ideal, best) {
			break
		}
		p := a.problem(ctx, d, ideal)
		if p == nil {
			continue
		}
		// How many attempts are needed is not known, so each takes most of the progress that is left.
		p.Progress = func(fraction float64, draft []complex128) {
			tell(Progress{Stage: stage, Fraction: 1 - left*(1-0.8*fraction), Draft: draft})
		}
		weights := beamformer.Search(ctx, p)
		if left *= 0.2; ctx.Err() != nil && len(weights) > quickToMeasure {
			break
		}
		found, err := Check(context.WithoutCancel(ctx), d, weights)
		if err != nil {
			return nil, err
		}
		best = betterResult(d, best, found)
	}
	if ctx.Err() != nil && !best.Status.Met() {
		return nil, ctx.Err()
	}
	return best, nil
}

// quickToMeasure is the most elements whose weights are still measured after a stop, which must answer at once.
const quickToMeasure = 1024

// betterResult prefers a mask that is met, and then the goal's figure; of two that are missed, the lesser miss.
func betterResult(d *design.Design, a, b *Result) *Result {
	merit := func(r *Result) float64 {
		worst, _ := r.Report.Worst()
		switch {
		case !r.Status.Met():
			miss := -worst.MarginDB
			for _, null := range r.Report.Nulls {
				miss = max(miss, mask.DB(1+null.Miss/max(mask.Amplitude(null.LevelDB)-null.Miss, 1e-6)))
			}
			return 1e6 + miss
		case d.Goal.Kind == design.Directivity:
			return -r.Objective
		case d.Goal.Kind == design.Elements:
			return r.Objective - worst.MarginDB/1000
		}
		return r.Objective
	}
	if merit(b) < merit(a) {
		return b
	}
	return a
}
