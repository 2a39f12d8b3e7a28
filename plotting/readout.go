package plotting

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// Readout says what lies at a point of a drawn Cut, Polar, Map or AxialRatio, in a few phrases: the direction in
// the mask's notation, and the pattern there. It returns none for other figures, and outside the domain.
func Readout(figure Figure, f Frame, at r2.Vec) []string {
	point, inside := f.Point(at)
	if !inside {
		return nil
	}
	var p Pattern
	showsLevels := true
	switch figure := figure.(type) {
	case Cut:
		p = figure.Pattern
	case Polar:
		p = figure.Pattern
	case AxialRatio:
		p, showsLevels = figure.Cut.Pattern, false
	case Map:
		p, showsLevels = figure.pattern(), false
	default:
		return nil
	}
	phrases := []string{directionPhrase(p, f, point)}
	if showsLevels {
		phrases = append(phrases, "pointer "+fixed(f.Data(at).Y, 1)+" "+p.levelUnit())
	}
	shown := p.scene()
	return append(phrases, shown.fieldPhrases(p.Mask.Domain.Direction(point))...)
}

// fixed writes a number to some decimals, and never as -0.
func fixed(x float64, decimals int) string {
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(math.Round(x*scale)/scale+0, 'f', decimals, 64)
}

func directionPhrase(p Pattern, f Frame, at mask.Point) string {
	d, notation := p.Mask.Domain, p.Notation()
	if d.IsCut() {
		return f.section.symbol + " = " + fixed(d.Wrap(at).X, 1) + "°"
	}
	uv := "u = " + fixed(at.X, 3) + ", v = " + fixed(at.Y, 3)
	if d.IsPlane() && !mask.UV.Contains(at) {
		return uv
	}
	a := notation.Angles(d.Direction(at))
	angles := "θ " + fixed(a.First, 1) + "°, φ " + fixed(a.Second, 1) + "°"
	if notation == mask.AzEl {
		angles = "az " + fixed(a.First, 1) + "°, el " + fixed(a.Second, 1) + "°"
	}
	if notation == "" && d.IsPlane() {
		return uv + " (" + angles + ")"
	}
	return angles
}

func (s *scene) fieldPhrases(r r3.Vec) []string {
	if !s.Trace.present() || !s.Trace.Array.Covers(r) {
		return nil
	}
	phrase := func(name string, f complex128) string {
		return name + " " + fixed(s.Trace.level(f, r), 2) + " " + s.levelUnit()
	}
	name, co := "pattern", s.Trace.field([]r3.Vec{r})[0]
	if s.cross.present() {
		name = "co-polar"
	}
	if s.Draft {
		name = "draft"
	}
	phrases := []string{phrase(name, co)}
	if !s.cross.present() {
		return phrases
	}
	cross := s.cross.field([]r3.Vec{r})[0]
	if s.cross.level(cross, r) > lowestDB {
		phrases = append(phrases, phrase("cross-polar", cross))
	}
	ratio, _ := s.Mask.Polarisation.AxialRatio(r, co, cross)
	if mask.DB(ratio) < widestRatioDB {
		phrases = append(phrases, "axial ratio "+fixed(mask.DB(ratio), 1)+" dB")
	}
	return phrases
}
