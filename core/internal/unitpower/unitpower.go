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
		if found.Stopped {
			ctx = context.WithoutCancel(ctx)
		}
		inBall := found.Measurement
		err = normalise(ctx, found, inBall)
		if err == nil && spoiltByScaling(found, inBall) {
			inBall, err = pulledIn(ctx, inBall)
			if err == nil {
				err = normalise(ctx, found, inBall)
			}
		}
		if err != nil || found.Met() || hasUnitPower(inBall) {
			return found, err
		}
		return found, useIdlePower(ctx, found, inBall, meter)
	}
}

func hasUnitPower(m *measure.Measurement) bool {
	return math.Abs(m.Figures.Norm-1) <= measure.UnitPowerSlack
}

// normalise gives a finding the measurement, in dBi, of some weights that were measured as they are.
func normalise(ctx context.Context, found *search.Finding, inBall *measure.Measurement) (err error) {
	settled := withScale(inBall.Problem, mask.DBi)
	if hasUnitPower(inBall) {
		found.Measurement = new(*inBall)
		found.Problem = settled
		return nil
	}
	found.Measurement, err = measure.Weights(ctx, settled, inBall.Weights)
	return err
}

// spoiltByScaling reports whether weights lie so far outside the ball that, brought onto it, they miss a beam.
// A solver's tolerance allows that where the mask leaves its goal hardly any room.
func spoiltByScaling(found *search.Finding, inBall *measure.Measurement) bool {
	_, sufficed := inBall.RiseDB()
	_, suffices := found.RiseDB()
	return inBall.Figures.Norm > 1 && sufficed && !suffices && !found.Stopped
}

// pulledIn returns the weights, on the same elements, that leave the most room under the ceilings. That problem has
// room of its own, and so keeps to the ball. If there are none, it returns the measurement that it was given.
func pulledIn(ctx context.Context, m *measure.Measurement) (*measure.Measurement, error) {
	p := m.Problem.Posed().WithActive(problem.Driven(m.Weights))
	solver := shaped.NewHeld(p, convex.PlainFrame(p), shaped.PhasesOf(p, m.Weights), nil)
	solution, err := solver.Solve(ctx, convex.Subproblem{Goal: convex.Ceilings})
	if err != nil || !solution.Holds() {
		return m, err
	}
	return measure.Weights(ctx, m.Problem, solution.Weights)
}

// useIdlePower mends a finding whose weights miss the mask at unit power, as far as it can.
func useIdlePower(ctx context.Context, found *search.Finding, inBall *measure.Measurement, meter *search.Meter) error {
	norm := inBall.Figures.Norm
	switch {
	case norm > 1:
		return nil
	case !inBall.Met() && found.Diagnosis != nil && found.Diagnosis.Obstacle == search.Ceilings:
		return spendOnTheClosest(ctx, found, inBall)
	case !inBall.Met():
		return nil
	}
	var err error
	if !found.Stopped {
		meter.Begin("spending the power that is left", 0.98)
		err = spend(ctx, found, inBall)
	}
	if !found.Met() {
		found.Diagnosis = &search.Diagnosis{Obstacle: search.IdlePower, Factor: norm}
	}
	found.SpentDB = -mask.DB(norm)
	return err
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
	a := real(cmplxs.Dot(way, way))
	b := real(cmplxs.Dot(way, inside))
	c := real(cmplxs.Dot(inside, inside)) - 1
	point := slices.Clone(inside)
	cmplxs.AddScaled(point, complex((math.Sqrt(b*b-a*c)-b)/a, 0), way)
	return point
}
