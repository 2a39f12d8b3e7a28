package window

import (
	"fyne.io/fyne/v2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/gallery"
	"beamstudio/gui/internal/help"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/view"
)

func submenu(label string, items ...*fyne.MenuItem) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...), Disabled: len(items) == 0}
}

var rule = fyne.NewMenuItemSeparator

func (s *Studio) buildMenu() {
	s.desk.Window.SetMainMenu(fyne.NewMainMenu(
		s.fileMenu(), s.editMenu(), arrayMenu(s.kit, s.views), s.maskMenu(), s.studyMenu(), s.viewMenu(), helpMenu(s.desk)))
}

// offerControls has the File menu offer the controls just while the design has any.
func (s *Studio) offerControls() {
	if has := export.HasControls(s.desk.Design()); has != s.controls {
		s.controls = has
		s.buildMenu()
	}
}

func (s *Studio) fileMenu() *fyne.Menu {
	item, filer, exporter := s.desk.Item, s.filer, s.kit.Export
	var recent []*fyne.MenuItem
	for _, path := range filer.Recent() {
		recent = append(recent, item(path, nil, func() { filer.Open(path) }))
	}
	examples := func() { gallery.Show(s.desk, func(name string) { filer.OpenExample(name, nil) }) }
	controls := item("Export the controls…", nil, exporter.OfferControls)
	controls.Disabled = !s.controls
	return fyne.NewMenu("File",
		item("New", ctrl(fyne.KeyN), filer.NewDesign),
		item("Open…", ctrl(fyne.KeyO), filer.ChooseDesign),
		submenu("Open recent", recent...),
		item("Examples…", ctrlShift(fyne.KeyO), examples),
		rule(),
		item("Save", ctrl(fyne.KeyS), filer.Save),
		item("Save as…", ctrlShift(fyne.KeyS), filer.SaveAs),
		rule(),
		item("Export weights…", ctrl(fyne.KeyE), exporter.OfferWeights),
		controls,
		item("Export this plot…", ctrlShift(fyne.KeyE), s.views.ExportPlot),
		item("Export the pattern as a table…", nil, exporter.OfferPattern),
		item("Export the pattern for radio planning…", nil, exporter.OfferMSI),
		item("Design-review report…", ctrl(fyne.KeyP), s.views.Review.ExportReport),
		rule(),
		&fyne.MenuItem{Label: "Quit", Shortcut: ctrl(fyne.KeyQ), Action: s.quit, IsQuit: true})
}

func (s *Studio) editMenu() *fyne.Menu {
	k := s.desk
	clipboard := k.App.Clipboard()
	firstField := func() {
		s.panels.unfold(s.panels.left)
		if field := s.inspector.FirstField(); field != nil {
			k.Canvas().Focus(field)
		}
	}
	return fyne.NewMenu("Edit",
		&fyne.MenuItem{Label: "Undo", Shortcut: &fyne.ShortcutUndo{}, Action: k.Undo},
		&fyne.MenuItem{Label: "Redo", Shortcut: &fyne.ShortcutRedo{}, Action: k.Redo},
		rule(),
		textItem(k, "Copy the table", &fyne.ShortcutCopy{Clipboard: clipboard}, s.views.CopyTable),
		textItem(k, "Paste coordinates…", &fyne.ShortcutPaste{Clipboard: clipboard}, s.kit.Import.PasteLayout),
		textItem(k, "Select all elements", &fyne.ShortcutSelectAll{}, s.views.Layout.ChooseAll),
		k.Item("Delete", bare(fyne.KeyDelete), s.views.Delete),
		rule(),
		k.Item("Go to the first field", ctrl(fyne.KeyF), firstField))
}

// textItem returns an entry whose shortcut belongs to a field while one has the focus.
func textItem(k *desk.Desk, label string, shortcut fyne.Shortcut, do func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
		if field, typing := k.Canvas().Focused().(fyne.Shortcutable); typing {
			field.TypedShortcut(shortcut)
		} else {
			k.Command(do)()
		}
	}}
}

func arrayMenu(k *view.Kit, views *view.Tabs) *fyne.Menu {
	kind := func(label string, kind design.ArrayKind) *fyne.MenuItem {
		return k.Item(label, nil, func() {
			k.Rework("Change array", func(d *design.Design) { edit.SetArrayKind(d, kind) })
		})
	}
	return fyne.NewMenu("Array",
		kind("Line", design.Linear),
		k.Item("Upright line", nil, func() { k.Rework("Change array", edit.StandLine) }),
		kind("Plane", design.Planar),
		kind("Ring", design.Ring),
		kind("Cylinder or arc", design.Cylinder),
		kind("Random", design.Random),
		rule(),
		k.Item("Import a layout…", ctrl(fyne.KeyI), k.Import.ImportLayout),
		k.Item("Type coordinates…", nil, k.Import.TypeLayout),
		k.Item("Element patterns from files…", nil, k.Import.ChoosePatterns),
		k.Item("Coupling from a Touchstone file…", nil, k.Import.ChooseTouchstone),
		rule(),
		k.Item("Review the layout", nil, views.Review.Open),
		k.Item("Export the layout…", nil, k.Export.OfferLayout))
}

