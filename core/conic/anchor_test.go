package conic_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/conic"
)

func TestAWantedGapGivesAFeasiblePairWithThatGap(t *testing.T) {
	const gap = 1e-3
	for seed := range 40 {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		in := newInstance(rng, 5*seed)
		c := in.costFor(rng, interior(rng, in.cones))
		hb := in.limitsFor(gaussian(rng, in.n), interior(rng, in.cones))
		best := solve(t, seed, in.problem(c, hb), conic.Settings{}, conic.Optimal)
		// Move the origin so that the optimum is 100, since the gap is relative to a positive value.
		shift := floats.ScaleTo(make([]float64, in.n), (100-best.Primal)/floats.Dot(c, c), c)
		floats.Add(hb, times(in.stacked, shift))
		r := solve(t, seed, in.problem(c, hb), conic.Settings{Gap: gap, Progress: func(it conic.Iterate) bool {
			return max(it.PrimalResidual, it.DualResidual) < 1e-9 && it.Primal-it.Dual < 1.5*gap*it.Primal
		}}, conic.Stopped)
		if r.Dual > 100 || r.Primal < 100 || math.Abs((r.Primal-r.Dual)/r.Primal/gap-1) > 0.5 || depth(in.cones, r.S) <= 0 || depth(in.cones, r.Z) <= 0 {
			t.Errorf("seed %d: stopped at %+v", seed, r.Iterate)
		}
	}
}

func TestAWantedGapStillProvesInfeasibility(t *testing.T) {
	start := &conic.Start{X: []float64{1, 1}, Z: []float64{1, 1}, Margin: 0.1}
	solve(t, 0, simplex(-1, -2), conic.Settings{Gap: 1e-3, Start: start}, conic.Infeasible)
}
