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
	return complex(power(max(r3.Dot(r, c.Axis), 0), c.Exponent), 0)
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
	return complex(power(math.Sqrt(max(0, 1-along*along)), s.Exponent), 0)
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

// Panel is the element of 3GPP TR 38.901, table 7.3-1, facing z with y upward:
// 8 − min(12(az/65)² + 12(el/65)², 30) dBi.
type Panel struct{ everywhere }

// Field implements Element.
func (Panel) Field(r r3.Vec) complex128 {
	const peakDBi, deepestDB, width = 8, 30, 65 * math.Pi / 180
	az := math.Atan2(r.X, r.Z+0) / width
	el := math.Atan2(r.Y, math.Sqrt(r.X*r.X+r.Z*r.Z)) / width
	return complex(math.Exp((peakDBi-min(12*(az*az+el*el), deepestDB))*(math.Ln10/20)), 0)
}

// Extent implements Element.
func (Panel) Extent() float64 { return 0.8 }

// Scaled is an element's pattern times a Factor.
type Scaled struct {
	Element
	Factor float64
}

// Field implements Element.
func (s Scaled) Field(r r3.Vec) complex128 { return complex(s.Factor, 0) * s.Element.Field(r) }

// power is math.Pow for x ≥ 0, several times faster.
func power(x, exponent float64) float64 {
	switch {
	case exponent == 1:
		return x
	case exponent == 0.5:
		return math.Sqrt(x)
	case x == 0:
		return math.Pow(x, exponent)
	}
	return math.Exp(exponent * math.Log(x))
}
