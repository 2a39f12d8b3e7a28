package shaped

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/parallel"
	"beamstudio/core/mask"
)

// Free meets floors with any phase. On a uniform line it finds the global optimum from the weights'
// autocorrelation. Elsewhere it descends from many starts, and takes its bound from the semidefinite relaxation.
//
// Its Solution is Infeasible where no weights were found; Proven tells whether there are none.
type Free struct {
	Effort   int
	Seed     uint64
	Progress func(fraction float64, draft []complex128)
	Thorough bool

	// Proven is set where the last solve's relaxation showed that there are no weights.
	Proven bool
	// TooLarge is set where the last solve had no bound because the relaxation would take too long.
	TooLarge bool

	problem convex.Problem
	frame   convex.Frame
	best    *Descent
	known   []complex128 // the last weights found, for any aim
}

// NewFree returns a search on a problem.
func NewFree(p convex.Problem) *Free {
	p.Mask = p.Mask.Clone()
	return &Free{problem: p, frame: p.PlainFrame()}
}

func (f *Free) descent(phases Phases) *Descent {
	d := &Descent{Problem: &f.problem, Solver: convex.New(f.problem, f.frame)}
	d.Solver.FloorPhases, d.Solver.Thorough = phases, f.Thorough
	return d
}

func (f *Free) tell(fraction float64, draft []complex128) {
	if f.Progress != nil {
		f.Progress(fraction, draft)
	}
}

// closed is the relative gap under which a solution counts as the optimum: 0.008 dB.
const closed = 9e-4

// Solve returns the best weights found, with a bound that holds for every phase.
func (f *Free) Solve(ctx context.Context, aim convex.Aim) (*convex.Solution, error) {
	f.Proven, f.TooLarge = false, false
	relaxed, err := solveAutocorrelation(ctx, &f.problem, &aim)
	if err != nil {
		return nil, err
	}
	best := &convex.Solution{Infeasible: true}
	if relaxed != nil && !relaxed.infeasible {
		if best, err = f.fromRelaxation(ctx, aim, relaxed, best); err != nil {
			return nil, err
		}
	}
	if relaxed == nil || !relaxed.infeasible && !(best.Holds() && best.Value <= max(relaxed.bound*(1+closed), aim.Threshold)) && !(relaxed.bound > aim.Threshold && aim.Threshold > 0) {
		if best, err = f.fromManyStarts(ctx, aim, best); err != nil {
			return nil, err
		}
	}
	if relaxed == nil && aim.Threshold == 0 {
		f.tell(0.7, best.Weights)
		if relaxed, err = solveRelaxation(ctx, &f.problem, &aim, best); errors.Is(err, errTooLarge) {
			f.TooLarge = true
		} else if err != nil {
			return nil, err
		} else if relaxed != nil && !relaxed.infeasible && !(best.Holds() && best.Value <= relaxed.bound*(1+closed)) {
			if best, err = f.fromRelaxation(ctx, aim, relaxed, best); err != nil {
				return nil, err
			}
		}
	}
	if best.Bound = 0; relaxed != nil {
		f.Proven = relaxed.infeasible && !best.Holds()
		if !best.Holds() || relaxed.bound <= best.Value*1.01 { // weights that beat a bound show it spoilt by rounding
			best.Bound = relaxed.bound
		}
	}
	if best.Weights != nil {
		f.known = best.Weights
	}
	return best, nil
}

// fromRelaxation takes the relaxation's weights as they are if they will do, and otherwise descends from them.
func (f *Free) fromRelaxation(ctx context.Context, aim convex.Aim, r *relaxation, best *convex.Solution) (*convex.Solution, error) {
	d := f.descent(PhasesOf(&f.problem, r.weights))
	if r.complete {
		if found := d.Solver.Assess(ctx, aim, r.weights, r.value); found.Excess <= closed/2 && found.Value <= r.bound*(1+closed) {
			f.best = d
			return found, ctx.Err()
		}
	}
	return f.finish(ctx, aim, []*Descent{d}, best)
}

// fromManyStarts takes a few steps from each start, and follows the most promising to the end.
func (f *Free) fromManyStarts(ctx context.Context, aim convex.Aim, best *convex.Solution) (*convex.Solution, error) {
	const firstSteps, workPerEffort = 8, 4e10
	rng := rand.New(rand.NewPCG(f.Seed, 0x5eed))
	var all []*Descent
	if f.known != nil {
		all = append(all, f.descent(PhasesOf(&f.problem, f.known)))
	}
	limit, work := 6*f.Effort, 0.0
	if f.known != nil && aim.Threshold > 0 { // one step of a search: its neighbours' phases will do
		limit = 2
	}
	for done := 0; done < limit && work < workPerEffort*float64(f.Effort); done = len(all) {
		for len(all) < done+2 {
			all = append(all, f.descent(Guess(&f.problem, len(all), rng)))
		}
		for step := range firstSteps {
			if err := together(all[done:], func(d *Descent) error { return d.Steps(ctx, aim, 1) }); err != nil {
				return nil, err
			}
			f.tell(0.5*(float64(done)+2*float64(step+1)/firstSteps)/float64(max(limit, len(all))), slices.MinFunc(all, byPromise).draft)
		}
		work += all[done].Solver.Work + all[done+1].Solver.Work
	}
	slices.SortStableFunc(all, byPromise)
	return f.finish(ctx, aim, all[:min(len(all), max(2, len(all)/4))], best)
}

func byPromise(a, b *Descent) int {
	return cmp.Or(cmp.Compare(a.Value(), b.Value()), cmp.Compare(a.margin, b.margin))
}

// finish follows descents until they settle, and returns the best solution of theirs and the given one.
func (f *Free) finish(ctx context.Context, aim convex.Aim, descents []*Descent, best *convex.Solution) (*convex.Solution, error) {
	const stepsAtATime, workPerEffort = 10, 5e10
	err := together(descents, func(d *Descent) error {
		if d == descents[0] { // only one may speak
			d.Solver.Progress = func(_ float64, draft []complex128) { f.tell(0.5, draft) }
			defer func() { d.Solver.Progress = nil }()
		}
		for round := 0; round < 4*f.Effort && !d.settled && !(d.Value() < aim.Threshold) && d.Solver.Work < workPerEffort*float64(f.Effort); round++ {
			if err := d.Steps(ctx, aim, stepsAtATime); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(descents, byPromise)
	for _, d := range descents {
		found, err := d.Solver.Solve(ctx, aim)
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

func together(descents []*Descent, run func(*Descent) error) (first error) {
	var lock sync.Mutex
	parallel.For(len(descents), func(i int) {
		err := run(descents[i])
		lock.Lock()
		defer lock.Unlock()
		first = cmp.Or(first, err)
	})
	return first
}

// ReshapeLast is that of convex.Solver.
func (f *Free) ReshapeLast(shape mask.Shape) {
	f.problem.Mask.Regions[len(f.problem.Mask.Regions)-1].Shape = shape
}

// Forces solves the Ceilings goal at the last solution's phases, and returns its dual.
func (f *Free) Forces(ctx context.Context) ([]convex.Force, error) {
	if f.best == nil {
		return nil, nil
	}
	if found, err := f.best.Solver.Solve(ctx, convex.Aim{Goal: convex.Ceilings}); err != nil || found.Infeasible {
		return nil, err
	}
	return f.best.Solver.Forces(), nil
}
