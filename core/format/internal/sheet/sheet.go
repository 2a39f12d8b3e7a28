// Package sheet finds the table in a text file or a workbook, as people really save them:
// the separator, the decimal mark, the header, and the titles and notes round it.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/format/internal/text"
)

// Row is a row of cells, trimmed, with no empty ones at its end.
type Row struct {
	Line  int // from 1
	Cells []string

	raw     string // the line as it was written
	comment bool
}

// Cell returns the cell in a column, which is empty past the row's end.
func (r Row) Cell(column int) string {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return ""
}

// Sheet is a table of numbers, and perhaps labels.
type Sheet struct {
	Preamble []string // the titles and comments above the rows
	Header   []string // nil if there is none; units from a row of their own are appended in brackets
	Rows     []Row    // at least one
	Width    int
	Counted  bool       // the number of rows stood above them, as in an HFSS custom array
	Notes    text.Notes // what was assumed or left out
	// Doubt, if not nil, says why the split into columns may be wrong.
	Doubt error

	separator rune // 0 in a workbook
	marks     marks
}

// Known reports whether a heading names something that the caller looks for.
type Known func(heading string) bool

var errNoNumbers = errors.New("there is no table of numbers in it; give one row for each entry, with a heading over each column")

// spareRows is the room for titles and comments, beyond the rows that a caller can use.
const spareRows = 1000

func errTooLong(maxRows int) error {
	return fmt.Errorf("the table is over the limit of %d rows; check that it is the right file, or export less", maxRows)
}

// Parse finds the table in the bytes of a text file or an xlsx workbook.
// One that has far more than maxRows is refused before it is split into cells.
func Parse(data []byte, known Known, maxRows int) (*Sheet, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return parseWorkbook(data, known, maxRows)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old .xls workbook, or one with a password; save it as .xlsx or CSV")
	}
	source, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	if err := checkSize(source, maxRows); err != nil {
		return nil, err
	}
	return parseText(unbracket(source), known)
}

func checkSize(source string, maxRows int) error {
	const longestLine = 1 << 20
	number, rows := 0, 0
	for line := range strings.Lines(source) {
		number++
		if len(line) > longestLine {
			return text.Errorf(number, "the line is over the limit of %d MB; check that it is the right file", longestLine>>20)
		}
		// A spreadsheet may save a great many rows of nothing but separators.
		if strings.Trim(line, separators+"\n") != "" {
			rows++
		}
		if rows > maxRows+spareRows {
			return errTooLong(maxRows)
		}
	}
	return nil
}

// Transpose turns a table with no header on its side. A first column of words becomes the header.
func (s *Sheet) Transpose() {
	rows := make([]Row, s.Width)
	for column := range rows {
		rows[column].Line = s.Rows[0].Line
		for _, row := range s.Rows {
			rows[column].Cells = append(rows[column].Cells, row.Cell(column))
		}
	}
	if numbersIn(rows[0].Cells) == 0 {
		s.Header, rows = rows[0].Cells, rows[1:]
	}
	s.Rows, s.Width = rows, len(s.Rows)
}

// arrange sorts rows into preamble, header, data and footer.
func (s *Sheet) arrange(rows []Row, known Known) error {
	first := s.findHeader(rows, known)
	if first < 0 {
		first = firstOfData(rows)
		if first < 0 {
			return errNoNumbers
		}
	}
	for _, row := range rows[:first] {
		s.Preamble = append(s.Preamble, row.raw)
	}
	var between []Row
	for _, row := range rows[first:] {
		if row.comment || s.repeatsHeader(row) {
			between = append(between, row)
			continue
		}
		for _, interlude := range between {
			s.noteInterlude(interlude, row, known)
		}
		s.Rows, between = append(s.Rows, row), nil
	}
	s.dropFooter()
	if len(s.Rows) == 0 {
		return errNoNumbers
	}
	s.Width = len(s.Header)
	for _, row := range s.Rows {
		if s.Header != nil && len(row.Cells) > len(s.Header) && slices.ContainsFunc(row.Cells[len(s.Header):], IsNumber) {
			return text.Errorf(row.Line, "the row has %d values, but the header names %d columns; name every column, and with decimal commas separate the columns by semicolons",
				len(row.Cells), len(s.Header))
		}
		s.Width = max(s.Width, len(row.Cells))
	}
	s.marks = findMarks(s.Rows)
	if s.Header != nil {
		s.Header = append(s.Header, make([]string, s.Width-len(s.Header))...)
	} else if err := s.checkHeaderless(rows[:first]); err != nil {
		return err
	}
	s.noteTitles(rows[:first])
	if s.Header == nil {
		s.takeNumbersAsHeader()
	}
	return s.checkAlignment()
}

