package lattice

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/internal/symmetry"
)

// Steering is the array factor φ(r) = Σ wₙ exp(j 2π r·(pₙ − Centre)) of a lattice, as a function of a
// symmetric basis's coordinates. It is the product of two short tables of phasors with a grid of weights.
type Steering struct {
	size          [2]int
	real          bool
	offsets, lags [2]dense.Sites // the distances of sites from the centre, and from each other
	orbits        []orbit
}

type orbit struct {
	column int
	paired bool // it has an imaginary coordinate too
	terms  []term
}

// term is one element of an orbit; where φ is real, one of each mirror pair.
type term struct {
	scale, imaginary float64    // its weight is scale·x[column] + j·imaginary·x[column+1]
	place            int        // in the tables of moments
	offset           [2]int     // its distance from the centre, as an index
	side             [2]float64 // of the centre
}

// Steering prepares the array factor. Site n of the lattice is element elements[n].
// With real set, the basis must be conjugate-symmetric about the lattice's centre.
func (l *Lattice) Steering(basis *symmetry.Basis, elements []int, realValued bool) *Steering {
	l = l.folded()
	s := &Steering{size: l.Size, real: realValued}
	for axis, size := range l.Size {
		offsets, lags := make([]r3.Vec, (size+1)/2), make([]r3.Vec, size)
		for i := range offsets {
			offsets[i] = r3.Scale(float64(i)+float64(1-size%2)/2, l.Steps[axis])
		}
		for i := range lags {
			lags[i] = r3.Scale(float64(i), l.Steps[axis])
		}
		s.offsets[axis] = dense.NewSites(offsets)
		s.lags[axis] = dense.NewSites(lags)
	}
	siteOf := make(map[int][2]int, len(elements))
	for n, element := range elements {
		siteOf[element] = l.Sites[n]
	}
	for _, o := range basis.Orbits {
		next := orbit{column: o.Column, paired: o.Complex}
		for _, member := range o.Members {
			site := siteOf[member.Element]
			t := term{scale: o.Scale, place: site[1]*(2*l.Size[0]-1) + site[0]}
			if realValued && t.place < s.middle()-t.place {
				continue
			} else if realValued && t.place > s.middle()-t.place {
				t.scale *= 2
			}
			if o.Complex {
				t.imaginary = t.scale * member.Sign
			}
			for axis, size := range l.Size {
				twice := 2*site[axis] - size + 1
				t.offset[axis] = max(twice, -twice) / 2
				t.side[axis] = math.Copysign(1, float64(twice))
			}
			next.terms = append(next.terms, t)
		}
		s.orbits = append(s.orbits, next)
	}
	return s
}

// middle is the place of zero lag in a table of moments.
func (s *Steering) middle() int { return (s.size[1]-1)*(2*s.size[0]-1) + s.size[0] - 1 }

// Rows is the array factor in some directions: a row for each where it is real, and otherwise two.
type Rows struct {
	*Steering
	count, parts          int
	offsetTable, lagTable [2]*dense.Matrix
	grid, sums, products  *dense.Matrix
	part                  []float64
	moments               [2][]complex128
}

// Rows returns the array factor in some directions.
func (s *Steering) Rows(directions []r3.Vec) *Rows {
	r := &Rows{Steering: s, count: len(directions), parts: 2, part: make([]float64, len(directions))}
	if s.real {
		r.parts = 1
	}
	table := func(sites dense.Sites) *dense.Matrix {
		m := dense.Borrow(len(directions), 2*sites.Width())
		sites.Phasors(m, directions)
		return m
	}
	for axis := range 2 {
		r.offsetTable[axis] = table(s.offsets[axis])
		r.lagTable[axis] = table(s.lags[axis])
		r.moments[axis] = make([]complex128, 2*s.middle()+1)
	}
	r.grid, r.sums = dense.NewMatrix(r.offsetTable[0].Cols, r.offsetTable[1].Cols), dense.Borrow(r.count, r.offsetTable[1].Cols)
	r.products = dense.NewMatrix(r.lagTable[0].Cols, r.lagTable[1].Cols)
	return r
}

// Release gives the rows' memory back. They must not be used again.
func (r *Rows) Release() {
	for _, m := range []*dense.Matrix{r.offsetTable[0], r.offsetTable[1], r.lagTable[0], r.lagTable[1], r.sums} {
		m.Release()
	}
}

// Len implements program.Rows.
func (r *Rows) Len() int { return r.count * r.parts }

// corners returns the places of cos·cos, cos·sin, sin·cos and sin·sin for an offset or lag (i, j).
func corners(m *dense.Matrix, i, j int) (cc, cs, sc, ss int) {
	cc, sc = i*m.Stride+j, (i+m.Rows/2)*m.Stride+j
	return cc, cc + m.Cols/2, sc, sc + m.Cols/2
}

