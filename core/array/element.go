package array

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Element is the far field of one element, with its phase taken at the element's own position.
type Element interface {
	// Field returns the pattern in direction r, and 0 where it is not known.
	Field(r r3.Vec) complex128
	// Covers reports whether the pattern is known in direction r.
	Covers(r r3.Vec) bool
	// Extent is the size, in wavelengths, of an aperture whose pattern varies as fast as this one.
	Extent() float64
}

// everywhere is embedded by the elements that a formula defines in all directions.
type everywhere struct{}

// Covers implements Element.
func (everywhere) Covers(r3.Vec) bool { return true }

// Isotropic radiates alike in all directions.
type Isotropic struct{ everywhere }

// Field implements Element.
func (Isotropic) Field(r3.Vec) complex128 { return 1 }

// Extent implements Element.
func (Isotropic) Extent() float64 { return 0 }

// Cosine is max(cos α, 0)^Exponent, with α measured from the unit vector Axis.
type Cosine struct {
	everywhere
	Axis     r3.Vec
	Exponent float64
}

// Field implements Element.
func (c Cosine) Field(r r3.Vec) complex128 {
	return complex(math.Pow(max(r3.Dot(r, c.Axis), 0), c.Exponent), 0)
}

// Extent implements Element.
func (c Cosine) Extent() float64 { return math.Sqrt(c.Exponent) / 2 }

// Sine is (sin α)^Exponent, with α measured from the unit vector Axis: a short dipole at exponent 1.
type Sine struct {
	everywhere
	Axis     r3.Vec
	Exponent float64
}

// Field implements Element.
func (s Sine) Field(r r3.Vec) complex128 {
	along := r3.Dot(r, s.Axis)
	return complex(math.Pow(math.Sqrt(max(0, 1-along*along)), s.Exponent), 0)
}

// Extent implements Element.
func (s Sine) Extent() float64 { return math.Sqrt(s.Exponent) / 2 }

// Dipole is a thin half-wave dipole along the unit vector Axis: cos(π/2 · cos α) / sin α.
type Dipole struct {
	everywhere
	Axis r3.Vec
}

// Field implements Element.
func (d Dipole) Field(r r3.Vec) complex128 {
	along := r3.Dot(r, d.Axis)
	if 1-along*along < 1e-14 {
		return 0
	}
	return complex(math.Cos(math.Pi/2*along)/math.Sqrt(1-along*along), 0)
}

// Extent implements Element.
func (Dipole) Extent() float64 { return 0.5 }
