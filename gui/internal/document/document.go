// Package document is the open design: its history, its file and its solving in the background.
// It has no widgets.
//
// A Document belongs to one goroutine, the window's. Work elsewhere comes back to it through Config.Post.
package document

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
)

// Config connects a document to its surroundings.
type Config struct {
	// Post runs a function on the document's goroutine, later. It may be called from any goroutine.
	Post func(func())
	// Synthesize is core.Synthesize unless set.
	Synthesize func(context.Context, *design.Design, core.Options) (*core.Result, error)
	// RecoveryDir is where unsaved work is kept. Empty keeps none.
	RecoveryDir string
}

// revision is one state of the design. Its design is never changed, so other goroutines may read it.
type revision struct {
	design *design.Design
	label  string       // of the edit that made it
	fault  error        // why it cannot be solved
	result *core.Result // kept, so that undo needs no solve
	lender string       // whose weights the result holds, if not the solver's
}

const (
	maxUndo     = 1000
	keptResults = 32 // steps back; a result can hold a large coupling matrix
)

// Document is an open design.
type Document struct {
	// OnEdit is called when the design, its history or its file has changed.
	OnEdit func()
	// OnOutcome is called when there is something new to draw. After an edit it waits a moment for the result.
	OnOutcome func()
	// OnTrouble is told of a failure that no call can return, such as an autosave's.
	OnTrouble func(error)
	// OnFileChanged is given the design's file when another program has changed it, for Reload.
	// If it returns false it is given the file again in a moment.
	OnFileChanged func(Source) bool

	config       Config
	now          *revision
	past, future []*revision
	dragFrom     *revision // not nil during a drag

	path    string
	saved   *design.Design // as it was last read or written
	text    []byte         // likewise
	onDisk  digest
	watcher *watcher

	solver
	autosave *autosave
}

// New returns a document that holds nothing until it is given a design by Replace.
func New(config Config) *Document {
	if config.Synthesize == nil {
		config.Synthesize = core.Synthesize
	}
	d := &Document{OnEdit: func() {}, OnOutcome: func() {}, OnTrouble: func(error) {}, config: config}
	d.OnFileChanged = func(Source) bool { return true }
	d.now = &revision{design: &design.Design{}}
	d.live = true
	d.saved = d.now.design
	d.autosave = newAutosave(config.RecoveryDir, func(err error) { config.Post(func() { d.OnTrouble(err) }) })
	return d
}

// Design returns the present design, which must not be changed.
func (d *Document) Design() *design.Design { return d.now.design }

// Fault returns why the present design cannot be solved, or nil.
func (d *Document) Fault() error { return d.now.fault }

// examine loads the files that a design names, and validates it.
func examine(draft *design.Design) error {
	if err := designfile.Resolve(draft); err != nil {
		return err
	}
	return draft.Validate()
}

// changed returns the revision that a change makes of r, or r itself if the change makes no difference.
func (r *revision) changed(label string, change func(*design.Design)) *revision {
	next := &revision{design: r.design.Clone(), label: label}
	change(next.design)
	next.fault = examine(next.design)
	if reflect.DeepEqual(next.design, r.design) {
		return r
	}
	if next.fault == nil && r.result != nil && r.result.Status.Met() && onlyRenamed(r.design, next.design) {
		renamed := *r.result
		renamed.Mask = renamed.Mask.Clone()
		for i, region := range next.design.Mask.Regions[:min(len(next.design.Mask.Regions), len(renamed.Mask.Regions))] {
			renamed.Mask.Regions[i].Name = region.Name
		}
		next.result, next.lender = &renamed, r.lender
	}
	return next
}

func onlyRenamed(before, after *design.Design) bool {
	if len(before.Mask.Regions) != len(after.Mask.Regions) {
		return false
	}
	undone := after.Clone()
	undone.Name = before.Name
	for i, region := range before.Mask.Regions {
		undone.Mask.Regions[i].Name = region.Name
	}
	return reflect.DeepEqual(undone, before)
}

