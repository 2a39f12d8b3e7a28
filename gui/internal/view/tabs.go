package view

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"beamstudio/core"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/internal/sizing"
	"beamstudio/plotting"
)

// Tabs is all the views.
type Tabs struct {
	fyne.CanvasObject
	List []*View

	Patterns *Patterns
	Layout   *Layout
	Review   *Review
	TradeOff *TradeOff

	kit       *Kit
	widget    *container.AppTabs
	current   *View
	domain    mask.Domain // that the views were last set up for, with the notation and the scale
	notation  mask.Notation
	scale     mask.Scale
	arranging bool // the tabs are being changed, and not by the user
}

// New returns the views of a kit's design.
func New(k *Kit) *Tabs {
	t := &Tabs{
		Patterns: newPatterns(k),
		Layout:   newLayout(k),
		Review:   newReview(k),
		TradeOff: newTradeOff(k),
		kit:      k,
		widget:   container.NewAppTabs(),
	}
	t.List = []*View{
		t.Patterns.Cut,
		t.Patterns.polar,
		t.Patterns.chart,
		t.Patterns.Solid,
		t.Layout.View,
		t.Review.View,
		newWeights(k),
		newFigures(k),
		t.TradeOff.View,
		newSearch(k),
	}
	for _, v := range t.List {
		v.tabs = t
		v.tab = container.NewTabItem(v.Name, container.NewBorder(t.barOf(v), nil, nil, nil, v.body))
	}
	t.CanvasObject = t.widget
	t.current = t.List[0]
	t.arrange()
	t.widget.OnSelected = t.clicked

	k.PlotItems = t.plotItems
	k.Edited.Listen(t.edited)
	k.Redrawn.Listen(func() { t.current.refresh() })
	k.Reselected.Listen(t.remark)
	k.ToolChanged.Listen(t.toolChanged)
	k.Opened.Listen(func() {
		t.Patterns.returnToMask()
		t.Patterns.condition = core.Condition{}
		t.Patterns.home().Open()
		t.newAxes()
	})
	return t
}

// barOf returns a view's own options, and then the buttons that every plot has.
func (t *Tabs) barOf(v *View) fyne.CanvasObject {
	bar := look.Row(0, container.NewCenter(v.bar.Container), layout.NewSpacer())
	if len(v.Plots) > 0 {
		bar.Add(look.Flat("", theme.ZoomOutIcon(), func() { t.Focus().Zoom(1 / ZoomStep) }))
		bar.Add(look.Flat("", theme.ZoomInIcon(), func() { t.Focus().Zoom(ZoomStep) }))
		bar.Add(look.Flat("Fit", nil, v.ResetZoom))
		bar.Add(look.Flat("Image…", theme.FileImageIcon(), t.kit.Command(t.ExportPlot)))
	}
	return look.Inset(4, 0, container.NewHScroll(bar))
}

// arrange gives a tab to the open view, and to each that the design calls for.
func (t *Tabs) arrange() {
	var items []*container.TabItem
	for _, v := range t.List {
		if v.IsOpen() || v.offered == nil || v.offered() {
			items = append(items, v.tab)
		}
	}
	t.arranging = true
	if !slices.Equal(items, t.widget.Items) {
		t.widget.SetItems(items)
	}
	if t.widget.Selected() != t.current.tab {
		t.widget.Select(t.current.tab)
	}
	t.arranging = false
}

func (t *Tabs) clicked(tab *container.TabItem) {
	if !t.arranging {
		t.open(t.List[slices.IndexFunc(t.List, func(v *View) bool { return v.tab == tab })])
	}
}

func (t *Tabs) open(v *View) {
	if v.IsOpen() {
		return
	}
	t.kit.Settle()
	t.current = v
	t.arrange()
	if !t.Patterns.edits(v) {
		t.kit.SetTool(edit.Select)
	}
	v.refresh()
	t.hint()
	t.kit.Pointing("")
}

// Current returns the open view.
func (t *Tabs) Current() *View { return t.current }

func (t *Tabs) hint() { t.kit.Status.Hint(t.current.hint()) }

// remark moves the handles, which need not wait for a solve.
func (t *Tabs) remark() {
	for _, p := range t.current.Plots {
		p.Remark()
	}
}

