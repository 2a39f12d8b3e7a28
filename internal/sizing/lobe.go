package sizing

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// Extent returns the length of the array along a vector, in wavelengths; 0 for an array that cannot be laid out.
func Extent(d *design.Design, along r3.Vec) float64 {
	points, _ := d.Array.Layout()
	if len(points) == 0 {
		return 0
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range points {
		low = min(low, r3.Dot(p, along))
		high = max(high, r3.Dot(p, along))
	}
	return (high - low) * d.WavelengthsPerUnit()
}

// UsualSpacing is how many wavelengths longer an aperture is than from its first element to its last.
const UsualSpacing = 0.5

// Lobe returns the half-width to the first null of equal weights, steered to the mask's Pivot.
// It is in degrees, or for a mask in u-v in direction cosines.
func Lobe(d *design.Design) float64 {
	const widestDeg = 25
	m, at := d.Mask, Pivot(d.Mask)
	x, y := Extent(d, r3.Vec{X: 1}), Extent(d, r3.Vec{Y: 1})
	switch {
	case m.Domain.IsCut():
		tangent := m.Domain.Direction(mask.Point{X: at.X + 90})
		across := math.Abs(tangent.X)*x + math.Abs(tangent.Y)*y + math.Abs(tangent.Z)*Extent(d, r3.Vec{Z: 1})
		if y > 0 && m.Domain != mask.Broadside {
			across = min(across, max(x, y))
		}
		return min(180/math.Pi/(across+UsualSpacing), widestDeg)
	case !InAngles(m):
		return roundLobe(x, y)
	case m.Domain.IsPlane():
		offBroadside := math.Hypot(at.X, at.Y)
		outward := arcsine(offBroadside+roundLobe(x, y)) - arcsine(offBroadside)
		inward := arcsine(offBroadside) - arcsine(offBroadside-roundLobe(x, y)) // the wider, where the horizon cuts the lobe
		return min(max(outward, inward), widestDeg)
	default:
		toward := func(turn mask.Point) float64 { return Extent(d, m.Domain.Direction(m.Domain.Step(at, turn))) }
		return arcsine(roundLobe(toward(mask.Point{X: 90}), toward(mask.Point{Y: 90})))
	}
}

// roundLobe returns the radius, in direction cosines, of a circle round the lobe of an aperture with two sides.
// The shorter side sets it, but a line is not given the whole sky.
func roundLobe(one, other float64) float64 {
	const widest = 0.4
	return min(1.1/(max(min(one, other), max(one, other)/4)+UsualSpacing), widest)
}

// Around returns the shape that reaches some lobes from a point: a span, a cone, or a circle of u-v.
func Around(d *design.Design, centre mask.Point, lobes float64) mask.Shape {
	const widestDeg, widestCosine = 75, 0.9
	width := TwoFigures(lobes * Lobe(d))
	switch {
	case d.Mask.Domain.IsCut():
		return Span(d.Mask.Domain, centre.X, width)
	case InAngles(d.Mask):
		return Cone(d.Mask, centre, 0, min(width, widestDeg))
	default:
		return mask.Shape{Kind: mask.Circle, Centre: centre, Radius: min(width, widestCosine)}
	}
}

// LikelyGainDB returns, to a decibel, the gain in dBi of equal weights on the elements' own axis.
func LikelyGainDB(d *design.Design) float64 {
	const panelDBi = 8
	points, _ := d.Array.Layout()
	element := d.Element.GainDBi
	if d.Element.Kind == design.Panel {
		element = panelDBi
	}
	return math.Floor(10*math.Log10(float64(max(len(points)-len(d.Array.Off), 1))) + element)
}

// PeakDB returns the level that a mask's main lobe is expected to have. Unless levels are gains, that is 0 dB.
func PeakDB(d *design.Design) float64 {
	switch {
	case d.Mask.Scale != mask.DBi:
		return 0
	case len(d.Mask.Beams) > 0 && d.Goal.Kind != design.Gain: // which does not read the beam's level
		return d.Mask.Beams[0].GainDB
	default:
		return LikelyGainDB(d)
	}
}
