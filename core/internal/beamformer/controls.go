// Package beamformer searches for the weights that real hardware can set: phase shifters with a few bits,
// attenuators with a step and a range, and transmitters that all run at one amplitude.
//
// The feed joins the elements into channels. Channel n has the value c·qₙ, where qₙ = 10^(−lossₙ/20)·exp(j·phaseₙ)
// is what its controls give, and c is a complex gain common to all of them. Where the mask has a beam, c makes the
// first one exact; in dBi it gives unit power. Every field, for any beam, frequency and polarisation, is linear in q.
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

// controls are what each channel's hardware can do.
type controls struct {
	*wiring
	phaseStep float64 // radians; 0 is continuous
	lossStep  float64 // dB; 0 is continuous
	lossRange float64 // dB; 0 is one amplitude for all
	noise     float64 // see problem.Hardware.Noise
	// onlySteers is set for a feed of amplitudes, whose phases stay within a step of the steering phase.
	onlySteers bool
}

// fullRangeDB stands for an attenuator whose range is not limited.
const fullRangeDB = 200

// controlsOf returns those of the elements that some weights drive.
func controlsOf(p *problem.Problem, weights []complex128) controls {
	h := p.Hardware
	c := controls{wiring: wiringOf(p, weights), phaseStep: h.PhaseStep(), noise: h.Noise(), onlySteers: p.Feed.Real}
	if !p.Feed.Equal {
		c.lossStep, c.lossRange = h.Attenuator()
	}
	return c
}

// stepless returns the controls without their steps, and with some range.
func (c controls) stepless(rangeDB float64) controls {
	return controls{wiring: c.wiring, lossRange: rangeDB, onlySteers: c.onlySteers}
}

// turns reports whether a search may change the phases.
func (c controls) turns() bool { return !c.onlySteers || c.phaseStep > 0 }

// Round returns the weights that a problem's hardware comes nearest to, with the largest at no attenuation.
func Round(p *problem.Problem, weights []complex128) []complex128 {
	return controlsOf(p, weights).round(weights)
}

const nepersPerDB = math.Ln10 / 20

func (c controls) round(weights []complex128) []complex128 {
	return c.weights(c.nearest(weights, 0, 0))
}

// nearest rounds weights to a grid that is turned by a phase, and whose top lies liftDB above the largest weight.
func (c controls) nearest(weights []complex128, turn, liftDB float64) setting {
	values := c.values(weights)
	s := setting{
		gain:   cmplx.Rect(cmplxs.Norm(values, math.Inf(1))*mask.Amplitude(liftDB), turn),
		phase:  make([]float64, len(values)),
		loss:   make([]float64, len(values)),
		wanted: make([]float64, len(values)),
	}
	snap := func(x, step float64) float64 {
		if step == 0 {
			return x
		}
		return step * math.Round(x/step)
	}
	for _, channels := range c.sharers {
		loss := snap(-mask.DB(cmplx.Abs(values[channels[0]]/s.gain)), c.lossStep)
		for _, n := range channels {
			s.wanted[n] = cmplx.Phase(values[n] / s.gain)
			s.phase[n] = snap(s.wanted[n], c.phaseStep)
			s.loss[n] = min(max(loss, 0), c.lossRange)
		}
	}
	return s
}

// setting is one state of the hardware.
type setting struct {
	gain        complex128
	phase, loss []float64 // of each channel
	wanted      []float64 // the phases before they were rounded
}

func control(phase, loss float64) complex128 { return cmplx.Rect(mask.Amplitude(-loss), phase) }

func (s setting) value(channel int) complex128 {
	return s.gain * control(s.phase[channel], s.loss[channel])
}

func (s setting) clone() setting {
	return setting{s.gain, slices.Clone(s.phase), slices.Clone(s.loss), s.wanted}
}
