package core

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/parallel"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

var errNoSphere = &design.Error{
	Key: "goal.kind", Problem: "directivity needs the pattern over the whole sphere, and the element patterns do not cover it or the array is too wide",
	Cure: "use patterns of the whole sphere, or the goal \"norm\"",
}

// Check measures anyone's weights, as they are, against a design. The status is Feasible or Unmet.
// For the beamwidth goal, the objective is the narrowest half-width outside which these weights stay under the level.
func Check(ctx context.Context, d *design.Design, weights []complex128) (*Result, error) {
	start := time.Now()
	if err := d.Validate(); err != nil {
		return nil, err
	}
	d = asJudged(d)
	a, err := d.BuildArray()
	if err != nil {
		return nil, err
	}
	if len(weights) != a.Len() {
		return nil, fmt.Errorf("%d weights for %d elements; give one for each", len(weights), a.Len())
	}
	if n := slices.IndexFunc(weights, func(w complex128) bool { return !(cmplx.Abs(w) < 1e100) }); n >= 0 {
		return nil, fmt.Errorf("the weight of element %d is %v; give a finite number", n+1, weights[n])
	}
	m := d.Mask
	if d.Goal.Kind == design.Beamwidth {
		m = beamwidthMask(d, halfWidthOf(ctx, d, a, weights))
	}
	r, err := measure(ctx, d, a, m, weights)
	if err != nil {
		return nil, err
	}
	checkHardware(d, r)
	r.Elapsed = time.Since(start)
	return r, nil
}

// conditionsOf returns where, and under which errors, a design's regions must hold.
func conditionsOf(d *design.Design) pattern.Conditions {
	u := d.Uncertainty
	return pattern.Conditions{Grid: d.Solver.Grid, Elements: u.Elements, Gain: u.Gain, PhaseDeg: u.PhaseDeg}
}

// halfWidthOf returns the narrowest half-width that weights reach, or the widest allowed.
func halfWidthOf(ctx context.Context, d *design.Design, a *array.Array, weights []complex128) float64 {
	u, widths := d.Uncertainty, widthsOf(d)
	g := gauge.New(ctx, a, d.Mask.Domain, weights, gauge.NewErrors(u.Elements, a.Len(), u.Gain, u.PhaseDeg))
	return widths.at(1 + sort.Search(widths.last-1, func(i int) bool {
		outside := outsideBeam(d, widths.at(i+1))
		return !(g.Worst(&outside, gauge.Upper, d.Solver.Grid).Height > mask.Amplitude(pattern.ToleranceDB))
	}))
}

// measure holds weights against a mask and the design's limits. The status is Feasible or Unmet.
func measure(ctx context.Context, d *design.Design, a *array.Array, m mask.Mask, weights []complex128) (*Result, error) {
	r := &Result{Status: Unmet, Weights: weights, Array: a, Mask: m}
	r.Viewer, _ = NewViewer(d)
	var offGrid pattern.Report
	tasks := []func(){
		func() { r.Report, _ = pattern.Measure(ctx, a, weights, m, conditionsOf(d)) },
		func() { r.Figures, _ = pattern.Describe(ctx, a, weights, m) },
	}
	if everywhere := conditionsOf(d); everywhere.Grid > 0 {
		everywhere.Grid = 0
		tasks = append(tasks, func() { offGrid, _ = pattern.Measure(ctx, a, weights, m, everywhere) })
	}
	if parallel.For(len(tasks), func(i int) { tasks[i]() }); ctx.Err() != nil { // their only error
		return nil, ctx.Err()
	}
	if d.Goal.Kind == design.Directivity && r.Figures.DirectivityDBi == nil && r.Figures.Driven > 0 {
		return nil, errNoSphere
	}
	r.Objective = objectiveOf(ctx, d, r)
	if d.Solver.Grid > 0 {
		worst, _ := offGrid.Worst()
		if r.OffGridExcessDB = new(max(0, -worst.MarginDB)); d.Goal.Kind == design.Sidelobe || d.Goal.Kind == design.Match {
			*r.OffGridExcessDB = max(*r.OffGridExcessDB, offGrid.ObjectiveDB()-r.Objective)
		}
	}
	if r.Explanation = weightFault(d, weights); r.Explanation == "" && r.Report.Met() {
		r.Status = Feasible
	} else if r.Explanation == "" {
		r.Explanation = "The weights miss " + missed(r) + "."
	}
	if warning := superdirectivity(ctx, d, r); warning != "" {
		r.Warnings = append(r.Warnings, warning)
	}
	return r, ctx.Err()
}

func objectiveOf(ctx context.Context, d *design.Design, r *Result) float64 {
	switch d.Goal.Kind {
	case design.Norm:
		return mask.DB(r.Figures.Norm)
	case design.Variance:
		received := gauge.New(ctx, r.Array, r.Mask.Domain, r.Weights, gauge.Errors{}).Field(d.Goal.Interferers...)
		return mask.DB(math.Hypot(cmplxs.Norm(received, 2), mask.Amplitude(d.Goal.NoiseDB)*r.Figures.Norm))
	case design.Directivity:
		if r.Figures.DirectivityDBi == nil {
			return mask.FloorDB
		}
		return *r.Figures.DirectivityDBi
	case design.Beamwidth:
		return halfWidthIn(r.Mask)
	case design.Elements:
		return float64(r.Figures.Driven)
	default:
		return r.Report.ObjectiveDB()
	}
}

// weightFault says which limit on the weights themselves is passed, if any.
func weightFault(d *design.Design, weights []complex128) string {
	allowance := mask.Amplitude(pattern.ToleranceDB)
	if norm, limit := cmplxs.Norm(weights, 2), d.Limits.WeightPower; limit > 0 && norm > math.Sqrt(limit)*allowance {
		return fmt.Sprintf("The weights' power is %.4g, over limits.weight_power = %g.", norm*norm, limit)
	}
	if largest, limit := cmplxs.Norm(weights, math.Inf(1)), d.Limits.MaxAmplitude; limit > 0 && largest > limit*allowance {
		return fmt.Sprintf("The largest amplitude is %.4g, over limits.max_amplitude = %g.", largest, limit)
	}
	for _, number := range d.Array.Off {
		if weights[number-1] != 0 {
			return fmt.Sprintf("Element %d is switched off, but its weight is not 0.", number)
		}
	}
	return ""
}
