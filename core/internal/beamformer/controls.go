// Package beamformer searches for the weights that real hardware can set: phase shifters with a few bits,
// attenuators with a step and a range, and transmitters that all run at one amplitude.
//
// The weights are wₙ = c·qₙ, where qₙ = 10^(−lossₙ/20)·exp(j·phaseₙ) is what element n's controls give,
// and c is a complex gain common to all of them. Where the mask has a beam, c makes the first one exact.
// None of this is convex, so the searches prove nothing: their weights are only as good as they measure.
package beamformer

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// Controls are what each element's hardware can do.
type Controls struct {
	phaseStep float64 // radians; 0 is continuous
	lossStep  float64 // dB; 0 is continuous
	lossRange float64 // dB; 0 is one amplitude for all
}

// fullRangeDB stands for an attenuator whose range is not limited.
const fullRangeDB = 200

// ControlsOf returns a design's controls.
func ControlsOf(d *design.Design) Controls {
	var c Controls
	if bits := d.Hardware.PhaseBits; bits > 0 {
		c.phaseStep = 2 * math.Pi / float64(int(1)<<bits)
	}
	if d.Limits.PhaseOnly {
		return c
	}
	c.lossStep, c.lossRange = d.Hardware.AttenuatorStepDB, cmp.Or(d.Hardware.AttenuatorRangeDB, fullRangeDB)
	if c.lossStep > 0 {
		c.lossRange = c.lossStep * math.Floor(c.lossRange/c.lossStep+1e-9)
	}
	return c
}

// Noise returns the root mean square of the relative error that rounding leaves on a weight.
func (c Controls) Noise() float64 {
	return math.Hypot(c.phaseStep, c.lossStep*nepersPerDB) / math.Sqrt(12)
}

const nepersPerDB = math.Ln10 / 20

// Round returns the weights that the controls come nearest to, with the largest at no attenuation.
func (c Controls) Round(weights []complex128) []complex128 {
	s := c.nearest(weights, 0, 0)
	return s.weights()
}

// Codes returns the integer settings that give weights, up to a common gain, and whether there are any.
// The first driven element has phase code 0, and the strongest has attenuator code 0.
// An element that is not driven has the code −1, and a continuous control has no codes.
func (c Controls) Codes(weights []complex128) (phase, attenuator []int, ok bool) {
	first := slices.IndexFunc(weights, func(w complex128) bool { return w != 0 })
	if first < 0 {
		return nil, nil, false
	}
	s := c.nearest(weights, cmplx.Phase(weights[first]), 0)
	for n, w := range s.weights() {
		// A table of weights keeps only some digits.
		if cmplx.Abs(w-weights[n]) > 1e-4*cmplx.Abs(weights[n]) {
			return nil, nil, false
		}
	}
	codes := func(values []float64, step float64, count int) (codes []int) {
		for n := 0; n < len(values) && step > 0; n++ {
			codes = append(codes, -1)
			if weights[n] != 0 {
				codes[n] = (int(math.Round(values[n]/step)) + 2*count) % count
			}
		}
		return codes
	}
	count := func(span, step float64) int { return int(math.Round(span / max(step, 1e-6))) }
	return codes(s.phase, c.phaseStep, count(2*math.Pi, c.phaseStep)), codes(s.loss, c.lossStep, count(c.lossRange, c.lossStep)+1), true
}

// nearest rounds weights to a grid that is turned by a phase, and whose top lies liftDB above the largest weight.
func (c Controls) nearest(weights []complex128, turn, liftDB float64) setting {
	s := setting{
		gain:  cmplx.Rect(cmplxs.Norm(weights, math.Inf(1))*mask.Amplitude(liftDB), turn),
		phase: make([]float64, len(weights)),
		loss:  make([]float64, len(weights)),
	}
	snap := func(x, step float64) float64 {
		if step == 0 {
			return x
		}
		return step * math.Round(x/step)
	}
	for n, w := range weights {
		if s.loss[n] = math.Inf(1); w != 0 {
			amplitude, phase := cmplx.Polar(w / s.gain)
			s.phase[n], s.loss[n] = snap(phase, c.phaseStep), min(max(snap(-mask.DB(amplitude), c.lossStep), 0), c.lossRange)
		}
	}
	return s
}

// setting is one state of the hardware. An element that is not driven has an infinite loss.
type setting struct {
	gain        complex128
	phase, loss []float64
}

func control(phase, loss float64) complex128 { return cmplx.Rect(mask.Amplitude(-loss), phase) }

func (s setting) driven(n int) bool { return !math.IsInf(s.loss[n], 1) }

func (s setting) weights() []complex128 {
	weights := make([]complex128, len(s.phase))
	for n := range weights {
		if s.driven(n) {
			weights[n] = s.gain * control(s.phase[n], s.loss[n])
		}
	}
	return weights
}

func (s setting) clone() setting { return setting{s.gain, slices.Clone(s.phase), slices.Clone(s.loss)} }

// HeadroomDB returns by how much weights could all be raised within a design's limits on them.
func HeadroomDB(limits design.Limits, weights []complex128) float64 {
	headroom := math.Inf(1)
	if limits.WeightPower > 0 {
		headroom = mask.DB(math.Sqrt(limits.WeightPower)) - mask.DB(cmplxs.Norm(weights, 2))
	}
	if limits.MaxAmplitude > 0 {
		headroom = min(headroom, mask.DB(limits.MaxAmplitude)-mask.DB(cmplxs.Norm(weights, math.Inf(1))))
	}
	return headroom
}
