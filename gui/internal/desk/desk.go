// Package desk is what every part of the window shares: the open document, the selection and the tool, the status
// line, and the ways to edit, to ask and to work in the background. It knows none of the parts; they listen to its
// signals. All of it belongs to the window's goroutine.
package desk

import (
	"cmp"
	"path/filepath"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/native"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/wording"
)

// Signal tells its listeners of an event, in the order in which they came.
type Signal struct{ listeners []func() }

// Listen adds a listener, for as long as the window lasts.
func (s *Signal) Listen(listener func()) { s.listeners = append(s.listeners, listener) }

// Emit calls the listeners.
func (s *Signal) Emit() {
	for _, listener := range s.listeners {
		listener()
	}
}

// Desk is one window's shared state.
type Desk struct {
	App    fyne.App
	Window fyne.Window
	Config document.Config
	Doc    *document.Document
	Status *Status
	// Tools are the present tool and its options. Change the tool itself with SetTool.
	Tools edit.Settings
	// FileDialog, which may be nil, is the desktop's own dialog for files.
	FileDialog native.Dialog
	// PlotItems returns the entries of a plot's context menu, after those that every plot has.
	PlotItems func(*plotview.Plot) []*fyne.MenuItem

	Edited      Signal // the design, its history or its file has changed
	Redrawn     Signal // there are other weights to draw, or something else beside them
	Reported    Signal // as Redrawn, and also whenever a solve reports its progress
	Leaving     Signal // another design is about to be opened
	Opened      Signal // another design has been opened
	Reselected  Signal // another part of the mask is selected
	ToolChanged Signal
	MenuChanged Signal // the menus must be built again

	selected   edit.Item
	touched    *plotview.Plot
	drawn      drawn
	laidOut    laidOut
	notice     notice
	picking    Latest
	whenSolved func() // what waits for the solve under way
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
	warnings []string
}

// notice is what the edit that made a design did unasked.
type notice struct {
	design *design.Design
	text   string
}

// New returns the desk of a new window, which holds a blank design.
func New(app fyne.App, config document.Config) *Desk {
	if config.Synthesize == nil {
		config.Synthesize = core.Synthesize
	}
	k := &Desk{
		App:    app,
		Window: app.NewWindow(""),
		Config: config,
		Doc:    document.New(config),
		Status: newStatus(),
		Tools:  edit.DefaultSettings(),
	}
	k.Doc.Replace(document.Source{Design: edit.Blank()})
	return k
}

// Connect has the signals follow the document, once every part is listening.
func (k *Desk) Connect() {
	k.Doc.OnEdit = k.edited
	k.Doc.OnOutcome = k.outcomeChanged
	k.Doc.OnTrouble = k.Trouble
	k.edited()
	k.outcomeChanged()
}

func (k *Desk) edited() {
	if !k.selected.In(k.Design().Mask) {
		k.selected = edit.Item{}
	}
	k.Edited.Emit()
}

func (k *Desk) outcomeChanged() {
	outcome := k.Doc.Outcome()
	now := drawn{k.Design(), outcome.Result, outcome.Draft}
	if now != k.drawn { // progress alone draws no plot
		k.drawn = now
		k.Redrawn.Emit()
	}
	k.Reported.Emit()
	k.Status.showTiming(outcome)
	if waiting := k.whenSolved; waiting != nil && !outcome.Solving {
		k.whenSolved = nil
		waiting()
	}
}

// Redraw shows the outcome again, after a change to what stands beside it.
func (k *Desk) Redraw() {
	k.Redrawn.Emit()
	k.Reported.Emit()
}

// Replace clears what belongs to the present design, round a call that gives the document another.
func (k *Desk) Replace(open func()) {
	k.Leaving.Emit()
	k.selected = edit.Item{}
	k.Tools = edit.DefaultSettings()
	k.SetTool(edit.Select)
	open()
	k.Opened.Emit()
	k.Redraw()
}

// Canvas returns the window's canvas.
func (k *Desk) Canvas() fyne.Canvas { return k.Window.Canvas() }

// Design returns the present design, which must not be changed.
func (k *Desk) Design() *design.Design { return k.Doc.Design() }

// Result returns the present design's verified result, or nil.
func (k *Desk) Result() *core.Result { return k.Doc.Outcome().Result }

// Placed returns the present design with its elements where its result has moved them, if it has.
func (k *Desk) Placed() *design.Design {
	if result := k.Result(); result != nil {
		return k.Design().Placed(result.Positions)
	}
	return k.Design()
}

// Positions returns the design's own positions of the elements, which must not be changed; none for an array at fault.
func (k *Desk) Positions() []r3.Vec { return k.layout().points }

// FileWarnings returns the warnings about the files that the design reads.
func (k *Desk) FileWarnings() []string { return k.layout().warnings }

func (k *Desk) layout() laidOut {
	if d := k.Design(); d != k.laidOut.design {
		points, _ := d.Array.Layout() // a fault is shown in the verdict
		k.laidOut = laidOut{d, points, designfile.Warnings(d)}
	}
	return k.laidOut
}

// LengthUnit returns the symbol of the design's unit of length.
func (k *Desk) LengthUnit() string { return wording.Symbol(k.Design().Array.Unit) }

// Name is what the design is called: by its file, or else by its own name.
func (k *Desk) Name() string {
	if path := k.Doc.Path(); path != "" {
		return filepath.Base(path)
	}
	return cmp.Or(strings.Join(strings.Fields(k.Design().Name), " "), "Untitled")
}

// Stem returns the start of a name for a file that belongs to the design.
func (k *Desk) Stem() string {
	const mostWords = 5
	if path := k.Doc.Path(); path != "" {
		return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	separates := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	words := strings.FieldsFunc(strings.ToLower(k.Design().Name), separates)
	return cmp.Or(strings.Join(words[:min(len(words), mostWords)], "-"), "design")
}
