package convex

import (
	"errors"
	"fmt"

	system "github.com/pbnjay/memory"
)

// Tests replace these.
var (
	installed    = system.TotalMemory // in bytes, or 0 where that is not known
	leastChecked = 2.5e8              // a need of fewer bytes is not worth asking about
)

var errMemory = errors.New("too little memory")

// checkMemory refuses a program, with so many samples, that would not fit in memory.
func (s *Solver) checkMemory(samples int, whitened bool) error {
	n, rows := float64(s.space.basis.Coordinates), float64(samples*s.space.parts())
	// The normal matrix and its factor, the forms and the whitener; then the rows, and the long vectors.
	squares, perRow := 4+2*float64(len(s.forms)), 2.5*n+100
	if whitened {
		squares += 4
	} else if s.space.lattice != nil {
		perRow = 1000
	}
	if s.problem.MaxAmplitude > 0 || len(s.problem.Errors.Elements) > 1 {
		squares += 4
	}
	const gigabyte = 1 << 30
	needed := 8 * (squares*n*n + perRow*rows)
	if needed < leastChecked {
		return nil
	}
	if have := 0.8 * float64(installed()); have > 0 && needed > have {
		return fmt.Errorf("%w: this design needs about %.1f GB, for %.0f unknowns and %d samples, and only %.1f GB of this machine's can be spared; "+
			"use fewer elements, a smaller aperture or smaller regions, or make the array and the mask symmetric", errMemory, needed/gigabyte, n, samples, have/gigabyte)
	}
	return nil
}
