package report

import (
	"fmt"

	"beamstudio/core/mask"
)

func regionWords(m mask.Mask, r *mask.Region) string {
	words := shapeWords(m, &r.Shape)
	if r.Outside {
		words = "outside " + words
	}
	for i := range r.Except {
		words += ", but not " + shapeWords(m, &r.Except[i])
	}
	unit := levelUnit(m)
	sloping := func(name string, l mask.Level, unit string) {
		if len(l) < 2 {
			return
		}
		words += "; " + name + " through"
		for _, corner := range l {
			words += fmt.Sprintf(" (%s°, %s %s)", short(corner.Angle), short(corner.DB), unit)
		}
	}
	sloping("ceiling", r.Upper, unit)
	sloping("floor", r.Lower, unit)
	sloping("target", r.Target, unit)
	sloping("offset", r.Offset, "dB")
	if len(r.Offset) == 1 {
		words += "; offset " + level(r.Offset, "dB")
	}
	if len(r.Target) > 0 && r.TargetPhase == mask.FreePhase {
		words += "; the target's phase is free"
	}
	if r.Eta > 0 {
		words += fmt.Sprintf("; for steering errors up to η = %g", r.Eta)
	}
	return words
}

func shapeWords(m mask.Mask, s *mask.Shape) string {
	span := func(from, to float64) string { return short(from) + "° to " + short(to) + "°" }
	switch s.Kind {
	case mask.Span:
		return span(s.From, s.To)
	case mask.OffAxis:
		if s.Anchored || len(m.Beams) == 0 {
			return span(s.From, s.To) + " from " + m.Format(s.Centre)
		}
		return span(s.From, s.To) + " from the beam"
	case mask.Sector:
		return "azimuth " + span(s.Az[0], s.Az[1]) + " by elevation " + span(s.El[0], s.El[1])
	case mask.Sidelobes:
		return "all but the main lobe"
	default:
		return flatShapeWords(s)
	}
}

func flatShapeWords(s *mask.Shape) string {
	words := fmt.Sprintf("the %s at (%s, %s), ", s.Kind, short(s.Centre.X), short(s.Centre.Y))
	switch s.Kind {
	case mask.Circle, mask.Diamond:
		return words + "of radius " + short(s.Radius)
	case mask.Polygon:
		words = "the polygon"
		for _, corner := range s.Corners {
			words += fmt.Sprintf(" (%s, %s)", short(corner.X), short(corner.Y))
		}
		return words
	default:
		return words + short(2*s.Half.X) + " by " + short(2*s.Half.Y)
	}
}
