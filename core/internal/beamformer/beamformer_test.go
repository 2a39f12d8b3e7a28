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
func steeredLine(t *testing.T, count int, hardware design.Hardware, feed design.Feed) (*problem.Problem, []complex128) {
	t.Helper()
	d := &design.Design{
		Array: design.Array{Kind: design.Linear, Count: count, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{
			Domain: mask.Broadside, Beams: []mask.Beam{{At: mask.Point{X: 17}}},
			Regions: []mask.Region{{Shape: span(-12, 52), Outside: true, Objective: true}},
		},
		Goal: design.Goal{Kind: design.Sidelobe}, Hardware: hardware, Feed: feed,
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
	return p, p.Feeding(ideal)
}

func unheard(float64, []complex128) {}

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
	p, ideal := steeredLine(t, count, design.Hardware{PhaseBits: 3, AttenuatorStepDB: 4, AttenuatorRangeDB: 4}, design.Feed{})
	c := controlsOf(p, ideal)
	d := newDemands(t.Context(), p, c.wiring, ideal)
	d.admitWaiting(ideal, maxEntries, 0)
	least, s := math.Inf(1), c.nearest(ideal, 0, 0)
	for code := range int(math.Pow(phases*losses, count)) / phases { // a common phase changes nothing
		for n := range count {
			s.loss[n] = 4 * float64(code%losses)
			s.phase[n] = 2 * math.Pi / phases * float64(code/losses%phases)
			code /= phases * losses
		}
		least = min(least, d.score(d.load(s)).goal)
	}
	report, err := pattern.Measure(t.Context(), p.Array, Search(t.Context(), p, ideal, unheard), p.Mask, pattern.Conditions{})
	if err != nil || math.Abs(report.ObjectiveDB()-mask.DB(least)) > 0.05 {
		t.Errorf("the search reaches %.2f dB, and the best of all codes %.2f dB (%v)", report.ObjectiveDB(), mask.DB(least), err)
	}
}

// By Parseval's theorem a half-wave line that holds |F| ≥ 1 over half of u has ‖w‖² ≥ ½.
func TestEqualAmplitudesBroadenABeamAtLittleCost(t *testing.T) {
	p, ideal := steeredLine(t, 96, design.Hardware{}, design.Feed{})
	p = p.WithMask(mask.Mask{Domain: mask.Broadside, Regions: []mask.Region{{Shape: span(-30, 30), Lower: mask.Flat(0)}}})
	p.Goal.Kind, p.Hardware.PhaseOnly = problem.Norm, true
	cmplxs.Scale(complex(1/cmplxs.Norm(ideal, 2), 0), ideal)
	weights := Search(t.Context(), p, ideal, unheard)
	report, err := pattern.Measure(t.Context(), p.Array, weights, p.Mask, pattern.Conditions{})
	if err != nil {
		t.Fatal(err)
	}
	worst, _ := report.Worst()
	if loss := mask.DB(cmplxs.Norm(weights, 2) * math.Sqrt2); !worst.Met() || loss > 0.5 {
		t.Errorf("the floor's margin is %.3f dB, and the norm is %.2f dB over the bound", worst.MarginDB, loss)
	}
}

// busyLine has every kind of term, under each rule for the common gain and each way of wiring.
func busyLine(t *testing.T, variant int) (*demands, controls, []complex128) {
	t.Helper()
	hardware, feed := design.Hardware{AttenuatorRangeDB: 10}, design.Feed{}
	if variant%3 > 0 {
		feed.Subarray[0] = 2
		hardware.PhaseBits = 5 * (variant%3 - 1)
	}
	p, ideal := steeredLine(t, 6, hardware, feed)
	p.Limits = problem.Limits{WeightPower: 0.3, MaxAmplitude: 0.3}
	p.Mask.Nulls = []mask.Null{{At: mask.Point{X: -40}}, {At: mask.Point{X: 70}, Tolerance: 0.1}}
	p.Mask.Beams = append(p.Mask.Beams, mask.Beam{At: mask.Point{X: 40}, Phase: mask.FreePhase}, mask.Beam{PhaseDeg: 50, Tolerance: 0.1})
	p.Mask.Regions = append(p.Mask.Regions,
		mask.Region{Shape: span(10, 25), Lower: mask.Flat(-1), Upper: mask.Flat(1), Objective: true, Target: mask.Flat(0)},
		mask.Region{Shape: span(0, 5), Objective: true, Target: mask.Flat(0), TargetPhase: mask.FreePhase},
		mask.Region{Shape: span(60, 80), MeanDB: new(-20.0)})
	switch variant / 3 {
	case 1:
		p.Mask.Beams = nil
	case 2:
		p.Mask.Scale = mask.DBi
	case 3:
		p.Goal.Kind = problem.Gain
	case 4:
		p.Mask.Beams, p.Mask.Scale = nil, mask.DBi
		p.Goal = problem.Goal{Kind: problem.Slope, Along: mask.Point{X: 1}}
	}
	c := controlsOf(p, ideal)
	d := newDemands(t.Context(), p.WithMask(p.Mask), c.wiring, ideal)
	d.admitWaiting(ideal, maxEntries, 0)
	return d, c, ideal
}

const busyVariants = 15

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for variant := range busyVariants {
		m, c, ideal := busyLine(t, variant)
		d := newDescent(&m.model, c, c.nearest(ideal, 0, 0))
		d.sharpness = 3
		x := make([]float64, c.channels()+len(c.sharers)+2)
		got := slices.Clone(x)
		for i := range x {
			x[i] = random.Float64()
		}
		want := fd.Gradient(nil, func(x []float64) float64 { return d.evaluate(x, got) }, x, &fd.Settings{Formula: fd.Central})
		d.evaluate(x, got)
		if floats.Distance(got, want, 2) > 1e-6*floats.Norm(want, 2) {
			t.Errorf("variant %d: the gradient is %.5g, want %.5g", variant, got, want)
		}
	}
}

func TestMovesKeepThePatternInStep(t *testing.T) {
	for variant := range busyVariants {
		m, c, ideal := busyLine(t, variant)
		b := newBreakout(&m.model, c, rand.New(rand.NewPCG(1, 2)))
		from := b.bestRounding(t.Context(), ideal)
		b.run(t.Context(), from, 100_000)
		fresh := b.model.load(b.now.clone())
		drift := cmplxs.Distance(fresh.field, b.now.field, 2) + math.Abs(fresh.power-b.now.power) + cmplx.Abs(fresh.gain-b.now.gain)
		if moved := !slices.Equal(from.loss, fresh.loss); drift > 1e-9 || !moved {
			t.Errorf("variant %d: the losses go from %.3g to %.3g, and the pattern drifts by %g", variant, from.loss, fresh.loss, drift)
		}
	}
}
