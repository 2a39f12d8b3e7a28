package window

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"beamstudio/core/design"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

func ctrl(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func ctrlShift(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
}

// bare only shows a key in a menu: the toolkit makes no shortcut of it, so typedKey acts on it.
func bare(key fyne.KeyName) fyne.Shortcut { return &desktop.CustomShortcut{KeyName: key} }

// item returns a menu entry. Shortcuts lie on these, since the canvas's own are dead while a field has the focus.
func (s *Studio) item(label string, shortcut fyne.Shortcut, do func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: s.command(do)}
}

// textItem is item for a shortcut that belongs to a field while one has the focus.
func (s *Studio) textItem(label string, shortcut fyne.Shortcut, do func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
		if field, typing := s.canvas().Focused().(fyne.Shortcutable); typing {
			field.TypedShortcut(shortcut)
		} else {
			s.command(do)()
		}
	}}
}

func submenu(label string, items ...*fyne.MenuItem) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...), Disabled: len(items) == 0}
}

var rule = fyne.NewMenuItemSeparator

func (s *Studio) buildMenu() {
	s.window.SetMainMenu(fyne.NewMainMenu(s.fileMenu(), s.editMenu(), s.arrayMenu(), s.maskMenu(), s.studyMenu(), s.viewMenu(),
		fyne.NewMenu("Help",
			s.item("Getting started", bare(fyne.KeyF1), func() { s.showHelp("") }),
			s.item(conventionsTitle, nil, func() { s.showHelp(conventionsTitle) }),
			s.item(shortcutsTitle, nil, func() { s.showHelp(shortcutsTitle) }), rule(),
			s.item("About "+appName, nil, s.showAbout))))
}

func (s *Studio) fileMenu() *fyne.Menu {
	var recent []*fyne.MenuItem
	for _, path := range s.app.Preferences().StringList(recentKey) {
		recent = append(recent, s.item(path, nil, func() { s.open(path) }))
	}
	quit := &fyne.MenuItem{Label: "Quit", Shortcut: ctrl(fyne.KeyQ), Action: s.quit, IsQuit: true}
	return fyne.NewMenu("File",
		s.item("New", ctrl(fyne.KeyN), s.newDesign),
		s.item("Open…", ctrl(fyne.KeyO), s.chooseDesign),
		submenu("Open recent", recent...),
		s.item("Examples…", ctrlShift(fyne.KeyO), s.showGallery), rule(),
		s.item("Save", ctrl(fyne.KeyS), func() { s.save(nil) }),
		s.item("Save as…", ctrlShift(fyne.KeyS), func() { s.saveAs(nil) }), rule(),
		s.item("Export weights…", ctrl(fyne.KeyE), s.exportWeights),
		s.item("Export this plot…", ctrlShift(fyne.KeyE), func() { s.exportPlot(s.views.focus()) }),
		s.item("Export the pattern as a table…", nil, s.exportPattern),
		s.item("Design-review report…", ctrl(fyne.KeyP), s.exportReport), rule(),
		quit)
}

func (s *Studio) editMenu() *fyne.Menu {
	clipboard := s.app.Clipboard()
	return fyne.NewMenu("Edit",
		&fyne.MenuItem{Label: "Undo", Shortcut: &fyne.ShortcutUndo{}, Action: s.undo},
		&fyne.MenuItem{Label: "Redo", Shortcut: &fyne.ShortcutRedo{}, Action: s.redo}, rule(),
		s.textItem("Copy the table", &fyne.ShortcutCopy{Clipboard: clipboard}, s.copyTable),
		s.textItem("Paste coordinates…", &fyne.ShortcutPaste{Clipboard: clipboard}, s.pasteLayout),
		s.textItem("Select all elements", &fyne.ShortcutSelectAll{}, s.views.layout.chooseAll),
		s.item("Delete", bare(fyne.KeyDelete), s.deleteSelection))
}

func (s *Studio) arrayMenu() *fyne.Menu {
	kind := func(label string, kind design.ArrayKind) *fyne.MenuItem {
		return s.item(label, nil, func() { s.Edit("Change array", func(d *design.Design) { edit.SetArrayKind(d, kind) }) })
	}
	return fyne.NewMenu("Array",
		kind("Line", design.Linear), kind("Plane", design.Planar), kind("Ring", design.Ring), kind("Random", design.Random), rule(),
		s.item("Import a layout…", ctrl(fyne.KeyI), s.ImportLayout),
		s.item("Type coordinates…", nil, s.typeLayout),
		s.item("Element patterns from files…", nil, s.ChoosePatterns),
		s.item("Coupling from a Touchstone file…", nil, s.ChooseTouchstone), rule(),
		s.item("Review the layout", nil, func() { s.views.open(s.views.review.view) }),
		s.item("Export the layout…", nil, s.exportLayout))
}

