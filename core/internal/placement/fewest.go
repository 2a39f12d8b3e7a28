package placement

import (
	"context"
	"slices"
)

// counter searches for the least count of elements that meets a mask. More elements do not always do better, since
// equal ones make their taper by leaving sites empty. So it first goes down a ladder of counts, then bisects below
// the last that met the mask, and spends the rest of its work just under the least so far.
type counter struct {
	searcher
	seed  uint64
	tell  teller
	total work
	spent work

	met     []arrangement // with ever fewer elements
	closest arrangement   // of those that miss the mask
}

// The shares of the work that one count gets.
const (
	glance = 0.015
	stare  = 0.15
)

// fewest returns the layouts that meet the mask, the smallest first; or else the one that comes closest.
func fewest(ctx context.Context, s searcher, effort float64, seed uint64, tell teller) []arrangement {
	least, most := s.counts()
	c := &counter{searcher: s, seed: seed, tell: tell, total: s.budget(most).share(effort)}
	c.closest.score = noScore
	failed := c.ladder(ctx, least, most)
	for len(c.met) > 0 && c.fewest()-failed > 1 && ctx.Err() == nil {
		if middle := c.placeable((failed+c.fewest())/2, failed); middle == failed || !c.try(ctx, middle, glance) {
			failed = (failed + c.fewest()) / 2
		}
	}
	for misses := 0; c.spent < c.total && ctx.Err() == nil; {
		count := c.next(misses, least, most)
		if count < least {
			break
		}
		misses++
		if c.try(ctx, count, stare) {
			misses = 0
		}
	}
	if len(c.met) == 0 && c.closest.exists() {
		return []arrangement{c.closest}
	}
	slices.Reverse(c.met)
	return c.met
}

// ladder tries ever fewer elements, and returns the count below the last success at which it stopped.
func (c *counter) ladder(ctx context.Context, least, most int) (failed int) {
	const rung, mostRungs = 0.85, 24
	count := c.placeable(most, least-1)
	for step := 0; step < mostRungs && count >= least && ctx.Err() == nil; step++ {
		if !c.try(ctx, count, glance) && len(c.met) > 0 {
			return count
		}
		count = c.placeable(int(rung*float64(count)), least-1)
	}
	return least - 1
}

// next returns the count to try after some misses in a row: by turns one and two under the least that met the mask,
// or with none the counts round the one that came closest.
func (c *counter) next(misses, least, most int) int {
	switch {
	case len(c.met) > 0:
		count := c.placeable(c.fewest()-1, least-1)
		if misses%3 == 1 && c.placeable(count-1, least-1) >= least {
			return c.placeable(count-1, least-1)
		}
		return count
	case c.closest.exists():
		count := c.closest.count()
		offset := (misses%3 - 1) * (1 + count/16)
		return max(c.placeable(min(count+offset, most), least-1), min(count, c.placeable(least, least-1)))
	default:
		return least - 1
	}
}

// placeable returns the largest count from a given one down that the rules allow, or else a floor.
func (c *counter) placeable(count, floor int) int {
	for count > floor && c.check(count) != nil {
		count--
	}
	return max(count, floor)
}

func (c *counter) fewest() int { return c.met[len(c.met)-1].count() }

// try searches one count, and reports whether it met the mask.
func (c *counter) try(ctx context.Context, count int, share float64) bool {
	budget := c.total.share(share) + 1
	r := newRecord(func(done float64, best arrangement) {
		switch {
		case best.score.holds():
		case len(c.met) > 0:
			best = c.met[len(c.met)-1]
		case c.closest.score.beats(best.score):
			best = c.closest
		}
		c.tell(min(1, float64(c.spent+budget.share(done))/float64(c.total)), best)
	})
	c.seed++
	c.search(ctx, count, budget, c.seed, r)
	c.spent += budget
	if r.best.score.holds() {
		c.met = append(c.met, r.best)
	} else if r.best.score.beats(c.closest.score) {
		c.closest = r.best
	}
	return r.best.score.holds()
}
