package sheet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	maxUnpackedBytes = 128 << 20
	maxTags          = 6_000_000 // of XML; a cell has two to four
	maxCells         = 4_000_000 // in a worksheet, the empty ones included
)

// parseWorkbook takes the first visible worksheet that has known headings or, failing that, numbers.
func parseWorkbook(data []byte, known Known, maxRows int) (found *Sheet, err error) {
	unreadable := func(cause any) error {
		return fmt.Errorf("the workbook cannot be read (%v); save it again as .xlsx or CSV", cause)
	}
	defer func() {
		if cause := recover(); cause != nil { // the library trusts a workbook's indices
			found, err = nil, unreadable(cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes})
	if err != nil {
		return nil, unreadable(err)
	}
	defer func() { _ = book.Close() }()
	if countTags(book) > maxTags {
		return nil, errors.New("the workbook is over the limit of some 1,500,000 cells; save the one worksheet that is needed as CSV")
	}
	var chosen string
	var firstFault error
	tables := 0
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		rows, err := worksheetRows(book, name, maxRows+spareRows+1)
		if err != nil {
			return nil, unreadable(err)
		}
		if len(rows) > maxRows+spareRows {
			tables++
			firstFault = cmp.Or(firstFault, errTooLong(maxRows))
			continue
		}
		s, err := fromCells(rows, known)
		if err != nil && !slices.ContainsFunc(rows, Row.isData) {
			continue
		}
		if err != nil {
			if err = fmt.Errorf("worksheet %q: %w", name, err); found == nil && s.hasKnown(known) {
				return nil, err
			}
			tables++
			firstFault = cmp.Or(firstFault, err)
			continue
		}
		tables++
		if found == nil || !found.hasKnown(known) && s.hasKnown(known) {
			found, chosen = s, name
		}
	}
	if len(book.GetSheetList()) == 0 {
		return nil, errors.New("this is a zip archive, and no xlsx workbook; unpack it, or save the table as .xlsx or CSV")
	}
	if found == nil {
		return nil, cmp.Or(firstFault, errNoNumbers)
	}
	if tables > 1 {
		found.Notes.Add("of %d worksheets with numbers, %q is read", tables, chosen)
	}
	return found, nil
}

// countTags measures the work of reading a workbook, which packs so well that its size says nothing.
func countTags(book *excelize.File) (count int) {
	for name, part := range book.Pkg.Range {
		if xml, ok := part.([]byte); ok && strings.HasSuffix(fmt.Sprint(name), ".xml") {
			count += bytes.Count(xml, []byte("<"))
		}
	}
	return count
}

func (s *Sheet) hasKnown(known Known) bool { return slices.ContainsFunc(s.Header, known) }

// fromCells arranges a worksheet, which may be a text table that was opened without being split.
func fromCells(rows []Row, known Known) (*Sheet, error) {
	if !slices.ContainsFunc(rows, Row.isData) && !slices.ContainsFunc(rows, func(r Row) bool { return len(r.Cells) > 1 }) {
		var source strings.Builder
		line := 1
		for _, row := range rows {
			source.WriteString(strings.Repeat("\n", row.Line-line) + row.raw)
			line = row.Line
		}
		return parseText(source.String(), known)
	}
	s := &Sheet{}
	return s, s.arrange(rows, known)
}

// worksheetRows returns a worksheet's first rows that hold something, up to a count.
func worksheetRows(book *excelize.File, name string, count int) ([]Row, error) {
	cursor, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = cursor.Close() }()
	var rows []Row
	for line, size := 1, 0; len(rows) < count && cursor.Next(); line++ {
		cells, err := cursor.Columns(excelize.Options{RawCellValue: true}) // and not as rounded for display
		if err != nil {
			return nil, err
		}
		size += len(cells) + 1
		if size > maxCells {
			return nil, fmt.Errorf("it has over %d cells", maxCells)
		}
		for i := range cells {
			cells[i] = clean(cells[i])
		}
		cells = trimEnd(cells)
		if len(cells) > 0 {
			raw := strings.Join(filled(cells), "\t")
			rows = append(rows, Row{Line: line, Cells: cells, raw: raw, comment: isComment(cells[0]) && numbersIn(cells) == 0 && len(cells) == 1})
		}
	}
	return rows, cursor.Error()
}
