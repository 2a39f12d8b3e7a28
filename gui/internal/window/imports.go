package window

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/study"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

var tableExtensions = []string{".csv", ".tsv", ".txt", ".xlsx", ".dat", ".json"}

// Load implements inspector.Host. A file that cannot be read leaves the design as it was.
func (s *Studio) Load(label string, change func(*design.Design)) {
	s.settle()
	trial := s.design().Clone()
	change(trial)
	task[error]{
		doing: "Reading the files", failed: "The files were not read",
		// What is read is cached, so the edit itself is quick.
		work: func(context.Context, study.Progress) (error, error) { return designfile.Resolve(trial), nil },
		done: func(fault error) {
			if fault == nil {
				s.doc.Edit(label, change)
				return
			}
			modal.Message(s.canvas(), "The files do not fit this design", inspector.Explain(fault), modal.Cancel,
				modal.Action{Label: "Use them anyway", Do: func() { s.doc.Edit(label, change) }})
		},
	}.run(s)
}

// ChoosePatterns implements inspector.Host.
func (s *Studio) ChoosePatterns() {
	s.pick(&modal.Picker{
		Title: "Element patterns: one file for all, or one for each in order", Verb: "Use", Many: true,
		Extensions: designfile.PatternExtensions, Chosen: s.usePatterns,
	})
}

func (s *Studio) usePatterns(paths []string) {
	s.Load("Use pattern files", func(d *design.Design) { d.Element.Kind, d.Element.Files = design.Files, paths })
}

// ChooseTouchstone implements inspector.Host.
func (s *Studio) ChooseTouchstone() {
	s.pick(&modal.Picker{Title: "Coupling from a Touchstone file", Verb: "Use", Lists: touchstoneName.MatchString, Chosen: s.useTouchstone})
}

func (s *Studio) useTouchstone(paths []string) {
	s.Load("Use a Touchstone file", func(d *design.Design) { d.Coupling.Kind, d.Coupling.File = design.Touchstone, paths[0] })
}

// ImportLayout implements inspector.Host.
func (s *Studio) ImportLayout() {
	s.pick(&modal.Picker{Title: "Import a layout", Verb: "Preview…", Extensions: endings(tableExtensions...), Chosen: s.readLayoutTable})
}

func (s *Studio) chooseWeights() {
	s.pick(&modal.Picker{Title: "Check a weight table", Verb: "Preview…", Extensions: endings(tableExtensions...), Chosen: s.readWeightTable})
}

func (s *Studio) readTable(name string, read func() (*elementtable.Table, error), preview func(*elementtable.Table)) {
	task[*elementtable.Table]{
		doing: "Reading " + name, failed: "The table was not read", done: preview,
		work: func(context.Context, study.Progress) (*elementtable.Table, error) { return read() },
	}.run(s)
}

func (s *Studio) readLayoutTable(paths []string) {
	s.readTable(filepath.Base(paths[0]), func() (*elementtable.Table, error) { return elementtable.ReadLayout(paths[0]) },
		func(t *elementtable.Table) { s.previewLayout(t, paths[0]) })
}

func (s *Studio) readWeightTable(paths []string) {
	s.readTable(filepath.Base(paths[0]), func() (*elementtable.Table, error) { return elementtable.ReadWeights(paths[0]) },
		func(t *elementtable.Table) { s.previewWeights(t, filepath.Base(paths[0])) })
}

func (s *Studio) parseLayout(text, name string) {
	s.readTable(name, func() (*elementtable.Table, error) { return elementtable.ParseLayout([]byte(text), name) },
		func(t *elementtable.Table) { s.previewLayout(t, "") })
}

func (s *Studio) pasteLayout() {
	if text := s.app.Clipboard().Content(); strings.TrimSpace(text) != "" {
		s.parseLayout(text, "the clipboard")
	} else {
		s.fail("Nothing to paste", errors.New("the clipboard holds no text; copy the columns of x, y and z from a spreadsheet first"))
	}
}

// typeLayout lets the coordinates be edited as text, starting from the present ones if they are few.
func (s *Studio) typeLayout() {
	const most = 500
	entry := widget.NewMultiLineEntry()
	entry.Wrapping = fyne.TextWrapOff
	rows := s.views.layout.coordinates()
	if len(rows) > most {
		rows = rows[:1]
	}
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(strings.Join(row, "; ") + "\n")
	}
	entry.SetText(text.String())
	note := look.Note("One element on each line: x, and y and z if you like.", modal.TextWidth)
	modal.Show(s.canvas(), "Type coordinates", look.Column(6, note, look.Sized(modal.TextWidth, 340, entry)),
		modal.Cancel, modal.Action{Label: "Preview…", Do: func() { s.parseLayout(entry.Text, "the typed table") }})
	s.canvas().Focus(entry)
}
