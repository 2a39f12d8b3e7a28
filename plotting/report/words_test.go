package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
	"beamstudio/core/study"
)

func solved(t *testing.T, text string) Review {
	t.Helper()
	d, _, err := designfile.Parse([]byte("format = 1\n"+text), "test.toml", "")
	if err != nil {
		t.Fatal(err)
	}
	r, err := core.Synthesize(t.Context(), d, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return Review{Design: d, Result: r}
}

func wantRows(t *testing.T, v Review, want ...Row) {
	t.Helper()
	got := Figures(v.Design, v.Result)
	for _, row := range want {
		if !slices.Contains(got, row) {
			t.Errorf("the figures lack %q: %q", row, got)
		}
	}
}

const lineOfTen = `array = { kind = "linear", count = 10, spacing = 0.5 }` + "\n"

func TestLeastPowerIsToldAsTheGainThatItGives(t *testing.T) {
	v := solved(t, lineOfTen+`goal = { kind = "norm" }
		mask = { domain = "broadside", beam = [{ at = 20, gain_db = 7 }] }`)
	wantRows(t, v, Row{"Goal: gain", "10.00 dBi"})
	if _, detail := Verdict(v.Design, v.Result); detail != "Proven optimal: no weights can beat a gain of 10.00 dBi." {
		t.Errorf("the verdict is %q", detail)
	}
	for _, row := range Figures(v.Design, v.Result) {
		for _, uncalledFor := range []string{"EIRP", "Squint", "Scan", "scan", "Cross", "Axial", "Slope"} {
			if strings.Contains(row.Label, uncalledFor) {
				t.Errorf("a plain line has the figure %q", row)
			}
		}
	}
}

func TestGainScanLossAndEIRP(t *testing.T) {
	// Ten elements of 5 dBi at 60°, where a field of √cos has lost 3.01 dB, with 20 dBm each.
	v := solved(t, lineOfTen+`goal = { kind = "gain" }
		element = { kind = "cosine", exponent = 0.5, gain_dbi = 5, power_dbm = 20 }
		mask = { domain = "broadside", scale = "dBi", beam = [{ at = 60 }] }`)
	wantRows(t, v, Row{"Goal: gain", "11.99 dBi"}, Row{"Scan loss", "3.01 dB"}, Row{"EIRP", "41.99 dBm"})
	if beam := Checks(v.Result)[0]; !strings.HasPrefix(beam.Demand, "11.9") || beam.Level != "11.99 dBi" || !beam.Met {
		t.Errorf("the beam's check is %+v", beam)
	}
}

func TestSlopeIsToldWithItsUnit(t *testing.T) {
	// Two elements half a wavelength apart, under 0 dB: F = sin(π/2·sin θ), whose slope is π/2.
	v := solved(t, `array = { kind = "linear", count = 2, spacing = 0.5 }
		goal = { kind = "slope" }
		mask = { domain = "broadside", null = [{ at = 0 }], region = [{ span = [-90, 90], upper_db = 0 }] }`)
	wantRows(t, v, Row{"Goal: slope", "3.92 dB (1.571 per radian)"})
}

func TestOneShortfallIsOneNumber(t *testing.T) {
	v := solved(t, lineOfTen+`goal = { kind = "norm" }
		mask = { domain = "broadside", beam = [{ at = 0 }], region = [{ span = [-10, 10], outside = true, upper_db = -40 }] }`)
	var shortfalls []Row
	for _, row := range Figures(v.Design, v.Result) {
		if row.Label == "Least margin" || row.Label == "Ceilings must rise by" {
			shortfalls = append(shortfalls, row)
		}
	}
	if len(shortfalls) != 1 || !strings.Contains(v.Result.Explanation, shortfalls[0].Value) {
		t.Errorf("the shortfall is told as %q", shortfalls)
	}
}

func TestReviewOfABandAScanAndSubarrays(t *testing.T) {
	v := solved(t, `frequency_hz = 10e9
		array = { kind = "linear", count = 16, spacing = 0.5 }
		feed = { weights = "equal", subarray = 2, delays = "subarray" }
		band = { from_hz = 9.5e9, to_hz = 10.5e9 }
		scan = { at = [-45] }
		goal = { kind = "norm" }
		mask = { domain = "broadside", beam = [{ at = 30 }], region = [{ off_axis = [0, 3], lower_db = -6 }] }`)
	// A subarray is one wavelength from the next, so at 30° its delay is half a period, 50 ps, longer.
	wantAll(t, textOf(t, v), "9.5 GHz to 10.5 GHz", "Also scanned to -45°", "Gain at 9.5 GHz", "Squint", "8, in blocks of 2",
		"delay (ps)", " 350", "0° to 3° from the beam", "Beam 2: −45°")
	// A beam is narrowest nearest to broadside, and at the top of the band.
	if at := Checks(v.Result)[1].At; !strings.Contains(at, "GHz") || !strings.HasSuffix(at, "scanned to 30°") {
		t.Errorf("the floor is worst at %q", at)
	}
}

func TestReviewOfCircularPolarisationInDegrees(t *testing.T) {
	v := solved(t, `array = { kind = "planar", columns = 3, rows = 3, spacing = [0.5, 0.5], dual = true }
		element = { kind = "sine", axis = "x" }
		goal = { kind = "norm" }
		[mask]
		domain = "uv"
		polarisation = "lhcp"
		beam = [{ at = { az = 20, el = 10 } }]
		region = [{ sector = { az = [19, 21], el = [9, 11] }, component = "cross", upper_db = -40 }]`)
	wantAll(t, textOf(t, v), "left-hand circular", "az 20°, el 10°", "cross-polar at most -40 dB", "dB, left-hand", "° in az",
		"azimuth 19° to 21° by elevation 9° to 11°", "Axial ratio (dB)", "Cross-polar pattern", "Rotations of the elements")
}

func TestReviewUsesMovedPositions(t *testing.T) {
	v := solved(t, `array = { kind = "linear", count = 6, spacing = 0.5 }
		feed = { weights = "equal" }
		placement = { move = true, min_spacing = 0.3, size = [4] }
		goal = { kind = "sidelobe", effort = 1 }
		mask = { domain = "broadside", beam = [{ at = 0 }], region = [{ span = [-20, 20], outside = true, objective = true }] }`)
	moved := v.Result.Positions
	if len(moved) != 6 || math.Abs(moved[0].X+1.25) < 1e-3 {
		t.Fatalf("the elements stand at %v", moved)
	}
	wantAll(t, textOf(t, v), fmt.Sprintf(" 1 %.5f ", moved[0].X), "on a line 4 λ long", "Outline", "this layout")
}

func TestBeamTableListsEachBeamsFigures(t *testing.T) {
	v := solved(t, `array = { kind = "planar", columns = 8, rows = 8, spacing = [0.5, 0.5] }
		goal = { kind = "norm" }
		mask = { domain = "uv", beam = [{ at = { az = 0, el = 0 } }] }`)
	var directions []mask.Point
	for _, el := range []float64{0, 15} {
		for _, az := range []float64{-30, 0, 30} {
			directions = append(directions, mask.UV.Bearing(mask.Angles{Notation: mask.AzEl, First: az, Second: el}).At)
		}
	}
	beams, err := study.BeamTable(t.Context(), v.Design, directions, nil)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"az 0°, el 0°", "optimal", "18.06 dBi", "0.00°", "12.80° × 12.80°", "-12.80 dB"}
	if got := BeamCells(v.Design, beams)[2]; !slices.Equal(got, want) {
		t.Errorf("the broadside beam is %q", got)
	}
	summary := BeamSummary(v.Design, beams)
	if az, _ := summary.Rows[5][slices.Index(summary.Header, "az_deg")].Float(); az != 30 {
		t.Errorf("the last beam's azimuth is %v", az)
	}
	if figure := BeamsFigure(mask.UV, beams); len(figure.Compare) != 2 {
		t.Errorf("the figure has %d beams beside the first of its row", len(figure.Compare))
	}
}

