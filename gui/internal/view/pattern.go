package view

import (
	"slices"

	"fyne.io/fyne/v2/container"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/readout"
	"beamstudio/gui/internal/wording"
	"beamstudio/internal/sizing"
	"beamstudio/plotting"
)

// Patterns are the views of the pattern against its mask: its cuts, on Cartesian and polar axes, its map and its solid.
type Patterns struct {
	Cut, Solid *View

	kit          *Kit
	polar, chart *View

	cutter     cutter
	condition  core.Condition
	axialRatio bool // takes the place of the level in the Cartesian cuts
}

const (
	smallPlotsKey = "small-plots"
	undrawable    = "The mask cannot be drawn until it is mended."
)

func newPatterns(k *Kit) *Patterns {
	v := &Patterns{kit: k, cutter: newCutter()}
	v.Cut = v.newView("Pattern", v.cartesianFigures)
	v.addCutChoice(v.Cut)
	v.Cut.bar.Sized(0, form.Flag("Axial ratio", &v.axialRatio, v.Cut.refresh)).When(v.polarised)
	v.Cut.exported = v.bothCutsInOne
	v.polar = v.newView("Polar", v.polarFigures)
	v.addCutChoice(v.polar)
	v.chart = v.newView("u-v", v.chartFigures)
	v.addCrossChoice(v.chart)
	v.Solid = newSolid(v)
	k.Comparisons.Analysed.Listen(v.showSpread)
	return v
}

// newView returns a view of one figure of the pattern, or of two side by side.
func (v *Patterns) newView(name string, figures func(plotting.Pattern) []plotting.Figure) *View {
	k := v.kit
	main, second, small := plotview.New(k), plotview.New(k), newSmallPlots(k)
	w := newView(name, main, second, small.layout, small.detail)
	editor := &maskEditor{kit: k, views: v, view: w}
	conditions := newConditionBar(v, w)
	main.Editor = editor
	second.Editor = editor
	main.ReadOut = readout.Pattern(main)
	second.ReadOut = readout.Pattern(second)
	second.Hide()
	pair := container.NewGridWithRows(1, main, second)
	split := container.NewVSplit(conditions.under(pair), small.Container)
	split.Offset = 0.76
	w.body = split
	w.hint = editor.hint
	w.draw = func() {
		if !edit.Drawable(k.Design().Mask) {
			main.SetEmpty(undrawable)
			second.SetEmpty("")
			return
		}
		editor.pattern = conditions.choose(k.pattern())
		shown := figures(editor.pattern)
		if second.Visible() != (len(shown) > 1) {
			look.Reveal(second, len(shown) > 1)
			pair.Refresh()
			w.ResetZoom()
		}
		for i, figure := range shown {
			w.Plots[i].FreeAxes = isCartesian(figure)
			w.Plots[i].SetFigure(figure)
		}
		if small.Visible() != v.HasSmallPlots() {
			look.Reveal(small.Container, v.HasSmallPlots())
			split.Refresh()
		}
		if small.Visible() {
			small.draw(shown[0], v.cutter.onMap(editor.pattern))
		}
	}
	v.fillBar(w)
	return w
}

func isCartesian(figure plotting.Figure) bool {
	switch figure.(type) {
	case plotting.Cut, plotting.AxialRatio:
		return true
	default:
		return false
	}
}

func (v *Patterns) showsAxialRatio() bool { return v.axialRatio && v.polarised() }

func (v *Patterns) cartesianFigures(p plotting.Pattern) (figures []plotting.Figure) {
	for _, cut := range v.cutter.cuts(p) {
		if v.showsAxialRatio() {
			figures = append(figures, plotting.AxialRatio{Cut: cut})
		} else {
			figures = append(figures, cut)
		}
	}
	return figures
}

func (v *Patterns) polarFigures(p plotting.Pattern) (figures []plotting.Figure) {
	for _, cut := range v.cutter.cuts(p) {
		figures = append(figures, plotting.Polar{Pattern: p, Along: cut.Along, Slice: cut.Slice})
	}
	return figures
}

func (v *Patterns) chartFigures(p plotting.Pattern) []plotting.Figure {
	switch cut := v.cutter.onMap(p); {
	case cut.Slice.Kind != "":
		return []plotting.Figure{plotting.Map{Pattern: p, Slice: cut.Slice}}
	case !p.Mask.Domain.IsCut() || !v.onLine():
		return []plotting.Figure{plotting.Map{Pattern: p, Line: &cut.Along}}
	case !p.Mask.Domain.IsCircle():
		return []plotting.Figure{plotting.Cut{Pattern: p, AgainstU: true}}
	default:
		return []plotting.Figure{plotting.Cut{Pattern: inUV(p)}}
	}
}

