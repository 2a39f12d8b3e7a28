package peaks

import (
	"context"
	"math"

	"beamstudio/core/mask"
)

// chart lays a grid of unit cells over part of the u-v plane.
type chart struct {
	origin, step  mask.Point
	columns, rows int
	bend          func(mask.Point) mask.Point // from the chart's coordinates to u-v; nil where they are the same
}

func (c *chart) at(x, y float64) mask.Point {
	p := mask.Point{X: c.origin.X + x*c.step.X, Y: c.origin.Y + y*c.step.Y}
	if c.bend != nil {
		return c.bend(p)
	}
	return p
}

// fromPolar takes the coordinates θ·(cos φ, sin φ), in which every pattern is smooth up to the rim.
func fromPolar(p mask.Point) mask.Point {
	theta := math.Sqrt(p.X*p.X + p.Y*p.Y)
	if theta == 0 {
		return p
	}
	shrink := math.Sin(min(theta, math.Pi/2)) / theta
	return mask.Point{X: p.X * shrink, Y: p.Y * shrink}
}

// covering returns a chart of the box low…high, with a cell to spare on every side.
func covering(low, high, step mask.Point, bend func(mask.Point) mask.Point) chart {
	const spare = 1.3 // off the half cell, so that the grid does not line up with a symmetric pattern's ridges
	return chart{
		origin: mask.Point{X: low.X - spare*step.X, Y: low.Y - spare*step.Y}, step: step, bend: bend,
		columns: int(max(0, high.X-low.X)/step.X) + 5, rows: int(max(0, high.Y-low.Y)/step.Y) + 5,
	}
}

// flatChart is finer for a small region, whose lobes may be crowded into it.
func (s *Search) flatChart(low, high mask.Point) chart {
	step := func(lobe, size float64) float64 { return min(lobe, max(size/3, lobe/16)) / s.PerLobe }
	return covering(low, high, mask.Point{X: step(s.Lobe.X, high.X-low.X), Y: step(s.Lobe.Y, high.Y-low.Y)}, nil)
}

func (s *Search) polarChart(low, high mask.Point) chart {
	// θ/sin θ stretches each coordinate by between 1 and π/2.
	low = mask.Point{X: min(low.X, low.X*math.Pi/2), Y: min(low.Y, low.Y*math.Pi/2)}
	high = mask.Point{X: max(high.X, high.X*math.Pi/2), Y: max(high.Y, high.Y*math.Pi/2)}
	step := s.Finest() / s.PerLobe
	return covering(low, high, mask.Point{X: step, Y: step}, fromPolar)
}

// bandChart runs along a border, on the region's side, and is finer across it. Lobes crowd toward the edge of
// a low region, as a Chebyshev polynomial's do toward the ends of its interval.
func (s *Search) bandChart(r *mask.Region, c mask.Curve) chart {
	const depth, finer = 0.6, 3 // in lobes; and how many times finer
	lobe, length := s.Finest(), max(c.Length(), 1e-9)
	beside := func(t, distance float64) mask.Point {
		p, ahead := c.At(t), c.At(t+1e-4)
		dx, dy := ahead.X-p.X, ahead.Y-p.Y
		scale := distance / max(math.Sqrt(dx*dx+dy*dy), 1e-300)
		return mask.Point{X: p.X - scale*dy, Y: p.Y + scale*dx}
	}
	side := 1.0
	if !r.Contains(s.Domain, beside(0.5, 1e-6)) {
		side = -1
	}
	// In a sliver, the lobes can be as small as the sliver.
	along, across := lobe, lobe
	for across > 1e-4*lobe && !r.Contains(s.Domain, beside(0.5, side*depth*across/2)) {
		along, across = min(lobe, length/3), across/2
	}
	step := mask.Point{X: along / s.PerLobe, Y: across / s.PerLobe / finer}
	return covering(mask.Point{}, mask.Point{X: length, Y: depth * across}, step, func(p mask.Point) mask.Point { return beside(p.X/length, side*p.Y) })
}

