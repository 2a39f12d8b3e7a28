package peaks

import (
	"context"
	"math"

	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/mask"
)

// climber goes up to a peak by Newton steps within a trust region, in a sheet's cells.
type climber struct {
	x, y, trust   float64
	dx, dy, last  float64 // the latest step, and the height before it
	best          Peak
	top           *Peak // gets the best, where the climb ends on a peak
	outsideStreak int
}

const (
	// fineArm is that of the difference stencil, in cells.
	fineArm = 1.0 / 8
	// firstTrust is the longest step of a climb, in cells.
	firstTrust = 1.5
	// leastGain is the share of the height under which a step is not worth taking: 0.0002 dB, as it counts twice.
	leastGain = 4e-5
	maxSteps  = 10
)

// stencil is the places, in arms, whose heights give the slopes and the bends.
var stencil = [7][2]int{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}}

// step takes one step from the heights on a stencil, and reports whether it can gain anything.
func (c *climber) step(h []float64, arm float64) bool {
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

// setOut returns a climber that has taken a first, short step from a cell, by the heights that the scan has round it.
func (s *Search) setOut(r *mask.Region, c *sheet, heights []float64, cell int) climber {
	const shortStep = 0.6 // cells
	x, y, none := float64(cell%c.columns), float64(cell/c.columns), math.Inf(-1)
	start := climber{x: x, y: y, trust: firstTrust, last: none, best: Peak{Height: none}}
	var around [len(stencil)]float64
	for i, offset := range stencil {
		around[i] = heights[cell+offset[0]+offset[1]*c.columns]
	}
	moved := start
	moved.trust = shortStep
	if !moved.step(around[:], 1) || !r.Contains(s.Domain, c.at(moved.x, moved.y)) {
		return start
	}
	moved.trust = firstTrust
	at := c.at(x, y)
	moved.arrive(Peak{At: at, Height: around[0], sheet: c, x: x, y: y}, r.Contains(s.Domain, at))
	return moved
}

// climb adds the peaks that are reached from some cells of a sheet.
func (s *Search) climb(ctx context.Context, r *mask.Region, c *sheet, heights []float64, cells []int, found *findings) {
	const (
		together   = chunk / len(stencil)
		usualSteps = 3
	)
	tops := make([]Peak, len(cells))
	parallel.Split(len(cells), 1, pointCost*float64(usualSteps*len(stencil)*len(cells)), func(from, to int) {
		var room [together]climber
		for ; from < to; from += together {
			active := room[:min(together, to-from)]
			for i := range active {
				active[i] = s.setOut(r, c, heights, cells[from+i])
				active[i].top = &tops[from+i]
			}
			s.climbTogether(ctx, r, c, active)
		}
	})
	for _, top := range tops {
		if top.sheet != nil {
			found.add(top)
		}
	}
}

func (s *Search) climbTogether(ctx context.Context, r *mask.Region, c *sheet, active []climber) {
	room, _ := scanRooms.Get().(*scanRoom)
	defer scanRooms.Put(room)
	for steps := 1; len(active) > 0 && ctx.Err() == nil; steps++ {
		points := room.points[:0]
		for i := range active {
			for _, offset := range stencil {
				points = append(points, c.at(active[i].x+fineArm*float64(offset[0]), active[i].y+fineArm*float64(offset[1])))
			}
		}
		s.Height(room.values[:len(points)], points)
		going := active[:0]
		for i := range active {
			k, p, h := &active[i], points[i*len(stencil)], room.values[i*len(stencil):]
			k.arrive(Peak{At: p, Height: h[0], sheet: c, x: k.x, y: k.y}, r.Contains(s.Domain, p))
			switch {
			case k.outsideStreak >= 2: // the way up leads out, and the border's own search has that peak
			case k.step(h, fineArm) && steps < maxSteps, steps == 1 && !s.Hasty && k.isMoving():
				going = append(going, *k)
			default:
				*k.top = k.best
			}
		}
		active = going
	}
}

// isMoving reports whether the latest step would still sharpen the peak's place, though not its height.
func (c *climber) isMoving() bool {
	const least = 1e-3 // cells
	return c.dx*c.dx+c.dy*c.dy > least*least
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
