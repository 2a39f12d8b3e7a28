package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Tolerance is a Monte Carlo trial of arrays that are built with errors.
// The errors are independent and normal, and are given as standard deviations.
type Tolerance struct {
	GainDB   float64
	PhaseDeg float64
	Position float64 // wavelengths, along each of x, y and z
	Failure  float64 // the chance that an element is dead, in 0…1

	Trials int // 0 is 500
	Seed   uint64
	// AllowanceDB is how far an array may miss a limit and still pass.
	AllowanceDB float64
	// Percentile is the top of the band, in 50…100, and 100 less it the bottom. 0 is 95.
	Percentile float64
	// Along is where the band is taken. None is the whole cut or, in u-v, the line along u through the main lobe.
	Along []mask.Point
}

// Spread is what the errors do. Where the mask has a beam, each array's levels are taken relative to its own
// first beam, as they are on a test range. The regions are judged; exact beams and nulls cannot survive an error.
type Spread struct {
	Settings       Tolerance // those that were tried
	Trials, Passed int
	Percentile     float64
	// MarginDB is the least margin to the regions' limits, and ObjectiveDB the level of the objective regions.
	// Each is nil where the mask has no such region. Without limits, every array passes.
	MarginDB, ObjectiveDB *Percentiles
	BeamDB                *Percentiles  // the first beam's level before it is restored; nil without a beam
	NullsDB               []Percentiles // one for each null

	At      []mask.Point
	LevelDB []Percentiles // the band: one for each of At
}

// Percentiles are the ends of a band and its median.
type Percentiles struct{ Low, Median, High float64 }

// Yield returns the share of the arrays that meet the mask.
func (s *Spread) Yield() float64 { return float64(s.Passed) / float64(s.Trials) }

const (
	maxTrials      = 100000
	maxBandSamples = 100_000_000 // trials × directions
)

// trial is what one array with errors does.
type trial struct {
	report  pattern.Report
	beamDB  float64
	levelDB []float32
}

// Run drives many imperfect copies of a result's array with its weights.
func (t Tolerance) Run(ctx context.Context, r *core.Result, progress Progress) (*Spread, error) {
	t = t.withDefaults()
	if len(t.Along) == 0 {
		t.Along = mainCut(r)
	}
	if err := t.Validate(); err != nil {
		return nil, err
	}
	judged := r.Mask.Clone()
	for i := range judged.Regions {
		judged.Regions[i].Eta = 0 // the errors are drawn here, and must not be allowed for a second time
	}
	directions := make([]r3.Vec, len(t.Along))
	for i, p := range t.Along {
		directions[i] = judged.Domain.Direction(p)
	}
	trials := make([]trial, t.Trials)
	err := each(ctx, t.Trials, runtime.GOMAXPROCS(0), progress, func(i int) (err error) {
		a, weights := t.build(r, rand.New(rand.NewPCG(t.Seed, uint64(i))))
		if len(judged.Beams) > 0 {
			trials[i].beamDB = restoreBeam(a, weights, r)
		}
		fields := make([]complex128, len(directions))
		a.Field(weights).At(fields, directions)
		trials[i].levelDB = make([]float32, len(fields))
		for k, f := range fields {
			trials[i].levelDB[k] = float32(mask.DB(cmplx.Abs(f)))
		}
		trials[i].report, err = pattern.Measure(ctx, a, weights, judged, pattern.Conditions{})
		return err
	})
	if err != nil {
		return nil, err
	}
	return t.summarise(trials), nil
}

func (t Tolerance) withDefaults() Tolerance {
	t.Trials, t.Percentile = cmp.Or(t.Trials, 500), cmp.Or(t.Percentile, 95)
	return t
}

// Validate returns the first fault in the settings, or nil.
func (t Tolerance) Validate() error {
	t = t.withDefaults()
	for _, c := range []struct {
		name             string
		value, low, high float64
	}{
		{"gain error", t.GainDB, 0, 20}, {"phase error", t.PhaseDeg, 0, 180}, {"position error", t.Position, 0, 1},
		{"chance of failure", t.Failure, 0, 1}, {"number of trials", float64(t.Trials), 1, maxTrials},
		{"allowance", t.AllowanceDB, 0, 100}, {"percentile", t.Percentile, 50, 100},
	} {
		if !(c.value >= c.low && c.value <= c.high) {
			return fmt.Errorf("the %s is %g; give a number from %g to %g", c.name, c.value, c.low, c.high)
		}
	}
	if t.GainDB+t.PhaseDeg+t.Position+t.Failure == 0 {
		return errors.New("every error is 0; give a gain, phase or position error, or a chance of failure")
	}
	if t.Trials*len(t.Along) > maxBandSamples {
		return fmt.Errorf("%d trials in %d directions are too many; give at most %d trials", t.Trials, len(t.Along), maxBandSamples/len(t.Along))
	}
	return nil
}

