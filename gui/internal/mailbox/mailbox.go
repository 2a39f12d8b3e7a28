// Package mailbox carries work from any goroutine to the window's, in order, and never runs it anywhere else.
//
// The toolkit's own dispatcher does not promise that. From its last drain on, which comes before its Run returns,
// it calls what it is given at once, on the caller's goroutine.
package mailbox

import (
	"sync"
	"sync/atomic"
	"time"

	"beamstudio/gui/internal/document"
)

// Mailbox is a queue of work for the window's goroutine.
type Mailbox struct {
	// OnPanic is told, on the window's goroutine, of work that has panicked. Set it before the window runs.
	OnPanic func(error)

	dispatch func(func())

	mutex   sync.Mutex
	queue   []func()
	awaited bool // a delivery is on its way
	closed  bool
}

// New returns a mailbox that reaches the window's goroutine through the toolkit's dispatcher.
func New(dispatch func(func())) *Mailbox {
	return &Mailbox{dispatch: dispatch, OnPanic: func(error) {}}
}

// Post queues work. It may be called from any goroutine.
func (m *Mailbox) Post(do func()) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.closed {
		return
	}
	m.queue = append(m.queue, do)
	if !m.awaited {
		m.awaited = true
		go m.send()
	}
}

// Close drops the work that is waiting, and any that comes later.
func (m *Mailbox) Close() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.closed = true
	m.queue = nil
}

func (m *Mailbox) isClosed() bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.closed
}

// send hands a delivery over, trying again until the toolkit takes it or the window has ended.
func (m *Mailbox) send() {
	const pause = 200 * time.Microsecond
	for !m.isClosed() && !m.handOver() {
		time.Sleep(pause)
	}
}

// handOver reports whether the toolkit has queued a delivery. A call that comes before dispatch has returned may be
// on this goroutine, so it delivers nothing; one that comes later can only be on the window's.
func (m *Mailbox) handOver() (queued bool) {
	defer func() { _ = recover() }() // the toolkit closes its queue as it ends
	var settled atomic.Bool          // by whichever comes first: the call, or the return of dispatch
	m.dispatch(func() {
		if settled.Swap(true) {
			m.deliver()
		}
	})
	return !settled.Swap(true)
}

func (m *Mailbox) deliver() {
	m.mutex.Lock()
	due := m.queue
	m.queue = nil
	m.awaited = false
	m.mutex.Unlock()
	for _, do := range due {
		_, err := document.Guard(func() (struct{}, error) {
			do()
			return struct{}{}, nil
		})
		if err != nil {
			m.OnPanic(err)
		}
	}
}
