package study

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"beamstudio/core"
	"beamstudio/core/design"
)

// Progress is told how many of a study's parts are done. It is called from one goroutine at a time, and may be nil.
type Progress func(done, total int)

// Solution is one variant of a design, solved.
type Solution struct {
	Design *design.Design // nil where the variant could not be made
	Result *core.Result   // nil exactly when Err is set
	Err    error          // why the variant is not a lawful design, or was not solved
}

// Met reports whether the variant was solved and its mask holds.
func (s Solution) Met() bool { return s.Result != nil && s.Result.Status.Met() }

// Status returns the result's status, or "invalid" where there is none.
func (s Solution) Status() string {
	if s.Result == nil {
		return "invalid"
	}
	return string(s.Result.Status)
}

// unfinished reports whether the study ended before the variant was done.
func (s Solution) unfinished() bool { return s.Result == nil && s.Err == nil }

// soloElements is the size from which one solve fills the cores, and several would only multiply the memory.
const soloElements = 1024

// solveEach solves the variants that have no error yet. One that ctx cuts short is left unfinished,
// since a search's best so far does not compare with the others.
func solveEach(ctx context.Context, variants []*Solution, progress Progress) error {
	workers := runtime.GOMAXPROCS(0)
	for _, v := range variants {
		if v.Err == nil {
			v.Err = v.Design.Validate()
		}
		if v.Err == nil {
			if points, err := v.Design.Array.Layout(); err == nil && len(points) >= soloElements {
				workers = 1
			}
		}
	}
	return each(ctx, len(variants), workers, progress, func(i int) error {
		if v := variants[i]; v.Err == nil {
			result, err := core.Synthesize(ctx, v.Design, core.Options{})
			if ctx.Err() != nil && (err != nil || result.Stopped) {
				return ctx.Err()
			}
			v.Result, v.Err = result, err
		}
		return nil
	})
}

// each runs job(0) … job(count−1) on some workers, and returns the first error. A panic becomes an error.
func each(ctx context.Context, count, workers int, progress Progress, job func(int) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var mutex sync.Mutex
	done := 0
	for i := 0; i < count && running.Err() == nil; i++ {
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("internal error in part %d of the study: %v", i+1, cause)
				}
			}()
			if err := job(i); err != nil || progress == nil {
				return err
			}
			mutex.Lock()
			defer mutex.Unlock()
			done++
			progress(done, count)
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}
