package edit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// side is one of the lines by which a cut shows a region.
type side int

const (
	upper side = iota
	lower
	mean
	goal // the target, or the level that the goal reached
)

// line returns a side as it is drawn; it is empty if the region has no such side.
func (e Editor) line(r *mask.Region, s side) mask.Level {
	switch {
	case s == mean && r.MeanDB != nil:
		return mask.Flat(*r.MeanDB)
	case s == goal && r.Objective:
		return e.Pattern.ObjectiveLevel(r)
	case s == upper || s == lower:
		return *levelOf(r, s)
	default:
		return nil
	}
}

// levelOf returns the level behind a side that can have corners, and otherwise nil.
func levelOf(r *mask.Region, s side) *mask.Level {
	switch {
	case s == upper:
		return &r.Upper
	case s == lower:
		return &r.Lower
	case s == goal && len(r.Target) > 0:
		return &r.Target
	default:
		return nil
	}
}

func levelsOf(r *mask.Region) []*mask.Level {
	return []*mask.Level{&r.Upper, &r.Lower, &r.Target, &r.Offset}
}

// unwrap makes a span's end and corners rise steadily through the seam of the azimuth circle.
func unwrap(d mask.Domain, r *mask.Region) {
	if d != mask.Azimuth {
		return
	}
	past := func(angle, from float64) float64 { return angle + 360*max(math.Ceil((from-angle)/360), 0) }
	r.Shape.To = past(r.Shape.To, r.Shape.From)
	for _, level := range levelsOf(r) {
		for i := 1; i < len(*level); i++ {
			(*level)[i].Angle = past((*level)[i].Angle, (*level)[i-1].Angle)
		}
	}
}

// rewrap undoes unwrap, and brings the angles of the azimuth circle into 0…360.
func rewrap(d mask.Domain, r *mask.Region) {
	if d != mask.Azimuth {
		return
	}
	wrap := func(angle float64) float64 { return Tidy(d.Wrap(mask.Point{X: angle}).X) }
	s := &r.Shape
	width := s.To - s.From
	s.From = wrap(s.From)
	s.To = Tidy(s.From + width)
	if width >= 360 {
		s.From, s.To = 0, 360
	} else if s.To > 360 {
		s.To = wrap(s.To)
	}
	for _, level := range levelsOf(r) {
		if len(*level) > 1 {
			turn := 360 * math.Floor((*level)[0].Angle/360)
			for i := range *level {
				(*level)[i].Angle = Tidy((*level)[i].Angle - turn)
			}
		}
	}
}

func shiftSpan(d mask.Domain, r *mask.Region, degrees float64) {
	unwrap(d, r)
	r.Shape.From, r.Shape.To = Tidy(r.Shape.From+degrees), Tidy(r.Shape.To+degrees)
	for _, level := range levelsOf(r) {
		for i := 0; len(*level) > 1 && i < len(*level); i++ {
			(*level)[i].Angle = Tidy((*level)[i].Angle + degrees)
		}
	}
	rewrap(d, r)
}

// raise moves one side up. Raising the level that the goal reached gives the region an offset.
func raise(r *mask.Region, s side, db float64) {
	level := levelOf(r, s)
	switch {
	case db == 0:
		return
	case s == mean && r.MeanDB != nil:
		*r.MeanDB = Tidy(*r.MeanDB + db)
		return
	case s == goal && r.Objective && level == nil:
		level = &r.Offset
		if len(r.Offset) == 0 {
			r.Offset = mask.Flat(0)
		}
	case level == nil:
		return
	}
	for i := range *level {
		(*level)[i].DB = Tidy((*level)[i].DB + db)
	}
}

// raiseLimits moves all of a region's limits up, and its target.
func raiseLimits(r *mask.Region, db float64) {
	for s := upper; s <= goal; s++ {
		if s != goal || len(r.Target) > 0 {
			raise(r, s, db)
		}
	}
}

// span returns an unwrapped copy of a region.
func (e Editor) span(item Item) *mask.Region {
	r := copyOf(e.Pattern.Mask.Regions[item.Index])
	unwrap(e.domain(), &r)
	return &r
}

func copyOf(r mask.Region) mask.Region {
	return mask.Mask{Regions: []mask.Region{r}}.Clone().Regions[0]
}

// spanGesture wraps a change to an unwrapped region.
func spanGesture(label string, item Item, way Way, change func(r *mask.Region, p Pointer)) Gesture {
	return Gesture{Label: label, Item: item, Way: way, Apply: func(d *design.Design, p Pointer) {
		r := &d.Mask.Regions[item.Index]
		unwrap(d.Mask.Domain, r)
		change(r, p)
		rewrap(d.Mask.Domain, r)
	}}
}

