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
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Tolerance is a Monte Carlo trial of arrays that are built with errors.
// The errors are independent and normal, and are given as standard deviations.
//
// They belong to the hardware, and so are the same for every beam and frequency: a gain error to each attenuator,
// which is a subarray's where there are subarrays, a phase error to each phase shifter, and the rest to each element.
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
	// Along is where the band is taken. None is the whole cut, or else the cut in azimuth through the main lobe,
	// which in u-v is the line along u.
	Along []mask.Point
}

// Spread is what the errors do. Where the mask fixes a beam's level, each array's levels are taken relative to its own
// beam, as they are on a test range. In dBi they are the array's own gains, and under the goal Gain they stand as they are.
// The regions are judged, for every beam of a scan and over a band; exact beams and nulls cannot survive an error.
type Spread struct {
	Settings       Tolerance // those that were tried
	Trials, Passed int
	Percentile     float64
	// MarginDB is the least margin to the regions' limits, and ObjectiveDB the level of the objective regions.
	// Each is nil where the mask has no such region. Without limits, every array passes.
	MarginDB, ObjectiveDB *Percentiles
	BeamDB                *Percentiles  // the first beam's level before it is restored; nil without a beam
	NullsDB               []Percentiles // one for each null

	// Worst is the least margin of any array, with its region, direction, beam and frequency; nil without limits.
	Worst *pattern.Margin
	// FrequenciesHz are those of a band that are tried: its files' own or else its edges, the design's,
	// and those at which the perfect array has its least margins.
	FrequenciesHz []float64

	At      []mask.Point
	LevelDB []Percentiles // the band of the first beam, at the design's frequency: one for each of At
}

// Percentiles are the ends of a band and its median.
type Percentiles struct{ Low, Median, High float64 }

// Yield returns the share of the arrays that meet the mask.
func (s *Spread) Yield() float64 { return float64(s.Passed) / float64(s.Trials) }

const (
	maxTrials      = 100000
	maxBandSamples = 100_000_000 // trials × directions
)

// Run drives many imperfect copies of a result's array with its weights.
func (t Tolerance) Run(ctx context.Context, r *core.Result, progress Progress) (*Spread, error) {
	t = t.withDefaults()
	if len(t.Along) == 0 {
		t.Along = mainCut(r)
	}
	if err := t.Validate(); err != nil {
		return nil, err
	}
	b := newBench(r, t.Along)
	trials := make([]trial, t.Trials)
	err := each(ctx, t.Trials, runtime.GOMAXPROCS(0), progress, func(i int) (err error) {
		trials[i], err = b.try(ctx, t.draw(b, rand.New(rand.NewPCG(t.Seed, uint64(i)))))
		return err
	})
	if err != nil {
		return nil, err
	}
	spread := t.summarise(trials)
	spread.FrequenciesHz = b.frequencies
	return spread, nil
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

// mainCut returns some eight directions to a lobe, along the cut or in azimuth through the main lobe.
func mainCut(r *core.Result) []mask.Point {
	const perLobe, fewest, most = 8, 720, 8000
	d, lobe := r.Mask.Domain, problem.MainLobe(r.Mask)
	low, high := d.Range()
	switch d {
	case mask.UV:
		high = math.Sqrt(max(0, 1-lobe.Y*lobe.Y))
		low = -high
	case mask.Sphere:
		low, high = -180, 180
	}
	count := min(max(perLobe*(high-low)*d.Unit()*r3.Norm(extent(r.Array.Positions)), fewest), most)
	points := make([]mask.Point, int(count)+1)
	angles := mask.AzEl.Angles(d.Direction(lobe))
	for i, x := range floats.Span(make([]float64, len(points)), low, high) {
		points[i] = mask.Point{X: x, Y: lobe.Y}
		if d == mask.Sphere {
			angles.First = x
			points[i] = d.PointOf(angles.Vector())
		}
	}
	return points
}

// draw returns the errors of one array. Each is drawn even when it is not used, so that a seed keeps the others as they are.
func (t Tolerance) draw(b *bench, random *rand.Rand) flaws {
	count := len(b.Attenuators)
	gains, phases := make([]float64, count), make([]float64, count)
	f := flaws{factors: make([]complex128, count), shifts: make([]r3.Vec, count)}
	for n := range count {
		gains[n] = mask.Amplitude(t.GainDB * random.NormFloat64())
		phases[n] = t.PhaseDeg * random.NormFloat64() * math.Pi / 180
		f.shifts[n] = r3.Scale(t.Position, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
		if random.Float64() >= t.Failure {
			f.factors[n] = cmplx.Rect(gains[b.Attenuators[n]], phases[b.Shifters[n]])
		}
	}
	return f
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
		if worst, limited := trials[i].report.Worst(); limited && (s.Worst == nil || worst.MarginDB < s.Worst.MarginDB) {
			s.Worst = &worst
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
