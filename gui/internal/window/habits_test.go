package window

import (
	"context"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/modal"
)

// inside reports whether an object lies wholly within the window.
func (u *user) inside(object fyne.CanvasObject) bool {
	corner := u.App.Driver().AbsolutePositionForObject(object).Add(object.Size())
	return corner.X <= u.Canvas().Size().Width && corner.Y <= u.Canvas().Size().Height
}

func TestASmallWindowKeepsTheVerdictAndEveryButtonInReach(t *testing.T) {
	u := newUser(t, document.Config{})
	small := fyne.NewSize(800, 560)
	u.Desk.Window.Resize(small)
	u.rest()
	if u.Canvas().Size() != small || !u.sees("Mask met") || !u.inside(control[*widget.Button](u, "Export…", 0)) {
		t.Fatalf("the window is %v, or has lost its verdict or its Export button", u.Canvas().Size())
	}
	u.menu("Fold or open the verdict")
	if !u.sees("Directivity") || u.sees("Spacing") || u.views.Size().Width < 420 {
		t.Errorf("opening the verdict leaves the views %v", u.views.Size())
	}
	for entry, last := range map[string]string{
		"Examples…": "Open", "Export weights…": "Export", "Shortcuts": "Close", "Tolerance analysis…": "Run",
	} {
		u.menu(entry)
		if needs := modal.Top(u.Canvas()).MinSize(); needs.Max(small) != small || !u.sees(last) {
			t.Errorf("%s needs %v", entry, needs)
		}
		modal.DismissAll(u.Canvas())
	}
	u.menu("Go to the first field")
	if u.Canvas().Focused() != control[*form.Field](u, "Elements", 0) {
		t.Error("the first field does not have the focus")
	}
}

func TestALongNumberIsRoundedToItsFieldAndLosesNothing(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Plane")
	u.choose("Given in", "u and v")
	u.fill("Beam 1", "-0.2588191")
	field := control[*form.Field](u, "Beam 1", 0)
	width := fyne.MeasureText(field.Text, theme.TextSize(), fyne.TextStyle{}).Width
	if !strings.HasPrefix(field.Text, "-0.2") || width > field.Size().Width-2*theme.InnerPadding() {
		t.Errorf("a field %v wide shows %q", field.Size().Width, field.Text)
	}
	u.Canvas().Focus(field)
	whole := field.Text
	u.Canvas().Unfocus()
	if whole != "-0.2588191" || u.Design().Mask.Beams[0].At.X != -0.2588191 {
		t.Errorf("with the focus it shows %q, and the beam is at %v", whole, u.Design().Mask.Beams[0].At)
	}
}

func TestTheLayoutsTableFollowsASmallerArray(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Plane")
	u.menu("Layout")
	u.drag(1.75, 1.75, 1.75, 1.75)
	u.await("Element 64")
	u.menu("New")
	u.tap("Don't save")
	u.menu("Layout")
	if !u.sees("−3.750") {
		t.Error("the table does not show the line's first element")
	}
	u.menu("Plane")
	if !u.sees("−1.750") {
		t.Error("the table does not show the plane")
	}
}

func TestWhatAnEditDoesUnaskedIsTold(t *testing.T) {
	u := newUser(t, unsolved)
	u.fill("Beam 1", "-20")
	u.menu("Cosecant squared")
	if !u.sees("The goal is now “Lowest sidelobes”") || !u.sees("has moved from") {
		t.Errorf("the preset says %q", u.Notice())
	}
	u.menu("Clear the mask")
	u.menu("Plane")
	u.fill("Beam 1", "0", "0.5")
	if u.Notice() != "" {
		t.Errorf("%q has outlived its edit", u.Notice())
	}
	u.choose("Directions", "θ, from broadside")
	if !u.sees("steering across it is dropped") {
		t.Errorf("leaving u-v says %q", u.Notice())
	}
}

func TestATradeOffMovesTwoEdgesAndNamesNoKey(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Pencil beam")
	u.menu("Trade-off curve…")
	u.choose("Vary", "Region 1: to")
	u.choose("Also move", "Region 1: from")
	u.fill("Times, plus", "-1")
	u.fill("From, to", "8", "12", "2")
	if u.sees("mask.") {
		t.Error("the dialog shows a key")
	}
	u.key(fyne.KeyReturn)
	curve := &u.kit.Studies.Curve
	u.Until("the curve is solved", func() bool { return len(curve.Points) == 2 })
	if shape := curve.Points[1].Design.Mask.Regions[0].Shape; shape.From != -12 || shape.To != 12 {
		t.Errorf("the last point's region is %+v", shape)
	}
}

