package convex

import (
	"context"
	"errors"
)

// Where some weights hardly show in the mask, as those of the invisible corners of u-v do, the optimum is far
// from unique, and the solver's own choice among the equals is needlessly large. Such a problem is solved with
// a slight price on ‖w‖, which also spares a lattice the whitening that would cost it its structure. That
// solve proves nothing, so the bound comes from one more program, on the same samples and without the price.

const (
	// looseCondition is the condition number from which weights can hide from the mask.
	looseCondition = 1e3
	// normPrice is the share of the value that is worth paying for weights e times smaller.
	normPrice = 3e-4
	// provenGap is the widest relative gap that counts as a proof: 0.014 dB.
	provenGap = 1.6e-3
)

// wantsModesty reports whether an aim is answered in that way.
func (s *Solver) wantsModesty(aim *Aim) bool {
	free := aim.Goal == Minimax || aim.Goal == Directivity || aim.Goal == Ceilings
	return free && s.condition > looseCondition && !s.immodest && len(s.terms) > 0 && !s.problem.LMIs &&
		aim.Threshold == 0 && aim.Tolerance == 0 && aim.Rounds == 0
}

// solveModestly returns nil where larger weights may do better.
func (s *Solver) solveModestly(ctx context.Context, aim Aim) (*Solution, error) {
	aim.modest = true
	found, err := s.solveInRounds(ctx, aim)
	if err != nil || !found.Holds() {
		return nil, err
	}
	if found.Bound, found.Loose = 0, false; found.Value <= found.Floor {
		return found, nil
	}
	key := proof{goal: aim.Goal, rise: aim.Rise}
	if s.proof.bound == 0 || s.proof.goal != key.goal || s.proof.rise != key.rise {
		key.bound, err = s.prove(ctx, aim, found.Value)
		if found.TooLarge = errors.Is(err, errMemory); found.TooLarge {
			return found, nil
		}
		s.proof = key
	}
	if err != nil || !(found.Value <= s.proof.bound*(1+provenGap)) {
		return nil, err
	}
	found.Bound = s.proof.bound
	return found, nil
}

// proof is the bound of the aim that was last proven. It stays true as samples are added.
type proof struct {
	goal        Goal
	rise, bound float64
}

// prove returns the bound of one program on the present samples, with no price on ‖w‖.
func (s *Solver) prove(ctx context.Context, aim Aim, expected float64) (bound float64, err error) {
	prover := s.Restricted(s.problem.Active)
	prover.space.cap, prover.retreat, prover.guess = s.space.cap, s.retreat, expected
	if s.Progress != nil {
		prover.Progress = func(float64, []complex128) { s.Progress(-1, nil) }
	}
	aim.modest, aim.Rounds = false, 1
	found, err := prover.Solve(ctx, aim)
	if s.Work += prover.Work; err != nil {
		return 0, err
	}
	return found.Bound, nil
}
