package sheet

import (
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"beamstudio/core/format/internal/text"
)

// Dimension is what a unit measures.
type Dimension int

// The dimensions, each with the unit of size 1.
const (
	Bare       Dimension = iota // no unit was given
	Length                      // metres
	Wavelength                  // wavelengths
	Angle                       // degrees
	Field                       // volts, amperes, volts a metre, or a plain factor
	Power                       // watts
	Level                       // dB; its size is the amplitude at 0 dB
)

// Unit is a unit of measurement.
type Unit struct {
	Dimension Dimension
	Size      float64
}

var units = func() map[string]Unit {
	all := map[string]Unit{}
	for names, unit := range map[string]Unit{
		"m meter meters metre metres":                               {Length, 1},
		"cm centimeter centimeters centimetre centimetres":          {Length, 1e-2},
		"mm millimeter millimeters millimetre millimetres":          {Length, 1e-3},
		"um µm μm micron microns micrometers micrometres":           {Length, 1e-6},
		"km kilometers kilometres":                                  {Length, 1e3},
		"in inch inches":                                            {Length, 0.0254},
		"mil mils thou":                                             {Length, 0.0254e-3},
		"ft foot feet":                                              {Length, 0.3048},
		"λ λ0 lambda lambdas lambda0 lam wl wavelength wavelengths": {Wavelength, 1},
		"deg degs degree degrees ° º grad":                          {Angle, 1},
		"mrad":                                                      {Angle, 0.18 / math.Pi},
		"rad rads radian radians":                                   {Angle, 180 / math.Pi},
		"v volt volts v/m v_per_meter lin linear":                   {Field, 1},
		"mv mv/m mv_per_meter":                                      {Field, 1e-3},
		"uv µv μv uv/m µv/m":                                        {Field, 1e-6},
		"kv kv/m":                                                   {Field, 1e3},
		"% percent":                                                 {Field, 1e-2},
		"w watt watts":                                              {Power, 1},
		"mw":                                                        {Power, 1e-3},
		"uw µw":                                                     {Power, 1e-6},
		"kw":                                                        {Power, 1e3},
		"dbd":                                                       {Level, 1.2809}, // a half-wave dipole has 2.15 dBi
		"dbm":                                                       {Level, math.Sqrt(1e-3)},
		"db dbi dbic dbv dbw dbc dbfs":                              {Level, 1},
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = unit
		}
	}
	return all
}()

// IsUnit reports whether a lower-case word is a unit.
func IsUnit(word string) bool { return units[word].Dimension != Bare }

// UnitOf returns the unit that a lower-case word names, which is Bare for any other word.
func UnitOf(word string) Unit { return units[word] }

// cutUnit splits a cell such as "10 mm" into its digits and its unit.
func cutUnit(cell string) (digits string, unit Unit, ok bool) {
	digits = strings.TrimRightFunc(cell, func(r rune) bool { return r != '.' && (r < '0' || r > '9') })
	suffix := strings.ToLower(strings.TrimSpace(cell[len(digits):]))
	return digits, units[suffix], digits != "" && (suffix == "" || IsUnit(suffix))
}

// The digits may be grouped by threes, with a mark other than the decimal one.
var (
	groupedByComma = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedByPoint = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	groupedBySpace = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}([\x{a0}\x{202f}\x{2009}'’]\d{3})+([.,]\d*)?$|^[-+−]?[1-9]\d{0,2}( \d{3})+[.,]\d*$`)
)

// ungroup removes the grouping from digits that can be read in only one way.
func ungroup(digits string) string {
	switch {
	case strings.Count(digits, ",")+strings.Count(digits, ".") > 1 && groupedByComma.MatchString(digits):
		return strings.ReplaceAll(digits, ",", "")
	case strings.Count(digits, ",")+strings.Count(digits, ".") > 1 && groupedByPoint.MatchString(digits):
		return strings.ReplaceAll(digits, ".", "")
	case strings.ContainsAny(digits, " \u00a0\u202f\u2009'’") && groupedBySpace.MatchString(digits):
		return strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || r == '\'' || r == '’' {
				return -1
			}
			return r
		}, digits)
	}
	return digits
}

// isPlain is the quick test for what nearly every cell of a large table is.
func isPlain(cell string) bool {
	if cell == "" || cell[len(cell)-1] < '0' || cell[len(cell)-1] > '9' || strings.IndexByte(cell, ',') >= 0 {
		return false
	}
	_, ok := text.Float(cell)
	return ok
}

