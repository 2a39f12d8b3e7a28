package core_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// notchedLine is 32 elements at half a wavelength, with a beam at 17° and a notch under its sidelobes.
func notchedLine(hardware design.Hardware) *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Linear, Count: 32, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{
			Domain: mask.Broadside, Beams: []mask.Beam{{At: mask.Point{X: 17}}},
			Regions: []mask.Region{
				{Shape: mask.Shape{Kind: mask.Span, From: 12, To: 23}, Outside: true, Objective: true},
				{Shape: mask.Shape{Kind: mask.Span, From: -40, To: -25}, Upper: mask.Flat(-45)},
			},
		},
		Goal: design.Goal{Kind: design.Sidelobe}, Hardware: hardware,
	}
}

var sixBits = design.Hardware{PhaseBits: 6, AttenuatorStepDB: 0.5, AttenuatorRangeDB: 31.5}

func realised(t *testing.T, d *design.Design) *core.Result {
	t.Helper()
	r, err := core.Synthesize(t.Context(), d, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// halfWaveLevel is the highest level of a half-wave line between two angles, relative to the beam at 17°, by plain summation.
func halfWaveLevel(weights []complex128, from, to float64) float64 {
	field := func(degrees float64) (sum complex128) {
		for n, w := range weights {
			sum += w * cmplx.Rect(1, math.Pi*float64(n)*math.Sin(degrees*math.Pi/180))
		}
		return sum
	}
	highest := 0.0
	for angle := from; angle <= to; angle += 1.0 / 128 {
		highest = max(highest, cmplx.Abs(field(angle)/field(17)))
	}
	return mask.DB(highest)
}

func TestCodesMeetAMaskThatRoundingMisses(t *testing.T) {
	d := notchedLine(sixBits)
	d.Array.Off = []int{2}
	r := realised(t, d)
	if r.Status != core.Feasible || r.Rounded.Status != core.Unmet || *r.Bound > r.Objective || r.Objective > r.Ideal.Objective+4 {
		t.Fatalf("%s at %.2f dB; rounding is %s; the ideal is %.2f dB", r.Status, r.Objective, r.Rounded.Status, r.Ideal.Objective)
	}
	if r.Weights[1] != 0 || r.PhaseCodes[1] != -1 {
		t.Error("an element that is switched off is driven")
	}
	set := make([]complex128, len(r.Weights))
	for n, code := range r.PhaseCodes {
		if loss := r.AttenuatorCodes[n]; code >= 0 && code < 64 && loss >= 0 && loss < 64 {
			set[n] = cmplx.Rect(math.Pow(10, -0.5*float64(loss)/20), 2*math.Pi*float64(code)/64)
		}
	}
	notch := halfWaveLevel(set, -40, -25)
	sidelobes := max(halfWaveLevel(set, -90, 12), halfWaveLevel(set, 23, 90))
	if notch > -44.99 || math.Abs(sidelobes-r.Objective) > 0.01 {
		t.Errorf("the codes give a notch of %.2f dB and sidelobes of %.2f dB; the result says %.2f dB", notch, sidelobes, r.Objective)
	}
	if !slices.Equal(r.Weights, realised(t, d).Weights) {
		t.Error("one design gave two sets of codes")
	}
}

func TestHardwareThatIsTooCoarseIsUnmetAndNotInfeasible(t *testing.T) {
	d := notchedLine(design.Hardware{PhaseBits: 1})
	d.Limits.PhaseOnly = true
	if r := realised(t, d); r.Status != core.Unmet || r.Explanation == "" {
		t.Errorf("one bit is %s: %s", r.Status, r.Explanation)
	}
	d.Mask.Regions[0].Upper = mask.Flat(-60)
	if r := realised(t, d); r.Status != core.Infeasible || r.PhaseCodes == nil {
		t.Errorf("a mask that no weights meet is %s, with the codes %v", r.Status, r.PhaseCodes)
	}
}

func TestQuantisedNullIsHeldToTheRoundingNoise(t *testing.T) {
	d := notchedLine(design.Hardware{PhaseBits: 4, AttenuatorStepDB: 1})
	d.Mask.Regions = d.Mask.Regions[:1]
	d.Mask.Nulls = []mask.Null{{At: mask.Point{X: -30}}}
	r := realised(t, d)
	noise := math.Hypot(2*math.Pi/16, math.Ln10/20) / math.Sqrt(12*32)
	if level := halfWaveLevel(r.Weights, -30, -30); !r.Status.Met() || level > mask.DB(noise)+0.01 || math.Abs(r.Mask.Nulls[0].Tolerance-noise) > 1e-12 {
		t.Errorf("%s, with a null of %.1f dB and a tolerance of %g; the noise is %g", r.Status, level, r.Mask.Nulls[0].Tolerance, noise)
	}
}

func TestPhaseOnlyWeightsKeepTheirNullsExact(t *testing.T) {
	d := notchedLine(design.Hardware{})
	d.Limits.PhaseOnly = true
	d.Mask.Nulls = []mask.Null{{At: mask.Point{X: 50}}}
	r := realised(t, d)
	for n, w := range r.Weights {
		if math.Abs(cmplx.Abs(w/r.Weights[0])-1) > 1e-12 {
			t.Fatalf("element %d has another amplitude", n+1)
		}
	}
	null := halfWaveLevel(r.Weights, 50, 50)
	notch := halfWaveLevel(r.Weights, -40, -25)
	if r.Status != core.Feasible || null > -120 || notch > -44.99 || r.Objective > -15 {
		t.Errorf("%s, with a null of %.0f dB, a notch of %.2f dB and sidelobes of %.2f dB", r.Status, null, notch, r.Objective)
	}
	if tapered, err := core.Check(t.Context(), d, r.Ideal.Weights); err != nil || tapered.Status != core.Unmet {
		t.Errorf("unequal amplitudes pass as phase-only (%v)", err)
	}
}

// Equal amplitudes have the least norm anyway, so the convex bound closes.
func TestPhaseOnlyIsOptimalWhereItCostsNothing(t *testing.T) {
	d := notchedLine(design.Hardware{})
	d.Limits.PhaseOnly, d.Mask.Regions, d.Goal.Kind = true, nil, design.Norm
	if r := realised(t, d); r.Status != core.Optimal || math.Abs(r.Objective+10*math.Log10(32)) > 1e-3 {
		t.Errorf("%s at %.3f dB", r.Status, r.Objective)
	}
}

func TestStoppedSearchKeepsItsBestCodes(t *testing.T) {
	for stopAt, kept := range map[float64]bool{0: false, 0.8: true} {
		ctx, cancel := context.WithCancel(t.Context())
		r, err := core.Synthesize(ctx, notchedLine(sixBits), core.Options{Progress: func(p core.Progress) {
			if p.Fraction >= stopAt {
				cancel()
			}
		}})
		cancel()
		if kept && (err != nil || !r.Stopped || !r.Status.Met()) || !kept && !errors.Is(err, context.Canceled) {
			t.Errorf("a stop at %g gives %v", stopAt, err)
		}
	}
}

func TestRescaleUndoesANormalisation(t *testing.T) {
	flatTop := func(goal design.GoalKind, top mask.Region) *design.Design {
		d := notchedLine(design.Hardware{})
		top.Shape = mask.Shape{Kind: mask.Span, From: -20, To: 20}
		d.Mask.Beams = nil
		d.Goal.Kind = goal
		d.Solver.Phase = design.SymmetricPhase
		d.Mask.Regions = []mask.Region{top, {Shape: mask.Shape{Kind: mask.Span, From: -26, To: 26}, Outside: true, Objective: true}}
		return d
	}
	for name, d := range map[string]*design.Design{
		"beam":   notchedLine(design.Hardware{}),
		"floor":  flatTop(design.Sidelobe, mask.Region{Lower: mask.Flat(-0.5), Upper: mask.Flat(0.5)}),
		"target": flatTop(design.Match, mask.Region{Objective: true, Target: mask.Flat(3)}),
	} {
		solved := realised(t, d)
		cmplxs.Scale(7-3i, solved.Weights)
		weights, err := core.Rescale(t.Context(), d, solved.Weights)
		if err != nil {
			t.Fatal(err)
		}
		if r, err := core.Check(t.Context(), d, weights); err != nil || !r.Status.Met() || math.Abs(r.Objective-solved.Objective) > 0.05 {
			t.Errorf("%s: %s at %.3f dB, want %.3f dB (%v)", name, r.Status, r.Objective, solved.Objective, err)
		}
	}
}

func TestIgnoredCouplingSpoilsTheNotchAndNotTheBeam(t *testing.T) {
	for _, hardware := range []design.Hardware{{}, sixBits} {
		d := notchedLine(hardware)
		d.Element = design.Element{Kind: design.Dipole, Axis: design.Y}
		d.Coupling = design.Coupling{Kind: design.InducedEMF, Ignore: true}
		r := realised(t, d)
		if worst, _ := r.Report.Worst(); r.Status != core.Unmet || !r.Report.Beams[0].Met || worst.Region != 1 || worst.Met() {
			t.Errorf("%+v: %s, with the beam %+v and the limit %+v", hardware, r.Status, r.Report.Beams[0], worst)
		}
	}
}
