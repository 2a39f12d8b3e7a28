// Package beamformer searches for the weights that real hardware can set: phase shifters with a few bits,
// attenuators with a step and a range, and transmitters that all run at one amplitude.
//
// The weights are wₙ = c·qₙ, where qₙ = 10^(−lossₙ/20)·exp(j·phaseₙ) is what element n's controls give,
// and c is a complex gain common to all of them. Where the mask has a beam, c makes the first one exact.
// None of this is convex, so the searches prove nothing: their weights are only as good as they measure.
package beamformer

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Controls are what each element's hardware can do.
type Controls struct {
	phaseStep float64 // radians; 0 is continuous
	lossStep  float64 // dB; 0 is continuous
	lossRange float64 // dB; 0 is one amplitude for all
	noise     float64 // see problem.Hardware.Noise
}

// fullRangeDB stands for an attenuator whose range is not limited.
const fullRangeDB = 200

func controlsOf(h problem.Hardware) Controls {
	c := Controls{phaseStep: h.PhaseStep(), noise: h.Noise()}
	c.lossStep, c.lossRange = h.Attenuator()
	return c
}

// Round returns the weights that a problem's hardware comes nearest to, with the largest at no attenuation.
func Round(p *problem.Problem, weights []complex128) []complex128 {
	return controlsOf(p.Hardware).Round(weights)
}

const nepersPerDB = math.Ln10 / 20

// Round returns the weights that the controls come nearest to, with the largest at no attenuation.
func (c Controls) Round(weights []complex128) []complex128 {
	s := c.nearest(weights, 0, 0)
	return s.weights()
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
