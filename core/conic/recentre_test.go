package conic_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core/conic"
)

// Only a program of some hundred variables gets correctors.
func TestALargeProgramBracketsItsKnownOptimum(t *testing.T) {
	const gap, optimum, n = 1e-4, 100, 520
	for seed, cones := range []conic.Cones{{Linear: 1500}, {Linear: 200, SecondOrder: append(slices.Repeat([]int{3}, 400), 40)}} {
		rng := rand.New(rand.NewPCG(uint64(seed), 6))
		in := instance{cones: cones, m: cones.Rows(), n: n, p: 2}
		in.stacked = mat.NewDense(in.m+in.p, n, gaussian(rng, (in.m+in.p)*n))
		s, z := complementary(rng, cones)
		c, x := in.costFor(rng, z), gaussian(rng, n)
		floats.AddScaled(x, (optimum-floats.Dot(c, x))/floats.Dot(c, c), c)
		r := solve(t, seed, in.problem(c, in.limitsFor(x, s)), conic.Settings{Gap: gap, Progress: func(it conic.Iterate) bool {
			return max(it.PrimalResidual, it.DualResidual) < 1e-9 && it.Primal-it.Dual < 1.5*gap*it.Primal
		}}, conic.Stopped)
		if r.Dual > optimum || r.Primal < optimum || depth(cones, r.S) <= 0 || depth(cones, r.Z) <= 0 {
			t.Errorf("seed %d: stopped at %+v", seed, r.Iterate)
		}
	}
}
