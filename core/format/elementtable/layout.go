package elementtable

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/internal/sheet"
	"beamstudio/core/format/internal/text"
)

// Layout is all that a table says of an array's elements. Each list is in their order, or nil.
type Layout struct {
	Positions []r3.Vec // in the table's Unit
	Rotations []array.Rotation
	Names     []string
	Groups    []int // each element's subarray
	Off       []int // the numbers, from 1, of the elements that are switched off
}

// Layout returns the positions, as Positions does, with whatever else the columns say of the elements.
func (t *Table) Layout() (*Layout, error) {
	positions, err := t.Positions()
	if err != nil {
		return nil, err
	}
	rotations, rotationErr := t.rotations()
	on, switchErr := t.switches()
	if err := cmp.Or(rotationErr, switchErr); err != nil {
		return nil, text.InFile(t.name, err)
	}
	places := t.layoutOrder()
	l := &Layout{
		Positions: positions, Rotations: reordered(rotations, places),
		Names: reordered(t.distinctNames(), places), Groups: reordered(t.groups(), places),
	}
	if i := slices.IndexFunc(l.Names, func(name string) bool { return utf8.RuneCountInString(name) < len(name) }); i >= 0 && t.inCodePage {
		t.assume("the text is not UTF-8, so the letters of a name such as %.40q are a guess; save the file as UTF-8", l.Names[i])
	}
	for n, isOn := range reordered(on, places) {
		if !isOn {
			l.Off = append(l.Off, n+1)
		}
	}
	return l, nil
}

func reordered[T any](ofRows []T, places []int) []T {
	ofElements := slices.Clone(ofRows)
	for i, item := range ofRows {
		ofElements[places[i]] = item
	}
	return ofElements
}

// Positions returns the positions in Unit; a coordinate that has no column is 0.
// They follow the rows, unless a column numbers those same rows in another order.
func (t *Table) Positions() ([]r3.Vec, error) {
	if err := t.checkColumns(`head the columns "x", "y" and "z"`, axes...); err != nil {
		return nil, text.InFile(t.name, err)
	}
	positions := make([]r3.Vec, len(t.sheet.Rows))
	for i, row := range t.sheet.Rows {
		p := &positions[i]
		for axis, field := range []*float64{&p.X, &p.Y, &p.Z} {
			column := slices.Index(t.Columns, axes[axis])
			if column < 0 {
				continue
			}
			var err error
			*field, err = t.length(row, column)
			if err != nil {
				return nil, text.InFile(t.name, err)
			}
		}
	}
	return reordered(positions, t.layoutOrder()), nil
}

// layoutOrder returns the index of the element in each row.
func (t *Table) layoutOrder() []int {
	places, err := t.places(len(t.sheet.Rows))
	if err != nil {
		t.assume("the elements' numbers repeat or leave gaps, so the rows are taken as they stand, and numbered from 1")
		return rowOrder(len(t.sheet.Rows))
	}
	return places
}

func (t *Table) length(row sheet.Row, column int) (float64, error) {
	x, unit, err := t.cell(row, column)
	if unit.Dimension == sheet.Bare {
		unit = t.units[column]
	}
	wanted := cmp.Or(t.stated, t.Unit)
	switch metres := wanted.Metres(); {
	case err != nil:
		return 0, err
	case unit.Dimension == sheet.Length && metres > 0:
		x *= unit.Size / metres
		if !math.IsInf(x, 0) {
			return x, nil
		}
	case unit.Dimension == sheet.Bare, unit.Dimension == sheet.Wavelength && wanted == design.Wavelength:
		return x, nil
	case isLength(unit) && wanted == "":
		return 0, text.Errorf(row.Line, "%.40q has a unit, but other lengths have none; say which unit those are in", row.Cell(column))
	}
	return 0, t.wrongUnit(row, column)
}

// rotations returns that of each row, or nil if no element is turned.
func (t *Table) rotations() ([]array.Rotation, error) {
	rotations := make([]array.Rotation, len(t.sheet.Rows))
	for i, row := range t.sheet.Rows {
		turn := &rotations[i]
		for k, angle := range []*float64{&turn.Phi, &turn.Theta, &turn.Psi} {
			column := slices.Index(t.Columns, turns[k])
			if column < 0 {
				continue
			}
			x, unit, err := t.sheet.Number(row, column)
			if err != nil {
				return nil, err
			}
			unit = cmp.Or(unit, t.angleUnit(column))
			*angle = x * unit.Size
			if unit.Dimension != sheet.Angle || math.Abs(*angle) > 720 {
				return nil, t.wrongUnit(row, column)
			}
		}
	}
	if !slices.ContainsFunc(rotations, func(r array.Rotation) bool { return r != array.Rotation{} }) {
		return nil, nil
	}
	t.assume("the elements are turned by Rz(φ)·Ry(θ)·Rz(ψ), with ψ about each one's own z axis")
	for _, kind := range turns {
		if i := slices.Index(t.Columns, kind); i >= 0 && t.mayBeRadians(i) {
			t.assume("%s is taken in degrees, although its angles are small enough to be radians", t.sheet.ColumnName(i))
		}
	}
	return rotations, nil
}

