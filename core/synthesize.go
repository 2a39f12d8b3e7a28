// Package core finds the weights of an antenna array whose pattern meets a mask, and measures them.
package core

import (
	"context"
	"math/cmplx"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Synthesize finds the best weights for a design, and measures them.
//
// A mask that cannot be met is a Result, not an error. When ctx is cancelled the error is ctx's own,
// except that a search that already has weights that meet the mask returns them, marked Stopped.
func Synthesize(ctx context.Context, d *design.Design, options Options) (*Result, error) {
	if needsHardware(d) {
		return synthesizeHardware(ctx, d, options)
	}
	a, err := d.BuildArray()
	if err != nil {
		return nil, err
	}
	var at mask.Point
	if len(d.Mask.Beams) > 0 {
		at = d.Mask.Beams[0].At
	}
	weights := make([]complex128, a.Len())
	a.Steering(weights, d.Mask.Domain.Direction(at))
	for n, s := range weights {
		weights[n] = cmplx.Conj(s) / complex(float64(a.Len()), 0)
	}
	return Check(ctx, d, weights)
}

// Check measures anyone's weights, as they are, against a design. The status is Feasible or Unmet.
func Check(ctx context.Context, d *design.Design, weights []complex128) (*Result, error) {
	d = asJudged(d)
	a, err := d.BuildArray()
	if err != nil {
		return nil, err
	}
	r := &Result{Status: Unmet, Weights: weights, Array: a, Mask: d.Mask}
	if r.Report, err = pattern.Measure(ctx, a, weights, d.Mask, pattern.Conditions{Grid: d.Solver.Grid}); err != nil {
		return nil, err
	}
	if r.Report.Met() {
		r.Status = Feasible
	}
	r.Objective = r.Report.ObjectiveDB()
	r.Figures, err = pattern.Describe(ctx, a, weights, d.Mask)
	checkHardware(d, r)
	return r, err
}
