// Package elementtable reads tables that have a row for each element: layouts and weights.
//
// It takes CSV, TSV, text and xlsx as people save them, HFSS custom arrays, Edit Sources tables and
// pattern indexes, CST and FEKO array files, and Beam Studio's own tables and JSON. Reading gives a Table,
// whose columns and unit can be looked at and changed before its positions or weights are taken.
package elementtable

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/sheet"
	"beamstudio/core/format/internal/text"
)

// Column is what a column holds.
type Column string

// The columns.
const (
	Ignored     Column = "ignored"
	Element     Column = "element" // its number, or its port's name
	X           Column = "x"
	Y           Column = "y"
	Z           Column = "z"
	Amplitude   Column = "amplitude"
	DB          Column = "db"
	Attenuation Column = "attenuation" // in dB: the negative of DB
	Power       Column = "power"       // the square of the amplitude
	Degrees     Column = "degrees"
	Radians     Column = "radians"
	Real        Column = "real"
	Imaginary   Column = "imaginary"
	Name        Column = "name" // beside the element's number
	Phi         Column = "phi"  // the angles of an array.Rotation
	Theta       Column = "theta"
	Psi         Column = "psi"
	Subarray    Column = "subarray" // its number or its name
	Enabled     Column = "enabled"  // yes or no
	Disabled    Column = "disabled"
)

// Columns lists all that a column can hold.
func Columns() []Column {
	return []Column{
		Ignored, Element, X, Y, Z, Amplitude, DB, Attenuation, Power, Degrees, Radians, Real, Imaginary,
		Name, Phi, Theta, Psi, Subarray, Enabled, Disabled,
	}
}

// OfLayout reports whether a layout has a use for the column.
func (c Column) OfLayout() bool {
	return !slices.Contains(magnitudes, c) && !slices.Contains(phases, c) && c != Imaginary
}

// Table is a file's table, and what was made of it. Change Columns and Unit to read it in another way.
type Table struct {
	Header []string   // as written; nil if there is none
	Rows   [][]string // as written, each with a cell for every column
	// Columns says what each column holds. All are Ignored where the file leaves that in doubt;
	// Positions and Weights then say why.
	Columns []Column
	// Unit is that of the positions. It is empty if the file does not say, or says it of some numbers only;
	// those are then converted to the unit that is set here.
	Unit        design.Unit
	FrequencyHz float64  // 0 if the file does not say
	Assumptions []string // what a person should be told was assumed or left out

	name        string
	sheet       *sheet.Sheet
	units       []sheet.Unit // of each column's bare numbers
	stated      design.Unit  // Unit, as it was found
	found       []Column     // from the headings, even where a doubt has emptied Columns
	doubt       error
	isLayout    bool
	inCodePage  bool  // so that letters outside ASCII are only guessed
	unitColumns []int // for each column, that which holds the units of its lengths, or −1
}

// ReadLayout reads the file at path as ParseLayout does.
func ReadLayout(path string) (*Table, error) { return read(path, ParseLayout) }

// ReadWeights reads the file at path as ParseWeights does.
func ReadWeights(path string) (*Table, error) { return read(path, ParseWeights) }

func read(path string, parse func([]byte, string) (*Table, error)) (*Table, error) {
	data, err := text.ReadFile(path, design.MaxTableBytes)
	if err != nil {
		return nil, err
	}
	return parse(data, path)
}

// ParseLayout reads a table that is to give positions. Errors begin with name.
func ParseLayout(data []byte, name string) (*Table, error) {
	return parse(data, name, true)
}

// ParseWeights reads a table that is to give weights. Errors begin with name.
func ParseWeights(data []byte, name string) (*Table, error) {
	return parse(data, name, false)
}

func parse(data []byte, name string, isLayout bool) (*Table, error) {
	// A lone row of at least shortestRow numbers is a list, and not one element.
	shortestRow, find := 3, (*Table).findWeights
	if isLayout {
		shortestRow, find = 4, (*Table).findPositions
	}
	s, err := parseSheet(data, name)
	if err != nil {
		return nil, text.InFile(name, err)
	}
	if liesOnItsSide(s, shortestRow) {
		s.Transpose()
		if s.Header == nil {
			s.Notes.Add("the table is read with a column for each element")
		}
	}
	const widest = 1024
	if len(s.Rows) > design.ElementLimit || s.Width > widest {
		return nil, fmt.Errorf("%s: %d rows of %d columns are over the limit of %d elements and %d columns; give one row for each element",
			name, len(s.Rows), s.Width, design.ElementLimit, widest)
	}
	t := &Table{Header: s.Header, Assumptions: s.Notes, name: name, sheet: s, units: make([]sheet.Unit, s.Width)}
	for _, row := range s.Rows {
		t.Rows = append(t.Rows, append(slices.Clone(row.Cells), make([]string, s.Width-len(row.Cells))...))
	}
	t.Columns = slices.Repeat([]Column{Ignored}, s.Width)
	t.isLayout = isLayout
	t.inCodePage = text.InCodePage(data) && !bytes.HasPrefix(data, []byte("PK"))
	t.findUnitColumns()
	t.doubt = s.Doubt
	if t.doubt == nil {
		t.doubt = find(t)
	}
	t.findUnit()
	t.findFrequency()
	t.found = slices.Clone(t.Columns)
	if t.doubt != nil {
		t.Columns = slices.Repeat([]Column{Ignored}, s.Width)
	}
	return t, nil
}

