package placement

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// The tabu search's constants.
const (
	// depth is where the bounds lie, as a share of the ratios to beat. A cost that also sees the peaks some dB under
	// the highest guides a walk much better than one that sees only those that matter.
	depth = 0.7
	// alertShare is the part of one orbit's field by which a sample may keep its bound and still be watched.
	alertShare = 0.5
	// Each step adds boost to the penalty of a sample that does not beat the best, and fade of every excess is lost.
	boost, fade = 0.02, 0.01
	longestTabu = 3  // steps for which a switched orbit stays so
	stride      = 32 // steps between the fadings, the fine measurements and the looks at the context
)

// walker is a tabu search over which orbits are on. Each step switches one orbit off and one of the same size on,
// each time the one that leaves the least Σ (penalty·breach)², where a breach is a sample's power past a bound.
// An orbit that was switched stays as it is for a few steps, and a sample's penalty grows for as long as it is
// too high, which drives the walk out of each local minimum.
type walker struct {
	*thinner
	index  int
	random *rand.Rand
	spent  work

	on     []bool
	freeAt []int // the step from which each orbit may be switched again
	step   int
	field  []complex128
	powers []float64

	table   *table
	aimedAt float64 // the reference's power when the watches were set
	watches []watch
	bounds  []bound
	costs   []float32
	strain  float32 // the cost's derivative by the logarithm of the bounds' power

	best    score // on the table's samples
	pending []bool
	promise score   // of the pending layout, which awaits a fine measurement
	bar     score   // the best fine measurement that it knows of
	hidden  float64 // the share by which those lately passed the table's figure
}

// watch is a bound on one sample's power.
type watch struct {
	sample  int32
	isFloor bool
	power   float32
	alert   float32 // the power from which a switch might breach it
	penalty float32
}

func (t *thinner) newWalker(ctx context.Context, index int, random *rand.Rand) *walker {
	w := &walker{thinner: t, index: index, random: random, bar: noScore}
	w.on = t.scatter(t.count, random)
	w.freeAt = make([]int, len(w.on))
	w.field = t.total(ctx, t.driven(w.on))
	w.powers = make([]float64, len(w.field))
	w.best = w.rate()
	w.pending, w.promise = slices.Clone(w.on), w.best
	if index == 0 && ctx.Err() == nil {
		w.measure()
	}
	return w
}

func (w *walker) referencePower() float64 {
	if w.inDBi {
		return float64(w.count)
	}
	return max(square(w.field[beamSample]), silent*silent)
}

// rate returns the score on the table's samples.
func (w *walker) rate() score {
	const workPerSample = 5
	scale := 1 / w.referencePower()
	for i, a := range w.field {
		w.powers[i] = square(a) * scale
	}
	w.spent += workPerSample * work(len(w.field))
	return w.demands.rate(w.powers)
}

// aim sets the bounds beyond the best score. While the limits are missed, the goal is left alone.
func (w *walker) aim() {
	const workPerWatch = 10
	w.aimedAt = w.referencePower()
	limit, goal := w.best.limit, math.Inf(1)
	if w.best.holds() && len(w.goal) > 0 {
		limit, goal = 1/(1+w.hidden), w.best.goal
	}
	next, reference := 0, math.Sqrt(w.aimedAt)
	set := func(d *demand, isFloor bool, amplitude float64) {
		if next == len(w.watches) {
			w.watches = append(w.watches, watch{sample: d.sample, isFloor: isFloor, penalty: 1})
		}
		amplitude = max(amplitude, silent) * reference
		slack := alertShare * w.table.reach[d.sample]
		alert := max(0, amplitude-slack)
		if isFloor {
			alert = amplitude + slack
		}
		w.watches[next].power, w.watches[next].alert = float32(amplitude*amplitude), float32(alert*alert)
		next++
	}
	setAll := func(list []demand, ratio float64) {
		for i := range list {
			switch d := &list[i]; d.kind {
			case ceiling:
				set(d, false, ratio/d.weight)
			case floor:
				set(d, true, d.weight/ratio)
			default:
				set(d, false, d.level+ratio/d.weight)
				set(d, true, d.level-ratio/d.weight)
			}
		}
	}
	setAll(w.limits, depth*limit)
	setAll(w.goal, depth*goal)
	w.spent += workPerWatch * work(len(w.watches))
}

// look lists the bounds that a switch might breach, for orbits that go on (sign 1) or off (−1). It raises the
// penalties of the samples that do not beat the best, and reports whether all of them nearly do.
func (w *walker) look(sign, raise float32) (promising bool) {
	const toBeat, nearly = 1 / (depth * depth), 1.03 // ratios of powers
	promising = true
	w.bounds, w.strain = w.bounds[:0], 0
	for i := range w.watches {
		watch := &w.watches[i]
		a := w.field[watch.sample]
		power := float32(square(a))
		if (power > watch.alert) == watch.isFloor {
			continue
		}
		scale := 1 / watch.power
		share := power * scale
		excess := share
		if watch.isFloor {
			scale, excess = -scale, 1/share
		}
		if excess > toBeat {
			watch.penalty += raise
			promising = promising && excess < nearly*toBeat
		}
		if excess > 1 {
			w.strain -= 2 * watch.penalty * watch.penalty * (share - 1) * share
		}
		w.bounds = append(w.bounds, bound{
			re: sign * float32(real(a)), im: sign * float32(imag(a)), power: watch.power, scale: scale * watch.penalty,
			row: 2 * w.table.width * int(watch.sample),
		})
	}
	w.spent += work(3*len(w.watches)+3*w.table.width+100) + work(len(w.bounds))*w.table.rowWork
	return promising
}

