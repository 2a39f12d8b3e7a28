package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/internal/beamformer"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Rescale returns weights times the one complex factor that fits them to a design's mask, so that a table
// which was normalised elsewhere can be checked. The factor gives the first beam its gain. Without a beam it
// fits the targets, as far as the limits allow, or else shares the margin between the floors and the ceilings.
func Rescale(ctx context.Context, d *design.Design, weights []complex128) ([]complex128, error) {
	a, err := d.BuildArray()
	if err != nil {
		return nil, err
	}
	if len(weights) != a.Len() {
		return nil, fmt.Errorf("%d weights for %d elements; give one for each", len(weights), a.Len())
	}
	if norm := cmplxs.Norm(weights, 2); !(norm > 0) || math.IsInf(norm, 0) {
		return nil, errors.New("the weights are all 0, or not all finite; check the table's columns")
	}
	weights = slices.Clone(weights)
	if len(d.Mask.Beams) > 0 {
		beam := d.Mask.Beams[0]
		var f [1]complex128
		a.Field(weights).At(f[:], []r3.Vec{d.Mask.Domain.Direction(beam.At)})
		if f[0] != 0 {
			cmplxs.Scale(complex(mask.Amplitude(beam.GainDB), 0)/f[0], weights)
		}
		return weights, nil
	}
	factor, targeted := fitTargets(a, d.Mask, weights)
	cmplxs.Scale(factor, weights)
	report, err := pattern.Measure(ctx, a, weights, d.Mask, conditionsOf(d))
	if err != nil {
		return nil, err
	}
	least, most := math.Inf(-1), beamformer.HeadroomDB(d.Limits, weights) // the gains in dB that keep the limits
	for _, m := range report.Margins {
		if m.Side == pattern.Lower {
			least = max(least, -m.MarginDB)
		} else if m.Side != pattern.Objective {
			most = min(most, m.MarginDB)
		}
	}
	gainDB := min(max(0, least), most)
	if middle := (least + most) / 2; (least > most || !targeted) && math.Abs(middle) < math.Inf(1) {
		gainDB = middle
	}
	cmplxs.ScaleReal(mask.Amplitude(gainDB), weights)
	return weights, nil
}

// checkRescaled measures weights whose common gain is free to be set.
func checkRescaled(ctx context.Context, d *design.Design, weights []complex128) (*Result, error) {
	if cmplxs.Norm(weights, 2) > 0 {
		var err error
		if weights, err = Rescale(ctx, d, weights); err != nil {
			return nil, err
		}
	}
	return Check(ctx, d, weights)
}

// fitTargets returns the c with the least max |c·F − target| / offset over the objective regions, or 1 where none
// has a target. It is found by Lawson's iteration: least squares, with each sample's weight multiplied by its error.
func fitTargets(a *array.Array, m mask.Mask, weights []complex128) (c complex128, targeted bool) {
	if !slices.ContainsFunc(m.Regions, func(r mask.Region) bool { return len(r.Target) > 0 }) {
		return 1, false
	}
	var directions []r3.Vec
	var targets, offsets []float64
	for i := range m.Regions {
		r := &m.Regions[i]
		if !r.Objective {
			continue
		}
		for _, p := range beamformer.Sample(a, r, m.Domain, 8) {
			target, offset := beamformer.Aim(r, m.Domain, p)
			directions, targets, offsets = append(directions, m.Domain.Direction(p)), append(targets, target), append(offsets, offset)
		}
	}
	fields := make([]complex128, len(directions))
	a.Field(weights).At(fields, directions)
	shares := slices.Repeat([]float64{1}, len(fields))
	for range 400 {
		var along, power complex128
		for i, f := range fields {
			weighted := complex(shares[i]/(offsets[i]*offsets[i]), 0) * cmplx.Conj(f)
			along, power = along+weighted*complex(targets[i], 0), power+weighted*f
		}
		if along == 0 {
			break
		}
		c = along / power
		for i, f := range fields {
			shares[i] *= cmplx.Abs(c*f-complex(targets[i], 0))/offsets[i] + 1e-12
		}
		floats.Scale(1/floats.Max(shares), shares)
	}
	return cmp.Or(c, 1), true
}
