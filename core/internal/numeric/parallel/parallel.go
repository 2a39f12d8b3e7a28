// Package parallel spreads short tasks over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns how many tasks can run at once.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For runs task(0) … task(count−1) and returns when all have ended. The caller works too, and never
// waits for a goroutine that woke too late to take a task. A task's panic is raised again in the caller.
func For(count int, task func(index int)) {
	if count <= 1 || Workers() == 1 {
		for i := range count {
			task(i)
		}
		return
	}
	var (
		next, ended atomic.Int64
		pending     sync.WaitGroup
		raise       atomic.Pointer[func()]
	)
	pending.Add(count)
	run := func(i int) {
		defer func() {
			if cause := recover(); cause != nil {
				raise.Store(new(func() { panic(cause) }))
			}
			ended.Add(1)
			pending.Done()
		}()
		task(i)
	}
	work := func() {
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			run(i)
		}
	}
	for range min(count, Workers()) - 1 {
		go work()
	}
	work()
	// Waking a parked thread takes longer than most tasks have left, so spin for a moment first.
	for spin := 0; spin < 200_000 && ended.Load() < int64(count); spin++ {
		continue
	}
	pending.Wait()
	if f := raise.Load(); f != nil {
		(*f)()
	}
}

// worthSharing is the number of floating-point operations that pays for waking another core.
const worthSharing = 4e6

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
