// Package patternfile samples an array's pattern into a table for other tools.
package patternfile

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
)

// maxRows keeps a sampled pattern within a worksheet.
const maxRows = 1_010_000

// Sample returns the pattern of weights at the whole multiples of step, wherever the elements are known.
// A step of 0 is a round one that shows every lobe.
func Sample(a *array.Array, weights []complex128, domain mask.Domain, step float64) (*table.Table, error) {
	if len(weights) != a.Len() {
		return nil, fmt.Errorf("there are %d weights for %d elements; solve the design again", len(weights), a.Len())
	}
	if step == 0 {
		step = roundStep(a, domain)
	}
	t := &table.Table{
		Notes:  []string{"The pattern F(r) = sum of w f(r) exp(+j 2 pi r.p / wavelength). Its level is 20 log10 |F|.", describe(domain)},
		Header: []string{"angle_deg", "level_db", "phase_deg", "real", "imaginary"},
	}
	low, high := domain.Range()
	count := (high-low)/step + 1
	if !domain.IsCut() {
		count, t.Header = count*count, append([]string{"u", "v"}, t.Header[1:]...)
	}
	if math.IsNaN(step) || math.IsInf(step, 0) || step < 0 || count > maxRows {
		return nil, fmt.Errorf("a step of %g is not above 0, or makes over %d rows; take a larger one", step, maxRows)
	}
	xs, ys := domain.Ticks(step), []float64{0}
	if !domain.IsCut() {
		ys = xs
	}
	var directions []r3.Vec
	round := func(x float64) table.Cell { return table.Number(math.Round(x*1e9) / 1e9) }
	for _, y := range ys {
		for _, x := range xs {
			if p := (mask.Point{X: x, Y: y}); domain.Contains(p) && a.Covers(domain.Direction(p)) {
				directions = append(directions, domain.Direction(p))
				t.Rows = append(t.Rows, []table.Cell{round(x), round(y)}[:len(t.Header)-4])
			}
		}
	}
	values := make([]complex128, len(directions))
	a.Field(weights).At(values, directions)
	for i, f := range values {
		t.Rows[i] = append(t.Rows[i], table.Number(mask.DB(cmplx.Abs(f))), table.Number(cmplx.Phase(f)*180/math.Pi), table.Number(real(f)), table.Number(imag(f)))
	}
	return t, nil
}

func roundStep(a *array.Array, domain mask.Domain) float64 {
	low, high := a.Bounds()
	lobe := 1 / max(r3.Norm(r3.Sub(high, low)), 1)
	wanted, steps := lobe/4, []float64{0.02, 0.01, 0.005, 0.002}
	if domain.IsCut() {
		wanted, steps = lobe/8*180/math.Pi, []float64{0.1, 0.05, 0.02, 0.01, 0.005, 0.002}
	}
	for len(steps) > 1 && steps[0] > wanted {
		steps = steps[1:]
	}
	return steps[0]
}

func describe(domain mask.Domain) string {
	switch domain {
	case mask.Broadside:
		return "The angle is theta: from z toward x."
	case mask.Axis, mask.Azimuth:
		return "The angle is phi: from x toward y."
	default:
		return "u and v are the direction cosines along x and y."
	}
}
