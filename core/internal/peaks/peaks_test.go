package peaks

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// pattern is an array factor, summed term by term.
type pattern struct {
	array.Array
	domain  mask.Domain
	weights []complex128
}

func randomPattern(rng *rand.Rand, domain mask.Domain, size r3.Vec) *pattern {
	p := &pattern{domain: domain}
	for range 10 {
		p.Positions = append(p.Positions, r3.Vec{X: size.X * rng.Float64(), Y: size.Y * rng.Float64(), Z: size.Z * rng.Float64()})
		p.weights = append(p.weights, complex(rng.NormFloat64(), rng.NormFloat64()))
	}
	return p
}

// steer makes the pattern 1 at a point and a ratio of frequencies, and less everywhere else.
func (p *pattern) steer(to mask.Point, ratio float64) {
	for n, position := range p.Positions {
		p.weights[n] = cmplx.Rect(1/float64(len(p.weights)), -2*math.Pi*ratio*r3.Dot(p.domain.Direction(to), position))
	}
}

func (p *pattern) level(at mask.Point, ratio float64) float64 {
	var f complex128
	r := p.domain.Direction(at)
	for n, position := range p.Positions {
		f += p.weights[n] * cmplx.Rect(1, 2*math.Pi*ratio*r3.Dot(r, position))
	}
	return cmplx.Abs(f)
}

func (p *pattern) search(ratio float64) *Search {
	height := func(dst []float64, at []mask.Point) {
		for i := range at {
			dst[i] = p.level(at[i], ratio)
		}
	}
	return &Search{Scale: ScaleOf(&p.Array, p.domain).Tuned(ratio), Height: height, PerLobe: 4, Above: math.Inf(1)}
}

// A Chebyshev pattern of order n has its peaks at the cosines of kπ/n, all of height 1.
func TestEveryPeakOfAChebyshevPatternIsFound(t *testing.T) {
	const order, x0 = 20, 1.02
	a := &array.Array{Positions: []r3.Vec{{}, {X: order / 2}}}
	argument := func(p mask.Point) float64 { return x0 * math.Cos(math.Pi/2*math.Sin(p.X*math.Pi/180)) }
	s := Search{Scale: ScaleOf(a, mask.Broadside), PerLobe: 4, Above: 0.5, Height: func(dst []float64, at []mask.Point) {
		for i, p := range at {
			dst[i] = cmplx.Abs(cmplx.Cos(order * cmplx.Acos(complex(argument(p), 0))))
		}
	}}
	seen := map[float64]bool{}
	for _, peak := range s.In(t.Context(), &mask.Region{Shape: mask.Shape{Kind: mask.Span, From: 8, To: 90}}) {
		k := order * math.Acos(argument(peak.At)) / math.Pi
		if peak.Height > 1-1e-5 && math.Abs(k-math.Round(k)) < 0.01 {
			seen[math.Round(k)] = true
		}
	}
	if len(seen) != order/2 {
		t.Errorf("the peaks %v are found; want 1 to %d", seen, order/2)
	}
}

