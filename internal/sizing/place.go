// Package sizing places shapes on a mask, and sizes them to the array's main lobe. The presets and the window's
// editor share it.
package sizing

import (
	"math"

	"beamstudio/core/mask"
)

// Tidy removes the dust that binary arithmetic leaves on a decimal number.
func Tidy(value float64) float64 { return math.Round(value*1e9)/1e9 + 0 }

// TwoFigures rounds a width to what a person would have typed.
func TwoFigures(x float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(x))-1)
	return Tidy(math.Round(x/step) * step)
}

// Notation returns the pair of angles that a mask's directions are typed in. On a cut, and in u-v, there is none.
func Notation(m mask.Mask) mask.Notation {
	switch {
	case m.Domain.IsCut():
		return ""
	case m.Notation != "":
		return m.Notation
	case len(m.Beams) > 0 && m.Beams[0].Given.Notation != "":
		return m.Beams[0].Given.Notation
	case m.Domain == mask.Sphere:
		return mask.ThetaPhi
	default:
		return ""
	}
}

// InAngles reports whether a mask's directions are pairs of angles, so that its new shapes are in degrees too.
func InAngles(m mask.Mask) bool { return Notation(m) != "" }

// Bearing returns a point with its angles in the mask's notation, so that it is saved as it is shown.
func Bearing(m mask.Mask, p mask.Point) mask.Bearing {
	if invisible := m.Domain.IsPlane() && !mask.UV.Contains(p); invisible || !InAngles(m) {
		return mask.Bearing{At: p}
	}
	angles := Notation(m).Angles(m.Domain.Direction(p))
	angles.First = Tidy(angles.First)
	angles.Second = Tidy(angles.Second)
	return mask.Bearing{At: p, Given: angles}
}

// Beam returns a beam of 0 dB. Its phase is free, so that the answer does not depend on where the origin lies.
func Beam(m mask.Mask, at mask.Point) mask.Beam {
	return mask.Beam{At: at, Given: Bearing(m, at).Given, Phase: mask.FreePhase}
}

// Null returns an exact null.
func Null(m mask.Mask, at mask.Point) mask.Null {
	return mask.Null{At: at, Given: Bearing(m, at).Given}
}

// AzEl returns the point of an azimuth and an elevation.
func AzEl(d mask.Domain, az, el float64) mask.Point {
	return d.Bearing(mask.Angles{Notation: mask.AzEl, First: az, Second: el}).At
}

// Broadside returns the direction at right angles to a line of elements, or to a plane of them.
func Broadside(d mask.Domain) mask.Point {
	if d == mask.Axis || d == mask.Azimuth {
		return mask.Point{X: 90}
	}
	return mask.Point{}
}

// Pivot returns the middle of a mask: its first beam, or else its first shaped lobe, or else the null of a
// difference pattern, or else broadside.
func Pivot(m mask.Mask) mask.Point {
	if len(m.Beams) > 0 {
		return m.Beams[0].At
	}
	for _, r := range m.Aimed().Regions {
		if len(r.Lower)+len(r.Target) > 0 && !r.Outside {
			return Centre(m.Domain, r.Shape)
		}
	}
	if len(m.Nulls) > 0 {
		return m.Nulls[0].At
	}
	return Broadside(m.Domain)
}

// spanEnd returns a span's end, counted on through the seam of the azimuth circle.
func spanEnd(d mask.Domain, s mask.Shape) float64 {
	if !d.IsCircle() {
		return s.To
	}
	return s.To + 360*max(math.Ceil((s.From-s.To)/360), 0)
}

// Centre returns the middle of a shape; for an off-axis range, its axis.
func Centre(d mask.Domain, s mask.Shape) mask.Point {
	switch s.Kind {
	case mask.Span:
		return mask.Point{X: (s.From + spanEnd(d, s)) / 2}
	case mask.OffAxis:
		return s.Centre
	case mask.Sector:
		return AzEl(d, (s.Az[0]+s.Az[1])/2, (s.El[0]+s.El[1])/2)
	default:
		low, high := s.Bounds()
		return mask.Point{X: Tidy((low.X + high.X) / 2), Y: Tidy((low.Y + high.Y) / 2)}
	}
}

// HalfWidth returns how far a shape reaches from its Centre, in the measure of Lobe.
// Degrees and direction cosines are exchanged as they would be round broadside.
func HalfWidth(m mask.Mask, s mask.Shape) float64 {
	var degrees float64
	switch s.Kind {
	case mask.Span:
		degrees = (spanEnd(m.Domain, s) - s.From) / 2
	case mask.OffAxis:
		degrees = s.To
	case mask.Sector:
		degrees = max(s.Az[1]-s.Az[0], s.El[1]-s.El[0]) / 2
	default:
		low, high := s.Bounds()
		cosine := max(high.X-low.X, high.Y-low.Y) / 2
		if inCosines(m) {
			return cosine
		}
		return arcsine(cosine)
	}
	if inCosines(m) {
		return sine(min(degrees, 90))
	}
	return degrees
}

func inCosines(m mask.Mask) bool { return !m.Domain.IsCut() && !InAngles(m) }

func sine(degrees float64) float64 { return math.Sin(degrees * math.Pi / 180) }

// arcsine is in degrees, and stops at ±90.
func arcsine(x float64) float64 { return math.Asin(min(max(x, -1), 1)) * 180 / math.Pi }

// Aside returns a direction well clear of the main lobe, on the side where there is more room.
func Aside(m mask.Mask) mask.Point {
	const degrees, cosine = 45, 0.65
	at := Pivot(m)
	low, high := m.Domain.Range()
	toMiddle := func(x, middle, step float64) float64 {
		if x > middle {
			return Tidy(x - step)
		}
		return Tidy(x + step)
	}
	switch {
	case m.Domain.IsCut():
		return mask.Point{X: toMiddle(at.X, (low+high)/2, degrees)}
	case InAngles(m):
		az := math.Round(mask.AzEl.Angles(m.Domain.Direction(at)).First)
		return AzEl(m.Domain, toMiddle(az, 0, degrees), 0)
	default:
		return mask.Point{X: toMiddle(at.X, 0, cosine)}
	}
}

// Cone returns the directions between two angles from an axis. Round the first beam or null, it goes with that.
func Cone(m mask.Mask, axis mask.Point, from, to float64) mask.Shape {
	const rounding = 1e-6
	cone := mask.Shape{Kind: mask.OffAxis, Centre: axis, From: from, To: to}
	if len(m.Beams)+len(m.Nulls) == 0 || m.Domain.Distance(axis, m.Aim()) > rounding {
		cone.Anchored = true
		cone.Given = Bearing(m, axis).Given
	}
	return cone
}

// Span returns the part of a cut within some degrees of an angle. On the azimuth circle its ends lie in 0…360.
func Span(d mask.Domain, centre, halfWidth float64) mask.Shape {
	end := func(angle float64) float64 { return Tidy(d.Wrap(mask.Point{X: angle}).X) }
	if d.IsCircle() && halfWidth >= 180 {
		return mask.Shape{Kind: mask.Span, To: 360}
	}
	return mask.Shape{Kind: mask.Span, From: end(centre - halfWidth), To: end(centre + halfWidth)}
}
