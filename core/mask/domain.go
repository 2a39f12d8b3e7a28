// Package mask says what a pattern must do: the directions that are looked at,
// the shapes drawn on them and the limits that hold inside each shape.
package mask

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// edge is the slack by which a point on a border still belongs to it. It covers rounding error, and no more.
const edge = 1e-9

// degree is one degree, in radians.
const degree = math.Pi / 180

// Point is a direction in a domain's own coordinates: an angle X in degrees on a cut,
// the direction cosines (u, v) = (X, Y) in the plane, or (θ, φ) = (X, Y) in degrees on the sphere.
type Point struct{ X, Y float64 }

// Domain is the set of directions that a mask is drawn on.
type Domain string

// The domains.
const (
	Broadside Domain = "broadside" // θ in −90…90, from z toward x
	Elevation Domain = "elevation" // el in −90…90, from z toward y
	Axis      Domain = "axis"      // φ in 0…180, from x toward y
	Azimuth   Domain = "azimuth"   // φ round the full circle
	UV        Domain = "uv"        // the visible disc
	UVSquare  Domain = "uv-square" // [−1, 1]², invisible corners included
	Sphere    Domain = "sphere"    // every direction
)

// Domains lists the domains.
func Domains() []Domain { return []Domain{Broadside, Elevation, Axis, Azimuth, UV, UVSquare, Sphere} }

// chart is the geometry of a domain. Each method is described at the method of Domain that calls it.
type chart interface {
	direction(p Point) r3.Vec
	point(r r3.Vec) Point
	contains(p Point) bool
	wrap(p Point) Point
	offset(from, to Point) Point
	step(from, by Point) Point
	box() (low, high Point)
	area(p Point) float64
	unit() float64
	whole() Shape
	format(p Point) string
}

var (
	xAxis, yAxis, zAxis = r3.Vec{X: 1}, r3.Vec{Y: 1}, r3.Vec{Z: 1}

	broadsideCut = &cut{zero: zAxis, quarter: xAxis, low: -90, high: 90}
	elevationCut = &cut{zero: zAxis, quarter: yAxis, low: -90, high: 90}
	axisCut      = &cut{zero: xAxis, quarter: yAxis, high: 180}
	azimuthCut   = &cut{zero: xAxis, quarter: yAxis, high: 360, closed: true}
	visibleDisc  = &plane{}
	wholeSquare  = &plane{corners: true}
)

func (d Domain) chart() chart {
	switch d {
	case UV:
		return visibleDisc
	case UVSquare:
		return wholeSquare
	case Sphere:
		return sphere{}
	case Broadside:
		return broadsideCut
	case Elevation:
		return elevationCut
	case Azimuth:
		return azimuthCut
	default:
		return axisCut
	}
}

// IsCut reports whether a direction is one angle rather than a pair of coordinates.
func (d Domain) IsCut() bool {
	_, ok := d.chart().(*cut)
	return ok
}

// IsPlane reports whether a direction is a pair of direction cosines (u, v).
func (d Domain) IsPlane() bool {
	_, ok := d.chart().(*plane)
	return ok
}

// IsCircle reports whether the domain is a cut that closes on itself, so that spans may cross its seam.
func (d Domain) IsCircle() bool {
	c, ok := d.chart().(*cut)
	return ok && c.closed
}

// Box returns the least and the greatest coordinates. On a cut, Y is 0.
func (d Domain) Box() (low, high Point) { return d.chart().box() }

// Range returns the ends of the first coordinate: of a cut, of either axis of the u-v plane, or of θ.
func (d Domain) Range() (low, high float64) {
	first, last := d.Box()
	return first.X, last.X
}

// Direction returns the vector r of a point. Outside the visible disc its z is 0.
func (d Domain) Direction(p Point) r3.Vec { return d.chart().direction(p) }

