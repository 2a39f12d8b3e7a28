package beamformer

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Problem is a design whose ideal weights are known.
type Problem struct {
	Design *design.Design // for its goal, limits, grid and hardware
	Array  *array.Array
	// Mask gives every null and every beam but the first a tolerance, unless both controls are continuous.
	Mask       mask.Mask
	Conditions pattern.Conditions
	Ideal      []complex128 // those that are 0 stay 0
	// Progress is told the share of the work that is done, and the best weights so far.
	Progress func(fraction float64, weights []complex128)
}

// The search's budget. Work is counted, never timed, so that a design always gives the same weights.
const (
	rounds      = 24            // of the discrete search, with a measurement after each
	workPerRow  = 2500          // rows evaluated for each element and row, at the default effort
	maxWork     = 800_000_000   // the same, in all
	maxProducts = 3_000_000_000 // of a weight and a row, in the continuous search
)

type search struct {
	*demands
	controls  Controls
	random    *rand.Rand
	effort    float64 // 1 by default
	best      setting
	bestScore score
}

// Search returns the best weights that it finds for the design's controls. When ctx ends, they are the best so far.
func Search(ctx context.Context, p *Problem) []complex128 {
	s := &search{
		demands: newDemands(p), controls: ControlsOf(p.Design), random: rand.New(rand.NewPCG(p.Design.Goal.Seed, 1)),
		effort: math.Pow(3, float64(cmp.Or(p.Design.Goal.Effort, design.DefaultEffort)-design.DefaultEffort)),
	}
	quantised := s.controls.Noise() > 0
	continuous := Controls{lossRange: s.controls.lossRange}
	start, done := p.Ideal, 0.0
	s.restart(s.controls.nearest(start, 0, 0))
	s.admitWaiting(s.best.weights(), maxEntries)
	if !quantised || cmplxs.Distance(continuous.Round(start), start, 2) > s.controls.Noise()/2*cmplxs.Norm(start, 2) {
		if done = 1; quantised {
			done = 0.5
		}
		s.descendFromMany(ctx, continuous, done)
		start = s.best.weights()
	}
	if quantised {
		s.restart(s.bestRounding(ctx, start))
		s.breakOut(ctx, done)
	}
	return s.best.weights()
}

// restart forgets the best setting for one that is not yet measured.
func (s *search) restart(from setting) { s.best, s.bestScore = from, score{worst: math.Inf(1)} }

// consider measures a setting, learns from it, and keeps it if it is the best.
func (s *search) consider(ctx context.Context, candidate setting, fraction float64) {
	st := s.load(candidate)
	weights := st.weights()
	report, err := pattern.Measure(ctx, s.array, weights, s.problem.Mask, s.problem.Conditions)
	if err != nil {
		return
	}
	if measured := s.learn(st, report); measured.beats(s.bestScore) {
		s.best, s.bestScore = st.clone(), measured
	}
	s.admitWaiting(weights, maxEntries/4)
	s.problem.Progress(fraction, s.best.weights())
}

// bestRounding returns the best of the roundings that differ in where the grids of phase and loss lie.
func (s *search) bestRounding(ctx context.Context, weights []complex128) setting {
	best := s.load(s.controls.nearest(weights, 0, 0))
	bestScore := s.score(best)
	for k := 0; k < 32 && ctx.Err() == nil; k++ {
		st := s.load(s.controls.nearest(weights, s.random.Float64()*s.controls.phaseStep, (s.random.Float64()-0.5)*s.controls.lossStep))
		if rated := s.score(st); rated.beats(bestScore) {
			best, bestScore = st, rated
		}
	}
	return best.setting
}

func (s *search) breakOut(ctx context.Context, done float64) {
	b := &breakout{model: &s.model, controls: s.controls, random: s.random}
	work := s.effort * min(float64(workPerRow*len(s.columns)*max(s.rows(), 50)), maxWork)
	from := s.best
	s.consider(ctx, from, done)
	for round := 1; round <= rounds && ctx.Err() == nil; round++ {
		from = b.run(ctx, from, int(work/rounds)).setting
		s.consider(ctx, from, done+(1-done)*float64(round)/rounds)
	}
}

// descendFromMany takes several starts some way down, and the best of them to the end.
func (s *search) descendFromMany(ctx context.Context, c Controls, share float64) {
	const iterations, polishes = 120, 5
	products := float64(2 * 2 * iterations * len(s.columns) * max(s.rows(), 1))
	starts := int(max(1, s.effort*min(12, maxProducts/2/products)))
	steps := int(max(25, iterations*min(1, s.effort*maxProducts/polishes/products)))
	var leader setting
	lead := math.Inf(1)
	for k := 0; k < starts && ctx.Err() == nil; k++ {
		found := s.load(s.descend(ctx, c, s.scatter(c, k), []float64{8, 40}, steps))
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
		leader = s.descend(ctx, c, leader, []float64{min(100*math.Pow(3, float64(k)), 2000)}, 2*steps)
		s.consider(ctx, leader, share*float64(starts+k+1)/float64(starts+polishes))
	}
}

// scatter returns a start near the ideal weights. An amplitude that the controls cannot reach is imitated by turning
// the element's phase, one way or the other at random: a·cos δ is then the amplitude that is wanted, on average.
// Every second start for a shaped beam is instead a lobe that is broadened by a quadratic phase.
func (s *search) scatter(c Controls, attempt int) setting {
	start := c.nearest(s.problem.Ideal, 0, 0)
	shaped := slices.ContainsFunc(s.problem.Mask.Regions, func(r mask.Region) bool { return len(r.Lower)+len(r.Target) > 0 })
	if shaped && attempt%2 == 1 {
		low, high := s.array.Bounds()
		steering := make([]complex128, len(s.columns))
		s.array.Steering(steering, s.problem.Mask.Domain.Direction(MainLobe(s.problem.Mask)))
		curvature := 3 * s.random.Float64() * math.Sqrt(r3.Norm(r3.Sub(high, low)))
		for n, p := range s.array.Positions {
			offset := r3.Sub(r3.Scale(2, p), r3.Add(low, high))
			start.phase[n] = curvature*r3.Norm2(offset)/max(r3.Norm2(r3.Sub(high, low)), 1e-12) - cmplx.Phase(steering[n])
		}
	}
	depth := 0.2 + 0.8*s.random.Float64()
	for n, w := range start.weights() {
		if w != 0 {
			turn := 0.05 + depth*math.Acos(min(1, cmplx.Abs(s.problem.Ideal[n]/w)))
			start.phase[n] += math.Copysign(turn, s.random.Float64()-0.5)
		}
	}
	start.gain *= complex(cmplxs.Norm(s.problem.Ideal, 2)/cmplxs.Norm(start.weights(), 2), 0)
	return start
}
