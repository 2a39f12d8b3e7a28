package design

import (
	"fmt"
	"math"

	"beamstudio/core/mask"
)

// maxAngle bounds the angles of spans and corners, which may pass the ends of a cut or run round the circle.
const maxAngle = 720

// checkMask checks each beam, null and region on its own.
func (d *Design) checkMask(c *checker) {
	m := &d.Mask
	c.at("mask")
	choice(c, "domain", m.Domain, mask.Broadside, mask.Axis, mask.Azimuth, mask.UV, mask.UVSquare)
	c.atMost("beam", len(m.Beams), maxDirections, "beams")
	c.atMost("null", len(m.Nulls), maxDirections, "nulls")
	c.atMost("region", len(m.Regions), maxRegions, "regions")
	if c.fault != nil {
		return
	}
	for i, b := range m.Beams {
		c.atItem("mask.beam", i)
		c.spot(m.Domain, b.At, b.Tolerance, b.Eta)
		c.decibels("gain_db", b.GainDB)
		if gain := mask.Amplitude(b.GainDB); b.Tolerance >= gain {
			c.fail("tolerance", fmt.Sprintf("%g lets the beam vanish", b.Tolerance), fmt.Sprintf("give an amplitude below the beam's %.4g", gain))
		}
	}
	for i, n := range m.Nulls {
		c.atItem("mask.null", i)
		c.spot(m.Domain, n.At, n.Tolerance, n.Eta)
	}
	for i := range m.Regions {
		c.atItem("mask.region", i)
		c.region(m.Domain, &m.Regions[i])
	}
}

func (c *checker) direction(key string, domain mask.Domain, p mask.Point) {
	switch {
	case domain == mask.Azimuth:
		c.between(key, p.X, -maxAngle, maxAngle)
	case domain.Contains(p):
	case domain.IsCut():
		low, high := domain.Range()
		c.outOfRange(key, p.X, fmt.Sprintf("give an angle from %g to %g, the range of the domain %q", low, high, domain))
	case domain == mask.UV:
		c.fail(key, fmt.Sprintf("(%g, %g) is outside the visible disc", p.X, p.Y), "give direction cosines with u² + v² at most 1")
	default:
		c.fail(key, fmt.Sprintf("(%g, %g) is outside the u-v square", p.X, p.Y), "give direction cosines from -1 to 1")
	}
}

func (c *checker) spot(domain mask.Domain, at mask.Point, tolerance, eta float64) {
	c.direction("at", domain, at)
	c.between("tolerance", tolerance, 0, 1e10)
	c.between("eta", eta, 0, 1e10)
	if eta > 0 && tolerance == 0 {
		c.fail("eta", "no weights hold an exact value under errors", "give a tolerance too, or remove eta")
	}
}

func (c *checker) region(domain mask.Domain, r *mask.Region) {
	c.shape(domain, &r.Shape)
	c.level("upper_db", domain, r.Upper)
	c.level("lower_db", domain, r.Lower)
	c.level("target_db", domain, r.Target)
	c.level("offset_db", domain, r.Offset)
	if r.MeanDB != nil {
		c.decibels("mean_db", *r.MeanDB)
	}
	c.between("eta", r.Eta, 0, 1e10)
	if r.Objective {
		return
	}
	const problem, cure = "it is read only in an objective region", "add objective = true, or remove it"
	switch {
	case len(r.Target) > 0:
		c.fail("target_db", problem, cure)
	case len(r.Offset) > 0:
		c.fail("offset_db", problem, cure)
	case len(r.Upper) == 0 && len(r.Lower) == 0 && r.MeanDB == nil:
		c.fail("", "the region asks for nothing", "give it upper_db, lower_db, mean_db or objective = true")
	}
}

func (c *checker) shape(domain mask.Domain, s *mask.Shape) {
	key := string(s.Kind)
	const shapes = "circle, diamond, rectangle, ellipse or polygon"
	switch {
	case s.Kind == "" && domain.IsCut():
		c.fail("", "the region has no shape", "give it span = [from, to]")
	case s.Kind == "":
		c.fail("", "the region has no shape", "give it a "+shapes)
	case s.Kind == mask.Span && !domain.IsCut():
		c.fail(key, fmt.Sprintf("a span lies on a cut, but the domain is %q", domain), "use a "+shapes)
	case s.Kind != mask.Span && domain.IsCut():
		c.fail(key, fmt.Sprintf("this shape lies in u-v, but the domain is %q", domain), `use a span, or the domain "uv"`)
	}
	point := func(p mask.Point) {
		c.between(key, p.X, -maxShapeCoordinate, maxShapeCoordinate)
		c.between(key, p.Y, -maxShapeCoordinate, maxShapeCoordinate)
	}
	size := func(what string, x float64) {
		if !finite(x) || x <= 0 || x > maxShapeCoordinate {
			c.fail(key, fmt.Sprintf("a %s of %g is out of range", what, x), "give it in direction cosines, above 0")
		}
	}
	switch s.Kind {
	case mask.Span:
		c.between(key, s.From, -maxAngle, maxAngle)
		c.between(key, s.To, -maxAngle, maxAngle)
		if s.To < s.From && domain != mask.Azimuth {
			c.fail(key, fmt.Sprintf("the span from %g to %g is empty", s.From, s.To), "give the lower angle first")
		}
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
		c.fail("", fmt.Sprintf("the shape %q is not known", s.Kind), "use a span, "+shapes)
	}
}

func collinear(corners []mask.Point) bool {
	for i := 2; i < len(corners); i++ {
		o, a, b := corners[0], corners[i-1], corners[i]
		if math.Abs((a.X-o.X)*(b.Y-o.Y)-(a.Y-o.Y)*(b.X-o.X)) > 1e-14 {
			return false
		}
	}
	return true
}

func (c *checker) level(key string, domain mask.Domain, l mask.Level) {
	c.atMost(key, len(l), maxCorners, "corners")
	if len(l) > 1 && !domain.IsCut() {
		c.fail(key, "a limit can slope only along a span", "give one number")
	}
	swept := 0.0
	for i, corner := range l {
		c.decibels(key, corner.DB)
		c.between(key, corner.Angle, -maxAngle, maxAngle)
		if i == 0 {
			continue
		}
		step := corner.Angle - l[i-1].Angle
		if step < 0 && domain == mask.Azimuth {
			step -= 360 * math.Floor(step/360)
		}
		if swept += step; step <= 0 || domain == mask.Azimuth && swept > 360+1e-9 {
			c.fail(key, fmt.Sprintf("corner %d, at %g°, does not follow the one at %g°", i+1, corner.Angle, l[i-1].Angle),
				"list the corners by rising angle; for a step, use two regions")
			return
		}
	}
}
