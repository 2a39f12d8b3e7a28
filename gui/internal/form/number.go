package form

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

var numberSpelling = strings.NewReplacer(",", ".", "−", "-", "–", "-")

// ParseNumber reads a number as people type it: with a decimal point or comma, and perhaps "°" or "dB" after it.
func ParseNumber(text string) (float64, error) {
	bare := strings.ToLower(strings.TrimSpace(text))
	for _, unit := range []string{"°", "deg", "dbi", "dbm", "db", "λ", "%"} {
		bare = strings.TrimSpace(strings.TrimSuffix(bare, unit))
	}
	if bare == "" {
		return 0, errors.New("type a number")
	}
	value, err := strconv.ParseFloat(numberSpelling.Replace(bare), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("“%s” is not a number", strings.TrimSpace(text))
	}
	return value + 0, nil
}

// FormatNumber writes a number for a field, to seven figures.
func FormatNumber(value float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value+0, 'g', 7, 64), 64)
	if size := math.Abs(rounded); size != 0 && (size < 1e-5 || size >= 1e7) {
		return strconv.FormatFloat(rounded, 'g', -1, 64)
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// shorten drops a number's last decimals until it fits, but keeps two figures. Other text stays as it is.
func shorten(text string, fits func(string) bool) string {
	value, err := strconv.ParseFloat(text, 64)
	_, fraction, _ := strings.Cut(text, ".")
	if err != nil || value == 0 || strings.ContainsAny(text, "eE") {
		return text
	}
	fewest := max(1-int(math.Floor(math.Log10(math.Abs(value)))), 0)
	for decimals := len(fraction) - 1; decimals >= fewest && !fits(text); decimals-- {
		text = strconv.FormatFloat(value, 'f', decimals, 64)
	}
	return text
}

// Parsed returns a field for a value that has a written form.
func Parsed[T any](format func(T) string, parse func(string) (T, error), get func() T, set func(T) error) *Field {
	return Text(func() string { return format(get()) }, func(text string) error {
		value, err := parse(text)
		if err != nil {
			return err
		}
		return set(value)
	})
}

// Variable returns the functions by which a field reads and changes a variable that takes any value.
func Variable[T any](variable *T) (get func() T, set func(T) error) {
	return func() T { return *variable }, func(value T) error {
		*variable = value
		return nil
	}
}

// Number returns a field for a number.
func Number(get func() float64, set func(float64) error) *Field {
	return Parsed(FormatNumber, ParseNumber, get, set).Numeric()
}

// Optional returns a field for a number that is 0 when the field is empty.
func Optional(get func() float64, set func(float64) error) *Field {
	return Parsed(blankIfZero(FormatNumber), zeroIfBlank(ParseNumber), get, set).Numeric()
}

// Whole returns a field for a whole number that is not negative.
func Whole(get func() int, set func(int) error) *Field {
	return Parsed(strconv.Itoa, parseWhole, get, set)
}

// OptionalWhole is Whole for a number that is 0 when the field is empty.
func OptionalWhole(get func() int, set func(int) error) *Field {
	return Parsed(blankIfZero(strconv.Itoa), zeroIfBlank(parseWhole), get, set)
}

func blankIfZero[T int | float64](format func(T) string) func(T) string {
	return func(value T) string {
		if value == 0 {
			return ""
		}
		return format(value)
	}
}

func zeroIfBlank[T int | float64](parse func(string) (T, error)) func(string) (T, error) {
	return func(text string) (T, error) {
		if strings.TrimSpace(text) == "" {
			return 0, nil
		}
		return parse(text)
	}
}

func parseWhole(text string) (int, error) {
	value, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || value < 0 {
		return 0, errors.New("type a whole number, in digits only")
	}
	return value, nil
}

// Bounded returns a field that is tied to a variable, and holds it between two values.
func Bounded[T int | float64](variable *T, low, high T) *Field {
	return Number(func() float64 { return float64(*variable) }, func(value float64) error {
		if value < float64(low) || value > float64(high) {
			return fmt.Errorf("give a number from %s to %s", FormatNumber(float64(low)), FormatNumber(float64(high)))
		}
		if float64(T(value)) != value {
			return errors.New("give a whole number")
		}
		*variable = T(value)
		return nil
	})
}

// ParseGroups reads groups of numbers: spaces, or a comma and a space, between numbers, and semicolons between groups.
// With a size of 1, every number is a group.
func ParseGroups(text string, size int, example string) ([][]float64, error) {
	var groups [][]float64
	for part := range strings.SplitSeq(strings.ReplaceAll(text, ", ", " "), ";") {
		var numbers []float64
		for word := range strings.FieldsSeq(part) {
			value, err := ParseNumber(word)
			if err != nil {
				return nil, fmt.Errorf("%w; write them as in %s", err, example)
			}
			numbers = append(numbers, value)
		}
		if size > 1 && len(numbers) != 0 && len(numbers) != size {
			return nil, fmt.Errorf("“%s” is not %d numbers; write them as in %s", strings.TrimSpace(part), size, example)
		}
		groups = slices.AppendSeq(groups, slices.Chunk(numbers, size))
	}
	return groups, nil
}

// FormatGroups writes what ParseGroups reads.
func FormatGroups(groups [][]float64) string {
	parts := make([]string, len(groups))
	for i, group := range groups {
		for _, value := range group {
			parts[i] = strings.TrimSpace(parts[i] + " " + FormatNumber(value))
		}
	}
	return strings.Join(parts, "; ")
}

// Elements returns a field for a list of element numbers up to most, such as "1-4, 9".
func Elements(most int, get func() []int, set func([]int) error) *Field {
	return Parsed(formatElements, func(text string) ([]int, error) { return parseElements(text, most) }, get, set)
}

// formatElements writes element numbers, with each run as a range.
func formatElements(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		parts = append(parts, strconv.Itoa(numbers[first]))
		if i > first {
			parts[len(parts)-1] += "-" + strconv.Itoa(numbers[i])
		}
	}
	return strings.Join(parts, ", ")
}

func parseElements(text string, most int) ([]int, error) {
	listed := map[int]bool{}
	for word := range strings.FieldsSeq(strings.NewReplacer(",", " ", ";", " ", " - ", "-", "–", "-").Replace(text)) {
		from, to, isRange := strings.Cut(word, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil || first < 1 || last < first || last > most {
			return nil, fmt.Errorf("“%s” is not an element's number; write them as in 1-4, 9", word)
		}
		for n := first; n <= last; n++ {
			listed[n] = true
		}
	}
	return slices.Sorted(maps.Keys(listed)), nil
}
