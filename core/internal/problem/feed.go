package problem

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"
)

// Stage says where in the feed a kind of device stands.
type Stage int

// The stages.
const (
	Nowhere Stage = iota
	PerElement
	PerSubarray
)

// Feed is the linear map from the controls x to the weights: wₙ = x_g·exp(−j 2π r₀·qₙ), for element n of subarray g.
type Feed struct {
	Groups    []int    // each element's subarray, from 0; nil where each element is its own
	Numbers   []int    // what the user calls each subarray
	Centroids []r3.Vec // of each element's subarray

	Real  bool // x is real, and not negative
	Equal bool // x is one such number for all

	SubarrayShifters bool // q is the centroid, and not the element's position
	Delays           Stage
	// PhaseStep, when not 0, is the step in radians to which the phases that scan the beam are rounded.
	PhaseStep float64
}

// Restricts reports whether some weights cannot be made.
func (f *Feed) Restricts() bool { return f.Groups != nil || f.Real }

// Control returns the index of the control that drives an element.
func (f *Feed) Control(element int) int {
	switch {
	case f.Equal:
		return 0
	case f.Groups != nil:
		return f.Groups[element]
	default:
		return element
	}
}

// Wave is a phase that is linear over the array: 2π(Element·pₙ + Subarray·cₙ), for positions p and centroids c.
type Wave struct{ Element, Subarray r3.Vec }

// Plus returns the sum of two phases.
func (w Wave) Plus(v Wave) Wave {
	return Wave{r3.Add(w.Element, v.Element), r3.Add(w.Subarray, v.Subarray)}
}

// Steering returns the phase −2π r·qₙ that the phase shifters give toward r.
func (f *Feed) Steering(r r3.Vec) Wave {
	if f.SubarrayShifters {
		return Wave{Subarray: r3.Scale(-1, r)}
	}
	return Wave{Element: r3.Scale(-1, r)}
}

// Delay returns the phase −2π (ρ − 1) r·dₙ that the delays, aimed toward r, add at a ratio ρ of frequencies.
func (f *Feed) Delay(r r3.Vec, ratio float64) Wave {
	switch f.Delays {
	case PerElement:
		return Wave{Element: r3.Scale(1-ratio, r)}
	case PerSubarray:
		return Wave{Subarray: r3.Scale(1-ratio, r)}
	default:
		return Wave{}
	}
}

// Phase returns a wave's phase at an element, in radians.
func (p *Problem) Phase(w Wave, element int) float64 {
	turns := r3.Dot(w.Element, p.Array.Positions[element])
	if w.Subarray != (r3.Vec{}) {
		turns += r3.Dot(w.Subarray, p.Feed.Centroids[element])
	}
	return 2 * math.Pi * turns
}

// Steer returns the factor exp(−j 2π r₀·qₙ) between each element's weight and its control.
func (p *Problem) Steer() []complex128 {
	factors := make([]complex128, p.Array.Len())
	wave := p.Feed.Steering(p.Conditions[0].Aim)
	for n := range factors {
		factors[n] = cmplx.Rect(1, p.Phase(wave, n))
	}
	return factors
}

// Controls returns the x that comes nearest to some weights: the mean over each control's driven elements.
func (p *Problem) Controls(weights []complex128) []complex128 {
	count := len(weights)
	if p.Feed.Equal {
		count = 1
	} else if p.Feed.Groups != nil {
		count = len(p.Feed.Numbers)
	}
	controls, members := make([]complex128, count), make([]float64, count)
	for n, factor := range p.Steer() {
		if weights[n] != 0 {
			controls[p.Feed.Control(n)] += weights[n] * cmplx.Conj(factor)
			members[p.Feed.Control(n)]++
		}
	}
	for g := range controls {
		controls[g] /= complex(max(members[g], 1), 0)
	}
	return controls
}

// Feeding returns the weights that the feed makes on the active elements and that come nearest to some others.
func (p *Problem) Feeding(weights []complex128) []complex128 {
	controls, fed := p.Controls(weights), p.Steer()
	for n := range fed {
		x := controls[p.Feed.Control(n)]
		if p.Feed.Real {
			x = complex(cmplx.Abs(x), 0)
		}
		if !p.Active[n] {
			x = 0
		}
		fed[n] *= x
	}
	return fed
}
