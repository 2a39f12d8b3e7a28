package preset

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

func difference(along design.Coordinate) Preset {
	const about = "A null where the beam is now, with the steepest slope that two lobes of 0 dB and these sidelobes allow. "
	sidelobes := &Number{ID: "sidelobes", Label: "Sidelobes", Unit: "dB", Value: usualSidelobeDB, Low: -60, High: -15}
	p := Preset{
		ID: "difference", Title: "Monopulse difference", Numbers: []*Number{sidelobes},
		About: about + "The slope is along the cut, or else in azimuth.",
		apply: func(d *design.Design) error {
			makeDifference(d, along, sidelobes.Value)
			return nil
		},
	}
	if along == design.V {
		p.ID += "-elevation"
		p.Title += " in elevation"
		p.About = about + "The slope is in elevation."
		p.mapsOnly = true
	}
	return p
}

// Difference gives a design the mask of a monopulse difference pattern, with sidelobes of −30 dB.
func Difference(d *design.Design) { makeDifference(d, design.U, usualSidelobeDB) }

const usualSidelobeDB = -30

func makeDifference(d *design.Design, along design.Coordinate, sidelobeDB float64) {
	at := restartWithoutBeam(d, design.Slope)
	if !d.Mask.Domain.IsCut() {
		d.Goal.Along = along
	}
	d.Mask.Nulls = []mask.Null{sizing.Null(d.Mask, at)}
	lobes := lobePair(d, at, along, sidelobeDB)
	d.Mask.Regions = []mask.Region{
		{Name: "Lobes", Shape: lobes, Upper: mask.Flat(0)},
		{Name: "Sidelobes", Shape: lobes, Outside: true, Upper: mask.Flat(sidelobeDB)},
	}
}

// lobePair returns the shape that holds the two lobes of a difference pattern, out to the nulls beside them.
// Any edge between the lobes' foot and the next sidelobe's top gives the equiripple pattern, and the null is midway.
func lobePair(d *design.Design, at mask.Point, along design.Coordinate, sidelobeDB float64) mask.Shape {
	// The first nulls, in wavelengths over the aperture: a line through those of Bayliss (1968), and Taylor's.
	differenceNull := 0.94 - 0.0377*sidelobeDB
	sumNull := math.Hypot(math.Acosh(mask.Amplitude(-sidelobeDB))/math.Pi, 0.5)
	if !d.Mask.Domain.IsCut() {
		// A pattern that is low all round has the nulls of a circular aperture, which lie further out.
		differenceNull *= 1.1
		sumNull *= 1.15
	}
	nulls := [2]float64{differenceNull, sumNull}
	if along == design.V {
		nulls = [2]float64{sumNull, differenceNull}
	}
	// reach is a null's direction cosine, for the aperture along a vector.
	reach := func(null float64, aperture r3.Vec) float64 {
		length := sizing.Extent(d, aperture)
		if !d.Mask.Domain.IsCut() {
			length += sizing.UsualSpacing
		}
		return null / max(length, null/2)
	}
	degrees := func(sine float64) float64 { return math.Round(math.Asin(min(max(sine, -1), 1))*1800/math.Pi) / 10 }
	domain := d.Mask.Domain
	toward := func(turn mask.Point) r3.Vec { return domain.Direction(domain.Step(at, turn)) }
	switch {
	case domain.IsPlane():
		rounded := func(x float64) float64 { return math.Round(1000*x) / 1000 }
		half := mask.Point{X: rounded(reach(nulls[0], r3.Vec{X: 1})), Y: rounded(reach(nulls[1], r3.Vec{Y: 1}))}
		return mask.Shape{Kind: mask.Ellipse, Centre: at, Half: half}
	case domain.IsCircle():
		return sizing.Span(domain, at.X, degrees(reach(differenceNull, toward(mask.Point{X: 90}))))
	case domain.IsCut(): // the lobes are even in the sine of the angle from broadside
		middle := sizing.Broadside(domain).X
		half := reach(differenceNull, domain.Direction(mask.Point{X: middle + 90}))
		sine := math.Sin((at.X - middle) * math.Pi / 180)
		return mask.Shape{Kind: mask.Span, From: middle + degrees(sine-half), To: middle + degrees(sine+half)}
	default:
		null := mask.AzEl.Angles(domain.Direction(at))
		az := degrees(reach(nulls[0], toward(mask.Point{X: 90})))
		el := degrees(reach(nulls[1], toward(mask.Point{Y: 90})))
		return mask.Shape{
			Kind: mask.Sector,
			Az:   [2]float64{sizing.Tidy(null.First - az), sizing.Tidy(null.First + az)},
			El:   [2]float64{max(sizing.Tidy(null.Second-el), -90), min(sizing.Tidy(null.Second+el), 90)},
		}
	}
}
