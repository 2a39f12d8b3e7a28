package pattern

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/parallel"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// Describe returns the figures of merit of the nominal pattern. The mask only tells which lobes are meant:
// gains are toward its first beam, or else toward the peak. Describe fails only when ctx ends.
func Describe(ctx context.Context, a *array.Array, weights []complex128, m mask.Mask) (Figures, error) {
	g := gauge.New(ctx, a, m.Domain, weights, gauge.Errors{})
	f := Figures{Norm: g.Norm, PeakDB: mask.FloorDB, WhiteNoiseGainDB: mask.FloorDB}
	least, most := math.Inf(1), 0.0
	for _, w := range weights {
		if w != 0 {
			f.Driven, least, most = f.Driven+1, min(least, cmplx.Abs(w)), max(most, cmplx.Abs(w))
		}
	}
	if f.Driven == 0 {
		return f, nil
	}
	f.DynamicRangeRatio = min(most/least, math.MaxFloat64)
	describeLobes(ctx, g, a, m, &f)
	f.RippleDB = ripple(g, m)

	toward := f.Peak
	if len(m.Beams) > 0 {
		toward = m.Beams[0].At
	}
	level, steering, available := cmplx.Abs(g.Field(toward)[0]), make([]complex128, a.Len()), 0.0
	a.Steering(steering, m.Domain.Direction(toward))
	for n, s := range steering {
		if weights[n] != 0 {
			available += real(s * cmplx.Conj(s))
		}
	}
	f.WhiteNoiseGainDB = mask.DB(level / g.Norm)
	if available > 0 {
		f.TaperEfficiency = level * level / (g.Norm * g.Norm * available)
	}
	if power := radiatedPower(ctx, g, a, weights); power > 0 {
		f.DirectivityDBi = new(mask.DB(level / math.Sqrt(power)))
	}
	return f, ctx.Err()
}

// radiatedPower returns the mean of |F|² over the sphere, or 0 where it cannot be had.
func radiatedPower(ctx context.Context, g *gauge.Gauge, a *array.Array, weights []complex128) float64 {
	if len(a.Elements) == 0 && a.Coupling == nil {
		// The closed form cancels to rounding error for superdirective weights, which quadrature survives.
		if power := isotropicPower(ctx, a.Positions, weights); power > 1e-10*g.Norm*g.Norm {
			return power
		}
	}
	rule, ok := quadrature.Sphere(a)
	if !ok {
		return 0
	}
	return g.Power(rule)
}

// isotropicPower returns Σ wₘ w̄ₙ sinc(2π|pₘ − pₙ|).
func isotropicPower(ctx context.Context, positions []r3.Vec, weights []complex128) (power float64) {
	rows := make([]float64, len(weights))
	parallel.Split(len(rows), 1, 200*float64(len(rows)*len(rows)), func(from, to int) {
		for m := from; m < to && ctx.Err() == nil; m++ {
			w := weights[m]
			rows[m] = real(w * cmplx.Conj(w))
			for n, other := range weights[:m] {
				sinc := 1.0
				if x := 2 * math.Pi * math.Sqrt(r3.Norm2(r3.Sub(positions[m], positions[n]))); x > 0 {
					sinc = math.Sin(x) / x
				}
				rows[m] += 2 * sinc * real(w*cmplx.Conj(other))
			}
		}
	})
	for _, row := range rows {
		power += row
	}
	return power
}

// shaped reports whether a region asks for a main lobe.
func shaped(r *mask.Region) bool { return len(r.Lower) > 0 || r.Objective && len(r.Target) > 0 }

// ripple returns the largest swing of the pattern about the shape asked for, in any one shaped region.
func ripple(g *gauge.Gauge, m mask.Mask) (largest *float64) {
	for _, r := range m.Regions {
		if !shaped(&r) {
			continue
		}
		shape := r.Lower
		if len(shape) == 0 {
			shape = r.Target
		}
		band := mask.Region{Shape: r.Shape, Outside: r.Outside, Upper: slices.Clone(shape), Lower: shape}
		swing := mask.DB(g.Worst(&band, gauge.Upper, 0).Height) - mask.DB(max(0, 2-g.Worst(&band, gauge.Lower, 0).Height))
		if largest == nil || swing > *largest {
			largest = &swing
		}
	}
	return largest
}
