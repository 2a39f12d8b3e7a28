// Package verdict says what may be claimed of a finding. It is the only code that grants a status or accepts a bound.
//
// Whether the mask holds is taken from the measurement alone. A bound comes from weak duality (Boyd and Vandenberghe,
// Convex Optimization, section 5.2), and is held against the weights before it is believed. Weights that pass their
// limits by a share ε may beat it by the share ε·Σλ, for the multipliers λ (section 5.6). If they beat it by more,
// rounding error has spoilt it, and it is thrown away.
package verdict

import (
	"context"
	"fmt"
	"math"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/mask"
)

// The tolerances of a verdict. That of a limit which counts as met is pattern.ToleranceDB.
const (
	// provenWithinDB is the widest gap between a result and its bound that still counts as optimal.
	provenWithinDB = 0.015
	// peakErrorDB is how far the measurement may fall short of a true peak, and so flatter the objective.
	peakErrorDB = 0.002
	// excessError is the same for the share by which a limit is passed, where the multipliers magnify it.
	excessError = 3e-5
	// wholeStep is the rounding error of a count of steps.
	wholeStep = 1e-6
)

// Status is one of those of core.Status.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"
	Feasible   Status = "feasible"
	Infeasible Status = "infeasible"
	Unmet      Status = "unmet"
)

// Verdict is what is claimed, and said, of a finding.
type Verdict struct {
	Status      Status
	Bound       *float64
	RelaxDB     *float64
	Conflicts   []Conflict
	Explanation Remark // why the mask is not met, and what to change
	Warnings    []Remark
}

func (v *Verdict) warn(text string) {
	if text != "" {
		v.Warnings = append(v.Warnings, Remark{Text: text})
	}
}

// Refuted is the warning of a bound that the weights have beaten. It means a fault in the solver.
const Refuted = "The weights beat the solver's bound, so rounding error has spoilt that bound, and it is left out. " +
	"The mask is met as measured, but nothing is proven of the objective."

const onlyWithinTolerance = "There is no bound: the mask is on the very edge of what is possible, and may be met only within the tolerance. " +
	"Ease a limit by some hundredths of a dB."

// Of returns the verdict on a finding.
func Of(ctx context.Context, f *search.Finding) *Verdict {
	v := &Verdict{Status: Unmet}
	switch {
	case f.Ideal != nil:
		v.judgeHardware(f, Of(ctx, f.Ideal))
	case f.Diagnosis != nil:
		v.judgeMiss(f)
	case f.Met():
		v.Status = Feasible
		v.weighBound(f, f.Evidence)
	case f.Placed && f.Fault == "":
		v.Explanation.Text = "The best layout found misses " + missed(f.Measurement) +
			". Another may meet the mask: raise goal.effort, give the elements more room, or relax the mask."
	default:
		v.Explanation.Text = fault(f.Measurement)
	}
	v.caution(ctx, f)
	return v
}

// weighBound accepts a bound for a finding that meets its mask, if it can, and with it perhaps the status Optimal.
func (v *Verdict) weighBound(f *search.Finding, e search.Evidence) {
	claims := e.Bound != nil || e.Gap != convex.NoGap || e.FloorDB != 0
	switch {
	case !claims:
		return
	case safeBoundCaveat(f.Problem) != "":
		v.warn(safeBoundCaveat(f.Problem))
		return
	case e.FloorDB != 0:
		v.warn(floorCaveat(f.Problem, e.FloorDB))
		return
	case e.Bound == nil:
		v.warn(gapCaveats[e.Gap])
		return
	}
	gap, within := f.Objective-*e.Bound, provenWithinDB
	if f.Problem.Goal.Kind.Maximises() {
		gap = -gap
	}
	if e.Step > 0 {
		within = e.Step * (1 + wholeStep)
	}
	switch beaten := gap < -allowedLead(f, e); {
	case beaten && leadShare(f, e) >= mostLead:
		v.warn(onlyWithinTolerance)
		return
	case beaten:
		v.warn(Refuted)
		return
	}
	// A bound that is moved the safe way is still one. Weights that use the mask's tolerance are thus not shown beyond it.
	v.Bound = e.Bound
	if gap < 0 {
		v.Bound = new(f.Objective)
	}
	if gap <= within {
		v.Status = Optimal
	}
	if e.Cap > 0 {
		v.warn(fmt.Sprintf("What is proven holds only for weights of norm up to %.2g, the most that double precision can follow here.", e.Cap))
	}
}

// allowedLead returns by how much weights may beat a true bound, given how far they pass their limits.
func allowedLead(f *search.Finding, e search.Evidence) float64 {
	if e.Step > 0 {
		return e.Step * wholeStep
	}
	return peakErrorDB - mask.DB(1-min(mostLead, leadShare(f, e)))
}

