package edit

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/preset"
	"beamstudio/internal/sizing"
	"beamstudio/plotting"
)

func TestEveryPresetAndGoalSuitsEveryArray(t *testing.T) {
	kinds := []design.ArrayKind{design.Linear, design.Planar, design.Ring, design.Cylinder, design.Random, design.Positions}
	for _, kind := range kinds {
		for _, p := range preset.All() {
			for _, goal := range design.Goals() {
				d := Blank()
				SetArrayKind(d, kind)
				if !p.Suits(d.Mask.Domain) {
					continue
				}
				err := p.Apply(d)
				SetGoal(d, goal)
				if err := cmp.Or(err, d.Validate()); err != nil {
					t.Errorf("%s, %s, %s: %v", kind, p.ID, goal, err)
				}
			}
		}
	}
}

func TestPresetsCanBeMetOnTheBlankLine(t *testing.T) {
	for _, p := range preset.All() {
		d := Blank()
		if !p.Suits(d.Mask.Domain) {
			continue
		}
		if err := p.Apply(d); err != nil {
			t.Fatal(err)
		}
		if result, err := core.Synthesize(t.Context(), d, core.Options{}); err != nil || !result.Status.Met() {
			t.Errorf("%s is not met: %v", p.ID, err)
		}
	}
}

func TestDomainsKeepTheDirectionCosine(t *testing.T) {
	for _, to := range domains {
		d := Blank()
		d.Mask.Beams[0].At.X = 30
		Add(d, Ceiling)
		SetDomain(d, to)
		if u := to.Direction(d.Mask.Beams[0].At).X; math.Abs(u-0.5) > 1e-9 || d.Validate() != nil {
			t.Errorf("in %s the beam is at u = %v: %v", to, u, d.Validate())
		}
	}
}

func TestUnitKeepsTheSizeInWavelengths(t *testing.T) {
	d := Blank()
	for _, unit := range []design.Unit{design.Millimetre, design.Inch, design.Metre, design.Wavelength} {
		SetUnit(d, unit)
		if math.Abs(sizing.Extent(d, r3.Vec{X: 1})-7.5) > 1e-8 {
			t.Errorf("in %s the line is %v wavelengths long", unit, sizing.Extent(d, r3.Vec{X: 1}))
		}
	}
}

func TestDeletingRenumbersEveryList(t *testing.T) {
	d := Blank()
	d.Array.Off, d.Goal.Keep = []int{2, 5}, []int{16}
	d.Uncertainty = design.Uncertainty{Elements: []int{3}, Gain: 0.1}
	d.Element.Overrides = []design.Override{{Elements: []int{2}}, {Elements: []int{1, 4}}}
	DeleteElements(d, []int{1, 2})
	if len(d.Array.Positions) != 14 || !slices.Equal(d.Array.Off, []int{3}) || !slices.Equal(d.Goal.Keep, []int{14}) ||
		d.Uncertainty.Gain != 0 || len(d.Element.Overrides) != 1 || !slices.Equal(d.Element.Overrides[0].Elements, []int{1, 2}) {
		t.Errorf("the design is %+v", d)
	}
}

func TestAnElementIsNeverBothOffAndKept(t *testing.T) {
	d := Blank()
	SwitchElements(d, []int{0, 1})
	PinElements(d, []int{1})
	if !slices.Equal(d.Array.Off, []int{1}) || !slices.Equal(d.Goal.Keep, []int{2}) {
		t.Errorf("off are %v, and kept %v", d.Array.Off, d.Goal.Keep)
	}
	SwitchElements(d, []int{0})
	if len(d.Array.Off) != 0 {
		t.Errorf("off are %v", d.Array.Off)
	}
}

func TestLayoutEditsKeepTheirSymmetry(t *testing.T) {
	for symmetry, images := range map[Symmetry]int{NoSymmetry: 1, ThroughCentre: 2, BothAxes: 4} {
		d := Blank()
		d.Array = design.Array{Kind: design.Planar, Columns: 3, Rows: 3, Spacing: [2]float64{1, 1}}
		before, _ := d.Array.Layout()
		_, frame := plotting.Render(plotting.Layout{Positions: before}, plotting.Style{}, 0.1)
		l := Layout{Positions: before, Frame: frame, Symmetry: symmetry}
		corner := frame.Place(xy(1, 1))
		index, _ := l.ElementAt(corner)
		l.Move([]int{index}, corner).Apply(d, Pointer{At: frame.Place(xy(1.2, 1.1))})
		l.Add().Apply(d, Pointer{At: frame.Place(xy(0.5, 0.4))})
		for _, flip := range []r3.Vec{{X: 1, Y: 1}, {X: -1, Y: -1}, {X: -1, Y: 1}, {X: 1, Y: -1}}[:images] {
			for _, p := range []r3.Vec{{X: 1.2, Y: 1.1}, {X: 0.5, Y: 0.4}} {
				if want := (r3.Vec{X: p.X * flip.X, Y: p.Y * flip.Y}); !slices.Contains(d.Array.Positions, want) {
					t.Errorf("symmetry %d: no element at %v in %v", symmetry, want, d.Array.Positions)
				}
			}
		}
		if len(d.Array.Positions) != 9+images {
			t.Errorf("symmetry %d leaves %d elements", symmetry, len(d.Array.Positions))
		}
	}
}

func TestMainLevelMovesABandWhole(t *testing.T) {
	r := mask.Region{Upper: mask.Flat(0.5), Lower: mask.Flat(-0.5)}
	SetMainLevel(&r, -3)
	if r.Upper[0].DB != -2.5 || r.Lower[0].DB != -3.5 {
		t.Errorf("the band is %v…%v", r.Lower, r.Upper)
	}
}

func TestACeilingDrawnRightAcrossLeavesTheMainLobeRoom(t *testing.T) {
	for _, count := range []int{12, 32, 64} {
		for _, db := range []float64{-15, -25, -45} {
			for _, flat := range []bool{false, true} {
				h := newHand(t, mask.Broadside)
				h.design.Array.Count, h.design.Mask.Beams[0].At.X = count, 20
				if flat {
					h.drag(FlatTop, xy(10, 0), xy(30, 0))
				}
				h.drag(Ceiling, xy(-87, db), xy(90, db))
				result, err := core.Synthesize(t.Context(), h.design, core.Options{})
				if err != nil || !result.Status.Met() || !h.region(len(h.design.Mask.Regions)-1).Outside {
					t.Errorf("%d elements under %v dB: %v, with %+v", count, db, err, h.design.Mask)
				}
			}
		}
	}
}

func TestACeilingDrawnRoundTheBeamHoldsOutside(t *testing.T) {
	h := newHand(t, mask.UV)
	h.drag(Ceiling, xy(0, 0), xy(0.3, 0))
	h.drag(Ceiling, xy(0.6, 0), xy(0.7, 0))
	if !h.region(0).Outside || h.region(1).Outside {
		t.Errorf("the regions are %+v", h.design.Mask.Regions)
	}
}

func TestASlopeDrawnOverTheBeamKeepsItsCourseOnEitherSide(t *testing.T) {
	h := newHand(t, mask.Broadside)
	h.Freehand = true
	h.drag(Ceiling, xy(-50, -20), xy(50, -30))
	h.wantSpan(0, -50, -10, corners(-50, -20, -10, -24))
	h.wantSpan(1, 10, 50, corners(10, -26, 50, -30))
}
