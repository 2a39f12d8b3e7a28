package window

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"beamstudio/core"
	"beamstudio/core/study"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

// latest is a place for background work of which only the newest matters.
type latest struct{ cancel context.CancelFunc }

func (l *latest) stop() {
	if l.cancel != nil {
		l.cancel()
	}
}

// derive does work in the background, in place of what the slot was doing.
func derive[T any](s *Studio, slot *latest, work func(context.Context) (T, error), done func(T, error)) {
	slot.stop()
	ctx, cancel := context.WithCancel(context.Background())
	slot.cancel = cancel
	go func() {
		value, err := document.Guard(func() (T, error) { return work(ctx) })
		s.Post(func() {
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
func (s *Studio) beginWait(title string, poll func() (stage string, done float64), stop func()) *wait {
	const moment, interval = 250 * time.Millisecond, 100 * time.Millisecond
	w, stage, bar := &wait{}, look.Muted(""), look.NewProgress()
	stage.Elastic = true
	var tick func()
	tick = func() {
		if w.over {
			return
		}
		text, done := poll()
		stage.SetText(look.Capitalised(text))
		bar.Set(done)
		if w.dialog == nil {
			w.dialog = modal.Show(s.canvas(), title, look.Column(8, stage, look.Sized(360, 0, bar.Container)), modal.Action{Label: "Stop", Do: func() {
				w.over = true
				stop()
			}})
		}
		time.AfterFunc(interval, func() { s.Post(tick) })
	}
	time.AfterFunc(moment, func() { s.Post(tick) })
	return w
}

func (w *wait) end() {
	if w.over = true; w.dialog != nil {
		w.dialog.Close()
	}
}

// task is work that the user waits for.
type task[T any] struct {
	doing, failed string // the titles of its dialogs
	work          func(context.Context, study.Progress) (T, error)
	done          func(T)
	stopped       func(T) // may be nil; takes what the work returns after Stop
}

// run does the work in the background. Stop answers at once, without waiting for the work to end.
func (t task[T]) run(s *Studio) {
	var finished, total atomic.Int64
	ctx, stop := context.WithCancel(context.Background())
	w := s.beginWait(t.doing, func() (string, float64) {
		if total.Load() == 0 {
			return "", 0
		}
		return fmt.Sprintf("%d of %d", finished.Load(), total.Load()), float64(finished.Load()) / float64(total.Load())
	}, stop)
	derive(s, new(latest), func(context.Context) (T, error) {
		return t.work(ctx, func(done, of int) {
			finished.Store(int64(done))
			total.Store(int64(of))
		})
	}, func(value T, err error) {
		defer stop()
		switch w.end(); {
		case ctx.Err() == nil && err == nil:
			t.done(value)
		case ctx.Err() == nil:
			s.fail(t.failed, err)
		case t.stopped != nil:
			t.stopped(value)
		}
	})
}

// withResult calls use with the present design's own verified result, solving first if there is none yet.
func (s *Studio) withResult(use func(*core.Result)) {
	deliver := func() {
		switch o := s.doc.Outcome(); {
		case o.Result != nil:
			use(o.Result)
		case s.doc.Fault() != nil || o.Failure != nil:
			s.fail("There are no weights", errors.New(inspector.Explain(cmp.Or(s.doc.Fault(), o.Failure))))
		}
	}
	if o := s.doc.Outcome(); o.Result == nil && !o.Solving {
		s.doc.Solve()
	}
	if !s.doc.Outcome().Solving {
		deliver()
		return
	}
	if s.whenSolved != nil {
		return
	}
	w := s.beginWait("Solving first", func() (string, float64) { return s.doc.Outcome().Stage, s.doc.Outcome().Done }, func() {
		s.whenSolved = nil
		s.doc.Stop()
	})
	s.whenSolved = func() {
		w.end()
		deliver()
	}
}
