package core

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Status is the verdict on a result.
type Status string

// The verdicts.
const (
	Optimal    Status = "optimal"    // the mask holds, and the bound proves the weights the best
	Feasible   Status = "feasible"   // the mask holds, without that proof
	Infeasible Status = "infeasible" // proven impossible
	Unmet      Status = "unmet"      // neither met nor proven impossible
)

// Met reports whether the mask holds.
func (s Status) Met() bool { return s == Optimal || s == Feasible }

// Result is a set of weights with everything that was measured on it.
type Result struct {
	Status Status
	// Weights has one entry for each element. For a mask that is not met, it is the closest design.
	Weights []complex128
	// Objective is the goal's figure, measured on Weights: dB, dBi, a half-width or a count.
	Objective float64
	// Bound is the value that no weights can beat, or nil.
	Bound *float64
	// RelaxDB is the least rise of all upper limits together that makes the mask hold, or nil.
	RelaxDB *float64

	// Positions are, where the elements may move, their places in the design's unit. See design.Design.Placed.
	Positions []r3.Vec

	Array *array.Array // as measured, coupling included
	// Mask is as measured: the design's, with the edge of its sidelobes found, and last the beamwidth goal's own region.
	Mask    mask.Mask
	Viewer  *Viewer // shows the other frequencies, beams and polarisation
	Report  pattern.Report
	Figures pattern.Figures
	// OffGridExcessDB is, for a design solved on a grid, how far the mask is missed between its points.
	OffGridExcessDB *float64

	// PhaseCodes and AttenuatorCodes are the settings of a design's quantised controls, and −1 for an element
	// that is not driven. The weights are one common factor times exp(j·2π·phase/2^bits) · 10^(−attenuator·step/20).
	PhaseCodes, AttenuatorCodes []int
	// Ideal and Rounded are, for a design with hardware or phase-only weights, the design solved without that
	// restriction, and its weights plainly rounded to the hardware. Neither feels a coupling that is ignored.
	Ideal, Rounded *Result

	Steps       []Step
	Conflicts   []Conflict
	Explanation string // why the mask is not met, and what to change
	Warnings    []string
	Cures       []Cure // for some of the Warnings, or for the Explanation
	Stopped     bool   // the search was cancelled, and these are its best weights so far
	Elapsed     time.Duration
}

// Cure is a change to a design that answers something that was said of its result.
type Cure struct {
	For   string                 // the warning or the explanation, to the letter
	Label string                 // a few words, for a button
	Apply func(d *design.Design) // changes the design that was solved, or a clone of it
}

// Step is one step of a search: a half-width tried, or an element count reached.
type Step struct {
	Value     float64
	Feasible  bool
	Low, High float64 // the half-width's bracket after the step
}

// Conflict is a part of the mask that takes a share in making it impossible.
type Conflict struct {
	Region int // an index into Result.Mask.Regions
	Side   pattern.Side
	At     []mask.Point // where it presses hardest, the hardest first
	Share  float64      // of the dual certificate, in 0…1
}

// Progress tells how a synthesis is going.
type Progress struct {
	Stage    string  // a phrase for a person, such as "half-width between 8.5 and 9.1"
	Fraction float64 // an estimate, in 0…1
	// Draft, when not nil, is the latest weights. They are not verified, and are the receiver's to keep.
	Draft []complex128
	// Positions, when not nil, is where the elements of the draft stand, in the design's unit.
	Positions []r3.Vec
}

// Options are the settings of Synthesize that do not change its answer.
type Options struct {
	// Progress, when not nil, is called often, from one goroutine at a time. It must return quickly.
	Progress func(Progress)
}
