package inspector

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
)

func (in *Inspector) bandSummary() string {
	d := in.design()
	band := form.FormatNumber(d.Band.FromHz/1e9) + " to " + form.FormatNumber(d.Band.ToHz/1e9) + " GHz"
	return summary("none", when(d.Band != design.Band{}, band), when(len(d.Scan) > 0, fmt.Sprint(len(d.Scan)+1, " beams")))
}

func (in *Inspector) bandForm(f *form.Form) {
	onCut := func() bool { return in.design().Mask.Domain.IsCut() }
	get, set := typed(in, "scan", "scan", func(d *design.Design) *[]mask.Bearing { return &d.Scan })
	list := Bearings(func() mask.Mask { return in.design().Mask }, get, set)

	f.Row("Band from, to", in.bandEdge(false), in.bandEdge(true))
	f.Note(func() string {
		return when(in.design().Band != design.Band{}, "The regions hold at every frequency between.")
	})
	f.Row("Scan to ±", in.scanReach(0)).When(onCut)
	f.Row("Scan ± az, el", in.scanReach(0), in.scanReach(1)).When(func() bool { return !onCut() })
	f.Row("Or to each of", list.Hint("no other direction"))
	f.Note(func() string {
		return when(len(in.design().Scan) > 0, "One taper serves the first beam and each of these. The mask is held for these beams, and not for those between.")
	})
}

func (in *Inspector) bandEdge(upper bool) *form.Field {
	get := func() float64 {
		if upper {
			return in.design().Band.ToHz
		}
		return in.design().Band.FromHz
	}
	return Frequency(get, func(hertz float64) error {
		change := func(d *design.Design) { edit.SetBandEdge(d, upper, hertz) }
		switch {
		case hertz != 0 && in.design().FrequencyHz == 0:
			return errors.New("type the frequency that the weights are set for first, under Array")
		case readsFiles(in.design()):
			in.host.Load("Change band", change)
			return nil
		default:
			return in.try("band", "band", change)
		}
	}).Hint("none")
}

// scanReach is how far the scan goes to either side of the first beam: along the cut or in azimuth, or in elevation.
func (in *Inspector) scanReach(axis int) *form.Field {
	present := func() *mask.Point { return new(mask.Point(edit.ScanReach(in.design()))) }
	return form.Optional(func() float64 { return *coordinate(present(), axis) }, func(degrees float64) error {
		if degrees < 0 || degrees > 180 {
			return errors.New("give an angle from 0 to 180")
		}
		reach := present()
		*coordinate(reach, axis) = degrees
		return in.try("scan", "scan", func(d *design.Design) { edit.SetScanReach(d, r2.Vec(*reach)) })
	}).Unit("°").Hint("none")
}
