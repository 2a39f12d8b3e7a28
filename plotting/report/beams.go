package report

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/plotting"
)

// directionColumns writes directions in a table: in the domain's coordinates, and then in the mask's notation if it has one.
type directionColumns struct {
	domain   mask.Domain
	notation mask.Notation
}

func columnsOf(m mask.Mask) directionColumns {
	notation := plotting.Pattern{Mask: m}.Notation()
	if m.Domain.IsCut() || !m.Domain.IsPlane() && notation == mask.ThetaPhi {
		notation = ""
	}
	return directionColumns{m.Domain, notation}
}

var angleHeadings = map[mask.Notation][]string{mask.AzEl: {"az_deg", "el_deg"}, mask.ThetaPhi: {"theta_deg", "phi_deg"}}

func (c directionColumns) header() []string {
	own := angleHeadings[mask.ThetaPhi]
	if c.domain.IsCut() {
		own = []string{"angle_deg"}
	} else if c.domain.IsPlane() {
		own = []string{"u", "v"}
	}
	return slices.Concat(own, angleHeadings[c.notation])
}

func (c directionColumns) cells(at mask.Point) []table.Cell {
	// An angle that was typed comes back from its direction cosines with a rounding error.
	tidy := func(degrees float64) float64 { return math.Round(degrees*1e9)/1e9 + 0 }
	a := c.notation.Angles(c.domain.Direction(at))
	return numbers(at.X, at.Y, tidy(a.First), tidy(a.Second))[:len(c.header())]
}

// BeamsFigure returns the patterns of a beam table on one cut; in u-v, the cut through its first and last beams.
func BeamsFigure(domain mask.Domain, beams []study.Beam) plotting.Cut {
	figure := plotting.Cut{Pattern: plotting.Pattern{Mask: mask.Mask{Domain: domain}}}
	if len(beams) == 0 {
		return figure
	}
	first := beams[0].At
	figure.Along = LineAlongU(first)
	for _, beam := range beams {
		if beam.At != first {
			figure.Along = plotting.Line{From: first, To: beam.At}
		}
		if beam.Result == nil {
			continue
		}
		figure.Mask.Scale = beam.Result.Mask.Scale
		figure.Mask.Notation = plotting.PatternOf(beam.Result).Notation()
		trace := plotting.Trace{Label: figure.Mask.Format(beam.At), Array: beam.Result.Array, Weights: beam.Result.Weights}
		if figure.Trace.Array == nil {
			figure.Trace = trace
		} else {
			figure.Compare = append(figure.Compare, trace)
		}
	}
	if !domain.IsCut() && (!domain.IsPlane() || figure.Mask.Notation == mask.AzEl) {
		keepOneRow(&figure, beams)
	}
	return figure
}

// keepOneRow turns a figure of beams that are given in angles into the cut, in azimuth or else in elevation,
// on which the most of them lie, with only those beams.
func keepOneRow(figure *plotting.Cut, beams []study.Beam) {
	const same = 1e-6 // degrees
	d := figure.Mask.Domain
	beams = slices.DeleteFunc(slices.Clone(beams), func(b study.Beam) bool { return b.Result == nil })
	if len(beams) == 0 {
		return
	}
	traces := append([]plotting.Trace{figure.Trace}, figure.Compare...)
	middle := beams[len(beams)/2].At
	through := mask.AzEl.Angles(d.Direction(middle))
	var row, column []plotting.Trace
	for i, beam := range beams {
		at := mask.AzEl.Angles(d.Direction(beam.At))
		if math.Abs(at.Second-through.Second) < same {
			row = append(row, traces[i])
		}
		if math.Abs(at.First-through.First) < same {
			column = append(column, traces[i])
		}
	}
	figure.Slice = plotting.Slice{Kind: plotting.AzimuthSlice, Through: middle}
	if len(column) > len(row) {
		figure.Slice.Kind, row = plotting.ElevationSlice, column
	}
	figure.Trace, figure.Compare = row[0], row[1:]
}

