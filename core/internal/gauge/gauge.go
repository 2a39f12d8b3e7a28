// Package gauge holds a pattern up against one side of one region, under the worst errors in range.
// It works from the weights alone.
package gauge

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// Side is one of a region's pointwise demands.
type Side int

// The sides. A height is 1 where the pattern touches a limit, and more where it passes it.
const (
	Upper     Side = iota // |F| / limit
	Lower                 // 2 − |F| / limit, which stays finite in a null
	Objective             // |F − target| / offset
	Box                   // max(|Re F|, |Im F|)·√2 / limit
)

// SidesOf returns the demands that a region makes.
func SidesOf(r *mask.Region) (sides []Side) {
	for side, present := range [...]bool{len(r.Upper) > 0, len(r.Lower) > 0, r.Objective} {
		if present {
			sides = append(sides, Side(side))
		}
	}
	return sides
}

// Level returns the level that a side's height is relative to.
func (s Side) Level(r *mask.Region) mask.Level {
	return [...]mask.Level{r.Upper, r.Lower, r.Offset, r.Upper}[s]
}

// Gauge measures one set of weights.
type Gauge struct {
	Scale peaks.Scale
	Norm  float64 // ‖w‖

	ctx    context.Context //nolint:containedctx // a Gauge lives for one measurement
	array  *array.Array
	field  *array.Field
	total  float64 // Σ|w|
	errors Errors
	share  *array.Field // of the one uncertain element
	spread float64      // max |κ − 1| · Σ|w| over the uncertain elements
}

// New prepares to measure weights. Measurements are incomplete once ctx has ended.
func New(ctx context.Context, a *array.Array, d mask.Domain, weights []complex128, e Errors) *Gauge {
	g := &Gauge{Scale: peaks.ScaleOf(a, d), ctx: ctx, array: a, field: a.Field(weights), errors: e}
	for _, w := range weights {
		g.total += abs(w)
	}
	g.Norm = cmplxs.Norm(weights, 2)
	for _, n := range e.Elements {
		g.spread += e.Radius() * abs(weights[n])
	}
	if len(e.Elements) == 1 {
		alone := make([]complex128, len(weights))
		alone[e.Elements[0]] = weights[e.Elements[0]]
		g.share = a.Field(alone)
	}
	return g
}

func (g *Gauge) directions(dst []r3.Vec, at []mask.Point) []r3.Vec {
	for i, p := range at {
		dst[i] = g.Scale.Domain.Direction(p)
	}
	return dst[:len(at)]
}

// chunk is how many directions are evaluated between looks at the context.
const chunk = 2048

func (g *Gauge) evaluate(dst []complex128, f *array.Field, directions []r3.Vec) []complex128 {
	for i := 0; i < len(directions) && g.ctx.Err() == nil; i += chunk {
		f.At(dst[i:], directions[i:min(i+chunk, len(directions))])
	}
	return dst[:len(directions)]
}

// Field returns the nominal pattern at some points.
func (g *Gauge) Field(at ...mask.Point) []complex128 {
	return g.evaluate(make([]complex128, len(at)), g.field, g.directions(make([]r3.Vec, len(at)), at))
}

// Power returns the mean of the nominal |F|² under a rule.
func (g *Gauge) Power(rule quadrature.Rule) (mean float64) {
	for i, f := range g.evaluate(make([]complex128, len(rule.Directions)), g.field, rule.Directions) {
		mean += rule.Weights[i] * (real(f)*real(f) + imag(f)*imag(f))
	}
	return mean
}

// Strongest returns the largest |sₙ| in direction r among the uncertain elements.
func Strongest(a *array.Array, e Errors, r r3.Vec) (strongest float64) {
	if element, ok := a.Shared(); ok {
		return abs(element.Field(r))
	}
	steering := make([]complex128, a.Len())
	a.Steering(steering, r)
	for _, n := range e.Elements {
		strongest = max(strongest, abs(steering[n]))
	}
	return strongest
}

// StrongestRMS returns the root mean square of Strongest under a rule.
func StrongestRMS(a *array.Array, e Errors, rule quadrature.Rule) float64 {
	mean := 0.0
	for i := 0; i < len(rule.Weights) && len(e.Elements) > 0; i++ {
		mean += rule.Weights[i] * math.Pow(Strongest(a, e, rule.Directions[i]), 2)
	}
	return math.Sqrt(mean)
}

