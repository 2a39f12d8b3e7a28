package beamformer

import (
	"beamstudio/core/internal/problem"
)

// wiring joins the driven elements into channels, each of which has one phase and one loss:
// element n's weight is its factor times its channel's value.
//
// A channel is a subarray, unless each element has a phase shifter with steps. Those cannot follow the steering phase,
// so each element is then a channel with a code of its own, and the channels of a subarray share their attenuator.
type wiring struct {
	channel []int // of each element, or −1 where it is not driven
	factor  []complex128
	members []float64 // how many elements each channel drives

	attenuator []int   // of each channel
	sharers    [][]int // the channels of each attenuator
}

// wiringOf returns that of a problem's feed, for the elements that some weights drive.
func wiringOf(p *problem.Problem, weights []complex128) *wiring {
	feed, steer := &p.Feed, p.Steer()
	w := &wiring{channel: make([]int, len(weights)), factor: make([]complex128, len(weights))}
	ownShifters := !feed.SubarrayShifters && feed.PhaseStep > 0
	attenuatorOf := map[int]int{} // by subarray
	for n, weight := range weights {
		w.channel[n], w.factor[n] = -1, 1
		if weight == 0 {
			continue
		}
		subarray := n
		if feed.Groups != nil {
			subarray = feed.Groups[n]
			if feed.PhaseStep == 0 {
				w.factor[n] = steer[n]
			}
		}
		a, known := attenuatorOf[subarray]
		if !known {
			a = len(w.sharers)
			attenuatorOf[subarray] = a
			w.sharers = append(w.sharers, nil)
		}
		if !known || ownShifters {
			w.sharers[a] = append(w.sharers[a], len(w.members))
			w.attenuator = append(w.attenuator, a)
			w.members = append(w.members, 0)
		}
		w.channel[n] = w.sharers[a][len(w.sharers[a])-1]
		w.members[w.channel[n]]++
	}
	return w
}

func (w *wiring) channels() int { return len(w.members) }

// sharesAttenuators reports whether any serves more than one channel.
func (w *wiring) sharesAttenuators() bool { return len(w.sharers) < w.channels() }

// weights returns those of the elements, under a setting.
func (w *wiring) weights(s setting) []complex128 {
	weights := make([]complex128, len(w.channel))
	for n, c := range w.channel {
		if c >= 0 {
			weights[n] = w.factor[n] * s.value(c)
		}
	}
	return weights
}

// values returns those of the channels that come nearest to some weights.
func (w *wiring) values(weights []complex128) []complex128 {
	values := make([]complex128, w.channels())
	for n, c := range w.channel {
		if c >= 0 {
			values[c] += weights[n] / w.factor[n] / complex(w.members[c], 0)
		}
	}
	return values
}

// fold fills dst with the row on the channels of a row on the weights.
func (w *wiring) fold(dst, row []complex128) {
	clear(dst)
	for n, c := range w.channel {
		if c >= 0 {
			dst[c] += row[n] * w.factor[n]
		}
	}
}
