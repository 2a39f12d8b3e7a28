package conic

import (
	"context"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core/internal/numeric/dense"
)

// Dense is the Operator of a matrix without structure.
type Dense struct{ matrix, transposed *dense.Matrix }

// NewDense returns an operator that holds a copy of g.
func NewDense(g mat.Matrix) *Dense {
	m := dense.NewMatrix(g.Dims())
	for i := range m.Rows {
		mat.Row(m.Row(i), i, g)
	}
	return &Dense{m, m.Transposed()}
}

// Mul implements Operator.
func (g *Dense) Mul(dst, x []float64) { g.matrix.MulVec(dst, x) }

// MulTrans implements Operator.
func (g *Dense) MulTrans(dst, z []float64) {
	clear(dst)
	g.matrix.AddTransVec(dst, z)
}

// AddNormal implements Operator.
func (g *Dense) AddNormal(ctx context.Context, dst blas64.General, w *Scaling) {
	scaled := dense.Borrow(g.matrix.Rows, g.matrix.Cols)
	column := make([]float64, g.matrix.Rows)
	defer scaled.Release()
	for j := 0; j < scaled.Cols && ctx.Err() == nil; j++ {
		w.scale(column, g.transposed.Row(j))
		for i, v := range column {
			scaled.Data[i*scaled.Stride+j] = v
		}
	}
	dense.AddGram(ctx, (*dense.Matrix)(&dst), scaled, nil, nil)
}
