// Package edit turns gestures on a plot, and commands, into changes to a design. It has no widgets.
package edit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
	"beamstudio/plotting"
)

// Kind is a kind of part of a mask.
type Kind int

// The kinds. The zero Item is nothing.
const (
	Region Kind = iota + 1
	Beam
	Null
)

// Item is one part of a mask.
type Item struct {
	Kind  Kind
	Index int
}

// Items lists a mask's parts: beams, regions and nulls.
func Items(m mask.Mask) []Item {
	var items []Item
	for _, kind := range []Kind{Beam, Region, Null} {
		for i := range kind.count(m) {
			items = append(items, Item{kind, i})
		}
	}
	return items
}

func (k Kind) count(m mask.Mask) int {
	return [...]int{Region: len(m.Regions), Beam: len(m.Beams), Null: len(m.Nulls)}[k]
}

// In reports whether the mask has the item.
func (i Item) In(m mask.Mask) bool { return i.Index < i.Kind.count(m) }

// Spot returns the direction of a beam or a null.
func (i Item) Spot(m *mask.Mask) *mask.Point {
	if i.Kind == Beam {
		return &m.Beams[i.Index].At
	}
	return &m.Nulls[i.Index].At
}

// Tool is what a press on the plot does.
type Tool int

// The tools.
const (
	Select Tool = iota
	Ceiling
	Floor
	FlatTop
	Minimise
	PlaceBeam
	PlaceNull
)

func (t Tool) String() string {
	return [...]string{"Select", "Ceiling", "Floor", "Flat top", "Minimise", "Beam", "Null"}[t]
}

// Draws reports whether the tool makes a region.
func (t Tool) Draws() bool { return t >= Ceiling && t <= Minimise }

// Settings are the present tool and its options.
type Settings struct {
	Tool     Tool
	Outside  bool           // a new region is the rest of the domain
	Mirror   bool           // a region has a twin on the other side of the beam
	Freehand bool           // on a cut, a new limit follows the pointer
	Shape    mask.ShapeKind // on a map; see ShapeOn
	// On a map the pointer gives no level, so a new limit takes these, from the main lobe's.
	CeilingDB, FloorDB float64
	RippleDB           float64 // a new flat top lies within this of its level
}

// DefaultSettings are those of a new window.
func DefaultSettings() Settings {
	return Settings{Shape: mask.Circle, CeilingDB: -25, FloorDB: -1, RippleDB: 0.5}
}

// Pointer is a place on the picture.
type Pointer struct {
	At   r2.Vec
	Free bool // do not snap to round numbers
}

// Gesture is an edit under way.
type Gesture struct {
	Label string
	Item  Item // what is selected by it
	// Apply makes the whole edit so far, on a copy of the design as it was at the press.
	// It is called for each position of the pointer, in order.
	Apply func(d *design.Design, p Pointer)
	Click bool // a press alone makes the edit
	Way   Way
}

// Way is the direction in which a gesture moves its item.
type Way int

// The ways.
const (
	Anywhere Way = iota
	Sideways
	Upright
)

// Handle is a point by which an item is dragged.
type Handle struct {
	Item Item
	At   r2.Vec
	grab func() Gesture
	// remove takes a corner away; it is nil for other handles.
	remove func(d *design.Design)
}

// Editor edits a mask on one picture of it.
type Editor struct {
	Settings
	Pattern  plotting.Pattern // as drawn, but with the design's own mask; see WithFoundEdges
	Frame    plotting.Frame
	Polar    bool
	Sliced   bool // the picture is a cut through a mask that has two angles, on which only levels can be dragged
	Selected Item
	PeakDB   float64 // the main lobe's level

	// While one side of an off-axis range is edited on a cut, angles count from its axis, the way of side: 1 or −1.
	axis, side float64
}

// reach is how near to a handle or a line a press must be, in points.
const reach = 8

func (e Editor) domain() mask.Domain { return e.Pattern.Mask.Domain }

// Handles returns the handles of the mask, those of the selected item first.
func (e Editor) Handles() []Handle {
	if e.Sliced {
		return nil
	}
	var selected, others []Handle
	for _, item := range Items(e.Pattern.Mask) {
		list := &others
		if item == e.Selected {
			list = &selected
		}
		if item.Kind == Region {
			*list = slices.Concat(*list, e.regionHandles(item), e.gapHandles(item))
		} else {
			*list = append(*list, e.spotHandle(item))
		}
	}
	return append(selected, others...)
}

// regionHandles returns the handles of a region's own shape and levels.
func (e Editor) regionHandles(item Item) []Handle {
	switch shape := e.Pattern.Mask.Regions[item.Index].Shape; {
	case !Draggable(shape):
		return nil
	case shape.Kind == mask.Span:
		return e.spanHandles(item)
	case e.domain().IsCut():
		return slices.Concat(e.beside(shape, 1).spanHandles(item), e.beside(shape, -1).spanHandles(item))
	case shape.Kind == mask.OffAxis:
		return e.coneHandles(item)
	case shape.Kind == mask.Sector:
		return e.sectorHandles(item)
	default:
		return e.shapeHandles(item)
	}
}

// beside returns the editor that takes one side of an off-axis range for a span.
func (e Editor) beside(s mask.Shape, side float64) Editor {
	e.axis = s.Centre.X
	e.side = side
	return e
}

func (e Editor) handleAt(at r2.Vec) (nearest Handle, found bool) {
	least := float64(reach)
	for _, h := range e.Handles() {
		if distance := r2.Norm(r2.Sub(h.At, at)); distance < least-0.01 {
			nearest, found, least = h, true, distance
		}
	}
	return nearest, found
}

