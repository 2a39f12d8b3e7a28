package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"beamstudio/core/format/internal/text"
)

var changesSetting = regexp.MustCompile(`(?i)\b(units?|freq\w*|offset|origin|scale|[kmg]hz|mm|cm|inch(es)?|radians|phi|theta)\b`)

// noteInterlude tells of a line among the rows that may begin another table, or change what the rows below it mean.
func (s *Sheet) noteInterlude(row, data Row, known Known) {
	switch {
	case s.repeatsHeader(row) && !row.comment:
		s.Notes.Add("the header comes again among the rows, which are all read as one table")
	case s.repeatsHeader(row):
	case changesSetting.MatchString(row.raw) || s.asHeader(row, data, known) != nil:
		s.Notes.Add("the comment %s among the rows is not used", quoted(row.raw))
	}
}

// noteTitles tells of lines above the table that hold as many numbers as its rows do.
func (s *Sheet) noteTitles(above []Row) {
	least := max(numbersIn(s.Rows[0].Cells), 2)
	for _, row := range above {
		if row.isData() && row.Line != s.Rows[0].Line && numbersIn(row.Cells) >= least && !slices.Equal(row.Cells, s.Header) {
			s.Notes.Add("line %d, above the table, is taken for a title: %s", row.Line, quoted(row.raw))
			return
		}
	}
}

// takeNumbersAsHeader makes headings of a first row such as "-20 dB, -30 dB", whose levels name the columns below.
// It also tells of a first row that may be the columns' numbers, as pandas writes them.
func (s *Sheet) takeNumbersAsHeader() {
	if len(s.Rows) < 2 {
		return
	}
	first, rest := s.Rows[0], s.Rows[1:]
	isLevel := func(cell string) bool {
		_, unit, ok := cutUnit(cell)
		return ok && unit.Dimension == Level
	}
	isOther := func(cell string) bool { return IsNumber(cell) && !isLevel(cell) }
	anyBelow := func(test func(string) bool) bool {
		return slices.ContainsFunc(rest, func(row Row) bool { return slices.ContainsFunc(row.Cells, test) })
	}
	if slices.ContainsFunc(first.Cells, isLevel) && !slices.ContainsFunc(first.Cells, isOther) && !anyBelow(isLevel) {
		s.Header = slices.Concat(first.Cells, make([]string, s.Width-len(first.Cells)))
		s.Rows = rest
		return
	}
	hasFraction := func(cell string) bool {
		_, ok := text.Float(cell)
		return ok && strings.ContainsAny(cell, ".,")
	}
	for i, cell := range first.Cells {
		if cell != strconv.Itoa(i) {
			return
		}
	}
	if len(first.Cells) > 1 && !slices.ContainsFunc(rest[0].Cells, func(cell string) bool { return !hasFraction(cell) }) {
		s.Notes.Add("the first row, %s, is read as values, although it may only number the columns", quoted(first.raw))
	}
}
