package array

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestTextbookImpedances(t *testing.T) {
	for _, c := range []struct {
		across, along float64
		want          complex128
	}{
		{0, 0, 73.1 + 42.5i}, // a dipole's own
		{0.1, 0, 67.3 + 7.5i},
		{0.25, 0, 40.8 - 28.3i},
		{0.5, 0, -12.5 - 29.9i},
		{1, 0, 4.0 + 17.7i},
		{0, 0.5, 26.4 + 20.2i}, // end to end
		{0, 1, -4.1 - 0.7i},
	} {
		if got := mutualImpedance(c.across, c.along); cmplx.Abs(got-c.want) > 0.08 {
			t.Errorf("%g across and %g along: got %.2f, want %.1f", c.across, c.along, got, c.want)
		}
	}
}

func TestEchelonImpedanceAgainstQuadrature(t *testing.T) {
	const pieces = 4000
	for _, at := range [][2]float64{{0.3, 0.2}, {0.5, 0.5}, {0.05, 0.9}, {7.3, 2.6}} {
		var want complex128
		for i := range pieces {
			z := (float64(i)+0.5)/pieces/2 - 0.25
			for _, tip := range []float64{-0.25, 0.25} {
				r := math.Hypot(at[0], at[1]+z-tip)
				want += 30i * cmplx.Rect(math.Cos(2*math.Pi*z)/r/pieces/2, -2*math.Pi*r)
			}
		}
		if got := mutualImpedance(at[0], at[1]); cmplx.Abs(got-want) > 1e-5 {
			t.Errorf("%v: got %v, want %v", at, got, want)
		}
	}
}

// A pair has an even and an odd mode, with impedances Z₁₁ ± Z₁₂; both models must give their currents.
func TestCouplingOfAPair(t *testing.T) {
	own, mutual := mutualImpedance(0, 0), mutualImpedance(0.4, 0)
	even, odd := own+mutual, own-mutual
	reflection := func(z complex128) complex128 { return (z - 50) / (z + 50) }
	s11 := (reflection(even) + reflection(odd)) / 2
	s12 := (reflection(even) - reflection(odd)) / 2
	emf, err := DipoleCoupling([]r3.Vec{{}, {X: 0.4}}, r3.Vec{Z: 1}, 50)
	if err != nil {
		t.Fatal(err)
	}
	s := []complex128{s11, s12, s12, s11}
	current := ScatteringCoupling(s, 2, false)
	voltage := ScatteringCoupling(s, 2, true)
	for name, c := range map[string][2]complex128{
		"even, induced EMF": {emf[0] + emf[1], (own + 50) / (even + 50)},
		"odd, induced EMF":  {emf[3] - emf[2], (own + 50) / (odd + 50)},
		"even, by current":  {current[0] + current[1], 100 / (even + 50)},
		"odd, by voltage":   {voltage[0] - voltage[1], 2 * odd / (odd + 50)},
	} {
		if cmplx.Abs(c[0]-c[1]) > 1e-12 {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}
