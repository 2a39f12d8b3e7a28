package view

import (
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/core/format/table"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/sheet"
	"beamstudio/gui/internal/wording"
)

// newWeights returns the view of the weights' amplitudes and phases, over their table.
func newWeights(k *Kit) *View {
	plot := plotview.New(k)
	plot.FreeAxes = true
	plot.ReadOut = k.readWeights
	rows := sheet.New()
	split := container.NewVSplit(plot, rows.Container)
	split.Offset = 0.55

	v := newView("Weights", plot)
	v.body = split
	v.draw = func() {
		plot.SetFigure(k.weightsFigure())
		rows.FillTable(weightsOnShow(k))
	}
	v.bar.Caption("Scale")
	v.bar.Sized(170, form.Pick(export.Normalisations, &k.Export.Weights.Normalise, v.draw))
	v.bar.Sized(0, form.Button("Copy the table", theme.ContentCopyIcon(), k.Command(k.Export.CopyWeights)))
	v.bar.Sized(0, form.Button("Export the controls…", theme.UploadIcon(), k.Command(k.Export.OfferControls))).
		When(func() bool { return export.HasControls(k.Design()) })
	return v
}

// weightsOnShow returns the table of the weights, or one whose header says why there is none.
func weightsOnShow(k *Kit) *table.Table {
	if k.Result() == nil {
		return &table.Table{Header: []string{"The table appears once the weights are verified."}}
	}
	t, err := k.Export.WeightTable(k.Result())
	if err != nil {
		return &table.Table{Header: []string{wording.Explain(err)}}
	}
	return t
}
