package patternfile_test

import (
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/internal/farfield"
	"beamstudio/core/format/patternfile"
	"beamstudio/core/mask"
)

// steered is a 4 × 4 panel, slanted by 30°, whose phases aim at a direction.
func steered(t *testing.T, domain mask.Domain, toward r3.Vec) (*design.Design, *core.Result) {
	t.Helper()
	d := &design.Design{
		Name: "Sector\nGAIN 99", FrequencyHz: 2e9,
		Array: design.Array{Kind: design.Planar, Columns: 4, Rows: 4, Spacing: [2]float64{0.5, 0.5}, SlantDeg: 30},
		Mask:  mask.Mask{Domain: domain, Polarisation: array.LudwigX},
	}
	a, err := d.BuildArray()
	if err != nil {
		t.Fatal(err)
	}
	r := &core.Result{Status: core.Optimal, Array: a, Mask: d.Mask}
	r.Figures.Peak = domain.PointOf(toward)
	for _, p := range a.Positions {
		r.Weights = append(r.Weights, cmplx.Rect(0.25, -2*math.Pi*r3.Dot(p, toward)))
	}
	return d, r
}

func readBack(t *testing.T, path string, use farfield.Use) array.Element {
	t.Helper()
	set, err := farfield.Read([]string{path}, farfield.Tuning{Hz: 2e9})
	if err != nil {
		t.Fatal(err)
	}
	patterns, err := set.Elements(use)
	if err != nil {
		t.Fatal(err)
	}
	return patterns[0]
}

func fieldOf(a *array.Array, weights []complex128, r r3.Vec) complex128 {
	values := make([]complex128, 1)
	a.Field(weights).At(values, []r3.Vec{r})
	return values[0]
}

func TestSampledPatternsReadBackWithBothComponents(t *testing.T) {
	toward := r3.Unit(r3.Vec{Y: -0.3, Z: 1})
	for _, domain := range []mask.Domain{mask.Sphere, mask.Elevation} {
		_, r := steered(t, domain, toward)
		sampled, err := patternfile.SampleResult(r, 4)
		path := filepath.Join(t.TempDir(), "pattern.csv")
		if err != nil || sampled.Save(path) != nil {
			t.Fatal(err)
		}
		e := readBack(t, path, farfield.Use{Domain: domain, Wanted: array.LudwigX}).(array.Polarised)
		co := fieldOf(r.Array, r.Weights, toward)
		cross := fieldOf(r.Array.Orthogonal(), r.Weights, toward)
		if cmplx.Abs(e.Field(toward)/co-1) > 1e-3 || cmplx.Abs(e.Orthogonal().Field(toward)/cross-1) > 1e-3 {
			t.Errorf("%s: got %v and %v, want %v and %v", domain, e.Field(toward), e.Orthogonal().Field(toward), co, cross)
		}
	}
}

func TestPlanetFileHasTheBeamWhereAPlannerExpectsIt(t *testing.T) {
	// Seen from above, with y up, an azimuth of 20° lies anticlockwise.
	toward := mask.Angles{Notation: mask.AzEl, First: 20, Second: -6}.Vector()
	d, r := steered(t, mask.UV, toward)
	path := filepath.Join(t.TempDir(), "panel.msi")
	if err := patternfile.SaveMSI(path, d, r); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(path)
	horizontal, vertical, _ := strings.Cut(string(data), "VERTICAL 360")
	if !strings.Contains(horizontal, "\n340 0.00") || !strings.Contains(vertical, "\n6 0.00") || strings.Count(string(data), "\n") != 727 {
		t.Errorf("got\n%.600s", data)
	}
	e := readBack(t, path, farfield.Use{Domain: mask.UV})
	if got, want := mask.DB(cmplx.Abs(e.Field(toward))), mask.DB(cmplx.Abs(fieldOf(r.Array, r.Weights, toward))); math.Abs(got-want) > 0.1 {
		t.Errorf("the beam came back with %.2f dBi, and had %.2f", got, want)
	}
}
