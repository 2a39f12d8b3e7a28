package window

import (
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
)

// met waits for a result that meets the mask.
func (u *user) met() *core.Result {
	u.tb.Helper()
	outcome := u.rest()
	if outcome.Result == nil || !outcome.Result.Status.Met() {
		u.tb.Fatalf("the mask is not met: %v, %v", u.Doc.Fault(), outcome.Failure)
	}
	return outcome.Result
}

func (u *user) plot() *plotview.Plot { return u.views.Current().Plots[0] }

func (u *user) figureOf(plot int) plotting.Figure {
	figure, _ := u.views.Current().Plots[plot].Figure()
	return figure
}

func TestAPanelIsSteeredInDegreesAndGivesABeamTable(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Plane")
	u.fill("Columns, rows", "4", "4")
	u.fill("Beam 1", "30", "10")
	if at := u.Design().Mask.Beams[0].At; math.Abs(at.X-0.4924) > 1e-4 || math.Abs(at.Y-0.1736) > 1e-4 {
		t.Fatalf("the beam is at %v", at)
	}
	u.met()
	u.await("12.04 dBi") // 10 log₁₀ 16
	u.fill("Beam 1", "120")
	if !u.sees("lies behind the array") {
		t.Error("a beam behind the array is not refused")
	}
	u.fill("Beam 1", "30")
	u.menu("Beam table…")
	u.key(fyne.KeyReturn)
	u.await("15 of 15 beams meet the mask")
	u.tap("Export the figures…")
	u.file("figures.csv")
	u.await("15 of 15")
	u.tap("Close")
	u.await("Exported")
	text, err := os.ReadFile(filepath.Join(u.folder, "figures.csv"))
	if err != nil || !strings.Contains(string(text), ",-15,10,optimal,12.04") {
		t.Errorf("the table is %s: %v", text, err)
	}
}

func TestOneDirectionReadsTheSameInEachNotation(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Plane")
	u.fill("Beam 1", "0", "30")
	for notation, want := range map[string][2]string{"θ and φ": {"30", "90"}, "u and v": {"0", "0.5"}} {
		u.choose("Given in", notation)
		if got := [2]string{control[*form.Field](u, "Beam 1", 0).Text, control[*form.Field](u, "Beam 1", 1).Text}; got != want {
			t.Errorf("in %s the beam is at %v", notation, got)
		}
	}
}

func TestPresetsDoAMastsJobAndARadars(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Downtilt with null fill…")
	u.fill("Downtilt", "8")
	u.tap("Apply")
	peak := u.met().Figures.Peak.X
	if math.Abs(peak+8) > 0.2 || u.Design().Array.Along != design.Y || u.views.Current().Name != "Polar" {
		t.Errorf("the %s view has a peak at %g°", u.views.Current().Name, peak)
	}
	u.menu("Monopulse difference…")
	u.tap("Apply")
	u.fill("Null 1", "-7")
	if sidelobes := *u.met().Figures.SidelobeDB; math.Abs(sidelobes+30) > 0.05 {
		t.Errorf("the difference pattern has sidelobes of %g dB", sidelobes)
	}
}

func TestAnEnvelopeIsInDBiAndIsLoweredOnACut(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Plane")
	u.menu("ITU-R S.580-6…")
	u.tap("Apply")
	if !u.sees("no certificate of compliance") || !u.sees("level (dBi)") {
		t.Error("the window does not say what the envelope is")
	}
	u.menu("Pattern")
	if azimuth, elevation := u.figureOf(0).(plotting.Cut), u.figureOf(1).(plotting.Cut); azimuth.Slice.Kind != plotting.AzimuthSlice ||
		elevation.Slice.Kind != plotting.ElevationSlice {
		t.Errorf("the cuts are %v and %v", azimuth.Slice, elevation.Slice)
	}
	u.drag(70, -10, 70, -13)
	if ceiling := u.Design().Mask.Regions[0].Upper; ceiling[len(ceiling)-1].DB != -13 {
		t.Errorf("the ceiling is %v", ceiling)
	}
	u.choose("Cut", "At an angle")
	u.fill("Cut", "30")
	if slice := u.figureOf(0).(plotting.Cut).Slice; slice.AngleDeg != 30 || u.views.Current().Plots[1].Visible() {
		t.Errorf("the cut is %v, or it is not alone", slice)
	}
}

