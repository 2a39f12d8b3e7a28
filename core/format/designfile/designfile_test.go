package designfile

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// The files in this folder are what users have saved: they never change, and must always open whole.
const frozen = "testdata/format1"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func load(t *testing.T, path string) (*design.Design, *Result) {
	t.Helper()
	d, result, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return d, result
}

func frozenFiles() []string { return must(filepath.Glob(frozen + "/*.toml")) }

func TestFrozenFilesAreWrittenBackToTheLetter(t *testing.T) {
	for _, path := range frozenFiles() {
		d, result := load(t, path)
		if got, want := string(Marshal(d, result, frozen)), strings.ReplaceAll(string(must(os.ReadFile(path))), "\r", ""); got != want {
			t.Errorf("%s came back as\n%s", path, got)
		}
	}
}

func TestFrozenFilesAndManualHaveEveryKey(t *testing.T) {
	var all string
	for _, path := range frozenFiles() {
		all += "\n" + string(must(os.ReadFile(path)))
	}
	manual := string(must(os.ReadFile("../../../docs/design-file.md")))
	r := &reading{homes: map[string][]string{}}
	one := []any{map[string]any{}}
	r.table("", map[string]any{
		"element":   map[string]any{"override": one},
		"mask":      map[string]any{"beam": one, "null": one, "region": one},
		"placement": map[string]any{"keep_out": one},
	}, (&document{design: new(design.Design)}).keys)
	for key := range r.homes {
		if !strings.Contains(all, "\n"+key+" = ") && !strings.Contains(all, key+"]") {
			t.Errorf("no frozen file has the key %s", key)
		}
		if !strings.Contains(manual, "`"+key) && !strings.Contains(manual, key+"]") {
			t.Errorf("the manual lacks the key %s", key)
		}
	}
}

func TestKeysReachTheirFields(t *testing.T) {
	d, _ := load(t, frozen+"/planar.toml")
	at := mask.Point{X: 0.1, Y: -0.05}
	want := &design.Design{
		Name: `Every "planar" key, à la carte`, FrequencyHz: 28e9,
		Array: design.Array{
			Kind: design.Planar, Unit: design.Millimetre, Columns: 6, Rows: 5, Spacing: [2]float64{5.5, 4.75},
			Triangular: true, Circular: true, Off: []int{2, 7},
		},
		Element: design.Element{
			Kind: design.Cosine, Axis: design.Z, Exponent: 1.5,
			Overrides: []design.Override{{Elements: []int{1, 3}, Kind: design.Sine, Axis: design.X, Exponent: 2}},
		},
		Mask: mask.Mask{
			Domain: mask.UV,
			Beams:  []mask.Beam{{At: at, GainDB: -0.25, Tolerance: 0.05, Eta: 0.001}},
			Nulls:  []mask.Null{{At: mask.Point{X: 0.7, Y: 0.1}, Tolerance: 0.01, Eta: 0.002}},
			Regions: []mask.Region{
				{Name: "Main lobe", Shape: mask.Shape{Kind: mask.Circle, Centre: at, Radius: 0.1}, Lower: mask.Flat(-3), Upper: mask.Flat(1), Eta: 0.003},
				{Shape: mask.Shape{Kind: mask.Diamond, Centre: at, Radius: 0.8}, Outside: true, Upper: mask.Flat(-10)},
				{Shape: mask.Shape{Kind: mask.Rectangle, Centre: mask.Point{X: -0.6, Y: 0.2}, Half: mask.Point{X: 0.1, Y: 0.15}}, MeanDB: new(-25.0)},
				{
					Shape:     mask.Shape{Kind: mask.Ellipse, Centre: mask.Point{X: 0.2, Y: 0.7}, Half: mask.Point{X: 0.2, Y: 0.1}},
					Objective: true, Target: mask.Flat(-30), Offset: mask.Flat(2),
				},
				{Shape: mask.Shape{Kind: mask.Polygon, Corners: []mask.Point{{X: -0.2, Y: -0.6}, {X: 0.1, Y: -0.7}, {Y: -0.9}}}, Upper: mask.Flat(-20)},
			},
		},
		Goal:        design.Goal{Kind: design.Elements, Effort: 2, Seed: 12, Keep: []int{4, 5}},
		Limits:      design.Limits{WeightPower: 2.5, MaxAmplitude: 0.4, PhaseOnly: true},
		Uncertainty: design.Uncertainty{Elements: []int{6}, Gain: 0.1, PhaseDeg: 5},
		Solver:      design.Solver{Formulation: design.SOCP, Phase: design.FreePhase, Grid: 0.05},
		Hardware:    design.Hardware{PhaseBits: 6, AttenuatorStepDB: 0.5, AttenuatorRangeDB: 31.5},
	}
	if !reflect.DeepEqual(d, want) {
		t.Errorf("got\n%+v\nwant\n%+v", d, want)
	}
}

