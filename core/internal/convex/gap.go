package convex

import "context"

// A round is solved no more closely than the samples deserve: its gap follows the last round's miss.
const (
	firstGap     = 0.15
	askedGap     = 0.03 // the first, where a threshold may settle the subproblem at once
	steepestFall = 0.07 // the least share of the last gap that the next one has, where a wide one may do
	gapPerMiss   = 0.15
	lastGap      = 0.4  // of the tolerance
	closedGap    = 1.5  // of the tolerance: between the measured value and the bound, at the end
	warmShare    = 0.25 // of the miss: how far a warm start backs away from the limits
	warmGap      = 0.1  // the same, of the gap that the start was solved to
	largestMiss  = 0.5  // that a warm start is told of
)

// On the central path every limit takes an equal share of the gap, but only those that bind, about as many as the
// unknowns, lift a minimax value above the optimum. So the weights are good enough long before the bound is. They are
// settled at a resting gap, so wide that the parts of the pattern which nothing presses keep well clear of their
// limits. The bound comes from a program that is solved aside at a narrow gap, and whose weights are not used.

// rest is the state of that search.
type rest struct {
	share float64 // of the gap at which the value is lifted by about the tolerance; 0 once there is no resting
	tries int
}

const firstRest = 1

func (r *rounds) narrowestGap() float64 { return lastGap * r.tolerance }

func (r *rounds) restingGap() float64 {
	const leastLimits = 4 // for each that binds; where the samples are fewer, so are those that bind
	if r.sub.Goal != Minimax {
		return r.narrowestGap()
	}
	return max(r.narrowestGap(), r.rest.share*r.tolerance*max(leastLimits, r.last.limitsPerUnknown()))
}

// narrowGap sets the next round's gap.
func (r *rounds) narrowGap() {
	least := r.restingGap()
	if r.sub.Threshold > 0 || r.sub.Goal == Minimax {
		least = max(least, steepestFall*r.gap)
	}
	r.gap = min(r.gap, max(least, gapPerMiss*r.miss))
	r.miss = min(max(r.miss, r.gap), largestMiss)
}

// seekBound solves aside for the bound, once the weights have settled at the resting gap.
// Where that leaves the value too far above it, the resting gap narrows.
func (r *rounds) seekBound(ctx context.Context) error {
	const (
		mostTries             = 3
		wantedLift            = 0.4 // of the closed gap
		leastShare, mostShare = 0.2, 0.8
	)
	if r.gap <= r.narrowestGap() || r.gap > r.restingGap() || r.miss > r.tolerance {
		return nil
	}
	if r.retreat.cap > 0 || r.rest.tries == mostTries { // a cap that moves is followed only by whole rounds
		r.rest.share = 0
		return nil
	}
	r.rest.tries++
	relaxed, err := r.attempt(ctx, aim{gap: r.narrowestGap(), margin: r.warmMargin(r.narrowestGap(), 0), enough: r.solution.Value * (1 - closedGap*r.tolerance)})
	if err != nil || relaxed.infeasible || relaxed.stalled {
		r.rest.share = 0
		return err
	}
	r.recordBound(relaxed)
	if r.settled() {
		relaxed.keep()
		return nil
	}
	lift := r.solution.Estimate/relaxed.value - 1
	r.rest.share *= min(max(wantedLift*closedGap*r.tolerance/lift, leastShare), mostShare)
	return nil
}

// warmMargin returns how far a start backs away from the limits, when only the samples have changed.
func (r *rounds) warmMargin(gap, miss float64) float64 {
	return max(gap, warmShare*miss, warmGap*r.start.gap)
}

// aim is how closely one program is to be solved.
type aim struct {
	gap    float64
	margin float64 // see conic.Start
	rough  float64 // see judge; it counts only after a warm start
	enough float64 // a bound that ends the solve at once; 0 for none
}

// roundAim returns that of the next round.
func (r *rounds) roundAim() aim {
	const roughShare = 0.3 // of the miss
	a := aim{gap: r.gap, margin: r.miss}
	if r.number > 1 {
		a.margin = r.warmMargin(r.gap, r.miss)
	}
	if r.sub.boundOnly {
		a.enough = r.sub.Threshold
	}
	if notTheLast := r.sub.Rounds > 1 && r.miss > 3*r.gap; notTheLast {
		a.rough = roughShare * r.miss
	}
	return a
}
