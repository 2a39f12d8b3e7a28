package edit

import (
	"math"
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// This file edits a region that is "the sidelobes", whose edge the engine finds.

// AddSidelobes adds a ceiling on the sidelobes, and a beam if there is none. It returns the new region.
func AddSidelobes(d *design.Design) Item {
	if len(d.Mask.Beams) == 0 {
		Add(d, PlaceBeam)
	}
	ceiling := mask.Flat(d.Mask.Beams[0].GainDB + DefaultSettings().CeilingDB)
	d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: mask.Shape{Kind: mask.Sidelobes}, Upper: ceiling})
	return Item{Region, len(d.Mask.Regions) - 1}
}

// CouldBeSidelobes reports whether a region is only a level ceiling outside the first beam's lobe.
func CouldBeSidelobes(m mask.Mask, r *mask.Region) bool {
	onlyCeiling := len(r.Upper) == 1 && len(r.Lower) == 0 && !r.Objective && r.MeanDB == nil
	return onlyCeiling && r.Outside && len(m.Beams) > 0 && holds(m.Domain, r.Shape, m.Beams[0].At)
}

// FindEdge leaves the edge of a region's main lobe to the engine.
func FindEdge(r *mask.Region) {
	r.Shape = mask.Shape{Kind: mask.Sidelobes}
	r.Outside = false
}

// FixEdge gives the sidelobes an edge of their own: the one in a result's mask if it has one, or else a likely one.
func FixEdge(d *design.Design, index int, found mask.Mask) {
	r := WithFoundEdges(d.Mask, found).Regions[index]
	if r.Shape.Kind == mask.Sidelobes {
		r.Shape = sizing.Around(d, Pivot(d.Mask), gapLobes)
		r.Outside = true
	}
	d.Mask.Regions[index] = r
}

// WithFoundEdges returns a design's mask in which the sidelobes have the shapes that a result's mask gives them.
// The result may be that of an earlier design, so a shape is taken only if it still leaves the beam clear.
func WithFoundEdges(own, found mask.Mask) mask.Mask {
	if own.Domain != found.Domain || len(own.Beams) == 0 {
		return own
	}
	own.Regions = slices.Clone(own.Regions)
	for i := range min(len(own.Regions), len(found.Regions)) {
		r, edged := &own.Regions[i], found.Regions[i].Clone()
		allRound := edged.Outside || edged.Shape.Kind == mask.OffAxis
		if r.Shape.Kind == mask.Sidelobes && allRound && !edged.Contains(own.Domain, own.Beams[0].At) {
			r.Shape = edged.Shape
			r.Outside = edged.Outside
		}
	}
	return own
}

// onFoundEdge has a gesture act on the sidelobes as they are drawn. If it moves their edge, that becomes their own.
func (e Editor) onFoundEdge(g Gesture) Gesture {
	if g.Item.Kind != Region {
		return g
	}
	apply := g.Apply
	drawn := e.Pattern.Mask.Regions[g.Item.Index]
	g.Apply = func(d *design.Design, p Pointer) {
		r := &d.Mask.Regions[g.Item.Index]
		if r.Shape.Kind != mask.Sidelobes {
			apply(d, p)
			return
		}
		r.Shape = drawn.Clone().Shape
		r.Outside = drawn.Outside
		apply(d, p)
		if e.sameShape(r.Shape, drawn.Shape) && len(r.Upper) == 1 {
			FindEdge(r)
		}
	}
	return g
}

// sameShape reports whether two shapes differ by no more than the rounding that a gesture applies.
func (e Editor) sameShape(a, b mask.Shape) bool {
	const rounding = 1e-6
	d, m := e.domain(), e.Pattern.Mask
	moved := d.Distance(sizing.Centre(d, a), sizing.Centre(d, b)) + math.Abs(sizing.HalfWidth(m, a)-sizing.HalfWidth(m, b))
	reshaped := a.Kind != b.Kind || a.Half != b.Half || a.Az != b.Az || a.El != b.El || !slices.Equal(a.Corners, b.Corners)
	return moved < rounding && !reshaped
}
