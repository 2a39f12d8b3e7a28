package mailbox

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"beamstudio/gui/internal/looptest"
)

func TestWorkRunsInOrderAndAPanicIsTold(t *testing.T) {
	loop := looptest.New(t)
	m := New(loop.Post)
	defer m.Close()
	var told error
	m.OnPanic = func(err error) { told = err }
	var done, want []int
	m.Post(func() { panic("unlucky") })
	for i := range 1000 {
		want = append(want, i)
		m.Post(func() { done = append(done, i) })
	}
	loop.Until("all is done", func() bool { return len(done) == len(want) })
	if !slices.Equal(done, want) || told == nil || !strings.Contains(told.Error(), "unlucky") {
		t.Errorf("the work ran as %v, and the panic was told as %v", done, told)
	}
}

func TestNothingRunsOnceTheToolkitHasDrainedItsQueue(t *testing.T) {
	endings := map[string]func(func()){
		"runs work in place":   func(do func()) { do() },
		"has closed its queue": func(func()) { panic("send on closed channel") },
	}
	for name, dispatch := range endings {
		var tries, runs atomic.Int64
		m := New(func(do func()) {
			tries.Add(1)
			dispatch(do)
		})
		m.Post(func() { runs.Add(1) })
		looptest.New(t).Until("the toolkit is tried again", func() bool { return tries.Load() > 2 || runs.Load() > 0 })
		m.Close()
		if runs.Load() > 0 {
			t.Errorf("a toolkit that %s ran the work on a worker", name)
		}
	}
}
