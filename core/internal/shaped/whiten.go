package shaped

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/dense"
)

// stacked returns a matrix of rows of one length.
func stacked(rows [][]float64) *dense.Matrix {
	m := dense.Borrow(len(rows), len(rows[0]))
	for i, row := range rows {
		copy(m.Row(i), row)
	}
	return m
}

func product(ctx context.Context, a, b *dense.Matrix) *dense.Matrix {
	m := dense.Borrow(a.Rows, b.Cols)
	dense.Mul(ctx, m, a, b)
	return m
}

// whitenerOf returns the T for which the Gram matrix of rows·T is about count times the identity.
// Each pass takes up to twelve digits off its condition number.
func whitenerOf(ctx context.Context, rows *dense.Matrix, count, passes int) *dense.Matrix {
	gram := dense.NewMatrix(rows.Cols, rows.Cols)
	dense.AddGram(ctx, gram, rows, nil, nil)
	floats.Scale(1/float64(count), gram.Data)
	var factor dense.Cholesky
	factor.Factor(ctx, gram, 1e-13)
	t := factor.InverseUpper(ctx)
	if passes > 1 {
		return product(ctx, t, whitenerOf(ctx, product(ctx, rows, t), count, passes-1))
	}
	return t
}
