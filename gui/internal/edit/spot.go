package edit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// direction returns the point of the domain that is nearest to the pointer.
func (e Editor) direction(p Pointer) mask.Point {
	data := e.Frame.Data(p.At)
	low, high := e.domain().Range()
	if e.domain().IsCut() {
		return e.domain().Wrap(mask.Point{X: e.snapAngle(clamp(data.X, low, high), p.Free)})
	}
	at := e.snapUV(r2.Vec{X: clamp(data.X, low, high), Y: clamp(data.Y, low, high)}, p.Free)
	if !e.domain().Contains(mask.Point(at)) {
		at = r2.Unit(at)
		at = r2.Vec{X: math.Trunc(at.X*1000) / 1000, Y: math.Trunc(at.Y*1000) / 1000}
	}
	return mask.Point(at)
}

func (e Editor) spotHandle(item Item) Handle {
	at := *item.Spot(&e.Pattern.Mask)
	h := Handle{Item: item, grab: func() Gesture { return e.moveSpot(item) }}
	switch {
	case !e.domain().IsCut():
		h.At = e.Frame.Place(r2.Vec(at))
	case item.Kind == Beam:
		h.At = e.place(at.X, e.Pattern.Mask.Beams[item.Index].GainDB)
	case e.Polar:
		h.At = r2.Sub(e.place(at.X, e.Frame.Window.DB.High), r2.Vec{Y: 5})
	default:
		h.At = r2.Sub(e.place(at.X, e.Frame.Window.Y.Low), r2.Vec{Y: 5})
	}
	return h
}

func (e Editor) moveSpot(item Item) Gesture {
	g := Gesture{Label: "Move null", Item: item}
	g.Apply = func(d *design.Design, p Pointer) { *item.Spot(&d.Mask) = e.direction(p) }
	if item.Kind == Beam {
		g.Label = "Move beam"
		g.Apply = func(d *design.Design, p Pointer) { steer(&d.Mask, item.Index, e.direction(p), e.Mirror) }
	}
	if e.domain().IsCut() {
		g.Way = Sideways
	}
	return g
}

func (e Editor) placeSpot() Gesture {
	m := e.Pattern.Mask
	if e.Tool == PlaceBeam {
		return Gesture{Label: "Add beam", Item: Item{Beam, len(m.Beams)}, Click: true, Apply: func(d *design.Design, p Pointer) {
			d.Mask.Beams = append(d.Mask.Beams, newBeam(e.direction(p)))
		}}
	}
	return Gesture{Label: "Add null", Item: Item{Null, len(m.Nulls)}, Click: true, Apply: func(d *design.Design, p Pointer) {
		at := e.direction(p)
		d.Mask.Nulls = append(d.Mask.Nulls, mask.Null{At: at})
		if image := d.Mask.Domain.Wrap(reflect(d.Mask, at)); e.Mirror && image != at && d.Mask.Domain.Contains(image) {
			d.Mask.Nulls = append(d.Mask.Nulls, mask.Null{At: image})
		}
	}}
}

// Steer moves a beam, with the gaps that regions leave for it. A lone beam takes along the regions drawn round it.
func Steer(m *mask.Mask, beam int, to mask.Point) { steer(m, beam, to, false) }

// steer is Steer, which with twins also takes the pairs of regions that mirror each other.
func steer(m *mask.Mask, beam int, to mask.Point, twins bool) {
	before := m.Clone()
	from := m.Beams[beam].At
	m.Beams[beam].At = to
	step := r2.Sub(r2.Vec(to), r2.Vec(from))
	carryGaps(m, from, step)
	if len(m.Beams) > 1 {
		return
	}
	low, high := m.Domain.Range()
	for i := range m.Regions {
		r := &m.Regions[i]
		round := r.Outside && holds(m.Domain, r.Shape, from)
		if _, paired := twinOf(before, i); !round && !(twins && paired) {
			continue
		}
		if !m.Domain.IsCut() {
			shiftShape(&r.Shape, step)
			continue
		}
		old := r.Shape
		shiftSpan(m.Domain, r, step.X)
		if m.Domain == mask.Azimuth || r.Outside {
			continue
		}
		if old.From <= low { // an end of the cut stays covered
			r.Shape.From = min(low, r.Shape.To)
		}
		if old.To >= high {
			r.Shape.To = max(high, r.Shape.From)
		}
	}
}
