package imports

import (
	"context"
	"fmt"

	"fyne.io/fyne/v2/theme"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/elementtable"
	"beamstudio/gui/internal/compare"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/sheet"
	"beamstudio/plotting/report"
)

// previewWeights shows a table before it is measured against the design's mask.
func (im *Importer) previewWeights(t *elementtable.Table, name string) {
	k := im.desk
	f := im.previewForm(t, func(elementtable.Column) bool { return true })
	rescale := true
	f.Wide(form.Flag("Scale the weights to the mask, as for a table that was normalised", &rescale, f.Sync))
	warning := look.Text("").Wrapped(previewWidth).Inked(theme.ColorNameWarning)
	f.Object(warning, func() {
		const text = "The table puts element %d somewhere else than the design does. Check the order of its rows."
		warning.SetText(fmt.Sprintf(text, t.Misplaced(k.Design())))
	}).When(func() bool { return t.Misplaced(k.Design()) > 0 })

	var weights []complex128
	read := func() (text string, err error) {
		if fault := k.Doc.Fault(); fault != nil {
			return "", fault
		}
		weights, err = t.Weights(len(k.Positions()))
		return fmt.Sprintf("Weights for %d elements.", len(weights)), err
	}
	im.showPreview("Preview of the weights", t, f, read, modal.Action{Label: "Check", Do: func() {
		im.comparisons.Follow(name, checker(weights, rescale), func(r *core.Result) { im.showChecks(name, r) })
	}})
}

func checker(weights []complex128, rescale bool) compare.Measurer {
	return func(ctx context.Context, d *design.Design) (*core.Result, error) {
		if !rescale {
			return core.Check(ctx, d, weights)
		}
		scaled, err := core.Rescale(ctx, d, weights)
		if err != nil {
			return nil, err
		}
		return core.Check(ctx, d, scaled)
	}
}

func (im *Importer) showChecks(name string, r *core.Result) {
	checks := sheet.New()
	checks.FillChecks(r)
	headline, _ := report.Verdict(im.desk.Design(), r)
	note := look.Note("Its pattern and its figures now stand beside the design's own.", previewWidth)
	content := look.Column(6, look.Sized(previewWidth, 220, checks.Container), note)
	modal.Show(im.desk.Canvas(), headline+" by "+name, content, modal.Action{Label: "OK"})
}
