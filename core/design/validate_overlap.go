package design

import (
	"fmt"
	"math"
	"slices"

	"beamstudio/core/mask"
)

// slack is what rounding may do to an angle, a direction cosine or a level in dB.
const slack = 1e-9

// checkOverlaps finds empty regions, and demands that contradict each other in the same direction.
func (d *Design) checkOverlaps(c *checker) {
	m := &d.Mask
	borders := make([][]mask.Point, len(m.Regions))
	for i := range m.Regions {
		r := &m.Regions[i]
		c.atItem("mask.region", i)
		key := string(r.Shape.Kind)
		if r.Shape.Kind == mask.Sidelobes {
			continue
		}
		borders[i] = border(m.Domain, r)
		if len(borders[i]) == 0 {
			cure := "move it into the domain"
			if r.Outside {
				cure = "its shape covers the whole domain: shrink it, or remove outside = true"
			}
			c.fail(key, fmt.Sprintf("the region is empty in the domain %q", m.Domain), cure)
			return
		}
		if _, ok := d.findOnGrid(r, func(mask.Point) bool { return true }); !ok && d.Solver.Grid > 0 {
			c.fail(key, fmt.Sprintf("the region is empty on the grid: it holds no multiple of %g", d.Solver.Grid), "widen it, or make solver.grid finer")
			return
		}
	}
	for i := range m.Regions {
		for j := 0; j < len(m.Regions) && c.fault == nil; j++ {
			d.checkFloor(c, i, j, borders)
		}
	}
	d.checkPointLimits(c)
}

// border returns points of a region on its edge, and none if it is empty.
// On a cut they are its ends and its limits' corners, between which every limit is straight.
func border(domain mask.Domain, r *mask.Region) []mask.Point {
	var points []mask.Point
	if domain.IsCut() {
		for _, interval := range r.Intervals(domain) {
			points = append(points, mask.Point{X: interval[0]}, mask.Point{X: interval[1]})
		}
		for _, stretch := range r.Curves(domain) {
			points = append(points, stretch.At(0))
		}
		return points
	}
	for _, s := range append([]mask.Shape{r.Shape, domain.Rim()}, r.Except...) {
		points = append(points, trace(s.OutlineIn(domain))...)
	}
	points = append(points, mask.Point{}) // the whole sphere has no border
	points = slices.DeleteFunc(points, func(p mask.Point) bool { return !r.Contains(domain, p) })
	points = append(points, trace(r.Creases(domain))...)
	if len(points) == 0 {
		return trace(r.Curves(domain)) // a sliver, if anything
	}
	return points
}

// trace spreads some 128 points over curves, with one at the start of each.
func trace(curves []mask.Curve) []mask.Point {
	points := make([]mask.Point, 0, 128+len(curves))
	for _, curve := range curves {
		steps := max(128/len(curves), 1)
		for i := range steps {
			points = append(points, curve.At(float64(i)/float64(steps)))
		}
	}
	return points
}

// findOnGrid returns the first point of the solver's grid in a region at which wanted holds.
func (d *Design) findOnGrid(r *mask.Region, wanted func(mask.Point) bool) (mask.Point, bool) {
	domain, step := d.Mask.Domain, d.Solver.Grid
	if step == 0 {
		return mask.Point{}, false
	}
	var boxes [][2]mask.Point
	if domain.IsCut() {
		first, last := domain.Range()
		for _, interval := range r.Intervals(domain) {
			from := domain.Wrap(mask.Point{X: interval[0]}).X
			to := from + interval[1] - interval[0]
			boxes = append(boxes, [2]mask.Point{{X: from}, {X: min(to, last)}}, [2]mask.Point{{X: first}, {X: to - 360}})
		}
	} else {
		low, high := r.BoundsIn(domain)
		boxes = append(boxes, [2]mask.Point{low, high})
	}
	for _, box := range boxes {
		for row := math.Ceil(box[0].Y/step - slack); row <= box[1].Y/step+slack; row++ {
			for column := math.Ceil(box[0].X/step - slack); column <= box[1].X/step+slack; column++ {
				if p := (mask.Point{X: column * step, Y: row * step}); r.Contains(domain, p) && wanted(p) {
					return p, true
				}
			}
		}
	}
	return mask.Point{}, false
}

