package study

import (
	"math"
	"testing"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

func span(from, to float64) mask.Shape { return mask.Shape{Kind: mask.Span, From: from, To: to} }

// line is a half-wave line with a beam at broadside, whose sidelobes beyond a half-width are pushed down.
func line(count int, halfWidth float64) *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Linear, Count: count, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{
			Domain: mask.Broadside, Beams: []mask.Beam{{}},
			Regions: []mask.Region{{Shape: span(-halfWidth, halfWidth), Outside: true, Objective: true}},
		},
		Goal: design.Goal{Kind: design.Sidelobe},
	}
}

// plane is the same on a lattice, in u-v.
func plane(columns, rows int, dx, dy float64) *design.Design {
	d := line(0, 0)
	d.Array = design.Array{Kind: design.Planar, Columns: columns, Rows: rows, Spacing: [2]float64{dx, dy}}
	d.Mask.Domain = mask.UV
	d.Mask.Regions[0].Shape = mask.Shape{Kind: mask.Circle, Radius: 0.4}
	return d
}

// dolphDB is the lowest sidelobe level of a half-wave line beyond an offset in u from its beam.
func dolphDB(count int, u float64) float64 {
	return -mask.DB(math.Cosh(float64(count-1) * math.Acosh(1/math.Cos(math.Pi/2*u))))
}

func sine(degrees float64) float64 { return math.Sin(degrees * math.Pi / 180) }

func arcsine(x float64) float64 { return math.Asin(x) * 180 / math.Pi }

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.6g, want %.6g within %g", what, got, want, within)
	}
}

// must stops a test, with the error and its place, where a call fails that should not.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
