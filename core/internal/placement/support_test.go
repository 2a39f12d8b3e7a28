package placement

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/internal/compile"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

func span(from, to float64) mask.Shape { return mask.Shape{Kind: mask.Span, From: from, To: to} }

func circle(x, y, radius float64) mask.Shape {
	return mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: x, Y: y}, Radius: radius}
}

// equalLine is a half-wave line of equal elements, with the lowest sidelobes beyond a half-width.
func equalLine(count int, halfWidth float64, p design.Placement) *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Linear, Count: count, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{
			Domain: mask.Broadside, Beams: []mask.Beam{{}},
			Regions: []mask.Region{{Shape: span(-halfWidth, halfWidth), Outside: true, Objective: true}},
		},
		Feed: design.Feed{Weights: design.Equal}, Goal: design.Goal{Kind: design.Sidelobe, Effort: 1}, Placement: p,
	}
}

// equalPlane is the same for a half-wave grid.
func equalPlane(columns, rows int, radius float64, p design.Placement) *design.Design {
	d := equalLine(0, 0, p)
	d.Array = design.Array{Kind: design.Planar, Columns: columns, Rows: rows, Spacing: [2]float64{0.5, 0.5}}
	d.Mask.Domain, d.Mask.Regions[0].Shape = mask.UV, circle(0, 0, radius)
	return d
}

func moveWithin(width, height float64) design.Placement {
	return design.Placement{Move: true, MinSpacing: 0.5, Size: [2]float64{width, height}}
}

func compiled(t *testing.T, d *design.Design) *problem.Problem {
	t.Helper()
	p, err := compile.Problem(d)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// placed returns the best layout, with the positions of a thinned one filled in.
func placed(t *testing.T, d *design.Design) Layout {
	t.Helper()
	p := compiled(t, d)
	layouts, err := Search(t.Context(), p, func(float64, Layout) {})
	if err != nil {
		t.Fatal(err)
	}
	return Layout{layouts[0].Apply(p).Array.Positions, layouts[0].Weights}
}

// driven returns where the driven elements stand.
func (l Layout) driven() (at []r3.Vec) {
	for n, w := range l.Weights {
		if w != 0 {
			at = append(at, l.Positions[n])
		}
	}
	return at
}

// size returns |Σ w·exp(j 2π k·p)|, by plain summation.
func (l Layout) size(k r3.Vec) float64 {
	var sum complex128
	for n, w := range l.Weights {
		sum += w * cmplx.Rect(1, 2*math.Pi*r3.Dot(k, l.Positions[n]))
	}
	return cmplx.Abs(sum)
}

func toward(degrees float64) r3.Vec { return mask.Broadside.Direction(mask.Point{X: degrees}) }

// highestBeyond returns the highest level, in dB under that at broadside, beyond a half-width on the x-z cut.
func (l Layout) highestBeyond(halfWidth float64) float64 {
	const steps = 400
	highest := 0.0
	for i := range steps + 1 {
		angle := halfWidth + (90-halfWidth)*float64(i)/steps
		highest = max(highest, l.size(toward(angle)), l.size(toward(-angle)))
	}
	return mask.DB(highest / l.size(toward(0)))
}
