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
	memory   *Matrix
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
		f.memory = take(order*(order+panel)/2 + 3*order)
		all := f.memory.Data[:cap(f.memory.Data)]
		f.inverse, f.floor, f.work = all[:order], all[order:][:order], all[2*order:][:order]
		f.data = all[3*order:][:order*(order+panel)/2]
	}
	f.dropped = 0
	each, block := inTurn, f.order
	if f.order > 360 {
		each, block = parallel.For, min(6, 2+f.order/500)*panel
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
	if f.memory != nil {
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

// Solve overwrites b with A⁻¹·b.
func (f *Cholesky) Solve(b []float64) {
	clear(f.work[copy(f.work, b[:f.n]):])
	f.forward(f.work)
	f.backward(f.work)
	copy(b, f.work[:f.n])
}

// forward overwrites x with U⁻ᵀ·x.
func (f *Cholesky) forward(x []float64) {
	for i := 0; i < f.n; i += tileRows {
		var known [panel]float64
		if i%panel == 0 {
			combine(f.from(0, i), panel, x[:i], known[:])
			for c, v := range known {
				x[i+c] -= v
			}
		}
		part, u := x[i:][:tileRows], f.from(i, i)
		for r := range part {
			v := part[r] * f.inverse[i+r]
			part[r], known[r] = v, -v
			for c, row := r+1, u[r*panel:][:tileRows]; c < tileRows; c++ {
				part[c] -= v * row[c]
			}
		}
		combine(u[tileRows:], panel, known[:tileRows], x[i+tileRows:i-i%panel+panel])
	}
}

// backward overwrites x with U⁻¹·x.
func (f *Cholesky) backward(x []float64) {
	for i := Pad(f.n) - tileRows; i >= 0; i -= tileRows {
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
			dots(panel, -1, f.from(0, i), panel, x[i:], 0, x[:i])
		}
	}
}

// Upper returns U.
func (f *Cholesky) Upper() *Matrix {
	u := NewMatrix(f.n, f.n)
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
