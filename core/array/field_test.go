package array_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
)

func TestFieldIsTheSumOverTheSteeringVector(t *testing.T) {
	for seed := range 24 {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		number := func() complex128 { return complex(rng.NormFloat64(), rng.NormFloat64()) }
		a, weights := &array.Array{}, make([]complex128, 1+rng.IntN(150))
		for n := range weights {
			p := r3.Vec{X: 0.6 * float64(n%11), Y: 0.4 * float64(n/11)}
			if seed%4 == 2 { // a line, which is folded, with one element off its site
				p = r3.Vec{X: 0.45*float64(n) - 7 + 1e-7*float64(min(n^5, 1)-1), Y: 2}
			} else if seed%2 == 1 { // no rows and columns to sum by
				p = r3.Vec{X: 40 * rng.Float64(), Y: rng.Float64(), Z: rng.Float64()}
			}
			a.Positions = append(a.Positions, p)
			if n%7 != 3 {
				weights[n] = number()
			}
			if seed/2%3 == 2 || seed/2%3 == 1 && n == 0 {
				a.Elements = append(a.Elements, array.Sine{Axis: r3.Vec{X: 1}, Exponent: float64(1 + n%2)})
			}
		}
		for i := 0; seed >= 12 && i < len(weights)*len(weights); i++ {
			a.Coupling = append(a.Coupling, number())
		}
		directions := make([]r3.Vec, 131)
		for i := range directions {
			directions[i] = r3.Unit(r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()})
		}
		for i := 20; i < 100; i++ { // runs of one v, as a scan has
			directions[i].Y = directions[i/20*20].Y
		}
		values := make([]complex128, len(directions))
		steering := make([]complex128, len(weights))
		a.Field(weights).At(values, directions)
		for i, r := range directions {
			a.Steering(steering, r)
			if want := cmplxs.Sum(cmplxs.MulTo(steering, steering, weights)); !(cmplx.Abs(values[i]-want) < 1e-10) {
				t.Fatalf("seed %d: %v toward %v, want %v", seed, values[i], r, want)
			}
		}
	}
}

func TestTablesOnSharedAndOtherGridsKeepTheirOwnValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	a, phi := &array.Array{}, []float64{0, 45, 90, 135, 180, 225, 270, 315}
	for n, theta := range [][]float64{{0, 60, 120, 180}, {0, 60, 120, 180}, {0, 30, 60, 90}, {0, 60, 120, 180}} {
		values := make([]complex128, len(theta)*len(phi))
		for i := range values {
			values[i] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
		table, err := array.NewTable(theta, phi, values)
		if err != nil {
			t.Fatal(err)
		}
		a.Positions, a.Elements = append(a.Positions, r3.Vec{X: float64(n)}), append(a.Elements, table)
	}
	directions := make([]r3.Vec, 131)
	for i := range directions {
		directions[i] = array.Direction(180*rng.Float64(), 360*rng.Float64())
	}
	values := make([]complex128, len(directions))
	steering := make([]complex128, a.Len())
	a.Field([]complex128{1, 1, 1, 1}).At(values, directions)
	for i, r := range directions {
		var want complex128
		for n, e := range a.Elements {
			want += e.Field(r) * cmplx.Rect(1, 2*math.Pi*r.X*float64(n))
		}
		a.Steering(steering, r)
		if !(cmplx.Abs(values[i]-want)+cmplx.Abs(cmplxs.Sum(steering)-want) < 1e-10) {
			t.Fatalf("%v and %v toward %v, want %v", values[i], cmplxs.Sum(steering), r, want)
		}
	}
}
