package studies

import (
	"context"
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"

	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/readout"
	"beamstudio/gui/internal/sheet"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// beamRange is evenly spaced directions: angles on a cut, or values of u at one v.
type beamRange struct{ from, to, step, v float64 }

func (r beamRange) directions() []mask.Point {
	const dust = 1e-9 // so that rounding does not lose the last direction
	// One more than is allowed is passed on, for the study to refuse in its own words.
	steps := min(math.Floor((math.Abs(r.to-r.from)+dust)/r.step), design.MaxSweepPoints)
	var directions []mask.Point
	for i := range int(steps) + 1 {
		x := r.from + math.Copysign(float64(i)*r.step, r.to-r.from)
		directions = append(directions, mask.Point{X: edit.Tidy(x), Y: r.v})
	}
	return directions
}

// ChooseBeams asks for directions, and solves the design for each.
func (s *Studies) ChooseBeams() {
	if !s.desk.Solvable() {
		return
	}
	d := s.desk.Design()
	centre := edit.Pivot(d.Mask)
	span := beamRange{from: -0.5, to: 0.5, step: 0.1, v: centre.Y}
	label := "u: from, to, step"
	example := "0.3 0; -0.2 0.5"
	unit := ""
	if d.Mask.Domain.IsCut() {
		low, high := d.Mask.Domain.Range()
		span = beamRange{from: max(centre.X-30, low), to: min(centre.X+30, high), step: 10}
		label = "From, to, step"
		example = "10; 25; 45"
		unit = "°"
	}
	var listed []mask.Point
	get, set := form.Variable(&listed)
	f := form.New(420, 110)
	f.Note(form.Fixed("The design is solved once for each direction. The regions round the beam move with it."))
	f.Row(label,
		form.Bounded(&span.from, -720, 720).Unit(unit),
		form.Bounded(&span.to, -720, 720).Unit(unit),
		form.Bounded(&span.step, 1e-4, 360).Unit(unit))
	f.Row("Or a list", inspector.Directions(d.Mask.Domain.IsCut, get, set).Hint("such as "+example))
	s.desk.Ask("Beam table", "Solve", f, func() {
		if len(listed) == 0 {
			listed = span.directions()
		}
		s.solveBeams(d, listed)
	})
}

func (s *Studies) solveBeams(d *design.Design, directions []mask.Point) {
	show := func(beams []study.Beam) {
		if len(beams) > 0 {
			s.showBeams(d, beams, len(directions))
		}
	}
	desk.Task[[]study.Beam]{
		Doing:  "Solving each beam",
		Failed: "There is no beam table",
		Work: func(ctx context.Context, progress study.Progress) ([]study.Beam, error) {
			return study.BeamTable(ctx, d, directions, progress)
		},
		Done:    show,
		Stopped: show,
	}.Run(s.desk)
}

// beamTable shows all the beams on one plot, or any one of them against its own mask.
type beamTable struct {
	design *design.Design
	beams  []study.Beam
	chosen int // −1 for all

	plot *plotview.Plot
	rows *sheet.Sheet
	note *look.Label
}

func (s *Studies) showBeams(d *design.Design, beams []study.Beam, asked int) {
	const rowsHeight, noteHeight, gap = 150, 48, 6
	size := fyne.NewSize(760, 500).Min(modal.Room(s.desk.Canvas()))
	b := &beamTable{design: d, beams: beams, chosen: -1}
	b.plot = plotview.New(s.desk)
	b.plot.ReadOut = readout.Pattern(b.plot)
	b.note = look.Note("", size.Width)
	b.rows = sheet.New()
	b.rows.Alarming = func(row int) bool { return !beams[row].Met() }
	b.rows.OnSelected = b.choose
	b.rows.FillText(b.cells())
	b.show()

	content := look.Column(gap,
		look.Sized(size.Width, size.Height-rowsHeight-noteHeight-2*gap, b.plot),
		look.Sized(size.Width, rowsHeight, b.rows.Container),
		look.Sized(size.Width, noteHeight, look.Column(0, b.note)))
	modal.Show(s.desk.Canvas(), b.title(asked), content, modal.Action{Label: "Close"},
		modal.Over("Export the plot…", func() { s.exporter.OfferPlot(b.plot, "beams") }),
		modal.Over("Export the weights…", func() { s.exportBeams(d, beams) }))
}

func (s *Studies) exportBeams(d *design.Design, beams []study.Beam) {
	p := s.exporter.TablePicker("Export the beam table", "beams", func() (*table.Table, error) {
		return report.BeamTable(d, beams, s.exporter.Weights)
	})
	s.exporter.AddWeightOptions(p.Options, true)
	s.desk.Pick(p)
}

func (b *beamTable) title(asked int) string {
	met := 0
	for _, beam := range b.beams {
		if beam.Met() {
			met++
		}
	}
	title := fmt.Sprintf("%d of %d beams meet the mask", met, len(b.beams))
	if len(b.beams) < asked {
		title += fmt.Sprintf("; stopped before the other %d", asked-len(b.beams))
	}
	return title
}

func (b *beamTable) cells() [][]string {
	d := b.design
	cells := [][]string{{"Beam", "Verdict", report.GoalTitle(d)}}
	for _, beam := range b.beams {
		row := []string{d.Mask.Domain.Format(beam.At), "Not solved", ""}
		if beam.Result != nil {
			row[1], _ = report.Verdict(d, beam.Result)
		}
		if beam.Met() {
			row[2] = report.GoalValue(d, beam.Result.Objective)
		}
		cells = append(cells, row)
	}
	return cells
}

func (b *beamTable) choose(row, _ int) {
	if b.chosen == row {
		row = -1
	}
	b.chosen = row
	b.plot.ResetZoom()
	b.show()
}

func (b *beamTable) show() {
	b.rows.Mark(b.chosen)
	if b.chosen < 0 {
		b.plot.SetFigure(report.BeamsFigure(b.design.Mask.Domain, b.sample()))
		b.note.SetText("Click a row to see that beam against its own mask, and again to see them all.")
		return
	}
	beam := b.beams[b.chosen]
	b.note.SetText(look.Typeset(wording.Reword(report.Note(beam.Solution))))
	if beam.Result == nil {
		b.plot.SetEmpty("This beam was not solved.")
		return
	}
	b.plot.SetFigure(plotting.Default(plotting.PatternOf(beam.Result)))
}

// sample returns as many of the beams as one plot can show, evenly spread.
func (b *beamTable) sample() []study.Beam {
	const most = 24
	var drawn []study.Beam
	for group := range slices.Chunk(b.beams, (len(b.beams)+most-1)/most) {
		drawn = append(drawn, group[0])
	}
	return drawn
}
