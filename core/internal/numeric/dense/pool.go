package dense

import (
	"context"
	"math/bits"
	"slices"
	"sync"
	"weak"
)

// Memory that is touched for the first time costs more than most of what is then done with it, so matrices are reused.

// largeClass is the binary length of the size from which any spare matrix will do that is large enough.
const largeClass = 14

var (
	// small keeps matrices by the binary length of their size.
	small [largeClass]sync.Pool
	large struct {
		sync.Mutex
		spares []spare // by size, and then the latest first
		// recent is never read. It keeps a spare through one collection, as the small ones are kept.
		recent sync.Pool
	}
)

// spare is a large matrix that is not in use. The collector may take it.
type spare struct {
	matrix weak.Pointer[Matrix]
	size   int
}

// Borrow returns a matrix of zeros from a shared pool.
func Borrow(rows, cols int) *Matrix {
	m, used := takeShaped(rows, cols)
	if used {
		Clear(context.Background(), m.Data)
	}
	return m
}

// BorrowBlank is Borrow for a matrix of which every entry will be set: only its padding is zero.
func BorrowBlank(rows, cols int) *Matrix {
	m, used := takeShaped(rows, cols)
	if !used {
		return m
	}
	for i := 0; i < rows && cols < m.Stride; i++ {
		clear(m.Data[i*m.Stride+cols : (i+1)*m.Stride])
	}
	clear(m.Data[rows*m.Stride:])
	return m
}

func takeShaped(rows, cols int) (m *Matrix, used bool) {
	size := sizeOf(rows, cols)
	m, used = take(size)
	*m = Matrix{Rows: rows, Cols: cols, Stride: strideOf(cols), Data: m.Data[:size]}
	return m, used
}

// Vector is some borrowed numbers.
type Vector struct {
	Data   []float64
	memory *Matrix
}

// BorrowVector returns so many numbers from the pool. They may have any value.
func BorrowVector(length int) Vector {
	m, _ := take(length)
	return Vector{m.Data[:length], m}
}

// Release gives the numbers back. They must not be used again.
func (v Vector) Release() { v.memory.Release() }

// take returns a matrix of any shape, with room for so many numbers. Unless it has been used, they are zero.
func take(size int) (m *Matrix, used bool) {
	const mostRoom = 1 << 19 // that a new matrix gets, to grow in
	if class := bits.Len(uint(size)); class < largeClass {
		if m, ok := small[class].Get().(*Matrix); ok {
			return m, true
		}
		return &Matrix{Data: zeros(nil, 1<<class)}, false
	}
	if m := takeSpare(size); m != nil {
		return m, true
	}
	return &Matrix{Data: zeros(nil, size+min(size/2, mostRoom))}, false
}

// takeSpare returns the least spare that has room, unless that would be a waste of it; or nil.
func takeSpare(size int) *Matrix {
	const mostWaste = 4
	large.Lock()
	defer large.Unlock()
	for {
		i := firstSpare(size)
		if i == len(large.spares) || large.spares[i].size > mostWaste*size {
			return nil
		}
		m := large.spares[i].matrix.Value()
		large.spares = slices.Delete(large.spares, i, i+1)
		if m != nil {
			return m
		}
	}
}

// firstSpare returns the place of the first spare of at least some size.
func firstSpare(size int) int {
	i, _ := slices.BinarySearchFunc(large.spares, size, func(s spare, size int) int { return s.size - size })
	return i
}

// Release gives a matrix's memory to the pool. The matrix must not be used again.
func (m *Matrix) Release() {
	const (
		mostSpares  = 512     // by then, nearly all have been collected
		largestKept = 4 << 20 // numbers
	)
	if room := cap(m.Data); room <= 1<<(largeClass-1) {
		small[bits.Len(uint(room/2))].Put(m)
		return
	}
	if cap(m.Data) <= largestKept {
		large.recent.Put(m)
	}
	large.Lock()
	defer large.Unlock()
	if len(large.spares) >= mostSpares {
		large.spares = large.spares[:0]
	}
	large.spares = slices.Insert(large.spares, firstSpare(cap(m.Data)), spare{weak.Make(m), cap(m.Data)})
}
