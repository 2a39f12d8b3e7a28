package view

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/readout"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting"
)

// Patterns are the three views of the pattern against its mask.
type Patterns struct {
	Cut *View

	kit       *Kit
	polar, uv *View
	line      *plotting.Line // of the cut through u-v; nil follows the main lobe
}

const smallPlotsKey = "small-plots"

func newPatterns(k *Kit) *Patterns {
	v := &Patterns{kit: k}
	v.Cut = v.newView("Pattern", func(p plotting.Pattern) plotting.Figure {
		return plotting.Cut{Pattern: p, Along: v.cutLine()}
	})
	v.polar = v.newView("Polar", func(p plotting.Pattern) plotting.Figure {
		return plotting.Polar{Pattern: p, Along: v.cutLine()}
	})
	v.uv = v.newView("u-v", v.inUSpace)
	k.Comparisons.Analysed.Listen(v.showSpread)
	return v
}

func (v *Patterns) newView(name string, figure func(plotting.Pattern) plotting.Figure) *View {
	k := v.kit
	main := plotview.New(k)
	small := newSmallPlots(k)
	split := container.NewVSplit(main, small.Container)
	split.Offset = 0.76

	w := newView(name, main, small.layout, small.detail)
	editor := &maskEditor{kit: k, views: v, view: w}
	main.Editor = editor
	main.ReadOut = readout.Pattern(main)
	w.body = split
	w.hint = editor.hint
	w.draw = func() {
		if !edit.Drawable(k.Design().Mask) {
			main.SetEmpty("The mask cannot be drawn until it is mended.")
			return
		}
		editor.pattern = k.pattern()
		shown := figure(editor.pattern)
		_, main.FreeAxes = shown.(plotting.Cut)
		main.SetFigure(shown)
		if small.Visible() != v.HasSmallPlots() {
			look.Reveal(small.Container, v.HasSmallPlots())
			split.Refresh()
		}
		if small.Visible() {
			small.draw(shown, v.cutLine())
		}
	}
	v.fillBar(w)
	return w
}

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

func (s *smallPlots) draw(main plotting.Figure, along plotting.Line) {
	s.layout.SetFigure(s.kit.layoutFigure())
	if plane, isMap := main.(plotting.Map); isMap {
		s.detail.Title = "Cut along the dashed line, in dB"
		s.detail.ReadOut = readout.Pattern(s.detail)
		s.detail.SetFigure(plotting.Cut{Pattern: inUV(plane.Pattern), Along: along})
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

// fillBar adds the options of the drawing tools.
func (v *Patterns) fillBar(w *View) {
	k, tools := v.kit, &v.kit.Tools
	editable := func() bool { return v.edits(w) }
	onCut := func() bool { return editable() && k.Design().Mask.Domain.IsCut() }
	onMap := func() bool { return editable() && !k.Design().Mask.Domain.IsCut() }
	rehint := func() { k.Status.Hint(w.hint()) }
	w.bar.Caption("Draw").When(editable)
	w.bar.Sized(96, form.Pick(wording.Shapes, &tools.Shape, rehint)).When(onMap)
	w.bar.Sized(0, form.Flag("Outside", &tools.Outside, rehint)).When(editable)
	w.bar.Sized(0, form.Flag("Mirrored", &tools.Mirror, rehint)).When(editable)
	w.bar.Sized(0, form.Flag("Freehand", &tools.Freehand, rehint)).When(onCut)

	level := func(label string, field *form.Field, tool edit.Tool, where func() bool) {
		applies := func() bool { return where() && tools.Tool == tool }
		w.bar.Caption(label).When(applies)
		w.bar.Sized(72, field.Unit("dB")).When(applies)
	}
	level("at", form.Bounded(&tools.CeilingDB, -160, 100), edit.Ceiling, onMap)
	level("at", form.Bounded(&tools.FloorDB, -160, 100), edit.Floor, onMap)
	level("±", form.Bounded(&tools.RippleDB, 0.001, 20), edit.FlatTop, editable)

	note := look.Muted("")
	w.bar.Object(look.Inset(4, 0, note), func() { note.SetText("The mask is drawn in the " + v.home().Name + " view.") }).
		When(func() bool { return !editable() })
}

// home is the view that suits the mask's domain.
func (v *Patterns) home() *View {
	switch domain := v.kit.Design().Mask.Domain; {
	case domain == mask.Azimuth:
		return v.polar
	case domain.IsCut():
		return v.Cut
	default:
		return v.uv
	}
}

func (v *Patterns) newDomain() {
	v.line = nil
	if v.Cut.IsOpen() || v.polar.IsOpen() || v.uv.IsOpen() {
		v.home().Open()
	}
}

// edits reports whether a view shows the mask's own domain, so that the mask can be drawn on it.
func (v *Patterns) edits(w *View) bool {
	domain := v.kit.Design().Mask.Domain
	switch {
	case w != v.uv:
		return domain.IsCut() && (w == v.Cut || w == v.polar)
	case domain.IsCut():
		return domain != mask.Azimuth && v.onLine()
	default:
		return true
	}
}

// onLine reports whether all the elements lie along x, so that the pattern depends on u alone.
func (v *Patterns) onLine() bool {
	points := v.kit.Positions()
	return !slices.ContainsFunc(points, func(p r3.Vec) bool { return p.Y != points[0].Y || p.Z != points[0].Z })
}

// inUV returns a pattern for a plot in u-v: without its mask, if that lies on a cut.
func inUV(p plotting.Pattern) plotting.Pattern {
	if !p.Mask.Domain.IsCut() {
		return p
	}
	return plotting.Pattern{Mask: mask.Mask{Domain: mask.UV}, Trace: p.Trace, Draft: p.Draft, Compare: p.Compare}
}

func (v *Patterns) inUSpace(p plotting.Pattern) plotting.Figure {
	switch {
	case !p.Mask.Domain.IsCut() || !v.onLine():
		return plotting.Map{Pattern: p, Line: new(v.cutLine())}
	case v.edits(v.uv):
		return plotting.Cut{Pattern: p, AgainstU: true}
	default:
		return plotting.Cut{Pattern: inUV(p)}
	}
}

// ChosenLine returns the line along which the user has cut the u-v plane, or nil.
func (v *Patterns) ChosenLine() *plotting.Line { return v.line }

// cutLine returns the line along which the u-v plane is cut. Its two points are its handles.
func (v *Patterns) cutLine() plotting.Line {
	if v.line != nil {
		return *v.line
	}
	m := v.kit.Design().Mask
	through := m.Domain.Direction(edit.Pivot(m))
	return plotting.Line{From: mask.Point{X: -1, Y: through.Y}, To: mask.Point{X: 1, Y: through.Y}}
}

// showSpread opens the cut along which a tolerance analysis has its band.
func (v *Patterns) showSpread() {
	spread := v.kit.Comparisons.Spread()
	if spread != nil && len(spread.At) > 1 && !v.kit.Design().Mask.Domain.IsCut() {
		v.line = &plotting.Line{From: spread.At[0], To: spread.At[len(spread.At)-1]}
	}
	v.Cut.Open()
	v.Cut.refresh()
}
