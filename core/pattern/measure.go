package pattern

import (
	"context"

	"beamstudio/core/array"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/problem"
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

// Measure holds one pattern against a mask, whose levels it takes as 20 log₁₀|F|. A region of a component that
// the array does not have is an error. core.Check measures over a design's band and scan too.
func Measure(ctx context.Context, a *array.Array, weights []complex128, m mask.Mask, c Conditions) (Report, error) {
	p := problem.New(a, m)
	if err := p.CheckComponents(); err != nil {
		return Report{}, err
	}
	p.Grid, p.Errors = c.Grid, problem.NewErrors(c.Elements, a.Len(), c.Gain, c.PhaseDeg)
	g := gauge.New(ctx, p, weights)
	var report Report
	for _, m := range g.Margins() {
		report.Margins = append(report.Margins, Margin{m.Region, Side(m.Side), m.At, m.LevelDB, m.MarginDB, m.Beam, m.FrequencyHz})
	}
	beams, nulls := g.Points()
	for _, beam := range beams {
		report.Beams = append(report.Beams, Spot(beam))
	}
	for _, null := range nulls {
		report.Nulls = append(report.Nulls, Spot(null))
	}
	return report, ctx.Err()
}
