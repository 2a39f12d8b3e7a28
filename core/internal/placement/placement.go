// Package placement designs an array's layout: which sites are driven, or where the elements stand.
//
// Where the elements are alike and lie in one plane, steering and frequency only shift and stretch the array factor
//
//	A(k) = Σ xₙ exp(j 2π k·pₙ),  with k = ρ·r − r₀ under phase shifters, and ρ·(r − r₀) under delays.
//
// Every region, under every scanned beam and frequency, is therefore laid on one raster of k, and the search
// costs little more for a scan range and a band than for one pattern.
//
// Moving elements descend on the soft maximum log(Σ ratio²ᵖ)/2p by L-BFGS, as the sharpness p doubles; this is
// the least p-th method of minimax design. On a line the variables are the gaps, so that every layout is lawful,
// and in a plane a stiffening penalty keeps the rules. A population of starts, with density tapers, hops from
// valley to valley, and the best are polished on the true peaks.
//
// Thinning is a tabu search on swaps of sites, with a penalty on each sample that grows while it is too high.
// It needs only each site's field at each sample, and so serves any array. Where the weights are free, that
// layout is the first start for descents on the weights, with swaps for hops.
//
// None of this is convex, so nothing is proven: a layout is only as good as it measures. The searches are seeded,
// count their work and have a fixed number of lanes, so that neither the clock nor the number of cores changes
// their answer.
//
// Sources: Charalambous, "Acceleration of the least pth algorithm for minimax optimization"; Wales and Doye,
// "Global optimization by basin-hopping"; Glover and Laguna, Tabu Search; Morris, "The breakout method for
// escaping from local minima"; and for density tapers Mailloux, Phased Array Antenna Handbook.
package placement

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
)

// Layout is a lawful placement, with the weights that the search had for it.
type Layout struct {
	Positions []r3.Vec     // of all the elements, in wavelengths; nil for thinning
	Weights   []complex128 // 0 where an element is not driven
}

// Apply returns the problem of finding weights for the layout.
func (l Layout) Apply(p *problem.Problem) *problem.Problem {
	if l.Positions != nil {
		p = p.WithPositions(l.Positions)
	}
	placed := p.WithActive(problem.Driven(l.Weights))
	placed.FixGains()
	return placed
}

// RuleError says why no layout keeps a placement's rules.
type RuleError struct {
	Key, Problem, Cure string // the key is one of a design's [placement] table
}

func (e *RuleError) Error() string { return e.Problem + ": " + e.Cure }

// searcher is a way to place a given number of elements.
type searcher interface {
	// counts returns the least and the most elements that it might place.
	counts() (least, most int)
	// check returns why a count cannot be placed, where that is known beforehand.
	check(count int) error
	// budget returns the work that a count deserves at the usual effort.
	budget(count int) work
	// search spends some work, and offers what it finds to a record.
	search(ctx context.Context, count int, budget work, seed uint64, best *record)
}

// Search returns the best layout that it finds. Under the goal of fewest elements, layouts with more elements
// that also meet the mask follow it. When ctx ends they are the best so far, and with none the error is ctx's.
//
// Progress is told the share of the work that is done and the best layout so far, by one goroutine at a time.
func Search(ctx context.Context, p *problem.Problem, progress func(done float64, best Layout)) ([]Layout, error) {
	s, err := newSearcher(ctx, p)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	tell := func(done float64, best arrangement) {
		if best.exists() {
			progress(done, layoutOf(p, best))
		}
	}
	const stepOfEffort = 3
	effort := math.Pow(stepOfEffort, float64(p.Goal.Effort-problem.UsualEffort))
	var found []arrangement
	if p.Goal.Kind == problem.Elements {
		found = fewest(ctx, s, effort, p.Goal.Seed, tell)
	} else {
		found = placeCount(ctx, s, countOf(p, s), effort, p.Goal.Seed, tell)
	}
	if len(found) == 0 {
		return nil, whyNone(ctx, s, countOf(p, s))
	}
	layouts := make([]Layout, len(found))
	for i, a := range found {
		layouts[i] = layoutOf(p, a)
	}
	return layouts, nil
}

func newSearcher(ctx context.Context, p *problem.Problem) (searcher, error) {
	err := checkPins(p)
	if err != nil {
		return nil, err
	}
	if p.Placement.Move {
		return newMover(ctx, p)
	}
	equal, err := newThinner(ctx, p)
	if err != nil {
		return nil, err
	}
	// Where no array factor serves free weights, the sites are chosen for equal ones.
	if f, flat := frameOf(p.Array); flat && alike(p) && !p.Feed.Equal && p.Feed.Groups == nil {
		return newSifter(ctx, p, f, equal), nil
	}
	return equal, nil
}

// countOf returns the number of elements that is asked for: by default, all.
func countOf(p *problem.Problem, s searcher) int {
	if p.Placement.Count > 0 {
		return p.Placement.Count
	}
	_, most := s.counts()
	return most
}

func placeCount(ctx context.Context, s searcher, count int, effort float64, seed uint64, tell teller) []arrangement {
	if s.check(count) != nil {
		return nil
	}
	r := newRecord(tell)
	s.search(ctx, count, s.budget(count).share(effort), seed, r)
	if !r.best.exists() {
		return nil
	}
	return []arrangement{r.best}
}

func whyNone(ctx context.Context, s searcher, count int) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	err := s.check(count)
	if err != nil {
		return err
	}
	return noRoom(count)
}

// layoutOf steers an arrangement's controls, and scales them to the first beam, or in dBi to unit power.
func layoutOf(p *problem.Problem, a arrangement) Layout {
	if a.positions != nil {
		p = p.WithPositions(a.positions)
	}
	weights := p.Steer()
	cmplxs.Mul(weights, a.controls)
	row := p.BeamRow(0)
	beam := cmplxs.Sum(cmplxs.MulTo(row, row, weights))
	wanted := complex(beamLevel(p.Mask), 0)
	if len(p.Mask.Beams) > 0 {
		wanted = p.Mask.Beams[0].Value()
	}
	scale := wanted / beam
	switch {
	case p.InDBi():
		scale = complex(1/cmplxs.Norm(weights, 2), 0)
	case referenceOf(p) == absolute && !a.isEqual() || beam == 0:
		scale = 1
	case p.Feed.Real:
		scale = complex(cmplx.Abs(scale), 0)
	}
	cmplxs.Scale(scale, weights)
	return Layout{Positions: a.positions, Weights: weights}
}
