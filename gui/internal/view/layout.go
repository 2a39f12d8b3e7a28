package view

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/sheet"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting"
)

// Layout is the editor of the elements: a plot beside a table of coordinates.
type Layout struct {
	*View
	kit      *Kit
	chosen   []int // indices from 0, in order
	adding   bool
	painting bool
	start    bool // show the design's own positions, and not where a search has moved them
	symmetry edit.Symmetry
	byPhase  bool
	numbers  bool

	side   *form.Form
	fields [3]*form.Field
	sheet  *sheet.Sheet
	listed []r3.Vec // what the sheet shows
	named  []string // likewise
}

var (
	symmetries = form.Offer(edit.NoSymmetry, "No symmetry").
			With(edit.ThroughCentre, "Keep opposites").
			With(edit.BothAxes, "Keep mirrors")
	stages     = form.Offer(false, "Layout found").With(true, "Starting layout")
	colourings = form.Offer(false, "By amplitude").With(true, "By phase")
)

const layoutSideWidth = 216

func newLayout(k *Kit) *Layout {
	plot := plotview.New(k)
	l := &Layout{View: newView("Layout", plot), kit: k, sheet: sheet.New(), numbers: true}
	plot.Editor = l
	plot.ReadOut = func(f plotting.Frame, at r2.Vec) string { return k.readAmong(l.listed, f, at) }
	l.draw = l.show
	l.hint = l.describePointer
	l.table = func() [][]string {
		if l.start {
			return export.Coordinates(k.Design())
		}
		return export.Coordinates(k.Placed())
	}

	body := besidePlot(plot, l.sidePanel(), layoutSideWidth+12)
	side := body.Objects[1]
	l.body = body
	l.bar.Sized(124, form.Pick(stages, &l.start, l.modeChanged)).When(func() bool { return k.Design().Placement.Move })
	l.bar.Sized(0, form.Flag("Add", &l.adding, func() {
		l.painting = false
		l.modeChanged()
	})).When(l.editable)
	l.bar.Sized(0, form.Flag("Paint", &l.painting, func() {
		l.adding = false
		l.modeChanged()
	})).When(func() bool { return l.painting || k.Design().Feed.HasSubarrays() })
	l.bar.Sized(128, form.Pick(symmetries, &l.symmetry, l.show)).When(func() bool { return l.editable() && !l.painting })
	l.bar.Sized(116, form.Pick(colourings, &l.byPhase, l.show))
	l.bar.Sized(0, form.Flag("Numbers", &l.numbers, l.show))
	l.bar.Sized(0, form.Check("Table", side.Visible, func(visible bool) {
		look.Reveal(side, visible)
		body.Refresh()
	}))

	k.Opened.Listen(func() {
		l.start = false
		l.reset()
	})
	k.Import.LayoutTaken.Listen(func() {
		l.Open()
		l.ResetZoom()
	})
	return l
}

// sidePanel returns the table of coordinates, over the fields and buttons for the chosen elements.
func (l *Layout) sidePanel() fyne.CanvasObject {
	k := l.kit
	one := func() bool { return len(l.chosen) == 1 && l.editable() }
	some := func() bool { return len(l.chosen) > 0 && l.editable() }
	pinnable := func() bool { return some() && (k.Design().Goal.Kind == design.Elements || k.Design().DesignsLayout()) }
	l.side = form.New(layoutSideWidth, 20)
	l.side.Note(l.describeChoice)
	for axis, name := range []string{"x", "y", "z"} {
		l.fields[axis] = l.coordinate(axis).UnitOf(k.LengthUnit)
		l.side.Row(name, l.fields[axis]).When(one)
	}
	l.side.Wide(
		form.Button("Off / on", nil, func() { l.change("Switch elements", edit.SwitchElements) }).EnabledWhen(some),
		form.Button("Pin", nil, l.pinChosen).EnabledWhen(pinnable),
		form.Button("Delete", nil, l.deleteChosen).EnabledWhen(some))

	entry := form.New(layoutSideWidth, 20)
	entry.Wide(
		form.Button("Type…", theme.DocumentCreateIcon(), k.Command(k.Import.TypeLayout)),
		form.Button("Paste…", theme.ContentPasteIcon(), k.Command(k.Import.PasteLayout)))
	l.sheet.OnSelected = func(row, column int) {
		l.choose([]int{row})
		if l.editable() {
			k.Canvas().Focus(l.fields[max(column-1, 0)])
		}
	}
	return look.Inset(6, 4, container.NewBorder(entry.Container, l.side.Container, nil, nil, l.sheet.Container))
}

func (l *Layout) show() {
	figure := l.kit.layoutFigure()
	if l.start && len(l.kit.movedPositions()) > 0 {
		figure.Positions = l.kit.Positions()
		figure.Weights = nil // they belong to the other positions
	}
	l.chosen = slices.DeleteFunc(l.chosen, func(i int) bool { return i >= len(figure.Positions) })
	figure.ByPhase = l.byPhase
	figure.Numbers = l.numbers
	figure.Selected = l.tied()
	l.Plots[0].SetFigure(figure)
	l.side.Sync()
	l.list(figure.Positions)
	if len(l.chosen) == 1 {
		l.sheet.Mark(l.chosen[0])
	} else {
		l.sheet.Mark(-1)
	}
}

