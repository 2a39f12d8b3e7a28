package report

import (
	"math"
	"strings"

	"beamstudio/core/format/table"
	"beamstudio/core/mask"
)

var readableHeadings = strings.NewReplacer(
	"amplitude_db", "dB", "_wavelength", " (λ)", "_deg", " (°)", "_ps", " (ps)", "attenuator", "atten.", "_", " ",
)

// numberGrid sets an exported table for reading.
func numberGrid(t *table.Table) grid {
	g := grid{size: 7.5, numeric: true}
	for _, row := range t.Rows {
		g.cells = append(g.cells, make([]string, len(row)))
	}
	for column, heading := range t.Header {
		g.header = append(g.header, readableHeadings.Replace(heading))
		// An amplitude of 0 has no level in dB.
		isOff := func(x float64) bool { return strings.HasSuffix(heading, "_db") && x <= mask.FloorDB }
		var numbers []float64
		for _, row := range t.Rows {
			if x, ok := row[column].Float(); ok && !isOff(x) {
				numbers = append(numbers, x)
			}
		}
		decimals := decimalsFor(numbers)
		for i, row := range t.Rows {
			x, isNumber := row[column].Float()
			switch {
			case !isNumber:
				g.cells[i][column] = row[column].String()
			case isOff(x):
				g.cells[i][column] = "off"
			default:
				g.cells[i][column] = fixed(x, decimals)
			}
		}
	}
	return g
}

// decimalsFor returns the decimals that give a column's largest number six figures, and none if all are whole.
func decimalsFor(numbers []float64) int {
	const rounding, most = 1e-9, 9
	largest, whole := 0.0, true
	for _, x := range numbers {
		largest = max(largest, math.Abs(x))
		whole = whole && math.Abs(x-math.Round(x)) < rounding
	}
	if whole {
		return 0
	}
	return min(max(5-int(math.Floor(math.Log10(largest))), 0), most)
}