// Edit changes a copy of the design and makes it the present one, as one step of the history.
// The design may be left at fault, as a step on the way to another.
func (d *Document) Edit(label string, change func(*design.Design)) {
	d.EndDrag()
	d.commit(d.now.changed(label, change))
}

// Try is Edit for a typed value: it refuses a change that puts the design at fault, and says why.
// In a design that is at fault already, only a new fault in the named table of the design file is refused.
func (d *Document) Try(label, table string, change func(*design.Design)) error {
	d.EndDrag()
	next := d.now.changed(label, change)
	if next.fault != nil && (d.now.fault == nil || faultIn(next.fault, table) && !faultIn(d.now.fault, table)) {
		return next.fault
	}
	d.commit(next)
	return nil
}

func faultIn(err error, table string) bool {
	fault, ok := errors.AsType[*design.Error](err)
	return ok && strings.HasPrefix(fault.Key, table)
}

// Adopt makes a design that is solved already the present one, as one step of the history.
// The result may be nil.
func (d *Document) Adopt(label string, solved *design.Design, result *core.Result) {
	d.EndDrag()
	next := d.now.changed(label, func(draft *design.Design) { *draft = *solved.Clone() })
	if next.fault == nil && next != d.now {
		next.result = result
	}
	d.commit(next)
}

// Borrow puts other weights, measured against a design, in the place of its own, as one step of the history.
// It does nothing if that design is no longer the present one. The next edit, or Solve, drops them.
func (d *Document) Borrow(lender string, measured *design.Design, result *core.Result) {
	d.EndDrag()
	if measured == d.now.design {
		d.commit(&revision{design: measured, label: "Use " + lender, result: result, lender: lender})
	}
}

func (d *Document) commit(next *revision) {
	if next != d.now {
		d.remember(d.now)
		d.show(next)
	}
}

func (d *Document) remember(r *revision) {
	d.past, d.future = append(d.past, r), nil
	if len(d.past) > keptResults {
		d.past[len(d.past)-keptResults-1].result = nil
	}
	if len(d.past) > maxUndo {
		d.past = slices.Delete(d.past, 0, 1)
	}
}

// show makes a revision the present one.
func (d *Document) show(r *revision) {
	d.now = r
	d.follow()
	d.keep()
	d.OnEdit()
}

// Drag applies a change to the design as it was when the drag began. All calls until EndDrag make one step.
func (d *Document) Drag(label string, change func(*design.Design)) {
	if d.dragFrom == nil {
		d.dragFrom = d.now
	}
	if next := d.dragFrom.changed(label, change); !reflect.DeepEqual(next.design, d.now.design) {
		d.show(next)
	}
}

// EndDrag closes the step that Drag began, if any.
func (d *Document) EndDrag() {
	from := d.dragFrom
	if from == nil {
		return
	}
	d.dragFrom = nil
	if from != d.now {
		d.remember(from)
		d.show(d.now)
	}
}

// CancelDrag puts the design back as it was when the drag began.
func (d *Document) CancelDrag() {
	if from := d.dragFrom; from != nil {
		d.dragFrom = nil
		d.show(from)
	}
}

// UndoLabel names the edit that Undo takes back, and is empty if there is none.
func (d *Document) UndoLabel() string {
	if len(d.past) == 0 {
		return ""
	}
	return d.now.label
}

// RedoLabel names the edit that Redo makes again, and is empty if there is none.
func (d *Document) RedoLabel() string {
	if len(d.future) == 0 {
		return ""
	}
	return d.future[len(d.future)-1].label
}

// Undo takes back the last edit.
func (d *Document) Undo() { d.travel(&d.past, &d.future) }

// Redo makes the last undone edit again.
func (d *Document) Redo() { d.travel(&d.future, &d.past) }

func (d *Document) travel(from, to *[]*revision) {
	d.EndDrag()
	if last := len(*from) - 1; last >= 0 {
		next := (*from)[last]
		*from, *to = (*from)[:last], append(*to, d.now)
		d.show(next)
	}
}

// Close stops all work, and discards the autosaved copy.
func (d *Document) Close() {
	d.abandon()
	d.watcher = nil
	d.autosave.close()
}
