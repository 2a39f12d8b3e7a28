package peaks

import (
	"math"

	"beamstudio/core/mask"
)

// leastExtent keeps the steps across a region that is a mere line above 0.
const leastExtent = 1e-3

// Cover returns points that cover a region and its border, so many to a lobe.
// Where grid is not 0, they are whole multiples of it.
func (s Scale) Cover(r *mask.Region, perLobe, grid float64) (points []mask.Point) {
	if grid > 0 {
		return s.coverGrid(r, perLobe, grid)
	}
	if s.Domain.IsCut() {
		for _, c := range r.Curves(s.Domain) {
			points = append(points, s.alongCut(c, perLobe)...)
		}
		return points
	}
	for _, c := range r.Curves(s.Domain) {
		points = append(points, s.alongBorder(c, perLobe)...)
	}
	return append(points, s.inside(r, perLobe)...)
}

// coverGrid returns a region's points of a grid, thinned where they are many and far denser than the lobes.
func (s Scale) coverGrid(r *mask.Region, perLobe, grid float64) []mask.Point {
	const many, enough = 600, 100
	points := r.GridPoints(s.Domain, grid)
	if len(points) <= many {
		return points
	}
	if thinned := r.GridPoints(s.Domain, grid*max(1, math.Floor(s.Finest()/perLobe/grid))); len(thinned) > enough {
		return thinned
	}
	return points
}

// alongCut samples a stretch of a cut in step with its lobes.
func (s Scale) alongCut(c mask.Curve, perLobe float64) (points []mask.Point) {
	from, to := c.At(0).X, c.At(1).X
	longest := max(to-from, leastExtent) / 3
	for angle := from; angle < to; angle += min(s.LobeAt(mask.Point{X: angle})/perLobe, longest) {
		points = append(points, mask.Point{X: angle})
	}
	return append(points, mask.Point{X: to})
}

func (s Scale) alongBorder(c mask.Curve, perLobe float64) (points []mask.Point) {
	const rounding = 1e-9
	steps := max(math.Ceil(perLobe*c.Length()/s.Finest()), 2)
	if closed := c.At(0) != c.At(0.5) && s.Domain.Distance(c.At(0), c.At(1)) < rounding; closed {
		steps = 8 * math.Ceil(max(steps, 12)/8) // a sample on every mirror line
	}
	for i := 0.0; i < steps; i++ {
		points = append(points, c.At(i/steps))
	}
	return points
}

// inside covers a region in lines of constant X or Y. Every second line is shifted by half a step,
// which covers an area with the fewest points.
func (s Scale) inside(r *mask.Region, perLobe float64) (points []mask.Point) {
	d := s.Domain
	low, high := r.BoundsIn(d)
	dx := min(s.Lobe.X/perLobe, max(high.X-low.X, leastExtent)/3)
	dy := min(s.Lobe.Y/perLobe, max(high.Y-low.Y, leastExtent)/3)
	keep := func(p mask.Point) {
		if r.Contains(d, p) {
			points = append(points, p)
		}
	}
	if d.IsPlane() {
		for row := math.Ceil(low.Y / dy); row*dy <= high.Y; row++ {
			for x := (math.Floor(low.X/dx) + math.Mod(row, 2)/2) * dx; x <= high.X; x += dx {
				keep(mask.Point{X: x, Y: row * dy})
			}
		}
		return points
	}
	// The lines of constant X shrink with the area, and so take fewer points.
	for line := 0.0; low.X+line*dx <= high.X; line++ {
		x := low.X + line*dx
		steps := math.Ceil((high.Y-low.Y)*d.Area(mask.Point{X: x})/dy) + 1
		for i := math.Mod(line, 2) / 2; i < steps; i++ {
			keep(mask.Point{X: x, Y: low.Y + (high.Y-low.Y)*i/steps})
		}
	}
	return points
}
