package factor

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
)

// separable sums elements that stand in few columns and rows, as eₓᵀ·W·e_y about their centre.
type separable struct {
	columns, rows dense.Sites      // a pair that are mirror images through the centre share a site
	weights       [2]*dense.Matrix // take the cosines and sines of both to the real and the imaginary part
	centre        r3.Vec
	origin        dense.Sites // the centre alone
	level, flat   bool        // the rows lie along y; and all is in the plane z = 0
}

// axis is the columns or the rows.
type axis struct {
	offsets []r3.Vec
	index   map[r3.Vec]int
	last    int
}

// place returns the index of an offset, and adds it if it is new. Elements mostly come in order.
func (a *axis) place(offset r3.Vec) int {
	for _, guess := range [3]int{a.last, a.last + 1, 0} {
		if guess < len(a.offsets) && a.offsets[guess] == offset {
			a.last = guess
			return guess
		}
	}
	if a.index == nil {
		a.index = map[r3.Vec]int{}
	}
	known, ok := a.index[offset]
	if !ok {
		known = len(a.offsets)
		a.index[offset] = known
		a.offsets = append(a.offsets, offset)
	}
	a.last = known
	return known
}

// folding puts offset i of an axis at centre + sides[i]·sites[at[i]].
type folding struct {
	centre r3.Vec
	sites  []r3.Vec
	at     []int
	sides  []float64
}

// rounding is the error of a position, as a share of the largest.
const rounding = 1e-15

// fold pairs the offsets that are mirror images through their middle, to rounding error.
func fold(offsets []r3.Vec) folding {
	order := make([]int, len(offsets))
	for i := range order {
		order[i] = i
	}
	compare := func(p, q r3.Vec) int {
		return cmp.Or(cmp.Compare(p.Y, q.Y), cmp.Compare(p.X, q.X), cmp.Compare(p.Z, q.Z))
	}
	slices.SortFunc(order, func(i, j int) int { return compare(offsets[i], offsets[j]) })
	first, last := offsets[order[0]], offsets[order[len(order)-1]]
	f := folding{centre: r3.Scale(0.5, r3.Add(first, last)), at: make([]int, len(offsets)), sides: make([]float64, len(offsets))}
	slack := rounding * max(r3.Norm(first), r3.Norm(last))
	for low, high := 0, len(order)-1; low <= high; {
		below, above := r3.Sub(f.centre, offsets[order[low]]), r3.Sub(offsets[order[high]], f.centre)
		paired := r3.Norm2(r3.Sub(above, below)) <= slack*slack
		site, lowAlone := above, !paired && compare(below, above) > 0
		if paired || lowAlone {
			site = below
			f.at[order[low]], f.sides[order[low]] = len(f.sites), -1
			low++
		}
		if !lowAlone {
			f.at[order[high]], f.sides[order[high]] = len(f.sites), 1
			high--
		}
		f.sites = append(f.sites, site)
	}
	return f
}

// newSeparable returns nil where the elements have too many columns and rows for it to pay.
func newSeparable(positions []r3.Vec, weights []complex128) *separable {
	if len(positions) == 0 {
		return nil
	}
	var columns, rows axis
	places, split := make([][2]int32, len(positions)), splitter(positions)
	for n, p := range positions {
		column, row := split(p)
		places[n] = [2]int32{int32(columns.place(column)), int32(rows.place(row))} //nolint:gosec // elements are far fewer
		nx, ny := len(columns.offsets), len(rows.offsets)
		if nx*ny > 4*len(positions) || 2*(nx+ny) > len(positions) {
			return nil
		}
	}
	x, y := fold(columns.offsets), fold(rows.offsets)
	s := &separable{columns: dense.NewSites(x.sites), rows: dense.NewSites(y.sites), centre: r3.Add(x.centre, y.centre)}
	s.origin = dense.NewSites([]r3.Vec{s.centre})
	s.level = !slices.ContainsFunc(y.sites, func(p r3.Vec) bool { return p.X != 0 || p.Z != 0 })
	s.flat = s.level && s.centre.Z == 0
	nx, ny := s.columns.Width(), s.rows.Width()
	s.weights = [2]*dense.Matrix{dense.NewMatrix(2*nx, 2*ny), dense.NewMatrix(2*nx, 2*ny)}
	for n, w := range weights {
		column, row := places[n][0], places[n][1]
		i, j := x.at[column], y.at[row]
		// The imaginary part of w·(cos α ± j sin α)(cos β ± j sin β) is the real part for −jw.
		for part, v := range [2]complex128{w, complex(imag(w), -real(w))} {
			cos, sin := s.weights[part].Row(i), s.weights[part].Row(nx+i)
			cos[j] += real(v)
			cos[ny+j] -= imag(v) * y.sides[row]
			sin[j] -= imag(v) * x.sides[column]
			sin[ny+j] -= real(v) * x.sides[column] * y.sides[row]
		}
	}
	return s
}

