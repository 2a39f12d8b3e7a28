package gauge_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/mask"
)

func TestALatticeRadiatesAsItsNearTwinDoes(t *testing.T) {
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 1))
		columns, skew := 1+rng.IntN(9), 0.3*float64(rng.IntN(2))
		var exact, moved []r3.Vec
		var weights []complex128
		for n := range 60 {
			if rng.IntN(5) == 0 {
				continue
			}
			row := float64(n / columns)
			p := r3.Vec{X: 0.6*float64(n%columns) + skew*row, Y: 0.45 * row}
			exact = append(exact, p)
			moved = append(moved, r3.Add(p, r3.Vec{X: 1e-8 * rng.Float64(), Z: 1e-8 * rng.Float64()}))
			weights = append(weights, complex(rng.NormFloat64(), rng.NormFloat64()))
		}
		got := gauge.Of(t.Context(), &array.Array{Positions: exact}, mask.UV, weights).RadiatedPower()
		want := gauge.Of(t.Context(), &array.Array{Positions: moved}, mask.UV, weights).RadiatedPower()
		if !(math.Abs(got/want-1) < 1e-6) {
			t.Errorf("seed %d: %v on the lattice, %v just off it", seed, got, want)
		}
	}
}
