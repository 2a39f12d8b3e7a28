package view

import (
	"errors"
	"math"

	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/internal/sizing"
	"beamstudio/plotting"
)

// cutKind says which cuts are taken through a pattern that has two angles.
type cutKind int

const (
	bothCuts cutKind = iota // the two principal ones
	firstCut
	secondCut
	turnedCut // at a typed angle
	lineCut   // along a line of u-v whose ends the user has dragged
)

var cutKinds = map[mask.Notation]form.Options[cutKind]{
	mask.AzEl: form.Offer(bothCuts, "Azimuth and elevation").With(firstCut, "Azimuth").With(secondCut, "Elevation").
		With(turnedCut, "At an angle"),
	mask.ThetaPhi: form.Offer(bothCuts, "Along and across θ").With(firstCut, "Along θ").With(secondCut, "Across θ").
		With(turnedCut, "In a plane of φ"),
	"": form.Offer(bothCuts, "Along u and v").With(firstCut, "Along u").With(secondCut, "Along v").
		With(turnedCut, "At an angle").With(lineCut, "Along the dashed line"),
}

// cutter is the user's choice of cuts, which the views of the pattern share.
type cutter struct {
	kind     cutKind
	angleDeg float64
	line     *plotting.Line // nil follows the main lobe
}

func newCutter() cutter { return cutter{angleDeg: 45} }

// cuts returns one or two cuts through a pattern.
func (c *cutter) cuts(p plotting.Pattern) []plotting.Cut {
	principal := plotting.PrincipalCuts(p)
	switch {
	case p.Mask.Domain.IsCut() || c.kind == bothCuts:
		return principal
	case c.kind == secondCut:
		return principal[1:]
	case c.kind == turnedCut:
		slice := plotting.Slice{Kind: plotting.TurnedSlice, Through: p.Centre(), AngleDeg: c.angleDeg}
		if sizing.Notation(p.Mask) == mask.ThetaPhi {
			slice.Kind = plotting.ThetaSlice
		}
		return []plotting.Cut{{Pattern: p, Slice: slice}}
	case c.kind == lineCut && c.line != nil:
		return []plotting.Cut{{Pattern: p, Along: *c.line}}
	default:
		return principal[:1]
	}
}

// onMap returns the cut that a map of a pattern marks. A pattern on a cut is mapped in u-v, without its mask.
func (c *cutter) onMap(p plotting.Pattern) plotting.Cut {
	if !p.Mask.Domain.IsCut() {
		return c.cuts(p)[0]
	}
	through := p.Mask.Domain.Direction(edit.Pivot(p.Mask))
	line := plotting.Line{From: mask.Point{X: -1, Y: through.Y}, To: mask.Point{X: 1, Y: through.Y}}
	if c.line != nil {
		line = *c.line
	}
	return plotting.Cut{Pattern: inUV(p), Along: line}
}

// follow has the cuts go along a line of u-v or, with nil, through the main lobe again.
func (c *cutter) follow(line *plotting.Line) {
	c.line = line
	c.kind = lineCut
	if line == nil {
		c.kind = bothCuts
	}
}

// addCutChoice adds the choice of cuts to a view's bar.
func (v *Patterns) addCutChoice(w *View) {
	m := func() mask.Mask { return v.kit.Design().Mask }
	twoAngles := func() bool { return !m().Domain.IsCut() }
	w.bar.Caption("Cut").When(twoAngles)
	for notation, options := range cutKinds { // only one of them shows, so their order is of no account
		w.bar.Sized(190, form.Pick(options, &v.cutter.kind, w.refresh)).
			When(func() bool { return twoAngles() && sizing.Notation(m()) == notation })
	}
	angle := form.Number(func() float64 { return v.cutter.angleDeg }, func(degrees float64) error {
		if math.Abs(degrees) > 360 {
			return errors.New("give an angle from -360° to 360°")
		}
		v.cutter.angleDeg = degrees
		w.draw()
		return nil
	})
	w.bar.Sized(64, angle.Unit("°")).When(func() bool { return twoAngles() && v.cutter.kind == turnedCut })
}
