package measure

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// figuresOf adds, to the figures of the first beam's pattern, those that need the whole problem.
func figuresOf(ctx context.Context, p *problem.Problem, g *gauge.Gauge, weights []complex128) pattern.Figures {
	f, _ := pattern.Describe(ctx, p.Array, weights, p.Mask) // its only error is ctx's
	if p.Goal.Kind == problem.Slope {
		f.SlopeDB = new(mask.DB(g.Slope()))
	}
	if f.Driven == 0 {
		return f
	}
	f.GainUnknown = p.ToGain == 0
	toGainDB := mask.DB(cmp.Or(p.ToGain, 1))
	f.GainDBi += toGainDB
	if p.PowerDBm != nil && !f.GainUnknown {
		f.EIRPdBm = new(*p.PowerDBm + f.GainDBi + mask.DB(f.Norm/cmplxs.Norm(weights, math.Inf(1))))
	}
	if p.HasBand() {
		f.BandEdges = bandEdges(ctx, p, weights, &f)
	}
	for _, c := range p.Conditions {
		if c.Beam == len(f.Scan) && p.Beams() > 1 {
			f.Scan = append(f.Scan, pattern.ScannedBeam{At: c.At, GainDBi: f.GainDBi - mask.DB(g.Gains[c.Beam])})
		}
	}
	return f
}

// bandEdges describes the first beam at the lowest frequency and at the highest.
func bandEdges(ctx context.Context, p *problem.Problem, weights []complex128, f *pattern.Figures) (edges []pattern.BandEdge) {
	d, own := p.Mask.Domain, p.Conditions[:len(p.Conditions)/p.Beams()]
	toward := f.Peak
	if len(p.Mask.Beams) > 0 {
		toward = p.Mask.Beams[0].At
	}
	lowest := slices.MinFunc(own, func(a, b problem.Condition) int { return cmp.Compare(a.Low, b.Low) })
	highest := slices.MaxFunc(own, func(a, b problem.Condition) int { return cmp.Compare(a.High, b.High) })
	for i, c := range []problem.Condition{lowest, highest} {
		ratio := [...]float64{c.Low, c.High}[i]
		g := gauge.Of(ctx, c.Co.Tuned(ratio), d, p.Excite(weights, &c, ratio))
		squint := mask.AngleBetween(d.Direction(f.Peak), d.Direction(peakNear(ctx, g, f.Peak, ratio)))
		edges = append(edges, pattern.BandEdge{
			FrequencyHz: ratio * p.FrequencyHz,
			GainDBi:     mask.DB(cmp.Or(p.ToGain, 1) * cmplx.Abs(g.Field(toward)[0]) / f.Norm),
			SquintDeg:   squint,
		})
	}
	return edges
}

// peakNear returns the top of the lobe that stood at a point at the design's frequency.
// Phase shifters squint it by at most tan θ·|1 − 1/ρ|, which is under twice the root of that share.
func peakNear(ctx context.Context, g *gauge.Gauge, at mask.Point, ratio float64) mask.Point {
	d := g.Scale.Domain
	reach := (2*math.Sqrt(math.Abs(1-1/ratio)) + g.Scale.Finest()*d.Unit()) * 180 / math.Pi
	near := mask.Region{Shape: mask.Shape{Kind: mask.OffAxis, Centre: at, To: min(reach, 90)}}
	tops := g.Search(&near, gauge.Upper, gauge.Look{Expected: g.Norm}).In(ctx, &near)
	// Of lobes that are about as high, as a mirror image is, the nearest is the beam.
	const alike = 0.9
	best, top := mask.Point{X: math.NaN()}, peaks.Highest(tops).Height
	for _, p := range tops {
		if p.Height >= alike*top && !(d.Distance(at, best) < d.Distance(at, p.At)) {
			best = p.At
		}
	}
	if math.IsNaN(best.X) {
		return at
	}
	return best
}

// Superdirectivity returns by how many times the weights' power exceeds what their pattern needs, or 0 if they are
// ordinary. Ordinary weights put about ‖w‖² times one element's power into the average direction of the domain.
func (m *Measurement) Superdirectivity(ctx context.Context) float64 {
	const ordinary, perLobe = 10, 1.5
	p := m.Problem
	if m.Figures.TaperEfficiency > 1.0/ordinary || m.Figures.Driven == 0 {
		return 0
	}
	whole := p.Mask.Domain.Whole()
	points := peaks.ScaleOf(p.Array, p.Mask.Domain).Cover(&whole, perLobe, 0)
	size := func(weights []complex128) float64 {
		return cmplxs.Norm(gauge.Of(ctx, p.Array, p.Mask.Domain, weights).Field(points...), 2)
	}
	alone := make([]complex128, len(m.Weights))
	alone[cmplxs.MaxAbsIdx(m.Weights)] = complex(m.Figures.Norm, 0)
	excess := math.Pow(size(alone)/size(m.Weights), 2)
	if !(excess > ordinary) || math.IsInf(excess, 1) {
		return 0
	}
	return excess
}
