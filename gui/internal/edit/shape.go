package edit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

func tidyPoint(p r2.Vec) mask.Point { return mask.Point{X: Tidy(p.X), Y: Tidy(p.Y)} }

func shiftShape(s *mask.Shape, step r2.Vec) {
	if s.Kind != mask.Polygon {
		s.Centre = tidyPoint(r2.Add(r2.Vec(s.Centre), step))
	}
	for i, c := range s.Corners {
		s.Corners[i] = tidyPoint(r2.Add(r2.Vec(c), step))
	}
}

// resize sizes a centred shape to reach the pointer, unless that would leave nothing of it.
func (e Editor) resize(s *mask.Shape, p Pointer) bool {
	offset := r2.Sub(e.Frame.Data(p.At), r2.Vec(s.Centre))
	size := r2.Vec{X: math.Abs(offset.X), Y: math.Abs(offset.Y)}
	if s.Kind == mask.Circle || s.Kind == mask.Diamond {
		radius := r2.Norm(size)
		if s.Kind == mask.Diamond {
			radius = size.X + size.Y
		}
		radius = e.snapUV(r2.Vec{X: radius}, p.Free).X
		if radius > 0 {
			s.Radius = radius
		}
		return radius > 0
	}
	size = e.snapUV(size, p.Free)
	if size.X <= 0 || size.Y <= 0 {
		return false
	}
	s.Half = mask.Point(size)
	return true
}

func shapeGesture(label string, item Item, change func(s *mask.Shape, p Pointer)) Gesture {
	return Gesture{Label: label, Item: item, Apply: func(d *design.Design, p Pointer) { change(&d.Mask.Regions[item.Index].Shape, p) }}
}

func (e Editor) shapeHandles(item Item) []Handle {
	shape := e.Pattern.Mask.Regions[item.Index].Shape
	var handles []Handle
	add := func(at mask.Point, label string, change func(s *mask.Shape, p Pointer)) *Handle {
		grab := func() Gesture { return shapeGesture(label, item, change) }
		handles = append(handles, Handle{Item: item, At: e.Frame.Place(r2.Vec(at)), grab: grab})
		return &handles[len(handles)-1]
	}
	const resize = "Resize region"
	switch shape.Kind {
	case mask.Polygon:
		for i, corner := range shape.Corners {
			h := add(corner, "Move corner", func(s *mask.Shape, p Pointer) {
				s.Corners[i] = mask.Point(e.snapUV(e.Frame.Data(p.At), p.Free))
			})
			h.remove = func(d *design.Design) {
				if s := &d.Mask.Regions[item.Index].Shape; len(s.Corners) > 3 {
					s.Corners = slices.Delete(s.Corners, i, i+1)
				}
			}
		}
	case mask.Ellipse:
		half := func(p Pointer) r2.Vec { return e.snapUV(r2.Sub(e.Frame.Data(p.At), r2.Vec(shape.Centre)), p.Free) }
		for _, sign := range []float64{1, -1} {
			add(mask.Point{X: shape.Centre.X + sign*shape.Half.X, Y: shape.Centre.Y}, resize, func(s *mask.Shape, p Pointer) {
				s.Half.X = max(math.Abs(half(p).X), 0.001)
			})
			add(mask.Point{X: shape.Centre.X, Y: shape.Centre.Y + sign*shape.Half.Y}, resize, func(s *mask.Shape, p Pointer) {
				s.Half.Y = max(math.Abs(half(p).Y), 0.001)
			})
		}
	default:
		if shape.Kind == mask.Circle {
			shape.Kind = mask.Diamond // whose corners are the circle's four compass points
		}
		for _, corner := range shape.Vertices() {
			add(corner, resize, func(s *mask.Shape, p Pointer) { e.resize(s, p) })
		}
	}
	return handles
}

