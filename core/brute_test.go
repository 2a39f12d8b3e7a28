package core_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// fieldAt sums the pattern term by term, sharing none of the product's fast evaluation.
func fieldAt(r *core.Result, weights []complex128, p mask.Point) complex128 {
	steering := make([]complex128, len(weights))
	r.Array.Steering(steering, r.Mask.Domain.Direction(p))
	return cmplxs.Sum(cmplxs.MulTo(steering, steering, weights))
}

// densePoints returns a fine grid over a region, and its borders.
func densePoints(d *design.Design, region *mask.Region) []mask.Point {
	domain := d.Mask.Domain
	if d.Solver.Grid > 0 {
		return region.GridPoints(domain, d.Solver.Grid)
	}
	step := 0.047
	if !domain.IsCut() {
		step = 0.0171
	}
	points := region.GridPoints(domain, step)
	for _, c := range region.Curves(domain) {
		for i := range 401 {
			points = append(points, c.At(float64(i)/400))
		}
	}
	return points
}

// bruteForce returns the first limit that weights miss by more than 0.01 dB on a dense scan, or nil.
// An objective region's limit is the objective that the result reports.
func bruteForce(d *design.Design, r *core.Result, weights []complex128) error {
	const allowance = 1.00116
	domain, norm := d.Mask.Domain, cmplxs.Norm(weights, 2)
	for i := range r.Mask.Regions {
		region := &r.Mask.Regions[i]
		pushed := region.Objective && (d.Goal.Kind == design.Sidelobe || d.Goal.Kind == design.Match)
		for _, p := range densePoints(d, region) {
			f, spread, target := fieldAt(r, weights, p), region.Eta*norm, 0.0
			if len(region.Target) > 0 {
				target = mask.Amplitude(region.Target.At(domain, p))
			}
			if len(region.Upper) > 0 && !(cmplx.Abs(f)+spread <= allowance*mask.Amplitude(region.Upper.At(domain, p))) ||
				len(region.Lower) > 0 && !(allowance*(cmplx.Abs(f)-spread) >= mask.Amplitude(region.Lower.At(domain, p))) ||
				pushed && !(cmplx.Abs(f-complex(target, 0))+spread <= allowance*mask.Amplitude(r.Objective+region.Offset.At(domain, p))+1e-13*norm) {
				return fmt.Errorf("region %d is missed at %v, where the level is %.4f dB (objective %.4f)", i+1, p, mask.DB(cmplx.Abs(f)), r.Objective)
			}
		}
	}
	if limit := d.Limits.WeightPower; limit > 0 && norm > allowance*math.Sqrt(limit) {
		return fmt.Errorf("the weight power is %g", norm*norm)
	}
	if limit := d.Limits.MaxAmplitude; limit > 0 && cmplxs.Norm(weights, math.Inf(1)) > allowance*limit {
		return fmt.Errorf("an amplitude is over %g", limit)
	}
	return nil
}

// bruteForceSpots returns the first beam or null that the result misses, or nil.
func bruteForceSpots(r *core.Result) error {
	wanted, scale := r.Mask.Beams, 1.0
	for _, n := range r.Mask.Nulls {
		wanted = append(slices.Clip(wanted), mask.Beam{At: n.At, GainDB: math.Inf(-1), Tolerance: n.Tolerance, Eta: n.Eta})
	}
	for _, b := range wanted {
		scale = max(scale, mask.Amplitude(b.GainDB))
	}
	for _, b := range wanted {
		miss := cmplx.Abs(fieldAt(r, r.Weights, b.At)-complex(mask.Amplitude(b.GainDB), 0)) + b.Eta*cmplxs.Norm(r.Weights, 2)
		if !(miss <= 1.0012*b.Tolerance+1.2e-6*scale) {
			return fmt.Errorf("the beam or null at %v is off by %g", b.At, miss)
		}
	}
	return nil
}
