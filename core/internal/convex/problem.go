// Package convex solves the convex synthesis problems, with a mask that holds at every direction.
//
// It solves on a finite set of samples, finds the true peaks of the violation, adds them and solves again.
// Every finite problem is a relaxation, so its dual bounds the true optimum from below, while the
// measured pattern bounds it from above.
package convex

import (
	"beamstudio/core/array"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/mask"
)

// Problem is what the weights must satisfy.
type Problem struct {
	Array  *array.Array
	Active []bool // the elements that may be driven
	Mask   mask.Mask
	Grid   float64
	Errors gauge.Errors

	WeightPower, MaxAmplitude float64 // 0 for no limit

	Interferers []mask.Point // for Variance
	NoiseDB     float64
	OverSphere  bool // Directivity will be asked for

	Boxes bool // ceilings are boxes on Re F and Im F
	LMIs  bool // cones are solved as linear matrix inequalities
}

// HasFloors reports whether any region has a lower limit.
func (p *Problem) HasFloors() bool {
	for i := range p.Mask.Regions {
		if len(p.Mask.Regions[i].Lower) > 0 {
			return true
		}
	}
	return false
}

// Goal names the value that is minimised. Each is an amplitude or a ratio of amplitudes.
type Goal int

// The goals.
const (
	Minimax     Goal = iota // the largest weighted error over the objective regions
	Norm                    // ‖w‖
	Variance                // √(wᴴRw)
	Directivity             // the root mean square of |F| over the sphere
	Sparse                  // Σ Costs[n]·|wₙ|
	Ceilings                // the factor t by which the ceilings and mean limits must rise
	LastCeiling             // the same for the last region's ceiling alone
	Margin                  // as Ceilings, with the floors times 2 − t as well: always feasible
	Drive                   // the factor by which the limits on the weights must rise, with no ceilings at all
	Spots                   // the largest miss of a beam or null, with no regions or limits at all
)

// Aim is one question about a Problem.
type Aim struct {
	Goal  Goal
	Costs []float64
	// Rise, when not 0, multiplies the ceilings and mean limits that the goal does not move.
	Rise float64
	// Level, when not 0, holds the objective regions under it, for goals other than Minimax.
	Level float64
	// Threshold, when not 0, ends the solve as soon as the optimum is known to lie on one side of it.
	Threshold float64
	// Tolerance, when not 0, replaces the usual relative accuracy of the value and the limits.
	Tolerance float64
	// Rounds, when not 0, limits the rounds of added samples.
	Rounds int

	modest bool // ‖w‖ has a slight price
}

// Solution is the answer to an Aim.
type Solution struct {
	Infeasible bool // there are no weights
	Weights    []complex128
	Value      float64 // measured on Weights
	Estimate   float64 // the optimum on the last samples
	Bound      float64 // no weights do better; 0 if nothing is known
	Excess     float64 // the worst miss of a limit, as a fraction of it
	Floor      float64 // the value under which the goal is not pushed
	// Loose is set where the weights may be far larger than the value needs.
	Loose bool
	// Capped is set where the weights are as large as double precision can follow, and that limit binds.
	Capped bool
	// TooLarge is set where there was memory enough for the weights, but not for their bound.
	TooLarge bool
}

// Holds reports whether the weights meet the limits, with room to spare under the measurement's tolerance.
func (s *Solution) Holds() bool { return !s.Infeasible && s.Excess <= 8e-4 }

// Force is a limit's share in the dual solution: how fast the value falls as that limit alone is eased.
type Force struct {
	Region int
	Side   gauge.Side
	Mean   bool
	At     mask.Point
	Size   float64
}

// objectiveFloor is the lowest level, relative to the main beam, that Minimax pushes toward.
const objectiveFloor = 3e-10
