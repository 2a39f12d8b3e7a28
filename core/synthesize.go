// Package core finds the weights of an antenna array whose pattern meets a mask, and measures them.
//
// Synthesize solves a design; Check measures anyone's weights against one. No verdict rests on the solver's
// word: a mask is met only if the pattern of the weights, measured afresh, meets it.
//
// This package is only the door. A design is compiled into a problem, a search finds weights for that,
// and a verdict says what may be claimed of them; docs/architecture.md follows the way.
package core

import (
	"context"
	"errors"
	"time"

	"beamstudio/core/design"
	"beamstudio/core/internal/compile"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/placement"
	"beamstudio/core/internal/plan"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/internal/verdict"
)

// Synthesize finds the best weights for a design, and measures them.
//
// A mask that cannot be met is a Result, not an error. When ctx is cancelled the error is ctx's own,
// except that a search that already has weights that meet the mask returns them, marked Stopped.
// A search for a layout returns its best so far in the same way, whether or not that meets the mask.
func Synthesize(ctx context.Context, d *design.Design, options Options) (*Result, error) {
	start := time.Now()
	if err := d.Validate(); err != nil {
		return nil, err
	}
	known := compile.Uncoupled(d)
	p, err := compile.Problem(known)
	if err == nil {
		err = compile.CheckSolvable(p)
	}
	if err != nil {
		return nil, err
	}
	found, err := plan.Solve(ctx, p, options.meter(d))
	if err != nil {
		return nil, atKey(err)
	}
	if found.Stopped {
		ctx = context.WithoutCancel(ctx)
	}
	r := newResult(ctx, d, found, verdict.Of(ctx, found))
	if known != d {
		r, err = withCoupling(ctx, d, found)
	}
	if err != nil {
		return nil, atKey(err)
	}
	r.Elapsed = time.Since(start)
	return r, nil
}

// withCoupling measures, with the coupling, weights that were designed without it.
func withCoupling(ctx context.Context, d *design.Design, uncoupled *search.Finding) (*Result, error) {
	p, err := compile.Problem(d)
	if err != nil {
		return nil, err
	}
	coupled := *uncoupled
	coupled.Measurement, err = plan.Judge(ctx, p, measure.Rescale(ctx, p.WithMask(uncoupled.Problem.Mask), uncoupled.Weights))
	if err != nil {
		return nil, err
	}
	return newResult(ctx, d, &coupled, verdict.WithCoupling(ctx, coupled.Measurement, uncoupled)), nil
}

// atKey turns the engine's refusals into faults of the design.
func atKey(err error) error {
	rule, breaksRule := errors.AsType[*placement.RuleError](err)
	switch {
	case breaksRule:
		return &design.Error{Key: "placement." + rule.Key, Problem: rule.Problem, Cure: rule.Cure}
	case errors.Is(err, convex.ErrNoSphere):
		return &design.Error{
			Key:     "goal.kind",
			Problem: "directivity needs the pattern over the whole sphere, and the element patterns do not cover it or the array is too wide",
			Cure:    `use patterns of the whole sphere, or the goal "norm"`,
		}
	case errors.Is(err, shaped.ErrNoMirror):
		return &design.Error{
			Key:     "solver.phase",
			Problem: "symmetric weights need an array that is its own mirror image through a centre, with equal, uncoupled elements",
			Cure:    `use phase = "free"`,
		}
	}
	return err
}
