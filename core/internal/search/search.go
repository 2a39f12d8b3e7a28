// Package search is what the searches have in common: the one small interface that they have to the convex solver,
// and the findings that they hand to the verdict. Each search is a package of its own, with a function of type Search.
package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Search finds weights for a problem. A mask that cannot be met is a Finding, not an error. When ctx ends,
// the error is ctx's own, unless there are weights that meet the mask: those are returned, marked Stopped.
type Search func(ctx context.Context, p *problem.Problem, meter *Meter) (*Finding, error)

// Solver answers subproblems of one problem: the convex solver, or a search over free phases around it.
type Solver interface {
	// Solve's solution is Infeasible where no weights were found. That is a proof only if it has no Gap.
	Solve(ctx context.Context, sub convex.Subproblem) (*convex.Solution, error)
	// ReshapeLast gives the last region another shape.
	ReshapeLast(shape mask.Shape)
	// Multipliers returns the dual of the subproblem Ceilings, which was solved last.
	Multipliers(ctx context.Context) ([]convex.Multiplier, error)
	// LookCloser makes the search for violations as dense as the final measurement's.
	LookCloser()
}

// Finding is measured weights, with the evidence for what may be claimed of them. It claims nothing itself.
// Its Problem is the one that the search settled on, with any edge or layout that it found.
type Finding struct {
	*measure.Measurement
	Evidence
	Diagnosis *Diagnosis // of a mask that is not met, or nil

	Steps   []Step
	Stopped bool
	Placed  bool // the layout was searched for too
	// LeastPower, for superdirective weights, is a Σ|w|² with which the limits can be met, and about the least; or nil.
	LeastPower *float64
	// SpentDB, in dBi, is how much more gain the array has than the mask lets it use; or 0.
	SpentDB float64
	// Ideal and Rounded are, under hardware's restrictions, the finding without them, and its weights plainly rounded.
	Ideal, Rounded *Finding
}

// Evidence is what a dual solution shows.
type Evidence struct {
	// Bound is an objective that no weights which meet the mask exactly can beat, or nil.
	Bound *float64
	// Sensitivity, Cap and Gap are as in a convex.Solution.
	Sensitivity, Cap float64
	Gap              convex.Gap
	// Step, where the objective takes only whole multiples of it, is that step. The Bound itself is then out of reach.
	Step float64
	// FloorDB, when not 0, is where rounding error stopped the objective from being pushed further.
	FloorDB float64
}

// Obstacle names what keeps a mask from being met.
type Obstacle int

// The obstacles.
const (
	Ceilings  Obstacle = iota // they are too low
	Drive                     // the limits on the weights are too tight for the beams and floors
	Points                    // the beams and nulls contradict each other
	Floors                    // they cannot be met with the beams and nulls, however high the ceilings
	Precision                 // there are weights, but rounding error kept the solver from them
	TooLarge                  // any weights would be larger than double precision can follow
	Silence                   // the field that the goal is to raise is 0, whatever the weights are
	IdlePower                 // in dBi: the ceilings hold only with the power turned down
)

// Diagnosis is what was learnt of a mask that is not met.
type Diagnosis struct {
	Obstacle Obstacle
	// Certified is set where a dual solution shows that no weights meet the mask as the solver posed it.
	Certified bool
	// Factor is how far the ceilings, or under Drive the limits on the weights, must rise; under IdlePower, ‖w‖.
	Factor      float64
	Multipliers []convex.Multiplier
	// MayNeedMore is set where no weights are known that meet the mask once its ceilings have risen by the Factor.
	MayNeedMore bool

	// WithoutLimits is the Factor with no limits on the weights, or +∞ where that is not known.
	WithoutLimits float64
	// Removable lists sets of beams and nulls, as indices into the problem's Points, without which the mask is met.
	Removable [][]int
	// FreePhasesHelp is set where the mask is met once the beams' phases are free.
	FreePhasesHelp bool
}

// Step is one step of a search. Its fields are those of core.Step.
type Step struct {
	Value     float64
	Feasible  bool
	Low, High float64
}

// Draft is weights that are not verified, with the elements' positions in wavelengths if those have moved.
type Draft struct {
	Weights   []complex128
	Positions []r3.Vec
}

// Meter turns the progress of stages into that of a whole search, which never falls. A nil Meter tells nobody.
type Meter struct {
	tell func(stage string, fraction float64, draft Draft)

	stage             string
	from, to, reached float64
}

// NewMeter returns a meter whose first stage is called "solving". tell is called from one goroutine at a time.
func NewMeter(tell func(stage string, fraction float64, draft Draft)) *Meter {
	return &Meter{tell: tell, stage: "solving", to: 0.95}
}

// Begin starts a stage that ends at a share of the whole.
func (m *Meter) Begin(stage string, until float64) {
	if m != nil {
		m.stage = stage
		m.from, m.to = m.reached, max(until, m.reached)
		m.Tell(0, nil)
	}
}

// Rename gives the present stage another name.
func (m *Meter) Rename(stage string) {
	if m != nil {
		m.stage = stage
	}
}

// Tell reports the share of the present stage that is done, and perhaps the latest weights.
func (m *Meter) Tell(fraction float64, weights []complex128) {
	m.Show(fraction, Draft{Weights: weights})
}

// Show is Tell, for a draft that may have positions.
func (m *Meter) Show(fraction float64, draft Draft) {
	if m != nil {
		m.reached = max(m.reached, m.from+fraction*(m.to-m.from))
		m.tell(m.stage, m.reached, Draft{slices.Clone(draft.Weights), slices.Clone(draft.Positions)})
	}
}

// Part returns the meter of an inner search, which takes the progress up to a share of the whole.
func (m *Meter) Part(until float64) *Meter {
	if m == nil {
		return nil
	}
	m.from, m.to = m.reached, max(until, m.reached)
	return NewMeter(func(stage string, fraction float64, draft Draft) {
		m.stage = stage
		m.Show(fraction, draft)
	})
}

// The most elements, and the most lobes in all, whose pattern is still measured after a stop, which must answer at once.
const (
	quickElements = 1024
	quickLobes    = 4096
)

// QuickToMeasure reports whether a problem is that small.
func QuickToMeasure(p *problem.Problem) bool {
	d := p.Mask.Domain
	return p.Array.Len() <= quickElements && (d.IsCut() || peaks.ScaleOf(p.Array, d).Lobes()*float64(len(p.Conditions)) <= quickLobes)
}

// Stopped returns a search's best weights so far if it was cancelled, they meet the mask and they are quick
// to measure. Otherwise it returns the error that ended the search.
func Stopped(ctx context.Context, cause error, p *problem.Problem, best []complex128, steps []Step) (*Finding, error) {
	if ctx.Err() == nil || best == nil || !QuickToMeasure(p) {
		return nil, cause
	}
	m, err := measure.Weights(context.WithoutCancel(ctx), p, best)
	if err != nil || !m.Met() {
		return nil, cause
	}
	return &Finding{Measurement: m, Steps: steps, Stopped: true}, nil
}
