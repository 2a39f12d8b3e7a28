package plotview

import (
	"math"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/plotting"
)

// Press is a press of the primary button.
type Press struct {
	At     r2.Vec
	Shift  bool
	Double bool // the second of two in one place
}

// Drag is what follows a Press. Its functions may be nil.
type Drag struct {
	Move func(at r2.Vec, shift bool)
	// End is called on release. A drag that is cancelled gets Cancel instead.
	End, Cancel func()
	// Boxed, when set, has the drag stretch a box, and is given it on release.
	Boxed func(box r2.Box)
}

// Editor acts on presses.
type Editor interface {
	// Press returns nil to leave the drag to pan the plot.
	Press(f plotting.Frame, press Press) *Drag
	// Cursor returns the pointer's shape at a point.
	Cursor(f plotting.Frame, at r2.Vec) desktop.Cursor
	Marks(f plotting.Frame) []Mark
}

// pointer is a Plot's state of pressing and dragging.
type pointer struct {
	drag      *Drag
	panning   bool
	moved     bool
	pressed   plotting.Frame // as it was at the press
	from, at  r2.Vec
	pressTime time.Time
	cursor    desktop.Cursor
	hover     r2.Vec
	hovering  bool
}

func vec(p fyne.Position) r2.Vec { return r2.Vec{X: float64(p.X), Y: float64(p.Y)} }

func position(v r2.Vec) fyne.Position { return fyne.NewPos(float32(v.X), float32(v.Y)) }

// holds reports whether a point lies in a box, or so near that it was meant to.
func holds(box r2.Box, at r2.Vec, slack float64) bool {
	return at.X >= box.Min.X-slack && at.X <= box.Max.X+slack && at.Y >= box.Min.Y-slack && at.Y <= box.Max.Y+slack
}

// held reports whether a modifier key is down, which drag and scroll events do not say.
func held(modifier fyne.KeyModifier) bool {
	driver, ok := fyne.CurrentApp().Driver().(desktop.Driver)
	return ok && driver.CurrentKeyModifiers()&modifier != 0
}

// MouseDown implements desktop.Mouseable. The toolkit reports a drag only once it has left the handle.
func (p *Plot) MouseDown(e *desktop.MouseEvent) {
	p.release()
	p.host.Touched(p)
	at := vec(e.Position)
	frame, ok := p.Frame()
	if !ok || e.Button == desktop.MouseButtonSecondary || !holds(frame.Area, at, 24) {
		return
	}
	double := !p.moved && time.Since(p.pressTime) < 400*time.Millisecond && r2.Norm(r2.Sub(at, p.from)) < 4
	p.pressed, p.from, p.at, p.moved, p.pressTime = frame, at, at, false, time.Now()
	if double {
		p.pressTime = time.Time{}
	}
	if p.Editor != nil && e.Button == desktop.MouseButtonPrimary {
		p.drag = p.Editor.Press(frame, Press{At: at, Shift: e.Modifier&fyne.KeyModifierShift != 0, Double: double})
	}
	p.panning = p.drag == nil
	if p.panning && double {
		p.ResetZoom()
		p.panning = false
	}
}

// Dragged implements fyne.Draggable.
func (p *Plot) Dragged(e *fyne.DragEvent) {
	p.at, p.moved = vec(e.Position), true
	switch {
	case p.panning:
		p.window = p.pressed.Panned(r2.Sub(p.at, p.from))
		p.redraw()
	case p.drag == nil:
	case p.drag.Boxed != nil:
		p.overlay.stretch(p.box())
	case p.drag.Move != nil:
		p.drag.Move(p.at, held(fyne.KeyModifierShift))
	}
	p.point(p.at)
}

func (p *Plot) box() r2.Box { return r2.Box{Min: p.from, Max: p.at}.Canon() }

// DragEnd implements fyne.Draggable.
func (p *Plot) DragEnd() { p.release() }

// MouseUp implements desktop.Mouseable.
func (p *Plot) MouseUp(*desktop.MouseEvent) { p.release() }

func (p *Plot) release() {
	drag := p.drop()
	if drag == nil {
		return
	}
	if drag.Boxed != nil {
		drag.Boxed(p.box())
	}
	if drag.End != nil {
		drag.End()
	}
}

// CancelDrag abandons the drag under way, and reports whether there was one.
func (p *Plot) CancelDrag() bool {
	drag := p.drop()
	if drag != nil && drag.Cancel != nil {
		drag.Cancel()
	}
	return drag != nil
}

func (p *Plot) drop() *Drag {
	drag := p.drag
	p.drag = nil
	p.panning = false
	if drag != nil {
		p.overlay.stretch(r2.Box{})
		p.redraw()
	}
	return drag
}

// TappedSecondary implements fyne.SecondaryTappable.
func (p *Plot) TappedSecondary(e *fyne.PointEvent) {
	menu := fyne.NewMenu("", p.host.PlotMenu(p)...)
	widget.ShowPopUpMenuAtPosition(menu, fyne.CurrentApp().Driver().CanvasForObject(p), e.AbsolutePosition)
}

// Scrolled implements fyne.Scrollable: the wheel zooms about the pointer.
func (p *Plot) Scrolled(e *fyne.ScrollEvent) {
	if p.drag != nil || p.panning {
		return
	}
	step := math.Exp(min(max(float64(e.Scrolled.DY)/120, -0.5), 0.5))
	factor, at := r2.Vec{X: step, Y: step}, vec(e.Position)
	if p.FreeAxes && (held(fyne.KeyModifierShortcutDefault) || at.X < p.frame.Area.Min.X) {
		factor.X = 1
	} else if p.FreeAxes {
		factor.Y = 1
	}
	p.zoom(at, factor)
}

// MouseIn implements desktop.Hoverable.
func (p *Plot) MouseIn(e *desktop.MouseEvent) { p.MouseMoved(e) }

// MouseMoved implements desktop.Hoverable.
func (p *Plot) MouseMoved(e *desktop.MouseEvent) {
	at := vec(e.Position)
	p.cursor = desktop.DefaultCursor
	if frame, ok := p.Frame(); ok && p.Editor != nil && holds(frame.Area, at, 8) {
		p.cursor = p.Editor.Cursor(frame, at)
	}
	p.point(at)
}

// MouseOut implements desktop.Hoverable.
func (p *Plot) MouseOut() { p.point(r2.Vec{X: -1}) }

// Cursor implements desktop.Cursorable.
func (p *Plot) Cursor() desktop.Cursor { return p.cursor }

// point moves the crosshair, and reads out what lies under it.
func (p *Plot) point(at r2.Vec) {
	frame, ok := p.Frame()
	text := ""
	p.hover, p.hovering = at, holds(frame.Area, at, 0)
	if ok && p.ReadOut != nil && p.hovering {
		text = p.ReadOut(frame, at)
	}
	p.overlay.crosshair(at, frame.Area, text != "" && !p.Compact)
	p.host.Pointing(text)
}