// scan returns the heights on a chart's grid, NaN where they are skipped.
func (s *Search) scan(ctx context.Context, c *chart) []float64 {
	const chunk = 8192
	heights, margin := make([]float64, c.columns*c.rows), 4*max(c.step.X, c.step.Y)
	size := min(chunk, len(heights)) + c.columns
	points, cells, values := make([]mask.Point, 0, size), make([]int, 0, size), make([]float64, size)
	for y := 0; y < c.rows && ctx.Err() == nil; y++ {
		for x := range c.columns {
			p := c.at(float64(x), float64(y))
			if s.Skip != nil && s.Skip(p, margin) || s.Domain == mask.UV && p.X*p.X+p.Y*p.Y > (1+margin)*(1+margin) {
				heights[y*c.columns+x] = math.NaN()
				continue
			}
			points, cells = append(points, p), append(cells, y*c.columns+x)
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
func crests(c *chart, heights []float64) (cells []int, raised []float64) {
	raised = append(raised, heights...)
	for y := 1; y < c.rows-1; y++ {
		for cell := y*c.columns + 1; cell < (y+1)*c.columns-1; cell++ {
			h, crest := heights[cell], false
			for _, next := range [2]int{1, c.columns} {
				if before, after := heights[cell-next], heights[cell+next]; h > before && h >= after {
					crest, raised[cell] = true, max(raised[cell], h+(after-before)*(after-before)/(8*(2*h-before-after)))
				}
			}
			if crest {
				cells = append(cells, cell)
			}
		}
	}
	return cells, raised
}

// findings is the peaks found so far. Those inside the region are kept once, however often they are reached.
type findings struct {
	peaks []Peak
	index map[[2]int32]int
	cell  float64 // peaks closer than about this are one
}

func (f *findings) add(p Peak) {
	key := [2]int32{int32(math.Round(p.At.X / f.cell)), int32(math.Round(p.At.Y / f.cell))}
	if i, ok := f.index[key]; !ok {
		f.index[key], f.peaks = len(f.peaks), append(f.peaks, p)
	} else if p.Height > f.peaks[i].Height {
		f.peaks[i] = p
	}
}

// inChart adds the peaks inside a region to those found so far.
func (s *Search) inChart(ctx context.Context, r *mask.Region, c chart, found *findings) {
	heights := s.scan(ctx, &c)
	cells, raised := crests(&c, heights)
	inside := func(cell int) bool {
		return r.Contains(s.Domain, c.at(float64(cell%c.columns), float64(cell/c.columns)))
	}
	isTop := func(values []float64, cell int) bool {
		for _, next := range [4]int{1, c.columns - 1, c.columns, c.columns + 1} {
			if values[cell-next] >= values[cell] || values[cell+next] > values[cell] {
				return false
			}
		}
		return true
	}
	top, near := Highest(found.peaks).Height, cells[:0]
	for _, cell := range cells {
		if raised[cell]*overshoot < min(top, s.Above) {
			continue
		}
		if inside(cell) {
			top, near = max(top, heights[cell]), append(near, cell)
		} else if inside(cell-1) || inside(cell+1) || inside(cell-c.columns) || inside(cell+c.columns) {
			near = append(near, cell)
		}
	}
	var tops, ridges []int
	for _, cell := range near {
		switch {
		case raised[cell]*overshoot < min(top, s.Above):
		case isTop(raised, cell) || isTop(heights, cell):
			tops = append(tops, cell)
		case s.Thorough && (cell%c.columns+cell/c.columns)%2 == 0:
			ridges = append(ridges, cell)
		}
	}
	s.climb(ctx, r, &c, tops, found)
	top, tops = Highest(found.peaks).Height, tops[:0]
	for _, cell := range ridges {
		if raised[cell] > top-0.007*math.Abs(top) {
			tops = append(tops, cell)
		}
	}
	s.climb(ctx, r, &c, tops, found)
}

// climber goes up to a peak by Newton steps within a trust region, in a chart's coordinates.
type climber struct {
	x, y, trust   float64
	dx, dy, last  float64 // the latest step, and the height before it
	best          Peak
	outsideStreak int
}

// probe is the arm of the difference stencil, in cells.
const probe = 1.0 / 8

var stencil = [7][2]float64{{0, 0}, {probe, 0}, {-probe, 0}, {0, probe}, {0, -probe}, {probe, probe}, {-probe, -probe}}

// step takes one step from the heights on the stencil, and reports whether it can gain anything.
func (c *climber) step(h []float64) bool {
	if h[0] < c.last {
		c.dx, c.dy, c.trust = c.dx/2, c.dy/2, c.trust/2
		c.x, c.y = c.x-c.dx, c.y-c.dy
		return true
	}
	gx, gy := (h[1]-h[2])/(2*probe), (h[3]-h[4])/(2*probe)
	// The bends are minus the Hessian, shifted until the step fits the trust region.
	xx, yy := (2*h[0]-h[1]-h[2])/(probe*probe), (2*h[0]-h[3]-h[4])/(probe*probe)
	xy := ((2*h[0]-h[5]-h[6])/(probe*probe) - xx - yy) / 2
	slope := math.Sqrt(gx*gx + gy*gy)
	shift := max(0, math.Sqrt((xx-yy)*(xx-yy)/4+xy*xy)-(xx+yy)/2)
	for extra := slope / c.trust / 256; ; extra *= 4 {
		a, b := xx+shift+extra, yy+shift+extra
		c.dx, c.dy = (b*gx-xy*gy)/(a*b-xy*xy), (a*gy-xy*gx)/(a*b-xy*xy)
		if !(c.dx*c.dx+c.dy*c.dy > c.trust*c.trust) || !(extra > 0) {
			break
		}
	}
	c.x, c.y, c.last = c.x+c.dx, c.y+c.dy, h[0]
	return gx*c.dx+gy*c.dy > 4e-5*math.Abs(h[0])
}

// climb adds the peaks that are reached from the given cells.
func (s *Search) climb(ctx context.Context, r *mask.Region, c *chart, cells []int, found *findings) {
	const chunk, maxSteps = 2048, 10
	for ; len(cells) > 0 && ctx.Err() == nil; cells = cells[min(chunk, len(cells)):] {
		var active []climber
		for _, cell := range cells[:min(chunk, len(cells))] {
			none := math.Inf(-1)
			active = append(active, climber{x: float64(cell % c.columns), y: float64(cell / c.columns), trust: 1.5, last: none, best: Peak{Height: none}})
		}
		points, heights := make([]mask.Point, len(stencil)*len(active)), make([]float64, len(stencil)*len(active))
		for steps := 1; len(active) > 0; steps++ {
			points = points[:0]
			for i := range active {
				for _, arm := range stencil {
					points = append(points, c.at(active[i].x+arm[0], active[i].y+arm[1]))
				}
			}
			s.Height(heights[:len(points)], points)
			going := active[:0]
			for i, k := range active {
				p, h := points[i*len(stencil)], heights[i*len(stencil):]
				if k.outsideStreak++; r.Contains(s.Domain, p) {
					if k.outsideStreak = 0; h[0] > k.best.Height {
						k.best = Peak{p, h[0]}
					}
				}
				switch {
				case k.outsideStreak >= 2: // the way up leads out, and the border's own search has that peak
				case k.step(h) && steps < maxSteps:
					going = append(going, k)
				case !math.IsInf(k.best.Height, -1):
					found.add(k.best)
				}
			}
			active = going
		}
	}
}
