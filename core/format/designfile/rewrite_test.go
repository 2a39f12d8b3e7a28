package designfile

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/tomledit"
	"beamstudio/core/mask"
)

const annotated = `# Radar B, after the review
format = 1
frequency_hz = 9_400_000_000 # X band
goal.kind = 'sidelobe'

[mask]   # what the customer asked for
domain = "broadside"
beam = [{ at = 0.0, gain_db = 0 }]

# The ground
[[mask.region]]
span = [-90.0, -20.0]
upper_db = -4e1   # clutter
# upper_db = -35

# The sky
[[mask.region]]
  span = [20.0, 90.0]
  objective = true
  outside = false

# ---- hardware ----

[array]
kind = "positions"
positions = [
  -0.50, # left
  +0.0,  # feed
  # moved in March
  0.50
]
`

const compact = `format = 1
"array" = {kind="random", count=8, size=[4,4], seed=0} # dice
name = """A "#1"
array"""
mask.domain = 'uv'
mask.region = [ # all of them
  { circle = [0, 0, 0.50], outside = true, objective = true }, # far
  { circle = [0.6, 0, 0.10], upper_db = -30 } # jammer
]
[[mask.beam]]
at = [0, 0]
[limits] # none yet
[goal]
kind = "sidelobe"`

func parsed(t *testing.T, source string) *design.Design {
	t.Helper()
	d, _, err := Parse([]byte(source), "a.toml", "")
	if d == nil {
		t.Fatalf("%v in\n%s", err, source)
	}
	return d
}

func TestRewriteChangesOnlyWhatChanged(t *testing.T) {
	const ground = "\n# The ground\n[[mask.region]]\nspan = [-90.0, -20.0]\nupper_db = -4e1   # clutter\n# upper_db = -35\n"
	const sky = "\n# The sky\n[[mask.region]]\n  span = [20.0, 90.0]\n  objective = true\n  outside = false\n"
	for _, c := range []struct {
		source   string
		edit     func(d *design.Design)
		from, to string
	}{
		{annotated, func(*design.Design) {}, "", ""},
		{annotated, func(d *design.Design) { d.FrequencyHz = 9.5e9 }, "9_400_000_000", "9.5e9"},
		{annotated, func(d *design.Design) { d.Name = "B" }, "format = 1\n", "format = 1\nname = \"B\"\n"},
		{annotated, func(d *design.Design) { d.Goal.Seed = 3 }, "'sidelobe'\n", "'sidelobe'\ngoal.seed = 3\n"},
		{annotated, func(d *design.Design) { d.Mask.Regions[0].Shape.To = -25 }, "-20.0", "-25"},
		{annotated, func(d *design.Design) { d.Mask.Regions[1].Outside = true }, "false", "true"},
		{annotated, func(d *design.Design) { d.Mask.Regions[1].Upper = mask.Flat(-9) }, "90.0]\n  obj", "90.0]\n  upper_db = -9\n  obj"},
		{annotated, func(d *design.Design) { d.Mask.Regions = d.Mask.Regions[1:] }, ground, ""},
		{annotated, func(d *design.Design) { d.Mask.Regions = d.Mask.Regions[:1] }, sky, ""},
		{annotated, func(d *design.Design) { d.Mask.Beams[0].Eta = 0.1 }, "0.0, gain", "0.0, eta = 0.1, gain"},
		{annotated, func(d *design.Design) { d.Array.Positions[0].X = -0.6 }, "-0.50", "-0.6"},
		{annotated, func(d *design.Design) { d.Array.Positions = d.Array.Positions[1:] }, "  -0.50, # left\n", ""},
		{annotated, func(d *design.Design) { d.Limits.MaxAmplitude = 2 }, "0.50\n]\n", "0.50\n]\n\n[limits]\nmax_amplitude = 2\n"},
		{compact + "\n", func(d *design.Design) { d.Limits.PhaseOnly = true }, "yet\n", "yet\nphase_only = true\n"},
		{compact + "\n", func(d *design.Design) { d.Mask.Regions[1].Upper = mask.Flat(-35) }, "-30", "-35"},
		{
			compact + "\n", func(d *design.Design) { d.Array = design.Array{Kind: design.Ring, Count: 8, Radius: 2} },
			`"random", count=8, size=[4,4], seed=0`, `"ring", count=8, radius = 2`,
		},
	} {
		d := parsed(t, c.source)
		c.edit(d)
		want := strings.Replace(c.source, c.from, c.to, 1)
		for name, dress := range map[string]func(string) string{
			"plain":     func(s string) string { return s },
			"Windows":   func(s string) string { return byteOrderMark + strings.ReplaceAll(s, "\n", "\r\n") },
			"code page": func(s string) string { return "# \xc0\x81\xed\n" + s },
		} {
			if got := string(Rewrite([]byte(dress(c.source)), d, nil, "")); got != dress(want) {
				t.Errorf("%s, %q to %q: got\n%s", name, c.from, c.to, got)
			}
		}
	}
}

