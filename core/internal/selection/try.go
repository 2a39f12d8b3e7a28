package selection

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/internal/symmetry"
)

// rough is the accuracy of a pass of reweighting, which only has to show which weights are small.
const rough = 3e-3

func largest(weights []complex128) float64 { return cmplxs.Norm(weights, math.Inf(1)) }

// costs returns 1/(|w| + δ) for the elements that may be dropped.
func (l *lane) costs(weights []complex128, delta float64) []float64 {
	costs := make([]float64, len(weights))
	for n, w := range weights {
		if !l.search.keep[n] {
			costs[n] = 1 / (cmplx.Abs(w) + delta)
		}
	}
	return costs
}

// above returns the elements that are kept, or whose weights pass a threshold, with their orbits.
func (l *lane) above(weights []complex128, threshold float64) (support []bool, count int) {
	stays := func(m symmetry.Member) bool {
		return l.search.keep[m.Element] || cmplx.Abs(weights[m.Element]) > threshold
	}
	support = make([]bool, len(weights))
	for _, o := range l.basis.Orbits {
		if !slices.ContainsFunc(o.Members, stays) {
			continue
		}
		for _, m := range o.Members {
			support[m.Element] = true
		}
		count += len(o.Members)
	}
	return support, count
}

// orbitSize is how many elements come and go together, about.
func (l *lane) orbitSize() int { return len(l.basis.Orbits[0].Members) }

// solve keeps the count of work, and lets free phases follow the weights.
func (l *lane) solve(ctx context.Context, solver *convex.Solver, sub convex.Subproblem) (*convex.Solution, error) {
	before := solver.Work
	found, err := solver.Solve(ctx, sub)
	l.work += solver.Work - before
	if err == nil && l.free && !found.Infeasible {
		solver.Phases = shaped.PhasesOf(l.search.problem, found.Weights)
	}
	return found, err
}

// The plain method, as Nai, Ser, Yu and Chen give it.
const (
	plainDelta  = 1e-5 // its δ, under which a weight counts as zero
	plainPasses = 20   // at most
	plainStill  = 3    // it ends once the count has stood still for so many
	leastWeight = 1e-10
)

func standsStill(counts []int) bool {
	if len(counts) <= plainStill {
		return false
	}
	recent := counts[len(counts)-plainStill-1:]
	return slices.Min(recent) == slices.Max(recent)
}

// plain is reweighted ℓ₁ from equal costs. Where the mask needs weights under δ, it keeps ever smaller ones.
func (l *lane) plain(ctx context.Context) (*layout, error) {
	l.open()
	weights := make([]complex128, len(l.sites))
	var counts []int
	for len(counts) < plainPasses && !standsStill(counts) {
		found, err := l.solve(ctx, l.solver, convex.Subproblem{Goal: convex.Sparse, Costs: l.costs(weights, plainDelta)})
		if err != nil || found.Infeasible {
			return nil, err
		}
		weights = found.Weights
		_, count := l.above(weights, plainDelta)
		counts = append(counts, count)
		l.search.progress(float64(len(counts))/plainPasses, nil)
	}
	for threshold := plainDelta; threshold > leastWeight; threshold /= 10 {
		support, _ := l.above(weights, threshold)
		found, err := l.confirm(ctx, l.solver.Restricted(support))
		if err != nil || found != nil {
			return found, err
		}
	}
	return nil, nil //nolint:nilnil // nothing could be dropped
}

// try makes one run of reweighting from random costs, or from near a good layout, and then drops what it still can.
// It returns a layout only if that is verified, and has fewer elements than the lane's best or than the best of all.
func (l *lane) try(ctx context.Context, rng *rand.Rand, overall *layout) (*layout, error) {
	const failurePenalty = 1.3 // on the work counted, so that a lane that finds nothing soon loses its turns
	if l.solver == nil {
		l.open()
	}
	l.tries++
	costs, err := l.start(ctx, rng, overall)
	if err != nil {
		return nil, err
	}
	solver, weights, err := l.reweight(ctx, rng, costs)
	if err != nil || weights == nil {
		l.work *= failurePenalty
		return nil, err
	}
	toBeat := len(weights)
	if l.best != nil {
		toBeat = l.best.count
	}
	if problem.Count(weights) > toBeat+l.prunable(toBeat) {
		return nil, nil //nolint:nilnil // nothing found
	}
	solver, found, err := l.fit(ctx, solver, weights)
	if err != nil || found == nil {
		return nil, err
	}
	solver, found, err = l.prune(ctx, solver, found)
	if err != nil || found.count > toBeat {
		return nil, err
	}
	if sideways := found.count >= max(overall.count, toBeat); sideways {
		l.best = found
		return nil, nil //nolint:nilnil // it is not verified, and so is not offered
	}
	found, err = l.confirm(ctx, solver)
	if found != nil {
		l.best = found
	}
	return found, err
}

// prunable returns how many elements pruning may be hoped to drop from a layout of about some count.
func (l *lane) prunable(count int) int {
	const least, oneIn = 2, 16
	return max(least, l.orbitSize(), count/oneIn)
}

// interval is a range that a setting is drawn from, anew for each try: no one value suits every mask.
type interval struct{ least, width float64 }