// cheapest returns the column, of those that are on or off, whose switch breaches the listed bounds least; or −1.
// A size other than 0 is one that its orbit must have.
func (w *walker) cheapest(on bool, size int) int {
	clear(w.costs)
	addBreaches(w.costs, w.bounds, w.table.bySample)
	// The bounds rise and fall with the beam, to which unequal elements add unequally.
	var byBeam complex128
	if !w.inDBi {
		byBeam = w.field[beamSample] * complex(2*float64(w.strain)/w.aimedAt, 0)
	}
	if on {
		byBeam = -byBeam
	}
	re := w.table.bySample[2*w.table.width*beamSample:]
	im := w.table.bySample[2*w.table.width*beamSample+w.table.width:]
	best, least := -1, float32(math.Inf(1))
	for j, orbit := range w.table.columns {
		cost := w.costs[j] + float32(real(byBeam))*re[j] + float32(imag(byBeam))*im[j]
		if cost < least && w.on[orbit] == on && w.freeAt[orbit] <= w.step && (size == 0 || len(w.orbits[orbit]) == size) {
			best, least = j, cost
		}
	}
	return best
}

func (w *walker) toggle(column int) {
	orbit, sign := w.table.columns[column], 1.0
	if w.on[orbit] {
		sign = -1
	}
	parts := w.table.byColumn[column]
	field := w.field[:len(parts)]
	for i, a := range parts {
		field[i] += complex(sign*float64(real(a)), sign*float64(imag(a)))
	}
	w.spent += work(len(field))
	w.on[orbit] = !w.on[orbit]
	w.freeAt[orbit] = w.step + 2 + w.random.IntN(longestTabu)
}

// walk takes steps on a table until it has done some work. The bar is the best fine score of any walker.
func (w *walker) walk(ctx context.Context, tab *table, bar score, budget work) {
	if ctx.Err() != nil {
		return // the table may be incomplete
	}
	w.table, w.costs, w.bar = tab, make([]float32, tab.width), bar
	w.aim()
	end, unmeasured := w.spent+budget, w.spent
	for w.spent < end && ctx.Err() == nil {
		for range stride {
			w.swap()
		}
		for i := range w.watches {
			w.watches[i].penalty -= stride * fade * (w.watches[i].penalty - 1)
		}
		if w.spent >= unmeasured {
			const walkingPerMeasuring = 5
			before := w.spent
			w.measure()
			unmeasured = w.spent + walkingPerMeasuring*(w.spent-before)
		}
	}
	w.measure()
}

// swap takes one step.
func (w *walker) swap() {
	const drift = 0.01 // of the beam's power, after which the bounds are set afresh
	w.step++
	if math.Abs(w.referencePower()/w.aimedAt-1) > drift {
		w.aim()
	}
	firstOff, sign := w.random.IntN(2) == 0, float32(1)
	if firstOff {
		sign = -1
	}
	if w.look(sign, boost) {
		w.consider()
	}
	first := w.cheapest(firstOff, 0)
	if first < 0 {
		return
	}
	w.toggle(first)
	w.look(-sign, 0)
	second := w.cheapest(!firstOff, len(w.orbits[w.table.columns[first]]))
	if second < 0 {
		second = first
	}
	w.toggle(second)
}

// consider notes a layout that is the walker's best, or the best since the last fine measurement.
func (w *walker) consider() {
	rated := w.rate()
	if len(w.goal) > 0 {
		rated.limit *= 1 + w.hidden
	}
	if rated.beats(w.promise) {
		copy(w.pending, w.on)
		w.promise = rated
	}
	if rated.beats(w.best) {
		w.best = rated
		w.aim()
	}
}

// measure offers the pending layout for the record, if the fine samples might find it the best of all.
func (w *walker) measure() {
	const smoothing = 0.25
	promise := w.promise
	w.promise = noScore
	if hopeful := (score{promise.limit, promise.goal * (1 + w.hidden/2)}); !hopeful.beats(w.bar) {
		return
	}
	controls := make([]complex128, w.sites)
	for _, n := range w.driven(w.pending) {
		controls[n] = 1
	}
	rated, cost := w.judge(controls)
	w.spent += cost
	if promise.goal > 0 {
		w.hidden += smoothing * (max(0, rated.goal/promise.goal-1) - w.hidden)
	}
	if rated.beats(w.bar) {
		w.bar = rated
		w.record.offer(rated, w.index, func() arrangement { return arrangement{controls: controls} })
	}
}
