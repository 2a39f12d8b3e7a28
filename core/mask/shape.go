package mask

import "math"

// ShapeKind names a family of shapes. A span lies on a cut, and the next five lie in the u-v plane.
type ShapeKind string

// The shapes.
const (
	Span      ShapeKind = "span"
	Circle    ShapeKind = "circle"
	Diamond   ShapeKind = "diamond"
	Rectangle ShapeKind = "rectangle"
	Ellipse   ShapeKind = "ellipse"
	Polygon   ShapeKind = "polygon"

	OffAxis ShapeKind = "off_axis" // a range of angles from a direction, in any domain
	Sector  ShapeKind = "sector"   // a box in azimuth and elevation, in any domain but a cut
	// Sidelobes is everything outside the first beam's main lobe. It holds no point by itself:
	// the engine finds the lobe's edge, and a result's mask has that shape in its place.
	Sidelobes ShapeKind = "sidelobes"
)

// Shape is a closed set of directions. Only the fields of its Kind are read.
type Shape struct {
	Kind     ShapeKind
	From, To float64 // span, off-axis range; on the azimuth circle a span's To below From goes on past 360
	Centre   Point   // circle, diamond, rectangle, ellipse; the axis of an off-axis range
	Radius   float64 // circle, diamond
	Half     Point   // rectangle, ellipse: half the extent in u and in v
	Corners  []Point // polygon

	Anchored bool       // off-axis range: Centre was given, and does not follow the beam; see Mask.Aimed
	Given    Angles     // off-axis range: how Centre was written, if not in the domain's coordinates
	Az, El   [2]float64 // sector: from and to, in degrees
}

// end returns To, unwrapped so that it is not below From.
func (s *Shape) end() float64 {
	if s.To < s.From {
		return s.To + 360*math.Ceil((s.From-s.To)/360)
	}
	return s.To
}

// beyond is negative inside the shape, zero on its border and positive outside.
func (s *Shape) beyond(d Domain, p Point) float64 {
	switch s.Kind {
	case Span:
		end := s.end()
		offset := p.X - (s.From+end)/2
		if d.IsCircle() {
			offset -= 360 * math.Round(offset/360)
		}
		return math.Abs(offset) - (end-s.From)/2
	case OffAxis, Sector:
		return s.degreesBeyond(d, p) * (edge / angularEdge)
	default:
		return s.Beyond(p)
	}
}

// Beyond is negative inside a shape of the plane, zero on its border and positive outside.
// Near the border it is about the distance to it.
func (s *Shape) Beyond(p Point) float64 {
	x, y := p.X-s.Centre.X, p.Y-s.Centre.Y
	switch s.Kind {
	case Circle:
		return math.Sqrt(x*x+y*y) - s.Radius
	case Diamond:
		return math.Abs(x) + math.Abs(y) - s.Radius
	case Rectangle:
		return max(math.Abs(x)-s.Half.X, math.Abs(y)-s.Half.Y)
	case Ellipse:
		x, y = x/s.Half.X, y/s.Half.Y
		return (math.Sqrt(x*x+y*y) - 1) * min(s.Half.X, s.Half.Y)
	default:
		return polygonDistance(s.Corners, p)
	}
}

// polygonDistance is the distance to the nearest side, negative inside by the even-odd rule.
func polygonDistance(corners []Point, p Point) float64 {
	nearest, sign := math.Inf(1), 1.0
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		dx := b.X - a.X
		dy := b.Y - a.Y
		x := p.X - a.X
		y := p.Y - a.Y
		if (a.Y > p.Y) != (b.Y > p.Y) && x < y*dx/dy {
			sign = -sign
		}
		if length := dx*dx + dy*dy; length > 0 {
			t := min(1, max(0, (x*dx+y*dy)/length))
			x, y = x-t*dx, y-t*dy
		}
		nearest = min(nearest, x*x+y*y)
	}
	return sign * math.Sqrt(nearest)
}

// Vertices returns the corners of a straight-sided u-v shape, in order, and nil for any other.
func (s *Shape) Vertices() []Point {
	c := s.Centre
	switch s.Kind {
	case Diamond:
		r := s.Radius
		return []Point{{c.X + r, c.Y}, {c.X, c.Y + r}, {c.X - r, c.Y}, {c.X, c.Y - r}}
	case Rectangle:
		h := s.Half
		return []Point{{c.X + h.X, c.Y + h.Y}, {c.X - h.X, c.Y + h.Y}, {c.X - h.X, c.Y - h.Y}, {c.X + h.X, c.Y - h.Y}}
	case Polygon:
		return s.Corners
	default:
		return nil
	}
}

// Bounds returns the corners of the box round a u-v shape.
func (s *Shape) Bounds() (low, high Point) {
	half := s.Half
	switch s.Kind {
	case OffAxis, Sector:
		return s.angularBounds()
	case Circle, Diamond:
		half = Point{s.Radius, s.Radius}
	case Polygon:
		low = Point{math.Inf(1), math.Inf(1)}
		high = Point{math.Inf(-1), math.Inf(-1)}
		for _, c := range s.Corners {
			low = Point{min(low.X, c.X), min(low.Y, c.Y)}
			high = Point{max(high.X, c.X), max(high.Y, c.Y)}
		}
		return low, high
	}
	return Point{s.Centre.X - half.X, s.Centre.Y - half.Y}, Point{s.Centre.X + half.X, s.Centre.Y + half.Y}
}

// Outline returns the border of a u-v shape as smooth curves: one for each side, or one closed arc.
// OutlineIn serves the angular shapes too.
func (s *Shape) Outline() []Curve {
	if s.Kind == Circle {
		return []Curve{{origin: s.Centre, reach: Point{s.Radius, s.Radius}, sweep: 2 * math.Pi}}
	}
	if s.Kind == Ellipse {
		return []Curve{{origin: s.Centre, reach: s.Half, sweep: 2 * math.Pi}}
	}
	corners := s.Vertices()
	sides := make([]Curve, len(corners))
	for i, a := range corners {
		sides[i] = segment(a, corners[(i+1)%len(corners)])
	}
	return sides
}
