package sheet

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"beamstudio/core/format/internal/text"
)

const (
	commentMarks = "#!%/"
	separators   = "\t;|, " // in order of preference; a space stands for any run of white space
)

var (
	declared     = regexp.MustCompile(`(?i)^"?sep=(.)"?\s*$`)
	commentMark  = regexp.MustCompile(`^\s*([#!%]|//)`)
	errorCell    = regexp.MustCompile(`#(DIV/0!|N/A|[A-Z]+[!?])`)
	rule         = regexp.MustCompile(`^[\s|:+,;]*[-=_]{3}[-=_\s|:+,;]*$|^\x60{3}\w*$`)
	trailingNote = regexp.MustCompile(`^([-+.,;\d\s]*\d(?:[-+.,;\d\s]|[eE][-+]?\d|\d?(?:[mc]?m|deg|rad|V|W)\b)*?)(?:\s*!|\s(?:#|%\s*\pL|//)).*$`)
	opensQuote   = regexp.MustCompile(`(^|[\t;,])"[^"]*$`)
	commaPair    = regexp.MustCompile(`^\s*[-+−]?\d+(,\d+([eE][-+]?\d+)?)?\s*$`)
)

func parseText(source string, known Known) (*Sheet, error) {
	rows := splitLines(source)
	s := &Sheet{}
	if len(rows) > 0 && declared.MatchString(rows[0].raw) {
		s.separator = []rune(declared.FindStringSubmatch(rows[0].raw)[1])[0]
		rows = rows[1:]
	} else {
		s.separator = findSeparator(rows)
	}
	if s.separator == ',' {
		s.weighCommas(rows, known)
	}
	for i := range rows {
		rows[i].Cells = split(rows[i].raw, s.separator)
	}
	rows = slices.DeleteFunc(rows, func(r Row) bool { return len(r.Cells) == 0 })
	if s.separator == '\t' {
		closeTabs(rows)
	}
	return s, s.arrange(rows, known)
}

var (
	bracketedList = regexp.MustCompile(`^\s*\[[-+.,;eEij\d\s\[\]]*\][,;\s]*$`)
	endOfRow      = regexp.MustCompile(`(\][ \t]*[,;]?|;)[ \t]*\n?`)
)

// unbracket turns a list as Python or MATLAB prints it, "[[0, 1], [2, 3]]" or "[0 1; 2 3]", into rows.
func unbracket(source string) string {
	if !bracketedList.MatchString(source) {
		return source
	}
	return strings.ReplaceAll(endOfRow.ReplaceAllString(source, "\n"), "[", "")
}

// isComment tells a comment from a row that begins with a spreadsheet's error, such as #N/A.
func isComment(line string) bool {
	if !commentMark.MatchString(line) {
		return false
	}
	at := errorCell.FindStringIndex(strings.TrimSpace(line))
	return at == nil || at[0] > 0
}

// splitLines returns the lines that hold something, as rows that have no cells yet.
func splitLines(source string) []Row {
	var rows []Row
	lines := strings.Split(source, "\n")
	for i := 0; i < len(lines); i++ {
		row := Row{Line: i + 1, raw: lines[i], comment: isComment(lines[i])}
		if !row.comment && strings.Count(row.raw, `"`)%2 == 1 && opensQuote.MatchString(row.raw) {
			// A quoted cell runs on, unless its quote is never closed.
			rest := lines[i+1 : min(i+6, len(lines))]
			if end := slices.IndexFunc(rest, func(l string) bool { return strings.Count(l, `"`)%2 == 1 }); end >= 0 && !opensQuote.MatchString(rest[end]) {
				row.raw = strings.Join(lines[i:i+end+2], " ")
				i += end + 1
			}
		}
		if strings.ContainsAny(row.raw, "!#%/") && !errorCell.MatchString(row.raw) {
			row.raw = trailingNote.ReplaceAllString(row.raw, "$1")
		}
		if strings.TrimSpace(row.raw) != "" && !rule.MatchString(row.raw) {
			rows = append(rows, row)
		}
	}
	return rows
}

// findSeparator picks the one that frees the most numbers, and leaves the fewest stuck in other cells.
func findSeparator(rows []Row) rune {
	const sample = 200
	if isTabbedUnderHeader(rows[:min(len(rows), sample)]) {
		return '\t' // whatever numbers stand within its names
	}
	best, most := ' ', 0
	for _, separator := range separators {
		score, seen := 0, false
		for i := 0; i < len(rows); i += len(rows)/sample + 1 {
			if rows[i].comment {
				continue
			}
			cells := split(rows[i].raw, separator)
			numbers := numbersIn(cells)
			seen = seen || numbers > 0 && strings.ContainsRune(rows[i].raw, separator) || separator == ' '
			score += 2 * numbers
			if numbers > 0 && slices.ContainsFunc(cells, holdsNumbers) {
				score -= 2*numbers - 1
			}
		}
		if seen && score > most {
			best, most = separator, score
		}
	}
	return best
}

