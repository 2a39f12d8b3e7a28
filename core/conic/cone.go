package conic

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
)

// family is all the cones of one kind. Its methods see only that kind's part of each vector.
//
// The Nesterov-Todd scaling W of a pair (s, z) maps both to one point, λ = W⁻ᵀs = Wz. Directions are
// worked out in that scaled space, where ∘ is the cone's Jordan product and e its identity.
type family interface {
	// degree returns the number of cones, counting a matrix by its order.
	degree() int
	// outside returns the least t for which u + t·e lies in the cones.
	outside(u []float64) float64
	// addIdentity adds t·e to u.
	addIdentity(u []float64, t float64)
	// rescale finds the scaling and lambda, and reports whether s and z lie inside the cones.
	rescale(lambda, s, z []float64) bool
	// scale sets dst to W⁻ᵀ·u, and unscale sets it to W⁻¹·u.
	scale(dst, u []float64)
	unscale(dst, u []float64)
	// aim sets dst to the q with λ∘q = target·e − λ∘λ − ds∘dz.
	aim(dst, lambda, ds, dz []float64, target float64)
	// blocking returns 1/α for the largest α that keeps λ + α·d in the cones, or 0.
	blocking(lambda, d []float64) float64
}

// Scaling is the Nesterov-Todd scaling W of an iterate.
type Scaling struct {
	linear       orthant
	secondOrder  secondOrder
	semidefinite semidefinite
	parts        []part
}

type part struct {
	family
	from, to int
}

// newScaling takes its memory from two vectors of K.
func newScaling(k Cones, first, second []float64) *Scaling {
	w := &Scaling{
		linear:       orthant{inverse: first[:k.Linear], reciprocal: second[:k.Linear]},
		secondOrder:  newSecondOrder(k.SecondOrder, first[k.Linear:]),
		semidefinite: newSemidefinite(k.Semidefinite),
	}
	middle := k.Linear + len(w.secondOrder.axis)
	for _, p := range []part{{&w.linear, 0, k.Linear}, {&w.secondOrder, k.Linear, middle}, {&w.semidefinite, middle, k.Rows()}} {
		if p.to > p.from {
			w.parts = append(w.parts, p)
		}
	}
	return w
}

// Linear returns the diagonal of W⁻¹ on the linear rows.
func (w *Scaling) Linear() []float64 { return w.linear.inverse }

// SecondOrder returns the scaling of a second-order cone: W⁻² = β·(2vvᵀ − diag(1, −1, −1, …)).
func (w *Scaling) SecondOrder(cone int) (beta float64, v []float64) {
	c := &w.secondOrder
	return c.inverse[cone] * c.inverse[cone], c.axis[c.starts[cone]:c.starts[cone+1]]
}

// Semidefinite returns the scaling of a semidefinite cone: W⁻ᵀ maps U to Q·U·Qᵀ. Q must not be changed.
func (w *Scaling) Semidefinite(cone int) (q blas64.General) {
	return blas64.General(*w.semidefinite.blocks[cone].q)
}

func (w *Scaling) degree() (total int) {
	for _, p := range w.parts {
		total += p.degree()
	}
	return total
}

func (w *Scaling) outside(u []float64) float64 {
	t := math.Inf(-1)
	for _, p := range w.parts {
		t = max(t, p.outside(u[p.from:p.to]))
	}
	return t
}

func (w *Scaling) addIdentity(u []float64, t float64) {
	for _, p := range w.parts {
		p.addIdentity(u[p.from:p.to], t)
	}
}

func (w *Scaling) rescale(lambda, s, z []float64) bool {
	for _, p := range w.parts {
		if !p.rescale(lambda[p.from:p.to], s[p.from:p.to], z[p.from:p.to]) {
			return false
		}
	}
	return true
}

func (w *Scaling) scale(dst, u []float64) {
	for _, p := range w.parts {
		p.scale(dst[p.from:p.to], u[p.from:p.to])
	}
}

func (w *Scaling) unscale(dst, u []float64) {
	for _, p := range w.parts {
		p.unscale(dst[p.from:p.to], u[p.from:p.to])
	}
}

func (w *Scaling) aim(dst, lambda, ds, dz []float64, target float64) {
	for _, p := range w.parts {
		p.aim(dst[p.from:p.to], lambda[p.from:p.to], ds[p.from:p.to], dz[p.from:p.to], target)
	}
}

func (w *Scaling) blocking(lambda, d []float64) (inverseStep float64) {
	for _, p := range w.parts {
		inverseStep = max(inverseStep, p.blocking(lambda[p.from:p.to], d[p.from:p.to]))
	}
	return inverseStep
}
