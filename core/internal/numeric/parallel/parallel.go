// Package parallel spreads short tasks over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Workers returns how many tasks can run at once.
func Workers() int { return runtime.GOMAXPROCS(0) }

// job is the tasks of one call of For.
type job struct {
	count       int64
	task        func(index int)
	next, ended atomic.Int64
	pending     sync.WaitGroup
	raise       atomic.Pointer[func()]
}

func (j *job) isOpen() bool { return j != nil && j.next.Load() < j.count }

// work takes tasks until none is left.
func (j *job) work() {
	for i := j.next.Add(1) - 1; i < j.count; i = j.next.Add(1) - 1 {
		j.run(int(i))
	}
}

func (j *job) run(index int) {
	defer func() {
		if cause := recover(); cause != nil {
			j.raise.Store(new(func() { panic(cause) }))
		}
		j.pending.Done()
		j.ended.Add(1)
	}()
	j.task(index)
}

// Waking a core takes longer than many a task. So a helper that has run out of work watches for the next job for a
// moment, in which it gives way to any other goroutine.
const (
	watchFor     = 400 * time.Microsecond
	mostWatchers = 3
	// glances is how often a goroutine looks, in some tens of microseconds, before it gives way.
	glances = 50_000
)

var (
	offered  atomic.Pointer[job] // the latest job
	watchers atomic.Int64
)

func help(j *job) {
	for ; j != nil; j = watch() {
		j.work()
	}
}

// watch returns the next job that has tasks left, or nil if none comes soon.
func watch() *job {
	wanted := watchers.Add(1) <= int64(min(mostWatchers, Workers()-1))
	for start := time.Now(); wanted && !glanceAtOffers() && time.Since(start) < watchFor; {
		runtime.Gosched()
	}
	watchers.Add(-1)
	if j := offered.Load(); j.isOpen() { // its caller may have counted on this watcher
		return j
	}
	return nil
}

func glanceAtOffers() (open bool) {
	for glance := 0; glance < glances && !open; glance++ {
		open = offered.Load().isOpen()
	}
	return open
}

// For runs task(0) … task(count−1) and returns when all have ended. The caller works too, and never
// waits for a goroutine that woke too late to take a task. A task's panic is raised again in the caller.
func For(count int, task func(index int)) {
	if count <= 1 || Workers() == 1 {
		for i := range count {
			task(i)
		}
		return
	}
	j := &job{count: int64(count), task: task}
	j.pending.Add(count)
	outer := offered.Swap(j)
	for range min(count, Workers()) - 1 - int(watchers.Load()) {
		go help(j)
	}
	j.work()
	if !outer.isOpen() {
		outer = nil
	}
	offered.CompareAndSwap(j, outer)
	for glance := 0; glance < 8*glances && j.ended.Load() < j.count; glance++ {
		continue
	}
	j.pending.Wait()
	if raise := j.raise.Load(); raise != nil {
		(*raise)()
	}
}

// worthSharing is the number of floating-point operations that pays for handing some to another core.
const worthSharing = 2e6

// Pays reports whether a job of so many floating-point operations is worth sharing.
func Pays(operations float64) bool { return operations >= worthSharing }

// Split runs task on consecutive ranges of 0…length, each starting at a multiple of grain.
// It uses one range when the job, of the given number of operations, is too small to share.
func Split(length, grain int, operations float64, task func(from, to int)) {
	if !Pays(operations) {
		task(0, length)
		return
	}
	parts := max(2*Workers(), int(operations/2e8))
	size := ((length+parts-1)/parts + grain - 1) / grain * grain
	For((length+size-1)/size, func(i int) { task(i*size, min(length, (i+1)*size)) })
}
