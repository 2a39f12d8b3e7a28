package beamformer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// reading is how one demand truly fares: its peaks, the highest first, with their ratios as their heights.
type reading struct {
	demand
	peaks []gauge.Peak
}

// read measures every demand of the regions. The goal's are expected at about the ratio that the model sees.
func (d *demands) read(ctx context.Context, weights []complex128, seen map[demand]float64) (readings []reading) {
	p, g := d.problem, gauge.New(ctx, d.problem, weights)
	keep := func(which demand, found []gauge.Peak, ratio func(height float64) float64) {
		for i := range found {
			found[i].Height = ratio(found[i].Height)
		}
		slices.SortStableFunc(found, func(a, b gauge.Peak) int { return cmp.Compare(b.Height, a.Height) })
		if len(found) > 0 {
			readings = append(readings, reading{which, found})
		}
	}
	same := func(height float64) float64 { return height }
	for index := range p.Mask.Regions {
		r := &p.Mask.Regions[index]
		peaksOf := func(side gauge.Side, expected float64) []gauge.Peak {
			if !slices.Contains(gauge.SidesOf(r), side) {
				return nil
			}
			return g.Peaks(gauge.Demand{Region: index, Side: side}, gauge.Look{Thorough: true, All: true, Expected: expected})
		}
		keep(demand{index, pattern.Upper}, peaksOf(gauge.Upper, 1), same)
		keep(demand{index, pattern.Lower}, peaksOf(gauge.Lower, 1), func(height float64) float64 { return 1 / max(2-height, vanished) })
		if which := (demand{index, pattern.Objective}); p.Goal.Kind == problem.Minimax {
			expected := cmp.Or(seen[which], 1)
			keep(which, append(peaksOf(gauge.Objective, expected), peaksOf(gauge.Deficit, expected)...), same)
		}
		if r.MeanDB != nil {
			keep(demand{index, pattern.Mean}, g.Means(index), func(rms float64) float64 { return rms / mask.Amplitude(*r.MeanDB) })
		}
	}
	return readings
}

// learn returns the true score of a state. It sets the guards to what the samples missed,
// and adds the worst peaks to the model.
func (d *demands) learn(ctx context.Context, s *state) (total score) {
	const (
		mostTightening = 2 // at one time
		unseen         = 1.001
		mostPeaks      = 32
	)
	seen := map[demand]float64{}
	for i := range d.terms {
		t := &d.terms[i]
		ratio := t.ratio(math.Sqrt(s.powerOf(t)))
		seen[t.demand] = max(seen[t.demand], ratio)
		if t.demand == (demand{}) {
			total.note(t.kind, ratio)
		}
	}
	changes := map[demand]float64{}
	var missed []sample
	for _, r := range d.read(ctx, d.weights(s.setting), seen) {
		worst, guard := r.peaks[0].Height, cmp.Or(d.guards[r.demand], 1)
		if r.side == pattern.Objective {
			total.note(pushed, worst)
		} else {
			total.note(ceiling, worst*mask.Amplitude(-pattern.ToleranceDB/2))
		}
		if seen[r.demand] > 0 {
			changes[r.demand] = min(max(1/guard, worst/seen[r.demand]), mostTightening)
			d.guards[r.demand] = guard * changes[r.demand]
		}
		for _, peak := range r.peaks[:min(len(r.peaks), mostPeaks)] {
			if at, ok := d.sampleAt(r.demand, peak.At, peak.Condition, peak.Ratio); ok && peak.Height > unseen*seen[r.demand]/guard {
				missed = append(missed, at)
			}
		}
	}
	for i := range d.terms {
		d.terms[i].tighten(cmp.Or(changes[d.terms[i].demand], 1))
	}
	for _, at := range missed {
		d.admit(at)
	}
	return total
}
