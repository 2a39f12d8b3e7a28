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

// spared returns how many bytes a solve may take.
func spared() float64 { return 0.8 * float64(installed()) }

func fits(bytes float64) bool { return bytes < leastChecked || spared() == 0 || bytes <= spared() }

// dualBytes returns the memory of the dual path: the rows, their transpose and the last round's, and some squares.
func dualBytes(rows, coordinates int) float64 {
	m := float64(rows)
	return 8 * m * (3*float64(coordinates) + 8*m)
}

// checkMemory refuses a program, with so many samples, that would not fit in memory.
func (s *Solver) checkMemory(samples int, whitened bool) error {
	n := float64(s.space.basis.Coordinates)
	rows := float64(samples * s.space.parts())
	// The normal matrix and its factor, the forms and the whitener; then the rows, and the long vectors.
	squares, perRow := 4+2*float64(len(s.means)), 2.5*n+100
	if goal := GoalOf(s.problem); goal == Variance || goal == Directivity {
		squares += 2
	}
	if whitened {
		squares += 4
	} else if isLattice(s.coordinates) {
		perRow = 1000
	}
	if s.problem.Limits.MaxAmplitude > 0 || s.problem.Errors.Several() {
		squares += 4
	}
	const gigabyte = 1 << 30
	if needed := 8 * (squares*n*n + perRow*rows); !fits(needed) {
		return fmt.Errorf("%w: this design needs about %.1f GB, for %.0f unknowns and %d samples, "+
			"and only %.1f GB of this machine's can be spared; "+
			"use fewer elements, a smaller aperture or smaller regions, or make the array and the mask symmetric",
			errMemory, needed/gigabyte, n, samples, spared()/gigabyte)
	}
	return nil
}