// editAtRandom makes one of the changes that the window can.
func editAtRandom(d, other *design.Design, random *rand.Rand) {
	regions := d.Mask.Regions
	switch random.IntN(9) {
	case 0:
		d.Array = other.Array
	case 1:
		d.Mask = other.Mask
	case 2:
		d.Goal, d.Limits, d.Element = other.Goal, other.Limits, other.Element
	case 3:
		random.Shuffle(len(regions), func(i, j int) { regions[i], regions[j] = regions[j], regions[i] })
	case 4:
		d.Mask.Regions = slices.DeleteFunc(regions, func(mask.Region) bool { return random.IntN(3) == 0 })
	case 5:
		d.Mask.Regions = slices.Insert(regions, random.IntN(len(regions)+1), other.Mask.Regions...)
	case 6:
		d.Array.Positions = append(d.Array.Positions, r3.Vec{X: 7, Y: float64(random.IntN(2))})
	default:
		if numbers := d.Numbers(); len(numbers) > 0 {
			_ = d.SetNumber(numbers[random.IntN(len(numbers))].Key, float64(1+random.IntN(9))) // one that is refused is no change
		}
	}
}

func TestRewrittenTextReadsBackAsTheDesign(t *testing.T) {
	sources := []string{annotated, compact, annotated, compact}
	for _, path := range append(frozenFiles(), must(filepath.Glob("../../../assets/examples/*-[lmz]*.toml"))...) {
		sources = append(sources, "# First\n"+strings.ReplaceAll(string(must(os.ReadFile(path))), "\r", ""))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		source := sources[random.IntN(len(sources))]
		d := parsed(t, source)
		for range 1 + random.IntN(3) {
			editAtRandom(d, parsed(t, sources[random.IntN(len(sources))]), random)
		}
		var result *Result
		if random.IntN(2) == 0 {
			result = &Result{Status: "optimal", Weights: []complex128{1, complex(random.Float64(), 1)}}
		}
		fresh := Marshal(d, result, "")
		want, err := restate(fresh, "")
		if err != nil {
			continue // such as an interferer of another domain
		}
		edited, inPlace := carryChange(source, must(restate([]byte(source), "")), fresh, "")
		if !inPlace {
			t.Fatalf("the change from\n%s\nto\n%s\nwas not carried:\n%s", source, fresh, edited)
		}
		saved := Rewrite([]byte(source), d, result, "")
		if got := must(restate(saved, "")); string(got) != string(want) || len(tomledit.Comments(source)) > 0 && saved[0] != source[0] {
			t.Fatalf("wanted\n%s\nbut saved\n%s", want, saved)
		}
	}
}

func TestSaveKeepsCommentsAndResult(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.toml")
	if err := os.WriteFile(path, []byte(annotated), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, weights := range [][]complex128{{1, 2i, 3}, {1, 2, 0.5}} {
		d, _ := load(t, path)
		if err := Save(path, d, &Result{Status: "feasible", Weights: weights}); err != nil {
			t.Fatal(err)
		}
		_, result := load(t, path)
		if saved := string(must(os.ReadFile(path))); !strings.HasPrefix(saved, annotated) || result == nil || !slices.Equal(result.Weights, weights) {
			t.Fatalf("got %v from\n%s", result, saved)
		}
	}
}

func FuzzRewrite(f *testing.F) {
	f.Add(annotated, compact)
	f.Add(compact, annotated)
	f.Fuzz(func(t *testing.T, source, target string) {
		doc := document{design: new(design.Design)}
		if strings.Contains(strings.ToLower(source+target), "file") || doc.read(target) != nil {
			return
		}
		want, wantErr := restate(Marshal(doc.design, nil, ""), "")
		got, err := restate(Rewrite([]byte(source), doc.design, nil, ""), "")
		if string(got) != string(want) || (err == nil) != (wantErr == nil) {
			t.Fatalf("got %v and\n%s", err, got)
		}
	})
}
