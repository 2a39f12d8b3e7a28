package edit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// SetNotation chooses how a mask's directions are typed, drawn and reported. With none, they are in u and v.
func SetNotation(m *mask.Mask, notation mask.Notation) {
	m.Notation = notation
	if notation == "" && len(m.Beams) > 0 {
		m.Beams[0].Given = mask.Angles{} // or they would go on setting the notation
	}
}

// SetDomain moves a mask to another domain. Each part keeps its direction or, to or from a cut, its direction cosine
// along the cut. A shape that the new domain lacks becomes one of the same place and size, and its slopes level.
// A line of elements is stood upright for a cut in elevation, and laid down for any other.
func SetDomain(d *design.Design, to mask.Domain) {
	m, before := &d.Mask, d.Mask.Aimed()
	from := before.Domain
	if from == to {
		return
	}
	m.Domain = to
	m.Notation = notationAfter(before, to)
	turnLine(&d.Array, to)
	if from.IsPlane() && to.IsPlane() || from == mask.Axis && to == mask.Azimuth {
		return
	}
	move := func(p mask.Point) mask.Bearing { return sizing.Bearing(*m, convert(p, from, *m)) }
	for i := range m.Beams {
		Item{Beam, i}.place(m, move(m.Beams[i].At))
	}
	for i := range m.Nulls {
		Item{Null, i}.place(m, move(m.Nulls[i].At))
	}
	for i, p := range d.Goal.Interferers {
		d.Goal.Interferers[i] = move(p).At
	}
	for i, b := range d.Scan {
		d.Scan[i] = move(b.At)
	}
	d.Goal.InterferersGiven = nil
	if !from.IsCut() || !to.IsCut() { // these are in the old domain's measure
		d.Solver.Grid, d.Goal.Resolution, d.Goal.MaxHalfWidth = 0, 0, 0
	}
	if to.IsCut() {
		d.Goal.Along = ""
	}
	for i, r := range before.Regions {
		convertRegion(&r, before, *m)
		m.Regions[i] = r
	}
	m.FollowBeam()
}

// notationAfter returns a mask's notation in another domain. One that gains a second angle starts in az and el.
func notationAfter(m mask.Mask, to mask.Domain) mask.Notation {
	switch {
	case to.IsCut():
		return ""
	case m.Domain.IsCut() && to != mask.UVSquare, to == mask.Sphere && !sizing.InAngles(m):
		return mask.AzEl
	default:
		return sizing.Notation(m)
	}
}

func turnLine(a *design.Array, to mask.Domain) {
	switch {
	case a.Kind != design.Linear || !to.IsCut():
	case to == mask.Elevation:
		a.Along = design.Y
	default:
		a.Along = ""
	}
}

func roundTo(x, step float64) float64 { return Tidy(math.Round(x/step) * step) }

// The steps that a converted angle, and a converted direction cosine, are rounded to.
const angleStep, cosineStep = 0.01, 0.001

// convert returns the point of a mask that stands for one of another domain.
func convert(p mask.Point, from mask.Domain, to mask.Mask) mask.Point {
	const degrees = 180 / math.Pi
	r := from.Direction(p)
	switch {
	case from == mask.Sphere && to.Domain.IsCircle():
		return mask.Point{X: roundTo(p.Y, angleStep)}
	case !from.IsCut() && !to.Domain.IsCut(), from.IsCircle() && to.Domain == mask.Sphere:
		return to.Domain.PointOf(r3.Unit(r))
	}
	cosine := clamp(r.X, -1, 1)
	if from == mask.Elevation || to.Domain == mask.Elevation && !from.IsCut() {
		cosine = clamp(r.Y, -1, 1)
	}
	angle := roundTo(math.Asin(cosine)*degrees, angleStep)
	switch upright := from == mask.Elevation; {
	case to.Domain == mask.Broadside || to.Domain == mask.Elevation:
		return mask.Point{X: angle}
	case to.Domain.IsCut():
		return mask.Point{X: Tidy(90 - angle)}
	case sizing.InAngles(to) && upright:
		return sizing.AzEl(to.Domain, 0, angle)
	case sizing.InAngles(to):
		return sizing.AzEl(to.Domain, angle, 0)
	case upright:
		return mask.Point{Y: roundTo(cosine, cosineStep)}
	default:
		return mask.Point{X: roundTo(cosine, cosineStep)}
	}
}

