package core

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/design"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// superdirectivity returns a warning for weights that mostly cancel one another. Ordinary weights put
// about ‖w‖² times one element's power into the average direction of the domain; these put in under a tenth.
func superdirectivity(ctx context.Context, d *design.Design, r *Result) string {
	const ordinary = 10
	if r.Figures.TaperEfficiency > 1.0/ordinary || r.Figures.Driven == 0 {
		return ""
	}
	whole := peaks.Whole(r.Mask.Domain)
	points := peaks.ScaleOf(r.Array, r.Mask.Domain).Cover(&whole, 1.5, 0)
	size := func(weights []complex128) float64 {
		return cmplxs.Norm(gauge.New(ctx, r.Array, r.Mask.Domain, weights, gauge.Errors{}).Field(points...), 2)
	}
	alone := make([]complex128, len(r.Weights))
	alone[cmplxs.MaxAbsIdx(r.Weights)] = cmplx.Rect(r.Figures.Norm, 0)
	excess := math.Pow(size(alone)/size(r.Weights), 2)
	if !(excess > ordinary) || math.IsInf(excess, 1) {
		return ""
	}
	cure, power := "Set", r.Figures.Norm*r.Figures.Norm
	if d.Limits.WeightPower > 0 {
		cure = "Lower"
	}
	return fmt.Sprintf("The weights are superdirective: their power of %.3g is %.0f dB more than the pattern needs, so small errors will spoil it. "+
		"%s limits.weight_power to about %.1g.", power, mask.DB(excess)/2, cure, 3*power/excess)
}
