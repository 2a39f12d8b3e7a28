package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"beamstudio/assets"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

const lineDesign = `format = 1
name = "Sixteen in a line"
[array]
kind = "linear"
count = 16
spacing = 0.5
[mask]
domain = "broadside"
[[mask.beam]]
at = 20
[[mask.region]]
span = [9, 32]
outside = true
objective = true
upper_db = -25
[goal]
kind = "sidelobe"
`

// inFolder moves a test into an empty folder that holds line.toml.
func inFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	writeFile(t, "line.toml", lineDesign)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// command runs a line whose arguments hold no spaces, and wants an exit status.
func command(t *testing.T, status int, line string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if got := run(t.Context(), strings.Fields(line), &out, &errs); got != status {
		t.Fatalf("%s: exit %d, want %d\n%s%s", line, got, status, out.String(), errs.String())
	}
	return out.String(), errs.String()
}

// answer is the part of any command's JSON that the tests read.
type answer struct {
	Status          string
	Objective       float64
	Bound           *float64
	RelaxDB         *float64 `json:"relax_db"`
	SolveSeconds    float64  `json:"solve_seconds"`
	Weights         [][2]float64
	PhaseCodes      []int `json:"phase_codes"`
	Rounded         *answer
	Compared        []answer
	Points          []answer
	Tolerance       struct{ Trials, Passed int }
	Count           int
	Positions       [][3]float64
	Error           string
	Figures         struct{ Peak float64 }
	GreatestSpacing float64 `json:"greatest_spacing"`
}

func ask(t *testing.T, status int, line string) (a answer) {
	t.Helper()
	stdout, _ := command(t, status, line+" --json")
	if err := json.Unmarshal([]byte(stdout), &a); err != nil {
		t.Fatalf("%s: %v\n%s", line, err, stdout)
	}
	return a
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%.1500s", part, text)
		}
	}
}

func TestSolvePrintsTheContract(t *testing.T) {
	inFolder(t)
	a := ask(t, exitMet, "solve line.toml")
	if a.Status != "optimal" || len(a.Weights) != 16 || math.Abs(*a.Bound-a.Objective) > 0.05 || a.SolveSeconds <= 0 || math.Abs(a.Figures.Peak-20) > 1 {
		t.Errorf("got %+v", a)
	}
	stdout, _ := command(t, exitMet, "solve line.toml")
	contains(t, stdout, "Sixteen in a line", "Mask met", "Half-power width", "region 1")
}

func TestInfeasibleMaskCanBeRelaxedByWhatItSays(t *testing.T) {
	inFolder(t)
	const tight = "solve line.toml --set mask.region[1].upper_db=-60"
	a := ask(t, exitMissed, tight)
	if a.Status != "infeasible" || a.RelaxDB == nil {
		t.Fatalf("got %+v", a)
	}
	command(t, exitMet, fmt.Sprint(tight, " --relax ", *a.RelaxDB+0.1))
	_, stderr := command(t, exitMissed, tight+" --weights w.csv")
	contains(t, stderr, "do not meet the mask")
}

func TestNumbersThatAreNotFiniteAreNull(t *testing.T) {
	if text, err := json.Marshal(numbers([]float64{math.NaN(), math.Inf(-1), 1.5})); string(text) != "[null,null,1.5]" {
		t.Errorf("got %s, %v", text, err)
	}
}

func TestEveryOutputIsWritten(t *testing.T) {
	inFolder(t)
	line := "solve line.toml --weights w.csv --weights w.xlsx --weights w.m --pattern p.csv --report r.pdf --save s.toml --plot a.png --plot b.pdf"
	starts := map[string]string{"w.csv": "#", "w.xlsx": "PK", "w.m": "%", "r.pdf": "%PDF", "a.png": "\x89PNG", "b.pdf": "%PDF"}
	for _, view := range []string{"cut", "polar", "u", "map", "weights", "layout", "phases", "grating"} {
		line += " --plot " + view + "=" + view + ".svg"
		starts[view+".svg"] = "<"
	}
	command(t, exitMet, line)
	for path, start := range starts {
		contains(t, readFile(t, path)[:8], start)
	}
	contains(t, readFile(t, "p.csv"), "\n20,")
	if saved, first := ask(t, exitMet, "solve s.toml"), ask(t, exitMet, "solve line.toml"); saved.Objective != first.Objective {
		t.Errorf("the saved design reaches %g, and the original %g", saved.Objective, first.Objective)
	}
}

func TestCheckReadsBackNormalisedWeights(t *testing.T) {
	inFolder(t)
	solved := ask(t, exitMet, "solve line.toml --weights w.csv --normalise peak")
	if checked := ask(t, exitMet, "check line.toml w.csv"); math.Abs(checked.Objective-solved.Objective) > 1e-3 || checked.Status != "feasible" {
		t.Errorf("solve reaches %g, and check finds %+v", solved.Objective, checked)
	}
	command(t, exitMissed, "check line.toml w.csv --as-is")
	_, stderr := command(t, exitMissed, "check line.toml w.csv --set array.spacing=0.6")
	contains(t, stderr, "element 2 somewhere else")
	command(t, exitFailure, "check line.toml w.csv --set array.count=8")
}

