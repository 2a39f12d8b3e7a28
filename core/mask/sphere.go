package mask

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// sphere is the chart of all directions, by θ and φ. Its moves are along great circles.
type sphere struct{}

func (sphere) direction(p Point) r3.Vec { return Angles{ThetaPhi, p.X, p.Y}.Vector() }

func (sphere) point(r r3.Vec) Point {
	a := ThetaPhi.Angles(r)
	return Point{a.First, a.Second}
}

func (sphere) contains(p Point) bool { return p.X >= -edge && p.X <= 180+edge && math.Abs(p.Y) <= 720 }

func (s sphere) offset(from, to Point) Point {
	r, other := s.direction(from), s.direction(to)
	across, up := tangents(r)
	bearing := math.Atan2(r3.Dot(other, up), r3.Dot(other, across))
	sin, cos := math.Sincos(bearing)
	distance := AngleBetween(r, other)
	return Point{distance * cos, distance * sin}
}

func (s sphere) step(from, by Point) Point {
	distance := math.Sqrt(by.X*by.X + by.Y*by.Y)
	if distance == 0 {
		return from
	}
	r := s.direction(from)
	across, up := tangents(r)
	heading := r3.Add(r3.Scale(by.X/distance, across), r3.Scale(by.Y/distance, up))
	sin, cos := sincos(distance)
	return s.point(r3.Add(r3.Scale(cos, r), r3.Scale(sin, heading)))
}

func (sphere) wrap(p Point) Point     { return Point{p.X, withinTurn(p.Y)} }
func (sphere) box() (low, high Point) { return Point{}, Point{180, 360} }
func (sphere) area(p Point) float64   { return math.Abs(math.Sin(p.X * degree)) }
func (sphere) unit() float64          { return degree }
func (sphere) whole() Shape           { return Shape{Kind: OffAxis, To: 180, Anchored: true} }
func (sphere) format(p Point) string  { return Angles{ThetaPhi, p.X, withinTurn(p.Y)}.String() }

// tangents returns the unit vectors along which azimuth and elevation grow at the unit vector r.
func tangents(r r3.Vec) (across, up r3.Vec) {
	across = xAxis
	if level := math.Sqrt(r.X*r.X + r.Z*r.Z); level > 0 {
		across = r3.Vec{X: r.Z / level, Z: -r.X / level}
	}
	return across, r3.Cross(r, across)
}

// AngleBetween returns the angle between two vectors, in degrees. It is accurate at 0 and at 180 too.
func AngleBetween(a, b r3.Vec) float64 {
	return math.Atan2(math.Sqrt(r3.Norm2(r3.Cross(a, b))), r3.Dot(a, b)) / degree
}
