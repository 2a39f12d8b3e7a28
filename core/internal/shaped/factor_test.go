package shaped

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
)

func lags(w []complex128) []complex128 {
	r := make([]complex128, len(w))
	for k := range r {
		r[k] = cmplxs.Dot(w[:len(w)-k], w[k:])
	}
	return r
}

func dynamicRange(w []complex128) float64 {
	least := math.Inf(1)
	for _, v := range w {
		least = min(least, cmplx.Abs(v))
	}
	return cmplxs.Norm(w, math.Inf(1)) / least
}

func TestASpectralFactorHasItsAutocorrelationAndALowDynamicRange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{2, 5, 16, 33, 100} {
		w := make([]complex128, n)
		for i := range w {
			w[i] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
		r := lags(w)
		factor := spectralFactor(t.Context(), r)
		if miss := cmplxs.Distance(lags(factor), r, 2) / real(r[0]); !(miss < 1e-9) {
			t.Errorf("%d weights: the autocorrelation is off by %g", n, miss)
		}
		if dynamicRange(factor) > 1.001*dynamicRange(w) {
			t.Errorf("%d weights: a dynamic range of %g, where %g is possible", n, dynamicRange(factor), dynamicRange(w))
		}
	}
}
