package document

import (
	"context"
	"math"
	"path/filepath"
	"reflect"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/designfile"
)

// Source is a design that has been read, and is ready to take the document's place.
type Source struct {
	Design *design.Design
	Path   string // where Save writes; empty for a design that has no file yet

	text    []byte // whose comments, order and spelling a save keeps
	onDisk  digest // of what the file at Path held
	saved   *designfile.Result
	fault   error
	unsaved bool
}

// Read loads a design file. It may be slow, and may be called from any goroutine.
// A design that is only at fault, or short of a file, is read all the same, so that it can be mended.
func Read(path string) (Source, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return Source{}, err
	}
	text, err := readText(path)
	if err != nil {
		return Source{}, err
	}
	return parse(text, path, path)
}

// Parse is Read for a design that has no file, such as an example.
func Parse(text []byte, name string) (Source, error) { return parse(text, name, "") }

func parse(text []byte, name, path string) (Source, error) {
	folder := ""
	if path != "" {
		folder = filepath.Dir(path)
	}
	d, saved, err := designfile.Parse(text, name, folder)
	if d == nil {
		return Source{}, err
	}
	return Source{Design: d, Path: path, text: text, onDisk: digestOf(text), saved: saved, fault: err}, nil
}

// Replace forgets the present design with its history, and opens another.
func (d *Document) Replace(s Source) {
	d.abandon()
	d.past, d.future = nil, nil
	d.dragFrom = nil
	d.draft = nil
	d.last = nil
	d.open(s, "")
}

// open makes a source's design the present one, and starts to measure any weights that it was saved with.
func (d *Document) open(s Source, label string) {
	d.now = &revision{design: s.Design, label: label, fault: s.fault}
	if s.fault == nil {
		d.now.fault = s.Design.Validate()
	}
	d.settleOn(s)
	if s.saved != nil && d.now.fault == nil {
		d.start(d.restoring(s.saved))
	}
	d.show(d.now)
}

// restoring returns a solver that measures saved weights again. What the file says of them is believed
// only as far as the measurement agrees; weights that have stopped meeting their mask are solved afresh.
func (d *Document) restoring(saved *designfile.Result) solveFunc {
	synthesize := d.config.Synthesize
	return func(ctx context.Context, subject *design.Design, options core.Options) (*core.Result, error) {
		claimed := core.Status(saved.Status)
		result, err := core.Check(ctx, subject.Placed(saved.Positions), saved.Weights)
		if err != nil || claimed.Met() != result.Status.Met() {
			return synthesize(ctx, subject, options)
		}
		result.Positions = saved.Positions
		result.Bound = saved.Bound
		result.RelaxDB = saved.RelaxDB
		result.Elapsed = 0
		slack := 1e-3
		if subject.Goal.Kind == design.Beamwidth {
			slack = max(2*subject.Goal.Resolution, 0.02) // the search knew the half-width to its resolution only
		}
		if claimed == core.Infeasible || claimed == core.Optimal && math.Abs(result.Objective-saved.Objective) <= slack {
			result.Status = claimed
		}
		if claimed == core.Infeasible {
			result.Explanation = "Press Solve to see which regions are in conflict."
		}
		return result, nil
	}
}

// Path returns the design's file, and is empty if it has none yet.
func (d *Document) Path() string { return d.path }

// Modified reports whether the design differs from what was opened or last saved.
func (d *Document) Modified() bool {
	return d.now.design != d.saved && !reflect.DeepEqual(d.now.design, d.saved)
}

func (r *revision) savedResult() *designfile.Result {
	if r.result == nil {
		return nil
	}
	return &designfile.Result{
		Status: string(r.result.Status), Weights: r.result.Weights,
		Objective: r.result.Objective, Bound: r.result.Bound, RelaxDB: r.result.RelaxDB,
		Positions: r.result.Positions,
	}
}

// Save writes the design, with its weights if it has any, and with the comments of the text that it came from.
// A failure changes neither the file nor the document. It is ErrChangedOnDisk if another program's work would be lost.
func (d *Document) Save(path string) error {
	if d.isOwnFile(path) && d.changedOnDisk() {
		return ErrChangedOnDisk
	}
	return d.Overwrite(path)
}

// Overwrite is Save, whatever the file holds.
func (d *Document) Overwrite(path string) error {
	d.EndDrag()
	text := designfile.Rewrite(d.text, d.now.design, d.now.savedResult(), filepath.Dir(path))
	if err := atomicfile.WriteBytes(path, text); err != nil {
		return err
	}
	d.settleOn(Source{Design: d.now.design, Path: path, text: text, onDisk: digestOf(text)})
	d.keep()
	d.OnEdit()
	return nil
}

// keep has the autosaved copy follow the document.
func (d *Document) keep() {
	if d.Modified() {
		d.autosave.offer(&snapshot{d.now.design, d.now.savedResult(), d.text, d.path, d.onDisk})
	} else {
		d.autosave.offer(nil)
	}
}
