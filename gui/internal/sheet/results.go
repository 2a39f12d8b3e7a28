package sheet

import (
	"math"
	"strings"

	"beamstudio/core"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/look"
	"beamstudio/plotting/report"
)

// FillChecks shows the verdict on each part of a result's mask.
func (s *Sheet) FillChecks(r *core.Result) {
	checks := report.Checks(r)
	cells := [][]string{report.CheckHeader()}
	for _, check := range checks {
		cells = append(cells, check.Cells())
	}
	s.Alarming = func(row int) bool { return !checks[row].Met }
	s.FillText(cells)
}

var headerWords = strings.NewReplacer("element", "#", "amplitude_db", "dB", "attenuator", "att.",
	"_wavelength", " (λ)", "_deg", " (°)", "_", " ")

// FillTable shows a table that could be exported, with its keys in words and each column's numbers lined up.
func (s *Sheet) FillTable(t *table.Table) {
	header := make([]string, len(t.Header))
	decimals := make([]int, len(t.Header))
	for column, key := range t.Header {
		header[column] = headerWords.Replace(key)
		decimals[column] = decimalsOf(t, column)
	}
	s.Fill(header, len(t.Rows), func(row, column int) string {
		if column >= len(t.Rows[row]) {
			return ""
		}
		switch value, isNumber := t.Rows[row][column].Float(); {
		case !isNumber:
			return t.Rows[row][column].String()
		case value == mask.FloorDB && header[column] == "dB":
			return "off"
		default:
			return look.Fixed(value, decimals[column])
		}
	})
}

// decimalsOf gives levels and angles two decimals, whole numbers none, and others five figures for the largest.
func decimalsOf(t *table.Table, column int) int {
	if key := t.Header[column]; strings.HasSuffix(key, "_db") || strings.HasSuffix(key, "_deg") {
		return 2
	}
	largest, whole := 1e-4, true
	for _, row := range t.Rows {
		if column < len(row) {
			value, _ := row[column].Float()
			largest = max(largest, math.Abs(value))
			whole = whole && value == math.Round(value)
		}
	}
	if whole {
		return 0
	}
	return Decimals(largest, 5)
}
