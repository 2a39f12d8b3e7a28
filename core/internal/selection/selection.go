// Package selection searches for the fewest elements that meet a mask, by reweighted ℓ₁ with restarts.
//
// Each pass minimises Σ|wₙ|/(|w′ₙ| + δ), for the last pass's weights w′. That is a step of descent on Σ log(|wₙ| + δ),
// which counts the elements more nearly than Σ|wₙ| does (Candès, Wakin and Boyd, "Enhancing sparsity by reweighted ℓ₁
// minimization", 2008; for arrays, Nai, Ser, Yu and Chen, 2010). It ends in a local minimum, so there are many starts.
//
// The search runs in lanes, one for each symmetry that a layout may be given: more symmetry is quicker
// and often as good. It is measured out in operations and not in time, so a design always gets the same answer.
package selection

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/internal/optimum"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
)

// Find searches for the fewest elements, once the whole array is known to meet the mask.
func Find(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
	whole, err := wholeArray(ctx, p, meter)
	if err != nil || !whole.Met() {
		return whole, err
	}
	whole.Evidence = search.Evidence{}
	steps := []search.Step{{Value: whole.Objective, Feasible: true}}
	s := &selector{problem: p.Posed(), keep: p.Goal.Keep, symmetric: p.Symmetric && p.HasFloors(), effort: p.Goal.Effort, start: whole.Weights}
	s.progress = func(fraction float64, fewer []complex128) {
		if fewer != nil {
			steps = append(steps, search.Step{Value: float64(problem.Count(fewer)), Feasible: true})
			meter.Rename(fmt.Sprintf("%d elements so far", problem.Count(fewer)))
		}
		meter.Tell(fraction, fewer)
	}
	meter.Begin(fmt.Sprintf("%g elements so far", whole.Objective), 0.98)
	weights, err := s.run(ctx)
	var m *measure.Measurement
	if err == nil {
		m, err = measure.Weights(ctx, p, weights)
	}
	switch {
	case err != nil:
		return search.Stopped(ctx, err, p, weights, steps)
	case !m.Met():
		return whole, nil
	}
	return &search.Finding{Measurement: m, Steps: steps}, nil
}

// wholeArray returns weights that meet the mask with all the elements, or else the closest design.
// Symmetric weights are far quicker to find, so they are tried first even where the phase is free.
func wholeArray(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
	meter.Begin("checking the mask with all the elements", 0.05)
	if _, mirrored := convex.MirrorFrame(p.Posed()); mirrored && p.HasFloors() && !p.Symmetric {
		symmetric := *p
		symmetric.Symmetric = true
		found, err := optimum.Try(ctx, &symmetric, meter)
		if err != nil {
			return nil, err
		}
		if found != nil {
			found.Problem = p
			return found, nil
		}
	}
	return optimum.Find(ctx, p, meter.Part(0.05))
}

// selector is one search.
type selector struct {
	problem   *problem.Problem
	keep      []bool // elements that cost nothing, and stay
	symmetric bool   // floors are met by conjugate-symmetric weights only
	effort    int    // 1 is plain reweighting from one start
	// start is weights that meet the mask with all the elements. Their phases under the floors are the first tried.
	start []complex128
	// progress is told the share done, and the weights whenever they have fewer elements than before.
	progress func(fraction float64, fewer []complex128)

	best *layout
}

// layout is weights that meet the mask, with the largest margin that their elements allow.
type layout struct {
	weights []complex128
	count   int
	value   float64 // of the Margin goal
}

func (l *layout) beats(other *layout) bool {
	if l == nil || other == nil {
		return l != nil
	}
	return cmp.Or(cmp.Compare(l.count, other.count), cmp.Compare(l.value, other.value)) < 0
}

// budget is the most that a search may spend.
type budget struct {
	work     float64 // operations
	tries    float64
	patience float64 // tries without a gain
}

// budgets has one for each effort from 2 on.
var budgets = []budget{{1.5e11, 60, 30}, {7e11, 600, 250}, {3e12, 3000, 1200}, {1.5e13, 15000, 6000}}

// run returns the sparsest weights found. When ctx ends, it returns the best so far with ctx's error.
func (s *selector) run(ctx context.Context) ([]complex128, error) {
	s.best = &layout{weights: s.start, count: problem.Count(s.start), value: 1}
	lanes := s.lanes()
	if len(lanes) == 0 {
		return s.start, nil
	}
	if s.effort == 1 {
		found, err := lanes[0].plain(ctx)
		s.offer(found, 1)
		return s.best.weights, err
	}
	allowed := budgets[s.effort-2]
	rng := rand.New(rand.NewPCG(s.problem.Goal.Seed, 0x5e1ec7))
	var tries, lastGain float64
	for {
		done := max(workOf(lanes)/allowed.work, tries/allowed.tries)
		if done >= 1 || tries-lastGain >= allowed.patience {
			return s.best.weights, nil
		}
		layouts, err := s.turn(ctx, s.pick(lanes), rng)
		for _, found := range layouts {
			tries++
			if s.offer(found, done) {
				lastGain = tries
			}
		}
		if err != nil {
			return s.best.weights, err
		}
		s.progress(done, nil)
	}
}

func workOf(lanes []*lane) (work float64) {
	for _, l := range lanes {
		work += l.work
	}
	return work
}

// turn gives some lanes one try each, side by side.
func (s *selector) turn(ctx context.Context, lanes []*lane, rng *rand.Rand) ([]*layout, error) {
	sources := make([]*rand.Rand, len(lanes))
	for i := range sources {
		sources[i] = rand.New(rand.NewPCG(rng.Uint64(), 1))
	}
	found, failures := make([]*layout, len(lanes)), make([]error, len(lanes))
	parallel.For(len(lanes), func(i int) { found[i], failures[i] = lanes[i].try(ctx, sources[i], s.best) })
	return found, cmp.Or(ctx.Err(), errors.Join(failures...))
}

// offer keeps a layout if it is the best so far, and reports whether it has fewer elements.
func (s *selector) offer(found *layout, done float64) (fewer bool) {
	if !found.beats(s.best) {
		return false
	}
	fewer = found.count < s.best.count
	s.best = found
	if fewer {
		s.progress(done, found.weights)
	}
	return fewer
}

// pick returns the lanes whose turn it is: those that have had the least work, counting it
// for more the further a lane's own best is behind. Their number does not depend on the machine.
func (s *selector) pick(lanes []*lane) []*lane {
	const (
		fruitless = 4  // the factor on the work of a lane that has no layout
		steepness = 12 // the logarithm of the factor, for a lane with twice the best count
		steepest  = 3  // and the most that this is
		// A lane's first try is its costliest, so fewer run at once while one has had none.
		firstTurn, usualTurn = 2, 4
	)
	spent := func(l *lane) float64 {
		if l.best == nil {
			return l.work * fruitless
		}
		return l.work * math.Exp(min(steepest, steepness*float64(l.best.count-s.best.count)/float64(s.best.count)))
	}
	ranked := slices.Clone(lanes)
	slices.SortStableFunc(ranked, func(a, b *lane) int { return cmp.Compare(spent(a), spent(b)) })
	if ranked[0].work == 0 {
		return ranked[:min(len(ranked), firstTurn)]
	}
	return ranked[:min(len(ranked), usualTurn)]
}
