package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// radian is the radians in a degree.
const radian = math.Pi / 180

// path is the form of a section.
type path int

const (
	noPath       path = iota
	ownPath           // the domain is a cut, and x is its angle
	straightPath      // the points centre + x·quarter of the u-v plane
	circularPath      // the directions centre + cos x·zero + sin x·quarter, with x in degrees
)

// section is a path through a mask's domain, traced by the x of a plot.
type section struct {
	domain                mask.Domain
	path                  path
	centre, zero, quarter r3.Vec
	extent                Range
	symbol, title         string // of x: in a read-out, and on an axis
	fromRight             bool   // on a polar plot x turns anticlockwise from the right, and not clockwise from the top
}

func (s section) titled(symbol, title string) section {
	s.symbol, s.title = symbol, title
	return s
}

// cutSection is the whole of a domain that is a cut.
func cutSection(d mask.Domain) section {
	low, high := d.Range()
	s := section{domain: d, path: ownPath, extent: Range{low, high}, fromRight: d != mask.Broadside}
	switch d {
	case mask.Broadside:
		return s.titled("θ", "Angle from broadside θ")
	case mask.Elevation:
		return s.titled("Elevation", "Elevation")
	case mask.Azimuth:
		return s.titled("φ", "Azimuth φ")
	default:
		return s.titled("φ", "Angle from the array's axis φ")
	}
}

// circleSection is all of a circle on the sphere, and in the u-v plane the half of it that lies in front.
func circleSection(d mask.Domain, centre, zero, quarter r3.Vec) section {
	s := section{domain: d, path: circularPath, centre: centre, zero: zero, quarter: quarter, extent: Range{-180, 180}}
	if d.IsPlane() {
		top := math.Atan2(quarter.Z, zero.Z+0) / radian
		s.extent = Range{top - 90, top + 90}
	}
	return s
}

// sectionOf returns the section that a plot against an angle shows: the domain itself, a slice, or else a line.
func sectionOf(d mask.Domain, slice Slice, line Line) section {
	switch {
	case d.IsCut():
		return cutSection(d)
	case slice.Kind != "":
		return slice.section(d)
	default:
		return line.cone(d)
	}
}

// rate is the most that a direction moves, in radians, for a unit of x.
func (s section) rate() float64 {
	if s.path == straightPath {
		return 1
	}
	return radian
}

func (s section) axis() axis { return axis{title: s.title, degrees: s.path != straightPath} }

func (s section) point(x float64) mask.Point {
	switch s.path {
	case straightPath:
		return mask.Point{X: s.centre.X + x*s.quarter.X, Y: s.centre.Y + x*s.quarter.Y}
	case circularPath:
		sin, cos := math.Sincos(x * radian)
		return s.domain.PointOf(r3.Add(s.centre, r3.Add(r3.Scale(cos, s.zero), r3.Scale(sin, s.quarter))))
	default:
		return mask.Point{X: x}
	}
}

// onSection is how near, in direction cosines, a point must be to be marked on a section: about a tenth of a degree.
const onSection = 2e-3

// locate returns the x of the section's point that is nearest to p, and whether p lies there.
func (s section) locate(p mask.Point) (x float64, on bool) {
	r := s.domain.Direction(p)
	offset := r3.Sub(r, s.centre)
	switch s.path {
	case straightPath:
		x = r3.Dot(offset, s.quarter)
		return x, r2.Norm(r2.Sub(r2.Vec(s.point(x)), r2.Vec(p))) < onSection
	case circularPath:
		x = math.Atan2(r3.Dot(offset, s.quarter), r3.Dot(offset, s.zero)) / radian
		return x, r3.Norm(r3.Sub(s.domain.Direction(s.point(x)), r)) < onSection
	default:
		return s.domain.Wrap(p).X, true
	}
}

// stretches returns the parts of the section that lie in a region.
func (s section) stretches(r *mask.Region) []Range {
	if s.path == ownPath {
		return s.intervals(r)
	}
	const steps = 2000
	var parts []Range
	wasInside := false
	for i := range steps + 1 {
		x := s.extent.Low + s.extent.span()*float64(i)/steps
		inside := r.Contains(s.domain, s.point(x))
		if inside && wasInside {
			parts[len(parts)-1].High = x
		} else if inside {
			parts = append(parts, Range{x, x})
		}
		wasInside = inside
	}
	return parts
}

// intervals returns a region's own intervals on a cut, split at the seam of a circle.
func (s section) intervals(r *mask.Region) (parts []Range) {
	for _, interval := range r.Intervals(s.domain) {
		from := s.domain.Wrap(mask.Point{X: interval[0]}).X
		to := from + interval[1] - interval[0]
		parts = append(parts, Range{from, min(to, 360)})
		if to > 360 {
			parts = append(parts, Range{0, to - 360})
		}
	}
	return parts
}

// limit returns one of a region's levels over a stretch, at its corners and often enough between them to bend smoothly.
func (s section) limit(r *mask.Region, level mask.Level, over Range) []r2.Vec {
	fineness := 180.0
	if len(level) > 1 && r.Shape.Kind == mask.OffAxis {
		fineness = 1440 // its corners lie between the samples
	}
	xs := spread(over, 1+int(fineness*over.span()/s.extent.span()))
	for _, corner := range level {
		x := s.domain.Wrap(mask.Point{X: corner.Angle}).X
		if len(level) > 1 && x > over.Low && x < over.High {
			xs = append(xs, x)
		}
	}
	points := make([]r2.Vec, len(xs))
	for i, x := range xs {
		points[i] = xy(x, r.LevelAt(level, s.domain, s.point(x)))
	}
	return inOrder(points)
}
