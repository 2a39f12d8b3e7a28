package placement

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// survey returns a candidate on the fine sampling. The transform is borrowed, and goes back to the surveyors.
func (d *descent) survey(c candidate) *transform {
	t, _ := d.surveyors.Get().(*transform)
	if t == nil {
		t = newTransform(d.fine, d.reference, len(d.at))
	}
	d.load(c.orbits, c.x)
	t.evaluate(d.at, d.weights)
	d.spent += d.surveyWork()
	return t
}

// surveyWork returns the work of a survey, whose samples lie outside the cache.
func (m *mover) surveyWork() work { return work(2*max(1, m.layers)) * m.fine.passWork(m.count) }

// inspect makes a copy of a candidate lawful, enters it for the record, and leaves it loaded. It returns its survey.
func (d *descent) inspect(c candidate) *transform {
	c = c.clone()
	lawful := d.legalise(c)
	t := d.survey(c)
	if lawful {
		d.record.offer(t.rate(t.powers), d.index, d.layout)
	}
	return t
}

// offer enters a candidate for the record.
func (d *descent) offer(c candidate) { d.surveyors.Put(d.inspect(c)) }

// peak is a demand of the fine sampling that a polish has taken up.
type peak struct {
	demand
	isGoal bool
	height float64 // its squared ratio, as a share of the highest that the descent has seen
}

// The sharpness of a polish rises between these. At the last, the soft maximum is within 0.01 dB of the true one.
const firstPolishSquarings, lastPolishSquarings = 6, 11

// polish lowers a candidate's true peaks, which stand between the coarse samples. It exchanges samples: each round
// adds those peaks of the fine sampling that pass the ones it has, drops any that have sunk, and descends again.
func (d *descent) polish(ctx context.Context, c candidate, budget work) {
	const leastRounds, mostRounds, surveysPerRound, leastSteps = 3, 12, 4, 10
	if c.orbits == nil || ctx.Err() != nil {
		return
	}
	c = c.clone()
	var peaks []peak
	rounds := min(max(int(budget/(surveysPerRound*d.surveyWork())), leastRounds), mostRounds)
	end := d.spent + budget
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		t := d.inspect(c)
		peaks = d.exchange(t, peaks)
		d.surveyors.Put(t)
		working := d.withPeaks(peaks)
		d.transform = newTransform(working, d.reference, d.count)
		steps := (end - d.spent) / work(rounds-round) / d.stepWork(working, d.count)
		squarings := firstPolishSquarings + (lastPolishSquarings-firstPolishSquarings+1)*round/rounds
		d.descend(ctx, &c, squarings, max(leastSteps, int(steps)))
		if d.index == 0 {
			d.record.advance(1 - polishShare*float64(rounds-1-round)/float64(rounds))
		}
	}
	d.offer(c)
}

// The heights at which a peak is taken up and dropped, and how many are taken in the width of a lobe.
const (
	risen        = 0.99
	sunk         = 0.85
	peaksPerLobe = 2
)

// exchange returns the peaks that the next round needs, from the survey of the loaded candidate.
func (d *descent) exchange(t *transform, old []peak) (peaks []peak) {
	d.transform.evaluate(d.at, d.weights)
	seen := d.transform.rate(d.transform.powers)
	if len(t.goal) > 0 {
		seen.limit = max(seen.limit, 1)
	}
	measured := func(p peak) peak {
		top := seen.limit
		if p.isGoal {
			top = seen.goal
		}
		p.height = p.squaredRatio(t.powers[p.sample]) / (top * top)
		return p
	}
	for _, p := range old {
		if now := measured(p); now.height >= sunk {
			peaks = append(peaks, now)
		}
	}
	type cell struct {
		x, y   float64
		kind   kind
		isGoal bool
	}
	highest := map[cell]int{}
	for i, list := range [][]demand{t.goal, t.limits} {
		for _, asked := range list {
			p := measured(peak{demand: asked, isGoal: i == 0})
			if !(p.height > risen) || p.sample < firstNode {
				continue
			}
			k := r2.Scale(peaksPerLobe, t.signedWaveVector(int(p.sample)))
			key := cell{math.Floor(k.X / t.lobe.X), math.Floor(k.Y / t.lobe.Y), p.kind, p.isGoal}
			if index, taken := highest[key]; !taken {
				highest[key] = len(peaks)
				peaks = append(peaks, p)
			} else if p.height > peaks[index].height {
				peaks[index] = p
			}
		}
	}
	slices.SortStableFunc(peaks, func(a, b peak) int { return cmp.Compare(b.height, a.height) })
	return peaks[:min(len(peaks), maxLooseEntries/2/len(d.at))]
}

// withPeaks returns the coarse sampling with some peaks of the fine one.
func (m *mover) withPeaks(peaks []peak) *sampling {
	s := *m.coarse
	s.loose, s.goal, s.limits = slices.Clip(s.loose), slices.Clip(s.goal), slices.Clip(s.limits)
	for _, p := range peaks {
		k := m.fine.signedWaveVector(int(p.sample))
		p.sample = int32(s.len())
		s.loose = append(s.loose, k)
		if p.isGoal {
			s.goal = append(s.goal, p.demand)
		} else {
			s.limits = append(s.limits, p.demand)
		}
	}
	return &s
}
