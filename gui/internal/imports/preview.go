package imports

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/core/format/elementtable"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/wording"
)

const previewWidth = 680

// previewForm returns a form that shows a table's first rows, under a choice of what each column holds.
func (im *Importer) previewForm(t *elementtable.Table, offered func(elementtable.Column) bool) *form.Form {
	const shownRows, shownColumns, columnWidth = 6, 40, 108
	const mostAtOnce = 9 // as many as an exported weight table has
	width := float32(max(previewWidth, min(len(t.Columns), mostAtOnce)*(columnWidth+4)+8))
	width = min(width, modal.Room(im.desk.Canvas()).Width)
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
	paper := container.NewStack(look.NewPatch(look.Paper, 4), container.NewHScroll(look.Inset(4, 8, grid)))
	f.Object(look.Sized(width, 0, paper), syncs...)
	return f
}

// reader says what a table comes to as its columns are now named, or why it cannot be taken.
type reader = func() (string, error)

// showPreview ends a preview's form with what the table comes to, or why it cannot be taken, and opens it.
func (im *Importer) showPreview(title string, t *elementtable.Table, f *form.Form, read reader, take modal.Action) {
	outcome := look.Text("").Wrapped(previewWidth)
	var problem error
	f.Object(outcome, func() {
		var text string
		text, problem = read()
		if problem != nil {
			outcome.Inked(theme.ColorNameError).SetText(look.Capitalised(wording.Explain(problem)))
		} else {
			outcome.Inked(theme.ColorNameSuccess).SetText(text)
		}
	})
	f.Note(func() string { return look.Capitalised(strings.Join(t.Assumptions, "; ")) })
	f.Sync()
	take.Ready = func() bool {
		valid := f.Valid()
		f.Sync()
		return valid && problem == nil
	}
	modal.Show(im.desk.Canvas(), title, f.Container, modal.Cancel, take)
}
