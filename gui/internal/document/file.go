package document

import (
	"context"
	"math"
	"path/filepath"
	"reflect"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
)

// Source is a design that has been read, and is ready to take the document's place.
type Source struct {
	Design  *design.Design
	Path    string // where Save writes; empty for a design that has no file yet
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
	d, saved, err := designfile.Load(path)
	return source(d, saved, path, err)
}

// Parse is Read for a design that has no file, such as an example.
func Parse(text []byte, name string) (Source, error) {
	d, saved, err := designfile.Parse(text, name, "")
	return source(d, saved, "", err)
}

func source(d *design.Design, saved *designfile.Result, path string, err error) (Source, error) {
	if d == nil {
		return Source{}, err
	}
	return Source{Design: d, Path: path, saved: saved, fault: err}, nil
}

// Replace forgets the present design with its history, and opens another.
func (d *Document) Replace(s Source) {
	d.abandon()
	d.past, d.future, d.dragFrom, d.draft, d.last = nil, nil, nil, nil, nil
	d.now = &revision{design: s.Design, fault: s.fault}
	if s.fault == nil {
		d.now.fault = s.Design.Validate()
	}
	if d.path, d.saved = s.Path, s.Design; s.unsaved {
		d.saved = nil
	}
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
		result, err := core.Check(ctx, subject, saved.Weights)
		if err != nil || claimed.Met() != result.Status.Met() {
			return synthesize(ctx, subject, options)
		}
		result.Bound, result.RelaxDB, result.Elapsed = saved.Bound, saved.RelaxDB, 0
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
	}
}

// Save writes the design, with its weights if it has any. A failure changes neither the file nor the document.
func (d *Document) Save(path string) error {
	d.EndDrag()
	if err := designfile.Save(path, d.now.design, d.now.savedResult()); err != nil {
		return err
	}
	d.path, d.saved = path, d.now.design
	d.keep()
	d.OnEdit()
	return nil
}

// keep has the autosaved copy follow the document.
func (d *Document) keep() {
	if d.Modified() {
		d.autosave.offer(&snapshot{d.now.design, d.now.savedResult(), d.path})
	} else {
		d.autosave.offer(nil)
	}
}
