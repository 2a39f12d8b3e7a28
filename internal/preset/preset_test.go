package preset

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

func find(t *testing.T, id string) Preset {
	t.Helper()
	all := All()
	i := slices.IndexFunc(all, func(p Preset) bool { return p.ID == id })
	if i < 0 {
		t.Fatalf("there is no preset %q", id)
	}
	return all[i]
}

func line(count int, domain mask.Domain, angle float64) *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Linear, Count: count, Spacing: [2]float64{0.5}},
		Mask:  mask.Mask{Domain: domain, Beams: []mask.Beam{{At: mask.Point{X: angle}}}},
		Goal:  design.Goal{Kind: design.Norm},
	}
}

func plane(columns, rows int, domain mask.Domain, notation mask.Notation) *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Planar, Columns: columns, Rows: rows, Spacing: [2]float64{0.5, 0.5}},
		Mask:  mask.Mask{Domain: domain, Notation: notation, Beams: []mask.Beam{{At: sizing.AzEl(domain, 20, 10)}}},
		Goal:  design.Goal{Kind: design.Norm},
	}
}

func apply(t *testing.T, id string, d *design.Design) *design.Design {
	t.Helper()
	if err := find(t, id).Apply(d); err != nil {
		t.Fatal(err)
	}
	return d
}

func solve(t *testing.T, d *design.Design) *core.Result {
	t.Helper()
	result, err := core.Synthesize(t.Context(), d, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !result.Status.Met() {
		t.Fatalf("the mask is not met: %s", result.Explanation)
	}
	return result
}

func TestEveryPresetAfterEveryOtherGivesASoundDesignOrARefusal(t *testing.T) {
	starts := []*design.Design{
		line(16, mask.Broadside, 20), line(16, mask.Elevation, -6), line(16, mask.Axis, 70), line(16, mask.Azimuth, 80),
		plane(12, 12, mask.UV, ""), plane(12, 12, mask.UV, mask.AzEl), plane(12, 12, mask.Sphere, ""),
	}
	for _, start := range starts {
		for _, first := range All() {
			for _, second := range All() {
				d := start.Clone()
				if first.Apply(d) != nil {
					continue
				}
				refusable := !second.Suits(d.Mask.Domain)
				err := second.Apply(d)
				if err == nil && second.ID != "null-sector" { // which may land on a floor
					err = d.Validate()
				}
				if (err != nil) != refusable {
					t.Errorf("%s after %s, on %s: %v", second.ID, first.ID, start.Mask.Domain, err)
				}
			}
		}
	}
}

func TestEnvelopesLieJustUnderTheirFormulas(t *testing.T) {
	s465 := func(x float64) float64 {
		if x < 48 {
			return 32 - 25*math.Log10(x)
		}
		return -10
	}
	formulas := map[string]func(x float64) float64{
		"s465": s465,
		"s580": func(x float64) float64 {
			switch {
			case x <= 20:
				return 29 - 25*math.Log10(x)
			case x <= 26.3:
				return -3.5
			}
			return s465(x)
		},
		"fcc-25.209": func(x float64) float64 {
			switch {
			case x <= 7:
				return 29 - 25*math.Log10(x)
			case x <= 9.2:
				return 8
			case x <= 19.1:
				return 32 - 25*math.Log10(x)
			}
			return 0
		},
		"etsi-class-3": func(x float64) float64 {
			return max(20-(x-5), min(5-5*(x-20)/35, max(-23*(x-55)/45, -23-2*(x-100)/80)))
		},
	}
	starts := map[string]float64{"s465": 1.25, "s580": 1.25, "fcc-25.209": 1.5, "etsi-class-3": 5}
	for id, formula := range formulas {
		r := apply(t, id, line(160, mask.Broadside, 0)).Mask.Regions[0] // 80 wavelengths
		if r.Shape.From != starts[id] || r.Shape.To != 180 {
			t.Errorf("%s reaches from %g to %g", id, r.Shape.From, r.Shape.To)
		}
		for x := r.Shape.From; x <= 180; x += 0.013 {
			under := formula(x) - r.Upper.At(mask.Axis, mask.Point{X: x})
			if under < -1e-9 || under > 0.2 {
				t.Fatalf("%s is %g dB under its formula at %g°", id, under, x)
			}
		}
	}
}

func TestDifferenceGivesZolotarevsWeights(t *testing.T) {
	weights := solve(t, apply(t, "difference", line(20, mask.Broadside, 0))).Weights
	for i, want := range []float64{0.1803, 0.5162, 0.7826, 0.9481, 1, 0.9452, 0.8076, 0.6214, 0.4233, 0.3280} {
		if got := cmplx.Abs(weights[10+i] / weights[14]); math.Abs(got-want) > 0.002 {
			t.Errorf("weight %d from the centre is %.4f, not %.4f", i+1, got, want)
		}
	}
}

func TestDifferenceSidelobesAreThoseAskedForBelowThePeak(t *testing.T) {
	designs := []*design.Design{
		line(10, mask.Broadside, 0), line(40, mask.Broadside, 35), line(24, mask.Axis, 70),
		plane(8, 8, mask.UV, mask.AzEl), plane(16, 10, mask.UV, mask.AzEl),
	}
	for i, start := range designs {
		for _, db := range []float64{-20, -30, -40} {
			p, d := find(t, "difference"), start.Clone()
			p.Numbers[0].Value = db
			if err := p.Apply(d); err != nil {
				t.Fatal(err)
			}
			if got := *solve(t, d).Figures.SidelobeDB; math.Abs(got-db) > 0.4 {
				t.Errorf("design %d: the sidelobes are %.2f dB, not %g", i, got, db)
			}
		}
	}
}

func TestDowntiltStandsALineUpAndPointsItDown(t *testing.T) {
	result := solve(t, apply(t, "downtilt", line(12, mask.Broadside, 0)))
	if first := result.Array.Positions[0]; first.X != 0 || first.Y == 0 {
		t.Errorf("the first element is at %v", first)
	}
	if peak := result.Figures.Peak.X; math.Abs(peak+6) > 0.2 {
		t.Errorf("the peak is at an elevation of %g°", peak)
	}
}

func TestIsofluxFromTheGeostationaryOrbit(t *testing.T) {
	p, d := find(t, "isoflux"), line(16, mask.Broadside, 0)
	p.Numbers[0].Value = 35786
	p.Numbers[1].Value = 5
	if err := p.Apply(d); err != nil {
		t.Fatal(err)
	}
	// The ground that sees the satellite at 5° is 41,121 km away, and 8.66° off the nadir.
	r := d.Mask.Regions[0]
	if math.Abs(r.Shape.To-8.66) > 0.01 || math.Abs(r.Lower[0].DB-mask.DB(35786.0/41121)) > 0.02 {
		t.Errorf("the floor starts at %g dB and reaches %g°", r.Lower[0].DB, r.Shape.To)
	}
}

func TestANumberOutOfRangeIsRefused(t *testing.T) {
	for _, value := range []float64{30, math.NaN()} {
		p := find(t, "difference")
		p.Numbers[0].Value = value
		if p.Apply(line(16, mask.Broadside, 0)) == nil {
			t.Errorf("sidelobes of %g dB were taken", value)
		}
	}
}
