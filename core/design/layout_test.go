package design

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

func layout(t *testing.T, a Array) []r3.Vec {
	t.Helper()
	points, err := a.Layout()
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func leastSpacing(points []r3.Vec) float64 {
	least := math.Inf(1)
	for i, p := range points {
		for _, q := range points[:i] {
			least = min(least, r3.Norm(r3.Sub(p, q)))
		}
	}
	return least
}

func TestOrderOfElements(t *testing.T) {
	for _, c := range []struct {
		array Array
		want  []r3.Vec
	}{
		{Array{Kind: Linear, Count: 3, Spacing: [2]float64{2}}, []r3.Vec{{X: -2}, {}, {X: 2}}},
		{Array{Kind: Planar, Columns: 2, Rows: 2, Spacing: [2]float64{2, 4}}, []r3.Vec{{X: -1, Y: -2}, {X: 1, Y: -2}, {X: -1, Y: 2}, {X: 1, Y: 2}}},
		{Array{Kind: Planar, Columns: 2, Rows: 2, Spacing: [2]float64{4, 2}, Triangular: true}, []r3.Vec{{X: -3, Y: -1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: 3, Y: 1}}},
		{Array{Kind: Ring, Count: 4, Radius: 2}, []r3.Vec{{X: 2}, {Y: 2}, {X: -2}, {Y: -2}}},
	} {
		if got := layout(t, c.array); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v, want %v", c.array, got, c.want)
		}
	}
}

func TestDiscsAndRingsAreExactlySymmetric(t *testing.T) {
	for n := 4; n < 12; n++ {
		for _, a := range []Array{
			{Kind: Ring, Count: 2 * n, Radius: 0.25 / math.Sin(math.Pi/float64(2*n))},
			{Kind: Planar, Columns: n, Rows: n, Spacing: [2]float64{0.5, 0.5}, Circular: true},
			{Kind: Planar, Columns: n, Rows: n + n/3, Spacing: [2]float64{0.5, math.Sqrt(3) / 4}, Circular: true, Triangular: true},
		} {
			points := layout(t, a)
			if least := leastSpacing(points); math.Abs(least-0.5) > 1e-12 {
				t.Errorf("%+v: the least spacing is %g", a, least)
			}
			for _, p := range points {
				if !slices.Contains(points, r3.Scale(-1, p)) || a.Circular && r3.Norm(p) > float64(n)/4 {
					t.Errorf("%+v: %v has no mirror image, or is outside", a, p)
				}
			}
		}
	}
}

// Saved designs hold only the seed, so these positions may never change.
func TestRandomLayoutIsFrozen(t *testing.T) {
	points := layout(t, Array{Kind: Random, Count: 36, Size: [2]float64{5, 4}, Seed: 1, MinSpacing: 0.5})
	if want := []r3.Vec{{X: 0.3328078758614045, Y: 0.9831270290508045}, {X: 2.4178260994407905, Y: -1.7278773271774917}}; points[0] != want[0] || points[35] != want[1] {
		t.Errorf("got %v and %v, want %v", points[0], points[35], want)
	}
	if least := leastSpacing(points); least < 0.5 {
		t.Errorf("the least spacing is %g", least)
	}
}

func TestBuildArray(t *testing.T) {
	d := line(set("array.count", 3), set("array.spacing", 50), set("frequency_hz", SpeedOfLight/0.1))
	d.Array.Unit = Millimetre
	d.Element = Element{Kind: Dipole, Overrides: []Override{{Elements: []int{2}, Kind: Cosine, Axis: Y}}}
	a, err := d.BuildArray()
	dipole := array.Dipole{Axis: r3.Vec{Z: 1}}
	if err != nil || math.Abs(a.Positions[2].X-0.5) > 1e-12 ||
		!slices.Equal(a.Elements, []array.Element{dipole, array.Cosine{Axis: r3.Vec{Y: 1}, Exponent: 1}, dipole}) {
		t.Errorf("got %+v, %v", a, err)
	}

	d.Element = Element{Kind: Dipole}
	d.Coupling = Coupling{Kind: InducedEMF, SourceOhm: 1e9}
	a, err = d.BuildArray()
	if err != nil || cmplx.Abs(a.Coupling[0]-1)+cmplx.Abs(a.Coupling[1]) > 1e-6 {
		t.Errorf("current sources should not couple: got %+v, %v", a, err)
	}
	d.Element.Axis, d.Array.Spacing[0] = X, 40
	_, err = d.BuildArray()
	if err == nil || !strings.Contains(err.Error(), "dipoles 1 and 2 overlap") {
		t.Errorf("got %v", err)
	}
}

func TestSetNumber(t *testing.T) {
	d := line(regions(mask.Azimuth, ceiling(span(350, 20), -9)), set("mask.region[1].span.width", 10), set("mask.region[1].span.centre", 100))
	if n, err := d.Number("mask.region[1].span[1]"); err != nil || n.Value != 95 || d.Mask.Regions[0].Shape.To != 105 {
		t.Errorf("got %v, %v and %+v", n, err, d.Mask.Regions[0].Shape)
	}
	for key, want := range map[string]string{
		"limits.weight_pwer":  `"limits.weight_power"`,
		"mask.region[2].eta":  `"mask.region[1].eta"`,
		"array.count":         "whole number",
		"limits.weight_power": "above 0",
	} {
		if err := d.SetNumber(key, -0.5); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", key, err, want)
		}
	}
}
