package edit

import (
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
)

// place puts a beam or a null in a direction, and moves nothing else.
func (i Item) place(m *mask.Mask, to mask.Bearing) {
	*i.Spot(m) = to.At
	if i.Kind == Beam {
		m.Beams[i.Index].Given = to.Given
	} else {
		m.Nulls[i.Index].Given = to.Given
	}
}

// Bearing returns the direction of a beam or a null, with the angles that it was given as.
func (i Item) Bearing(m mask.Mask) mask.Bearing {
	if i.Kind == Beam {
		return mask.Bearing{At: m.Beams[i.Index].At, Given: m.Beams[i.Index].Given}
	}
	return mask.Bearing{At: m.Nulls[i.Index].At, Given: m.Nulls[i.Index].Given}
}

// Steer moves a beam or a null. A beam takes along the gaps that regions leave for it and, if it is the only one,
// the regions drawn round it. The null of a difference pattern takes the shapes that hold it.
func Steer(m *mask.Mask, spot Item, to mask.Bearing) { steer(m, spot, to, false) }

// steer is Steer, which with twins also takes the pairs of regions that mirror each other.
func steer(m *mask.Mask, spot Item, to mask.Bearing, twins bool) {
	m.FollowBeam()
	defer m.FollowBeam()
	before, from := m.Clone(), *spot.Spot(m)
	spot.place(m, to)
	difference := spot == Item{Null, 0} && len(m.Beams) == 0 && Pivot(before) == from
	if spot.Kind == Null && !difference {
		return
	}
	carryGaps(m, from, to.At)
	if len(m.Beams) > 1 {
		return
	}
	for i := range m.Regions {
		r := &m.Regions[i]
		round := (r.Outside || difference || r.Component == mask.Cross) && holds(m.Domain, r.Shape, from)
		_, paired := twinOf(before, i)
		switch {
		case !round && !(twins && paired):
		case r.Shape.Kind == mask.Span:
			carrySpan(m.Domain, r, to.At.X-from.X)
		default:
			carry(m.Domain, &r.Shape, from, to.At)
		}
	}
}

// carrySpan moves a span with its corners. An end of the cut that it covered stays covered.
func carrySpan(d mask.Domain, r *mask.Region, degrees float64) {
	old := r.Shape
	shiftSpan(d, r, degrees)
	if d.IsCircle() || r.Outside {
		return
	}
	low, high := d.Range()
	if old.From <= low {
		r.Shape.From = min(low, r.Shape.To)
	}
	if old.To >= high {
		r.Shape.To = max(high, r.Shape.From)
	}
}

// carry moves a shape as far as a beam has gone. An off-axis range that is not anchored follows by itself.
func carry(d mask.Domain, s *mask.Shape, from, to mask.Point) {
	switch {
	case s.Kind == mask.Span:
		alone := mask.Region{Shape: *s}
		shiftSpan(d, &alone, to.X-from.X)
		*s = alone.Shape
	case d.IsCut():
		low, high := d.Range()
		s.Centre.X = Tidy(clamp(d.Wrap(mask.Point{X: s.Centre.X + to.X - from.X}).X, low, high))
	case Angular(s.Kind):
		before := mask.AzEl.Angles(d.Direction(from))
		after := mask.AzEl.Angles(d.Direction(to))
		turnShape(d, s, r2.Vec{X: after.First - before.First, Y: after.Second - before.Second})
	default:
		shiftShape(s, r2.Sub(r2.Vec(to), r2.Vec(from)))
	}
}
