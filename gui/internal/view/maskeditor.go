package view

import (
	"math"
	"slices"

	"fyne.io/fyne/v2/driver/desktop"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/plotview"
	"beamstudio/internal/sizing"
	"beamstudio/plotting"
)

// maskEditor hands the presses on a plot of the pattern to the mask's editor, and its gestures to the document.
type maskEditor struct {
	kit     *Kit
	views   *Patterns
	view    *View
	pattern plotting.Pattern // as last drawn
}

func (m *maskEditor) editor(f plotting.Frame) (e edit.Editor, ok bool) {
	e = edit.Editor{
		Settings: m.kit.Tools,
		Pattern:  m.pattern,
		Frame:    f,
		Polar:    m.view == m.views.polar,
		Sliced:   m.views.slices(m.view),
		Selected: m.kit.Selected(),
		PeakDB:   sizing.PeakDB(m.kit.Design()),
	}
	e.Pattern.Mask = edit.WithFoundEdges(m.kit.Design().Mask, m.pattern.Mask)
	if m.kit.Design().Goal.Kind == design.Gain && len(e.Pattern.Mask.Beams) > 0 && len(m.pattern.Mask.Beams) > 0 {
		e.Pattern.Mask.Beams = slices.Clone(e.Pattern.Mask.Beams)
		e.Pattern.Mask.Beams[0].GainDB = m.pattern.Mask.Beams[0].GainDB // its handle lies at the level that was reached
	}
	upToDate := m.pattern.Mask.Domain == e.Pattern.Mask.Domain
	return e, (m.views.edits(m.view) || e.Sliced) && upToDate && edit.Drawable(e.Pattern.Mask)
}

// lineEnds returns where the handles of the cut's line lie, if the view has one.
func (m *maskEditor) lineEnds(f plotting.Frame) []r2.Vec {
	if figure, isMap := m.view.Plots[0].Shown().(plotting.Map); isMap && figure.Line != nil {
		return []r2.Vec{f.Place(r2.Vec(figure.Line.From)), f.Place(r2.Vec(figure.Line.To))}
	}
	return nil
}

func (m *maskEditor) lineEndAt(f plotting.Frame, at r2.Vec) int {
	if m.kit.Tools.Tool != edit.Select {
		return -1
	}
	return slices.IndexFunc(m.lineEnds(f), func(end r2.Vec) bool { return r2.Norm(r2.Sub(end, at)) < 8 })
}

// Press implements plotview.Editor.
func (m *maskEditor) Press(f plotting.Frame, press plotview.Press) *plotview.Drag {
	if end := m.lineEndAt(f, press.At); end >= 0 {
		return m.dragLine(f, end, press.Double)
	}
	e, ok := m.editor(f)
	if !ok {
		return nil
	}
	pointer := edit.Pointer{At: press.At, Free: press.Shift}
	gesture, found := e.Press(pointer)
	if press.Double && e.Tool == edit.Select {
		if corner, ok := e.ToggleCorner(pointer); ok {
			gesture = corner
		}
	}
	if !found {
		m.kit.Select(edit.Item{})
		return nil
	}
	reselect := func() {
		if gesture.Item.In(m.kit.Design().Mask) {
			m.kit.Select(gesture.Item)
		}
	}
	before := m.kit.Design()
	drag := m.kit.follow(gesture, pointer, reselect)
	drag.End = func() {
		m.kit.Doc.EndDrag()
		if e.Tool != edit.Select && gesture.Item.In(m.kit.Design().Mask) {
			m.kit.Tools.Outside = false // a second region outside the main lobe is rarely meant
			m.kit.SetTool(edit.Select)
			if before.Goal.Kind != m.kit.Design().Goal.Kind {
				m.kit.TellSideEffects(before)
			}
		}
	}
	return drag
}

// follow returns the drag that carries out a gesture as one step of the history.
func (k *Kit) follow(gesture edit.Gesture, press edit.Pointer, moved func()) *plotview.Drag {
	apply := func(at r2.Vec, free bool) {
		k.Doc.Drag(gesture.Label, func(d *design.Design) { gesture.Apply(d, edit.Pointer{At: at, Free: free}) })
		moved()
	}
	if gesture.Click {
		apply(press.At, press.Free)
	} else {
		moved()
	}
	return &plotview.Drag{Move: apply, End: k.Doc.EndDrag, Cancel: k.Doc.CancelDrag}
}

