package whiten

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"beamstudio/core/internal/numeric/dense"
)

// powers returns a Vandermonde matrix on 0…1, whose condition number grows about sixfold with each column.
func powers(rows, columns int) *dense.Matrix {
	m := dense.NewMatrix(rows, columns)
	for i := range rows {
		for k := range columns {
			m.Row(i)[k] = math.Pow(float64(i)/float64(rows-1), float64(k))
		}
	}
	return m
}

func plain(m *dense.Matrix) *mat.Dense {
	copied := mat.NewDense(m.Rows, m.Cols, nil)
	for i := range m.Rows {
		copied.SetRow(i, m.Row(i)[:m.Cols])
	}
	return copied
}

// With 15 columns the Gram matrix is singular in double precision, so one plain Cholesky QR would fail.
func TestWhitenedColumnsAreOrthonormal(t *testing.T) {
	const scale = 9
	for _, columns := range []int{1, 4, 10, 15} {
		rows := powers(60, columns)
		var whitened mat.Dense
		whitened.Mul(plain(rows), plain(Of(t.Context(), rows, scale)))
		var svd mat.SVD
		if !svd.Factorize(&whitened, mat.SVDNone) {
			t.Fatal("no singular values")
		}
		for _, value := range svd.Values(nil) {
			if math.Abs(value*value/scale-1) > 0.01 {
				t.Errorf("%d columns: a singular value is %g, want 3", columns, value)
			}
		}
	}
}

func TestTheConditionNumberIsEstimatedToItsOrder(t *testing.T) {
	for _, columns := range []int{2, 5, 8} {
		var product mat.Dense
		rows := plain(powers(60, columns))
		product.Mul(rows.T(), rows)
		gram := dense.NewMatrix(columns, columns)
		for i := range columns {
			copy(gram.Row(i), product.RawRowView(i))
		}
		if got, want := Condition(t.Context(), gram), mat.Cond(&product, 2); got < want/30 || got > want*30 {
			t.Errorf("%d columns: %g, want about %g", columns, got, want)
		}
	}
}
