package beamformer

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/mask"
)

// way says whether a move takes each control down, not at all, or up.
type way struct {
	phase, loss float64

	// factor is what the last move this way, by turn and fadeDB, multiplied q by. Steps mostly repeat it.
	turn, fadeDB float64
	factor       complex128
}

func (w *way) factorOf(turn, fadeDB float64) complex128 {
	if turn != w.turn || fadeDB != w.fadeDB {
		w.turn, w.fadeDB = turn, fadeDB
		w.factor = control(turn, fadeDB)
	}
	return w.factor
}

// ways lists those that the controls allow. An attenuator that is shared moves alone.
func (c controls) ways() (ways []way) {
	for _, loss := range []float64{-1, 0, 1} {
		for _, phase := range []float64{-1, 0, 1} {
			turns, fades := phase != 0, loss != 0
			forbidden := turns && !c.turns() || fades && c.lossRange == 0 || turns && fades && c.sharesAttenuators()
			if (turns || fades) && !forbidden {
				ways = append(ways, way{phase: phase, loss: loss, factor: 1})
			}
		}
	}
	return ways
}

// move is a change of one channel's controls, or of the attenuator that it shares. The zero value changes nothing.
// It adds step times a column to the field.
type move struct {
	channel     int
	bundled     bool // the column is that of the attenuator's channels together
	phase, loss float64
	step        complex128
	powerStep   float64
}

// goTo makes a setting the present one.
func (b *breakout) goTo(s setting) {
	b.now, b.bundles = b.model.load(s.clone()), nil
	if !b.controls.sharesAttenuators() {
		return
	}
	for _, channels := range b.controls.sharers {
		bundle := make([]complex128, b.model.rows())
		for _, n := range channels {
			cmplxs.AddScaled(bundle, control(s.phase[n], 0), b.model.columns[n])
		}
		b.bundles = append(b.bundles, bundle)
	}
}

func (b *breakout) column(m *move) []complex128 {
	if m.bundled {
		return b.bundles[b.controls.attenuator[m.channel]]
	}
	return b.model.columns[m.channel]
}

// improve makes the first move of a channel that lowers the cost: alone, or else with a random partner.
func (b *breakout) improve(n int) bool {
	const partners = 13
	count := len(b.ways)
	if count == 0 {
		return false
	}
	first := b.random.IntN(count)
	for k := range count {
		if m, ok := b.propose(n, &b.ways[(first+k)%count]); ok && b.try(&m, &move{}) {
			return true
		}
	}
	for range partners {
		m, ok := b.propose(n, &b.ways[b.random.IntN(count)])
		partner, partnerOK := b.propose(b.random.IntN(len(b.now.q)), &b.ways[b.random.IntN(count)])
		if ok && partnerOK && !b.overlap(&m, &partner) && b.try(&m, &partner) {
			return true
		}
	}
	return false
}

// overlap reports whether two moves change the same channel, so that their steps do not add.
func (b *breakout) overlap(m, other *move) bool {
	if m.bundled || other.bundled {
		return b.controls.attenuator[m.channel] == b.controls.attenuator[other.channel]
	}
	return m.channel == other.channel
}

// propose returns a channel's move one way, unless it is at the end of its range.
func (b *breakout) propose(n int, w *way) (move, bool) {
	const longestTurn, longestFadeDB, unmoved = 0.3, 2, 1e-9
	c, s := &b.controls, b.now
	var turn, fadeDB float64
	if w.phase != 0 {
		turn = w.phase * b.stride(c.phaseStep, longestTurn)
	}
	if w.loss != 0 {
		fadeDB = min(max(w.loss*b.stride(c.lossStep, longestFadeDB), -s.loss[n]), c.lossRange-s.loss[n])
	}
	m := move{channel: n, bundled: b.bundles != nil && w.loss != 0, phase: s.phase[n] + turn, loss: s.loss[n] + fadeDB}
	b.work += 8
	strays := c.onlySteers && math.Abs(m.phase-s.wanted[n]) > c.phaseStep+unmoved
	if strays || w.phase == 0 && math.Abs(fadeDB) < unmoved {
		return m, false
	}
	q := s.q[n] * w.factorOf(turn, fadeDB)
	m.step = q - s.q[n]
	m.powerStep = c.members[n] * (square(q) - square(s.q[n]))
	if m.bundled {
		m.step = complex(mask.Amplitude(-m.loss)-mask.Amplitude(-s.loss[n]), 0)
		m.powerStep *= float64(len(c.sharers[c.attenuator[n]]))
	}
	return m, true
}

