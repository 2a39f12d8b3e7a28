// Package readout says what lies under the pointer on a plot of a pattern.
package readout

import (
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
)

// Gap stands between the parts of a read-out.
const Gap = "     "

// Pattern returns the read-out of a plot that shows a pattern, as a cut, a polar plot or a map.
func Pattern(plot *plotview.Plot) func(plotting.Frame, r2.Vec) string {
	return func(f plotting.Frame, at r2.Vec) string {
		return look.Typeset(strings.Join(plotting.Readout(plot.Shown(), f, at), Gap))
	}
}

// UV writes a point of the u-v plane.
func UV(at mask.Point) string { return "u = " + look.Signed(at.X, 3) + ", v = " + look.Signed(at.Y, 3) }
