package selection

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/internal/symmetry"
)

// slack is how far over 1 the Margin goal may be known to lie for a layout that is accepted: 0.003 dB.
// The solve's own error may add as much again.
const slack = 3.5e-4

// layoutOf returns that of a solution of the Margin goal, or nil if it misses the mask.
func layoutOf(s *convex.Solution) *layout {
	if !s.Holds() || s.Value > 1+2*slack {
		return nil
	}
	return &layout{weights: s.Weights, count: problem.Count(s.Weights), value: s.Value}
}

// test returns the layout of a solver's elements if they can meet the mask, and how near they come.
func (l *lane) test(ctx context.Context, solver *convex.Solver) (found *layout, value float64, err error) {
	sub := convex.Subproblem{Goal: convex.Margin, Threshold: 1 + slack}
	if l.free {
		if err := l.descend(ctx, solver, sub); err != nil {
			return nil, 0, err
		}
	}
	solution, err := l.solve(ctx, solver, sub)
	if err != nil || solution.Infeasible {
		return nil, math.Inf(1), err
	}
	return layoutOf(solution), solution.Estimate, nil
}

// descend moves the free phases until the mask is met, or the pace would not get there in a few more rounds.
func (l *lane) descend(ctx context.Context, solver *convex.Solver, sub convex.Subproblem) error {
	const stepsInRound, roundsAhead = 4, 4
	before, descent := solver.Work, shaped.NewDescent(l.search.problem, solver)
	for last := math.Inf(1); ; last = descent.Value() {
		if err := descent.Steps(ctx, sub, stepsInRound); err != nil {
			return err
		}
		miss, pace := descent.Value()-1, last-descent.Value()
		if promising := miss >= 0 && miss < roundsAhead*pace; !promising {
			break
		}
	}
	l.work += solver.Work - before
	return nil
}

// fit returns the layout of the weights' elements. If those miss the mask between the samples that
// reweighting saw, one more pass on the added samples brings in what is lacking.
func (l *lane) fit(ctx context.Context, solver *convex.Solver, weights []complex128) (*convex.Solver, *layout, error) {
	const (
		attempts = 2
		mendable = 1.05 // the Margin goal's value beyond which the samples are not the trouble
		delta    = 0.01 // of the largest weight
		gone     = 1e-4 // likewise
		accuracy = 2e-3
		rounds   = 3
	)
	for range attempts {
		support, _ := l.above(weights, 0)
		solver = solver.Restricted(support)
		found, value, err := l.test(ctx, solver)
		if err != nil || found != nil || value > mendable {
			return solver, found, err
		}
		size := largest(weights)
		solver = solver.Restricted(l.sites)
		pass := convex.Subproblem{Goal: convex.Sparse, Costs: l.costs(weights, delta*size), Tolerance: accuracy, Rounds: rounds}
		again, err := l.solve(ctx, solver, pass)
		if err != nil || again.Infeasible {
			return solver, nil, err
		}
		weights = again.Weights
		for n, w := range weights {
			if cmplx.Abs(w) < gone*size {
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
	for untried := l.weakest(found); len(untried) > 0; {
		support, _ := l.above(found.weights, 0)
		for _, m := range untried[0].Members {
			support[m.Element] = false
		}
		untried = untried[1:]
		smaller := solver.Restricted(support)
		fewer, _, err := l.test(ctx, smaller)
		if err != nil {
			return nil, nil, err
		}
		if fewer != nil {
			solver, found = smaller, fewer
			untried = l.weakest(found)
		}
	}
	return solver, found, nil
}

// weakest returns the few orbits of a layout that may be dropped and would be missed least, in that order.
func (l *lane) weakest(of *layout) []symmetry.Orbit {
	const few = 3
	kept := func(m symmetry.Member) bool { return l.search.keep[m.Element] }
	harm := func(o symmetry.Orbit) float64 { return cmplx.Abs(of.weights[o.Members[0].Element]) / o.Scale }
	orbits := slices.DeleteFunc(slices.Clone(l.basis.Orbits), func(o symmetry.Orbit) bool {
		last := len(o.Members) >= of.count
		return last || harm(o) == 0 || slices.ContainsFunc(o.Members, kept)
	})
	slices.SortStableFunc(orbits, func(a, b symmetry.Orbit) int { return cmp.Compare(harm(a), harm(b)) })
	return orbits[:min(few, len(orbits))]
}

// confirm finds the largest margin on a solver's elements, with the search that the final measurement uses.
func (l *lane) confirm(ctx context.Context, solver *convex.Solver) (*layout, error) {
	solver.Thorough = true
	found, err := l.solve(ctx, solver, convex.Subproblem{Goal: convex.Margin})
	if err != nil {
		return nil, err
	}
	return layoutOf(found), nil
}