func parseSheet(data []byte, name string) (*sheet.Sheet, error) {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".m", ".nec":
		return nil, errors.New("MATLAB scripts and NEC decks are written, but not read; give a table, such as CSV")
	}
	if format := text.Foreign(data); format != "" {
		return nil, fmt.Errorf("this is %s, which is not read; give a table with a row for each element, as CSV or xlsx", format)
	}
	if source, err := text.Decode(data); err == nil && strings.HasPrefix(strings.TrimSpace(source), "{") {
		data, err = jsonAsText(source)
		if err != nil {
			return nil, err
		}
	}
	return sheet.Parse(data, func(heading string) bool { return interpret(heading).column != "" }, design.ElementLimit)
}

// liesOnItsSide reports whether a table has a column for each element, as MATLAB keeps its vectors and positions.
func liesOnItsSide(s *sheet.Sheet, shortestRow int) bool {
	const widestUpright = 6 // three coordinates and their errors
	if s.Header != nil || s.Counted || len(s.Rows) > widestUpright {
		return false
	}
	headed, bare := s.Width > 2, true
	for _, row := range s.Rows {
		m := interpret(row.Cell(0))
		headed = headed && m.exact && m.column != "" && m.column != Ignored && !sheet.IsNumber(row.Cell(0))
		bare = bare && sheet.IsNumber(row.Cell(0))
	}
	if headed {
		return slices.ContainsFunc(s.Rows, func(row sheet.Row) bool { return interpret(row.Cell(0)).column != Element })
	}
	const fekoColumns = 5
	return bare && (len(s.Rows) == 1 && s.Width >= shortestRow && s.Width != fekoColumns || len(s.Rows) <= len(axes) && s.Width > widestUpright)
}

// SetColumns sets Columns from a list such as "element,x,y,-,amplitude,degrees".
// A dash, or no entry at all, ignores a column.
func (t *Table) SetColumns(list string) error {
	names := strings.Split(strings.ToLower(list), ",")
	if len(names) > len(t.Columns) {
		return fmt.Errorf("%s: %d columns are named, but the table has %d; name no more than it has", t.name, len(names), len(t.Columns))
	}
	columns := slices.Repeat([]Column{Ignored}, len(t.Columns))
	for i, name := range names {
		switch column := Column(strings.TrimSpace(name)); {
		case slices.Contains(Columns(), column):
			columns[i] = column
		case column != "-" && column != "":
			return fmt.Errorf("%q is not a kind of column; choose from %s", name, joinColumns(Columns()))
		}
	}
	t.Columns, t.Assumptions = columns, t.sheet.Notes
	return nil
}

// SetAxes says which columns, counted from 1, hold x, y and z, with 0 for a coordinate that has none.
// The rows are then taken as they stand. Names, rotations, subarrays and switches are still read by their headings.
func (t *Table) SetAxes(numbers []int) error {
	columns := slices.Repeat([]Column{Ignored}, len(t.found))
	for i, number := range numbers {
		if i >= len(axes) || number < 0 || number > len(columns) || number > 0 && columns[number-1] != Ignored {
			return fmt.Errorf("%v are not the columns of x, y and z among the %d of %s; count them from 1, with 0 for a coordinate that has none",
				numbers, len(columns), t.name)
		}
		if number > 0 {
			columns[number-1] = axes[i]
		}
	}
	for i, column := range t.found {
		switch {
		case columns[i] != Ignored || slices.Contains(axes, column):
		case column != Element:
			columns[i] = column
		case t.wholeNumbers(i) == nil && !slices.Contains(t.found, Name):
			columns[i] = Name
		}
	}
	t.Columns, t.Assumptions = columns, t.sheet.Notes
	return nil
}

func joinColumns(columns []Column) string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = string(column)
	}
	return strings.Join(names, ", ")
}

// checkColumns makes sure that no column is given twice, and one of those wanted is there.
func (t *Table) checkColumns(cure string, wanted ...Column) error {
	for i, column := range t.Columns {
		if first := slices.Index(t.Columns, column); column != Ignored && first < i {
			return fmt.Errorf("columns %d and %d both hold %s; ignore one of them", first+1, i+1, column)
		}
	}
	switch {
	case len(t.Columns) != t.sheet.Width:
		return fmt.Errorf("%d columns are named, but the table has %d; name each", len(t.Columns), t.sheet.Width)
	case t.has(wanted...):
		return nil
	case t.doubt != nil:
		return fmt.Errorf("%w; %s, or choose the columns", t.doubt, cure)
	default:
		return fmt.Errorf("no column holds %s; %s, or choose the columns", joinColumns(wanted), cure)
	}
}

func (t *Table) has(columns ...Column) bool {
	return slices.ContainsFunc(columns, func(c Column) bool { return slices.Contains(t.Columns, c) })
}

func (t *Table) assume(format string, args ...any) {
	(*text.Notes)(&t.Assumptions).Add(format, args...)
}

// assumeOfPositions makes a note that does not bear on a table of weights.
func (t *Table) assumeOfPositions(format string, args ...any) {
	if t.isLayout {
		t.assume(format, args...)
	}
}
