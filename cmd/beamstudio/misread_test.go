package main

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// inCase moves a test into a copy of a folder of files that were once misread or refused.
func inCase(t *testing.T, name string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata/misread", name))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
}

// attempt runs a line, whatever it makes of the mask, and returns its exit status and all that it says.
func attempt(t *testing.T, line string) (status int, said string) {
	t.Helper()
	var out strings.Builder
	return run(t.Context(), strings.Fields(line), &out, &out), out.String()
}

// sampledLevels returns the level at each angle of a cut that was written with --pattern.
func sampledLevels(t *testing.T, path string) map[float64]float64 {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(readFile(t, path)))
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	levels := map[float64]float64{}
	for _, row := range rows[1:] {
		angle, _ := strconv.ParseFloat(row[0], 64)
		levels[angle], _ = strconv.ParseFloat(row[1], 64)
	}
	return levels
}

func TestPatternsThatWereMisread(t *testing.T) {
	type levels = map[float64]float64
	for _, c := range []struct {
		folder, design string
		want           levels
		warning        string
	}{
		{"cut-round-the-circle", "design", levels{0: 6, -30: 3, 30: 3}, ""},
		{"ffd-semicolons", "design", levels{0: 6.02, 120: 6.02, 330: 6.02}, ""},
		{"headerless-phi-first", "design", levels{-30: -2.56, 30: -2.56}, "taken as phi, theta, db"},
		{"plane-columns-as-polarisations", "design", levels{60: -1.92}, "not as different planes"},
		{"touchstone-small", "inf", levels{0: 5.11}, ""},
		{"touchstone-small", "bare", levels{0: 5.11}, "50 Ω is taken"},
		{"unread-formats-wrong-cause", "msi", levels{0: 11.65, 60: 1.45, 300: 1.45}, "horizontal cut"},
		{"unread-formats-wrong-cause", "cut", levels{0: 0, -90: -20, 90: -20}, ""},
	} {
		t.Run(c.folder+"/"+c.design, func(t *testing.T) {
			inCase(t, c.folder)
			_, said := attempt(t, "check "+c.design+".toml w.csv --as-is --pattern p.csv --pattern-step 30")
			if strings.Contains(said, "warning") != (c.warning != "") || !strings.Contains(said, c.warning) {
				t.Errorf("wanted the warning %q in\n%s", c.warning, said)
			}
			got := sampledLevels(t, "p.csv")
			for angle, want := range c.want {
				if level, ok := got[angle]; !ok || math.Abs(level-want) > 0.01 {
					t.Errorf("at %g° got %.2f dB, want %.2f", angle, level, want)
				}
			}
		})
	}
}

func TestRefusalsNameTheTrueCause(t *testing.T) {
	for _, c := range []struct{ folder, line, want string }{
		{"cut-in-y-z-plane", "solve design.toml", `the y-z plane, of the domain "elevation"`},
		{"ffe-turned-axes", "check design.toml w.csv", "axes are turned"},
		{"nec-sweep-loses-elements", "check design.toml w.csv", "2 excitations, but only 1 at 299.8 MHz"},
		{"unread-formats-wrong-cause", "check mini.toml w.csv", "MININEC, which is not read"},
		{"unread-formats-wrong-cause", "layout mics.xml --unit m", "an XML file, which is not read"},
		{"hfss-array-mixed-units", "layout array.txt", "other lengths have none"},
	} {
		t.Run(c.folder, func(t *testing.T) {
			inCase(t, c.folder)
			if status, said := attempt(t, c.line); status == 0 || !strings.Contains(said, c.want) {
				t.Errorf("%s: exit %d, and no %q in\n%s", c.line, status, c.want, said)
			}
		})
	}
}

func TestLayoutsThatWereMisread(t *testing.T) {
	for _, c := range []struct {
		folder, line string
		want         [][3]float64
		warnings     []string
	}{
		{"commented-header", "layout layout.txt --unit m", [][3]float64{{1.5}, {3.5, 0.2}, {5.5, 0.1}}, nil},
		{"commented-header", "layout sized.txt --unit m", [][3]float64{{0, 1.5}, {0.2, 3.5}, {0.1, 5.5}}, []string{"column 4 (size) is ignored"}},
		{"hfss-array-mixed-units", "layout design.toml", [][3]float64{{0}, {20}, {40}}, nil},
		{"hfss-array-mixed-units", "layout array.txt --unit MM", [][3]float64{{0}, {20}, {40}}, nil},
	} {
		t.Run(c.folder, func(t *testing.T) {
			inCase(t, c.folder)
			var got struct {
				Positions [][3]float64
				Warnings  []string
			}
			stdout, _ := command(t, 0, c.line+" --json")
			err := json.Unmarshal([]byte(stdout), &got)
			if err != nil || !slices.Equal(got.Positions, c.want) || !slices.Equal(got.Warnings, c.warnings) {
				t.Errorf("%s: got %+v, %v", c.line, got, err)
			}
		})
	}
}

