package view

import (
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/sheet"
	"beamstudio/plotting/report"
)

// newFigures returns the view of the verdict on each part of the mask, and of the figures beside the comparisons'.
func newFigures(k *Kit) *View {
	checks, figures := sheet.New(), sheet.New()
	split := container.NewVSplit(checks.Container, figures.Container)
	split.Offset = 0.32

	v := newView("Figures")
	v.body = split
	v.hint = form.Fixed("Pin a result or a classical taper to see its figures beside these.")
	v.table = func() [][]string {
		if k.Result() == nil {
			return nil
		}
		return report.Comparison(k.Design(), k.Result(), k.Comparisons.Rivals())
	}
	v.draw = func() {
		if k.Result() == nil {
			checks.FillText([][]string{report.CheckHeader()})
			figures.FillText([][]string{{"The figures appear once the weights are verified."}})
			return
		}
		checks.FillChecks(k.Result())
		figures.FillText(v.table())
	}
	v.bar.Object(look.Row(2,
		look.Flat("Pin this result", theme.ContentAddIcon(), k.Command(k.Comparisons.Pin)),
		look.Flat("Classical taper…", theme.ContentAddIcon(), k.Command(k.Studies.ChooseTaper)),
		look.Flat("Check a weight table…", theme.FolderOpenIcon(), k.Command(k.Import.ChooseWeights)),
		look.Flat("Copy the figures", theme.ContentCopyIcon(), k.Command(func() { v.tabs.CopyTable() }))))
	return v
}