func (s *Studio) maskMenu() *fyne.Menu {
	k := s.desk
	var items []*fyne.MenuItem
	for i, tool := range tools {
		items = append(items, k.Item(edit.Tool(i).String()+" tool", bare(tool.key), func() { k.SetTool(edit.Tool(i)) }))
	}
	inDBi := k.Item("Levels in dBi", nil, s.inspector.SwitchScale)
	inDBi.Checked = k.Design().Mask.Scale == mask.DBi
	items = append(items,
		rule(),
		submenu("Presets", s.inspector.PresetItems()...),
		inDBi,
		k.Item("Mirror about the beam", ctrl(fyne.KeyM), k.MirrorSelected),
		k.Item("Clear the mask", nil, func() { k.Rework("Clear the mask", edit.ClearMask) }))
	return fyne.NewMenu("Mask", items...)
}

func (s *Studio) studyMenu() *fyne.Menu {
	k := s.kit
	return fyne.NewMenu("Study",
		k.Item("Solve", ctrl(fyne.KeyR), k.Doc.Solve),
		k.Item("Stop", bare(fyne.KeyEscape), k.Doc.Stop),
		k.Item("Live solving on or off", ctrl(fyne.KeyL), func() { s.toolbar.setLive(!k.Doc.Live()) }),
		rule(),
		k.Item("Pin this result to compare with", ctrl(fyne.KeyK), k.Comparisons.Pin),
		k.Item("Compare with a classical taper…", nil, k.Studies.ChooseTaper),
		k.Item("Check a weight table…", nil, k.Import.ChooseWeights),
		rule(),
		k.Item("Trade-off curve…", ctrl(fyne.KeyT), k.Studies.ChooseSweep),
		k.Item("Tolerance analysis…", nil, func() { k.Studies.ChooseTolerance(s.views.Patterns.ChosenLine()) }),
		k.Item("Beam table…", nil, k.Studies.ChooseBeams))
}

func (s *Studio) viewMenu() *fyne.Menu {
	k, views := s.desk, s.views
	var items []*fyne.MenuItem
	digit := '1'
	for _, v := range views.List {
		var shortcut fyne.Shortcut
		if v == views.Patterns.Solid {
			shortcut = ctrlShift(fyne.Key3)
		} else if digit <= '9' {
			shortcut = ctrl(fyne.KeyName(digit))
			digit++
		}
		items = append(items, k.Item(v.Name, shortcut, v.Open))
	}
	smallPlots := k.Item("Small plots", nil, views.Patterns.SwitchSmallPlots)
	smallPlots.Checked = views.Patterns.HasSmallPlots()
	items = append(items,
		rule(),
		k.Item("Zoom in", ctrl(fyne.KeyEqual), func() { views.Focus().Zoom(view.ZoomStep) }),
		k.Item("Zoom out", ctrl(fyne.KeyMinus), func() { views.Focus().Zoom(1 / view.ZoomStep) }),
		k.Item("Show all", ctrl(fyne.Key0), func() { views.Focus().ResetZoom() }),
		rule(),
		smallPlots,
		k.Item("Fold or open the design's panel", ctrl(fyne.KeyLeftBracket), func() { s.panels.toggle(s.panels.left) }),
		k.Item("Fold or open the verdict", ctrl(fyne.KeyRightBracket), func() { s.panels.toggle(s.panels.right) }),
		submenu("Theme", themeItems(k)...),
		k.Item("Switch light and dark", ctrl(fyne.KeyD), func() { switchTheme(k) }))
	return fyne.NewMenu("View", items...)
}

func themeItems(k *desk.Desk) []*fyne.MenuItem {
	var items []*fyne.MenuItem
	for _, option := range form.Offer(look.Light, "Light").With(look.Dark, "Dark").With(look.System, "As the desktop") {
		item := k.Item(option.Label, nil, func() { setTheme(k, option.Value) })
		item.Checked = look.Mode(k.App.Preferences().String(themeKey)) == option.Value
		items = append(items, item)
	}
	return items
}

func setTheme(k *desk.Desk, mode look.Mode) {
	k.App.Preferences().SetString(themeKey, string(mode))
	k.App.Settings().SetTheme(look.Theme(mode))
	k.MenuChanged.Emit()
}

func switchTheme(k *desk.Desk) {
	if look.IsDark() {
		setTheme(k, look.Light)
	} else {
		setTheme(k, look.Dark)
	}
}

func helpMenu(k *desk.Desk) *fyne.Menu {
	page := func(title string, shortcut fyne.Shortcut) *fyne.MenuItem {
		return k.Item(title, shortcut, func() { help.Show(k.Canvas(), title) })
	}
	return fyne.NewMenu("Help",
		page(help.GettingStarted, bare(fyne.KeyF1)),
		page(help.Conventions, nil),
		page(help.Shortcuts, nil),
		rule(),
		k.Item("About "+appName, nil, func() { help.About(k.Canvas()) }))
}
