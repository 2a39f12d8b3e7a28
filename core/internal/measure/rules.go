package measure

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// checkRules sets the Fault, and the hardware's codes.
func (m *Measurement) checkRules() {
	m.Fault = cmp.Or(m.limitFault(), m.feedFault(), m.layoutFault(), m.slopeFault())
	if h := m.Problem.Hardware; h.Restricts() {
		var ok bool
		m.PhaseCodes, m.AttenuatorCodes, ok = h.Codes(m.Weights)
		if !ok {
			m.Fault = cmp.Or(m.Fault, "The design's hardware cannot set these weights: they are off its steps or outside its range of amplitude.")
		}
	}
}

func (m *Measurement) limitFault() string {
	limits, allowance := m.Problem.Limits, mask.Amplitude(pattern.ToleranceDB)
	norm, largest := m.Figures.Norm, cmplxs.Norm(m.Weights, math.Inf(1))
	switch {
	case m.Problem.InDBi() && norm == 0:
		return "The weights are all 0, so they have no gain in dBi. Check that the elements radiate where the mask asks for a level."
	case limits.WeightPower > 0 && norm > math.Sqrt(limits.WeightPower)*allowance:
		return fmt.Sprintf("The weights' power is %.4g, over limits.weight_power = %g.", norm*norm, limits.WeightPower)
	case limits.MaxAmplitude > 0 && largest > limits.MaxAmplitude*allowance:
		return fmt.Sprintf("The largest amplitude is %.4g, over limits.max_amplitude = %g.", largest, limits.MaxAmplitude)
	case limits.DynamicRange > 0 && m.Figures.DynamicRangeRatio > limits.DynamicRange*allowance:
		return fmt.Sprintf("The weights' dynamic range is %.4g, over limits.dynamic_range = %g.", m.Figures.DynamicRangeRatio, limits.DynamicRange)
	}
	for n, on := range m.Problem.Active {
		if !on && m.Weights[n] != 0 {
			return fmt.Sprintf("Element %d is switched off, but its weight is not 0.", n+1)
		}
	}
	return ""
}

// slopeFault keeps weights that are all 0, which pass under any ceiling, from counting as a difference pattern.
func (m *Measurement) slopeFault() string {
	if m.Problem.Goal.Kind == problem.Slope && m.Objective <= mask.FloorDB {
		return "The pattern has no slope at its null."
	}
	return ""
}

// feedFault allows one phase that is common to all the weights. Where the phases have steps, and each element
// has its own shifter, the feed binds only the amplitudes; where the shifters are the subarrays', only that each has one weight.
func (m *Measurement) feedFault() string {
	p, weights := *m.Problem, slices.Clone(m.Weights)
	if !p.Feed.Restricts() || m.Figures.Driven == 0 {
		return ""
	}
	if p.Feed.Equal || p.Placement.Wanted {
		p.Active = problem.Driven(weights)
	}
	if p.Feed.PhaseStep > 0 && !p.Feed.SubarrayShifters {
		for n, factor := range p.Steer() {
			weights[n] = complex(cmplx.Abs(weights[n]), 0) * factor
		}
	}
	if p.Feed.PhaseStep > 0 && p.Feed.SubarrayShifters {
		p.Feed.Real, p.Feed.Equal = false, false
	}
	cmplxs.Scale(cmplx.Conj(problem.Unit(cmplxs.Sum(p.Controls(weights)))), weights)
	if cmplxs.Distance(p.Feeding(weights), weights, 2) <= problem.TableDigits*m.Figures.Norm {
		return ""
	}
	switch {
	case p.Feed.Equal:
		return "The feed cannot make these weights: it gives every element one amplitude, and only the phase that steers the beam."
	case p.Feed.Groups == nil:
		return "The feed cannot make these weights: it gives each element only the phase that steers the beam."
	default:
		return "The feed cannot make these weights: the elements of a subarray share one weight."
	}
}

// lengthSlack, in wavelengths, is what a position may lose by being written in a table.
const lengthSlack = 1e-6

func (m *Measurement) layoutFault() string {
	rules := &m.Problem.Placement
	if rules.Count > 0 && m.Figures.Driven != rules.Count {
		return fmt.Sprintf("%d elements are driven, where placement.count asks for %d.", m.Figures.Driven, rules.Count)
	}
	positions := m.Problem.Array.Positions
	for n := 0; n < len(positions) && rules.Wanted; n++ {
		at := positions[n]
		if m.Weights[n] == 0 {
			continue
		}
		if slices.ContainsFunc(rules.KeepOut, func(s mask.Shape) bool { return s.Beyond(mask.Point{X: at.X, Y: at.Y}) < -lengthSlack }) {
			return fmt.Sprintf("Element %d stands in a keep-out area.", n+1)
		}
		if !rules.Move {
			continue
		}
		if beyondOutline(rules, at) > lengthSlack {
			return fmt.Sprintf("Element %d stands outside the outline.", n+1)
		}
		for k, other := range positions[:n] {
			if m.Weights[k] != 0 && math.Sqrt(r3.Norm2(r3.Sub(at, other))) < rules.MinSpacing-lengthSlack {
				return fmt.Sprintf("Elements %d and %d are closer than placement.min_spacing.", k+1, n+1)
			}
		}
	}
	return ""
}

func beyondOutline(rules *problem.Placement, at r3.Vec) float64 {
	if rules.Radius > 0 {
		return r3.Norm(at) - rules.Radius
	}
	return max(math.Abs(at.X)-rules.Size[0]/2, math.Abs(at.Y)-rules.Size[1]/2, math.Abs(at.Z))
}
