package elementtable

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/sheet"
	"beamstudio/core/format/internal/text"
)

var (
	axes       = []Column{X, Y, Z}
	magnitudes = []Column{Real, Amplitude, DB, Attenuation, Power}
	phases     = []Column{Degrees, Radians}
)

// readHeader fills Columns from the headings, and returns the columns of numbers that it did not understand.
// Only a clash among the columns that are needed is a fault.
func (t *Table) readHeader(needed []Column) (unknown []int, err error) {
	meanings := make([]meaning, len(t.Header))
	for i, heading := range t.Header {
		meanings[i] = interpret(heading)
		t.units[i] = meanings[i].unit
		// Without its Q, an I counts the rows.
		if i > 0 && strings.EqualFold(t.Header[i-1]+","+heading, "i,q") {
			meanings[i-1] = meaning{column: Real, exact: true}
		}
	}
	for _, exact := range []bool{true, false} {
		for i, m := range meanings {
			if m.exact != exact || m.column == "" || m.column == Ignored {
				continue
			}
			first := slices.Index(t.Columns, m.column)
			switch unit := strangeUnit(t.Header[i], m); {
			case first < 0 && unit != "" && slices.Contains(needed, m.column):
				err = fmt.Errorf("the unit %q of %s is not known", unit, t.sheet.ColumnName(i))
			case first < 0:
				t.Columns[i] = m.column
			case m.column == Element:
				if t.wholeNumbers(first) == nil && t.wholeNumbers(i) != nil || t.isCounter(first) && t.isCounter(i) {
					t.Columns[first], t.Columns[i] = Ignored, Element
				}
			case meanings[first].exact == exact && meanings[first].unit == m.unit && slices.Contains(needed, m.column):
				err = fmt.Errorf("%s and %s both seem to hold %s", t.sheet.ColumnName(first), t.sheet.ColumnName(i), m.column)
			}
		}
	}
	if i := slices.Index(t.Columns, Element); i >= 0 && t.wholeNumbers(i) == nil && t.allNumbers(i) {
		t.Columns[i], meanings[i].column = Ignored, "" // fractions do not number elements
	}
	for i, m := range meanings {
		if m.column == "" && sheet.IsNumber(t.Rows[0][i]) && !t.isCounter(i) {
			unknown = append(unknown, i)
		}
	}
	return unknown, err
}

func (t *Table) noteUnknown(unknown []int) {
	for _, i := range unknown {
		t.assume("%s is ignored", t.sheet.ColumnName(i))
	}
}

func (t *Table) findPositions() error {
	if t.Header == nil {
		return t.guessPositions()
	}
	unknown, err := t.readHeader(axes)
	if err == nil && len(unknown) > 0 && (!t.has(X) || !t.has(Y)) {
		err = fmt.Errorf("%s may be a coordinate, but its heading is not known", t.sheet.ColumnName(unknown[0]))
	}
	t.noteUnknown(unknown)
	return err
}

func (t *Table) findWeights() error {
	if t.Header == nil {
		return t.guessWeights()
	}
	unknown, err := t.readHeader(slices.Concat(magnitudes, phases, []Column{Imaginary}))
	if err != nil {
		return err
	}
	if len(unknown) > 0 && (!t.has(magnitudes...) || !t.has(Degrees, Radians, Imaginary)) {
		return fmt.Errorf("%s may be part of the weight, but its heading is not known", t.sheet.ColumnName(unknown[0]))
	}
	t.noteUnknown(unknown)
	for i := range t.Columns {
		if doubt := t.doubtOfWeights(i); doubt != "" {
			return fmt.Errorf("%s %s", t.sheet.ColumnName(i), doubt)
		}
	}
	return nil
}

