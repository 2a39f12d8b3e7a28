package problem

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

const degree = math.Pi / 180

// pairs returns a line of three subarrays of two cosine elements, steered to 10°, and scanned to 40° over a band.
func pairs() *Problem {
	a := &array.Array{Elements: []array.Element{array.Cosine{Axis: r3.Vec{Z: 1}, Exponent: 1}}}
	feed := Feed{Numbers: []int{1, 2, 3}}
	for n := range 6 {
		a.Positions = append(a.Positions, r3.Vec{X: 0.6 * float64(n)})
		feed.Groups = append(feed.Groups, n/2)
		feed.Centroids = append(feed.Centroids, r3.Vec{X: 0.3 + 1.2*float64(n/2)})
	}
	p := New(a, mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{At: mask.Point{X: 10}}}})
	p.Feed = feed
	p.Conditions[0].Low, p.Conditions[0].High = 0.9, 1.2
	p.Conditions = append(p.Conditions, p.Conditions[0])
	p.Conditions[1].Beam, p.Conditions[1].At = 1, mask.Point{X: 40}
	return p.WithMask(p.Mask)
}

func TestARowIsThePackagesFormula(t *testing.T) {
	const ratio, angle = 1.13, -25
	sine := func(degrees float64) float64 { return math.Sin(degrees * degree) }
	for _, subarrayShifters := range []bool{false, true} {
		for _, delays := range []Stage{Nowhere, PerElement, PerSubarray} {
			p := pairs()
			p.Feed.SubarrayShifters, p.Feed.Delays = subarrayShifters, delays
			probe := p.ProbeAt(mask.Point{X: angle}, 1, ratio, mask.Co)
			for n, got := range p.NewSteerer(r3.Vec{}).Row(&probe) {
				x, centroid := p.Array.Positions[n].X, p.Feed.Centroids[n].X
				q, d := x, map[Stage]float64{PerElement: x, PerSubarray: centroid}[delays]
				if subarrayShifters {
					q = centroid
				}
				turns := ratio*sine(angle)*x - (sine(40)-sine(10))*q - (ratio-1)*sine(40)*d
				if want := cmplx.Rect(math.Cos(angle*degree), 2*math.Pi*turns); cmplx.Abs(got-want) > 1e-12 {
					t.Errorf("shifters for subarrays %v, delays %d, element %d: %v, want %v", subarrayShifters, delays, n+1, got, want)
				}
			}
		}
	}
}

func TestAScannedBeamsGainIsFixedOnlyWhereTheWeightsCannotChangeIt(t *testing.T) {
	p := pairs()
	if silent := p.FixGains(); silent >= 0 || math.Abs(p.Conditions[1].Gain-math.Cos(10*degree)/math.Cos(40*degree)) > 1e-12 {
		t.Errorf("the gain is %g, and beam %d silent", p.Conditions[1].Gain, silent)
	}
	p.Feed.SubarrayShifters = true
	p.FixGains()
	if p.GainsVary() {
		t.Error("equal subarrays have one pattern, so their gain does not vary")
	}
	p.Active[0] = false
	p.FixGains()
	if !p.GainsVary() {
		t.Error("unequal subarrays have a gain that varies")
	}
	p.Conditions[1].At.X = 90
	if silent := p.WithMask(p.Mask).FixGains(); silent != 1 {
		t.Errorf("beam %d is silent, want that along the line", silent)
	}
}

