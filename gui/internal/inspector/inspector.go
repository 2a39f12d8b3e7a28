// Package inspector is the window's left panel: every field of a design, as forms.
package inspector

import (
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"beamstudio/core/design"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/wording"
)

// Host is the window that the panel lies in.
type Host interface {
	Selected() edit.Item
	Select(edit.Item)
	// Edit makes one step of the history, after what is being typed.
	Edit(label string, change func(*design.Design))
	// Rework is Edit for a change that may also alter the goal or the pointing, which the user is then told.
	Rework(label string, change func(*design.Design))
	// Load is Edit for a change that has files read, which is done in the background.
	Load(label string, change func(*design.Design))
	// Ask shows a form in a dialog, and Fail says in one why something could not be done.
	Ask(title, verb string, f *form.Form, do func())
	Fail(what string, err error)
	ImportLayout()
	ChoosePatterns()
	ChooseTouchstone()
}

const (
	width      = 296
	labelWidth = 100
	margin     = 10
)

// Inspector is the panel.
type Inspector struct {
	fyne.CanvasObject
	// OnPaint opens the layout for its subarrays to be painted.
	OnPaint func()

	host Host
	doc  *document.Document
	form *form.Form
	list *maskList
}

// New returns the panel for a document. Call Sync before it is shown, and after each edit.
func New(host Host, doc *document.Document) *Inspector {
	in := &Inspector{host: host, doc: doc, form: form.New(width, labelWidth)}
	f := in.form
	f.Section("Array", true, in.arraySummary, in.arrayForm)
	f.Section("Goal", true, func() string { return wording.Goals.Label(in.design().Goal.Kind) }, in.goalForm)
	f.Section("Mask", true, in.maskSummary, in.maskForm)
	f.Section("Element", false, in.elementSummary, in.elementForm)
	f.Section("Feed", false, in.feedSummary, in.feedForm)
	f.Section("Band, scan", false, in.bandSummary, in.bandForm)
	f.Section("Placement", false, in.placementSummary, in.placementForm)
	f.Section("Limits", false, in.limitsSummary, in.limitsForm)
	f.Section("Robustness", false, in.robustnessSummary, in.robustnessForm)
	f.Section("Hardware", false, in.hardwareSummary, in.hardwareForm)
	f.Section("Solver", false, in.solverSummary, in.solverForm)
	f.Section("Name", false, func() string { return in.design().Name }, func(f *form.Form) {
		f.Wide(form.Text(typed(in, "name", "name", func(d *design.Design) *string { return &d.Name })).
			Hint("for reports and exports"))
	})
	scroller := look.NewScroller(look.Inset(margin, 4, f.Container))
	in.CanvasObject = look.Sized(width+2*margin, 100, scroller.Container)
	f.Expose = scroller.Expose
	return in
}

// Sync shows the design as it is now.
func (in *Inspector) Sync() { in.form.Sync() }

// ShowConflicts marks the regions that the latest result finds in conflict.
func (in *Inspector) ShowConflicts() {
	for _, describe := range in.list.describers {
		describe()
	}
}

func (in *Inspector) design() *design.Design { return in.doc.Design() }

// try makes a typed change to a table of the design file, or says why not.
func (in *Inspector) try(what, table string, change func(*design.Design)) error {
	if err := in.doc.Try("Change "+what, table, change); err != nil {
		return errors.New(wording.Explain(err))
	}
	return nil
}

// typed returns the functions by which a field reads and changes a value. A value that makes a fault is refused.
func typed[T any](in *Inspector, what, table string, at func(*design.Design) *T) (get func() T, set func(T) error) {
	return func() T { return *at(in.design()) }, func(value T) error {
		return in.try(what, table, func(d *design.Design) {
			*at(d) = value
			if table == "array" && what != switchedOff {
				edit.Prune(d)
			}
		})
	}
}

// choice returns a drop-down list for a value. Any choice is taken, since it may be a step on the way.
func choice[T comparable](in *Inspector, what string, options form.Options[T], at func(*design.Design) *T) *form.Selector {
	return form.Choice(options, func() T { return *at(in.design()) }, func(value T) {
		in.host.Edit("Change "+what, func(d *design.Design) { *at(d) = value })
	})
}

func (in *Inspector) check(label string, at func(*design.Design) *bool) *form.Checkbox {
	return form.Check(label, func() bool { return *at(in.design()) }, func(value bool) {
		in.host.Edit("Change “"+label+"”", func(d *design.Design) {
			*at(d) = value
			edit.Prune(d)
		})
	})
}

func (in *Inspector) elements(what, table string, at func(*design.Design) *[]int) *form.Field {
	get, set := typed(in, what, table, at)
	return form.Elements(design.ElementLimit, get, set)
}

// summary joins the parts that are not empty.
func summary(none string, parts ...string) string {
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	if len(parts) == 0 {
		return none
	}
	return strings.Join(parts, ", ")
}

// when returns text if a condition holds.
func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// FirstField returns the first field that shows, or nil.
func (in *Inspector) FirstField() *form.Field { return form.FirstField(in.form.Container) }
