// Package lbfgs minimises a smooth function by the limited-memory BFGS method.
//
// The direction comes from the two-loop recursion over the last few steps, and its length from a search for the
// weak Wolfe conditions (Nocedal and Wright, Numerical Optimization, chapters 3 and 7). Unlike gonum's
// optimize.Minimize it runs on its caller's goroutine, where a panic can be recovered, and allocates nothing
// once it is made, which matters to searches that make thousands of short descents.
package lbfgs

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Func returns a function's value at x, and fills its gradient there.
type Func func(x, gradient []float64) float64

// Settings say how a descent starts and when it ends.
type Settings struct {
	Evaluations int     // the most calls of the function
	FirstStep   float64 // the largest change of a variable in the first trial
	Tolerance   float64 // it ends once `window` steps together gain less than this
}

const (
	window     = 10   // steps over which progress is judged
	sufficient = 1e-4 // the share of the promised decrease that a step must give
	flattening = 0.9  // the share of the slope that may be left after a step
	maxTrials  = 20   // of one line search
)

// Minimiser holds the memory of a descent. It serves one goroutine at a time.
type Minimiser struct {
	steps, changes  [][]float64 // a ring of the last differences in x and in the gradient
	curvature, part []float64   // for each of them, sᵀy and the recursion's coefficient
	newest, kept    int

	gradient, direction, trial, trialGradient []float64
	left                                      int // evaluations
}

// New returns a minimiser for a number of variables, which remembers a number of steps.
func New(variables, memory int) *Minimiser {
	vector := func() []float64 { return make([]float64, variables) }
	m := &Minimiser{
		curvature: make([]float64, memory), part: make([]float64, memory),
		gradient: vector(), direction: vector(), trial: vector(), trialGradient: vector(),
	}
	for range memory {
		m.steps = append(m.steps, vector())
		m.changes = append(m.changes, vector())
	}
	return m
}

// Minimise moves x downhill, and returns the value there. It ends early, with x no worse, when ctx does.
func (m *Minimiser) Minimise(ctx context.Context, f Func, x []float64, settings Settings) float64 {
	value := f(x, m.gradient)
	m.kept = 0
	m.left = settings.Evaluations - 1
	earlier := value
	for step := 1; m.left > 0 && ctx.Err() == nil; step++ {
		m.aim(settings.FirstStep)
		lower, found := m.searchLine(f, x, value)
		if !found && m.kept == 0 {
			break
		}
		if !found {
			m.kept = 0 // the memory misleads, so try straight downhill
			continue
		}
		value = lower
		m.accept(x)
		if step%window == 0 {
			if earlier-value < settings.Tolerance {
				break
			}
			earlier = value
		}
	}
	return value
}

// aim sets the direction to −H·gradient.
func (m *Minimiser) aim(firstStep float64) {
	floats.ScaleTo(m.direction, -1, m.gradient)
	if m.kept == 0 {
		floats.Scale(firstStep/floats.Norm(m.gradient, math.Inf(1)), m.direction)
		return
	}
	slot := func(age int) int { return (m.newest - age + len(m.steps)) % len(m.steps) }
	for age := range m.kept {
		i := slot(age)
		m.part[i] = floats.Dot(m.steps[i], m.direction) / m.curvature[i]
		floats.AddScaled(m.direction, -m.part[i], m.changes[i])
	}
	change := m.changes[m.newest]
	floats.Scale(m.curvature[m.newest]/floats.Dot(change, change), m.direction)
	for age := m.kept - 1; age >= 0; age-- {
		i := slot(age)
		floats.AddScaled(m.direction, m.part[i]-floats.Dot(m.changes[i], m.direction)/m.curvature[i], m.steps[i])
	}
}

// searchLine leaves in trial a lower point along the direction, and returns its value.
func (m *Minimiser) searchLine(f Func, x []float64, value float64) (lower float64, found bool) {
	slope := floats.Dot(m.gradient, m.direction)
	downhill := slope < 0 // which a NaN is not
	short, long, length := 0.0, math.Inf(1), 1.0
	for trial := 1; downhill && trial <= maxTrials && m.left > 0; trial++ {
		floats.AddScaledTo(m.trial, x, length, m.direction)
		lower = f(m.trial, m.trialGradient)
		m.left--
		fell := lower <= value+sufficient*length*slope
		stillSteep := floats.Dot(m.trialGradient, m.direction) < flattening*slope
		lastTrial := trial == maxTrials || m.left == 0
		switch {
		case fell && (!stillSteep || lastTrial):
			return lower, true
		case fell:
			short = length
			length = min(3*length, (short+long)/2)
		case short > 0:
			long = length
			length = (short + long) / 2
		default:
			long = length
			length *= backtrack(-slope*length, lower-value)
		}
	}
	return value, false
}

// backtrack returns the share of a failed step at which a parabola is least, kept within a tenth and a half.
func backtrack(promised, rise float64) float64 {
	share := promised / (2 * (promised + rise))
	if share > 0.1 {
		return min(share, 0.5)
	}
	return 0.1
}

// accept moves x to the trial point, and remembers the step if it shows a positive curvature.
func (m *Minimiser) accept(x []float64) {
	next := (m.newest + 1) % len(m.steps)
	floats.SubTo(m.steps[next], m.trial, x)
	floats.SubTo(m.changes[next], m.trialGradient, m.gradient)
	m.curvature[next] = floats.Dot(m.steps[next], m.changes[next])
	if m.curvature[next] > 0 {
		m.newest = next
		m.kept = min(m.kept+1, len(m.steps))
	} else {
		m.kept = min(m.kept, len(m.steps)-1)
	}
	copy(x, m.trial)
	m.gradient, m.trialGradient = m.trialGradient, m.gradient
}
