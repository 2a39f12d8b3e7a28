package edit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// This file edits, on a map, the shapes that are in degrees: off-axis ranges and sectors.

// Angular reports whether a kind of shape is in degrees, whatever the domain's coordinates are.
func Angular(kind mask.ShapeKind) bool { return kind == mask.OffAxis || kind == mask.Sector }

// ShapeOn returns the kind of shape that the tools draw on a mask that is no cut.
func (s Settings) ShapeOn(m mask.Mask) mask.ShapeKind {
	if sizing.InAngles(m) && !Angular(s.Shape) {
		return mask.OffAxis
	}
	return s.Shape
}

// snapDegrees rounds an angle on a map.
func (e Editor) snapDegrees(degrees float64, free bool) float64 {
	perPoint := (e.Frame.Window.X.High - e.Frame.Window.X.Low) / e.Frame.Area.Size().X
	if !sizing.InAngles(e.Pattern.Mask) {
		perPoint *= 180 / math.Pi
	}
	return snap(degrees, perPoint, free, 0.01, 0.05, 0.1, 0.5, 1)
}

// toward returns the direction at a point of a map.
func (e Editor) toward(at r2.Vec) r3.Vec {
	return r3.Unit(e.domain().Direction(mask.Point(e.Frame.Data(at))))
}

// angles returns the pointer's direction, in round degrees.
func (e Editor) angles(notation mask.Notation, p Pointer) mask.Angles {
	a := notation.Angles(e.toward(p.At))
	a.First = e.snapDegrees(a.First, p.Free)
	a.Second = e.snapDegrees(a.Second, p.Free)
	return a
}

// offAxis returns the pointer's angle from an axis, in round degrees.
func (e Editor) offAxis(axis mask.Point, p Pointer) float64 {
	return e.snapDegrees(mask.AngleBetween(e.domain().Direction(axis), e.toward(p.At)), p.Free)
}

// edgesOf returns the angles at which an off-axis range has a border.
func edgesOf(s *mask.Shape) (edges []*float64) {
	if s.From > 0 {
		edges = append(edges, &s.From)
	}
	if s.To < 180 {
		edges = append(edges, &s.To)
	}
	return edges
}

// moveEdge returns the gesture that sizes the border of an off-axis range that lies at an angle.
func (e Editor) moveEdge(item Item, angle float64) Gesture {
	shape := e.Pattern.Mask.Regions[item.Index].Shape
	return shapeGesture("Resize region", item, func(s *mask.Shape, p Pointer) {
		if to := e.offAxis(shape.Centre, p); angle == shape.To {
			s.To = max(to, Tidy(s.From+narrowest))
		} else {
			s.From = min(to, Tidy(s.To-narrowest))
		}
	})
}

// coneHandles returns a handle at each compass point of an off-axis range's borders.
func (e Editor) coneHandles(item Item) (handles []Handle) {
	shape, d := e.Pattern.Mask.Regions[item.Index].Shape, e.domain()
	axis := mask.Sphere.PointOf(r3.Unit(d.Direction(shape.Centre)))
	for _, edge := range edgesOf(&shape) {
		for _, way := range []mask.Point{{X: *edge}, {X: -*edge}, {Y: *edge}, {Y: -*edge}} {
			if r := mask.Sphere.Direction(mask.Sphere.Step(axis, way)); d.Holds(r) {
				grab := func() Gesture { return e.moveEdge(item, *edge) }
				handles = append(handles, Handle{Item: item, At: e.Frame.Place(r2.Vec(d.PointOf(r))), grab: grab})
			}
		}
	}
	return handles
}

// nearAzimuth returns an azimuth in the turn that is nearest to another.
func nearAzimuth(az, other float64) float64 { return Tidy(other + math.Remainder(az-other, 360)) }

// stretch sizes a sector to reach from a corner to some angles, unless that would leave nothing of it.
func stretch(s *mask.Shape, corner, to mask.Angles) bool {
	if corner.First == to.First || corner.Second == to.Second {
		return false
	}
	s.Az = [2]float64{min(corner.First, to.First), max(corner.First, to.First)}
	s.El = [2]float64{min(corner.Second, to.Second), max(corner.Second, to.Second)}
	return true
}

func (e Editor) sectorHandles(item Item) (handles []Handle) {
	shape := e.Pattern.Mask.Regions[item.Index].Shape
	for i, az := range shape.Az {
		for k, el := range shape.El {
			opposite := mask.Angles{First: shape.Az[1-i], Second: shape.El[1-k]}
			grab := func() Gesture {
				return shapeGesture("Resize region", item, func(s *mask.Shape, p Pointer) {
					to := e.angles(mask.AzEl, p)
					to.First = nearAzimuth(to.First, az)
					stretch(s, opposite, to)
				})
			}
			handles = append(handles, Handle{Item: item, At: e.Frame.Place(r2.Vec(sizing.AzEl(e.domain(), az, el))), grab: grab})
		}
	}
	return handles
}