// bothCutsInOne returns, for either of two principal cuts, a plot that holds both.
func (v *Patterns) bothCutsInOne(plot *plotview.Plot) *plotview.Plot {
	figure, _ := plot.Figure()
	cut, isCut := figure.(plotting.Cut)
	if !isCut || len(v.cutter.cuts(cut.Pattern)) < 2 {
		return plot
	}
	both := plotview.New(v.kit)
	both.SetFigure(plotting.Cuts{Pattern: cut.Pattern})
	return both
}

// fillBar adds the options of the drawing tools.
func (v *Patterns) fillBar(w *View) {
	k, tools := v.kit, &v.kit.Tools
	m := func() mask.Mask { return k.Design().Mask }
	editable := func() bool { return v.edits(w) }
	onCut := func() bool { return editable() && m().Domain.IsCut() }
	onMap := func() bool { return editable() && !m().Domain.IsCut() }
	rehint := func() { k.Status.Hint(w.hint()) }
	w.bar.Caption("Draw").When(editable)
	w.bar.Sized(96, form.Pick(wording.Shapes, &tools.Shape, rehint)).When(func() bool { return onMap() && !sizing.InAngles(m()) })
	w.bar.Sized(96, form.Pick(wording.AngularShapes, &tools.Shape, rehint)).When(func() bool { return onMap() && sizing.InAngles(m()) })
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
		When(func() bool { return m().Domain.IsCut() && w != v.home() && !v.showsDomain(w) })
}

// home is the view that suits the mask's domain.
func (v *Patterns) home() *View {
	switch domain := v.kit.Design().Mask.Domain; {
	case domain == mask.Azimuth || domain == mask.Elevation: // which stands upright there
		return v.polar
	case domain.IsCut():
		return v.Cut
	default:
		return v.chart
	}
}

// newAxes sets the views up for a mask in another domain or notation.
func (v *Patterns) newAxes() {
	v.cutter = newCutter()
	v.chart.Name = "u-v"
	if sizing.InAngles(v.kit.Design().Mask) {
		v.chart.Name = "Map"
	}
}

// goHome opens the view that suits the mask's domain, in place of another of the pattern.
func (v *Patterns) goHome() {
	if v.Cut.IsOpen() || v.polar.IsOpen() || v.chart.IsOpen() {
		v.home().Open()
	}
}

// returnToMask has the views show the mask as it is edited: under the first beam, and against the pattern's level.
func (v *Patterns) returnToMask() {
	v.condition.Beam = 0
	v.axialRatio = false
}

// showsDomain reports whether a view's axes are those of the mask's own domain.
func (v *Patterns) showsDomain(w *View) bool {
	domain := v.kit.Design().Mask.Domain
	switch {
	case w != v.chart:
		return domain.IsCut() && (w == v.Cut || w == v.polar)
	case domain.IsCut():
		return domain != mask.Azimuth && v.onLine()
	default:
		return true
	}
}

// showsMask reports whether a view shows the mask as it is edited.
func (v *Patterns) showsMask(w *View) bool {
	return v.condition.Beam == 0 && !(w == v.Cut && v.showsAxialRatio())
}

// edits reports whether the mask can be drawn on a view as it is now.
func (v *Patterns) edits(w *View) bool { return v.showsDomain(w) && v.showsMask(w) }

// slices reports whether a view shows cuts through a mask that has two angles.
func (v *Patterns) slices(w *View) bool {
	return !v.kit.Design().Mask.Domain.IsCut() && w != v.chart && v.showsMask(w)
}

// onLine reports whether all the elements lie along the cut's own axis, so that one direction cosine sets the pattern.
func (v *Patterns) onLine() bool {
	points := v.kit.Positions()
	upright := v.kit.Design().Mask.Domain == mask.Elevation
	return !slices.ContainsFunc(points, func(p r3.Vec) bool {
		offset := r3.Sub(p, points[0])
		return offset.Z != 0 || upright && offset.X != 0 || !upright && offset.Y != 0
	})
}

// inUV returns a pattern on a cut for a plot in u-v, without its mask.
func inUV(p plotting.Pattern) plotting.Pattern {
	flat := mask.Mask{Domain: mask.UV, Scale: p.Mask.Scale, Polarisation: p.Mask.Polarisation}
	return plotting.Pattern{Mask: flat, Trace: p.Trace, Draft: p.Draft, Compare: p.Compare}
}

// ChosenLine returns the line along which the user has cut the u-v plane, or nil.
func (v *Patterns) ChosenLine() *plotting.Line { return v.cutter.line }

// showSpread opens the cut along which a tolerance analysis has its band.
func (v *Patterns) showSpread() {
	spread, m := v.kit.Comparisons.Spread(), v.kit.Design().Mask
	if spread != nil && len(spread.At) > 1 && m.Domain.IsPlane() && sizing.Notation(m) != mask.AzEl {
		v.cutter.follow(&plotting.Line{From: spread.At[0], To: spread.At[len(spread.At)-1]})
	} else {
		v.cutter.kind = bothCuts
	}
	v.returnToMask()
	v.Cut.Open()
	v.Cut.refresh()
}
