package plotting

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// radian is the radians in a degree.
const radian = math.Pi / 180

// section is a path through a mask's domain, traced by the x of a plot: a cut itself, or a line in u-v.
type section struct {
	domain mask.Domain
	extent Range
	point  func(x float64) mask.Point
	locate func(p mask.Point) (x float64, on bool)
	rate   float64 // the most that a direction moves for a unit of x
}

func cutSection(d mask.Domain) section {
	low, high := d.Range()
	return section{
		domain: d, extent: Range{low, high}, rate: math.Pi / 180,
		point:  func(x float64) mask.Point { return mask.Point{X: x} },
		locate: func(p mask.Point) (float64, bool) { return d.Wrap(p).X, true },
	}
}

// lineSection is traced by the distance along the line from its point nearest to broadside.
func lineSection(d mask.Domain, line Line) section {
	foot, along := line.footAndDirection()
	s := section{domain: d, rate: 1}
	s.point = func(x float64) mask.Point { return mask.Point(r2.Add(foot, r2.Scale(x, along))) }
	s.locate = func(p mask.Point) (float64, bool) {
		offset := r2.Sub(r2.Vec(p), foot)
		return r2.Dot(offset, along), math.Abs(r2.Cross(offset, along)) < 2e-3
	}
	if reach := math.Sqrt(max(1-r2.Norm2(foot), 1e-6)); d == mask.UV {
		s.extent = Range{-reach, reach}
	} else {
		from, to := clipSegment(r2.NewBox(-1, -1, 1, 1), r2.Vec(s.point(-2)), r2.Scale(4, along))
		s.extent = Range{4*from - 2, 4*to - 2}.or(Range{-1, 1})
	}
	return s
}

// coneSection is traced by an angle. A line of the u-v plane is half a circle of directions, and the angle
// turns round that circle from its top: along u it is the azimuth, and on a line through broadside it is θ.
func coneSection(d mask.Domain, line Line) section {
	flat := lineSection(d, line)
	radius := lineSection(mask.UV, line).extent.High
	s := section{domain: d, extent: Range{-90, 90}, rate: radian}
	s.point = func(x float64) mask.Point { return flat.point(radius * math.Sin(x*radian)) }
	s.locate = func(p mask.Point) (float64, bool) {
		x, on := flat.locate(p)
		return math.Asin(x/radius) / radian, on && math.Abs(x) <= radius
	}
	return s
}

// sample returns a trace as pairs of x and dB, at least as finely as asked and at ten points a lobe.
func (s section) sample(t Trace, over Range, count int) []r2.Vec {
	const most = 20000
	over = Range{max(over.Low, s.extent.Low), min(over.High, s.extent.High)}
	if !t.present() || over.span() <= 0 {
		return nil
	}
	count = max(count, int(min(10*t.aperture()*s.rate*over.span(), most)), 2)
	xs, step := make([]float64, count+1), over.span()/float64(count)
	for i := range xs {
		xs[i] = over.Low + step*float64(i)
	}
	field := t.Array.Field(t.Weights)
	points, values := s.evaluate(t, field, xs)

	// Each dip is also taken where the tangent of F passes nearest to 0, so that nulls show their depth.
	xs = nil
	for i := 1; i < count; i++ {
		if points[i].Y < points[i-1].Y && points[i].Y <= points[i+1].Y {
			if shift := -real(2 * values[i] / (values[i+1] - values[i-1])); math.Abs(shift) < 1 {
				xs = append(xs, points[i].X+shift*step)
			}
		}
	}
	dips, _ := s.evaluate(t, field, xs)
	points = append(points, dips...)
	slices.SortFunc(points, func(a, b r2.Vec) int { return cmp.Compare(a.X, b.X) })
	return points
}

// evaluate returns pairs of x and dB, with NaN where the elements' patterns are not known, and F itself.
func (s section) evaluate(t Trace, field *array.Field, xs []float64) ([]r2.Vec, []complex128) {
	points, values, directions := make([]r2.Vec, len(xs)), make([]complex128, len(xs)), make([]r3.Vec, len(xs))
	for i, x := range xs {
		directions[i] = s.domain.Direction(s.point(x))
	}
	field.At(values, directions)
	for i, f := range values {
		if points[i] = xy(xs[i], mask.DB(cmplx.Abs(f))); f == 0 && !t.Array.Covers(directions[i]) {
			points[i].Y = math.NaN()
		}
	}
	return points, values
}