// grabAngular moves a sector, or an off-axis range that has an axis of its own. One that goes round the beam
// stays there, and is sized by its border.
func (e Editor) grabAngular(item Item, at r2.Vec, onBorder bool) Gesture {
	shape, d := e.Pattern.Mask.Regions[item.Index].Shape, e.domain()
	if shape.Kind == mask.OffAxis && onBorder {
		angle := e.offAxis(shape.Centre, Pointer{At: at, Free: true})
		nearer := func(a, b *float64) int { return cmp.Compare(math.Abs(*a-angle), math.Abs(*b-angle)) }
		return e.moveEdge(item, *slices.MinFunc(append(edgesOf(&shape), &shape.To), nearer))
	}
	start := mask.AzEl.Angles(e.toward(at))
	return shapeGesture("Move region", item, func(s *mask.Shape, p Pointer) {
		now := mask.AzEl.Angles(e.toward(p.At))
		turn := r2.Vec{
			X: e.snapDegrees(math.Remainder(now.First-start.First, 360), p.Free),
			Y: e.snapDegrees(now.Second-start.Second, p.Free),
		}
		turnShape(d, s, turn)
	})
}

// turnShape moves a sector, or the axis of an anchored range, by some azimuth and elevation.
func turnShape(d mask.Domain, s *mask.Shape, turn r2.Vec) {
	switch {
	case s.Kind == mask.Sector:
		middle := (s.Az[0] + s.Az[1]) / 2
		az := nearAzimuth(middle+turn.X, 0) - middle
		el := clamp(turn.Y, -90-s.El[0], 90-s.El[1])
		s.Az = [2]float64{Tidy(s.Az[0] + az), Tidy(s.Az[1] + az)}
		s.El = [2]float64{Tidy(s.El[0] + el), Tidy(s.El[1] + el)}
	case s.Anchored:
		axis := mask.AzEl.Angles(d.Direction(s.Centre))
		axis.First = nearAzimuth(axis.First+turn.X, 0)
		axis.Second = Tidy(clamp(axis.Second+turn.Y, -90, 90))
		if d.IsPlane() {
			axis.First = clamp(axis.First, -90, 90)
		}
		s.Centre = d.Bearing(axis).At
	}
}

// drawCone draws an off-axis range from its axis outward.
func (e Editor) drawCone(press Pointer) Gesture {
	axis := e.magnet(press, e.direction(press))
	return e.drawing(func(p Pointer) (mask.Shape, mask.Level, bool) {
		reach := e.offAxis(axis, p)
		return sizing.Cone(e.Pattern.Mask, axis, 0, reach), e.mapLevel(), reach > 0
	})
}

// drawSector draws a sector from one corner to the opposite one.
func (e Editor) drawSector(press Pointer) Gesture {
	corner := e.angles(mask.AzEl, press)
	last := corner.First
	return e.drawing(func(p Pointer) (mask.Shape, mask.Level, bool) {
		to := e.angles(mask.AzEl, p)
		to.First = clamp(nearAzimuth(to.First, last), -360, 360)
		last = to.First
		shape := mask.Shape{Kind: mask.Sector}
		sized := stretch(&shape, corner, to)
		return shape, e.mapLevel(), sized
	})
}

// ReshapeRegion gives a region of a map a shape of another kind, of the same place and about the same size.
func ReshapeRegion(m *mask.Mask, index int, kind mask.ShapeKind) {
	m.FollowBeam()
	r := &m.Regions[index]
	s := &r.Shape
	if s.Kind == kind || !Angular(s.Kind) && !Angular(kind) {
		Reshape(s, kind)
		return
	}
	flatten(r)
	if s.Kind == mask.OffAxis && s.From > 0 && s.To >= 180 { // all but a cone
		s.From, s.To = 0, s.From
		r.Outside = !r.Outside
	}
	centre := sizing.Centre(m.Domain, *s)
	half := max(roundTo(sizing.HalfWidth(mask.Mask{Domain: m.Domain, Notation: mask.AzEl}, *s), 0.1), 0.1)
	switch kind {
	case mask.OffAxis:
		*s = sizing.Cone(*m, centre, 0, half)
	case mask.Sector:
		middle := mask.AzEl.Angles(m.Domain.Direction(centre))
		az := roundTo(middle.First, angleStep)
		el := roundTo(middle.Second, angleStep)
		*s = mask.Shape{
			Kind: kind,
			Az:   [2]float64{Tidy(az - half), Tidy(az + half)},
			El:   [2]float64{max(Tidy(el-half), -90), min(Tidy(el+half), 90)},
		}
	default:
		radius := roundTo(math.Sin(min(half, 90)*math.Pi/180), cosineStep)
		*s = mask.Shape{Kind: mask.Circle, Centre: centre, Radius: radius}
		Reshape(s, kind)
	}
}
