package gauge

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

const (
	count  = 8
	degree = math.Pi / 180
)

// equal is the weights whose pattern on a centred half-wave line is dirichlet.
var equal = slices.Repeat([]complex128{1.0 / count}, count)

func dirichlet(u float64) float64 {
	return math.Sin(count*math.Pi*u/2) / (count * math.Sin(math.Pi*u/2))
}

func line(regions ...mask.Region) *problem.Problem {
	a := &array.Array{}
	for n := range count {
		a.Positions = append(a.Positions, r3.Vec{X: 0.5 * (float64(n) - (count-1)/2.0)})
	}
	return problem.New(a, mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{}}, Regions: regions})
}

func span(from, to float64) mask.Shape { return mask.Shape{Kind: mask.Span, From: from, To: to} }

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

func firstSidelobe() (level float64) {
	for u := 0.25; u < 0.5; u += 1e-5 {
		level = max(level, -dirichlet(u))
	}
	return level
}

func TestEachSideOfARegionHasItsMargin(t *testing.T) {
	edge, lobe := dirichlet(math.Sin(5*degree)), firstSidelobe()
	for name, c := range map[string]struct {
		region mask.Region
		level  float64
	}{
		"a ceiling":        {mask.Region{Shape: span(15, 90), Upper: mask.Flat(-10)}, lobe},
		"one with eta":     {mask.Region{Shape: span(15, 90), Upper: mask.Flat(-10), Eta: 0.1}, lobe + 0.1/math.Sqrt(count)},
		"a floor":          {mask.Region{Shape: span(-3, 5), Lower: mask.Flat(-1)}, edge},
		"a target":         {mask.Region{Shape: span(-3, 5), Objective: true, Target: mask.Flat(0)}, 1 - edge},
		"a negative lobe":  {mask.Region{Shape: span(15, 29), Objective: true, Target: mask.Flat(-20)}, lobe + 0.1},
		"a target for |F|": {mask.Region{Shape: span(18, 24), Objective: true, Target: mask.Flat(-20), TargetPhase: mask.FreePhase}, lobe - 0.1},
	} {
		m := New(t.Context(), line(c.region), equal).Margins()[0]
		near(t, name+": the level", m.LevelDB, mask.DB(c.level), 1e-3)
		if len(c.region.Upper) > 0 {
			near(t, name+": the margin", m.MarginDB, -10-m.LevelDB, 1e-9)
		} else if len(c.region.Lower) > 0 {
			near(t, name+": the margin", m.MarginDB, m.LevelDB+1, 1e-9)
		}
	}
}

func TestAFloorOverANullIsMissedByFar(t *testing.T) {
	m := New(t.Context(), line(mask.Region{Shape: span(0, 20), Lower: mask.Flat(-40)}), equal).Margins()[0]
	near(t, "the null", m.At.X, math.Asin(0.25)/degree, 0.02)
	if m.MarginDB > -10 {
		t.Errorf("the margin is %g", m.MarginDB)
	}
}

func TestOneElementsWorstErrorIsFound(t *testing.T) {
	p := line(mask.Region{Shape: span(15, 90), Upper: mask.Flat(0)}, mask.Region{Shape: span(-5, 5), Lower: mask.Flat(0)})
	p.Errors = problem.NewErrors([]int{2}, count, 0.3, 25)
	highest, lowest := 0.0, math.Inf(1)
	for angle := -5.0; angle <= 90; angle += 0.125 {
		u := math.Sin(angle*degree) + 1e-12
		part := equal[1] * cmplx.Rect(1, 2*math.Pi*u*p.Array.Positions[1].X)
		for phase := -25.0; phase <= 25; phase++ {
			for _, gain := range []float64{0.7, 1.3} {
				level := cmplx.Abs(complex(dirichlet(u), 0) + part*(cmplx.Rect(gain, phase*degree)-1))
				if angle >= 15 {
					highest = max(highest, level)
				} else if angle <= 5 {
					lowest = min(lowest, level)
				}
			}
		}
	}
	margins := New(t.Context(), p, equal).Margins()
	near(t, "the highest sidelobe", margins[0].LevelDB, mask.DB(highest), 0.003)
	near(t, "the lowest of the beam", margins[1].LevelDB, mask.DB(lowest), 0.003)
}

// A fixed direction sees the first sidelobe pass by as the frequency rises.
func TestAMarginNamesItsWorstFrequency(t *testing.T) {
	p := line(mask.Region{Shape: span(19.9, 20), Upper: mask.Flat(0)}, mask.Region{Shape: span(10, 90), Upper: mask.Flat(0)})
	p.FrequencyHz = 1e9
	p.Conditions[0].Low, p.Conditions[0].High = 0.8, 1.3
	margins := New(t.Context(), p, equal).Margins()
	near(t, "the passing lobe", margins[0].LevelDB, mask.DB(firstSidelobe()), 1e-3)
	near(t, "the level at its frequency", -dirichlet(margins[0].FrequencyHz/1e9*math.Sin(margins[0].At.X*degree)), firstSidelobe(), 1e-4)
	near(t, "the broadened beam", margins[1].LevelDB, mask.DB(dirichlet(0.8*math.Sin(10*degree))), 1e-6)
	near(t, "its frequency", margins[1].FrequencyHz, 0.8e9, 1)
}

func TestAMarginNamesItsWorstBeam(t *testing.T) {
	p := line(mask.Region{Shape: span(-90, -80), Upper: mask.Flat(0)})
	p.Conditions = append(p.Conditions, p.Conditions[0])
	p.Conditions[1].Beam, p.Conditions[1].At = 1, mask.Point{X: 65}
	p.Mask.Regions = append(p.Mask.Regions, mask.Region{Shape: span(-20, 20), Outside: true, Upper: mask.Flat(0)})
	m := New(t.Context(), p.WithMask(p.Mask), equal).Margins()[0]
	near(t, "the grating lobe's flank", m.LevelDB, mask.DB(-dirichlet(1+math.Sin(65*degree))), 1e-6)
	if m.Beam != 1 {
		t.Errorf("the worst beam is %d", m.Beam)
	}
}

// Over the whole cut, the mean of cos(2πd·sin θ) is J₀(2πd); over the sphere it is 0 at multiples of half a wavelength.
func TestMeansHaveTheirClosedForms(t *testing.T) {
	var mean float64
	for m := range count {
		for n := range count {
			mean += math.J0(math.Pi*float64(m-n)) / (count * count)
		}
	}
	g := New(t.Context(), line(mask.Region{Shape: span(-90, 90), MeanDB: new(0.0)}), equal)
	near(t, "the mean over the cut", g.Margins()[0].LevelDB, 10*math.Log10(mean), 1e-4)
	near(t, "the mean over the sphere", g.RadiatedPower(), 1.0/count, 1e-7)
}

func TestBeamsAndNullsAreJudgedByValue(t *testing.T) {
	p := line()
	p.Mask.Beams = []mask.Beam{{}, {PhaseDeg: 60}, {PhaseDeg: 60, Phase: mask.FreePhase}, {GainDB: -1, Tolerance: 0.11}, {GainDB: -1, Tolerance: 0.11, Eta: 0.1}}
	p.Mask.Nulls = []mask.Null{{At: mask.Point{X: 30}}, {At: mask.Point{X: 30.001}}}
	beams, nulls := New(t.Context(), p, equal).Points()
	for i, point := range append(beams, nulls...) {
		if want := []bool{true, false, true, true, false, true, false}[i]; point.Met != want {
			t.Errorf("point %d: %+v", i+1, point)
		}
	}
	near(t, "the chord of 60°", beams[1].Miss, 1, 1e-12)
}
