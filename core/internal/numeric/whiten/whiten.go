// Package whiten finds coordinates in which a nearly singular matrix has orthonormal columns.
//
// It is shifted Cholesky QR (Fukaya, Kannan, Nakatsukasa, Yamamoto and Yanagisawa, 2020): factor the Gram matrix
// AᵀA = UᵀU, lifted just clear of its rounding error, and take A·U⁻¹. Each pass takes up to twelve digits off the
// Gram matrix's condition number.
package whiten

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/numeric/dense"
)

const (
	maxPasses = 4
	// goodEnough is the condition number that one pass leaves no trace of.
	goodEnough = 1e9
	// rounding is the share of a Gram matrix's diagonal, for each of its rows, that rounding error may take.
	rounding = 1e-14
)

// Passes improves an upper triangular whitener T, or nil for the identity, until the columns of A·T are orthonormal.
// gram returns the upper triangle of (A·T)ᵀ(A·T) for the T that adopt was last given, and gives up its memory.
func Passes(ctx context.Context, t *dense.Matrix, gram func() *dense.Matrix, adopt func(t *dense.Matrix)) {
	var factor dense.Cholesky
	defer factor.Release()
	for range maxPasses {
		g := gram()
		condition := factorLifted(ctx, &factor, g)
		g.Release()
		if ctx.Err() != nil {
			return
		}
		next := factor.InverseUpper(ctx)
		if t != nil {
			product := dense.BorrowBlank(t.Rows, t.Cols)
			dense.MulUpper(ctx, product, t, next)
			next.Release()
			next = product
		}
		t = next
		adopt(t)
		if condition < goodEnough {
			return
		}
	}
}

// Of returns the T for which the Gram matrix of rows·T is about scale times the identity.
func Of(ctx context.Context, rows *dense.Matrix, scale float64) *dense.Matrix {
	t, whitened := dense.NewMatrix(rows.Cols, rows.Cols), rows
	Passes(ctx, nil, func() *dense.Matrix {
		gram := dense.Borrow(rows.Cols, rows.Cols)
		dense.AddGram(ctx, gram, whitened, nil, nil)
		floats.Scale(1/scale, gram.Data)
		return gram
	}, func(next *dense.Matrix) {
		t, whitened = next, dense.NewMatrix(rows.Rows, rows.Cols)
		dense.MulUpper(ctx, whitened, rows, t)
	})
	return t
}

// Condition estimates the condition number of a Gram matrix, given by its upper triangle.
func Condition(ctx context.Context, gram *dense.Matrix) float64 {
	var factor dense.Cholesky
	defer factor.Release()
	return factorLifted(ctx, &factor, gram)
}

// factorLifted factors a Gram matrix with the least lift that leaves it definite, and returns its condition number.
func factorLifted(ctx context.Context, factor *dense.Cholesky, gram *dense.Matrix) float64 {
	dropped := 1
	for lift := rounding * float64(gram.Rows); dropped > 0 && lift < 1 && ctx.Err() == nil; lift *= 100 {
		dropped = factor.Factor(ctx, gram, lift)
	}
	if ctx.Err() != nil {
		return 0
	}
	// The largest diagonal entry over the least eigenvalue, which inverse iteration finds.
	v, largest, growth := make([]float64, gram.Rows), 0.0, 0.0
	for i := range v {
		v[i] = math.Sin(float64(i*i + 1))
		largest = max(largest, gram.Row(i)[i])
	}
	for range 3 {
		floats.Scale(1/floats.Norm(v, 2), v)
		factor.Solve(v)
		growth = floats.Norm(v, 2)
	}
	return largest * growth
}
