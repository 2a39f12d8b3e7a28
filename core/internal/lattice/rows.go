package lattice

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/symmetry"
)

// Steering is the array factor φ(r) = Σ wₙ exp(j 2π r·(pₙ − Centre)) of a lattice, as a function of a
// symmetric basis's coordinates. It is the product of two short tables of phasors with a grid of weights.
type Steering struct {
	size          [2]int
	real          bool
	offsets, lags [2]dense.Sites // the distances of sites from the centre, and from each other
	terms         []term         // orbit by orbit
	firsts        []int          // the first term of each orbit, and then the number of terms
}

// term is one element of an orbit; where φ is real, one of each mirror pair.
type term struct {
	column           int
	scale, imaginary float64    // its weight is scale·x[column] + j·imaginary·x[column+1]; 0 for a real one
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
		s.firsts = append(s.firsts, len(s.terms))
		for _, member := range o.Members {
			site := siteOf[member.Element]
			t := term{column: o.Column, scale: o.Scale, place: site[1]*(2*l.Size[0]-1) + site[0]}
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
			s.terms = append(s.terms, t)
		}
	}
	s.firsts = append(s.firsts, len(s.terms))
	return s
}

// middle is the place of zero lag in a table of moments.
func (s *Steering) middle() int { return (s.size[1]-1)*(2*s.size[0]-1) + s.size[0] - 1 }

// Rows is the array factor in some directions: a row for each where it is real, and otherwise two.
type Rows struct {
	*Steering
	count, parts          int
	offsetTable, lagTable [2]*dense.Matrix
	grid, products        *dense.Matrix
	part                  dense.Vector // with an entry for each direction
}

// Rows returns the array factor in some directions.
func (s *Steering) Rows(directions []r3.Vec) *Rows {
	r := &Rows{Steering: s, count: len(directions), parts: 2, part: dense.BorrowVector(len(directions))}
	if s.real {
		r.parts = 1
	}
	table := func(sites dense.Sites) *dense.Matrix {
		m := dense.BorrowBlank(len(directions), 2*sites.Width())
		sites.Phasors(m, directions)
		return m
	}
	for axis := range 2 {
		r.offsetTable[axis] = table(s.offsets[axis])
		r.lagTable[axis] = table(s.lags[axis])
	}
	r.grid = dense.Borrow(r.offsetTable[0].Cols, r.offsetTable[1].Cols)
	r.products = dense.Borrow(r.lagTable[0].Cols, r.lagTable[1].Cols)
	return r
}

// Release gives the rows' memory back. They must not be used again.
func (r *Rows) Release() {
	for _, m := range []*dense.Matrix{r.offsetTable[0], r.offsetTable[1], r.lagTable[0], r.lagTable[1], r.grid, r.products} {
		m.Release()
	}
	r.part.Release()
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
		for i := range r.terms {
			t := &r.terms[i]
			re, im := t.scale*x[t.column], 0.0
			if t.imaginary != 0 {
				im = t.imaginary * x[t.column+1]
			}
			if part == 1 {
				re, im = im, -re
			}
			cc, cs, sc, ss := corners(r.grid, t.offset[0], t.offset[1])
			g[cc] += re
			g[cs] -= im * t.side[1]
			g[sc] -= im * t.side[0]
			g[ss] -= re * t.side[0] * t.side[1]
		}
		if r.real {
			dense.Bilinear(y[:r.count], r.offsetTable[0], r.grid, r.offsetTable[1])
			return
		}
		dense.Bilinear(r.part.Data, r.offsetTable[0], r.grid, r.offsetTable[1])
		for i, v := range r.part.Data {
			y[2*i+part] = v
		}
	}
}

// partOf returns the entries of z that belong to the real (0) or the imaginary (1) part of φ.
func (r *Rows) partOf(z []float64, part int) []float64 {
	if r.real {
		return z[:r.count]
	}
	entries := r.part.Data
	for i := range entries {
		entries[i] = z[2*i+part]
	}
	return entries
}

// AddTrans implements program.Rows.
func (r *Rows) AddTrans(x, z []float64) {
	for part := range r.parts {
		dense.Correlate(r.grid, r.offsetTable[0], r.partOf(z, part), r.offsetTable[1])
		for i := range r.terms {
			t := &r.terms[i]
			sum := moment(r.grid, t.offset[0], t.offset[1], t.side[0], t.side[1])
			if part == 1 {
				sum *= -1i
			}
			x[t.column] += t.scale * real(sum)
			if t.imaginary != 0 {
				x[t.column+1] -= t.imaginary * imag(sum)
			}
		}
	}
}

// moment returns Σ d·exp(j(±α ± β)) from the sums of d times the products of cosines and sines.
func moment(m *dense.Matrix, i, j int, sideI, sideJ float64) complex128 {
	cc, cs, sc, ss := corners(m, i, j)
	return complex(m.Data[cc]-sideI*sideJ*m.Data[ss], sideI*m.Data[sc]+sideJ*m.Data[cs])
}
