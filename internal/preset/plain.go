package preset

import (
	"math"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// This file has the presets that ask for no numbers.

func lowestOutside(shape mask.Shape) mask.Region {
	return mask.Region{Shape: shape, Outside: true, Objective: true}
}

func pencil() Preset {
	apply := func(d *design.Design) error {
		at := restartWithBeam(d, design.Sidelobe)
		d.Mask.Regions = []mask.Region{lowestOutside(sizing.Around(d, at, 1.5))}
		return nil
	}
	return Preset{ID: "pencil", Title: "Pencil beam", About: "One beam, with the lowest sidelobes.", apply: apply}
}

func flatTop() Preset {
	apply := func(d *design.Design) error {
		const rippleDB = 0.5
		inner, outer := 2.0, 3.5 // in lobes
		if !d.Mask.Domain.IsCut() {
			inner, outer = 1, 2.1
		}
		steered := d.Clone()
		at := restartWithoutBeam(d, design.Sidelobe)
		top := sizing.Around(steered, at, inner)
		skirt := sizing.Around(steered, at, outer)
		if top.Kind == mask.OffAxis { // there is no longer a beam for them to go with
			top = sizing.Cone(d.Mask, at, 0, top.To)
			skirt = sizing.Cone(d.Mask, at, 0, skirt.To)
		}
		d.Mask.Regions = []mask.Region{
			{Shape: top, Lower: mask.Flat(-rippleDB), Upper: mask.Flat(rippleDB)},
			lowestOutside(skirt),
		}
		return nil
	}
	const about = "A main lobe that is level within 0.5 dB, with the lowest sidelobes."
	return Preset{ID: "flat-top", Title: "Flat top", About: about, apply: apply}
}

// cosecantDB returns the level at an angle of |F| ∝ csc θ, which is 0 dB at a first angle.
func cosecantDB(firstDeg, angleDeg float64) float64 {
	return mask.DB(math.Sin(firstDeg*math.Pi/180) / math.Sin(angleDeg*math.Pi/180))
}

func cosecant() Preset {
	apply := func(d *design.Design) error {
		const first, last, rippleDB = 6, 40, 1
		restartWithoutBeam(d, design.Sidelobe)
		zero := sizing.Broadside(d.Mask.Domain).X
		skirt := sizing.TwoFigures(1.5 * sizing.Lobe(d))
		span := func(from, to float64) mask.Shape {
			return mask.Shape{Kind: mask.Span, From: sizing.Tidy(zero + from), To: sizing.Tidy(zero + to)}
		}
		shaped := mask.Region{Shape: span(first, last)}
		for _, angle := range []float64{first, 8, 11, 15, 21, 29, last} {
			db := math.Round(10*cosecantDB(first, angle)) / 10
			shaped.Upper = append(shaped.Upper, mask.Corner{Angle: zero + angle, DB: sizing.Tidy(db + rippleDB)})
			shaped.Lower = append(shaped.Lower, mask.Corner{Angle: zero + angle, DB: sizing.Tidy(db - rippleDB)})
		}
		d.Mask.Regions = []mask.Region{
			shaped,
			{Shape: span(first-skirt, first), Upper: mask.Flat(rippleDB)},
			{Shape: span(last, last+skirt), Upper: mask.Flat(shaped.Upper[len(shaped.Upper)-1].DB)},
			lowestOutside(span(first-skirt, last+skirt)),
		}
		return nil
	}
	const about = "A cosecant-squared lobe within 1 dB, from 6° to 40° past broadside, with the lowest sidelobes."
	return Preset{ID: "cosecant", Title: "Cosecant squared", About: about, cutsOnly: true, apply: apply}
}

func nullSector() Preset {
	apply := func(d *design.Design) error {
		const depthDB = 50
		quiet := sizing.Around(d, sizing.Aside(d.Mask), 0.7)
		d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: quiet, Upper: mask.Flat(sizing.PeakDB(d) - depthDB)})
		return nil
	}
	const about = "A quiet sector, 50 dB down and well clear of the beam, added to the mask."
	return Preset{ID: "null-sector", Title: "Null sector", About: about, apply: apply}
}
