package peaks

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"beamstudio/core/mask"
)

// scanRoom holds the points of some rows of a sheet, with their cells and their heights.
type scanRoom struct {
	points []mask.Point
	cells  []int
	values []float64
}

var scanRooms = sync.Pool{New: func() any { return new(scanRoom) }}

// scan returns the heights on a sheet's grid, NaN where they are skipped.
func (s *Search) scan(ctx context.Context, c *sheet) []float64 {
	const chunk = 8192
	heights, margin := make([]float64, c.columns*c.rows), 4*max(c.step.X, c.step.Y)
	room, _ := scanRooms.Get().(*scanRoom)
	defer scanRooms.Put(room)
	if size := chunk + c.columns; len(room.values) < size {
		*room = scanRoom{make([]mask.Point, 2*size), make([]int, 2*size), make([]float64, 2*size)}
	}
	points, cells, values := room.points[:0], room.cells[:0], room.values
	for y := 0; y < c.rows && ctx.Err() == nil; y++ {
		for x := range c.columns {
			cell := y*c.columns + x
			heights[cell] = math.NaN()
			own := c.own(float64(x), float64(y))
			if c.radius > 0 && own.X*own.X+own.Y*own.Y > (c.radius+margin)*(c.radius+margin) {
				continue
			}
			if p := c.at(float64(x), float64(y)); s.Skip == nil || !s.Skip(p, margin) {
				points = append(points, p)
				cells = append(cells, cell)
			}
		}
		if len(points) >= chunk || y == c.rows-1 {
			s.Height(values[:len(points)], points)
			for i, cell := range cells {
				heights[cell] = values[i]
			}
			points, cells = points[:0], cells[:0]
		}
	}
	return heights
}

// crests returns the cells that are a maximum along their row or column, and for every cell its
// height, raised on those to the top of the parabola. Along a ridge this is the ridge's own height.
func crests(c *sheet, heights []float64) (cells []int, raised []float64) {
	raised = append(raised, heights...)
	for y := 1; y < c.rows-1; y++ {
		for cell := y*c.columns + 1; cell < (y+1)*c.columns-1; cell++ {
			h, crest := heights[cell], false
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
	return cells, raised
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

// onSheet adds the peaks inside a region to those found so far.
func (s *Search) onSheet(ctx context.Context, r *mask.Region, c *sheet, found *findings) {
	heights := s.scan(ctx, c)
	cells, raised := crests(c, heights)
	inside := func(cell int) bool { return r.Contains(s.Domain, c.atCell(cell)) }
	if c.bend == nil && s.depth > 0 {
		found.nearRim = c.highestBeyond(heights, 1-2*rimDepth*s.Finest())
	}
	top, near := Highest(found.peaks).Height, cells[:0]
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
	s.climb(ctx, r, c, tops, found)
	top, tops = Highest(found.peaks).Height, tops[:0]
	for _, cell := range ridges {
		if raised[cell] > top-ridgeSlack*math.Abs(top) {
			tops = append(tops, cell)
		}
	}
	s.climb(ctx, r, c, tops, found)
}

// climber goes up to a peak by Newton steps within a trust region, in a sheet's cells.
type climber struct {
	x, y, trust   float64
	dx, dy, last  float64 // the latest step, and the height before it
	best          Peak
	outsideStreak int
}

const (
	// arm is that of the difference stencil, in cells.
	arm = 1.0 / 8
	// firstTrust is the longest step of a climb, in cells.
	firstTrust = 1.5
	// leastGain is the share of the height under which a step is not worth taking: 0.0002 dB, as it counts twice.
	leastGain = 4e-5
	maxSteps  = 10
)

var stencil = [7][2]float64{{0, 0}, {arm, 0}, {-arm, 0}, {0, arm}, {0, -arm}, {arm, arm}, {-arm, -arm}}

// step takes one step from the heights on the stencil, and reports whether it can gain anything.
func (c *climber) step(h []float64) bool {
	if h[0] < c.last {
		c.dx, c.dy = c.dx/2, c.dy/2
		c.x, c.y = c.x-c.dx, c.y-c.dy
		c.trust /= 2
		return true
	}
	gx, gy := (h[1]-h[2])/(2*arm), (h[3]-h[4])/(2*arm)
	// The bends are minus the Hessian, shifted until the step fits the trust region.
	xx, yy := (2*h[0]-h[1]-h[2])/(arm*arm), (2*h[0]-h[3]-h[4])/(arm*arm)
	xy := ((2*h[0]-h[5]-h[6])/(arm*arm) - xx - yy) / 2
	slope := math.Sqrt(gx*gx + gy*gy)
	shift := max(0, math.Sqrt((xx-yy)*(xx-yy)/4+xy*xy)-(xx+yy)/2)
	for extra := slope / c.trust / 256; ; extra *= 4 {
		a, b := xx+shift+extra, yy+shift+extra
		c.dx, c.dy = (b*gx-xy*gy)/(a*b-xy*xy), (a*gy-xy*gx)/(a*b-xy*xy)
		if !(c.dx*c.dx+c.dy*c.dy > c.trust*c.trust) || !(extra > 0) {
			break
		}
	}
	c.x, c.y = c.x+c.dx, c.y+c.dy
	c.last = h[0]
	return gx*c.dx+gy*c.dy > leastGain*math.Abs(h[0])
}

// climb adds the peaks that are reached from the given cells.
func (s *Search) climb(ctx context.Context, r *mask.Region, c *sheet, cells []int, found *findings) {
	const chunk = 2048
	none := math.Inf(-1)
	for ; len(cells) > 0 && ctx.Err() == nil; cells = cells[min(chunk, len(cells)):] {
		var active []climber
		for _, cell := range cells[:min(chunk, len(cells))] {
			x, y := float64(cell%c.columns), float64(cell/c.columns)
			active = append(active, climber{x: x, y: y, trust: firstTrust, last: none, best: Peak{Height: none}})
		}
		points := make([]mask.Point, len(stencil)*len(active))
		heights := make([]float64, len(stencil)*len(active))
		for steps := 1; len(active) > 0; steps++ {
			points = points[:0]
			for i := range active {
				for _, offset := range stencil {
					points = append(points, c.at(active[i].x+offset[0], active[i].y+offset[1]))
				}
			}
			s.Height(heights[:len(points)], points)
			going := active[:0]
			for i, k := range active {
				p, h := points[i*len(stencil)], heights[i*len(stencil):]
				k.arrive(Peak{At: p, Height: h[0], sheet: c, x: k.x, y: k.y}, r.Contains(s.Domain, p))
				switch {
				case k.outsideStreak >= 2: // the way up leads out, and the border's own search has that peak
				case k.step(h) && steps < maxSteps:
					going = append(going, k)
				case k.best.Height > none:
					found.add(k.best)
				}
			}
			active = going
		}
	}
}

func (c *climber) arrive(at Peak, inside bool) {
	if !inside {
		c.outsideStreak++
		return
	}
	c.outsideStreak = 0
	if at.Height > c.best.Height {
		c.best = at
	}
}
