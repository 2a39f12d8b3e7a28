// Package window puts the window together: its menus, views, panels and dialogs, round one document.
package window

import (
	"cmp"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
)

// Studio is the window. All its methods belong to the window's goroutine.
type Studio struct {
	app    fyne.App
	window fyne.Window
	config document.Config
	doc    *document.Document

	tools    edit.Settings
	selected edit.Item
	domain   mask.Domain // that the views were last set up for
	drawn    drawn
	laidOut  laidOut
	comparisons

	toolbar   *toolbar
	inspector *inspector.Inspector
	views     *views
	verdict   *verdict
	status    *statusBar

	whenSolved func() // what waits for the solve under way
	exports    exportSettings
	studies    studySettings
	closed     bool
}

// drawn is what the plots show.
type drawn struct {
	design *design.Design
	result *core.Result
	draft  *document.Draft
}

// laidOut is the positions of a design's elements, which for a random array are slow to find.
type laidOut struct {
	design   *design.Design
	points   []r3.Vec
	warnings []string // of the file that they came from
}

var appName = assets.App().Name

// The keys of the preferences.
const (
	widthKey, heightKey = "width", "height"
	themeKey            = "theme"
	stripKey            = "small-plots"
	recentKey           = "recent"
	folderKey           = "folder"
)

// New builds the window on a blank design.
func New(app fyne.App, config document.Config) *Studio {
	prefs := app.Preferences()
	app.Settings().SetTheme(look.Theme(look.Mode(prefs.String(themeKey))))
	s := &Studio{app: app, window: app.NewWindow(""), config: config, doc: document.New(config), tools: edit.DefaultSettings()}
	s.exports, s.studies = defaultExports(), defaultStudies()
	s.doc.Replace(document.Source{Design: edit.Blank()})

	s.status = newStatusBar()
	s.toolbar, s.inspector, s.verdict, s.views = newToolbar(s), inspector.New(s, s.doc), newVerdict(s), newViews(s)
	s.window.SetPadded(false)
	s.window.SetContent(container.NewBorder(
		look.Column(0, s.toolbar.object, widget.NewSeparator()), look.Column(0, widget.NewSeparator(), s.status.object),
		look.Row(0, s.inspector.CanvasObject, widget.NewSeparator()), look.Row(0, widget.NewSeparator(), s.verdict.object),
		s.views.tabs))
	s.buildMenu()
	s.window.Canvas().SetOnTypedKey(s.typedKey)
	s.window.Canvas().AddShortcut(ctrlShift(fyne.KeyZ), func(fyne.Shortcut) { s.redo() })
	s.window.SetOnDropped(s.dropped)
	s.window.SetCloseIntercept(s.quit)
	s.window.SetMaster()
	s.window.Resize(s.preferredSize())

	s.doc.OnEdit, s.doc.OnOutcome, s.doc.OnTrouble = s.edited, s.outcomeChanged, s.Trouble
	s.edited()
	s.outcomeChanged()
	return s
}

func (s *Studio) preferredSize() fyne.Size {
	prefs := s.app.Preferences()
	return fyne.NewSize(float32(prefs.FloatWithFallback(widthKey, 1440)), float32(prefs.FloatWithFallback(heightKey, 880)))
}

// Fit makes the window no larger than a screen of some pixels. The scale is known only once the window shows.
func (s *Studio) Fit(screen fyne.Size) {
	const frame, titleBar = 2, 32
	scale := s.canvas().Scale()
	if size := s.preferredSize().Min(fyne.NewSize(screen.Width/scale-frame, screen.Height/scale-titleBar)); size != s.canvas().Size() {
		s.window.Resize(size)
	}
}

// Window returns the toolkit's window.
func (s *Studio) Window() fyne.Window { return s.window }

// Suspend is for a window that ends without being closed: unsaved work is left to be recovered.
func (s *Studio) Suspend() error {
	if s.closed {
		return nil
	}
	return s.doc.Suspend()
}

func (s *Studio) canvas() fyne.Canvas { return s.window.Canvas() }

func (s *Studio) design() *design.Design { return s.doc.Design() }

// positions returns the elements' positions, which must not be changed; none for an array at fault.
func (s *Studio) positions() []r3.Vec { return s.layout().points }

func (s *Studio) layout() laidOut {
	if d := s.design(); d != s.laidOut.design {
		points, _ := d.Array.Layout() // a fault is shown in the verdict
		s.laidOut = laidOut{d, points, designfile.Warnings(d)}
	}
	return s.laidOut
}

// name is what the design is called: by its file, or else by its own name.
func (s *Studio) name() string {
	if path := s.doc.Path(); path != "" {
		return filepath.Base(path)
	}
	return cmp.Or(strings.Join(strings.Fields(s.design().Name), " "), "Untitled")
}

// edited brings what shows the design itself into step with it.
func (s *Studio) edited() {
	title := s.name() + " – " + appName
	if s.doc.Modified() {
		title = "* " + title
	}
	if title != s.window.Title() {
		s.window.SetTitle(title)
	}
	if !s.selected.In(s.design().Mask) {
		s.selected = edit.Item{}
	}
	if domain := s.design().Mask.Domain; domain != s.domain {
		s.domain = domain
		s.views.newDomain()
	}
	s.inspector.Sync()
	s.toolbar.sync()
	s.views.remark()
	s.status.hint(s.views.hint())
}

// outcomeChanged brings what shows the weights into step with them.
func (s *Studio) outcomeChanged() {
	o := s.doc.Outcome()
	s.remeasure()
	if now := (drawn{s.design(), o.Result, o.Draft}); now != s.drawn { // progress alone draws no plot
		s.drawn = now
		s.views.show()
	}
	s.showVerdict()
	if waiting := s.whenSolved; waiting != nil && !o.Solving {
		s.whenSolved = nil
		waiting()
	}
}

