// Package hardware finds weights that a beamformer with steps, or with one amplitude, can set.
//
// It solves for ideal weights, rounds them, and hands them to package beamformer to search from. An optimum leaves no
// margin to spend on rounding, and one with a large norm is ruined by the least error. So further starts come from
// problems that allow for an error of σ·‖w‖ in every direction, which is what independent errors of σ on each weight
// give (Mailloux, Phased Array Antenna Handbook, chapter 7).
package hardware

import (
	"context"
	"math"

	"beamstudio/core/internal/beamformer"
	"beamstudio/core/internal/beamwidth"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
)

// idealShare is the part of the progress that the ideal design takes.
const idealShare = 0.25

// Judge measures weights as a check would: against the problem with their own half-width, or their own main lobe's edge.
type Judge func(ctx context.Context, p *problem.Problem, weights []complex128) (*measure.Measurement, error)

// Planner returns the search for a problem that has no hardware.
type Planner func(p *problem.Problem) search.Search

// Around returns the search under hardware's restrictions.
func Around(plan Planner, judge Judge) search.Search {
	return func(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
		ideal, err := plan(p.Ideal())(ctx, p.Ideal(), meter.Part(idealShare))
		if err != nil || problem.Count(ideal.Weights) == 0 { // there is nothing to set
			return ideal, err
		}
		if p.Placement.Move {
			p = p.WithPositions(ideal.Problem.Array.Positions)
		}
		s := &codeSearch{problem: p, plan: plan, judge: judge, ideal: ideal, meter: meter}
		rounded, err := s.measure(ctx, beamformer.Round(p, ideal.Weights))
		if err != nil {
			return nil, err
		}
		best, err := s.run(ctx, rounded)
		if err != nil {
			return nil, err
		}
		return &search.Finding{
			Measurement: best, Ideal: ideal, Rounded: &search.Finding{Measurement: rounded}, Steps: ideal.Steps, Stopped: ctx.Err() != nil,
		}, nil
	}
}

// codeSearch is one search.
type codeSearch struct {
	problem *problem.Problem
	plan    Planner
	judge   Judge
	ideal   *search.Finding
	meter   *search.Meter
}

// measure sets the common gain first, which no code holds.
func (s *codeSearch) measure(ctx context.Context, weights []complex128) (*measure.Measurement, error) {
	m, err := s.judge(ctx, s.problem, measure.Rescale(ctx, s.problem.WithMask(s.ideal.Problem.Mask), weights))
	if err != nil || m.Met() || !s.gainIsFree() {
		return m, err
	}
	// The sidelobes of these weights may start nearer to the beam than the ideal ones do.
	return s.judge(ctx, s.problem, measure.Rescale(ctx, m.Problem, m.Weights))
}

// gainIsFree reports whether the goal pushes the common gain as far as the limits allow.
func (s *codeSearch) gainIsFree() bool {
	kind := s.problem.Goal.Kind
	return (kind == problem.Gain || kind == problem.Slope) && !s.problem.InDBi()
}

// attempt is a start for the search, with more room in it than the ideal weights have.
type attempt struct {
	widening float64 // of the narrowest beam's half-width
	noise    float64 // the share of the rounding noise, σ·‖w‖, that every region allows for
}

// fromIdeal starts from the ideal weights themselves.
var fromIdeal = attempt{widening: 1}

// attempts lists the starts, in order.
func (s *codeSearch) attempts() []attempt {
	const manyElements = 1024
	p := s.problem
	switch {
	case !s.ideal.Met():
		return []attempt{fromIdeal}
	case p.Goal.Kind == problem.Beamwidth:
		return []attempt{{1.02, 0.1}, {1.05, 0.1}, {1.1, 0.2}, {1.2, 0.3}, {1.35, 0.3}, {1.5, 0.3}, {2, 0.5}, {3, 1}}
	case p.Array.Len() > manyElements || p.Hardware.Noise() == 0 || p.Hardware.PhaseOnly || p.Placement.Wanted:
		return []attempt{fromIdeal}
	}
	return []attempt{fromIdeal, {1, 0.3}, {1, 1}}
}

// goodEnoughDB is the loss against the ideal weights at which no further start is tried.
const goodEnoughDB = 3

// needed reports whether an attempt might still beat the best so far.
func (s *codeSearch) needed(a attempt, best *measure.Measurement) bool {
	switch kind := s.problem.Goal.Kind; {
	case !best.Met() || a == fromIdeal:
		return true
	case kind == problem.Beamwidth:
		return best.Objective > a.widening*s.ideal.Objective
	default:
		return kind != problem.Elements && math.Abs(best.Objective-s.ideal.Objective) > goodEnoughDB
	}
}

// start returns the problem to search and the weights to search from, which are nil where there is no such start.
func (s *codeSearch) start(ctx context.Context, a attempt) (*problem.Problem, []complex128) {
	p := s.problem.WithMask(s.ideal.Problem.Mask)
	if a == fromIdeal {
		return p, s.ideal.Weights
	}
	if p.Goal.Kind == problem.Beamwidth {
		p = p.WithShape(len(p.Mask.Regions)-1, p.BeamShape(min(a.widening*s.ideal.Objective, beamwidth.Widest(p))))
	}
	m := p.Mask.Clone()
	for i := range m.Regions {
		if r := &m.Regions[i]; r.MeanDB == nil {
			r.Eta += a.noise * p.Hardware.Noise()
		}
	}
	roomy := p.Ideal().WithMask(m)
	roomy.Boxes, roomy.LMIs = false, false
	if p.Goal.Kind == problem.Beamwidth {
		roomy.Goal.Kind = problem.Norm
	}
	found, err := s.plan(roomy)(ctx, roomy, nil)
	if err != nil || !found.Met() {
		return nil, nil
	}
	return p, found.Weights
}

// run returns the best of the plain rounding and the weights that the searches find.
func (s *codeSearch) run(ctx context.Context, best *measure.Measurement) (*measure.Measurement, error) {
	stage, left := "searching for codes", 1-idealShare
	if s.problem.Hardware.Noise() == 0 {
		stage = "searching for weights within the amplitude limit"
	}
	for _, a := range s.attempts() {
		if ctx.Err() != nil || !s.needed(a, best) {
			break
		}
		p, from := s.start(ctx, a)
		if from == nil {
			continue
		}
		// How many attempts are needed is not known, so each takes most of the progress that is left.
		left /= 5
		s.meter.Begin(stage, 1-left)
		weights := beamformer.Search(ctx, p, from, s.meter.Tell)
		if ctx.Err() != nil && !search.QuickToMeasure(p) {
			break
		}
		found, err := s.judge(context.WithoutCancel(ctx), s.problem, weights)
		if err != nil {
			return nil, err
		}
		if found.Beats(best) {
			best = found
		}
		if s.gainIsFree() {
			// The search leaves the common gain a little short of the limits.
			raised, err := s.measure(context.WithoutCancel(ctx), weights)
			if err != nil {
				return nil, err
			}
			if raised.Beats(best) {
				best = raised
			}
		}
	}
	if ctx.Err() != nil && !best.Met() {
		return nil, ctx.Err()
	}
	return best, nil
}
