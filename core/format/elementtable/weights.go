package elementtable

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"beamstudio/core/format/internal/sheet"
	"beamstudio/core/format/internal/text"
	"beamstudio/core/mask"
)

func (t *Table) wrongUnit(row sheet.Row, column int) error {
	return text.Errorf(row.Line, "%.40q in %s has a unit or a size that does not fit %s; write it like the other values",
		row.Cell(column), t.sheet.ColumnName(column), t.Columns[column])
}

func rowOrder(count int) []int {
	places := make([]int, count)
	for i := range places {
		places[i] = i
	}
	return places
}

// places returns the index, among count elements, of the element in each row.
func (t *Table) places(count int) ([]int, error) {
	var numbers []int
	if column := slices.Index(t.Columns, Element); column >= 0 {
		numbers = t.wholeNumbers(column)
	}
	rows := len(t.sheet.Rows)
	if rows > count || numbers == nil && rows < count {
		return nil, fmt.Errorf("there are %d weights for %d elements; give a row for each element, or number the rows in a column headed \"element\"", rows, count)
	}
	if numbers == nil || rows == count && slices.IsSorted(numbers) && len(slices.Compact(slices.Clone(numbers))) == rows {
		return rowOrder(count), nil
	}
	first := min(slices.Min(numbers), 1)
	seen := make([]bool, count)
	for i, n := range numbers {
		numbers[i] -= first
		if numbers[i] >= count {
			return nil, text.Errorf(t.sheet.Rows[i].Line, "there is no element %d among %d; number them from 1", n, count)
		}
		if seen[numbers[i]] {
			return nil, text.Errorf(t.sheet.Rows[i].Line, "element %d is given twice; give each one row", n)
		}
		seen[numbers[i]] = true
	}
	if !slices.IsSorted(numbers) {
		t.assume("the rows are put in the order of their elements' numbers")
	}
	return numbers, nil
}

// Weights returns the weights of an array of count elements.
// Where the rows are numbered, those of dropped elements may be left out: their weights are 0.
func (t *Table) Weights(count int) ([]complex128, error) {
	weights, err := t.weights(count)
	return weights, text.InFile(t.name, err)
}

func (t *Table) weights(count int) ([]complex128, error) {
	const cure = `head the columns "amplitude" and "phase (deg)", or "real" and "imaginary"`
	if err := t.checkColumns(cure, slices.Concat(magnitudes, phases)...); err != nil {
		return nil, err
	}
	if t.has(Imaginary) && !t.has(Real) {
		return nil, fmt.Errorf("there are imaginary parts, but no real ones; %s", cure)
	}
	places, err := t.places(count)
	if err != nil {
		return nil, err
	}
	values, err := t.agreedWeights()
	if err != nil {
		return nil, err
	}
	if len(values) < count {
		t.assume("%d of the %d elements have no row, and are taken as dropped", count-len(values), count)
	}
	if !t.has(Degrees, Radians, Imaginary) && !slices.ContainsFunc(values, func(w complex128) bool { return imag(w) != 0 }) {
		t.assume("there are no phases, so each is taken as 0")
	}
	if !text.InNaturalOrder(t.names()) {
		t.assume("the rows are taken as they stand, although the numbers in their names are in another order")
	}
	on, err := t.switches()
	if err != nil {
		return nil, err
	}
	weights := make([]complex128, count)
	var off []int
	for i, w := range values {
		if on == nil || on[i] {
			weights[places[i]] = w
		} else if w != 0 {
			off = append(off, places[i]+1)
		}
	}
	if len(off) > 0 {
		t.assume("the elements that the table switches off (%s) are given the weight 0", listNumbers(off))
	}
	return weights, nil
}

// agreedWeights returns each row's weight. A table that gives them in several forms may have been edited
// in just one, so all must agree, but for a common scale and the rounding of a printed table.
func (t *Table) agreedWeights() ([]complex128, error) {
	const tolerance = 0.02
	if t.has(Degrees) && t.has(Radians) {
		if err := t.checkPhasesAgree(tolerance); err != nil {
			return nil, err
		}
	}
	if !t.has(magnitudes...) {
		t.assume("there are only phases, so every amplitude is taken as 1")
		return t.weightsFrom(-1)
	}
	var first []complex128
	var firstColumn int
	for _, form := range magnitudes {
		column := slices.Index(t.Columns, form)
		if column < 0 {
			continue
		}
		values, err := t.weightsFrom(column)
		if err != nil {
			return nil, err
		}
		if t.isComplex(column) && t.has(Degrees, Radians, Imaginary) && first == nil {
			t.assume("%s holds whole complex weights, so no other column adds to their phases", t.sheet.ColumnName(column))
		}
		if first == nil {
			first, firstColumn = values, column
			continue
		}
		scale, firstScale := complex(peak(values), 0), complex(peak(first), 0)
		for i, w := range values {
			a, b := w/scale, first[i]/firstScale
			if carriesPhase := form == Amplitude || t.has(Imaginary) && !t.has(Amplitude); !carriesPhase || !t.has(phases...) {
				a, b = complex(cmplx.Abs(a), 0), complex(cmplx.Abs(b), 0)
			}
			if cmplx.Abs(a-b) > tolerance {
				return nil, text.Errorf(t.sheet.Rows[i].Line, "the weight from %s differs from the one from %s; remove the columns that are out of date, or choose the columns",
					t.sheet.ColumnName(column), t.sheet.ColumnName(firstColumn))
			}
		}
	}
	if t.has(Imaginary) && t.has(phases...) && !t.has(Amplitude, DB, Attenuation, Power) {
		t.assume("the phases are those of the real and imaginary parts, and their own column is ignored")
	}
	return first, nil
}

