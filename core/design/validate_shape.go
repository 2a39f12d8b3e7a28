package design

import (
	"fmt"
	"math"

	"beamstudio/core/mask"
)

// shapesOf lists, for a person, the shapes that can be drawn on a domain.
func shapesOf(domain mask.Domain) string {
	switch {
	case domain.IsCut():
		return "span = [from, to]"
	case domain.IsPlane():
		return "a circle, diamond, rectangle, ellipse or polygon, or off_axis or sector"
	default:
		return "off_axis or sector"
	}
}

func (c *checker) shape(domain mask.Domain, s *mask.Shape) {
	key := string(s.Kind)
	misplaced := func(home string) {
		c.fail(key, fmt.Sprintf("%s, but the domain is %q", home, domain), "use "+shapesOf(domain))
	}
	switch s.Kind {
	case "":
		c.fail("", "the region has no shape", "give it "+shapesOf(domain))
	case mask.Sidelobes:
	case mask.Span:
		if !domain.IsCut() {
			misplaced("a span lies on a cut")
		}
		c.between(key, s.From, -maxAngle, maxAngle)
		c.between(key, s.To, -maxAngle, maxAngle)
		if s.To < s.From && !domain.IsCircle() {
			c.fail(key, fmt.Sprintf("the span from %g to %g is empty", s.From, s.To), "give the lower angle first")
		}
	case mask.OffAxis:
		c.angles(key, [2]float64{s.From, s.To}, 0, 180)
		c.bearing("around", domain, mask.Bearing{At: s.Centre, Given: s.Given})
	case mask.Sector:
		if domain.IsCut() {
			misplaced("a sector has two angles")
		}
		c.angles(key+".az", s.Az, -360, 360)
		c.angles(key+".el", s.El, -90, 90)
	default:
		if !domain.IsPlane() {
			misplaced("this shape lies in u-v")
		}
		c.planeShape(s, maxShapeCoordinate, "in direction cosines")
	}
}

// exception checks a shape that a region leaves out.
func (c *checker) exception(domain mask.Domain, s *mask.Shape) {
	if s.Kind == mask.Sidelobes {
		c.fail(string(s.Kind), "only a shape can be left out", "use "+shapesOf(domain))
	}
	c.shape(domain, s)
}

// angles checks a range of angles.
func (c *checker) angles(key string, ends [2]float64, low, high float64) {
	c.between(key, ends[0], low, high)
	c.between(key, ends[1], low, high)
	if ends[1] < ends[0] {
		c.fail(key, fmt.Sprintf("the range from %g to %g is empty", ends[0], ends[1]), "give the lower angle first")
	}
}

// planeShape checks a shape of the plane whose coordinates, in the unit named, go up to a limit.
func (c *checker) planeShape(s *mask.Shape, limit float64, unit string) {
	key := string(s.Kind)
	point := func(p mask.Point) {
		c.between(key, p.X, -limit, limit)
		c.between(key, p.Y, -limit, limit)
	}
	size := func(what string, x float64) {
		if !finite(x) || x <= 0 || x > limit {
			c.fail(key, fmt.Sprintf("a %s of %g is out of range", what, x), "give it "+unit+", above 0")
		}
	}
	switch s.Kind {
	case mask.Circle, mask.Diamond:
		point(s.Centre)
		size("radius", s.Radius)
	case mask.Rectangle, mask.Ellipse:
		point(s.Centre)
		size("half-width", s.Half.X)
		size("half-width", s.Half.Y)
	case mask.Polygon:
		c.atMost(key, len(s.Corners), maxCorners, "corners")
		for _, corner := range s.Corners {
			point(corner)
		}
		if collinear(s.Corners) {
			c.fail(key, "the polygon is empty", "give it at least three corners that are not in line")
		}
	default:
		c.fail("", fmt.Sprintf("the shape %q is not known here", s.Kind), "use a circle, diamond, rectangle, ellipse or polygon")
	}
}

func collinear(corners []mask.Point) bool {
	const leastArea = 1e-14 // rounding error, for coordinates near 1
	for i := 2; i < len(corners); i++ {
		o, a, b := corners[0], corners[i-1], corners[i]
		if math.Abs((a.X-o.X)*(b.Y-o.Y)-(a.Y-o.Y)*(b.X-o.X)) > leastArea {
			return false
		}
	}
	return true
}
