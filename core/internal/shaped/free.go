package shaped

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/mask"
)

// free chooses any phases. On a uniform line it finds the global optimum from the weights' autocorrelation.
// Elsewhere it descends from many starts, and takes its bound from the semidefinite relaxation.
type free struct {
	problem  *problem.Problem
	frame    convex.Frame
	meter    *search.Meter
	thorough bool

	best  *Descent
	known []complex128 // the last weights found, for any subproblem
}

func newFree(p *problem.Problem, meter *search.Meter) *free {
	return &free{problem: p, frame: convex.PlainFrame(p), meter: meter}
}

func (f *free) descent(phases convex.Phases) *Descent {
	solver := convex.New(f.problem, f.frame)
	solver.Phases, solver.Thorough = phases, f.thorough
	return NewDescent(f.problem, solver)
}

// closed is the relative gap under which a solution counts as the optimum: 0.008 dB.
const closed = 9e-4

// settles reports whether, beside a relaxation, no better solution is to be had or is needed.
func (r *relaxation) settles(sub *convex.Subproblem, best *convex.Solution) bool {
	if r == nil {
		return false
	}
	reached := best.Holds() && best.Value <= max(r.bound*(1+closed), sub.Threshold)
	return r.infeasible || reached || sub.Threshold > 0 && r.bound > sub.Threshold
}

// Solve returns the best weights found, with a bound that holds for every phase.
func (f *free) Solve(ctx context.Context, sub convex.Subproblem) (*convex.Solution, error) {
	best, gap := &convex.Solution{Infeasible: true}, convex.LocalSearch
	relaxed, err := solveAutocorrelation(ctx, f.problem, &sub)
	if err == nil && relaxed != nil && !relaxed.infeasible {
		best, err = f.fromRelaxation(ctx, sub, relaxed, best)
	}
	if err == nil && !relaxed.settles(&sub, best) {
		best, err = f.fromManyStarts(ctx, sub, best)
	}
	if err == nil && relaxed == nil && sub.Threshold == 0 {
		f.meter.Tell(0.7, best.Weights)
		relaxed, err = solveRelaxation(ctx, f.problem, &sub, best)
		if errors.Is(err, errTooLarge) {
			gap, err = convex.SlowRelaxation, nil
		} else if err == nil && relaxed != nil && !relaxed.settles(&sub, best) {
			best, err = f.fromRelaxation(ctx, sub, relaxed, best)
		}
	}
	if err != nil {
		return nil, err
	}
	// The descents' own bounds hold only for their phases.
	best.Bound, best.Gap = 0, gap
	if relaxed != nil {
		best.Bound, best.Sensitivity = relaxed.bound, relaxed.sensitivity
	}
	if relaxed != nil && relaxed.infeasible == best.Infeasible {
		best.Gap = convex.NoGap
	}
	if best.Weights != nil {
		f.known = best.Weights
	}
	return best, nil
}

// fromRelaxation takes the relaxation's weights as they are if they will do, and otherwise descends from them.
func (f *free) fromRelaxation(ctx context.Context, sub convex.Subproblem, r *relaxation, best *convex.Solution) (*convex.Solution, error) {
	d := f.descent(PhasesOf(f.problem, r.weights))
	if r.complete {
		if found := d.Solver.Assess(ctx, sub, r.weights, r.value); found.Excess <= closed/2 && found.Value <= r.bound*(1+closed) {
			f.best = d
			return found, ctx.Err()
		}
	}
	return f.finish(ctx, sub, []*Descent{d}, best)
}

// fromManyStarts takes a few steps from each start, and follows the most promising to the end.
func (f *free) fromManyStarts(ctx context.Context, sub convex.Subproblem, best *convex.Solution) (*convex.Solution, error) {
	const firstSteps, startsPerEffort, workPerEffort, atOnce = 8, 6, 4e10, 2
	goal := f.problem.Goal
	rng := rand.New(rand.NewPCG(goal.Seed, 0x5eed))
	var all []*Descent
	if f.known != nil {
		all = append(all, f.descent(PhasesOf(f.problem, f.known)))
	}
	limit, work := startsPerEffort*goal.Effort, 0.0
	if f.known != nil && sub.Threshold > 0 { // one step of a search: its neighbours' phases will do
		limit = atOnce
	}
	for done := 0; done < limit && work < workPerEffort*float64(goal.Effort); done = len(all) {
		for len(all) < done+atOnce {
			all = append(all, f.descent(Guess(f.problem, len(all), rng)))
		}
		for step := range firstSteps {
			if err := together(all[done:], func(d *Descent) error { return d.Steps(ctx, sub, 1) }); err != nil {
				return nil, err
			}
			share := (float64(done) + atOnce*float64(step+1)/firstSteps) / float64(max(limit, len(all)))
			f.meter.Tell(share/2, slices.MinFunc(all, byPromise).draft)
		}
		for _, d := range all[done:] {
			work += d.Solver.Work
		}
	}
	slices.SortStableFunc(all, byPromise)
	return f.finish(ctx, sub, all[:min(len(all), max(atOnce, len(all)/4))], best)
}

func byPromise(a, b *Descent) int {
	return cmp.Or(cmp.Compare(a.Value(), b.Value()), cmp.Compare(a.margin, b.margin))
}

// finish follows descents until they settle, and returns the best solution of theirs and the given one.
func (f *free) finish(ctx context.Context, sub convex.Subproblem, descents []*Descent, best *convex.Solution) (*convex.Solution, error) {
	const stepsAtATime, roundsPerEffort, workPerEffort = 10, 4, 5e10
	effort := f.problem.Goal.Effort
	goesOn := func(d *Descent) bool {
		return !d.settled && !(d.Value() < sub.Threshold) && d.Solver.Work < workPerEffort*float64(effort)
	}
	err := together(descents, func(d *Descent) error {
		if d == descents[0] { // only one may speak
			d.Solver.Progress = func(_ float64, draft []complex128) { f.meter.Tell(0.5, draft) }
			defer func() { d.Solver.Progress = nil }()
		}
		for round := 0; round < roundsPerEffort*effort && goesOn(d); round++ {
			if err := d.Steps(ctx, sub, stepsAtATime); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(descents, byPromise)
	sub.Local = true
	for _, d := range descents {
		found, err := d.Solver.Solve(ctx, sub)
		if err != nil {
			return nil, err
		}
		if better(found, best) {
			best, f.best = found, d
		}
		if found.Holds() {
			break
		}
	}
	return best, nil
}

func together(descents []*Descent, run func(*Descent) error) error {
	failures := make([]error, len(descents))
	parallel.For(len(descents), func(i int) { failures[i] = run(descents[i]) })
	return cmp.Or(failures...)
}

func (f *free) ReshapeLast(shape mask.Shape) {
	f.problem = f.problem.WithShape(len(f.problem.Mask.Regions)-1, shape)
}

func (f *free) LookCloser() { f.thorough = true }

// Multipliers solves Ceilings at the last solution's phases.
func (f *free) Multipliers(ctx context.Context) ([]convex.Multiplier, error) {
	if f.best == nil {
		return nil, nil
	}
	if found, err := f.best.Solver.Solve(ctx, convex.Subproblem{Goal: convex.Ceilings}); err != nil || found.Infeasible {
		return nil, err
	}
	return f.best.Solver.Multipliers(), nil
}
