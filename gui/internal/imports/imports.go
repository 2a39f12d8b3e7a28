// Package imports holds the dialogs that bring layouts, weights, element patterns and coupling into the design.
package imports

import (
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/study"
	"beamstudio/gui/internal/compare"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

// Importer is the window's imports.
type Importer struct {
	desk        *desk.Desk
	comparisons *compare.Set
	// LayoutTaken is emitted when a table has become the array.
	LayoutTaken desk.Signal
}

// New returns the imports of a desk. Weights that are read join the comparisons.
func New(k *desk.Desk, comparisons *compare.Set) *Importer {
	return &Importer{desk: k, comparisons: comparisons}
}

var (
	tableExtensions = []string{".csv", ".tsv", ".txt", ".xlsx", ".dat", ".json"}
	touchstoneName  = regexp.MustCompile(`(?i)\.([syz]\d+p|ts)$`)
)

// Take imports files by what their names say that they are, and asks where a name does not say.
func (im *Importer) Take(paths []string) {
	switch {
	case touchstoneName.MatchString(paths[0]):
		im.useTouchstone(paths)
	case len(paths) > 1 || onlyForPatterns(strings.ToLower(filepath.Ext(paths[0]))):
		im.usePatterns(paths)
	default:
		im.desk.Message("What does it hold?", paths[0], modal.Cancel,
			modal.Action{Label: "Element patterns", Do: func() { im.usePatterns(paths) }},
			modal.Action{Label: "Weights to check", Do: func() { im.readWeights(paths) }},
			modal.Action{Label: "A layout", Do: func() { im.readLayout(paths) }})
	}
}

func onlyForPatterns(extension string) bool {
	return slices.Contains(designfile.PatternExtensions(), extension) && !slices.Contains(tableExtensions, extension)
}

// ChoosePatterns asks for the elements' pattern files.
func (im *Importer) ChoosePatterns() {
	im.desk.Pick(&modal.Picker{
		Title:      "Element patterns: one file for all, or one for each in order",
		Verb:       "Use",
		Many:       true,
		Extensions: designfile.PatternExtensions,
		Chosen:     im.usePatterns,
	})
}

func (im *Importer) usePatterns(paths []string) {
	im.desk.Load("Use pattern files", func(d *design.Design) {
		d.Element.Kind = design.Files
		d.Element.Files = paths
	})
}

// ChooseTouchstone asks for the file that gives the coupling.
func (im *Importer) ChooseTouchstone() {
	im.desk.Pick(&modal.Picker{
		Title:  "Coupling from a Touchstone file",
		Verb:   "Use",
		Lists:  touchstoneName.MatchString,
		Chosen: im.useTouchstone,
	})
}

func (im *Importer) useTouchstone(paths []string) {
	im.desk.Load("Use a Touchstone file", func(d *design.Design) {
		d.Coupling.Kind = design.Touchstone
		d.Coupling.File = paths[0]
	})
}

// ImportLayout asks for a table of positions.
func (im *Importer) ImportLayout() { im.chooseTable("Import a layout", im.readLayout) }

// ChooseWeights asks for a table of weights, to be checked against the mask.
func (im *Importer) ChooseWeights() { im.chooseTable("Check a weight table", im.readWeights) }

func (im *Importer) chooseTable(title string, chosen func(paths []string)) {
	im.desk.Pick(&modal.Picker{Title: title, Verb: "Preview…", Extensions: modal.Endings(tableExtensions...), Chosen: chosen})
}

func (im *Importer) readTable(name string, read func() (*elementtable.Table, error), preview func(*elementtable.Table)) {
	desk.Task[*elementtable.Table]{
		Doing:  "Reading " + name,
		Failed: "The table was not read",
		Work:   func(context.Context, study.Progress) (*elementtable.Table, error) { return read() },
		Done:   preview,
	}.Run(im.desk)
}

func (im *Importer) readLayout(paths []string) {
	im.readTable(filepath.Base(paths[0]),
		func() (*elementtable.Table, error) { return elementtable.ReadLayout(paths[0]) },
		func(t *elementtable.Table) { im.previewLayout(t, paths[0]) })
}

func (im *Importer) readWeights(paths []string) {
	name := filepath.Base(paths[0])
	im.readTable(name,
		func() (*elementtable.Table, error) { return elementtable.ReadWeights(paths[0]) },
		func(t *elementtable.Table) { im.previewWeights(t, name) })
}

func (im *Importer) parseLayout(text, name string) {
	im.readTable(name,
		func() (*elementtable.Table, error) { return elementtable.ParseLayout([]byte(text), name) },
		func(t *elementtable.Table) { im.previewLayout(t, "") })
}

// PasteLayout previews the clipboard as a table of positions.
func (im *Importer) PasteLayout() {
	text := im.desk.App.Clipboard().Content()
	if strings.TrimSpace(text) == "" {
		im.desk.Message("Nothing to paste",
			"The clipboard holds no text. Copy the columns of x, y and z from a spreadsheet first.")
		return
	}
	im.parseLayout(text, "the clipboard")
}

// TypeLayout lets the coordinates be edited as text, starting from the present ones if they are few.
func (im *Importer) TypeLayout() {
	const most = 500
	rows := export.Coordinates(im.desk.Design())
	if len(rows) > most {
		rows = rows[:1]
	}
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(strings.Join(row, "; ") + "\n")
	}
	entry := widget.NewMultiLineEntry()
	entry.Wrapping = fyne.TextWrapOff
	entry.SetText(text.String())
	note := look.Note("One element on each line: x, and y and z if you like.", modal.TextWidth)
	modal.Show(im.desk.Canvas(), "Type coordinates", look.Column(6, note, look.Sized(modal.TextWidth, 340, entry)),
		modal.Cancel, modal.Action{Label: "Preview…", Do: func() { im.parseLayout(entry.Text, "the typed table") }})
	im.desk.Canvas().Focus(entry)
}
