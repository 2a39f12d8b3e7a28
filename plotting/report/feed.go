package report

import (
	"slices"

	"beamstudio/core/format/table"
)

// The columns of a weight table that a page has no room for. They get tables of their own.
var (
	controlColumns  = []string{"subarray", "phase_in_subarray_deg", "delay_ps", "phase_after_delay_deg"}
	rotationColumns = []string{"rotation_phi_deg", "rotation_theta_deg", "rotation_psi_deg"}
	subarrayColumns = []string{"subarray_amplitude", "subarray_phase_deg"} // which the table of subarrays has once each
)

// columnsWhere returns a table's first column, which numbers its rows, and the others that are wanted; nil if none is.
func columnsWhere(t *table.Table, wanted func(heading string) bool) *table.Table {
	kept := &table.Table{Rows: make([][]table.Cell, len(t.Rows))}
	for column, heading := range t.Header {
		if column > 0 && !wanted(heading) {
			continue
		}
		kept.Header = append(kept.Header, heading)
		for i, row := range t.Rows {
			kept.Rows[i] = append(kept.Rows[i], row[column])
		}
	}
	if len(kept.Header) < 2 {
		return nil
	}
	return kept
}

// weightTables writes the weights, and what a design's feed is set to for its first beam. There may be no subarrays.
func (p *pages) weightTables(weights, subarrays *table.Table) {
	among := func(headings []string) func(string) bool {
		return func(heading string) bool { return slices.Contains(headings, heading) }
	}
	section := func(heading string, t *table.Table, notes ...string) {
		if t == nil {
			return
		}
		p.heading(heading, 160)
		for _, note := range notes {
			p.paragraph(note, 8, false, faint)
		}
		p.table(numberGrid(t))
	}
	isApart := among(slices.Concat(controlColumns, rotationColumns, subarrayColumns))
	section("Weight table", columnsWhere(weights, func(heading string) bool { return !isApart(heading) }), weights.Notes...)
	section("Subarrays", subarrays)
	section("Phases and delays of the elements", columnsWhere(weights, among(controlColumns)))
	section("Rotations of the elements", columnsWhere(weights, among(rotationColumns)))
}

func numbers(values ...float64) []table.Cell {
	cells := make([]table.Cell, len(values))
	for i, x := range values {
		cells[i] = table.Number(x)
	}
	return cells
}
