package export

import (
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/patternfile"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting/report"
)

// HasControls reports whether a design's hardware is set by more than one table of weights can say.
func HasControls(d *design.Design) bool {
	delayed := d.Feed.Delays == design.PerElement || d.Feed.Delays == design.PerSubarray
	return d.Feed.HasSubarrays() || delayed || len(d.Scan) > 0
}

var controlRows = form.Offer(false, "Each element, for every beam").With(true, "Each subarray, for the first beam")

// OfferControls exports what the feed is set to: the subarrays' weights, the elements' phases and the delays.
func (e *Exporter) OfferControls() {
	e.desk.WithResult(func(r *core.Result) {
		d := e.desk.Placed()
		bySubarray := false
		p := e.TablePicker("Export the controls", "controls", func() (*table.Table, error) {
			options := report.WithCodes(weightfile.Options{Normalise: e.Weights.Normalise}, r)
			if bySubarray {
				return weightfile.Subarrays(d, r.Weights, options)
			}
			return weightfile.Controls(d, r.Weights, options)
		})
		f := p.Options
		if d.Feed.HasSubarrays() {
			f.Row("A row for", form.Pick(controlRows, &bySubarray, f.Sync))
		}
		f.Row("Scale", form.Pick(Normalisations, &e.Weights.Normalise, f.Sync))
		e.addCautions(f, r)
		e.desk.Pick(p)
	})
}

// OfferMSI exports the pattern's two principal cuts, for radio planning tools.
func (e *Exporter) OfferMSI() {
	if err := patternfile.CheckMSI(e.desk.Design()); err != nil {
		e.desk.Message("The pattern cannot be exported yet", look.Capitalised(wording.Reword(err.Error()))+".")
		return
	}
	e.desk.WithResult(func(r *core.Result) {
		d := e.desk.Placed()
		p := e.picker("Export the pattern for radio planning", "pattern", modal.Endings(patternfile.MSIExtension),
			func(path string) error { return patternfile.SaveMSI(path, d, r) })
		p.Options.Note(form.Fixed("An MSI Planet file holds the horizontal and the vertical cut through the peak."))
		e.desk.Pick(p)
	})
}
