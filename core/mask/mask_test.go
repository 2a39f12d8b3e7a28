package mask_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

func TestDirectionsFollowTheConventions(t *testing.T) {
	half := math.Sqrt(3) / 2
	for _, c := range []struct {
		domain mask.Domain
		at     mask.Point
		want   r3.Vec
	}{
		{mask.Broadside, mask.Point{X: 30}, r3.Vec{X: 0.5, Z: half}},
		{mask.Axis, mask.Point{X: 120}, r3.Vec{X: -0.5, Y: half}},
		{mask.Azimuth, mask.Point{X: 300}, r3.Vec{X: 0.5, Y: -half}},
		{mask.UV, mask.Point{X: 0.3, Y: -0.4}, r3.Vec{X: 0.3, Y: -0.4, Z: half}},
		{mask.UVSquare, mask.Point{X: 0.9, Y: 0.9}, r3.Vec{X: 0.9, Y: 0.9}},
	} {
		if got := c.domain.Direction(c.at); r3.Norm(r3.Sub(got, c.want)) > 1e-15 {
			t.Errorf("%s at %v: %v, want %v", c.domain, c.at, got, c.want)
		}
	}
}

func TestSpansAndSlopesCrossTheSeam(t *testing.T) {
	r := mask.Region{Shape: mask.Shape{Kind: mask.Span, From: 350, To: 30}, Upper: mask.Level{{Angle: 350, DB: -10}, {Angle: 30, DB: -30}}}
	for angle, want := range map[float64]float64{350: -10, 0: -15, 360: -15, 10: -20, -350: -20, 30: -30} {
		p := mask.Point{X: angle}
		if got := r.Upper.At(mask.Azimuth, p); math.Abs(got-want) > 1e-12 || !r.Contains(mask.Azimuth, p) {
			t.Errorf("at %g: %g dB, want %g, and inside", angle, got, want)
		}
	}
	rest := mask.Region{Shape: r.Shape, Outside: true}
	for angle, want := range map[float64]bool{350: true, 30: true, 180: true, 0: false, 29.9: false} {
		if rest.Contains(mask.Azimuth, mask.Point{X: angle}) != want {
			t.Errorf("the rest of the circle holds %g: want %v", angle, want)
		}
	}
	if got := len(r.GridPoints(mask.Azimuth, 10)); got != 5 {
		t.Errorf("%d grid points, want 5", got)
	}
}

func TestBordersBelongToTheirRegionAndHaveTheirLength(t *testing.T) {
	for _, c := range []struct {
		region mask.Region
		length float64
	}{
		{mask.Region{Shape: mask.Shape{Kind: mask.Circle, Radius: 0.5}}, math.Pi},
		{mask.Region{Shape: mask.Shape{Kind: mask.Diamond, Radius: 0.5}, Outside: true}, 2*math.Sqrt2 + 2*math.Pi},
		{mask.Region{Shape: mask.Shape{Kind: mask.Rectangle, Centre: mask.Point{X: 1}, Half: mask.Point{X: 1, Y: 2}}}, 2 + math.Pi},
		{mask.Region{Shape: mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: 1}, Radius: 1}}, 4 * math.Pi / 3},
		{mask.Region{Shape: mask.Shape{Kind: mask.Polygon, Corners: []mask.Point{{}, {X: 0.3}, {Y: 0.4}}}}, 1.2},
		{mask.Region{Shape: mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: 0.9, Y: 0.9}, Radius: 0.1}}, 0},
	} {
		length := 0.0
		for _, curve := range c.region.Curves(mask.UV) {
			length += curve.Length()
			for _, at := range []float64{0, 0.37, 1} {
				if !c.region.Contains(mask.UV, curve.At(at)) {
					t.Errorf("%+v does not hold %v", c.region, curve.At(at))
				}
			}
		}
		if math.Abs(length-c.length) > 1e-6 {
			t.Errorf("%+v has a border of %g, want %g", c.region, length, c.length)
		}
	}
}
