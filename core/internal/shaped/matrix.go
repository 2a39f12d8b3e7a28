package shaped

import (
	"context"

	"beamstudio/core/internal/numeric/dense"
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
