package convex

import (
	"context"
	"errors"
)

// Where some weights hardly show in the mask, as those of the invisible corners of u-v do, the optimum is far
// from unique, and the solver's own choice among the equals is needlessly large. Such a problem is regularised by
// a price on ‖w‖, slight by the last round, which also spares a lattice the whitening that would cost it its structure.
// That solve proves nothing, so the bound comes from one more program, on the same samples and without the price.

const (
	// looseCondition is the condition number from which weights can hide from the mask.
	looseCondition = 1e3
	// normPrice is the share of the value that is worth paying for weights e times smaller.
	normPrice = 3e-4
	// provenGap is the widest relative gap that counts as a proof: 0.014 dB.
	provenGap = 1.6e-3
	// ampleGap is where the search for a proof ends. It leaves room for the value to rise under a closer look.
	ampleGap = 1e-3
)

// priceAt returns the price in a round that is solved to some gap. While that is wide, the barrier would let
// the weights swell, and their pattern slip between the samples.
func priceAt(sub *Subproblem, gap float64) float64 {
	const pricePerGap = 0.2
	if sub.Goal != Minimax || sub.Local {
		return normPrice
	}
	return max(normPrice, pricePerGap*gap)
}

// regulariser is what is known of solving in that way.
type regulariser struct {
	failed bool // small weights have proved worse than large ones
	proof  proof
}

// proof is the bound of the subproblem that was last proven. It stays true as samples are added.
type proof struct {
	goal                    Goal
	rise                    float64
	bound, sensitivity, cap float64
}

// wantsRegularising reports whether a subproblem is answered in that way.
func (s *Solver) wantsRegularising(sub *Subproblem) bool {
	unheld := sub.Goal == Minimax || sub.Goal == Directivity || sub.Goal == Ceilings || sub.Goal == Strength
	inFull := sub.Threshold == 0 && sub.Tolerance == 0 && sub.Rounds == 0
	return unheld && (inFull || s.skipsProof(sub)) && s.condition > looseCondition && !s.regulariser.failed && len(s.terms) > 0 && !s.problem.LMIs
}

// skipsProof reports whether the price is only a way to keep a lattice's structure, where no bound is wanted.
func (s *Solver) skipsProof(sub *Subproblem) bool { return sub.Local && isLattice(s.coordinates) }

// solveRegularised returns nil where larger weights may do better.
func (s *Solver) solveRegularised(ctx context.Context, sub Subproblem) (*Solution, error) {
	sub.regularised = true
	found, err := s.solveInRounds(ctx, sub)
	if oneStep := sub.Rounds == 1; err != nil || !found.Holds() && !oneStep {
		return nil, err
	}
	found.Bound, found.Loose = 0, false
	if found.Value <= found.Floor || s.skipsProof(&sub) {
		return found, nil
	}
	known := &s.regulariser.proof
	if stale := known.goal != sub.Goal || known.rise != sub.Rise || s.problem.GainsVary(); known.bound == 0 || stale {
		*known, err = s.prove(ctx, sub, found.Value)
	}
	if errors.Is(err, errMemory) {
		found.Gap = TooLarge
		return found, nil
	}
	if err != nil || !(found.Value <= known.bound*(1+provenGap)) {
		return nil, err
	}
	found.Bound = known.bound
	found.Sensitivity = known.sensitivity
	found.Cap = known.cap
	return found, nil
}
