package placement

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"beamstudio/core/internal/numeric/parallel"
)

// The plan of a search for moving elements.
const (
	polishShare = 0.35 // of the work; the rest explores
	freshShare  = 0.25 // of the exploring goes to fresh starts, and the rest to hops
	leastLanes  = 2
	// One candidate for every few lanes is polished, each of another family, for the coarse samples rank them roughly.
	lanesPerFinalist = 3

	// A descent doubles its sharpness from 2^freshSquarings, or after a shake from 2^hopSquarings,
	// to 2^rankingSquarings, where candidates are compared.
	freshSquarings   = 0
	hopSquarings     = 2
	rankingSquarings = 4
	stepsPerStage    = 150
	stagesPerLane    = 30 // the least that make another lane worth having
)

// lane is one of a search's independent lines of descent.
type lane struct {
	*descent
	random  *rand.Rand
	steps   int // of each stage
	best    candidate
	settled bool // it has made a descent
}

// wanderer makes the candidates that a lane descends from.
type wanderer struct {
	first, fresh func(*lane) candidate
	shaken       func(*lane) candidate // from the lane's best
}

// hop lets a population of lanes start afresh and then hop. After each generation the better lanes'
// candidates replace those of the worse, ever more of them, and at the end the best are polished.
func (m *mover) hop(ctx context.Context, budget work, seed uint64, best *record, w wanderer) {
	m.record, m.surveyors = best, new(sync.Pool)
	exploring := budget.share(1-polishShare) + 1
	lanes := m.newLanes(int(exploring/m.stepWork(m.coarse, m.count)), seed)
	lanes[0].begin(ctx, w.first(lanes[0]))
	slice := exploring/work(generations*len(lanes)) + 1
	finalists := max(leastLanes, len(lanes)/lanesPerFinalist)
	for done := 0.0; done < 1 && ctx.Err() == nil; {
		parallel.For(len(lanes), func(i int) { lanes[i].explore(ctx, w, slice, done < freshShare) })
		var spent work
		for _, l := range lanes {
			spent += l.spent
		}
		done = float64(spent) / float64(exploring)
		best.advance(min(done, 1) * (1 - polishShare))
		if done >= freshShare {
			share := (1 - done) / (1 - freshShare)
			breed(lanes, max(finalists, int(math.Ceil(share*float64(len(lanes))))))
		}
	}
	polishing := budget.share(polishShare) / work(finalists)
	parallel.For(finalists, func(i int) { lanes[i].polish(ctx, lanes[i].best, polishing) })
}

// newLanes returns as many lanes as a number of steps can keep busy.
func (m *mover) newLanes(steps int, seed uint64) []*lane {
	const leastSteps = 10
	stages := leastLanes * (rankingSquarings - freshSquarings + 2)
	perStage := min(max(steps/stages, leastSteps), stepsPerStage)
	lanes := make([]*lane, min(max(steps/(perStage*stagesPerLane), leastLanes), maxLanes))
	for i := range lanes {
		lanes[i] = &lane{descent: m.newDescent(i), random: rand.New(rand.NewPCG(seed, uint64(i))), steps: perStage}
	}
	return lanes
}

// breed ranks the lanes' candidates, and lets the best of each of the leading families take the place of the rest.
func breed(lanes []*lane, families int) {
	var ranked []candidate
	for _, l := range lanes {
		if l.best.orbits != nil {
			ranked = append(ranked, l.best)
		}
	}
	slices.SortStableFunc(ranked, func(a, b candidate) int { return cmp.Compare(a.merit, b.merit) })
	seen := map[int]bool{}
	ranked = slices.DeleteFunc(ranked, func(c candidate) bool {
		repeats := seen[c.family]
		seen[c.family] = true
		return repeats
	})
	survivors := min(families, len(ranked))
	for i := 0; i < len(lanes) && survivors > 0; i++ {
		lanes[i].best = ranked[i%survivors]
	}
}

// begin offers a start as it is, so that no search ends worse than it began, and makes it the lane's best.
func (l *lane) begin(ctx context.Context, c candidate) {
	l.offer(c)
	l.descend(ctx, &c, rankingSquarings, l.steps)
	l.best = c
}

// explore makes fresh starts, or hops from the lane's best candidate, until it has done some work.
func (l *lane) explore(ctx context.Context, w wanderer, budget work, afresh bool) {
	before := l.best
	for end := l.spent + budget; l.spent < end && ctx.Err() == nil; {
		if afresh || l.best.orbits == nil {
			l.settle(ctx, w.fresh(l), l.index, freshSquarings)
		} else {
			l.settle(ctx, w.shaken(l), l.best.family, hopSquarings)
		}
	}
	const noticeable = 1e-3 // nepers; a lesser gain is not worth a survey
	if l.best.orbits != nil && (before.orbits == nil || l.best.merit < before.merit-noticeable) {
		l.offer(l.best)
	}
}

// settle descends at rising sharpness, and keeps the candidate if it is the lane's best.
func (l *lane) settle(ctx context.Context, c candidate, family, squarings int) {
	c.family = family
	// The first lane shows its first descent as it goes, since on a large array that takes seconds.
	shows := l.index == 0 && !l.settled
	l.settled = true
	for ; squarings <= rankingSquarings; squarings++ {
		l.descend(ctx, &c, squarings, l.steps)
		if shows && ctx.Err() == nil {
			l.offer(c)
		}
	}
	if l.best.orbits == nil || c.merit < l.best.merit {
		l.best = c
	}
}
