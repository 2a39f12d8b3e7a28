// Package dense holds the tuned linear algebra: products, the rank-k update, Cholesky and tables of phasors.
//
// Every kernel has a pure Go twin, AVX2 and AVX-512 forms that are chosen at run time, and a NEON form;
// the build tag noasm leaves only the twins.
// Long operations return early, with an unfinished result, once their context ends.
package dense

import (
	"context"
	"unsafe"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/parallel"
)

// instructions is a set of kernels. A processor that has one also has all those before it.
type instructions int

const pureGo instructions = 0

var using = supported()

// The kernels work on tiles of tileRows × panel numbers.
const (
	tileRows = 8
	panel    = 24
)

// Pad rounds n up to the multiple of 8 that the kernels work in.
func Pad(n int) int { return (n + 7) &^ 7 }

// Matrix is a row-major matrix. Its rows and columns are padded to multiples of 8, with finite numbers
// and one spare row, so that the kernels have no edge cases.
type Matrix blas64.General

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) *Matrix { return new(Matrix).Reset(rows, cols) }

// Reset makes m a matrix of zeros, reusing its memory where that is large enough.
func (m *Matrix) Reset(rows, cols int) *Matrix {
	m.Rows, m.Cols, m.Stride = rows, cols, strideOf(cols)
	m.Data = zeros(m.Data, sizeOf(rows, cols))
	return m
}

func strideOf(cols int) int {
	stride := Pad(cols)
	if stride%256 == 0 {
		stride += 8 // rows a power of two apart would share cache sets
	}
	return stride
}

// sizeOf returns how many numbers a matrix takes, with its padding.
func sizeOf(rows, cols int) int { return (Pad(rows) + 1) * strideOf(cols) }

// zeros returns n zeros that start on a cache line, in old's memory where they fit.
func zeros(old []float64, n int) []float64 {
	if n <= cap(old) {
		Clear(context.Background(), old[:n])
		return old[:n]
	}
	if old != nil {
		return zeros(nil, n+n/4)[:n]
	}
	data := make([]float64, n+8)
	askForHugePages(data)
	skip := int(-uintptr(unsafe.Pointer(&data[0])) % 64 / 8) //nolint:gosec // only the address is read
	return data[skip : skip+n : skip+n]
}

// Clear zeroes numbers piece by piece. Touching fresh memory is slow, and one long clear could neither
// be cancelled nor give way to the collector, for which every other goroutine would wait.
func Clear(ctx context.Context, numbers []float64) {
	const piece = 1 << 17
	for ; len(numbers) > piece && ctx.Err() == nil; numbers = numbers[piece:] {
		clear(numbers[:piece])
	}
	clear(numbers[:min(piece, len(numbers))])
}

// ClearUpper zeroes the upper triangle, with the tiles that the diagonal crosses, and the padding to their right.
func (m *Matrix) ClearUpper(ctx context.Context) {
	ByUpperRows(Pad(m.Rows), func(from, to int) {
		for i := from; i < to && (i%tileRows != 0 || ctx.Err() == nil); i++ {
			clear(m.Data[i*m.Stride+(i&^7) : (i+1)*m.Stride])
		}
	})
}

// ByUpperRows runs a task that passes once over the rows of an upper triangle, on all cores if that pays.
func ByUpperRows(order int, task func(from, to int)) {
	parallel.Split(order, tileRows, streamCost*float64(order*order)/4, task)
}

