package elementtable

import (
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/sheet"
	"beamstudio/core/format/internal/text"
)

var (
	unitNotes = []*regexp.Regexp{
		regexp.MustCompile(`\bunits?\b[\s:=,;"]*(?:(?:are|is|of)\s+)?(?:in\s+)?(\pL+)`),
		regexp.MustCompile(`\b(?:positions?|coordinates|dimensions|lengths|layout|values|[xyz])\b[^.\d]*?\bin (\pL+)`),
		regexp.MustCompile(`[(\[](?:in )?(\pL+)[)\]]`),
	}
	frequencyNote = regexp.MustCompile(`frequency[\s:=,;"]*([\d.,]*\d(?:e[-+]?\d+)?)[\s,;]*([kmgt]?hz)`)
)

func (t *Table) preamble() string { return strings.ToLower(strings.Join(t.sheet.Preamble, "\n")) }

func (t *Table) findFrequency() {
	if found := frequencyNote.FindStringSubmatch(t.preamble()); found != nil {
		if value, ok := text.Float(found[1]); ok {
			t.FrequencyHz = value * text.Hertz(found[2])
		}
	}
}

// notedUnits returns the units of length that the notes above the table name, the surest first.
func (t *Table) notedUnits() (noted []sheet.Unit) {
	for _, pattern := range unitNotes {
		for line := range strings.Lines(t.preamble()) {
			for _, found := range pattern.FindAllStringSubmatch(line, -1) {
				if unit := sheet.UnitOf(found[1]); isLength(unit) && !slices.Contains(noted, unit) {
					noted = append(noted, unit)
				}
			}
		}
	}
	if len(noted) == 0 && t.headed("file name") {
		return []sheet.Unit{sheet.UnitOf("m")} // the index of HFSS's element patterns
	}
	return noted
}

// unitColumn returns the index of a column that holds nothing but units of length, or −1.
func (t *Table) unitColumn(from int) int {
	for column := from; column < len(t.Columns); column++ {
		if !slices.ContainsFunc(t.Rows, func(row []string) bool { return !isLength(sheet.UnitOf(strings.ToLower(row[column]))) }) {
			return column
		}
	}
	return -1
}

// findUnit settles the unit of each column's bare numbers: that of its heading, of the notes above the table,
// or of another heading. Unit is the first one stated, unless some numbers are left without any.
func (t *Table) findUnit() {
	var lengths []int
	for i, column := range t.Columns {
		if slices.Contains(axes, column) || !t.has(axes...) {
			lengths = append(lengths, i)
		}
	}
	var ofHeadings []sheet.Unit
	for _, i := range lengths {
		if isLength(t.units[i]) {
			ofHeadings = append(ofHeadings, t.units[i])
		}
	}
	noted := t.notedUnits()
	if len(noted) > 0 && len(ofHeadings) > 0 && !slices.Contains(ofHeadings, noted[0]) {
		t.assumeOfPositions("a note above the table names another unit than the headings do, and theirs is used")
	}
	implied := slices.Concat(noted, ofHeadings)
	var stated []sheet.Unit
	anyWithout := false
	for _, i := range lengths {
		ofCells, anyBare := t.unitsOfCells(i)
		if t.units[i].Dimension == sheet.Bare && anyBare {
			anyWithout = anyWithout || len(implied) == 0
			if (len(noted) > 1 || len(ofHeadings) > 0) && t.has(axes...) {
				t.assumeOfPositions("%s has no unit of its own, and is taken in %s", t.sheet.ColumnName(i), nameOf(implied[0]))
			}
		}
		stated = append(append(stated, ofCells...), t.units[i])
	}
	for i, column := range t.Columns {
		if len(implied) > 0 && t.units[i].Dimension == sheet.Bare && (slices.Contains(axes, column) || column == Ignored) {
			t.units[i] = implied[0]
		}
	}
	stated = append(stated, implied...)
	if i := slices.IndexFunc(stated, isLength); i >= 0 && !anyWithout {
		t.stated = nearestUnit(stated[i])
		t.Unit = t.stated
	}
}

// cell returns a number with its unit, which may stand in a column of units further to the right.
func (t *Table) cell(row sheet.Row, column int) (float64, sheet.Unit, error) {
	x, unit, err := t.sheet.Number(row, column)
	if beside := t.unitColumns[column]; unit.Dimension == sheet.Bare && t.units[column].Dimension == sheet.Bare && beside >= 0 {
		unit = sheet.UnitOf(strings.ToLower(row.Cell(beside)))
	}
	return x, unit, err
}

func (t *Table) findUnitColumns() {
	t.unitColumns = make([]int, len(t.Columns))
	next := t.unitColumn(0)
	for i := range t.Columns {
		if next >= 0 && next < i {
			next = t.unitColumn(i)
		}
		t.unitColumns[i] = next
		if next < 0 && i > 0 && t.Header != nil { // under a header, one such column serves the whole row
			t.unitColumns[i] = t.unitColumns[i-1]
		}
	}
}

// unitsOfCells returns the different units in a column's cells, and whether a number other than 0 has none.
func (t *Table) unitsOfCells(column int) (units []sheet.Unit, anyBare bool) {
	for _, row := range t.sheet.Rows {
		switch x, unit, err := t.cell(row, column); {
		case err != nil:
		case unit.Dimension == sheet.Bare:
			anyBare = anyBare || x != 0
		case !slices.Contains(units, unit):
			units = append(units, unit)
		}
	}
	return units, anyBare
}

func isLength(unit sheet.Unit) bool {
	return unit.Dimension == sheet.Length || unit.Dimension == sheet.Wavelength
}

func nameOf(unit sheet.Unit) string {
	for _, name := range []string{"m", "cm", "mm", "µm", "km", "in", "mil", "ft"} {
		if sheet.UnitOf(name) == unit {
			return name
		}
	}
	return "wavelengths"
}

// nearestUnit returns the unit of a design that is this one, or into which it is converted.
func nearestUnit(unit sheet.Unit) design.Unit {
	if unit.Dimension == sheet.Wavelength {
		return design.Wavelength
	}
	for _, same := range []design.Unit{design.Centimetre, design.Inch} {
		if unit.Size == same.Metres() {
			return same
		}
	}
	if unit.Size < 0.01 {
		return design.Millimetre
	}
	return design.Metre
}
