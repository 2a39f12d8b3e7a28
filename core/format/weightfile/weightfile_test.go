package weightfile

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"beamstudio/core/design"
	"beamstudio/core/format/elementtable"
)

// line is three elements, 50 mm apart.
func line() *design.Design {
	return &design.Design{FrequencyHz: design.SpeedOfLight / 0.1, Array: design.Array{Kind: design.Linear, Count: 3, Spacing: [2]float64{0.5}}}
}

var three = []complex128{0.5i, 0, -2}

func written(t *testing.T, d *design.Design, options Options) string {
	t.Helper()
	var out strings.Builder
	if err := encode(&out, d, three, options); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWeightsUnderTheFloorOfDecibelsAreReadBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "w.csv")
	weights := []complex128{2e-19 + 2e-19i, 3e-21, 0}
	if err := Save(path, line(), weights, Options{}); err != nil {
		t.Fatal(err)
	}
	table, err := elementtable.ReadWeights(path)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := table.Weights(3); err != nil || !cmplxs.EqualApprox(got, weights, 1e-30) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestRoundTrips(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" { // the same cases on every run, unless others are asked for
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	readable := slices.DeleteFunc(Formats(), func(f Format) bool { return f == MATLAB || f == NEC })
	value := rapid.OneOf(rapid.Float64Range(-2, 2), rapid.SampledFrom([]float64{0, 1, 2, 1.125, 1e-9}), rapid.Float64Range(-2000, 2000))
	rapid.Check(t, func(t *rapid.T) {
		d := &design.Design{
			Name:        rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"x y z amplitude phase", "units: cm", "Phase (rad)"})).Draw(t, "name"),
			FrequencyHz: 3.5e9,
			Array:       design.Array{Kind: design.Positions, Unit: rapid.SampledFrom([]design.Unit{"", design.Millimetre, design.Inch}).Draw(t, "unit")},
		}
		weights := make([]complex128, rapid.IntRange(1, 6).Draw(t, "count"))
		for i := range weights {
			d.Array.Positions = append(d.Array.Positions, r3.Vec{X: value.Draw(t, "x"), Y: value.Draw(t, "y"), Z: value.Draw(t, "z")})
			weights[i] = complex(value.Draw(t, "re"), value.Draw(t, "im"))
		}
		for _, format := range readable {
			var out strings.Builder
			if err := encode(&out, d, weights, Options{Format: format}); err != nil {
				t.Fatal(err)
			}
			table, err := elementtable.ParseWeights([]byte(out.String()), string(format))
			if err != nil {
				t.Fatal(err, out.String())
			}
			if got, err := table.Weights(len(weights)); err != nil || !cmplxs.EqualApprox(got, weights, 1e-12) {
				t.Fatalf("%s: got %v, %v from\n%s", format, got, err, out.String())
			}
			if format != HFSSSources && format != HFSSTerminals {
				expectPositions(t, d, format, out.String())
			}
		}
	})
}

func expectPositions(t *rapid.T, d *design.Design, format Format, source string) {
	table, err := elementtable.ParseLayout([]byte(source), string(format))
	if err != nil {
		t.Fatal(err)
	}
	got, err := table.Positions()
	back := design.Design{FrequencyHz: d.FrequencyHz, Array: design.Array{Unit: table.Unit}}
	if format == FEKO {
		back.Array.Unit = design.Metre
	}
	same := func(a, b r3.Vec) bool {
		return r3.Norm(r3.Sub(r3.Scale(back.WavelengthsPerUnit(), a), r3.Scale(d.WavelengthsPerUnit(), b))) < 1e-9
	}
	if err != nil || !slices.EqualFunc(got, d.Array.Positions, same) {
		t.Fatalf("%s: got %v %s, %v from\n%s", format, got, table.Unit, err, source)
	}
}

func TestWhatOtherToolsExpect(t *testing.T) {
	for _, c := range []struct {
		options Options
		want    string
	}{
		{Options{}, "element,x_wavelength,y_wavelength,z_wavelength,amplitude,amplitude_db,phase_deg,real,imaginary\n1,-0.5,0,0,0.5,-6.02"},
		{Options{}, "nothing is conjugated"},
		{Options{OmitDropped: true, PhaseCodes: []int{4, 0, 8}, Ports: []string{"=P{n}"}}, ",4,'=P1\n3,"},
		{Options{Format: HFSSSources, OmitDropped: true}, "Source,Magnitude,Phase\nPort1:1,0.25W,90deg\nPort2:1,0W,0deg\nPort3:1,4W,180deg\n"},
		{Options{Format: HFSSTerminals, Normalise: Peak, Ports: []string{"A[1,{n}]"}}, "\"A[1,1]\",0.25V,90deg"},
		{Options{Format: HFSSArray, OmitDropped: true}, "\n2\n-50mm 0mm 0mm 0.5 90deg\n50mm 0mm 0mm 2 180deg\n"},
		{Options{Format: CST}, "# design frequency: 2997924580 Hz\n# Element\tX\tY\tZ\tMagnitude\tPhase\tPhi\tTheta\tGamma\n1\t-0.05\t0\t0\t0.5\t90\t0\t0\t0\n"},
		{Options{Format: FEKO}, "-0.05,0,0,0.5,90\n0,0,0,0,0\n"},
		{Options{Format: MATLAB}, "weights = [\n  complex(0, 0.5)\n"},
		{Options{Format: MATLAB}, "phased_weights = conj(weights);"},
		{Options{Format: NEC}, "EX 0 1 11 0 0 0.5\nEX 0 3 11 0 -2 0\n"},
	} {
		if got := written(t, line(), c.options); !strings.Contains(got, c.want) {
			t.Errorf("%+v: want %q in\n%s", c.options, c.want, got)
		}
	}
}

