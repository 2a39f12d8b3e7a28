package edit

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// drawing returns the gesture that adds the region whose shape and level trace gives, once it has a size.
func (e Editor) drawing(trace func(p Pointer) (mask.Shape, mask.Level, bool)) Gesture {
	label := "Draw " + strings.ToLower(e.Tool.String())
	if e.Tool == Minimise {
		label = "Draw region to minimise"
	}
	return Gesture{Label: label, Item: Item{Region, len(e.Pattern.Mask.Regions)}, Apply: func(d *design.Design, p Pointer) {
		if shape, level, ok := trace(p); ok {
			e.addRegion(d, shape, level)
		}
	}}
}

func (s Settings) addRegion(d *design.Design, shape mask.Shape, level mask.Level) {
	r := mask.Region{Shape: shape, Outside: s.Outside && s.Tool != FlatTop}
	switch s.Tool {
	case Ceiling:
		r.Upper = level
	case Floor:
		r.Lower = level
	case FlatTop:
		r.Upper, r.Lower = slices.Clone(level), slices.Clone(level)
		raise(&r, upper, s.RippleDB)
		raise(&r, lower, -s.RippleDB)
		if !needsBeam(d.Goal.Kind) { // the flat top holds the pattern up, and a beam would only pin its ripple
			dropBeams(&d.Mask, &r)
		}
	default:
		r.Objective = true
		if !Minimises(d.Goal.Kind) {
			d.Goal.Kind = design.Sidelobe
		}
	}
	parts := clearOfMainLobe(d, r)
	for _, part := range parts {
		if part.Outside && len(part.Lower) == 0 {
			leaveOutLobes(d, &part)
		}
		rewrap(d.Mask.Domain, &part)
		d.Mask.Regions = append(d.Mask.Regions, part)
	}
	if s.Mirror && len(parts) == 1 && !parts[0].Outside && s.Tool != FlatTop {
		MirrorRegion(&d.Mask, len(d.Mask.Regions)-1)
	}
}

// dropBeams removes the beams in a new region. The off-axis ranges that went round one of them stay where they are.
func dropBeams(m *mask.Mask, r *mask.Region) {
	m.FollowBeam()
	aim := m.Aim()
	m.Beams = slices.DeleteFunc(m.Beams, func(b mask.Beam) bool { return r.Contains(m.Domain, b.At) })
	if len(m.Beams) > 0 && m.Aim() == aim {
		return
	}
	anchor := func(s *mask.Shape) { s.Anchored = s.Kind == mask.OffAxis }
	anchor(&r.Shape)
	for i := range m.Regions {
		anchor(&m.Regions[i].Shape)
	}
}

func (e Editor) drawSpan(press Pointer) Gesture {
	start := e.Frame.Data(press.At)
	follow := e.follower(start.X)
	from := e.snapAngle(follow(press), press.Free)
	db := e.snapLevel(start.Y, press.Free)
	sketch := []r2.Vec{{X: follow(press), Y: start.Y}}
	return e.drawing(func(p Pointer) (mask.Shape, mask.Level, bool) {
		angle := clamp(follow(p), from-360, from+360)
		to, level := e.snapAngle(angle, p.Free), mask.Flat(db)
		if e.Freehand && e.Tool != Minimise {
			sketch = extend(sketch, r2.Vec{X: angle, Y: e.Frame.Data(p.At).Y})
			level = e.sketched(sketch, p.Free)
		}
		return mask.Shape{Kind: mask.Span, From: min(from, to), To: max(from, to)}, level, to != from
	})
}

// extend adds a point to a sketch whose angle moves one way. Going back rubs out what was drawn.
func extend(sketch []r2.Vec, to r2.Vec) []r2.Vec {
	way := math.Copysign(1, to.X-sketch[0].X)
	for len(sketch) > 1 {
		if last := sketch[len(sketch)-1].X; way*(to.X-last) > 0 && way*(last-sketch[0].X) > 0 {
			break
		}
		sketch = sketch[:len(sketch)-1]
	}
	return append(sketch, to)
}

