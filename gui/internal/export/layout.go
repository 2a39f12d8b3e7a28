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

// Coordinates returns the layout in full, under a header that gives its unit.
func Coordinates(d *design.Design) [][]string {
	points, _ := d.Array.Layout() // an array at fault has none
	unit := " (" + string(cmp.Or(d.Array.Unit, design.Wavelength)) + ")"
	rows := [][]string{{"x" + unit, "y" + unit, "z" + unit}}
	for _, p := range points {
		rows = append(rows, []string{fmt.Sprint(p.X + 0), fmt.Sprint(p.Y + 0), fmt.Sprint(p.Z + 0)})
	}
	if names := d.Array.ElementNames(); len(names) == len(points) {
		for i, name := range append([]string{"name"}, names...) {
			rows[i] = append(rows[i], name)
		}
	}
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
