package plotting

import (
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// viewed returns equal weights that are steered to a design's first beam, with the design's viewer.
func viewed(t testing.TB, d *design.Design) Pattern {
	t.Helper()
	d.Goal.Kind = design.Norm
	viewer, err := core.NewViewer(d)
	if err != nil {
		t.Fatal(err)
	}
	a := viewer.View(nil, core.Condition{}).Array
	return Pattern{Mask: d.Mask, Viewer: viewer, Trace: steered(a, d.Mask.Domain.Direction(d.Mask.Aim()))}
}

func scanningLine(count int) *design.Design {
	return &design.Design{
		FrequencyHz: 10e9, Band: design.Band{FromHz: 9e9, ToHz: 11e9}, Scan: []mask.Bearing{{At: mask.Point{X: -20}}},
		Array: design.Array{Kind: design.Linear, Count: count, Spacing: [2]float64{0.5}},
		Feed:  design.Feed{Weights: design.Amplitude},
		Mask:  mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{At: mask.Point{X: 40}}}},
	}
}

func TestAChosenBeamSquintsAsPhaseShiftersDo(t *testing.T) {
	p := viewed(t, scanningLine(16))
	for beam, aim := range []float64{40, -20} {
		p.Condition = core.Condition{Beam: beam, FrequencyHz: 9e9}
		picture, f := Render(Cut{Pattern: p}, Style{}, 2)
		squinted := math.Asin(math.Sin(aim*radian)/0.9) / radian
		if !near(picture, r2.Scale(2, f.Place(xy(squinted, 0))), light.accent) {
			t.Errorf("the beam aimed at %g° has no peak at %.1f°", aim, squinted)
		}
	}
	if text := svgText(t, written(t, SVG, Cut{Pattern: p}, Style{})); !strings.Contains(text, "Beam 2: −20°, at 9 GHz") {
		t.Errorf("the plot says %q", strings.Fields(text))
	}
}

func TestTheEnvelopeIsTheSpreadOverTheBand(t *testing.T) {
	const count = 16
	shown := viewed(t, scanningLine(count)).scene()
	s := cutSection(mask.Broadside)
	low, high := sampling{s, s.extent, 360}.envelope(shown.bandTraces(), true)
	for i, top := range high {
		least, most := math.Inf(1), 0.0
		for _, ratio := range spread(Range{0.9, 1.1}, 2000) {
			size := lineFactor(count, ratio*math.Sin(top.X*radian)-math.Sin(40*radian))
			least, most = min(least, size), max(most, size)
		}
		if math.Abs(top.Y-mask.DB(most)) > 0.1 || math.Abs(mask.Amplitude(low[i].Y)-least) > 0.005 {
			t.Fatalf("at %g° it runs from %.2f to %.2f dB, and the pattern from %.2f to %.2f", top.X, low[i].Y, top.Y, mask.DB(least), mask.DB(most))
		}
	}
}

// turnstile is two short dipoles, along x and y, in quadrature. At θ its axial ratio is 1/cos θ.
func turnstile(t *testing.T) Pattern {
	t.Helper()
	p := viewed(t, &design.Design{
		Array:   design.Array{Kind: design.Positions, Positions: []r3.Vec{{}}, Dual: true},
		Element: design.Element{Kind: design.Sine, Axis: design.X},
		Mask:    mask.Mask{Domain: mask.Broadside, Polarisation: array.RightHand, Beams: []mask.Beam{{}}},
	})
	p.Trace.Weights = []complex128{math.Sqrt2 / 2, -1i * math.Sqrt2 / 2}
	return p
}

func TestCrossPolarTraceAndAxialRatioOfATurnstile(t *testing.T) {
	const theta = 50
	p, cos := turnstile(t), math.Cos(theta*radian)
	picture, f := Render(Cut{Pattern: p}, Style{}, 3)
	if !near(picture, r2.Scale(3, f.Place(xy(theta, mask.DB((1-cos)/2)))), light.crossPolar) {
		t.Error("the cross-polar trace is not (1 − cos θ)/2")
	}
	picture, f = Render(AxialRatio{Cut{Pattern: p}}, Style{}, 3)
	if !near(picture, r2.Scale(3, f.Place(xy(theta, mask.DB(1/cos)))), light.accent) {
		t.Error("the axial ratio is not 1/cos θ, and right-handed")
	}
}

