package core

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"time"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/design"
	"beamstudio/core/internal/compile"
	"beamstudio/core/internal/plan"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/verdict"
)

// Check measures anyone's weights, as they are, against a design: over its band, and for every beam of its scan.
// The status is Feasible or Unmet. In dBi the weights are first brought to unit power.
//
// For the beamwidth goal, the objective is the narrowest half-width outside which these weights stay under the level,
// and a region of sidelobes starts at the edge of their own main lobe. Elements stand where the design has them;
// see design.Design.Placed for a layout that was moved.
func Check(ctx context.Context, d *design.Design, weights []complex128) (*Result, error) {
	const largest = 1e100 // whose square, summed over any array, is still finite
	start := time.Now()
	if err := d.Validate(); err != nil {
		return nil, err
	}
	p, err := compileFor(d, weights)
	if err != nil {
		return nil, err
	}
	if n := slices.IndexFunc(weights, func(w complex128) bool { return !(cmplx.Abs(w) < largest) }); n >= 0 {
		return nil, fmt.Errorf("the weight of element %d is %v; give a finite number", n+1, weights[n])
	}
	m, err := plan.Judge(ctx, p, weights)
	if err != nil {
		return nil, atKey(err)
	}
	found := &search.Finding{Measurement: m}
	r := newResult(ctx, d, found, verdict.Of(ctx, found))
	r.Elapsed = time.Since(start)
	return r, nil
}

// Rescale returns weights times the one complex factor that fits them to a design's mask, so that a table
// which was normalised elsewhere can be checked. The factor gives the first beam its gain. Without a beam it
// fits the targets, as far as the limits allow, or else shares the margin between the floors and the ceilings.
// Under the goals that push the pattern up it goes as far as the limits allow, and in dBi it gives unit power.
func Rescale(ctx context.Context, d *design.Design, weights []complex128) ([]complex128, error) {
	p, err := compileFor(d, weights)
	if err != nil {
		return nil, err
	}
	if norm := cmplxs.Norm(weights, 2); !(norm > 0) || math.IsInf(norm, 0) {
		return nil, errors.New("the weights are all 0, or not all finite; check the table's columns")
	}
	return plan.Rescale(ctx, p, weights), ctx.Err()
}

func compileFor(d *design.Design, weights []complex128) (*problem.Problem, error) {
	p, err := compile.Problem(d)
	if err == nil && len(weights) != p.Array.Len() {
		return nil, fmt.Errorf("%d weights for %d elements; give one for each", len(weights), p.Array.Len())
	}
	return p, err
}