func (s *Studio) maskMenu() *fyne.Menu {
	var items []*fyne.MenuItem
	for i, key := range toolKeys {
		items = append(items, s.item(edit.Tool(i).String()+" tool", bare(fyne.KeyName(key)), func() { s.setTool(edit.Tool(i)) }))
	}
	return fyne.NewMenu("Mask", append(items, rule(),
		submenu("Presets", inspector.PresetItems(s, s.design())...),
		s.item("Mirror about the beam", ctrl(fyne.KeyM), s.mirrorSelection),
		s.item("Clear the mask", nil, func() { s.Edit("Clear the mask", edit.ClearMask) }))...)
}

func (s *Studio) studyMenu() *fyne.Menu {
	return fyne.NewMenu("Study",
		s.item("Solve", ctrl(fyne.KeyR), s.doc.Solve),
		s.item("Stop", bare(fyne.KeyEscape), s.doc.Stop),
		s.item("Live solving on or off", ctrl(fyne.KeyL), func() { s.setLive(!s.doc.Live()) }), rule(),
		s.item("Pin this result to compare with", ctrl(fyne.KeyK), s.pinResult),
		s.item("Compare with a classical taper…", nil, s.chooseTaper),
		s.item("Check a weight table…", nil, s.chooseWeights), rule(),
		s.item("Trade-off curve…", ctrl(fyne.KeyT), s.chooseSweep),
		s.item("Tolerance analysis…", nil, s.chooseTolerance),
		s.item("Beam table…", nil, s.chooseBeams))
}

func (s *Studio) viewMenu() *fyne.Menu {
	prefs := s.app.Preferences()
	var items []*fyne.MenuItem
	for i, v := range s.views.list {
		items = append(items, s.item(v.name, ctrl(fyne.KeyName(rune('1'+i))), func() { s.views.open(v) }))
	}
	strip := s.item("Small plots", nil, func() {
		prefs.SetBool(stripKey, !s.showsStrip())
		s.views.show()
		s.buildMenu()
	})
	strip.Checked = s.showsStrip()
	items = append(items, rule(),
		s.item("Zoom in", ctrl(fyne.KeyEqual), func() { s.views.focus().Zoom(zoomStep) }),
		s.item("Zoom out", ctrl(fyne.KeyMinus), func() { s.views.focus().Zoom(1 / zoomStep) }),
		s.item("Show all", ctrl(fyne.Key0), func() { s.views.focus().ResetZoom() }), strip, rule())
	for _, option := range form.Offer(look.Light, "Light").With(look.Dark, "Dark").With(look.System, "As the desktop") {
		item := s.item(option.Label, nil, func() { s.setTheme(option.Value) })
		item.Checked = look.Mode(prefs.String(themeKey)) == option.Value
		items = append(items, item)
	}
	return fyne.NewMenu("View", append(items, s.item("Switch light and dark", ctrl(fyne.KeyD), s.switchTheme))...)
}

func (s *Studio) showsStrip() bool { return s.app.Preferences().BoolWithFallback(stripKey, true) }

func (s *Studio) setTheme(mode look.Mode) {
	s.app.Preferences().SetString(themeKey, string(mode))
	s.app.Settings().SetTheme(look.Theme(mode))
	s.buildMenu()
}

func (s *Studio) switchTheme() {
	if look.IsDark() {
		s.setTheme(look.Light)
	} else {
		s.setTheme(look.Dark)
	}
}

// typedKey acts on the keys that need no modifier.
func (s *Studio) typedKey(key *fyne.KeyEvent) {
	if dialog := modal.Top(s.canvas()); dialog != nil {
		dialog.Key(key)
		return
	}
	switch key.Name {
	case fyne.KeyEscape:
		s.escape()
	case fyne.KeyDelete, fyne.KeyBackspace:
		s.command(s.deleteSelection)()
	case fyne.KeyF1:
		s.command(func() { s.showHelp("") })()
	case fyne.KeyF5:
		s.command(s.doc.Solve)()
	default:
		if tool := strings.Index(toolKeys, string(key.Name)); tool >= 0 && len(key.Name) == 1 {
			s.command(func() { s.setTool(edit.Tool(tool)) })()
		}
	}
}

// escape gives up the most immediate thing: a drag, a tool, a solve, or else the selection.
func (s *Studio) escape() {
	switch {
	case s.views.cancelDrag():
	case s.tools.Tool != edit.Select:
		s.setTool(edit.Select)
	case s.doc.Outcome().Solving:
		s.doc.Stop()
	default:
		s.Select(edit.Item{})
		s.views.layout.reset()
		s.status.hint(s.views.hint())
	}
}
