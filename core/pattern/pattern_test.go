package pattern_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

func lattice(columns, rows int) *array.Array {
	a := &array.Array{}
	for n := range columns * rows {
		a.Positions = append(a.Positions, r3.Vec{X: float64(n%columns) / 2, Y: float64(n/columns) / 2})
	}
	return a
}

func steered(a *array.Array, d mask.Domain, at mask.Point) []complex128 {
	w := make([]complex128, a.Len())
	a.Steering(w, d.Direction(at))
	for n := range w {
		w[n] = cmplx.Conj(w[n]) / complex(float64(len(w)), 0)
	}
	return w
}

func describe(t *testing.T, a *array.Array, d mask.Domain, at mask.Point) pattern.Figures {
	t.Helper()
	f, err := pattern.Describe(t.Context(), a, steered(a, d, at), mask.Mask{Domain: d, Beams: []mask.Beam{{At: at}}})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

func TestUniformLineHasTheTextbookFigures(t *testing.T) {
	f := describe(t, lattice(100, 1), mask.Broadside, mask.Point{})
	near(t, "sidelobe", *f.SidelobeDB, -13.26, 0.005)
	near(t, "half-power width", f.HalfPowerWidth[0], 2*math.Asin(0.44295/50)*180/math.Pi, 1e-3)
	near(t, "null-to-null width", f.NullToNullWidth[0], 2*math.Asin(1.0/50)*180/math.Pi, 1e-3)
	near(t, "directivity", *f.DirectivityDBi, 20, 1e-9)
	near(t, "white-noise gain", f.WhiteNoiseGainDB, 20, 1e-9)
	near(t, "taper efficiency", f.TaperEfficiency, 1, 1e-9)
	near(t, "dynamic range ratio", f.DynamicRangeRatio, 1, 1e-9)
}

func TestWidthsDoNotSeeTheSeam(t *testing.T) {
	a := lattice(7, 7) // a quarter turn maps it to itself
	across := describe(t, a, mask.Azimuth, mask.Point{X: 358})
	away := describe(t, a, mask.Azimuth, mask.Point{X: 88})
	near(t, "half-power width", across.HalfPowerWidth[0], away.HalfPowerWidth[0], 1e-3)
	near(t, "null-to-null width", across.NullToNullWidth[0], away.NullToNullWidth[0], 1e-2)
	near(t, "sidelobe", *across.SidelobeDB, *away.SidelobeDB, 1e-3)
}

func TestPlanarWidthsFollowEachSide(t *testing.T) {
	f := describe(t, lattice(20, 10), mask.UV, mask.Point{X: 0.2, Y: -0.1})
	near(t, "null-to-null width in u", f.NullToNullWidth[0], 0.2, 1e-4)
	near(t, "null-to-null width in v", f.NullToNullWidth[1], 0.4, 1e-4)
	near(t, "sidelobe", *f.SidelobeDB, -12.97, 0.01)
}

func TestOneElementHasItsOwnDirectivity(t *testing.T) {
	for want, element := range map[float64]array.Element{
		1.5: array.Sine{Axis: r3.Vec{X: 1}, Exponent: 1}, 1.6409: array.Dipole{Axis: r3.Vec{Y: 1}}, 8: array.Cosine{Axis: r3.Vec{Z: 1}, Exponent: 1.5},
	} {
		a := &array.Array{Positions: []r3.Vec{{}}, Elements: []array.Element{element}}
		near(t, "directivity", *describe(t, a, mask.Broadside, mask.Point{}).DirectivityDBi, 10*math.Log10(want), 1e-3)
	}
}

func plainField(a *array.Array, w []complex128, r r3.Vec) (f complex128) {
	s := make([]complex128, len(w))
	a.Steering(s, r)
	for n := range s {
		f += s[n] * w[n]
	}
	return f
}

// No point of a fine scan may stand above the peak that Measure reports, and that peak must be real.
func TestMeasureFindsThePeaksThatBruteForceFinds(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	shapes := []mask.Shape{
		{Kind: mask.Circle, Centre: mask.Point{X: 0.5, Y: 0.4}, Radius: 0.55},
		{Kind: mask.Diamond, Centre: mask.Point{X: -0.2}, Radius: 0.3},
		{Kind: mask.Ellipse, Half: mask.Point{X: 0.7, Y: 0.1}},
		{Kind: mask.Rectangle, Centre: mask.Point{Y: 0.8}, Half: mask.Point{X: 0.9, Y: 0.15}},
		{Kind: mask.Polygon, Corners: []mask.Point{{X: -0.8, Y: -0.5}, {X: 0.6, Y: -0.4}, {}, {X: 0.1, Y: 0.9}}},
		{Kind: mask.Span, From: 310, To: 40},
	}
	for trial := range 24 {
		a, d := lattice(6, 5), []mask.Domain{mask.UV, mask.UVSquare}[trial/12]
		w := make([]complex128, a.Len())
		for n := range w {
			w[n] = complex(rng.NormFloat64(), rng.NormFloat64())
			if trial%4 == 1 {
				a.Positions[n].Z = rng.Float64()
			}
		}
		region := mask.Region{Shape: shapes[trial%6], Outside: trial/6%2 == 1, Upper: mask.Flat(0)}
		step := 0.0125
		if region.Shape.Kind == mask.Span {
			d, step = mask.Azimuth, 0.05
			region.Upper = mask.Level{{Angle: 310, DB: -3}, {Angle: 10, DB: 2}, {Angle: 40}, {Angle: 310, DB: -3}}
		}
		report, err := pattern.Measure(t.Context(), a, w, mask.Mask{Domain: d, Regions: []mask.Region{region}}, pattern.Conditions{})
		if err != nil {
			t.Fatal(err)
		}
		excess := func(p mask.Point) float64 {
			return mask.DB(cmplx.Abs(plainField(a, w, d.Direction(p)))) - region.Upper.At(d, p)
		}
		found := report.Margins[0]
		near(t, "the margin", -found.MarginDB, excess(found.At), 1e-6)
		if !region.Contains(d, found.At) {
			t.Errorf("trial %d: the peak %v is outside the region", trial, found.At)
		}
		for _, p := range region.GridPoints(d, step) {
			if excess(p) > 1e-3-found.MarginDB {
				t.Fatalf("trial %d: %v stands at %.4f dB, above the reported %.4f", trial, p, excess(p), -found.MarginDB)
			}
		}
	}
}

func TestMeanPowerOfAWholePeriodIsTheWeightPower(t *testing.T) {
	a := lattice(8, 6)
	w := steered(a, mask.UVSquare, mask.Point{X: 0.3})
	circle := mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: 0.2}, Radius: 0.3}
	m := mask.Mask{Domain: mask.UVSquare, Regions: []mask.Region{{Shape: circle, MeanDB: new(0.0)}, {Shape: circle, Outside: true, MeanDB: new(0.0)}}}
	report, err := pattern.Measure(t.Context(), a, w, m, pattern.Conditions{})
	if err != nil {
		t.Fatal(err)
	}
	share := math.Pi * 0.09 / 4
	mean := share*math.Pow(10, report.Margins[0].LevelDB/10) + (1-share)*math.Pow(10, report.Margins[1].LevelDB/10)
	near(t, "mean power in dB", 10*math.Log10(mean), -10*math.Log10(48), 0.003)
}
