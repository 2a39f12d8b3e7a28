package document

import (
	"context"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
)

// call is one run of a solver that the test controls.
type call struct {
	ctx    context.Context
	design *design.Design
	report func(core.Progress)
	answer chan *core.Result
}

// scripted returns a document whose solves wait for the test, even when they are cancelled.
func scripted(t *testing.T) (fixture, <-chan call) {
	t.Helper()
	calls, over := make(chan call, 16), t.Context()
	return open(t, Config{Synthesize: func(ctx context.Context, d *design.Design, options core.Options) (*core.Result, error) {
		c := call{ctx, d, options.Progress, make(chan *core.Result)}
		calls <- c
		select {
		case result := <-c.answer:
			return result, nil
		case <-over.Done():
			return nil, over.Err()
		}
	}}, Source{Design: line()}), calls
}

func TestResultMeetsTheEditedMask(t *testing.T) {
	f := open(t, Config{}, Source{Design: line()})
	f.Edit("edit", ceilingAt(-24))
	result := f.solved().Result
	if result == nil {
		t.Fatalf("no result: %v", f.Outcome().Failure)
	}
	if checked, err := core.Check(t.Context(), f.Design(), result.Weights); err != nil || !checked.Status.Met() {
		t.Errorf("the weights miss the present mask: %v", err)
	}
}

func TestAnEditCancelsTheSolveAndDropsItsResult(t *testing.T) {
	f, calls := scripted(t)
	old := <-calls
	f.Edit("edit", ceilingAt(-30))
	if old.ctx.Err() == nil {
		t.Error("the overtaken solve was not cancelled")
	}
	stale := &core.Result{Status: core.Optimal}
	fresh := &core.Result{Status: core.Optimal}
	f.OnOutcome = func() {
		if f.Outcome().Result == stale {
			t.Error("a stale result was shown as current")
		}
	}
	old.answer <- stale
	(<-calls).answer <- fresh
	if f.solved().Result != fresh {
		t.Error("the new design's result was not taken")
	}
}

func TestWeightsOfAnEarlierDesignAreOnlyADraft(t *testing.T) {
	f, calls := scripted(t)
	first := &core.Result{Status: core.Optimal, Weights: make([]complex128, 16)}
	(<-calls).answer <- first
	f.solved()
	f.SetLive(false)
	f.Edit("edit", ceilingAt(-30))
	if o := f.Outcome(); o.Result != nil || o.Draft == nil || o.Solving {
		t.Errorf("after an edit without live solving: %+v", o)
	}
	f.Undo()
	if f.Outcome().Result != first {
		t.Error("undo did not bring the earlier result back")
	}
}

func TestADragLetsASolveFinishButNeverTakesItAsCurrent(t *testing.T) {
	f, calls := scripted(t)
	(<-calls).answer <- &core.Result{}
	f.solved()
	f.Drag("drag", ceilingAt(-21))
	passed := <-calls
	f.Drag("drag", ceilingAt(-22))
	f.Drag("drag", ceilingAt(-23))
	passed.answer <- &core.Result{Weights: []complex128{7}}
	f.Until("the next solve starts", func() bool { return len(calls) > 0 })
	if o := f.Outcome(); o.Result != nil || o.Draft.Weights[0] != 7 {
		t.Errorf("during the drag: %+v", o)
	}
	if db := (<-calls).design.Mask.Regions[0].Upper[0].DB; db != -23 {
		t.Errorf("the next solve is of %v dB, not of the latest design", db)
	}
}

func TestProgressIsMerged(t *testing.T) {
	f, calls := scripted(t)
	c := <-calls
	for range 10000 {
		c.report(core.Progress{Stage: "early", Draft: make([]complex128, 16)})
	}
	c.report(core.Progress{Stage: "last", Fraction: 0.5})
	if f.Pending() > 2 {
		t.Errorf("%d calls wait for the window", f.Pending())
	}
	f.Until("the progress shows", func() bool { return f.Outcome().Stage != "" })
	if o := f.Outcome(); o.Stage != "last" || o.Done != 0.5 || o.Draft == nil || o.Result != nil {
		t.Errorf("the outcome is %+v", o)
	}
}

func TestStopDoesNotWaitAndKeepsTheBestSoFar(t *testing.T) {
	f, calls := scripted(t)
	c := <-calls
	f.Stop()
	if o := f.Outcome(); o.Solving || !o.Stopped || c.ctx.Err() == nil {
		t.Fatalf("after Stop: %+v", o)
	}
	best := &core.Result{Status: core.Feasible, Stopped: true}
	c.answer <- best
	f.Until("the best weights so far arrive", func() bool { return f.Outcome().Result == best })
}

func TestAPanicBecomesAMessage(t *testing.T) {
	f := open(t, Config{Synthesize: func(ctx context.Context, d *design.Design, o core.Options) (*core.Result, error) {
		if d.Mask.Regions[0].Upper[0].DB == -22 {
			panic("index out of range")
		}
		return core.Synthesize(ctx, d, o)
	}}, Source{Design: line()})
	f.Edit("edit", ceilingAt(-22))
	if o := f.solved(); o.Failure == nil || !strings.Contains(o.Failure.Error(), "index out of range") || o.Result != nil || f.ceiling() != -22 {
		t.Fatalf("after a panic: %+v", o)
	}
	f.Edit("edit", ceilingAt(-23))
	if o := f.solved(); o.Failure != nil || o.Result == nil {
		t.Errorf("the next solve gives %+v", o)
	}
}

func TestRenamingNeedsNoSolve(t *testing.T) {
	f := open(t, Config{}, Source{Design: line()})
	before := f.solved().Result
	f.Edit("rename", func(d *design.Design) { d.Mask.Regions[0].Name = "Sidelobes" })
	o := f.Outcome()
	if o.Solving || o.Result == nil || o.Result.Mask.Regions[0].Name != "Sidelobes" || before.Mask.Regions[0].Name != "" {
		t.Errorf("after renaming: %+v", o)
	}
}

func TestBorrowedWeightsLastUntilTheNextEdit(t *testing.T) {
	f := open(t, Config{}, Source{Design: line()})
	own := f.solved().Result
	first := f.Design()
	lent := &core.Result{Status: core.Unmet}
	f.Borrow("a taper", first, lent)
	if f.Outcome().Result != lent || f.Outcome().Lender != "a taper" {
		t.Fatalf("after borrowing: %+v", f.Outcome())
	}
	f.Undo()
	if f.Outcome().Result != own || f.Outcome().Lender != "" {
		t.Fatalf("after undoing: %+v", f.Outcome())
	}
	f.Edit("edit", ceilingAt(-24))
	f.Borrow("a taper", first, lent)
	if f.solved().Result == lent {
		t.Error("weights that were measured against another design were taken")
	}
}

func TestALargeLayoutIsSolvedOnlyOnceItsDragEnds(t *testing.T) {
	large := line()
	large.Array = design.Array{Kind: design.Positions}
	for i := range 1024 {
		large.Array.Positions = append(large.Array.Positions, r3.Vec{X: float64(i%32) / 2, Y: float64(i/32) / 2})
	}
	f := open(t, Config{Synthesize: never}, Source{Design: large})
	f.Drag("move", func(d *design.Design) { d.Array.Positions[0].X = -1 })
	during := f.Outcome().Solving
	f.EndDrag()
	if during || !f.Outcome().Solving {
		t.Errorf("solving during the drag: %v; after it: %v", during, f.Outcome().Solving)
	}
}
