package mask

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Notation names a pair of angles that directions are written in. The zero value is the domain's own coordinates.
type Notation string

// The notations.
const (
	AzEl     Notation = "az-el"     // azimuth from z toward x, and elevation from there toward y
	ThetaPhi Notation = "theta-phi" // θ from z, and φ from x toward y
)

// Angles is a direction in a notation, in degrees.
type Angles struct {
	Notation      Notation
	First, Second float64 // az and el, or θ and φ
}

// Angles returns the angles of a direction: az in −180…180, or φ in 0…360.
func (n Notation) Angles(r r3.Vec) Angles {
	if n == AzEl {
		return Angles{n, math.Atan2(r.X, r.Z+0) / degree, math.Atan2(r.Y, math.Sqrt(r.X*r.X+r.Z*r.Z)) / degree}
	}
	return Angles{n, math.Atan2(math.Sqrt(r.X*r.X+r.Y*r.Y), r.Z) / degree, withinTurn(math.Atan2(r.Y, r.X+0) / degree)}
}

// Vector returns the direction as a unit vector.
func (a Angles) Vector() r3.Vec {
	sinFirst, cosFirst := sincos(a.First)
	sinSecond, cosSecond := sincos(a.Second)
	if a.Notation == AzEl {
		return r3.Vec{X: cosSecond * sinFirst, Y: sinSecond, Z: cosSecond * cosFirst}
	}
	return r3.Vec{X: sinFirst * cosSecond, Y: sinFirst * sinSecond, Z: cosFirst}
}

// String writes the angles for a person to read.
func (a Angles) String() string {
	if a.Notation == AzEl {
		return fmt.Sprintf("az %g°, el %g°", rounded(a.First, 100), rounded(a.Second, 100))
	}
	return fmt.Sprintf("θ %g°, φ %g°", rounded(a.First, 100), withinTurn(rounded(a.Second, 100)))
}

// Describes reports whether the angles were given, and still name the point p: an edit may have moved it since.
func (a Angles) Describes(d Domain, p Point) bool {
	return a.Notation != "" && d.Distance(d.PointOf(a.Vector()), p) <= edge
}

// Bearing is a point, with the angles that it was given as, if any. At is what counts.
type Bearing struct {
	At    Point
	Given Angles
}

// Bearing returns the point of some angles.
func (d Domain) Bearing(a Angles) Bearing { return Bearing{d.PointOf(a.Vector()), a} }

// Format writes a point in the notation that the mask is ShownIn.
// The points of a cut, and invisible ones, keep the domain's coordinates.
func (m Mask) Format(p Point) string {
	notation, r := m.ShownIn(), m.Domain.Direction(p)
	if notation == "" || m.Domain.IsCut() || r3.Norm2(r) > 1+edge {
		return m.Domain.Format(p)
	}
	return notation.Angles(r).String()
}

// ShownIn returns the mask's notation, or else that in which its first beam, or its first null, was given.
func (m Mask) ShownIn() Notation {
	switch {
	case m.Notation != "":
		return m.Notation
	case len(m.Beams) > 0:
		return m.Beams[0].Given.Notation
	case len(m.Nulls) > 0:
		return m.Nulls[0].Given.Notation
	}
	return ""
}
