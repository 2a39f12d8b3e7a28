package plotview

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/gui/internal/look"
)

// Mark is a handle that an editor shows.
type Mark struct {
	At       r2.Vec
	Selected bool
	Ring     bool // goes round something that the figure draws itself
}

// overlay holds what moves faster than a figure is drawn.
type overlay struct {
	*fyne.Container
	across, down, box *canvas.Rectangle
	handles           []*canvas.Circle
}

func newOverlay() *overlay {
	o := &overlay{across: &canvas.Rectangle{}, down: &canvas.Rectangle{}, box: &canvas.Rectangle{StrokeWidth: 1}}
	o.Container = container.NewWithoutLayout(o.across, o.down, o.box)
	for _, object := range o.Objects {
		object.Hide()
	}
	return o
}

func fit(object fyne.CanvasObject, box r2.Box) {
	object.Move(position(box.Min))
	object.Resize(fyne.NewSize(float32(box.Size().X), float32(box.Size().Y)))
}

func (o *overlay) crosshair(at r2.Vec, area r2.Box, visible bool) {
	look.Reveal(o.across, visible)
	look.Reveal(o.down, visible)
	if !visible {
		return
	}
	grey := color.NRGBA{R: 128, G: 138, B: 155, A: 90}
	o.across.FillColor, o.down.FillColor = grey, grey
	fit(o.across, r2.NewBox(area.Min.X, at.Y, area.Max.X, at.Y+1))
	fit(o.down, r2.NewBox(at.X, area.Min.Y, at.X+1, area.Max.Y))
}

func (o *overlay) stretch(box r2.Box) {
	o.box.FillColor, o.box.StrokeColor = theme.Color(theme.ColorNameSelection), theme.Color(theme.ColorNamePrimary)
	fit(o.box, box)
	look.Reveal(o.box, !box.Empty())
}

func (o *overlay) mark(marks []Mark, area r2.Box) {
	const most = 600
	shown := 0
	for _, m := range marks {
		if !holds(area, m.At, 1) || shown == most {
			continue
		}
		if shown == len(o.handles) {
			o.handles = append(o.handles, &canvas.Circle{StrokeWidth: 1.5})
			o.Objects = append(o.Objects, o.handles[shown])
		}
		handle, radius := o.handles[shown], 4.0
		handle.FillColor, handle.StrokeColor = theme.Color(look.Paper), theme.Color(look.Faint)
		if m.Selected {
			radius, handle.FillColor, handle.StrokeColor = 5.5, theme.Color(theme.ColorNamePrimary), theme.Color(look.Paper)
		}
		if m.Ring {
			radius, handle.FillColor, handle.StrokeColor = 10, color.Transparent, theme.Color(theme.ColorNamePrimary)
		}
		fit(handle, r2.NewBox(m.At.X-radius, m.At.Y-radius, m.At.X+radius, m.At.Y+radius))
		handle.Show()
		shown++
	}
	for _, handle := range o.handles[shown:] {
		look.Reveal(handle, false)
	}
	canvas.Refresh(o.Container)
}
