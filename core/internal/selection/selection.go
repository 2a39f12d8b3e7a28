// Package selection searches for the fewest elements that meet a mask, by reweighted ℓ₁ with restarts.
//
// The search runs in lanes, one for each symmetry that a layout may be given: more symmetry is quicker
// and often as good. It is measured out in operations and not in time, so a design always gets the same answer.
package selection

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/parallel"
)

// Search is one search.
type Search struct {
	Problem   convex.Problem
	Keep      []bool // elements that cost nothing, and stay
	Symmetric bool   // floors are met by conjugate-symmetric weights only
	Effort    int    // 1 is plain reweighting from one start
	Seed      uint64
	// Start is weights that meet the mask with all the elements. Their phases under the floors are the first tried.
	Start []complex128
	// Progress is told the share done, and the weights whenever they have fewer elements than before.
	Progress func(fraction float64, fewer []complex128)

	best *layout
}

// layout is weights that meet the mask, with the largest margin that their elements allow.
type layout struct {
	weights []complex128
	count   int
	value   float64 // of the Margin goal
}

func (l *layout) beats(other *layout) bool {
	return l != nil && (other == nil || l.count < other.count || l.count == other.count && l.value < other.value)
}

// Count returns the number of weights that are not zero.
func Count(weights []complex128) (count int) {
	for _, w := range weights {
		if w != 0 {
			count++
		}
	}
	return count
}

// budgets gives, for each effort from 2 on, the most operations and tries, and the tries without a gain that end a search.
var budgets = []struct{ work, tries, patience float64 }{{1.5e11, 60, 30}, {7e11, 600, 250}, {3e12, 3000, 1200}, {1.5e13, 15000, 6000}}

// Run returns the sparsest weights found. When ctx ends, it returns the best so far with ctx's error.
func (s *Search) Run(ctx context.Context) ([]complex128, error) {
	s.best = &layout{s.Start, Count(s.Start), 1}
	lanes := s.lanes()
	if s.Effort == 1 {
		found, err := lanes[0].plain(ctx)
		s.offer(found, 1)
		return s.best.weights, err
	}
	budget, rng := budgets[s.Effort-2], rand.New(rand.NewPCG(s.Seed, 0x5e1ec7))
	for work, tries, lastGain := 0.0, 0.0, 0.0; ; {
		done := max(work/budget.work, tries/budget.tries)
		if done >= 1 || tries-lastGain >= budget.patience {
			return s.best.weights, nil
		}
		turn := s.pick(lanes)
		found, failures, seeds := make([]*layout, len(turn)), make([]error, len(turn)), make([]uint64, len(turn))
		for i, l := range turn {
			seeds[i], work = rng.Uint64(), work-l.work
		}
		parallel.For(len(turn), func(i int) { found[i], failures[i] = turn[i].try(ctx, rand.New(rand.NewPCG(seeds[i], 1)), s.best) })
		for i, l := range turn {
			if work, tries = work+l.work, tries+1; s.offer(found[i], done) {
				lastGain = tries
			}
		}
		if err := cmp.Or(ctx.Err(), errors.Join(failures...)); err != nil {
			return s.best.weights, err
		}
		s.Progress(done, nil)
	}
}

// offer keeps a layout if it is the best so far, and reports whether it has fewer elements.
func (s *Search) offer(found *layout, done float64) (fewer bool) {
	if !found.beats(s.best) {
		return false
	}
	if fewer, s.best = found.count < s.best.count, found; fewer {
		s.Progress(done, found.weights)
	}
	return fewer
}

// pick returns the lanes whose turn it is: those that have had the least work, counting it
// for more the further a lane's own best is behind. Their number does not depend on the machine.
func (s *Search) pick(lanes []*lane) []*lane {
	spent := func(l *lane) float64 {
		if l.best == nil {
			return l.work * 4
		}
		return l.work * math.Exp(min(3, 12*float64(l.best.count-s.best.count)/float64(s.best.count)))
	}
	ranked := slices.Clone(lanes)
	slices.SortStableFunc(ranked, func(a, b *lane) int { return cmp.Compare(spent(a), spent(b)) })
	return ranked[:min(len(ranked), 4, 2+2*int(min(1, ranked[0].work)))]
}
