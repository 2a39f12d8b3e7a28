package study

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// Grating is an array's grating-lobe diagram: the places where the pattern of equal weights
// comes back to within 3 dB of its beam.
type Grating struct {
	// Lobes are offsets from the beam in u-v, the nearest first. An irregular array has none.
	Lobes []mask.Point
	// Ridges is set for a line of elements: each lobe is then a straight ridge, at right angles to its offset.
	Ridges bool
	// AtBroadside is set when a lobe is visible with the beam along z, so that no scan range is clear.
	AtBroadside bool
	// The beam can be steered this far from z before a lobe's top becomes visible: toward x, toward y, and any way.
	ClearXDeg, ClearYDeg, ClearDeg float64
}

const (
	flatness      = 1e-2 // wavelengths: a smaller departure from a line or a plane moves no lobe
	maxCandidates = 50000
	maxLobes      = 400
)

// findGrating looks for the offsets g for which every g·pₙ is nearly a whole number. They lie on the reciprocal
// of the lattice that any two differences of positions span, so only that lattice's points need a trial.
// It returns nil for a layout so sparse that the trials cannot reach across the diagram.
func findGrating(positions []r3.Vec, origin int, wavelength float64) *Grating {
	points := make([]r2.Vec, len(positions))
	for i, p := range positions {
		p = r3.Scale(1/wavelength, r3.Sub(p, positions[origin]))
		points[i] = r2.Vec{X: p.X, Y: p.Y}
	}
	byLength := func(a, b r2.Vec) int { return cmp.Compare(r2.Norm2(a), r2.Norm2(b)) }
	slices.SortStableFunc(points, byLength)
	candidates, ridges, complete := reciprocalPoints(points)
	slices.SortStableFunc(candidates, byLength)

	grating := &Grating{Ridges: ridges}
	for _, start := range candidates {
		g := fitLobe(points, start)
		lobe := mask.Point{X: g.X + 0, Y: g.Y + 0}
		near := r2.Norm(candidates[0]) / 2
		if r2.Norm(g) < near || arrayFactor(points, g) < math.Sqrt2/2 ||
			slices.ContainsFunc(grating.Lobes, func(p mask.Point) bool { return mask.UV.Distance(p, lobe) < near }) {
			continue
		}
		grating.Lobes = append(grating.Lobes, lobe)
		if len(grating.Lobes) == maxLobes {
			break
		}
	}
	if len(grating.Lobes) == 0 && !complete {
		return nil
	}
	grating.measureScan()
	return grating
}

// reciprocalPoints returns the candidates for points that are sorted by their distance from the first, the origin.
// They are complete when they reach an offset of 2, the farthest that steering can bring into view.
func reciprocalPoints(points []r2.Vec) (candidates []r2.Vec, ridges, complete bool) {
	first := slices.IndexFunc(points, func(p r2.Vec) bool { return r2.Norm(p) > flatness })
	if first < 0 {
		return nil, false, true
	}
	a, along := points[first], r2.Unit(points[len(points)-1])
	ridges = !slices.ContainsFunc(points, func(p r2.Vec) bool { return math.Abs(r2.Cross(along, p)) > flatness })
	if ridges {
		count := max(1, math.Ceil(2*r2.Norm(a)))
		for k := 1.0; k <= min(count, maxCandidates/2); k++ {
			g := r2.Scale(k/r2.Norm(a), along)
			candidates = append(candidates, g, r2.Scale(-1, g))
		}
		return candidates, true, count <= maxCandidates/2
	}
	sine := func(p r2.Vec) float64 { return math.Abs(r2.Cross(r2.Unit(a), r2.Unit(p))) }
	b := slices.MaxFunc(points[first:], func(p, q r2.Vec) int { return cmp.Compare(min(sine(p), 0.5), min(sine(q), 0.5)) })
	area := r2.Cross(a, b)
	ga := r2.Vec{X: b.Y / area, Y: -b.X / area}
	gb := r2.Vec{X: -a.Y / area, Y: a.X / area}
	wanted := 1.05 * max(2, r2.Norm(ga), r2.Norm(gb))
	reach := min(wanted, math.Sqrt(maxCandidates/(math.Pi*math.Abs(area))))
	for i := -math.Floor(reach * r2.Norm(a)); i <= reach*r2.Norm(a); i++ {
		for j := -math.Floor(reach * r2.Norm(b)); j <= reach*r2.Norm(b); j++ {
			if g := r2.Add(r2.Scale(i, ga), r2.Scale(j, gb)); (i != 0 || j != 0) && r2.Norm(g) <= reach {
				candidates = append(candidates, g)
			}
		}
	}
	return candidates, false, reach >= 2
}

// fitLobe moves g to the least-squares fit of g·pₙ + c to whole numbers, taking in the points from the origin outward.
// The fit makes rounded or slightly scattered coordinates show the lobes of their lattice.
func fitLobe(points []r2.Vec, g r2.Vec) r2.Vec {
	var mean, pull r2.Vec
	var meanTurns, xx, xy, yy float64
	start := g
	for n, p := range points {
		step := r2.Sub(p, mean)
		predicted := r2.Dot(start, p) + meanTurns + r2.Dot(r2.Sub(g, start), step)
		turns := math.Round(predicted) - r2.Dot(start, p) - meanTurns
		share := float64(n) / float64(n+1)
		xx += share * step.X * step.X
		xy += share * step.X * step.Y
		yy += share * step.Y * step.Y
		pull = r2.Add(pull, r2.Scale(share*turns, step))
		mean = r2.Add(mean, r2.Scale(1-share, step))
		meanTurns += (1 - share) * turns
		// The ridge keeps g where it is in a direction that the points do not span yet.
		if ridge := 1e-4 * (xx + yy); ridge > 0 {
			det := (xx+ridge)*(yy+ridge) - xy*xy
			g = r2.Add(start, r2.Vec{X: ((yy+ridge)*pull.X - xy*pull.Y) / det, Y: ((xx+ridge)*pull.Y - xy*pull.X) / det})
		}
	}
	return g
}

// arrayFactor is |F| of equal weights at an offset g from their beam, which is 1.
func arrayFactor(points []r2.Vec, g r2.Vec) float64 {
	var sum complex128
	for _, p := range points {
		sum += cmplx.Rect(1, 2*math.Pi*r2.Dot(g, p))
	}
	return cmplx.Abs(sum) / float64(len(points))
}

// measureScan finds the least sine s for which a beam at s·e brings a lobe onto the unit circle.
func (g *Grating) measureScan() {
	alongX, alongY, anyWay := 1.0, 1.0, 1.0
	for _, lobe := range g.Lobes {
		distance := math.Hypot(lobe.X, lobe.Y)
		entry := func(along, across float64) float64 {
			switch {
			case distance < 1:
				return 0
			case g.Ridges && along != 0:
				return (distance - 1) * distance / math.Abs(along)
			case math.Abs(across) > 1 || g.Ridges:
				return 1
			}
			return math.Abs(along) - math.Sqrt(1-across*across)
		}
		alongX = min(alongX, entry(lobe.X, lobe.Y))
		alongY = min(alongY, entry(lobe.Y, lobe.X))
		anyWay = min(anyWay, distance-1)
	}
	degrees := func(sine float64) float64 { return math.Asin(min(1, max(0, sine*(1+1e-12)))) * 180 / math.Pi }
	g.AtBroadside = anyWay < 1e-9
	g.ClearXDeg, g.ClearYDeg, g.ClearDeg = degrees(alongX), degrees(alongY), degrees(anyWay)
}
