package core_test

import (
	"math"
	"testing"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
)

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

// solve requires a status, and holds any mask that is claimed against a dense scan.
func solve(t *testing.T, d *design.Design, want core.Status) *core.Result {
	t.Helper()
	r, err := core.Synthesize(t.Context(), d, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != want {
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
