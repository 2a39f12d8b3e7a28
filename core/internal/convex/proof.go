package convex

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/mask"
)

// prove returns the bound of one program on the present samples, with no price on ‖w‖. That program has lost
// any lattice's structure, so it first tries without the samples that add least. Any fewer give a true bound.
func (s *Solver) prove(ctx context.Context, sub Subproblem, expected float64) (proof, error) {
	sub.regularised, sub.Local = false, false
	sub.boundOnly = true
	sub.Rounds = 1
	sub.Threshold = expected / (1 + ampleGap)
	if isLattice(s.coordinates) {
		prover := s.newProver(expected)
		prover.dropInnerSlack()
		prover.dropRepeats()
		if p, err := s.proveBy(ctx, prover, sub, true); err != nil || expected <= p.bound*(1+provenGap) {
			return p, err
		}
	}
	return s.proveBy(ctx, s.newProver(expected), sub, false)
}

func (s *Solver) newProver(expected float64) *Solver {
	prover := s.Restricted(s.problem.Active)
	prover.space.cap = s.space.cap
	prover.retreat = s.retreat
	prover.start.guess, prover.start.unit = expected, expected
	if s.Progress != nil {
		prover.Progress = func(float64, []complex128) { s.Progress(-1, nil) }
	}
	return prover
}

func (s *Solver) proveBy(ctx context.Context, prover *Solver, sub Subproblem, warm bool) (proof, error) {
	err := prover.prepare(ctx, &sub)
	if err == nil && prover.needsWhitening(&sub) {
		// The value is known, so the rows are whitened as they will be scaled. That leaves most digits to the last steps.
		err = prover.whiten(ctx, &sub)
	}
	if err != nil {
		return proof{}, err
	}
	if warm {
		prover.startFrom(&s.start)
	}
	found, err := prover.solve(ctx, sub)
	s.Work += prover.Work
	if err != nil {
		return proof{}, err
	}
	return proof{sub.Goal, sub.Rise, found.Bound, found.Sensitivity, found.Cap}, nil
}

// startFrom starts a whitened solver from a regularised solution in plain coordinates. The cap's ball
// takes the place of the price's. Where the two programs differ in more, the start is cold.
func (s *Solver) startFrom(priced *warmStart) {
	whitened, ok := s.coordinates.(whitenedCoordinates)
	if !ok || len(priced.balls) != 1 {
		return
	}
	s.start = *priced
	s.start.miss = 0
	s.start.x = slices.Clone(priced.x)
	whitened.whitener.SolveUpper(s.start.x[:whitened.count()])
	s.start.x[whitened.count()+normOf] = 0
	s.start.balls = [][]float64{make([]float64, len(priced.balls[0]))}
}

// byBorder reports whether a sample is within a lobe of its region's border. There the price held down
// what hides beyond the border, and without it every sample is needed.
func (s *Solver) byBorder(t *term, at *sample) bool {
	d, lobe := s.problem.Mask.Domain, s.scale.Finest()
	region := &s.problem.Conditions[at.Condition].Regions[t.Region]
	leaves := func(move mask.Point) bool { return !region.Contains(d, d.Step(at.At, move)) }
	return slices.ContainsFunc([]mask.Point{{X: lobe}, {X: -lobe}, {Y: lobe}, {Y: -lobe}}, leaves)
}

// dropInnerSlack drops the samples that were far from their limits.
func (s *Solver) dropInnerSlack() {
	const farFromLimit = 0.25
	for _, t := range s.terms {
		t.samples = slices.DeleteFunc(t.samples, func(at sample) bool { return at.slack > farFromLimit && !s.byBorder(t, &at) })
	}
}

// dropRepeats drops the samples that stand close to one with a larger multiplier, the least of them first.
// A peak falls by about 1 % over such a distance, so the bound loses about 1 % of the multipliers that are dropped.
func (s *Solver) dropRepeats() {
	const perLobe, droppedShare = 6, 0.002
	for _, t := range s.terms {
		slices.SortStableFunc(t.samples, func(a, b sample) int { return cmp.Compare(s.multiplier(t, &b), s.multiplier(t, &a)) })
		sizes := make([]float64, len(t.samples))
		for i := range sizes {
			sizes[i] = s.multiplier(t, &t.samples[i])
		}
		taken, repeats := map[cell]bool{}, make([]bool, len(t.samples))
		for i := range t.samples {
			place := s.cellOf(s.problem, &t.samples[i].Probe, perLobe)
			repeats[i], taken[place] = taken[place], true
		}
		left := droppedShare * floats.Sum(sizes)
		var kept []sample
		for i, size := range slices.Backward(sizes) {
			if repeats[i] && size < left && !s.byBorder(t, &t.samples[i]) {
				left -= size
			} else {
				kept = append(kept, t.samples[i])
			}
		}
		// A gauge takes the probes of one condition together.
		slices.SortStableFunc(kept, func(a, b sample) int { return cmp.Compare(a.Condition, b.Condition) })
		t.samples = kept
	}
}
