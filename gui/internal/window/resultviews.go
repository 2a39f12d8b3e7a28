package window

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/sheet"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

func (s *Studio) weightsFigure() plotting.Weights {
	p := s.pattern()
	return plotting.Weights{Trace: p.Trace, Draft: p.Draft, Compare: p.Compare}
}

func (s *Studio) readWeights(f plotting.Frame, at r2.Vec) string {
	if number := int(math.Round(f.Data(at).X)); number >= 1 && number <= len(s.positions()) {
		return s.describeElement(number - 1)
	}
	return ""
}

func (s *Studio) weightTable(r *core.Result) (*table.Table, error) {
	return weightfile.Table(s.design(), r.Weights, report.WithCodes(weightfile.Options{Normalise: s.exports.Normalise}, r))
}

var headerWords = strings.NewReplacer("element", "#", "amplitude_db", "dB", "attenuator", "att.", "_wavelength", " (λ)", "_deg", " (°)", "_", " ")

// fill shows a table in a sheet. A column's numbers line up, at five figures for the largest.
func fill(into *sheet.Sheet, t *table.Table) {
	header, decimals := make([]string, len(t.Header)), make([]int, len(t.Header))
	for column, key := range t.Header {
		largest, whole := 0.0, true
		for _, row := range t.Rows {
			if column < len(row) {
				value, _ := row[column].Float()
				largest, whole = max(largest, math.Abs(value)), whole && value == math.Round(value)
			}
		}
		switch header[column] = headerWords.Replace(key); {
		case strings.HasSuffix(key, "_db") || strings.HasSuffix(key, "_deg"):
			decimals[column] = 2
		case !whole:
			decimals[column] = sheet.Decimals(max(largest, 1e-4), 5)
		}
	}
	into.Fill(header, len(t.Rows), func(row, column int) string {
		if column >= len(t.Rows[row]) {
			return ""
		}
		switch value, isNumber := t.Rows[row][column].Float(); {
		case !isNumber:
			return t.Rows[row][column].String()
		case value == mask.FloorDB && header[column] == "dB":
			return "off"
		default:
			return fixed(value, decimals[column])
		}
	})
}

func newWeightsView(s *Studio) *view {
	plot, rows := plotview.New(s), sheet.New()
	plot.FreeAxes, plot.ReadOut = true, s.readWeights
	v := newView("Weights", plot)
	split := container.NewVSplit(plot, rows.Container)
	split.Offset, v.body = 0.55, split
	v.show = func() {
		plot.SetFigure(s.weightsFigure())
		t := &table.Table{Header: []string{"The table appears once the weights are verified."}}
		if result := s.doc.Outcome().Result; result != nil {
			var err error
			if t, err = s.weightTable(result); err != nil {
				t = &table.Table{Header: []string{err.Error()}}
			}
		}
		fill(rows, t)
	}
	v.bar.Caption("Scale")
	v.bar.Sized(170, form.Pick(normalisations, &s.exports.Normalise, v.show))
	v.bar.Sized(0, form.Button("Copy the table", theme.ContentCopyIcon(), s.command(s.copyTable)))
	return v
}

// copyTable puts the open view's table, or else the weights, on the clipboard in the form that spreadsheets take.
func (s *Studio) copyTable() {
	copyOut := func(t *table.Table, what string) {
		var text strings.Builder
		t.Notes = nil
		if err := t.Write(&text, table.TSV); err != nil {
			s.fail("Nothing was copied", err)
			return
		}
		s.app.Clipboard().SetContent(text.String())
		s.status.say(fmt.Sprintf("Copied %s: %d rows.", what, len(t.Rows)))
	}
	if own := s.views.current().table; own != nil {
		if cells := own(); len(cells) > 0 {
			copyOut(tableOf(cells), "the table")
		}
		return
	}
	s.withResult(func(r *core.Result) {
		if t, err := s.weightTable(r); err != nil {
			s.fail("Nothing was copied", err)
		} else {
			copyOut(t, "the weights")
		}
	})
}

func tableOf(cells [][]string) *table.Table {
	t := &table.Table{Header: cells[0]}
	for _, line := range cells[1:] {
		row := make([]table.Cell, len(line))
		for i, text := range line {
			if value, err := strconv.ParseFloat(text, 64); err == nil {
				row[i] = table.Number(value)
			} else {
				row[i] = table.Text(text)
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// fillChecks shows the verdict on each part of a result's mask.
func fillChecks(into *sheet.Sheet, r *core.Result) {
	cells, checks := [][]string{report.CheckHeader()}, report.Checks(r)
	for _, check := range checks {
		cells = append(cells, check.Cells())
	}
	into.Alarming = func(row int) bool { return !checks[row].Met }
	into.FillText(cells)
}

// newFiguresView shows the verdict on each part of the mask, and the figures beside those of the comparisons.
func newFiguresView(s *Studio) *view {
	checks, figures := sheet.New(), sheet.New()
	split := container.NewVSplit(checks.Container, figures.Container)
	split.Offset = 0.32
	v := &view{name: "Figures", bar: form.NewBar(), body: split}
	v.hint = form.Fixed("Pin a result or a classical taper to see its figures beside these.")
	v.table = func() [][]string {
		if result := s.doc.Outcome().Result; result != nil {
			return report.Comparison(s.design(), result, s.rivals(s.allComparisons()))
		}
		return nil
	}
	v.show = func() {
		if result := s.doc.Outcome().Result; result != nil {
			fillChecks(checks, result)
			figures.FillText(v.table())
			return
		}
		checks.FillText([][]string{report.CheckHeader()})
		figures.FillText([][]string{{"The figures appear once the weights are verified."}})
	}
	v.bar.Object(look.Row(2,
		look.Flat("Pin this result", theme.ContentAddIcon(), s.command(s.pinResult)),
		look.Flat("Classical taper…", theme.ContentAddIcon(), s.command(s.chooseTaper)),
		look.Flat("Check a weight table…", theme.FolderOpenIcon(), s.command(s.chooseWeights)),
		look.Flat("Copy the figures", theme.ContentCopyIcon(), s.command(s.copyTable))))
	return v
}

func newSearchView(s *Studio) *view {
	plot := plotview.New(s)
	plot.FreeAxes = true
	v := newView("Search", plot)
	var steps []core.Step
	v.show = func() {
		steps = nil
		if result := s.doc.Outcome().Result; result != nil {
			steps = result.Steps
		}
		if len(steps) == 0 {
			plot.SetEmpty("The steps of a search appear here once it ends. Solve with the goal “Narrowest beam” or “Fewest elements”.")
			return
		}
		plot.SetFigure(plotting.Steps{Steps: steps, YTitle: report.GoalTitle(s.design())})
	}
	plot.ReadOut = func(f plotting.Frame, at r2.Vec) string {
		number := int(math.Round(f.Data(at).X))
		if number < 1 || number > len(steps) {
			return ""
		}
		verdict := "mask met"
		if !steps[number-1].Feasible {
			verdict = "mask not met"
		}
		return fmt.Sprintf("Step %d: %s, %s", number, report.GoalValue(s.design(), steps[number-1].Value), verdict)
	}
	return v
}