func slopes(r *mask.Region) bool {
	return slices.ContainsFunc(levelsOf(r), func(l *mask.Level) bool { return len(*l) > 1 })
}

func flatten(r *mask.Region) {
	for _, level := range levelsOf(r) {
		if len(*level) > 0 {
			*level = mask.Flat((*level)[len(*level)/2].DB)
		}
	}
}

func convertRegion(r *mask.Region, from, to mask.Mask) {
	for i, exception := range r.Except {
		alone := mask.Region{Shape: exception}
		convertRegion(&alone, from, to)
		r.Except[i] = alone.Shape
	}
	s := &r.Shape
	centre := convert(sizing.Centre(from.Domain, *s), from.Domain, to)
	switch {
	case s.Kind == mask.Sidelobes, s.Kind == mask.Sector && !to.Domain.IsCut():
	case s.Kind == mask.OffAxis && to.Domain.IsCut() && !from.Domain.IsCut() && s.From == 0 && !slopes(r):
		*s = sizing.Span(to.Domain, centre.X, s.To)
	case s.Kind == mask.OffAxis:
		s.Centre = centre
		s.Given = mask.Angles{}
	case sizing.InAngles(to):
		from.Notation = mask.AzEl // for a width in degrees
		*s = sizing.Cone(to, centre, 0, clamp(roundTo(sizing.HalfWidth(from, *s), angleStep), angleStep, 180))
		flatten(r)
	default:
		projectRegion(r, from.Domain, to)
	}
}

// across returns the points of a shape along a line through its middle, as a cut in a domain would cross it.
func across(s mask.Shape, in, cut mask.Domain) func(share float64) mask.Point {
	between := func(low, high, share float64) float64 { return low + (high-low)*share }
	first, last := in.Range()
	return func(share float64) mask.Point {
		switch {
		case s.Kind == mask.Span && in.IsCircle():
			return mask.Point{X: between(s.From, s.To, share)}
		case s.Kind == mask.Span:
			return mask.Point{X: between(clamp(s.From, first, last), clamp(s.To, first, last), share)}
		case s.Kind == mask.Sector && cut == mask.Elevation:
			return sizing.AzEl(in, 0, between(s.El[0], s.El[1], share))
		case s.Kind == mask.Sector:
			return sizing.AzEl(in, between(s.Az[0], s.Az[1], share), 0)
		}
		low, high := s.Bounds()
		return mask.Point{X: between(low.X, high.X, share), Y: between(low.Y, high.Y, share)}
	}
}

// projectRegion turns a region into the span, or the circle of u-v, that covers the same direction cosines.
func projectRegion(r *mask.Region, from mask.Domain, to mask.Mask) {
	unwrap(from, r)
	// The cosine is not monotonic round the circle, so the whole span is looked at, not only its ends.
	const steps = 360
	line := across(r.Shape, from, to.Domain)
	low := convert(line(0), from, to)
	high := low
	for i := range steps + 1 {
		p := convert(line(float64(i)/steps), from, to)
		low = mask.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y)}
		high = mask.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	if !to.Domain.IsCut() {
		centre := tidyPoint(r2.Scale(0.5, r2.Add(r2.Vec(low), r2.Vec(high))))
		r.Shape = mask.Shape{Kind: mask.Circle, Centre: centre, Radius: max(Tidy(to.Domain.Distance(low, high)/2), cosineStep)}
		flatten(r)
		return
	}
	r.Shape = mask.Shape{Kind: mask.Span, From: low.X, To: high.X}
	for _, level := range levelsOf(r) {
		if len(*level) < 2 {
			continue
		}
		for i, c := range *level {
			(*level)[i].Angle = convert(mask.Point{X: c.Angle}, from, to).X
		}
		slices.SortStableFunc(*level, byAngle)
		*level = slices.CompactFunc(*level, func(a, b mask.Corner) bool { return a.Angle == b.Angle })
		if len(*level) == 1 {
			*level = mask.Flat((*level)[0].DB)
		}
	}
}
