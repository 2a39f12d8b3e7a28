package conic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/numeric/dense"
)

// A few products s∘z that stray from their target are what cuts a step short. Gondzio's correctors look at the
// end of a longer step, and bend the direction so as to bring those back (Computational Optimization and
// Applications 6, 1996). Each takes one more solve with the same factor, which pays where the factor is large.

const (
	variablesPerCorrector = 250
	mostCorrectors        = 4
	// strayFactor is how far from the target a product may lie, either way.
	strayFactor = 2
	// A trial step is so many times as long as the present one, and so much longer still.
	trialFactor, trialAddition = 1.5, 0.2
	// leastGrowth is the factor by which a corrector must lengthen the step for another to be tried.
	leastGrowth = 1.02
)

// trial is a step of some lengths, and the product that its end should have.
type trial struct{ primal, dual, target float64 }

// push returns the change that a product needs. A large one is not pulled down all the way.
func (t trial) push(product float64) float64 {
	high := strayFactor * t.target
	return max(min(max(product, t.target/strayFactor), high)-product, -high)
}

// recentre lengthens an anchored direction.
func (s *solver) recentre(target float64) {
	longer := func(length float64) float64 { return min(1, trialFactor*length+trialAddition) }
	correctors := min(len(s.x)/variablesPerCorrector, mostCorrectors)
	if correctors == 0 || len(s.Cones.Semidefinite) > 0 {
		return
	}
	direction := [][]float64{s.dx, s.dy, s.gdx, s.scaledDs, s.scaledDz}
	kept := dense.BorrowBlank(len(direction), max(len(s.x), len(s.y), len(s.s)))
	defer kept.Release()
	primal, dual := s.anchoredLengths(anchoredFraction)
	for ; correctors > 0 && min(primal, dual) < anchoredFraction; correctors-- {
		for i, v := range direction {
			copy(kept.Row(i), v)
		}
		s.correctAim(trial{longer(primal), longer(dual), target})
		before := primal + dual
		primal, dual = s.anchoredLengths(anchoredFraction)
		if !(primal+dual >= before) {
			for i, v := range direction {
				copy(v, kept.Row(i))
			}
		}
		if !(primal+dual > leastGrowth*before) {
			return
		}
	}
}

// correctAim finds the direction that also pushes the products at the end of a trial step.
func (s *solver) correctAim(t trial) {
	linear, cones := s.Cones.Linear, &s.scaling.secondOrder
	slacks := floats.AddScaledTo(s.rhs, s.lambda, t.primal, s.scaledDs)
	multipliers := floats.AddScaledTo(s.work, s.lambda, t.dual, s.scaledDz)
	for i, lambda := range s.lambda[:linear] {
		s.aim[i] += t.push(slacks[i]*multipliers[i]) / lambda
	}
	for k, size := range cones.size {
		from, to := linear+cones.starts[k], linear+cones.starts[k+1]
		change, lambda := slacks[from:to], s.lambda[from:to]
		t.pushCone(change, multipliers[from:to])
		head := (lambda[0]*change[0] - tailDot(lambda, change)) / (size * size) // of the change divided by λ
		s.aim[from] += head
		for i := 1; i < len(change); i++ {
			s.aim[from+i] += (change[i] - head*lambda[i]) / lambda[0]
		}
	}
	s.pullToward(1)
	s.solveHeld(1)
	s.complete()
}

// pushCone replaces u by the change that u∘v needs, which is that of its two eigenvalues.
func (t trial) pushCone(u, v []float64) {
	head := u[0]*v[0] + tailDot(u, v)
	for i := 1; i < len(u); i++ {
		u[i] = u[0]*v[i] + v[0]*u[i]
	}
	tail := math.Sqrt(tailDot(u, u))
	high, low := t.push(head+tail), t.push(head-tail)
	if tail > 0 {
		floats.Scale((high-low)/(2*tail), u)
	}
	u[0] = (high + low) / 2
}
