package text

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

var spellings = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "‑", "-", ",", ".", "D", "e", "d", "e")

// Float reads a finite number that has no grouping of digits. It may have a decimal comma,
// a typographic minus or Fortran's D before its exponent.
func Float(s string) (float64, bool) {
	x, err := strconv.ParseFloat(s, 64)
	if err != nil {
		x, err = strconv.ParseFloat(spellings.Replace(s), 64)
	}
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) && !strings.ContainsAny(s, "xX_")
}

// Floats appends the numbers that make up a line to dst, and reports whether the line holds nothing else.
func Floats(dst []float64, line string) ([]float64, bool) {
	for field := range strings.FieldsSeq(line) {
		x, ok := Float(field)
		if !ok {
			return dst, false
		}
		dst = append(dst, x)
	}
	return dst, true
}

// Hertz returns the size of a unit of frequency in any letter case, and 0 for any other word.
func Hertz(unit string) float64 {
	switch strings.ToLower(unit) {
	case "hz":
		return 1
	case "khz":
		return 1e3
	case "mhz":
		return 1e6
	case "ghz":
		return 1e9
	case "thz":
		return 1e12
	default:
		return 0
	}
}

// Frequency writes hertz in the unit that an engineer would use.
func Frequency(hertz float64) string {
	for _, unit := range []string{"GHz", "MHz", "kHz"} {
		if hertz >= Hertz(unit) {
			return fmt.Sprintf("%.6g %s", hertz/Hertz(unit), unit)
		}
	}
	return fmt.Sprintf("%.6g Hz", hertz)
}
