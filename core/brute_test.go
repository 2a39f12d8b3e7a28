package core_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/internal/verdict"
	"beamstudio/core/mask"
)

// allowance is the 0.01 dB by which a limit that is met may be passed.
const allowance = 1.00116

// fieldAt sums the pattern term by term, sharing none of the product's fast evaluation.
func fieldAt(r *core.Result, weights []complex128, p mask.Point) complex128 {
	steering := make([]complex128, len(weights))
	r.Array.Steering(steering, r.Mask.Domain.Direction(p))
	return sumOfProducts(steering, weights)
}

// sound returns what is untrue of a result's weights, or nil.
func sound(d *design.Design, r *core.Result) error {
	infinite := func(w complex128) bool { return cmplx.IsNaN(w) || cmplx.IsInf(w) }
	switch {
	case slices.ContainsFunc(r.Weights, infinite) || math.IsNaN(r.Objective+r.Figures.PeakDB):
		return errors.New("a number is not finite")
	case slices.Contains(r.Warnings, verdict.Refuted):
		return errors.New("the weights refute their own bound")
	case !r.Status.Met() && r.Explanation == "":
		return errors.New("there is no explanation")
	case !r.Status.Met():
		return reopened(d, r)
	case r.Status == core.Optimal && r.Bound == nil:
		return errors.New("optimal without a bound")
	}
	m := modelOf(d, r)
	return errors.Join(bruteForce(d, r, r.Weights), m.missedPoint(r), m.wrongObjective(r), m.brokenFeed(r), reopened(d, r))
}

// reopened returns how a check of a result's own weights disagrees with it. A saved design is opened that way.
func reopened(d *design.Design, r *core.Result) error {
	if r.Positions != nil {
		d = d.Placed(r.Positions)
	}
	checked, err := core.Check(context.Background(), d, r.Weights)
	if err != nil {
		return fmt.Errorf("the result cannot be checked: %w", err)
	}
	// Weights may meet a mask whose boxes they miss, and reach a narrower beam within the tolerance.
	boxedOut := d.Solver.Formulation == design.QP && !r.Status.Met()
	narrower := d.Goal.Kind == design.Beamwidth && checked.Objective < r.Objective
	if checked.Status.Met() != r.Status.Met() && !boxedOut {
		return fmt.Errorf("the result is %s, but its weights check as %s. %s%s", r.Status, checked.Status, r.Explanation, checked.Explanation)
	}
	if r.Status.Met() && math.Abs(checked.Objective-r.Objective) > 1e-3 && !narrower {
		return fmt.Errorf("the objective is %.4f, but checks as %.4f", r.Objective, checked.Objective)
	}
	return nil
}

func isMinimax(d *design.Design) bool {
	return d.Goal.Kind == design.Sidelobe || d.Goal.Kind == design.Match
}

// bruteForce returns the first limit that weights miss on a dense scan of every beam and frequency, or nil.
// An objective region's limit is the objective that the result reports.
func bruteForce(d *design.Design, r *core.Result, weights []complex128) error {
	const frequencies, onCuts, onAreas, leastPerLobe = 5, 0.047 * degree, 0.021, 3
	m := modelOf(d, r)
	states := m.states(weights, frequencies)
	for k, s := range states {
		// Where there are many states, each has a coarser scan with points of its own.
		crowd := float64(len(states)) + 0.137*float64(k)
		step := onCuts * crowd
		if domain := m.mask.Domain; domain == mask.Sphere {
			step = 2 * onAreas * math.Sqrt(crowd)
		} else if domain.IsPlane() {
			step = onAreas * math.Sqrt(crowd)
		}
		step = min(step, 1/(leastPerLobe*m.aperture()))
		for i := range s.regions {
			if err := m.missedRegion(&s.regions[i], s, step, weights, r.Objective); err != nil {
				return fmt.Errorf("region %d, for beam %d at %.4g times the frequency: %w", i+1, s.beam, s.ratio, err)
			}
		}
	}
	norm := cmplxs.Norm(weights, 2)
	if limit := d.Limits.WeightPower; limit > 0 && norm > allowance*math.Sqrt(limit) {
		return fmt.Errorf("the weight power is %g", norm*norm)
	}
	if limit := d.Limits.MaxAmplitude; limit > 0 && cmplxs.Norm(weights, math.Inf(1)) > allowance*limit {
		return fmt.Errorf("an amplitude is over %g", limit)
	}
	return nil
}

func (m *model) missedRegion(region *mask.Region, s state, step float64, weights []complex128, objective float64) error {
	const roughMean = 1.25 // an even scan is a poor rule for a mean
	norm := cmplxs.Norm(weights, 2) * cmplx.Abs(s.drive[0])
	spread, rounding := region.Eta*norm, 1e-13*norm
	points, power := m.inside(region, step), 0.0
	inside := len(points)
	for i, p := range append(points, m.border(region, step)...) {
		level := func(l mask.Level) float64 { return mask.Amplitude(region.LevelAt(l, m.mask.Domain, p)) }
		var f complex128
		var size float64
		for _, row := range m.limited(region, p, s) {
			f = sumOfProducts(row, weights)
			size = math.Hypot(size, cmplx.Abs(f))
		}
		if i < inside {
			power += size * size / float64(inside)
		}
		deviation := size
		if len(region.Target) > 0 && region.TargetPhase == mask.FreePhase {
			deviation = math.Abs(size - level(region.Target))
		} else if len(region.Target) > 0 {
			deviation = cmplx.Abs(f - complex(level(region.Target), 0))
		}
		over := len(region.Upper) > 0 && !(size+spread <= allowance*level(region.Upper))
		under := len(region.Lower) > 0 && !(allowance*(size-spread) >= level(region.Lower))
		flattered := region.Objective && isMinimax(m.design) &&
			!(deviation+spread <= allowance*mask.Amplitude(objective)*level(region.Offset)+rounding)
		if over || under || flattered {
			return fmt.Errorf("the level at %v is %.4f dB (objective %.4f)", p, mask.DB(size), objective)
		}
	}
	const enough = 100 // points
	if region.MeanDB != nil && inside > enough && math.Sqrt(power) > roughMean*mask.Amplitude(*region.MeanDB) {
		return fmt.Errorf("the mean is about %.2f dB", mask.DB(power)/2)
	}
	return nil
}