func TestEveryDomainAndGoalHasWords(t *testing.T) {
	for _, domain := range mask.Domains() {
		if domainWords[domain] == "" {
			t.Errorf("the domain %s has no words", domain)
		}
	}
	said := map[string]design.GoalKind{}
	for _, kind := range design.Goals() {
		words := goalWords(&design.Design{Goal: design.Goal{Kind: kind}})
		if other, taken := said[words]; taken {
			t.Errorf("both %s and %s are %q", kind, other, words)
		}
		said[words] = kind
	}
}

// filePattern stands for a pattern file whose field is twice the root of its gain, or that does not say.
type filePattern struct {
	array.Isotropic
	toGain float64
}

func (filePattern) Field(r3.Vec) complex128 { return 2 }

func (p filePattern) ToGain() float64 { return p.toGain }

func TestGainFollowsThePatternFilesScale(t *testing.T) {
	for toGain, want := range map[float64]Row{0.5: {"Goal: gain", "10.00 dBi"}, 0: {"Goal: relative gain", "16.02 dB"}} {
		d := solved(t, lineOfTen+`goal = { kind = "norm" }
			mask = { domain = "broadside", beam = [{ at = 0 }] }`).Design
		d.Element = design.Element{Kind: design.Files, Files: []string{"patch.ffe"}, Loaded: []array.Element{filePattern{toGain: toGain}}}
		r, err := core.Synthesize(t.Context(), d, core.Options{})
		if err != nil {
			t.Fatal(err)
		}
		wantRows(t, Review{Design: d, Result: r}, want)
		if bound := GoalValue(d, *r.Bound); bound != want.Value {
			t.Errorf("the bound is %s, and the figure %s", bound, want.Value)
		}
	}
}
