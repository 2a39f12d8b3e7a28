package edit

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// Centre returns the middle of a u-v shape.
func Centre(s mask.Shape) mask.Point { return sizing.Centre(mask.UV, s) }

// MoveShape puts the middle of a u-v shape at a point.
func MoveShape(s *mask.Shape, to mask.Point) { shiftShape(s, r2.Sub(r2.Vec(to), r2.Vec(Centre(*s)))) }

// Size returns half the extent of a shape in u.
func Size(s mask.Shape) float64 {
	low, high := s.Bounds()
	return Tidy((high.X - low.X) / 2)
}

// ScaleShape gives a u-v shape a Size, and keeps its middle and its proportions.
func ScaleShape(s *mask.Shape, size float64) {
	if !(Size(*s) > 0) {
		*s = mask.Shape{Kind: mask.Circle, Centre: s.Centre, Radius: size}
		return
	}
	factor, centre := size/Size(*s), r2.Vec(Centre(*s))
	s.Radius, s.Half = Tidy(s.Radius*factor), tidyPoint(r2.Scale(factor, r2.Vec(s.Half)))
	for i, c := range s.Corners {
		s.Corners[i] = tidyPoint(r2.Add(centre, r2.Scale(factor, r2.Sub(r2.Vec(c), centre))))
	}
}

// LevelState says whether one number stands for a region's limits.
type LevelState int

// The states.
const (
	NoLevel LevelState = iota
	Level
	Sloping
)

// MainLevel returns the middle of a region's ceiling and floor or, without them, its target or its mean limit.
func MainLevel(r *mask.Region) (db float64, state LevelState) {
	corners := slices.Concat(r.Upper, r.Lower)
	if len(corners) == 0 {
		corners = r.Target
	}
	switch {
	case max(len(r.Upper), len(r.Lower)) > 1 || len(r.Upper)+len(r.Lower) == 0 && len(corners) > 1:
		return 0, Sloping
	case len(corners) > 0:
		return Tidy((corners[0].DB + corners[len(corners)-1].DB) / 2), Level
	case r.MeanDB != nil:
		return *r.MeanDB, Level
	default:
		return 0, NoLevel
	}
}

// SetMainLevel moves a region's limits to a MainLevel. Slopes become level, and a region with no limit gets a ceiling.
func SetMainLevel(r *mask.Region, db float64) {
	sides := []side{upper, lower}
	switch {
	case len(r.Upper)+len(r.Lower) > 0:
	case len(r.Target) > 0:
		sides = []side{goal}
	case r.MeanDB != nil:
		sides = []side{mean}
	default:
		r.Upper = mask.Flat(db)
	}
	for _, s := range sides {
		if level := levelOf(r, s); level != nil && len(*level) > 1 {
			*level = mask.Flat((*level)[0].DB)
		}
	}
	before, _ := MainLevel(r)
	for _, s := range sides {
		raise(r, s, db-before)
	}
}

// SetTarget gives a region a target, or with nil none. A new target's phase is free.
func SetTarget(r *mask.Region, target mask.Level) {
	switch {
	case len(target) == 0:
		r.TargetPhase = ""
	case len(r.Target) == 0:
		r.TargetPhase = mask.FreePhase
	}
	r.Target = target
}

// SetObjective has the goal push down on a region, or leave it alone. A region left with nothing to ask gets a ceiling.
func SetObjective(d *design.Design, index int, objective bool) {
	r := &d.Mask.Regions[index]
	r.Objective = objective
	if objective {
		if !Minimises(d.Goal.Kind) {
			d.Goal.Kind = design.Sidelobe
		}
		return
	}
	r.Offset = nil
	SetTarget(r, nil)
	if _, state := MainLevel(r); state == NoLevel {
		r.Upper = belowPeak(d, DefaultSettings().CeilingDB)
	}
	settleGoal(d)
}

// Delete takes an item out of a design's mask.
func Delete(d *design.Design, item Item) {
	switch m := &d.Mask; {
	case !item.In(*m):
	case item.Kind == Region:
		m.Regions = slices.Delete(m.Regions, item.Index, item.Index+1)
		settleGoal(d)
	case item.Kind == Beam:
		m.Beams = slices.Delete(m.Beams, item.Index, item.Index+1)
	default:
		m.Nulls = slices.Delete(m.Nulls, item.Index, item.Index+1)
	}
}

// Drawable reports whether a mask is sound enough to draw and to drag, whatever else is wrong with it.
// One that is not can only have come from a file.
func Drawable(m mask.Mask) bool {
	if !slices.Contains(mask.Domains(), m.Domain) {
		return false
	}
	for _, r := range m.Regions {
		var numbers []float64
		for _, s := range append([]mask.Shape{r.Shape}, r.Except...) {
			if !liesOn(m.Domain, s.Kind) {
				return false
			}
			numbers = append(numbers, s.From, s.To, s.Centre.X, s.Centre.Y, s.Radius, s.Half.X, s.Half.Y)
			numbers = slices.Concat(numbers, s.Az[:], s.El[:])
			for _, c := range s.Corners {
				numbers = append(numbers, c.X, c.Y)
			}
		}
		for _, c := range slices.Concat(r.Upper, r.Lower, r.Target, r.Offset) {
			numbers = append(numbers, c.Angle, c.DB)
		}
		if slices.ContainsFunc(numbers, isWild) {
			return false
		}
	}
	return true
}

// isWild reports whether a number is NaN, or far beyond any angle or level.
func isWild(x float64) bool { return !(x > -1e4 && x < 1e4) }

// liesOn reports whether a domain has a kind of shape.
func liesOn(d mask.Domain, kind mask.ShapeKind) bool {
	switch kind {
	case "":
		return false
	case mask.Sidelobes, mask.OffAxis:
		return true
	case mask.Span:
		return d.IsCut()
	case mask.Sector:
		return !d.IsCut()
	default:
		return d.IsPlane()
	}
}

// Draggable reports whether a shape has handles, as all have but the sidelobes.
func Draggable(s mask.Shape) bool { return s.Kind != mask.Sidelobes }
