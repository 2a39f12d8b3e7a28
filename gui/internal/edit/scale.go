package edit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// SetScale puts a mask's levels in dBi, or back relative to the beam, and moves them so that they ask what they did.
// That takes the design's latest result. With none, the gain is taken to be that of equal weights.
func SetScale(d *design.Design, scale mask.Scale, latest *core.Result) {
	if scale == d.Mask.Scale {
		return
	}
	if scale == mask.DBi {
		gain := sizing.LikelyGainDB(d)
		if latest != nil && cmplxs.Norm(latest.Weights, 2) > 0 {
			gain = tenths(-mask.DB(cmplxs.Norm(latest.Weights, 2)))
		}
		raiseAll(d, gain)
		d.Mask.Scale = scale
		d.Limits.WeightPower = 0 // in dBi it is 1
		SetGoal(d, d.Goal.Kind)
		return
	}
	if d.Goal.Kind == design.Gain {
		HoldGain(d, latest)
		d.Goal.Kind = design.Norm
	}
	raiseAll(d, -sizing.PeakDB(d))
	d.Mask.Scale = scale
}

// tenths rounds a level down, to what a person would type.
func tenths(db float64) float64 { return math.Floor(Tidy(10*db)) / 10 }

// HoldGain gives the first beam the level that the goal Gain has reached, for another goal to hold.
// The design's latest result may be nil.
func HoldGain(d *design.Design, latest *core.Result) {
	if d.Goal.Kind == design.Gain && latest != nil && len(d.Mask.Beams) > 0 && len(latest.Mask.Beams) > 0 {
		d.Mask.Beams[0].GainDB = tenths(latest.Mask.Beams[0].GainDB)
	}
}

// raiseAll moves every level and amplitude of a design by some decibels.
func raiseAll(d *design.Design, db float64) {
	m := &d.Mask
	amplitudes := []*float64{&d.Limits.MaxAmplitude}
	for i := range m.Beams {
		m.Beams[i].GainDB = Tidy(m.Beams[i].GainDB + db)
		amplitudes = append(amplitudes, &m.Beams[i].Tolerance)
	}
	for i := range m.Nulls {
		amplitudes = append(amplitudes, &m.Nulls[i].Tolerance)
	}
	for _, amplitude := range amplitudes {
		*amplitude *= mask.Amplitude(db)
	}
	for i := range m.Regions {
		raiseLimits(&m.Regions[i], db)
	}
	if d.Goal.SidelobeDB != 0 {
		d.Goal.SidelobeDB = Tidy(d.Goal.SidelobeDB + db)
	}
}

// SetPolarisation names the co-polar field or, with none, makes fields scalars and drops what only vectors have.
func SetPolarisation(d *design.Design, p array.Polarisation) {
	m := &d.Mask
	m.Polarisation = p
	if p != "" {
		return
	}
	m.Regions = slices.DeleteFunc(m.Regions, func(r mask.Region) bool { return r.Component == mask.Cross })
	for i := range m.Regions {
		m.Regions[i].Component = ""
	}
	if d.Element.Kind != design.Files {
		d.Element.Polarisation = ""
	}
	d.Array.Dual = false
	d.Array.SlantDeg = 0
	Prune(d)
	settleGoal(d)
}

// SetDual gives each site a second element at a right angle to the first, or takes it away.
// A pair that would radiate alike is given linear polarisations, and dipoles are laid across the beam.
func SetDual(d *design.Design, dual bool) {
	d.Array.Dual = dual
	Prune(d)
	switch e := &d.Element; {
	case !dual || e.Kind == design.Files:
	case e.Kind == design.Sine || e.Kind == design.Dipole:
		if e.Axis != design.Y {
			e.Axis = design.X
		}
	case e.Polarisation != design.LudwigY:
		e.Polarisation = design.LudwigX
	}
}
