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

// The search's budget. Work is counted, never timed, so that a design always gives the same weights.
const (
	rounds      = 24            // of the discrete search, with a measurement after each
	workPerRow  = 2500          // rows evaluated for each channel and watched row, at the default effort
	maxWork     = 800_000_000   // the same, in all
	maxProducts = 3_000_000_000 // of a weight and a row, in the continuous search
)

// closeToIdealDB is the loss against the ideal weights within which a round without gain ends the search,
// at the default effort.
const closeToIdealDB = 0.1

type search struct {
	*demands
	controls  controls
	ideal     []complex128
	progress  func(fraction float64, weights []complex128)
	random    *rand.Rand
	effort    float64 // 1 by default
	best      setting
	bestScore score
}

// Search returns the best weights that it finds for a problem's controls. Those that are 0 in the ideal ones stay 0.
// progress is told the share of the work that is done, and the best weights so far. When ctx ends, those are returned.
func Search(ctx context.Context, p *problem.Problem, ideal []complex128, progress func(float64, []complex128)) []complex128 {
	c := controlsOf(p, ideal)
	s := &search{
		demands: newDemands(ctx, p, c.wiring, ideal), controls: c, ideal: ideal, progress: progress,
		random: rand.New(rand.NewPCG(p.Goal.Seed, 1)),
		effort: math.Pow(3, float64(p.Goal.Effort-problem.UsualEffort)),
	}
	quantised := p.Hardware.Noise() > 0
	continuous := c.stepless(c.lossRange)
	start, done := ideal, 0.0
	s.restart(c.nearest(start, 0, 0))
	s.admitWaiting(s.weights(s.best), maxEntries, 0)
	if !quantised || cmplxs.Distance(continuous.round(start), start, 2) > p.Hardware.Noise()/2*cmplxs.Norm(start, 2) {
		done = 1
		if quantised {
			done = 0.5
		}
		s.descendFromMany(ctx, continuous, done)
		start = s.weights(s.best)
	}
	if quantised {
		s.breakOut(ctx, start, done)
	}
	return s.weights(s.best)
}

// restart forgets the best setting for one that is not yet measured.
func (s *search) restart(from setting) { s.best, s.bestScore = from, score{worst: math.Inf(1)} }

// consider measures a setting, learns from it, and keeps it if it is the best.
func (s *search) consider(ctx context.Context, candidate setting, fraction float64) {
	// pressing is the share of its limit from which a sample that has waited so far is taken in.
	const pressing = 0.8
	s.admitWaiting(s.weights(candidate), maxEntries/4, pressing)
	st := s.load(candidate)
	measured := s.learn(ctx, st)
	if ctx.Err() != nil {
		return
	}
	if measured.beats(s.bestScore) {
		s.best, s.bestScore = st.clone(), measured
	}
	s.progress(fraction, s.weights(s.best))
}

// breakOut rounds weights to codes and improves those, round by round.
func (s *search) breakOut(ctx context.Context, weights []complex128, done float64) {
	b := newBreakout(&s.model, s.controls, s.random)
	from := b.bestRounding(ctx, weights)
	s.restart(from)
	s.consider(ctx, from, done)
	enough := s.idealGoal(ctx) * mask.Amplitude(closeToIdealDB/s.effort)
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
func (s *search) idealGoal(ctx context.Context) float64 {
	if p := s.problem; p.Goal.Kind == problem.Minimax && p.Beams() > 1 { // the model rounds the phases that scan them
		report := measure.Margins(ctx, p.Ideal(), s.ideal)
		return mask.Amplitude(report.ObjectiveDB())
	}
	return s.score(s.load(s.controls.stepless(fullRangeDB).nearest(s.ideal, 0, 0))).goal
}

// descendFromMany takes several starts some way down, and the best of them to the end.
func (s *search) descendFromMany(ctx context.Context, c controls, share float64) {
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
		s.progress(share*float64(k+1)/float64(starts+polishes), s.weights(leader))
	}
	for k := 0; k < polishes && ctx.Err() == nil; k++ {
		leader = s.descend(ctx, c, leader, []float64{100 * math.Pow(3.5, float64(k))}, polishSteps)
		s.consider(ctx, leader, share*float64(starts+k+1)/float64(starts+polishes))
	}
}
