// Package window is the shell: it makes the parts round one desk, lays them out, and gives them menus and keys.
package window

import (
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"beamstudio/assets"
	"beamstudio/gui/internal/compare"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/filing"
	"beamstudio/gui/internal/imports"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/native"
	"beamstudio/gui/internal/studies"
	"beamstudio/gui/internal/verdict"
	"beamstudio/gui/internal/view"
)

// Studio is the window. All its methods belong to the window's goroutine.
type Studio struct {
	desk      *desk.Desk
	kit       *view.Kit
	filer     *filing.Filer
	inspector *inspector.Inspector
	views     *view.Tabs
	toolbar   *toolbar
	panels    *panels
	controls  bool // whether the File menu has them
	closed    bool
}

var appName = assets.App().Name

// The keys of the shell's preferences.
const (
	widthKey  = "width"
	heightKey = "height"
	themeKey  = "theme"
)

// inspectorHost is what the left panel needs of the window.
type inspectorHost struct {
	*desk.Desk
	*imports.Importer
}

// New builds the window on a blank design.
func New(application fyne.App, config document.Config) *Studio {
	application.Settings().SetTheme(look.Theme(look.Mode(application.Preferences().String(themeKey))))
	k := desk.New(application, config)
	filer := filing.New(k)
	comparisons := compare.New(k)
	exporter := export.New(k)
	importer := imports.New(k, comparisons)
	analyses := studies.New(k, comparisons, exporter, filer)
	kit := &view.Kit{Desk: k, Comparisons: comparisons, Export: exporter, Import: importer, Studies: analyses}

	s := &Studio{desk: k, kit: kit, filer: filer}
	s.inspector = inspector.New(inspectorHost{k, importer}, k.Doc)
	s.views = view.New(kit)
	s.inspector.OnPaint = s.views.Layout.Paint
	s.toolbar = newToolbar(k, filer, exporter)
	s.panels = newPanels(k, s.inspector.CanvasObject, s.views.CanvasObject,
		verdict.New(k, comparisons, analyses, importer).CanvasObject)
	k.Edited.Listen(s.retitle)
	k.Edited.Listen(s.offerControls)
	k.Edited.Listen(s.inspector.Sync)
	k.Reselected.Listen(s.inspector.Sync)
	k.Reported.Listen(s.inspector.ShowConflicts)
	k.MenuChanged.Listen(s.buildMenu)
	s.furnish()
	k.Connect()
	return s
}

func (s *Studio) furnish() {
	k, w := s.desk, s.desk.Window
	top := look.Column(0, s.toolbar.object, widget.NewSeparator())
	bottom := look.Column(0, widget.NewSeparator(), k.Status.CanvasObject)
	w.SetPadded(false)
	w.SetContent(container.NewBorder(top, bottom, nil, nil, s.panels.Container))
	s.buildMenu()
	w.Canvas().SetOnTypedKey(s.typedKey)
	w.Canvas().AddShortcut(ctrlShift(fyne.KeyZ), func(fyne.Shortcut) { k.Redo() })
	w.SetOnDropped(s.dropped)
	w.SetCloseIntercept(s.quit)
	w.SetMaster()
	w.Resize(s.preferredSize())
}

func (s *Studio) preferredSize() fyne.Size {
	preferences := s.desk.App.Preferences()
	width := preferences.FloatWithFallback(widthKey, 1440)
	height := preferences.FloatWithFallback(heightKey, 880)
	return fyne.NewSize(float32(width), float32(height))
}

// Fit makes the window no larger than a screen of some pixels. The scale is known only once the window shows.
func (s *Studio) Fit(screen fyne.Size) {
	const frame, titleBar = 2, 32
	scale := s.desk.Canvas().Scale()
	size := s.preferredSize().Min(fyne.NewSize(screen.Width/scale-frame, screen.Height/scale-titleBar))
	if size != s.desk.Canvas().Size() {
		s.desk.Window.Resize(size)
	}
}

// Window returns the toolkit's window.
func (s *Studio) Window() fyne.Window { return s.desk.Window }

// Start opens a design file, an example by its name, or with neither the usual example.
func (s *Studio) Start(name string) { s.filer.Start(name) }

// UseFileDialog has the window ask for files with the desktop's own dialog.
func (s *Studio) UseFileDialog(dialog native.Dialog) { s.desk.FileDialog = dialog }

// Trouble tells the user of a failure that no command can.
func (s *Studio) Trouble(err error) { s.desk.Trouble(err) }

// Suspend is for a window that ends without being closed: unsaved work is left to be recovered.
func (s *Studio) Suspend() error {
	if s.closed {
		return nil
	}
	return s.desk.Doc.Suspend()
}

func (s *Studio) retitle() {
	title := s.desk.Name() + " – " + appName
	if s.desk.Doc.Modified() {
		title = "* " + title
	}
	if title != s.desk.Window.Title() {
		s.desk.Window.SetTitle(title)
	}
}

func (s *Studio) quit() {
	k := s.desk
	modal.DismissAll(k.Canvas())
	s.filer.Leave(func() {
		size := k.Canvas().Size()
		k.App.Preferences().SetFloat(widthKey, float64(size.Width))
		k.App.Preferences().SetFloat(heightKey, float64(size.Height))
		s.closed = true
		k.Doc.Close()
		k.Window.Close()
	})
}

// dropped opens a design that is dropped on the window, and imports any other files.
func (s *Studio) dropped(_ fyne.Position, files []fyne.URI) {
	if len(files) == 0 || s.desk.InDialog() {
		return
	}
	var paths []string
	for _, file := range files {
		paths = append(paths, filepath.FromSlash(file.Path()))
	}
	slices.SortFunc(paths, modal.NaturalOrder)
	s.desk.Settle()
	if strings.EqualFold(filepath.Ext(paths[0]), ".toml") {
		s.filer.Open(paths[0])
	} else {
		s.kit.Import.Take(paths)
	}
}
