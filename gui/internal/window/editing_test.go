package window

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// unsolved is the surroundings of a window whose solves last until they are cancelled.
var unsolved = document.Config{Synthesize: func(ctx context.Context, _ *design.Design, _ core.Options) (*core.Result, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}}

func (u *user) shownPattern() plotting.Cut {
	figure, _ := u.views.Patterns.Cut.Plots[0].Figure()
	return figure.(plotting.Cut)
}

func TestRowsAndPlotStayInStep(t *testing.T) {
	u := newUser(t, document.Config{})
	u.tap("Ceiling")
	u.drag(30, -45, 44, -45)
	for i, want := range []string{"30", "44", "-45"} {
		if got := control[*form.Field](u, "1 Ceiling", i).Text; got != want {
			t.Errorf("field %d of the drawn region holds %q, want %q", i+1, got, want)
		}
	}
	u.fill("1 Ceiling", "25,5")
	u.rest()
	if shown := u.shownPattern(); shown.Draft || shown.Mask.Regions[0].Shape.From != 25.5 || !u.sees("Mask met") {
		t.Errorf("after typing, the plot shows %+v", shown.Mask)
	}
	u.tap("Undo")
	u.tap("Undo")
	if u.Doc.Modified() || u.sees("1 Ceiling") {
		t.Errorf("two steps back leave %+v", u.Design().Mask)
	}
}

func TestEscapeGivesUpADrag(t *testing.T) {
	u := newUser(t, unsolved)
	moveTo := u.press(0, 0)
	moveTo(20, 0)
	if u.Design().Mask.Beams[0].At.X != 20 {
		t.Fatalf("the beam is at %v", u.Design().Mask.Beams[0].At)
	}
	u.key(fyne.KeyEscape)
	moveTo(30, 0)
	u.release()
	if u.Doc.Modified() || u.Doc.UndoLabel() != "" {
		t.Errorf("the beam is left at %v", u.Design().Mask.Beams[0].At)
	}
}

func TestABadValueSaysWhyAndChangesNothing(t *testing.T) {
	u := newUser(t, unsolved)
	for _, c := range []struct{ label, text, why string }{
		{"Elements", "3.5", "whole number"}, {"Elements", "1000000000", "65536"}, {"Spacing", "NaN", "not a number"},
		{"Spacing", "-1", "above 0"}, {"Spacing", "1e6", "wavelengths"}, {"Beam 1", "120", "90"},
	} {
		u.fill(c.label, c.text)
		field := control[*form.Field](u, c.label, 0)
		objects := u.visible()
		beside := objects[slices.Index(objects, fyne.CanvasObject(field)):]
		said := slices.IndexFunc(beside, func(o fyne.CanvasObject) bool { return len(words(o)) > 20 })
		if why := words(beside[said]); !strings.Contains(why, c.why) || u.Doc.Modified() {
			t.Errorf("%s = %s: the window says %q, and Modified is %v", c.label, c.text, why, u.Doc.Modified())
		}
		field.Revert()
	}
}

func TestAnImpossibleMaskIsRelaxedInOneClick(t *testing.T) {
	u := newUser(t, document.Config{})
	u.tap("Ceiling")
	u.drag(-3, -40, 3, -40)
	result := u.rest().Result
	if result == nil || result.Status != core.Infeasible || !u.sees("region 1") || len(u.shownPattern().Conflicts) == 0 {
		t.Fatalf("the result is %+v", result)
	}
	objects := u.visible()
	u.tap(words(objects[slices.IndexFunc(objects, func(o fyne.CanvasObject) bool { return strings.HasPrefix(words(o), "Raise the ceilings") })]))
	if raised := u.Design().Mask.Regions[0].Upper[0].DB + 40; !u.rest().Result.Status.Met() || raised > *result.RelaxDB+0.15 {
		t.Errorf("raised by %v dB, where %v dB is needed", raised, *result.RelaxDB)
	}
}

func TestAnOldResultIsOnlyShownAsADraft(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Compare with a classical taper…")
	u.key(fyne.KeyReturn)
	u.await("meets the mask")
	u.tap("Live")
	u.menu("Null sector")
	if !u.shownPattern().Draft || u.sees("Mask met") || u.sees("Directivity") || u.sees("meets the mask") {
		t.Error("the last design's verdict or figures are still on show")
	}
	u.tap("Solve")
	u.await("misses by")
}