// BeamTable returns the weights of every beam as one table: a row for each beam and element, with the beam's status.
// Each beam is normalised on its own. A beam that was not solved has one row, without weights.
func BeamTable(d *design.Design, beams []study.Beam, options weightfile.Options) (*table.Table, error) {
	columns, t := columnsOf(d.Mask), &table.Table{}
	missesMask := slices.ContainsFunc(beams, func(b study.Beam) bool { return b.Result != nil && !b.Met() })
	for i, beam := range beams {
		lead := slices.Concat(numbers(float64(i+1)), columns.cells(beam.At), []table.Cell{table.Text(beam.Status())})
		if beam.Result == nil {
			t.Rows = append(t.Rows, lead)
			continue
		}
		options = WithCodes(options, beam.Result)
		options.MissesMask = missesMask
		weights, err := weightfile.Table(beam.Design.Placed(beam.Result.Positions), beam.Result.Weights, options)
		if err != nil {
			return nil, fmt.Errorf("the beam at %s: %w", d.Mask.Format(beam.At), err)
		}
		t.Notes = weights.Notes
		t.Header = slices.Concat([]string{"beam"}, columns.header(), []string{"status"}, weights.Header)
		for _, row := range weights.Rows {
			t.Rows = append(t.Rows, slices.Concat(lead, row))
		}
	}
	if t.Header == nil {
		return nil, errors.New("no beam was solved, so there is no table; mend the design or choose other directions")
	}
	for i, row := range t.Rows {
		t.Rows[i] = append(row, make([]table.Cell, max(0, len(t.Header)-len(row)))...)
	}
	return t, nil
}

// BeamSummary returns a row for each beam of a table: its gain, its pointing error, its widths and its sidelobes.
func BeamSummary(d *design.Design, beams []study.Beam) *table.Table {
	columns := columnsOf(d.Mask)
	widths := []string{"width_az_deg", "width_el_deg"}
	if d.Mask.Domain.IsCut() {
		widths = []string{"width_deg"}
	}
	t := &table.Table{
		Notes: []string{"The widths are at half power, and the sidelobes are relative to each beam's peak."},
		Header: slices.Concat([]string{"beam"}, columns.header(),
			[]string{"status", "gain_dbi", "pointing_error_deg", "sidelobe_db"}, widths),
	}
	for i, beam := range beams {
		row := slices.Concat(numbers(float64(i+1)), columns.cells(beam.At), []table.Cell{table.Text(beam.Status())})
		if beam.Result != nil {
			f := &beam.Result.Figures
			row = slices.Concat(row, numbers(f.GainDBi, beam.PointingErrorDeg()),
				[]table.Cell{optional(f.SidelobeDB)}, numbers(f.HalfPowerWidthDeg...))
		}
		t.Rows = append(t.Rows, append(row, make([]table.Cell, len(t.Header)-len(row))...))
	}
	return t
}

// BeamCells returns the same figures for a person to read, headings first.
func BeamCells(d *design.Design, beams []study.Beam) [][]string {
	cells := [][]string{{"Beam", "Status", "Gain", "Pointing error", "Half-power width", "Peak sidelobe"}}
	for _, beam := range beams {
		row := []string{d.Mask.Format(beam.At), beam.Status(), "", "", "", ""}
		if beam.Result != nil {
			f := &beam.Result.Figures
			row[2] = gain(f, f.GainDBi)
			row[3] = fixed(beam.PointingErrorDeg(), 2) + "°"
			for i, degrees := range f.HalfPowerWidthDeg {
				row[4] += []string{"", " × "}[i] + fixed(degrees, 2) + "°"
			}
			if f.SidelobeDB != nil {
				row[5] = decibels(*f.SidelobeDB)
			}
		}
		cells = append(cells, row)
	}
	return cells
}