// stretches returns the parts of the section that lie in a region.
func (s section) stretches(r *mask.Region) []Range {
	var parts []Range
	if s.domain.IsCut() {
		for _, interval := range r.Intervals(s.domain) {
			turn := 0.0
			if s.domain == mask.Azimuth {
				turn = 360 * math.Floor(interval[0]/360)
			}
			from, to := interval[0]-turn, interval[1]-turn
			if parts = append(parts, Range{from, min(to, 360)}); to > 360 {
				parts = append(parts, Range{0, to - 360})
			}
		}
		return parts
	}
	const steps = 2000
	inside := false
	for i := range steps + 1 {
		x := s.extent.Low + s.extent.span()*float64(i)/steps
		was := inside
		if inside = r.Contains(s.domain, s.point(x)); inside && was {
			parts[len(parts)-1].High = x
		} else if inside {
			parts = append(parts, Range{x, x})
		}
	}
	return parts
}

// limit returns a level over a stretch, at its corners and often enough between them to bend smoothly.
func (s section) limit(level mask.Level, over Range) []r2.Vec {
	steps := 1 + int(180*over.span()/s.extent.span())
	var xs []float64
	for i := range steps + 1 {
		xs = append(xs, over.Low+over.span()*float64(i)/float64(steps))
	}
	for _, corner := range level {
		if x := s.domain.Wrap(mask.Point{X: corner.Angle}).X; len(level) > 1 && x > over.Low && x < over.High {
			xs = append(xs, x)
		}
	}
	slices.Sort(xs)
	points := make([]r2.Vec, len(xs))
	for i, x := range xs {
		points[i] = xy(x, level.At(s.domain, s.point(x)))
	}
	return points
}

// Line is the straight line through two points of the u-v plane. The zero value is the u axis.
type Line struct{ From, To mask.Point }

func (l Line) footAndDirection() (foot, along r2.Vec) {
	along = xy(1, 0)
	if l.From != l.To {
		along = r2.Unit(r2.Sub(r2.Vec(l.To), r2.Vec(l.From)))
	}
	if along.X < -1e-9 || along.X < 1e-9 && along.Y < 0 {
		along = r2.Scale(-1, along)
	}
	return r2.Sub(r2.Vec(l.From), r2.Scale(r2.Dot(r2.Vec(l.From), along), along)), along
}

// At returns the point that a Cut along the line shows at x.
func (l Line) At(x float64) mask.Point { return lineSection(mask.UV, l).point(x) }

// bearing is the line's angle from the u axis.
func (l Line) bearing() string {
	_, along := l.footAndDirection()
	return number(math.Round(math.Atan2(along.Y, along.X)*1800/math.Pi)/10, 4) + "°"
}

func (l Line) title() string {
	foot, along := l.footAndDirection()
	round := func(x float64) string { return number(math.Round(x*1000)/1000, 4) }
	switch {
	case math.Abs(along.Y) < 1e-9:
		return "u, at v = " + round(foot.Y)
	case math.Abs(along.X) < 1e-9:
		return "v, at u = " + round(foot.X)
	default:
		return "Distance from (" + round(foot.X) + ", " + round(foot.Y) + "), at " + l.bearing() + " to the u axis"
	}
}

// angleTitle names the angle of a polar plot along the line.
func (l Line) angleTitle() string {
	foot, along := l.footAndDirection()
	tilt := number(math.Round(10*math.Asin(min(r2.Norm(foot), 1))/radian)/10, 4) + "°"
	switch {
	case tilt == "0°":
		return "θ from broadside, in the plane φ = " + l.bearing()
	case math.Abs(along.Y) < 1e-9 && foot.Y < 0:
		return "Azimuth, at an elevation of −" + tilt
	case math.Abs(along.Y) < 1e-9:
		return "Azimuth, at an elevation of " + tilt
	default:
		return "Angle round the cone that is " + tilt + " from the plane φ = " + l.bearing()
	}
}
