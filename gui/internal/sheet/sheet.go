// Package sheet shows a table of text, of any length, in columns that fill the room.
package sheet

import (
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/look"
)

// Sheet is a read-only table under a header.
type Sheet struct {
	*fyne.Container
	// OnSelected, which may be nil, is told of a click on a cell.
	OnSelected func(row, column int)

	table  *widget.Table
	header []string
	rows   int
	cell   func(row, column int) string
	shares []float32
}

// New returns an empty sheet.
func New() *Sheet {
	s := &Sheet{}
	template := func(label func(string) *look.Label) func() fyne.CanvasObject {
		return func() fyne.CanvasObject {
			l := label("")
			l.Trailing, l.Elastic = true, true
			return look.Inset(5, 2, l)
		}
	}
	write := func(cell fyne.CanvasObject, text string) {
		cell.(*fyne.Container).Objects[0].(*look.Label).SetText(text)
	}
	s.table = widget.NewTable(func() (int, int) { return s.rows, len(s.header) }, template(look.Text),
		func(id widget.TableCellID, cell fyne.CanvasObject) {
			if id.Row < s.rows && id.Col < len(s.header) {
				write(cell, s.cell(id.Row, id.Col))
			}
		})
	s.table.ShowHeaderRow, s.table.CreateHeader = true, template(look.Strong)
	s.table.UpdateHeader = func(id widget.TableCellID, cell fyne.CanvasObject) {
		if id.Col >= 0 && id.Col < len(s.header) {
			write(cell, s.header[id.Col])
		}
	}
	s.table.OnSelected = func(id widget.TableCellID) {
		if s.OnSelected != nil && id.Row >= 0 {
			s.table.UnselectAll()
			s.OnSelected(id.Row, id.Col)
		}
	}
	s.Container = container.New(filling{s}, look.NewPatch(look.Paper, 0), s.table)
	return s
}

// Fill shows a table whose cells are asked for as they come into view.
func (s *Sheet) Fill(header []string, rows int, cell func(row, column int) string) {
	const sampled = 20
	s.header, s.rows, s.cell = header, rows, cell
	s.shares = make([]float32, len(header))
	for column, title := range header {
		s.shares[column] = look.Strong(title).MinSize().Width + 12
		for row := 0; row < rows; row += 1 + rows/sampled {
			s.shares[column] = max(s.shares[column], 7.4*float32(min(utf8.RuneCountInString(cell(row, column)), 40))+12)
		}
	}
	s.spread(s.Size().Width)
	s.table.Refresh()
}

// spread widens the columns in proportion, if they leave room.
func (s *Sheet) spread(width float32) {
	total := float32(0)
	for _, share := range s.shares {
		total += share
	}
	room := width - 4*float32(len(s.shares)) - 6
	for column, share := range s.shares {
		s.table.SetColumnWidth(column, float32(int(share*max(room/total, 1))))
	}
}

type filling struct{ sheet *Sheet }

func (filling) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(120, 60) }

func (f filling) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	if size == f.sheet.table.Size() {
		return
	}
	for _, o := range objects {
		o.Resize(size)
	}
	f.sheet.spread(size.Width)
}
