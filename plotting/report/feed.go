package report

import (
	"math"
	"math/cmplx"
	"slices"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
)

// controls writes what a feed with subarrays or delays is set to, for the first beam.
func (v Review) controls(p *pages) {
	d, r := v.Design, v.Result
	if r.Viewer == nil {
		return
	}
	set := r.Viewer.Controls(r.Weights, 0)
	if set.Subarrays != nil {
		p.heading("Subarrays", 120)
		p.paragraph("The amplitudes are relative to the largest. Each element is driven by its subarray's weight, "+
			"turned by the phase in the next table.", 8, false, faint)
		p.table(numberGrid(subarrayTable(d, set)))
	}
	if set.Subarrays == nil && set.DelayPs == nil {
		return
	}
	p.heading("Phases and delays of the elements", 120)
	if set.DelayPs != nil {
		p.paragraph("The phase is that at the design's frequency. The shifter is the phase shifter's setting "+
			"where the delay line carries the signal at that frequency, and so adds a phase of its own.", 8, false, faint)
	}
	p.table(numberGrid(elementControlTable(set)))
}

func subarrayTable(d *design.Design, set core.Controls) *table.Table {
	t := &table.Table{Header: []string{"subarray", "elements", "amplitude", "amplitude_db", "phase_deg"}}
	sharesDelay := d.Feed.Delays == design.PerSubarray
	if sharesDelay {
		t.Header = append(t.Header, "delay_ps")
	}
	largest, members := math.SmallestNonzeroFloat64, make([]float64, len(set.Weights))
	for _, group := range set.Subarrays {
		largest = max(largest, cmplx.Abs(set.Weights[group]))
		members[group]++
	}
	for group, weight := range set.Weights {
		amplitude := cmplx.Abs(weight) / largest
		row := numbers(float64(set.Numbers[group]), members[group], amplitude, mask.DB(amplitude), cmplx.Phase(weight)*180/math.Pi)
		if sharesDelay {
			row = append(row, table.Number(set.DelayPs[slices.Index(set.Subarrays, group)]))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func elementControlTable(set core.Controls) *table.Table {
	t := &table.Table{Rows: make([][]table.Cell, len(set.PhaseDeg))}
	column := func(heading string, value func(n int) float64) {
		t.Header = append(t.Header, heading)
		for n := range t.Rows {
			t.Rows[n] = append(t.Rows[n], table.Number(value(n)))
		}
	}
	column("element", func(n int) float64 { return float64(n + 1) })
	if set.Subarrays != nil {
		column("subarray", func(n int) float64 { return float64(set.Numbers[set.Subarrays[n]]) })
	}
	column("phase_deg", func(n int) float64 { return set.PhaseDeg[n] })
	if set.DelayPs != nil {
		column("delay_ps", func(n int) float64 { return set.DelayPs[n] })
		column("shifter_deg", func(n int) float64 { return set.ShifterDeg[n] })
	}
	return t
}

func numbers(values ...float64) []table.Cell {
	cells := make([]table.Cell, len(values))
	for i, x := range values {
		cells[i] = table.Number(x)
	}
	return cells
}
