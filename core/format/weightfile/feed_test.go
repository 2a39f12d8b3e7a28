package weightfile

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"
	"testing"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
)

// tiled is four elements half a wave apart at 1 GHz, in two subarrays with delays, steered to 30° and scanned to −30°.
func tiled() (*design.Design, []complex128) {
	d := &design.Design{
		FrequencyHz: 1e9,
		Array:       design.Array{Kind: design.Linear, Count: 4, Spacing: [2]float64{0.5}, Names: []string{"a", "b", "c", "d"}},
		Feed:        design.Feed{Groups: []int{3, 3, 8, 8}, Delays: design.PerSubarray},
		Mask:        mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{At: mask.Point{X: 30}}}},
		Scan:        []mask.Bearing{{At: mask.Point{X: -30}}},
		Goal:        design.Goal{Kind: design.Norm},
	}
	weights := []complex128{2i, 2i, 1, 1}
	for n := range weights {
		weights[n] *= cmplx.Rect(1, -math.Pi/2*(float64(n)-1.5))
	}
	return d, weights
}

func expectColumn(t *testing.T, of *table.Table, heading string, want ...float64) {
	t.Helper()
	var got []float64
	for _, row := range of.Rows {
		x, _ := row[slices.Index(of.Header, heading)].Float()
		got = append(got, x)
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("%s: got %v, want %v", heading, got, want)
	}
}

func TestTablesGiveTheFeedsSettings(t *testing.T) {
	d, weights := tiled()
	subarrays, err := Subarrays(d, weights, Options{Normalise: Peak})
	if err != nil {
		t.Fatal(err)
	}
	expectColumn(t, subarrays, "subarray", 3, 8)
	expectColumn(t, subarrays, "amplitude", 1, 0.5)
	expectColumn(t, subarrays, "phase_deg", 90, 0)
	// The second subarray is half a wavelength nearer to a target at 30°, and waits half a period.
	expectColumn(t, subarrays, "delay_ps", 0, 500)

	controls, err := Controls(d, weights, Options{})
	if err != nil {
		t.Fatal(err)
	}
	expectColumn(t, controls, "azimuth_deg", 30, 30, 30, 30, -30, -30, -30, -30)
	expectColumn(t, controls, "subarray_amplitude", 2, 2, 1, 1, 2, 2, 1, 1)
	expectColumn(t, controls, "phase_in_subarray_deg", 135, 45, -45, -135, -135, -45, 45, 135)
	expectColumn(t, controls, "delay_ps", 0, 0, 500, 500, 500, 500, 0, 0)
	expectColumn(t, controls, "phase_after_delay_deg", 135, 45, 135, 45, 45, 135, 45, 135)
}

func TestLayoutsComeBackWhole(t *testing.T) {
	d, weights := tiled()
	d.Array.Rotations = []array.Rotation{{}, {Phi: 10}, {Theta: 20}, {Psi: 30}}
	for _, format := range []Format{CSV, XLSX, JSON, CST} {
		var out strings.Builder
		if err := encode(&out, d, weights, Options{Format: format}); err != nil {
			t.Fatal(err)
		}
		asWeights, err := elementtable.ParseWeights([]byte(out.String()), "a")
		if err == nil {
			_, err = asWeights.Weights(len(weights))
		}
		if err != nil || len(asWeights.Assumptions) > 0 {
			t.Fatalf("%s: %v, %q", format, err, asWeights.Assumptions)
		}
		asLayout, _ := elementtable.ParseLayout([]byte(out.String()), "a")
		got, err := asLayout.Layout()
		if err != nil {
			t.Fatal(err)
		}
		want := &elementtable.Layout{Positions: got.Positions, Rotations: d.Array.Rotations}
		if format != CST {
			want.Names, want.Groups = d.Array.Names, d.Feed.Groups
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", format, got)
		}
	}
}