// checkPhasesAgree compares the phases in degrees with those in radians, to a tolerance in radians.
func (t *Table) checkPhasesAgree(tolerance float64) error {
	degrees := slices.Index(t.Columns, Degrees)
	radians := slices.Index(t.Columns, Radians)
	for _, row := range t.sheet.Rows {
		a, errA := t.phase(row, degrees)
		b, errB := t.phase(row, radians)
		if errA == nil && errB == nil && math.Abs(math.Remainder(a-b, 2*math.Pi)) > tolerance {
			return text.Errorf(row.Line, "%s and %s give different phases; remove the one that is out of date, or choose the columns",
				t.sheet.ColumnName(degrees), t.sheet.ColumnName(radians))
		}
	}
	return nil
}

func peak(weights []complex128) (largest float64) {
	for _, w := range weights {
		largest = max(largest, cmplx.Abs(w))
	}
	return largest
}

// weightsFrom reads the weights whose size is in a column, or 1 if that is negative.
func (t *Table) weightsFrom(column int) ([]complex128, error) {
	weights := make([]complex128, len(t.sheet.Rows))
	for i, row := range t.sheet.Rows {
		w, err := t.weight(row, column)
		if err != nil {
			return nil, err
		}
		if size := cmplx.Abs(w); math.IsNaN(size) || size > 1e100 {
			return nil, t.wrongUnit(row, max(column, 0))
		}
		weights[i] = w
	}
	return weights, nil
}

func (t *Table) weight(row sheet.Row, column int) (complex128, error) {
	size := 1.0
	if column >= 0 {
		if w, ok := sheet.Complex(row.Cell(column)); ok {
			return w, nil
		}
		var err error
		size, err = t.magnitude(row, column)
		if err != nil {
			return 0, err
		}
		if other := slices.Index(t.Columns, Imaginary); other >= 0 && t.Columns[column] == Real {
			imaginary, err := t.magnitude(row, other)
			return complex(size, imaginary), err
		}
	}
	other := slices.IndexFunc(t.Columns, func(c Column) bool { return slices.Contains(phases, c) })
	if other < 0 || size == 0 {
		return complex(size, 0), nil
	}
	phase, err := t.phase(row, other)
	return cmplx.Rect(size, phase), err
}

// phase returns a cell in radians.
func (t *Table) phase(row sheet.Row, column int) (float64, error) {
	phase, unit, err := t.sheet.Number(row, column)
	if ofHeading := t.units[column]; unit.Dimension == sheet.Bare && ofHeading == sheet.UnitOf("mrad") {
		unit = ofHeading
	}
	switch {
	case unit.Dimension == sheet.Angle:
		phase *= unit.Size * math.Pi / 180
	case unit.Dimension != sheet.Bare:
		return 0, t.wrongUnit(row, column)
	case t.Columns[column] == Degrees:
		phase *= math.Pi / 180
	}
	return phase, err
}

// magnitude returns a cell as a linear factor. A unit in the cell outranks the column's.
func (t *Table) magnitude(row sheet.Row, column int) (float64, error) {
	x, unit, err := t.sheet.Decibels(row, column)
	if err != nil {
		return 0, err
	}
	form := t.Columns[column]
	if unit.Dimension == sheet.Bare {
		unit = sheet.Unit{Dimension: sheet.Field, Size: 1}
		switch form {
		case DB, Attenuation:
			unit.Dimension = sheet.Level
		case Power:
			unit.Dimension = sheet.Power
		}
		if t.units[column].Dimension == unit.Dimension {
			unit = t.units[column]
		}
	}
	switch {
	case unit.Dimension == sheet.Field:
		return x * unit.Size, nil
	case unit.Dimension == sheet.Power && x >= 0:
		return math.Sqrt(x * unit.Size), nil
	case unit.Dimension == sheet.Level && form == Attenuation:
		return mask.Amplitude(-x) * unit.Size, nil
	case unit.Dimension == sheet.Level && x == mask.FloorDB: // how a weight of 0 is written
		return 0, nil
	case unit.Dimension == sheet.Level:
		return mask.Amplitude(x) * unit.Size, nil
	}
	return 0, t.wrongUnit(row, column)
}