func (t *Table) angleUnit(column int) sheet.Unit {
	if t.units[column].Dimension == sheet.Angle {
		return t.units[column]
	}
	return sheet.UnitOf("deg")
}

// groups returns the subarray of each row. Subarrays that have names are numbered as they first come.
func (t *Table) groups() []int {
	column := slices.Index(t.Columns, Subarray)
	if column < 0 {
		return nil
	}
	if numbers := t.wholeNumbers(column); numbers != nil {
		return numbers
	}
	numberOf := map[string]int{}
	groups := make([]int, len(t.sheet.Rows))
	for i, row := range t.sheet.Rows {
		name := row.Cell(column)
		if name == "" {
			t.assume("%s has empty cells, and is ignored", t.sheet.ColumnName(column))
			return nil
		}
		if numberOf[name] == 0 {
			numberOf[name] = len(numberOf) + 1
		}
		groups[i] = numberOf[name]
	}
	return groups
}

var (
	yesWords = strings.Fields("1 true yes y x wahr ja")
	noWords  = strings.Fields("0 false no n - falsch nein")
	onWords  = strings.Fields("on enabled active driven ok")
	offWords = strings.Fields("off disabled inactive passive terminated failed dead dummy")
)

// switches returns whether the element of each row is on, or nil if no column says.
func (t *Table) switches() ([]bool, error) {
	var on []bool
	for column, kind := range t.Columns {
		if kind != Enabled && kind != Disabled {
			continue
		}
		if on == nil {
			on = slices.Repeat([]bool{true}, len(t.sheet.Rows))
		}
		for i, row := range t.sheet.Rows {
			isOn, ok := readSwitch(row.Cell(column), kind)
			if !ok {
				return nil, text.Errorf(row.Line, "%.40q in %s does not say whether the element is on; write yes or no",
					row.Cell(column), t.sheet.ColumnName(column))
			}
			on[i] = on[i] && isOn
		}
	}
	return on, nil
}

func readSwitch(cell string, kind Column) (on, ok bool) {
	switch word := strings.ToLower(cell); {
	case slices.Contains(yesWords, word):
		return kind == Enabled, true
	case slices.Contains(noWords, word), word == "" && kind == Disabled:
		return kind == Disabled, true
	case slices.Contains(onWords, word):
		return true, kind == Enabled
	default:
		return false, slices.Contains(offWords, word) && kind == Enabled
	}
}

// distinctNames returns the name in each row, or nil unless each has one of its own.
func (t *Table) distinctNames() []string {
	names := t.names()
	if distinct := slices.Compact(slices.Sorted(slices.Values(names))); len(distinct) < len(names) || slices.Contains(names, "") {
		return nil
	}
	return names
}

// names returns the name in each row, such as its port's; nil if the elements only have numbers.
func (t *Table) names() []string {
	column := slices.Index(t.Columns, Name)
	if column < 0 {
		column = slices.Index(t.Columns, Element)
		if column < 0 || t.wholeNumbers(column) != nil {
			return nil
		}
	}
	names := make([]string, len(t.sheet.Rows))
	for i, row := range t.sheet.Rows {
		names[i] = row.Cell(column)
	}
	return names
}

// PositionsFor returns the positions in a design's unit, which is taken for theirs if the table names none.
func (t *Table) PositionsFor(d *design.Design) ([]r3.Vec, error) {
	quiet := *t // what is assumed about the positions does not bear on the weights
	quiet.Unit = cmp.Or(t.Unit, d.Array.Unit)
	positions, err := quiet.Positions()
	if err != nil || quiet.Unit == d.Array.Unit {
		return positions, err
	}
	listed := design.Design{FrequencyHz: d.FrequencyHz, WaveSpeed: d.WaveSpeed, Array: design.Array{Unit: quiet.Unit}}
	scale := listed.WavelengthsPerUnit() / d.WavelengthsPerUnit()
	if !(scale > 0) || math.IsInf(scale, 0) {
		return nil, fmt.Errorf("%s: its positions are in %s, and the design's are not; give the design frequency_hz", t.name, quiet.Unit)
	}
	for n, p := range positions {
		positions[n] = r3.Scale(scale, p)
	}
	return positions, nil
}

// Misplaced returns the first element that a weight table puts elsewhere than a design does, or 0.
// Only what can be compared counts: a table with every element, in a known unit. It may have another origin.
func (t *Table) Misplaced(d *design.Design) int {
	const slack = 0.01 // wavelengths, for the rounding of a printed table
	listed, err := t.PositionsFor(d)
	positions, layoutErr := d.Array.Layout()
	if err != nil || layoutErr != nil || len(listed) != len(positions) || t.Unit == "" {
		return 0
	}
	for n, p := range positions {
		apart := r3.Sub(r3.Sub(p, positions[0]), r3.Sub(listed[n], listed[0]))
		if r3.Norm(apart)*d.WavelengthsPerUnit() > slack {
			return n + 1
		}
	}
	return 0
}

// listNumbers writes the first few of some elements' numbers.
func listNumbers(numbers []int) string {
	const shown = 8
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers[:min(len(numbers), shown)]), "[]"), " ", ", ")
	if len(numbers) > shown {
		return fmt.Sprintf("%s and %d more", list, len(numbers)-shown)
	}
	return list
}
