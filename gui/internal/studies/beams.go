package studies

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/readout"
	"beamstudio/gui/internal/sheet"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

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
	const rowsHeight, noteHeight, gap = 220, 48, 6
	size := fyne.NewSize(780, 580).Min(modal.Room(s.desk.Canvas()))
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
		modal.Over("Export the figures…", func() {
			s.exporter.OfferTable("Export each beam's figures", "beam-figures", report.BeamSummary(d, beams))
		}),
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

// cells returns each beam's figures, with its verdict in the window's words.
func (b *beamTable) cells() [][]string {
	const verdict = 1
	cells := report.BeamCells(b.design, b.beams)
	cells[0][verdict] = "Verdict"
	for i, beam := range b.beams {
		cells[i+1][verdict] = "Not solved"
		if beam.Result != nil {
			cells[i+1][verdict], _ = report.Verdict(b.design, beam.Result)
		}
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
		b.plot.SetFigure(b.overview())
		const hint = "Click a row to see that beam against its own mask, and again to see them all. "
		b.note.SetText(look.Typeset(hint + wording.Reword(strings.Join(study.BeamTableNotes(b.design), " "))))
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

// overview returns the beams on one cut: those of one row of a grid, and no more than a plot can show.
func (b *beamTable) overview() plotting.Cut {
	const most = 24
	figure := report.BeamsFigure(b.design.Mask.Domain, b.beams)
	others := figure.Compare
	figure.Compare = nil
	for group := range slices.Chunk(others, len(others)/most+1) {
		figure.Compare = append(figure.Compare, group[len(group)-1])
	}
	return figure
}
