// Package plotview is the widget that shows a figure, with zoom, pan and a cursor, and hands presses to an editor.
// Figures are drawn off the window's goroutine; handles and the cursor are light objects on top.
package plotview

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/look"
	"beamstudio/plotting"
)

// Host is the window that a plot lies in.
type Host interface {
	// Post runs a function on the window's goroutine, later.
	Post(func())
	// Scale returns the screen's pixels to the point.
	Scale() float64
	// Pointing is told what lies under the pointer; the text is empty when it leaves.
	Pointing(text string)
	// Touched is told of a press, before it is acted on.
	Touched(p *Plot)
	// PlotMenu returns the entries of a plot's context menu.
	PlotMenu(p *Plot) []*fyne.MenuItem
	// Trouble is told why a figure could not be drawn.
	Trouble(error)
}

// Plot shows one figure.
type Plot struct {
	widget.BaseWidget
	// Editor may be nil.
	Editor Editor
	// ReadOut, which may be nil, says what lies at a point of the picture.
	ReadOut func(f plotting.Frame, at r2.Vec) string
	Compact bool
	Title   string
	// FreeAxes lets the wheel zoom x alone, and y alone with Ctrl. Otherwise both keep their scale.
	FreeAxes bool
	// CoarseInDrag draws one pixel to the point during a drag, for a figure that is slow to draw on a dense screen.
	CoarseInDrag bool

	host   Host
	figure plotting.Figure
	shown  plotting.Figure // lags behind it while a picture is drawn
	window plotting.Window // the user's zoom
	frame  plotting.Frame  // of the picture on show
	dark   bool
	scale  float64

	drawing, stale bool
	picture        *canvas.Image
	empty          *look.Label
	overlay        *overlay
	layers         []fyne.CanvasObject // outlive the renderer, which the toolkit drops while a plot is hidden
	pointer
}

// New returns a plot that shows nothing yet.
func New(host Host) *Plot {
	p := &Plot{host: host, empty: look.Muted("").Wrapped(360), overlay: newOverlay()}
	p.picture = &canvas.Image{ScaleMode: canvas.ImageScaleFastest}
	p.picture.Hide() // the toolkit would paint it empty, and keep that
	p.layers = []fyne.CanvasObject{look.NewPatch(look.Paper, 0), p.picture, container.NewCenter(p.empty), p.overlay.Container}
	p.cursor = desktop.DefaultCursor
	p.ExtendBaseWidget(p)
	return p
}

// SetFigure shows a figure, which must not be changed afterward.
func (p *Plot) SetFigure(f plotting.Figure) {
	p.figure = f
	p.empty.Say("")
	p.redraw()
}

// SetEmpty shows, in place of a figure, why there is none.
func (p *Plot) SetEmpty(why string) {
	p.figure, p.shown, p.frame = nil, nil, plotting.Frame{}
	p.picture.Hide()
	p.empty.Say(why)
	p.Remark()
}

// Shown returns the figure of the picture on show, or nil.
func (p *Plot) Shown() plotting.Figure { return p.shown }

// Figure returns the latest figure, or nil, with the style that shows the same part of it.
func (p *Plot) Figure() (plotting.Figure, plotting.Style) {
	return p.figure, plotting.Style{Window: p.window}
}

// Frame returns where the data lie in the picture on show; ok is false while there is none.
func (p *Plot) Frame() (f plotting.Frame, ok bool) { return p.frame, p.frame != plotting.Frame{} }

// Drawing reports whether the picture has yet to catch up with the figure.
func (p *Plot) Drawing() bool { return p.drawing }

// ResetZoom shows the whole figure.
func (p *Plot) ResetZoom() {
	if p.window != (plotting.Window{}) {
		p.window = plotting.Window{}
		p.redraw()
	}
}

// Zoom magnifies the figure about its middle.
func (p *Plot) Zoom(factor float64) {
	p.zoom(p.frame.Area.Center(), r2.Vec{X: factor, Y: factor})
}