func TestUnitPowerWithoutDroppedElements(t *testing.T) {
	path := filepath.Join(t.TempDir(), "w.xlsx")
	if err := Save(path, line(), three, Options{Normalise: UnitPower, OmitDropped: true}); err != nil {
		t.Fatal(err)
	}
	table, err := elementtable.ReadWeights(path)
	if err != nil {
		t.Fatal(err)
	}
	want := cmplxs.ScaleRealTo(make([]complex128, 3), 1/math.Sqrt(4.25), three)
	if got, err := table.Weights(3); err != nil || len(table.Rows) != 2 || !cmplxs.EqualApprox(got, want, 1e-14) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestNamesStayText(t *testing.T) {
	d := line()
	d.Name = "it's\nEN\r" + strings.Repeat("EN", 100)
	if script := written(t, d, Options{Format: MATLAB}); strings.Contains(script, "\nEN") || !strings.Contains(script, "= 'it''s EN EN") {
		t.Errorf("the name escaped in\n%s", script)
	}
	comments, _, _ := strings.Cut(written(t, d, Options{Format: NEC}), "CE\n")
	for card := range strings.Lines(comments) {
		if !strings.HasPrefix(card, "CM ") || len(card) > 80 {
			t.Errorf("the name escaped into the card %q", card)
		}
	}
}

func TestRefusalsWriteNothing(t *testing.T) {
	d := line()
	d.FrequencyHz = 0
	for want, options := range map[string]Options{
		"give it frequency_hz": {Format: CST},
		"not a weight format":  {Format: "pdf"},
		"2 port names for 3":   {Ports: []string{"a", "b"}},
		"given twice":          {Ports: []string{"a", "b", "a"}},
		"for a formula":        {Format: HFSSSources, Ports: []string{"={n}"}},
		"not a normalisation":  {Normalise: "sum"},
		"1 hardware codes":     {PhaseCodes: []int{1}},
	} {
		dir := t.TempDir()
		err := Save(filepath.Join(dir, "w.csv"), d, three, options)
		if left, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), want) || len(left) > 0 {
			t.Errorf("got %v and the files %v, want %q", err, left, want)
		}
	}
}

func TestMissedMaskIsToldAtTheTop(t *testing.T) {
	withoutComments := []Format{HFSSSources, HFSSTerminals, FEKO}
	for _, format := range Formats() {
		if format == XLSX { // it holds the notes of CSV
			continue
		}
		met := written(t, line(), Options{Format: format})
		missed := written(t, line(), Options{Format: format, MissesMask: true})
		at := strings.Index(missed, missWarning)
		if strings.Contains(met, missWarning) || (at >= 0 && at < 30) == slices.Contains(withoutComments, format) {
			t.Errorf("%s: got\n%s", format, missed)
		}
	}
}

func TestNECCardsFitAndKeepTheirPlaces(t *testing.T) {
	for _, hertz := range []float64{1e5, 5.8e9, 77e9, 3e11, 2e14} {
		d := &design.Design{FrequencyHz: hertz, Array: design.Array{Kind: design.Positions}}
		d.Array.Positions = []r3.Vec{{X: -100 / 3.0, Y: -200 / 7.0, Z: -1 / 3.0}, {X: 1e-17}, {X: 1 / 3.0}}
		deck := written(t, d, Options{Format: NEC})
		for card := range strings.SplitSeq(deck, "\n") {
			if len(card) > 80 {
				t.Errorf("the card %q has %d columns", card, len(card))
			}
		}
		var x float64
		scale := 1.0
		_, _ = fmt.Sscanf(deck[strings.Index(deck, "\nGW")+1:], "GW 1 21 %g", &x)
		_, _ = fmt.Sscanf(deck[strings.Index(deck, "\nGS")+1:], "GS 0 0 %g", &scale)
		if got := x * scale * hertz / 299.8e6; math.Abs(got+100/3.0) > 1e-4 {
			t.Errorf("at %g Hz the first wire is at %g wavelengths", hertz, got)
		}
	}
}