// borderAt returns the region whose border is within reach of a point, and the side of it that is.
func (e Editor) borderAt(at r2.Vec) (item Item, side int, found bool) {
	const pieces = 48
	least := float64(reach)
	for i, r := range e.Pattern.Mask.Regions {
		if !Draggable(r.Shape) {
			continue
		}
		for k, curve := range r.Shape.OutlineIn(e.domain()) {
			place := func(piece int) r2.Vec { return e.Frame.Place(r2.Vec(curve.At(float64(piece) / pieces))) }
			for piece := range pieces {
				from, to := place(piece), place(piece+1)
				overSeam := math.Abs(to.X-from.X) > e.Frame.Area.Size().X/2
				if distance := distanceToSegment(at, from, to); distance < least && !overSeam {
					item = Item{Region, i}
					side = k
					found = true
					least = distance
				}
			}
		}
	}
	return item, side, found
}

// grabShape moves the shape whose border is at a point, or else the smallest that holds the point.
func (e Editor) grabShape(at r2.Vec) (Gesture, bool) {
	item, _, onBorder := e.borderAt(at)
	if !onBorder {
		item = e.smallestAt(at)
	}
	if item.Kind != Region {
		return Gesture{}, false
	}
	if Angular(e.Pattern.Mask.Regions[item.Index].Shape.Kind) {
		return e.grabAngular(item, at, onBorder), true
	}
	start := e.Frame.Data(at)
	return shapeGesture("Move region", item, func(s *mask.Shape, p Pointer) {
		shiftShape(s, e.snapUV(r2.Sub(e.Frame.Data(p.At), start), p.Free))
	}), true
}

// smallestAt returns the region with the smallest shape that holds a point, if any. A range that reaches all the
// way round is not taken, so that the map can still be panned.
func (e Editor) smallestAt(at r2.Vec) (item Item) {
	m, least := e.Pattern.Mask, math.Inf(1)
	point, inside := e.Frame.Point(at)
	for i, r := range m.Regions {
		within := m.Domain
		if !Angular(r.Shape.Kind) {
			within = mask.UVSquare // a shape may be taken by its invisible part
		} else if !inside || r.Shape.To >= 180 {
			continue
		}
		if size := sizing.HalfWidth(m, r.Shape); Draggable(r.Shape) && size < least && holds(within, r.Shape, point) {
			item, least = Item{Region, i}, size
		}
	}
	return item
}

// addShapeCorner adds a corner to a straight side, which makes a polygon of a rectangle or a diamond.
func (e Editor) addShapeCorner(press Pointer) (Gesture, bool) {
	item, side, found := e.borderAt(press.At)
	if !found || e.Pattern.Mask.Regions[item.Index].Shape.Vertices() == nil {
		return Gesture{}, false
	}
	return shapeGesture("Add corner", item, func(s *mask.Shape, p Pointer) {
		Reshape(s, mask.Polygon)
		s.Corners = slices.Insert(s.Corners, side+1, mask.Point(e.snapUV(e.Frame.Data(p.At), p.Free)))
	}), true
}

// Reshape turns a u-v shape into one of another kind, of the same place and size.
func Reshape(s *mask.Shape, kind mask.ShapeKind) {
	if s.Kind == kind {
		return
	}
	low, high := s.Bounds()
	centre := Centre(*s)
	half := tidyPoint(r2.Scale(0.5, r2.Sub(r2.Vec(high), r2.Vec(low))))
	next := mask.Shape{Kind: kind}
	switch kind {
	case mask.Circle, mask.Diamond:
		next.Centre, next.Radius = centre, max(half.X, half.Y)
	case mask.Polygon:
		corners := s.Vertices()
		for i := 0; s.Vertices() == nil && i < 8; i++ {
			p := s.Outline()[0].At(float64(i) / 8)
			corners = append(corners, mask.Point{X: math.Round(p.X*1000) / 1000, Y: math.Round(p.Y*1000) / 1000})
		}
		for _, c := range corners {
			next.Corners = append(next.Corners, tidyPoint(r2.Vec(c)))
		}
	default:
		next.Centre, next.Half = centre, half
	}
	*s = next
}