// Row returns row i, sharing m's memory.
func (m *Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// Clone returns a copy.
func (m *Matrix) Clone() *Matrix {
	c := NewMatrix(m.Rows, m.Cols)
	copy(c.Data, m.Data)
	return c
}

// Transposed returns mᵀ.
func (m *Matrix) Transposed() *Matrix {
	const band = 8 * tileRows // rows of m that are read together
	t := BorrowBlank(m.Cols, m.Rows)
	inParts(m.Cols, tileRows, m.Rows, func(from, to int) {
		for top := 0; top < m.Rows; top += band {
			rows := m.Data[top*m.Stride:]
			for j := from; j < to; j++ {
				column := t.Data[j*t.Stride+top:][:min(band, m.Rows-top)]
				for i := range column {
					column[i] = rows[i*m.Stride+j]
				}
			}
		}
	})
	return t
}

// Mirror copies the upper triangle of a square matrix into the lower.
func (m *Matrix) Mirror() {
	for i := range m.Rows {
		for j := range i {
			m.Data[i*m.Stride+j] = m.Data[j*m.Stride+i]
		}
	}
}

// streamCost is what reading one entry of a large matrix costs, in floating-point operations.
const streamCost = 16

// MulVec sets y to m·x.
func (m *Matrix) MulVec(y, x []float64) {
	if operations := streamCost * float64(m.Rows*m.Cols); parallel.Pays(operations) {
		parallel.Split(m.Rows, tileRows, operations, func(from, to int) { m.mulRows(y[from:to], from, x) })
		return
	}
	m.mulRows(y[:m.Rows], 0, x)
}

// mulRows sets y to the products of x with the rows from some row on.
func (m *Matrix) mulRows(y []float64, from int, x []float64) {
	rows, whole := m.Data[from*m.Stride:], m.Cols&^7
	clear(y)
	dots(whole, 1, rows, m.Stride, x, 0, y)
	if whole < m.Cols {
		var rest [8]float64
		copy(rest[:], x[whole:m.Cols])
		dots(len(rest), 1, rows[whole:], m.Stride, rest[:], 0, y)
	}
}

// AddTransVec adds mᵀ·z to x.
func (m *Matrix) AddTransVec(x, z []float64) {
	if !parallel.Pays(streamCost * float64(m.Rows*m.Cols)) {
		m.addRows(x, 0, z[:m.Rows])
		return
	}
	parts := parallel.Workers()
	sums, size := BorrowVector(parts*m.Stride), Pad((m.Rows+parts-1)/parts)
	defer sums.Release()
	clear(sums.Data)
	parallel.For(parts, func(part int) {
		if from := part * size; from < m.Rows {
			m.addRows(sums.Data[part*m.Stride:], from, z[from:min(m.Rows, from+size)])
		}
	})
	for part := range parts {
		AddScaled(x, 1, sums.Data[part*m.Stride:][:m.Cols])
	}
}

// addRows adds the rows from some row on to x, each times its entry of z.
func (m *Matrix) addRows(x []float64, from int, z []float64) {
	rows, whole := m.Data[from*m.Stride:], m.Cols&^7
	combine(rows, m.Stride, z, x[:whole])
	if whole < m.Cols {
		var rest [8]float64
		combine(rows[whole:], m.Stride, z, rest[:])
		AddScaled(x[whole:], 1, rest[:m.Cols-whole])
	}
}

// Dot returns the inner product of two vectors of one length.
func Dot(a, b []float64) float64 {
	const short = 64
	if len(a) < short {
		return dotGo(a, b)
	}
	var quarters [4]float64
	length := len(a) / 32 * 8
	dots(length, 1, a, length, b, length, quarters[:])
	return (quarters[0] + quarters[1]) + (quarters[2] + quarters[3]) + dotGo(a[4*length:], b[4*length:])
}

// RowDots sets y[i] to the product of row i of a and row i of b, padding included.
func RowDots(y []float64, a, b *Matrix) {
	clear(y)
	dots(Pad(a.Cols), 1, a.Data, a.Stride, b.Data, b.Stride, y)
}

// Sites is a list of positions, in wavelengths, laid out for Phasors.
type Sites struct{ x, y, z []float64 }

// NewSites lays positions out.
func NewSites(positions []r3.Vec) Sites {
	n := Pad(len(positions))
	s := Sites{zeros(nil, n), zeros(nil, n), zeros(nil, n)}
	for i, p := range positions {
		s.x[i], s.y[i], s.z[i] = p.X, p.Y, p.Z
	}
	return s
}

// Width returns the number of sites, padded with sites at the origin.
func (s Sites) Width() int { return len(s.x) }

// Phasors fills row i of dst with cos 2π r·p for r = directions[i] and every site p, and from
// column Width on with the sines.
func (s Sites) Phasors(dst *Matrix, directions []r3.Vec) {
	phasors(directions, s.x, s.y, s.z, dst.Data, dst.Data[s.Width():], dst.Stride)
}

// Half returns the left (0) or right (1) half of a table of phasors, sharing its memory.
func (m *Matrix) Half(side int) *Matrix {
	return &Matrix{Rows: m.Rows, Cols: m.Cols / 2, Stride: m.Stride, Data: m.Data[side*m.Cols/2:]}
}
