package elementtable

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/format/internal/sheet"
)

var (
	axes       = []Column{X, Y, Z}
	turns      = []Column{Phi, Theta, Psi}
	magnitudes = []Column{Real, Amplitude, DB, Attenuation, Power}
	phases     = []Column{Degrees, Radians}
)

// headed reports whether some column has just this heading, in any letter case.
func (t *Table) headed(heading string) bool {
	return slices.ContainsFunc(t.Header, func(h string) bool { return strings.EqualFold(h, heading) })
}

// says reports whether a column's heading has one of some words.
func (t *Table) says(column int, words ...string) bool {
	return t.Header != nil && hasAny(sheet.Words(t.Header[column]), words)
}

func hasAny(words, wanted []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(wanted, word) })
}

// readHeader fills Columns from the headings, and returns the columns of numbers that it did not understand.
// Only a clash among the columns that are needed is a fault.
func (t *Table) readHeader(needed []Column) (unknown []int, err error) {
	meanings := t.meanings()
	for _, exact := range []bool{true, false} {
		for i, m := range meanings {
			if m.exact == exact && m.column != "" && m.column != Ignored {
				err = cmp.Or(err, t.claim(i, meanings, slices.Contains(needed, m.column)))
			}
		}
	}
	if i := slices.Index(t.Columns, Element); i >= 0 && t.wholeNumbers(i) == nil && t.allNumbers(i) {
		t.Columns[i], meanings[i].column = Ignored, "" // fractions do not number elements
	}
	for i, m := range meanings {
		if m.column == "" && t.anyNumber(i) && !t.isCounter(i) {
			unknown = append(unknown, i)
		} else if m.column == "" && t.looksLikeSwitches(i) {
			t.assume("%s is ignored; if it says which elements are driven, head it \"enabled\"", t.sheet.ColumnName(i))
		}
	}
	return unknown, err
}

// meanings returns what the headings say, each in the light of the others and of its cells.
func (t *Table) meanings() []meaning {
	meanings := make([]meaning, len(t.Header))
	var angles []Column
	for i, heading := range t.Header {
		meanings[i] = interpret(heading)
		t.units[i] = meanings[i].unit
		// Without its Q, an I counts the rows.
		if i > 0 && strings.EqualFold(t.Header[i-1]+","+heading, "i,q") {
			meanings[i-1] = meaning{column: Real, exact: true}
		}
		angles = append(angles, meanings[i].column)
	}
	// A θ and a φ with no third angle may as well be a place on a sphere, or a beam's direction.
	allThree := slices.Contains(angles, Phi) && slices.Contains(angles, Theta) && slices.Contains(angles, Psi)
	for i, m := range meanings {
		unsure := false
		switch m.column {
		case Phi, Theta, Psi:
			unsure = !t.allNumbers(i) || !allThree && !t.says(i, rotationWords...)
		case Enabled, Disabled:
			unsure = !t.holdsSwitches(i, m.column)
		}
		if !unsure {
			continue
		}
		meanings[i].column = Ignored
		if !t.allNumbers(i) || t.anyNonZero(i) {
			t.assume("%s is ignored", t.sheet.ColumnName(i))
		}
	}
	return meanings
}

// claim gives a column the meaning of its heading, unless another column has a better right to it.
func (t *Table) claim(i int, meanings []meaning, needed bool) error {
	m, name := meanings[i], t.sheet.ColumnName(i)
	first := slices.Index(t.Columns, m.column)
	switch unit := strangeUnit(t.Header[i], m); {
	case first < 0 && unit != "" && needed:
		return fmt.Errorf("the unit %q of %s is not known", unit, name)
	case first < 0:
		t.Columns[i] = m.column
		if needed && !m.exact {
			t.assume("%s is taken to hold %s", name, m.column)
		}
	case m.column == Element:
		t.chooseElementColumn(first, i)
	case needed && meanings[first].exact == m.exact && meanings[first].unit == m.unit:
		return fmt.Errorf("%s and %s both seem to hold %s", t.sheet.ColumnName(first), name, m.column)
	case needed:
		t.assume("%s is ignored, and %s is read from %s", name, m.column, t.sheet.ColumnName(first))
	}
	return nil
}

// chooseElementColumn lets numbers order the elements, and words name them.
func (t *Table) chooseElementColumn(first, second int) {
	chosen, other := first, second
	if t.wholeNumbers(first) == nil && t.wholeNumbers(second) != nil || t.isCounter(first) && t.isCounter(second) {
		chosen, other = second, first
	}
	t.Columns[chosen], t.Columns[other] = Element, Ignored
	switch numbers := t.wholeNumbers(other); {
	case numbers == nil && !t.has(Name) && t.wholeNumbers(chosen) != nil:
		t.Columns[other] = Name
	case numbers != nil && !slices.Equal(numbers, t.wholeNumbers(chosen)) && !(slices.IsSorted(numbers) && t.isCounter(chosen)):
		t.assume("the elements are numbered by %s, and not by %s", t.sheet.ColumnName(chosen), t.sheet.ColumnName(other))
	}
}

func (t *Table) holdsSwitches(column int, kind Column) bool {
	return !slices.ContainsFunc(t.Rows, func(row []string) bool {
		_, ok := readSwitch(row[column], kind)
		return !ok
	})
}

