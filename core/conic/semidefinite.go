package conic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core/internal/numeric/dense"
)

// semidefinite is the cones of matrices. W⁻ᵀ maps S to Q·S·Qᵀ, and λ is diagonal.
type semidefinite struct{ blocks []block }

type block struct {
	order, from, to int
	q, qt           *dense.Matrix // Q and Qᵀ
	lambda          []float64
	u, v, w         *dense.Matrix // scratch
}

func newSemidefinite(orders []int) (c semidefinite) {
	from := 0
	for _, n := range orders {
		square := func() *dense.Matrix { return dense.NewMatrix(n, n) }
		c.blocks = append(c.blocks, block{n, from, from + n*(n+1)/2, square(), square(), make([]float64, n), square(), square(), square()})
		from += n * (n + 1) / 2
	}
	return c
}

// entries visits the stored entries (i, j) of the block, with their places in a vector.
func (b *block) entries(visit func(i, j, place int)) {
	place := b.from
	for i := range b.order {
		for j := i; j < b.order; j++ {
			visit(i, j, place)
			place++
		}
	}
}

func (b *block) unpack(m *dense.Matrix, u []float64) *dense.Matrix {
	b.entries(func(i, j, place int) {
		v := u[place]
		if i != j {
			v /= math.Sqrt2
		}
		m.Data[i*m.Stride+j], m.Data[j*m.Stride+i] = v, v
	})
	return m
}

// pack stores the symmetric part of m.
func (b *block) pack(u []float64, m *dense.Matrix) {
	b.entries(func(i, j, place int) {
		u[place] = m.Data[i*m.Stride+j]
		if i != j {
			u[place] = (u[place] + m.Data[j*m.Stride+i]) / math.Sqrt2
		}
	})
}

// sandwich returns left·U·right, in scratch.
func (b *block) sandwich(left *dense.Matrix, u []float64, right *dense.Matrix) *dense.Matrix {
	dense.Mul(context.Background(), b.v, left, b.unpack(b.u, u))
	dense.Mul(context.Background(), b.u, b.v, right)
	return b.u
}

func eigen(m *dense.Matrix, vectors bool) (e *mat.EigenSym, ok bool) {
	var sym mat.SymDense
	sym.SetRawSymmetric(blas64.Symmetric{N: m.Rows, Stride: m.Stride, Data: m.Data, Uplo: blas.Upper})
	if sum := floats.Sum(m.Data); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, false
	}
	e = new(mat.EigenSym)
	return e, e.Factorize(&sym, vectors)
}

func leastEigenvalue(m *dense.Matrix) float64 {
	e, ok := eigen(m, false)
	if !ok {
		return math.NaN()
	}
	return e.RawValues()[0]
}

func (c *semidefinite) degree() (total int) {
	for _, b := range c.blocks {
		total += b.order
	}
	return total
}

func (c *semidefinite) outside(u []float64) float64 {
	t := math.Inf(-1)
	for _, b := range c.blocks {
		t = max(t, -leastEigenvalue(b.unpack(b.u, u)))
	}
	return t
}

func (c *semidefinite) addIdentity(u []float64, t float64) {
	for _, b := range c.blocks {
		b.entries(func(i, j, place int) {
			if i == j {
				u[place] += t
			}
		})
	}
}

// rescale takes Z = RᵀR and R·S·Rᵀ = V·Λ²·Vᵀ; then Q = Λ^(−½)·Vᵀ·R.
func (c *semidefinite) rescale(lambda, s, z []float64) bool {
	clear(lambda)
	var factor dense.Cholesky
	for k := range c.blocks {
		b := &c.blocks[k]
		if factor.Factor(context.Background(), b.unpack(b.u, z), 0) > 0 {
			return false
		}
		r := factor.Upper()
		e, ok := eigen(b.sandwich(r, s, r.Transposed()), true)
		if !ok || !(e.RawValues()[0] > 0) {
			return false
		}
		vectors := e.RawQ()
		for i, square := range e.RawValues() {
			b.lambda[i] = math.Sqrt(square)
			floats.Scale(1/math.Sqrt(b.lambda[i]), mat.Col(b.v.Row(i), i, vectors))
		}
		dense.Mul(context.Background(), b.q, b.v, r)
		b.qt = b.q.Transposed()
		b.entries(func(i, j, place int) {
			if i == j {
				lambda[place] = b.lambda[i]
			}
		})
	}
	return true
}

func (c *semidefinite) scale(dst, u []float64) {
	for k := range c.blocks {
		b := &c.blocks[k]
		b.pack(dst, b.sandwich(b.q, u, b.qt))
	}
}

func (c *semidefinite) unscale(dst, u []float64) {
	for k := range c.blocks {
		b := &c.blocks[k]
		b.pack(dst, b.sandwich(b.qt, u, b.q))
	}
}

func (c *semidefinite) aim(dst, _, ds, dz []float64, target float64) {
	for _, b := range c.blocks {
		dense.Mul(context.Background(), b.w, b.unpack(b.u, ds), b.unpack(b.v, dz))
		b.pack(dst, b.w)
		b.entries(func(i, j, place int) {
			dst[place] *= -2 / (b.lambda[i] + b.lambda[j])
			if i == j {
				dst[place] += target/b.lambda[i] - b.lambda[i]
			}
		})
	}
}

func (c *semidefinite) blocking(_, d []float64) (most float64) {
	for _, b := range c.blocks {
		m := b.unpack(b.u, d)
		b.entries(func(i, j, _ int) { m.Data[i*m.Stride+j] /= math.Sqrt(b.lambda[i] * b.lambda[j]) })
		most = max(most, -leastEigenvalue(m))
	}
	return most
}
