package study

import (
	"cmp"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core/mask"
)

// baylissModel is the difference pattern of Bayliss (Bell System Technical Journal 47, 1968), with u in lobes.
// It starts from the derivative of Taylor's ideal pattern, u·sin(πs)/s with s² = u² − A², whose far sidelobes are 1
// and whose zeros are √(A² + n²). The first few zeros are moved to ξₙ, which brings the near sidelobes down to 1 too.
//
// It holds A, and then the ξ.
type baylissModel []float64

// zero returns the nth zero beyond u = 0.
func (b baylissModel) zero(n int) float64 {
	if n > 0 && n < len(b) {
		return b[n]
	}
	return math.Hypot(b[0], float64(n))
}

func (b baylissModel) level(u float64) float64 {
	square := u*u - b[0]*b[0]
	s := cmplx.Sqrt(complex(square, 0))
	f := u * cmplx.Abs(cmplx.Sin(math.Pi*s)/s)
	for n := 1; n < len(b); n++ {
		f *= (u*u - b[n]*b[n]) / (square - float64(n*n))
	}
	return math.Abs(f)
}

// lobe returns the height of the main lobe, for n = 0, or of the nth sidelobe, by golden section.
func (b baylissModel) lobe(n int) float64 {
	const sections = 40
	low, high := 0.0, b.zero(n+1)
	if n > 0 {
		low = b.zero(n)
	}
	for range sections {
		reach := (high - low) / math.Phi
		if b.level(high-reach) > b.level(low+reach) {
			high = low + reach
		} else {
			low = high - reach
		}
	}
	return b.level((low + high) / 2)
}

// fitBayliss finds the model of a sidelobe level by Newton's method. Bayliss's own polynomials end at −40 dB.
// He moves four zeros; lower levels need more.
func fitBayliss(sidelobeDB float64) baylissModel {
	const (
		iterations = 30
		settled    = 1e-9 // dB
		longest    = 0.1  // a step, in lobes, that keeps the zeros in order
	)
	a := math.Acosh(mask.Amplitude(-sidelobeDB)) / math.Pi
	model := baylissModel{a + 0.3}
	for len(model) <= max(4, int(2.5*a)) {
		model = append(model, model.zero(len(model)))
	}
	errorsDB := func(dst, x []float64) {
		for n := range dst {
			dst[n] = mask.DB(baylissModel(x).lobe(n))
		}
		dst[0] += sidelobeDB
	}
	residual := make([]float64, len(model))
	jacobian := mat.NewDense(len(model), len(model), nil)
	for range iterations {
		errorsDB(residual, model)
		fd.Jacobian(jacobian, errorsDB, model, nil)
		var step mat.VecDense
		if floats.Norm(residual, 2) < settled || step.SolveVec(jacobian, mat.NewVecDense(len(model), residual)) != nil {
			break
		}
		floats.AddScaled(model, -min(1, longest/mat.Norm(&step, math.Inf(1))), step.RawVector().Data)
	}
	return model
}

// baylissSource returns the distribution Σ Bₘ sin(2π (m + ½) x) over −½ ≤ x ≤ ½. Its pattern has the model's zeros,
// stretched, up to the n̄th, and from there those of an odd source, n + ½.
func baylissSource(sidelobeDB float64, nBar int) func(x float64) float64 {
	model := fitBayliss(sidelobeDB)
	nBar = cmp.Or(nBar, int(leastNBar(model[0])))
	stretch := (float64(nBar) + 0.5) / model.zero(nBar)
	coefficients := make([]float64, nBar)
	for m := range coefficients {
		u := float64(m) + 0.5
		f := math.Pow(-1, float64(m)) * u * u
		for n := range nBar {
			if n > 0 {
				f *= 1 - math.Pow(u/(stretch*model.zero(n)), 2)
			}
			if n != m {
				f /= 1 - math.Pow(u/(float64(n)+0.5), 2)
			}
		}
		coefficients[m] = f
	}
	return func(x float64) (sum float64) {
		for m, f := range coefficients {
			sum += f * math.Sin(2*math.Pi*(float64(m)+0.5)*x)
		}
		return sum
	}
}
