package window

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
)

const tiled = `
[feed]
weights = "amplitude"
subarray = [4, 2]
phase_shifters = "subarray"
delays = "subarray"
[limits]
dynamic_range = 10
[band]
from_hz = 9.5e9
to_hz = 10.2e9
`

func TestTheFeedAndBandFormsSayWhatADesignFileSays(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Plane")
	u.tap("Feed")
	u.tap("Band, scan")
	u.fill("Band from, to", "9.5")
	if !u.sees("Type the frequency") {
		t.Error("a band was taken without a frequency")
	}
	u.fill("Frequency", "10")
	want, _, err := designfile.Parse(append(designfile.Marshal(u.Design(), nil, ""), tiled...), "tiled", "")
	if err != nil {
		t.Fatal(err)
	}
	u.choose("Feed", "Amplitude only, steered")
	u.choose("Subarrays", "Blocks")
	u.fill("Across, up", "4", "2")
	u.choose("Phase shifters", "At each subarray")
	u.choose("Time delays", "At each subarray")
	u.fill("Dynamic range", "20 dB")
	u.fill("Band from, to", "9500 MHz", "10.2")
	if got := designfile.Marshal(u.Design(), nil, ""); !bytes.Equal(got, designfile.Marshal(want, nil, "")) {
		t.Errorf("the window holds\n%s", got)
	}
	u.choose("Subarrays", "None")
	if u.Doc.Fault() != nil {
		t.Errorf("leaving the subarrays leaves %v", u.Doc.Fault())
	}
}

func TestAScanReachesAsFarAsItIsToldRoundTheBeam(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Plane")
	u.tap("Band, scan")
	u.fill("Scan ± az, el", "40", "20")
	d := u.Design()
	for _, to := range d.Scan {
		at := mask.AzEl.Angles(d.Mask.Domain.Direction(to.At))
		if rim := math.Hypot(at.First/40, at.Second/20); math.Abs(rim-1) > 1e-3 {
			t.Errorf("%v is not on the rim of the scan", at)
		}
	}
	if len(d.Scan) != 8 || edit.ScanReach(d) != (r2.Vec{X: 40, Y: 20}) {
		t.Errorf("%d beams reach %v", len(d.Scan), edit.ScanReach(d))
	}
}

func TestPaintedSubarraysShareAWeightInTheExportedControls(t *testing.T) {
	u := newUser(t, document.Config{})
	u.fill("Elements", "6")
	u.tap("Feed")
	u.choose("Subarrays", "Painted on the layout")
	u.drag(-1.25, 0, -0.25, 0)   // over the first three
	u.drag(0.5, 0.3, 1.35, -0.3) // a box round the last two
	if got := u.Design().Feed.Groups; !slices.Equal(got, []int{2, 2, 2, 1, 3, 3}) {
		t.Fatalf("the subarrays are %v", got)
	}
	u.tap("Undo")
	if got := u.Design().Feed.Groups; !slices.Equal(got, []int{4, 4, 4, 1, 2, 3}) {
		t.Fatalf("one Undo leaves %v", got)
	}
	u.menu("Export the controls…")
	u.await("A row for")
	u.choose("A row for", "Each subarray, for the first beam")
	rows := slices.DeleteFunc(slices.Collect(strings.Lines(string(u.exported("controls.csv")))),
		func(line string) bool { return strings.HasPrefix(line, "#") })
	if len(rows) != 1+4 {
		t.Errorf("the controls are %q", rows)
	}
	u.fill("Elements", "8")
	if u.Doc.Fault() != nil || u.Design().Feed.HasSubarrays() {
		t.Errorf("another array keeps %v: %v", u.Design().Feed.Groups, u.Doc.Fault())
	}
}

func TestMovingAnElementKeepsTheBlocksOfAPlane(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Plane")
	u.Edit("Tiles", func(d *design.Design) { edit.SetGrouping(d, edit.InBlocks) })
	before, _ := u.Design().Subarrays()
	u.menu("Layout")
	u.drag(1.75, 1.75, 2, 2)
	if after, _ := u.Design().Subarrays(); u.Doc.Fault() != nil || u.Design().Array.Kind != design.Positions || !slices.Equal(before, after) {
		t.Errorf("the subarrays are now %v: %v", after, u.Doc.Fault())
	}
}

func TestTypedCoordinatesKeepTheElementsTurnsAndSubarrays(t *testing.T) {
	u := newUser(t, unsolved)
	u.Edit("Ring", func(d *design.Design) {
		d.Array = design.Array{Kind: design.Ring, Count: 6, Radius: 1, Outward: true}
		edit.SetGrouping(d, edit.InBlocks)
	})
	turns := u.Design().Array.Turns()
	u.menu("Type coordinates…")
	u.tap("Preview…")
	u.await("6 elements")
	u.tap("Use it")
	u.Until("the table is taken", func() bool { return u.Design().Array.Kind == design.Positions })
	if d := u.Design(); !slices.Equal(d.Array.Rotations, turns) || !slices.Equal(d.Feed.Groups, []int{1, 1, 2, 2, 3, 3}) {
		t.Errorf("the turns are %v, and the subarrays %v", d.Array.Rotations, d.Feed.Groups)
	}
}