// Directions fills dst with the Direction of each point.
func (d Domain) Directions(dst []r3.Vec, points []Point) {
	c := d.chart()
	if flat, ok := c.(*plane); ok { // the commonest, and so cheap that the call would cost as much
		for i, p := range points {
			dst[i] = flat.direction(p)
		}
		return
	}
	for i, p := range points {
		dst[i] = c.direction(p)
	}
}

// PointOf returns the point of a unit vector. A vector that the domain does not hold is projected onto it.
func (d Domain) PointOf(r r3.Vec) Point { return d.chart().point(r) }

// Holds reports whether a unit vector is a direction of the domain.
func (d Domain) Holds(r r3.Vec) bool {
	// Near the rim of the visible disc, z is the square root of a rounding error.
	const slack = 1e-7
	p := d.PointOf(r)
	return d.Contains(p) && r3.Norm(r3.Sub(d.Direction(p), r)) < slack
}

// Contains reports whether a point lies in the domain. Every angle lies on the azimuth circle.
func (d Domain) Contains(p Point) bool { return d.chart().contains(p) }

// Wrap brings an angle that goes round a circle into 0…360, and leaves other coordinates alone.
func (d Domain) Wrap(p Point) Point { return d.chart().wrap(p) }

// Offset returns the shortest move from one point to another, in the units of Distance.
// On the sphere its parts are along the directions in which azimuth and elevation grow.
func (d Domain) Offset(from, to Point) Point { return d.chart().offset(from, to) }

// Step returns the point that a move leads to. It is the inverse of Offset, and may leave the domain.
func (d Domain) Step(from, by Point) Point { return d.chart().step(from, by) }

// Distance returns the separation of two points, the short way round: in degrees, or in direction cosines.
func (d Domain) Distance(p, q Point) float64 {
	move := d.Offset(p, q)
	return math.Sqrt(move.X*move.X + move.Y*move.Y)
}

// Unit returns the unit of Distance in radians; a direction cosine counts as 1.
func (d Domain) Unit() float64 { return d.chart().unit() }

// Area returns the weight of a point in a mean over the coordinates: sin θ on the sphere, and otherwise 1.
func (d Domain) Area(p Point) float64 { return d.chart().area(p) }

// Format writes a point for a person to read.
func (d Domain) Format(p Point) string { return d.chart().format(p) }

// Whole returns the region that is all of the domain.
func (d Domain) Whole() Region { return Region{Shape: d.chart().whole()} }

// Rim returns the outline of a u-v domain. For any other, it is the shape that covers the domain.
func (d Domain) Rim() Shape { return d.chart().whole() }

// Ticks returns the whole multiples of step along the first coordinate.
func (d Domain) Ticks(step float64) []float64 {
	low, high := d.Range()
	return multiples(step, low, high)
}

// Grid returns the points of the domain whose coordinates are whole multiples of step, with X running fastest.
func (d Domain) Grid(step float64) []Point {
	whole := d.Whole()
	return whole.GridPoints(d, step)
}

// multiples returns those of step in low…high. The end of a full circle is left out, since it is the start.
func multiples(step, low, high float64) (ticks []float64) {
	for k := math.Ceil(low/step - edge); k <= math.Floor(high/step+edge); k++ {
		if k*step < low+360-edge {
			ticks = append(ticks, k*step)
		}
	}
	return ticks
}

// exact turns the rounding error of a right angle into 0, so that an element is truly silent in its null.
func exact(cosine float64) float64 {
	const rounding = 1e-15
	if math.Abs(cosine) < rounding {
		return 0
	}
	return cosine
}

// sincos takes degrees, and is exact at the right angles.
func sincos(degrees float64) (sin, cos float64) {
	sin, cos = math.Sincos(degrees * degree)
	return exact(sin), exact(cos)
}

// withinTurn brings an angle into 0…360.
func withinTurn(degrees float64) float64 { return degrees - 360*math.Floor(degrees/360) }

// rounded keeps 1/scale of x, and turns −0 into 0.
func rounded(x, scale float64) float64 { return math.Round(x*scale)/scale + 0 }
