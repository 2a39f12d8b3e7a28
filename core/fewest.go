package core

import (
	"cmp"
	"context"
	"fmt"

	"beamstudio/core/design"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/selection"
)

// fewest searches for the fewest elements, once the whole array is known to meet the mask.
func (s *synthesis) fewest(ctx context.Context) (*Result, error) {
	d := s.design
	whole, err := s.wholeArray(ctx)
	if err != nil || !whole.Status.Met() {
		return whole, err
	}
	steps := []Step{{Value: whole.Objective, Feasible: true}}
	search := selection.Search{
		Problem: s.problem, Keep: make([]bool, len(whole.Weights)), Start: whole.Weights,
		Symmetric: d.Solver.Phase == design.SymmetricPhase && s.problem.HasFloors(),
		Effort:    cmp.Or(d.Goal.Effort, design.DefaultEffort), Seed: d.Goal.Seed,
		Progress: func(fraction float64, fewer []complex128) {
			if fewer != nil {
				steps = append(steps, Step{Value: float64(selection.Count(fewer)), Feasible: true})
				s.stage = fmt.Sprintf("%d elements so far", selection.Count(fewer))
			}
			s.tell(fraction, fewer)
		},
	}
	for _, number := range d.Goal.Keep {
		search.Keep[number-1] = true
	}
	s.begin(fmt.Sprintf("%g elements so far", whole.Objective), 0.98)
	weights, err := search.Run(ctx)
	if err != nil {
		return s.stoppedAt(ctx, err, &convex.Solution{Weights: weights}, d.Mask, steps)
	}
	r, err := measure(ctx, d, s.problem.Array, d.Mask, weights)
	if err != nil {
		return s.stoppedAt(ctx, err, &convex.Solution{Weights: weights}, d.Mask, steps)
	}
	if r.Steps = steps; !r.Status.Met() {
		return whole, nil
	}
	return r, nil
}

// wholeArray returns weights that meet the mask with all the elements, or else the closest design.
// Symmetric weights are far quicker to find, so they are tried first even where the phase is free.
func (s *synthesis) wholeArray(ctx context.Context) (*Result, error) {
	s.begin("checking the mask with all the elements", 0.05)
	aim := convex.Aim{Goal: convex.Norm}
	if frame, ok := s.problem.MirrorFrame(); ok && s.problem.HasFloors() && s.design.Solver.Phase != design.SymmetricPhase {
		if r, _, err := s.solveAndMeasure(ctx, s.symmetricEngine(s.problem, frame), aim, s.design.Mask); err != nil || r != nil && r.Status.Met() {
			return r, err
		}
	}
	e, err := s.newEngine(s.problem)
	if err != nil {
		return nil, err
	}
	r, _, err := s.solveAndMeasure(ctx, e, aim, s.design.Mask)
	if err == nil && (r == nil || !r.Status.Met()) {
		r, _, err = s.closest(ctx, e, aim, s.design.Mask)
	}
	return r, err
}