// pointsOf returns a mask's beams and nulls, all as beams.
func pointsOf(m mask.Mask) []mask.Beam {
	points := slices.Clone(m.Beams)
	for _, n := range m.Nulls {
		points = append(points, mask.Beam{At: n.At, GainDB: math.Inf(-1), Tolerance: n.Tolerance, Eta: n.Eta})
	}
	return points
}

// missedPoint returns the first beam or null that the result misses, or nil.
func (m *model) missedPoint(r *core.Result) error {
	scale := 1.0
	for _, b := range r.Mask.Beams {
		scale = max(scale, mask.Amplitude(b.GainDB))
	}
	for i, b := range pointsOf(r.Mask) {
		f := m.field(r.Weights, m.mask.Domain.Direction(b.At))
		if raised := i == 0 && m.design.Goal.Kind == design.Gain; raised || b.Phase == mask.FreePhase {
			f = complex(cmplx.Abs(f), 0)
			b.PhaseDeg = 0
		}
		miss := cmplx.Abs(f-cmplx.Rect(mask.Amplitude(b.GainDB), b.PhaseDeg*degree)) + b.Eta*cmplxs.Norm(r.Weights, 2)
		if !(miss <= 1.0012*b.Tolerance+1.2e-6*scale) {
			return fmt.Errorf("the beam or null at %v is off by %g", b.At, miss)
		}
	}
	return nil
}

// wrongObjective works out again those objectives that need no search for peaks.
func (m *model) wrongObjective(r *core.Result) error {
	goal, norm := m.design.Goal, cmplxs.Norm(r.Weights, 2)
	at := func(p mask.Point) float64 { return cmplx.Abs(m.field(r.Weights, m.mask.Domain.Direction(p))) }
	var want float64
	switch goal.Kind {
	case design.Norm:
		want = mask.DB(norm)
	case design.Gain:
		want = mask.DB(at(m.mask.Beams[0].At))
	case design.Slope:
		want = mask.DB(cmplx.Abs(sumOfProducts(m.slopeRow(), r.Weights)))
	case design.Variance:
		output := norm * mask.Amplitude(goal.NoiseDB)
		for _, p := range goal.Interferers {
			output = math.Hypot(output, at(p))
		}
		want = mask.DB(output)
	case design.Elements:
		want = float64(len(driven(r.Weights)))
	default:
		return nil
	}
	if !(math.Abs(want-r.Objective) < 0.01) {
		return fmt.Errorf("the objective is %.4f, and not %.4f", want, r.Objective)
	}
	return nil
}

// brokenFeed returns a rule for the weights themselves that they break, or nil.
func (m *model) brokenFeed(r *core.Result) error {
	d, norm := m.design, cmplxs.Norm(r.Weights, 2)
	if d.Mask.Scale == mask.DBi && math.Abs(norm-1) > 1e-4 {
		return fmt.Errorf("the norm is %g in dBi", norm)
	}
	controls, least, most := map[int]complex128{}, math.Inf(1), 0.0
	var first complex128
	for _, number := range driven(r.Weights) {
		index, factor := m.control(number - 1)
		x := r.Weights[number-1] / factor
		least, most = min(least, cmplx.Abs(x)), max(most, cmplx.Abs(x))
		if _, known := controls[index]; !known {
			controls[index] = x
		}
		if cmplx.Abs(x) > cmplx.Abs(first) {
			first = x
		}
		switch {
		case slices.Contains(d.Array.Off, number):
			return fmt.Errorf("element %d is driven", number)
		case d.Hardware.PhaseBits == 0 && cmplx.Abs(x-controls[index]) > 1e-6*norm:
			return fmt.Errorf("element %d does not have its subarray's weight", number)
		}
	}
	for index, x := range controls {
		inPhase := cmplx.Rect(cmplx.Abs(x), cmplx.Phase(first))
		if d.Feed.RealWeights() && d.Hardware.PhaseBits == 0 && cmplx.Abs(x-inPhase) > 1e-3*norm {
			return fmt.Errorf("control %d has a phase of its own", index+1)
		}
	}
	if limit := d.Limits.DynamicRange; limit > 0 && most > allowance*limit*least || d.Limits.PhaseOnly && most > allowance*least {
		return fmt.Errorf("the dynamic range is %g", most/least)
	}
	if count := len(driven(r.Weights)); d.Placement.Count > 0 && count != d.Placement.Count {
		return fmt.Errorf("%d elements are driven", count)
	}
	return nil
}