// looksLikeSwitches reports whether a column of words sets some elements apart as off, or by yes and no.
func (t *Table) looksLikeSwitches(column int) bool {
	varies := slices.ContainsFunc(t.Rows, func(row []string) bool { return row[column] != t.Rows[0][column] })
	return slices.ContainsFunc(t.Rows, func(row []string) bool {
		word := strings.ToLower(row[column])
		isAnswer := len(word) > 1 && (slices.Contains(yesWords, word) || slices.Contains(noWords, word))
		return slices.Contains(offWords, word) || isAnswer && varies
	})
}

func (t *Table) noteUnknown(unknown []int) {
	for _, i := range unknown {
		// Beam Studio's own tables give the feed's settings beside the whole weights.
		if !t.has(Imaginary) || !t.says(i, "subarray", "delay") {
			t.assume("%s is ignored", t.sheet.ColumnName(i))
		}
	}
}

func (t *Table) findPositions() error {
	if t.Header == nil {
		return t.guessPositions()
	}
	unknown, err := t.readHeader(slices.Concat(axes, turns))
	if err == nil && len(unknown) > 0 && (!t.has(X) || !t.has(Y)) {
		err = fmt.Errorf("%s may be a coordinate, but its heading is not known", t.sheet.ColumnName(unknown[0]))
	}
	t.noteUnknown(unknown)
	return err
}

func (t *Table) findWeights() error {
	if t.Header == nil {
		return t.guessWeights()
	}
	unknown, err := t.readHeader(slices.Concat(magnitudes, phases, []Column{Imaginary}))
	if err != nil {
		return err
	}
	if len(unknown) > 0 && (!t.has(magnitudes...) || !t.has(Degrees, Radians, Imaginary)) {
		return fmt.Errorf("%s may be part of the weight, but its heading is not known", t.sheet.ColumnName(unknown[0]))
	}
	t.noteUnknown(unknown)
	if t.has(Imaginary) {
		return nil // the real and imaginary parts settle the weight, and the other columns are held to them
	}
	for i := range t.Columns {
		if doubt := t.doubtOfWeights(i); doubt != "" {
			return fmt.Errorf("%s %s", t.sheet.ColumnName(i), doubt)
		}
		t.noteOfWeights(i)
	}
	return nil
}

// isBare reports whether neither a column's heading nor its first cell has a unit.
func (t *Table) isBare(column int) bool {
	_, inCell, _ := t.sheet.Number(t.sheet.Rows[0], column)
	return t.units[column].Dimension == sheet.Bare && inCell.Dimension == sheet.Bare
}

// negligible is the size under which a column holds nothing but rounding error.
const negligible = 1e-6

// fullTurn is 2π, with room for rounding.
const fullTurn = 2*math.Pi + 0.01

func (t *Table) mayBeRadians(column int) bool {
	low, high := t.span(column)
	reach := max(-low, high)
	return t.isBare(column) && !t.fromCST() && reach > negligible && reach <= fullTurn
}

func (t *Table) fromCST() bool { return t.headed("gamma") }

// doubtOfWeights says how a column's numbers may mean something else than its heading was taken for.
func (t *Table) doubtOfWeights(i int) string {
	low, high := t.span(i)
	switch column := t.Columns[i]; {
	case max(-low, high) <= negligible:
	case column == Degrees && t.mayBeRadians(i):
		return "has no unit, and its phases are small enough to be radians"
	case slices.Contains(phases, column) && t.says(i, "delay", "lag"):
		return "may hold the phases or their negatives"
	case column == Amplitude && t.isBare(i) && !t.fromCST() && (high <= 0 && low < -1 || t.has(phases...) && -low > high):
		return "has no unit, and its negative numbers may be in dB"
	case column == Attenuation && high <= 0:
		return "is negative, and may hold the loss or the gain"
	case column == Ignored && !t.has(phases...) && t.says(i, "phi", "theta", "psi", "phase"):
		return "may hold the phases"
	}
	return ""
}

var (
	inDecibels = regexp.MustCompile(`(\bin |[(\[]|units?\W+)db[a-z]?\b`)
	inRadians  = regexp.MustCompile(`\brad(ians?)?\b`)
)

// noteOfWeights tells where a column is read in one way, and its cells or the notes above it hint at another.
func (t *Table) noteOfWeights(i int) {
	name, column := t.sheet.ColumnName(i), t.Columns[i]
	if !slices.Contains(magnitudes, column) && !slices.Contains(phases, column) {
		return
	}
	units, anyBare := t.unitsOfCells(i)
	otherKind := func(unit sheet.Unit) bool { return unit.Dimension != units[0].Dimension }
	switch {
	case slices.ContainsFunc(units, otherKind):
		t.assume("%s mixes kinds of unit; a power of 1 W counts as an amplitude of 1 V", name)
	case len(units) > 0 && anyBare && t.units[i].Dimension == sheet.Bare:
		t.assume("some numbers in %s have no unit, and are taken as %s", name, column)
	case column == Amplitude && t.isBare(i) && inDecibels.MatchString(t.preamble()):
		t.assume("%s is taken as linear, although a note above it speaks of dB", name)
	case column == Amplitude && t.isBare(i) && t.says(i, "gain"):
		t.assume("%s is taken as a linear amplitude, and not as a power or in dB", name)
	case column == Degrees && t.isBare(i) && inRadians.MatchString(t.preamble()):
		t.assume("%s is taken in degrees, although a note above it speaks of radians", name)
	}
}
