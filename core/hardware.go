package core

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"beamstudio/core/design"
	"beamstudio/core/internal/beamformer"
	"beamstudio/core/mask"
)

// needsHardware reports whether a design's weights are restricted in a way that is not convex.
func needsHardware(d *design.Design) bool {
	return d.Hardware != design.Hardware{} || d.Limits.PhaseOnly
}

// asJudged returns the design that weights are held to. Steps cannot make a null or a second beam exact, so one
// without a tolerance is given the error that rounding typically leaves there: σ·g/√N, for N elements,
// a beam of gain g and a relative error σ on each weight. The common gain keeps the first beam exact.
func asJudged(d *design.Design) *design.Design {
	noise := beamformer.ControlsOf(d).Noise()
	positions, err := d.Array.Layout()
	if noise == 0 || err != nil {
		return d
	}
	d = d.Clone()
	tolerance := noise / math.Sqrt(float64(max(1, len(positions)-len(d.Array.Off))))
	for i := range d.Mask.Beams {
		if b := &d.Mask.Beams[i]; i == 0 {
			tolerance *= mask.Amplitude(b.GainDB)
		} else if b.Tolerance == 0 {
			b.Tolerance = tolerance
		}
	}
	for i := range d.Mask.Nulls {
		if n := &d.Mask.Nulls[i]; n.Tolerance == 0 {
			n.Tolerance = tolerance
		}
	}
	return d
}

// checkHardware adds the codes to a measured result, or fails it where the hardware cannot set its weights.
func checkHardware(d *design.Design, r *Result) {
	if !needsHardware(d) {
		return
	}
	var ok bool
	if r.PhaseCodes, r.AttenuatorCodes, ok = beamformer.ControlsOf(d).Codes(r.Weights); !ok {
		r.Status = Unmet
		r.Explanation = "The design's hardware cannot set these weights: they are off its steps or outside its range of amplitude."
	}
}

// idealShare is the part of the progress that the ideal design takes.
const idealShare = 0.25

// synthesizeHardware solves a design for ideal weights, and searches from them for weights that the hardware can set.
func synthesizeHardware(ctx context.Context, d *design.Design, options Options) (*Result, error) {
	start := time.Now()
	tell := options.Progress
	if tell == nil {
		tell = func(Progress) {}
	}
	known := asJudged(d).Clone() // what the search may know of the array
	if d.Coupling.Ignore {
		known.Coupling = design.Coupling{}
	}
	ideal, err := Synthesize(ctx, withoutHardware(known), Options{Progress: func(p Progress) {
		p.Fraction *= idealShare
		tell(p)
	}})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(ideal.Weights, func(w complex128) bool { return w != 0 }) {
		return ideal, nil // there is nothing to set
	}
	rounded, err := checkRescaled(ctx, known, beamformer.ControlsOf(d).Round(ideal.Weights))
	if err != nil {
		return nil, err
	}
	best, err := searchHardware(ctx, known, ideal, rounded, tell)
	if err != nil {
		return nil, err
	}
	if d.Coupling.Ignore {
		if best, err = checkRescaled(context.WithoutCancel(ctx), d, best.Weights); err != nil {
			return nil, err
		}
	}
	r := *best
	r.Ideal, r.Rounded, r.Steps, r.Stopped = ideal, rounded, ideal.Steps, ctx.Err() != nil
	judgeHardware(d, &r)
	r.Elapsed = time.Since(start)
	return &r, nil
}

// judgeHardware gives a result what the ideal design proves. The hardware's weights are among those that the ideal
// design chose from, so its bound and its proof of infeasibility hold for them, unless it was itself restricted.
func judgeHardware(d *design.Design, r *Result) {
	ideal := r.Ideal
	covers := d.Solver.Phase != design.SymmetricPhase && d.Solver.Formulation != design.QP && !d.Coupling.Ignore
	switch {
	case r.Status.Met():
		if covers && ideal.Status.Met() && ideal.Bound != nil {
			r.Bound = ideal.Bound
			closed := 0.02 // dB; a count closes only when it is equal
			if d.Goal.Kind == design.Beamwidth {
				closed = math.Abs(ideal.Objective - *ideal.Bound)
			}
			if math.Abs(r.Objective-*r.Bound) <= closed && (ideal.Status == Optimal || d.Goal.Kind != design.Beamwidth) {
				r.Status = Optimal
			}
		}
	case !ideal.Status.Met():
		r.Conflicts, r.Explanation = ideal.Conflicts, "Even ideal weights miss this mask. "+ideal.Explanation
		if covers {
			r.Status, r.RelaxDB = ideal.Status, ideal.RelaxDB
		}
	default:
		cure := "Add phase bits, make the attenuator's step finer or its range wider, raise goal.effort, or relax the mask."
		if d.Coupling.Ignore {
			cure = "Design with the coupling, or relax the mask."
		} else if d.Limits.PhaseOnly {
			cure = "Allow the amplitudes to vary, raise goal.effort, or relax the mask."
		}
		r.Explanation = fmt.Sprintf("Ideal weights meet the mask, but the best found for this hardware miss %s. %s", missed(r), cure)
	}
}

// missed names what a result misses by the most.
func missed(r *Result) string {
	if worst, ok := r.Report.Worst(); ok && !worst.Met() {
		return fmt.Sprintf("%s by %.2f dB", r.Mask.RegionName(worst.Region), -worst.MarginDB)
	}
	for i, spot := range slices.Concat(r.Report.Beams, r.Report.Nulls) {
		if !spot.Met && i < len(r.Report.Beams) {
			return "the beam at " + r.Mask.Domain.Format(spot.At)
		} else if !spot.Met {
			return "the null at " + r.Mask.Domain.Format(spot.At)
		}
	}
	return "a limit on the weights"
}
