package core_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
)

const degree = math.Pi / 180

func example(t testing.TB, id string) *design.Design {
	t.Helper()
	e, err := assets.FindExample(id)
	if err != nil {
		t.Fatal(err)
	}
	d, _, err := designfile.Parse(e.Text, id, "")
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func span(from, to float64) mask.Shape { return mask.Shape{Kind: mask.Span, From: from, To: to} }

// pencil returns a half-wave line with the lowest sidelobes outside a half-width round its beam.
func pencil(count int, beam, halfWidth float64) *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Linear, Count: count, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{
			Domain: mask.Broadside, Beams: []mask.Beam{{At: mask.Point{X: beam}}},
			Regions: []mask.Region{{Shape: span(beam-halfWidth, beam+halfWidth), Outside: true, Objective: true}},
		},
		Goal: design.Goal{Kind: design.Sidelobe},
	}
}

// solve requires one of some statuses, and holds any mask that is claimed against a dense scan.
func solve(t *testing.T, d *design.Design, want ...core.Status) *core.Result {
	t.Helper()
	r, err := core.Synthesize(t.Context(), d, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(want, r.Status) {
		t.Fatalf("%s at %.4f, want %s. %s", r.Status, r.Objective, want, r.Explanation)
	}
	if err := sound(d, r); err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in: %s", part, text)
		}
	}
}

func wantNoText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q is in: %s", part, text)
		}
	}
}

func warnings(r *core.Result) string { return strings.Join(r.Warnings, " ") }

// numberAfter reads a figure out of a message, as its reader would.
func numberAfter(t *testing.T, text, lead string) float64 {
	t.Helper()
	match := regexp.MustCompile(regexp.QuoteMeta(lead) + `(-?\d+(\.\d+)?(e[-+]\d+)?)`).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("no number follows %q in: %s", lead, text)
	}
	number, err := strconv.ParseFloat(match[1], 64)
	if err != nil {
		t.Fatal(err)
	}
	return number
}

// parse reads a design file that lacks its first line.
func parse(t *testing.T, format string, values ...any) *design.Design {
	t.Helper()
	d, _, err := designfile.Parse(fmt.Appendf([]byte("format = 1\n"), format, values...), t.Name(), "")
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// solveMet is solve, for a design whose optimum need not be proven.
func solveMet(t *testing.T, d *design.Design) *core.Result {
	t.Helper()
	return solve(t, d, core.Optimal, core.Feasible)
}

func check(t *testing.T, d *design.Design, weights []complex128, want core.Status) *core.Result {
	t.Helper()
	r, err := core.Check(t.Context(), d, weights)
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != want {
		t.Fatalf("the weights are %s, want %s. %s", r.Status, want, r.Explanation)
	}
	return r
}

// cured returns a design after the cure that its result offers for the remark with some words in it.
func cured(t *testing.T, d *design.Design, r *core.Result, words string) *design.Design {
	t.Helper()
	for _, cure := range r.Cures {
		if strings.Contains(cure.For, words) {
			d = d.Clone()
			cure.Apply(d)
			return d
		}
	}
	t.Fatalf("no cure is offered for %q in: %s %s", words, r.Explanation, warnings(r))
	return nil
}

// rearranged returns the design with its layout written out, changed by move and in the given order.
func rearranged(d *design.Design, order []int, move func(r3.Vec) r3.Vec) *design.Design {
	layout, _ := d.Array.Layout() // the design is valid
	turns := d.Array.Turns()
	groups, _ := d.Subarrays()
	renumber := func(numbers []int) (renumbered []int) {
		for _, number := range numbers {
			renumbered = append(renumbered, slices.Index(order, number-1)+1)
		}
		return renumbered
	}
	d = d.Clone()
	d.Array = design.Array{Kind: design.Positions, Unit: d.Array.Unit, Off: renumber(d.Array.Off)}
	d.Uncertainty.Elements = renumber(d.Uncertainty.Elements)
	d.Feed.Subarray = [2]int{}
	d.Feed.Groups = nil
	for _, n := range order {
		d.Array.Positions = append(d.Array.Positions, move(layout[n]))
		if turns != nil {
			d.Array.Rotations = append(d.Array.Rotations, turns[n])
		}
		if groups != nil {
			d.Feed.Groups = append(d.Feed.Groups, groups[n]+1)
		}
	}
	return d
}

// moved returns the design with its whole array somewhere else.
func moved(t *testing.T, d *design.Design, by r3.Vec) *design.Design {
	t.Helper()
	layout, err := d.Array.Layout()
	if err != nil {
		t.Fatal(err)
	}
	order := make([]int, len(layout))
	for n := range order {
		order[n] = n
	}
	return rearranged(d, order, func(p r3.Vec) r3.Vec { return r3.Add(p, by) })
}
