package beamformer

import (
	"context"
	"math"
	"math/rand/v2"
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
	controls controls
	ways     []way
	random   *rand.Rand

	model   *model // the watched terms of the whole
	watched []bool // for each term of the whole
	sources []int  // for each watched term, its index in the whole

	ambition float64 // it aims at this share of the best ratio so far
	now      *state
	// bundles has, where attenuators are shared, the field of each one's channels at no loss.
	bundles [][]complex128
	penalty []float64
	// low and high bound each term's squared amplitude.
	low, high []float64
	hot, all  []int // the terms that were lately violated, which turn most moves down; and all of them
	cost      float64
	work      int // rows evaluated
}

func newBreakout(whole *model, c controls, random *rand.Rand) *breakout {
	part := &model{wiring: whole.wiring, columns: make([][]complex128, len(whole.columns)), beam: whole.beam, level: whole.level, hasGoal: whole.hasGoal}
	if whole.beam != 0 {
		part.copyRows(whole, 0, 1)
	}
	return &breakout{whole: whole, model: part, controls: c, ways: c.ways(), random: random}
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
	b.goTo(from)
	b.work = 0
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
			if !b.improve(n) {
				continue
			}
			b.work += b.model.rows()
			if s := b.model.score(b.now); s.beats(bestScore) {
				best, bestScore, idle = b.now.clone(), s, 0
				b.aimPast(s, startGoal)
				b.cost = b.costAfter(b.all, b.now.gain, math.Inf(1), &move{}, &move{})
			}
		}
		b.improveGain()
		idle++
		if idle%patience == 0 {
			b.goTo(best)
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
		case raised:
			b.low[i], b.high[i] = t.limit*t.limit/(goal*goal), math.Inf(1)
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
	b.cost = b.costAfter(b.hot, b.now.gain, math.Inf(1), &move{}, &move{})
	b.work += b.model.rows() + 1
}
