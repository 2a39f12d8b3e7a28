package factor

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

type layout struct {
	name            string
	positions       []r3.Vec
	separable, grid bool
}

func layouts(random *rand.Rand) []layout {
	lattice := func(columns, rows int, kept float64, place func(i, j float64) r3.Vec) (positions []r3.Vec) {
		for j := range rows {
			for i := range columns {
				if random.Float64() < kept {
					positions = append(positions, place(float64(i), float64(j)))
				}
			}
		}
		return positions
	}
	return []layout{
		{"centred", lattice(16, 11, 1, func(i, j float64) r3.Vec { return r3.Vec{X: 0.5 * (i - 7.5), Y: 0.7 * (j - 5)} }), true, true},
		{"off centre, with gaps", lattice(23, 19, 0.7, func(i, j float64) r3.Vec { return r3.Vec{X: 3.1 + 0.53*i, Y: 0.61*j - 40} }), true, true},
		{"triangular", lattice(20, 20, 1, func(i, j float64) r3.Vec { return r3.Vec{X: 0.6 * (i + math.Mod(j, 2)/2), Y: 0.52 * j} }), true, true},
		{"unevenly spaced", lattice(12, 14, 1, func(i, j float64) r3.Vec { return r3.Vec{X: math.Sqrt(i), Y: j * j / 20} }), true, true},
		{"all but even", lattice(12, 12, 1, func(i, j float64) r3.Vec { return r3.Vec{X: i/2 + 1e-10*i*i, Y: j / 2} }), true, true},
		{"raised", lattice(12, 12, 1, func(i, j float64) r3.Vec { return r3.Vec{X: i / 2, Y: j / 2, Z: 0.3} }), true, false},
		{"cylinder", lattice(12, 15, 1, func(i, j float64) r3.Vec { return r3.Vec{X: i / 2, Y: math.Sin(j / 3), Z: math.Cos(j / 3)} }), true, false},
		{"line", lattice(301, 1, 0.9, func(i, _ float64) r3.Vec { return r3.Vec{X: 0.45 * (i - 100)} }), true, false},
		{"random", lattice(37, 1, 1, func(_, _ float64) r3.Vec { return r3.Vec{X: 5 * random.Float64(), Y: 4 * random.Float64()} }), false, true},
		{"cloud", lattice(9, 1, 1, func(_, _ float64) r3.Vec { return r3.Vec{X: random.Float64(), Z: random.Float64()} }), false, false},
		{"one", []r3.Vec{{X: 1, Y: 2}}, false, true},
	}
}

func TestEveryWayAgreesWithThePlainSum(t *testing.T) {
	const columns, rows, tolerance = 29, 13, 1e-11
	random := rand.New(rand.NewPCG(1, 2))
	for _, l := range layouts(random) {
		weights := make([]complex128, len(l.positions))
		for n := range weights {
			weights[n] = complex(random.NormFloat64(), random.NormFloat64())
		}
		check := func(way string, wave r3.Vec, got complex128) {
			var want complex128
			for n, p := range l.positions {
				want += weights[n] * cmplx.Rect(1, 2*math.Pi*r3.Dot(wave, p))
			}
			if !(cmplx.Abs(got-want) < tolerance) {
				t.Fatalf("%s, %s, at %v: %v, want %v", l.name, way, wave, got, want)
			}
		}
		xs, ys := make([]float64, columns), make([]float64, rows)
		var waves []r3.Vec // runs of one y, with loose ones between them
		for j := range ys {
			ys[j] = 2*random.Float64() - 1
			for i := range xs {
				xs[i] = math.Sin(float64(i))
				waves = append(waves, r3.Vec{X: xs[i], Y: ys[j], Z: random.Float64()})
			}
			for range j * j {
				waves = append(waves, r3.Vec{X: random.Float64(), Y: random.Float64(), Z: random.Float64()})
			}
		}
		sum := New(l.positions, weights)
		re, im := make([]float64, len(waves)), make([]float64, len(waves))
		sum.At(re, im, waves)
		for i, wave := range waves {
			check("one by one", wave, complex(re[i], im[i]))
		}
		_, isSeparable := sum.(*separable)
		grid := sum.Across(xs)
		if isSeparable != l.separable || (grid != nil) != l.grid {
			t.Fatalf("%s: separable is %v, and the grid %v", l.name, isSeparable, grid)
		}
		if grid == nil {
			continue
		}
		block := grid.Rows(t.Context(), ys)
		for cell := range columns * rows {
			i, j := cell%columns, cell/columns
			check("on a grid", r3.Vec{X: xs[i], Y: ys[j], Z: 0.4}, block.At(i, j))
		}
	}
}
