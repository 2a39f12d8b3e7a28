package window

import (
	"fmt"
	"math"
	"math/cmplx"

	"fyne.io/fyne/v2/container"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// patternViews are the three views of the pattern against its mask.
type patternViews struct {
	s              *Studio
	cut, polar, uv *view
	line           *plotting.Line // of the cut through u-v; nil follows the main lobe
}

func newPatternViews(s *Studio) *patternViews {
	v := &patternViews{s: s}
	v.cut = v.newView("Pattern", func(p plotting.Pattern) plotting.Figure { return plotting.Cut{Pattern: p, Along: v.cutLine()} })
	v.polar = v.newView("Polar", func(p plotting.Pattern) plotting.Figure { return plotting.Polar{Pattern: p, Along: v.cutLine()} })
	v.uv = v.newView("u-v", v.inUSpace)
	return v
}

func (v *patternViews) newView(name string, figure func(plotting.Pattern) plotting.Figure) *view {
	s := v.s
	main, left, right := plotview.New(s), plotview.New(s), plotview.New(s)
	left.Compact, right.Compact, right.FreeAxes, left.Title = true, true, true, "Layout"
	w := newView(name, main, left, right)
	strip := container.NewGridWithColumns(2, left, right)
	split := container.NewVSplit(main, strip)
	split.Offset, w.body = 0.76, split
	editor := &maskEditor{s: s, views: v, view: w}
	main.Editor, main.ReadOut, left.ReadOut = editor, readPattern(main), s.readLayout
	w.hint = editor.hint
	w.show = func() {
		if !edit.Drawable(s.design().Mask) {
			main.SetEmpty("The mask cannot be drawn until it is mended.")
			return
		}
		editor.pattern = s.pattern()
		shown := figure(editor.pattern)
		_, main.FreeAxes = shown.(plotting.Cut)
		main.SetFigure(shown)
		if strip.Visible() != s.showsStrip() {
			look.Reveal(strip, s.showsStrip())
			split.Refresh()
		}
		if !strip.Visible() {
			return
		}
		left.SetFigure(s.layoutFigure())
		if _, isMap := shown.(plotting.Map); isMap {
			right.Title, right.ReadOut = "Cut along the dashed line, in dB", readPattern(right)
			right.SetFigure(plotting.Cut{Pattern: inUV(editor.pattern), Along: v.cutLine()})
		} else {
			right.Title, right.ReadOut = "Amplitude and phase", s.readWeights
			right.SetFigure(s.weightsFigure())
		}
	}
	v.fillBar(w)
	return w
}

func (v *patternViews) fillBar(w *view) {
	s, tools := v.s, &v.s.tools
	onCut := func() bool { return v.edits(w) && s.design().Mask.Domain.IsCut() }
	onMap := func() bool { return v.edits(w) && !s.design().Mask.Domain.IsCut() }
	rehint := func() { s.status.hint(w.hint()) }
	w.bar.Caption("Draw").When(func() bool { return v.edits(w) })
	w.bar.Sized(96, form.Pick(inspector.Shapes, &tools.Shape, rehint)).When(onMap)
	w.bar.Sized(0, form.Flag("Outside", &tools.Outside, rehint)).When(func() bool { return v.edits(w) })
	w.bar.Sized(0, form.Flag("Mirrored", &tools.Mirror, rehint)).When(func() bool { return v.edits(w) })
	w.bar.Sized(0, form.Flag("Freehand", &tools.Freehand, rehint)).When(onCut)
	level := func(label string, field *form.Field, when func() bool) {
		w.bar.Caption(label).When(when)
		w.bar.Sized(72, field.Unit("dB")).When(when)
	}
	level("at", form.Bounded(&tools.CeilingDB, -160, 100), func() bool { return onMap() && tools.Tool == edit.Ceiling })
	level("at", form.Bounded(&tools.FloorDB, -160, 100), func() bool { return onMap() && tools.Tool == edit.Floor })
	level("±", form.Bounded(&tools.RippleDB, 0.001, 20), func() bool { return v.edits(w) && tools.Tool == edit.FlatTop })
	note := look.Muted("")
	w.bar.Object(look.Inset(4, 0, note), func() { note.SetText("The mask is drawn in the " + v.home().name + " view.") }).
		When(func() bool { return !v.edits(w) })
}

// home is the view that suits the mask's domain.
func (v *patternViews) home() *view {
	switch domain := v.s.design().Mask.Domain; {
	case domain == mask.Azimuth:
		return v.polar
	case domain.IsCut():
		return v.cut
	default:
		return v.uv
	}
}

// edits reports whether a view shows the mask's own domain, so that the mask can be drawn on it.
func (v *patternViews) edits(w *view) bool {
	domain := v.s.design().Mask.Domain
	if w == v.uv {
		return !domain.IsCut() || domain != mask.Azimuth && v.onLine()
	}
	return domain.IsCut() && (w == v.cut || w == v.polar)
}

// onLine reports whether all the elements lie along x, so that the pattern depends on u alone.
func (v *patternViews) onLine() bool {
	points := v.s.positions()
	for _, p := range points {
		if p.Y != points[0].Y || p.Z != points[0].Z {
			return false
		}
	}
	return true
}

// inUV returns a pattern for a plot in u-v: without its mask, if that lies on a cut.
func inUV(p plotting.Pattern) plotting.Pattern {
	if !p.Mask.Domain.IsCut() {
		return p
	}
	return plotting.Pattern{Mask: mask.Mask{Domain: mask.UV}, Trace: p.Trace, Draft: p.Draft, Compare: p.Compare}
}

func (v *patternViews) inUSpace(p plotting.Pattern) plotting.Figure {
	switch {
	case !p.Mask.Domain.IsCut() || !v.onLine():
		return plotting.Map{Pattern: p, Line: new(v.cutLine())}
	case v.edits(v.uv):
		return plotting.Cut{Pattern: p, AgainstU: true}
	default:
		return plotting.Cut{Pattern: inUV(p)}
	}
}

// cutLine returns the line along which the u-v plane is cut. Its two points are its handles.
func (v *patternViews) cutLine() plotting.Line {
	if v.line != nil {
		return *v.line
	}
	m := v.s.design().Mask
	through := m.Domain.Direction(edit.Pivot(m))
	return plotting.Line{From: mask.Point{X: -1, Y: through.Y}, To: mask.Point{X: 1, Y: through.Y}}
}

// patternOf returns a document's pattern against its mask. Weights of another design are only ever a draft.
func patternOf(doc *document.Document) plotting.Pattern {
	o := doc.Outcome()
	if o.Result != nil {
		p := plotting.PatternOf(o.Result)
		p.Trace.Label = look.Typeset(o.Lender)
		return p
	}
	p := plotting.Pattern{Mask: doc.Design().Mask, Draft: true}
	if o.Draft != nil {
		p.Trace = plotting.Trace{Array: o.Draft.Array, Weights: o.Draft.Weights}
	}
	if o.Last != nil {
		p.Report = o.Last.Report // only for the height at which the objective regions are drawn
	}
	return p
}

// pattern returns what the plots of the pattern show now, with the comparisons and the tolerance band.
func (s *Studio) pattern() plotting.Pattern {
	p := patternOf(s.doc)
	for _, c := range s.allComparisons() {
		if c.result != nil {
			p.Compare = append(p.Compare, plotting.Trace{Label: look.Typeset(c.label), Array: c.result.Array, Weights: c.result.Weights})
		}
	}
	if spread := s.currentSpread(); spread != nil {
		p.Band = report.Band(spread)
	}
	return p
}

// fixed writes a number to some decimals, and never as −0.
func fixed(value float64, decimals int) string {
	scale := math.Pow10(decimals)
	return fmt.Sprintf("%.*f", decimals, math.Round(value*scale)/scale+0)
}

// signed is fixed, with a true minus sign.
func signed(value float64, decimals int) string { return look.Typeset(fixed(value, decimals)) }

func levelAt(p plotting.Pattern, r r3.Vec) string {
	if p.Trace.Array == nil || p.Trace.Array.Len() != len(p.Trace.Weights) || !p.Trace.Array.Covers(r) {
		return ""
	}
	var field [1]complex128
	p.Trace.Array.Field(p.Trace.Weights).At(field[:], []r3.Vec{r})
	name := "pattern"
	if p.Draft {
		name = "draft"
	}
	return "     " + name + " " + signed(mask.DB(cmplx.Abs(field[0])), 2) + " dB"
}

// readPattern returns the read-out of a plot of the pattern.
func readPattern(plot *plotview.Plot) func(plotting.Frame, r2.Vec) string {
	inPlane := func(p plotting.Pattern, at mask.Point) string {
		text := "u = " + signed(at.X, 3) + ", v = " + signed(at.Y, 3)
		if sine := math.Hypot(at.X, at.Y); sine <= 1 {
			text += " (θ " + signed(math.Asin(sine)*180/math.Pi, 1) + "°, φ " + signed(math.Atan2(at.Y, at.X)*180/math.Pi, 1) + "°)"
		}
		return text + levelAt(p, mask.UVSquare.Direction(at))
	}
	onCut := func(p plotting.Pattern, data r2.Vec) string {
		domain, at, name := p.Mask.Domain, mask.Point{X: data.X}, "φ"
		if !domain.Contains(at) {
			return ""
		}
		if domain == mask.Broadside {
			name = "θ"
		}
		return name + " = " + signed(at.X, 1) + "°     pointer " + signed(data.Y, 1) + " dB" + levelAt(p, domain.Direction(at))
	}
	return func(f plotting.Frame, at r2.Vec) string {
		data := f.Data(at)
		switch figure := plot.Shown().(type) {
		case plotting.Map:
			return inPlane(figure.Pattern, mask.Point(data))
		case plotting.Cut:
			if figure.Mask.Domain.IsCut() {
				return onCut(figure.Pattern, data)
			}
			return inPlane(figure.Pattern, figure.Along.At(data.X))
		case plotting.Polar:
			if figure.Mask.Domain.IsCut() {
				return onCut(figure.Pattern, data)
			}
			if along := r2.Sub(r2.Vec(figure.Along.At(1)), r2.Vec(figure.Along.At(0))); math.Abs(data.X) <= 90 {
				return inPlane(figure.Pattern, mask.Point(r2.Scale(math.Sin(data.X*math.Pi/180), along)))
			}
		}
		return ""
	}
}
