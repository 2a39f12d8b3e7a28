package quadrature

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
)

func meanPower(rule Rule, a *array.Array, weights []complex128) (mean float64) {
	fields := make([]complex128, len(rule.Directions))
	a.Field(weights).At(fields, rule.Directions)
	for i, f := range fields {
		mean += rule.Weights[i] * (real(f)*real(f) + imag(f)*imag(f))
	}
	return mean
}

// Two elements of pattern cos θ, a distance d apart in the plane, share the power (sin x − x cos x)/(2x³), for x = 2πd.
func cosinePower(positions []r3.Vec, weights []complex128) (power float64) {
	for m, w := range weights {
		for n, other := range weights {
			mutual := 1.0 / 6
			if x := 2 * math.Pi * r3.Norm(r3.Sub(positions[m], positions[n])); x > 0 {
				mutual = (math.Sin(x) - x*math.Cos(x)) / (2 * x * x * x)
			}
			power += mutual * (real(w)*real(other) + imag(w)*imag(other))
		}
	}
	return power
}

func TestTheSphereGivesTheClosedFormOfCosineElements(t *testing.T) {
	for _, shape := range [][2]int{{5, 4}, {20, 20}, {24, 24}, {90, 6}, {6, 90}} {
		rng := rand.New(rand.NewPCG(uint64(shape[0]), 1))
		a := &array.Array{Elements: []array.Element{array.Cosine{Axis: r3.Vec{Z: 1}, Exponent: 1}}}
		var weights []complex128
		for n := range shape[0] * shape[1] {
			a.Positions = append(a.Positions, r3.Vec{X: 0.7 * float64(n%shape[0]), Y: 0.55 * float64(n/shape[0])})
			weights = append(weights, complex(rng.NormFloat64(), rng.NormFloat64()))
		}
		rule, ok := Sphere(a)
		got, want := meanPower(rule, a, weights), cosinePower(a.Positions, weights)
		if !ok || !(math.Abs(got/want-1) < 1e-8) {
			t.Errorf("%v: the power is %v, want %v", shape, got, want)
		}
	}
}
