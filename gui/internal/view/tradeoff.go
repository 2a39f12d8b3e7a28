package view

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/study"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/studies"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// TradeOff is the last sweep's curve. A click on a point takes its design.
type TradeOff struct {
	*View
	kit    *Kit
	curve  *studies.Curve
	figure plotting.TradeOff
}

func newTradeOff(k *Kit) *TradeOff {
	plot := plotview.New(k)
	t := &TradeOff{View: newView("Trade-off", plot), kit: k, curve: &k.Studies.Curve}
	plot.Editor = t
	plot.ReadOut = t.readOut
	t.draw = t.show
	t.hint = form.Fixed("Click a point to take its design; Undo comes back.")

	t.bar.Sized(0, form.Button("New curve…", theme.ContentAddIcon(), k.Command(k.Studies.ChooseSweep)))
	t.bar.Sized(0, form.MenuButton("Examples", theme.MenuDropDownIcon(), k.Studies.SweepExamples))
	t.bar.Sized(0, form.Button("Export table…", nil, k.Command(t.exportTable)).EnabledWhen(t.solved))
	t.bar.Object(look.Inset(4, 0, look.Text("Of an earlier design").Inked(theme.ColorNameWarning))).When(t.outdated)

	k.Leaving.Listen(func() { t.figure = plotting.TradeOff{} })
	k.Studies.Swept.Listen(func() {
		t.ResetZoom()
		t.Open()
		t.refresh()
	})
	return t
}

func (t *TradeOff) solved() bool { return len(t.curve.Points) > 0 }

func (t *TradeOff) exportTable() {
	t.kit.Export.OfferTable("Export the trade-off curve", "sweep",
		report.SweepTable(t.curve.Base, t.curve.Sweep, t.curve.Points))
}

// present returns the index of the point that is the present design, or −1.
func (t *TradeOff) present() int {
	isPresent := func(p study.Point) bool { return reflect.DeepEqual(p.Design, t.kit.Design()) }
	return slices.IndexFunc(t.curve.Points, isPresent)
}

// outdated reports whether the design has changed since the curve was solved, other than along the curve.
func (t *TradeOff) outdated() bool {
	return t.solved() && t.present() < 0 && !reflect.DeepEqual(t.curve.Base, t.kit.Design())
}

func (t *TradeOff) show() {
	if !t.solved() {
		t.Plots[0].SetEmpty("A trade-off curve solves the design for a range of any one of its numbers. " +
			"Press “New curve…”, or try an example.")
		return
	}
	t.figure = report.TradeOff(t.curve.Base, t.curve.Sweep, t.curve.Points)
	if taken := t.present(); taken >= 0 {
		t.figure.Chosen = &t.figure.Points[taken]
	}
	t.Plots[0].SetFigure(t.figure)
}

func (t *TradeOff) pointAt(f plotting.Frame, at r2.Vec) (nearest *study.Point) {
	least := 14.0 // points of the picture: how near a click must be
	for i, point := range t.figure.Points {
		if distance := r2.Norm(r2.Sub(t.figure.Place(f, point), at)); distance < least {
			nearest = &t.curve.Points[i]
			least = distance
		}
	}
	return nearest
}

func (t *TradeOff) readOut(f plotting.Frame, at r2.Vec) string {
	switch point, data := t.pointAt(f, at), f.Data(at); {
	case point == nil && t.curve.Sweep.Log:
		return fmt.Sprintf("%.3g, %.4g", math.Pow(10, data.X), data.Y)
	case point == nil:
		return fmt.Sprintf("%.4g, %.4g", data.X, data.Y)
	case point.Met():
		return fmt.Sprintf("At %.5g: %s", point.X, report.GoalValue(t.curve.Base, point.Result.Objective))
	default:
		return fmt.Sprintf("At %.5g: %s", point.X, report.Note(point.Solution))
	}
}

// Press implements plotview.Editor.
func (t *TradeOff) Press(f plotting.Frame, press plotview.Press) *plotview.Drag {
	point := t.pointAt(f, press.At)
	if point == nil || point.Design == nil {
		return nil
	}
	t.kit.Doc.Adopt("Take a point of the curve", point.Design, point.Result)
	return &plotview.Drag{}
}

// Cursor implements plotview.Editor.
func (t *TradeOff) Cursor(f plotting.Frame, at r2.Vec) desktop.Cursor {
	if t.pointAt(f, at) != nil {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}

// Marks implements plotview.Editor.
func (*TradeOff) Marks(plotting.Frame) []plotview.Mark { return nil }