// isTabbedUnderHeader reports whether tabs cut a row of words, and each row of numbers below it, into as many cells.
func isTabbedUnderHeader(rows []Row) bool {
	width, data := 0, 0
	for _, row := range rows {
		cells := split(row.raw, '\t')
		switch {
		case row.comment:
		case data == 0 && numbersIn(cells) == 0:
			width = len(cells)
		case len(cells) != width || numbersIn(cells) == 0 || slices.ContainsFunc(cells, holdsNumbers):
			return false
		default:
			data++
		}
	}
	return width > 1 && data > 0
}

// holdsNumbers reports whether a cell that is no number is made of numbers and separators.
func holdsNumbers(cell string) bool {
	if IsNumber(cell) {
		return false
	}
	parts := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(separators, r) })
	return len(parts) > 0 && numbersIn(parts) == len(parts)
}

// weighCommas tells two columns of whole numbers from one column with decimal commas, where "1,5" could be either.
func (s *Sheet) weighCommas(rows []Row, known Known) {
	var values []float64
	var above Row
	single := false
	for _, row := range rows {
		switch {
		case commaPair.MatchString(row.raw):
			_, fraction, found := strings.Cut(strings.TrimSpace(row.raw), ",")
			single = single || !found && len(values) > 0 || len(fraction) > 1 && fraction[0] == '0'
			if x, _ := text.Float(strings.TrimSpace(row.raw)); found || len(values) > 0 || x == 0 {
				values, single = append(values, x), single || !found
			}
		case !row.comment && numbersIn(split(row.raw, ',')) > 0:
			return
		case len(values) == 0:
			above = row
		}
	}
	if headings := split(above.raw, ','); len(headings) == 2 && slices.ContainsFunc(headings, known) {
		return
	} else if single || len(headings) == 1 && !above.comment && known(headings[0]) {
		s.separator = ' '
		return
	}
	slices.Sort(values)
	if distinct := len(slices.Compact(values)); distinct > 1 && distinct == len(values) && couldBeDecimals(rows) {
		s.Doubt = errors.New(`a row such as "1,5" may be two whole numbers or one with a decimal comma`)
	}
}

// couldBeDecimals reports whether rows such as "1,5" run one way when read as decimals, as places along a line do.
func couldBeDecimals(rows []Row) bool {
	var values []float64
	for _, row := range rows {
		if x, ok := text.Float(strings.TrimSpace(row.raw)); ok {
			values = append(values, x)
		}
	}
	rising := slices.IsSorted(values)
	slices.Reverse(values)
	return rising || slices.IsSorted(values)
}

// closeTabs removes the empty cells left by aligning columns with runs of tabs.
func closeTabs(rows []Row) {
	var first []string
	ragged := false
	for _, row := range rows {
		if !row.isData() {
			continue
		}
		if first == nil {
			first = row.Cells
		}
		if len(filled(row.Cells)) != len(filled(first)) {
			return
		}
		ragged = ragged || len(row.Cells) != len(first)
	}
	for _, row := range rows {
		if cells := filled(row.Cells); len(cells) == len(filled(first)) && len(cells) > 1 && len(row.Cells) != len(first) {
			ragged = true
		}
	}
	for i := 0; ragged && i < len(rows); i++ {
		rows[i].Cells = filled(rows[i].Cells)
	}
}

// split cuts a line into cells. Quotes protect separators, and so do the brackets of a name such as A[1,2].
func split(line string, separator rune) []string {
	var cells []string
	var cell strings.Builder
	quoted, bracketed, blank := false, false, true
	end := func() {
		if content := clean(cell.String()); content != "" || separator != ' ' {
			cells = append(cells, content)
		}
		cell.Reset()
		blank = true
	}
	runes := []rune(line)
	for i := 0; i < len(runes); i++ {
		switch r := runes[i]; {
		case r == '"' && quoted && i+1 < len(runes) && runes[i+1] == '"':
			cell.WriteRune(r)
			i++
		case r == '"' && (quoted || blank):
			quoted, blank = !quoted, false
		case !quoted && (r == separator && (r != ',' || !bracketed) || separator == ' ' && unicode.IsSpace(r)):
			end()
		default:
			bracketed = r == '[' && i > 0 && unicode.IsLetter(runes[i-1]) || bracketed && r != ']'
			blank = blank && unicode.IsSpace(r)
			cell.WriteRune(r)
		}
	}
	end()
	return trimEnd(cells)
}

// clean trims a cell, and removes what spreadsheets put round text to keep it text.
func clean(cell string) string {
	cell = strings.TrimFunc(width.Fold.String(cell), func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	if inner, ok := strings.CutPrefix(cell, `="`); ok {
		return strings.TrimSuffix(inner, `"`)
	}
	if inner, ok := strings.CutPrefix(cell, "'"); ok {
		return strings.TrimSuffix(inner, "'")
	}
	return cell
}

func trimEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
