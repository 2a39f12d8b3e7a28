package peaks

import (
	"cmp"
	"context"
	"math"
	"slices"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/mask"
)

// crests returns the cells that are a maximum along their row or column, and sets raised to every cell's height,
// raised on those to the top of the parabola. Along a ridge this is the ridge's own height.
// It passes over the cells that are lower than some height.
func crests(c *sheet, heights, raised []float64, least float64) (cells []int) {
	copy(raised, heights)
	for y := 1; y < c.rows-1; y++ {
		for cell := y*c.columns + 1; cell < (y+1)*c.columns-1; cell++ {
			h, crest := heights[cell], false
			if !(h >= least) {
				continue
			}
			for _, next := range [2]int{1, c.columns} {
				if before, after := heights[cell-next], heights[cell+next]; h > before && h >= after {
					crest = true
					raised[cell] = max(raised[cell], h+(after-before)*(after-before)/(8*(2*h-before-after)))
				}
			}
			if crest {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}

// isTop reports whether a cell stands above its eight neighbours.
func (c *sheet) isTop(values []float64, cell int) bool {
	for _, next := range [4]int{1, c.columns - 1, c.columns, c.columns + 1} {
		if values[cell-next] >= values[cell] || values[cell+next] > values[cell] {
			return false
		}
	}
	return true
}

// highestBeyond returns the greatest height of the cells outside a radius.
func (c *sheet) highestBeyond(heights []float64, radius float64) (top float64) {
	for y := range c.rows {
		for x, h := range heights[y*c.columns:][:c.columns] {
			if p := c.own(float64(x), float64(y)); h > top && p.X*p.X+p.Y*p.Y > radius*radius {
				top = h
			}
		}
	}
	return top
}

// ridgeSlack is the share of the highest peak within which a ridge may hide a higher one between its cells.
const ridgeSlack = 0.007

// mostRaised is the most by which crests raises a cell of a function that is positive.
const mostRaised = 1.125

// onSheet adds the peaks inside a region, which a sheet's heights show, to those found so far.
func (s *Search) onSheet(ctx context.Context, r *mask.Region, c *sheet, heights []float64, found *findings) {
	room, top := dense.BorrowVector(len(heights)), Highest(found.peaks).Height
	defer room.Release()
	raised := room.Data
	cells := crests(c, heights, raised, min(top, s.Above)/(overshoot*mostRaised))
	inside := func(cell int) bool { return r.Contains(s.Domain, c.atCell(cell)) }
	if c.isFlat() && s.depth > 0 {
		found.nearRim = c.highestBeyond(heights, 1-2*rimDepth*s.Finest())
	}
	near := cells[:0]
	for _, cell := range cells {
		switch {
		case s.tooLow(raised[cell], top):
		case inside(cell):
			top = max(top, heights[cell])
			near = append(near, cell)
		case inside(cell-1) || inside(cell+1) || inside(cell-c.columns) || inside(cell+c.columns):
			near = append(near, cell)
		}
	}
	var tops, ridges []int
	for _, cell := range near {
		switch {
		case s.tooLow(raised[cell], top):
		case c.isTop(raised, cell) || c.isTop(heights, cell):
			tops = append(tops, cell)
		case s.Thorough && (cell%c.columns+cell/c.columns)%2 == 0:
			ridges = append(ridges, cell)
		}
	}
	if s.Most > 0 && len(tops) > s.Most {
		slices.SortFunc(tops, func(a, b int) int { return cmp.Compare(raised[b], raised[a]) })
		found.unclimbed = max(found.unclimbed, raised[tops[s.Most]]/overshoot)
		for ; len(tops) > s.Most && raised[tops[len(tops)-1]] < found.unclimbed; tops = tops[:len(tops)-1] {
			if cell := tops[len(tops)-1]; inside(cell) {
				found.add(Peak{At: c.atCell(cell), Height: heights[cell]})
			}
		}
	}
	s.climb(ctx, r, c, heights, tops, found)
	top, tops = Highest(found.peaks).Height, tops[:0]
	for _, cell := range ridges {
		if raised[cell] > top-ridgeSlack*math.Abs(top) {
			tops = append(tops, cell)
		}
	}
	s.climb(ctx, r, c, heights, tops, found)
}
