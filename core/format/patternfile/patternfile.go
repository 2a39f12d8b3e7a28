// Package patternfile samples an array's pattern for other tools: into a table, or an MSI Planet file.
package patternfile

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
)

// maxRows keeps a sampled pattern within a worksheet.
const maxRows = 1_010_000

// Sample returns the pattern of weights at the whole multiples of step, wherever the elements are known.
// A step of 0 is a round one that shows every lobe.
func Sample(a *array.Array, weights []complex128, domain mask.Domain, step float64) (*table.Table, error) {
	return sample(a, weights, mask.Mask{Domain: domain}, step)
}

// SampleResult is Sample for a result. Where its mask has a polarisation, the table has the cross-polar field too.
func SampleResult(r *core.Result, step float64) (*table.Table, error) {
	return sample(r.Array, r.Weights, r.Mask, step)
}

func sample(a *array.Array, weights []complex128, m mask.Mask, step float64) (*table.Table, error) {
	if len(weights) != a.Len() {
		return nil, fmt.Errorf("there are %d weights for %d elements; solve the design again", len(weights), a.Len())
	}
	domain := m.Domain
	if step == 0 {
		step = roundStep(a, domain)
	}
	low, high := domain.Box()
	count := ((high.X-low.X)/step + 1) * ((high.Y-low.Y)/step + 1)
	if math.IsNaN(step) || math.IsInf(step, 0) || step < 0 || count > maxRows {
		return nil, fmt.Errorf("a step of %g is not above 0, or makes over %d rows; take a larger one", step, maxRows)
	}
	coordinates, meaning := describe(domain)
	t := &table.Table{
		Notes:  []string{"The pattern F(r) = sum of w f(r) exp(+j 2 pi r.p / wavelength). Its level is 20 log10 |F|.", meaning},
		Header: slices.Concat(coordinates, []string{"level_db", "phase_deg", "real", "imaginary"}),
	}
	var directions []r3.Vec
	round := func(x float64) table.Cell { return table.Number(math.Round(x*1e9) / 1e9) }
	for _, p := range points(domain, step) {
		if domain.Contains(p) && a.Covers(domain.Direction(p)) {
			directions = append(directions, domain.Direction(p))
			t.Rows = append(t.Rows, []table.Cell{round(p.X), round(p.Y)}[:len(coordinates)])
		}
	}
	values := make([]complex128, len(directions))
	a.Field(weights).At(values, directions)
	for i, f := range values {
		t.Rows[i] = append(t.Rows[i], levelOf(f), phaseOf(f), table.Number(real(f)), table.Number(imag(f)))
	}
	if cross := a.Orthogonal(); m.Polarisation != "" && cross != nil {
		t.Notes = append(t.Notes, fmt.Sprintf("F is the component %s. The cross-polar one is %s.", m.Polarisation, m.Polarisation.Orthogonal()))
		t.Header = append(t.Header, "cross_polar_db", "cross_polar_phase_deg")
		cross.Field(weights).At(values, directions)
		for i, f := range values {
			t.Rows[i] = append(t.Rows[i], levelOf(f), phaseOf(f))
		}
	}
	return t, nil
}

func levelOf(f complex128) table.Cell { return table.Number(mask.DB(cmplx.Abs(f))) }
func phaseOf(f complex128) table.Cell { return table.Number(cmplx.Phase(f) * 180 / math.Pi) }

// points returns a full grid, with the first coordinate fastest. On the sphere each pole has every φ, as readers expect.
func points(domain mask.Domain, step float64) (grid []mask.Point) {
	xs, ys := domain.Ticks(step), []float64{0}
	if domain.IsPlane() {
		ys = xs
	} else if domain == mask.Sphere {
		xs, ys = mask.Axis.Ticks(step), mask.Azimuth.Ticks(step)
	}
	for _, y := range ys {
		for _, x := range xs {
			grid = append(grid, mask.Point{X: x, Y: y})
		}
	}
	return grid
}

func roundStep(a *array.Array, domain mask.Domain) float64 {
	low, high := a.Bounds()
	lobe := 1 / max(r3.Norm(r3.Sub(high, low)), 1)
	wanted, steps := lobe/4, []float64{0.02, 0.01, 0.005, 0.002}
	if domain.IsCut() {
		wanted = lobe / 8 * 180 / math.Pi
		steps = []float64{0.1, 0.05, 0.02, 0.01, 0.005, 0.002}
	} else if domain == mask.Sphere {
		wanted, steps = lobe/4*180/math.Pi, []float64{2, 1, 0.5}
	}
	for len(steps) > 1 && steps[0] > wanted {
		steps = steps[1:]
	}
	return steps[0]
}

// describe returns the headings of a domain's coordinates, and a sentence on them.
func describe(domain mask.Domain) (headings []string, meaning string) {
	switch domain {
	case mask.Broadside:
		return []string{"angle_deg"}, "The angle is theta: from z toward x."
	case mask.Elevation:
		return []string{"angle_deg"}, "The angle is the elevation: from z toward y."
	case mask.Axis, mask.Azimuth:
		return []string{"angle_deg"}, "The angle is phi: from x toward y."
	case mask.Sphere:
		return []string{"theta_deg", "phi_deg"}, "Theta is taken from z. Phi turns from x toward y."
	default:
		return []string{"u", "v"}, "u and v are the direction cosines along x and y."
	}
}
