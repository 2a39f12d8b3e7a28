package beamformer

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/design"
	"beamstudio/core/internal/compile"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

func span(from, to float64) mask.Shape { return mask.Shape{Kind: mask.Span, From: from, To: to} }

// steeredLine has a beam at 17°, and starts from a cosine taper steered there.
func steeredLine(t *testing.T, count int, hardware design.Hardware) *Problem {
	t.Helper()
	d := &design.Design{
		Array: design.Array{Kind: design.Linear, Count: count, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{
			Domain: mask.Broadside, Beams: []mask.Beam{{At: mask.Point{X: 17}}},
			Regions: []mask.Region{{Shape: span(-12, 52), Outside: true, Objective: true}},
		},
		Goal: design.Goal{Kind: design.Sidelobe}, Hardware: hardware,
	}
	p, err := compile.Problem(d)
	if err != nil {
		t.Fatal(err)
	}
	a, ideal := p.Array, make([]complex128, count)
	a.Steering(ideal, d.Mask.Domain.Direction(d.Mask.Beams[0].At))
	for n, p := range a.Positions {
		ideal[n] = cmplx.Conj(ideal[n]) * complex(math.Cos(p.X*5/float64(count)), 0)
	}
	return &Problem{Problem: p, Ideal: ideal, Progress: func(float64, []complex128) {}}
}

func TestCodesGiveTheWeightsBack(t *testing.T) {
	c := problem.Hardware{PhaseBits: 3, StepDB: 0.5, RangeDB: 7.7}
	weights := []complex128{0, control(0, 1), control(-math.Pi/4, 0), control(math.Pi, 7.5)}
	cmplxs.Scale(0.3-2i, weights)
	phase, attenuator, ok := c.Codes(weights)
	if !ok || !slices.Equal(phase, []int{-1, 0, 7, 4}) || !slices.Equal(attenuator, []int{-1, 2, 0, 15}) {
		t.Errorf("got %v, %v, %v", phase, attenuator, ok)
	}
	for name, last := range map[string]complex128{"off its phase": control(3, 1), "off its step": control(0, 1.2), "out of range": control(0, 8)} {
		if _, _, ok := c.Codes([]complex128{1, last}); ok {
			t.Errorf("a weight that is %s has codes", name)
		}
	}
}

func TestSearchFindsWhatExhaustionFinds(t *testing.T) {
	const count, phases, losses = 5, 8, 2
	p := steeredLine(t, count, design.Hardware{PhaseBits: 3, AttenuatorStepDB: 4, AttenuatorRangeDB: 4})
	d := newDemands(p)
	d.admitWaiting(p.Ideal, maxEntries)
	least, s := math.Inf(1), controlsOf(p.Hardware).nearest(p.Ideal, 0, 0)
	for code := range int(math.Pow(phases*losses, count)) / phases { // a common phase changes nothing
		for n := range count {
			s.loss[n], s.phase[n] = 4*float64(code%losses), 2*math.Pi/phases*float64(code/losses%phases)
			code /= phases * losses
		}
		least = min(least, d.score(d.load(s)).goal)
	}
	report, err := pattern.Measure(t.Context(), p.Array, Search(t.Context(), p.Problem, p.Ideal, p.Progress), p.Mask, pattern.Conditions{})
	if err != nil || math.Abs(report.ObjectiveDB()-mask.DB(least)) > 0.05 {
		t.Errorf("the search reaches %.2f dB, and the best of all codes %.2f dB (%v)", report.ObjectiveDB(), mask.DB(least), err)
	}
}

// By Parseval's theorem a half-wave line that holds |F| ≥ 1 over half of u has ‖w‖² ≥ ½.
func TestEqualAmplitudesBroadenABeamAtLittleCost(t *testing.T) {
	p := steeredLine(t, 96, design.Hardware{})
	p.Problem = p.WithMask(mask.Mask{Domain: mask.Broadside, Regions: []mask.Region{{Shape: span(-30, 30), Lower: mask.Flat(0)}}})
	p.Goal.Kind, p.Hardware.PhaseOnly = problem.Norm, true
	cmplxs.Scale(complex(1/cmplxs.Norm(p.Ideal, 2), 0), p.Ideal)
	weights := Search(t.Context(), p.Problem, p.Ideal, p.Progress)
	report, err := pattern.Measure(t.Context(), p.Array, weights, p.Mask, pattern.Conditions{})
	if err != nil {
		t.Fatal(err)
	}
	worst, _ := report.Worst()
	if loss := mask.DB(cmplxs.Norm(weights, 2) * math.Sqrt2); !worst.Met() || loss > 0.5 {
		t.Errorf("the floor's margin is %.3f dB, and the norm is %.2f dB over the bound", worst.MarginDB, loss)
	}
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	const count = 6
	random := rand.New(rand.NewPCG(1, 2))
	for _, withBeam := range []bool{true, false} {
		p := steeredLine(t, count, design.Hardware{AttenuatorRangeDB: 10})
		p.Limits = problem.Limits{WeightPower: 0.3, MaxAmplitude: 0.3}
		p.Mask.Nulls = []mask.Null{{At: mask.Point{X: -40}}, {At: mask.Point{X: 70}, Tolerance: 0.1}}
		p.Mask.Regions = append(p.Mask.Regions,
			mask.Region{Shape: span(10, 25), Lower: mask.Flat(-1), Upper: mask.Flat(1), Objective: true, Target: mask.Flat(0)},
			mask.Region{Shape: span(60, 80), MeanDB: new(-20.0)})
		if !withBeam {
			p.Mask.Beams = nil
		}
		p.Problem = p.WithMask(p.Mask)
		m, controls := newDemands(p), controlsOf(p.Hardware)
		m.admitWaiting(p.Ideal, maxEntries)
		d := &descent{&m.model, controls, controls.nearest(p.Ideal, 0, 0), 3, make([]complex128, m.rows()), make([]float64, len(m.terms))}
		x, got := make([]float64, 2*count+2), make([]float64, 2*count+2)
		for i := range x {
			x[i] = random.Float64()
		}
		want := fd.Gradient(nil, func(x []float64) float64 { return d.evaluate(x, got) }, x, &fd.Settings{Formula: fd.Central})
		if d.evaluate(x, got); floats.Distance(got, want, 2) > 1e-6*floats.Norm(want, 2) {
			t.Errorf("with a beam %v: the gradient is %.5g, want %.5g", withBeam, got, want)
		}
	}
}