func (p *Plot) zoom(at, factor r2.Vec) {
	if _, ok := p.Frame(); !ok {
		return
	}
	zoomed := p.wanted().Zoomed(at, factor)
	if factor.X != 1 {
		p.window.X = zoomed.X
	}
	if factor.Y != 1 {
		p.window.Y = zoomed.Y
	}
	p.redraw()
}

// wanted is the frame that the next picture will have, so that quick turns of the wheel add up.
func (p *Plot) wanted() plotting.Frame {
	f := p.frame
	if p.drawing && p.window.X != (plotting.Range{}) {
		f.Window.X = p.window.X
	}
	if p.drawing && p.window.Y != (plotting.Range{}) {
		f.Window.Y = p.window.Y
	}
	return f
}

// redraw starts a picture. While one is under way, any number of requests become one more.
func (p *Plot) redraw() {
	size := p.Size()
	if p.figure == nil || size.Width < 40 || size.Height < 40 {
		return
	}
	p.stale = p.drawing
	if p.drawing {
		return
	}
	p.drawing = true
	p.dark = look.IsDark()
	p.scale = p.host.Scale()
	style := plotting.Style{
		Title: p.Title, Dark: p.dark, Compact: p.Compact, Window: p.window,
		Width: float64(size.Width), Height: float64(size.Height),
	}
	if p.drag != nil {
		style.Window = p.pressed.Window // the axes must not move under the pointer
	}
	figure, scale := p.figure, p.scale
	if p.drag != nil && p.CoarseInDrag {
		scale = min(scale, 1)
	}
	go func() {
		var frame plotting.Frame
		picture, err := document.Guard(func() (picture *image.RGBA, _ error) {
			picture, frame = plotting.Render(figure, style, scale)
			return picture, nil
		})
		p.host.Post(func() { p.present(figure, picture, scale, frame, err) })
	}()
}

func (p *Plot) present(figure plotting.Figure, picture *image.RGBA, scale float64, frame plotting.Frame, err error) {
	p.drawing = false
	if p.scale != p.host.Scale() { // a window learns its screen's scale only as it opens there
		p.stale = true
	}
	if err != nil {
		p.host.Trouble(err)
	} else if p.figure != nil {
		p.shown = figure
		p.frame = frame
		p.picture.Image = picture
		if !p.stale { // at whole pixels, or the toolkit would blur it to fit
			pixels := picture.Rect.Size()
			p.picture.Resize(fyne.NewSize(float32(pixels.X)/float32(scale), float32(pixels.Y)/float32(scale)))
		}
		p.picture.Show()
		p.picture.Refresh()
		canvas.Refresh(p) // the toolkit ignores that for a picture which it has not painted lately
		p.Remark()
		if p.hovering {
			p.point(p.hover)
		}
	}
	if p.stale {
		p.redraw()
	}
}

// Remark draws the editor's marks again.
func (p *Plot) Remark() {
	var marks []Mark
	if frame, ok := p.Frame(); ok && p.Editor != nil {
		marks = p.Editor.Marks(frame)
	}
	p.overlay.mark(marks, p.frame.Area)
}

// CreateRenderer implements fyne.Widget.
func (p *Plot) CreateRenderer() fyne.WidgetRenderer { return renderer{p} }

type renderer struct{ *Plot }

func (r renderer) Layout(size fyne.Size) {
	if size == r.layers[0].Size() {
		return
	}
	for _, layer := range r.layers {
		layer.Resize(size)
	}
	r.redraw()
}

func (r renderer) Refresh() {
	if r.dark != look.IsDark() || r.scale != r.host.Scale() {
		r.redraw()
	}
	for _, layer := range r.layers {
		layer.Refresh()
	}
}

func (r renderer) MinSize() fyne.Size           { return fyne.NewSize(120, 90) }
func (r renderer) Objects() []fyne.CanvasObject { return r.layers }
func (r renderer) Destroy()                     {}
