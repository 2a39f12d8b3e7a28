// Package beamwidth finds the narrowest half-width outside which a pattern can be held under a level.
//
// A wider beam is never harder, so the problem is quasiconvex, and a bracket on the half-width closes by convex
// feasibility problems (Boyd and Vandenberghe, Convex Optimization, section 4.2.5). At the narrowest width,
// the weights of least norm are taken.
package beamwidth

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sort"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/optimum"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/mask"
)

// widths is the half-widths that may be tried: the multiples 1…last of a resolution.
type widths struct {
	resolution float64
	last       int
}

func (w widths) at(index int) float64 {
	return problem.Tidy(float64(min(index, w.last)) * w.resolution)
}

func widthsOf(p *problem.Problem) widths {
	const degrees, cosines, most, rounding = 0.01, 1e-4, 1e9, 1e-6
	at, d := p.Mask.Beams[0].At, p.Mask.Domain
	low, high := d.Range()
	resolution, widest := degrees, 180.0 // beyond the widest, nothing is left of the domain
	switch {
	case d == mask.UV:
		resolution, widest = cosines, 1+math.Hypot(at.X, at.Y)
	case d.IsPlane():
		resolution = cosines
		widest = math.Hypot(1+math.Abs(at.X), 1+math.Abs(at.Y))
	case d.IsCut() && !d.IsCircle():
		widest = max(at.X-low, high-at.X)
	}
	resolution = cmp.Or(p.Goal.Resolution, resolution)
	widest = min(widest, cmp.Or(p.Goal.MaxHalfWidth, widest))
	return widths{resolution, int(max(1, min(most, math.Floor(widest/resolution+rounding))))}
}

// Widest returns the greatest half-width that may be tried.
func Widest(p *problem.Problem) float64 {
	w := widthsOf(p)
	return w.at(w.last)
}

// Reached returns the problem at the narrowest half-width that some weights reach, or at the widest allowed.
func Reached(ctx context.Context, p *problem.Problem, weights []complex128) *problem.Problem {
	w := widthsOf(p)
	outside := gauge.Demand{Region: len(p.Mask.Regions), Side: gauge.Upper}
	return p.WithHalfWidth(w.at(1 + sort.Search(w.last-1, func(i int) bool {
		height := gauge.New(ctx, p.WithHalfWidth(w.at(i+1)), weights).Worst(outside).Height
		return !(height > mask.Amplitude(gauge.ToleranceDB))
	})))
}

// bracket holds the narrowest half-width: it is above index low, and at most index high.
type bracket struct {
	low, high     int
	lowDB, highDB float64 // by how much the level was missed there; NaN at an end that has not been tried
	streak        int     // steps in a row that have moved the same end: negative for low
}

// next returns the index to try. A main lobe's depth in dB grows about in step with its width, so a straight
// line through the known levels is a better guess than the middle, which is the fallback.
func (b *bracket) next(depthDB float64) int {
	const leastStep, longestStreak = 0.02, 2
	low, high := float64(b.low), float64(b.high)
	guess := (low + high) / 2
	switch {
	case math.IsNaN(b.highDB):
		atLeast := 1 + leastStep*math.Pow(3, float64(-b.streak))
		guess = low * min(max(depthDB/max(depthDB-b.lowDB, 1), atLeast), 2)
	case b.streak > longestStreak || b.streak < -longestStreak || math.IsInf(b.lowDB, 1):
	case math.IsNaN(b.lowDB):
		guess = high * min(max(depthDB/(depthDB-b.highDB), 0.5), 1-leastStep)
	case b.lowDB > b.highDB:
		guess = low + (high-low)*b.lowDB/(b.lowDB-b.highDB)
	}
	return min(max(int(math.Round(guess)), b.low+1), b.high-1)
}

// bisection is one search.
type bisection struct {
	problem *problem.Problem // without the goal's region
	meter   *search.Meter
	solver  search.Solver
	widths  widths
	bracket

	proven int              // the widest index that is proven impossible, or 0
	cap    float64          // that the proof rests on, or 0
	best   *convex.Solution // at index high
	steps  []search.Step
}