func TestStopAndPanicAreToldInWords(t *testing.T) {
	u := newUser(t, document.Config{Synthesize: func(ctx context.Context, d *design.Design, o core.Options) (*core.Result, error) {
		if d.Array.Count == 13 {
			panic("unlucky")
		}
		o.Progress(core.Progress{Stage: "12 elements so far"})
		return unsolved.Synthesize(ctx, d, o)
	}})
	u.await("12 elements so far")
	u.tap("Stop")
	if !u.sees("Stopped") {
		t.Error("Stop did not answer at once")
	}
	u.fill("Elements", "13")
	u.await("unlucky")
	if u.Design().Array.Count != 13 {
		t.Errorf("the design has %d elements", u.Design().Array.Count)
	}
}

func TestElementsAreEditedOnTheLayout(t *testing.T) {
	u := newUser(t, unsolved)
	u.fill("Elements", "4")
	line := u.Design()
	u.menu("Layout")
	u.drag(0.75, 0, 0.75, 0.3)
	if got := u.Positions()[3]; got.X != 0.75 || got.Y != 0.3 {
		t.Errorf("the dragged element is at %v", got)
	}
	u.tap("Undo")
	if u.Design() != line {
		t.Errorf("Undo leaves %+v", u.Design().Array)
	}
	u.choose("Add", "Keep opposites")
	u.fill("x", "1,25")
	if got := u.Positions(); got[3].X != 1.25 || got[0].X != -1.25 {
		t.Errorf("after typing, the elements are at %v", got)
	}
	u.drag(0.1, 0.2, 0.4, -0.2)
	u.tap("Off / on")
	if !slices.Equal(u.Design().Array.Off, []int{2, 3}) {
		t.Errorf("off are %v", u.Design().Array.Off)
	}
	u.key(fyne.KeyDelete)
	if len(u.Positions()) != 2 {
		t.Errorf("%d elements are left", len(u.Positions()))
	}
}

const everything = `format = 1
name = "All of it"
frequency_hz = 9.5e9
wave_speed = 2e8
[array]
kind = "planar"
unit = "mm"
columns = 6
rows = 5
spacing = [15, 13]
triangular = true
circular = true
[element]
kind = "cosine"
exponent = 1.5
[[element.override]]
elements = [1, 2, 5]
kind = "dipole"
[mask]
domain = "uv-square"
[[mask.beam]]
at = [0.1, 0.2]
gain_db = 3
phase_deg = 40
tolerance = 0.01
eta = 0.02
[[mask.region]]
name = "Quiet"
ellipse = [-0.5, 0.1, 0.2, 0.1]
upper_db = -30
lower_db = -90
mean_db = -35
objective = true
target_db = -50
target_phase = "free"
offset_db = 2
eta = 0.03
[goal]
kind = "match"
effort = 2
seed = 9
[limits]
weight_power = 2
max_amplitude = 0.5
[uncertainty]
gain = 0.05
phase_deg = 2
elements = [3]
[solver]
formulation = "socp"
phase = "symmetric"
grid = 0.05
[hardware]
phase_bits = 6
attenuator_step_db = 0.5
attenuator_range_db = 31.5
`

func TestTheFormsSayWhatADesignFileSays(t *testing.T) {
	u := newUser(t, unsolved)
	u.choose("Kind", "Plane")
	u.fill("Frequency", "9,5")
	u.fill("Wave speed", "2e8")
	u.choose("Unit", "mm")
	u.fill("Columns, rows", "6", "5")
	u.fill("Spacing x, y", "15", "13")
	u.tap("Triangular lattice")
	u.tap("Circular outline")
	u.choose("Given in", "u and v")
	u.choose("Directions", "u-v, whole square")
	u.fill("Beam 1", "0.1", "0.2", "3")
	u.fill("Phase", "40", "0.01", "0.02")
	u.menu("Null sector")
	u.fill("1 Ceiling", "-0.5", "0.1")
	u.choose("Shape", "Ellipse")
	u.fill("Half-widths u, v", "0.2", "0.1", "-30", "-90")
	control[*form.Checkbox](u, "Region 1", 1).SetChecked(true)
	u.tap("More")
	u.fill("Target", "-50", "2", "-35", "0.03", "Quiet")
	u.choose("Goal", "Closest match to a target")
	u.Select(edit.Item{})
	for _, section := range []string{"Goal", "Mask", "Element", "Limits", "Robustness", "Hardware", "Solver", "Name"} {
		u.tap(section)
	}
	u.choose("Element", "Cosine, as a patch")
	u.fill("Exponent", "1.5")
	u.tap("Another pattern for chosen elements")
	u.fill("But elements", "1-2, 5")
	u.choose("have", "Half-wave dipole")
	u.fill("Limits", "2", "0.5", "5", "2", "3", "6", "0.5", "31.5", "0.05", "9", "All of it")
	u.choose("Formulation", "Cones (SOCP)")
	u.choose("Floors by", "Symmetric weights")
	u.choose("Search effort", "2: quick")

	want, _, err := designfile.Parse([]byte(everything), "everything", "")
	if err != nil {
		t.Fatal(err)
	}
	if got := designfile.Marshal(u.Design(), nil, ""); string(got) != string(designfile.Marshal(want, nil, "")) {
		t.Errorf("the window holds\n%s", got)
	}
}

