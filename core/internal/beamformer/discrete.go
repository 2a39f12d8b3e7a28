package beamformer

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
)

// The breakout search's constants.
const (
	boost    = 1.4  // of a violated term's penalty, after each sweep
	decay    = 0.93 // of every penalty's excess over 1
	patience = 100  // sweeps without a new best, after which it goes back to the best
	// watchedNoise is how many times the rounding noise a term may lie from its limit and still be watched.
	watchedNoise = 3
)

// breakout is a local search over the codes. It lowers Σ λ·violation², moving one control or two by a step at a time.
// After each sweep it raises the penalty λ of the terms that are still violated, which fills in each local minimum.
// It watches only the terms that are near their limits, which under fine steps are a small part of them.
type breakout struct {
	whole    *model
	controls Controls
	random   *rand.Rand

	model   *model // the watched terms of the whole
	watched []bool // for each term of the whole
	sources []int  // for each watched term, its index in the whole

	ambition float64 // it aims at this share of the best ratio so far
	now      *state
	penalty  []float64
	// low and high bound each term's squared amplitude.
	low, high []float64
	hot, all  []int // the terms that were lately violated, which turn most moves down; and all of them
	cost      float64
	work      int // rows evaluated
}

func newBreakout(whole *model, c Controls, random *rand.Rand) *breakout {
	part := &model{columns: make([][]complex128, len(whole.columns)), beam: whole.beam, hasGoal: whole.hasGoal}
	if whole.beam != 0 {
		part.copyRows(whole, 0, 1)
	}
	return &breakout{whole: whole, model: part, controls: c, random: random}
}

// move is a change of one element's controls.
type move struct {
	element     int
	phase, loss float64
	step        complex128 // in q
}

// bestRounding returns the best of the roundings that differ in where the grids of phase and loss lie.
func (b *breakout) bestRounding(ctx context.Context, weights []complex128) setting {
	c := b.controls
	best := c.nearest(weights, 0, 0)
	b.watch(b.whole.load(best))
	bestScore := b.model.score(b.model.load(best))
	for k := 0; k < 32 && ctx.Err() == nil; k++ {
		st := b.model.load(c.nearest(weights, b.random.Float64()*c.phaseStep, (b.random.Float64()-0.5)*c.lossStep))
		if rated := b.model.score(st); rated.beats(bestScore) {
			best, bestScore = st.setting, rated
		}
	}
	return best
}

// run searches from a setting until it has done some work, and returns the best on the watched terms.
func (b *breakout) run(ctx context.Context, from setting, work int) setting {
	b.now, b.work = b.model.load(from.clone()), 0
	b.ambition = 1 - 0.08*math.Pow(0.04, b.random.Float64()) // coarse steps like bold aims, and fine ones modest aims
	best, bestScore := from, b.model.score(b.now)
	b.aimPast(bestScore, bestScore.goal)
	startGoal, idle := bestScore.goal, 0
	for b.work < work && ctx.Err() == nil {
		b.reweigh()
		for _, n := range b.random.Perm(len(b.now.q)) {
			if b.work > work || ctx.Err() != nil {
				break
			}
			if !b.now.driven(n) || !b.improve(n) {
				continue
			}
			b.work += b.model.rows()
			if s := b.model.score(b.now); s.beats(bestScore) {
				best, bestScore, idle = b.now.clone(), s, 0
				b.aimPast(s, startGoal)
				b.cost = b.costAfter(b.all, b.now.gain, math.Inf(1), move{}, move{})
			}
		}
		b.improveGain()
		if idle++; idle%patience == 0 {
			b.now = b.model.load(best.clone())
		}
	}
	return best
}

// watch adds to the working model the terms that a few times the rounding noise would take to their limits.
func (b *breakout) watch(s *state) {
	rated := b.whole.score(s)
	noise := b.controls.noise * math.Sqrt(square(s.gain)*s.power)
	b.watched = append(b.watched, make([]bool, len(b.whole.terms)-len(b.watched))...)
	for i := range b.whole.terms {
		t := &b.whole.terms[i]
		amplitude := math.Sqrt(s.powerOf(t))
		if b.watched[i] || !t.isNear(amplitude, watchedNoise*noise*b.whole.reach(t), rated) {
			continue
		}
		b.watched[i] = true
		b.sources = append(b.sources, i)
		b.model.copyTerm(b.whole, *t)
		b.all, b.penalty = append(b.all, len(b.all)), append(b.penalty, 1)
		b.low, b.high = append(b.low, 0), append(b.high, 0)
	}
	for i, source := range b.sources {
		b.model.terms[i].limit = b.whole.terms[source].limit // measurements tighten it
	}
}

