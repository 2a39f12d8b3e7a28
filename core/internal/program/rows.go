package program

import (
	"context"
	"math"

	"beamstudio/core/internal/numeric/dense"
)

// Rows is a linear map y = R·x from the coordinates.
type Rows interface {
	Len() int
	// Mul sets y to R·x.
	Mul(y, x []float64)
	// AddTrans adds Rᵀ·z to x.
	AddTrans(x, z []float64)
	// AddNormal adds RᵀDR to the upper triangle of dst. D is positive semidefinite with blocks of order
	// 1 and 2: it has the given diagonal, and next[i] at (i, i+1). Both may be overwritten.
	AddNormal(ctx context.Context, dst *dense.Matrix, diagonal, next []float64)
}

// Dense is Rows without structure.
type Dense struct{ *dense.Matrix }

// Len implements Rows.
func (r Dense) Len() int { return r.Rows }

// Mul implements Rows.
func (r Dense) Mul(y, x []float64) { r.MulVec(y, x) }

// AddTrans implements Rows.
func (r Dense) AddTrans(x, z []float64) { r.AddTransVec(x, z) }

// AddNormal implements Rows, through the Cholesky factor of D.
func (r Dense) AddNormal(ctx context.Context, dst *dense.Matrix, diagonal, next []float64) {
	for i, d := range diagonal {
		diagonal[i] = math.Sqrt(max(d, 0))
		if next[i] != 0 && d > 0 {
			next[i] /= diagonal[i]
			diagonal[i+1] -= next[i] * next[i]
		}
	}
	dense.AddGram(ctx, dst, r.Matrix, diagonal, next)
}

// Upper is Dense for an upper triangular matrix.
type Upper struct{ Dense }

// Mul implements Rows.
func (r Upper) Mul(y, x []float64) {
	r.UpperBands(func(first int, band *dense.Matrix) { band.MulVec(y[first:], x[first:]) })
}

// AddTrans implements Rows.
func (r Upper) AddTrans(x, z []float64) {
	r.UpperBands(func(first int, band *dense.Matrix) { band.AddTransVec(x[first:], z[first:]) })
}

// Identity is the Rows that are the coordinates themselves, of the given number.
type Identity int

// Len implements Rows.
func (r Identity) Len() int { return int(r) }

// Mul implements Rows.
func (r Identity) Mul(y, x []float64) { copy(y[:r], x) }

// AddTrans implements Rows.
func (r Identity) AddTrans(x, z []float64) { dense.AddScaled(x, 1, z[:r]) }

// AddNormal implements Rows.
func (r Identity) AddNormal(_ context.Context, dst *dense.Matrix, diagonal, next []float64) {
	for i, d := range diagonal {
		dst.Data[i*dst.Stride+i] += d
		dst.Data[i*dst.Stride+i+1] += next[i]
	}
}

// addToColumn adds factor times one of the rows to a column of dst.
func addToColumn(dst *dense.Matrix, column int, factor float64, rows Rows, row int) {
	switch r := rows.(type) {
	case Identity:
		dst.Data[row*dst.Stride+column] += factor
	case Upper:
		addToColumn(dst, column, factor, r.Dense, row)
	case Dense:
		for j, v := range r.Row(row) {
			dst.Data[j*dst.Stride+column] += factor * v
		}
	default:
		panic("program: only rows that are written out can have variables of their own")
	}
}

// GramRoot returns rows Q with QᵀQ = gram, for a positive semidefinite gram given by its upper triangle.
// It lifts the diagonal just clear of rounding error first, and leaves gram whole and lifted.
func GramRoot(ctx context.Context, gram *dense.Matrix) Upper {
	largest := 0.0
	for i := range gram.Rows {
		largest = max(largest, gram.Row(i)[i])
	}
	var factor dense.Cholesky
	defer factor.Release()
	for lift := 1e-15 * math.Sqrt(float64(gram.Rows)); ; lift *= 10 {
		for i := range gram.Rows {
			gram.Row(i)[i] += lift * largest
		}
		if factor.Factor(ctx, gram, 0) == 0 || lift > 1e-10 {
			return Upper{Dense{factor.Upper()}}
		}
	}
}
