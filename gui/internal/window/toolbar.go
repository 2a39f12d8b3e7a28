package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/filing"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
)

// tools are the mask's tools, in their order, each with its key and its icon.
var tools = []struct {
	key  fyne.KeyName
	icon fyne.Resource
}{
	edit.Select:    {fyne.KeyV, look.SelectIcon},
	edit.Ceiling:   {fyne.KeyC, look.CeilingIcon},
	edit.Floor:     {fyne.KeyF, look.FloorIcon},
	edit.FlatTop:   {fyne.KeyT, look.FlatTopIcon},
	edit.Minimise:  {fyne.KeyM, look.MinimiseIcon},
	edit.PlaceBeam: {fyne.KeyB, look.BeamIcon},
	edit.PlaceNull: {fyne.KeyN, look.NullIcon},
}

// toolbar is the row of buttons under the menu. In a narrow window the commands lose their words, and then the tools.
type toolbar struct {
	object     *fyne.Container
	desk       *desk.Desk
	row        *fyne.Container
	commands   []*widget.Button
	tools      []*widget.Button
	words      map[*widget.Button]string
	undo, redo *widget.Button
	live       *form.Checkbox
	stop       *widget.Button
}

func newToolbar(k *desk.Desk, filer *filing.Filer, exporter *export.Exporter) *toolbar {
	t := &toolbar{desk: k, row: look.Row(2), words: map[*widget.Button]string{}}
	add := func(label string, icon fyne.Resource, tapped func()) *widget.Button {
		button := look.Flat(label, icon, tapped)
		t.words[button] = label
		t.row.Add(button)
		return button
	}
	divider := func() fyne.CanvasObject { return look.Inset(4, 4, widget.NewSeparator()) }
	t.commands = []*widget.Button{
		add("New", theme.DocumentCreateIcon(), k.Command(filer.NewDesign)),
		add("Open", theme.FolderOpenIcon(), k.Command(filer.ChooseDesign)),
		add("Save", theme.DocumentSaveIcon(), k.Command(filer.Save)),
	}
	t.undo = add("Undo", theme.ContentUndoIcon(), k.Undo)
	t.redo = add("Redo", theme.ContentRedoIcon(), k.Redo)
	t.commands = append(t.commands, t.undo, t.redo)
	t.row.Add(divider())
	for i, tool := range tools {
		t.tools = append(t.tools, add(edit.Tool(i).String(), tool.icon, k.Command(func() { k.SetTool(edit.Tool(i)) })))
	}

	t.live = form.Check("Live", k.Doc.Live, t.setLive)
	solve := widget.NewButtonWithIcon("Solve", theme.MediaPlayIcon(), k.Command(k.Doc.Solve))
	t.stop = widget.NewButtonWithIcon("Stop", theme.MediaStopIcon(), k.Doc.Stop)
	exporting := widget.NewButtonWithIcon("Export…", theme.UploadIcon(), k.Command(exporter.OfferWeights))
	exporting.Importance = widget.HighImportance
	t.row.Add(layout.NewSpacer())
	t.row.Add(look.Row(6, t.live, solve, t.stop, divider(), exporting))
	t.object = look.Inset(6, 4, container.New(toolbarLayout{t}, t.row))

	k.Edited.Listen(t.sync)
	k.ToolChanged.Listen(t.sync)
	k.ToolChanged.Listen(func() { t.fit(t.row.Size()) })
	k.Reported.Listen(func() { look.Enable(t.stop, k.Doc.Outcome().Solving) })
	return t
}

func (t *toolbar) sync() {
	look.Enable(t.undo, t.desk.Doc.UndoLabel() != "")
	look.Enable(t.redo, t.desk.Doc.RedoLabel() != "")
	for i, button := range t.tools {
		look.Choose(button, edit.Tool(i) == t.desk.Tools.Tool)
	}
	t.live.Sync()
}

func (t *toolbar) setLive(live bool) {
	t.desk.Settle()
	t.desk.Doc.SetLive(live)
	t.sync()
}

// fit gives the buttons as many of their words as there is room for. The chosen tool always keeps its own.
func (t *toolbar) fit(size fyne.Size) {
	// The widths of the row with all its words, and with those of the tools alone.
	const allWords, toolWords = 1150, 970
	label := func(button *widget.Button, worded bool) {
		text := ""
		if worded {
			text = t.words[button]
		}
		if button.Text != text {
			button.SetText(text)
		}
	}
	for _, button := range t.commands {
		label(button, size.Width >= allWords)
	}
	for i, button := range t.tools {
		label(button, size.Width >= toolWords || edit.Tool(i) == t.desk.Tools.Tool)
	}
	t.row.Resize(size)
	t.row.Layout.Layout(t.row.Objects, size)
}

type toolbarLayout struct{ toolbar *toolbar }

func (l toolbarLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(0, l.toolbar.row.MinSize().Height)
}

func (l toolbarLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) { l.toolbar.fit(size) }
