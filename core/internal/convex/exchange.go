package convex

import (
	"cmp"
	"context"
	"math/cmplx"
	"slices"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// exchange measures a relaxation's weights into the solution, sets the miss, and samples the peaks that pass their limits.
func (r *rounds) exchange(ctx context.Context, relaxed *relaxation) {
	g := gauge.New(ctx, r.problem, relaxed.weights)
	r.solution.Value = relaxed.value
	r.solution.Excess = relaxed.residual
	const nearlyDone = 0.01 // the miss from which a peak that is overlooked would cost a second solve
	thorough := r.Thorough || r.miss < nearlyDone && r.number > 1 && !r.isDual
	r.miss = 0
	if r.sub.Goal == Minimax { // only the regions hold it up
		r.solution.Value /= 2
	}
	for _, t := range r.terms {
		if role := r.sub.Treats(&r.problem.Mask, t.Demand); role != Ignored {
			r.exchangeTerm(ctx, g, t, role, r.sub.Allowed(role, t.Side, relaxed.value), thorough)
		}
	}
	r.exchangeMeans(g, relaxed.value)
	if r.problem.GainsVary() {
		r.space.gains = g.Gains
	}
}

// note takes a limit's greatest height into the solution.
func (r *rounds) note(role Role, top, allowed float64) {
	if role == Elastic {
		r.solution.Value = max(r.solution.Value, top)
	} else {
		r.solution.Excess = max(r.solution.Excess, top/allowed-1)
	}
	r.miss = max(r.miss, top/allowed-1)
}

// within returns a test for the peaks that are too close to their limit to be worth a sample.
func (r *rounds) within(allowed float64) func(gauge.Peak) bool {
	return func(p gauge.Peak) bool { return !(p.Height > allowed*(1+r.tolerance/4)) }
}

// worthSampling returns the share of its limit from which a peak gets a sample. On a large lattice a sample costs
// little and a round much, so the peaks that the next round is likely to press get theirs ahead of time.
func (r *rounds) worthSampling(side gauge.Side) float64 {
	const large, nearLimit = 150, 0.9
	if r.sub.Goal == Minimax && side != gauge.Lower && isLattice(r.coordinates) && r.coordinates.count() >= large && r.number < pruneUntil {
		return nearLimit
	}
	return 1
}

func (r *rounds) exchangeTerm(ctx context.Context, g *gauge.Gauge, t *term, role Role, allowed float64, thorough bool) {
	const deepTrough = 1.5 // a height under a floor at which F may have changed sign
	look := gauge.Look{Thorough: thorough, Expected: allowed, All: true, Outlines: r.outlines}
	if !r.Thorough {
		look.Skip = r.redundant
	}
	found := g.Peaks(t.Demand, look)
	top := gauge.Highest(found).Height
	r.note(role, top, allowed)
	if t.Side == gauge.Lower && top > deepTrough {
		found = append(found, r.troughs(ctx, g, t)...)
	}
	found = r.distinct(slices.DeleteFunc(found, r.within(allowed*r.worthSampling(t.Side))))
	if r.isDual {
		found = highestOf(found, max(leastAdded, len(t.samples)))
	}
	for _, probe := range g.Resolve(t.Demand, found) {
		t.samples = append(t.samples, r.newSample(r.problem, t, probe, 0))
	}
}

// leastAdded is how many peaks a round of the dual path may add to a term, however few it has.
const leastAdded = 200

// highestOf returns the highest peaks, in their order.
func highestOf(found []gauge.Peak, count int) []gauge.Peak {
	if len(found) <= count {
		return found
	}
	sorted := slices.SortedFunc(slices.Values(found), func(a, b gauge.Peak) int { return cmp.Compare(b.Height, a.Height) })
	return slices.DeleteFunc(found, func(p gauge.Peak) bool { return p.Height < sorted[count].Height })
}

// distinct keeps the highest of the peaks that several conditions or frequencies have found in one place.
func (r *rounds) distinct(found []gauge.Peak) []gauge.Peak {
	const perLobe = 6
	if len(r.problem.Conditions) == 1 && !r.problem.HasBand() {
		return found
	}
	highest, cells := map[cell]int{}, make([]cell, len(found))
	for i := range found {
		found[i].Direction = r.problem.Mask.Domain.Direction(found[i].At)
		cells[i] = r.cellOf(r.problem, &found[i].Probe, perLobe)
		if known, ok := highest[cells[i]]; !ok || found[i].Height > found[known].Height {
			highest[cells[i]] = i
		}
	}
	var kept []gauge.Peak
	for i := range found {
		if highest[cells[i]] == i {
			kept = append(kept, found[i])
		}
	}
	return kept
}

// troughs returns where the first beam's F, taken along the phase that it is held to, is furthest under a floor.
// Where F changes sign between the samples, |F| shows only the crossings.
func (r *rounds) troughs(ctx context.Context, g *gauge.Gauge, t *term) (found []gauge.Peak) {
	p, region := r.problem, &r.problem.Mask.Regions[t.Region]
	scan := g.Search(region, gauge.Lower, gauge.Look{Expected: 1, Skip: r.redundant})
	scan.Grid = nil
	scan.Height = func(dst []float64, at []mask.Point) {
		probes := make([]problem.Probe, len(at))
		for i, point := range at {
			probes[i] = p.Nominal(point)
		}
		phases := r.Phases(probes)
		for i, f := range g.Field(at...) {
			dst[i] = 2 - real(f*cmplx.Conj(phases[i]))/mask.Amplitude(region.LevelAt(region.Lower, p.Mask.Domain, at[i]))
		}
	}
	for _, peak := range scan.Within(ctx, region, p.Grid) {
		if peak.Height >= 2 {
			found = append(found, gauge.Peak{Probe: p.Nominal(peak.At), Height: peak.Height})
		}
	}
	return found
}

// exchangeMeans does the same for the mean limits, where the program does not hold them exactly already.
func (r *rounds) exchangeMeans(g *gauge.Gauge, value float64) {
	p := r.problem
	if !p.Conditions[0].IsBand() && !p.GainsVary() {
		return
	}
	for index := range p.Mask.Regions {
		role := r.sub.Treats(&p.Mask, gauge.Demand{Region: index, Side: gauge.Upper})
		if p.Mask.Regions[index].MeanDB == nil || role == Ignored {
			continue
		}
		found, allowed := g.Means(index), r.sub.Allowed(role, gauge.Upper, value)
		for i := range found {
			found[i].Height /= mask.Amplitude(*p.Mask.Regions[index].MeanDB)
		}
		r.note(role, gauge.Highest(found).Height, allowed)
		for _, peak := range slices.DeleteFunc(found, r.within(allowed)) {
			r.addMean(mean{index, peak.Condition, peak.Ratio})
		}
	}
}

// worthThinning reports whether to drop even the first samples that are slack. That pays where every row is written
// out. Minimax lobes are all about as high, so each keeps a sample near its top.
func (r *rounds) worthThinning() bool {
	const many, early = 200, 3
	_, plain := r.coordinates.(denseCoordinates)
	inFull := r.sub.Goal == Minimax && r.sub.Threshold == 0 && !r.sub.regularised && !r.Thorough
	return plain && inFull && r.coordinates.count() > many && r.number <= early
}

// dropSlacker drops every sample that had more than some slack in the last solution.
func (s *sampling) dropSlacker(slack float64) {
	for _, t := range s.terms {
		t.samples = slices.DeleteFunc(t.samples, func(at sample) bool { return at.slack > slack })
	}
}

// prune drops the added samples that have stayed far from their limits for two rounds.
func (r *rounds) prune() {
	const leastSlack, patience, thinSlack = 0.3, 2, 0.2
	if r.number >= pruneUntil {
		return
	}
	if r.worthThinning() {
		r.dropSlacker(thinSlack)
	}
	far := max(3*r.miss, leastSlack)
	for _, t := range r.terms {
		kept := t.samples[:0]
		for _, known := range t.samples {
			if known.idle >= 0 {
				known.idle++
			}
			if known.idle > 0 && known.slack < far {
				known.idle = 0
			}
			if known.idle < patience {
				kept = append(kept, known)
			}
		}
		t.samples = kept
	}
}
