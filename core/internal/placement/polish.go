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
	d.spent += work(2*len(d.weights)) * d.fine.passWork(len(d.at))
	return t
}

// offer makes a copy of a candidate lawful, rates it on the fine sampling and enters it for the record.
func (d *descent) offer(c candidate) {
	c = c.clone()
	if !d.legalise(c) {
		return
	}
	t := d.survey(c)
	defer d.surveyors.Put(t)
	d.record.offer(t.rate(t.powers), d.index, d.layout)
}

// peak is a demand of the fine sampling that a polish has taken up.
type peak struct {
	demand
	isGoal bool
	height float64 // its squared ratio, as a share of the highest that the descent has seen
}

// A polish doubles its sharpness every second round. At the last, the soft maximum is within 0.01 dB of the true one.
const (
	firstPolishSquarings = 6
	polishRounds         = 12
)

// polish lowers a candidate's true peaks, which stand between the coarse samples. It exchanges samples: each round
// adds those peaks of the fine sampling that pass the ones it has, drops any that have sunk, and descends again.
func (d *descent) polish(ctx context.Context, c candidate, budget work) {
	const leastSteps = 10
	if c.orbits == nil {
		return
	}
	c = c.clone()
	var peaks []peak
	end := d.spent + budget
	for round := 0; round < polishRounds && ctx.Err() == nil; round++ {
		peaks = d.exchange(c, peaks)
		working := d.withPeaks(peaks)
		d.transform = newTransform(working, d.reference, len(d.at))
		steps := (end - d.spent) / work(polishRounds-round) / d.stepWork(working, len(d.at))
		d.descend(ctx, &c, firstPolishSquarings+round/2, max(leastSteps, int(steps)))
		d.offer(c)
		if d.index == 0 {
			d.record.advance(1 - polishShare*float64(polishRounds-1-round)/polishRounds)
		}
	}
}

// The heights at which a peak is taken up and dropped, and how many are taken in the width of a lobe.
const (
	risen        = 0.99
	sunk         = 0.85
	peaksPerLobe = 2
)

// exchange returns the peaks that the next round needs.
func (d *descent) exchange(c candidate, old []peak) (peaks []peak) {
	t := d.survey(c)
	defer d.surveyors.Put(t)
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
		if p = measured(p); p.height >= sunk {
			peaks = append(peaks, p)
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