func TestNoPointOfARegionIsAboveItsHighestPeak(t *testing.T) {
	hole := mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: 0.2, Y: -0.1}, Radius: 0.4}
	triangle := mask.Shape{Kind: mask.Polygon, Corners: []mask.Point{{X: -0.9, Y: -0.2}, {X: 0.9, Y: 0.7}, {X: 0.1, Y: -0.6}}}
	sector := mask.Shape{Kind: mask.Sector, Az: [2]float64{100, 230}, El: [2]float64{-20, 70}}
	zone := mask.Shape{Kind: mask.OffAxis, Centre: mask.Point{X: 20, Y: 350}, From: 15, To: 60}
	rng := rand.New(rand.NewPCG(1, 2))
	for i, c := range []struct {
		domain mask.Domain
		region mask.Region
		step   float64
	}{
		{mask.Azimuth, mask.Region{Shape: mask.Shape{Kind: mask.Span, From: 300, To: 20}}, 0.05},
		{mask.Elevation, mask.Region{Shape: mask.Shape{Kind: mask.Span, From: -30, To: 50}, Outside: true}, 0.05},
		{mask.UV, mask.Region{Shape: hole, Outside: true}, 0.02},
		{mask.UVSquare, mask.Region{Shape: triangle, Except: []mask.Shape{hole}}, 0.01},
		{mask.Sphere, mask.Region{Shape: sector}, 1.5},
		{mask.Sphere, mask.Region{Shape: zone}, 1.5},
		{mask.Sphere, mask.Region{Shape: zone, Outside: true}, 2},
	} {
		points := c.region.GridPoints(c.domain, c.step)
		for _, border := range c.region.Curves(c.domain) {
			for k := range 201 {
				points = append(points, border.At(float64(k)/200))
			}
		}
		for trial := range 4 {
			p := randomPattern(rng, c.domain, r3.Vec{X: 2.5, Y: 2, Z: float64(trial % 2)})
			top := Highest(p.search(1).In(t.Context(), &c.region))
			if !c.region.Contains(c.domain, top.At) || math.Abs(p.level(top.At, 1)-top.Height) > 1e-9 {
				t.Errorf("case %d: %+v is outside the region, or not the pattern's", i, top)
			}
			for _, at := range points {
				if level := p.level(at, 1); level > top.Height*(1+1e-4) {
					t.Fatalf("case %d: the level at %v is %g, over the highest peak %+v", i, at, level, top)
				}
			}
		}
	}
}

func TestABeamIsFoundAtThePolesAndSeamsOfTheSphere(t *testing.T) {
	p := randomPattern(rand.New(rand.NewPCG(3, 4)), mask.Sphere, r3.Vec{X: 3, Y: 3, Z: 3})
	whole := mask.Sphere.Whole()
	for _, beam := range []mask.Point{{}, {X: 180}, {X: 0.3, Y: 200}, {X: 90}, {X: 90, Y: 90}, {X: 90.2, Y: 270}, {X: 47, Y: 359.9}} {
		p.steer(beam, 1)
		if top := Highest(p.search(1).In(t.Context(), &whole)); top.Height < 1-1e-5 || mask.Sphere.Distance(top.At, beam) > 0.05 {
			t.Errorf("the beam at %v is found as %+v", beam, top)
		}
	}
}

// Elements that fill a volume are all in phase at only one frequency.
func TestAPeakIsFollowedThroughTheBand(t *testing.T) {
	const best = 1.037
	beam := mask.Point{X: 50, Y: 40}
	for _, domain := range []mask.Domain{mask.Azimuth, mask.Sphere} {
		p := randomPattern(rand.New(rand.NewPCG(5, 6)), domain, r3.Vec{X: 3, Y: 3, Z: 3})
		whole := domain.Whole()
		p.steer(beam, best)
		for high, want := range map[float64]float64{1.1: best, 1.02: 1.02} {
			band := Band{Domain: domain, Low: 0.9, High: high, Step: 0.05, Height: func(dst []float64, at []mask.Point, ratios []float64) {
				for i := range at {
					dst[i] = p.level(at[i], ratios[i])
				}
			}}
			found := []Tuned{{Highest(p.search(1).In(t.Context(), &whole)), 1}}
			band.Climb(t.Context(), &whole, found)
			height := Highest(p.search(want).In(t.Context(), &whole)).Height
			if math.Abs(found[0].Ratio-want) > 2e-3 || math.Abs(found[0].Height-height) > 1e-4 {
				t.Errorf("%s, up to %g: %+v, want %g at %g", domain, high, found[0], height, want)
			}
		}
	}
}

func TestOnAGridOnlyItsPointsCount(t *testing.T) {
	const grid = 7
	p := randomPattern(rand.New(rand.NewPCG(7, 8)), mask.Broadside, r3.Vec{X: 6})
	whole := mask.Broadside.Whole()
	var want float64
	for _, at := range mask.Broadside.Grid(grid) {
		want = max(want, p.level(at, 1))
	}
	if top := Highest(p.search(1).Within(t.Context(), &whole, grid)); top.Height != want || math.Mod(top.At.X, grid) != 0 {
		t.Errorf("%+v, want %g", top, want)
	}
}
