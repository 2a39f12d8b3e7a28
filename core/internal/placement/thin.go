package placement

import (
	"context"
	"math/rand/v2"

	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/internal/problem"
)

// thinner searches for which sites to drive, with equal weights.
type thinner struct {
	*siteSet
	*siteFields
	sites int
	inDBi bool
	whole *table // of every orbit, where that fits

	count  int // in the search that is running
	record *record
}

const (
	// maxTableEntries bounds a table, at 16 bytes an entry. Where that leaves no room for every orbit,
	// each generation walks on a random choice of them.
	maxTableEntries = 1 << 22
	leastColumns    = 32
	workPerEntry    = 8
)

func newThinner(ctx context.Context, p *problem.Problem) (*thinner, error) {
	set, err := siteSetOf(p)
	if err != nil {
		return nil, err
	}
	equal := *p
	equal.Feed.Equal, equal.Feed.Real = true, true
	t := &thinner{siteSet: set, sites: p.Array.Len(), inDBi: p.InDBi()}
	if f, flat := frameOf(p.Array); flat && alike(p) {
		s := newScene(&equal, f)
		if !s.searchable() {
			return nil, &RuleError{"count", "the array is too many wavelengths wide to be thinned", "check its unit"}
		}
		t.siteFields = s.siteFields(ctx)
	} else {
		t.siteFields = generalFields(ctx, &equal)
	}
	if t.columns() == len(t.orbits) {
		t.whole = t.newTable(ctx, indices(len(t.orbits)))
	}
	return t, nil
}

// columns returns how many orbits a table has room for.
func (t *thinner) columns() int {
	return min(len(t.orbits), max(maxTableEntries/t.samples, leastColumns))
}

// stepWork returns about the work of one step of a walk.
func (t *thinner) stepWork() work {
	const perSample, perStep, watchedShare = 10, 300, 0.3
	return work(t.samples)*(perSample+rowWork(t.columns(), t.samples).share(2*watchedShare)) + perStep
}

// budget grows with the square of the number of orbits, up to a cap that is higher for large arrays.
func (t *thinner) budget(int) work {
	const stepsPerSquare, usual, usualSites, largest = 50, 20 * second, 600, 50 * second
	steps := stepsPerSquare * float64(max(len(t.orbits)*len(t.orbits), 100))
	limit := min(max(usual, usual.share(float64(t.sites)/usualSites)), largest)
	return work(min(steps*float64(t.stepWork()), float64(limit)))
}

// search lets independent walkers set out from random layouts.
func (t *thinner) search(ctx context.Context, count int, budget work, seed uint64, best *record) {
	const leastWalkers, stepsPerOrbit, visitsPerOrbit = 2, 50, 4
	t.count, t.record = count, best
	enough := t.stepWork() * work(stepsPerOrbit*len(t.orbits)+1) // for one more walker
	walkers := make([]*walker, min(max(int(budget/enough), leastWalkers), maxLanes))
	parallel.For(len(walkers), func(i int) {
		walkers[i] = t.newWalker(ctx, i, rand.New(rand.NewPCG(seed, uint64(i))))
	})
	tab, rounds := t.whole, generations
	if tab == nil {
		tabulating := work(workPerEntry * t.columns() * t.samples)
		rounds = max(1, min(max(rounds, visitsPerOrbit*len(t.orbits)/t.columns()), int(budget/4/tabulating)))
		budget -= min(budget/4, work(rounds)*tabulating)
	}
	random := rand.New(rand.NewPCG(seed, maxLanes))
	for round := 1; round <= rounds && ctx.Err() == nil; round++ {
		if t.whole == nil {
			tab = t.newTable(ctx, random.Perm(len(t.orbits))[:t.columns()])
		}
		bar := best.best.score
		parallel.For(len(walkers), func(i int) { walkers[i].walk(ctx, tab, bar, budget/work(rounds*len(walkers))) })
		best.advance(float64(round) / float64(rounds))
	}
}
