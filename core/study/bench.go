package study

import (
	"context"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// bench is a result, made ready for measuring imperfect copies of its array.
type bench struct {
	core.Setup
	// patterns has a row for each beam, with one for each frequency. The design's own frequency is first.
	patterns    [][]operated
	frequencies []float64
	along       []r3.Vec
}

// operated is the perfect array, for one beam at one frequency.
type operated struct {
	core.View
	hertz, ratio float64 // ratio is to the design's frequency
}

// flaws are the errors of one array.
type flaws struct {
	factors []complex128 // on the weights
	shifts  []r3.Vec     // in wavelengths at the design's frequency
}

// trial is what one array with errors does.
type trial struct {
	report  pattern.Report // the margins of every beam and frequency
	beamDB  float64
	levelDB []float32
}

func newBench(r *core.Result, along []mask.Point) *bench {
	b, beams := &bench{}, 1
	if r.Viewer != nil {
		b.Setup = r.Viewer.Setup()
		b.frequencies = triedFrequencies(r, b.FrequencyHz)
		beams = len(r.Viewer.Beams())
	}
	for n := len(b.Attenuators); n < len(r.Weights); n++ { // a result that was put together by hand has no feed
		b.Attenuators = append(b.Attenuators, n)
		b.Shifters = append(b.Shifters, n)
	}
	for _, at := range along {
		b.along = append(b.along, r.Mask.Domain.Direction(at))
	}
	for beam := range beams {
		b.patterns = append(b.patterns, b.patternsOf(r, beam))
	}
	return b
}

// triedFrequencies returns those of a band, in rising order; see Spread.FrequenciesHz.
func triedFrequencies(r *core.Result, designHz float64) []float64 {
	// alike is the share of the frequency within which a second trial would show nothing new.
	const alike = 1e-3
	hertz := r.Viewer.Frequencies(2)
	if hertz == nil {
		return nil
	}
	add := func(f float64) {
		if !slices.ContainsFunc(hertz, func(other float64) bool { return max(f/other, other/f) < 1+alike }) {
			hertz = append(hertz, f)
		}
	}
	add(designHz)
	for _, m := range r.Report.Margins {
		add(m.FrequencyHz)
	}
	slices.Sort(hertz)
	return hertz
}

func (b *bench) patternsOf(r *core.Result, beam int) []operated {
	own := operated{View: core.View{Array: r.Array, Weights: r.Weights, Mask: r.Mask.Clone()}, ratio: 1}
	if beam > 0 {
		own.View = r.Viewer.View(r.Weights, core.Condition{Beam: beam})
	}
	for i := range own.Mask.Regions {
		own.Mask.Regions[i].Eta = 0 // the errors are drawn here, and must not be allowed for a second time
	}
	if b.frequencies != nil {
		own.hertz = b.FrequencyHz
	}
	patterns := []operated{own}
	for _, hertz := range b.frequencies {
		if hertz != own.hertz {
			view := r.Viewer.View(r.Weights, core.Condition{Beam: beam, FrequencyHz: hertz})
			view.Mask = own.Mask
			patterns = append(patterns, operated{view, hertz, hertz / b.FrequencyHz})
		}
	}
	return patterns
}

// with returns the array and the weights that some errors make of a pattern's.
func (o *operated) with(f flaws) (*array.Array, []complex128) {
	a := &array.Array{Positions: slices.Clone(o.Array.Positions), Elements: o.Array.Elements, Coupling: o.Array.Coupling}
	for n, shift := range f.shifts {
		a.Positions[n] = r3.Add(a.Positions[n], r3.Scale(o.ratio, shift))
	}
	return a, cmplxs.MulTo(make([]complex128, len(o.Weights)), o.Weights, f.factors)
}

// beam returns the field toward a pattern's beam, without errors and with them.
func (o *operated) beam(f flaws) (perfect, flawed complex128) {
	toward := func(a *array.Array, weights []complex128) complex128 {
		var field [1]complex128
		a.Field(weights).At(field[:], []r3.Vec{o.Mask.Domain.Direction(o.Mask.Beams[0].At)})
		return field[0]
	}
	return toward(o.Array, o.Weights), toward(o.with(f))
}

// scales returns the factor on each beam's weights, and the first beam's level before any is restored.
// As without errors, a scanned beam is scaled to the first one's gain.
func (b *bench) scales(f flaws) (scales []complex128, beamDB float64) {
	first, common := &b.patterns[0][0], 1.0
	if _, weights := first.with(f); first.Mask.Scale == mask.DBi && problem.Count(weights) > 0 {
		common = 1 / cmplxs.Norm(weights, 2)
	}
	scales = slices.Repeat([]complex128{complex(common, 0)}, len(b.patterns))
	if len(first.Mask.Beams) == 0 {
		return scales, 0
	}
	perfect, flawed := first.beam(f)
	level := common * cmplx.Abs(flawed)
	beamDB = mask.DB(level)
	if fixed := first.Mask.Scale != mask.DBi && !b.RaisesBeam; fixed {
		level = cmplx.Abs(perfect)
	}
	for i, patterns := range b.patterns {
		if perfect, flawed := patterns[0].beam(f); flawed != 0 {
			scales[i] = complex(level, 0) * problem.Unit(perfect) / flawed
		}
	}
	return scales, beamDB
}

// try measures the array that has some errors.
func (b *bench) try(ctx context.Context, f flaws) (one trial, err error) {
	scales, beamDB := b.scales(f)
	one.beamDB = beamDB
	for beam, patterns := range b.patterns {
		for i := range patterns {
			a, weights := patterns[i].with(f)
			cmplxs.Scale(scales[beam], weights)
			report, err := pattern.Measure(ctx, a, weights, patterns[i].Mask, pattern.Conditions{})
			if err != nil {
				return one, err
			}
			for _, m := range report.Margins {
				m.Beam, m.FrequencyHz = beam, patterns[i].hertz
				one.report.Margins = append(one.report.Margins, m)
			}
			if beam == 0 && i == 0 {
				one.report.Beams, one.report.Nulls = report.Beams, report.Nulls
				one.levelDB = b.levels(a, weights)
			}
		}
	}
	return one, nil
}

// levels returns a pattern along the band's cut, in dB.
func (b *bench) levels(a *array.Array, weights []complex128) []float32 {
	fields := make([]complex128, len(b.along))
	levels := make([]float32, len(b.along))
	a.Field(weights).At(fields, b.along)
	for k, f := range fields {
		levels[k] = float32(mask.DB(cmplx.Abs(f)))
	}
	return levels
}
