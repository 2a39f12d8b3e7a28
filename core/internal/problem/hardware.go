package problem

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/mask"
)

// Hardware is the restrictions on the weights that are not convex. The zero value is none.
type Hardware struct {
	PhaseBits       int
	StepDB, RangeDB float64 // of the attenuators; a limit on the dynamic range of complex weights is such a range
	PhaseOnly       bool
}

// Restricts reports whether there is any restriction.
func (h Hardware) Restricts() bool { return h != Hardware{} }

// PhaseStep returns the phase shifters' step in radians, or 0 where they are continuous.
func (h Hardware) PhaseStep() float64 {
	if h.PhaseBits == 0 {
		return 0
	}
	return math.Ldexp(2*math.Pi, -h.PhaseBits)
}

// fullRangeDB stands for an attenuator whose range is not limited.
const fullRangeDB = 200

// Attenuator returns the step, 0 where it is continuous, and the greatest loss that can be set, both in dB.
func (h Hardware) Attenuator() (stepDB, rangeDB float64) {
	if h.PhaseOnly {
		return 0, 0
	}
	rangeDB = h.RangeDB
	if rangeDB == 0 {
		rangeDB = fullRangeDB
	}
	if h.StepDB > 0 {
		const rounding = 1e-9
		rangeDB = h.StepDB * math.Floor(rangeDB/h.StepDB+rounding)
	}
	return h.StepDB, rangeDB
}

// Noise returns the root mean square of the relative error that rounding leaves on a weight.
func (h Hardware) Noise() float64 {
	stepDB, _ := h.Attenuator()
	return math.Hypot(h.PhaseStep(), stepDB*math.Ln10/20) / math.Sqrt(12)
}

// TableDigits is the relative error that a weight may have from being written in a table.
const TableDigits = 1e-4

// Codes returns the integer settings that give weights, up to a common gain, and whether there are any.
// The first driven element has phase code 0, and the strongest has attenuator code 0.
// An element that is not driven has the code −1, and a continuous control has no codes.
func (h Hardware) Codes(weights []complex128) (phases, losses []int, ok bool) {
	first := slices.IndexFunc(weights, func(w complex128) bool { return w != 0 })
	if first < 0 {
		return nil, nil, false
	}
	common := complex(cmplxs.Norm(weights, math.Inf(1)), 0) * Unit(weights[first])
	phaseStep := h.PhaseStep()
	lossStep, lossRange := h.Attenuator()
	for _, w := range weights {
		phaseCode, lossCode := -1, -1
		if w != 0 {
			amplitude, phase := cmplx.Polar(w / common)
			loss := min(-mask.DB(amplitude), lossRange)
			if phaseStep > 0 {
				phaseCode = int(math.Round(phase/phaseStep)) & (1<<h.PhaseBits - 1)
				phase = float64(phaseCode) * phaseStep
			}
			if lossStep > 0 {
				lossCode = int(math.Round(loss / lossStep))
				loss = float64(lossCode) * lossStep
			}
			if cmplx.Abs(common*cmplx.Rect(mask.Amplitude(-loss), phase)-w) > TableDigits*cmplx.Abs(w) {
				return nil, nil, false
			}
		}
		if phaseStep > 0 {
			phases = append(phases, phaseCode)
		}
		if lossStep > 0 {
			losses = append(losses, lossCode)
		}
	}
	return phases, losses, true
}

// Ideal returns the problem without its hardware's restrictions. A range alone is convex on amplitudes, and stays.
func (p Problem) Ideal() *Problem {
	if !p.Feed.Real {
		p.Limits.DynamicRange = 0
	} else if _, rangeDB := p.Hardware.Attenuator(); p.Hardware.Noise() == 0 && rangeDB < fullRangeDB {
		p.Limits.DynamicRange = mask.Amplitude(rangeDB)
	}
	p.Hardware, p.Feed.PhaseStep = Hardware{}, 0
	p.Conditions = slices.Clone(p.Conditions)
	p.FixGains()
	return &p
}