func numbersIn(cells []string) (count int) {
	for _, cell := range cells {
		if IsNumber(cell) {
			count++
		}
	}
	return count
}

func filled(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })
}

func (r Row) isData() bool { return !r.comment && slices.ContainsFunc(r.Cells, IsNumber) }

// firstOfData returns the first row that is shaped like most rows of numbers, or −1.
func firstOfData(rows []Row) int {
	type shape struct{ cells, numbers int }
	var usual shape
	counts := map[shape]int{}
	for _, row := range rows {
		if row.isData() {
			this := shape{len(row.Cells), numbersIn(row.Cells)}
			counts[this]++
			if counts[this] >= counts[usual] {
				usual = this
			}
		}
	}
	return slices.IndexFunc(rows, func(row Row) bool {
		if row.comment || usual.cells == 0 {
			return false
		}
		// A row with a value missing or mistyped is data too, so that it is reported and not taken for a title.
		numbers := numbersIn(row.Cells)
		return numbers >= usual.numbers && len(row.Cells)-numbers <= usual.cells-usual.numbers ||
			numbers > 1 && numbers == len(filled(row.Cells)) ||
			len(row.Cells) == usual.cells && !slices.ContainsFunc(row.Cells[usual.cells-usual.numbers:], isWord) && (numbers > 0 || startsAsNumber.MatchString(row.raw))
	})
}

var (
	startsAsNumber = regexp.MustCompile(`(?i)^\s*([-+(]?\.?\d\S*|[-+]?(nan|inf|n/?a)|#\S+)\s*$`)
	word           = regexp.MustCompile(`\pL{4}`)
	summary        = regexp.MustCompile(`(?i)^(grand )?(totals?|sum|summe|mean|average|count)\b:?`)
)

func isWord(cell string) bool {
	return word.MatchString(cell) && !IsNumber(cell) && !errorCell.MatchString(cell)
}

// checkHeaderless looks at what stands above rows that have no known header: a count, or an unknown header.
func (s *Sheet) checkHeaderless(above []Row) error {
	for _, row := range slices.Backward(above) {
		if row.comment {
			continue
		}
		cells := filled(row.Cells)
		if len(cells) == 1 && IsNumber(cells[0]) {
			if count, _ := text.Float(cells[0]); count != float64(len(s.Rows)) {
				return text.Errorf(row.Line, "the lone %s is neither a whole row nor the count of the %d rows below it; mend or remove it", cells[0], len(s.Rows))
			}
			s.Counted = true
		} else if s.Width > 1 && len(row.Cells) == s.Width && len(cells) > 1 {
			if row.isData() && s.separator != ' ' || 2*numbersIn(cells) >= len(cells) {
				s.Rows = slices.Insert(s.Rows, 0, row)
				continue
			}
			s.Header = row.Cells
		}
		break
	}
	return nil
}

// checkAlignment refuses a short row where nothing shows which of its values is missing.
func (s *Sheet) checkAlignment() error {
	if s.separator != ' ' && s.Header != nil {
		return nil
	}
	for _, row := range s.Rows {
		if first := s.Rows[0]; len(row.Cells) != len(first.Cells) {
			return text.Errorf(row.Line, "the row has %d values, but line %d has %d; give every row the same columns", len(row.Cells), first.Line, len(first.Cells))
		}
	}
	return nil
}

func (s *Sheet) repeatsHeader(row Row) bool {
	return len(s.Header) > 0 && !row.isData() && slices.Contains(s.Preamble, row.raw) && len(filled(row.Cells)) > 0
}

// dropFooter removes totals and remarks from the end.
func (s *Sheet) dropFooter() {
	for len(s.Rows) > 1 {
		last, first := s.Rows[len(s.Rows)-1], s.Rows[0]
		cells := filled(last.Cells)
		phrase := !IsNumber(cells[0]) && isWord(cells[0]) && (strings.Contains(cells[0], " ") || IsNumber(first.Cell(0)))
		remark := phrase && (numbersIn(cells) == 0 || s.separator == ' ' && len(cells) != len(first.Cells) && 2*numbersIn(cells) < len(cells))
		if !remark && !summary.MatchString(cells[0]) {
			return
		}
		s.Notes.Add("the closing row %s is left out", quoted(last.raw))
		s.Rows = s.Rows[:len(s.Rows)-1]
	}
}
