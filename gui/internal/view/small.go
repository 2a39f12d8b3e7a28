package view

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/readout"
	"beamstudio/plotting"
)

// smallPlots is the strip under a pattern: the layout, and either the weights or a cut through a map.
type smallPlots struct {
	*fyne.Container
	kit            *Kit
	layout, detail *plotview.Plot
}

func newSmallPlots(k *Kit) *smallPlots {
	s := &smallPlots{kit: k, layout: plotview.New(k), detail: plotview.New(k)}
	s.layout.Compact = true
	s.layout.Title = "Layout"
	s.layout.ReadOut = k.readLayout
	s.detail.Compact = true
	s.detail.FreeAxes = true
	s.Container = container.NewGridWithColumns(2, s.layout, s.detail)
	return s
}

func (s *smallPlots) draw(main plotting.Figure, marked plotting.Cut) {
	s.layout.SetFigure(s.kit.layoutFigure())
	if _, isMap := main.(plotting.Map); isMap {
		s.detail.Title = "Cut along the dashed line"
		s.detail.ReadOut = readout.Pattern(s.detail)
		s.detail.SetFigure(marked)
		return
	}
	s.detail.Title = "Amplitude and phase"
	s.detail.ReadOut = s.kit.readWeights
	s.detail.SetFigure(s.kit.weightsFigure())
}

// HasSmallPlots reports whether the small plots show under the pattern.
func (v *Patterns) HasSmallPlots() bool {
	return v.kit.App.Preferences().BoolWithFallback(smallPlotsKey, true)
}

// SwitchSmallPlots shows or hides the small plots.
func (v *Patterns) SwitchSmallPlots() {
	v.kit.App.Preferences().SetBool(smallPlotsKey, !v.HasSmallPlots())
	v.kit.Redraw()
	v.kit.MenuChanged.Emit()
}
