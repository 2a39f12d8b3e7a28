package lobes

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/numeric/bisect"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Widths are those of the main lobe along each of some lines through it. A list is nil where the lobe has no such width.
type Widths struct {
	HalfPower, NullToNull []float64
	// AtEnd is set where the lobe reaches an end of its cut before it has fallen to half power.
	AtEnd bool
}

// line is a way through the main lobe.
type line struct {
	// at returns the direction at a distance, and whether the pattern there counts.
	at   func(distance float64) (r r3.Vec, ok bool)
	lobe float64 // the width of an ordinary one along it
}

// centre returns where the widths are taken: through the middle of a flat top, whose peaks are only its ripple.
func (l *Lobes) centre() mask.Point {
	d := l.mask.Domain
	for i := range l.mask.Regions {
		r := &l.mask.Regions[i]
		if d.IsCut() || !Shaped(r) || r.Outside {
			continue
		}
		middle := problem.MainLobe(mask.Mask{Domain: d, Regions: l.mask.Regions[i : i+1]})
		if d.Contains(middle) && l.level(middle) > l.Main.Height/math.Sqrt2 && l.joined(l.Main, middle) {
			return middle
		}
	}
	return l.Main.At
}

// Widths returns those along the domain's own coordinates. On the sphere they are those in degrees.
func (l *Lobes) Widths(a *array.Array) Widths {
	d, centre, lobe := l.mask.Domain, l.centre(), l.gauge.Scale.Lobe
	if !d.IsCut() && !d.IsPlane() {
		return l.Degrees(a)
	}
	// A beam at an end of a cut, as an end-fire one is, has its other half beyond that end.
	low, high := d.Range()
	endFire := d.IsCut() && !d.IsCircle() && min(centre.X-low, high-centre.X) < lobe.X/stride
	along := func(unit mask.Point, lobe float64) line {
		return line{lobe: lobe, at: func(distance float64) (r3.Vec, bool) {
			p := d.Step(centre, mask.Point{X: unit.X * distance, Y: unit.Y * distance})
			// A null that lies on the very end is found only from just past it.
			back := math.Copysign(2*lobe/stride, distance)
			justPast := d.IsCut() && d.Contains(mask.Point{X: p.X - back})
			return d.Direction(p), d.Contains(p) || justPast || endFire
		}}
	}
	if !d.IsCut() {
		return l.widthsAlong(a, along(mask.Point{X: 1}, lobe.X), along(mask.Point{Y: 1}, lobe.Y))
	}
	w := l.widthsAlong(a, along(mask.Point{X: 1}, lobe.X))
	end := func(angle float64) bool {
		return l.level(mask.Point{X: angle}) > l.Main.Height/math.Sqrt2 && l.joined(l.Main, mask.Point{X: angle})
	}
	w.AtEnd = !d.IsCircle() && (endFire || w.HalfPower == nil) && end(low) != end(high)
	return w
}

// Degrees returns the widths in degrees: along a cut, or else along azimuth and then along elevation.
func (l *Lobes) Degrees(a *array.Array) Widths {
	d := l.mask.Domain
	if d.IsCut() {
		return l.Widths(a)
	}
	centre := mask.AzEl.Angles(d.Direction(l.centre()))
	along := func(az, el float64) line {
		return line{lobe: l.gauge.Scale.Finest() * d.Unit() * 180 / math.Pi, at: func(distance float64) (r3.Vec, bool) {
			r := mask.Angles{Notation: mask.AzEl, First: centre.First + az*distance, Second: centre.Second + el*distance}.Vector()
			return r, d.Holds(r)
		}}
	}
	return l.widthsAlong(a, along(1, 0), along(0, 1))
}

func (l *Lobes) widthsAlong(a *array.Array, lines ...line) (w Widths) {
	for _, way := range lines {
		halfUp, nullUp := l.edges(a, way, 1)
		halfDown, nullDown := l.edges(a, way, -1)
		w.HalfPower = append(w.HalfPower, halfUp+halfDown)
		w.NullToNull = append(w.NullToNull, nullUp+nullDown)
	}
	for _, widths := range []*[]float64{&w.HalfPower, &w.NullToNull} {
		if slices.ContainsFunc(*widths, math.IsNaN) {
			*widths = nil
		}
	}
	return w
}

// edges walks from the centre, one way, to the half-power point and to the first minimum past it.
// A distance is NaN where the walk ends first.
func (l *Lobes) edges(a *array.Array, way line, sign float64) (half, null float64) {
	const fullCircle, nudge = 360, 1e-4
	level := func(distance float64) float64 {
		r, _ := way.at(sign * distance)
		return cmplx.Abs(l.gauge.Toward(r)[0])
	}
	half = math.NaN()
	step := way.lobe / stride
	last := l.Main.Height
	threshold := l.Main.Height / math.Sqrt2
	directions, counts := make([]r3.Vec, stride), make([]bool, stride)
	for from := 1.0; ; from += stride {
		for i := range directions {
			directions[i], counts[i] = way.at(sign * (from + float64(i)) * step)
		}
		for i, f := range l.gauge.Toward(directions...) {
			distance, now := (from+float64(i))*step, cmplx.Abs(f)
			switch {
			case distance > fullCircle || !counts[i] || !a.Covers(directions[i]):
				return half, math.NaN()
			case math.IsNaN(half) && now < threshold:
				half = crossing(distance-step, distance, func(x float64) bool { return level(x) < threshold })
			case !math.IsNaN(half) && now >= last:
				return half, crossing(distance-2*step, distance, func(x float64) bool { return level(x+step*nudge) >= level(x) })
			}
			last = now
		}
	}
}

// crossing returns where past turns true between low and high.
func crossing(low, high float64, past func(float64) bool) float64 {
	const halvings = 12
	before, after := bisect.Edge(low, high, halvings, func(x float64) bool { return x > low && past(x) })
	return (before + after) / 2
}
