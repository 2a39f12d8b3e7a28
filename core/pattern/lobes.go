package pattern

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/internal/bisect"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// describeLobes finds the main lobe, its widths and the highest sidelobe.
func describeLobes(ctx context.Context, g *gauge.Gauge, a *array.Array, m mask.Mask, f *Figures) {
	d := m.Domain
	whole := peaks.Whole(d)
	search := g.Search(&whole, gauge.Upper, 5, g.Norm/20)
	search.Above = 0
	tops := search.In(ctx, &whole)
	if len(tops) == 0 {
		return
	}
	slices.SortFunc(tops, func(p, q peaks.Peak) int { return cmp.Compare(q.Height, p.Height) })

	l := lobes{g: g, array: a, mask: m}
	first := slices.IndexFunc(tops, func(p peaks.Peak) bool {
		return len(m.Beams) > 0 && l.joined(p, m.Beams[0].At) || len(m.Beams) == 0 && l.meant(p)
	})
	main := tops[max(first, 0)]
	if first < 0 && len(m.Beams) > 0 {
		main = peaks.Peak{At: m.Beams[0].At, Height: cmplx.Abs(g.Field(m.Beams[0].At)[0])}
	}
	f.Peak, f.PeakDB = d.Wrap(main.At), mask.DB(main.Height)
	for _, p := range tops {
		if !l.joined(p, main.At) && !l.meant(p) {
			f.SidelobeDB = new(mask.DB(p.Height) - f.PeakDB)
			break
		}
	}
	axes := []mask.Point{{X: g.Scale.Lobe.X}, {Y: g.Scale.Lobe.Y}}
	if d.IsCut() {
		axes = axes[:1]
	}
	var halves, nulls []float64
	for _, lobe := range axes {
		halfUp, nullUp := l.edges(main, lobe)
		halfDown, nullDown := l.edges(main, mask.Point{X: -lobe.X, Y: -lobe.Y})
		halves, nulls = append(halves, halfUp+halfDown), append(nulls, nullUp+nullDown)
	}
	if !slices.ContainsFunc(halves, math.IsNaN) {
		f.HalfPowerWidth = halves
	}
	if !slices.ContainsFunc(nulls, math.IsNaN) {
		f.NullToNullWidth = nulls
	}
}

type lobes struct {
	g     *gauge.Gauge
	array *array.Array
	mask  mask.Mask
}

// meant reports whether a peak belongs to a lobe that the mask asks for.
func (l *lobes) meant(p peaks.Peak) bool {
	d := l.mask.Domain
	for _, b := range l.mask.Beams {
		if l.joined(p, b.At) {
			return true
		}
	}
	for _, r := range l.mask.Regions {
		if !shaped(&r) {
			continue
		}
		nearest := mask.Point{X: math.Inf(1)}
		for _, c := range r.Curves(d) {
			for t := 0.0; t <= 1; t += 1.0 / 32 {
				if q := c.At(t); !(d.Distance(p.At, nearest) < d.Distance(p.At, q)) {
					nearest = q
				}
			}
		}
		if r.Contains(d, p.At) || !math.IsInf(nearest.X, 0) && l.joined(p, nearest) {
			return true
		}
	}
	return false
}

// joined reports whether a peak and a point lie on one lobe. The straight way between them may dip
// to half the power of the higher end, as ripple does, but otherwise not below the lower end.
func (l *lobes) joined(p peaks.Peak, q mask.Point) bool {
	d := l.mask.Domain
	dx, dy := q.X-p.At.X, q.Y-p.At.Y
	if d == mask.Azimuth {
		dx = math.Remainder(dx, 360)
	}
	end := cmplx.Abs(l.g.Field(q)[0])
	least := min(0.99*min(p.Height, end), max(p.Height, end)/math.Sqrt2)
	steps := math.Ceil(12*math.Hypot(dx, dy)/l.g.Scale.Finest()) + 8
	for from := 1.0; from < steps; from += stride {
		var way []mask.Point
		for i := from; i < min(steps, from+stride); i++ {
			way = append(way, mask.Point{X: p.At.X + dx*i/steps, Y: p.At.Y + dy*i/steps})
		}
		if slices.ContainsFunc(l.g.Field(way...), func(f complex128) bool { return cmplx.Abs(f) < least }) {
			return false
		}
	}
	return true
}

// stride is how many steps of a walk are evaluated together.
const stride = 32

// edges walks from the peak, one way, to the half-power point and to the first minimum past it.
// A cut goes on round its whole circle. A distance is NaN where the walk ends first.
func (l *lobes) edges(main peaks.Peak, lobe mask.Point) (half, null float64) {
	d, length := l.mask.Domain, math.Hypot(lobe.X, lobe.Y)
	at := func(distance float64) mask.Point {
		return mask.Point{X: main.At.X + lobe.X*distance/length, Y: main.At.Y + lobe.Y*distance/length}
	}
	level := func(distance float64) float64 { return cmplx.Abs(l.g.Field(at(distance))[0]) }
	half, step, last := math.NaN(), length/stride, main.Height
	for from := 1.0; ; from += stride {
		way := make([]mask.Point, stride)
		for i := range way {
			way[i] = at((from + float64(i)) * step)
		}
		for i, f := range l.g.Field(way...) {
			distance, now := (from+float64(i))*step, cmplx.Abs(f)
			if distance > 360 || !d.IsCut() && !d.Contains(way[i]) || !l.array.Covers(d.Direction(way[i])) {
				return half, math.NaN()
			}
			switch threshold := main.Height / math.Sqrt2; {
			case math.IsNaN(half) && now < threshold:
				half = crossing(distance-step, distance, func(x float64) bool { return level(x) < threshold })
			case !math.IsNaN(half) && now >= last:
				return half, crossing(distance-2*step, distance, func(x float64) bool { return level(x+step*1e-4) >= level(x) })
			}
			last = now
		}
	}
}

// crossing returns where past turns true between low and high.
func crossing(low, high float64, past func(float64) bool) float64 {
	low, high = bisect.Edge(low, high, 12, func(x float64) bool { return x > low && past(x) })
	return (low + high) / 2
}