// leadShare returns that lead as a share of the bound.
func leadShare(f *search.Finding, e search.Evidence) float64 {
	return e.Sensitivity * (f.Excess() + excessError)
}

// mostLead is the share from which a bound hangs so much on the tolerance that it is worth nothing.
const mostLead = 0.5

// judgeMiss says why a mask is not met, and calls it impossible where that is certified.
func (v *Verdict) judgeMiss(f *search.Finding) {
	d := f.Diagnosis
	if d.Certified && safeBoundCaveat(f.Problem) == "" {
		v.Status = Infeasible
	}
	if d.Obstacle == search.Ceilings && !d.MayNeedMore {
		v.RelaxDB = new(mask.DB(d.Factor))
	}
	v.explain(f)
}

// judgeHardware gives a finding what its ideal one proves. The hardware's weights are among those that the ideal
// search chose from, so its bound and its proof of infeasibility hold for them, unless it was itself restricted.
func (v *Verdict) judgeHardware(f *search.Finding, ideal *Verdict) {
	p := f.Problem
	ownPhases := p.Feed.PhaseStep > 0 && (p.Feed.Restricts() || p.Beams() > 1)
	covers := !p.Symmetric && !p.Boxes && !ownPhases
	switch {
	case f.Met():
		v.Status = Feasible
		if covers && ideal.Bound != nil {
			v.weighBound(f, f.Ideal.Evidence)
		}
	case !f.Ideal.Met():
		v.Conflicts, v.Explanation = ideal.Conflicts, ideal.Explanation
		v.Explanation.Text = "Even ideal weights miss this mask. " + ideal.Explanation.Text
		if covers {
			v.Status, v.RelaxDB = ideal.Status, ideal.RelaxDB
		}
	default:
		v.Explanation.Text = fmt.Sprintf("Ideal weights meet the mask, but the best found for this hardware miss %s. %s",
			missed(f.Measurement), hardwareCure(p.Hardware))
	}
}

func hardwareCure(h problem.Hardware) string {
	switch {
	case h.PhaseOnly:
		return "Allow the amplitudes to vary, raise goal.effort, or relax the mask."
	case h.Noise() == 0:
		return "Allow the amplitudes a wider range, raise goal.effort, or relax the mask."
	default:
		return "Add phase bits, make the attenuator's step finer or its range wider, raise goal.effort, or relax the mask."
	}
}

// WithCoupling returns the verdict on weights that were designed without the coupling, and measured with it.
// Nothing that was proven carries over.
func WithCoupling(ctx context.Context, coupled *measure.Measurement, uncoupled *search.Finding) *Verdict {
	v := Of(ctx, &search.Finding{Measurement: coupled})
	switch {
	case coupled.Met():
	case uncoupled.Met():
		v.Explanation.Text = "These weights meet the mask without the coupling, but with it they miss " + missed(coupled) +
			". Design with the coupling to make up for it."
	default:
		without := Of(ctx, uncoupled)
		v.Conflicts, v.Explanation = without.Conflicts, without.Explanation
		v.Explanation.Text = "The mask is missed even without the coupling. " + without.Explanation.Text
	}
	return v
}

// safeBoundCaveat is not empty where errors are allowed for by a safe bound, so that nothing is proven of the true problem.
func safeBoundCaveat(p *problem.Problem) string {
	underMean := false
	for _, r := range p.Mask.Regions {
		underMean = underMean || r.MeanDB != nil
	}
	if !p.Errors.Several() && !(p.Errors.Single() && underMean) {
		return ""
	}
	return "Errors on several elements, or under a mean limit, are allowed for by a safe bound. " +
		"The weights are the best under that bound; the true worst case may be a little better, so nothing is proven."
}

func floorCaveat(p *problem.Problem, floorDB float64) string {
	if p.Goal.Kind.Maximises() {
		return "Hardly anything holds the pattern down, so the objective has no bound. Limit the weights, or widen the ceilings."
	}
	return fmt.Sprintf("The objective is under %.0f dB, where rounding error hides any bound. Widen the objective regions.", math.Ceil(floorDB))
}

var gapCaveats = map[convex.Gap]string{
	convex.TooLarge: `There is no bound: it would need more memory than this machine has. In the domain "uv-square" it needs far less.`,
	convex.GainsVary: "There is no bound: the scanned beams' gains depend on the weights, as they do for unequal elements or subarrays, " +
		"so these are the best weights found.",
	convex.SignsUntried: "There is no bound: not every choice of sign under the floors could be tried. That is so on a grid, in a scan, " +
		"at files' separate frequencies, with an uncertain element or a target of free phase, with more than five separate floors, " +
		"and where a floor may be in several pieces.",
	convex.SlowRelaxation: "There is no bound: with free phase, one is sought only up to 64 elements and 1,500 samples, beyond which it is slow. " +
		`These are the best weights found; under floors, phase = "symmetric" gives a proven optimum among symmetric ones.`,
}
