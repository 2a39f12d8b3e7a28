// Package gauge holds a pattern up against one side of one region: in every direction, under every condition,
// and under the worst errors in range. It works from the weights alone.
//
// Each side has a height, which is 1 on the limit. An error of norm η in the steering vector moves F by at most η‖w‖
// (Cauchy and Schwarz). A factor κ on one element's weight has a worst case in closed form. Factors on several
// are allowed for by the triangle inequality, max|κ − 1|·Σ|wₙfₙ|, which is safe but need not be reached.
package gauge

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Gauge measures one set of weights. It is safe for concurrent use.
type Gauge struct {
	Scale peaks.Scale // at the design's frequency
	Norm  float64     // ‖w‖
	Gains []float64   // the factor that scales each beam to the first one's gain

	ctx     context.Context //nolint:containedctx // a Gauge lives for one measurement
	problem *problem.Problem
	weights []complex128
	total   float64        // Σ|w|
	spread  float64        // max |κ − 1| · Σ|w| over the uncertain elements
	views   []func() *view // of each condition, made when first needed
}

// New prepares to measure weights. Measurements are incomplete once ctx has ended.
func New(ctx context.Context, p *problem.Problem, weights []complex128) *Gauge {
	g := &Gauge{Scale: peaks.ScaleOf(p.Array, p.Mask.Domain), Gains: p.Gains(weights), ctx: ctx, problem: p, weights: weights}
	for _, w := range weights {
		g.total += problem.Abs(w)
	}
	g.Norm = cmplxs.Norm(weights, 2)
	for _, n := range p.Errors.Elements {
		g.spread += p.Errors.Radius() * problem.Abs(weights[n])
	}
	for i := range p.Conditions {
		g.views = append(g.views, sync.OnceValue(func() *view { return g.newView(i, 1) }))
	}
	return g
}

// Of prepares to measure the weights of a bare array, with no errors.
func Of(ctx context.Context, a *array.Array, d mask.Domain, weights []complex128) *Gauge {
	return New(ctx, problem.New(a, mask.Mask{Domain: d}), weights)
}

// Field returns the first beam's co-polar pattern at some points, at the design's frequency and with no errors.
func (g *Gauge) Field(at ...mask.Point) []complex128 {
	directions := make([]r3.Vec, len(at))
	g.Scale.Domain.Directions(directions, at)
	return g.Toward(directions...)
}

// Toward is Field, for directions that need not be the domain's.
func (g *Gauge) Toward(directions ...r3.Vec) []complex128 {
	fields := make([]complex128, len(directions))
	g.views[0]().evaluate(fields, coPolar, directions, tuning{ratio: 1})
	return fields
}

// At returns the field at some probes, scaled to the first beam's gain and with no errors.
func (g *Gauge) At(probes []problem.Probe) []complex128 {
	fields := make([]complex128, len(probes))
	for from, to := 0, 0; from < len(probes); from = to {
		for to < len(probes) && probes[to].Condition == probes[from].Condition {
			to++
		}
		g.atOneCondition(fields[from:to], probes[from:to])
	}
	return fields
}

func (g *Gauge) atOneCondition(dst []complex128, probes []problem.Probe) {
	v := g.views[probes[0].Condition]()
	directions := make([]r3.Vec, len(probes))
	ratios := make([]float64, len(probes))
	parts := make([]complex128, len(probes))
	var wanted [2]bool
	for i := range probes {
		directions[i], ratios[i] = probes[i].Direction, probes[i].Ratio
		wanted = [2]bool{wanted[0] || probes[i].Mix[0] != 0, wanted[1] || probes[i].Mix[1] != 0}
	}
	for _, part := range []part{coPolar, crossPolar} {
		if !wanted[part] {
			continue
		}
		v.evaluate(parts, part, directions, tuning{ratios: ratios})
		for i := range probes {
			dst[i] += probes[i].Mix[part] * parts[i]
		}
	}
}
