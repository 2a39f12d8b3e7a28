package array

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
)

// separable sums the array factor of elements that stand in few rows and columns, as eₓᵀ·W·e_y.
type separable struct {
	columns, rows dense.Sites
	weights       *dense.Matrix // W, as the real matrix that takes the cosines and sines along x to those along y
	level         bool          // the rows' phases depend on nothing but v
}

// newSeparable returns nil where the elements have too many rows and columns for it to pay.
func newSeparable(positions []r3.Vec, weights []complex128) *separable {
	var axes [2][]r3.Vec
	places, index := make([][2]int, len(positions)), [2]map[r3.Vec]int{{}, {}}
	split, level := splitter(positions), true
	for n, p := range positions {
		for axis, part := range split(p) {
			place, ok := index[axis][part]
			if !ok {
				place = len(axes[axis])
				index[axis][part] = place
				axes[axis] = append(axes[axis], part)
				level = level && (axis == 0 || part.X == 0 && part.Z == 0)
			}
			places[n][axis] = place
		}
		if len(axes[0])*len(axes[1]) > 4*len(positions) || 2*(len(axes[0])+len(axes[1])) > len(positions) {
			return nil
		}
	}
	g := &separable{columns: dense.NewSites(axes[0]), rows: dense.NewSites(axes[1]), level: level}
	nx, ny := g.columns.Width(), g.rows.Width()
	g.weights = dense.NewMatrix(2*nx, 2*ny)
	for n, w := range weights {
		cos := g.weights.Row(places[n][0])
		sin := g.weights.Row(nx + places[n][0])
		y := places[n][1]
		cos[y] += real(w)
		cos[ny+y] += imag(w)
		sin[y] -= imag(w)
		sin[ny+y] += real(w)
	}
	return g
}

// splitter returns a function that writes a position as the sum of its column's and its row's.
// An evenly spaced line along x is folded into rows, wherever that is exact to rounding error.
func splitter(positions []r3.Vec) func(p r3.Vec) [2]r3.Vec {
	first, last, step := positions[0], positions[len(positions)-1], math.Inf(1)
	for n, p := range positions[1:] {
		step = min(step, p.X-positions[n].X)
		if p.Y != first.Y || p.Z != first.Z {
			step = 0
		}
	}
	steps := math.Round((last.X - first.X) / step)
	step = (last.X - first.X) / steps
	width := 8 * math.Ceil(math.Sqrt(steps)/8)
	rounding := 1e-15 * max(math.Abs(first.X), math.Abs(last.X))
	return func(p r3.Vec) [2]r3.Vec {
		if site := math.Round((p.X - first.X) / step); steps > 0 && math.Abs(first.X+site*step-p.X) <= rounding {
			column := math.Mod(site, width)
			return [2]r3.Vec{{X: column * step}, {X: first.X + (site-column)*step, Y: p.Y, Z: p.Z}}
		}
		return [2]r3.Vec{{X: p.X}, {Y: p.Y, Z: p.Z}}
	}
}

// leastRun is the fewest directions of one v for which it pays to sum the rows once for all.
const leastRun = 12

// factor fills re and im with Σ wₙ exp(j 2π r·pₙ). A scan comes in runs of one v, and there the grid acts as a line.
func (g *separable) factor(re, im []float64, directions []r3.Vec) {
	done := 0
	for from := 0; from < len(directions) && g.level; {
		to := from + 1
		for to < len(directions) && directions[to].Y == directions[from].Y {
			to++
		}
		if to-from >= leastRun {
			g.scattered(re[done:from], im[done:from], directions[done:from])
			g.run(re[from:to], im[from:to], directions[from:to])
			done = to
		}
		from = to
	}
	g.scattered(re[done:], im[done:], directions[done:])
}

// run is factor for directions of one v.
func (g *separable) run(re, im []float64, directions []r3.Vec) {
	nx, ny := g.columns.Width(), g.rows.Width()
	alongY, line := dense.Borrow(1, 2*ny), dense.Borrow(2, 2*nx)
	defer alongY.Release()
	defer line.Release()
	g.rows.Phasors(alongY, directions[:1])
	sines := alongY.Row(0)[ny:]
	for y := range sines {
		sines[y] = -sines[y]
	}
	toRe, toIm := line.Row(0), line.Row(1)
	g.weights.MulVec(toRe, alongY.Row(0))
	for x := range nx {
		toIm[x], toIm[nx+x] = -toRe[nx+x], toRe[x]
	}
	sumPhasors(re, im, directions, g.columns, toRe, toIm)
}

// scattered is factor for any directions.
func (g *separable) scattered(re, im []float64, directions []r3.Vec) {
	const atOnce = 64 // so that the tables stay in the cache
	nx, ny := g.columns.Width(), g.rows.Width()
	var other [atOnce]float64
	for from := 0; from < len(directions); from += atOnce {
		to := min(from+atOnce, len(directions))
		alongX := dense.Borrow(to-from, 2*nx)
		alongY := dense.Borrow(to-from, 2*ny)
		sums := dense.Borrow(to-from, 2*ny)
		g.columns.Phasors(alongX, directions[from:to])
		g.rows.Phasors(alongY, directions[from:to])
		dense.Mul(context.Background(), sums, alongX, g.weights)
		for part, dst := range [2][]float64{re[from:to], im[from:to]} {
			dense.RowDots(dst, sums.Half(0), alongY.Half(part))
			dense.RowDots(other[:to-from], sums.Half(1), alongY.Half(1-part))
			dense.AddScaled(dst, float64(2*part-1), other[:to-from])
		}
		alongX.Release()
		alongY.Release()
		sums.Release()
	}
}
