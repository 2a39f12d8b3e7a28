package problem

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// Condition is the array steered one way, at one frequency or over a band.
type Condition struct {
	Beam int        // 0 is the first, and the scan's follow
	At   mask.Point // where it points
	Aim  r3.Vec     // the same, as a vector

	// Co and Cross have this frequency's patterns and coupling, and the positions in wavelengths at f₀.
	// Cross is nil where the cross-polar field is not known.
	Co, Cross *array.Array
	Low, High float64 // the range of ρ = f/f₀

	Regions []mask.Region // the mask's, in order, moved with the beam
	// Gain is the factor g that scales this beam to the first one's gain, or 0 where that depends on the weights.
	Gain float64
}

// IsBand reports whether the condition covers more than one frequency.
func (c *Condition) IsBand() bool { return c.High > c.Low }

// Probe is one value of the field, and so one linear function of the weights.
type Probe struct {
	At        mask.Point
	Direction r3.Vec // that of At, unless it lies outside the domain
	Condition int
	Ratio     float64 // ρ
	// Mix takes a component of the field: Mix[0]·co + Mix[1]·cross. The length of the field is the largest
	// of these over all unit vectors Mix, so a limit on it is a limit on every one.
	Mix    [2]complex128
	Factor complex128 // κ, on the weight of the one uncertain element
}

// The mixes of the two components.
var (
	CoPolar    = [2]complex128{1, 0}
	CrossPolar = [2]complex128{0, 1}
)

// ProbeAt returns the probe of a component, with no error. For the length of the field it is the co-polar one.
func (p *Problem) ProbeAt(at mask.Point, condition int, ratio float64, component mask.Component) Probe {
	probe := Probe{At: at, Direction: p.Mask.Domain.Direction(at), Condition: condition, Ratio: ratio, Mix: CoPolar, Factor: 1}
	if component == mask.Cross {
		probe.Mix = CrossPolar
	}
	return probe
}

// Nominal returns the probe of the first beam's co-polar pattern at f₀.
func (p *Problem) Nominal(at mask.Point) Probe { return p.ProbeAt(at, 0, 1, mask.Co) }

// HasBand reports whether there is more than one frequency.
func (p *Problem) HasBand() bool { return p.Conditions[0].IsBand() || len(p.Conditions) > p.Beams() }

// scanning returns the phase that steers the first beam's weights to a condition's aim.
func (p *Problem) scanning(c *Condition) Wave {
	return p.Feed.Steering(r3.Sub(c.Aim, p.Conditions[0].Aim))
}

// Drive returns the phase that the weights are given under a condition, but for any rounding.
func (p *Problem) Drive(c *Condition, ratio float64) Wave {
	return p.scanning(c).Plus(p.Feed.Delay(c.Aim, ratio))
}

// Shifts reports whether a condition only shifts the array factor: whether its Drive is all that it does
// to the weights, is the same for each element as a change of direction, and meets no coupling.
func (p *Problem) Shifts(c *Condition) bool {
	scanned := c.Beam > 0
	delayed := p.Feed.Delays != Nowhere && (c.Low != 1 || c.High != 1)
	switch {
	case !scanned && !delayed:
		return true
	case c.Co.Coupling != nil:
		return false
	case scanned && (p.Feed.SubarrayShifters || p.Feed.PhaseStep > 0):
		return false
	}
	return !delayed || p.Feed.Delays == PerElement
}

// Excite returns what drives each element under a condition, before any scaling to the first beam's gain.
func (p *Problem) Excite(weights []complex128, c *Condition, ratio float64) []complex128 {
	scanning, delay := p.scanning(c), p.Feed.Delay(c.Aim, ratio)
	excited := slices.Clone(weights)
	for n := 0; n < len(excited) && (scanning != Wave{} || delay != Wave{}); n++ {
		phase := p.Phase(scanning, n)
		if step := p.Feed.PhaseStep; step > 0 {
			phase = step * math.Round(phase/step)
		}
		excited[n] *= cmplx.Rect(1, phase+p.Phase(delay, n))
	}
	return excited
}

// BeamRow returns the s for which Σ sₙwₙ is a beam's own co-polar field, toward its aim, at f₀ and unscaled.
func (p *Problem) BeamRow(beam int) []complex128 {
	c := &p.Conditions[slices.IndexFunc(p.Conditions, func(c Condition) bool { return c.Beam == beam })]
	row := make([]complex128, p.Array.Len())
	p.Array.Steering(row, c.Aim)
	return p.Excite(row, c, 1)
}

// Beams returns how many beams there are: the first, and those of the scan.
func (p *Problem) Beams() int { return p.Conditions[len(p.Conditions)-1].Beam + 1 }

// largestGain keeps the scale of a beam that has vanished finite.
const largestGain = 1e12

// Gains returns the factor g of each beam, for some weights.
func (p *Problem) Gains(weights []complex128) []float64 {
	gains := []float64{1}
	if p.Beams() == 1 {
		return gains
	}
	level := func(beam int) float64 {
		row := p.BeamRow(beam)
		return cmplx.Abs(cmplxs.Sum(cmplxs.MulTo(row, row, weights)))
	}
	first := level(0)
	for beam := 1; beam < p.Beams(); beam++ {
		gain := largestGain
		if own := level(beam); own*largestGain > first {
			gain = first / own
		}
		gains = append(gains, gain)
	}
	return gains
}

// ControlRow turns a row on the weights into the row on the controls, for the active elements.
func (p *Problem) ControlRow(row []complex128) []complex128 {
	controls := make([]complex128, len(row))
	for n, factor := range p.Steer() {
		if p.Active[n] {
			controls[p.Feed.Control(n)] += row[n] * factor
		}
	}
	return controls
}

// proportional is the relative distance within which two rows count as multiples of one another.
const proportional = 1e-9

// FixGains sets the Gain of each condition whose beam is a fixed multiple of the first, whatever the controls are.
// It returns a beam toward which the array is silent, or −1. It is part of building a problem.
func (p *Problem) FixGains() (silent int) {
	if p.Beams() == 1 {
		return -1
	}
	first := p.ControlRow(p.BeamRow(0))
	for i := range p.Conditions {
		c := &p.Conditions[i]
		row := p.ControlRow(p.BeamRow(c.Beam))
		size := cmplxs.Norm(row, 2)
		if !(size*largestGain > cmplxs.Norm(first, 2)) {
			return c.Beam
		}
		factor := cmplxs.Dot(row, first) / complex(size*size, 0)
		cmplxs.Scale(factor, row)
		c.Gain = 0
		if cmplxs.Distance(row, first, 2) <= proportional*cmplxs.Norm(first, 2) {
			c.Gain = cmplx.Abs(factor)
		}
	}
	return -1
}

// GainsVary reports whether some scanned beam's scale depends on the weights, which makes the problem not convex.
func (p *Problem) GainsVary() bool {
	return slices.ContainsFunc(p.Conditions, func(c Condition) bool { return c.Gain == 0 })
}
