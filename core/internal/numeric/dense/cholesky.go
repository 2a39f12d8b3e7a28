package dense

import (
	"context"
	"math"

	"beamstudio/core/internal/numeric/parallel"
)

// Cholesky is a factorisation A = UᵀU. U is kept as the kernels read it: in panels of 24 columns,
// each running from the top row down to the diagonal. The zero value is ready for Factor.
type Cholesky struct {
	n, order int // the order as given, and padded to whole panels with the identity
	memory   Vector
	data     []float64
	inverse  []float64 // reciprocals of U's diagonal
	floor    []float64 // the least pivot that stands above rounding error
	dropped  int
	work     []float64
}

// from returns U from row i and column j on; its rows are a panel apart.
func (f *Cholesky) from(i, j int) []float64 {
	p := j / panel
	return f.data[(p*(p+1)/2*panel+i)*panel+j%panel:]
}

// Factor factors the matrix given by a's upper triangle, with its diagonal raised by the fraction lift.
// A pivot that is lost in rounding is dropped: solutions get no component along it.
// Factor returns how many were dropped, which is 0 for a matrix that is safely positive definite.
func (f *Cholesky) Factor(ctx context.Context, a *Matrix, lift float64) int {
	if order := (a.Rows + panel - 1) / panel * panel; order != f.order || a.Rows != f.n {
		f.Release()
		f.n, f.order = a.Rows, order
		f.memory = BorrowVector(order*(order+panel)/2 + 3*order)
		all := f.memory.Data
		f.inverse, f.floor, f.work = all[:order], all[order:][:order], all[2*order:][:order]
		f.data = all[3*order:][:order*(order+panel)/2]
	}
	f.dropped = 0
	each, block := inTurn, f.order
	if f.order > 360 {
		each, block = parallel.For, min(10, 2+f.order/500)*panel
	}
	each(f.order/panel, func(p int) {
		if ctx.Err() == nil {
			f.load(a, p*panel, lift)
		}
	})
	for top := 0; top < f.order && ctx.Err() == nil; top += block {
		end := min(top+block, f.order)
		for j := top; j < end; j += panel {
			f.eliminate(top, j+panel, j)
		}
		each((f.order-end)/panel, func(p int) { f.eliminate(top, end, end+p*panel) })
		update(each, end, f.order, end-top, -1,
			func(j int) []float64 { return f.from(top, j) },
			func(i, j int) ([]float64, int) { return f.from(i, j), panel })
	}
	return f.dropped
}

// Release gives the factor's memory to the pool, and leaves it ready for Factor.
func (f *Cholesky) Release() {
	if f.order > 0 {
		f.memory.Release()
	}
	*f = Cholesky{}
}

// load copies the panel that starts at column j.
func (f *Cholesky) load(a *Matrix, j int, lift float64) {
	dst, width := f.from(0, j)[:(j+panel)*panel], min(panel, f.n-j)
	if width < panel {
		clear(dst)
	}
	for i := range j + width {
		copy(dst[i*panel:][:width], a.Data[i*a.Stride+j:])
	}
	for i := j; i < j+panel; i++ {
		row := dst[i*panel:][:panel]
		clear(row[:i-j])
		if i >= f.n {
			row[i-j] = 1
		}
		row[i-j] *= 1 + lift
		f.floor[i] = 2e-16 * math.Abs(row[i-j])
	}
}

// eliminate finishes rows top…end of the panel that starts at column j, eight at a time.
func (f *Cholesky) eliminate(top, end, j int) {
	for i := top; i < end; i += tileRows {
		rows, skip := f.from(i, j), max(0, i-j)
		tile(panel-skip, i-top, -1, f.from(top, i), 1, panel, f.from(top, j+skip), panel, rows[skip:], panel)
		if i < j {
			substitute(f.from(i, i), f.inverse[i:], rows)
		} else {
			f.pivot(i, rows, skip)
		}
	}
}

// pivot factors the eight rows from i on that cross the diagonal, at column skip of their panel.
func (f *Cholesky) pivot(i int, rows []float64, skip int) {
	var corner [tileRows * panel]float64
	for r := range tileRows {
		copy(corner[r*panel+r:r*panel+tileRows], rows[r*panel+skip+r:])
	}
	for r := range tileRows {
		row := corner[r*panel:][:tileRows]
		inverse := 0.0
		if row[r] > f.floor[i+r] {
			inverse = 1 / math.Sqrt(row[r])
		} else {
			f.dropped++
		}
		f.inverse[i+r] = inverse
		for c := r; c < tileRows; c++ {
			row[c] *= inverse
		}
		for below := r + 1; below < tileRows; below++ {
			next, factor := corner[below*panel:][:tileRows], row[below]
			for c := below; c < tileRows; c++ {
				next[c] -= factor * row[c]
			}
		}
	}
	substitute(corner[:], f.inverse[i:], rows)
	for r := range tileRows {
		copy(rows[r*panel+skip:][:tileRows], corner[r*panel:])
	}
}
