package conic

import (
	"math"

	"beamstudio/core/internal/numeric/dense"
)

// On the embedding, the residuals fall only in step with the gap, so it has no feasible point with a gap
// to stop at. Once a problem looks feasible, τ is therefore held still. That is the ordinary infeasible-start
// method: one whole step removes the residuals, and the primal and the dual take steps of their own lengths.

// anchoredFraction is how much of the way to the boundary a step goes. Longer steps lose the centre.
const anchoredFraction = 0.94

// anchor is the state of that phase.
type anchor struct {
	held, failed bool
	steps        int
	pace         float64 // a running mean of the steps' shortness, 1 − length
}

// considerAnchor holds τ when the iterates head for a solution, and lets go for good if they get stuck.
func (s *solver) considerAnchor(now assessment) {
	const (
		mostSteps    = 40
		promisingGap = 3 // over the objective; on the way to a certificate the gap stays far wider
		stuckPace    = 0.85
	)
	switch a := &s.anchor; {
	case s.settings.Gap == 0 || a.failed:
	case !a.held:
		gap := max(math.Abs(now.Primal-now.Bound), dense.Dot(s.s, s.z)/(s.tau*s.tau))
		a.held = now.Primal > 0 && gap < promisingGap*now.Primal && s.kappa < s.tau*now.Primal
	case a.pace > stuckPace || a.steps == mostSteps:
		a.held, a.failed = false, true
		s.kappa = dense.Dot(s.s, s.z) / float64(s.scaling.degree()) / s.tau
	}
}

// stepAnchored is step with τ held, toward the central point at the wanted gap.
func (s *solver) stepAnchored() bool {
	degree := float64(s.scaling.degree())
	mu := dense.Dot(s.lambda, s.lambda) / degree
	wanted := s.settings.Gap * math.Abs(dense.Dot(s.C, s.x)) * s.tau / degree
	s.scaling.scale(s.scaledRz, s.rz)
	clear(s.scaledDs)
	clear(s.scaledDz)
	s.dtau, s.dkappa = 0, 0
	s.aimAnchored(wanted)
	primal, dual := s.anchoredLengths(1)
	target := max(wanted, wanted+math.Pow(1-min(primal, dual), 3)*(mu-wanted))
	s.aimAnchored(target)
	s.recentre(target)
	s.refine(1)
	primal, dual = s.anchoredLengths(anchoredFraction)
	s.advance(primal, dual, 1)
	s.anchor.steps++
	s.anchor.pace = 0.7*s.anchor.pace + 0.3*(1-min(primal, dual))
	return primal > 0 && dual > 0
}

// aimAnchored finds the direction toward λ∘λ = target·e that removes all of the residuals.
func (s *solver) aimAnchored(target float64) {
	s.aimAt(target, 1)
	s.solveHeld(1)
	s.complete()
}

// anchoredLengths returns the lengths that go a fraction of the way to the cones' boundary, and at most 1.
func (s *solver) anchoredLengths(fraction float64) (primal, dual float64) {
	return min(1, fraction/s.scaling.blocking(s.lambda, s.scaledDs)), min(1, fraction/s.scaling.blocking(s.lambda, s.scaledDz))
}