func (e Editor) sameAngle(a, b float64) bool {
	return e.domain().Distance(mask.Point{X: a}, mask.Point{X: b}) < 1e-9
}

func (e Editor) spanHandles(item Item) []Handle {
	r := e.span(item)
	var handles []Handle
	for s := upper; s <= goal; s++ {
		line := e.line(r, s)
		sloped := len(line) > 1 && levelOf(r, s) != nil
		for i := 0; sloped && i < len(line); i++ {
			handles = append(handles, Handle{
				Item: item, At: e.place(line[i].Angle, line[i].DB),
				grab:   func() Gesture { return e.moveCorner(item, s, i) },
				remove: func(d *design.Design) { removeCorner(levelOf(&d.Mask.Regions[item.Index], s), i) },
			})
		}
		for end, angle := range []float64{r.Shape.From, r.Shape.To} {
			cornered := sloped && slices.ContainsFunc(line, func(c mask.Corner) bool { return e.sameAngle(c.Angle, angle) })
			if len(line) > 0 && !cornered {
				at := e.place(angle, line.At(e.domain(), mask.Point{X: angle}))
				handles = append(handles, Handle{Item: item, At: at, grab: func() Gesture { return e.moveEnd(item, end == 1) }})
			}
		}
	}
	return handles
}

func removeCorner(level *mask.Level, index int) {
	*level = slices.Delete(*level, index, index+1)
	if len(*level) == 1 {
		*level = mask.Flat((*level)[0].DB)
	}
}

// narrowest keeps corners, and the ends of a span, apart.
const narrowest = 0.01

// setEnd moves an end of a span as near to angle as it can go, with the corners that lie on it.
func (e Editor) setEnd(r *mask.Region, last bool, angle float64) {
	end, low, high := &r.Shape.From, r.Shape.To-360, r.Shape.To-narrowest
	if last {
		end, low, high = &r.Shape.To, r.Shape.From+narrowest, r.Shape.From+360
	}
	step := clamp(angle, low, high) - *end
	var tied []*mask.Corner
	for _, level := range levelsOf(r) {
		corners := *level
		for i := 0; len(corners) > 1 && i < len(corners); i++ {
			if !e.sameAngle(corners[i].Angle, *end) {
				continue
			}
			tied = append(tied, &corners[i])
			if i > 0 {
				step = max(step, corners[i-1].Angle+narrowest-corners[i].Angle)
			}
			if i+1 < len(corners) {
				step = min(step, corners[i+1].Angle-narrowest-corners[i].Angle)
			}
		}
	}
	*end = Tidy(*end + step)
	for _, corner := range tied {
		corner.Angle = Tidy(corner.Angle + step)
	}
}

func (e Editor) moveEnd(item Item, last bool) Gesture {
	start := e.span(item).Shape.From
	if last {
		start = e.span(item).Shape.To
	}
	angle := e.follower(start)
	return spanGesture("Move end of region", item, Sideways, func(r *mask.Region, p Pointer) {
		e.setEnd(r, last, e.snapAngle(angle(p), p.Free))
	})
}

func (e Editor) moveCorner(item Item, s side, index int) Gesture {
	start := (*levelOf(e.span(item), s))[index].Angle
	angle := e.follower(start)
	return spanGesture("Move corner", item, Anywhere, func(r *mask.Region, p Pointer) {
		corners, to := *levelOf(r, s), e.snapAngle(angle(p), p.Free)
		corners[index].DB = e.snapLevel(e.Frame.Data(p.At).Y, p.Free)
		switch {
		case e.sameAngle(start, r.Shape.From) && (index == 0 || r.Outside):
			e.setEnd(r, false, r.Shape.From+to-start)
		case e.sameAngle(start, r.Shape.To):
			e.setEnd(r, true, r.Shape.To+to-start)
		default:
			if index > 0 {
				to = max(to, corners[index-1].Angle+narrowest)
			}
			if index+1 < len(corners) {
				to = min(to, corners[index+1].Angle-narrowest)
			}
			corners[index].Angle = Tidy(to)
		}
	})
}

// hit is a side of a region that lies above or below a point of the picture.
type hit struct {
	item     Item
	side     side
	db       float64 // of the side, at the point's angle
	distance float64
	shaded   bool // the point lies in the side's shading
}

