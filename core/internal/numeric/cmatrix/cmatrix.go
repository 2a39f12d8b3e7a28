// Package cmatrix inverts the square, row-major complex matrices of networks.
package cmatrix

import (
	"errors"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Identity returns the identity matrix of order n.
func Identity(n int) []complex128 {
	m := make([]complex128, n*n)
	for i := range n {
		m[i*n+i] = 1
	}
	return m
}

// Inverse returns the inverse of a matrix of order n, by way of the real system [A −B; B A] for A + jB.
func Inverse(m []complex128, n int) ([]complex128, error) {
	system, unit := mat.NewDense(2*n, 2*n, nil), mat.NewDense(2*n, n, nil)
	for i := range n {
		unit.Set(i, i, 1)
		for j, v := range m[i*n:][:n] {
			if cmplx.IsNaN(v) || cmplx.IsInf(v) {
				return nil, errors.New("the matrix is not finite")
			}
			system.Set(i, j, real(v))
			system.Set(i, n+j, -imag(v))
			system.Set(n+i, j, imag(v))
			system.Set(n+i, n+j, real(v))
		}
	}
	var solution mat.Dense
	if err := solution.Solve(system, unit); err != nil {
		return nil, errors.New("the matrix is singular")
	}
	inverse := make([]complex128, n*n)
	for i := range n {
		for j := range n {
			inverse[i*n+j] = complex(solution.At(i, j), solution.At(n+i, j))
		}
	}
	return inverse, nil
}