// dragLine moves one end of the cut's line. A double click has the line follow the main lobe again.
func (m *maskEditor) dragLine(f plotting.Frame, end int, reset bool) *plotview.Drag {
	if reset {
		m.views.cutter.follow(nil)
		m.view.draw()
	}
	return &plotview.Drag{Move: func(at r2.Vec, free bool) {
		step := 0.05
		if free {
			step = 0.001
		}
		round := func(x float64) float64 { return edit.Tidy(math.Round(min(max(x, -1), 1)/step) * step) }
		line := m.views.cutter.onMap(m.pattern).Along
		ends := [...]*mask.Point{&line.From, &line.To}
		*ends[end] = mask.Point{X: round(f.Data(at).X), Y: round(f.Data(at).Y)}
		if line.From != line.To {
			m.views.cutter.follow(&line)
			m.view.draw()
		}
	}}
}

// Cursor implements plotview.Editor.
func (m *maskEditor) Cursor(f plotting.Frame, at r2.Vec) desktop.Cursor {
	e, ok := m.editor(f)
	switch {
	case m.lineEndAt(f, at) >= 0:
		return desktop.PointerCursor
	case !ok:
		return desktop.DefaultCursor
	case e.Tool != edit.Select:
		return desktop.CrosshairCursor
	}
	switch gesture, found := e.Press(edit.Pointer{At: at}); {
	case !found:
		return desktop.DefaultCursor
	case gesture.Way == edit.Sideways && !e.Polar:
		return desktop.HResizeCursor
	case gesture.Way == edit.Upright && !e.Polar:
		return desktop.VResizeCursor
	default:
		return desktop.PointerCursor
	}
}

// Marks implements plotview.Editor.
func (m *maskEditor) Marks(f plotting.Frame) []plotview.Mark {
	var marks []plotview.Mark
	for _, end := range m.lineEnds(f) {
		marks = append(marks, plotview.Mark{At: end})
	}
	e, ok := m.editor(f)
	if !ok {
		return marks
	}
	for _, h := range slices.Backward(e.Handles()) {
		selected := h.Item == e.Selected
		spot := h.Item.Kind != edit.Region
		if selected || !spot && e.Pattern.Mask.Domain.IsCut() { // on a map, idle handles would hide the main lobe
			marks = append(marks, plotview.Mark{At: h.At, Selected: selected, Ring: spot})
		}
	}
	return marks
}

// hint says what the pointer does now.
func (m *maskEditor) hint() string {
	d, tools := m.kit.Design(), m.kit.Tools
	onCut := d.Mask.Domain.IsCut()
	const free = " Shift turns snapping off."
	switch shape := tools.ShapeOn(d.Mask); {
	case m.views.condition.Beam > 0:
		return "The mask is drawn with the first beam. " + zoomHint
	case m.views.slices(m.view):
		return "Drag a limit's line to change its level. Its shape is drawn in the " + m.views.chart.Name + " view."
	case !m.views.edits(m.view):
		return zoomHint
	case tools.Tool == edit.Select && len(d.Mask.Regions) == 0 && d.Goal.Kind != design.Beamwidth:
		return "Drag the beam to steer it. To hold the sidelobes down, choose Ceiling and drag on the plot."
	case tools.Tool == edit.Select && onCut:
		return "Drag a limit's line, ends or shading. Double-click a line for a corner." + free
	case tools.Tool == edit.Select && sizing.InAngles(d.Mask):
		return "Drag the beam or a shape to move it, and a shape's handles to size it." + free
	case tools.Tool == edit.Select:
		return "Drag a shape to move it, or its handles to size it. The dashed line's ends move the cut."
	case !tools.Tool.Draws():
		return "Click in the direction that it is to have." + free
	case !onCut && shape == mask.Sector:
		return "Drag from one corner to the opposite one." + free
	case !onCut && shape == mask.Polygon:
		return "Drag round the outline; it is simplified to a few corners."
	case !onCut && (tools.Tool == edit.Ceiling || tools.Tool == edit.Minimise):
		return "Drag from the shape's centre outward. Round the main lobe, it holds outside." + free
	case !onCut:
		return "Drag from the shape's centre outward." + free
	case tools.Outside && tools.Tool != edit.FlatTop:
		return "Drag across the main lobe, at the level that is to hold outside it." + free
	case tools.Freehand:
		return "Sketch the limit; it is simplified to a few corners."
	case tools.Tool == edit.Ceiling:
		return "Drag across the plot, starting at the level that you want. The main lobe is left clear." + free
	default:
		return "Drag from one end to the other, starting at the level that you want." + free
	}
}
