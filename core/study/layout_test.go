package study

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
)

func placed(positions []r3.Vec) *design.Design {
	return &design.Design{Array: design.Array{Kind: design.Positions, Positions: positions}}
}

func TestRectangleInMillimetres(t *testing.T) {
	d := plane(6, 4, 6, 8)
	d.Array.Unit, d.FrequencyHz = design.Millimetre, design.SpeedOfLight/0.010
	l := must(ReviewLayout(d, nil, 7))
	near(t, "the aperture", l.Aperture, math.Hypot(30, 24), 1e-9)
	near(t, "the area", l.Area, 30*24, 1e-9)
	near(t, "the least spacing", l.Nearest.Distance, 6, 1e-9)
	near(t, "the greatest spacing", l.Loneliest.Distance, 6, 1e-9)
	near(t, "the close pairs", float64(l.CloseCount), 5*4, 0)
	near(t, "the fill factor", l.FillFactor, 24/(7*5.8), 1e-9)
	near(t, "the scan toward x", l.Grating.ClearXDeg, arcsine(1/0.6-1), 1e-6)
	near(t, "the scan toward y", l.Grating.ClearYDeg, arcsine(1/0.8-1), 1e-6)
	near(t, "the scan any way", l.Grating.ClearDeg, l.Grating.ClearYDeg, 1e-6)
}

func TestLengthsWithoutAFrequencyHaveNoGratingLobes(t *testing.T) {
	d := plane(3, 3, 6, 8)
	d.Array.Unit = design.Millimetre
	if l := must(ReviewLayout(d, nil, 0)); l.Grating != nil || l.FillFactor != 0 || l.Size != (r3.Vec{X: 12, Y: 16}) {
		t.Errorf("got %+v", l)
	}
}

func TestTriangularLatticeHasItsReciprocal(t *testing.T) {
	const side = 0.7
	d := plane(8, 8, side, side*math.Sqrt(3)/2)
	d.Array.Triangular = true
	g := must(ReviewLayout(d, nil, 0)).Grating
	for _, lobe := range g.Lobes[:6] {
		near(t, "a lobe's distance", math.Hypot(lobe.X, lobe.Y), 2/(side*math.Sqrt(3)), 1e-9)
	}
	near(t, "the scan any way", g.ClearDeg, arcsine(2/(side*math.Sqrt(3))-1), 1e-6)
}

func TestLineHasRidges(t *testing.T) {
	d := line(12, 10)
	if g := must(ReviewLayout(d, nil, 0)).Grating; !g.Ridges || g.ClearDeg != 90 {
		t.Errorf("a half-wave line gives %+v", g)
	}
	d.Array.Spacing[0] = 0.75
	g := must(ReviewLayout(d, nil, 0)).Grating
	near(t, "the scan toward x", g.ClearXDeg, arcsine(1/0.75-1), 1e-6)
	near(t, "the scan toward y", g.ClearYDeg, 90, 0)
}

func TestDroppedElementsLeaveTheReview(t *testing.T) {
	weights := make([]complex128, 9)
	for n := 0; n < len(weights); n += 2 {
		weights[n] = 1
	}
	d := line(9, 10)
	d.Array.Off = []int{9}
	l := must(ReviewLayout(d, weights, 0))
	near(t, "the fill factor", l.FillFactor, 4.0/9, 1e-12)
	near(t, "the aperture", l.Aperture, 3, 1e-12)
	if !l.Grating.AtBroadside || l.Nearest != (Pair{1, 3, 1}) {
		t.Errorf("every second element gives %+v and %+v", l.Nearest, l.Grating)
	}
}

func TestLobesSurviveThinningTurningAndRounding(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var positions []r3.Vec
	for _, p := range must(plane(30, 30, 0.7, 0.7).Array.Layout()) {
		p = r3.Rotate(p, 0.4, r3.Vec{Z: 1})
		if random.Float64() < 0.2 {
			positions = append(positions, r3.Vec{X: math.Round(p.X*20) / 20, Y: math.Round(p.Y*20) / 20})
		}
	}
	near(t, "the scan any way", must(ReviewLayout(placed(positions), nil, 0)).Grating.ClearDeg, arcsine(1/0.7-1), 0.1)
}

func TestRandomLayoutHasNoLobes(t *testing.T) {
	d := &design.Design{Array: design.Array{Kind: design.Random, Count: 100, Size: [2]float64{20, 20}, Seed: 3, MinSpacing: 1}}
	if l := must(ReviewLayout(d, nil, 1)); len(l.Grating.Lobes) > 0 || l.CloseCount > 0 {
		t.Errorf("got %d close pairs and %+v", l.CloseCount, l.Grating)
	}
}

func TestSmallAndSolidLayouts(t *testing.T) {
	if l := must(ReviewLayout(placed([]r3.Vec{{X: 1}}), nil, 0)); l.Aperture != 0 || len(l.Grating.Lobes) > 0 {
		t.Errorf("one element gives %+v", l)
	}
	if l := must(ReviewLayout(placed([]r3.Vec{{}, {Z: 2}}), nil, 0)); l.Aperture != 2 || l.Grating != nil {
		t.Errorf("two elements along z give %+v", l)
	}
}

func TestRoundedPitchAndDualSitesAreNotTooClose(t *testing.T) {
	d := plane(4, 4, 5.35, 5.35)
	d.Array.Unit, d.Array.Dual, d.FrequencyHz = design.Millimetre, true, 28e9
	l := must(ReviewLayout(d, nil, 0))
	if l.CloseCount != 0 || len(l.Driven) != 32 || l.Grating == nil {
		t.Errorf("%d pairs of %d elements are too close", l.CloseCount, len(l.Driven))
	}
	near(t, "the least spacing", l.Nearest.Distance, 5.35, 1e-9)
	near(t, "the fill factor", l.FillFactor, 1, 0.01)
	near(t, "the pairs under a clearance that is given", float64(must(ReviewLayout(d, nil, 5.353)).CloseCount), 24, 0)
	d.WaveSpeed = 1.05 * design.SpeedOfLight
	near(t, "the pairs under a longer wave", float64(must(ReviewLayout(d, nil, 0)).CloseCount), 24, 0)
	near(t, "the pairs of a repeated row", float64(must(ReviewLayout(placed([]r3.Vec{{}, {}, {X: 1}}), nil, 0)).CloseCount), 1, 0)
}
