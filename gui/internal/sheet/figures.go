package sheet

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"beamstudio/gui/internal/look"
	"beamstudio/plotting/report"
)

// Figures is rows of a name and a value. A value that has no room beside its name goes under it.
type Figures struct {
	*fyne.Container
	width float32
}

// NewFigures returns an empty list of a width.
func NewFigures(width float32) *Figures { return &Figures{look.Column(4), width} }

// Set shows the rows.
func (l *Figures) Set(rows []report.Row) {
	for len(l.Objects) < len(rows) {
		value := look.Text("").Wrapped(l.width)
		value.Trailing = true
		l.Objects = append(l.Objects, container.New(pair(l.width), look.Muted("").Wrapped(l.width), value))
	}
	for i, object := range l.Objects {
		look.Reveal(object, i < len(rows))
	}
	for i, row := range rows {
		line := l.Objects[i].(*fyne.Container)
		line.Objects[0].(*look.Label).SetText(row.Label)
		line.Objects[1].(*look.Label).SetText(look.Typeset(row.Value))
		line.Layout.Layout(line.Objects, line.Size())
	}
}

// pair is the layout of one row of Figures, at its width.
type pair float32

func (p pair) drop(objects []fyne.CanvasObject) float32 {
	if name := objects[0].MinSize(); name.Width+objects[1].MinSize().Width+8 > float32(p) {
		return name.Height
	}
	return 0
}

func (p pair) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(float32(p), p.drop(objects)+objects[1].MinSize().Height)
}

func (p pair) Layout(objects []fyne.CanvasObject, _ fyne.Size) {
	objects[0].Resize(objects[0].MinSize())
	objects[1].Resize(fyne.NewSize(float32(p), objects[1].MinSize().Height))
	objects[1].Move(fyne.NewPos(0, p.drop(objects)))
}
