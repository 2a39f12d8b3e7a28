package selection

import (
	"cmp"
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

// The plain method's δ, under which a weight counts as zero, and its most passes.
const (
	plainDelta  = 1e-5
	plainPasses = 20
)

// slack is how far over 1 the Margin goal may end for a layout that is accepted: 0.003 dB.
const slack = 3.5e-4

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
	support = make([]bool, len(weights))
	for _, o := range l.basis.Orbits {
		if slices.ContainsFunc(o.Members, func(m symmetry.Member) bool {
			return l.search.keep[m.Element] || cmplx.Abs(weights[m.Element]) > threshold
		}) {
			for _, m := range o.Members {
				support[m.Element], count = true, count+1
			}
		}
	}
	return support, count
}

// solve keeps the count of work, and lets free phases follow the weights.
func (l *lane) solve(ctx context.Context, solver *convex.Solver, sub convex.Subproblem) (*convex.Solution, error) {
	before := solver.Work
	found, err := solver.Solve(ctx, sub)
	if l.work += solver.Work - before; err == nil && l.free && !found.Infeasible {
		solver.Phases = shaped.PhasesOf(l.search.problem, found.Weights)
	}
	return found, err
}

// plain is reweighted ℓ₁ from equal costs, until the count has stood still for three passes.
func (l *lane) plain(ctx context.Context) (*layout, error) {
	l.open()
	weights, counts := make([]complex128, len(l.sites)), []int(nil)
	for len(counts) < plainPasses && (len(counts) < 4 || slices.Min(counts[len(counts)-4:]) != slices.Max(counts[len(counts)-4:])) {
		found, err := l.solve(ctx, l.solver, convex.Subproblem{Goal: convex.Sparse, Costs: l.costs(weights, plainDelta)})
		if err != nil || found.Infeasible {
			return nil, err
		}
		_, count := l.above(found.Weights, plainDelta)
		weights, counts = found.Weights, append(counts, count)
		l.search.progress(float64(len(counts))/plainPasses, nil)
	}
	for threshold := plainDelta; threshold > 1e-10; threshold /= 10 {
		support, _ := l.above(weights, threshold)
		if found, err := l.confirm(ctx, l.solver.Restricted(support)); err != nil || found != nil {
			return found, err
		}
	}
	return nil, nil //nolint:nilnil // nothing could be dropped
}

// try makes one run of reweighting from random costs, or from near a good layout, and then drops what it still can.
func (l *lane) try(ctx context.Context, rng *rand.Rand, overall *layout) (*layout, error) {
	if l.solver == nil {
		l.open()
	}
	l.tries++
	costs, err := l.firstCosts(ctx, rng, overall)
	if err != nil {
		return nil, err
	}
	solver, weights, err := l.reweight(ctx, rng, costs)
	if err != nil || weights == nil {
		l.work *= 1.3 // a lane that finds nothing soon loses its turns
		return nil, err
	}
	// A layout is worth checking if dropping a few more elements could make it the lane's best.
	toBeat := len(weights)
	if l.best != nil {
		toBeat = l.best.count
	}
	if problem.Count(weights) > toBeat+max(2, len(l.basis.Orbits[0].Members), toBeat/16) {
		return nil, nil //nolint:nilnil // nothing found
	}
	solver, found, err := l.fit(ctx, solver, weights)
	if err != nil || found == nil {
		return nil, err
	}
	if solver, found, err = l.prune(ctx, solver, found); err != nil || found.count > toBeat {
		return nil, err
	}
	if found.count < overall.count || found.count < toBeat {
		if found, err = l.confirm(ctx, solver); found == nil {
			return nil, err
		}
		l.best = found
		return found, nil
	}
	l.best = found  // a step sideways, which is not verified and so is not offered
	return nil, nil //nolint:nilnil // nothing found
}

// firstCosts chooses where a try starts, and with free phases also sets them.
func (l *lane) firstCosts(ctx context.Context, rng *rand.Rand, overall *layout) ([]float64, error) {
	p, near := l.search.problem, l.best
	if rng.Float64() < 0.3 && overall.count < problem.Count(l.search.start) {
		near = overall
	}
	fresh := near == nil || l.tries <= 3 || rng.Float64() < 0.25
	costs, spread := l.costs(make([]complex128, len(l.sites)), 1), 0.2+0.8*rng.Float64()
	if l.tries == 1 {
		spread = 0
	}
	if !fresh {
		costs, spread = l.costs(near.weights, (0.02+0.3*rng.Float64())*cmplxs.Norm(near.weights, math.Inf(1))), spread/2
	}
	evicted := 0.0
	if !fresh {
		evicted = float64(1+rng.IntN(3)) * float64(len(l.basis.Orbits[0].Members)) / float64(near.count)
	}
	for _, o := range l.basis.Orbits {
		factor := math.Exp(spread * rng.NormFloat64())
		if !fresh && near.weights[o.Members[0].Element] != 0 && rng.Float64() < evicted {
			factor *= 30
		}
		for _, m := range o.Members {
			costs[m.Element] *= factor
		}
	}
	if !l.free {
		return costs, nil
	}
	if !fresh && near == l.best {
		l.solver.Phases = shaped.PhasesOf(p, near.weights)
		return costs, nil
	}
	if l.solver.Phases = shaped.Guess(p, l.tries-1, rng); !fresh {
		l.solver.Phases = shaped.PhasesOf(p, near.weights)
	}
	for range 6 {
		found, err := l.solve(ctx, l.solver, convex.Subproblem{Goal: convex.Margin, Tolerance: 3e-3, Rounds: 1})
		if err != nil || found.Infeasible || found.Estimate < 0.995 {
			return costs, err
		}
	}
	return costs, nil
}

