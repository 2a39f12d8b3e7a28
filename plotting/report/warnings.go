package report

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
	"beamstudio/core/study"
)

// LayoutWarnings returns what a reviewer should be told of a layout: elements that are too close,
// and a grating lobe that is in view when the beam points as the mask asks.
func LayoutWarnings(l *study.Layout, m mask.Mask) []string {
	var warnings []string
	if l.CloseCount > 0 {
		unit := unitName(l.Unit)
		pairs := fmt.Sprintf("%d pairs of elements are", l.CloseCount)
		if l.CloseCount == 1 {
			pairs = "One pair of elements is"
		}
		closest := l.Nearest
		warnings = append(warnings, fmt.Sprintf("%s closer than %s %s. The closest, elements %d and %d, are %s %s apart.",
			pairs, short(l.Clearance), unit, min(closest.A, closest.B), max(closest.A, closest.B), short(closest.Distance), unit))
	}
	if l.Grating == nil {
		return warnings
	}
	for _, beam := range m.Beams {
		r := m.Domain.Direction(beam.At)
		if showsGratingLobe(l.Grating, r2.Vec{X: r.X, Y: r.Y}) {
			return append(warnings, "A grating lobe is in view with the beam at "+m.Domain.Format(beam.At)+
				". Only the element's pattern lowers it; a smaller spacing removes it.")
		}
	}
	if len(m.Beams) == 0 && l.Grating.AtBroadside {
		warnings = append(warnings, "A grating lobe is in view even with the beam at broadside; a smaller spacing removes it.")
	}
	return warnings
}

// onHorizon is the rounding error within which a lobe on the rim of the visible disc counts as outside it.
const onHorizon = 1e-6

// showsGratingLobe reports whether a repeat of a beam at (u, v) lies in the visible disc.
func showsGratingLobe(g *study.Grating, beam r2.Vec) bool {
	for _, lobe := range g.Lobes {
		at := r2.Add(beam, r2.Vec(lobe))
		distance := r2.Norm(at)
		if g.Ridges {
			distance = math.Abs(r2.Dot(at, r2.Unit(r2.Vec(lobe))))
		}
		if distance < 1-onHorizon {
			return true
		}
	}
	return false
}