func (s *Studio) showOutcome() {
	s.views.show()
	s.showVerdict()
}

func (s *Studio) showVerdict() {
	s.verdict.sync()
	s.inspector.ShowConflicts()
	look.Enable(s.toolbar.stop, s.doc.Outcome().Solving)
	s.status.showOutcome(s.doc.Outcome())
}

// settle takes what is being typed. A button leaves the focus in a field, so every command does this first.
func (s *Studio) settle() {
	if field, typing := s.canvas().Focused().(*form.Field); typing {
		field.Commit()
		s.canvas().Unfocus()
	}
}

// closeList closes an open drop-down list, which a shortcut would otherwise leave hanging over what it changes.
func (s *Studio) closeList() {
	if list, open := s.canvas().Focused().(*widget.PopUpMenu); open {
		list.Dismiss()
	}
}

// command wraps what a button, a menu or a key does. It does nothing while a dialog is open.
func (s *Studio) command(do func()) func() {
	return func() {
		if !s.inDialog() {
			s.closeList()
			s.views.cancelDrag()
			s.settle()
			s.canvas().Unfocus()
			do()
		}
	}
}

func (s *Studio) inDialog() bool { return modal.Top(s.canvas()) != nil }

// fail says in a dialog why something could not be done.
func (s *Studio) fail(what string, err error) { modal.Message(s.canvas(), what, err.Error()) }

// ask shows a form in a dialog, and goes on once all that is typed in it is accepted.
func (s *Studio) ask(title, verb string, f *form.Form, do func()) {
	modal.Ask(s.canvas(), title, verb, f, do)
}

// solvable reports whether the design has no fault, and otherwise says what it is.
func (s *Studio) solvable() bool {
	err := s.doc.Fault()
	if err != nil {
		modal.Message(s.canvas(), "The design cannot be solved yet", inspector.Explain(err))
	}
	return err == nil
}

// Edit implements inspector.Host.
func (s *Studio) Edit(label string, change func(*design.Design)) {
	s.settle()
	s.doc.Edit(label, change)
}

// Selected implements inspector.Host.
func (s *Studio) Selected() edit.Item { return s.selected }

// Select implements inspector.Host.
func (s *Studio) Select(item edit.Item) {
	if item == s.selected {
		return
	}
	// The details' fields are about to stand for another item. A row's field selects as it gains the focus.
	if field, typing := s.canvas().Focused().(*form.Field); typing && field.OnFocus == nil {
		s.settle()
	}
	s.selected = item
	s.inspector.Sync()
	s.views.remark()
}

// Post implements plotview.Host.
func (s *Studio) Post(do func()) { s.config.Post(do) }

// Scale implements plotview.Host. The canvas's own Scale leaves out that of a Retina screen.
func (s *Studio) Scale() float64 {
	const far = 10000
	pixels, _ := s.canvas().PixelCoordinateForPosition(fyne.NewPos(far, 0))
	return float64(pixels) / far
}

// Trouble implements plotview.Host.
func (s *Studio) Trouble(err error) { s.status.warn(err.Error()) }

// Touched implements plotview.Host.
func (s *Studio) Touched(p *plotview.Plot) {
	s.settle()
	s.canvas().Unfocus()
	s.views.touched = p
}

// Pointing implements plotview.Host.
func (s *Studio) Pointing(text string) { s.status.readOut.SetText(text) }

// PlotMenu implements plotview.Host.
func (s *Studio) PlotMenu(p *plotview.Plot) []*fyne.MenuItem {
	items := []*fyne.MenuItem{
		fyne.NewMenuItem("Show all", p.ResetZoom),
		fyne.NewMenuItem("Export this plot…", func() { s.exportPlot(p) }),
	}
	if _, editing := p.Editor.(*maskEditor); editing && s.selected != (edit.Item{}) {
		items = append(items, fyne.NewMenuItemSeparator(), fyne.NewMenuItem("Delete the selected part", s.deleteSelection))
		if s.selected.Kind == edit.Region {
			items = append(items, fyne.NewMenuItem("Mirror it about the beam", s.mirrorSelection))
		}
	}
	return items
}

func (s *Studio) setTool(tool edit.Tool) {
	if s.tools.Tool = tool; tool != edit.Select {
		s.views.showEditor()
	}
	s.toolbar.sync()
	s.views.syncBar()
	s.status.hint(s.views.hint())
}

func (s *Studio) deleteSelection() {
	if s.views.current() == s.views.layout.view {
		s.views.layout.change("Delete elements", edit.DeleteElements)
		s.views.layout.choose(nil)
		return
	}
	item := s.selected
	s.Select(edit.Item{})
	s.Edit("Delete", func(d *design.Design) { edit.Delete(d, item) })
}

func (s *Studio) mirrorSelection() {
	if s.selected.Kind != edit.Region {
		s.status.say("Select a region to mirror first.")
		return
	}
	s.Edit("Mirror region", func(d *design.Design) { edit.MirrorRegion(&d.Mask, s.selected.Index) })
}

// travel undoes or redoes. Text that is being typed is thrown away first, as a step of its own.
func (s *Studio) travel(verb string, label func() string, step func()) {
	if field, focused := s.canvas().Focused().(*form.Field); focused && field.Typing() {
		field.Revert()
		return
	}
	if s.inDialog() || s.views.cancelDrag() || label() == "" {
		return
	}
	s.closeList()
	message := verb + ": " + label()
	step()
	s.status.say(message)
}

func (s *Studio) undo() { s.travel("Undone", s.doc.UndoLabel, s.doc.Undo) }

func (s *Studio) redo() { s.travel("Redone", s.doc.RedoLabel, s.doc.Redo) }