func TestTapersStandBesideTheOptimum(t *testing.T) {
	inFolder(t)
	command(t, exitMissed, "taper line.toml uniform --weights uniform.csv")
	command(t, exitMet, "taper line.toml chebyshev:26")
	a := ask(t, exitMet, "solve line.toml --compare taylor:-28:4 --compare uniform.csv")
	if len(a.Compared) != 2 || a.Compared[0].Objective <= a.Objective || math.Abs(a.Compared[1].Objective+13.2) > 0.2 {
		t.Errorf("got %+v", a)
	}
}

func TestQuantisedDesignExportsItsCodes(t *testing.T) {
	inFolder(t)
	const hardware = " --set hardware.phase_bits=5 --set hardware.attenuator_step_db=1"
	a := ask(t, exitMet, "solve line.toml --weights w.csv --normalise peak"+hardware)
	if len(a.PhaseCodes) != 16 || a.Rounded.Objective <= a.Objective {
		t.Errorf("got %+v beside %+v", a, a.Rounded)
	}
	contains(t, readFile(t, "w.csv"), "phase_code", "adds 11.25 degrees", "takes 1 dB")
	if checked := ask(t, exitMet, "check line.toml w.csv"+hardware); !slices.Equal(checked.PhaseCodes, a.PhaseCodes) {
		t.Errorf("the codes %v come back as %v", a.PhaseCodes, checked.PhaseCodes)
	}
}

func TestSweepWritesItsCurveAndItsDesigns(t *testing.T) {
	inFolder(t)
	const sweep = "sweep line.toml --vary array.count --from 0 --to 16 --points 3"
	a := ask(t, exitMet, sweep+" --table t.csv --plot t.svg --designs points")
	if len(a.Points) != 3 || a.Points[0].Error == "" || a.Points[1].Status != "infeasible" {
		t.Fatalf("got %+v", a)
	}
	contains(t, readFile(t, "t.csv"), "0,invalid,", "8,infeasible,,", "16,optimal,")
	if last := ask(t, exitMet, "solve points/point-3.toml"); last.Objective != a.Points[2].Objective {
		t.Errorf("the last point's design reaches %g, and the point %g", last.Objective, a.Points[2].Objective)
	}
	command(t, exitMissed, "sweep line.toml --vary array.count --from 3 --to 5")
	stdout, _ := command(t, exitMet, "sweep line.toml --list")
	contains(t, stdout, "mask.region[1].span.width")
}

func TestBeamTableHasARowForEachBeamAndElement(t *testing.T) {
	inFolder(t)
	command(t, exitMet, "beams line.toml --at -30:0:15,10 --weights b.csv --plot b.png")
	if text := readFile(t, "b.csv"); strings.Count(text, ",optimal,") != 4*16 || !strings.Contains(text, "\n2,-15,optimal,16,") {
		t.Errorf("got\n%s", text)
	}
}

func TestToleranceCountsItsArrays(t *testing.T) {
	inFolder(t)
	a := ask(t, exitMet, "tolerance line.toml --gain 0.5 --phase 5 --trials 80 --band band.csv --plot band.svg")
	if s := a.Tolerance; s.Trials != 80 || s.Passed == 0 || s.Passed == 80 {
		t.Errorf("got %+v", s)
	}
	contains(t, readFile(t, "band.csv"), "angle_deg,low_db,median_db,high_db", "gain 0.5 dB rms phase 5° rms")
	contains(t, readFile(t, "band.svg"), "percentiles 5 to 95")
}

func TestLayoutKeepsATablesOwnUnit(t *testing.T) {
	inFolder(t)
	writeFile(t, "l.csv", "x (mm);y (mm)\n0;0\n5,5;0\n5,5;12\n")
	if a := ask(t, exitMet, "layout l.csv"); a.Count != 3 || a.Positions[2] != [3]float64{5.5, 12, 0} || a.GreatestSpacing != 12 {
		t.Errorf("got %+v", a)
	}
	stdout, _ := command(t, exitMet, "layout line.toml --clearance 0.6")
	contains(t, stdout, "15 under 0.6 λ", "±90.0°")
}

func TestALinkedLayoutsWarningsAreShown(t *testing.T) {
	inFolder(t)
	const rest = "\n[mask]\ndomain = 'broadside'\nbeam = [{ at = 0 }]\n[goal]\nkind = 'norm'\n"
	writeFile(t, "l.csv", "x,y,z,offset\n0,0,0,0\n0.5,0,0,0.1\n1,0,0,0\n")
	writeFile(t, "d.toml", "format = 1\n[array]\nkind = 'file'\nfile = 'l.csv'"+rest)
	_, stderr := command(t, exitMet, "solve d.toml")
	contains(t, stderr, "warning: l.csv:", "offset", "is ignored")
	writeFile(t, "d.toml", "format = 1\n[array]\nkind = 'file'\nfile = 'l.csv'\nfile_columns = [1, 4]"+rest)
	_, stderr = command(t, exitMet, "solve d.toml")
	if stderr != "" {
		t.Errorf("with the columns named, there is still %q", stderr)
	}
}

