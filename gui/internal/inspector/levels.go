package inspector

import (
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
)

// This file has the rows that say what a mask's levels are of: gain or relative level, and which polarisation.

var (
	scales = form.Offer(mask.Scale(""), "dB, relative").With(mask.DBi, "dBi, as gain")

	coPolars = form.Offer(array.Polarisation(""), "Left out").
			With(array.LudwigX, "Linear, along x").With(array.LudwigY, "Linear, along y").
			With(array.RightHand, "Right-hand circular").With(array.LeftHand, "Left-hand circular").
			With(array.Theta, "θ").With(array.Phi, "φ")
	components = form.Offer(mask.Co, "Co-polar field").With(mask.Cross, "Cross-polar field").With(mask.Total, "Total field")
)

func (in *Inspector) levelUnit() string {
	if in.design().Mask.Scale == mask.DBi {
		return "dBi"
	}
	return "dB"
}

// SwitchScale puts the mask's levels in dBi, or back relative to the beam.
func (in *Inspector) SwitchScale() {
	scale := mask.DBi
	if in.design().Mask.Scale == mask.DBi {
		scale = ""
	}
	latest := in.doc.Outcome().Result
	in.host.Rework("Change levels", func(d *design.Design) { edit.SetScale(d, scale, latest) })
}

// scaleRow shows once a design says enough of a real antenna for its gain to be of interest.
func (in *Inspector) scaleRow(f *form.Form) {
	scale := func() mask.Scale { return in.design().Mask.Scale }
	f.Row("Levels in", form.Choice(scales, scale, func(mask.Scale) { in.SwitchScale() })).When(func() bool {
		d := in.design()
		realElement := d.Element.GainDBi != 0 || d.Element.Kind == design.Panel || d.Element.Kind == design.Files
		return realElement || d.FrequencyHz != 0 || d.Goal.Kind == design.Gain || scale() == mask.DBi
	})
}

func (in *Inspector) polarised() bool { return in.design().Mask.Polarisation != "" }

// polarise makes a change to the polarisation, which has pattern files read again.
func (in *Inspector) polarise(change func(*design.Design)) {
	if in.design().Element.Kind == design.Files {
		in.host.Load("Change polarisation", change)
	} else {
		in.host.Rework("Change polarisation", change)
	}
}

// polarisationRows name the wanted polarisation, and then say how the elements are polarised.
func (in *Inspector) polarisationRows(f *form.Form) {
	wanted := func() array.Polarisation { return in.design().Mask.Polarisation }
	f.Row("Polarisation", form.Choice(coPolars, wanted, func(p array.Polarisation) {
		in.polarise(func(d *design.Design) { edit.SetPolarisation(d, p) })
	}))
	own := slices.Clone(polarisations)
	own[0].Label = "That polarisation"
	radiated := choice(in, "element's polarisation", own, func(d *design.Design) *design.Polarisation {
		return &d.Element.Polarisation
	})
	f.Row("Each radiates", radiated).When(func() bool {
		hasOwn := slices.Contains([]design.ElementKind{design.Sine, design.Dipole, design.Files}, in.design().Element.Kind)
		return in.polarised() && !hasOwn
	})
	slant := form.Optional(typed(in, "slant", "array", func(d *design.Design) *float64 { return &d.Array.SlantDeg }))
	f.Row("Slant", slant.Unit("°").Hint("none")).When(func() bool { return in.polarised() || in.design().Array.SlantDeg != 0 })
	dual := form.Check("Dual-polarised: two ports at right angles", func() bool { return in.design().Array.Dual },
		func(dual bool) { in.polarise(func(d *design.Design) { edit.SetDual(d, dual) }) })
	f.Wide(dual).When(func() bool { return in.polarised() || in.design().Array.Dual })
}

// gainRows give the elements a gain, and the power from which the EIRP follows.
func (in *Inspector) gainRows(f *form.Form) {
	gain := form.Optional(typed(in, "element gain", "element", func(d *design.Design) *float64 { return &d.Element.GainDBi }))
	f.Row("Gain", gain.Unit("dBi").Hint("0")).When(func() bool {
		kind := in.design().Element.Kind
		return kind != design.Panel && kind != design.Files
	})
	get, set := typed(in, "element power", "element", func(d *design.Design) **float64 { return &d.Element.PowerDBm })
	f.Row("Power", form.Parsed(formatLevelOrNone, parseLevelOrNone, get, set).Numeric().Unit("dBm").Hint("for the EIRP"))
}
