package edit

import (
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// This file edits the shapes that a region leaves out, its gaps, by which it can lie outside several.

// holds reports whether a point lies in a shape.
func holds(d mask.Domain, s mask.Shape, p mask.Point) bool {
	return (&mask.Region{Shape: s}).Contains(d, p)
}

// carryGaps moves the gaps that hold a beam. In a region outside several shapes, its own shape is one of them.
func carryGaps(m *mask.Mask, from, to mask.Point) {
	carryGap := func(s *mask.Shape) {
		if Draggable(*s) && holds(m.Domain, *s, from) {
			carry(m.Domain, s, from, to)
		}
	}
	for i := range m.Regions {
		r := &m.Regions[i]
		for k := range r.Except {
			carryGap(&r.Except[k])
		}
		if r.Outside && len(r.Except) > 0 && len(m.Beams) > 1 {
			carryGap(&r.Shape)
		}
	}
}

// gapLobes is the half-width of a new gap, in widths of equal weights' main lobe: room for sidelobes near −30 dB.
const gapLobes = 1.7

// leaveOutLobes gives a region a gap for each beam, floor and target that it would hold down.
func leaveOutLobes(d *design.Design, r *mask.Region) {
	domain := d.Mask.Domain
	for _, main := range mainLobes(d.Mask.Clone()) {
		clears := len(r.Upper) > 0 && r.LevelAt(r.Upper, domain, main.centre) >= main.db && !r.Objective
		if !clears && r.Contains(domain, main.centre) {
			r.Except = append(r.Except, gapFor(d, main))
		}
	}
}

func gapFor(d *design.Design, main mainLobe) mask.Shape {
	// A lobe widens as it is steered, so its width is that of a mask whose beam lies there.
	steered := design.Design{Array: d.Array, FrequencyHz: d.FrequencyHz, WaveSpeed: d.WaveSpeed}
	steered.Mask = mask.Mask{Domain: d.Mask.Domain, Notation: sizing.Notation(d.Mask), Beams: []mask.Beam{{At: main.centre}}}
	gap := sizing.Around(&steered, main.centre, gapLobes+main.halfWidth/sizing.Lobe(&steered))
	if gap.Kind == mask.OffAxis {
		return sizing.Cone(d.Mask, main.centre, 0, gap.To)
	}
	return gap
}

// AddGap has a region leave out every main lobe that it covers or, if it covers none, a shape to be moved.
func AddGap(d *design.Design, index int) {
	r := &d.Mask.Regions[index]
	had := len(r.Except)
	if len(r.Lower)+len(r.Target) == 0 {
		leaveOutLobes(d, r)
	}
	switch {
	case len(r.Except) > had:
	case surrounds(*r):
		r.Except = append(r.Except, sizing.Around(d, sizing.Aside(d.Mask), 1))
	default:
		size := max(sizing.HalfWidth(d.Mask, r.Shape), narrowest) / 3
		r.Except = append(r.Except, sizing.Around(d, sizing.Centre(d.Mask.Domain, r.Shape), size/sizing.Lobe(d)))
	}
}

// gapHandles returns the handles of a region's gaps. Each gap is edited as if it were the region's own shape.
func (e Editor) gapHandles(item Item) []Handle {
	var handles []Handle
	for k, gap := range e.Pattern.Mask.Regions[item.Index].Except {
		standIn := e
		standIn.Pattern.Mask = e.Pattern.Mask.Clone()
		standIn.Pattern.Mask.Regions[item.Index] = standingIn(e.Pattern.Mask.Regions[item.Index], gap, e.domain())
		onGap := func(d *design.Design, change func()) {
			own := d.Mask.Regions[item.Index]
			d.Mask.Regions[item.Index] = standingIn(own, own.Except[k], d.Mask.Domain)
			change()
			own.Except[k] = d.Mask.Regions[item.Index].Shape
			d.Mask.Regions[item.Index] = own
		}
		for _, h := range standIn.regionHandles(item) {
			grab, remove := h.grab, h.remove
			h.grab = func() Gesture {
				g := grab()
				apply := g.Apply
				g.Apply = func(d *design.Design, p Pointer) { onGap(d, func() { apply(d, p) }) }
				return g
			}
			if remove != nil {
				h.remove = func(d *design.Design) { onGap(d, func() { remove(d) }) }
			}
			handles = append(handles, h)
		}
	}
	return handles
}

// standingIn returns a region that has a gap for its shape, and level limits at the heights of the gap's middle.
func standingIn(r mask.Region, gap mask.Shape, d mask.Domain) mask.Region {
	standIn := r.Clone()
	standIn.Shape = gap
	standIn.Except = nil
	for _, level := range levelsOf(&standIn) {
		if len(*level) > 1 {
			*level = mask.Flat(r.LevelAt(*level, d, sizing.Centre(d, gap)))
		}
	}
	return standIn
}
