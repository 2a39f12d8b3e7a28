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
	if s.Steep && s.Domain == mask.UVSquare { // the pattern has a crease along the rim of the disc
		curves = append(curves, slices.DeleteFunc(r.Curves(mask.UV), func(c mask.Curve) bool {
			p := c.At(0.5)
			return p.X*p.X+p.Y*p.Y < 1-1e-9
		})...)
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
