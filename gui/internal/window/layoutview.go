package window

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/sheet"
	"beamstudio/plotting"
)

// layoutView is the editor of the elements: a plot beside a table of coordinates.
type layoutView struct {
	*view
	s        *Studio
	chosen   []int // indices from 0, in order
	adding   bool
	symmetry edit.Symmetry
	byPhase  bool
	numbers  bool

	side   *form.Form
	fields [3]*form.Field
	sheet  *sheet.Sheet
	listed []r3.Vec // what the sheet shows
}

func newLayoutView(s *Studio) *layoutView {
	plot := plotview.New(s)
	l := &layoutView{view: newView("Layout", plot), s: s, sheet: sheet.New(), numbers: true}
	plot.Editor, plot.ReadOut, l.show, l.table = l, s.readLayout, l.draw, l.coordinates
	l.hint = func() string {
		if l.adding {
			return "Click to add an element. Shift turns snapping off."
		}
		return "Drag an element, or a box round several. Shift-click adds to the selection. The middle button pans."
	}
	l.bar.Sized(0, form.Flag("Add", &l.adding, func() { s.status.hint(l.hint()) }))
	l.bar.Sized(128, form.Pick(form.Offer(edit.NoSymmetry, "No symmetry").With(edit.ThroughCentre, "Keep opposites").
		With(edit.BothAxes, "Keep mirrors"), &l.symmetry, l.draw))
	l.bar.Sized(116, form.Pick(form.Offer(false, "By amplitude").With(true, "By phase"), &l.byPhase, l.draw))
	l.bar.Sized(0, form.Flag("Numbers", &l.numbers, l.draw))

	const width = 216
	l.side = form.New(width, 20)
	l.side.Note(l.describeChoice)
	for axis := range l.fields {
		l.fields[axis] = l.coordinate(axis).UnitOf(s.lengthUnit)
		l.side.Row("xyz"[axis:axis+1], l.fields[axis]).When(func() bool { return len(l.chosen) == 1 })
	}
	some := func() bool { return len(l.chosen) > 0 }
	l.side.Wide(
		form.Button("Off / on", nil, func() { l.change("Switch elements", edit.SwitchElements) }).EnabledWhen(some),
		form.Button("Keep", nil, func() { l.change("Keep elements", edit.PinElements) }).
			EnabledWhen(func() bool { return some() && s.design().Goal.Kind == design.Elements }),
		form.Button("Delete", nil, s.deleteSelection).EnabledWhen(some))
	entry := form.New(width, 20)
	entry.Wide(form.Button("Type…", theme.DocumentCreateIcon(), s.command(s.typeLayout)),
		form.Button("Paste…", theme.ContentPasteIcon(), s.command(s.pasteLayout)))
	l.sheet.OnSelected = func(row, column int) {
		l.choose([]int{row})
		s.canvas().Focus(l.fields[max(column-1, 0)])
	}
	side := look.Inset(6, 4, container.NewBorder(entry.Container, l.side.Container, nil, nil, l.sheet.Container))
	body := panel(plot, side, width+12)
	l.body = body
	l.bar.Sized(0, form.Check("Table", body.Objects[1].Visible, func(visible bool) {
		look.Reveal(body.Objects[1], visible)
		body.Refresh()
	}))
	return l
}

func (s *Studio) lengthUnit() string { return inspector.Symbol(s.design().Array.Unit) }

// layoutFigure returns the present elements, coloured by the latest weights that fit them.
func (s *Studio) layoutFigure() plotting.Layout {
	figure := plotting.Layout{Positions: s.positions(), Unit: string(s.design().Array.Unit)}
	weights := s.weightsFigure()
	if figure.Draft = weights.Draft; len(weights.Trace.Weights) == len(figure.Positions) {
		figure.Weights = weights.Trace.Weights
	}
	if off := s.design().Array.Off; figure.Draft && len(off) > 0 {
		if figure.Weights = slices.Clone(figure.Weights); figure.Weights == nil {
			figure.Weights = slices.Repeat([]complex128{1}, len(figure.Positions))
		}
		for _, n := range off {
			if n >= 1 && n <= len(figure.Weights) {
				figure.Weights[n-1] = 0
			}
		}
	}
	return figure
}

func (l *layoutView) draw() {
	figure := l.s.layoutFigure()
	l.chosen = slices.DeleteFunc(l.chosen, func(i int) bool { return i >= len(figure.Positions) })
	figure.ByPhase, figure.Numbers = l.byPhase, l.numbers
	if len(l.chosen) > 0 {
		figure.Selected = l.editor(plotting.Frame{}).Tied(l.chosen)
	}
	l.plots[0].SetFigure(figure)
	l.side.Sync()
	if points := figure.Positions; !slices.Equal(points, l.listed) {
		l.listed = points
		largest := 0.0
		for _, p := range points {
			largest = max(largest, math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z))
		}
		l.sheet.Fill([]string{"#", "x", "y", "z"}, len(points), func(row, column int) string {
			if column == 0 {
				return strconv.Itoa(row + 1)
			}
			return fixed(*component(&points[row], column-1), sheet.Decimals(largest, 4))
		})
	}
	if len(l.chosen) == 1 {
		l.sheet.Mark(l.chosen[0])
	} else {
		l.sheet.Mark(-1)
	}
}

func component(p *r3.Vec, axis int) *float64 { return [...]*float64{&p.X, &p.Y, &p.Z}[axis] }

