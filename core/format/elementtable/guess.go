package elementtable

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/format/internal/sheet"
)

// numeric returns the columns of numbers, and marks the first other column as the elements' names.
func (t *Table) numeric() []int {
	var columns []int
	for i := range t.Columns {
		switch {
		case t.anyNumber(i):
			columns = append(columns, i)
		case t.unitColumns[i] == i:
		case t.looksLikeSwitches(i):
			t.assume("column %d is ignored; if it says which elements are driven, add a header that calls it \"enabled\"", i+1)
		case t.Rows[0][i] != "" && !t.has(Element):
			t.Columns[i] = Element
		}
	}
	return columns
}

func (t *Table) assign(columns []int, meanings ...Column) {
	if slices.Contains(meanings, Element) && t.has(Element) {
		t.Columns[slices.Index(t.Columns, Element)] = Name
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

var (
	otherOrder  = regexp.MustCompile(`\b([yz]\b.*\bx|z\b.*\by|north\w*\b.*\beast\w*|x\b[^y\n]*\bz|lat(itude)?\b.*\blon\w*)\b`)
	usualOrder  = regexp.MustCompile(`\bx\b.*\by\b`)
	otherWeight = regexp.MustCompile(`\b(imag(inary)?|re\W+im|i\W+q)\b|\bphases?\b.*\b(amp|mag)|` + inDecibels.String() + "|" + inRadians.String())
)

// contradiction returns a fault if a note above a table with no header hints at other columns than would be guessed.
func (t *Table) contradiction(hints func(note string) bool) error {
	for _, note := range t.sheet.Preamble {
		if !t.sheet.Counted && hints(strings.ToLower(note)) {
			return fmt.Errorf("the note %.60q seems to say what the columns hold, but does not head each of them", strings.TrimSpace(note))
		}
	}
	return nil
}

func (t *Table) guessPositions() error {
	if err := t.contradiction(func(note string) bool { return otherOrder.MatchString(note) && !usualOrder.MatchString(note) }); err != nil {
		return err
	}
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
	if err := t.contradiction(otherWeight.MatchString); err != nil && !t.isComplex(0) {
		return err
	}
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
	if reach := max(-least, most); unit.Dimension != sheet.Angle && (low < 0 || reach > 720 || reach > 0 && reach <= max(fullTurn, 5*high)) {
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

func (t *Table) anyNumber(column int) bool {
	return slices.ContainsFunc(t.Rows, func(row []string) bool { return sheet.IsNumber(row[column]) })
}

func (t *Table) anyNonZero(column int) bool {
	low, high := t.span(column)
	return max(-low, high) > negligible
}

func (t *Table) isComplex(column int) bool {
	return slices.ContainsFunc(t.Rows, func(row []string) bool {
		_, ok := sheet.Complex(row[column])
		return ok
	})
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
