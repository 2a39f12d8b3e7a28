package convex

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// The relative accuracies at which a solve ends: 0.002 dB on a cut, 0.004 dB in u-v, where each round
// costs more, and far finer on a grid or with no regions, where no peak moves.
const (
	cutTolerance   = 2.3e-4
	planeTolerance = 4.6e-4
	gridTolerance  = 2e-6
)

// A round is solved no more closely than the samples deserve: its gap follows the last round's miss.
const (
	firstGap    = 0.03
	gapPerMiss  = 0.05
	lastGap     = 0.8 // of the tolerance
	largestMiss = 0.5 // that a warm start is told of
	maxRounds   = 80
	pruneUntil  = 25 // from this round on every sample stays, so that the rounds cannot go in circles
	maxStalls   = 12
	maxIdle     = 4
)

func (s *Solver) tolerance(aim *Aim) float64 {
	switch {
	case aim.Tolerance > 0:
		return aim.Tolerance
	case len(s.terms) == 0 || s.problem.Grid > 0:
		return gridTolerance
	case s.problem.Mask.Domain.IsCut():
		return cutTolerance
	default:
		return planeTolerance
	}
}

// firstRound returns the gap of an aim's first round, and how far its samples are expected to have moved.
func (s *Solver) firstRound(aim *Aim, tolerance float64) (gap, miss float64) {
	gap, miss = max(tolerance/3, firstGap), 0.05
	if len(s.terms) == 0 || s.problem.Grid > 0 && aim.Threshold == 0 || s.problem.LMIs || aim.Rounds == 1 {
		gap = tolerance / 3
	}
	if s.Thorough && s.memory.gap > 0 { // a closer look at the same problem goes on where the last one ended
		gap = max(tolerance/3, min(gap, s.memory.gap))
		return gap, gap
	}
	return gap, miss
}

// solveInRounds solves, adds the peaks that pass their limits, and solves again, until none is left.
func (s *Solver) solveInRounds(ctx context.Context, aim Aim) (*Solution, error) {
	if s.needsWhitening(&aim) {
		if err := s.whiten(ctx, nil); err != nil {
			return nil, err
		}
	}
	if s.memory.x == nil || s.memory.goal != aim.Goal || aim.Goal == Sparse {
		s.memory, s.unit = memory{}, cmp.Or(s.guess, s.firstUnit(&aim))
		s.norm = 2 / math.Sqrt(float64(s.space.basis.Elements))
	}
	aim.Rounds, s.steps = cmp.Or(aim.Rounds, maxRounds), 0
	solution, tolerance := &Solution{}, s.tolerance(&aim)
	gap, miss := s.firstRound(&aim, tolerance)
	for round, stalls, idle := 1, 0, 0; ; round++ {
		unit := s.unit
		r, err := s.solveSampled(ctx, &aim, gap, miss)
		switch {
		case err != nil:
			return nil, err
		case aim.Goal == Minimax && s.restoreCap(r):
			solution.Bound = 0
			continue
		case r.infeasible:
			return &Solution{Infeasible: true}, nil
		case r.stalled:
			stalls++
		}
		solution.Weights, solution.Estimate = r.weights, r.value
		solution.Bound, solution.Capped = max(solution.Bound, r.bound), s.force(capBall) > 1e-3
		if aim.Threshold > 0 && solution.Bound > aim.Threshold {
			solution.Value, solution.Excess = r.value, math.Inf(1)
			return solution, nil
		}
		if round < pruneUntil {
			s.prune(max(3*miss, 0.1))
		}
		if miss = s.exchange(ctx, &aim, r, solution, tolerance); ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if r.grounded && solution.Value > 30*r.value { // too few samples, and not a low optimum, let the value sink
			s.memory, s.unit = memory{}, min(unit, solution.Value)
		}
		solution.Floor = s.floor(&aim)
		solution.Loose = s.loose(solution)
		holds, open := solution.Excess <= tolerance, 1-solution.Bound/solution.Value
		if s.Progress != nil {
			s.Progress(min(1, max(0, math.Log(max(solution.Excess, open, 1e-12))/math.Log(tolerance))), solution.Weights)
		}
		settled := holds && (open <= 1.5*tolerance || solution.Value <= max(solution.Floor, aim.Threshold))
		if miss <= tolerance/4 && gap <= tolerance && !r.grounded { // the next round will be much the same
			idle++
		}
		if stuck := r.stalled && (miss <= tolerance || stalls == maxStalls) || idle == maxIdle; settled || stuck || round >= aim.Rounds {
			return solution, nil
		}
		if aim.Goal == Minimax {
			s.lowerCap(solution.Weights, r.value)
		}
		gap = max(lastGap*tolerance, min(gap, gapPerMiss*miss))
		miss = min(max(miss, gap), largestMiss)
	}
}

// loose reports whether nothing in the problem holds the weights' size, and they are larger than one element's.
func (s *Solver) loose(solution *Solution) bool {
	norm := cmplxs.Norm(solution.Weights, 2) / s.space.size
	return solution.Value <= solution.Floor || s.space.whitener != nil && norm > 1 && norm < 0.99*s.space.normLimit() && !solution.Capped
}

// exchange measures a round's weights into the solution, adds the peaks that pass their limits, and
// returns the worst miss of a sampled limit between its samples.
func (s *Solver) exchange(ctx context.Context, aim *Aim, r *sampled, solution *Solution, tolerance float64) (miss float64) {
	g := gauge.New(ctx, s.problem.Array, s.problem.Mask.Domain, r.weights, s.problem.Errors)
	if solution.Value, solution.Excess = r.value, r.residual; aim.Goal == Minimax { // only the regions hold it up
		solution.Value = r.value / 2
	}
	for _, t := range s.terms {
		role := aim.Treats(&s.problem.Mask, t.region, t.side)
		if role == Ignored {
			continue
		}
		allowed := aim.Allowed(role, t.side, r.value)
		found := s.violations(ctx, g, t, allowed)
		top := peaks.Highest(found).Height
		if role == Elastic {
			solution.Value = max(solution.Value, top)
		} else {
			solution.Excess = max(solution.Excess, top/allowed-1)
		}
		miss = max(miss, top/allowed-1)
		if t.side == gauge.Lower && top > 1.5 {
			found = append(found, s.troughs(ctx, g, t)...)
		}
		var points []mask.Point
		for _, p := range found {
			if p.Height > allowed*(1+tolerance/4) {
				points = append(points, p.At)
			}
		}
		s.add(g, t, points)
	}
	return miss
}
