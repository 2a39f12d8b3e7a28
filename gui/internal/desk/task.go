package desk

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"beamstudio/core"
	"beamstudio/core/study"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

// Latest is a place for background work of which only the newest matters.
type Latest struct{ cancel context.CancelFunc }

// Stop cancels the work under way, whose result is then never handed over.
func (l *Latest) Stop() {
	if l.cancel != nil {
		l.cancel()
	}
}

// Derive does work in the background, in place of what the slot was doing. A panic in it becomes its error.
func Derive[T any](k *Desk, slot *Latest, work func(context.Context) (T, error), done func(T, error)) {
	slot.Stop()
	ctx, cancel := context.WithCancel(context.Background())
	slot.cancel = cancel
	go func() {
		value, err := document.Guard(func() (T, error) { return work(ctx) })
		k.Post(func() {
			if ctx.Err() == nil {
				cancel()
				done(value, err)
			}
		})
	}()
}

// wait is a dialog with a Stop button, which opens only if what it waits for is slow.
type wait struct {
	dialog *modal.Dialog
	over   bool
}

// beginWait opens the dialog after a moment, and asks poll how things stand until it is ended.
func (k *Desk) beginWait(title string, poll func() (stage string, done float64), stop func()) *wait {
	const moment, interval = 250 * time.Millisecond, 100 * time.Millisecond
	w := &wait{}
	stage := look.Muted("")
	stage.Elastic = true
	bar := look.NewProgress()
	stopping := modal.Action{Label: "Stop", Do: func() {
		w.over = true
		stop()
	}}
	var tick func()
	tick = func() {
		if w.over {
			return
		}
		text, done := poll()
		stage.SetText(look.Capitalised(text))
		bar.Set(done)
		if w.dialog == nil {
			w.dialog = modal.Show(k.Canvas(), title, look.Column(8, stage, look.Sized(360, 0, bar.Container)), stopping)
		}
		time.AfterFunc(interval, func() { k.Post(tick) })
	}
	time.AfterFunc(moment, func() { k.Post(tick) })
	return w
}

func (w *wait) end() {
	w.over = true
	if w.dialog != nil {
		w.dialog.Close()
	}
}

// Task is work that the user waits for.
type Task[T any] struct {
	Doing, Failed string // the titles of its dialogs
	Work          func(context.Context, study.Progress) (T, error)
	Done          func(T)
	Stopped       func(T) // may be nil; takes what the work returns after Stop
}

// Run does the work in the background. Stop answers at once, without waiting for the work to end.
func (t Task[T]) Run(k *Desk) {
	var finished, total atomic.Int64
	progress := func(done, of int) {
		finished.Store(int64(done))
		total.Store(int64(of))
	}
	poll := func() (string, float64) {
		done, of := finished.Load(), total.Load()
		if of == 0 {
			return "", 0
		}
		return fmt.Sprintf("%d of %d", done, of), float64(done) / float64(of)
	}
	ctx, stop := context.WithCancel(context.Background())
	w := k.beginWait(t.Doing, poll, stop)
	work := func(context.Context) (T, error) { return t.Work(ctx, progress) }
	Derive(k, new(Latest), work, func(value T, err error) {
		defer stop()
		w.end()
		switch stopped := ctx.Err() != nil; {
		case !stopped && err == nil:
			t.Done(value)
		case !stopped:
			k.Fail(t.Failed, err)
		case t.Stopped != nil:
			t.Stopped(value)
		}
	})
}

// WithResult calls use with the present design's own verified result, solving first if there is none yet.
func (k *Desk) WithResult(use func(*core.Result)) {
	deliver := func() {
		failure := cmp.Or(k.Doc.Fault(), k.Doc.Outcome().Failure)
		switch {
		case k.Result() != nil:
			use(k.Result())
		case failure != nil:
			k.Fail("There are no weights", failure)
		}
	}
	if k.Result() == nil && !k.Doc.Outcome().Solving {
		k.Doc.Solve()
	}
	if !k.Doc.Outcome().Solving {
		deliver()
		return
	}
	if k.whenSolved != nil {
		return
	}
	poll := func() (string, float64) { return k.Doc.Outcome().Stage, k.Doc.Outcome().Done }
	w := k.beginWait("Solving first", poll, func() {
		k.whenSolved = nil
		k.Doc.Stop()
	})
	k.whenSolved = func() {
		w.end()
		deliver()
	}
}
