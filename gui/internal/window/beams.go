package window

import (
	"context"
	"fmt"
	"math"

	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/sheet"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

func (s *Studio) chooseBeams() {
	if !s.solvable() {
		return
	}
	d, f := s.design(), form.New(420, 110)
	centre := edit.Pivot(d.Mask)
	from, to, step, unit, label, example := -0.5, 0.5, 0.1, "", "u: from, to, step", "0.3 0; -0.2 0.5"
	if low, high := d.Mask.Domain.Range(); d.Mask.Domain.IsCut() {
		from, to, step, unit, label, example = max(centre.X-30, low), min(centre.X+30, high), 10, "°", "From, to, step", "10; 25; 45"
	}
	var listed []mask.Point
	get, set := form.Variable(&listed)
	f.Note(form.Fixed("The design is solved once for each direction. The regions round the beam move with it."))
	f.Row(label, form.Bounded(&from, -720, 720).Unit(unit), form.Bounded(&to, -720, 720).Unit(unit), form.Bounded(&step, 1e-4, 360).Unit(unit))
	f.Row("Or a list", inspector.Directions(d.Mask.Domain.IsCut, get, set).Hint("such as "+example))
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
			done: func(beams []study.Beam) { s.showBeams(d, beams, len(directions)) },
			stopped: func(beams []study.Beam) {
				if len(beams) > 0 {
					s.showBeams(d, beams, len(directions))
				}
			},
		}.run(s)
	})
}

// showBeams shows all the beams on one plot, and any one of them against its own mask.
func (s *Studio) showBeams(d *design.Design, beams []study.Beam, asked int) {
	const width, mostDrawn = 760, 24
	cells, met := [][]string{{"Beam", "Verdict", report.GoalTitle(d)}}, 0
	var drawn []study.Beam
	for i, beam := range beams {
		verdict, value := "Not solved", ""
		if beam.Result != nil {
			verdict, _ = report.Verdict(d, beam.Result)
		}
		if beam.Met() {
			value, met = report.GoalValue(d, beam.Result.Objective), met+1
		}
		cells = append(cells, []string{d.Mask.Domain.Format(beam.At), verdict, value})
		if i%((len(beams)+mostDrawn-1)/mostDrawn) == 0 {
			drawn = append(drawn, beam)
		}
	}
	plot, rows, note, chosen := plotview.New(s), sheet.New(), look.Note("", width), -1
	plot.ReadOut = readPattern(plot)
	show := func() {
		rows.Mark(chosen)
		if chosen < 0 {
			plot.SetFigure(report.BeamsFigure(d.Mask.Domain, drawn))
			note.SetText("Click a row to see that beam against its own mask, and again to see them all.")
			return
		}
		beam := beams[chosen]
		if note.SetText(look.Typeset(inspector.Reword(report.Note(beam.Solution)))); beam.Result == nil {
			plot.SetEmpty("This beam was not solved.")
		} else {
			plot.SetFigure(plotting.Default(plotting.PatternOf(beam.Result)))
		}
	}
	rows.Alarming = func(row int) bool { return !beams[row].Met() }
	rows.OnSelected = func(row, _ int) {
		if chosen == row {
			row = -1
		}
		chosen = row
		plot.ResetZoom()
		show()
	}
	rows.FillText(cells)
	show()
	content := look.Column(6, look.Sized(width, 290, plot), look.Sized(width, 150, rows.Container), look.Sized(width, 48, look.Column(0, note)))
	title := fmt.Sprintf("%d of %d beams meet the mask", met, len(beams))
	if len(beams) < asked {
		title += fmt.Sprintf("; stopped before the other %d", asked-len(beams))
	}
	modal.Show(s.canvas(), title, content, modal.Action{Label: "Close"},
		modal.Over("Export the plot…", func() { s.offerPlot(plot, "beams") }),
		modal.Over("Export the weights…", func() {
			p := s.tableExporter("Export the beam table", "beams", func() (*table.Table, error) { return report.BeamTable(d, beams, s.exports.Options) })
			s.addWeightOptions(p.Options, true)
			s.pick(p)
		}))
}