// Mul implements program.Rows. The imaginary part of φ is the real part of −jφ.
func (r *Rows) Mul(y, x []float64) {
	for part := range r.parts {
		g := r.grid.Data
		clear(g)
		for _, o := range r.orbits {
			for _, t := range o.terms {
				re, im := t.scale*x[o.column], 0.0
				if o.paired {
					im = t.imaginary * x[o.column+1]
				}
				if part == 1 {
					re, im = im, -re
				}
				cc, cs, sc, ss := corners(r.grid, t.offset[0], t.offset[1])
				g[cc], g[cs], g[sc], g[ss] = g[cc]+re, g[cs]-im*t.side[1], g[sc]-im*t.side[0], g[ss]-re*t.side[0]*t.side[1]
			}
		}
		dense.Mul(context.Background(), r.sums, r.offsetTable[0], r.grid)
		dense.RowDots(r.part, r.sums, r.offsetTable[1])
		for i, v := range r.part {
			y[i*r.parts+part] = v
		}
	}
}

// AddTrans implements program.Rows.
func (r *Rows) AddTrans(x, z []float64) {
	for part := range r.parts {
		for i := range r.part {
			r.part[i] = z[i*r.parts+part]
		}
		dense.Correlate(r.grid, r.offsetTable[0], r.part, r.offsetTable[1])
		for _, o := range r.orbits {
			for _, t := range o.terms {
				sum := moment(r.grid, t.offset[0], t.offset[1], t.side[0], t.side[1])
				if part == 1 {
					sum *= -1i
				}
				x[o.column] += t.scale * real(sum)
				if o.paired {
					x[o.column+1] -= t.imaginary * imag(sum)
				}
			}
		}
	}
}

// moment returns Σ d·exp(j(±α ± β)) from the sums of d times the products of cosines and sines.
func moment(m *dense.Matrix, i, j int, sideI, sideJ float64) complex128 {
	cc, cs, sc, ss := corners(m, i, j)
	return complex(m.Data[cc]-sideI*sideJ*m.Data[ss], sideI*m.Data[sc]+sideJ*m.Data[cs])
}

// addMoments adds factor·Σ r.part[i]·exp(j 2π rᵢ·lag) to the table, for every lag.
func (r *Rows) addMoments(table []complex128, factor complex128) {
	dense.Correlate(r.products, r.lagTable[0], r.part, r.lagTable[1])
	place := 0
	for j := 1 - r.size[1]; j < r.size[1]; j++ {
		for i := 1 - r.size[0]; i < r.size[0]; i++ {
			table[place] += factor * moment(r.products, max(i, -i), max(j, -j), math.Copysign(1, float64(i)), math.Copysign(1, float64(j)))
			place++
		}
	}
}

// AddNormal implements program.Rows. A quadratic form in Re φ and Im φ is α·|φ|² + Re(β·φ²). Its first term
// depends only on differences of positions (Toeplitz), and its second only on their sums (Hankel).
func (r *Rows) AddNormal(ctx context.Context, dst *dense.Matrix, diagonal, next []float64) {
	toeplitz, hankel := r.moments[0], r.moments[1]
	clear(toeplitz)
	if r.real {
		copy(r.part, diagonal)
		r.addMoments(toeplitz, 0.5)
		hankel = toeplitz
	} else {
		clear(hankel)
		for _, sum := range []struct {
			table        []complex128
			factor       complex128
			re, im, both float64
		}{{toeplitz, 0.5, 1, 1, 0}, {hankel, 0.5, 1, -1, 0}, {hankel, -1i, 0, 0, 1}} {
			for i := range r.part {
				r.part[i] = sum.re*diagonal[2*i] + sum.im*diagonal[2*i+1] + sum.both*next[2*i]
			}
			r.addMoments(sum.table, sum.factor)
		}
	}
	terms := float64(len(r.orbits) * len(r.orbits[0].terms))
	parallel.Split(len(r.orbits), 1, 100*terms*terms, func(from, to int) {
		for k := from; k < to && ctx.Err() == nil; k++ {
			r.addOrbit(dst, k, toeplitz, hankel)
		}
	})
}

// addOrbit adds the rows of one orbit's coordinates, from the diagonal on.
func (r *Rows) addOrbit(dst *dense.Matrix, k int, toeplitz, hankel []complex128) {
	o := &r.orbits[k]
	reRow, imRow, middle := dst.Row(o.column), dst.Row(o.column+1), r.middle()
	for _, t := range o.terms {
		for l := k; l < len(r.orbits); l++ {
			other := &r.orbits[l]
			var rr, ri, ir, ii float64
			for i := range other.terms {
				s := &other.terms[i]
				p, q := toeplitz[middle+t.place-s.place], hankel[t.place+s.place]
				rr, ri = rr+s.scale*(real(p)+real(q)), ri+s.imaginary*(imag(p)-imag(q))
				ir, ii = ir-s.scale*(imag(p)+imag(q)), ii+s.imaginary*(real(p)-real(q))
			}
			reRow[other.column] += t.scale * rr
			if other.paired {
				reRow[other.column+1] += t.scale * ri
			}
			if o.paired {
				imRow[other.column] += t.imaginary * ir
				if other.paired {
					imRow[other.column+1] += t.imaginary * ii
				}
			}
		}
	}
}
