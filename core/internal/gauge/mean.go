package gauge

import (
	"math"

	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// MeanRule returns the rule of the mean over a region, under a condition.
func MeanRule(p *problem.Problem, region, condition int) quadrature.Rule {
	c := &p.Conditions[condition]
	return quadrature.Over(&c.Regions[region], peaks.ScaleOf(c.Co, p.Mask.Domain).Tuned(c.High), p.Grid)
}

// StrongestRMS returns the root mean square of Strongest under a rule, for probes like the one given.
func StrongestRMS(p *problem.Problem, like problem.Probe, rule quadrature.Rule) float64 {
	mean := 0.0
	for i := 0; i < len(rule.Weights) && len(p.Errors.Elements) > 0; i++ {
		like.Direction = rule.Directions[i]
		strongest := Strongest(p, &like)
		mean += rule.Weights[i] * strongest * strongest
	}
	return math.Sqrt(mean)
}

// Means returns, for each condition, the frequencies at which the root mean square of |F| over a region peaks,
// with that as their height. It is exact where there are no errors, and otherwise a safe bound.
func (g *Gauge) Means(region int) (found []Peak) {
	for i := range g.views {
		v, rule := g.views[i](), MeanRule(g.problem, region, i)
		c, r := v.condition, &v.condition.Regions[region]
		rms := func(ratio float64) float64 {
			errors := r.Eta*g.Norm + g.spread*StrongestRMS(g.problem, g.problem.ProbeAt(mask.Point{}, i, ratio, r.Component), rule)
			return math.Sqrt(v.meanPower(rule, r.Component, ratio)) + v.gain*errors
		}
		tops := []peaks.Tuned{{Peak: peaks.Peak{Height: rms(c.Low)}, Ratio: c.Low}}
		if c.IsBand() {
			tops = v.meansOverBand(r, rms)
		}
		for _, top := range tops {
			found = append(found, Peak{g.problem.ProbeAt(mask.Point{}, i, top.Ratio, r.Component), top.Height})
		}
	}
	return found
}

func (v *view) meansOverBand(r *mask.Region, rms func(ratio float64) float64) (tops []peaks.Tuned) {
	c := v.condition
	steps, _ := v.bandSteps(JudgingDensity)
	band := peaks.Band{Low: c.Low, High: c.High, Step: (c.High - c.Low) / float64(steps)}
	band.Height = func(dst []float64, _ []mask.Point, ratios []float64) {
		for i, ratio := range ratios {
			dst[i] = rms(ratio)
		}
	}
	ratios, heights := make([]float64, steps+1), make([]float64, steps+1)
	for k := range ratios {
		ratios[k] = min(c.Low+float64(k)*band.Step, c.High)
	}
	band.Height(heights, nil, ratios)
	for k, h := range heights {
		if (k == 0 || h > heights[k-1]) && (k == steps || h >= heights[k+1]) {
			tops = append(tops, peaks.Tuned{Peak: peaks.Peak{Height: h}, Ratio: ratios[k]})
		}
	}
	band.Climb(v.ctx, r, tops)
	return tops
}
