// Package sheet shows a table of text, of any length, in columns that fill the room.
package sheet

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/look"
)

// Sheet is a read-only table under a header. Columns of numbers are aligned to the right, and words to the left.
type Sheet struct {
	*fyne.Container
	// OnSelected, which may be nil, is told of a click on a cell.
	OnSelected func(row, column int)
	// Alarming, which may be nil, says whether a row is to be in red.
	Alarming func(row int) bool

	table   *grid
	header  []string
	rows    int
	cell    func(row, column int) string
	columns []column
	marked  int // the row that is highlighted, or −1
}

type column struct {
	width   float32 // the least that holds its text
	numeric bool
}

// New returns an empty sheet.
func New() *Sheet {
	s := &Sheet{marked: -1}
	template := func(label func(string) *look.Label) func() fyne.CanvasObject {
		return func() fyne.CanvasObject {
			l, backing := label(""), look.NewPatch(theme.ColorNameSelection, 0)
			l.Elastic = true
			backing.Hide()
			return container.NewStack(backing, look.Inset(5, 2, l))
		}
	}
	s.table = &grid{sheet: s}
	s.table.Length, s.table.CreateCell, s.table.UpdateCell = func() (int,
		int) {
		return s.rows, len(s.header)
	}, template(look.Text), s.write
	s.table.ShowHeaderRow, s.table.CreateHeader, s.table.UpdateHeader = true, template(look.Strong), s.write
	s.table.ExtendBaseWidget(s.table)
	s.Container = container.New(filling{s}, look.NewPatch(look.Paper, 0), s.table)
	return s
}

// grid is the toolkit's table, but gives the focus up after a click: it would keep every key, Escape included.
type grid struct {
	widget.Table
	sheet *Sheet
}

func (g *grid) Tapped(e *fyne.PointEvent) {
	clicked := widget.TableCellID{Row: -1}
	g.OnSelected = func(id widget.TableCellID) { clicked = id }
	g.Table.Tapped(e)
	g.UnselectAll()
	if c := fyne.CurrentApp().Driver().CanvasForObject(g); c != nil {
		c.Unfocus()
	}
	if g.sheet.OnSelected != nil && clicked.Row >= 0 {
		g.sheet.OnSelected(clicked.Row, clicked.Col)
	}
}

func (s *Sheet) write(id widget.TableCellID, cell fyne.CanvasObject) {
	if id.Row >= s.rows || id.Col < 0 || id.Col >= len(s.header) {
		return
	}
	parts := cell.(*fyne.Container).Objects
	text, ink := look.Typeset(s.header[id.Col]), theme.ColorNameForeground
	if id.Row >= 0 {
		text = look.Typeset(s.cell(id.Row, id.Col))
		if s.Alarming != nil && s.Alarming(id.Row) {
			ink = theme.ColorNameError
		}
	}
	look.Reveal(parts[0], id.Row >= 0 && id.Row == s.marked)
	label := parts[1].(*fyne.Container).Objects[0].(*look.Label)
	label.Text = text
	label.Colour = ink
	label.Trailing = s.columns[id.Col].numeric
	label.Refresh()
}

// Fill shows a table whose cells are asked for as they come into view.
func (s *Sheet) Fill(header []string, rows int, cell func(row, column int) string) {
	const sampled, longest = 20, 40
	if rows < s.rows {
		s.table.ScrollToTop() // the toolkit's table would stay scrolled past its new end, and show nothing
		s.marked = -1
	}
	s.header = header
	s.rows = rows
	s.cell = cell
	s.columns = make([]column, len(header))
	for i, title := range header {
		c, figures := column{width: look.Strong(title).MinSize().Width + 12}, 0
		for row := 0; row < rows; row += 1 + rows/sampled {
			text := cell(row, i)
			c.width = max(c.width, 7.4*float32(min(utf8.RuneCountInString(text), longest))+12)
			if first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, "-(")); unicode.IsDigit(first) {
				figures++
			} else if len(text) > len("off") {
				figures--
			}
		}
		c.numeric = figures > 0
		s.columns[i] = c
	}
	s.spread(s.Size().Width)
	s.table.Refresh()
}

// FillText shows rows of text, the header first.
func (s *Sheet) FillText(cells [][]string) {
	s.Fill(cells[0], len(cells)-1, func(row, column int) string { return cells[row+1][column] })
}

// Mark highlights a row and scrolls to it, or with −1 highlights none.
func (s *Sheet) Mark(row int) {
	if row == s.marked {
		return
	}
	s.marked = row
	if row >= 0 {
		s.table.ScrollTo(widget.TableCellID{Row: row})
	}
	s.table.Refresh()
}

// Decimals returns the places after the point that show the largest of a column's values to some figures.
func Decimals(largest float64, figures int) int {
	if !(largest > 0) {
		return 0
	}
	return min(max(figures-1-int(math.Floor(math.Log10(largest))), 0), 12)
}

// spread widens the columns in proportion, if they leave room.
func (s *Sheet) spread(width float32) {
	total := float32(0)
	for _, c := range s.columns {
		total += c.width
	}
	room := width - 4*float32(len(s.columns)) - 6
	for i, c := range s.columns {
		s.table.SetColumnWidth(i, float32(int(c.width*max(room/total, 1))))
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
