// Package looptest stands in for the window's event loop, in tests and benchmarks.
// The toolkit's test driver would run posted work at once, on whichever goroutine posted it.
package looptest

import (
	"testing"
	"time"
)

// Loop is a queue of work that the test's own goroutine runs.
type Loop struct {
	tb    testing.TB
	queue chan func()
}

// New returns an empty loop.
func New(tb testing.TB) *Loop { return &Loop{tb, make(chan func(), 4096)} }

// Post queues work. It may be called from any goroutine.
func (l *Loop) Post(do func()) { l.queue <- do }

// Pending returns how much work is queued.
func (l *Loop) Pending() int { return len(l.queue) }

// Until runs queued work until a condition holds, and fails the test if it never does.
func (l *Loop) Until(what string, holds func() bool) {
	l.tb.Helper()
	deadline := time.NewTimer(3 * time.Minute)
	poll := time.NewTicker(5 * time.Millisecond)
	defer deadline.Stop()
	defer poll.Stop()
	for !holds() {
		select {
		case do := <-l.queue:
			do()
		case <-poll.C:
		case <-deadline.C:
			l.tb.Fatalf("gave up waiting until %s", what)
		}
	}
}
