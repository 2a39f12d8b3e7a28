package core

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/verdict"
)

// newResult puts a finding and its verdict into the design's own terms.
func newResult(ctx context.Context, d *design.Design, f *search.Finding, v *verdict.Verdict) *Result {
	p := f.Problem
	r := &Result{
		Status: Status(v.Status), Bound: v.Bound, RelaxDB: v.RelaxDB, Explanation: v.Explanation.Text,
		Weights: f.Weights, Objective: f.Objective, Report: f.Report, Figures: f.Figures, OffGridExcessDB: f.OffGridExcessDB,
		PhaseCodes: f.PhaseCodes, AttenuatorCodes: f.AttenuatorCodes, Stopped: f.Stopped,
		Array: p.Array, Mask: p.Mask.Clone(), Viewer: &Viewer{p},
	}
	if p.Goal.Kind == problem.Gain {
		r.Mask.Beams[0].GainDB = f.Objective
	}
	if p.Placement.Move {
		r.Positions = inOwnUnit(d, p.Array.Positions)
	}
	for _, step := range f.Steps {
		r.Steps = append(r.Steps, Step(step))
	}
	for _, c := range v.Conflicts {
		conflict := Conflict{Region: c.Region, Side: c.Side, Share: c.Share}
		for _, probe := range c.At {
			conflict.At = append(conflict.At, probe.At)
		}
		r.Conflicts = append(r.Conflicts, conflict)
	}
	r.addCure(v.Explanation)
	for _, warning := range v.Warnings {
		r.Warnings = append(r.Warnings, warning.Text)
		r.addCure(warning)
	}
	if f.Ideal != nil {
		r.Ideal = newResult(ctx, d, f.Ideal, verdict.Of(ctx, f.Ideal))
		r.Rounded = newResult(ctx, d, f.Rounded, verdict.Of(ctx, f.Rounded))
	}
	return r
}

func (r *Result) addCure(remark verdict.Remark) {
	cure := remark.Cure
	if cure == nil {
		return
	}
	r.Cures = append(r.Cures, Cure{For: remark.Text, Label: cure.Label, Apply: func(d *design.Design) {
		if cure.Edit != nil {
			cure.Edit(&d.Mask)
		}
		if cure.WeightPower > 0 {
			d.Limits.WeightPower = cure.WeightPower
		}
	}})
}

// inOwnUnit converts positions from wavelengths.
func inOwnUnit(d *design.Design, positions []r3.Vec) (converted []r3.Vec) {
	scale := 1 / d.WavelengthsPerUnit()
	for _, p := range positions {
		converted = append(converted, r3.Scale(scale, p))
	}
	return converted
}

// meter returns nil where nobody listens.
func (o Options) meter(d *design.Design) *search.Meter {
	if o.Progress == nil {
		return nil
	}
	return search.NewMeter(func(stage string, fraction float64, draft search.Draft) {
		o.Progress(Progress{Stage: stage, Fraction: fraction, Draft: draft.Weights, Positions: inOwnUnit(d, draft.Positions)})
	})
}
