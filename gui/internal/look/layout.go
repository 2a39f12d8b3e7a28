package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Inset puts a margin round an object.
func Inset(across, down float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(down, down, across, across), object)
}

// Column stacks objects with a gap between them.
func Column(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(gap), objects...)
}

// Row sets objects side by side with a gap between them.
func Row(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedHBoxLayout(gap), objects...)
}

// Sized asks for a width and a height for an object, whatever its own. A zero leaves that side to the object.
func Sized(width, height float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(sized{width, height}, object)
}

type sized struct{ width, height float32 }

func (s sized) MinSize(objects []fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(s.width, s.height)
	if s.width == 0 {
		size.Width = objects[0].MinSize().Width
	}
	if s.height == 0 {
		size.Height = objects[0].MinSize().Height
	}
	return size
}

func (sized) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

// Cells sets objects side by side at the given widths. Those of width 0, or past the list, share what is left.
func Cells(widths []float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(cells(widths), objects...)
}

type cells []float32

const cellGap = 4

func (c cells) width(index int) float32 {
	if index < len(c) {
		return c[index]
	}
	return 0
}

func (c cells) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for i, o := range objects {
		if o.Visible() {
			size = fyne.NewSize(size.Width+c.width(i)+cellGap, max(size.Height, o.MinSize().Height))
		}
	}
	return size
}

func (c cells) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	left, sharing := size.Width+cellGap, float32(0)
	for i, o := range objects {
		if o.Visible() {
			left -= c.width(i) + cellGap
			if c.width(i) == 0 {
				sharing++
			}
		}
	}
	x := float32(0)
	for i, o := range objects {
		if !o.Visible() {
			continue
		}
		width := c.width(i)
		if width == 0 {
			width = max(left/sharing, 0)
		}
		o.Move(fyne.NewPos(x, 0))
		o.Resize(fyne.NewSize(width, size.Height))
		x += width + cellGap
	}
}

// Patch is a rectangle in one of the theme's colours.
type Patch struct {
	widget.BaseWidget
	colour fyne.ThemeColorName
	shape  *canvas.Rectangle
}

// NewPatch returns a patch with rounded corners.
func NewPatch(colour fyne.ThemeColorName, radius float32) *Patch {
	p := &Patch{colour: colour, shape: &canvas.Rectangle{FillColor: theme.Color(colour), CornerRadius: radius}}
	p.ExtendBaseWidget(p)
	return p
}

// SetColour changes the patch's colour.
func (p *Patch) SetColour(colour fyne.ThemeColorName) {
	if p.colour != colour {
		p.colour = colour
		p.Refresh()
	}
}

// Refresh implements fyne.Widget.
func (p *Patch) Refresh() {
	p.shape.FillColor = theme.Color(p.colour)
	p.BaseWidget.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (p *Patch) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(p.shape) }

// Flat returns a button without a background, for bars and lists.
func Flat(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, OnTapped: tapped, Importance: widget.LowImportance}
}

// Choose shows whether a flat button is the chosen one of its group.
func Choose(button *widget.Button, chosen bool) {
	importance := widget.LowImportance
	if chosen {
		importance = widget.HighImportance
	}
	if button.Importance != importance {
		button.Importance = importance
		button.Refresh()
	}
}

// WrappedButton returns a button whose words wrap within a width.
func WrappedButton(label string, width float32, tapped func()) fyne.CanvasObject {
	const margin = 8
	words := container.NewCenter(Strong(label).Wrapped(width - 2*margin))
	return container.NewStack(widget.NewButton("", tapped), Inset(margin, 5, words))
}
