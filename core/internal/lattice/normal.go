package lattice

import (
	"context"
	"math"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/parallel"
)

// moments is a sum over the directions of some weight times exp(j 2π r·lag), for every lag: Re, Im, Re, Im, …
type moments []float64

// addMoments adds factor·Σ weights[i]·exp(j 2π rᵢ·lag) to a table.
func (r *Rows) addMoments(table moments, factor complex128, weights []float64) {
	dense.Correlate(r.products, r.lagTable[0], weights, r.lagTable[1])
	for j := 1 - r.size[1]; j < r.size[1]; j++ {
		for i := 1 - r.size[0]; i < r.size[0]; i++ {
			sum := factor * moment(r.products, max(i, -i), max(j, -j), math.Copysign(1, float64(i)), math.Copysign(1, float64(j)))
			table[0] += real(sum)
			table[1] += imag(sum)
			table = table[2:]
		}
	}
}

// AddNormal implements program.Rows. A quadratic form in Re φ and Im φ is α·|φ|² + Re(β·φ²). Its first term
// depends only on differences of positions (Toeplitz), and its second only on their sums (Hankel).
func (r *Rows) AddNormal(ctx context.Context, dst *dense.Matrix, diagonal, next []float64) {
	size := 2 * (2*r.middle() + 1)
	tables := dense.BorrowVector(2 * size)
	defer tables.Release()
	clear(tables.Data)
	toeplitz, hankel := moments(tables.Data[:size]), moments(tables.Data[size:])
	if r.real {
		r.addMoments(toeplitz, 0.5, diagonal[:r.count])
		hankel = toeplitz
	} else {
		for _, sum := range []struct {
			table        moments
			factor       complex128
			re, im, both float64
		}{{toeplitz, 0.5, 1, 1, 0}, {hankel, 0.5, 1, -1, 0}, {hankel, -1i, 0, 0, 1}} {
			weights := r.part.Data
			for i := range weights {
				weights[i] = sum.re*diagonal[2*i] + sum.im*diagonal[2*i+1] + sum.both*next[2*i]
			}
			r.addMoments(sum.table, sum.factor, weights)
		}
	}
	const operationsPerPair = 40
	terms := float64(len(r.terms))
	parallel.Split(len(r.firsts)-1, 1, operationsPerPair*terms*terms, func(from, to int) {
		for orbit := from; orbit < to && ctx.Err() == nil; orbit++ {
			for i := r.firsts[orbit]; i < r.firsts[orbit+1]; i++ {
				r.addTerm(dst, &r.terms[i], r.terms[r.firsts[orbit]:], toeplitz, hankel)
			}
		}
	})
}

// addTerm adds the products of a term with some others to the rows of its coordinates.
// A real term has none of its own after its column, and adds only zeros there.
func (r *Rows) addTerm(dst *dense.Matrix, t *term, others []term, toeplitz, hankel moments) {
	reRow, imRow := dst.Data[t.column*dst.Stride:], dst.Data[(t.column+1)*dst.Stride:]
	scale, imaginary, lag := t.scale, t.imaginary, r.middle()+t.place
	hankel = hankel[2*t.place:]
	for i := range others {
		s := &others[i]
		p, q := (*[2]float64)(toeplitz[2*(lag-s.place):]), (*[2]float64)(hankel[2*s.place:])
		re := (*[2]float64)(reRow[s.column:])
		re[0] += scale * s.scale * (p[0] + q[0])
		re[1] += scale * s.imaginary * (p[1] - q[1])
		if imaginary != 0 {
			im := (*[2]float64)(imRow[s.column:])
			im[0] -= imaginary * s.scale * (p[1] + q[1])
			im[1] += imaginary * s.imaginary * (p[0] - q[0])
		}
	}
}