// aimPast sets the terms' bounds a little beyond a score. While the limits are missed, the goal is only kept from straying.
func (b *breakout) aimPast(best score, startGoal float64) {
	limits, goal := b.ambition*best.worst, 2*startGoal
	if best.worst <= 1 && b.model.hasGoal {
		limits, goal = 0.998, b.ambition*best.goal
	}
	for i, t := range b.model.terms {
		switch t.kind {
		case floor:
			b.low[i], b.high[i] = t.limit*t.limit/(limits*limits), math.Inf(1)
		case pushed:
			b.high[i] = t.limit * t.limit * goal * goal
		default:
			b.high[i] = t.limit * t.limit * limits * limits
		}
	}
}

func (b *breakout) reweigh() {
	b.hot = b.hot[:0]
	for i := range b.model.terms {
		b.penalty[i] = 1 + (b.penalty[i]-1)*decay
		if power := b.now.powerOf(&b.model.terms[i]); power > b.high[i] || power < b.low[i] {
			b.penalty[i] = min(b.penalty[i]*boost+1, 1e12)
			b.hot = append(b.hot, i)
		}
	}
	b.cost = b.costAfter(b.hot, b.now.gain, math.Inf(1), move{}, move{})
	b.work += b.model.rows() + 1
}

// improve makes the first move of an element that lowers the cost: alone, or else with a random partner.
func (b *breakout) improve(n int) bool {
	first := b.random.IntN(9)
	for k := range 9 {
		if m, ok := b.propose(n, (first+k)%9); ok && b.try(m, move{}) {
			return true
		}
	}
	for range 16 {
		m, ok := b.propose(n, b.random.IntN(9))
		partner, partnerOK := b.propose(b.random.IntN(len(b.now.q)), b.random.IntN(9))
		if ok && partnerOK && partner.element != n && b.try(m, partner) {
			return true
		}
	}
	return false
}

// propose returns one of the nine ways to move each control down, not at all, or up.
func (b *breakout) propose(n, way int) (move, bool) {
	c, s := b.controls, b.now
	m := move{element: n, phase: s.phase[n], loss: s.loss[n]}
	if !s.driven(n) {
		return m, false
	}
	m.phase += float64(way%3-1) * b.stride(c.phaseStep, 0.3)
	m.loss = min(max(m.loss+float64(way/3-1)*b.stride(c.lossStep, 2), 0), c.lossRange)
	if m.phase == s.phase[n] && math.Abs(m.loss-s.loss[n]) < 1e-9 {
		return m, false
	}
	m.step = control(m.phase, m.loss) - s.q[n]
	b.work += 8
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
func (b *breakout) try(first, second move) bool {
	s, gain := b.now, b.now.gain
	if b.model.beam != 0 {
		gain = b.model.gainFor(s.field, first.step*b.model.columns[first.element][0]+second.step*b.model.columns[second.element][0], gain)
	}
	if !b.lowers(gain, first, second) {
		return false
	}
	for _, m := range []move{first, second} {
		if m.step != 0 {
			s.power += square(s.q[m.element]+m.step) - square(s.q[m.element])
			s.q[m.element], s.phase[m.element], s.loss[m.element] = s.q[m.element]+m.step, m.phase, m.loss
			cmplxs.AddScaled(s.field, m.step, b.model.columns[m.element])
		}
	}
	return true
}

// improveGain tries small changes of the common gain, where no beam fixes it.
func (b *breakout) improveGain() {
	for k := 0; k < 8 && b.model.beam == 0; k++ {
		change := complex(b.random.NormFloat64(), b.random.NormFloat64()) * complex(b.stride(0, 0.05), 0)
		b.lowers(b.now.gain*cmplx.Exp(change), move{}, move{})
	}
}

// lowers reports whether a gain and two moves lower the cost, and if so takes the new gain and cost.
func (b *breakout) lowers(gain complex128, first, second move) bool {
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
func (b *breakout) costAfter(terms []int, gain complex128, enough float64, first, second move) float64 {
	s := b.now
	one, other := b.model.columns[first.element], b.model.columns[second.element]
	power := s.power
	for _, m := range [...]move{first, second} {
		power += square(s.q[m.element]+m.step) - square(s.q[m.element])
	}
	gain2, step, otherStep := square(gain), gain*first.step, gain*second.step
	cost, rows := 0.0, 1
	for _, i := range terms {
		t := &b.model.terms[i]
		p := gain2 * (t.norm*power + t.peak)
		for row := t.from; row < t.to; row++ {
			p += square(gain*s.field[row] + step*one[row] + otherStep*other[row] - complex(t.target, 0))
			rows++
		}
		if p <= b.high[i] && p >= b.low[i] {
			continue
		}
		violation := math.Sqrt(p) - math.Sqrt(min(max(p, b.low[i]), b.high[i]))
		if cost += b.penalty[i] * violation * violation; cost >= enough {
			break
		}
	}
	b.work += rows
	return cost
}
