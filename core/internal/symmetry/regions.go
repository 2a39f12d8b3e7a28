package symmetry

import (
	"math"
	"slices"

	"beamstudio/core/mask"
)

// slack allows for rounding in a mask's numbers.
const (
	slack      = 1e-11
	levelSlack = 1e-9 // dB
)

// Same reports whether two points are one.
func Same(d mask.Domain, p, q mask.Point) bool { return d.Distance(p, q) <= slack }

func keepsGrid(t Reflection, d mask.Domain, grid float64) bool {
	if grid == 0 || !d.IsCut() {
		return true
	}
	whole := func(angle float64) bool { return math.Abs(math.Remainder(angle, grid)) <= slack }
	origin, next := t.Point(d, mask.Point{}), t.Point(d, mask.Point{X: 1})
	return origin.X == 0 && next.X == 1 || whole(origin.X) && (!d.IsCircle() || whole(360))
}

// keepsRegions reports whether the image of every region is a region with the same limits.
func keepsRegions(t Reflection, m *mask.Mask) bool {
	for i := range m.Regions {
		r := &m.Regions[i]
		if t != Identity && !slices.ContainsFunc(m.Regions, func(other mask.Region) bool { return sameLimits(r, &other) && mapsOnto(t, m.Domain, r, &other) }) {
			return false
		}
	}
	return true
}

func levels(r *mask.Region) [4]mask.Level { return [4]mask.Level{r.Upper, r.Lower, r.Target, r.Offset} }

// sameLimits compares all but the shapes and the values of the levels.
func sameLimits(a, b *mask.Region) bool {
	for k, level := range levels(a) {
		if (len(level) == 0) != (len(levels(b)[k]) == 0) {
			return false
		}
	}
	sameMean := (a.MeanDB == nil) == (b.MeanDB == nil) && (a.MeanDB == nil || *a.MeanDB == *b.MeanDB)
	sameKind := a.Objective == b.Objective && a.Component == b.Component && a.TargetPhase == b.TargetPhase
	return sameMean && sameKind && a.Eta == b.Eta
}

func mapsOnto(t Reflection, d mask.Domain, a, b *mask.Region) bool {
	sameLevels := func(p mask.Point) bool {
		for k, level := range levels(a) {
			if math.Abs(a.LevelAt(level, d, p)-b.LevelAt(levels(b)[k], d, t.Point(d, p))) > levelSlack {
				return false
			}
		}
		return true
	}
	if !d.IsCut() {
		return areaMapsOnto(t, d, a, b)
	}
	// Both levels are straight along each curve, so curves with matching ends and middles match throughout.
	from, onto := a.Curves(d), b.Curves(d)
	for _, c := range from {
		middle := t.Point(d, c.At(0.5))
		matches := func(other mask.Curve) bool {
			return Same(d, middle, other.At(0.5)) && math.Abs(c.Length()-other.Length()) <= slack
		}
		if !slices.ContainsFunc(onto, matches) || !sameLevels(c.At(0.01)) || !sameLevels(c.At(0.5)) || !sameLevels(c.At(0.99)) {
			return false
		}
	}
	return len(from) == len(onto)
}

// areaMapsOnto is mapsOnto off a cut, where a level is flat or goes by the angle off an axis.
func areaMapsOnto(t Reflection, d mask.Domain, a, b *mask.Region) bool {
	for k, level := range levels(a) {
		if !slices.Equal(level, levels(b)[k]) {
			return false
		}
	}
	for i := range a.Except {
		if !slices.ContainsFunc(b.Except, func(s mask.Shape) bool { return shapeMapsOnto(t, d, &a.Except[i], &s) }) {
			return false
		}
	}
	return a.Outside == b.Outside && len(a.Except) == len(b.Except) && shapeMapsOnto(t, d, &a.Shape, &b.Shape)
}

// sectorMapsOnto knows the reflections in azimuth and in elevation.
func sectorMapsOnto(t Reflection, a, b *mask.Shape) bool {
	image := func(ends [2]float64, sign float64) [2]float64 {
		if sign < 0 {
			return [2]float64{-ends[1], -ends[0]}
		}
		return ends
	}
	return !t.Swap && t.Sign.Z > 0 && image(a.Az, t.Sign.X) == b.Az && image(a.El, t.Sign.Y) == b.El
}

func shapeMapsOnto(t Reflection, d mask.Domain, a, b *mask.Shape) bool {
	switch {
	case a.Kind == mask.OffAxis || b.Kind == mask.OffAxis:
		return a.Kind == b.Kind && a.From == b.From && a.To == b.To && Same(d, t.Point(d, a.Centre), b.Centre)
	case a.Kind == mask.Sector || b.Kind == mask.Sector:
		return a.Kind == b.Kind && sectorMapsOnto(t, a, b)
	}
	from, onto := a.Vertices(), b.Vertices()
	if from == nil && onto == nil { // circles and ellipses are told by their boxes
		box := func(s *mask.Shape) []mask.Point {
			low, high := s.Bounds()
			return []mask.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}}
		}
		from, onto = box(a), box(b)
	} else if len(from) != len(onto) {
		return false
	}
	n := len(from)
	for start := range n {
		for _, way := range []int{1, n - 1} {
			i := 0
			for i < n && Same(d, t.Point(d, from[i]), onto[(start+i*way)%n]) {
				i++
			}
			if i == n {
				return true
			}
		}
	}
	return false
}
