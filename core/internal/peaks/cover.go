package peaks

import (
	"math"

	"beamstudio/core/mask"
)

// Cover returns points that cover a region and its border, so many to a lobe.
// Where grid is not 0, they are whole multiples of it.
func (s Scale) Cover(r *mask.Region, perLobe, grid float64) (points []mask.Point) {
	d, lobe := s.Domain, s.Lobe
	if grid > 0 {
		if points = r.GridPoints(d, grid); len(points) > 600 {
			if thinned := r.GridPoints(d, grid*max(1, math.Floor(s.Finest()/perLobe/grid))); len(thinned) > 100 {
				return thinned
			}
		}
		return points
	}
	for _, c := range r.Curves(d) {
		if d.IsCut() {
			points = append(points, s.alongCut(c, perLobe)...)
			continue
		}
		steps := max(math.Ceil(perLobe*c.Length()/s.Finest()), 2)
		if c.At(0) != c.At(0.5) && d.Distance(c.At(0), c.At(1)) < 1e-9 {
			steps = 8 * math.Ceil(max(steps, 12)/8) // a closed arc keeps a sample on every mirror line
		}
		for i := 0.0; i < steps; i++ {
			points = append(points, c.At(i/steps))
		}
	}
	if d.IsCut() {
		return points
	}
	// Every second row is shifted by half a step, which covers the plane with the fewest points.
	low, high := r.Bounds()
	dx, dy := min(lobe.X/perLobe, max(high.X-low.X, 1e-3)/3), min(lobe.Y/perLobe, max(high.Y-low.Y, 1e-3)/3)
	for row := math.Ceil(low.Y / dy); row*dy <= high.Y; row++ {
		for x := (math.Floor(low.X/dx) + math.Mod(row, 2)/2) * dx; x <= high.X; x += dx {
			if p := (mask.Point{X: x, Y: row * dy}); r.Contains(d, p) {
				points = append(points, p)
			}
		}
	}
	return points
}

// alongCut samples a stretch of a cut in step with its lobes.
func (s Scale) alongCut(c mask.Curve, perLobe float64) (points []mask.Point) {
	from, to := c.At(0).X, c.At(1).X
	for angle := from; angle < to; angle += min(s.LobeAt(mask.Point{X: angle})/perLobe, max(to-from, 1e-3)/3) {
		points = append(points, mask.Point{X: angle})
	}
	return append(points, mask.Point{X: to})
}

// Whole returns the region that is all of a domain.
func Whole(d mask.Domain) mask.Region {
	if low, high := d.Range(); d.IsCut() {
		return mask.Region{Shape: mask.Shape{Kind: mask.Span, From: low, To: high}}
	}
	return mask.Region{Shape: d.Rim()}
}
