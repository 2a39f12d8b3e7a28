package gauge

import (
	"math"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/factor"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// part names a field that a view can evaluate.
type part int

const (
	coPolar part = iota
	crossPolar
	coPolarShare // that of the one uncertain element
	crossPolarShare
	parts
)

// tuning gives the ratio of frequencies for each of some points: its own, or one for all.
type tuning struct {
	ratio  float64
	ratios []float64
	// factors, when not nil, are the points' array factors, which are known already.
	factors []complex128
}

func (t tuning) at(i int) float64 {
	if t.ratios != nil {
		return t.ratios[i]
	}
	return t.ratio
}

func (t tuning) from(i int) tuning {
	if t.ratios != nil {
		t.ratios = t.ratios[i:]
	}
	if t.factors != nil {
		t.factors = t.factors[i:]
	}
	return t
}

// view is the pattern under one condition.
type view struct {
	*Gauge
	index     int
	condition *problem.Condition
	gain      float64
	ratio     float64 // at which the weights of its fields are excited
	fields    [parts]func() *array.Field
	factor    func() factor.Sum  // nil unless the elements are equal
	scale     func() peaks.Scale // of the condition's array, at the design's frequency
	steerer   func() *problem.Steerer
}

func (g *Gauge) newView(index int, ratio float64) *view {
	p, c := g.problem, &g.problem.Conditions[index]
	v := &view{Gauge: g, index: index, condition: c, gain: g.Gains[c.Beam], ratio: ratio}
	if !c.IsBand() {
		v.ratio = c.Low
	}
	for part := range parts {
		v.fields[part] = sync.OnceValue(func() *array.Field {
			return v.arrayOf(part).Field(p.Excite(v.weightsOf(part), c, v.ratio))
		})
	}
	v.scale = sync.OnceValue(func() peaks.Scale { return peaks.ScaleOf(c.Co, p.Mask.Domain) })
	v.factor = sync.OnceValue(v.newFactor)
	v.steerer = sync.OnceValue(func() *problem.Steerer { return p.NewSteerer(r3.Vec{}) })
	return v
}

func (v *view) arrayOf(part part) *array.Array {
	return [...]*array.Array{v.condition.Co, v.condition.Cross}[part%2]
}

// weightsOf returns the weights of a part, scaled to the first beam's gain.
func (v *view) weightsOf(part part) []complex128 {
	weights := make([]complex128, len(v.weights))
	if part < coPolarShare {
		return cmplxs.ScaleRealTo(weights, v.gain, v.weights)
	}
	n := v.problem.Errors.Elements[0]
	weights[n] = complex(v.gain, 0) * v.weights[n]
	return weights
}

// retunes reports whether the delays, at another frequency, do no more than shift the array factor.
func (v *view) retunes() bool {
	delays := v.problem.Feed.Delays
	return delays == problem.Nowhere || delays == problem.PerElement && v.condition.Co.Coupling == nil
}

// tunedTo returns a view that is quick at one frequency.
func (v *view) tunedTo(ratio float64) *view {
	if v.retunes() || ratio == v.ratio {
		return v
	}
	return v.newView(v.index, ratio)
}

// chunk is how many directions are evaluated between looks at the context.
const chunk = 512

var waveScratch = sync.Pool{New: func() any { return new([chunk]r3.Vec) }}

// evaluate fills dst with a part of the field in some directions.
func (v *view) evaluate(dst []complex128, part part, directions []r3.Vec, t tuning) {
	if t.factors != nil && part < coPolarShare {
		v.timesElement(dst, part, directions, t.factors)
		return
	}
	if !v.retunes() && (t.ratios != nil || t.ratio != v.ratio) {
		v.evaluateByRows(dst, part, directions, t)
		return
	}
	field := v.fields[part]()
	room, _ := waveScratch.Get().(*[chunk]r3.Vec)
	defer waveScratch.Put(room)
	for from := 0; from < len(directions) && v.ctx.Err() == nil; from += chunk {
		some := directions[from:min(from+chunk, len(directions))]
		waves := some
		if t.ratios != nil || t.ratio != 1 || v.ratio != 1 {
			waves = room[:len(some)]
			for i, r := range some {
				waves[i] = v.wave(r, t.at(from+i))
			}
		}
		field.AtWaves(dst[from:], some, waves)
	}
}

// wave returns the wave vector at which the view's fields give a direction at some frequency.
func (v *view) wave(r r3.Vec, ratio float64) r3.Vec {
	return r3.Add(r3.Scale(ratio, r), v.problem.Feed.Delay(v.condition.Aim, 1+ratio-v.ratio).Element)
}

// evaluateByRows is evaluate where each frequency excites the elements in a way of its own.
func (v *view) evaluateByRows(dst []complex128, part part, directions []r3.Vec, t tuning) {
	steerer, weights := v.steerer().Fork(), v.weightsOf(part)
	probe := problem.Probe{Condition: v.index}
	probe.Mix[part%2] = 1
	for i := 0; i < len(directions) && (i%64 != 0 || v.ctx.Err() == nil); i++ {
		probe.Direction, probe.Ratio = directions[i], t.at(i)
		dst[i] = 0
		for n, s := range steerer.Row(&probe) {
			dst[i] += s * weights[n]
		}
	}
}

// partsOf returns the fields whose powers add up to that of a component.
func partsOf(component mask.Component) []part {
	switch component {
	case mask.Cross:
		return []part{crossPolar}
	case mask.Total:
		return []part{coPolar, crossPolar}
	default:
		return []part{coPolar}
	}
}

// meanPower returns the mean of |F|² under a rule, with no errors.
func (v *view) meanPower(rule quadrature.Rule, component mask.Component, ratio float64) (mean float64) {
	fields := make([]complex128, len(rule.Directions))
	for _, part := range partsOf(component) {
		v.tunedTo(ratio).evaluate(fields, part, rule.Directions, tuning{ratio: ratio})
		for i, f := range fields {
			mean += rule.Weights[i] * (real(f)*real(f) + imag(f)*imag(f))
		}
	}
	return mean
}

// Length returns that of a vector field, and the mix of its components that has that size.
func Length(co, cross complex128) (size complex128, mix [2]complex128) {
	norm := math.Hypot(problem.Abs(co), problem.Abs(cross))
	if norm == 0 {
		return 0, problem.CoPolar
	}
	size = complex(norm, 0)
	return size, [2]complex128{cmplx.Conj(co) / size, cmplx.Conj(cross) / size}
}

// Strongest returns the largest |sₙ| at a probe among the uncertain elements.
func Strongest(p *problem.Problem, probe *problem.Probe) (strongest float64) {
	c := &p.Conditions[probe.Condition]
	if _, shared := c.Co.Shared(); shared {
		return problem.Abs(p.ElementField(probe))
	}
	a := c.Co
	if probe.Mix == problem.CrossPolar {
		a = c.Cross
	}
	steering := make([]complex128, a.Len())
	if a.Coupling == nil {
		a.Patterns(steering, probe.Direction)
	} else {
		a.Tuned(probe.Ratio).Steering(steering, probe.Direction)
	}
	for _, n := range p.Errors.Elements {
		strongest = max(strongest, problem.Abs(steering[n]))
	}
	return strongest
}