// sideAt returns the line that is within reach of a point or, failing that, the nearest whose shading holds it.
func (e Editor) sideAt(at r2.Vec) (best hit, found bool) {
	data := e.Frame.Data(at)
	where := mask.Point{X: data.X}
	if e.Sliced {
		where, _ = e.Frame.Point(at)
	}
	for i := range e.Pattern.Mask.Regions {
		r := &e.Pattern.Mask.Regions[i]
		for s := upper; s <= goal && r.Contains(e.domain(), where); s++ {
			line := e.line(r, s)
			h := hit{item: Item{Region, i}, side: s, db: r.LevelAt(line, e.domain(), where)}
			h.distance = r2.Norm(r2.Sub(e.place(data.X, h.db), at))
			h.shaded = s == lower && data.Y < h.db || (s == upper || s == goal && len(r.Target) == 0) && data.Y > h.db
			if e.Polar && data.Y > e.Frame.Window.DB.High {
				h.shaded = false
			}
			if h.item == e.Selected {
				h.distance -= 0.5
			}
			if len(line) > 0 && (h.distance < reach || h.shaded) && (!found || h.distance < best.distance) {
				best, found = h, true
			}
		}
	}
	return best, found
}

// grabSpan takes a line to change its level, or its shading to move the whole region.
func (e Editor) grabSpan(at r2.Vec) (Gesture, bool) {
	h, found := e.sideAt(at)
	if !found {
		return Gesture{}, false
	}
	start := e.Frame.Data(at)
	line := e.line(e.span(h.item), h.side)
	rise := func(p Pointer) float64 {
		moved := e.Frame.Data(p.At).Y - start.Y
		if len(line) > 1 || levelOf(e.span(h.item), h.side) == nil && h.side == goal || math.Abs(moved) < 3*e.grain().Y {
			return e.snapLevel(moved, p.Free)
		}
		return e.snapLevel(h.db+moved, p.Free) - h.db
	}
	switch kind := e.span(h.item).Shape.Kind; {
	case h.distance < reach || kind == mask.OffAxis && !e.Sliced: // which stays round its axis
		return spanGesture("Change level", h.item, Upright, func(r *mask.Region, p Pointer) { raise(r, h.side, rise(p)) }), true
	case kind != mask.Span:
		return Gesture{}, false
	}
	angle := e.follower(start.X)
	return spanGesture("Move region", h.item, Anywhere, func(r *mask.Region, p Pointer) {
		step := e.snapAngle(angle(p)-start.X, p.Free)
		if low, high := e.domain().Range(); e.domain() != mask.Azimuth {
			step = clamp(step, min(low-r.Shape.From, 0), max(high-r.Shape.To, 0))
		}
		shiftSpan(e.domain(), r, step)
		unwrap(e.domain(), r)
		raiseLimits(r, rise(p))
	}), true
}

func (e Editor) addSpanCorner(p Pointer) (Gesture, bool) {
	h, found := e.sideAt(p.At)
	onLine := found && h.distance < reach
	if !onLine || levelOf(e.span(h.item), h.side) == nil || !Draggable(e.span(h.item).Shape) {
		return Gesture{}, false
	}
	angle := e.snapAngle(e.Frame.Data(p.At).X, p.Free)
	intervals := e.span(h.item).Intervals(e.domain())
	if shape := e.span(h.item).Shape; shape.Kind == mask.OffAxis {
		angle = e.snapAngle(e.beside(shape, 1).follower(0)(p), p.Free)
		intervals = [][2]float64{{shape.From, shape.To}}
	}
	return spanGesture("Add corner", h.item, Anywhere, func(r *mask.Region, _ Pointer) {
		level := levelOf(r, h.side)
		db := Tidy(level.At(e.domain(), mask.Point{X: angle}))
		if len(*level) == 1 {
			*level = nil
			for _, interval := range intervals {
				*level = append(*level, mask.Corner{Angle: interval[0], DB: db}, mask.Corner{Angle: interval[1], DB: db})
			}
		}
		at := angle
		if e.domain() == mask.Azimuth {
			at -= 360 * math.Floor((at-(*level)[0].Angle)/360)
		}
		*level = append(*level, mask.Corner{Angle: at, DB: db})
		slices.SortStableFunc(*level, byAngle)
		*level = slices.CompactFunc(*level, func(a, b mask.Corner) bool { return a.Angle == b.Angle })
	}), true
}

func byAngle(a, b mask.Corner) int { return cmp.Compare(a.Angle, b.Angle) }
