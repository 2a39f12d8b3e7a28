package dense

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

// TestKernelsMatchTheirTwins gives each kernel odd strides, and compares the whole of the memory round its result,
// so that a stray write shows too.
func TestKernelsMatchTheirTwins(t *testing.T) {
	const size = 1024
	onEveryKernel(t, func(t *testing.T, rng *rand.Rand) {
		for range 40 {
			width, rows := 8*(1+rng.IntN(3)), 1+rng.IntN(13)
			aRow := panel + rng.IntN(9)
			bRow := panel + rng.IntN(9)
			outRow := panel + rng.IntN(9)
			a := randomVector(rng, size)
			b := randomVector(rng, size)
			alpha := rng.NormFloat64()
			directions := make([]r3.Vec, rows)
			for i := range directions {
				directions[i] = r3.Vec{X: 9 * rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}
			}
			compare := func(name string, kernel, twin func(out []float64)) {
				got := randomVector(rng, size)
				want := slices.Clone(got)
				kernel(got[9:])
				twin(want[9:])
				if !floats.EqualApprox(got, want, 1e-12) {
					t.Errorf("%s differs from its twin at a width of %d and %d rows", name, width, rows)
				}
			}
			compare("tile",
				func(c []float64) { tile(width, rows, alpha, a, aRow, 1, b, bRow, c, outRow) },
				func(c []float64) { tileGo(width, rows, alpha, a, aRow, 1, b, bRow, c, outRow) })
			compare("transposed tile",
				func(c []float64) { tile(width, rows, alpha, a, 1, aRow, b, bRow, c, outRow) },
				func(c []float64) { tileGo(width, rows, alpha, a, 1, aRow, b, bRow, c, outRow) })
			compare("substitute",
				func(c []float64) { substitute(a, b, c) },
				func(c []float64) { substituteGo(a, b, c) })
			compare("dots",
				func(y []float64) { dots(width, alpha, a, aRow, b, bRow, y[:rows]) },
				func(y []float64) { dotsGo(width, alpha, a, aRow, b, bRow, y[:rows]) })
			compare("combine",
				func(y []float64) { combine(a, aRow, b[:rows], y[:width]) },
				func(y []float64) { combineGo(a, aRow, b[:rows], y[:width]) })
			compare("mix",
				func(dst []float64) { mix(width, a, aRow, b[:rows], b[rows:], dst, outRow) },
				func(dst []float64) { mixGo(width, a, aRow, b[:rows], b[rows:], dst, outRow) })
			compare("phasors",
				func(dst []float64) { phasors(directions, a[:width], a[width:], b, dst, dst[size/2:], outRow) },
				func(dst []float64) { phasorsGo(directions, a[:width], a[width:], b, dst, dst[size/2:], outRow) })
		}
	})
}