// IsNumber reports whether a cell holds a number, perhaps complex or with a unit.
func IsNumber(cell string) bool {
	if isPlain(cell) {
		return true
	}
	digits, _, ok := cutUnit(cell)
	if !ok {
		_, ok = Complex(cell)
		return ok
	}
	digits = ungroup(digits)
	_, ok = text.Float(digits)
	return ok
}

// Complex reads a cell such as "0.5-0.2j" or "(0.5 + 0.2i)".
func Complex(cell string) (complex128, bool) {
	if !strings.ContainsAny(cell, "ij") || !strings.ContainsAny(cell, "0123456789") {
		return 0, false
	}
	z, err := strconv.ParseComplex(strings.NewReplacer("j", "i", " ", "", "+-", "-").Replace(cell), 128)
	return z, err == nil && cmplx.Abs(z) < math.MaxFloat64
}

// marks is what a sheet's numbers show of how they are written.
type marks struct{ decimalComma, decimalPoint, groupComma, groupPoint bool }

// twoFaced reports whether digits such as "1,234" may be grouped or have a decimal mark.
func twoFaced(digits string) bool {
	if len(digits) < 5 || strings.Count(digits, ",")+strings.Count(digits, ".") != 1 || !strings.ContainsAny(digits[len(digits)-4:][:1], ".,") {
		return false
	}
	return groupedByComma.MatchString(digits) || groupedByPoint.MatchString(digits)
}

func findMarks(rows []Row) (m marks) {
	for _, row := range rows {
		for _, cell := range row.Cells {
			if m.decimalPoint && isPlain(cell) {
				continue
			}
			digits, _, ok := cutUnit(cell)
			if !ok || twoFaced(digits) || !IsNumber(cell) {
				continue
			}
			plain := ungroup(digits)
			comma, point := strings.Contains(plain, ","), strings.Contains(plain, ".")
			m.decimalComma = m.decimalComma || comma
			m.decimalPoint = m.decimalPoint || point
			m.groupComma = m.groupComma || !comma && strings.Contains(digits, ",")
			m.groupPoint = m.groupPoint || !point && strings.Contains(digits, ".")
		}
	}
	return m
}

// Number returns the number in a cell, with the unit written after it.
func (s *Sheet) Number(row Row, column int) (float64, Unit, error) {
	cell := row.Cell(column)
	if cell == "" {
		return 0, Unit{}, text.Errorf(row.Line, "%s is empty; fill it in", s.ColumnName(column))
	}
	digits, unit, ok := cutUnit(cell)
	if m := s.marks; twoFaced(digits) {
		comma := strings.Contains(digits, ",")
		switch {
		case comma && m.groupComma, !comma && m.groupPoint:
			digits = strings.NewReplacer(",", "", ".", "").Replace(digits)
		case comma && !m.decimalComma && (m.decimalPoint || s.separator != ';'), !comma && m.decimalComma && !m.decimalPoint:
			return 0, unit, text.Errorf(row.Line, "%s in %s may have a decimal mark or a thousands separator; save the numbers with one decimal mark and no grouping",
				quoted(cell), s.ColumnName(column))
		}
	}
	digits = ungroup(digits)
	x, isNumber := text.Float(digits)
	if !ok || !isNumber {
		return 0, unit, text.Errorf(row.Line, "%s in %s is not a finite number; write one there", quoted(cell), s.ColumnName(column))
	}
	return x, unit, nil
}

// Decibels is Number for a level, which may be minus infinity.
func (s *Sheet) Decibels(row Row, column int) (float64, Unit, error) {
	switch strings.ToLower(row.Cell(column)) {
	case "-inf", "-infinity", "-∞", "−∞":
		return math.Inf(-1), Unit{}, nil
	}
	return s.Number(row, column)
}

// ColumnName returns what messages call a column.
func (s *Sheet) ColumnName(column int) string {
	if column < len(s.Header) && s.Header[column] != "" {
		return fmt.Sprintf("column %d (%.40s)", column+1, s.Header[column])
	}
	return fmt.Sprintf("column %d", column+1)
}

func quoted(s string) string { return fmt.Sprintf("%.60q", strings.TrimSpace(s)) }