// splitter returns a function that writes a position as the sum of its column's and its row's.
// An evenly spaced line along x is cut into rows, wherever that is exact to rounding error.
func splitter(positions []r3.Vec) func(p r3.Vec) (column, row r3.Vec) {
	first, last, step := positions[0], positions[len(positions)-1], math.Inf(1)
	for n, p := range positions[1:] {
		step = min(step, p.X-positions[n].X)
		if p.Y != first.Y || p.Z != first.Z {
			step = 0
		}
	}
	steps := math.Round((last.X - first.X) / step)
	step = (last.X - first.X) / steps
	isLine := steps > 0 && !math.IsInf(steps, 1)
	width := 16 * math.Ceil(math.Sqrt(steps)/16)
	slack := rounding * max(math.Abs(first.X), math.Abs(last.X))
	return func(p r3.Vec) (column, row r3.Vec) {
		if site := math.Round((p.X - first.X) / step); isLine && math.Abs(first.X+site*step-p.X) <= slack {
			start := width * math.Floor(site/width)
			return r3.Vec{X: (site - start) * step}, r3.Vec{X: first.X + start*step, Y: p.Y, Z: p.Z}
		}
		return r3.Vec{X: p.X}, r3.Vec{Y: p.Y, Z: p.Z}
	}
}

func (s *separable) Cost() float64 {
	nx, ny := float64(s.columns.Width()), float64(s.rows.Width())
	return waveCost + phasorCost*(nx+ny) + 16*nx*ny
}

// leastRun is the fewest wave vectors of one y for which it pays to sum the rows once for all.
const leastRun = 12

// At looks for runs of one y, as a scan has them. There the elements act as a line.
func (s *separable) At(re, im []float64, waves []r3.Vec) {
	done := 0
	for from := 0; from < len(waves) && s.level; {
		to := from + 1
		for to < len(waves) && waves[to].Y == waves[from].Y {
			to++
		}
		if to-from >= leastRun {
			s.atAny(re[done:from], im[done:from], waves[done:from])
			s.alongRun(re[from:to], im[from:to], waves[from:to])
			done = to
		}
		from = to
	}
	s.atAny(re[done:], im[done:], waves[done:])
	if s.centre != (r3.Vec{}) {
		s.shift(re, im, waves)
	}
}

// atOnce is how many wave vectors keep their tables in the first-level cache.
const atOnce = 56

// alongRun sums about the centre, for wave vectors of one y.
func (s *separable) alongRun(re, im []float64, waves []r3.Vec) {
	width := 2 * s.columns.Width()
	alongY, line := dense.Borrow(1, 2*s.rows.Width()), dense.BorrowVector(2*width)
	defer alongY.Release()
	defer line.Release()
	s.rows.Phasors(alongY, waves[:1])
	for part, weights := range s.weights {
		weights.MulVec(line.Data[part*width:], alongY.Row(0))
	}
	sumPhasors(re, im, waves, s.columns, line.Data[:width], line.Data[width:])
}

// atAny sums about the centre.
func (s *separable) atAny(re, im []float64, waves []r3.Vec) {
	if len(waves) == 0 {
		return
	}
	alongX := dense.BorrowBlank(min(atOnce, len(waves)), 2*s.columns.Width())
	alongY := dense.BorrowBlank(min(atOnce, len(waves)), 2*s.rows.Width())
	defer alongX.Release()
	defer alongY.Release()
	for from := 0; from < len(waves); from += atOnce {
		to := min(from+atOnce, len(waves))
		s.columns.Phasors(alongX, waves[from:to])
		s.rows.Phasors(alongY, waves[from:to])
		dense.Bilinear(re[from:to], alongX, s.weights[0], alongY)
		dense.Bilinear(im[from:to], alongX, s.weights[1], alongY)
	}
}

// shift turns sums about the centre into sums about the origin.
func (s *separable) shift(re, im []float64, waves []r3.Vec) {
	width := s.origin.Width()
	phasors := dense.BorrowBlank(min(atOnce, len(waves)), 2*width)
	defer phasors.Release()
	for from := 0; from < len(waves); from += atOnce {
		some := waves[from:min(from+atOnce, len(waves))]
		s.origin.Phasors(phasors, some)
		for i := range some {
			sum := complex(re[from+i], im[from+i]) * complex(phasors.Row(i)[0], phasors.Row(i)[width])
			re[from+i], im[from+i] = real(sum), imag(sum)
		}
	}
}
