// Package form is rows of labelled controls that stay in step with values held elsewhere.
// A control reads its value through one function and changes it through another, which may refuse.
package form

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/look"
)

// Control is a widget that shows a value.
type Control interface {
	fyne.CanvasObject
	// Sync shows the value as it is now.
	Sync()
}

// Form is a column of rows.
type Form struct {
	*fyne.Container
	// Expose, which may be nil, scrolls to a control that gains the focus, or to a section that opens.
	Expose func(fyne.CanvasObject)

	width, labelWidth float32
	rows              []*Row
}

// New returns an empty form that will be laid out at a width.
func New(width, labelWidth float32) *Form {
	return &Form{Container: look.Column(4), width: width, labelWidth: labelWidth}
}

// Inner returns an empty form to be placed within this one, inside a margin.
func (f *Form) Inner(margin float32) *Form {
	inner := New(f.width-2*margin, f.labelWidth-margin)
	inner.Expose = f.expose
	return inner
}

func (f *Form) expose(object fyne.CanvasObject) {
	if f.Expose != nil {
		f.Expose(object)
	}
}

// Row is one line of a form.
type Row struct {
	object fyne.CanvasObject
	when   func() bool
	syncs  []func()
}

// When has the row show only while a condition holds. Its controls are not read while it is hidden.
func (r *Row) When(condition func() bool) *Row {
	r.when = condition
	return r
}

// Sync brings every row into step with its values.
func (f *Form) Sync() {
	for _, r := range f.rows {
		visible := r.when == nil || r.when()
		for i := 0; visible && i < len(r.syncs); i++ {
			r.syncs[i]()
		}
		look.Reveal(r.object, visible)
	}
	// The toolkit lays a container out again only if its own size changes, which one row growing as another shrinks does not.
	f.Layout.Layout(f.Objects, f.Size())
}

// Clear removes every row.
func (f *Form) Clear() {
	f.rows = nil
	f.RemoveAll()
}

// Object adds any object as a row, with the functions that keep it in step.
func (f *Form) Object(object fyne.CanvasObject, syncs ...func()) *Row {
	r := &Row{object: object, syncs: syncs}
	f.rows = append(f.rows, r)
	f.Objects = append(f.Objects, object)
	return r
}

// Nested adds another form as a row.
func (f *Form) Nested(build func(inner *Form)) *Row {
	inner := f.Inner(0)
	build(inner)
	return f.Object(inner.Container, inner.Sync)
}

// Line adds a row that the caller has laid out, and that holds the controls.
// A field's reason for refusing a value appears under it.
func (f *Form) Line(line fyne.CanvasObject, controls ...Control) *Row {
	reason := look.Note("", f.width).Inked(theme.ColorNameError)
	reason.Hide()
	r := f.Object(look.Column(2, line, reason))
	var fields []*Field
	explain := func() {
		text := ""
		for _, field := range fields {
			if field.refusal != nil {
				text = look.Capitalised(field.refusal.Error())
			}
		}
		reason.Say(text)
	}
	for _, c := range controls {
		r.syncs = append(r.syncs, c.Sync)
		if focusable, ok := c.(interface{ whenFocused(func()) }); ok {
			focusable.whenFocused(func() { f.expose(r.object) })
		}
		if field, ok := c.(*Field); ok {
			fields, field.explain = append(fields, field), explain
		}
	}
	return r
}

// Row adds controls side by side, after a label.
func (f *Form) Row(label string, controls ...Control) *Row {
	objects := []fyne.CanvasObject{look.Muted(label)}
	for _, c := range controls {
		objects = append(objects, c)
	}
	return f.Line(look.Cells([]float32{f.labelWidth}, objects...), controls...)
}

// Wide adds controls side by side, across the whole form.
func (f *Form) Wide(controls ...Control) *Row {
	line := look.Cells(nil)
	for _, c := range controls {
		line.Add(c)
	}
	return f.Line(line, controls...)
}

// Note adds a line of explanation, which is hidden while it is empty.
func (f *Form) Note(text func() string) *Row {
	note := look.Note("", f.width)
	return f.Object(note, func() { note.SetText(text()) }).When(func() bool { return text() != "" })
}

// Fixed returns a function that gives a constant text.
func Fixed(text string) func() string { return func() string { return text } }

// Section adds a heading that opens and closes the rows under it. While closed, it shows a summary of them.
func (f *Form) Section(title string, open bool, summary func() string, build func(inner *Form)) {
	heading, brief := look.Flat(title, nil, nil), look.Note("", 0)
	heading.Alignment = widget.ButtonAlignLeading
	brief.Trailing = true
	brief.Elastic = true
	set := func(opened bool) {
		open = opened
		heading.SetIcon(theme.MenuExpandIcon())
		if open {
			heading.SetIcon(theme.MenuDropDownIcon())
		}
	}
	set(open)
	if len(f.rows) > 0 {
		f.Object(widget.NewSeparator())
	}
	line := container.NewStack(heading, look.Cells([]float32{f.labelWidth}, layout.NewSpacer(), look.Inset(4, 0, brief)))
	f.Object(line, func() {
		look.Reveal(brief, !open)
		if !open {
			brief.SetText(summary())
		}
	})
	body := f.Nested(build).When(func() bool { return open })
	heading.OnTapped = func() {
		set(!open)
		f.Sync()
		if open {
			f.expose(body.object)
			f.expose(line)
		}
	}
}

// Valid commits what is typed in the form's fields, and reports whether all that show were accepted.
func (f *Form) Valid() bool { return valid(f.Container) }

func valid(object fyne.CanvasObject) bool {
	ok := true
	switch o := object.(type) {
	case *Field:
		o.Commit()
		return o.refusal == nil
	case *fyne.Container:
		for _, child := range o.Objects {
			ok = (!child.Visible() || valid(child)) && ok
		}
	}
	return ok
}

// NewBar returns an empty form whose rows stand side by side.
func NewBar() *Form { return &Form{Container: look.Row(6), width: 240} }

// Caption adds the words before a control of a bar.
func (f *Form) Caption(text string) *Row { return f.Object(look.Inset(2, 0, look.Muted(text))) }

// Sized adds a control to a bar, at a width; 0 is its own.
func (f *Form) Sized(width float32, c Control) *Row {
	line := look.Sized(width, 0, c)
	r := f.Line(line, c)
	column := r.object.(*fyne.Container)
	column.Layout = layout.NewCustomPaddedHBoxLayout(4) // a refusal's reason stands beside the field
	return r
}

// AtWidth returns the form as an object that asks for the form's width.
func (f *Form) AtWidth() fyne.CanvasObject { return look.Sized(f.width, 0, f.Container) }