func TestExamplesAreListedAndNeverReplaceAnEditedFile(t *testing.T) {
	inFolder(t)
	stdout, _ := command(t, exitMet, "examples")
	contains(t, stdout, assets.DefaultExample, "error-against-power")
	command(t, exitFailure, "examples "+assets.DefaultExample+" -o line.toml")
	contains(t, readFile(t, "line.toml"), "Sixteen")
	command(t, exitMet, "examples "+assets.DefaultExample+" -o line.toml --force")
	stdout, _ = command(t, exitMet, "examples "+assets.DefaultExample)
	if stdout != readFile(t, "line.toml") {
		t.Error("the file differs from the example")
	}
	stdout, _ = command(t, exitMet, "--version")
	contains(t, stdout, assets.App().Version)
}

func TestWrongUsageNamesTheCure(t *testing.T) {
	inFolder(t)
	writeFile(t, "w.csv", "amplitude,phase\n1,0\n")
	for line, cure := range map[string]string{
		"slove line.toml":                                   `"solve"`,
		"frobnicate":                                        "neither a command",
		"solve":                                             "takes DESIGN",
		"solve line.toml --wait w.csv":                      "unknown flag",
		"solve line.toml --plot a.gif":                      "png",
		"solve line.toml --plot side=a.png":                 "polar",
		"solve line.toml --format nek":                      "nec",
		"solve line.toml --weights w.doc":                   ".xlsx",
		"solve line.toml --weights w.xlsx --format feko":    "no workbook",
		"solve line.toml --weights w.tsv --format cst":      "frequency_hz",
		"solve line.toml --weights a.csv --port P":          "1 port names for 16",
		"solve line.toml --normalise unit":                  "peak",
		"solve line.toml --set array.cuont=3":               "array.count",
		"solve line.toml --compare taylor":                  "taylor:-30",
		"solve line.toml --plot a.pdf --report a.pdf":       "two outputs",
		"check line.toml w.csv --weights w.csv":             "destroy an input",
		"sweep line.toml":                                   "vary",
		"sweep line.toml --vary array.count --from 2":       "to",
		"sweep line.toml --vary array.size --from 2 --to 3": "no such number",
		"beams line.toml --at 0:90:1e-9":                    "longer step",
		"beams line.toml --at 0:90":                         "FROM:TO:STEP",
		"tolerance line.toml":                               "every error is 0",
		"beams line.toml --at 100":                          "outside the domain",
		"taper line.toml chebyshev:0":                       "level is 0 dB",
		"solve line.toml --clearance -1":                    "above 0",
		"examples nothing":                                  "beamstudio examples",
	} {
		stdout, stderr := command(t, exitUsage, line)
		contains(t, stderr, cure)
		if stdout != "" {
			t.Errorf("%s prints %q", line, stdout)
		}
	}
}

func TestFailuresNameThePlace(t *testing.T) {
	inFolder(t)
	writeFile(t, "bad.toml", strings.Replace(lineDesign, "spacing", "spaceing", 1))
	for line, place := range map[string]string{
		"solve missing.toml": "missing.toml", "solve bad.toml --json": "spaceing", "solve line.toml --weights no/w.csv": "no folder no",
		"solve lowest-sidelobe": "beamstudio examples",
	} {
		_, stderr := command(t, exitFailure, line)
		contains(t, stderr, place)
	}
}

func TestStopChangesNoFile(t *testing.T) {
	inFolder(t)
	writeFile(t, "w.csv", "old")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var text strings.Builder
	if status := run(ctx, []string{"solve", "line.toml", "--weights", "w.csv"}, &text, &text); status != exitFailure || readFile(t, "w.csv") != "old" {
		t.Errorf("exit %d: %s", status, text.String())
	}
}

func TestNoDisplayPointsToSolve(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems always have a display")
	}
	t.Setenv("DISPLAY", "")
	t.Setenv("WAYLAND_DISPLAY", "")
	if _, stderr := command(t, exitFailure, ""); strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, "beamstudio solve") {
		t.Errorf("got %q", stderr)
	}
}

func FuzzFlagValues(f *testing.F) {
	for _, text := range []string{"-45:45:15,3", "0.1:0.3:0.1,0.2", "taylor:-30:5", "chebyshev:30", "0:1e308:1e-308"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, domain := range []mask.Domain{mask.Broadside, mask.UV} {
			if directions, err := parseDirections(domain, []string{text}); err == nil && (len(directions) == 0 || len(directions) > design.MaxSweepPoints) {
				t.Fatalf("%d directions", len(directions))
			}
		}
		if taper, isTaper, err := parseTaper(text); isTaper && err == nil && !(taper.SidelobeDB <= 0) {
			t.Fatalf("the taper %+v", taper)
		}
	})
}
