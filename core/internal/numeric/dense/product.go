package dense

import (
	"context"
	"slices"

	"beamstudio/core/internal/numeric/parallel"
)

// depth is how many terms of a product are summed at a time: a panel that deep stays in the first-level cache.
const depth = 160

var (
	noMixing = make([]float64, depth)
	allOnes  = func() []float64 {
		ones := make([]float64, depth)
		for i := range ones {
			ones[i] = 1
		}
		return ones
	}()
)

// Mul sets c to a·b.
func Mul(ctx context.Context, c, a, b *Matrix) { mul(ctx, c, a, b, false) }

// MulUpper is Mul for an upper triangular b.
func MulUpper(ctx context.Context, c, a, b *Matrix) { mul(ctx, c, a, b, true) }

func mul(ctx context.Context, c, a, b *Matrix, upper bool) {
	const tall = 16 * panel // rows that share one packing of b, and stay in the second-level cache
	rows, width := Pad(a.Rows), Pad(b.Cols)
	some := func(from, to int) {
		Clear(ctx, c.Data[from*c.Stride:to*c.Stride])
		if b.Rows*b.Stride > 2*depth*panel {
			addPacked(ctx, c, a, b, from, to, upper)
			return
		}
		for i := from; i < to; i += tileRows {
			for j := 0; j < width; j += panel {
				tile(min(panel, width-j), a.Cols, 1, a.Data[i*a.Stride:], a.Stride, 1, b.Data[j:], b.Stride, c.Data[i*c.Stride+j:], c.Stride)
			}
		}
	}
	if !parallel.Pays(2 * float64(rows) * float64(a.Cols*width)) {
		some(0, rows)
		return
	}
	size := min(tall, Pad((rows+parallel.Workers()-1)/parallel.Workers()))
	parallel.For((rows+size-1)/size, func(part int) { some(part*size, min(rows, (part+1)*size)) })
}

// addPacked adds some rows of a·b to c. It passes over the columns with which all those rows of a begin, if they are zero.
func addPacked(ctx context.Context, c, a, b *Matrix, from, to int, upper bool) {
	packed := BorrowBlank(depth, panel)
	defer packed.Release()
	width := Pad(b.Cols)
	for k := a.leadingZeros(from, min(to, a.Rows)); k < a.Cols && ctx.Err() == nil; k += depth {
		deep, left := min(depth, a.Cols-k), 0
		if upper {
			left = k &^ 7
		}
		for j := left; j < width; j += panel {
			wide := min(panel, width-j)
			mix(wide, b.Data[k*b.Stride+j:], b.Stride, allOnes[:deep], noMixing, packed.Data, panel)
			for i := from; i < to; i += tileRows {
				tile(wide, deep, 1, a.Data[i*a.Stride+k:], a.Stride, 1, packed.Data, panel, c.Data[i*c.Stride+j:], c.Stride)
			}
		}
	}
}

// leadingZeros returns how many of the first columns are zero in all of some rows, as a triangle's are.
func (m *Matrix) leadingZeros(from, to int) int {
	zeros := m.Cols
	for i := from; i < to && zeros > 0; i++ {
		if first := slices.IndexFunc(m.Row(i)[:zeros], func(v float64) bool { return v != 0 }); first >= 0 {
			zeros = first
		}
	}
	return zeros
}

// Bilinear sets y[i] to (row i of a)·m·(row i of b)ᵀ, for a small matrix m.
func Bilinear(y []float64, a, m, b *Matrix) {
	const atOnce = 4 * tileRows // so that the products stay in the first-level cache
	width := Pad(m.Cols)
	clear(y)
	parallel.Split(len(y), atOnce, 2*float64(len(y)*m.Rows*width), func(from, to int) {
		products := BorrowBlank(atOnce, width)
		defer products.Release()
		for ; from < to; from += atOnce {
			rows := min(atOnce, to-from)
			clear(products.Data)
			for j := 0; j < width; j += panel {
				for i := 0; i < rows; i += tileRows {
					tile(min(panel, width-j), m.Rows, 1, a.Data[(from+i)*a.Stride:], a.Stride, 1,
						m.Data[j:], m.Stride, products.Data[i*products.Stride+j:], products.Stride)
				}
			}
			dots(width, 1, products.Data, products.Stride, b.Data[from*b.Stride:], b.Stride, y[from:from+rows])
		}
	})
}

// Correlate sets the small matrix c to aᵀ·diag(weights)·b.
func Correlate(c, a *Matrix, weights []float64, b *Matrix) {
	const deep = 64
	clear(c.Data)
	height, width := Pad(a.Cols), Pad(b.Cols)
	sumInParts(c, false, len(weights), 2*float64(len(weights)*height*width), func(c *Matrix, from, to int) {
		scaled := BorrowBlank(deep, width)
		defer scaled.Release()
		for k := from; k < to; k += deep {
			part := weights[k:min(to, k+deep)]
			mix(width, b.Data[k*b.Stride:], b.Stride, part, noMixing, scaled.Data, scaled.Stride)
			for j := 0; j < width; j += panel {
				for i := 0; i < height; i += tileRows {
					tile(min(panel, width-j), len(part), 1, a.Data[k*a.Stride+i:], 1, a.Stride, scaled.Data[j:], scaled.Stride, c.Data[i*c.Stride+j:], c.Stride)
				}
			}
		}
	})
}

