package edit

import (
	"math"
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// mainLobe is a part of the pattern that the mask holds up.
type mainLobe struct {
	centre        mask.Point
	halfWidth, db float64
}

// mainLobes returns a mask's floors and targets, and then its beams.
func mainLobes(m mask.Mask) (lobes []mainLobe) {
	for _, r := range m.Aimed().Regions {
		if held := slices.Concat(r.Lower, r.Target); len(held) > 0 && !r.Outside {
			lobes = append(lobes, mainLobe{sizing.Centre(m.Domain, r.Shape), sizing.HalfWidth(m, r.Shape), held[0].DB})
		}
	}
	for _, b := range m.Beams {
		lobes = append(lobes, mainLobe{b.At, 0, b.GainDB})
	}
	return lobes
}

// clearOfMainLobe returns what is meant by a ceiling, or a region to minimise, that is drawn over a main lobe
// and under its level, which no weights could meet. On a cut that is the parts on either side of the lobe,
// and on a map all that lies outside the shape.
func clearOfMainLobe(d *design.Design, drawn mask.Region) []mask.Region {
	parts, domain := []mask.Region{drawn}, d.Mask.Domain
	if drawn.Outside || len(drawn.Lower) > 0 {
		return parts
	}
	for _, main := range mainLobes(d.Mask.Clone()) {
		depth := typicalDepthDB
		if len(drawn.Upper) > 0 {
			depth = main.db - drawn.Upper.At(domain, main.centre)
		}
		i := slices.IndexFunc(parts, func(r mask.Region) bool { return r.Contains(domain, main.centre) })
		switch {
		case i < 0 || depth <= 0:
		case !domain.IsCut():
			parts[0].Outside = true
			return parts
		default:
			if sides := split(parts[i], domain, main.centre.X,
				main.halfWidth+skirt(d, depth, main.halfWidth > 0)); len(sides) > 0 {
				parts = slices.Replace(parts, i, i+1, sides...)
			} else if len(parts) == 1 {
				parts[0].Outside = true // it marks the main lobe itself
				return parts
			} else {
				parts = slices.Delete(parts, i, i+1)
			}
		}
	}
	low, high := domain.Range()
	if len(parts) == 2 && len(drawn.Upper) < 2 && drawn.Shape.To-drawn.Shape.From >= 0.95*(high-low) {
		drawn.Shape.From, drawn.Shape.To, drawn.Outside = parts[0].Shape.To, parts[1].Shape.From, true
		return []mask.Region{drawn} // edge to edge, give or take a hand: one region, which moves with the beam
	}
	return parts
}

const typicalDepthDB = 25.0

// skirt returns an angle within which the array can fall some decibels at little cost in gain.
// Dolph-Chebyshev weights, the steepest, take acosh(ratio)/π of the half-width of equal weights.
func skirt(d *design.Design, depthDB float64, fromFlatTop bool) float64 {
	ease := 1.25
	if fromFlatTop {
		ease = 1.5
	}
	return sizing.TwoFigures(ease * max(math.Acosh(mask.Amplitude(depthDB))/math.Pi, 0.5) * sizing.Lobe(d))
}

// split returns the parts of an unwrapped span that lie further than gap from an angle within it.
func split(r mask.Region, domain mask.Domain, angle, gap float64) (sides []mask.Region) {
	if domain == mask.Azimuth {
		angle -= 360 * math.Floor((angle-r.Shape.From)/360)
	}
	for _, span := range [][2]float64{{r.Shape.From, Tidy(angle - gap)}, {Tidy(angle + gap), r.Shape.To}} {
		if span[1] > span[0] {
			side := copyOf(r)
			side.Shape.From, side.Shape.To = span[0], span[1]
			side.Upper = trimmed(r.Upper, domain, span[0], span[1])
			sides = append(sides, side)
		}
	}
	return sides
}

// trimmed returns a copy of the part of a level that lies between two angles.
func trimmed(level mask.Level, domain mask.Domain, from, to float64) mask.Level {
	if len(level) < 2 {
		return slices.Clone(level)
	}
	end := func(angle float64) mask.Level {
		return mask.Level{{Angle: angle, DB: math.Round(10*level.At(domain, mask.Point{X: angle})) / 10}}
	}
	inner := slices.DeleteFunc(slices.Clone(level), func(c mask.Corner) bool { return c.Angle <= from || c.Angle >= to })
	return slices.Concat(end(from), inner, end(to))
}