// doubtOfWeights says how a column's numbers may mean something else than its heading was taken for.
func (t *Table) doubtOfWeights(i int) string {
	if t.has(Imaginary) {
		return "" // the real and imaginary parts settle the weight, and the other columns are held to them
	}
	says := func(words ...string) bool {
		return slices.ContainsFunc(sheet.Words(t.Header[i]), func(word string) bool { return slices.Contains(words, word) })
	}
	low, high := t.span(i)
	reach := max(-low, high)
	_, inCell, _ := t.sheet.Number(t.sheet.Rows[0], i)
	bare := t.units[i].Dimension == sheet.Bare && inCell.Dimension == sheet.Bare
	fromCST := slices.ContainsFunc(t.Header, func(h string) bool { return strings.EqualFold(h, "gamma") })
	switch column := t.Columns[i]; {
	case reach <= 1e-6:
	case column == Degrees && bare && !fromCST && reach <= 2*math.Pi+0.01:
		return "has no unit, and its phases are small enough to be radians"
	case slices.Contains(phases, column) && says("delay", "lag"):
		return "may hold the phases or their negatives"
	case column == Amplitude && bare && !fromCST && (high <= 0 && low < -1 || t.has(phases...) && -low > high):
		return "has no unit, and its negative numbers may be in dB"
	case column == Attenuation && high <= 0:
		return "is negative, and may hold the loss or the gain"
	case column == Ignored && !t.has(phases...) && says("phi", "theta", "phase"):
		return "may hold the phases"
	}
	return ""
}

// numeric returns the columns of numbers, and marks the first other column as the elements' names.
func (t *Table) numeric() []int {
	var columns []int
	for i := range t.Columns {
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return sheet.IsNumber(row[i]) }) {
			columns = append(columns, i)
		} else if t.Rows[0][i] != "" && !t.has(Element) {
			t.Columns[i] = Element
		}
	}
	return columns
}

func (t *Table) assign(columns []int, meanings ...Column) {
	if slices.Contains(meanings, Element) && t.has(Element) {
		t.Columns[slices.Index(t.Columns, Element)] = Ignored
	}
	for i, column := range columns {
		t.Columns[column] = meanings[i]
	}
	t.assume("there is no header, so the columns are taken as %s", joinColumns(t.Columns))
}

// guessToolFile recognises the five columns of an HFSS custom array, which are counted, and of a FEKO array.
func (t *Table) guessToolFile(columns []int) bool {
	switch {
	case len(columns) != 5:
		return false
	case t.sheet.Counted:
		t.assign(columns, X, Y, Z, Amplitude, Radians)
		t.Assumptions = t.sheet.Notes // the format fixes its columns
	case t.isCounter(columns[0]) && t.distinct(columns[1:3]):
		return false
	default:
		t.assign(columns, X, Y, Z, Amplitude, Degrees)
	}
	return true
}

func (t *Table) guessPositions() error {
	columns := t.numeric()
	numbered := len(columns) > 1 && t.isCounter(columns[0]) && t.distinct(columns[1:])
	switch {
	case t.guessToolFile(columns):
	case numbered && len(columns) == 4:
		t.assign(columns, Element, X, Y, Z)
	case numbered && len(columns) < 4:
		return fmt.Errorf("there is no header, and column %d may hold the elements' numbers or their x", columns[0]+1)
	case len(columns) <= 3:
		t.assign(columns, axes...)
	default:
		return fmt.Errorf("there is no header to say which of the %d columns hold the positions", len(columns))
	}
	return nil
}

func (t *Table) guessWeights() error {
	columns := t.numeric()
	if t.guessToolFile(columns) {
		return nil
	}
	var meanings []Column
	if len(columns) > 1 && t.isCounter(columns[0]) {
		meanings = []Column{Element}
	}
	values := columns[len(meanings):]
	if len(values) == 0 || len(values) > 2 {
		return fmt.Errorf("there is no header to say which of the %d columns hold the weights", len(columns))
	}
	low, high := t.span(values[0])
	if len(values) == 1 {
		if high <= 0 && low < -1 {
			return errors.New("there is no header to say whether the weights are in dB")
		}
		t.assign(columns, append(meanings, Amplitude)...)
		return nil
	}
	least, most := t.span(values[1])
	_, unit, _ := t.sheet.Number(t.sheet.Rows[0], values[1])
	if reach := max(-least, most); unit.Dimension != sheet.Angle && (low < 0 || reach > 720 || reach > 0 && reach <= max(2*math.Pi+0.01, 5*high)) {
		return errors.New("there is no header to say whether the columns hold real and imaginary parts, or a magnitude and a phase")
	}
	t.assign(columns, append(meanings, Amplitude, Degrees)...)
	return nil
}

