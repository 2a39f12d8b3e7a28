package study

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// uniformWithCeiling has a uniform line's -13.25 dB sidelobes under a ceiling.
func uniformWithCeiling(ctx context.Context, count int, ceilingDB float64) *core.Result {
	d := line(count, arcsine(2/float64(count)))
	d.Mask.Regions[0].Upper = mask.Flat(ceilingDB)
	return must(Taper{Kind: Uniform}.Measure(ctx, d))
}

// In a null of N equal elements, errors of variance σ² leave a Rayleigh field of mean power σ²/N.
func TestErrorsFillANullAsTheoryHasIt(t *testing.T) {
	const count, radians = 32, 0.05
	r := uniformWithCeiling(t.Context(), count, -10)
	null := []mask.Point{{X: arcsine(10.0 / count)}}
	for name, trial := range map[string]Tolerance{
		"phase": {PhaseDeg: radians * 180 / math.Pi}, "gain": {GainDB: radians * 20 / math.Ln10}, "position": {Position: radians / (2 * math.Pi)},
	} {
		trial.Trials, trial.Along = 2000, null
		level := must(trial.Run(t.Context(), r, nil)).LevelDB[0]
		quantile := func(p float64) float64 { return 10 * math.Log10(-math.Log(1-p)*radians*radians/count) }
		near(t, name+": the median", level.Median, quantile(0.5), 0.5)
		near(t, name+": the 95th percentile", level.High, quantile(0.95), 0.5)
	}
}

func TestYieldIsTheChanceThatNoElementFails(t *testing.T) {
	const count, chance = 8, 0.1
	d := line(count, 20)
	at := arcsine(2.0 / count) // only the whole array has a null here
	d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: span(at-0.01, at+0.01), Upper: mask.Flat(-50)})
	r := must(Taper{Kind: Uniform}.Measure(t.Context(), d))
	s := must(Tolerance{Failure: chance, Trials: 2000}.Run(t.Context(), r, nil))
	// Two elements half the array apart may fail together, and leave the null.
	near(t, "the yield", s.Yield(), math.Pow((1-chance)*(1-chance)+chance*chance, count/2), 0.03)
	if dead := must(Tolerance{Failure: 1, Trials: 3}.Run(t.Context(), r, nil)); dead.Passed != 0 {
		t.Errorf("%d dead arrays pass", dead.Passed)
	}
}

func TestSeedFixesTheSpreadAndAllowanceRaisesTheYield(t *testing.T) {
	r := uniformWithCeiling(t.Context(), 16, -13)
	trial := Tolerance{GainDB: 0.5, PhaseDeg: 3, Trials: 100, Seed: 7}
	calls := 0
	first := must(trial.Run(t.Context(), r, func(int, int) { calls++ }))
	if !reflect.DeepEqual(first, must(trial.Run(t.Context(), r, nil))) || calls != 100 {
		t.Errorf("one seed gave two spreads, or %d reports of progress", calls)
	}
	trial.Seed, trial.AllowanceDB = 8, 5
	if other := must(trial.Run(t.Context(), r, nil)); *other.MarginDB == *first.MarginDB || other.Passed != 100 || first.Passed > 80 {
		t.Errorf("%d pass without the allowance and %d with it; the margins are %v and %v", first.Passed, other.Passed, first.MarginDB, other.MarginDB)
	}
}

func TestToleranceRefusesAndStops(t *testing.T) {
	r := uniformWithCeiling(t.Context(), 8, -10)
	for _, trial := range []Tolerance{{}, {GainDB: math.NaN()}, {Failure: 5}, {PhaseDeg: 1, Trials: 1e9}, {PhaseDeg: 1, Percentile: 5}} {
		if _, err := trial.Run(t.Context(), r, nil); err == nil {
			t.Errorf("%+v is accepted", trial)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := (Tolerance{PhaseDeg: 1}).Run(ctx, r, func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("a stopped study gives %v", err)
	}
}

// Errors too small to matter must give back the perfect array's own margin, with its beam and frequency.
func TestTrialsCoverTheBandAndTheScan(t *testing.T) {
	for _, domain := range []mask.Domain{mask.Broadside, mask.Sphere} {
		d := line(12, 0)
		d.FrequencyHz, d.Band = 10e9, design.Band{FromHz: 9e9, ToHz: 11e9}
		d.Mask.Domain, d.Mask.Scale, d.Goal.Kind = domain, mask.DBi, design.Gain
		d.Mask.Regions = []mask.Region{{Shape: mask.Shape{Kind: mask.OffAxis, From: 25, To: 180}, Upper: mask.Flat(-5)}}
		d.Element = design.Element{Kind: design.Cosine, Exponent: 1}
		d.Scan = []mask.Bearing{{At: mask.Point{X: 10}}, {At: mask.Point{X: 50}}}
		r := must(Taper{Kind: Taylor, SidelobeDB: -25}.Measure(t.Context(), d))
		want, _ := r.Report.Worst()
		s := must(Tolerance{PhaseDeg: 1e-6, Position: 1e-9, Trials: 2}.Run(t.Context(), r, nil))
		near(t, "the margin", s.MarginDB.Median, want.MarginDB, 0.01)
		near(t, "the beam's gain", s.BeamDB.Median, r.Figures.GainDBi, 1e-4)
		if domain.IsCut() && (s.Worst.Beam != 2 || s.Worst.FrequencyHz != want.FrequencyHz || want.FrequencyHz == d.FrequencyHz) {
			t.Errorf("the worst case is %+v, want %+v", s.Worst, want)
		}
	}
}

// In dBi, phase errors of variance σ² cost exp(−σ²) of the gain, and nothing restores it.
func TestPhaseErrorsCostGain(t *testing.T) {
	const count, radians = 64, 0.4
	d := line(count, 20)
	d.Mask.Scale, d.Goal.Kind, d.Mask.Regions = mask.DBi, design.Gain, nil
	r := must(Taper{Kind: Uniform}.Measure(t.Context(), d))
	s := must(Tolerance{PhaseDeg: radians * 180 / math.Pi, Trials: 300, Along: []mask.Point{{}}}.Run(t.Context(), r, nil))
	near(t, "the gain", s.LevelDB[0].Median, 10*math.Log10(count*math.Exp(-radians*radians)), 0.05)
}

// An error that a pair of elements shares cannot fill the null of the pair's own pattern.
func TestSubarraysShareTheirErrors(t *testing.T) {
	for shifters, filled := range map[design.Stage]bool{design.PerSubarray: false, design.PerElement: true} {
		d := line(16, 20)
		d.Feed = design.Feed{Subarray: [2]int{2}, PhaseShifters: shifters}
		r := must(Taper{Kind: Uniform}.Measure(t.Context(), d))
		s := must(Tolerance{GainDB: 1, PhaseDeg: 5, Trials: 20, Along: []mask.Point{{X: 90}}}.Run(t.Context(), r, nil))
		if level := s.LevelDB[0].Median; level > -100 != filled {
			t.Errorf("with a phase shifter for each %s the null is %.0f dB", shifters, level)
		}
	}
}
