package placement

import (
	"cmp"
	"math"
	"slices"

	"beamstudio/core/internal/numeric/bisect"
	"beamstudio/core/internal/numeric/lbfgs"
	"beamstudio/core/mask"
)

// stretch is a part of a line that seeds may stand on.
type stretch struct{ from, to float64 }

// holds returns how many elements fit on the stretch.
func (s stretch) holds(spacing float64) int {
	return int(min((s.to-s.from+lawfulWithin/2)/spacing, math.MaxInt32)) + 1
}

// stretches returns what the pinned elements and the keep-out areas leave of the line, for a symmetry's seeds.
// They lie a least spacing apart.
func (m *mover) stretches(o *orbits) (free []stretch) {
	spacing, end := m.Placement.MinSpacing, m.size.X/2
	isClear := func(x float64) bool {
		for _, n := range m.pins {
			if math.Abs(x-m.standing[n].X) < spacing {
				return false
			}
		}
		return !keptOut(m.Placement.KeepOut, mask.Point{X: x})
	}
	start, allowed := -end, isClear
	if o.order == 2 {
		start = spacing / 2 * float64(1+len(o.images)%2) // an odd element stands at the centre
		allowed = func(x float64) bool { return isClear(x) && isClear(-x) }
	}
	if start > end {
		return nil
	}
	const scanSteps = 1 << 16
	for _, run := range bisect.Runs(start, end, scanSteps, allowed) {
		if len(free) > 0 {
			run[0] = max(run[0], free[len(free)-1].to+spacing)
		}
		if run[0] <= run[1] {
			free = append(free, stretch{run[0], run[1]})
		}
	}
	return free
}

// gaps gives seeds on a line variables under which every layout is lawful. A penalty serves a line badly,
// since a long row of touching elements is as soft as a long spring.
//
// The m seeds of a stretch leave it a spare length, which m + 1 variables sᵢ share among the gaps and the ends
// as sᵢ²/Σs². The seeds keep their order, and their stretch.
type gaps struct {
	spacing   float64
	stretches []stretch
	counts    []int // of the seeds on each stretch
	order     []int // the seeds, from left to right
}

// newGaps shares seeds among stretches, each to the nearest that has room. They must fit.
func newGaps(seeds []float64, stretches []stretch, spacing float64) *gaps {
	g := &gaps{spacing: spacing, stretches: stretches, counts: make([]int, len(stretches)), order: make([]int, len(seeds))}
	for i, x := range seeds {
		g.order[i] = i
		nearest, least := 0, math.Inf(1)
		for k, s := range stretches {
			if distance := max(s.from-x, x-s.to); distance < least && g.counts[k] < s.holds(spacing) {
				nearest, least = k, distance
			}
		}
		g.counts[nearest]++
	}
	slices.SortFunc(g.order, func(a, b int) int { return cmp.Or(cmp.Compare(seeds[a], seeds[b]), a-b) })
	return g
}

// each calls visit for every stretch, with its seeds, the index of its first variable and its spare length.
func (g *gaps) each(visit func(s stretch, seeds []int, first int, spare float64)) {
	placed := 0
	for k, s := range g.stretches {
		count := g.counts[k]
		visit(s, g.order[placed:placed+count], placed+k, max(0, s.to-s.from-float64(count-1)*g.spacing))
		placed += count
	}
}

// encode returns the variables of the lawful layout nearest to x, followed by the rest of x. No gap is left with
// less than a least spare length, for at 0 it could never open.
func (g *gaps) encode(x []float64, least float64) (roots []float64) {
	g.each(func(s stretch, seeds []int, _ int, spare float64) {
		used := make([]float64, len(seeds)) // the spare length to each one's left
		for rank, seed := range seeds {
			used[rank] = x[seed] - s.from - float64(rank)*g.spacing
		}
		makeRising(used)
		before := 0.0
		for _, length := range append(used, spare) {
			length = min(max(length, 0), spare)
			roots = append(roots, math.Sqrt(max(length-before, least)))
			before = length
		}
	})
	return append(roots, x[len(g.order):]...)
}

// makeRising replaces values by the nearest that never fall, by pooling adjacent violators.
func makeRising(values []float64) {
	type pool struct{ sum, count float64 }
	var pools []pool
	for _, v := range values {
		p := pool{v, 1}
		for last := len(pools) - 1; last >= 0 && pools[last].sum*p.count > p.sum*pools[last].count; last-- {
			p = pool{p.sum + pools[last].sum, p.count + pools[last].count}
			pools = pools[:last]
		}
		pools = append(pools, p)
	}
	values = values[:0]
	for _, p := range pools {
		for range int(p.count) {
			values = append(values, p.sum/p.count)
		}
	}
}

func sumOfSquares(values []float64) (sum float64) {
	for _, v := range values {
		sum += v * v
	}
	return sum
}

// decode sets x from the variables.
func (g *gaps) decode(x, roots []float64) {
	g.each(func(s stretch, seeds []int, first int, spare float64) {
		scale, used := spare/sumOfSquares(roots[first:first+len(seeds)+1]), 0.0
		for rank, seed := range seeds {
			used += scale * roots[first+rank] * roots[first+rank]
			x[seed] = s.from + float64(rank)*g.spacing + used
		}
	})
	copy(x[len(g.order):], roots[len(g.order)+len(g.stretches):])
}

// compose returns f as a function of the variables. It uses x as its workspace.
func (g *gaps) compose(f lbfgs.Func, x []float64) lbfgs.Func {
	byX := make([]float64, len(x))
	return func(roots, gradient []float64) float64 {
		g.decode(x, roots)
		value := f(x, byX)
		g.each(func(_ stretch, seeds []int, first int, spare float64) {
			own := roots[first : first+len(seeds)+1]
			slopes := gradient[first : first+len(seeds)+1]
			total := sumOfSquares(own)
			// A gap's share moves every seed to its right, and is taken from all the gaps in proportion.
			slopes[len(seeds)] = 0
			var mean float64
			for rank := len(seeds) - 1; rank >= 0; rank-- {
				slopes[rank] = slopes[rank+1] + byX[seeds[rank]]
				mean += slopes[rank] * own[rank] * own[rank] / total
			}
			for i, root := range own {
				slopes[i] = 2 * root * spare / total * (slopes[i] - mean)
			}
		})
		copy(gradient[len(g.order)+len(g.stretches):], byX[len(g.order):])
		return value
	}
}
