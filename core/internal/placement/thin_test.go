package placement

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// bestOfAll returns the lowest sidelobes of any count of a design's sites, steered to broadside.
func bestOfAll(t *testing.T, d *design.Design, count int, halfWidth float64) float64 {
	t.Helper()
	p := compiled(t, d)
	least, steer := math.Inf(1), p.Steer()
	for choice := range uint(1) << len(steer) {
		if bits.OnesCount(choice) != count {
			continue
		}
		var l Layout
		for n, w := range steer {
			if choice>>n&1 == 1 {
				l.Positions, l.Weights = append(l.Positions, p.Array.Positions[n]), append(l.Weights, w)
			}
		}
		least = min(least, l.highestBeyond(halfWidth))
	}
	return least
}

func TestThinningFindsWhatExhaustionFinds(t *testing.T) {
	const sites, count, halfWidth = 12, 8, 10
	line := equalLine(sites, halfWidth, design.Placement{Count: count})
	arch := line.Clone()
	arch.Array = design.Array{Kind: design.Positions}
	for n := range sites {
		x := 0.45 * (float64(n) - 5)
		arch.Array.Positions = append(arch.Array.Positions, r3.Vec{X: x, Z: -x * x / 8})
	}
	for name, d := range map[string]*design.Design{"line": line, "arch": arch} {
		got := placed(t, d).highestBeyond(halfWidth)
		want := bestOfAll(t, d, count, halfWidth)
		if math.Abs(got-want) > 0.02 {
			t.Errorf("%s: the search reaches %.3f dB, and the best of all %.3f dB", name, got, want)
		}
	}
}

func TestFewestEqualElementsAreThoseOfExhaustion(t *testing.T) {
	const sites, halfWidth, levelDB = 11, 12, -9.5
	d := equalLine(sites, halfWidth, design.Placement{})
	want := 1
	for bestOfAll(t, d, want, halfWidth) > levelDB {
		want++
	}
	d.Goal.Kind, d.Goal.Effort = design.Elements, 3
	d.Mask.Regions[0].Objective, d.Mask.Regions[0].Upper = false, mask.Flat(levelDB)
	layout := placed(t, d)
	if count, level := len(layout.driven()), layout.highestBeyond(halfWidth); count != want || level > levelDB {
		t.Errorf("%d elements reach %.2f dB, want %d under %g dB", count, level, want, levelDB)
	}
}

func TestThinningHoldsALimitBeforeItsGoal(t *testing.T) {
	const from, to, levelDB = 30.0, 36.0, -26.0
	d := equalLine(40, 4, design.Placement{Count: 28})
	d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: span(from, to), Upper: mask.Flat(levelDB)})
	layout := placed(t, d)
	for angle := from; angle <= to; angle += 0.05 {
		if level := mask.DB(layout.size(toward(angle))); level > levelDB {
			t.Fatalf("the notch is at %.2f dB at %.2f°", level, angle)
		}
	}
	const uniformDB = -13.2
	if level := layout.highestBeyond(4); level > uniformDB {
		t.Errorf("the sidelobes are at %.2f dB", level)
	}
}

// Free weights on every second site of a quarter-wave line are a half-wave Chebyshev line, among other choices.
func TestThinningWithFreeWeightsMatchesChebyshev(t *testing.T) {
	const count, halfWidth = 10, 18.0
	chebyshevDB := -mask.DB(math.Cosh((count - 1) * math.Acosh(1/math.Cos(math.Pi/2*toward(halfWidth).X))))
	for _, feed := range []design.Feed{{}, {Weights: design.Amplitude}} {
		d := equalLine(2*count-1, halfWidth, design.Placement{Count: count})
		d.Array.Spacing[0], d.Feed, d.Goal.Effort = 0.25, feed, 2
		layout := placed(t, d)
		if got := layout.highestBeyond(halfWidth); len(layout.driven()) != count || got > chebyshevDB+0.1 {
			t.Errorf("%+v: %d elements reach %.2f dB, want %.2f dB", feed, len(layout.driven()), got, chebyshevDB)
		}
	}
}

func TestKernelMatchesItsTwin(t *testing.T) {
	const width, rows = 24, 7
	random := rand.New(rand.NewPCG(3, 4))
	normal := func() float32 { return float32(random.NormFloat64()) }
	var table []float32
	for range 2 * width * rows {
		table = append(table, normal())
	}
	var bounds []bound
	for _, row := range random.Perm(rows)[:5] {
		bounds = append(bounds, bound{re: normal(), im: normal(), power: 3, scale: normal(), row: 2 * width * row})
	}
	got := slices.Repeat([]float32{1}, width)
	want := slices.Repeat([]float32{1}, width)
	addBreaches(got, bounds, table)
	addBreachesGo(want, bounds, table)
	if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a/b-1)) < 1e-5 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
