package problem

import (
	"math"
	"math/cmplx"
)

// Errors is a range of factors κ = (1 ± Gain)·exp(±j Phase) on the weights of some elements.
type Errors struct {
	Elements    []int // indices; none means that there are no errors
	Gain, Phase float64
}

// NewErrors takes element numbers from 1, none meaning all of count, and a phase in degrees.
func NewErrors(numbers []int, count int, gain, phaseDeg float64) Errors {
	e := Errors{Gain: gain, Phase: phaseDeg * math.Pi / 180}
	if gain == 0 && phaseDeg == 0 {
		return e
	}
	for n, chosen := range Chosen(numbers, count) {
		if chosen || len(numbers) == 0 {
			e.Elements = append(e.Elements, n)
		}
	}
	return e
}

// Chosen returns which of count elements are in a list of numbers from 1.
func Chosen(numbers []int, count int) []bool {
	chosen := make([]bool, count)
	for _, number := range numbers {
		chosen[number-1] = true
	}
	return chosen
}

// Single reports whether exactly one element errs. Its worst case is then known exactly.
func (e Errors) Single() bool { return len(e.Elements) == 1 }

// Several reports whether more than one element errs. The worst case is then allowed for by a safe bound.
func (e Errors) Several() bool { return len(e.Elements) > 1 }

// Radius returns the largest |κ − 1|.
func (e Errors) Radius() float64 { return cmplx.Abs(cmplx.Rect(1+e.Gain, e.Phase) - 1) }

// Farthest returns the κ that makes |rest + κ·part| largest: as nearly in phase as the range allows.
func (e Errors) Farthest(rest, part complex128) complex128 {
	turn := cmplx.Rect(1, min(max(cmplx.Phase(rest*cmplx.Conj(part)), -e.Phase), e.Phase))
	high, low := turn*complex(1+e.Gain, 0), turn*complex(1-e.Gain, 0)
	if cmplx.Abs(rest+high*part) >= cmplx.Abs(rest+low*part) {
		return high
	}
	return low
}

// Nearest returns the κ that makes |rest + κ·part| least: the point of the range closest to −rest/part.
func (e Errors) Nearest(rest, part complex128) complex128 {
	if part == 0 {
		return 1
	}
	size, phase := cmplx.Polar(-rest / part)
	turn := min(max(phase, -e.Phase), e.Phase)
	return cmplx.Rect(min(max(size*math.Cos(phase-turn), 1-e.Gain), 1+e.Gain), turn)
}
