package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
)

// Progress is a thin bar that fills from the left.
type Progress struct {
	*fyne.Container
	done float32
}

// NewProgress returns an empty bar.
func NewProgress() *Progress {
	p := &Progress{}
	p.Container = container.New(filled{&p.done}, NewPatch(theme.ColorNameButton, 3), NewPatch(theme.ColorNamePrimary, 3))
	return p
}

// Set fills a share of the bar, in 0…1.
func (p *Progress) Set(done float64) {
	p.done = float32(min(max(done, 0), 1))
	p.Layout.Layout(p.Objects, p.Size())
}

type filled struct{ share *float32 }

func (filled) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSquareSize(6) }

func (f filled) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	objects[0].Resize(size)
	objects[1].Resize(fyne.NewSize(max(*f.share*size.Width, size.Height), size.Height))
}