// span returns the least and the greatest number in a column.
func (t *Table) span(column int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, row := range t.sheet.Rows {
		x, _, _ := t.sheet.Number(row, column)
		low, high = min(low, x), max(high, x)
	}
	return low, high
}

// wholeNumbers returns a column's numbers if all are whole and not negative, and otherwise nil.
func (t *Table) wholeNumbers(column int) []int {
	numbers := make([]int, len(t.sheet.Rows))
	for i, row := range t.sheet.Rows {
		x, unit, err := t.sheet.Number(row, column)
		if err != nil || unit.Dimension != sheet.Bare || x != math.Trunc(x) || x < 0 || x > math.MaxInt32 {
			return nil
		}
		numbers[i] = int(x)
	}
	return numbers
}

func (t *Table) allNumbers(column int) bool {
	return !slices.ContainsFunc(t.Rows, func(row []string) bool { return !sheet.IsNumber(row[column]) })
}

// isCounter reports whether a column counts the rows, from 0 or from 1.
func (t *Table) isCounter(column int) bool {
	numbers := t.wholeNumbers(column)
	for i, n := range numbers {
		if n != numbers[0]+i {
			return false
		}
	}
	return len(numbers) > 1 && numbers[0] <= 1
}

// distinct reports whether no two rows agree in all these columns.
func (t *Table) distinct(columns []int) bool {
	seen := map[string]bool{}
	for _, row := range t.Rows {
		key := strings.Join(row[columns[0]:columns[len(columns)-1]+1], "\n")
		if seen[key] {
			return false
		}
		seen[key] = true
	}
	return true
}

var (
	unitNotes = []*regexp.Regexp{
		regexp.MustCompile(`\bunits?\b[\s:=,;"]*(?:(?:are|is|of)\s+)?(?:in\s+)?(\pL+)`),
		regexp.MustCompile(`\b(?:positions?|coordinates|dimensions|lengths|layout|values|[xyz])\b[^.\d]*?\bin (\pL+)`),
		regexp.MustCompile(`[(\[](?:in )?(\pL+)[)\]]`),
	}
	frequencyNote = regexp.MustCompile(`frequency[\s:=,;"]*([\d.,]*\d(?:e[-+]?\d+)?)[\s,;]*([kmgt]?hz)`)
)

// findUnit takes the positions' unit from the cells, the headings or the notes above them, in that order.
func (t *Table) findUnit() {
	var noted sheet.Unit
	notes := strings.ToLower(strings.Join(t.sheet.Preamble, "\n"))
	for _, pattern := range unitNotes {
		for line := range strings.Lines(notes) {
			for _, found := range pattern.FindAllStringSubmatch(line, -1) {
				if unit := sheet.UnitOf(found[1]); !isLength(noted) && isLength(unit) {
					noted = unit
				}
			}
		}
	}
	if slices.ContainsFunc(t.Header, func(h string) bool { return strings.EqualFold(h, "file name") }) && !isLength(noted) {
		noted = sheet.UnitOf("m") // the index of HFSS's element patterns
	}
	if found := frequencyNote.FindStringSubmatch(notes); found != nil {
		if value, ok := text.Float(found[1]); ok {
			t.FrequencyHz = value * text.Hertz(found[2])
		}
	}
	var stated []sheet.Unit
	for _, axis := range axes {
		if i := slices.Index(t.Columns, axis); i >= 0 {
			for _, row := range t.sheet.Rows {
				if _, unit, _ := t.sheet.Number(row, i); isLength(unit) {
					stated = append(stated, unit)
					break
				}
			}
			stated = append(stated, t.units[i])
		}
	}
	stated = append(stated, noted)
	if i := slices.IndexFunc(stated, isLength); i >= 0 {
		t.stated = nearestUnit(stated[i])
		t.Unit = t.stated
		for column, unit := range t.units {
			if unit.Dimension == sheet.Bare && (slices.Contains(axes, t.Columns[column]) || t.Columns[column] == Ignored) {
				t.units[column] = stated[i]
			}
		}
	}
}

func isLength(unit sheet.Unit) bool {
	return unit.Dimension == sheet.Length || unit.Dimension == sheet.Wavelength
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
