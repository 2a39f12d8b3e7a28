package factor

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
)

// Grid is a Sum for wave vectors in given columns. Its rows are then one product of matrices, with no phasor for each point.
type Grid struct {
	rows dense.Sites
	// sums takes the cosines and sines of the rows to the real parts in each column, and then the imaginary parts.
	sums    *dense.Matrix
	columns int
	centreY float64 // that the rows are taken about
}

// largestGrid is the most numbers in a Grid's table: 64 MB.
const largestGrid = 8 << 20

func alongX(xs []float64) []r3.Vec {
	vectors := make([]r3.Vec, len(xs))
	for i, x := range xs {
		vectors[i].X = x
	}
	return vectors
}

func (s *scattered) Across(xs []float64) *Grid {
	width, columns := s.sites.Width(), dense.Pad(len(xs))
	if 4*width*columns > largestGrid || slices.ContainsFunc(s.positions, func(p r3.Vec) bool { return p.Z != 0 }) {
		return nil
	}
	g := &Grid{rows: s.sites, sums: dense.Borrow(2*width, 2*columns), columns: columns}
	// A phasor is symmetric in the wave vector and the position, so the two may change places.
	dense.NewSites(alongX(xs)).Phasors(g.sums, s.positions)
	for n := range s.positions {
		w := complex(s.toRe[n], s.toIm[n])
		cos, sin := g.sums.Row(n), g.sums.Row(width+n)
		for i := range xs {
			v := w * complex(cos[i], cos[columns+i])
			cos[i], cos[columns+i] = real(v), imag(v)
			sin[i], sin[columns+i] = -imag(v), real(v)
		}
	}
	return g
}

func (s *separable) Across(xs []float64) *Grid {
	width, columns := s.rows.Width(), dense.Pad(len(xs))
	if 4*max(width, s.columns.Width())*columns > largestGrid || !s.flat {
		return nil
	}
	g := &Grid{rows: s.rows, sums: dense.Borrow(2*width, 2*columns), columns: columns, centreY: s.centre.Y}
	phasors := dense.Borrow(len(xs), 2*s.columns.Width())
	defer phasors.Release()
	s.columns.Phasors(phasors, alongX(xs))
	var parts [2]*dense.Matrix
	for part, weights := range s.weights {
		parts[part] = dense.Borrow(len(xs), 2*width)
		dense.Mul(context.Background(), parts[part], phasors, weights)
	}
	defer parts[0].Release()
	defer parts[1].Release()
	for i, x := range xs {
		shift, im := cmplx.Rect(1, 2*math.Pi*x*s.centre.X), parts[1].Row(i)
		for j, re := range parts[0].Row(i) {
			v := shift * complex(re, im[j])
			g.sums.Row(j)[i], g.sums.Row(j)[columns+i] = real(v), imag(v)
		}
	}
	return g
}

// Release gives the grid's memory back. It must not be used again.
func (g *Grid) Release() { g.sums.Release() }

// Block is the sums on some rows of a Grid.
type Block struct {
	sums    *dense.Matrix
	columns int
}

// Rows returns the sums for the wave vectors with each of some values of y. They are unfinished once ctx has ended.
func (g *Grid) Rows(ctx context.Context, ys []float64) Block {
	waves := make([]r3.Vec, len(ys))
	for i, y := range ys {
		waves[i].Y = y
	}
	phasors := dense.BorrowBlank(len(ys), 2*g.rows.Width())
	defer phasors.Release()
	g.rows.Phasors(phasors, waves)
	b := Block{dense.BorrowBlank(len(ys), 2*g.columns), g.columns}
	dense.Mul(ctx, b.sums, phasors, g.sums)
	for i := 0; i < len(ys) && g.centreY != 0; i++ {
		shift, row := cmplx.Rect(1, 2*math.Pi*ys[i]*g.centreY), b.sums.Row(i)
		for column := range g.columns {
			v := shift * b.At(column, i)
			row[column], row[g.columns+column] = real(v), imag(v)
		}
	}
	return b
}

// At returns the sum in a column and a row.
func (b Block) At(column, row int) complex128 {
	at := row*b.sums.Stride + column
	return complex(b.sums.Data[at], b.sums.Data[at+b.columns])
}

// Release gives the block's memory back. It must not be used again.
func (b Block) Release() { b.sums.Release() }
