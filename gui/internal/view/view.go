// Package view is the middle of the window: its tabs, and a file for each view. A view owns its state, reads the
// design and the result from the desk, and is listed once, in New.
package view

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"beamstudio/gui/internal/compare"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/imports"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/studies"
)

// Kit is what the views work with.
type Kit struct {
	*desk.Desk
	Comparisons *compare.Set
	Export      *export.Exporter
	Import      *imports.Importer
	Studies     *studies.Studies
}

// View is one tab. Only the open one is kept up to date.
type View struct {
	Name  string
	Plots []*plotview.Plot // the main one first

	bar  *form.Form // its options, side by side
	body fyne.CanvasObject
	draw func()        // shows the present outcome
	hint func() string // says what the pointer does
	// The rest may be nil.
	table   func() [][]string // what Copy takes, in place of the weights
	offered func() bool       // whether the design calls for the tab; the View menu opens it regardless
	// exported returns what is exported in place of one of the view's plots, once the weights are verified.
	exported func(*plotview.Plot) *plotview.Plot

	tabs *Tabs
	tab  *container.TabItem
}

const (
	zoomHint = "Turn the wheel to zoom, drag to pan, and double-click to show all."
	// ZoomStep is the magnification of one press of a button or a key.
	ZoomStep = 1.5
)

// newView returns a view that is its first plot, under an empty bar.
func newView(name string, plots ...*plotview.Plot) *View {
	v := &View{Name: name, Plots: plots, bar: form.NewBar(), hint: form.Fixed(zoomHint)}
	if len(plots) > 0 {
		v.body = plots[0]
	}
	return v
}

// IsOpen reports whether the view is the one on show.
func (v *View) IsOpen() bool { return v.tabs.current == v }

// Open brings the view to the front.
func (v *View) Open() { v.tabs.open(v) }

// ResetZoom shows the whole of each plot.
func (v *View) ResetZoom() {
	for _, p := range v.Plots {
		p.ResetZoom()
	}
}

// refresh draws the view again, with its bar, if it is open.
func (v *View) refresh() {
	if v.IsOpen() {
		v.draw()
		v.bar.Sync()
	}
}

// besidePlot lays a narrow panel beside a plot.
func besidePlot(plot, side fyne.CanvasObject, width float32) *fyne.Container {
	return container.NewBorder(nil, nil, nil, look.Sized(width, 100, side), plot)
}
