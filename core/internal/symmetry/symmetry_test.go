package symmetry

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// grid returns a half-wave lattice that stands away from the origin.
func grid(columns, rows int) (positions []r3.Vec) {
	for n := range columns * rows {
		positions = append(positions, r3.Vec{X: 3 + 0.5*float64(n%columns), Y: -1 + 0.5*float64(n/columns)})
	}
	return positions
}

func allOn(count int) []bool { return slices.Repeat([]bool{true}, count) }

func ceilingOutside(shape mask.Shape) *mask.Mask {
	return &mask.Mask{Domain: mask.UV, Regions: []mask.Region{{Shape: shape, Outside: true, Upper: mask.Flat(-20)}}}
}

func anyOperation(Reflection, bool) bool { return true }

var disc = mask.Shape{Kind: mask.Circle, Radius: 0.4}

// A square has eight symmetries, and each comes with the weights conjugated too.
func TestAGroupHasWhatTheLayoutAndTheMaskShare(t *testing.T) {
	nudged, cornerOff := grid(4, 4), allOn(16)
	nudged[1].Y += 1e-9
	cornerOff[0] = false
	for name, c := range map[string]struct {
		positions   []r3.Vec
		active      []bool
		shape       mask.Shape
		coordinates int
	}{
		"a square":             {grid(4, 4), allOn(16), disc, 3},
		"a square with a hub":  {grid(5, 5), allOn(25), disc, 6},
		"an oblong":            {grid(4, 6), allOn(24), disc, 6},
		"an oblong mask":       {grid(4, 4), allOn(16), mask.Shape{Kind: mask.Ellipse, Half: mask.Point{X: 0.4, Y: 0.3}}, 4},
		"a mask steered in u":  {grid(4, 4), allOn(16), mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: 0.2}, Radius: 0.4}, 8},
		"a mask steered aside": {grid(4, 4), allOn(16), mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: 0.2, Y: 0.1}, Radius: 0.4}, 16},
		"a corner off":         {grid(4, 4), cornerOff, disc, 9},
		"an element nudged":    {nudged, allOn(16), disc, 16},
	} {
		g := NewLayout(c.positions, c.active).Find(ceilingOutside(c.shape), 0, anyOperation)
		if got := g.Basis(c.active, Ties{}).Coordinates; got != c.coordinates {
			t.Errorf("%s: %d real coordinates, want %d", name, got, c.coordinates)
		}
	}
}

func TestSymmetricWeightsHaveASymmetricPattern(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	positions, active := grid(5, 5), allOn(25)
	layout := NewLayout(positions, active)
	for _, centre := range []mask.Point{{}, {X: 0.3}, {X: 0.2, Y: 0.2}, {X: 0.1, Y: -0.3}} {
		g := layout.Find(ceilingOutside(mask.Shape{Kind: mask.Circle, Centre: centre, Radius: 0.4}), 0, anyOperation)
		basis := g.Basis(active, Ties{})
		x := make([]float64, basis.Coordinates)
		for k := range x {
			x[k] = rng.NormFloat64()
		}
		weights := basis.Weights(x, 1)
		if got, want := cmplxs.Norm(weights, 2), floats.Norm(x, 2); math.Abs(got-want) > 1e-12 {
			t.Errorf("%v: the basis turns a norm of %g into %g", centre, want, got)
		}
		cos := make([]float64, len(positions))
		sin := make([]float64, len(positions))
		factor := func(at mask.Point) (f complex128) {
			for n, p := range positions {
				sin[n], cos[n] = math.Sincos(2 * math.Pi * r3.Dot(mask.UV.Direction(at), r3.Sub(p, layout.Centre)))
				f += weights[n] * complex(cos[n], sin[n])
			}
			return f
		}
		at := mask.Point{X: 0.37, Y: -0.58}
		f := factor(at)
		re, im := make([]float64, len(x)), make([]float64, len(x))
		basis.Steer(re, im, cos, sin)
		if got := complex(floats.Dot(re, x), floats.Dot(im, x)); cmplx.Abs(got-f) > 1e-12 || !g.Real() || math.Abs(imag(f)) > 1e-12 {
			t.Errorf("%v: the rows give %v, and the sum %v, which must be real", centre, got, f)
		}
		for _, op := range g {
			if image := factor(op.Point(mask.UV, at)); cmplx.Abs(image-f) > 1e-12 {
				t.Errorf("%v: %+v turns %v into %v", centre, op.Reflection, f, image)
			}
		}
	}
}

func TestEveryPointHasAnImageThatIsNotRedundant(t *testing.T) {
	for _, shape := range []mask.Shape{disc, {Kind: mask.Rectangle, Half: mask.Point{X: 0.4, Y: 0.3}}} {
		g := NewLayout(grid(4, 4), allOn(16)).Find(ceilingOutside(shape), 0, anyOperation)
		redundant, points, kept := g.Redundant(mask.UV), mask.UV.Grid(0.05), 0
		for _, at := range points {
			if !redundant(at, 0) {
				kept++
			} else if !slices.ContainsFunc(g, func(op Operation) bool { return !redundant(op.Point(mask.UV, at), 0) }) {
				t.Fatalf("%s: no image of %v is searched", shape.Kind, at)
			}
		}
		if 3*kept > len(points) {
			t.Errorf("%s: %d of %d points are kept", shape.Kind, kept, len(points))
		}
	}
}

func TestAMirrorAllowsOnlyForTheDigitsOfATable(t *testing.T) {
	for nudge, want := range map[float64]bool{0: true, 1e-8: true, 1e-4: false} {
		positions := grid(3, 2)
		positions[0].X += nudge
		op, ok := NewLayout(positions, allOn(6)).Mirror()
		if ok != want || ok && !slices.Equal(op.Image, []int{5, 4, 3, 2, 1, 0}) {
			t.Errorf("nudged by %g: %v, %v", nudge, op.Image, ok)
		}
	}
}

func TestTiedElementsShareAWeight(t *testing.T) {
	basis := Group(nil).Basis(allOn(6), Ties{Control: func(n int) int { return n / 3 }, Real: true})
	weights := basis.Weights([]float64{math.Sqrt(3), 2 * math.Sqrt(3)}, 1i)
	if basis.Coordinates != 2 || !cmplxs.EqualApprox(weights, []complex128{1i, 1i, 1i, 2i, 2i, 2i}, 1e-12) {
		t.Errorf("%d coordinates give %v", basis.Coordinates, weights)
	}
}
