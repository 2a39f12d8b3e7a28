// Package readout says what lies under the pointer on a plot of a pattern.
package readout

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
)

// Gap stands between the parts of a read-out.
const Gap = "     "

const degrees = 180 / math.Pi

// Pattern returns the read-out of a plot that shows a pattern, as a cut, a polar plot or a map.
func Pattern(plot *plotview.Plot) func(plotting.Frame, r2.Vec) string {
	return func(f plotting.Frame, at r2.Vec) string {
		data := f.Data(at)
		switch figure := plot.Shown().(type) {
		case plotting.Map:
			return inPlane(figure.Pattern, mask.Point(data))
		case plotting.Cut:
			if figure.Mask.Domain.IsCut() {
				return onCut(figure.Pattern, data)
			}
			return inPlane(figure.Pattern, figure.Along.At(data.X))
		case plotting.Polar:
			if figure.Mask.Domain.IsCut() {
				return onCut(figure.Pattern, data)
			}
			if math.Abs(data.X) <= 90 {
				along := r2.Sub(r2.Vec(figure.Along.At(1)), r2.Vec(figure.Along.At(0)))
				return inPlane(figure.Pattern, mask.Point(r2.Scale(math.Sin(data.X/degrees), along)))
			}
		}
		return ""
	}
}

// UV writes a point of the u-v plane.
func UV(at mask.Point) string { return "u = " + look.Signed(at.X, 3) + ", v = " + look.Signed(at.Y, 3) }

func inPlane(p plotting.Pattern, at mask.Point) string {
	text := UV(at)
	if sine := math.Hypot(at.X, at.Y); sine <= 1 {
		theta := look.Signed(math.Asin(sine)*degrees, 1)
		phi := look.Signed(math.Atan2(at.Y, at.X)*degrees, 1)
		text += " (θ " + theta + "°, φ " + phi + "°)"
	}
	return text + levelAt(p, mask.UVSquare.Direction(at))
}

func onCut(p plotting.Pattern, data r2.Vec) string {
	domain := p.Mask.Domain
	at := mask.Point{X: data.X}
	if !domain.Contains(at) {
		return ""
	}
	name := "φ"
	if domain == mask.Broadside {
		name = "θ"
	}
	angle := name + " = " + look.Signed(at.X, 1) + "°"
	return angle + Gap + "pointer " + look.Signed(data.Y, 1) + " dB" + levelAt(p, domain.Direction(at))
}

func levelAt(p plotting.Pattern, r r3.Vec) string {
	a, weights := p.Trace.Array, p.Trace.Weights
	if a == nil || a.Len() != len(weights) || !a.Covers(r) {
		return ""
	}
	var field [1]complex128
	a.Field(weights).At(field[:], []r3.Vec{r})
	name := "pattern"
	if p.Draft {
		name = "draft"
	}
	return Gap + name + " " + look.Signed(mask.DB(cmplx.Abs(field[0])), 2) + " dB"
}