// reweight runs passes with δ shrinking from about a tenth of the largest weight, leaving out the elements
// that have gone. It returns weights with exact zeros, or nil, and a solver with the samples that it gathered.
func (l *lane) reweight(ctx context.Context, rng *rand.Rand, costs []float64) (*convex.Solver, []complex128, error) {
	solver, share, passes := l.solver, 0.05+0.25*rng.Float64(), 6
	if l.free { // the phases move only a little with each pass
		passes = 16
	}
	var weights []complex128
	for pass, still, last := 0, 0, len(costs)+1; pass < passes && still < passes/3; pass++ {
		found, err := l.solve(ctx, solver, convex.Subproblem{Goal: convex.Sparse, Costs: costs, Tolerance: 3e-3, Rounds: 1})
		if err != nil || found.Infeasible {
			return solver, weights, err
		}
		largest := cmplxs.Norm(found.Weights, math.Inf(1))
		support, count := l.above(found.Weights, 1e-3*largest)
		weights, costs = found.Weights, l.costs(found.Weights, share*largest)
		if pass > 0 && !l.free || pass > 5 {
			// The elements that have gone stay only while they have a chance of being wanted again.
			wider, _ := l.above(weights, 2e-5*largest)
			solver = solver.Restricted(wider)
		}
		for n, on := range support {
			if !on {
				weights[n] = 0
			}
		}
		if still++; count < last {
			still = 0
		}
		last, share = count, share*math.Pow(0.5, 6/float64(passes))
	}
	return solver, weights, nil
}

// test returns the layout of a solver's elements if they can meet the mask, and how near they come.
func (l *lane) test(ctx context.Context, solver *convex.Solver) (found *layout, value float64, err error) {
	sub := convex.Subproblem{Goal: convex.Margin, Threshold: 1 + slack}
	if l.free {
		before, descent := solver.Work, shaped.NewDescent(l.search.problem, solver)
		for last := math.Inf(1); ; last = descent.Value() {
			if err := descent.Steps(ctx, sub, 4); err != nil {
				return nil, 0, err
			}
			// Go on only while the pace would reach 1 in a few more rounds.
			if now := descent.Value(); now < 1 || !(now-1 < 4*(last-now)) {
				break
			}
		}
		l.work += solver.Work - before
	}
	solution, err := l.solve(ctx, solver, sub)
	if err != nil || solution.Infeasible {
		return nil, math.Inf(1), err
	}
	if solution.Holds() && solution.Value <= 1+2*slack {
		found = &layout{solution.Weights, problem.Count(solution.Weights), solution.Value}
	}
	return found, solution.Estimate, nil
}

// fit returns the layout of the weights' elements. If those miss the mask between the samples that
// reweighting saw, one more pass on the added samples brings in what is lacking.
func (l *lane) fit(ctx context.Context, solver *convex.Solver, weights []complex128) (*convex.Solver, *layout, error) {
	for range 2 {
		support, _ := l.above(weights, 0)
		solver = solver.Restricted(support)
		found, value, err := l.test(ctx, solver)
		if err != nil || found != nil || value > 1.05 {
			return solver, found, err
		}
		largest := cmplxs.Norm(weights, math.Inf(1))
		solver = solver.Restricted(l.sites)
		again, err := l.solve(ctx, solver, convex.Subproblem{Goal: convex.Sparse, Costs: l.costs(weights, 0.01*largest), Tolerance: 2e-3, Rounds: 3})
		if err != nil || again.Infeasible {
			return solver, nil, err
		}
		weights = again.Weights
		for n, w := range weights {
			if cmplx.Abs(w) < 1e-4*largest {
				weights[n] = 0
			}
		}
		if l.best != nil && problem.Count(weights) > l.best.count {
			break
		}
	}
	return solver, nil, nil
}

// prune drops the weakest orbit that the mask can do without, until the few weakest are all needed.
func (l *lane) prune(ctx context.Context, solver *convex.Solver, found *layout) (*convex.Solver, *layout, error) {
	const candidates = 3
	for dropped := true; dropped; {
		dropped = false
		weakest := slices.DeleteFunc(slices.Clone(l.basis.Orbits), func(o symmetry.Orbit) bool {
			return len(o.Members) >= found.count || found.weights[o.Members[0].Element] == 0 ||
				slices.ContainsFunc(o.Members, func(m symmetry.Member) bool { return l.search.keep[m.Element] })
		})
		harm := func(o symmetry.Orbit) float64 { return cmplx.Abs(found.weights[o.Members[0].Element]) / o.Scale }
		slices.SortStableFunc(weakest, func(a, b symmetry.Orbit) int { return cmp.Compare(harm(a), harm(b)) })
		for _, o := range weakest[:min(candidates, len(weakest))] {
			support, _ := l.above(found.weights, 0)
			for _, m := range o.Members {
				support[m.Element] = false
			}
			smaller := solver.Restricted(support)
			fewer, _, err := l.test(ctx, smaller)
			if err != nil {
				return nil, nil, err
			}
			if dropped = fewer != nil; dropped {
				solver, found = smaller, fewer
				break
			}
		}
	}
	return solver, found, nil
}

// confirm finds the largest margin on a solver's elements, with the search that the final measurement uses.
func (l *lane) confirm(ctx context.Context, solver *convex.Solver) (*layout, error) {
	solver.Thorough = true
	found, err := l.solve(ctx, solver, convex.Subproblem{Goal: convex.Margin})
	if err != nil || !found.Holds() || found.Value > 1+2*slack {
		return nil, err
	}
	return &layout{found.Weights, problem.Count(found.Weights), found.Value}, nil
}
