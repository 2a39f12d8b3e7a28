package placement

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"
)

// work is a count of operations, each weighted by about the nanoseconds that it takes on a desktop processor.
// It is never measured, so that a design always gives the same layout.
type work int64

const second work = 1e9

// share returns a part of some work.
func (w work) share(part float64) work { return work(float64(w) * part) }

// arrangement is what a search finds: the controls x of all the array's elements, 0 where one is off,
// and where the elements stand if they move.
type arrangement struct {
	positions []r3.Vec
	controls  []complex128
	score     score
}

func (a arrangement) exists() bool { return a.controls != nil }

// isEqual reports whether the controls only say which elements are on.
func (a arrangement) isEqual() bool {
	return !slices.ContainsFunc(a.controls, func(x complex128) bool { return x != 0 && x != 1 })
}

// count returns how many elements are driven.
func (a arrangement) count() int {
	return cmplxs.Count(func(x complex128) bool { return x != 0 }, a.controls)
}

const (
	maxLanes    = 16 // that run side by side in a search, whatever the number of cores
	generations = 20 // after each of which the lanes compare their layouts
)

// record keeps the best arrangement that any lane of a search offers. Which that is does not depend on the order
// of the offers.
type record struct {
	mutex sync.Mutex
	best  arrangement
	lane  int
	done  float64
	tell  teller
}

// teller is told the share of a search that is done, and its best arrangement if it has one.
type teller func(done float64, best arrangement)

func newRecord(tell teller) *record {
	return &record{best: arrangement{score: noScore}, tell: tell}
}

// offer enters an arrangement, which is built only if it is the best.
func (r *record) offer(rated score, lane int, build func() arrangement) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if rated.beats(r.best.score) || rated == r.best.score && lane < r.lane {
		r.best, r.lane = build(), lane
		r.best.score = rated
		r.tell(r.done, r.best)
	}
}

// advance notes the share of the search that is done.
func (r *record) advance(done float64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.done = min(done, 1)
	r.tell(r.done, r.best)
}