// Press returns the gesture that begins at a point, if there is one.
func (e Editor) Press(p Pointer) (g Gesture, ok bool) {
	switch {
	case e.Sliced:
		g, ok = e.grabSpan(p.At)
		return e.withTwin(e.onFoundEdge(g)), ok
	case e.Tool.Draws() && e.domain().IsCut():
		return e.drawSpan(p), true
	case e.Tool.Draws() && e.ShapeOn(e.Pattern.Mask) == mask.OffAxis:
		return e.drawCone(p), true
	case e.Tool.Draws() && e.Shape == mask.Sector:
		return e.drawSector(p), true
	case e.Tool.Draws():
		return e.drawShape(p), true
	case e.Tool != Select:
		return e.placeSpot(), true
	}
	if h, found := e.handleAt(p.At); found {
		g, ok = h.grab(), true
	} else if e.domain().IsCut() {
		g, ok = e.grabSpan(p.At)
	} else {
		g, ok = e.grabShape(p.At)
	}
	return e.withTwin(e.onFoundEdge(g)), ok
}

// ToggleCorner returns the edit that removes the corner at a point, or adds one to the line there.
func (e Editor) ToggleCorner(p Pointer) (g Gesture, ok bool) {
	if e.Sliced {
		return Gesture{}, false
	}
	if h, found := e.handleAt(p.At); found && h.remove != nil {
		g, ok = Gesture{Label: "Remove corner", Item: h.Item, Apply: func(d *design.Design, _ Pointer) { h.remove(d) }}, true
	} else if e.domain().IsCut() {
		g, ok = e.addSpanCorner(p)
	} else {
		g, ok = e.addShapeCorner(p)
	}
	g.Click = true
	return e.withTwin(e.onFoundEdge(g)), ok
}

// withTwin has a region's mirror image follow it, when mirroring is on.
func (e Editor) withTwin(g Gesture) Gesture {
	if !e.Mirror || g.Item.Kind != Region {
		return g
	}
	if twin, found := twinOf(e.Pattern.Mask, g.Item.Index); found {
		apply := g.Apply
		g.Apply = func(d *design.Design, p Pointer) {
			apply(d, p)
			image := mirrored(d.Mask, d.Mask.Regions[g.Item.Index])
			image.Name = d.Mask.Regions[twin].Name
			d.Mask.Regions[twin] = image
		}
	}
	return g
}

// snap rounds a value to the finest step that is still some points wide, or else the last.
// The first of the steps is for a free pointer.
func snap(value, unitsPerPoint float64, free bool, steps ...float64) float64 {
	const points = 5
	step := steps[0]
	for _, s := range steps[1:] {
		if !free && step < points*unitsPerPoint {
			step = s
		}
	}
	return Tidy(math.Round(value/step) * step)
}

// Tidy removes the dust that binary arithmetic leaves on a decimal number.
func Tidy(value float64) float64 { return sizing.Tidy(value) }

func clamp(value, low, high float64) float64 { return min(max(value, low), high) }

// grain returns how much the data change for a point of the picture, near its middle.
func (e Editor) grain() r2.Vec {
	perPoint := (e.Frame.Window.X.High - e.Frame.Window.X.Low) / e.Frame.Area.Size().X
	if e.Polar {
		return r2.Vec{X: perPoint * 180 / math.Pi, Y: perPoint * (e.Frame.Window.DB.High - e.Frame.Window.DB.Low)}
	}
	middle := e.Frame.Area.Center()
	step := r2.Sub(e.Frame.Data(r2.Add(middle, r2.Vec{X: 1, Y: 1})), e.Frame.Data(middle))
	return r2.Vec{X: math.Abs(step.X), Y: math.Abs(step.Y)}
}

func (e Editor) snapAngle(degrees float64, free bool) float64 {
	return snap(degrees, e.grain().X, free, 0.01, 0.05, 0.1, 0.5, 1)
}

func (e Editor) snapLevel(db float64, free bool) float64 {
	return clamp(snap(db, e.grain().Y, free, 0.01, 0.05, 0.1, 0.5, 1), -160, 100)
}

func (e Editor) snapUV(p r2.Vec, free bool) r2.Vec {
	one := func(x float64) float64 { return snap(x, e.grain().X, free, 0.0001, 0.001, 0.005, 0.01) }
	return r2.Vec{X: one(p.X), Y: one(p.Y)}
}

// follower returns a function that gives the pointer's angle, counting on from start through the seam of a circle.
func (e Editor) follower(start float64) func(p Pointer) float64 {
	low, high := e.domain().Range()
	last, turn := start, 0.0
	if e.domain() == mask.Azimuth && (start < 0 || start > 360) {
		turn = 360 * math.Floor(start/360)
	}
	return func(p Pointer) float64 {
		angle := e.Frame.Data(p.At).X
		if e.side != 0 {
			return math.Abs(math.Remainder(angle-e.axis, 360))
		}
		if e.Polar && e.domain() == mask.Azimuth {
			last += math.Remainder(angle-last, 360)
			return last
		}
		return clamp(angle, low, high) + turn
	}
}

// place returns where an angle of any turn, and a level, lie in the picture.
func (e Editor) place(angle, db float64) r2.Vec {
	if e.side != 0 {
		angle = e.axis + e.side*angle
	}
	switch low, high := e.domain().Range(); {
	case e.Sliced:
	case e.domain() != mask.Azimuth:
		angle = clamp(angle, low, high)
	case angle != 360:
		angle = e.domain().Wrap(mask.Point{X: angle}).X
	}
	return e.Frame.Place(r2.Vec{X: angle, Y: db})
}
