package placement

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// startOf returns a descent on a problem, with a fresh candidate loaded.
func startOf(t *testing.T, p *problem.Problem) (*descent, candidate) {
	t.Helper()
	m, err := newMover(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	m.count, m.moving = p.Array.Len(), len(m.movable)
	m.surveyors = new(sync.Pool)
	o, _ := m.orbitsFor(m.moving)
	d, random := m.newDescent(0), rand.New(rand.NewPCG(1, 2))
	c := d.fresh(o, random)
	for i := range c.x {
		c.x[i] += 0.05 * random.NormFloat64()
	}
	d.load(o, c.x)
	return d, c
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	line := equalLine(9, 12, moveWithin(7, 0))
	line.Placement.Pinned, line.Placement.KeepOut = []int{2}, []mask.Shape{circle(1, 0, 0.4)}
	line.Mask.Nulls = []mask.Null{{At: mask.Point{X: 40}, Tolerance: 0.1}}
	line.Mask.Regions = append(line.Mask.Regions,
		mask.Region{Shape: span(-3, 8), Lower: mask.Flat(-1), Objective: true, Target: mask.Flat(-2)},
		mask.Region{Shape: span(50, 70), Upper: mask.Flat(-20)})
	disc := equalPlane(5, 3, 0.4, design.Placement{Move: true, MinSpacing: 0.6, Radius: 1.2, Symmetry: design.Mirrored})
	disc.Placement.KeepOut = []mask.Shape{circle(0.5, 0.4, 0.5)}
	disc.Mask.Regions = append(disc.Mask.Regions, mask.Region{Shape: circle(0.5, -0.4, 0.2), Upper: mask.Flat(-25)})
	gain := equalPlane(3, 3, 0.5, moveWithin(2, 1))
	gain.Mask.Scale, gain.Goal.Kind = mask.DBi, design.Gain
	gain.Mask.Regions[0].Objective, gain.Mask.Regions[0].Upper = false, mask.Flat(-3)

	for name, base := range map[string]*design.Design{"line": line, "disc": disc, "gain": gain} {
		for layers := range 3 {
			p := compiled(t, base)
			p.Feed.Equal, p.Feed.Real = layers == 0, layers < 2
			d, c := startOf(t, p)
			d.soft.squarings, d.stiffness = 1, 3
			f, x := d.cost, c.x
			if d.isLine() {
				g := d.gapsOf(c)
				x, f = g.encode(c.x, 0.01), g.compose(d.cost, c.x)
			}
			got := make([]float64, len(x))
			want := fd.Gradient(nil, func(x []float64) float64 { return f(x, got) }, x, &fd.Settings{Formula: fd.Central})
			f(x, got)
			if !(floats.Distance(got, want, 2) < 1e-4*floats.Norm(want, 2)) {
				t.Errorf("%s with %d layers: the gradient is %.4g, want %.4g", name, layers, got, want)
			}
		}
	}
}

func TestOneRasterStandsForEveryBeamAndFrequency(t *testing.T) {
	const edge, lowest, highest = 15, 0.9, 1.15
	for _, delays := range []problem.Stage{problem.Nowhere, problem.PerElement} {
		base := equalLine(10, edge, moveWithin(7, 0))
		base.Scan = []mask.Bearing{{At: mask.Point{X: -20}}, {At: mask.Point{X: 35}}}
		base.FrequencyHz = 1e9
		base.Band = design.Band{FromHz: lowest * 1e9, ToHz: highest * 1e9}
		base.Element = design.Element{Kind: design.Cosine, Exponent: 1}
		p := compiled(t, base)
		p.Feed.Delays = delays
		d, c := startOf(t, p)
		fine := d.survey(c)
		layout := Layout{d.at, slices.Repeat([]complex128{0.1}, 10)}

		want, element := 0.0, array.Cosine{Axis: r3.Vec{Z: 1}, Exponent: 1}
		for _, aim := range []r3.Vec{toward(0), toward(-20), toward(35)} {
			for step := range 21 {
				ratio, shift := lowest+(highest-lowest)*float64(step)/20, aim.X
				if delays == problem.PerElement {
					shift *= ratio
				}
				for offset := toward(edge).X; offset < 2; offset += 0.003 {
					for _, u := range []float64{aim.X - offset, aim.X + offset} {
						gain := real(element.Field(r3.Vec{X: u, Z: math.Sqrt(max(0, 1-u*u))})) / aim.Z
						want = max(want, gain*layout.size(r3.Vec{X: ratio*u - shift}))
					}
				}
			}
		}
		if got := fine.rate(fine.powers).goal; math.Abs(mask.DB(got/want)) > 0.02 {
			t.Errorf("delays %v: the raster shows %.3f dB, and plain sums %.3f dB", delays, mask.DB(got), mask.DB(want))
		}
	}
}

// unlawful returns a rule that a layout breaks, or "".
func unlawful(p design.Placement, start, at []r3.Vec) string {
	const rounding = 1e-8
	has := func(q r3.Vec) bool {
		return slices.ContainsFunc(at, func(other r3.Vec) bool { return r3.Norm(r3.Sub(q, other)) < rounding })
	}
	for _, number := range p.Pinned {
		if !has(start[number-1]) {
			return fmt.Sprintf("element %d is not where it was pinned", number)
		}
	}
	for n, q := range at {
		beyond := max(math.Abs(q.X)-p.Size[0]/2, math.Abs(q.Y)-p.Size[1]/2)
		if p.Radius > 0 {
			beyond = r3.Norm(q) - p.Radius
		}
		isClose := func(other r3.Vec) bool { return r3.Norm(r3.Sub(q, other)) < p.MinSpacing-rounding }
		covers := func(s mask.Shape) bool { return s.Beyond(mask.Point{X: q.X, Y: q.Y}) < -rounding }
		switch {
		case p.Move && beyond > rounding:
			return fmt.Sprintf("%v is outside", q)
		case slices.ContainsFunc(at[:n], isClose):
			return fmt.Sprintf("%v is crowded", q)
		case slices.ContainsFunc(p.KeepOut, covers):
			return fmt.Sprintf("%v is kept out", q)
		case p.Symmetry != "" && !has(r3.Scale(-1, q)), p.Symmetry == design.Mirrored && !has(r3.Vec{X: -q.X, Y: q.Y}):
			return fmt.Sprintf("%v has no image", q)
		}
	}
	return ""
}

func TestLayoutsKeepTheirRules(t *testing.T) {
	bar := mask.Shape{Kind: mask.Rectangle, Centre: mask.Point{X: 1.2}, Half: mask.Point{X: 0.45, Y: 0.1}}
	with := func(p design.Placement, symmetry design.Symmetry, pinned ...int) design.Placement {
		p.Symmetry, p.Pinned, p.KeepOut = symmetry, pinned, []mask.Shape{bar}
		return p
	}
	disc := design.Placement{Move: true, MinSpacing: 0.5, Radius: 1.6}
	for name, d := range map[string]*design.Design{
		"pinned line":      equalLine(12, 8, with(moveWithin(8, 0), "", 1, 6)),
		"odd line":         equalLine(11, 8, with(moveWithin(8, 0), design.HalfTurn)),
		"full line":        equalLine(9, 12, moveWithin(4, 0)),
		"full rectangle":   equalPlane(4, 3, 0.5, moveWithin(1.5, 1)),
		"pinned rectangle": equalPlane(4, 3, 0.4, with(moveWithin(3, 2), "", 1, 7)),
		"all pinned":       equalPlane(2, 1, 0.9, with(disc, "", 1, 2)),
		"turned disc":      equalPlane(7, 2, 0.4, with(disc, design.HalfTurn)),
		"pinned images":    equalPlane(4, 3, 0.4, with(disc, design.Mirrored, 1)),
		"mirrored disc":    equalPlane(5, 3, 0.4, with(disc, design.Mirrored)),
		"pinned sites":     equalPlane(7, 5, 0.35, with(design.Placement{Count: 17}, "", 1, 35)),
		"mirrored sites":   equalPlane(7, 5, 0.35, with(design.Placement{Count: 19}, design.Mirrored, 1)),
	} {
		start, at := compiled(t, d).Array.Positions, placed(t, d).driven()
		want := len(start)
		if !d.Placement.Move {
			want = d.Placement.Count
		}
		if fault := unlawful(d.Placement, start, at); fault != "" || len(at) != want {
			t.Errorf("%s: %d of %d elements are driven. %s", name, len(at), want, fault)
		}
	}
}

func TestMovingFindsWhatExhaustionFinds(t *testing.T) {
	const halfWidth, step = 14, 0.02
	least := math.Inf(1)
	for inner := 0.5; inner <= 1.5; inner += step {
		for outer := inner + 0.5; outer <= 2; outer += step {
			five := Layout{[]r3.Vec{{X: -outer}, {X: -inner}, {}, {X: inner}, {X: outer}}, []complex128{1, 1, 1, 1, 1}}
			least = min(least, five.highestBeyond(halfWidth))
		}
	}
	d := equalLine(5, halfWidth, moveWithin(4, 0))
	d.Placement.Symmetry = design.HalfTurn
	if got := placed(t, d).highestBeyond(halfWidth); got > least+0.01 {
		t.Errorf("the search reaches %.3f dB, and a grid over both gaps %.3f dB", got, least)
	}
}

func TestPositionsMakeANullExact(t *testing.T) {
	line := equalLine(12, 9, moveWithin(8, 0))
	plane := equalPlane(4, 3, 0.5, moveWithin(3, 3))
	line.Mask.Nulls = []mask.Null{{At: mask.Point{X: 25}}}
	plane.Mask.Nulls = []mask.Null{{At: mask.Point{X: 0.6, Y: 0.2}}}
	for _, d := range []*design.Design{line, plane} {
		if left := placed(t, d).size(d.Mask.Domain.Direction(d.Mask.Nulls[0].At)); left > 1e-7 {
			t.Errorf("in %s the null is left at %.2g", d.Mask.Domain, left)
		}
	}
}

// With free weights, evenly spaced elements reach the Chebyshev level as long as no grating lobe comes into view.
func TestFreeWeightsNeedNoMoreElementsThanChebyshev(t *testing.T) {
	const halfWidth, levelDB = 15.0, -25.0
	d := equalLine(12, halfWidth, moveWithin(6, 0))
	d.Feed, d.Goal.Kind = design.Feed{}, design.Elements
	d.Mask.Regions[0].Objective, d.Mask.Regions[0].Upper = false, mask.Flat(levelDB)
	edge := toward(halfWidth).X
	enough := 1 + math.Ceil(math.Acosh(mask.Amplitude(-levelDB))/math.Acosh(1/math.Cos(math.Pi*edge/(1+edge))))
	layout := placed(t, d)
	if count, level := len(layout.driven()), layout.highestBeyond(halfWidth); count > int(enough) || level > levelDB {
		t.Errorf("%d elements reach %.2f dB; %g are enough for %g dB", count, level, enough, levelDB)
	}
}
