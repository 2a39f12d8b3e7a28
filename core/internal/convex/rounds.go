package convex

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"
)

// The relative accuracies at which a solve ends: 0.002 dB on a cut, 0.004 dB over an area, where each round
// costs more, and far finer on a grid or with no regions, where no peak moves.
const (
	cutTolerance  = 2.3e-4
	areaTolerance = 4.6e-4
	gridTolerance = 2e-6
)

const (
	firstMiss  = 0.05 // how far the samples are expected to have moved since the last subproblem
	maxRounds  = 80
	pruneUntil = 25 // from this round on every sample stays, so that the rounds cannot go in circles
	maxStalls  = 12
	maxIdle    = 4
)

func (s *Solver) tolerance(sub *Subproblem) float64 {
	switch {
	case sub.Tolerance > 0:
		return sub.Tolerance
	case s.fixedSamples():
		return gridTolerance
	case s.problem.Mask.Domain.IsCut():
		return cutTolerance
	default:
		return areaTolerance
	}
}

// fixedSamples reports whether the limits are finitely many.
func (s *Solver) fixedSamples() bool {
	p := s.problem
	return (len(s.terms) == 0 || p.Grid > 0) && !p.Conditions[0].IsBand() && !p.GainsVary()
}

// rounds is the exchange method at work on one subproblem.
type rounds struct {
	*Solver
	sub       Subproblem
	tolerance float64
	solution  *Solution

	gap  float64 // the relative duality gap that the next relaxation is solved to
	miss float64 // how far the last one's weights passed the limits between its samples

	rest rest

	measured bool // whether the solution's weights have been

	number, stalls, idle int
	steps                int // of the interior-point method, in all
}

// solveInRounds solves, adds the peaks that pass their limits, and solves again, until none is left.
func (s *Solver) solveInRounds(ctx context.Context, sub Subproblem) (*Solution, error) {
	r, err := s.beginRounds(ctx, sub)
	for ; err == nil; r.number++ {
		unit := r.start.unit
		var relaxed *relaxation
		relaxed, err = r.solveRelaxation(ctx)
		switch {
		case err != nil:
			continue
		case r.restoreCap(relaxed):
			continue
		case relaxed.infeasible:
			return &Solution{Infeasible: true, Cap: relaxed.cap}, nil
		}
		r.recordBound(relaxed)
		if r.measured && r.settled() { // the last round's weights wanted only this bound
			return r.solution, nil
		}
		r.recordWeights(relaxed)
		if r.overThreshold() || sub.boundOnly {
			return r.solution, nil
		}
		r.prune()
		r.exchange(ctx, relaxed)
		if err = ctx.Err(); err != nil {
			continue
		}
		r.review(relaxed, unit)
		if r.settled() || r.stuck(relaxed) {
			return r.solution, nil
		}
		err = r.seekBound(ctx)
		if err == nil && r.settled() {
			return r.solution, nil
		}
		r.lowerCap(relaxed)
		r.narrowGap()
	}
	return nil, err
}

func (s *Solver) beginRounds(ctx context.Context, sub Subproblem) (*rounds, error) {
	if s.needsWhitening(&sub) {
		if err := s.whiten(ctx, nil); err != nil {
			return nil, err
		}
	}
	if !s.start.serves(sub.Goal) || sub.Goal == Sparse {
		s.start.forget()
		s.start.unit = cmp.Or(s.start.guess, s.firstUnit(&sub))
		s.start.norm = 2 / math.Sqrt(float64(s.space.basis.Elements))
	}
	sub.Rounds = cmp.Or(sub.Rounds, maxRounds)
	r := &rounds{Solver: s, sub: sub, tolerance: s.tolerance(&sub), solution: &Solution{}, number: 1, rest: rest{share: firstRest}, miss: firstMiss}
	finest := r.tolerance / 3
	r.gap = max(finest, firstGap)
	if sub.Threshold > 0 {
		r.gap = max(finest, askedGap)
	}
	oneRound := s.fixedSamples() && (len(s.terms) == 0 || sub.Threshold == 0) || s.problem.LMIs || sub.Rounds == 1
	if oneRound || s.isDual { // the dual's steps cost nothing beside its scans
		r.gap = finest
	}
	if sub.Rounds == 1 { // the samples that the last solve added have not been met yet
		r.miss = max(firstMiss, min(s.start.miss, largestMiss))
	}
	if s.Thorough && s.start.gap > 0 { // a closer look at the same problem goes on where the last one ended
		r.gap = max(finest, min(r.gap, s.start.gap))
		r.miss = r.gap
	}
	return r, nil
}

// recordBound takes a relaxation's bound, if that is the best so far.
func (r *rounds) recordBound(relaxed *relaxation) {
	if relaxed.stalled {
		r.stalls++
	}
	if s := r.solution; relaxed.bound > s.Bound || r.problem.GainsVary() { // then each round has another problem
		s.Bound = relaxed.bound
		s.Sensitivity = relaxed.sensitivity
		s.Cap = relaxed.cap
	}
}

func (r *rounds) recordWeights(relaxed *relaxation) {
	r.solution.Weights = relaxed.weights
	r.solution.Estimate = relaxed.value
	r.solution.Cap = relaxed.cap
	r.measured = false
}

// overThreshold reports whether the bound alone settles the subproblem, and then marks the weights as not measured.
func (r *rounds) overThreshold() bool {
	s := r.solution
	if r.sub.Threshold == 0 || s.Bound <= r.sub.Threshold {
		return false
	}
	s.Value, s.Excess = s.Estimate, math.Inf(1)
	return true
}

// review draws the lessons of a round whose program had a given unit, and tells the progress.
func (r *rounds) review(relaxed *relaxation, unit float64) {
	const sunk = 30 // the measured value over the relaxation's, where too few samples let that sink to its ground
	s := r.solution
	if relaxed.grounded && s.Value > sunk*relaxed.value {
		r.start.forget()
		r.start.unit = min(unit, s.Value)
	}
	r.measured = true
	r.start.miss = r.miss
	s.Floor = r.floor(&r.sub)
	s.Loose = r.loose()
	if nothingMoves := r.miss <= r.tolerance/4 && r.gap <= r.tolerance && !relaxed.grounded; nothingMoves {
		r.idle++
	}
	if r.Progress != nil {
		left := max(s.Excess, 1-s.Bound/s.Value, r.tolerance)
		r.Progress(max(0, math.Log(left)/math.Log(r.tolerance)), s.Weights)
	}
}

// settled reports whether the limits hold, and the value is as low as it can be or as it needs to be.
func (r *rounds) settled() bool {
	s := r.solution
	closed := 1-s.Bound/s.Value <= closedGap*r.tolerance
	lowEnough := s.Value <= max(s.Floor, r.sub.Threshold)
	return s.Excess <= r.tolerance && (closed || lowEnough)
}

// stuck reports whether further rounds would bring nothing.
func (r *rounds) stuck(relaxed *relaxation) bool {
	stalled := relaxed.stalled && (r.miss <= r.tolerance || r.stalls == maxStalls)
	return stalled || r.idle == maxIdle || r.number >= r.sub.Rounds
}

// loose reports whether nothing in the problem holds the weights' size, and they are larger than one element's.
func (r *rounds) loose() bool {
	const atLimit = 0.99
	s := r.solution
	norm := cmplxs.Norm(s.Weights, 2) / r.space.size
	unheld := norm < atLimit*r.space.normLimit() && s.Cap == 0
	return s.Value <= s.Floor || isWhitened(r.coordinates) && norm > 1 && unheld
}
