package mask

import (
	"math"
	"slices"
)

// Region is a shape, or the rest of the domain, with the limits that hold on it. Its border belongs to it.
type Region struct {
	Name    string
	Shape   Shape
	Outside bool
	Except  []Shape // the insides of these are left out

	Component    Component
	Upper, Lower Level
	// Objective makes the goal push down max |F − Target| / Offset here; with a free phase, max ||F| − Target| / Offset.
	Objective      bool
	Target, Offset Level
	TargetPhase    Phase
	MeanDB         *float64 // a limit on the mean of |F|²
	Eta            float64  // the limits hold for every steering-vector error of this norm
}

// Contains reports whether a point lies in both the domain and the region.
func (r *Region) Contains(d Domain, p Point) bool {
	if !d.Contains(p) {
		return false
	}
	for i := range r.Except {
		if r.Except[i].beyond(d, p) < -edge {
			return false
		}
	}
	if r.Outside {
		return r.Shape.beyond(d, p) >= -edge
	}
	return r.Shape.beyond(d, p) <= edge
}

// LevelAt returns one of the region's levels, in dB, at a point. On an off-axis range a level goes by the angle off axis.
func (r *Region) LevelAt(l Level, d Domain, p Point) float64 {
	if len(l) > 1 && r.Shape.Kind == OffAxis {
		return l.along(r.Shape.offAxis(d, p))
	}
	return l.At(d, p)
}

// Clone returns a copy that shares no memory with r.
func (r *Region) Clone() Region {
	c := *r
	c.Shape.Corners = slices.Clone(r.Shape.Corners)
	c.Except = slices.Clone(r.Except)
	for i := range c.Except {
		c.Except[i].Corners = slices.Clone(c.Except[i].Corners)
	}
	for _, level := range []*Level{&c.Upper, &c.Lower, &c.Target, &c.Offset} {
		*level = slices.Clone(*level)
	}
	if r.MeanDB != nil {
		c.MeanDB = new(*r.MeanDB)
	}
	return c
}

// cornerAngles returns the angles at which the region's sloping levels have their corners.
func (r *Region) cornerAngles() (angles []float64) {
	for _, level := range []Level{r.Upper, r.Lower, r.Target, r.Offset} {
		for i := 0; i < len(level) && len(level) > 1; i++ {
			angles = append(angles, level[i].Angle)
		}
	}
	slices.Sort(angles)
	return slices.Compact(angles)
}

// Intervals returns the stretches [from, to] of a cut that a region covers.
// On the azimuth circle a stretch runs on through the seam, so its ends may lie outside 0…360.
func (r *Region) Intervals(d Domain) [][2]float64 {
	if r.Shape.Kind == OffAxis || r.Shape.Kind == Sidelobes || len(r.Except) > 0 {
		return r.intervalsBetweenEnds(d)
	}
	from, to := r.Shape.From, r.Shape.end()
	low, high := d.Range()
	candidates := [][2]float64{{max(from, low), min(to, high)}}
	switch {
	case d.IsCircle() && r.Outside:
		candidates = [][2]float64{{to, from + 360}}
	case d.IsCircle():
		candidates = [][2]float64{{from, min(to, from+360)}}
	case r.Outside:
		candidates = [][2]float64{{low, min(from, high)}, {max(to, low), high}}
	}
	return slices.DeleteFunc(candidates, func(c [2]float64) bool { return c[0] > c[1] })
}

