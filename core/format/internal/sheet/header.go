package sheet

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// findHeader looks for a row of known headings right above the data, and returns where the data begin, or −1.
// The header may be a comment, and may have a row of units under it.
func (s *Sheet) findHeader(rows []Row, known Known) int {
	const reach = 200 // rows in which a header may stand
	for first := 1; first < min(len(rows), reach); first++ {
		data := rows[first]
		if !data.isData() {
			continue
		}
		if lone := len(filled(data.Cells)) == 1; lone && first+1 < len(rows) && numbersIn(rows[first+1].Cells) > 2 {
			continue // a count
		}
		for above := first - 1; above >= 0 && !rows[above].isData(); above-- {
			header := s.asHeader(rows[above], data, known)
			if header == nil || len(header) > 1 && isUnitRow(header) {
				continue
			}
			s.Header = header
			if units := s.headings(rows[above+1], len(header)); above+1 < first && isUnitRow(units) {
				appendUnits(header, units)
				above++
			}
			// What stands between the header and the first numbers is a row with a fault, and no title.
			return above + 1 + slices.IndexFunc(rows[above+1:], func(r Row) bool { return !r.comment })
		}
		if len(data.Cells) == numbersIn(data.Cells) && len(data.Cells) > 1 {
			break // the data have begun
		}
	}
	return -1
}

// asHeader returns a row's headings if they fit the data, and otherwise nil.
func (s *Sheet) asHeader(row, data Row, known Known) []string {
	header := s.headings(row, len(data.Cells))
	recognised, overNumbers := 0, 0
	for i, heading := range header {
		if IsNumber(heading) {
			return nil
		}
		if known(heading) && (len(header) > 1 || len(Words(heading)) <= 4) {
			recognised++
			if IsNumber(data.Cell(i)) {
				overNumbers++
			}
		}
	}
	named := len(filled(header))
	fits := len(header) == len(data.Cells) || !row.comment && s.separator != ' ' && named > 1
	if row.comment || s.separator == ' ' {
		// A title may happen to have as many words.
		if title.MatchString(row.raw) {
			return nil
		}
		namesTheNumbers := overNumbers > 1 && 2*overNumbers >= numbersIn(data.Cells) && !prose.MatchString(row.raw)
		fits = fits && (2*recognised > named || namesTheNumbers)
	}
	if overNumbers > 0 && (fits && (named > 1 || numbersIn(data.Cells) <= 2) || recognised == named && named > 1 && !row.comment) {
		return header
	}
	return nil
}

var (
	gaps       = regexp.MustCompile(`\t+\s*|\s{2,}`)
	title      = regexp.MustCompile(`(?i)\pL (positions|coordinates|locations|weights)\b[^,;\t]*$`)
	prose      = regexp.MustCompile(`(?i)\s(and|are|is|of|the|for|with|from|by)\s`)
	label      = regexp.MustCompile(`(?i)^(columns?|fields|format|header)\s*:\s*`)
	numberSign = regexp.MustCompile(`^#[,;]`) // heads a column, and is no comment
	unitAfter  = regexp.MustCompile(`^[(\[/]`)
)

// headings splits a row into as many headings as there are columns, if any usual way does.
// People align a header with spaces or comment it out, whatever separates their numbers.
func (s *Sheet) headings(row Row, width int) []string {
	if s.separator == 0 || !row.comment && s.separator != ' ' && len(row.Cells) > 1 {
		return slices.Clone(row.Cells)
	}
	lines := []string{row.raw}
	if row.comment && !numberSign.MatchString(row.raw) {
		lines = []string{label.ReplaceAllString(strings.TrimLeft(row.raw, commentMarks+" \t"), ""), row.raw}
	}
	for _, line := range lines {
		line = strings.ReplaceAll(line, "\u00a0", " ")
		ways := [][]string{attachUnits(split(line, ' ')), gaps.Split(strings.TrimSpace(line), -1), {strings.TrimSpace(line)}}
		if s.separator != ' ' {
			ways = [][]string{split(line, s.separator)}
			if row.comment {
				ways = append(ways, split(line, ','), attachUnits(split(line, ' ')))
			}
		} else if strings.Contains(line, ",") {
			ways = slices.Insert(ways, 0, split(line, ','))
		}
		for _, cells := range ways {
			if len(cells) == width {
				return cells
			}
		}
	}
	return slices.Clone(row.Cells)
}

// attachUnits joins "(mm)" to the word before it.
func attachUnits(words []string) []string {
	var cells []string
	open := false
	for _, w := range words {
		if last := len(cells) - 1; last >= 0 && (open || unitAfter.MatchString(w) && !unitAfter.MatchString(cells[last]) || strings.HasSuffix(cells[last], "/")) {
			cells[last] += " " + w
		} else {
			cells = append(cells, w)
		}
		cell := cells[len(cells)-1]
		open = strings.Count(cell, "[")+strings.Count(cell, "(") > strings.Count(cell, "]")+strings.Count(cell, ")")
	}
	return cells
}

// isUnitRow reports whether cells hold nothing but units and dashes.
func isUnitRow(cells []string) bool {
	for _, cell := range cells {
		if unit := strings.ToLower(strings.Trim(cell, "()[] -")); unit != "" && !IsUnit(unit) {
			return false
		}
	}
	return true
}

func appendUnits(header, units []string) {
	for i, unit := range units[:min(len(units), len(header))] {
		unit = strings.Trim(unit, "()[] -")
		if unit != "" {
			header[i] += " [" + unit + "]"
		}
	}
}

var (
	camel      = regexp.MustCompile(`(\p{Ll}{2})(\p{Lu})|\b([XYZxyz])(\p{Lu}\p{Ll})`)
	spacedUnit = regexp.MustCompile(`[(\[][\pL ]+[)\]]`)
)

// Words splits a heading into lower-case words: "PosX [mm]" gives pos, x and mm.
func Words(heading string) []string {
	heading = spacedUnit.ReplaceAllStringFunc(heading, func(unit string) string {
		if closed := strings.ToLower(strings.ReplaceAll(unit, " ", "")); IsUnit(closed[1 : len(closed)-1]) {
			return closed // "(d B)"
		}
		return unit
	})
	heading = strings.ToLower(camel.ReplaceAllString(heading, "$1$3 $2$4"))
	heading = strings.NewReplacer("°", " deg ", "º", " deg ", "#", " no ", "%", " percent ", "λ", " λ ").Replace(heading)
	return strings.FieldsFunc(heading, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
