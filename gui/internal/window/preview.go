package window

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/sheet"
	"beamstudio/plotting/report"
)

const previewWidth = 680

// previewForm returns a form that shows a table's first rows, under a choice of what each column holds.
func previewForm(t *elementtable.Table, offered func(elementtable.Column) bool) *form.Form {
	const shownRows, shownColumns, columnWidth = 6, 40, 108
	const mostAtOnce = 9 // as many as an exported weight table has
	width := float32(max(previewWidth, min(len(t.Columns), mostAtOnce)*(columnWidth+4)+8))
	f := form.New(width, 110)
	var options form.Options[elementtable.Column]
	for _, column := range elementtable.Columns() {
		if offered(column) || slices.Contains(t.Columns, column) {
			options = options.With(column, string(column))
		}
	}
	grid := look.Row(4)
	var syncs []func()
	for i := range min(len(t.Columns), shownColumns) {
		choice := form.Pick(options, &t.Columns[i], f.Sync)
		column := look.Column(3, choice)
		cell := func(label *look.Label) {
			label.Elastic = true
			column.Add(look.Inset(6, 0, label))
		}
		if i < len(t.Header) {
			cell(look.Strong(strings.Join(strings.Fields(t.Header[i]), " ")))
		}
		for _, row := range t.Rows[:min(len(t.Rows), shownRows)] {
			cell(look.Text(strings.Join(strings.Fields(row[i]), " ")))
		}
		grid.Add(look.Sized(columnWidth, 0, column))
		syncs = append(syncs, choice.Sync)
	}
	f.Note(form.Fixed(fmt.Sprintf("The first rows of %d. Say what each column holds.", len(t.Rows))))
	f.Object(look.Sized(width, 0, container.NewStack(look.NewPatch(look.Paper, 4), container.NewHScroll(look.Inset(4, 8, grid)))), syncs...)
	return f
}

// showPreview ends a preview's form with what the table comes to, or why it cannot be taken, and opens it.
func (s *Studio) showPreview(title, verb string, t *elementtable.Table, f *form.Form, read func() (string, error), take func()) {
	outcome := look.Text("").Wrapped(previewWidth)
	var problem error
	f.Object(outcome, func() {
		var text string
		if text, problem = read(); problem != nil {
			outcome.Inked(theme.ColorNameError).SetText(look.Capitalised(inspector.Explain(problem)))
		} else {
			outcome.Inked(theme.ColorNameSuccess).SetText(text)
		}
	})
	f.Note(func() string { return look.Capitalised(strings.Join(t.Assumptions, "; ")) })
	f.Sync()
	modal.Show(s.canvas(), title, f.Container, modal.Cancel, modal.Action{Label: verb, Do: take, Ready: func() bool {
		valid := f.Valid()
		f.Sync()
		return valid && problem == nil
	}})
}

// previewLayout shows a table before it becomes the array. The path is empty for a table that has no file.
func (s *Studio) previewLayout(t *elementtable.Table, path string) {
	axes := []elementtable.Column{elementtable.X, elementtable.Y, elementtable.Z}
	f := previewForm(t, func(c elementtable.Column) bool {
		return c == elementtable.Ignored || c == elementtable.Element || slices.Contains(axes, c)
	})
	stated, hertz, linked := t.Unit, cmp.Or(t.FrequencyHz, s.design().FrequencyHz), false
	t.Unit = cmp.Or(stated, s.design().Array.Unit, design.Wavelength)
	f.Row("Unit, frequency", form.Pick(inspector.Units, &t.Unit, f.Sync), inspector.Frequency(func() float64 { return hertz }, func(value float64) error {
		hertz = value
		f.Sync()
		return nil
	}))
	f.Note(func() string {
		if stated == "" {
			return "The table does not say its unit, so check it here."
		}
		return ""
	})
	f.Wide(form.Flag("Stay linked to the file, and follow its changes", &linked, f.Sync)).
		When(func() bool { return path != "" && (stated == "" || stated == t.Unit) })

	var taken design.Array
	change := func(d *design.Design) {
		d.Array, d.FrequencyHz = taken, hertz
		d.Array.Positions = slices.Clone(taken.Positions)
		edit.Prune(d)
		if low, high := (&array.Array{Positions: taken.Positions}).Bounds(); high.Y > low.Y && len(d.Mask.Regions)+len(d.Mask.Nulls) == 0 &&
			d.Mask.Domain == mask.Broadside {
			edit.SetDomain(d, mask.UV)
		}
	}
	s.showPreview("Preview of the layout", "Use it", t, f, func() (string, error) {
		points, err := t.Positions()
		if err != nil {
			return "", err
		}
		if hertz == 0 && t.Unit.Metres() > 0 {
			return "", errors.New("positions in " + string(t.Unit) + " need a frequency: type it above")
		}
		taken = design.Array{Kind: design.Positions, Unit: t.Unit, Positions: points}
		if linked && (stated == "" || stated == t.Unit) {
			taken.Kind, taken.File = design.File, path
			for _, axis := range axes {
				taken.FileColumns = append(taken.FileColumns, slices.Index(t.Columns, axis)+1)
			}
		}
		low, high := (&array.Array{Positions: points}).Bounds()
		scale := (&design.Design{Array: taken, FrequencyHz: hertz}).WavelengthsPerUnit()
		return fmt.Sprintf("%d elements, over %.4g × %.4g wavelengths.", len(points), scale*(high.X-low.X), scale*(high.Y-low.Y)), nil
	}, func() {
		s.Load("Import layout", change)
		s.views.open(s.views.layout.view)
		s.views.resetZoom()
	})
}

// previewWeights shows a table before it is measured against the design's mask.
func (s *Studio) previewWeights(t *elementtable.Table, name string) {
	f := previewForm(t, func(elementtable.Column) bool { return true })
	rescale := true
	f.Wide(form.Flag("Scale the weights to the mask, as for a table that was normalised", &rescale, f.Sync))
	warning := look.Text("").Wrapped(previewWidth).Inked(theme.ColorNameWarning)
	f.Object(warning, func() {
		warning.SetText(fmt.Sprintf("The table puts element %d somewhere else than the design does. Check the order of its rows.", t.Misplaced(s.design())))
	}).When(func() bool { return t.Misplaced(s.design()) > 0 })
	var weights []complex128
	s.showPreview("Preview of the weights", "Check", t, f, func() (text string, err error) {
		if err = s.doc.Fault(); err == nil {
			weights, err = t.Weights(len(s.positions()))
		}
		return fmt.Sprintf("Weights for %d elements.", len(weights)), err
	}, func() {
		s.compareWith(name, func(ctx context.Context, d *design.Design) (r *core.Result, err error) {
			scaled := weights
			if rescale {
				if scaled, err = core.Rescale(ctx, d, weights); err != nil {
					return nil, err
				}
			}
			return core.Check(ctx, d, scaled)
		}, func(r *core.Result) {
			checks := sheet.New()
			fillChecks(checks, r)
			headline, _ := report.Verdict(s.design(), r)
			note := look.Note("Its pattern and its figures now stand beside the design's own.", previewWidth)
			modal.Show(s.canvas(), headline+" by "+name, look.Column(6, look.Sized(previewWidth, 220, checks.Container), note), modal.Action{Label: "OK"})
		})
	})
}