// intervalsBetweenEnds cuts the domain at every end of the region's shapes, and keeps the pieces that it holds.
func (r *Region) intervalsBetweenEnds(d Domain) (intervals [][2]float64) {
	low, high := d.Range()
	ends := []float64{low, high}
	for _, s := range append([]Shape{r.Shape}, r.Except...) {
		for _, angle := range s.anglesOnCut([]float64{s.From, s.To}) {
			ends = append(ends, min(max(d.Wrap(Point{X: angle}).X, low), high))
		}
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	holds := func(angle float64) bool { return r.Contains(d, Point{X: angle}) }
	for i, end := range ends {
		switch {
		case len(intervals) > 0 && intervals[len(intervals)-1][1] == ends[i-1] && holds((ends[i-1]+end)/2):
			intervals[len(intervals)-1][1] = end
		case holds(end):
			intervals = append(intervals, [2]float64{end, end})
		}
	}
	last := len(intervals) - 1
	if crossesSeam := d.IsCircle() && last > 0 && intervals[0][0] == low; crossesSeam {
		intervals[last][1] = intervals[0][1] + 360
		return intervals[1:]
	}
	return intervals
}

// Curves returns smooth curves that cover a region of a cut, split at the corners of its limits.
// In any other domain they are the region's whole border, with its share of the rim.
// An empty region has none, and nor has the whole sphere.
func (r *Region) Curves(d Domain) (curves []Curve) {
	if d.IsCut() {
		return r.stretches(d)
	}
	holds := func(p Point) bool { return r.Contains(d, p) }
	onBorder := d.Contains
	if len(r.Except) > 0 {
		onBorder = holds
	}
	for _, s := range append([]Shape{r.Shape}, r.Except...) {
		for _, c := range s.OutlineIn(d) {
			curves = append(curves, c.Clip(onBorder)...)
		}
	}
	rim := d.Rim()
	for _, c := range rim.OutlineIn(d) {
		curves = append(curves, c.Clip(holds)...)
	}
	return curves
}

// stretches returns the region's intervals on a cut, split at the corners of its limits.
func (r *Region) stretches(d Domain) (curves []Curve) {
	corners := r.Shape.anglesOnCut(r.cornerAngles())
	for _, interval := range r.Intervals(d) {
		var knots []float64
		for _, angle := range corners {
			if d.IsCircle() {
				angle -= 360 * math.Floor((angle-interval[0])/360)
			}
			if angle > interval[0] && angle < interval[1] {
				knots = append(knots, angle)
			}
		}
		slices.Sort(knots)
		from := interval[0]
		for _, to := range append(slices.Compact(knots), interval[1]) {
			curves = append(curves, segment(Point{X: from}, Point{X: to}))
			from = to
		}
	}
	return curves
}

// Creases returns the circles within an off-axis range along which its levels have their corners. A cut has none.
func (r *Region) Creases(d Domain) (creases []Curve) {
	if d.IsCut() || r.Shape.Kind != OffAxis {
		return nil
	}
	for _, angle := range r.cornerAngles() {
		if angle == r.Shape.From || angle == r.Shape.To {
			continue
		}
		for _, c := range d.Cone(r.Shape.axis(d), angle) {
			creases = append(creases, c.Clip(func(p Point) bool { return r.Contains(d, p) })...)
		}
	}
	return creases
}

// Bounds returns a box that holds a u-v region.
func (r *Region) Bounds() (low, high Point) { return r.BoundsIn(UV) }

// BoundsIn returns a box of coordinates that holds a region, in a domain that is no cut.
func (r *Region) BoundsIn(d Domain) (low, high Point) {
	first, last := d.Box()
	if r.Outside || r.Shape.angular() && d != UV {
		return first, last
	}
	low, high = r.Shape.Bounds()
	return Point{max(low.X, first.X), max(low.Y, first.Y)}, Point{min(high.X, last.X), min(high.Y, last.Y)}
}

// GridPoints returns the whole multiples of step that lie in a region.
func (r *Region) GridPoints(d Domain, step float64) (points []Point) {
	low, high := d.Box()
	xs := multiples(step, low.X, high.X)
	for _, y := range multiples(step, low.Y, high.Y) {
		for _, x := range xs {
			if p := (Point{x, y}); r.Contains(d, p) {
				points = append(points, p)
			}
		}
	}
	return points
}