func (i interval) draw(rng *rand.Rand) float64 { return i.least + i.width*rng.Float64() }

var (
	costSpread = interval{0.2, 0.8}   // the deviation of the logarithms of the first costs
	nearDelta  = interval{0.02, 0.3}  // δ for a start near a layout, as a share of its largest weight
	firstDelta = interval{0.05, 0.25} // δ after the first pass, likewise
)

// How a try chooses its start.
const (
	freshTries     = 3    // a lane's first ones owe nothing to any layout
	freshChance    = 0.25 // nor does this share of the later ones
	overallChance  = 0.3  // of starting near the best of all, and not the lane's own
	mostEvicted    = 3    // orbits of that layout, on average, whose costs are raised so that others take their place
	evictionFactor = 30
)

// start chooses where a try starts, and returns its costs. With free phases it also sets those.
func (l *lane) start(ctx context.Context, rng *rand.Rand, overall *layout) ([]float64, error) {
	near := l.best
	if rng.Float64() < overallChance && overall.count < problem.Count(l.search.start) {
		near = overall
	}
	if near != nil && (l.tries <= freshTries || rng.Float64() < freshChance) {
		near = nil
	}
	costs := l.firstCosts(rng, near)
	if !l.free {
		return costs, nil
	}
	return costs, l.firstPhases(ctx, rng, near)
}

// firstCosts returns random costs that favour a layout's elements or, for nil, none.
func (l *lane) firstCosts(rng *rand.Rand, near *layout) []float64 {
	costs := l.costs(make([]complex128, len(l.sites)), 1)
	spread, evictionChance := costSpread.draw(rng), 0.0
	if l.tries == 1 {
		spread = 0
	}
	if near != nil {
		costs = l.costs(near.weights, nearDelta.draw(rng)*largest(near.weights))
		spread /= 2
		evictionChance = float64(1+rng.IntN(mostEvicted)) * float64(l.orbitSize()) / float64(near.count)
	}
	for _, o := range l.basis.Orbits {
		factor := math.Exp(spread * rng.NormFloat64())
		used := near != nil && near.weights[o.Members[0].Element] != 0
		if used && rng.Float64() < evictionChance {
			factor *= evictionFactor
		}
		for _, m := range o.Members {
			costs[m.Element] *= factor
		}
	}
	return costs
}

// firstPhases takes a layout's phases or, for nil, a guess. Unless they are the lane's own, it then lets them
// move until the mask has a little room.
func (l *lane) firstPhases(ctx context.Context, rng *rand.Rand, near *layout) error {
	const mostSteps, roomy = 6, 0.995
	p, own := l.search.problem, near != nil && near == l.best
	if !own {
		l.solver.Phases = shaped.Guess(p, l.tries-1, rng)
	}
	if near != nil {
		l.solver.Phases = shaped.PhasesOf(p, near.weights)
	}
	for step := 0; step < mostSteps && !own; step++ {
		found, err := l.solve(ctx, l.solver, convex.Subproblem{Goal: convex.Margin, Tolerance: rough, Rounds: 1})
		if err != nil || found.Infeasible || found.Estimate < roomy {
			return err
		}
	}
	return nil
}

// schedule is the passes of one run of reweighting.
type schedule struct {
	passes   int
	dropFrom int // the first pass after which elements leave the solver
}

// Free phases move only a little with each pass, and so need more of them.
var (
	heldSchedule = schedule{passes: 6, dropFrom: 1}
	freeSchedule = schedule{passes: 16, dropFrom: 6}
)

// reweight runs passes with δ shrinking from about a tenth of the largest weight, leaving out the elements
// that have gone. It returns weights with exact zeros, or nil, and a solver with the samples that it gathered.
func (l *lane) reweight(ctx context.Context, rng *rand.Rand, costs []float64) (*convex.Solver, []complex128, error) {
	const (
		gone     = 1e-3 // of the largest weight
		hopeless = 2e-5 // likewise: an element over it has a chance of being wanted again
		halvings = 6    // of δ, over all the passes
		patience = 3    // the run ends when the count has not fallen for one in so many of its passes
	)
	plan := heldSchedule
	if l.free {
		plan = freeSchedule
	}
	solver, delta := l.solver, firstDelta.draw(rng)
	still, lastCount := 0, len(costs)+1
	var weights []complex128
	for pass := 0; pass < plan.passes && still < plan.passes/patience; pass++ {
		found, err := l.solve(ctx, solver, convex.Subproblem{Goal: convex.Sparse, Costs: costs, Tolerance: rough, Rounds: 1})
		if err != nil || found.Infeasible {
			return solver, weights, err
		}
		weights = found.Weights
		size := largest(weights)
		costs = l.costs(weights, delta*size)
		delta *= math.Pow(0.5, halvings/float64(plan.passes))
		if pass >= plan.dropFrom {
			hopeful, _ := l.above(weights, hopeless*size)
			solver = solver.Restricted(hopeful)
		}
		support, count := l.above(weights, gone*size)
		for n, on := range support {
			if !on {
				weights[n] = 0
			}
		}
		still++
		if count < lastCount {
			still = 0
		}
		lastCount = count
	}
	return solver, weights, nil
}