func (t *Tabs) edited() {
	m := t.kit.Design().Mask
	if m.Domain != t.domain || sizing.Notation(m) != t.notation || m.Scale != t.scale {
		t.newAxes()
	}
	if m.Domain != t.domain {
		t.Patterns.goHome()
	}
	t.domain, t.notation, t.scale = m.Domain, sizing.Notation(m), m.Scale
	t.arrange()
	t.remark()
	t.hint()
}

// toolChanged opens a view on which the tool can draw, unless one is open.
func (t *Tabs) toolChanged() {
	if t.kit.Tools.Tool != edit.Select && !t.Patterns.edits(t.current) {
		t.Patterns.returnToMask()
		if !t.Patterns.edits(t.current) {
			t.Patterns.home().Open()
		}
		t.current.refresh()
	}
	t.current.bar.Sync()
	t.hint()
}

// newAxes sets the views up for a mask that lies on other axes.
func (t *Tabs) newAxes() {
	for _, v := range t.List {
		v.ResetZoom()
	}
	t.Patterns.newAxes()
	if chart := t.Patterns.chart; chart.tab.Text != chart.Name {
		chart.tab.Text = chart.Name
		t.widget.Refresh()
	}
	t.kit.MenuChanged.Emit()
	t.hint()
}

// Focus returns the plot that commands act on: the one last pressed, or else the view's main one.
func (t *Tabs) Focus() *plotview.Plot {
	plots := t.current.Plots
	switch {
	case slices.Contains(plots, t.kit.LastTouched()) && t.kit.LastTouched().Visible():
		return t.kit.LastTouched()
	case len(plots) > 0:
		return plots[0]
	default:
		return plotview.New(t.kit)
	}
}

func (t *Tabs) plotItems(p *plotview.Plot) []*fyne.MenuItem {
	k := t.kit
	items := []*fyne.MenuItem{fyne.NewMenuItem("Export this plot…", func() { t.exportPlot(p) })}
	if _, editing := p.Editor.(*maskEditor); !editing || k.Selected() == (edit.Item{}) {
		return items
	}
	items = append(items, fyne.NewMenuItemSeparator(), fyne.NewMenuItem("Delete the selected part", k.DeleteSelected))
	if k.Selected().Kind == edit.Region {
		items = append(items, fyne.NewMenuItem("Mirror it about the beam", k.MirrorSelected))
	}
	return items
}

// ExportPlot exports the plot that commands act on.
func (t *Tabs) ExportPlot() { t.exportPlot(t.Focus()) }

// exportPlot exports a plot. One of the weights or their pattern waits until they are verified.
func (t *Tabs) exportPlot(plot *plotview.Plot) {
	name := strings.ToLower(t.current.Name)
	figure, _ := plot.Figure()
	if showsWeights(figure) && !t.kit.InDialog() {
		exported := t.current.exported
		t.kit.WithResult(func(*core.Result) {
			if exported != nil {
				plot = exported(plot)
			}
			t.kit.Export.OfferPlot(plot, name)
		})
		return
	}
	t.kit.Export.OfferPlot(plot, name)
}

// showsWeights reports whether a figure may be that of a draft.
func showsWeights(figure plotting.Figure) bool {
	switch figure.(type) {
	case plotting.Cut, plotting.Polar, plotting.Map, plotting.AxialRatio, plotting.Solid, plotting.Weights:
		return true
	default:
		return false
	}
}

// CopyTable puts the open view's table, or else the weights, on the clipboard.
func (t *Tabs) CopyTable() {
	if t.current.table == nil {
		t.kit.Export.CopyWeights()
	} else if cells := t.current.table(); len(cells) > 0 {
		t.kit.Export.Copy(export.TableOf(cells), "the table")
	}
}

// Delete deletes what is selected: elements in the layout, and elsewhere a part of the mask.
func (t *Tabs) Delete() {
	if t.Layout.IsOpen() {
		t.Layout.deleteChosen()
	} else {
		t.kit.DeleteSelected()
	}
}

// Deselect gives up every selection.
func (t *Tabs) Deselect() {
	t.kit.Select(edit.Item{})
	t.Layout.reset()
	t.hint()
}
