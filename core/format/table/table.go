// Package table writes a table of numbers and text as CSV, TSV or an xlsx workbook.
// Text stays text: a spreadsheet never takes it for a formula.
package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"beamstudio/core/format/atomicfile"
)

// Table is rows of cells under a header.
type Table struct {
	Notes  []string // sentences above the header, such as the conventions
	Header []string
	Rows   [][]Cell
}

// Cell is a number or text. The zero Cell is blank.
type Cell struct {
	text     string
	number   float64
	isNumber bool
}

// Text returns a cell that holds s as text.
func Text(s string) Cell { return Cell{text: s} }

// Number returns a cell that holds x, or a blank one if x is not finite.
func Number(x float64) Cell {
	if x == 0 {
		x = 0 // without a minus sign
	}
	return Cell{number: x, isNumber: !math.IsNaN(x) && !math.IsInf(x, 0)}
}

// Float returns the cell's number, if it holds one.
func (c Cell) Float() (x float64, ok bool) { return c.number, c.isNumber }

// String returns the cell's text, or the shortest digits that read back as its number.
func (c Cell) String() string {
	if !c.isNumber {
		return c.text
	}
	if size := math.Abs(c.number); size >= 1 && size < 1e15 {
		return strconv.FormatFloat(c.number, 'f', -1, 64)
	}
	return strconv.FormatFloat(c.number, 'g', -1, 64)
}

// Format is a kind of file.
type Format string

// The formats.
const (
	CSV  Format = "csv"
	TSV  Format = "tsv" // also what spreadsheets take from the clipboard
	XLSX Format = "xlsx"
)

// Save replaces the file at path, in the format that its extension names: .csv, .tsv, .txt or .xlsx.
func (t *Table) Save(path string) error {
	format := Format(strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."))
	if format == "txt" {
		format = TSV
	}
	return atomicfile.Write(path, func(w io.Writer) error { return t.Write(w, format) })
}

// Write writes the table. In CSV and TSV each note is a line that begins with "#".
func (t *Table) Write(w io.Writer, format Format) error {
	switch format {
	case CSV:
		return t.writeDelimited(w, ',')
	case TSV:
		return t.writeDelimited(w, '\t')
	case XLSX:
		return t.writeWorkbook(w)
	default:
		return fmt.Errorf("%q is not a kind of table; use .csv, .tsv or .xlsx", format)
	}
}

func (t *Table) writeDelimited(w io.Writer, separator rune) error {
	for _, note := range t.Notes {
		// A note must stay one cell, whichever separator a spreadsheet assumes.
		words := strings.FieldsFunc(note, func(r rune) bool { return strings.ContainsRune(`,;"`, r) || unicode.IsSpace(r) || unicode.IsControl(r) })
		if _, err := fmt.Fprintln(w, "#", strings.Join(words, " ")); err != nil {
			return err
		}
	}
	out := csv.NewWriter(w)
	out.Comma = separator
	var record []string
	for _, row := range t.withHeader() {
		record = record[:0]
		for _, cell := range row {
			if cell.isNumber {
				record = append(record, cell.String())
			} else {
				record = append(record, defuse(cell.text))
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func (t *Table) withHeader() [][]Cell {
	if t.Header == nil {
		return t.Rows
	}
	header := make([]Cell, len(t.Header))
	for i, heading := range t.Header {
		header[i] = Text(heading)
	}
	return append([][]Cell{header}, t.Rows...)
}

// defuse keeps text on one line, and puts an apostrophe wherever a spreadsheet could begin a formula:
// at the start, and after a semicolon, at which some split every CSV file.
func defuse(s string) string {
	parts := strings.Split(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
