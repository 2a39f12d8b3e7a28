// Package mask says what a pattern must do: the directions that are looked at,
// the shapes drawn on them and the limits that hold inside each shape.
package mask

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// edge is the slack by which a point on a border still belongs to it.
const edge = 1e-9

// Point is a direction: an angle X in degrees on a cut, or the direction cosines (u, v) = (X, Y).
type Point struct{ X, Y float64 }

// Domain is the set of directions that a mask is drawn on.
type Domain string

// The domains.
const (
	Broadside Domain = "broadside" // θ in −90…90, from z toward x
	Axis      Domain = "axis"      // φ in 0…180, from x toward y
	Azimuth   Domain = "azimuth"   // φ round the full circle
	UV        Domain = "uv"        // the visible disc
	UVSquare  Domain = "uv-square" // [−1, 1]², invisible corners included
)

// IsCut reports whether a direction is one angle rather than a pair (u, v).
func (d Domain) IsCut() bool { return d != UV && d != UVSquare }

// Range returns the ends of a cut, or of either axis of the u-v plane.
func (d Domain) Range() (low, high float64) {
	switch d {
	case Broadside:
		return -90, 90
	case Axis:
		return 0, 180
	case Azimuth:
		return 0, 360
	default:
		return -1, 1
	}
}

// Direction returns the vector r of a point. Outside the visible disc its z is 0.
func (d Domain) Direction(p Point) r3.Vec {
	if !d.IsCut() {
		return r3.Vec{X: p.X, Y: p.Y, Z: math.Sqrt(max(0, exact(1-p.X*p.X-p.Y*p.Y)))}
	}
	sin, cos := math.Sincos(p.X * (math.Pi / 180))
	if d == Broadside {
		return r3.Vec{X: exact(sin), Z: exact(cos)}
	}
	return r3.Vec{X: exact(cos), Y: exact(sin)}
}

// exact turns the rounding error of a right angle into 0, so that an element is truly silent in its null.
func exact(cosine float64) float64 {
	if math.Abs(cosine) < 1e-15 {
		return 0
	}
	return cosine
}

// Contains reports whether a point lies in the domain. Every angle lies on the azimuth circle.
func (d Domain) Contains(p Point) bool {
	switch d {
	case Azimuth:
		return true
	case UV:
		return p.X*p.X+p.Y*p.Y <= 1+edge
	case UVSquare:
		return math.Abs(p.X) <= 1+edge && math.Abs(p.Y) <= 1+edge
	default:
		low, high := d.Range()
		return p.X >= low-edge && p.X <= high+edge
	}
}

// Wrap brings an azimuth into 0…360, and leaves the points of other domains alone.
func (d Domain) Wrap(p Point) Point {
	if d == Azimuth {
		p.X -= 360 * math.Floor(p.X/360)
	}
	return p
}

// Distance returns the separation of two points, the short way round on the azimuth circle.
func (d Domain) Distance(p, q Point) float64 {
	if d == Azimuth {
		return math.Abs(math.Remainder(p.X-q.X, 360))
	}
	return math.Sqrt((p.X-q.X)*(p.X-q.X) + (p.Y-q.Y)*(p.Y-q.Y))
}

// Format writes a point for a person to read.
func (d Domain) Format(p Point) string {
	round := func(x, scale float64) float64 { return math.Round(x*scale)/scale + 0 }
	if d.IsCut() {
		return fmt.Sprintf("%g°", round(d.Wrap(p).X, 100))
	}
	return fmt.Sprintf("(u, v) = (%g, %g)", round(p.X, 1000), round(p.Y, 1000))
}

// Ticks returns the whole multiples of step along a cut, or along either axis of the u-v plane.
func (d Domain) Ticks(step float64) []float64 {
	low, high := d.Range()
	var ticks []float64
	for k := math.Ceil(low/step - edge); k <= math.Floor(high/step+edge); k++ {
		if d != Azimuth || k*step < high-edge {
			ticks = append(ticks, k*step)
		}
	}
	return ticks
}

// Rim returns the outline of a u-v domain.
func (d Domain) Rim() Shape {
	if d == UV {
		return Shape{Kind: Circle, Radius: 1}
	}
	return Shape{Kind: Rectangle, Half: Point{1, 1}}
}
