package studies

import (
	"context"
	"math"

	"beamstudio/core"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/form"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// toleranceSettings are those of a tolerance analysis, with two of them in the form that their fields take.
type toleranceSettings struct {
	study.Tolerance
	failurePercent float64
	seed           int
}

func defaultTolerance() toleranceSettings {
	return toleranceSettings{Tolerance: study.Tolerance{GainDB: 0.25, PhaseDeg: 2, Trials: 500, Percentile: 95}, seed: 1}
}

func (t *toleranceSettings) form() *form.Form {
	f := form.New(380, 150)
	f.Note(form.Fixed("Many arrays are built with random errors, and driven with these weights. " +
		"Each error is a standard deviation."))
	f.Row("Gain error", form.Bounded(&t.GainDB, 0, 20).Unit("dB"))
	f.Row("Phase error", form.Bounded(&t.PhaseDeg, 0, 180).Unit("°"))
	f.Row("Position error", form.Bounded(&t.Position, 0, 1).Unit("λ"))
	f.Row("Failed elements", form.Bounded(&t.failurePercent, 0, 100).Unit("%"))
	f.Row("Allow a miss of", form.Bounded(&t.AllowanceDB, 0, 100).Unit("dB"))
	f.Row("Band, up to percentile", form.Bounded(&t.Percentile, 50, 100))
	f.Row("Arrays, seed", form.Bounded(&t.Trials, 1, 100000), form.Bounded(&t.seed, 0, math.MaxInt32))
	return f
}

// ChooseTolerance asks for random errors, and runs the analysis. In u-v its band lies along a line, which may be nil.
func (s *Studies) ChooseTolerance(line *plotting.Line) {
	s.desk.WithResult(func(r *core.Result) {
		s.desk.Ask("Tolerance analysis", "Run", s.tolerance.form(), func() { s.runTolerance(r, line) })
	})
}

func (s *Studies) runTolerance(r *core.Result, line *plotting.Line) {
	trial := s.tolerance.Tolerance
	trial.Failure = s.tolerance.failurePercent / 100
	trial.Seed = uint64(s.tolerance.seed)
	if line != nil && !r.Mask.Domain.IsCut() {
		trial.Along = pointsAlong(*line, r.Mask.Domain)
	}
	desk.Task[*study.Spread]{
		Doing:  "Building imperfect arrays",
		Failed: "The analysis failed",
		Work: func(ctx context.Context, progress study.Progress) (*study.Spread, error) {
			return trial.Run(ctx, r, progress)
		},
		Done: func(spread *study.Spread) { s.comparisons.SetSpread(spread, r) },
	}.Run(s.desk)
}

// pointsAlong samples the part of a line that lies in a domain.
func pointsAlong(line plotting.Line, domain mask.Domain) []mask.Point {
	const steps = 1000
	const reach = 1.5 // past the corners of the u-v square
	var points []mask.Point
	for i := range steps + 1 {
		if at := line.At(reach * (2*float64(i)/steps - 1)); domain.Contains(at) {
			points = append(points, at)
		}
	}
	return points
}

// ExportBand exports the band of the tolerance analysis on show.
func (s *Studies) ExportBand() {
	if spread := s.comparisons.Spread(); spread != nil {
		s.exporter.OfferTable("Export the tolerance band", "band", report.BandTable(s.desk.Design().Mask.Domain, spread))
	}
}
