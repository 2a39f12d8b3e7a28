package window

import (
	"context"
	"math"

	"beamstudio/core"
	"beamstudio/core/study"
	"beamstudio/gui/internal/form"
	"beamstudio/plotting"
)

// studySettings are the studies' last settings, which last as long as the window.
type studySettings struct {
	taper          study.Taper
	tolerance      study.Tolerance
	failurePercent float64
	seed           int
}

func defaultStudies() studySettings {
	return studySettings{
		taper:     study.Taper{Kind: study.Chebyshev, SidelobeDB: -30},
		tolerance: study.Tolerance{GainDB: 0.25, PhaseDeg: 2, Trials: 500, Percentile: 95},
		seed:      1,
	}
}

func (s *Studio) chooseTolerance() {
	s.withResult(func(r *core.Result) {
		settings, f := &s.studies, form.New(380, 150)
		t := &settings.tolerance
		f.Note(form.Fixed("Many arrays are built with random errors, and driven with these weights. Each error is a standard deviation."))
		f.Row("Gain error", form.Bounded(&t.GainDB, 0, 20).Unit("dB"))
		f.Row("Phase error", form.Bounded(&t.PhaseDeg, 0, 180).Unit("°"))
		f.Row("Position error", form.Bounded(&t.Position, 0, 1).Unit("λ"))
		f.Row("Failed elements", form.Bounded(&settings.failurePercent, 0, 100).Unit("%"))
		f.Row("Allow a miss of", form.Bounded(&t.AllowanceDB, 0, 100).Unit("dB"))
		f.Row("Band, up to percentile", form.Bounded(&t.Percentile, 50, 100))
		f.Row("Arrays, seed", form.Bounded(&t.Trials, 1, 100000), form.Bounded(&settings.seed, 0, math.MaxInt32))
		s.ask("Tolerance analysis", "Run", f, func() {
			trial := *t
			trial.Failure, trial.Seed = settings.failurePercent/100, uint64(settings.seed)
			for i, line := 0, s.views.patterns.line; line != nil && !r.Mask.Domain.IsCut() && i <= 1000; i++ {
				if at := line.At(3*float64(i)/1000 - 1.5); r.Mask.Domain.Contains(at) {
					trial.Along = append(trial.Along, at)
				}
			}
			task[*study.Spread]{
				doing: "Building imperfect arrays", failed: "The analysis failed",
				work: func(ctx context.Context, progress study.Progress) (*study.Spread, error) {
					return trial.Run(ctx, r, progress)
				},
				done: func(spread *study.Spread) {
					if s.spread, s.spreadOf = spread, r; !r.Mask.Domain.IsCut() && len(spread.At) > 1 {
						s.views.patterns.line = &plotting.Line{From: spread.At[0], To: spread.At[len(spread.At)-1]}
					}
					s.views.open(s.views.patterns.cut)
					s.showOutcome()
					s.verdict.scroller.Expose(s.verdict.spread)
				},
			}.run(s)
		})
	})
}
