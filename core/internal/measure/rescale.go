package measure

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Rescale returns weights times the one complex factor that fits them to a problem's mask. The factor gives the first
// beam its value. Under a goal that pushes the pattern up, it goes as far as the limits allow. Otherwise it fits the
// targets, as far as the limits allow, or else shares the margin between the floors and the ceilings.
// In dBi it sets only the phase, and gives unit power.
func Rescale(ctx context.Context, p *problem.Problem, weights []complex128) []complex128 {
	weights = slices.Clone(weights)
	g := gauge.New(ctx, p, weights)
	if g.Norm == 0 {
		return weights
	}
	var factor complex128
	var settled, targeted bool
	if len(p.Mask.Beams) > 0 {
		factor, settled = beamFactor(p, g)
	} else {
		factor, targeted = fitTargets(p, g)
	}
	if p.InDBi() {
		factor, settled = problem.Unit(factor)/complex(g.Norm, 0), true
	}
	cmplxs.Scale(factor, weights)
	if !settled {
		cmplxs.ScaleReal(mask.Amplitude(gainWithinLimits(ctx, p, weights, targeted)), weights)
	}
	return weights
}

// beamFactor returns the factor that gives the first beam its value, and whether that settles the gain.
// A free phase is left as it is. A beam that lies in a null would take the weights to no end, and so is left too.
func beamFactor(p *problem.Problem, g *gauge.Gauge) (factor complex128, settled bool) {
	const inNull = 1e-9 // of ‖w‖
	beam := p.Mask.Beams[0]
	f := g.Field(beam.At)[0]
	if cmplx.Abs(f) <= inNull*g.Norm {
		return 1, true
	}
	factor = beam.Value() / f
	if beam.Phase == mask.FreePhase {
		factor = complex(cmplx.Abs(factor), 0)
	}
	return factor, p.Goal.Kind != problem.Gain
}

// gainWithinLimits returns the gain in dB that Rescale gives weights which no beam holds.
func gainWithinLimits(ctx context.Context, p *problem.Problem, weights []complex128, targeted bool) float64 {
	// A floor that is missed by more has a null under it, and no gain would lift that.
	const deepestMissDB = 60
	least, most := math.Inf(-1), p.Limits.HeadroomDB(weights)
	topDB := 0.0
	for _, m := range Margins(ctx, p, weights).Margins {
		if m.Side == pattern.Lower {
			least = max(least, -m.MarginDB)
			topDB = m.LevelDB - m.MarginDB - mask.DB(cmplxs.Norm(weights, 1))
		} else if m.Side != pattern.Objective {
			most = min(most, m.MarginDB)
		}
	}
	if least > topDB+deepestMissDB+mask.DB(float64(len(weights))) {
		least = math.Inf(-1)
	}
	middle := (least + most) / 2
	switch {
	case p.Goal.Kind == problem.Gain || p.Goal.Kind == problem.Slope:
		if most < -mask.FloorDB/2 {
			return most
		}
		return 0
	case (least > most || !targeted) && !math.IsInf(middle, 0) && !math.IsNaN(middle):
		return middle
	}
	return min(max(0, least), most)
}

// fitTargets returns the c with the least max |c·F − target| / offset over the objective regions, or 1 where none has
// a target. Where the pattern's phase is far from the target's, that c tends to 0, and says nothing; c then fits |F|.
func fitTargets(p *problem.Problem, g *gauge.Gauge) (c complex128, targeted bool) {
	const perLobe, telling = 8, 0.7
	m := p.Mask
	if !slices.ContainsFunc(m.Regions, func(r mask.Region) bool { return len(r.Target) > 0 }) {
		return 1, false
	}
	var points []mask.Point
	var targets, offsets []float64
	for i := range m.Regions {
		r := &m.Regions[i]
		if !r.Objective || r.Component != "" && r.Component != mask.Co {
			continue
		}
		for _, at := range g.Scale.Cover(r, perLobe, 0) {
			target := 0.0
			if len(r.Target) > 0 {
				target = mask.Amplitude(r.LevelAt(r.Target, m.Domain, at))
			}
			points = append(points, at)
			targets = append(targets, target)
			offsets = append(offsets, mask.Amplitude(r.LevelAt(r.Offset, m.Domain, at)))
		}
	}
	fields := g.Field(points...)
	sizes := make([]complex128, len(fields))
	for i, f := range fields {
		sizes[i] = complex(cmplx.Abs(f), 0)
	}
	c = lawson(sizes, targets, offsets)
	if withPhase := lawson(fields, targets, offsets); p.HasTargets(mask.FixedPhase) && cmplx.Abs(withPhase) > telling*cmplx.Abs(c) {
		c = withPhase
	}
	return cmp.Or(c, 1), true
}

// lawson returns the minimax fit by Lawson's iteration: least squares, with each sample's weight multiplied by its error.
func lawson(fields []complex128, targets, offsets []float64) (c complex128) {
	const iterations, leastError = 400, 1e-12
	shares := slices.Repeat([]float64{1}, len(fields))
	for range iterations {
		var along, power complex128
		for i, f := range fields {
			weighted := complex(shares[i]/(offsets[i]*offsets[i]), 0) * cmplx.Conj(f)
			along += weighted * complex(targets[i], 0)
			power += weighted * f
		}
		if along == 0 {
			break
		}
		c = along / power
		for i, f := range fields {
			shares[i] *= cmplx.Abs(c*f-complex(targets[i], 0))/offsets[i] + leastError
		}
		floats.Scale(1/floats.Max(shares), shares)
	}
	return c
}