func TestFeedingIsAProjection(t *testing.T) {
	rng, p := rand.New(rand.NewPCG(1, 2)), pairs()
	weights := make([]complex128, 6)
	for n := range weights {
		weights[n] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	fed := p.Feeding(weights)
	rest := cmplxs.SubTo(make([]complex128, 6), weights, fed)
	if cmplx.Abs(cmplxs.Dot(rest, fed)) > 1e-12 || !cmplxs.EqualApprox(p.Feeding(fed), fed, 1e-12) {
		t.Errorf("%v is no projection of %v", fed, weights)
	}
	if step := cmplx.Rect(1, -2*math.Pi*0.6*math.Sin(10*degree)); cmplx.Abs(fed[3]/fed[2]-step) > 1e-12 {
		t.Errorf("within a subarray the weights step by %v, want %v", fed[3]/fed[2], step)
	}
}

func TestAPhaseIsFixedOnlyWhereThatLosesNothing(t *testing.T) {
	free := mask.Beam{At: mask.Point{X: 10}, Phase: mask.FreePhase}
	held := mask.Beam{At: mask.Point{X: -30}}
	for name, c := range map[string]struct {
		beams      []mask.Beam
		amplitudes bool
		want       bool
	}{
		"one free beam":                  {[]mask.Beam{free}, false, false},
		"two free beams":                 {[]mask.Beam{free, {At: held.At, Phase: mask.FreePhase}}, false, true},
		"a free beam before a fixed one": {[]mask.Beam{free, held}, false, true},
		"amplitudes, all in phase there": {[]mask.Beam{free, held}, true, false},
	} {
		p := pairs()
		p.Feed.Real = c.amplitudes
		if got := p.WithMask(mask.Mask{Domain: mask.Broadside, Beams: c.beams}).HasFreePhases(); got != c.want {
			t.Errorf("%s: free phases are %v", name, got)
		}
	}
}

func TestTheWorstFactorsBeatAScanOfTheirRange(t *testing.T) {
	rng, e := rand.New(rand.NewPCG(3, 4)), NewErrors([]int{1}, 1, 0.25, 40)
	for range 100 {
		rest := complex(rng.NormFloat64(), rng.NormFloat64())
		part := complex(rng.NormFloat64(), rng.NormFloat64())
		farthest, nearest := e.Farthest(rest, part), e.Nearest(rest, part)
		for _, factor := range []complex128{farthest, nearest} {
			if math.Abs(cmplx.Abs(factor)-1) > e.Gain+1e-12 || math.Abs(cmplx.Phase(factor)) > e.Phase+1e-12 {
				t.Fatalf("%v is out of range", factor)
			}
		}
		for k := range 11 * 21 {
			factor := cmplx.Rect(0.75+0.05*float64(k%11), (float64(k/11)*4-40)*degree)
			size := cmplx.Abs(rest + factor*part)
			if size > cmplx.Abs(rest+farthest*part)+1e-12 || size < cmplx.Abs(rest+nearest*part)-1e-12 || cmplx.Abs(factor-1) > e.Radius()+1e-12 {
				t.Fatalf("%v is worse than %v and %v, for %v + κ·%v", factor, farthest, nearest, rest, part)
			}
		}
	}
}

func TestOnlyTheRegionsRoundTheBeamMoveWithIt(t *testing.T) {
	span := func(from, to float64) mask.Shape { return mask.Shape{Kind: mask.Span, From: from, To: to} }
	m := mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{}}, Regions: []mask.Region{
		{Shape: span(-30, 30), Outside: true}, {Shape: span(-60, -50)},
		{Shape: mask.Shape{Kind: mask.OffAxis, From: 5, To: 9}}, {Shape: mask.Shape{Kind: mask.OffAxis, To: 9, Anchored: true}},
	}}
	const sine = 0.2
	to := mask.Point{X: math.Asin(sine) / degree}
	regions := Steered(m, to, true).Regions
	for i, end := range []float64{regions[0].Shape.From, regions[0].Shape.To} {
		if got, want := math.Sin(end*degree), sine+float64(i)-0.5; math.Abs(got-want) > 1e-12 {
			t.Errorf("an end of the gap is at u = %g, want %g", got, want)
		}
	}
	if regions[1].Shape.From != -60 || regions[2].Shape.Centre != to || regions[3].Shape.Centre != (mask.Point{}) {
		t.Errorf("the notch, the range and the anchored range are %+v", regions[1:])
	}
	if far := Steered(m, mask.Point{X: 60}, true).Regions[0]; far.Contains(m.Domain, mask.Point{X: 90}) || !far.Contains(m.Domain, mask.Point{}) {
		t.Errorf("a gap that runs off the cut leaves %+v", far)
	}
}
