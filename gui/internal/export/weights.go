package export

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"beamstudio/core"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/plotting/report"
)

// Normalisations are the scales of a table of weights.
var Normalisations = form.Offer(weightfile.AsSolved, "As solved").
	With(weightfile.Peak, "Largest amplitude 1").
	With(weightfile.UnitPower, "Unit power")

const omitLabel = "Leave out the elements that are not driven"

// OfferWeights exports the design's verified weights.
func (e *Exporter) OfferWeights() { e.desk.WithResult(e.offerWeights) }

func (e *Exporter) offerWeights(r *core.Result) {
	d := e.desk.Placed()
	var formats form.Options[weightfile.Format]
	var known []string
	for _, format := range weightfile.Formats() {
		formats = formats.With(format, format.Description())
		known = append(known, format.Extension())
	}
	extensions := func() []string { return append([]string{e.Weights.Format.Extension()}, known...) }
	optionsFor := func(path string) weightfile.Options {
		options := report.WithCodes(e.Weights, r)
		if !strings.EqualFold(filepath.Ext(path), options.Format.Extension()) {
			options.Format = "" // the extension that was typed decides
		}
		return options
	}
	p := e.picker("Export the weights", "weights", extensions, func(path string) error {
		return weightfile.Save(path, d, r.Weights, optionsFor(path))
	})
	p.Vet = func(path string) error { return weightfile.Check(path, d, optionsFor(path)) }

	f := p.Options
	f.Row("Format", form.Pick(formats, &e.Weights.Format, func() {
		p.ExtensionChanged()
		f.Sync()
	}))
	e.AddWeightOptions(f, slices.Contains(r.Weights, 0))
	e.addCautions(f, r)
	f.Note(form.Fixed(weightfile.Convention))
	e.desk.Pick(p)
}

// addCautions says in a picker's form if the weights are not the design's own, or miss its mask.
func (e *Exporter) addCautions(f *form.Form, r *core.Result) {
	if lender := e.desk.Doc.Outcome().Lender; lender != "" {
		f.Object(look.Strong("These are the weights of " + lender + ".").Wrapped(modal.PickerWidth))
	}
	if !r.Status.Met() {
		f.Object(look.Strong("These weights do not meet the mask.").Inked(theme.ColorNameError))
	}
}

// AddWeightOptions adds the rows that set Weights to a picker's form.
func (e *Exporter) AddWeightOptions(f *form.Form, someUndriven bool) {
	get, set := form.Variable(&e.Weights.Ports)
	f.Row("Scale", form.Pick(Normalisations, &e.Weights.Normalise, f.Sync))
	f.Row("Port names", form.Parsed(formatNames, parseNames, get, set).
		Hint("optional: a pattern such as Port{n}:1, or every name with ; between"))
	if someUndriven {
		f.Wide(form.Flag(omitLabel, &e.Weights.OmitDropped, f.Sync))
	}
}

func formatNames(names []string) string { return strings.Join(names, "; ") }

func parseNames(text string) ([]string, error) {
	var names []string
	for part := range strings.SplitSeq(text, ";") {
		if name := strings.TrimSpace(part); name != "" {
			names = append(names, name)
		}
	}
	return names, nil
}

// WeightTable returns a result's weights, at the chosen scale.
func (e *Exporter) WeightTable(r *core.Result) (*table.Table, error) {
	options := report.WithCodes(weightfile.Options{Normalise: e.Weights.Normalise}, r)
	return weightfile.Table(e.desk.Design().Placed(r.Positions), r.Weights, options)
}

// CopyWeights puts the verified weights on the clipboard.
func (e *Exporter) CopyWeights() {
	e.desk.WithResult(func(r *core.Result) {
		t, err := e.WeightTable(r)
		if err != nil {
			e.desk.Fail("Nothing was copied", err)
			return
		}
		e.Copy(t, "the weights")
	})
}

// Copy puts a table on the clipboard, in the form that spreadsheets take.
func (e *Exporter) Copy(t *table.Table, what string) {
	var text strings.Builder
	t.Notes = nil
	if err := t.Write(&text, table.TSV); err != nil {
		e.desk.Fail("Nothing was copied", err)
		return
	}
	e.desk.App.Clipboard().SetContent(text.String())
	e.desk.Status.Say(fmt.Sprintf("Copied %s: %d rows.", what, len(t.Rows)))
}
