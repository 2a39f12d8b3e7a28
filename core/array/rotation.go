package array

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Rotation turns an element by Rz(Phi)·Ry(Theta)·Rz(Psi). The angles are degrees.
type Rotation struct{ Phi, Theta, Psi float64 }

// Axes are an element's own x, y and z, in the array's axes.
type Axes [3]r3.Vec

// Axes returns the columns of the rotation's matrix. Right angles give exact zeros.
func (t Rotation) Axes() Axes {
	sinPhi, cosPhi := exactSincos(t.Phi)
	sinTheta, cosTheta := exactSincos(t.Theta)
	sinPsi, cosPsi := exactSincos(t.Psi)
	theta := r3.Vec{X: cosPhi * cosTheta, Y: sinPhi * cosTheta, Z: -sinTheta}
	phi := r3.Vec{X: -sinPhi, Y: cosPhi}
	return Axes{
		r3.Add(r3.Scale(cosPsi, theta), r3.Scale(sinPsi, phi)),
		r3.Sub(r3.Scale(cosPsi, phi), r3.Scale(sinPsi, theta)),
		{X: cosPhi * sinTheta, Y: sinPhi * sinTheta, Z: cosTheta},
	}
}

func exactSincos(degrees float64) (sin, cos float64) {
	sin, cos = math.Sincos(degrees * math.Pi / 180)
	if math.Remainder(degrees, 90) == 0 {
		return math.Round(sin), math.Round(cos)
	}
	return sin, cos
}

// inward takes a vector from the array's axes to the element's.
func (a *Axes) inward(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(v, a[0]), Y: r3.Dot(v, a[1]), Z: r3.Dot(v, a[2])}
}

// outward is the inverse of inward.
func (a *Axes) outward(v r3.Vec) r3.Vec {
	return r3.Add(r3.Scale(v.X, a[0]), r3.Add(r3.Scale(v.Y, a[1]), r3.Scale(v.Z, a[2])))
}

// Turned is an element whose pattern is given in axes of its own.
type Turned struct {
	Element
	Axes Axes
}

// Field implements Element.
func (t Turned) Field(r r3.Vec) complex128 { return t.Element.Field(t.Axes.inward(r)) }

// Covers implements Element.
func (t Turned) Covers(r r3.Vec) bool { return t.Element.Covers(t.Axes.inward(r)) }

// Horizons returns the axes of the array's cosine elements, each once.
// At right angles to each, an element falls silent and the pattern has a crease.
func (a *Array) Horizons() (axes []r3.Vec) { return a.eachOnce(horizonsOf) }

// eachOnce returns the directions that a function gives for the elements, without repeats.
func (a *Array) eachOnce(of func(Element) []r3.Vec) (directions []r3.Vec) {
	seen := map[r3.Vec]bool{}
	for _, e := range a.Elements {
		for _, r := range of(e) {
			if !seen[r] {
				seen[r] = true
				directions = append(directions, r)
			}
		}
	}
	return directions
}

// Poles returns the directions at which an element's pattern depends on the way that they are approached, each once:
// the poles of a panel's angles, and of the unit vectors of a polarisation. Near one, a pattern can change at any rate.
func (a *Array) Poles() (poles []r3.Vec) { return a.eachOnce(polesOf) }

func polesOf(e Element) (poles []r3.Vec) {
	switch e := e.(type) {
	case Panel:
		return []r3.Vec{{Y: 1}, {Y: -1}}
	case Scaled:
		return polesOf(e.Element)
	case Turned:
		for _, pole := range polesOf(e.Element) {
			poles = append(poles, e.Axes.outward(pole))
		}
	case component:
		poles = append(polesOf(e.Turned), e.wanted.poles()...)
		for _, pole := range e.own.poles() {
			poles = append(poles, e.Axes.outward(pole))
		}
	}
	return poles
}

func horizonsOf(e Element) []r3.Vec {
	bare, outward := unwrapped(e)
	if cosine, ok := bare.(Cosine); ok {
		return []r3.Vec{outward(cosine.Axis)}
	}
	return nil
}

// unwrapped returns an element without its scales and turns, and what takes a vector from its axes to the array's.
func unwrapped(e Element) (bare Element, outward func(r3.Vec) r3.Vec) {
	switch e := e.(type) {
	case Scaled:
		return unwrapped(e.Element)
	case component:
		return unwrapped(e.Turned)
	case Turned:
		bare, inner := unwrapped(e.Element)
		return bare, func(v r3.Vec) r3.Vec { return e.Axes.outward(inner(v)) }
	}
	return e, func(v r3.Vec) r3.Vec { return v }
}
