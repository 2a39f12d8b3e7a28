package dense

import (
	"context"

	"beamstudio/core/internal/numeric/parallel"
)

// Solve overwrites b with A⁻¹·b.
func (f *Cholesky) Solve(b []float64) {
	const block = 20 * panel // rows that one core solves, before all share what they mean for the rest
	if f.n == 0 {
		return
	}
	x := f.work
	clear(x[copy(x, b[:f.n]):])
	for top := 0; top < f.n; top += block {
		end := min(top+block, f.order)
		f.forward(x, top, end)
		inParts(f.order-end, panel, end-top, func(from, to int) {
			for j := end + from; j < end+to; j += panel {
				f.takeKnown(x, top, end, j)
			}
		})
	}
	for top := (f.n - 1) / block * block; top >= 0; top -= block {
		end := min(top+block, f.order)
		f.backward(x, top, end)
		inParts(top, tileRows, end-top, func(from, to int) {
			for j := top; j < end; j += panel {
				dots(panel, -1, f.from(from, j), panel, x[j:], 0, x[from:to])
			}
		})
	}
	copy(b, x[:f.n])
}

// inParts shares out some lines of a matrix, each of a given length, that are read once.
func inParts(lines, grain, length int, task func(from, to int)) {
	if lines > 0 {
		parallel.Split(lines, grain, streamCost*float64(lines*length), task)
	}
}

// takeKnown takes from the entries of x in the panel at column j what rows top…end of Uᵀ·x give them.
func (f *Cholesky) takeKnown(x []float64, top, end, j int) {
	var known [panel]float64
	combine(f.from(top, j), panel, x[top:end], known[:])
	for c, v := range known {
		x[j+c] -= v
	}
}

// forward overwrites entries top…end of x with those of U⁻ᵀ·x, once the earlier ones have been taken from them.
func (f *Cholesky) forward(x []float64, top, end int) {
	for i := top; i < min(end, f.n); i += tileRows {
		if i%panel == 0 {
			f.takeKnown(x, top, i, i)
		}
		var known [tileRows]float64
		part, u := x[i:][:tileRows], f.from(i, i)
		for r := range part {
			v := part[r] * f.inverse[i+r]
			part[r], known[r] = v, -v
			for c, row := r+1, u[r*panel:][:tileRows]; c < tileRows; c++ {
				part[c] -= v * row[c]
			}
		}
		combine(u[tileRows:], panel, known[:], x[i+tileRows:i-i%panel+panel])
	}
}

// backward overwrites entries top…end of x with those of U⁻¹·x, once the later ones have been taken from them.
func (f *Cholesky) backward(x []float64, top, end int) {
	for i := min(end, Pad(f.n)) - tileRows; i >= top; i -= tileRows {
		part, u, left := x[i:][:tileRows], f.from(i, i), i-i%panel
		dots(left+panel-i-tileRows, -1, u[tileRows:], panel, x[i+tileRows:], 0, part)
		for r := tileRows - 1; r >= 0; r-- {
			v := part[r] * f.inverse[i+r]
			part[r] = v
			for above := range r {
				part[above] -= v * u[above*panel+r]
			}
		}
		if i == left {
			dots(panel, -1, f.from(top, i), panel, x[i:], 0, x[top:i])
		}
	}
}

// SolveUpper overwrites b with m⁻¹·b, for an upper triangular m.
func (m *Matrix) SolveUpper(b []float64) {
	for i := m.Rows - 1; i >= 0; i-- {
		b[i] = (b[i] - Dot(m.Row(i)[i+1:], b[i+1:])) / m.Row(i)[i]
	}
}

// UpperBands calls a function with each band of rows of an upper triangular matrix, from a diagonal entry on.
// The bands share its memory.
func (m *Matrix) UpperBands(each func(first int, band *Matrix)) {
	const tall = 512
	for first := 0; first < m.Rows; first += tall {
		each(first, &Matrix{Rows: min(tall, m.Rows-first), Cols: m.Cols - first, Stride: m.Stride, Data: m.Data[first*m.Stride+first:]})
	}
}

// Upper returns U.
func (f *Cholesky) Upper() *Matrix {
	u := Borrow(f.n, f.n)
	for i := range f.n {
		for j := i; j < f.n; j++ {
			u.Data[i*u.Stride+j] = f.from(i, j)[0]
		}
	}
	return u
}

// InverseUpper returns U⁻¹.
func (f *Cholesky) InverseUpper(ctx context.Context) *Matrix {
	const together = 8 * panel // rows of the inverse that share one pass over U
	inverse := Borrow(f.n, f.n)
	parallel.For((f.n+together-1)/together, func(part int) {
		first, last := part*together, min(f.n, (part+1)*together)
		size := (f.order - first) * panel
		room := BorrowVector(together / panel * size)
		defer room.Release()
		clear(room.Data)
		// Row i of U⁻¹ is U⁻ᵀ times unit vector i, which is a column of one of the panels.
		column := func(i int) []float64 { return room.Data[(i-first)/panel*size+(i-first)%panel:] }
		var panels [][]float64
		for i := first; i < last; i++ {
			column(i)[(i-first)*panel] = 1
			if i%panel == 0 {
				panels = append(panels, column(i)[:size])
			}
		}
		f.forwardPanels(ctx, first, panels)
		for i := first; i < last; i++ {
			solved, row := column(i), inverse.Row(i)
			for j := i; j < f.n; j++ {
				row[j] = solved[(j-first)*panel]
			}
		}
	})
	return inverse
}

// forwardPanels overwrites some panels with U⁻ᵀ times them. They begin at a row above which they are zero.
func (f *Cholesky) forwardPanels(ctx context.Context, first int, panels [][]float64) {
	const block = 6 * panel
	for top := first; top < f.order && ctx.Err() == nil; top += block {
		end := min(top+block, f.order)
		for i := top; i < f.order; i += tileRows {
			for _, p := range panels {
				rows := p[(i-first)*panel:]
				tile(panel, min(i, end)-top, -1, f.from(top, i), 1, panel, p[(top-first)*panel:], panel, rows, panel)
				if i < end {
					substitute(f.from(i, i), f.inverse[i:], rows)
				}
			}
		}
	}
}