// Every number that can be addressed must be saved under the key that addresses it.
func TestNumbersAreAddressedAsTheFileSpellsThem(t *testing.T) {
	for _, path := range frozenFiles() {
		d, _ := load(t, path)
		for _, number := range d.Numbers() {
			changed := d.Clone()
			if err := changed.SetNumber(number.Key, 98765); err != nil {
				t.Fatal(err)
			}
			source := string(Marshal(changed, nil, frozen))
			line := strings.Split(source, "\n")[lineOf(source, number.Key)-1]
			if !strings.Contains(line, "98765") && !strings.Contains(number.Key, "span.") && number.Key != "band.width_hz" {
				t.Errorf("%s leads to the line %q", number.Key, line)
			}
		}
	}
}

func copyFrozen(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "project")
	if err := os.CopyFS(dir, os.DirFS(frozen)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func rewrite(t *testing.T, path, from, to string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(strings.Replace(string(must(os.ReadFile(path))), from, to, 1)), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestSaveAsKeepsFilesAndResult(t *testing.T) {
	dir := copyFrozen(t)
	d, result := load(t, filepath.Join(dir, "files.toml"))
	want := &Result{Status: "infeasible", Weights: []complex128{0.5 - 0.125i, 0.1 + 3e-7i}, Objective: -3.5, Bound: new(0.0), RelaxDB: new(1.25)}
	if !reflect.DeepEqual(result, want) {
		t.Fatalf("the result is %+v", result)
	}
	elsewhere := filepath.Join(filepath.Dir(dir), "copy.toml")
	d.Name = "A new name does not make the result stale"
	if err := Save(elsewhere, d, result); err != nil {
		t.Fatal(err)
	}
	if saved := string(must(os.ReadFile(elsewhere))); !strings.Contains(saved, `"project/data/layout.csv"`) {
		t.Errorf("the path is not relative:\n%s", saved)
	}
	again, result := load(t, elsewhere)
	if !slices.Equal(again.Array.Positions, []r3.Vec{{X: -7.5}, {X: 7.5, Y: 1}}) || again.Coupling.Loaded[1] != 0.3+0.05i || !reflect.DeepEqual(result, want) {
		t.Errorf("reopened as %+v with %+v", again, result)
	}
}

func TestStaleResultIsDropped(t *testing.T) {
	for _, edit := range [][3]string{
		{"files.toml", "at = 10", "at = 11"},
		{"files.toml", "[0.5, -0.125], ", ""},
		{"data/layout.csv", "7.5,1", "7.6,1"},
		{"data/element.csv", "-3", "-4"},
		{"data/pair.s2p", "0.15", "0.16"},
	} {
		dir := copyFrozen(t)
		rewrite(t, filepath.Join(dir, edit[0]), edit[1], edit[2])
		if _, result := load(t, filepath.Join(dir, "files.toml")); result != nil {
			t.Errorf("the result outlived %q", edit)
		}
	}
}

func TestMissingFileLosesNothing(t *testing.T) {
	dir := copyFrozen(t)
	path := filepath.Join(dir, "files.toml")
	rewrite(t, path, "element.csv", "gone.csv")
	d, _, err := Load(path)
	fault, ok := errors.AsType[*design.Error](err)
	if !ok || fault.Key != "element.files" || !strings.Contains(err.Error(), "line 12") || !strings.Contains(err.Error(), "gone.csv") {
		t.Fatalf("got %v", err)
	}
	if d == nil || !strings.Contains(string(Marshal(d, nil, dir)), `files = ["data/gone.csv"]`) {
		t.Error("the design was not kept")
	}
}

func TestResolveRereadsOnlyWhatChanged(t *testing.T) {
	dir := copyFrozen(t)
	pattern := filepath.Join(dir, "data/element.csv")
	age := func(by time.Duration) {
		if err := os.Chtimes(pattern, time.Time{}, time.Now().Add(-by)); err != nil {
			t.Fatal(err)
		}
	}
	age(time.Hour)
	d, _ := load(t, filepath.Join(dir, "files.toml"))
	before := patternSets.last
	if err := Resolve(d); err != nil || before == nil || patternSets.last != before {
		t.Errorf("an unchanged file was read again (%v)", err)
	}
	rewrite(t, pattern, "\n0,0", "\n0,6")
	age(time.Minute)
	if err := Resolve(d); err != nil || real(d.Element.Loaded[0].Field(r3.Vec{Z: 1})) < 1.99 {
		t.Errorf("a changed file was not read again (%v)", err)
	}
}

func TestLayoutFileStatesItsUnit(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "a.csv"), []byte("x (mm)\n0\n250\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, unit := range []string{"", `unit = "m"`, `unit = "wavelength"`} {
		source := "format = 1\nfrequency_hz = 599584916\ngoal.kind = 'norm'\nmask = {domain = 'axis', beam = [{at = 90}]}\n[array]\nkind = 'file'\nfile = 'a.csv'\n" + unit
		d, _, err := Parse([]byte(source), "a.toml", dir)
		if err != nil {
			t.Fatal(err)
		}
		if x := must(d.BuildArray()).Positions[1].X; x < 0.5-1e-12 || x > 0.5+1e-12 {
			t.Errorf("with %q, 250 mm became %g wavelengths", unit, x)
		}
	}
}

func TestErrorsNameLineKeyAndCure(t *testing.T) {
	source := string(must(os.ReadFile(frozen + "/linear.toml")))
	const goal = "[goal]"
	for _, c := range []struct{ from, to, want string }{
		{"spacing", "spacng", `a.toml, line 6: array.spacng: unknown key; the nearest known key is "spacing"`},
		{goal, "[gaol]", `line 14: gaol: unknown key; the nearest known key is "goal"`},
		{"at = 0", "at = 0\ngrid = 1", "grid belongs under [solver]"},
		{goal, "[[mask.region]]\nspan = [9, 20]\nupper_db = -9\n[[mask.region]]\nspan = [9, 20]\nupper = -9\n[goal]", `line 19: mask.region[2].upper: unknown key; the nearest known key is "upper_db"`},
		{"format = 1", "format = 2\nnovelty = 1", "line 1: format: format 2 is newer"},
		{"format = 1", strings.Repeat("a.", 1e5) + "a = 1", "over the limit of 20000 keys"},
		{"format = 1", "", "begin the file with format = 1"},
		{"0.5", "nan", "line 6: array.spacing: NaN is not a finite number"},
		{"0.5", `"0.5"`, "write a number"},
		{"0.5", "0,5", "line 6: not valid TOML"},
		{"16", "16.5", "write a whole number"},
		{"16", "1000000000", "line 5: array.count: 1000000000 is out of range"},
		{`"linear"`, `"lineer"`, `the nearest is "linear"`},
		{"count = 16", "count = 16\nrows = 2", `line 6: array.rows: it has no meaning with kind = "linear"`},
		{"count = 16\n", "", "line 3: array.count: the key is missing"},
		{"[[mask.beam]]", "[mask.beam]", "in double brackets"},
		{"at = 0", "at = 0\n[[mask.null]]\nat = 0", "line 14: mask.null[1].at: the null lies on beam 1"},
		{goal, "[limits]\nweight_power = 0\n[goal]", "0 is out of range"},
		{goal, "[[mask.region]]\nspan = [1, 2]\ncircle = [0, 0, 1]\n[goal]", "has a span too"},
		{goal, "[[mask.region]]\nspan = [1, 2]\nupper_db = [\n[1, 0],\n[2, inf]]\n[goal]", "line 18: mask.region[1].upper_db[2][2]"},
		{"format = 1", "format = 1\nname = \"#1 \xcf\xe0\"", "line 2: the text is not UTF-8"},
	} {
		_, _, err := Parse([]byte(strings.Replace(source, c.from, c.to, 1)), "a.toml", "")
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.to, err, c.want)
		}
	}
	if _, _, err := Parse([]byte("# 30\xb0 in a comment does no harm\r\n"+source), "a.toml", ""); err != nil {
		t.Error(err)
	}
}

func FuzzParse(f *testing.F) {
	for _, path := range frozenFiles() {
		f.Add(must(os.ReadFile(path)))
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		if strings.Contains(string(data), "file") {
			// Read the keys, but open none of the files that they name.
			_ = (&document{design: new(design.Design), dir: dir}).read(string(data))
			return
		}
		d, _, err := Parse(data, "a.toml", dir)
		if d == nil {
			return
		}
		text := Marshal(d, nil, dir)
		again, _, errAgain := Parse(text, "a.toml", dir)
		if again == nil || (err == nil) != (errAgain == nil) || string(Marshal(again, nil, dir)) != string(text) {
			t.Fatalf("%v, and after saving %v:\n%s", err, errAgain, text)
		}
	})
}
