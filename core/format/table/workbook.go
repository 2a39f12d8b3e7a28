package table

import (
	"errors"
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"
)

// writeWorkbook puts the table on one worksheet, and the notes on another.
func (t *Table) writeWorkbook(w io.Writer) (err error) {
	if len(t.Rows) >= excelize.TotalRows || len(t.Header) > excelize.MaxColumns {
		return fmt.Errorf("%d rows of %d columns do not fit in a workbook; use .csv", len(t.Rows), len(t.Header))
	}
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	if err := book.SetSheetName(book.GetSheetName(0), "Table"); err != nil {
		return err
	}
	if err := fill(book, "Table", t.withHeader(), t.Header != nil); err != nil {
		return err
	}
	if len(t.Notes) > 0 {
		notes := make([][]Cell, len(t.Notes))
		for i, note := range t.Notes {
			notes[i] = []Cell{Text(note)}
		}
		if _, err := book.NewSheet("Notes"); err != nil {
			return err
		}
		if err := fill(book, "Notes", notes, false); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func fill(book *excelize.File, sheet string, rows [][]Cell, headed bool) error {
	stream, err := book.NewStreamWriter(sheet)
	if err != nil {
		return err
	}
	var style excelize.RowOpts
	if headed {
		style.StyleID, err = book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
		if err != nil {
			return err
		}
		frozen := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
		if err := errors.Join(stream.SetColWidth(1, max(len(rows[0]), 1), 16), stream.SetPanes(frozen)); err != nil {
			return err
		}
	}
	for i, row := range rows {
		values := make([]any, len(row))
		for j, cell := range row {
			if cell.isNumber {
				values[j] = cell.number
			} else if cell.text != "" {
				values[j] = cell.text
			}
		}
		if err := stream.SetRow(fmt.Sprint("A", i+1), values, style); err != nil {
			return err
		}
		style = excelize.RowOpts{}
	}
	return stream.Flush()
}
