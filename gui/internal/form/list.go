package form

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/look"
)

// List is a list of lines, each with an icon or, as a heading, with none. Unlike the toolkit's, it selects with the arrow keys,
// and passes Enter and Escape on.
type List struct {
	widget.List
	current int
}

// NewList returns a list that tells selected of each choice.
func NewList(length func() int, line func(index int) (string, fyne.Resource), selected func(index int)) *List {
	l := &List{}
	l.Length, l.HideSeparators = length, true
	l.CreateItem = func() fyne.CanvasObject {
		label := look.Text("")
		label.Elastic = true
		return look.Inset(8, 3, look.Cells([]float32{16}, widget.NewIcon(nil), label))
	}
	l.UpdateItem = func(index int, row fyne.CanvasObject) {
		cells := row.(*fyne.Container).Objects[0].(*fyne.Container)
		text, icon := line(index)
		cells.Objects[0].(*widget.Icon).SetResource(icon)
		label := cells.Objects[1].(*look.Label)
		label.Text = text
		label.Bold = icon == nil
		look.Reveal(cells.Objects[0], icon != nil)
		cells.Refresh()
	}
	l.OnSelected = func(index int) {
		l.current = index
		selected(index)
	}
	l.ExtendBaseWidget(l)
	return l
}

// TypedKey implements fyne.Focusable.
func (l *List) TypedKey(key *fyne.KeyEvent) {
	l.List.TypedKey(key)
	switch key.Name {
	case fyne.KeyUp:
		l.Select(l.current - 1)
	case fyne.KeyDown:
		l.Select(l.current + 1)
	default:
		passKey(l, key)
	}
}
