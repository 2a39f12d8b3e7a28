package edit

import (
	"math"
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// SetDomain moves a mask to another domain, so that each part keeps its direction cosine u.
// Between a cut and the u-v plane a span becomes a circle on the u axis, and back; slopes become level.
func SetDomain(d *design.Design, to mask.Domain) {
	m := &d.Mask
	from := m.Domain
	m.Domain = to
	if from == to || !from.IsCut() && !to.IsCut() || from == mask.Axis && to == mask.Azimuth {
		return
	}
	move := func(p mask.Point) mask.Point { return convert(p, from, to) }
	for i := range m.Beams {
		m.Beams[i].At = move(m.Beams[i].At)
	}
	for i := range m.Nulls {
		m.Nulls[i].At = move(m.Nulls[i].At)
	}
	for i, p := range d.Goal.Interferers {
		d.Goal.Interferers[i] = move(p)
	}
	if from.IsCut() != to.IsCut() { // these are in the old domain's measure
		d.Solver.Grid, d.Goal.Resolution, d.Goal.MaxHalfWidth = 0, 0, 0
	}
	for i := range m.Regions {
		convertRegion(&m.Regions[i], from, to)
	}
}

func convert(p mask.Point, from, to mask.Domain) mask.Point {
	u := clamp(from.Direction(p).X, -1, 1)
	switch {
	case !to.IsCut():
		return mask.Point{X: math.Round(u*1000)/1000 + 0}
	case to == mask.Broadside:
		return mask.Point{X: math.Round(math.Asin(u)*18000/math.Pi)/100 + 0}
	default:
		return mask.Point{X: math.Round(math.Acos(u)*18000/math.Pi) / 100}
	}
}

func convertRegion(r *mask.Region, from, to mask.Domain) {
	for i, exception := range r.Except {
		alone := mask.Region{Shape: exception}
		convertRegion(&alone, from, to)
		r.Except[i] = alone.Shape
	}
	if r.Shape.Kind == mask.OffAxis && r.Shape.Anchored {
		r.Shape.Centre = convert(r.Shape.Centre, from, to)
	}
	if r.Shape.Kind == mask.Sidelobes || r.Shape.Kind == mask.OffAxis { // these mean the same in every domain
		return
	}
	low, high := r.Shape.Bounds()
	if from.IsCut() {
		unwrap(from, r)
		first, last := from.Range()
		low.X, high.X = r.Shape.From, r.Shape.To
		if from != mask.Azimuth {
			low.X, high.X = clamp(low.X, first, last), clamp(high.X, first, last)
		}
	}
	// u is not monotonic round the circle, so the whole span is looked at, not only its ends.
	const steps = 360
	least, most := math.Inf(1), math.Inf(-1)
	for i := range steps + 1 {
		x := convert(mask.Point{X: low.X + (high.X-low.X)*float64(i)/steps}, from, to).X
		least, most = min(least, x), max(most, x)
	}
	r.Shape = mask.Shape{Kind: mask.Span, From: least, To: most}
	if !to.IsCut() {
		r.Shape = mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: Tidy((least + most) / 2)}, Radius: max(Tidy((most-least)/2), 0.001)}
	}
	for _, level := range levelsOf(r) {
		if len(*level) < 2 {
			continue
		}
		for i, c := range *level {
			(*level)[i].Angle = convert(mask.Point{X: c.Angle}, from, to).X
		}
		slices.SortStableFunc(*level, byAngle)
		*level = slices.CompactFunc(*level, func(a, b mask.Corner) bool { return a.Angle == b.Angle })
		if !to.IsCut() || len(*level) == 1 {
			*level = mask.Flat((*level)[len(*level)/2].DB)
		}
	}
}
