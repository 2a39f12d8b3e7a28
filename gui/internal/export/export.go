// Package export holds the dialogs that write weights, plots, tables and the report, and their last settings.
package export

import (
	"context"
	"io"
	"path/filepath"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/patternfile"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// Exporter is the window's exports. Their settings last as long as the window.
type Exporter struct {
	// Weights are the options of every table of weights, the one on show included.
	Weights weightfile.Options

	desk        *desk.Desk
	tableKind   string // an extension
	pictureKind string
	picture     plotting.Style
}

// New returns the exports of a desk's design.
func New(k *desk.Desk) *Exporter {
	return &Exporter{
		Weights:     weightfile.Options{Format: weightfile.CSV, Normalise: weightfile.AsSolved},
		desk:        k,
		tableKind:   ".csv",
		pictureKind: ".png",
		picture:     plotting.Style{Width: 800, Height: 500},
	}
}

var (
	tableKinds   = form.Offer(".csv", "CSV").With(".tsv", "Tab-separated").With(".xlsx", "Excel workbook")
	pictureKinds = form.Offer(".png", "PNG").With(".svg", "SVG").With(".pdf", "PDF")
)

// writer writes a file, off the window's goroutine.
type writer = func(path string) error

// picker returns a picker for a file to export, with an empty form for its options. The suffix ends the file's name.
func (e *Exporter) picker(title, suffix string, extensions func() []string, write writer) *modal.Picker {
	return &modal.Picker{
		Title:      title,
		Verb:       "Export",
		Saving:     true,
		Name:       e.desk.Stem() + "-" + suffix + extensions()[0],
		Extensions: extensions,
		Options:    form.New(modal.PickerWidth, 96),
		Chosen:     func(paths []string) { e.write(paths[0], write) },
	}
}

func (e *Exporter) write(path string, write writer) {
	desk.Task[string]{
		Doing:  "Writing " + filepath.Base(path),
		Failed: "Nothing was exported",
		Work:   func(context.Context, study.Progress) (string, error) { return path, write(path) },
		Done:   func(path string) { e.desk.Status.Say("Exported " + path) },
	}.Run(e.desk)
}

// kindPicker is picker for a file whose extension is its format, so that one which is typed is honoured.
func (e *Exporter) kindPicker(title, suffix string, kinds form.Options[string], kind *string, write writer) *modal.Picker {
	extensions := func() []string {
		all := []string{*kind}
		for _, option := range kinds {
			all = append(all, option.Value)
		}
		return all
	}
	p := e.picker(title, suffix, extensions, write)
	p.Options.Row("Format", form.Pick(kinds, kind, p.ExtensionChanged))
	return p
}

// TablePicker returns the picker that exports a table. Add any options to it, and show it with the desk's Pick.
func (e *Exporter) TablePicker(title, suffix string, build func() (*table.Table, error)) *modal.Picker {
	return e.kindPicker(title, suffix, tableKinds, &e.tableKind, func(path string) error {
		t, err := build()
		if err != nil {
			return err
		}
		return t.Save(path)
	})
}

// OfferTable exports a table that is ready.
func (e *Exporter) OfferTable(title, suffix string, t *table.Table) {
	e.desk.Pick(e.TablePicker(title, suffix, func() (*table.Table, error) { return t, nil }))
}

// OfferPlot exports a plot as it is zoomed.
func (e *Exporter) OfferPlot(plot *plotview.Plot, suffix string) {
	figure, shown := plot.Figure()
	if figure == nil {
		e.desk.Status.Say("This view has no plot to export.")
		return
	}
	if layout, isLayout := figure.(plotting.Layout); isLayout {
		layout.Selected = nil
		if e.desk.Result() == nil {
			layout.Weights = nil // a draft is never exported
		}
		figure = layout
	}
	style := &e.picture
	style.Title = e.desk.Design().Name
	style.Window = shown.Window
	p := e.kindPicker("Export the plot", suffix, pictureKinds, &e.pictureKind, func(path string) error {
		format, err := plotting.FormatOf(path)
		if err != nil {
			return err
		}
		return atomicfile.Write(path, func(w io.Writer) error { return plotting.Write(w, format, figure, *style) })
	})
	p.Options.Row("Title", form.Text(form.Variable(&style.Title)))
	p.Options.Row("Width, height",
		form.Bounded(&style.Width, 240, 4000).Unit("pt"),
		form.Bounded(&style.Height, 180, 4000).Unit("pt"),
		form.Flag("Dark", &style.Dark, p.Options.Sync))
	e.desk.Pick(p)
}

// OfferPattern exports the pattern as a table.
func (e *Exporter) OfferPattern() {
	e.desk.WithResult(func(r *core.Result) {
		step := 0.0
		p := e.TablePicker("Export the pattern", "pattern", func() (*table.Table, error) {
			return patternfile.SampleResult(r, step)
		})
		field := form.Optional(form.Variable(&step)).Hint("fine enough for every lobe")
		if r.Mask.Domain.IsCut() {
			field.Unit("°")
		}
		p.Options.Row("Step", field)
		e.desk.Pick(p)
	})
}

// OfferReport exports the design-review report. The review holds what the window adds to the design and its result.
func (e *Exporter) OfferReport(additions func() report.Review) {
	e.desk.WithResult(func(r *core.Result) {
		review := additions()
		review.Design = e.desk.Design()
		review.Result = r
		review.Program = assets.App().Name + " " + assets.App().Version
		review.Normalise = e.Weights.Normalise
		p := e.picker("Export the design-review report", "review", modal.Endings(".pdf"), func(path string) error {
			return atomicfile.Write(path, review.Write)
		})
		p.Options.Row("Weights", form.Pick(Normalisations, &review.Normalise, p.Options.Sync))
		p.Options.Note(form.Fixed("The report takes in the comparisons, the tolerance analysis " +
			"and the layout's clearance, as the window shows them."))
		e.desk.Pick(p)
	})
}
