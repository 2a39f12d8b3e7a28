package shaped

import (
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/problem"
)

// Descent improves weights with free phases. It holds the phases, solves the convex problem,
// and takes the solution's phases for the next step, so that the value never rises.
type Descent struct {
	Solver  *convex.Solver // its Phases is the descent's state
	problem *problem.Problem

	weights, before []complex128
	draft           []complex128 // the last weights, whether or not they meet the mask
	value           float64      // of the subproblem, on the samples
	margin          float64      // the Margin goal's value, until the mask is first met
	accuracy        float64      // of the next step
	swing           float64      // how far a free beam's phase may move in one step
	streak          int          // steps in a row that have gained
	slow            int          // steps in a row that have gained next to nothing
	settled         bool
}

const (
	// A step is solved no more closely than its gain and its samples deserve: from firstAccuracy down to roughly.
	firstAccuracy = 0.1
	roughly       = 1e-3
	// A beam's phase first moves by up to firstSwing radians, and by a third as much after each step that gains nothing.
	firstSwing = 0.5
	// patience is how many such steps in a row end a descent.
	patience = 4
)

// NewDescent starts from the solver's Phases.
func NewDescent(p *problem.Problem, solver *convex.Solver) *Descent {
	return &Descent{Solver: solver, problem: p, swing: firstSwing, accuracy: firstAccuracy}
}

// Steps takes up to count steps toward a subproblem's optimum, after as many as it takes to meet the mask at all.
// It ends early once the value is under the threshold, or has stopped falling.
func (d *Descent) Steps(ctx context.Context, sub convex.Subproblem, count int) error {
	threshold := sub.Threshold
	sub.Threshold, sub.Rounds, sub.Local = 0, 1, true
	for ; count > 0 && !d.settled; count-- {
		if d.weights == nil && d.margin > 1 {
			if err := d.approach(ctx); err != nil {
				return err
			}
			continue
		}
		ahead := d.lookAhead()
		sub.Swing, sub.Tolerance = d.swing, d.accuracy
		found, err := d.Solver.Solve(ctx, sub)
		switch {
		case err != nil:
			return err
		case ahead && (found.Infeasible || found.Estimate > d.value*(1+max(10*roughly, d.accuracy))):
			d.streak = 0
			d.Solver.Phases = PhasesOf(d.problem, d.weights)
		case found.Infeasible:
			d.weights, d.margin = nil, math.Inf(1)
		default:
			d.accept(found)
			if found.Value < threshold {
				return nil
			}
		}
	}
	return nil
}

// lookAhead takes the phases from further along the way that they have been creeping, as Nesterov's method does,
// and reports whether it did.
func (d *Descent) lookAhead() bool {
	if d.streak == 0 || d.before == nil {
		return false
	}
	beyond := cmplxs.SubTo(make([]complex128, len(d.weights)), d.weights, d.before)
	cmplxs.AddScaledTo(beyond, d.weights, complex(float64(d.streak+1)/float64(d.streak+2), 0), beyond)
	d.Solver.Phases = PhasesOf(d.problem, beyond)
	return true
}

func (d *Descent) accept(found *convex.Solution) {
	gain := 1 - found.Estimate/d.Value()
	miss := max(found.Value/found.Estimate-1, found.Excess)
	switch {
	case gain >= roughly/4:
		d.slow = 0
	case d.accuracy == roughly:
		d.slow++
		d.swing /= 3
	}
	d.accuracy = max(roughly, min(d.accuracy, max(3*gain, miss/3)))
	if stuck := gain < roughly/4 && miss < firstAccuracy; stuck {
		d.accuracy = max(roughly, d.accuracy/3)
	}
	d.before, d.weights, d.draft = d.weights, found.Weights, found.Weights
	d.value = found.Estimate
	d.streak++
	d.settled = d.slow == patience
	d.Solver.Phases = PhasesOf(d.problem, d.weights)
}

// approach takes one step toward meeting the mask.
func (d *Descent) approach(ctx context.Context) error {
	found, err := d.Solver.Solve(ctx, convex.Subproblem{Goal: convex.Margin, Tolerance: roughly, Rounds: 1, Swing: d.swing})
	if err != nil {
		return err
	}
	d.settled = found.Infeasible || found.Estimate > max(1, d.margin*(1-roughly/10))
	if !found.Infeasible {
		d.margin, d.draft = found.Estimate, found.Weights
		d.Solver.Phases = PhasesOf(d.problem, found.Weights)
	}
	return nil
}

// Value returns the subproblem's value on the samples, or +∞ while the mask is not met.
func (d *Descent) Value() float64 {
	if d.weights == nil {
		return math.Inf(1)
	}
	return d.value
}