// coordinates returns the layout in full, under a header that gives its unit.
func (l *layoutView) coordinates() [][]string {
	unit := " (" + cmp.Or(string(l.s.design().Array.Unit), string(design.Wavelength)) + ")"
	rows := [][]string{{"x" + unit, "y" + unit, "z" + unit}}
	for _, p := range l.s.positions() {
		rows = append(rows, []string{fmt.Sprint(p.X + 0), fmt.Sprint(p.Y + 0), fmt.Sprint(p.Z + 0)})
	}
	return rows
}

func (l *layoutView) describeChoice() string {
	switch len(l.chosen) {
	case 0:
		return "Click an element, or its row."
	case 1:
		return l.s.describeElement(l.chosen[0])
	default:
		return fmt.Sprintf("%d elements are selected.", len(l.editor(plotting.Frame{}).Tied(l.chosen)))
	}
}

// coordinate returns the field for one coordinate of the chosen element.
func (l *layoutView) coordinate(axis int) *form.Field {
	chosen := func() (position r3.Vec, ok bool) {
		if ok = len(l.chosen) == 1 && l.chosen[0] < len(l.s.positions()); ok {
			position = l.s.positions()[l.chosen[0]]
		}
		return position, ok
	}
	return form.Number(func() float64 {
		position, _ := chosen()
		return edit.Tidy(*component(&position, axis))
	}, func(value float64) error {
		to, ok := chosen()
		if *component(&to, axis) = value; !ok {
			return nil
		}
		if err := l.s.doc.Try("Move element", "array", func(d *design.Design) { l.editor(plotting.Frame{}).Place(d, l.chosen[0], to) }); err != nil {
			return errors.New(inspector.Explain(err))
		}
		return nil
	})
}

// reset gives up the selection, and the adding of elements.
func (l *layoutView) reset() {
	l.adding = false
	l.choose(nil)
	l.bar.Sync()
}

func (l *layoutView) choose(indices []int) {
	l.s.settle()
	if l.chosen = indices; l.s.views.current() == l.view {
		l.draw()
	}
}

func (l *layoutView) chooseAll() {
	l.s.views.open(l.view)
	all := make([]int, len(l.s.positions()))
	for i := range all {
		all[i] = i
	}
	l.choose(all)
}

// change applies an edit to the chosen elements, and to those that the symmetry ties to them.
func (l *layoutView) change(label string, apply func(d *design.Design, indices []int)) {
	if len(l.chosen) > 0 {
		l.s.Edit(label, func(d *design.Design) { apply(d, l.editor(plotting.Frame{}).Tied(l.chosen)) })
	}
}

func (l *layoutView) editor(f plotting.Frame) edit.Layout {
	return edit.Layout{Positions: l.s.positions(), Frame: f, Symmetry: l.symmetry}
}

// Press implements plotview.Editor.
func (l *layoutView) Press(f plotting.Frame, press plotview.Press) *plotview.Drag {
	e, pointer := l.editor(f), edit.Pointer{At: press.At, Free: press.Shift}
	index, onElement := e.ElementAt(press.At)
	var kept []int
	if press.Shift {
		kept = l.chosen
	}
	switch {
	case l.adding && !onElement:
		return l.s.follow(e.Add(), pointer, func() {})
	case !onElement && press.Double:
		return nil
	case !onElement:
		return &plotview.Drag{Boxed: func(box r2.Box) {
			l.choose(slices.Compact(slices.Sorted(slices.Values(slices.Concat(kept, e.Within(box))))))
		}}
	case !slices.Contains(l.chosen, index):
		l.choose(slices.Sorted(slices.Values(append(kept, index))))
	}
	return l.s.follow(e.Move(append([]int{index}, l.chosen...), press.At), pointer, func() {})
}

// Cursor implements plotview.Editor.
func (l *layoutView) Cursor(f plotting.Frame, at r2.Vec) desktop.Cursor {
	if _, onElement := l.editor(f).ElementAt(at); onElement {
		return desktop.PointerCursor
	}
	if l.adding {
		return desktop.CrosshairCursor
	}
	return desktop.DefaultCursor
}

// Marks implements plotview.Editor. The figure itself rings the chosen elements, which may be thousands.
func (*layoutView) Marks(plotting.Frame) []plotview.Mark { return nil }

func (s *Studio) readLayout(f plotting.Frame, at r2.Vec) string {
	points, data, text := s.positions(), f.Data(at), ""
	if index, found := (edit.Layout{Positions: points, Frame: f}).ElementAt(at); found {
		data, text = r2.Vec{X: points[index].X, Y: points[index].Y}, s.describeElement(index)+"     "
	}
	decimals := min(max(3-int(math.Log10(f.Window.X.High-f.Window.X.Low)), 0), 6)
	return text + "(" + signed(data.X, decimals) + ", " + signed(data.Y, decimals) + ") " + s.lengthUnit()
}

func (s *Studio) describeElement(index int) string {
	text, result := fmt.Sprint("Element ", index+1), s.doc.Outcome().Result
	switch {
	case result == nil || index >= len(result.Weights):
		return text
	case result.Weights[index] == 0:
		return text + ": not driven"
	default:
		amplitude, phase := cmplx.Polar(result.Weights[index])
		return fmt.Sprintf("%s: %.4g at %s°", text, amplitude, signed(phase*180/math.Pi, 1))
	}
}