// stride returns the length of a control's move. A continuous or very fine control takes strides of all sizes.
func (b *breakout) stride(step, longest float64) float64 {
	if step > longest/8 {
		return step
	}
	length := longest * math.Exp(-6*b.random.Float64())
	if step == 0 {
		return length
	}
	return step * math.Ceil(length/step)
}

// try makes two moves, either of which may be empty, if together they lower the cost.
func (b *breakout) try(first, second *move) bool {
	var beamStep complex128
	if b.model.beam != 0 {
		beamStep = first.step*b.column(first)[0] + second.step*b.column(second)[0]
	}
	if !b.lowers(b.model.gainFor(b.now, beamStep, first.powerStep+second.powerStep, b.now.gain), first, second) {
		return false
	}
	b.apply(first)
	b.apply(second)
	return true
}

func (b *breakout) apply(m *move) {
	if m.step == 0 {
		return
	}
	s, attenuator := b.now, b.controls.attenuator[m.channel]
	s.power += m.powerStep
	cmplxs.AddScaled(s.field, m.step, b.column(m))
	if b.bundles != nil && !m.bundled {
		cmplxs.AddScaled(b.bundles[attenuator], m.step*complex(mask.Amplitude(m.loss), 0), b.column(m))
	}
	s.phase[m.channel] = m.phase
	for _, n := range b.controls.sharers[attenuator] {
		s.loss[n] = m.loss
		s.q[n] = control(s.phase[n], m.loss)
	}
}

// improveGain tries small changes of the common gain, as far as no rule sets it.
func (b *breakout) improveGain() {
	const tries, longest = 8, 0.05
	for k := 0; k < tries && (b.model.beam == 0 || b.model.level == bySearch); k++ {
		change := complex(b.random.NormFloat64(), b.random.NormFloat64()) * complex(b.stride(0, longest), 0)
		b.lowers(b.model.gainFor(b.now, 0, 0, b.now.gain*cmplx.Exp(change)), &move{}, &move{})
	}
}

// lowers reports whether a gain and two moves lower the cost, and if so takes the new gain and cost.
func (b *breakout) lowers(gain complex128, first, second *move) bool {
	if b.costAfter(b.hot, gain, b.cost, first, second) >= b.cost {
		return false
	}
	cost := b.costAfter(b.all, gain, b.cost, first, second)
	if cost >= b.cost {
		return false
	}
	b.cost, b.now.gain = cost, gain
	return true
}

// costAfter returns the cost of some terms after two moves. It stops adding once it has reached enough.
func (b *breakout) costAfter(terms []int, gain complex128, enough float64, first, second *move) float64 {
	s := b.now
	one, other := b.column(first), b.column(second)
	power := s.power + first.powerStep + second.powerStep
	gain2, step, otherStep := square(gain), gain*first.step, gain*second.step
	cost, rows := 0.0, 1
	for _, i := range terms {
		t := &b.model.terms[i]
		p := gain2 * (t.norm*power + t.peak)
		for row := t.from; row < t.to; row++ {
			p += square(gain*s.field[row] + step*one[row] + otherStep*other[row] - t.target)
			rows++
		}
		p = t.power(p)
		if p <= b.high[i] && p >= b.low[i] {
			continue
		}
		violation := math.Sqrt(p) - math.Sqrt(min(max(p, b.low[i]), b.high[i]))
		cost += b.penalty[i] * violation * violation
		if cost >= enough {
			break
		}
	}
	b.work += rows
	return cost
}
