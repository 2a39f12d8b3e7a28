package edit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// direction returns the point of the domain that is nearest to the pointer.
func (e Editor) direction(p Pointer) mask.Point {
	data := e.Frame.Data(p.At)
	low, high := e.domain().Range()
	if e.domain().IsCut() {
		return e.domain().Wrap(mask.Point{X: e.snapAngle(clamp(data.X, low, high), p.Free)})
	}
	if notation := sizing.Notation(e.Pattern.Mask); notation != "" {
		return e.domain().Bearing(e.angles(notation, p)).At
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
	g.Apply = func(d *design.Design, p Pointer) {
		steer(&d.Mask, item, sizing.Bearing(d.Mask, e.direction(p)), e.Mirror)
	}
	if item.Kind == Beam {
		g.Label = "Move beam"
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
			d.Mask.Beams = append(d.Mask.Beams, newBeam(d, e.direction(p)))
		}}
	}
	return Gesture{Label: "Add null", Item: Item{Null, len(m.Nulls)}, Click: true, Apply: func(d *design.Design, p Pointer) {
		at := e.direction(p)
		d.Mask.Nulls = append(d.Mask.Nulls, sizing.Null(d.Mask, at))
		if image := d.Mask.Domain.Wrap(reflect(d.Mask, at)); e.Mirror && image != at && d.Mask.Domain.Contains(image) {
			d.Mask.Nulls = append(d.Mask.Nulls, sizing.Null(d.Mask, image))
		}
	}}
}
