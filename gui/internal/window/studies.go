package window

import (
	"context"
	"errors"
	"fmt"
	"math"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/sheet"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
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
		f.Row("Pass when missed by", form.Bounded(&t.AllowanceDB, 0, 100).Unit("dB"))
		f.Row("Top of the band", form.Bounded(&t.Percentile, 50, 100).Unit("%"))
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
				},
			}.run(s)
		})
	})
}

func (s *Studio) chooseBeams() {
	d, f := s.design(), form.New(420, 110)
	if err := s.doc.Fault(); err != nil {
		s.fail("The design cannot be solved yet", errors.New(inspector.Explain(err)))
		return
	}
	centre, onCut := edit.Pivot(d.Mask), d.Mask.Domain.IsCut()
	from, to, step, unit, along := -0.5, 0.5, 0.1, "", "u"
	if low, high := d.Mask.Domain.Range(); onCut {
		from, to, step, unit, along = max(centre.X-30, low), min(centre.X+30, high), 10, "°", "angle"
	}
	var listed []mask.Point
	f.Note(form.Fixed("The design is solved once for each direction. The regions round the beam move with it."))
	f.Row("From, to, step", form.Bounded(&from, -720, 720).Unit(unit), form.Bounded(&to, -720, 720).Unit(unit), form.Bounded(&step, 1e-4, 360).Unit(unit))
	f.Row("Or a list", inspector.Directions(d.Mask.Domain.IsCut, func() []mask.Point { return listed }, func(points []mask.Point) error {
		listed = points
		return nil
	}).Hint("none: steps of "+along))
	s.ask("Beam table", "Solve", f, func() {
		directions := listed
		for i := 0.0; len(listed) == 0 && i <= design.MaxSweepPoints && i*step <= math.Abs(to-from)+1e-9; i++ {
			directions = append(directions, mask.Point{X: edit.Tidy(from + math.Copysign(i*step, to-from)), Y: centre.Y})
		}
		task[[]study.Beam]{
			doing: "Solving each beam", failed: "There is no beam table",
			work: func(ctx context.Context, progress study.Progress) ([]study.Beam, error) {
				return study.BeamTable(ctx, d, directions, progress)
			},
			done: func(beams []study.Beam) { s.showBeams(d, beams) },
		}.run(s)
	})
}

func (s *Studio) showBeams(d *design.Design, beams []study.Beam) {
	cells, met := [][]string{{"Beam", "Status", report.GoalTitle(d), "Note"}}, 0
	for _, beam := range beams {
		value := ""
		if beam.Met() {
			value, met = report.GoalValue(d, beam.Result.Objective), met+1
		}
		cells = append(cells, []string{d.Mask.Domain.Format(beam.At), beam.Status(), value, report.Note(beam.Solution)})
	}
	rows := sheet.New()
	fillText(rows, cells)
	modal.Show(s.canvas(), fmt.Sprintf("%d of %d beams meet the mask", met, len(beams)), look.Sized(previewWidth, 300, rows.Container),
		modal.Action{Label: "Close"}, modal.Action{Label: "Export…", Do: func() {
			options := &s.exports.Options
			p := s.tableExporter("Export the beam table", "beams", func() (*table.Table, error) {
				return report.BeamTable(d, beams, weightfile.Options{Normalise: options.Normalise, OmitDropped: options.OmitDropped})
			})
			p.Options.Row("Scale", form.Pick(normalisations, &options.Normalise, p.Options.Sync))
			p.Options.Wide(form.Flag(omitLabel, &options.OmitDropped, p.Options.Sync))
			s.pick(p)
		}})
}
