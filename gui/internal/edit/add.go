package edit

import (
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// Blank returns the design that New opens: a line with a beam at broadside, and nothing drawn yet.
func Blank() *design.Design {
	d := &design.Design{
		Array: design.Array{Kind: design.Linear, Count: 16, Spacing: [2]float64{0.5}},
		Mask:  mask.Mask{Domain: mask.Broadside},
		Goal:  design.Goal{Kind: design.Norm},
	}
	Add(d, PlaceBeam)
	return d
}

// newBeam returns a beam at the level of a design's main lobe.
func newBeam(d *design.Design, at mask.Point) mask.Beam {
	beam := sizing.Beam(d.Mask, at)
	beam.GainDB = sizing.PeakDB(d)
	return beam
}

// belowPeak returns the level that lies some decibels from a design's main lobe.
func belowPeak(d *design.Design, db float64) mask.Level {
	return mask.Flat(Tidy(sizing.PeakDB(d) + db))
}

// Add adds what a tool would draw, in a likely place, for its numbers to be typed over. It returns the new item.
func Add(d *design.Design, tool Tool) Item {
	m, s := &d.Mask, DefaultSettings()
	s.Tool = tool
	switch at := Pivot(*m); tool {
	case PlaceBeam:
		at = m.Domain.Wrap(at)
		onNull := len(m.Nulls) > 0 && m.Nulls[0].At == at
		if len(m.Beams) > 0 || onNull {
			at = sizing.Aside(*m)
		}
		m.Beams = append(m.Beams, newBeam(d, at))
		return Item{Beam, len(m.Beams) - 1}
	case PlaceNull:
		m.Nulls = append(m.Nulls, sizing.Null(*m, sizing.Aside(*m)))
		return Item{Null, len(m.Nulls) - 1}
	case Floor:
		s.addRegion(d, sizing.Around(d, at, 0.3), belowPeak(d, -3))
	case FlatTop:
		s.addRegion(d, sizing.Around(d, at, 1), belowPeak(d, 0))
	default:
		s.Outside = !hasRegion(*m, surrounds)
		if s.Outside {
			s.addRegion(d, sizing.Around(d, at, gapLobes), belowPeak(d, s.CeilingDB))
		} else {
			s.addRegion(d, sizing.Around(d, sizing.Aside(*m), 0.7), belowPeak(d, -40))
		}
	}
	return Item{Region, len(m.Regions) - 1}
}

// surrounds reports whether a region lies all round a main lobe.
func surrounds(r mask.Region) bool {
	return r.Outside || r.Shape.Kind == mask.Sidelobes || r.Shape.Kind == mask.OffAxis && r.Shape.To >= 180
}

// AddCrossPolar adds a ceiling on the cross-polar field over the main lobe. It returns the new region.
func AddCrossPolar(d *design.Design) Item {
	const isolationDB = 30
	d.Mask.Regions = append(d.Mask.Regions, mask.Region{
		Shape:     sizing.Around(d, Pivot(d.Mask), 0.5),
		Component: mask.Cross,
		Upper:     belowPeak(d, -isolationDB),
	})
	return Item{Region, len(d.Mask.Regions) - 1}
}

// ClearMask leaves a mask with one beam and nothing else.
func ClearMask(d *design.Design) {
	m := &d.Mask
	m.Beams = []mask.Beam{newBeam(d, m.Domain.Wrap(Pivot(*m)))}
	m.Regions = nil
	m.Nulls = nil
	settleGoal(d)
}
