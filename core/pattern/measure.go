package pattern

import (
	"context"
	"math/cmplx"

	"beamstudio/core/array"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/mask"
)

// Conditions say where, and under which errors, a mask's regions must hold. The zero value is
// everywhere, without errors.
type Conditions struct {
	Grid float64 // only at whole multiples of this step
	// Gain (a fraction) and PhaseDeg are the range of errors on the Elements, numbered from 1; none means all.
	// The worst case is exact for one element, and a safe bound for more.
	Elements       []int
	Gain, PhaseDeg float64
}

// spotTolerance is how far F may lie from a beam's or null's value, as a share of the strongest beam.
const spotTolerance = 1e-6

// Measure holds the pattern of weights against a mask. It fails only when ctx ends.
func Measure(ctx context.Context, a *array.Array, weights []complex128, m mask.Mask, c Conditions) (Report, error) {
	g := gauge.New(ctx, a, m.Domain, weights, gauge.NewErrors(c.Elements, a.Len(), c.Gain, c.PhaseDeg))
	var report Report
	for index := range m.Regions {
		r := &m.Regions[index]
		for _, side := range gauge.SidesOf(r) {
			worst := g.Worst(r, side, c.Grid)
			margin := Margin{Region: index, Side: Objective, At: m.Domain.Wrap(worst.At), LevelDB: mask.DB(max(worst.Height, 0))}
			switch side {
			case gauge.Upper:
				margin.Side, margin.MarginDB = Upper, -margin.LevelDB
				margin.LevelDB += r.Upper.At(m.Domain, worst.At)
			case gauge.Lower:
				margin.Side, margin.MarginDB = Lower, mask.DB(min(max(2-worst.Height, 0), 1e20))
				margin.LevelDB = margin.MarginDB + r.Lower.At(m.Domain, worst.At)
			}
			report.Margins = append(report.Margins, margin)
		}
		if r.MeanDB != nil {
			level := mask.DB(g.RMS(r, c.Grid))
			report.Margins = append(report.Margins, Margin{Region: index, Side: Mean, LevelDB: level, MarginDB: *r.MeanDB - level})
		}
	}
	reference := 1.0
	for _, b := range m.Beams {
		reference = max(reference, mask.Amplitude(b.GainDB))
	}
	spot := func(at mask.Point, value, tolerance, eta float64) Spot {
		f := g.Field(at)[0]
		miss := max(0, cmplx.Abs(f-complex(value, 0))+eta*g.Norm-tolerance)
		return Spot{At: at, LevelDB: mask.DB(cmplx.Abs(f)), Miss: miss, Met: miss <= max(spotTolerance*reference, tolerance*(mask.Amplitude(ToleranceDB)-1))}
	}
	for _, b := range m.Beams {
		report.Beams = append(report.Beams, spot(b.At, mask.Amplitude(b.GainDB), b.Tolerance, b.Eta))
	}
	for _, n := range m.Nulls {
		report.Nulls = append(report.Nulls, spot(n.At, 0, n.Tolerance, n.Eta))
	}
	return report, ctx.Err()
}
