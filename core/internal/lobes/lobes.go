// Package lobes tells a pattern's main lobe from its sidelobes, and measures its widths.
// It looks at the first beam's co-polar pattern, at the design's frequency.
package lobes

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// Lobes are the local maxima of |F| over a whole domain.
type Lobes struct {
	Main peaks.Peak

	gauge *gauge.Gauge
	mask  mask.Mask
	tops  []peaks.Peak // the highest first
}

// usualSidelobes is the level, over ‖w‖, that the scan is made dense enough for.
const usualSidelobes = 1.0 / 20

// mostTops is more lobes than any mask asks for. Of those that are lower still, only the place matters.
const mostTops = 500

// Find returns the lobes of a pattern, or nil if it has none. The mask only tells which lobes are meant.
func Find(ctx context.Context, g *gauge.Gauge, m mask.Mask) *Lobes {
	whole := m.Domain.Whole()
	search := g.Search(&whole, gauge.Upper, gauge.Look{Expected: usualSidelobes * g.Norm})
	search.PerLobe *= 1.25
	search.Above = 0
	search.Most = mostTops
	l := &Lobes{gauge: g, mask: m, tops: search.In(ctx, &whole)}
	if len(l.tops) == 0 {
		return nil
	}
	slices.SortFunc(l.tops, func(p, q peaks.Peak) int { return cmp.Compare(q.Height, p.Height) })
	first := slices.IndexFunc(l.tops, func(p peaks.Peak) bool {
		return len(m.Beams) > 0 && l.joined(p, m.Beams[0].At) || len(m.Beams) == 0 && l.meant(p)
	})
	l.Main = l.tops[max(first, 0)]
	if first < 0 && len(m.Beams) > 0 {
		l.Main = peaks.Peak{At: m.Beams[0].At, Height: l.level(m.Beams[0].At)}
	}
	return l
}

// Twin takes the highest lobe that is not the main one to be meant too, as both halves of a difference pattern are.
func (l *Lobes) Twin() {
	if top, ok := l.HighestSidelobe(); ok {
		l.mask.Beams = append(slices.Clip(l.mask.Beams), mask.Beam{At: top.At})
	}
}

// Tops returns every lobe's, the highest first.
func (l *Lobes) Tops() []peaks.Peak { return l.tops }

// IsSidelobe reports whether a top is that of a lobe which the mask does not ask for.
func (l *Lobes) IsSidelobe(top peaks.Peak) bool { return !l.joined(top, l.Main.At) && !l.meant(top) }

// HighestSidelobe returns its top, if there is one.
func (l *Lobes) HighestSidelobe() (top peaks.Peak, ok bool) {
	if i := slices.IndexFunc(l.tops, l.IsSidelobe); i >= 0 {
		return l.tops[i], true
	}
	return top, false
}

func (l *Lobes) level(at mask.Point) float64 { return cmplx.Abs(l.gauge.Field(at)[0]) }

// Shaped reports whether a region asks for a main lobe.
func Shaped(r *mask.Region) bool { return len(r.Lower) > 0 || r.Objective && len(r.Target) > 0 }

// meant reports whether a peak belongs to a lobe that the mask asks for.
func (l *Lobes) meant(p peaks.Peak) bool {
	const borderSamples = 32
	d := l.mask.Domain
	if slices.ContainsFunc(l.mask.Beams, func(b mask.Beam) bool { return l.joined(p, b.At) }) {
		return true
	}
	for i := range l.mask.Regions {
		r := &l.mask.Regions[i]
		if !Shaped(r) {
			continue
		}
		nearest, least := mask.Point{}, math.Inf(1)
		for _, c := range r.Curves(d) {
			for k := range borderSamples + 1 {
				if q := c.At(float64(k) / borderSamples); d.Distance(p.At, q) <= least {
					nearest, least = q, d.Distance(p.At, q)
				}
			}
		}
		if r.Contains(d, p.At) || !math.IsInf(least, 1) && l.joined(p, nearest) {
			return true
		}
	}
	return false
}

// stride is how many steps of a walk are evaluated together, and how many of them cross a lobe.
const stride = 32

// joined reports whether a peak and a point lie on one lobe. The straight way between them may dip
// to half the power of the higher end, as ripple does, but otherwise not below the lower end.
func (l *Lobes) joined(p peaks.Peak, q mask.Point) bool {
	const perLobe, leastSteps, flat = 12, 8, 0.99
	d, end := l.mask.Domain, l.level(q)
	move := d.Offset(p.At, q)
	least := min(flat*min(p.Height, end), max(p.Height, end)/math.Sqrt2)
	steps := math.Ceil(perLobe*math.Hypot(move.X, move.Y)/l.gauge.Scale.Finest()) + leastSteps
	for from := 1.0; from < steps; from += stride {
		var way []mask.Point
		for i := from; i < min(steps, from+stride); i++ {
			way = append(way, d.Step(p.At, mask.Point{X: move.X * i / steps, Y: move.Y * i / steps}))
		}
		if slices.ContainsFunc(l.gauge.Field(way...), func(f complex128) bool { return cmplx.Abs(f) < least }) {
			return false
		}
	}
	return true
}
