// Package array models an antenna array: where its elements are, how each radiates and how they couple.
//
// The pattern of weights w is F(r) = Σ wₙ fₙ(r) exp(+j 2π r·pₙ), with positions pₙ in wavelengths.
// The weights are the physical excitations: nothing is conjugated.
package array

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"
)

// Array is a set of radiating elements. It is not changed once built, and is safe to share.
type Array struct {
	Positions []r3.Vec  // wavelengths
	Elements  []Element // none for isotropic elements, one for all, or one for each
	// Coupling, when not nil, is the row-major matrix C that turns the weights w into
	// the excitations C·w that the elements really carry.
	Coupling []complex128
}

// Len returns the number of elements.
func (a *Array) Len() int { return len(a.Positions) }

// Shared returns the one pattern that factors out of the sum, if there is one.
// Unequal or coupled elements have none.
func (a *Array) Shared() (element Element, ok bool) {
	switch {
	case a.Coupling != nil || len(a.Elements) > 1:
		return nil, false
	case len(a.Elements) == 1:
		return a.Elements[0], true
	default:
		return Isotropic{}, true
	}
}

// Covers reports whether every element's pattern is known in direction r.
func (a *Array) Covers(r r3.Vec) bool {
	if a.stack() != nil { // all have one grid
		return a.Elements[0].Covers(r)
	}
	for _, e := range a.Elements {
		if !e.Covers(r) {
			return false
		}
	}
	return true
}

// Steering fills dst with the steering vector s of direction r, for which F(r) = Σ sₙ wₙ.
func (a *Array) Steering(dst []complex128, r r3.Vec) {
	a.Patterns(dst, r)
	for n, p := range a.Positions {
		dst[n] *= cmplx.Rect(1, 2*math.Pi*r3.Dot(r, p))
	}
	if a.Coupling == nil {
		return
	}
	bare := append([]complex128(nil), dst...)
	clear(dst)
	for m, s := range bare {
		for n, c := range a.Coupling[m*len(bare):][:len(bare)] {
			dst[n] += s * c
		}
	}
}

// Patterns fills dst with each element's own pattern in direction r, without its position's phase.
func (a *Array) Patterns(dst []complex128, r r3.Vec) {
	if s := a.stack(); s != nil {
		values, phasors := s.scratch()
		defer values.Release()
		defer phasors.Release()
		s.patterns(dst, r, values, phasors)
		return
	}
	var at lookup
	field := complex(1, 0)
	for n := range a.Positions {
		if n < len(a.Elements) {
			field = at.field(a.Elements[n], r)
		}
		dst[n] = field
	}
}

// Tuned returns the array at a multiple of its frequency, with the same patterns and coupling.
func (a *Array) Tuned(ratio float64) *Array {
	tuned := &Array{Positions: make([]r3.Vec, a.Len()), Elements: a.Elements, Coupling: a.Coupling}
	for n, p := range a.Positions {
		tuned.Positions[n] = r3.Scale(ratio, p)
	}
	return tuned
}

// Bounds returns the corners of the box round the elements.
func (a *Array) Bounds() (low, high r3.Vec) {
	for n, p := range a.Positions {
		if n == 0 {
			low, high = p, p
		}
		low = r3.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y), Z: min(low.Z, p.Z)}
		high = r3.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y), Z: max(high.Z, p.Z)}
	}
	return low, high
}
