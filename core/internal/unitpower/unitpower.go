// Package unitpower meets a mask in dBi, whose weights must have Σ|w|² = 1.
//
// That sphere is not convex, but the ball Σ|w|² ≤ 1 is, and an optimum on the ball's surface is the sphere's too.
// It lies there whenever more power would help. An optimum inside means that the mask asks for less gain than the
// array has, so that some power must be spent on nothing. The half-space Re uᴴw ≥ 1, for any unit vector u, then
// gives weights outside the ball that meet the same convex limits, and so does the point between the two that has unit
// power. Turning u toward that point and solving again is the convex-concave procedure (Lipp and Boyd, 2016).
package unitpower

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/mask"
)

// Around returns the search in dBi, for one that takes levels as they are.
func Around(inner search.Search) search.Search {
	return func(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
		found, err := inner(ctx, withScale(p, ""), meter)
		if err != nil {
			return nil, err
		}
		inBall, norm := found.Measurement, found.Figures.Norm
		if found.Stopped {
			ctx = context.WithoutCancel(ctx)
		}
		settled := withScale(found.Problem, mask.DBi)
		if math.Abs(norm-1) <= measure.UnitPowerSlack {
			found.Problem = settled
			return found, nil
		}
		found.Measurement, err = measure.Weights(ctx, settled, inBall.Weights)
		if err != nil || found.Met() {
			return found, err
		}
		idle := norm < 1 && !found.Stopped
		if !inBall.Met() {
			if idle && found.Diagnosis != nil && found.Diagnosis.Obstacle == search.Ceilings {
				err = spendOnTheClosest(ctx, found, inBall)
			}
			return found, err
		}
		if idle {
			meter.Begin("spending the power that is left", 0.98)
			err = spend(ctx, found, inBall)
		}
		if !found.Met() {
			found.Diagnosis = &search.Diagnosis{Obstacle: search.IdlePower, Factor: norm}
		}
		found.SpentDB = -mask.DB(norm)
		return found, err
	}
}

func withScale(p *problem.Problem, scale mask.Scale) *problem.Problem {
	scaled := *p
	scaled.Mask.Scale = scale
	return &scaled
}

const (
	// maxSolves bounds the starts and the turns of u, together.
	maxSolves = 8
	// roomyPower keeps the weights outside the ball from running away.
	roomyPower = 9
	// leastGainDB is the gain under which u is turned no further.
	leastGainDB = 0.02
)

// spender finds weights of unit power, given the optimum inside the ball.
type spender struct {
	inBall *measure.Measurement
	outer  problem.Problem // with room for weights outside the ball
	goal   convex.Goal
	rng    *rand.Rand
}

func newSpender(inBall *measure.Measurement) *spender {
	s := &spender{inBall: inBall, outer: *inBall.Problem.Posed()}
	s.outer.Limits.WeightPower = roomyPower
	s.goal = convex.GoalOf(&s.outer)
	s.rng = rand.New(rand.NewPCG(s.outer.Goal.Seed, 0xdb1))
	return s
}

// toward solves in the half-space of a unit vector, or with nil of a random one. It returns nil where that has no weights.
func (s *spender) toward(ctx context.Context, support []complex128) ([]complex128, error) {
	p, inside := s.outer, s.inBall.Weights
	if support == nil {
		support = randomSupport(&p, inside, s.rng)
	}
	p.Limits.Support = support
	solver := shaped.NewHeld(&p, convex.PlainFrame(&p), shaped.PhasesOf(&p, inside), nil)
	solution, err := solver.Solve(ctx, convex.Subproblem{Goal: s.goal})
	if err != nil || !solution.Holds() {
		return nil, err
	}
	return onSphere(inside, solution.Weights), nil
}

// spend replaces a finding's measurement by the best that is found at unit power.
func spend(ctx context.Context, found *search.Finding, inBall *measure.Measurement) error {
	s := newSpender(inBall)
	if s.goal == convex.Norm { // the goal has been reached by a search, and only the mask is left
		s.goal = convex.Margin
		s.outer.Active = problem.Driven(inBall.Weights)
	}
	for range maxSolves {
		last := found.Measurement
		var support []complex128
		if last.Met() {
			support = last.Weights
		}
		weights, err := s.toward(ctx, support)
		if err != nil {
			return err
		}
		if weights == nil {
			continue
		}
		m, err := measure.Weights(ctx, last.Problem, weights)
		if err != nil {
			return err
		}
		if m.Beats(last) {
			found.Measurement = m
		}
		if last.Met() && math.Abs(found.Objective-last.Objective) < leastGainDB {
			break
		}
	}
	return nil
}

// spendOnTheClosest is spend for a mask whose ceilings are too low. The rise that suffices inside the ball
// is only the least that could, so the diagnosis gets the rise that weights of unit power are found to need.
func spendOnTheClosest(ctx context.Context, found *search.Finding, inBall *measure.Measurement) error {
	s, leastDB := newSpender(inBall), mask.DB(found.Diagnosis.Factor)
	s.goal = convex.Ceilings
	neededDB := math.Inf(1)
	var support []complex128
	for range maxSolves {
		riseDB, suffices := found.RiseDB()
		if suffices {
			gainDB := neededDB - riseDB
			neededDB, support = riseDB, found.Weights
			if gainDB < leastGainDB || riseDB < leastDB+leastGainDB {
				break
			}
		}
		weights, err := s.toward(ctx, support)
		if err != nil {
			return err
		}
		if weights == nil {
			continue
		}
		m, err := measure.Weights(ctx, found.Problem, weights)
		if err != nil {
			return err
		}
		if riseDB, suffices := m.RiseDB(); suffices && riseDB < neededDB {
			found.Measurement = m
		}
	}
	riseDB, suffices := found.RiseDB()
	found.Diagnosis.MayNeedMore = !suffices
	if suffices {
		found.Diagnosis.Factor = mask.Amplitude(max(riseDB, leastDB))
	}
	return nil
}

// randomSupport returns a unit vector that keeps some weights, and fills up their power with random ones.
func randomSupport(p *problem.Problem, weights []complex128, rng *rand.Rand) []complex128 {
	noise := make([]complex128, len(weights))
	for n := range noise {
		noise[n] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	noise = p.Feeding(noise)
	cmplxs.ScaleReal(2/cmplxs.Norm(noise, 2), noise)
	cmplxs.Add(noise, weights)
	return onSphere(weights, noise)
}

// onSphere returns the point of unit norm on the way from one inside the ball to one outside it.
func onSphere(inside, outside []complex128) []complex128 {
	way := cmplxs.SubTo(make([]complex128, len(inside)), outside, inside)
	a, b, c := real(cmplxs.Dot(way, way)), real(cmplxs.Dot(way, inside)), real(cmplxs.Dot(inside, inside))-1
	point := slices.Clone(inside)
	cmplxs.AddScaled(point, complex((math.Sqrt(b*b-a*c)-b)/a, 0), way)
	return point
}