// RMS returns a bound on the root mean square of |F| over a region, exact where there are no errors.
func (g *Gauge) RMS(r *mask.Region, grid float64) float64 {
	rule := quadrature.Over(r, g.Scale, grid)
	return math.Sqrt(g.Power(rule)) + r.Eta*g.Norm + g.spread*StrongestRMS(g.array, g.errors, rule)
}

// Heights fills dst with a side's heights. Where factors is not nil, it gets the one uncertain element's
// worst κ at each point. For several uncertain elements the heights are a safe bound.
func (g *Gauge) Heights(dst []float64, factors []complex128, r *mask.Region, side Side, at []mask.Point) {
	room, _ := scratches.Get().(*scratch)
	defer scratches.Put(room)
	for i := 0; i < len(at) && g.ctx.Err() == nil; i += chunk {
		g.heights(room, dst[i:], factors[min(i, len(factors)):], r, side, at[i:min(i+chunk, len(at))])
	}
}

type scratch struct {
	directions     [chunk]r3.Vec
	values, shares [chunk]complex128
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func (g *Gauge) heights(room *scratch, dst []float64, factors []complex128, r *mask.Region, side Side, at []mask.Point) {
	d, directions := g.Scale.Domain, g.directions(room.directions[:], at)
	var shares []complex128
	if g.share != nil {
		shares = g.evaluate(room.shares[:], g.share, directions)
	}
	level, aimed := side.Level(r), side == Objective && len(r.Target) > 0
	inverse := mask.Amplitude(-level.At(d, mask.Point{}))
	for i, f := range g.evaluate(room.values[:], g.field, directions) {
		if aimed {
			f -= complex(mask.Amplitude(r.Target.At(d, at[i])), 0)
		}
		slack := r.Eta * g.Norm
		if shares != nil {
			factor := g.worst(side, f-shares[i], shares[i])
			if f += (factor - 1) * shares[i]; factors != nil {
				factors[i] = factor
			}
		} else if g.spread > 0 {
			slack += g.spread * Strongest(g.array, g.errors, directions[i])
		}
		if len(level) > 1 {
			inverse = mask.Amplitude(-level.At(d, at[i]))
		}
		switch side {
		case Lower:
			dst[i] = 2 - (abs(f)-slack)*inverse
		case Box:
			dst[i] = (math.Sqrt2*max(math.Abs(real(f)), math.Abs(imag(f))) + slack) * inverse
		default:
			dst[i] = (abs(f) + slack) * inverse
		}
	}
}

func (g *Gauge) worst(side Side, rest, part complex128) complex128 {
	if side == Lower {
		return g.errors.nearest(rest, part)
	}
	return g.errors.farthest(rest, part)
}

// Search returns a search for the peaks of a side, dense enough for lobes as low as the given height.
func (g *Gauge) Search(r *mask.Region, side Side, perLobe, height float64) *peaks.Search {
	lowest := 0.0
	for i, corner := range side.Level(r) {
		if i == 0 || corner.DB < lowest {
			lowest = corner.DB
		}
	}
	search := &peaks.Search{
		Scale:   g.Scale,
		PerLobe: perLobe * peaks.Crowding(g.total, height*mask.Amplitude(lowest)),
		Above:   math.Inf(1),
		Height:  func(dst []float64, at []mask.Point) { g.Heights(dst, nil, r, side, at) },
	}
	if side == Lower { // its heights are offset by 2, so only differences mean anything
		search.Above = math.Inf(-1)
	}
	return search
}

// Worst returns a side's highest point, by a search denser and more thorough than any that steers a solve.
func (g *Gauge) Worst(r *mask.Region, side Side, grid float64) peaks.Peak {
	const perLobe = 7
	expected := 1.0
	if side == Objective { // the height is not known beforehand, so take a first look
		points := []mask.Point{}
		for _, c := range r.Curves(g.Scale.Domain) {
			for t := 0.0; t <= 1; t += 1.0 / 16 {
				points = append(points, c.At(t))
			}
		}
		heights := make([]float64, len(points))
		g.Heights(heights, nil, r, side, points)
		expected = 0
		for _, h := range heights {
			expected = max(expected, h)
		}
	}
	search := g.Search(r, side, perLobe, expected)
	search.Thorough = true
	return peaks.Highest(search.Within(g.ctx, r, grid))
}
