package document

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
)

const (
	// patience is how long the picture waits for a result after an edit, rather than flash a draft.
	patience = 30 * time.Millisecond
	// grace is how long a drag lets an overtaken solve improve its draft.
	grace = 60 * time.Millisecond
)

// Draft is weights that are not verified against the present design. They are for looking at only.
type Draft struct {
	Array     *array.Array
	Weights   []complex128
	Positions []r3.Vec // where a search has moved the elements, in the design's unit; otherwise nil
}

// Outcome is how solving stands for the present design.
type Outcome struct {
	Result  *core.Result // nil unless it is this very design's
	Lender  string       // whose weights the Result holds, if not the solver's
	Draft   *Draft       // where there is no Result: the latest weights, if any
	Last    *core.Result // the latest result of any revision, to keep a picture steady
	Solving bool
	Stage   string // while solving: a phrase, and an estimate in 0…1
	Done    float64
	Stopped bool  // by the user
	Failure error // why the solve ended without a result
}

// solver is a Document's state of solving.
type solver struct {
	live    bool
	job     *job
	stopped *job // may still hand in its best weights so far
	draft   *Draft
	last    *core.Result
	failure error

	awaiting     bool // OnOutcome is due
	announcement int  // counts the waits, so that an old timer cannot end a new one
}

// job is one run of the solver.
type job struct {
	revision *revision
	cancel   context.CancelFunc
	started  time.Time
	progress core.Progress
	drafted  bool

	mailbox struct { // merges reports that come faster than the window takes them
		sync.Mutex
		progress core.Progress
		draft    *Draft
		posted   bool
	}
}

// Outcome returns how solving stands.
func (d *Document) Outcome() Outcome {
	o := Outcome{Result: d.now.result, Last: d.last, Failure: d.failure, Stopped: d.stopped != nil}
	if o.Result == nil {
		o.Draft = d.draft
	} else {
		o.Lender = d.now.lender
	}
	if d.job != nil {
		o.Solving = true
		o.Stage = d.job.progress.Stage
		o.Done = d.job.progress.Fraction
	}
	return o
}

// Live reports whether each edit is solved unasked.
func (d *Document) Live() bool { return d.live }

// SetLive turns live solving on or off.
func (d *Document) SetLive(live bool) {
	d.live = live
	if live {
		d.follow()
	}
}

// Solve reads the design's files again, and solves it afresh.
func (d *Document) Solve() {
	reread := d.now.design.Clone()
	d.now.design, d.now.fault, d.now.result = reread, examine(reread), nil
	d.abandon()
	if d.now.fault == nil {
		d.start(d.config.Synthesize)
	}
	d.OnEdit()
	d.announce()
}

// Stop ends the solve under way. It does not wait for the solver.
func (d *Document) Stop() {
	if j := d.job; j != nil {
		d.abandon()
		d.stopped = j
		d.announce()
	}
}

func (d *Document) abandon() {
	if d.job != nil {
		d.job.cancel()
	}
	d.job, d.stopped, d.failure = nil, nil, nil
}

// follow brings solving into step with the present revision.
//
// A drag makes edits faster than a large design solves, and cancelling at each would show nothing.
// So during a drag the solve under way goes on until it has a draft to show.
func (d *Document) follow() {
	wanted := d.live && d.now.fault == nil && d.now.result == nil && !d.draggingManyElements()
	switch j := d.job; {
	case j != nil && j.revision == d.now:
	case j != nil && wanted && d.dragFrom != nil && !(j.drafted && time.Since(j.started) > grace):
	case wanted:
		d.abandon()
		d.start(d.config.Synthesize)
	default:
		d.abandon()
	}
	if d.now.result != nil {
		d.note(d.now.result)
	}
	if d.job == nil {
		d.announce()
	} else {
		d.announceSoon()
	}
}

// draggingManyElements reports whether a drag is moving elements of an array so large that no solve would have a draft
// in time. Each would only take the processors, and gigabytes of memory, from the drawing.
func (d *Document) draggingManyElements() bool {
	const many = 1000
	positions := d.now.design.Array.Positions
	return d.dragFrom != nil && len(positions) > many && !slices.Equal(positions, d.dragFrom.design.Array.Positions)
}

func (d *Document) note(r *core.Result) {
	d.last = r
	d.draft = &Draft{r.Array, r.Weights, r.Positions}
}

func (d *Document) announce() {
	d.awaiting = false
	d.OnOutcome()
}

func (d *Document) announceSoon() {
	if d.awaiting {
		return
	}
	d.awaiting = true
	d.announcement++
	mine := d.announcement
	time.AfterFunc(patience, func() {
		d.config.Post(func() {
			if d.awaiting && d.announcement == mine {
				d.announce()
			}
		})
	})
}

type solveFunc = func(context.Context, *design.Design, core.Options) (*core.Result, error)

func (d *Document) start(solve solveFunc) {
	ctx, cancel := context.WithCancel(context.Background())
	j := &job{revision: d.now, cancel: cancel, started: time.Now()}
	d.job = j
	subject := d.now.design
	// The solver may report from any of its goroutines, where nothing would catch a panic.
	unmoved := sync.OnceValues(func() (*array.Array, error) { return Guard(subject.BuildArray) })
	arrayAt := func(positions []r3.Vec) (*array.Array, error) {
		if positions == nil {
			return unmoved()
		}
		return Guard(subject.Placed(positions).BuildArray)
	}
	report := func(p core.Progress) {
		var draft *Draft
		if p.Draft != nil {
			if a, err := arrayAt(p.Positions); err == nil {
				draft = &Draft{a, p.Draft, p.Positions}
			}
		}
		if j.deposit(p, draft) {
			d.config.Post(func() { d.collect(j) })
		}
	}
	go func() {
		defer cancel()
		result, err := Guard(func() (*core.Result, error) { return solve(ctx, subject, core.Options{Progress: report}) })
		d.config.Post(func() { d.finish(j, result, err) })
	}()
}

// Guard runs work, and turns a panic in it into an error.
func Guard[T any](work func() (T, error)) (value T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("an internal error ended the work (%v); the design is intact, so please save it and report this", cause)
		}
	}()
	return work()
}

// deposit keeps a report, and returns whether the document has yet to be told of one.
func (j *job) deposit(p core.Progress, draft *Draft) bool {
	box := &j.mailbox
	box.Lock()
	defer box.Unlock()
	box.progress = p
	if draft != nil {
		box.draft = draft
	}
	first := !box.posted
	box.posted = true
	return first
}

func (d *Document) collect(j *job) {
	box := &j.mailbox
	box.Lock()
	progress, draft := box.progress, box.draft
	box.draft, box.posted = nil, false
	box.Unlock()
	if j != d.job {
		return
	}
	j.progress = progress
	if draft != nil {
		first := !j.drafted
		d.draft = draft
		j.drafted = true
		if first && time.Since(j.started) > patience {
			d.announce()
		}
	}
	d.follow()
}

func (d *Document) finish(j *job, result *core.Result, err error) {
	if j != d.job && j != d.stopped {
		return
	}
	if j == d.job {
		d.job = nil
	}
	if err == nil {
		j.revision.result, j.revision.lender = result, ""
		d.note(result)
	}
	switch {
	case j.revision != d.now:
		d.follow()
		return
	case err == nil:
		d.keep()
	case !errors.Is(err, context.Canceled):
		d.failure = err
	}
	d.announce()
}