func TestCutInTheUprightPlane(t *testing.T) {
	inCase(t, "cut-in-y-z-plane")
	writeFile(t, "design.toml", strings.Replace(readFile(t, "design.toml"), "broadside", "elevation", 1))
	writeFile(t, "one.csv", "re,im\n1,0\n0,0\n0,0\n0,0\n")
	attempt(t, "check design.toml one.csv --as-is --pattern p.csv --pattern-step 30")
	if got, want := sampledLevels(t, "p.csv")[-60], 20*math.Log10(0.55); math.Abs(got-want) > 1e-6 {
		t.Errorf("got %g dB at -60°, want %g", got, want)
	}
	command(t, 0, "solve design.toml")
}

func TestHeadingsThatAreNumbers(t *testing.T) {
	inCase(t, "heading-that-is-a-number")
	got := ask(t, 3, "check design.toml weights.csv --as-is --columns -,real").Weights
	if !slices.Equal(got, [][2]float64{{0.5, 0.1}, {1, 0}, {0.5, -0.1}}) {
		t.Errorf("got %v", got)
	}
}

func TestNECCardsOfARing(t *testing.T) {
	inCase(t, "nec-card-over-80")
	command(t, 0, "solve design.toml --weights d.nec")
	for card := range strings.SplitSeq(readFile(t, "d.nec"), "\n") {
		if len(card) > 80 {
			t.Errorf("%q has %d columns", card, len(card))
		}
	}
}

func TestFilesWrittenBesideAResult(t *testing.T) {
	inFolder(t)
	writeFile(t, "layout.csv", "name,x (mm),tile\nWest,-75,A\nMid 1,-25,A\nMid 2,25,B\nEast,75,B\n")
	const source = `# Four named elements
format = 1
frequency_hz = 3e9
array = { kind = "file", file = "layout.csv" } # measured
mask = { domain = "broadside", beam = [{ at = 0 }], region = [{ span = [5, 90], upper_db = -60 }] }
goal.kind = "norm"
`
	writeFile(t, "named.toml", source)
	writeFile(t, "flat.csv", "re,im\n1,0\n1,0\n1,0\n1,0\n")
	_, stderr := command(t, 3, "check named.toml flat.csv --weights w.csv --controls c.csv --pattern p.msi --save saved.toml")
	contains(t, stderr, `groups = "file"`)
	contains(t, readFile(t, "w.csv"), "# WARNING: these weights do NOT meet the mask", ",name\n", ",Mid 2\n")
	contains(t, readFile(t, "c.csv"), "# WARNING", "\n1,0,0,4,0.25,")
	contains(t, readFile(t, "p.msi"), "COMMENT WARNING", "GAIN 6.02 dBi", "FREQUENCY 3000\r\n")
	contains(t, readFile(t, "saved.toml"), source, "[result]")
}

func TestCheckTakesMovedElementsFromTheTable(t *testing.T) {
	inFolder(t)
	writeFile(t, "move.toml", `format = 1
frequency_hz = 299792458
array = { kind = "linear", count = 2, spacing = 0.5 }
placement = { move = true, min_spacing = 0.5, size = [2] }
mask = { domain = "broadside", beam = [{ at = 0 }], region = [{ span = [29.9, 30.1], upper_db = -40 }] }
goal.kind = "norm"
`)
	writeFile(t, "moved.csv", "x (mm),re,im\n-500,0.5,0\n500,0.5,0\n") // a wavelength apart, with a null at 30°
	command(t, 0, "check move.toml moved.csv --weights again.csv")
	contains(t, readFile(t, "again.csv"), "\n2,0.5,0,0,0.5,")
	writeFile(t, "unmoved.csv", "re,im\n0.5,0\n0.5,0\n")
	_, stderr := command(t, 3, "check move.toml unmoved.csv")
	contains(t, stderr, "has no positions")
}

func TestDirectivityCountsBothPolarisations(t *testing.T) {
	inCase(t, "directivity-cross-polar")
	var got struct {
		Figures struct {
			Directivity float64 `json:"directivity_dbi"`
		}
	}
	stdout, _ := command(t, 0, "check design.toml w.csv --as-is --json")
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || math.Abs(got.Figures.Directivity-10*math.Log10(1.5)) > 0.01 {
		t.Errorf("a short dipole has %g dBi (%v)", got.Figures.Directivity, err)
	}
}
