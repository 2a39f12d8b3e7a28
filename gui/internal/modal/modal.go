// Package modal holds the dialogs that any part of the window may open: a frame with buttons, and a file picker.
package modal

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
)

// Action is a button of a dialog.
type Action struct {
	Label string
	// Do may be nil. It runs after the dialog has closed.
	Do func()
	// Ready may be nil. It runs first, and keeps the dialog open by returning false.
	Ready func() bool
}

// Cancel is the action that only closes a dialog.
var Cancel = Action{Label: "Cancel"}

// Over returns an action that leaves its dialog open, under whatever it opens.
func Over(label string, do func()) Action {
	return Action{Label: label, Ready: func() bool {
		do()
		return false
	}}
}

// Dialog is a box over the window. Escape takes its first action, and Enter its last.
type Dialog struct {
	widget.BaseWidget
	body    fyne.CanvasObject
	popUp   *widget.PopUp
	actions []Action
	closed  bool
}

// Show opens a dialog.
func Show(c fyne.Canvas, title string, content fyne.CanvasObject, actions ...Action) *Dialog {
	d := &Dialog{actions: actions}
	buttons := look.Row(8, layout.NewSpacer())
	var last *keyButton
	for i, action := range actions {
		last = &keyButton{dialog: d}
		last.Text, last.OnTapped = action.Label, func() { d.take(i) }
		last.ExtendBaseWidget(last)
		buttons.Add(look.Sized(max(last.MinSize().Width+16, 84), 30, last))
	}
	last.Importance = widget.HighImportance
	heading := look.Heading(title)
	heading.Elastic = true
	body := container.NewBorder(heading, buttons, nil, nil, look.Inset(0, 10, fitted(c, content)))
	d.body = look.Inset(16, 12, body)
	d.ExtendBaseWidget(d)
	d.popUp = widget.NewModalPopUp(d, c)
	d.popUp.Show()
	if field := d.wire(content); field != nil {
		c.Focus(field)
	} else {
		c.Focus(last)
	}
	return d
}

// Room returns the largest content that a dialog can show whole on a canvas.
func Room(c fyne.Canvas) fyne.Size {
	frame := fyne.NewSize(56, 124) // the margins, the title and the buttons
	return c.Size().Subtract(frame)
}

// fitted has content scroll if it is too large for the window, so that the dialog's buttons stay in reach.
func fitted(c fyne.Canvas, content fyne.CanvasObject) fyne.CanvasObject {
	needs := content.MinSize()
	gets := needs.Min(Room(c))
	if gets == needs {
		return content
	}
	scroll := container.NewScroll(content)
	scroll.SetMinSize(gets)
	return scroll
}

// CreateRenderer implements fyne.Widget.
func (d *Dialog) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(d.body) }

// Top returns the topmost dialog on a canvas, or nil.
func Top(c fyne.Canvas) *Dialog {
	for _, overlay := range slices.Backward(c.Overlays().List()) {
		if popUp, ok := overlay.(*widget.PopUp); ok {
			if d, ok := popUp.Content.(*Dialog); ok {
				return d
			}
		}
	}
	return nil
}

// Key acts on a key that no control of the dialog has taken.
func (d *Dialog) Key(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyEscape:
		d.dismiss()
	case fyne.KeyReturn, fyne.KeyEnter:
		d.Accept()
	}
}

// wire has the dialog's fields pass Enter and Escape on to it, and returns the first that shows.
func (d *Dialog) wire(object fyne.CanvasObject) (first *form.Field) {
	switch o := object.(type) {
	case *form.Field:
		o.OnEscape = d.dismiss
		if o.OnEnter == nil {
			o.OnEnter = d.Accept
		}
		return o
	case *fyne.Container:
		for _, child := range o.Objects {
			if field := d.wire(child); first == nil && child.Visible() {
				first = field
			}
		}
	}
	return first
}

func (d *Dialog) take(index int) {
	action := d.actions[index]
	if d.closed || action.Ready != nil && !action.Ready() {
		return
	}
	d.Close()
	if action.Do != nil {
		action.Do()
	}
}

func (d *Dialog) dismiss() { d.take(0) }

// Accept takes the dialog's last action.
func (d *Dialog) Accept() { d.take(len(d.actions) - 1) }

// Close removes the dialog, and takes no action.
func (d *Dialog) Close() {
	if !d.closed {
		d.closed = true
		d.popUp.Hide()
	}
}

// keyButton is a dialog's button, which also answers to Enter and Escape.
type keyButton struct {
	widget.Button
	dialog *Dialog
}

func (b *keyButton) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyEscape:
		b.dialog.dismiss()
	case fyne.KeyReturn, fyne.KeyEnter:
		b.OnTapped()
	default:
		b.Button.TypedKey(key)
	}
}

// Ask shows a form, and goes on once all that is typed in it is accepted.
func Ask(c fyne.Canvas, title, verb string, f *form.Form, do func()) {
	f.Sync()
	Show(c, title, f.AtWidth(), Cancel, Action{Label: verb, Ready: f.Valid, Do: do})
}

// DismissAll closes every dialog on a canvas, as Escape would.
func DismissAll(c fyne.Canvas) {
	for d := Top(c); d != nil; d = Top(c) {
		d.dismiss()
	}
}

// TextWidth is the width at which a dialog's message wraps.
const TextWidth = 440

// Message opens a dialog that holds only text.
func Message(c fyne.Canvas, title, text string, actions ...Action) *Dialog {
	if len(actions) == 0 {
		actions = []Action{{Label: "OK"}}
	}
	return Show(c, title, look.Sized(TextWidth, 0, look.Text(text).Wrapped(TextWidth)), actions...)
}
