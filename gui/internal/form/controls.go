package form

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/look"
)

// Option is one of a Choice's values, with its words.
type Option[T comparable] struct {
	Value T
	Label string
}

// Options lists values, each with its words.
type Options[T comparable] []Option[T]

// With returns the list with one more option.
func (o Options[T]) With(value T, label string) Options[T] { return append(o, Option[T]{value, label}) }

// Label returns the words for a value. One that is not listed stands for the first.
func (o Options[T]) Label(value T) string { return o[o.Index(value)].Label }

// Index returns the place of a value in the list, or 0.
func (o Options[T]) Index(value T) int {
	return max(slices.IndexFunc(o, func(option Option[T]) bool { return option.Value == value }), 0)
}

// Offer begins a list of options.
func Offer[T comparable](value T, label string) Options[T] { return Options[T]{{value, label}} }

// Selector is a drop-down list.
type Selector struct {
	widget.Select
	watched
	current func() string
}

// Choice returns a drop-down list. A value that is not listed shows as the first option.
func Choice[T comparable](options Options[T], get func() T, set func(T)) *Selector {
	s := &Selector{current: func() string { return options.Label(get()) }}
	for _, o := range options {
		s.Options = append(s.Options, o.Label)
	}
	s.OnChanged = func(string) {
		chosen := options[s.SelectedIndex()]
		if chosen.Label != s.current() {
			set(chosen.Value)
		}
		s.Sync()
	}
	s.ExtendBaseWidget(s)
	return s
}

// Sync implements Control.
func (s *Selector) Sync() {
	if label := s.current(); label != s.Selected {
		s.Selected = label
		s.Refresh()
	}
}

// CreateRenderer implements fyne.Widget. It gives the list the outline that a field has.
func (s *Selector) CreateRenderer() fyne.WidgetRenderer {
	r := &outlined{s.Select.CreateRenderer(), &canvas.Rectangle{StrokeWidth: 1, CornerRadius: theme.Size(theme.SizeNameInputRadius)}}
	r.outline.StrokeColor = theme.Color(theme.ColorNameInputBorder)
	return r
}

type outlined struct {
	fyne.WidgetRenderer
	outline *canvas.Rectangle
}

func (r *outlined) Objects() []fyne.CanvasObject {
	return append(slices.Clip(r.WidgetRenderer.Objects()), r.outline)
}

func (r *outlined) Layout(size fyne.Size) {
	r.WidgetRenderer.Layout(size)
	r.outline.Resize(size)
}

func (r *outlined) Refresh() {
	r.outline.StrokeColor = theme.Color(theme.ColorNameInputBorder)
	r.WidgetRenderer.Refresh()
}

// Checkbox is a box to tick.
type Checkbox struct {
	widget.Check
	watched
	get func() bool
}

// Check returns a box to tick.
func Check(label string, get func() bool, set func(bool)) *Checkbox {
	c := &Checkbox{get: get}
	c.Text = label
	c.OnChanged = func(ticked bool) {
		set(ticked)
		c.Sync()
	}
	c.ExtendBaseWidget(c)
	return c
}

// Flag returns a box that is tied to a variable.
func Flag(label string, variable *bool, changed func()) *Checkbox {
	return Check(label, func() bool { return *variable }, func(ticked bool) {
		*variable = ticked
		changed()
	})
}

// Pick returns a drop-down list that is tied to a variable.
func Pick[T comparable](options Options[T], variable *T, changed func()) *Selector {
	return Choice(options, func() T { return *variable }, func(value T) {
		*variable = value
		changed()
	})
}

// Sync implements Control.
func (c *Checkbox) Sync() {
	if ticked := c.get(); ticked != c.Checked {
		c.Checked = ticked
		c.Refresh()
	}
}

// watched tells a control's form when it gains the focus.
type watched struct{ tell func() }

func (w *watched) whenFocused(tell func()) { w.tell = tell }

func (w *watched) gained() {
	if w.tell != nil {
		w.tell()
	}
}

// FocusGained implements fyne.Focusable.
func (s *Selector) FocusGained() {
	s.Select.FocusGained()
	s.gained()
}

// FocusGained implements fyne.Focusable.
func (c *Checkbox) FocusGained() {
	c.Check.FocusGained()
	c.gained()
}

// FocusGained implements fyne.Focusable.
func (b *Pushbutton) FocusGained() {
	b.Button.FocusGained()
	b.gained()
}

// A control keeps the focus after a click, so it passes on the keys that it has no use for.

func passKey(from fyne.CanvasObject, key *fyne.KeyEvent) {
	if c := fyne.CurrentApp().Driver().CanvasForObject(from); c != nil && c.OnTypedKey() != nil {
		c.OnTypedKey()(key)
	}
}

// TypedKey implements fyne.Focusable.
func (c *Checkbox) TypedKey(key *fyne.KeyEvent) { passKey(c, key) }

// TypedKey implements fyne.Focusable.
func (s *Selector) TypedKey(key *fyne.KeyEvent) {
	s.Select.TypedKey(key)
	passKey(s, key)
}

// Pushbutton is a button in a form.
type Pushbutton struct {
	widget.Button
	watched
	enabled func() bool
}

// Button returns a button. The icon may be nil.
func Button(label string, icon fyne.Resource, tapped func()) *Pushbutton {
	b := &Pushbutton{}
	b.Text, b.Icon, b.OnTapped = label, icon, tapped
	b.ExtendBaseWidget(b)
	return b
}

// Flat takes the button's background away, and returns it.
func (b *Pushbutton) Flat() *Pushbutton {
	b.Importance = widget.LowImportance
	return b
}

// EnabledWhen has the button work only while a condition holds, and returns it.
func (b *Pushbutton) EnabledWhen(condition func() bool) *Pushbutton {
	b.enabled = condition
	return b
}

// Sync implements Control.
func (b *Pushbutton) Sync() {
	if b.enabled != nil {
		look.Enable(b, b.enabled())
	}
}

// MenuButton returns a button that drops a menu.
func MenuButton(label string, icon fyne.Resource, items func() []*fyne.MenuItem) *Pushbutton {
	b := Button(label, icon, nil)
	b.OnTapped = func() {
		c := fyne.CurrentApp().Driver().CanvasForObject(b)
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items()...), c, fyne.NewPos(0, b.Size().Height), b)
	}
	return b
}
