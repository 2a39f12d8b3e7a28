// Package convex solves the convex synthesis problems, with a mask that holds at every direction and frequency.
//
// F is linear in the weights, so a ceiling |F| ≤ L is a second-order cone, and a floor whose phase is held is a
// half-plane (Lebret and Boyd, "Antenna array pattern synthesis via convex optimization", 1997). There are infinitely
// many of them, and they are met by an exchange method (Hettich and Kortanek, "Semi-infinite programming", 1993):
// solve on a finite set of samples, find the true peaks of the violation, add them, and solve again. Every finite
// problem is a relaxation, so its dual bounds the true optimum from below, while the measured pattern bounds it from above.
//
// Solver.Solve is the entry. The loop is in rounds.go, one round's conic program in build.go and limits.go,
// and the linear algebra of its steps behind the interface in coordinates.go.
package convex

import (
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Goal names the value that is minimised. Each is an amplitude or a ratio of amplitudes.
type Goal int

// The goals.
const (
	Minimax     Goal = iota // the largest weighted error over the objective regions
	Norm                    // ‖w‖
	Variance                // √(wᴴRw)
	Directivity             // the root mean square of the field over the sphere
	// Strength is 1 over the problem's gain or slope. That is held at a constant, and every limit is multiplied by
	// the value t that is minimised: the weights are then the solution over t (Charnes and Cooper, 1962).
	Strength
	Sparse      // Σ Costs[n]·|wₙ|
	Ceilings    // the factor t by which the ceilings and mean limits must rise
	LastCeiling // the same for the last region's ceiling alone
	Margin      // as Ceilings, with the floors times 2 − t as well: always feasible
	Drive       // the factor by which the limits on the weights must rise, with no ceilings at all
	Points      // the largest miss of a beam or null, with no regions or limits at all
)

// GoalOf returns the goal that a problem's weights are chosen by, once any search has settled the rest.
func GoalOf(p *problem.Problem) Goal {
	switch p.Goal.Kind {
	case problem.Minimax:
		return Minimax
	case problem.Variance:
		return Variance
	case problem.Directivity:
		return Directivity
	case problem.Gain, problem.Slope:
		return Strength
	default:
		return Norm
	}
}

// Subproblem is one convex question about a problem.
type Subproblem struct {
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
	// Local says that the phases are a guess, so that the caller has no use for a bound.
	Local bool
	// Swing, when not 0, lets each exact beam whose phase is free leave the phase that it is held to by about so
	// many radians, along the tangent of its circle. The solution is then only a step toward weights that meet it.
	Swing float64

	regularised bool // ‖w‖ has a price
	boundOnly   bool // the weights will not be used
}

// Role is how a subproblem treats a limit.
type Role int

// The roles.
const (
	Ignored Role = iota
	Fixed
	Elastic // it scales with the goal's value
)

// Treats tells how a subproblem treats one side of a region. A mean limit is treated as the ceiling is.
func (sub *Subproblem) Treats(m *mask.Mask, demand gauge.Demand) Role {
	switch side := demand.Side; {
	case sub.Goal == Points:
		return Ignored
	case side == gauge.Lower && sub.Goal == Margin:
		return Elastic
	case side == gauge.Lower:
		return Fixed
	case side.Pushed() && sub.Goal == Minimax:
		return Elastic
	case side.Pushed() && sub.Level == 0, sub.Goal == Drive:
		return Ignored
	case side.Pushed():
		return Fixed
	case sub.Goal == Ceilings, sub.Goal == Margin, sub.Goal == LastCeiling && demand.Region == len(m.Regions)-1:
		return Elastic
	default:
		return Fixed
	}
}

// Allowed returns the height that a limit may reach when the goal has a given value.
func (sub *Subproblem) Allowed(r Role, side gauge.Side, goalValue float64) float64 {
	switch {
	case r == Elastic:
		return goalValue
	case side.Pushed():
		return sub.Level
	case side != gauge.Lower && sub.Rise > 0:
		return sub.Rise
	default:
		return 1
	}
}

// Solution is the answer to a Subproblem.
type Solution struct {
	Infeasible bool // there are no weights
	Weights    []complex128
	Value      float64 // measured on Weights
	Estimate   float64 // the optimum on the last samples
	Bound      float64 // no weights do better; 0 if nothing is known
	// Sensitivity is the sum of the bound's multipliers: weights that pass every limit by a share ε
	// may beat the bound by a share Sensitivity·ε, and by no more.
	Sensitivity float64
	Excess      float64 // the worst miss of a limit, as a fraction of it
	Floor       float64 // the value under which the goal is not pushed
	// Loose is set where the weights may be far larger than the value needs.
	Loose bool
	// Cap, when not 0, is the ‖w‖ that double precision can follow. That limit binds, so what is proven rests on it.
	Cap float64
	// Gap says why there is no bound, where one could have been expected.
	Gap Gap
}

// Gap names a reason why a solution has no bound.
type Gap int

// The reasons.
const (
	NoGap          Gap = iota
	TooLarge           // there was memory enough for the weights, but not for their bound
	GainsVary          // the scanned beams' scales depend on the weights
	SignsUntried       // not every choice of sign under the floors was tried
	LocalSearch        // free phases were searched for, and no relaxation settled the matter
	SlowRelaxation     // the semidefinite relaxation would take too long
)

// MostExcess is the miss that leaves room to spare under the measurement's tolerance: 0.007 dB of its 0.01.
const MostExcess = 8e-4

// Holds reports whether the weights meet the limits.
func (s *Solution) Holds() bool { return !s.Infeasible && s.Excess <= MostExcess }

// Multiplier is a limit's share in the dual solution: how fast the value falls as that limit alone is eased.
type Multiplier struct {
	gauge.Demand
	Mean bool
	problem.Probe
	Size float64
}

// Phases gives the phase that F is held to at some probes: under floors, and where a target or a beam leaves it free.
type Phases func(at []problem.Probe) []complex128