func TestEveryViewShowsEveryExample(t *testing.T) {
	u := newUser(t, unsolved)
	u.Doc.SetLive(false)
	u.menu("Examples…")
	examples := assets.Examples()
	groups := assets.Groups()
	if !u.sees(groups[0].Name) {
		t.Errorf("the gallery does not open on %s", groups[0].Name)
	}
	u.tap("From the papers")
	for range examples {
		u.key(fyne.KeyDown)
	}
	u.key(fyne.KeyReturn)
	if last := groups[len(groups)-1].Examples; u.Design().Name != last[len(last)-1].Title {
		t.Errorf("the gallery opened %q", u.Design().Name)
	}
	if testing.Short() {
		examples = examples[:3]
	}
	for _, example := range examples {
		u.filer.OpenExample(example.ID, nil)
		for _, v := range u.views.List {
			v.Open()
			u.rest()
			if u.Status.Warns() || u.Doc.Modified() || u.Doc.Fault() != nil {
				t.Fatalf("%s in the %s view: %s; %v", example.ID, v.Name, u.Status.Text(), u.Doc.Fault())
			}
		}
		if needs := u.Desk.Window.Content().MinSize(); needs.Width > 800 || needs.Height > 530 {
			t.Errorf("%s needs a window of %v", example.ID, needs)
		}
	}
}

func TestAMaskRoundTheBeamFollowsTheArrayOntoTheMap(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Pencil beam")
	u.menu("Plane")
	if m := u.Design().Mask; m.Domain != mask.UV || m.Regions[0].Shape.Kind != mask.OffAxis || u.views.Current().Name != "Map" {
		t.Errorf("the %s view shows %+v", u.views.Current().Name, m)
	}
}

func TestAClickOnATradeOffTakesItsDesign(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Null sector")
	u.menu("Trade-off curve…")
	u.fill("From, to", "-60", "-30", "4")
	u.key(fyne.KeyReturn)
	curve := &u.kit.Studies.Curve
	u.Until("the curve is solved", func() bool { return len(curve.Points) == 4 })
	point := curve.Points[2]
	u.press(point.X, report.GoalFigure(curve.Base, point.Result.Objective))
	u.release()
	if !reflect.DeepEqual(u.Design().Mask.Regions[0].Upper, mask.Flat(-40)) || u.Doc.Outcome().Result != point.Result {
		t.Errorf("the click gave %+v", u.Design().Mask)
	}
	if u.sees("Of an earlier design") {
		t.Error("the curve is called old at one of its own points")
	}
	u.fill("Elements", "20")
	u.await("Of an earlier design")
}

func TestThePanelScrollsToWhatOpensOrIsTabbedTo(t *testing.T) {
	u := newUser(t, unsolved)
	inView := func(field *form.Field) bool {
		top := u.App.Driver().AbsolutePositionForObject(field).Y - u.App.Driver().AbsolutePositionForObject(u.inspector.CanvasObject).Y
		return top >= 0 && top+field.Size().Height <= u.inspector.Size().Height
	}
	u.tap("Solver")
	first := control[*form.Field](u, "Elements", 0)
	last := control[*form.Field](u, "Search seed", 0)
	if !inView(last) || inView(first) {
		t.Error("the section that was opened is not in view")
	}
	u.Canvas().Focus(first)
	if !inView(first) {
		t.Error("the field that has the focus is not in view")
	}
}
