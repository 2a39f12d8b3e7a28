// Package mainlobe finds the edge of the main lobe, for a ceiling that is asked of "the sidelobes".
//
// A wider gap round the beam never makes the goal worse, but a sidelobe may come to stand in it. The edge is the widest
// at which none that stands in the gap passes the ceiling. The first guess is that of a Chebyshev pattern (Dolph, 1946),
// which falls through a ratio R in acosh(R)/π lobes, and a bracket closes from there.
package mainlobe

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/lobes"
	"beamstudio/core/internal/numeric/bisect"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Wanted reports whether a problem has a region whose edge is to be found.
func Wanted(p *problem.Problem) bool { return slices.ContainsFunc(p.Mask.Regions, isSidelobes) }

func isSidelobes(r mask.Region) bool { return r.Shape.Kind == mask.Sidelobes }

// edges is a family of gaps round the beams, by their size in lobes.
type edges struct {
	problem *problem.Problem
	lobe    mask.Point // the width of one along each coordinate, in radians or in direction cosines
}

func edgesOf(p *problem.Problem) edges {
	const widestLobe = 20 // along a line of elements' broad side
	d, at := p.Mask.Domain, p.Mask.Beams[0].At
	// An even aperture is √12 times as wide as its root mean square.
	lobeAlong := func(axis r3.Vec) float64 {
		var sum, squares, count float64
		for n, position := range p.Array.Positions {
			if x := r3.Dot(axis, position); p.Active[n] {
				sum += x
				squares += x * x
				count++
			}
		}
		return min(widestLobe, 1/math.Sqrt(12*max(0, squares/count-sum*sum/(count*count))))
	}
	toward := func(move mask.Point) r3.Vec { return d.Direction(d.Step(at, move)) }
	e := edges{problem: p}
	switch low, high := d.Range(); {
	case d.IsPlane():
		e.lobe = mask.Point{X: lobeAlong(r3.Vec{X: 1}), Y: lobeAlong(r3.Vec{Y: 1})}
	case d.IsCut() && !d.IsCircle():
		e.lobe.X = min(1, lobeAlong(d.Direction(mask.Point{X: (low+high)/2 + 90})))
	default:
		e.lobe = mask.Point{X: min(1, lobeAlong(toward(mask.Point{X: 90}))), Y: min(1, lobeAlong(toward(mask.Point{Y: 90})))}
	}
	return e
}

// gap returns the shape of a size round a beam.
func (e edges) gap(at mask.Point, size float64) mask.Shape {
	d, x, y := e.problem.Mask.Domain, size*e.lobe.X, size*e.lobe.Y
	degrees := func(radians, most float64) float64 { return min(radians*180/math.Pi, most) }
	switch low, high := d.Range(); {
	case d.IsPlane():
		return mask.Shape{Kind: mask.Ellipse, Centre: at, Half: mask.Point{X: x, Y: y}}
	case d.IsCircle():
		return mask.Shape{Kind: mask.Span, From: at.X - degrees(x, 179), To: at.X + degrees(x, 179)}
	case d.IsCut(): // a lobe is even in the sine of the angle. Past an end of the cut, the gap takes the end with it.
		middle := (low + high) / 2
		end := func(sine float64) float64 {
			if math.Abs(sine) >= 1 {
				return middle + math.Copysign(91, sine)
			}
			return middle + degrees(math.Asin(sine), 90)
		}
		sine := math.Sin((at.X - middle) * d.Unit())
		return mask.Shape{Kind: mask.Span, From: end(sine - x), To: end(sine + x)}
	}
	beam := mask.AzEl.Angles(d.Direction(at))
	az := degrees(x/max(math.Cos(beam.Second*d.Unit()), x/math.Pi), 180)
	el := degrees(y, 90)
	return mask.Shape{
		Kind: mask.Sector, Az: [2]float64{beam.First - az, beam.First + az},
		El: [2]float64{max(beam.Second-el, -90), min(beam.Second+el, 90)},
	}
}

// with returns the problem whose sidelobes lie outside the gaps of a size.
func (e edges) with(size float64) *problem.Problem {
	m := e.problem.Mask.Clone()
	for i := range m.Regions {
		r := &m.Regions[i]
		if !isSidelobes(*r) {
			continue
		}
		r.Shape, r.Outside = e.gap(m.Beams[0].At, size), true
		for _, beam := range m.Beams[1:] {
			r.Except = append(r.Except, e.gap(beam.At, size))
		}
		for _, other := range e.problem.Mask.Regions {
			if lobes.Shaped(&other) && !other.Outside {
				r.Except = append(r.Except, other.Shape)
			}
		}
	}
	return e.problem.WithMask(m)
}

