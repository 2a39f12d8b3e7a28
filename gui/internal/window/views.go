package window

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
)

// view is one tab of the middle of the window. Only the open one is kept up to date.
type view struct {
	name  string
	bar   *form.Form // its options, side by side
	body  fyne.CanvasObject
	plots []*plotview.Plot // the main one first
	show  func()           // draws the present outcome
	hint  func() string
	table func() [][]string // what Copy takes; nil for the weights
}

func newView(name string, plots ...*plotview.Plot) *view {
	return &view{name: name, bar: form.NewBar(), plots: plots, body: plots[0], hint: form.Fixed(zoomHint)}
}

const (
	zoomHint = "Turn the wheel to zoom, drag to pan, and double-click to show all."
	zoomStep = 1.5
)

type views struct {
	s       *Studio
	tabs    *container.AppTabs
	list    []*view
	touched *plotview.Plot

	patterns *patternViews
	layout   *layoutView
	review   *reviewView
	tradeOff *tradeOffView
}

func newViews(s *Studio) *views {
	v := &views{s: s, tabs: container.NewAppTabs()}
	v.patterns, v.layout, v.review, v.tradeOff = newPatternViews(s), newLayoutView(s), newReviewView(s), newTradeOffView(s)
	v.list = []*view{
		v.patterns.cut, v.patterns.polar, v.patterns.uv, v.layout.view, v.review.view,
		newWeightsView(s), newFiguresView(s), v.tradeOff.view, newSearchView(s),
	}
	for _, each := range v.list {
		bar := look.Row(0, container.NewCenter(each.bar.Container), layout.NewSpacer())
		if len(each.plots) > 0 {
			bar.Add(look.Flat("", theme.ZoomOutIcon(), func() { v.focus().Zoom(1 / zoomStep) }))
			bar.Add(look.Flat("", theme.ZoomInIcon(), func() { v.focus().Zoom(zoomStep) }))
			bar.Add(look.Flat("Fit", nil, v.resetZoom))
			bar.Add(look.Flat("Image…", theme.FileImageIcon(), s.command(func() { s.exportPlot(v.focus()) })))
		}
		top := look.Inset(4, 0, container.NewHScroll(bar))
		v.tabs.Append(container.NewTabItem(each.name, container.NewBorder(top, nil, nil, nil, each.body)))
	}
	v.tabs.OnSelected = func(*container.TabItem) {
		s.settle()
		v.touched = nil
		if !v.patterns.edits(v.current()) {
			s.setTool(edit.Select)
		}
		v.show()
		s.status.hint(v.hint())
		s.Pointing("")
	}
	return v
}

func (v *views) current() *view { return v.list[v.tabs.SelectedIndex()] }

func (v *views) open(which *view) { v.tabs.SelectIndex(slices.Index(v.list, which)) }

func (v *views) hint() string { return v.current().hint() }

func (v *views) show() {
	v.current().show()
	v.syncBar()
}

func (v *views) syncBar() { v.current().bar.Sync() }

// remark moves the handles, which need not wait for a solve.
func (v *views) remark() {
	for _, p := range v.current().plots {
		p.Remark()
	}
}

// focus returns the plot that commands act on: the one last pressed, or else the view's main one.
func (v *views) focus() *plotview.Plot {
	plots := v.current().plots
	switch {
	case slices.Contains(plots, v.touched):
		return v.touched
	case len(plots) > 0:
		return plots[0]
	default:
		return plotview.New(v.s)
	}
}

func (v *views) resetZoom() {
	for _, p := range v.current().plots {
		p.ResetZoom()
	}
}

func (v *views) cancelDrag() bool { return v.touched != nil && v.touched.CancelDrag() }

// showEditor opens a view on which the mask can be drawn, unless one is open.
func (v *views) showEditor() {
	if !v.patterns.edits(v.current()) {
		v.open(v.patterns.home())
	}
}

// newDomain sets the views up for a mask that lies on other axes.
func (v *views) newDomain() {
	for _, each := range v.list {
		for _, p := range each.plots {
			p.ResetZoom()
		}
	}
	v.patterns.line = nil
	if p := v.patterns; slices.Contains([]*view{p.cut, p.polar, p.uv}, v.current()) {
		v.open(p.home())
	}
	v.s.buildMenu()
	v.s.status.hint(v.hint())
}

// newDesign sets the views up for another design.
func (v *views) newDesign() {
	v.layout.reset()
	v.tradeOff.clear()
	v.open(v.patterns.home())
	v.newDomain()
}

// panel lays a narrow panel beside a plot.
func panel(plot, side fyne.CanvasObject, width float32) *fyne.Container {
	return container.NewBorder(nil, nil, nil, look.Sized(width, 100, side), plot)
}
