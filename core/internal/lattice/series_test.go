package lattice_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/lattice"
)

func TestSeriesIsTheSumOfItsTerms(t *testing.T) {
	step := r3.Vec{X: 0.3, Y: 0.4}
	for terms := 2; terms < 90; terms += 7 {
		rng := rand.New(rand.NewPCG(uint64(terms), 1))
		x, directions := make([]float64, 2*terms-1), make([]r3.Vec, 11)
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		for i := range directions {
			directions[i] = r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}
		}
		got := make([]float64, len(directions))
		lattice.Series(step, terms).Rows(directions).Mul(got, x)
		for i, r := range directions {
			want := x[0]
			for k := 1; k < terms; k++ {
				sin, cos := math.Sincos(2 * math.Pi * float64(k) * r3.Dot(r, step))
				want += 2 * (x[2*k-1]*cos - x[2*k]*sin)
			}
			if !(math.Abs(got[i]-want) < 1e-10) {
				t.Fatalf("%d terms: %v toward %v, want %v", terms, got[i], r, want)
			}
		}
	}
}
