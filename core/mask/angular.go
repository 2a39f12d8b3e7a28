package mask

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// This file has the shapes that are drawn in angles, whatever the domain's coordinates are.

// angularEdge is the slack of their borders, in degrees. It is wider than edge, since near the rim of
// the visible disc z is the square root of a rounding error.
const angularEdge = 5e-6

func (s *Shape) angular() bool { return s.Kind == OffAxis || s.Kind == Sector }

// axis returns the unit vector that an off-axis range goes round.
func (s *Shape) axis(d Domain) r3.Vec { return r3.Unit(d.Direction(s.Centre)) }

// offAxis returns the angle of a point from that axis.
func (s *Shape) offAxis(d Domain, p Point) float64 {
	if d.IsCut() {
		return math.Abs(math.Remainder(p.X-s.Centre.X, 360))
	}
	return AngleBetween(d.Direction(s.Centre), d.Direction(p))
}

// anglesOnCut returns where on a cut some of the shape's own angles lie: an angle off axis lies on both sides.
func (s *Shape) anglesOnCut(own []float64) (angles []float64) {
	if s.Kind != OffAxis {
		return own
	}
	for _, angle := range own {
		angles = append(angles, s.Centre.X-angle, s.Centre.X+angle)
	}
	return angles
}

// beyondRange returns how far x lies outside a range. An end at the first or last possible value is no border.
func beyondRange(x float64, ends [2]float64, first, last float64) float64 {
	beyond := math.Inf(-1)
	if ends[0] > first {
		beyond = ends[0] - x
	}
	if ends[1] < last {
		beyond = max(beyond, x-ends[1])
	}
	return beyond
}

// degreesBeyond is beyond, for an angular shape.
func (s *Shape) degreesBeyond(d Domain, p Point) float64 {
	if s.Kind == OffAxis {
		return beyondRange(s.offAxis(d, p), [2]float64{s.From, s.To}, 0, 180)
	}
	at := AzEl.Angles(d.Direction(p))
	beyond := beyondRange(at.Second, s.El, -90, 90)
	if half := (s.Az[1] - s.Az[0]) / 2; half < 180 {
		// Meridians meet at the poles, so a miss in azimuth shrinks with the cosine of the elevation.
		aside := math.Abs(math.Remainder(at.First-s.Az[0]-half, 360)) - half
		beyond = max(beyond, aside*math.Cos(at.Second*degree))
	}
	return beyond
}

// OutlineIn returns the border of a shape as smooth curves, in a domain that is no cut.
func (s *Shape) OutlineIn(d Domain) (curves []Curve) {
	switch s.Kind {
	case OffAxis:
		for _, angle := range []float64{s.From, s.To} {
			if angle > 0 && angle < 180 || s.From == s.To {
				curves = append(curves, d.Cone(s.axis(d), angle)...)
			}
		}
		return curves
	case Sector:
		return s.sectorOutline(d)
	default:
		return s.Outline()
	}
}

func (s *Shape) sectorOutline(d Domain) (curves []Curve) {
	for _, el := range s.El {
		if sin, cos := sincos(el); cos > 0 {
			parallel := circle{d, r3.Scale(sin, yAxis), r3.Scale(cos, zAxis), r3.Scale(cos, xAxis)}
			curves = append(curves, arc(parallel, s.Az[0], s.Az[1])...)
		}
	}
	if s.Az[1]-s.Az[0] >= 360 {
		return curves
	}
	for _, az := range s.Az {
		meridian := circle{domain: d, first: Angles{AzEl, az, 0}.Vector(), second: yAxis}
		curves = append(curves, arc(meridian, s.El[0], s.El[1])...)
	}
	return curves
}

// angularBounds returns a box of direction cosines round the visible part of an angular shape.
func (s *Shape) angularBounds() (low, high Point) {
	if s.Kind == OffAxis {
		chord := 2 * math.Sin(s.To/2*degree)
		return Point{s.Centre.X - chord, s.Centre.Y - chord}, Point{s.Centre.X + chord, s.Centre.Y + chord}
	}
	low = Point{-1, math.Sin(s.El[0] * degree)}
	high = Point{1, math.Sin(s.El[1] * degree)}
	if inFront := s.Az[0] >= -90 && s.Az[1] <= 90; inFront {
		low.X = min(0, math.Sin(s.Az[0]*degree))
		high.X = max(0, math.Sin(s.Az[1]*degree))
	}
	return low, high
}