// checkFloor looks for a direction in which the floor of region i is above the ceiling of region j.
func (d *Design) checkFloor(c *checker, i, j int, borders [][]mask.Point) {
	domain := d.Mask.Domain
	floor := &d.Mask.Regions[i]
	ceiling := &d.Mask.Regions[j]
	if len(floor.Lower) == 0 || len(ceiling.Upper) == 0 || ceiling.Component == mask.Cross {
		return
	}
	clash := func(p mask.Point) bool {
		above := floor.LevelAt(floor.Lower, domain, p) > ceiling.LevelAt(ceiling.Upper, domain, p)+slack
		return above && ceiling.Contains(domain, p) && floor.Contains(domain, p)
	}
	// Two regions that overlap have a point of one's border in the other.
	points := borders[i]
	k := slices.IndexFunc(points, clash)
	if k < 0 {
		points = borders[j]
		k = slices.IndexFunc(points, clash)
	}
	if k < 0 {
		return
	}
	at := points[k]
	if d.Solver.Grid > 0 {
		var found bool
		at, found = d.findOnGrid(floor, clash)
		if !found {
			return
		}
	}
	whose, cure := "its ceiling", "lower the floor or raise the ceiling"
	if i != j {
		whose = "the ceiling of " + d.Mask.RegionName(j)
		cure = "leave a gap between the regions, since each includes its border"
	}
	c.atItem("mask.region", i)
	c.fail("lower_db", fmt.Sprintf("at %s the floor of %.4g dB is above %s, %.4g dB",
		d.Mask.Format(at), floor.LevelAt(floor.Lower, domain, at), whose, ceiling.LevelAt(ceiling.Upper, domain, at)), cure)
}

func (d *Design) checkPointLimits(c *checker) {
	m := &d.Mask
	for i, b := range m.Beams {
		c.atItem("mask.beam", i)
		for j, other := range m.Beams[:i] {
			if m.Domain.Distance(b.At, other.At) <= slack &&
				math.Abs(mask.Amplitude(b.GainDB)-mask.Amplitude(other.GainDB)) > b.Tolerance+other.Tolerance {
				c.fail("at", fmt.Sprintf("beam %d asks for another gain at %s", j+1, m.Format(b.At)), "move or remove one of them")
				return
			}
		}
	}
	for i, n := range m.Nulls {
		c.atItem("mask.null", i)
		for j, b := range m.Beams {
			if m.Domain.Distance(n.At, b.At) <= slack && mask.Amplitude(b.GainDB) > b.Tolerance+n.Tolerance {
				c.fail("at", fmt.Sprintf("the null lies on beam %d, at %s", j+1, m.Format(b.At)), "move or remove one of them")
				return
			}
		}
		for j := range m.Regions {
			r := &m.Regions[j]
			if len(r.Lower) > 0 && r.Contains(m.Domain, n.At) && d.onGrid(n.At) && mask.Amplitude(r.LevelAt(r.Lower, m.Domain, n.At)) > n.Tolerance {
				c.fail("at", fmt.Sprintf("the null at %s lies under the floor of %s", m.Format(n.At), m.RegionName(j)),
					"move the null, or split the region round it")
				return
			}
		}
	}
}

// onGrid reports whether regions hold at a point, as without a grid they do at all.
func (d *Design) onGrid(p mask.Point) bool {
	step := d.Solver.Grid
	p = d.Mask.Domain.Wrap(p)
	return step == 0 || math.Abs(math.Remainder(p.X, step)) <= slack && math.Abs(math.Remainder(p.Y, step)) <= slack
}
