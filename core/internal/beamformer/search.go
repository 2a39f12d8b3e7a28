package beamformer

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Problem is one whose ideal weights are known.
type Problem struct {
	*problem.Problem
	Ideal []complex128 // those that are 0 stay 0
	// Progress is told the share of the work that is done, and the best weights so far.
	Progress func(fraction float64, weights []complex128)
}

// The search's budget. Work is counted, never timed, so that a design always gives the same weights.
const (
	rounds      = 24            // of the discrete search, with a measurement after each
	workPerRow  = 2500          // rows evaluated for each element and watched row, at the default effort
	maxWork     = 800_000_000   // the same, in all
	maxProducts = 3_000_000_000 // of a weight and a row, in the continuous search
)

// closeToIdealDB is the loss against the ideal weights within which a round without gain ends the search,
// at the default effort.
const closeToIdealDB = 0.1

type search struct {
	*demands
	controls  Controls
	random    *rand.Rand
	effort    float64 // 1 by default
	best      setting
	bestScore score
}

// Search returns the best weights that it finds for the design's controls. When ctx ends, they are the best so far.
func Search(ctx context.Context, given *problem.Problem, ideal []complex128, progress func(float64, []complex128)) []complex128 {
	p := &Problem{given, ideal, progress}
	s := &search{
		demands: newDemands(p), controls: controlsOf(p.Hardware), random: rand.New(rand.NewPCG(p.Goal.Seed, 1)),
		effort: math.Pow(3, float64(p.Goal.Effort-problem.UsualEffort)),
	}
	quantised := p.Hardware.Noise() > 0
	continuous := Controls{lossRange: s.controls.lossRange}
	start, done := p.Ideal, 0.0
	s.restart(s.controls.nearest(start, 0, 0))
	s.admitWaiting(s.best.weights(), maxEntries)
	if !quantised || cmplxs.Distance(continuous.Round(start), start, 2) > p.Hardware.Noise()/2*cmplxs.Norm(start, 2) {
		if done = 1; quantised {
			done = 0.5
		}
		s.descendFromMany(ctx, continuous, done)
		start = s.best.weights()
	}
	if quantised {
		s.breakOut(ctx, start, done)
	}
	return s.best.weights()
}

// restart forgets the best setting for one that is not yet measured.
func (s *search) restart(from setting) { s.best, s.bestScore = from, score{worst: math.Inf(1)} }

// consider measures a setting, learns from it, and keeps it if it is the best.
func (s *search) consider(ctx context.Context, candidate setting, fraction float64) {
	st := s.load(candidate)
	weights := st.weights()
	report := measure.Margins(ctx, s.problem.Problem, weights)
	if ctx.Err() != nil {
		return
	}
	if measured := s.learn(st, report); measured.beats(s.bestScore) {
		s.best, s.bestScore = st.clone(), measured
	}
	s.admitWaiting(weights, maxEntries/4)
	s.problem.Progress(fraction, s.best.weights())
}

// breakOut rounds weights to codes and improves those, round by round.
func (s *search) breakOut(ctx context.Context, weights []complex128, done float64) {
	b := newBreakout(&s.model, s.controls, s.random)
	from := b.bestRounding(ctx, weights)
	s.restart(from)
	s.consider(ctx, from, done)
	enough := s.idealGoal() * mask.Amplitude(closeToIdealDB/s.effort)
	for round := 1; round <= rounds && ctx.Err() == nil; round++ {
		b.watch(s.load(from))
		work := s.effort * min(workPerRow*float64(len(s.columns)*max(b.model.rows(), 50)), maxWork)
		before := s.bestScore
		from = b.run(ctx, from, int(work/rounds))
		s.consider(ctx, from, done+(1-done)*float64(round)/rounds)
		if s.hasGoal && s.bestScore == before && before.worst <= 1 && before.goal <= enough {
			return
		}
	}
}

// idealGoal returns the goal's figure for the ideal weights, which no codes can better.
func (s *search) idealGoal() float64 {
	return s.score(s.load(Controls{lossRange: fullRangeDB}.nearest(s.problem.Ideal, 0, 0))).goal
}

// descendFromMany takes several starts some way down, and the best of them to the end.
func (s *search) descendFromMany(ctx context.Context, c Controls, share float64) {
	const iterations, polishes = 120, 5
	products := float64(2 * 2 * iterations * len(s.columns) * max(s.rows(), 1))
	starts := int(max(1, s.effort*min(12, maxProducts/2/products)))
	steps := int(max(25, iterations*min(1, s.effort*maxProducts/polishes/products)))
	polishSteps := int(max(50, min(8*iterations, 2*iterations*s.effort*maxProducts/polishes/products)))
	var leader setting
	lead := math.Inf(1)
	for k := 0; k < starts && ctx.Err() == nil; k++ {
		found := s.load(s.descend(ctx, c, s.start(c, k), []float64{8, 40}, steps))
		// The limits are not yet held exactly, so a miss is priced and does not rank first.
		rated := s.score(found)
		merit := math.Log(rated.worst)
		if s.hasGoal {
			merit = math.Log(rated.goal) + 4*max(0, merit)
		}
		if merit < lead || k == 0 {
			leader, lead = found.setting, merit
		}
		s.problem.Progress(share*float64(k+1)/float64(starts+polishes), leader.weights())
	}
	for k := 0; k < polishes && ctx.Err() == nil; k++ {
		leader = s.descend(ctx, c, leader, []float64{100 * math.Pow(3.5, float64(k))}, polishSteps)
		s.consider(ctx, leader, share*float64(starts+k+1)/float64(starts+polishes))
	}
}
