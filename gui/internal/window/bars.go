package window

import (
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
)

// toolKeys are the keys that choose the tools, in their order.
const toolKeys = "VCFTMBN"

type toolbar struct {
	object      fyne.CanvasObject
	s           *Studio
	undo, redo  *widget.Button
	tools       []*widget.Button
	live        *form.Checkbox
	solve, stop *widget.Button
}

func newToolbar(s *Studio) *toolbar {
	t := &toolbar{s: s}
	t.undo, t.redo = look.Flat("Undo", theme.ContentUndoIcon(), s.undo), look.Flat("Redo", theme.ContentRedoIcon(), s.redo)
	t.live = form.Check("Live", s.doc.Live, s.setLive)
	t.solve = widget.NewButtonWithIcon("Solve", theme.MediaPlayIcon(), s.command(s.doc.Solve))
	t.stop = widget.NewButtonWithIcon("Stop", theme.MediaStopIcon(), s.doc.Stop)
	export := widget.NewButtonWithIcon("Export…", theme.UploadIcon(), s.command(s.exportWeights))
	export.Importance = widget.HighImportance

	divider := func() fyne.CanvasObject { return look.Inset(4, 4, widget.NewSeparator()) }
	row := look.Row(2,
		look.Flat("New", theme.DocumentCreateIcon(), s.command(s.newDesign)),
		look.Flat("Open", theme.FolderOpenIcon(), s.command(s.chooseDesign)),
		look.Flat("Save", theme.DocumentSaveIcon(), s.command(func() { s.save(nil) })),
		t.undo, t.redo, divider())
	icons := []fyne.Resource{look.SelectIcon, look.CeilingIcon, look.FloorIcon, look.FlatTopIcon, look.MinimiseIcon, look.BeamIcon, look.NullIcon}
	for i, icon := range icons {
		t.tools = append(t.tools, look.Flat(edit.Tool(i).String(), icon, s.command(func() { s.setTool(edit.Tool(i)) })))
		row.Add(t.tools[i])
	}
	row.Add(layout.NewSpacer())
	row.Add(look.Row(6, t.live, t.solve, t.stop, divider(), export))
	t.object = look.Inset(6, 4, row)
	return t
}

func (t *toolbar) sync() {
	doc := t.s.doc
	look.Enable(t.undo, doc.UndoLabel() != "")
	look.Enable(t.redo, doc.RedoLabel() != "")
	for i, button := range t.tools {
		look.Choose(button, edit.Tool(i) == t.s.tools.Tool)
	}
	t.live.Sync()
}

func (s *Studio) setLive(live bool) {
	s.settle()
	s.doc.SetLive(live)
	s.toolbar.sync()
}

type statusBar struct {
	object                   fyne.CanvasObject
	message, readOut, timing *look.Label
	warning                  bool
}

func newStatusBar() *statusBar {
	b := &statusBar{message: look.Muted(""), readOut: look.Text(""), timing: look.Muted("")}
	for _, label := range []*look.Label{b.message, b.readOut, b.timing} {
		label.Elastic, label.Trailing = true, label != b.message
	}
	b.object = look.Inset(10, 3, look.Cells([]float32{0, 400, 130}, b.message, b.readOut, b.timing))
	return b
}

// hint says what the pointer does, unless a warning is on show.
func (b *statusBar) hint(text string) {
	if !b.warning {
		b.message.Inked(look.Faint).SetText(text)
	}
}

// say tells what a command has done.
func (b *statusBar) say(text string) {
	b.warning = false
	b.message.Inked(theme.ColorNameForeground).SetText(text)
}

func (b *statusBar) warn(text string) {
	b.warning = true
	b.message.Inked(theme.ColorNameError).SetText(look.Capitalised(text))
}

func (b *statusBar) showOutcome(o document.Outcome) {
	switch {
	case o.Solving:
		b.timing.SetText("solving…")
	case o.Result == nil || o.Result.Elapsed == 0 || o.Lender != "":
		b.timing.SetText("")
	case o.Result.Elapsed < time.Second:
		b.timing.SetText(fmt.Sprintf("solved in %d ms", max(o.Result.Elapsed.Milliseconds(), 1)))
	default:
		b.timing.SetText(fmt.Sprintf("solved in %.1f s", o.Result.Elapsed.Seconds()))
	}
}
