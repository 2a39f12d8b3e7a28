package mask

import (
	"math"
	"slices"

	"beamstudio/core/internal/bisect"
)

// Curve is a straight segment or an elliptic arc, traced by a parameter in 0…1.
type Curve struct {
	origin, reach Point
	start, sweep  float64 // radians; a segment has no sweep
}

func segment(a, b Point) Curve { return Curve{origin: a, reach: Point{b.X - a.X, b.Y - a.Y}} }

// At returns the point at parameter t.
func (c Curve) At(t float64) Point {
	if c.sweep == 0 {
		return Point{c.origin.X + t*c.reach.X, c.origin.Y + t*c.reach.Y}
	}
	sin, cos := math.Sincos(c.start + t*c.sweep)
	return Point{c.origin.X + cos*c.reach.X, c.origin.Y + sin*c.reach.Y}
}

// Length returns the curve's length; for an ellipse, that of the circle round it.
func (c Curve) Length() float64 {
	if c.sweep == 0 {
		return math.Hypot(c.reach.X, c.reach.Y)
	}
	return c.sweep * max(c.reach.X, c.reach.Y)
}

func (c Curve) part(from, to float64) Curve {
	if c.sweep == 0 || from == to {
		return segment(c.At(from), c.At(to))
	}
	return Curve{c.origin, c.reach, c.start + from*c.sweep, (to - from) * c.sweep}
}

// clip returns the parts of the curve on which keep holds.
func (c Curve) clip(keep func(Point) bool) []Curve {
	steps := int(min(max(c.Length()*100, 32), 8192))
	var parts []Curve
	for _, run := range bisect.Runs(0, 1, steps, func(t float64) bool { return keep(c.At(t)) }) {
		parts = append(parts, c.part(run[0], run[1]))
	}
	return parts
}

// Intervals returns the stretches [from, to] of a cut that a region covers.
// On the azimuth circle a stretch runs on through the seam, so its ends may lie outside 0…360.
func (r *Region) Intervals(d Domain) [][2]float64 {
	from, to := r.Shape.From, r.Shape.end()
	low, high := d.Range()
	candidates := [][2]float64{{max(from, low), min(to, high)}}
	switch {
	case d == Azimuth && r.Outside:
		candidates = [][2]float64{{to, from + 360}}
	case d == Azimuth:
		candidates = [][2]float64{{from, min(to, from+360)}}
	case r.Outside:
		candidates = [][2]float64{{low, min(from, high)}, {max(to, low), high}}
	}
	return slices.DeleteFunc(candidates, func(c [2]float64) bool { return c[0] > c[1] })
}

// Curves returns smooth curves that cover a region of a cut, split at the corners of its limits,
// or the whole border of a u-v region, with its share of the domain's rim. An empty region has none.
func (r *Region) Curves(d Domain) []Curve {
	var curves []Curve
	if !d.IsCut() {
		for _, c := range r.Shape.Outline() {
			curves = append(curves, c.clip(d.Contains)...)
		}
		rim := d.Rim()
		for _, c := range rim.Outline() {
			curves = append(curves, c.clip(func(p Point) bool { return r.Contains(d, p) })...)
		}
		return curves
	}
	for _, interval := range r.Intervals(d) {
		var knots []float64
		for _, corner := range slices.Concat(r.Upper, r.Lower, r.Target, r.Offset) {
			angle := corner.Angle
			if d == Azimuth {
				angle -= 360 * math.Floor((angle-interval[0])/360)
			}
			if angle > interval[0] && angle < interval[1] && r.sloped() {
				knots = append(knots, angle)
			}
		}
		slices.Sort(knots)
		from := interval[0]
		for _, to := range append(slices.Compact(knots), interval[1]) {
			curves, from = append(curves, segment(Point{X: from}, Point{X: to})), to
		}
	}
	return curves
}

// Bounds returns a box that holds a u-v region.
func (r *Region) Bounds() (low, high Point) {
	if r.Outside {
		return Point{-1, -1}, Point{1, 1}
	}
	low, high = r.Shape.Bounds()
	return Point{max(low.X, -1), max(low.Y, -1)}, Point{min(high.X, 1), min(high.Y, 1)}
}

// GridPoints returns the whole multiples of step that lie in a region.
func (r *Region) GridPoints(d Domain, step float64) []Point {
	xs, ys := d.Ticks(step), []float64{0}
	if !d.IsCut() {
		ys = xs
	}
	var points []Point
	for _, y := range ys {
		for _, x := range xs {
			if p := (Point{x, y}); r.Contains(d, p) {
				points = append(points, p)
			}
		}
	}
	return points
}