func TestDualPolarisedElementsMakeACircularBeam(t *testing.T) {
	u := newUser(t, document.Config{})
	for _, hidden := range []string{"Axial ratio", "Given in", "Levels in", "Cut", "3-D", "Centre"} {
		if slices.ContainsFunc(u.visible(), func(o fyne.CanvasObject) bool { return words(o) == hidden }) {
			t.Errorf("the first window shows “%s”", hidden)
		}
	}
	u.tap("Element")
	u.choose("Polarisation", "Right-hand circular")
	u.tap("Dual-polarised: two ports at right angles")
	if weights := u.met().Weights; cmplx.Abs(weights[16]/weights[0]+1i) > 1e-6 {
		t.Errorf("the ports are fed with %v and %v", weights[0], weights[16])
	}
	u.tap("Axial ratio")
	if _, shown := u.figureOf(0).(plotting.AxialRatio); !shown {
		t.Errorf("the plot is a %T", u.figureOf(0))
	}
}

func TestTheViewsStepThroughABandAndAScan(t *testing.T) {
	u := newUser(t, document.Config{})
	u.Edit("Widen", func(d *design.Design) {
		d.FrequencyHz = 10e9
		d.Band = design.Band{FromHz: 9e9, ToHz: 11e9}
		d.Scan = []mask.Bearing{{At: mask.Point{X: 20}}}
	})
	u.met()
	u.tap("Next")
	slider := control[*widget.Slider](u, "Frequency", 0)
	slider.SetValue(slider.Max)
	if got := u.figureOf(0).(plotting.Cut).Condition; got != (core.Condition{Beam: 1, FrequencyHz: 11e9}) || !u.sees("Beam 2 of 2") {
		t.Errorf("the plot is under %+v", got)
	}
	u.Undo()
	u.met()
	if got := u.figureOf(0).(plotting.Cut).Condition; got != (core.Condition{}) || u.sees("Beam 2 of 2") {
		t.Errorf("with no band and no scan, the plot is under %+v", got)
	}
}

// grip puts the pointer down in the 3-D view. It returns the function that drags it some points across.
func (u *user) grip() (turn func(across float32)) {
	u.Until("the surface is drawn", func() bool { return u.plot().Shown() != nil && !u.drawing() })
	at := fyne.NewPos(200, 200)
	u.plot().MouseDown(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: at}, Button: desktop.MouseButtonPrimary})
	return func(across float32) {
		u.plot().Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: at.AddXY(across, 0)}})
	}
}

func TestTheSolidTurnsFollowsAnEditAndIsExported(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Cylinder or arc")
	u.fill("Columns, rows", "8", "2")
	u.met()
	u.menu("3-D")
	u.grip()(50)
	u.release()
	turned := u.figureOf(0).(plotting.Solid)
	if turned.View == plotting.DefaultView() {
		t.Error("the drag turned nothing")
	}
	picture := func(s plotting.Figure) []byte {
		drawn, _ := plotting.Render(s, plotting.Style{}, 0.25)
		return drawn.Pix
	}
	u.fill("Beam 1", "120")
	steered := plotting.NewSolid(plotting.PatternOf(u.met()))
	steered.View = turned.View
	want := picture(steered)
	if slices.Equal(picture(turned), want) {
		t.Fatal("steering changes no picture")
	}
	u.Until("the surface is the steered one", func() bool { return slices.Equal(picture(u.figureOf(0)), want) })
	u.tap("Image…")
	u.file("solid.png")
	u.await("Exported")
}

// BenchmarkSolidFollowsADrag times a frame of the 3-D view, from the pointer's event to the finished picture.
func BenchmarkSolidFollowsADrag(b *testing.B) {
	u := steered(b, square(16))
	u.met()
	u.menu("3-D")
	turn := u.grip()
	var took timings
	for b.Loop() {
		before, began := u.plot().Shown().(plotting.Solid).View, time.Now()
		turn(float32(3 * (1 + len(took)%100)))
		u.Until("the turned surface is on show", func() bool { return u.plot().Shown().(plotting.Solid).View != before })
		took = append(took, time.Since(began))
	}
	took.report(b, "frame")
}
