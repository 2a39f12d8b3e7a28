package peaks

import (
	"context"
	"math"
	"slices"

	"beamstudio/core/mask"
)

// Peak is a local maximum.
type Peak struct {
	At     mask.Point
	Height float64
}

// Search is a scan of a function, followed by a climb from every top that the scan shows.
type Search struct {
	Scale
	// Height fills dst with the function's values. It is also asked about points outside the region.
	Height func(dst []float64, at []mask.Point)
	// PerLobe is the scan's density in u-v. Cuts and borders are scanned twice as densely.
	PerLobe float64
	// Above asks for every peak at least this high. The highest is always found, and some lower ones may be.
	// For a function that is not positive it must be −∞.
	Above float64
	// Thorough also climbs from along every ridge that comes close to the highest peak.
	Thorough bool
	// Skip, when not nil, marks points that need no scan, since a mirror image of them gets one.
	// It must be true only more than margin away from the scanned part.
	Skip func(p mask.Point, margin float64) bool
}

// overshoot is the most by which a peak may stand above the scan's estimate of it.
const overshoot = 1.25

// Within is In for a grid of 0. Otherwise it looks only at the grid's points, and returns the highest
// in each third of a lobe.
func (s *Search) Within(ctx context.Context, r *mask.Region, grid float64) (found []Peak) {
	if grid == 0 {
		return s.In(ctx, r)
	}
	points := r.GridPoints(s.Domain, grid)
	if s.Skip != nil {
		points = slices.DeleteFunc(points, func(p mask.Point) bool { return s.Skip(p, 0) })
	}
	heights, cells, size := make([]float64, len(points)), map[[2]int]int{}, s.Finest()/3
	s.Height(heights, points)
	for i, p := range points {
		cell := [2]int{int(math.Floor(p.X / size)), int(math.Floor(p.Y / size))}
		if index, ok := cells[cell]; !ok {
			cells[cell], found = len(found), append(found, Peak{p, heights[i]})
		} else if !(heights[i] <= found[index].Height) {
			found[index] = Peak{p, heights[i]}
		}
	}
	return found
}

// In returns the peaks in a region. They are incomplete once ctx has ended.
func (s *Search) In(ctx context.Context, r *mask.Region) []Peak {
	curves := r.Curves(s.Domain)
	if s.Domain.IsCut() {
		return s.withAxes(r, s.alongCurves(curves))
	}
	found := &findings{peaks: s.alongCurves(curves), index: map[[2]int32]int{}, cell: s.Finest() / s.PerLobe / 2}
	low, high := r.Bounds()
	if !s.Steep || s.Domain == mask.UVSquare || max(high.X-low.X, high.Y-low.Y) < 0.5 {
		s.inChart(ctx, r, s.flatChart(low, high), found)
	}
	if s.Steep {
		s.inChart(ctx, r, s.polarChart(low, high), found)
	}
	for _, c := range curves {
		// A pattern seldom has cause to crowd toward the edge of the square.
		if p := c.At(0.5); s.Thorough || max(math.Abs(p.X), math.Abs(p.Y)) < 0.999 || s.Domain == mask.UV {
			s.inChart(ctx, r, s.bandChart(r, c), found)
		}
	}
	return s.withAxes(r, found.peaks)
}

// withAxes adds the directions of the axes where they stand above every peak. An element's pattern may have
// a cusp there, which no climb would reach.
func (s *Search) withAxes(r *mask.Region, found []Peak) []Peak {
	axes := []mask.Point{{}, {X: 1}, {X: -1}, {Y: 1}, {Y: -1}}
	if s.Domain.IsCut() {
		axes = []mask.Point{{}, {X: 90}, {X: 180}, {X: 270}}
	}
	axes = slices.DeleteFunc(axes, func(p mask.Point) bool { return !r.Contains(s.Domain, p) })
	heights, top := make([]float64, len(axes)), Highest(found).Height
	s.Height(heights, axes)
	for i, h := range heights {
		if h > top {
			found = append(found, Peak{axes[i], h})
		}
	}
	return found
}

// Highest returns the highest of the peaks, or a peak of height −∞ if there are none.
func Highest(found []Peak) Peak {
	top := Peak{Height: math.Inf(-1)}
	for _, p := range found {
		if p.Height > top.Height || math.IsNaN(p.Height) {
			top = p
		}
	}
	return top
}

// bracket closes in on a peak of a curve.
type bracket struct {
	curve         mask.Curve
	centre, reach float64 // in the curve's parameter
	best          Peak
}

// narrow moves to the top of the parabola through the heights at centre − reach, centre and centre + reach.
func (b *bracket) narrow(heights []float64) {
	slope, bend := (heights[2]-heights[0])/2, 2*heights[1]-heights[0]-heights[2]
	move := math.Copysign(1, slope)
	if math.Abs(slope) < 1.5*bend {
		move = slope / bend
	}
	next := b.reach / 4
	b.centre, b.reach = min(max(b.centre+move*b.reach, next), 1-next), next
}

func (s *Search) alongCurves(curves []mask.Curve) []Peak {
	var open []bracket
	top := math.Inf(-1)
	for _, c := range curves {
		steps := max(int(math.Ceil(2*s.PerLobe*c.Length()/s.Finest())), int(4*s.PerLobe))
		points, heights := make([]mask.Point, steps+1), make([]float64, steps+1)
		for i := range points {
			points[i] = c.At(float64(i) / float64(steps))
		}
		s.Height(heights, points)
		for i, h := range heights {
			if i > 0 && h <= heights[i-1] || i < steps && h < heights[i+1] || s.Skip != nil && s.Skip(points[i], c.Length()/float64(steps)) {
				continue
			}
			middle := min(max(i, 1), steps-1)
			b := bracket{c, float64(middle) / float64(steps), 1 / float64(steps), Peak{points[i], h}}
			b.narrow(heights[middle-1:])
			open, top = append(open, b), max(top, h)
		}
	}
	kept := open[:0]
	for _, b := range open {
		if !(b.best.Height*overshoot < min(top, s.Above)) {
			kept = append(kept, b)
		}
	}
	return s.closeIn(kept)
}

func (s *Search) closeIn(open []bracket) []Peak {
	points, heights := make([]mask.Point, 3*len(open)), make([]float64, 3*len(open))
	passes := 2
	if s.Thorough {
		passes = 3
	}
	for range passes {
		for i := range points {
			b := &open[i/3]
			points[i] = b.curve.At(b.centre + float64(i%3-1)*b.reach)
		}
		s.Height(heights, points)
		for i, h := range heights {
			b := &open[i/3]
			if h > b.best.Height {
				b.best = Peak{points[i], h}
			}
			if i%3 == 2 {
				b.narrow(heights[i-2:])
			}
		}
	}
	found := make([]Peak, len(open))
	for i, b := range open {
		found[i] = b.best
	}
	return found
}