// Find is the search.Search of the goal Beamwidth.
// Each step minimises the level outside the beam, but only until it is known to be over or under the limit.
func Find(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
	b := &bisection{problem: p, meter: meter, widths: widthsOf(p)}
	b.bracket = bracket{high: b.widths.last + 1, lowDB: math.NaN(), highDB: math.NaN()}
	// A Chebyshev pattern, the best on a line, falls through a ratio R in acosh(R)/π lobes.
	beam := p.Mask.Beams[0]
	depthDB := max(beam.GainDB-p.Goal.SidelobeDB, 0) + 6
	lobes := depthDB * math.Ln10 / 20 / math.Pi
	lobe := peaks.ScaleOf(p.Array, p.Mask.Domain).LobeAt(beam.At)
	index := min(max(int(lobes*lobe/b.widths.resolution), 1), b.widths.last)
	err := b.renewSolver(index)
	for ; err == nil && b.high-b.low > 1; index = b.next(depthDB) {
		err = b.step(ctx, index)
	}
	var found *search.Finding
	if err == nil {
		found, err = b.leastWeights(ctx)
	}
	if err != nil && b.best != nil {
		return search.Stopped(ctx, err, p.WithHalfWidth(b.widths.at(b.high)), b.best.Weights, b.steps)
	} else if err != nil {
		return nil, err
	}
	found.Steps = b.steps
	if found.Met() {
		found.Evidence = search.Evidence{Step: b.widths.resolution, Cap: b.cap}
		if narrowest := b.proven >= min(b.high, b.widths.last)-1; narrowest || b.proven > 0 {
			found.Bound = new(b.widths.at(min(b.proven, b.widths.last-1)))
		}
	}
	return found, nil
}

func (b *bisection) renewSolver(index int) (err error) {
	b.solver, err = shaped.NewSolver(b.problem.WithHalfWidth(b.widths.at(index)), b.meter)
	return err
}

// step tries a half-width, and moves an end of the bracket to it.
func (b *bisection) step(ctx context.Context, index int) error {
	w := b.widths
	left := math.Log(float64(b.high-b.low)) / math.Log(float64(w.last+1))
	b.meter.Begin(fmt.Sprintf("half-width between %g and %g", w.at(b.low), w.at(b.high)), 0.85*(1-0.9*left))
	solution, err := b.try(ctx, index)
	switch {
	case err != nil:
		return err
	case reaches(solution):
		b.high, b.highDB = index, min(mask.DB(solution.Estimate), 0)
		b.streak = max(b.streak, 0) + 1
		b.best = solution
	case solution.Infeasible && b.best == nil: // the other limits conflict, at any width
		b.low = w.last
	default:
		b.low, b.lowDB = index, max(mask.DB(solution.Estimate), 0)
		b.streak = min(b.streak, 0) - 1
		if rulesOut(solution) {
			b.proven, b.cap = index, solution.Cap
		}
	}
	b.steps = append(b.steps, search.Step{Value: w.at(index), Feasible: reaches(solution), Low: w.at(b.low), High: w.at(b.high)})
	return nil
}

func reaches(s *convex.Solution) bool {
	return s.Holds() && s.Bound <= 1 && s.Value <= 1+convex.MostExcess
}

func rulesOut(s *convex.Solution) bool { return !s.Infeasible && s.Bound > 1 }

// try solves at a half-width. The solver is scaled for the widths before, so where it settles nothing a new one takes over.
func (b *bisection) try(ctx context.Context, index int) (*convex.Solution, error) {
	sub := convex.Subproblem{Goal: convex.LastCeiling, Threshold: 1}
	b.solver.ReshapeLast(b.problem.BeamShape(b.widths.at(index)))
	solution, err := b.solver.Solve(ctx, sub)
	if err != nil || shaped.IsLocal(b.solver) || reaches(solution) || rulesOut(solution) {
		return solution, err
	}
	if err := b.renewSolver(index); err != nil {
		return nil, err
	}
	return b.solver.Solve(ctx, sub)
}

// leastWeights returns those of least norm at the bracket's wide end, or else the closest design there.
func (b *bisection) leastWeights(ctx context.Context) (*search.Finding, error) {
	halfWidth := b.widths.at(b.high)
	p := b.problem.WithHalfWidth(halfWidth)
	sub := convex.Subproblem{Goal: convex.Norm}
	b.solver.ReshapeLast(p.BeamShape(halfWidth))
	b.meter.Begin(fmt.Sprintf("least weights at a half-width of %g", halfWidth), 0.95)
	if b.best != nil {
		sub.Rise = max(1, b.best.Value)
		if found, _, err := optimum.Solve(ctx, p, b.solver, sub); err != nil || found != nil && found.Met() {
			return found, err
		}
		if m, err := measure.Weights(ctx, p, b.best.Weights); err != nil || m.Met() {
			return &search.Finding{Measurement: m}, err
		}
	}
	return optimum.Closest(ctx, p, b.solver, sub, b.meter)
}
