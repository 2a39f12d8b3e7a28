package mask

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/bisect"
)

// Curve is a straight segment, an elliptic arc or an arc of a circle of directions, traced by a parameter in 0…1.
type Curve struct {
	origin, reach Point
	start, sweep  float64 // radians; a segment has no sweep
	circle        circle
}

// circle is the directions centre + cos t·first + sin t·second, as the points of a domain. Other curves have no domain.
type circle struct {
	domain                Domain
	centre, first, second r3.Vec
}

func segment(a, b Point) Curve { return Curve{origin: a, reach: Point{b.X - a.X, b.Y - a.Y}} }

// Cone returns the parts, within a domain that is no cut, of the circle of directions at an angle from a unit vector.
func (d Domain) Cone(axis r3.Vec, degrees float64) []Curve {
	across, up := tangents(axis)
	sin, cos := sincos(degrees)
	return arc(circle{d, r3.Scale(cos, axis), r3.Scale(sin, across), r3.Scale(sin, up)}, 0, 360)
}

// arc returns the parts of a circle, between two angles in degrees, that its domain shows. A direction in the
// invisible corners of u-v has the angles of the rim, so there the arc goes on straight away from the centre.
func arc(c circle, from, to float64) []Curve {
	whole := Curve{circle: c, start: from * degree, sweep: (to - from) * degree}
	if !c.domain.IsPlane() {
		return []Curve{whole}
	}
	parts := whole.where(func(t float64) bool { return exact(whole.direction(t).Z) >= 0 })
	for _, part := range parts {
		for _, end := range []Point{part.At(0), part.At(1)} {
			if onRim := math.Hypot(end.X, end.Y) > 1-edge; onRim && c.domain == UVSquare {
				parts = append(parts, segment(end, Point{math.Sqrt2 * end.X, math.Sqrt2 * end.Y}))
			}
		}
	}
	return parts
}

func (c Curve) direction(t float64) r3.Vec {
	sin, cos := math.Sincos(c.start + t*c.sweep)
	return r3.Add(c.circle.centre, r3.Add(r3.Scale(cos, c.circle.first), r3.Scale(sin, c.circle.second)))
}

// At returns the point at parameter t.
func (c Curve) At(t float64) Point {
	switch {
	case c.circle.domain != "":
		return c.circle.domain.PointOf(c.direction(t))
	case c.sweep == 0:
		return Point{c.origin.X + t*c.reach.X, c.origin.Y + t*c.reach.Y}
	}
	sin, cos := math.Sincos(c.start + t*c.sweep)
	return Point{c.origin.X + cos*c.reach.X, c.origin.Y + sin*c.reach.Y}
}

// Length returns the curve's length in the units of Domain.Distance; for an ellipse, that of the circle round it.
func (c Curve) Length() float64 {
	switch {
	case c.circle.domain != "":
		return c.sweep * r3.Norm(c.circle.first) / c.circle.domain.Unit()
	case c.sweep == 0:
		return math.Hypot(c.reach.X, c.reach.Y)
	}
	return c.sweep * max(c.reach.X, c.reach.Y)
}

func (c Curve) part(from, to float64) Curve {
	if c.sweep == 0 || from == to {
		return segment(c.At(from), c.At(to))
	}
	c.start += from * c.sweep
	c.sweep *= to - from
	return c
}

// Clip returns the parts of the curve on which keep holds.
func (c Curve) Clip(keep func(Point) bool) []Curve {
	return c.where(func(t float64) bool { return keep(c.At(t)) })
}

// where returns the parts of the curve at whose parameters keep holds.
func (c Curve) where(keep func(t float64) bool) (parts []Curve) {
	const stepsPerRadian, leastSteps, mostSteps = 100, 32, 8192
	length := c.Length()
	if c.circle.domain != "" {
		length *= c.circle.domain.Unit()
	}
	steps := int(min(max(length*stepsPerRadian, leastSteps), mostSteps))
	for _, run := range bisect.Runs(0, 1, steps, keep) {
		parts = append(parts, c.part(run[0], run[1]))
	}
	return parts
}
