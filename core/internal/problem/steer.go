package problem

import (
	"cmp"
	"math"
	"slices"

	"beamstudio/core/mask"
)

// MainLobe returns where a mask wants its main lobe: at the first beam, or else in the middle of the first floor
// or target, or else at its aim.
func MainLobe(m mask.Mask) mask.Point {
	shaped := slices.IndexFunc(m.Regions, func(r mask.Region) bool { return len(r.Lower)+len(r.Target) > 0 })
	if len(m.Beams) > 0 || shaped < 0 {
		return m.Aim()
	}
	r := &m.Regions[shaped]
	switch {
	case r.Shape.Kind == mask.OffAxis:
		return r.Shape.Centre
	case m.Domain.IsCut():
		widest := slices.MaxFunc(append(r.Intervals(m.Domain), [2]float64{}), func(a, b [2]float64) int {
			return cmp.Compare(a[1]-a[0], b[1]-b[0])
		})
		return m.Domain.Wrap(mask.Point{X: (widest[0] + widest[1]) / 2})
	case r.Shape.Kind == mask.Sector:
		az, el := r.Shape.Az, r.Shape.El
		return m.Domain.Bearing(mask.Angles{Notation: mask.AzEl, First: (az[0] + az[1]) / 2, Second: (el[0] + el[1]) / 2}).At
	}
	low, high := r.Bounds()
	return mask.Point{X: (low.X + high.X) / 2, Y: (low.Y + high.Y) / 2}
}

// Steered returns a copy of an aimed mask with its main lobe moved, if move is set. The regions keep their order,
// and one that has left the domain is empty.
//
// The first beam moves, and with it the shapes that are tied to it: those that hold it; off-axis ranges that are not
// anchored; and, where no region is drawn outside such a shape, the nearest span on each side that runs to the end of
// the cut. They keep their offsets in u and v, so that a steered lobe has room to broaden. On the azimuth circle they
// turn, and a sector keeps its offsets in azimuth and elevation.
func Steered(m mask.Mask, to mask.Point, move bool) mask.Mask {
	from := MainLobe(m)
	m = m.Clone()
	if !move || from == to {
		return m
	}
	tied := tiedRegions(m, from)
	for i := range m.Regions {
		r := &m.Regions[i]
		for k := range r.Except {
			if isTied(&r.Except[k], m.Domain, from) {
				moveShape(&r.Except[k], m.Domain, from, to)
			}
		}
		if tied[i] {
			moveRegion(r, m.Domain, from, to)
		}
	}
	if len(m.Beams) > 0 {
		m.Beams[0].At = to
	}
	return m
}

// Surrounding returns the regions that lie round the main lobe, and leave a gap for it.
func Surrounding(m mask.Mask) (regions []int) {
	lobe := MainLobe(m)
	for i, tied := range tiedRegions(m, lobe) {
		if tied && !m.Regions[i].Contains(m.Domain, lobe) {
			regions = append(regions, i)
		}
	}
	return regions
}

func isTied(s *mask.Shape, d mask.Domain, lobe mask.Point) bool {
	if s.Kind == mask.OffAxis {
		return !s.Anchored
	}
	return (&mask.Region{Shape: *s}).Contains(d, lobe)
}

// tiedRegions marks the regions that move with a main lobe.
func tiedRegions(m mask.Mask, lobe mask.Point) []bool {
	tied, enclosed := make([]bool, len(m.Regions)), false
	for i, r := range m.Regions {
		tied[i] = isTied(&r.Shape, m.Domain, lobe)
		surrounds := r.Outside || r.Shape.Kind == mask.OffAxis && r.Shape.From > 0
		enclosed = enclosed || tied[i] && surrounds || r.Shape.Kind == mask.Sidelobes
	}
	if enclosed || !m.Domain.IsCut() {
		return tied
	}
	low, high := m.Domain.Range()
	before, after := math.Inf(-1), math.Inf(1)
	for i, r := range m.Regions {
		switch s := r.Shape; {
		case tied[i] || r.Outside || s.Kind != mask.Span:
		case m.Domain.IsCircle(): // it has no ends: the sidelobes are the span that covers most of it
			tied[i] = math.Mod(s.To-s.From+720, 360) > 180
		case s.From <= low:
			before = max(before, s.To)
		case s.To >= high:
			after = min(after, s.From)
		}
	}
	for i, r := range m.Regions {
		flanks := r.Shape.From <= low && r.Shape.To == before || r.Shape.To >= high && r.Shape.From == after
		tied[i] = tied[i] || flanks && r.Shape.Kind == mask.Span
	}
	return tied
}

// movedAngle returns where an angle of a cut goes. The ends of the cut stay.
func movedAngle(angle float64, d mask.Domain, from, to float64) float64 {
	low, high := d.Range()
	switch {
	case d.IsCircle():
		return d.Wrap(mask.Point{X: angle + to - from}).X
	case angle <= low || angle >= high:
		return angle
	}
	middle := (low + high) / 2
	sine := func(angle float64) float64 { return math.Sin((angle - middle) * d.Unit()) }
	return middle + math.Asin(min(1, max(-1, sine(angle)+sine(to)-sine(from))))/d.Unit()
}

func moveShape(s *mask.Shape, d mask.Domain, from, to mask.Point) {
	switch s.Kind {
	case mask.OffAxis:
		s.Centre = to
	case mask.Span:
		if wholeCircle := s.To-s.From >= 360; !wholeCircle {
			s.From = movedAngle(s.From, d, from.X, to.X)
			s.To = movedAngle(s.To, d, from.X, to.X)
		}
	case mask.Sector:
		before := mask.AzEl.Angles(d.Direction(from))
		after := mask.AzEl.Angles(d.Direction(to))
		for end := range 2 {
			s.Az[end] += math.Remainder(after.First-before.First, 360)
			s.El[end] = min(90, max(-90, s.El[end]+after.Second-before.Second))
		}
	default:
		shift := d.Offset(from, to)
		s.Centre = d.Step(s.Centre, shift)
		for k := range s.Corners {
			s.Corners[k] = d.Step(s.Corners[k], shift)
		}
	}
}

func moveRegion(r *mask.Region, d mask.Domain, from, to mask.Point) {
	s := &r.Shape
	if s.Kind == mask.Span && s.To-s.From >= 360 && d.IsCircle() {
		if r.Outside { // the one direction that is left turns too
			s.From += to.X - from.X
			s.To += to.X - from.X
		}
		return
	}
	moveShape(s, d, from, to)
	if s.Kind != mask.Span {
		return
	}
	for _, level := range []*mask.Level{&r.Upper, &r.Lower, &r.Target, &r.Offset} {
		for k := 0; k < len(*level) && len(*level) > 1; k++ {
			(*level)[k].Angle = movedAngle((*level)[k].Angle, d, from.X, to.X)
		}
		*level = slices.CompactFunc(*level, func(a, b mask.Corner) bool { return a.Angle == b.Angle })
	}
	if d.IsCircle() {
		return
	}
	// An end that has left the cut must not leave its border behind, inside the main lobe.
	low, high := d.Range()
	if r.Outside && s.To >= high {
		s.From, s.To = low, s.From
		r.Outside = false
	} else if r.Outside && s.From <= low {
		s.From, s.To = s.To, high
		r.Outside = false
	}
	if s.From >= s.To {
		s.From, s.To = high+1, high+1
	}
}

// Gone reports whether steering has moved a region out of its domain.
func Gone(r *mask.Region, d mask.Domain) bool {
	return d.IsCut() && r.Shape.Kind == mask.Span && len(r.Intervals(d)) == 0
}