func TestACureTakesOneClickAndOneUndo(t *testing.T) {
	const warning = "The array is short."
	u := newUser(t, document.Config{Synthesize: func(ctx context.Context, d *design.Design, o core.Options) (*core.Result, error) {
		r, err := core.Synthesize(ctx, d, o)
		if err == nil && d.Array.Count < 20 {
			r.Warnings = []string{warning}
			r.Cures = []core.Cure{{For: warning, Label: "Lengthen it", Apply: func(d *design.Design) { d.Array.Count = 20 }}}
		}
		return r, err
	}})
	u.await(warning)
	objects := u.visible()
	label := slices.IndexFunc(objects, func(o fyne.CanvasObject) bool { return words(o) == "Lengthen it" })
	for _, object := range slices.Backward(objects[:label]) {
		if button, ok := object.(*widget.Button); ok {
			test.Tap(button)
			break
		}
	}
	u.rest()
	if u.Design().Array.Count != 20 || u.sees(warning) {
		t.Fatalf("the cure leaves %d elements", u.Design().Array.Count)
	}
	u.tap("Undo")
	if u.Doc.Modified() || !u.sees("Lengthen it") {
		t.Error("one Undo does not take the cure back")
	}
}

func TestPhasesMadeInTheWindowAreFreeUnlessTyped(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Pencil beam")
	u.tap("Beam")
	u.drag(40, 0, 40, 0)
	phases := func() [2]mask.Phase {
		return [2]mask.Phase{u.Design().Mask.Beams[0].Phase, u.Design().Mask.Beams[1].Phase}
	}
	for _, c := range []struct {
		typed string
		want  mask.Phase
	}{{"", mask.FreePhase}, {"0", mask.FixedPhase}, {"Free", mask.FreePhase}} {
		u.fill("Phase", c.typed)
		if phases() != [2]mask.Phase{mask.FreePhase, c.want} {
			t.Errorf("typing %q gives %v", c.typed, phases())
		}
	}
}

func TestARegionLiesOutsideTwoBeams(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Pencil beam")
	u.tap("Beam")
	u.drag(40, 0, 40, 0)
	u.Select(edit.Item{Kind: edit.Region})
	u.tap("Leave out another part")
	u.fill("Gap 1", "25", "55")
	u.fill("Ceiling", "-15")
	u.rest()
	u.drag(55, -15, 60, -15)
	u.fill("Beam 2", "42")
	region := u.Design().Mask.Regions[0]
	if gap := region.Except[0]; gap.From != 27 || gap.To != 62 || region.Shape.From != -region.Shape.To {
		t.Errorf("the region is %+v", region)
	}
	if result := u.rest().Result; result == nil || !result.Status.Met() {
		t.Errorf("the result is %+v", result)
	}
}

func TestTheSidelobesAreEditedAsTheyAreDrawn(t *testing.T) {
	lobe := mask.Shape{Kind: mask.Span, From: -11, To: 11}
	u := newUser(t, document.Config{Synthesize: func(ctx context.Context, d *design.Design, o core.Options) (*core.Result, error) {
		edged := d.Clone()
		for i, r := range edged.Mask.Regions {
			if r.Shape.Kind == mask.Sidelobes {
				edged.Mask.Regions[i] = mask.Region{Shape: lobe, Outside: true, Upper: r.Upper}
			}
		}
		return core.Synthesize(ctx, edged, o)
	}})
	region := func() mask.Region { return u.Design().Mask.Regions[0] }
	u.Edit("Add", func(d *design.Design) { edit.AddSidelobes(d) })
	u.rest()
	u.drag(50, -25, 50, -30)
	if r := region(); r.Shape.Kind != mask.Sidelobes || r.Upper[0].DB != -30 {
		t.Fatalf("dragging the level gives %+v", r)
	}
	u.rest()
	u.drag(11, -30, 14, -30)
	if r := region(); r.Shape.From != -11 || r.Shape.To != 14 || !r.Outside {
		t.Fatalf("dragging an edge gives %+v", r)
	}
	u.tap("Find the main lobe's edge for me")
	if r := region(); r.Shape.Kind != mask.Sidelobes || u.Doc.Fault() != nil {
		t.Errorf("giving the edge back gives %+v: %v", r, u.Doc.Fault())
	}
}