// list fills the table of coordinates, unless it shows these already.
func (l *Layout) list(points []r3.Vec) {
	names := l.kit.Design().Array.ElementNames()
	if slices.Equal(points, l.listed) && slices.Equal(names, l.named) {
		return
	}
	l.listed = points
	l.named = names
	largest := 0.0
	for _, p := range points {
		largest = max(largest, math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z))
	}
	decimals := sheet.Decimals(largest, 4)
	l.sheet.Fill([]string{"#", "x", "y", "z"}, len(points), func(row, column int) string {
		switch {
		case column > 0:
			return look.Fixed(*component(&points[row], column-1), decimals)
		case row < len(names):
			return names[row]
		default:
			return strconv.Itoa(row + 1)
		}
	})
}

func component(p *r3.Vec, axis int) *float64 { return [...]*float64{&p.X, &p.Y, &p.Z}[axis] }

func (l *Layout) describePointer() string {
	switch {
	case !l.editable():
		return "This is the layout that the search has found. Adopt it to edit it, or choose the starting layout."
	case l.painting:
		return "Drag over elements, or a box round them, to make them a subarray. With Shift they join the first one's."
	case l.adding:
		return "Click to add an element. Shift turns snapping off."
	default:
		return "Drag an element, or a box round several. Shift-click adds to the selection. The middle button pans."
	}
}

// editable reports whether the elements on show are the design's own.
func (l *Layout) editable() bool { return l.start || len(l.kit.movedPositions()) == 0 }

func (l *Layout) modeChanged() {
	l.refresh()
	l.kit.Status.Hint(l.hint())
}

// Paint opens the layout for its subarrays to be painted.
func (l *Layout) Paint() {
	l.Open()
	l.adding = false
	l.painting = true
	l.chosen = nil
	l.modeChanged()
}

// pinChosen keeps the chosen elements driven and, in a layout that is designed, where they stand.
func (l *Layout) pinChosen() {
	if l.kit.Design().DesignsLayout() {
		l.change("Pin elements", edit.HoldElements)
	} else {
		l.change("Pin elements", edit.PinElements)
	}
}

func (l *Layout) describeChoice() string {
	switch len(l.chosen) {
	case 0:
		return "Click an element, or its row."
	case 1:
		return l.kit.describeElement(l.chosen[0])
	default:
		return fmt.Sprintf("%d elements are selected.", len(l.tied()))
	}
}

// onlyChosen returns the position of the chosen element, if there is exactly one.
func (l *Layout) onlyChosen() (position r3.Vec, ok bool) {
	if len(l.chosen) != 1 || l.chosen[0] >= len(l.kit.Positions()) {
		return r3.Vec{}, false
	}
	return l.kit.Positions()[l.chosen[0]], true
}

// coordinate returns the field for one coordinate of the chosen element.
func (l *Layout) coordinate(axis int) *form.Field {
	get := func() float64 {
		position, _ := l.onlyChosen()
		return edit.Tidy(*component(&position, axis))
	}
	return form.Number(get, func(value float64) error {
		to, ok := l.onlyChosen()
		if !ok {
			return nil
		}
		*component(&to, axis) = value
		move := func(d *design.Design) { l.editor(plotting.Frame{}).Place(d, l.chosen[0], to) }
		if err := l.kit.Doc.Try("Move element", "array", move); err != nil {
			return errors.New(wording.Explain(err))
		}
		return nil
	})
}

// reset gives up the selection, and adding or painting.
func (l *Layout) reset() {
	l.adding = false
	l.painting = false
	l.choose(nil)
}

func (l *Layout) choose(indices []int) {
	l.kit.Settle()
	l.chosen = indices
	l.refresh()
}

// ChooseAll opens the layout with every element selected.
func (l *Layout) ChooseAll() {
	l.Open()
	all := make([]int, len(l.kit.Positions()))
	for i := range all {
		all[i] = i
	}
	l.choose(all)
}

// tied returns the chosen elements, and those that the symmetry ties to them.
func (l *Layout) tied() []int {
	if len(l.chosen) == 0 {
		return nil
	}
	return l.editor(plotting.Frame{}).Tied(l.chosen)
}

// change applies an edit to the tied elements.
func (l *Layout) change(label string, apply func(d *design.Design, indices []int)) {
	if len(l.chosen) > 0 && l.editable() {
		l.kit.Edit(label, func(d *design.Design) { apply(d, l.tied()) })
	}
}

func (l *Layout) deleteChosen() {
	l.change("Delete elements", edit.DeleteElements)
	l.choose(nil)
}

func (l *Layout) editor(f plotting.Frame) edit.Layout {
	return edit.Layout{Positions: l.kit.Positions(), Frame: f, Symmetry: l.symmetry}
}
