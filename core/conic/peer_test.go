package conic_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core/conic"
)

// byFormula returns a problem that any solver can be given: in block b, column k of G has the entries
// sin((k+1)(i+1)(j+1) + (k+2b)(i+j) + b), h is the cones' identity, and c = −Gᵀz for a z inside them.
func byFormula(n int, cones conic.Cones) *conic.Problem {
	var g, h, z []float64
	row := func(block, i, j int, scale, limit, multiplier float64) {
		for k := range n {
			g = append(g, scale*math.Sin(float64((k+1)*(i+1)*(j+1)+(k+2*block)*(i+j)+block)))
		}
		h, z = append(h, limit), append(z, multiplier)
	}
	for i := range cones.Linear {
		row(0, i, 0, 1, 1, 1)
	}
	for b, size := range cones.SecondOrder {
		row(10+b, 0, 0, 1, 1, 1)
		for i := 1; i < size; i++ {
			row(10+b, i, 0, 1, 0, 0)
		}
	}
	for b, order := range cones.Semidefinite {
		for i := range order {
			row(20+b, i, i, 1, 1, float64(1+i))
			for j := i + 1; j < order; j++ {
				row(20+b, i, j, math.Sqrt2, 0, 0)
			}
		}
	}
	matrix := mat.NewDense(len(h), n, g)
	c := times(matrix.T(), z)
	floats.Scale(-1, c)
	return &conic.Problem{C: c, G: conic.NewDense(matrix), H: h, Cones: cones}
}

// The optima are those of CVXOPT 1.3.0's conelp, with its tolerances at 1e-9.
func TestSemidefiniteOptimaAreThoseOfCVXOPT(t *testing.T) {
	for i, c := range []struct {
		variables int
		cones     conic.Cones
		optimum   float64
	}{
		{4, conic.Cones{Semidefinite: []int{5}}, -4.51184909},
		{12, conic.Cones{Semidefinite: []int{9}}, -8.33695486},
		{20, conic.Cones{Semidefinite: []int{4, 7, 12}}, -25.6575469},
		{10, conic.Cones{Linear: 6, SecondOrder: []int{5}, Semidefinite: []int{3, 8}}, -9.59375815},
		{40, conic.Cones{Linear: 10, SecondOrder: []int{3, 9}, Semidefinite: []int{25}}, -54.8328588},
	} {
		if r := solve(t, i, byFormula(c.variables, c.cones), conic.Settings{}, conic.Optimal); math.Abs(r.Primal/c.optimum-1) > 1e-7 {
			t.Errorf("problem %d: %.9g, want %.9g", i, r.Primal, c.optimum)
		}
	}
}
