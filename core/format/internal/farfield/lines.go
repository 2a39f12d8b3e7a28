package farfield

import (
	"math"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// lines steps through the lines of a file that hold something.
type lines struct {
	rest    string
	comment string // the rest of a line is skipped from here
	number  int
	text    string
	values  []float64
}

func (l *lines) next() bool {
	for l.rest != "" {
		l.number++
		l.text, l.rest, _ = strings.Cut(l.rest, "\n")
		if l.comment != "" {
			l.text, _, _ = strings.Cut(l.text, l.comment)
		}
		// A spreadsheet pads each line with its separator.
		l.text = strings.Trim(strings.TrimSpace(l.text), ",; \t")
		if l.text != "" {
			return true
		}
	}
	l.text = ""
	return false
}

// numbers returns the present line's numbers, of which there must be count. They last until the next call.
func (l *lines) numbers(count int, what string) ([]float64, error) {
	var ok bool
	l.values, ok = text.Floats(l.values[:0], l.text)
	if ok && len(l.values) == count {
		return l.values, nil
	}
	// Spreadsheets, and scripts that convert measurements, write semicolons or commas between the numbers.
	for _, separator := range []string{";", ","} {
		l.values, ok = text.Floats(l.values[:0], strings.ReplaceAll(l.text, separator, " "))
		if ok && len(l.values) == count && strings.Count(l.text, separator) == count-1 {
			return l.values, nil
		}
	}
	if l.text == "" {
		return nil, text.Errorf(l.number, "the file ends before %s; export it again", what)
	}
	return nil, text.Errorf(l.number, "%.60q stands where %s should; export the file again", l.text, what)
}

func (l *lines) nextNumbers(count int, what string) ([]float64, error) {
	l.next()
	return l.numbers(count, what)
}

// count checks a number of things on the present line.
func (l *lines) count(x float64) (int, error) {
	if x < 1 || x > design.MaxSamples || x != math.Trunc(x) {
		return 0, text.Errorf(l.number, "%g is not a count from 1 to the limit of %d; export the file again, with coarser steps", x, design.MaxSamples)
	}
	return int(x), nil
}

// labelled returns the number on a line such as "Frequency 3.5e9".
func (l *lines) labelled(label string) (float64, bool) {
	if len(l.text) > len(label) && strings.EqualFold(l.text[:len(label)], label) {
		return text.Float(strings.TrimLeft(l.text[len(label):], ",; \t"))
	}
	return 0, false
}

// splitRow cuts a row of several numbers at its semicolons, its spaces or, if it has neither, its commas.
func splitRow(row string) []string {
	fields := strings.Fields(strings.ReplaceAll(row, ";", " "))
	if len(fields) == 1 || strings.Contains(row, ", ") {
		return strings.Fields(strings.ReplaceAll(row, ",", " "))
	}
	return fields
}