// mainCut returns some eight directions to a lobe, along the cut or along u through the main lobe.
func mainCut(r *core.Result) []mask.Point {
	low, high := r.Mask.Domain.Range()
	v, radians := 0.0, (high-low)*math.Pi/180
	if !r.Mask.Domain.IsCut() {
		v, radians = problem.MainLobe(r.Mask).Y, 2
		if r.Mask.Domain == mask.UV {
			high = math.Sqrt(max(0, 1-v*v))
			low = -high
		}
	}
	count := min(max(8*radians*r3.Norm(extent(r.Array.Positions)), 720), 8000)
	points := make([]mask.Point, int(count)+1)
	for i, x := range floats.Span(make([]float64, len(points)), low, high) {
		points[i] = mask.Point{X: x, Y: v}
	}
	return points
}

// build draws one array. Every error is drawn even when its size is 0, so that a seed keeps the others as they are.
func (t Tolerance) build(r *core.Result, random *rand.Rand) (*array.Array, []complex128) {
	a := &array.Array{Positions: slices.Clone(r.Array.Positions), Elements: r.Array.Elements, Coupling: r.Array.Coupling}
	weights := slices.Clone(r.Weights)
	for n := range weights {
		weights[n] *= cmplx.Rect(mask.Amplitude(t.GainDB*random.NormFloat64()), t.PhaseDeg*random.NormFloat64()*math.Pi/180)
		shift := r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
		a.Positions[n] = r3.Add(a.Positions[n], r3.Scale(t.Position, shift))
		if random.Float64() < t.Failure {
			weights[n] = 0
		}
	}
	return a, weights
}

// restoreBeam scales weights so that the first beam is as it is without errors, and returns its level before that.
func restoreBeam(a *array.Array, weights []complex128, nominal *core.Result) float64 {
	direction := []r3.Vec{nominal.Mask.Domain.Direction(nominal.Mask.Beams[0].At)}
	var got, want [1]complex128
	a.Field(weights).At(got[:], direction)
	nominal.Array.Field(nominal.Weights).At(want[:], direction)
	for n := 0; n < len(weights) && got[0] != 0; n++ {
		weights[n] *= want[0] / got[0]
	}
	return mask.DB(cmplx.Abs(got[0]))
}

func (t Tolerance) summarise(trials []trial) *Spread {
	values := make([]float64, len(trials))
	percentiles := func(of func(*trial) float64) Percentiles {
		for i := range trials {
			values[i] = of(&trials[i])
		}
		slices.Sort(values)
		at := func(percent float64) float64 { return stat.Quantile(percent/100, stat.Empirical, values, nil) }
		return Percentiles{at(100 - t.Percentile), at(50), at(t.Percentile)}
	}
	margin := func(one *trial) float64 {
		if len(one.report.Beams) > 0 && one.beamDB == mask.FloorDB {
			return mask.FloorDB // an array with no beam left is under every ceiling, and is no pass
		}
		worst, _ := one.report.Worst()
		return worst.MarginDB
	}
	s := &Spread{Settings: t, Trials: len(trials), Percentile: t.Percentile, At: t.Along}
	for i := range trials {
		if margin(&trials[i]) >= -t.AllowanceDB-pattern.ToleranceDB {
			s.Passed++
		}
	}
	first := trials[0].report
	if _, limited := first.Worst(); limited {
		s.MarginDB = new(percentiles(margin))
	}
	if slices.ContainsFunc(first.Margins, func(m pattern.Margin) bool { return m.Side == pattern.Objective }) {
		s.ObjectiveDB = new(percentiles(func(one *trial) float64 { return one.report.ObjectiveDB() }))
	}
	if len(first.Beams) > 0 {
		s.BeamDB = new(percentiles(func(one *trial) float64 { return one.beamDB }))
	}
	for k := range first.Nulls {
		s.NullsDB = append(s.NullsDB, percentiles(func(one *trial) float64 { return one.report.Nulls[k].LevelDB }))
	}
	for k := range t.Along {
		s.LevelDB = append(s.LevelDB, percentiles(func(one *trial) float64 { return float64(one.levelDB[k]) }))
	}
	return s
}
