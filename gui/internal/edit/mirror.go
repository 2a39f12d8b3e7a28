package edit

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// Pivot is what a mask is mirrored about: the middle of its main lobe.
func Pivot(m mask.Mask) mask.Point { return sizing.Pivot(m) }

func reflect(m mask.Mask, p mask.Point) mask.Point {
	c := Pivot(m)
	if sizing.InAngles(m) {
		about := mask.AzEl.Angles(m.Domain.Direction(c))
		at := mask.AzEl.Angles(m.Domain.Direction(p))
		return sizing.AzEl(m.Domain, 2*about.First-at.First, 2*about.Second-at.Second)
	}
	return mask.Point{X: Tidy(2*c.X - p.X), Y: Tidy(2*c.Y - p.Y)}
}

// mirrored returns a region's image through the pivot. A span that reaches one end of a cut reaches the other.
func mirrored(m mask.Mask, original mask.Region) mask.Region {
	r := copyOf(original)
	r.Name = ""
	for i, exception := range r.Except {
		r.Except[i] = mirrored(m, mask.Region{Shape: exception}).Shape
	}
	s := &r.Shape
	switch {
	case s.Kind == mask.OffAxis && !s.Anchored:
		return r
	case Angular(s.Kind):
		centre := sizing.Centre(m.Domain, *s)
		carry(m.Domain, s, centre, reflect(m, centre))
		return r
	case !m.Domain.IsCut():
		if s.Kind != mask.Polygon {
			s.Centre = reflect(m, s.Centre)
		}
		for i, c := range s.Corners {
			s.Corners[i] = reflect(m, c)
		}
		return r
	}
	unwrap(m.Domain, &r)
	flip := func(angle float64) float64 { return reflect(m, mask.Point{X: angle}).X }
	s.From, s.To = flip(s.To), flip(s.From)
	for _, level := range levelsOf(&r) {
		slices.Reverse(*level)
		for i := 0; len(*level) > 1 && i < len(*level); i++ {
			(*level)[i].Angle = flip((*level)[i].Angle)
		}
	}
	if low, high := m.Domain.Range(); m.Domain != mask.Azimuth {
		if s.From < low || original.Shape.To >= high {
			s.From = min(low, s.To)
		}
		if s.To > high || original.Shape.From <= low {
			s.To = max(high, s.From)
		}
	}
	rewrap(m.Domain, &r)
	return r
}

// likeness is equal for regions that ask the same of the same directions.
func likeness(r mask.Region) string {
	mean := "none"
	if r.MeanDB != nil {
		mean = fmt.Sprint(*r.MeanDB)
	}
	r.Name, r.MeanDB = "", nil
	r.Shape.Given = mask.Angles{}
	r.Shape.Centre = tidyPoint(r2.Vec(r.Shape.Centre))
	return fmt.Sprint(r, mean)
}

// twinOf finds the other region that is a region's mirror image.
func twinOf(m mask.Mask, index int) (twin int, found bool) {
	image := mirrored(m, m.Regions[index])
	for i, r := range m.Regions {
		if i != index && r.Shape.From == image.Shape.From && r.Shape.Kind == image.Shape.Kind && likeness(r) == likeness(image) {
			return i, true
		}
	}
	return 0, false
}

// MirrorRegion adds a region's image about the beam, unless the mask has it or it lies outside the domain.
func MirrorRegion(m *mask.Mask, index int) {
	if !Draggable(m.Regions[index].Shape) {
		return
	}
	image := mirrored(*m, m.Regions[index])
	if _, found := twinOf(*m, index); !found && likeness(image) != likeness(m.Regions[index]) &&
		len(image.Curves(m.Domain)) > 0 {
		m.Regions = append(m.Regions, image)
	}
}