// sumInParts gives each core a share of the terms of a sum, and its own copy of the result to add them to.
// Of a triangular result, only the upper tiles count.
func sumInParts(c *Matrix, triangular bool, terms int, operations float64, add func(c *Matrix, from, to int)) {
	parts := min(parallel.Workers(), 1+int(operations/5e6))
	if parts == 1 {
		add(c, 0, terms)
		return
	}
	sums := make([]*Matrix, parts)
	parallel.For(parts, func(part int) {
		switch {
		case part == 0:
			sums[part] = c
		case triangular:
			sums[part] = BorrowBlank(c.Rows, c.Cols)
			sums[part].ClearUpper(context.Background())
		default:
			sums[part] = Borrow(c.Rows, c.Cols)
		}
		add(sums[part], part*terms/parts, (part+1)*terms/parts)
	})
	for _, sum := range sums[1:] {
		for i, first := 0, 0; i < c.Rows; i++ {
			if triangular {
				first = min(i&^7, c.Cols)
			}
			AddScaled(c.Row(i)[first:], 1, sum.Row(i)[first:])
		}
		sum.Release()
	}
}

// AddScaled adds alpha·x to y.
func AddScaled(y []float64, alpha float64, x []float64) {
	whole := len(x) &^ 7
	if whole > 0 {
		combine(x, 0, []float64{alpha, 0, 0, 0}, y[:whole])
	}
	for i := whole; i < len(x); i++ {
		y[i] += alpha * x[i]
	}
}

// AddGram is the rank-k update: it adds BᵀB to the upper triangle of c, where row i of B is
// own[i]·(row i of a) + next[i]·(row i+1 of a). A nil own is all ones, and a nil next all zeros.
// c may be larger than BᵀB if a's padding is zero. Below its diagonal, c is left undefined.
func AddGram(ctx context.Context, c, a *Matrix, own, next []float64) {
	if a.Rows == 0 {
		return
	}
	order := Pad(a.Cols)
	panels := (order + panel - 1) / panel
	add := func(c *Matrix, from, to int, each func(int, func(int))) {
		packed := BorrowBlank(panels*min(depth, to-from), panel)
		defer packed.Release()
		for k := from; k < to && ctx.Err() == nil; k += depth {
			deep := min(depth, to-k)
			p, q := allOnes[:deep], noMixing
			if own != nil {
				p = own[k : k+deep]
			}
			if next != nil {
				q = next[k:]
			}
			source := func(j int) []float64 { return packed.Data[j/panel*deep*panel+j%panel:] }
			skipped := a.leadingZeros(k, min(k+deep+1, a.Rows)) / panel
			each(panels-skipped, func(index int) {
				j := (skipped + index) * panel
				mix(min(panel, order-j), a.Data[k*a.Stride+j:], a.Stride, p, q, source(j), panel)
			})
			update(each, skipped*panel, order, deep, 1, source, func(i, j int) ([]float64, int) { return c.Data[i*c.Stride+j:], c.Stride })
		}
	}
	if order > 320 {
		add(c, 0, a.Rows, parallel.For)
		return
	}
	sumInParts(c, true, a.Rows, float64(a.Rows*order*order), func(c *Matrix, from, to int) { add(c, from, to, inTurn) })
}

func inTurn(count int, task func(int)) {
	for i := range count {
		task(i)
	}
}

// update adds alpha·BᵀB to the upper triangle of rows and columns from…to of a target. source(j) is B from
// its column j on, in panels. The work goes in blocks whose rows of Bᵀ stay in the second-level cache.
func update(each func(int, func(int)), from, to, deep int, alpha float64, source func(j int) []float64, target func(i, j int) ([]float64, int)) {
	const manyBlocks = 1500 // the order from which larger blocks still share out evenly
	tall, wide := 8*panel, 4*panel
	if to-from >= manyBlocks {
		tall, wide = 2*tall, 2*wide
	}
	across := (to - from + wide - 1) / wide
	each(across*((to-from+tall-1)/tall), func(block int) {
		top, left := from+block/across*tall, from+(across-1-block%across)*wide
		for j := max(left, top); j < min(left+wide, to); j += panel {
			width, b := min(panel, to-j), source(j)
			for i := top; i < min(top+tall, j+width); i += tileRows {
				skip := max(0, i-j) // columns left of the diagonal
				c, stride := target(i, j)
				tile(width-skip, deep, alpha, source(i), 1, panel, b[skip:], panel, c[skip:], stride)
			}
		}
	})
}
