package pattern

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/lobes"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// Describe returns the figures of merit of one pattern, with no errors. The mask only tells which lobes are meant:
// gains are toward its first beam, or else toward the peak. Describe fails only when ctx ends.
// The figures that need a design, such as those of a band, are left empty; core.Check gives them.
func Describe(ctx context.Context, a *array.Array, weights []complex128, m mask.Mask) (Figures, error) {
	m = m.Aimed()
	g := gauge.Of(ctx, a, m.Domain, weights)
	f := Figures{Norm: g.Norm, PeakDB: mask.FloorDB, WhiteNoiseGainDB: mask.FloorDB, GainDBi: mask.FloorDB}
	least, most := math.Inf(1), 0.0
	for _, w := range weights {
		if w != 0 {
			f.Driven++
			least, most = min(least, cmplx.Abs(w)), max(most, cmplx.Abs(w))
		}
	}
	if f.Driven == 0 {
		return f, nil
	}
	f.DynamicRangeRatio = min(most/least, math.MaxFloat64)
	f.describeLobes(ctx, g, a, m)
	f.RippleDB = ripple(ctx, g, m)
	toward := f.Peak
	if len(m.Beams) > 0 {
		toward = m.Beams[0].At
	}
	f.describeGain(g, a, weights, m.Domain.Direction(toward))
	if m.Polarisation != "" {
		f.describePolarisation(g, a, weights, m.Polarisation, m.Domain.Direction(toward))
	}
	return f, ctx.Err()
}

func (f *Figures) describeLobes(ctx context.Context, g *gauge.Gauge, a *array.Array, m mask.Mask) {
	l := lobes.Find(ctx, g, m)
	if l == nil {
		return
	}
	f.Peak, f.PeakDB = m.Domain.Wrap(l.Main.At), mask.DB(l.Main.Height)
	shaped := slices.ContainsFunc(m.Regions, func(r mask.Region) bool { return lobes.Shaped(&r) })
	if isDifference := len(m.Beams) == 0 && len(m.Nulls) > 0 && !shaped; isDifference {
		l.Twin()
	}
	if highest, ok := l.HighestSidelobe(); ok {
		f.SidelobeDB = new(mask.DB(highest.Height) - f.PeakDB)
		f.SidelobeAt = m.Domain.Wrap(highest.At)
	}
	own := l.Widths(a)
	f.HalfPowerWidth, f.NullToNullWidth = own.HalfPower, own.NullToNull
	f.LobeAtEnd = own.AtEnd
	if m.Domain.IsPlane() {
		own = l.Degrees(a)
	}
	f.HalfPowerWidthDeg, f.NullToNullWidthDeg = slices.Clone(own.HalfPower), slices.Clone(own.NullToNull)
}

func (f *Figures) describeGain(g *gauge.Gauge, a *array.Array, weights []complex128, toward r3.Vec) {
	level := cmplx.Abs(g.Toward(toward)[0])
	f.WhiteNoiseGainDB = mask.DB(level / g.Norm)
	f.GainDBi = f.WhiteNoiseGainDB
	if power := g.RadiatedPower(); power > 0 {
		f.DirectivityDBi = new(mask.DB(level / math.Sqrt(power)))
	}
	// available is the most |F|²/‖w‖² of the driven elements, and inPhase the |F| of these amplitudes at best.
	sums := func(r r3.Vec) (available, inPhase float64) {
		steering := make([]complex128, a.Len())
		a.Steering(steering, r)
		for n, s := range steering {
			if weights[n] != 0 {
				available += real(s * cmplx.Conj(s))
				inPhase += cmplx.Abs(s * weights[n])
			}
		}
		return available, inPhase
	}
	available, steered := sums(toward)
	if available > 0 {
		f.TaperEfficiency = level * level / (g.Norm * g.Norm * available)
	}
	if z := (r3.Vec{Z: 1}); len(a.Elements) > 0 && g.Scale.Domain.Holds(z) && a.Covers(z) {
		if _, straight := sums(z); straight > 0 && steered > 0 {
			f.ScanLossDB = new(mask.DB(straight / steered))
		}
	}
}

// linearFromDB is the axial ratio from which a field counts as linear: the minor axis is then rounding error.
const linearFromDB = 120

func (f *Figures) describePolarisation(g *gauge.Gauge, a *array.Array, weights []complex128, p array.Polarisation, toward r3.Vec) {
	other := a.Orthogonal()
	co, cross := g.Toward(toward)[0], make([]complex128, 1)
	if other == nil || co == 0 {
		return
	}
	other.Field(weights).At(cross, []r3.Vec{toward})
	f.CrossPolarDB = new(mask.DB(cmplx.Abs(cross[0] / co)))
	if ratio, rightHand := p.AxialRatio(toward, co, cross[0]); mask.DB(ratio) < linearFromDB {
		f.AxialRatioDB, f.RightHand = new(mask.DB(ratio)), rightHand
	}
}

// ripple returns the largest swing of the pattern about the shape asked for, in any one shaped region.
func ripple(ctx context.Context, g *gauge.Gauge, m mask.Mask) (largest *float64) {
	for _, r := range m.Regions {
		if !lobes.Shaped(&r) {
			continue
		}
		shape := r.Lower
		if len(shape) == 0 {
			shape = r.Target
		}
		band := mask.Region{Shape: r.Shape, Outside: r.Outside, Except: r.Except, Upper: shape, Lower: shape}
		worst := func(side gauge.Side) float64 {
			return peaks.Highest(g.Search(&band, side, gauge.Look{Thorough: true, Expected: 1}).In(ctx, &band)).Height
		}
		// A floor's height is 2 − |F|/level, which keeps its digits only for a level near the pattern's own.
		top := mask.DB(worst(gauge.Upper))
		band.Lower = shape.Raised(top)
		if swing := -mask.DB(max(0, 2-worst(gauge.Lower))); largest == nil || swing > *largest {
			largest = &swing
		}
	}
	return largest
}