// sketched returns the few corners that a sketch comes to.
func (e Editor) sketched(sketch []r2.Vec, free bool) mask.Level {
	grain := e.grain()
	points := make([]r2.Vec, len(sketch))
	for i, p := range sketch {
		points[i] = r2.Vec{X: p.X / grain.X, Y: p.Y / grain.Y}
	}
	var level mask.Level
	for _, i := range simplify(points) {
		level = append(level, mask.Corner{Angle: e.snapAngle(sketch[i].X, free), DB: e.snapLevel(sketch[i].Y, free)})
	}
	slices.SortStableFunc(level, byAngle)
	level = slices.CompactFunc(level, func(a, b mask.Corner) bool { return a.Angle == b.Angle })
	if !slices.ContainsFunc(level, func(c mask.Corner) bool { return c.DB != level[0].DB }) {
		return mask.Flat(level[0].DB)
	}
	return level
}

// simplify returns the indices of the corners that keep a stroke within a steady hand of itself:
// the Douglas-Peucker method, taking the farthest point first, up to a dozen corners.
func simplify(stroke []r2.Vec) []int {
	const tolerance, most = 6, 12
	kept := slices.Compact([]int{0, len(stroke) - 1})
	for len(kept) < most {
		farthest, after, distance := 0, 0, float64(tolerance)
		for k := range len(kept) - 1 {
			for i := kept[k] + 1; i < kept[k+1]; i++ {
				if d := distanceToSegment(stroke[i], stroke[kept[k]], stroke[kept[k+1]]); d > distance {
					farthest, after, distance = i, k, d
				}
			}
		}
		if farthest == 0 {
			break
		}
		kept = slices.Insert(kept, after+1, farthest)
	}
	return kept
}

func distanceToSegment(p, a, b r2.Vec) float64 {
	along, offset := r2.Sub(b, a), r2.Sub(p, a)
	t := clamp(r2.Dot(offset, along)/max(r2.Norm2(along), 1e-300), 0, 1)
	return r2.Norm(r2.Sub(offset, r2.Scale(t, along)))
}

// magnet returns the main lobe or broadside if a press on a map is near it, and otherwise a point.
func (e Editor) magnet(press Pointer, otherwise mask.Point) mask.Point {
	for _, magnet := range []mask.Point{Pivot(e.Pattern.Mask), {}} {
		if !press.Free && r2.Norm(r2.Sub(e.Frame.Place(r2.Vec(magnet)), press.At)) < reach {
			return magnet
		}
	}
	return otherwise
}

// mapLevel returns the level of what the tool draws on a map.
func (e Editor) mapLevel() mask.Level {
	return mask.Flat(Tidy(e.PeakDB + map[Tool]float64{Ceiling: e.CeilingDB, Floor: e.FloorDB}[e.Tool]))
}

// drawShape draws from the centre outward or, for a polygon, round its outline.
func (e Editor) drawShape(press Pointer) Gesture {
	centre := e.magnet(press, mask.Point(e.snapUV(e.Frame.Data(press.At), press.Free)))
	stroke := []r2.Vec{press.At}
	return e.drawing(func(p Pointer) (mask.Shape, mask.Level, bool) {
		shape := mask.Shape{Kind: e.Shape}
		if e.Shape != mask.Polygon {
			shape.Centre = centre
			sized := e.resize(&shape, p)
			return shape, e.mapLevel(), sized
		}
		stroke = append(stroke, p.At)
		corners := simplify(stroke)
		if r2.Norm(r2.Sub(p.At, press.At)) < 2*reach {
			corners = corners[:len(corners)-1] // the outline has come back to its start
		}
		for _, i := range corners {
			shape.Corners = append(shape.Corners, mask.Point(e.snapUV(e.Frame.Data(stroke[i]), p.Free)))
		}
		return shape, e.mapLevel(), len(shape.Corners) >= 3
	})
}