func TestAPlainDesignHasAPlainLegend(t *testing.T) {
	d := scanningLine(8)
	d.Band, d.Scan = design.Band{}, nil
	shown := viewed(t, d).scene()
	if keys := shown.traceKeys(&light); len(keys) != 1 || keys[0].label != "Pattern" {
		t.Errorf("the legend is %v", keys)
	}
}

func TestAViewerOfAnotherArrayIsLeftOut(t *testing.T) {
	p := viewed(t, scanningLine(8))
	p.Trace = viewed(t, scanningLine(12)).Trace
	p.Condition.Beam = 1
	if shown := p.scene(); shown.hasBand() || !slices.Equal(shown.Trace.Weights, p.Trace.Weights) {
		t.Error("weights for 12 elements were steered as 8")
	}
}

func tiledLayout(t testing.TB, side int) Layout {
	t.Helper()
	d := &design.Design{
		Array: design.Array{Kind: design.Planar, Columns: side, Rows: side, Spacing: [2]float64{0.5, 0.7}},
		Feed:  design.Feed{Subarray: [2]int{2, 2}},
	}
	positions, err := d.Array.Layout()
	if err != nil {
		t.Fatal(err)
	}
	return Layout{Positions: positions, Weights: slices.Repeat([]complex128{1}, len(positions))}.Marked(d)
}

func TestTilesShareAColourThatTheirNeighboursLack(t *testing.T) {
	const side = 16 // eight tiles to a row, as many as there are colours
	l := tiledLayout(t, side)
	picture, f := Render(l, Style{}, 2)
	corner := func(n int) color.Color {
		at := r2.Scale(2, f.Place(r2.Add(l.at(n), xy(0.17, 0.27))))
		return picture.At(int(at.X), int(at.Y))
	}
	for n := range side * (side - 1) {
		for _, m := range []int{n + 1, n + side} {
			sameRowOrColumn := m == n+side || m%side > 0
			if sameRowOrColumn && (corner(n) == corner(m)) != (l.Groups[n] == l.Groups[m]) {
				t.Fatalf("elements %d and %d, of subarrays %d and %d, have %v and %v", n, m, l.Groups[n], l.Groups[m], corner(n), corner(m))
			}
		}
	}
}

func TestALayoutShowsItsPlacementsRules(t *testing.T) {
	d := &design.Design{Placement: design.Placement{
		Move: true, Radius: 3, Pinned: []int{1}, KeepOut: []mask.Shape{{Kind: mask.Circle, Centre: mask.Point{X: -1.3, Y: 1.3}, Radius: 0.5}},
	}}
	l := Layout{Positions: []r3.Vec{{}, {X: 1}}}.Marked(d)
	picture, f := Render(l, Style{}, 2)
	if f.Window.Y.High < 3 || !near(picture, r2.Scale(2, f.Place(r2.Add(xy(-1.3, 1.3), r2.Scale(0.5, unitAt(40))))), light.ceiling) {
		t.Errorf("the window %+v lacks the outline, or the keep-out area is not drawn", f.Window)
	}
	if text := svgText(t, written(t, SVG, l, Style{})); !strings.Contains(text, "Pinned") || strings.Contains(text, "Subarray") {
		t.Errorf("the figure says %q", strings.Fields(text))
	}
}

func BenchmarkLayoutOf16384(b *testing.B) {
	l := tiledLayout(b, 128)
	for name, groups := range map[string][]int{"plain": nil, "tiled": l.Groups} {
		l.Groups = groups
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Render(l, Style{}, 1)
			}
		})
	}
}

func BenchmarkCutOverABand(b *testing.B) {
	cut := Cut{Pattern: viewed(b, scanningLine(64))}
	for b.Loop() {
		Render(cut, Style{}, 1)
	}
}
