package form

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/look"
)

// Field is a line of text that changes its value on Enter, or when the focus leaves it.
// A value that is refused stays on show, with the reason, until it is mended or the value changes elsewhere.
type Field struct {
	widget.Entry
	watched
	// OnFocus, OnEnter and OnEscape may be nil. OnEnter is called after a value has been accepted.
	OnFocus, OnEnter, OnEscape func()

	get     func() string
	set     func(string) error
	value   string // as it was last read
	shown   string // the value as it was last written in the field, perhaps rounded to fit
	refusal error
	explain func()
	unit    func() string
	suffix  *look.Label
	numeric bool
	focused bool
	fresh   bool // just focused: a click selects everything
}

// Text returns a field for any text.
func Text(get func() string, set func(string) error) *Field {
	f := &Field{get: get, set: set, explain: func() {}}
	f.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	f.Scroll = container.ScrollHorizontalOnly
	f.ExtendBaseWidget(f)
	return f
}

// Unit shows a unit at the end of the field, and returns the field.
func (f *Field) Unit(unit string) *Field { return f.UnitOf(Fixed(unit)) }

// UnitOf is Unit for one that changes.
func (f *Field) UnitOf(unit func() string) *Field {
	f.unit, f.suffix = unit, look.Note("", 0)
	f.suffix.Trailing = true
	f.ActionItem = container.New(layout.NewCustomPaddedLayout(0, 0, 0, 6), f.suffix)
	return f
}

// Hint shows what an empty field means, and returns the field.
func (f *Field) Hint(hint string) *Field {
	f.PlaceHolder = hint
	return f
}

// Sync implements Control. What is being typed is left alone unless the value has changed.
func (f *Field) Sync() {
	if f.unit != nil {
		f.suffix.SetText(f.unit())
	}
	if value := f.get(); value != f.value {
		f.show(value)
	}
}

func (f *Field) show(value string) {
	f.value = value
	f.shown = f.fitted(value)
	if f.Text != f.shown {
		f.CursorColumn = 0 // or the text would stay scrolled to where a longer one ended
		f.SetText(f.shown)
	}
	f.refuse(nil)
}

// fitted rounds a number to as many decimals as the field has room for, but to no fewer than two figures.
// With the focus, the field shows all of it.
func (f *Field) fitted(value string) string {
	room := f.Size().Width - 2*theme.InnerPadding()
	if f.suffix != nil {
		room -= f.ActionItem.MinSize().Width
	}
	fits := func(text string) bool { return fyne.MeasureText(text, theme.TextSize(), f.TextStyle).Width <= room }
	if f.focused || !f.numeric || f.Size().IsZero() {
		return value
	}
	return shorten(value, fits)
}

// refit shows the value again for the present width and focus, unless something else is typed over it.
func (f *Field) refit() {
	if !f.Typing() && f.fitted(f.value) != f.shown {
		f.show(f.value)
	}
}

// Resize implements fyne.CanvasObject.
func (f *Field) Resize(size fyne.Size) {
	if size != f.Size() {
		f.Entry.Resize(size)
		f.refit()
	}
}

// Numeric says that the field's text may be a number, which can be rounded to fit, and returns the field.
func (f *Field) Numeric() *Field {
	f.numeric = true
	return f
}

func (f *Field) refuse(reason error) {
	if reason != nil || f.refusal != nil {
		f.refusal = reason
		f.explain()
	}
}

// Typing reports whether the field holds text that has not been accepted.
func (f *Field) Typing() bool { return f.Text != f.shown }

// Revert throws away text that has not been accepted.
func (f *Field) Revert() { f.show(f.value) }

// Commit offers what has been typed.
func (f *Field) Commit() {
	if !f.Typing() {
		f.refuse(nil)
		return
	}
	typed, before := f.Text, f.shown
	f.shown = typed // so that a commit which the change sets off finds nothing to do
	if err := f.set(typed); err != nil {
		f.shown = before
		f.refuse(err)
		return
	}
	f.show(f.get())
}

// FocusGained implements fyne.Focusable. Typing then replaces the value, as in a spreadsheet.
func (f *Field) FocusGained() {
	f.Entry.FocusGained()
	f.focused = true
	f.refit()
	f.selectAll()
	f.gained()
	f.fresh = true
	if f.OnFocus != nil {
		f.OnFocus()
	}
}

func (f *Field) selectAll() { f.TypedShortcut(&fyne.ShortcutSelectAll{}) }

// Tapped implements fyne.Tappable.
func (f *Field) Tapped(e *fyne.PointEvent) {
	f.Entry.Tapped(e)
	if f.fresh {
		f.selectAll()
	}
	f.fresh = false
}

// FocusLost implements fyne.Focusable.
func (f *Field) FocusLost() {
	f.Entry.FocusLost()
	f.focused = false
	f.Commit()
	f.refit()
}

// TypedKey implements fyne.Focusable.
func (f *Field) TypedKey(key *fyne.KeyEvent) {
	f.fresh = false
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		f.Commit()
		f.selectAll()
		if f.refusal == nil && f.OnEnter != nil {
			f.OnEnter()
		}
	case fyne.KeyEscape:
		c := fyne.CurrentApp().Driver().CanvasForObject(f)
		f.Revert()
		if f.OnEscape != nil {
			f.OnEscape()
		} else if c != nil {
			c.Unfocus()
		}
	default:
		f.Entry.TypedKey(key)
	}
}

// MinSize implements fyne.CanvasObject: a field takes the width that its row gives it.
func (f *Field) MinSize() fyne.Size {
	return fyne.NewSize(3*theme.TextSize(), f.Entry.MinSize().Height)
}

// FirstField returns the first field that shows in an object, or nil.
func FirstField(object fyne.CanvasObject) *Field {
	if !object.Visible() {
		return nil
	}
	switch o := object.(type) {
	case *Field:
		return o
	case *fyne.Container:
		for _, child := range o.Objects {
			if field := FirstField(child); field != nil {
				return field
			}
		}
	}
	return nil
}