// widest is the size, in lobes, beyond which no gap is tried.
const widest = 400

// sizeReaching returns that of the least gap which holds a point.
func (e edges) sizeReaching(at mask.Point) float64 {
	m := &e.problem.Mask
	_, size := bisect.Edge(0, widest, 24, func(size float64) bool {
		return size > 0 && slices.ContainsFunc(m.Beams, func(b mask.Beam) bool {
			return (&mask.Region{Shape: e.gap(b.At, size)}).Contains(m.Domain, at)
		})
	})
	return size
}

// ceiling returns the lowest that is asked of the co-polar sidelobes at a point, as an amplitude.
func (e edges) ceiling(at mask.Point) float64 {
	lowest, m := math.Inf(1), &e.problem.Mask
	for _, r := range m.Regions {
		excepted := !(&mask.Region{Shape: m.Domain.Whole().Shape, Except: r.Except}).Contains(m.Domain, at)
		if isSidelobes(r) && r.Component != mask.Cross && !excepted {
			lowest = min(lowest, mask.Amplitude(r.Upper[0].DB))
		}
	}
	return lowest
}

// clearUpTo returns the widest gap in which no sidelobe of some weights passes the ceiling: it ends in the dip
// before the nearest that does.
func (e edges) clearUpTo(ctx context.Context, weights []complex128) float64 {
	const steps = 32
	p := e.problem
	g := gauge.Of(ctx, p.Array, p.Mask.Domain, weights)
	nearest := math.Inf(1)
	offender := mask.Point{}
	l := lobes.Find(ctx, g, p.Mask)
	if l == nil {
		return widest
	}
	for _, top := range l.Tops() {
		if top.Height <= e.ceiling(top.At)*mask.Amplitude(gauge.ToleranceDB) {
			continue
		}
		if size := e.sizeReaching(top.At); size < nearest && l.IsSidelobe(top) {
			nearest, offender = size, top.At
		}
	}
	if math.IsInf(nearest, 1) {
		return widest
	}
	inward := p.Mask.Domain.Offset(offender, p.Mask.Beams[0].At)
	last := math.Inf(1)
	for i := 0.0; i < steps; i++ {
		share := i / steps / max(nearest, 1)
		at := p.Mask.Domain.Step(offender, mask.Point{X: inward.X * share, Y: inward.Y * share})
		level := cmplx.Abs(g.Field(at)[0])
		if level > last {
			break
		}
		last, nearest = level, min(nearest, e.sizeReaching(at))
	}
	return nearest
}

// Reached returns the problem with the edge of some weights' own main lobe: the narrowest outside which the
// ceilings hold, but no wider than is clear of sidelobes that pass them.
func Reached(ctx context.Context, p *problem.Problem, weights []complex128) *problem.Problem {
	const halvings = 12
	e := edgesOf(p)
	holds := func(size float64) bool {
		g := gauge.New(ctx, e.with(size), weights)
		for i, r := range p.Mask.Regions {
			if isSidelobes(r) && g.Worst(gauge.Demand{Region: i, Side: gauge.Upper}).Height > mask.Amplitude(gauge.ToleranceDB) {
				return false
			}
		}
		return true
	}
	limit := e.clearUpTo(ctx, weights)
	low, high := 0.0, min(limit, 2*e.chebyshev())
	for !holds(high) && ctx.Err() == nil {
		if high == limit {
			return e.with(limit)
		}
		low, high = high, min(limit, 2*high)
	}
	_, size := bisect.Edge(low, high, halvings, func(size float64) bool { return size > low && holds(size) })
	return e.with(size)
}

// chebyshev returns the size at which a Chebyshev pattern comes down to the ceiling.
func (e edges) chebyshev() float64 {
	const usualRatio, leastRatio = 18, 3
	beam := e.problem.Mask.Beams[0]
	level := mask.Amplitude(beam.GainDB)
	if e.problem.Goal.Kind == problem.Gain {
		level = e.problem.StrongestLevel()
	}
	ratio := level / e.ceiling(beam.At)
	if ratio == 0 { // only the cross-polar field is limited
		ratio = usualRatio
	}
	return math.Acosh(max(ratio, leastRatio)) / math.Pi
}
