package document

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/looptest"
)

// line returns a design whose sidelobes are held under −20 dB.
func line() *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Linear, Count: 16, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{}}, Regions: []mask.Region{
			{Shape: mask.Shape{Kind: mask.Span, From: -10, To: 10}, Outside: true, Upper: mask.Flat(-20)},
		}},
		Goal: design.Goal{Kind: design.Norm},
	}
}

func ceilingAt(db float64) func(*design.Design) {
	return func(d *design.Design) { d.Mask.Regions[0].Upper = mask.Flat(db) }
}

type fixture struct {
	*Document
	*looptest.Loop
}

func open(t *testing.T, config Config, source Source) fixture {
	t.Helper()
	loop := looptest.New(t)
	config.Post = loop.Post
	d := New(config)
	t.Cleanup(d.Close)
	d.Replace(source)
	return fixture{d, loop}
}

// idle returns a document that never gets a result.
func idle(t *testing.T) fixture {
	t.Helper()
	return open(t, Config{Synthesize: never}, Source{Design: line()})
}

func never(ctx context.Context, _ *design.Design, _ core.Options) (*core.Result, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}

func (f fixture) ceiling() float64 { return f.Design().Mask.Regions[0].Upper[0].DB }

func (f fixture) solved() Outcome {
	f.Until("the solve ends", func() bool { return !f.Outcome().Solving })
	return f.Outcome()
}

func TestHistoryAgreesWithAPlainList(t *testing.T) {
	f, random := idle(t), rand.New(rand.NewPCG(1, 2))
	history, now := []float64{-20}, 0
	for step := range 400 {
		switch db := -21 - float64(step)/10; random.IntN(5) {
		case 0:
			f.Edit("edit", ceilingAt(db))
			history, now = append(history[:now+1], db), now+1
		case 1:
			for _, passing := range []float64{-5, -6, db} {
				f.Drag("drag", ceilingAt(passing))
			}
			f.EndDrag()
			history, now = append(history[:now+1], db), now+1
		case 2:
			f.Drag("drag", ceilingAt(-7))
			f.CancelDrag()
		case 3:
			f.Undo()
			now = max(now-1, 0)
		default:
			f.Redo()
			now = min(now+1, len(history)-1)
		}
		if f.ceiling() != history[now] || (f.UndoLabel() != "") != (now > 0) || (f.RedoLabel() != "") != (now < len(history)-1) {
			t.Fatalf("step %d: at %v with undo %q and redo %q, want entry %d of %v", step, f.ceiling(), f.UndoLabel(), f.RedoLabel(), now, history)
		}
		if f.Modified() != (now > 0) {
			t.Fatalf("step %d: Modified is %v at entry %d", step, f.Modified(), now)
		}
	}
}

func TestAChangeThatMakesNoDifferenceIsNoStep(t *testing.T) {
	f := idle(t)
	f.Edit("same", ceilingAt(-20))
	f.Drag("there", ceilingAt(-30))
	f.Drag("and back", ceilingAt(-20))
	f.EndDrag()
	if f.UndoLabel() != "" || f.Modified() {
		t.Errorf("the history holds %q", f.UndoLabel())
	}
}

func TestEditsLeaveEarlierDesignsAlone(t *testing.T) {
	f := idle(t)
	before := f.Design()
	f.Edit("edit", func(d *design.Design) { d.Mask.Regions[0].Upper[0].DB = -33 })
	if !reflect.DeepEqual(before, line()) {
		t.Errorf("a design that a solver may be reading was changed to %+v", before)
	}
}

func TestTryRefusesAFaultAndEditTakesIt(t *testing.T) {
	f := idle(t)
	empty := func(d *design.Design) { d.Array.Count = 0 }
	err := f.Try("count", "array", empty)
	if fault, ok := errors.AsType[*design.Error](err); !ok || fault.Key != "array.count" || f.Modified() {
		t.Fatalf("Try gives %v, and Modified %v", err, f.Modified())
	}
	f.Edit("count", empty)
	if f.Fault() == nil || f.Outcome().Solving {
		t.Fatalf("a design without elements has the fault %v, and solving is %v", f.Fault(), f.Outcome().Solving)
	}
	if err := f.Try("level", "mask", ceilingAt(-25)); err != nil {
		t.Errorf("a fault in the array blocks an edit of the mask: %v", err)
	}
	if err := f.Try("count", "array", func(d *design.Design) { d.Array.Count = 8 }); err != nil || f.Fault() != nil {
		t.Errorf("mending gives %v, and leaves %v", err, f.Fault())
	}
}
