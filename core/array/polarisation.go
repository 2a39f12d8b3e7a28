package array

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"
)

// Polarisation names a pair of orthogonal unit vectors across each direction: the co-polar and the cross-polar.
type Polarisation string

// The polarisations. Each is the cross-polar one of its partner.
const (
	Theta     Polarisation = "theta"
	Phi       Polarisation = "phi"
	LudwigX   Polarisation = "x" // Ludwig's third definition, along x at the zenith
	LudwigY   Polarisation = "y"
	RightHand Polarisation = "rhcp" // (x − jy)/√2, with time as exp(+jωt)
	LeftHand  Polarisation = "lhcp"
)

// Polarisations lists the polarisations.
func Polarisations() []Polarisation {
	return []Polarisation{Theta, Phi, LudwigX, LudwigY, RightHand, LeftHand}
}

// Orthogonal returns the partner.
func (p Polarisation) Orthogonal() Polarisation {
	switch p {
	case Theta:
		return Phi
	case Phi:
		return Theta
	case LudwigY:
		return LudwigX
	case RightHand:
		return LeftHand
	case LeftHand:
		return RightHand
	default:
		return LudwigY
	}
}

// poles returns the directions in which the unit vector has no limit.
func (p Polarisation) poles() []r3.Vec {
	if p == Theta || p == Phi {
		return []r3.Vec{{Z: 1}, {Z: -1}}
	}
	return []r3.Vec{{Z: -1}}
}

// vector is a complex field in space.
type vector struct{ re, im r3.Vec }

func (v vector) times(z complex128) vector {
	return vector{
		re: r3.Sub(r3.Scale(real(z), v.re), r3.Scale(imag(z), v.im)),
		im: r3.Add(r3.Scale(real(z), v.im), r3.Scale(imag(z), v.re)),
	}
}

func (v vector) plus(w vector) vector { return vector{r3.Add(v.re, w.re), r3.Add(v.im, w.im)} }

// along returns the component v·û*.
func (v vector) along(u vector) complex128 {
	return complex(r3.Dot(v.re, u.re)+r3.Dot(v.im, u.im), r3.Dot(v.im, u.re)-r3.Dot(v.re, u.im))
}

// unit returns the co-polar unit vector in direction r. At the poles it is that of φ = 0.
func (p Polarisation) unit(r r3.Vec) vector {
	r = r3.Scale(1/math.Sqrt(r3.Norm2(r)), r)
	sinTheta := math.Sqrt(r.X*r.X + r.Y*r.Y)
	cos, sin := 1.0, 0.0
	if sinTheta > 0 {
		cos, sin = r.X/sinTheta, r.Y/sinTheta
	}
	theta := r3.Vec{X: r.Z * cos, Y: r.Z * sin, Z: -sinTheta}
	phi := r3.Vec{X: -sin, Y: cos}
	x := r3.Sub(r3.Scale(cos, theta), r3.Scale(sin, phi))
	y := r3.Add(r3.Scale(sin, theta), r3.Scale(cos, phi))
	switch p {
	case Theta:
		return vector{re: theta}
	case Phi:
		return vector{re: phi}
	case LudwigY:
		return vector{re: y}
	case RightHand:
		return vector{r3.Scale(1/math.Sqrt2, x), r3.Scale(-1/math.Sqrt2, y)}
	case LeftHand:
		return vector{r3.Scale(1/math.Sqrt2, x), r3.Scale(1/math.Sqrt2, y)}
	default:
		return vector{re: x}
	}
}

// AxialRatio returns the major axis over the minor of the field whose components are co and cross in direction r.
// It is +∞ for a linear field. rightHand tells the sense of rotation.
func (p Polarisation) AxialRatio(r r3.Vec, co, cross complex128) (ratio float64, rightHand bool) {
	field := p.unit(r).times(co).plus(p.Orthogonal().unit(r).times(cross))
	right := cmplx.Abs(field.along(RightHand.unit(r)))
	left := cmplx.Abs(field.along(LeftHand.unit(r)))
	if right == left {
		return math.Inf(1), false
	}
	return (right + left) / math.Abs(right-left), right > left
}

// Polarised is an element whose whole field is known. Its Field is the co-polar component.
type Polarised interface {
	Element
	Polarisation() Polarisation
	// Orthogonal returns the element whose Field is the cross-polar component.
	Orthogonal() Element
}

// Orthogonal returns the array of the cross-polar field, or nil where no element is Polarised.
func (a *Array) Orthogonal() *Array {
	var elements []Element
	for n, e := range a.Elements {
		polarised, ok := e.(Polarised)
		if !ok {
			continue
		}
		for len(elements) < len(a.Elements) {
			elements = append(elements, Scaled{Element: Isotropic{}})
		}
		elements[n] = polarised.Orthogonal()
	}
	if elements == nil {
		return nil
	}
	return &Array{Positions: a.Positions, Elements: elements, Coupling: a.Coupling}
}

// Component returns one component, in the array's axes, of an element that is turned. A Polarised element keeps its
// own field, and that of a Sine or a Dipole lies along the part of its axis that is across r.
// Any other element radiates the polarisation own, in its own axes.
func Component(e Element, own Polarisation, turn Rotation, wanted Polarisation) Polarised {
	return component{Turned{e, turn.Axes()}, own, wanted}
}

type component struct {
	Turned
	own, wanted Polarisation
}

func (c component) Polarisation() Polarisation { return c.wanted }

func (c component) Orthogonal() Element {
	c.wanted = c.wanted.Orthogonal()
	return c
}

// Extent allows for the turning of the unit vectors themselves.
func (c component) Extent() float64 { return max(c.Turned.Extent(), 0.5) }

func (c component) Field(r r3.Vec) complex128 {
	// Rounding error must not pass for a field that huge weights could use.
	const silent = 1e-15
	field := ownField(c.Element, c.own, c.Axes.inward(r))
	part := vector{c.Axes.outward(field.re), c.Axes.outward(field.im)}.along(c.wanted.unit(r))
	if abs2(part) < silent*silent*(r3.Norm2(field.re)+r3.Norm2(field.im)) {
		return 0
	}
	return part
}

// ownField returns an element's field in its own axes.
func ownField(e Element, own Polarisation, r r3.Vec) vector {
	if polarised, ok := e.(Polarised); ok {
		p := polarised.Polarisation()
		return p.unit(r).times(e.Field(r)).plus(p.Orthogonal().unit(r).times(polarised.Orthogonal().Field(r)))
	}
	wire, isWire := WireOf(e)
	if !isWire {
		return own.unit(r).times(e.Field(r))
	}
	across := r3.Sub(wire, r3.Scale(r3.Dot(wire, r)/r3.Norm2(r), r))
	if across == (r3.Vec{}) {
		return vector{}
	}
	return vector{re: r3.Unit(across)}.times(e.Field(r))
}

// WireOf returns the axis of an element that is a dipole, short or half a wave long, in the array's axes.
func WireOf(e Element) (axis r3.Vec, ok bool) {
	bare, outward := unwrapped(e)
	switch wire := bare.(type) {
	case Sine:
		return outward(wire.Axis), true
	case Dipole:
		return outward(wire.Axis), true
	}
	return r3.Vec{}, false
}
