package export

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/gui/internal/form"
)

// OfferLayout exports the elements' positions, under their numbers in the design.
func (e *Exporter) OfferLayout() {
	switch k := e.desk; {
	case findsLayout(k.Design()):
		k.WithResult(func(*core.Result) { e.offerLayout() })
	case len(k.Positions()) > 0 || k.Solvable():
		e.offerLayout()
	}
}

// findsLayout reports whether the solve decides where the elements stand, or which of them are driven.
func findsLayout(d *design.Design) bool { return d.DesignsLayout() || d.Goal.Kind == design.Elements }

func (e *Exporter) offerLayout() {
	cells := Coordinates(e.desk.Placed())
	result := e.desk.Result()
	omit := result != nil && findsLayout(e.desk.Design())
	p := e.TablePicker("Export the layout", "layout", func() (*table.Table, error) {
		numbered := [][]string{append([]string{"element"}, cells[0]...)}
		for i, row := range cells[1:] {
			if !omit || result.Weights[i] != 0 {
				numbered = append(numbered, append([]string{strconv.Itoa(i + 1)}, row...))
			}
		}
		return TableOf(numbered), nil
	})
	if result != nil && slices.Contains(result.Weights, 0) {
		p.Options.Wide(form.Flag(omitLabel, &omit, p.Options.Sync))
	}
	e.desk.Pick(p)
}

// Coordinates returns the layout in full, under a header that gives its unit, as a table that can be imported again.
// The elements' turns, subarrays and names follow their positions, where they have any.
func Coordinates(d *design.Design) [][]string {
	points, _ := d.Array.Layout() // an array at fault has none
	rows := make([][]string, len(points)+1)
	add := func(heading string, entries int, cell func(n int) string) {
		if entries != len(points) {
			return
		}
		rows[0] = append(rows[0], heading)
		for n := range points {
			rows[n+1] = append(rows[n+1], cell(n))
		}
	}
	unit := " (" + string(cmp.Or(d.Array.Unit, design.Wavelength)) + ")"
	add("x"+unit, len(points), func(n int) string { return fmt.Sprint(points[n].X + 0) })
	add("y"+unit, len(points), func(n int) string { return fmt.Sprint(points[n].Y + 0) })
	add("z"+unit, len(points), func(n int) string { return fmt.Sprint(points[n].Z + 0) })
	if len(points) == 0 {
		return rows
	}
	turns := d.Array.Turns()
	add("rotation_phi_deg", len(turns), func(n int) string { return fmt.Sprint(turns[n].Phi) })
	add("rotation_theta_deg", len(turns), func(n int) string { return fmt.Sprint(turns[n].Theta) })
	add("rotation_psi_deg", len(turns), func(n int) string { return fmt.Sprint(turns[n].Psi) })
	indices, numbers := d.Subarrays()
	add("subarray", len(indices), func(n int) string { return strconv.Itoa(numbers[indices[n]]) })
	names := d.Array.ElementNames()
	add("name", len(names), func(n int) string { return names[n] })
	return rows
}

// TableOf makes a table of rows of text, the header first. Text that reads as a number becomes one.
func TableOf(cells [][]string) *table.Table {
	t := &table.Table{Header: cells[0]}
	for _, line := range cells[1:] {
		row := make([]table.Cell, len(line))
		for i, text := range line {
			row[i] = table.Text(text)
			if value, err := strconv.ParseFloat(text, 64); err == nil {
				row[i] = table.Number(value)
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
