package convex

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// A pattern's rounding error grows with the weights' norm, so the norm is capped where the lowest level that
// matters still has four good digits. Under Minimax that level is the answer itself, and the cap follows it.

const (
	// capLevel is the lowest level, relative to the main beam, that has four good digits at the full cap.
	capLevel = 1e-3
	// leastCap leaves room for ordinary weights, however deep a limit is.
	leastCap = 10
	// bindingMultiplier is the least share in the dual at which the cap counts as binding.
	bindingMultiplier = 1e-3
)

func (s *space) capAt(level float64) float64 {
	return max(leastCap, s.fullCap*min(1, level/s.level/capLevel))
}

// bindingCap returns the cap, as a norm of the weights, if it takes a share in a dual solution; and otherwise 0.
func (b *builder) bindingCap(z []float64) float64 {
	balls, _ := b.ballsOf(z)
	if k := slices.Index(b.balls, ball{kind: capBall}); k >= 0 && balls[k][0] > bindingMultiplier {
		return b.space.cap * b.space.size
	}
	return 0
}

// retreat is the way back from a lowered cap.
type retreat struct {
	cap   float64 // before it was lowered; 0 if it has not been
	level float64 // the lowest that the weights of that time could follow
	taken bool
}

// lowerCap lowers the cap where the objective has sunk toward the rounding error of the weights.
func (r *rounds) lowerCap(relaxed *relaxation) {
	norm := cmplxs.Norm(relaxed.weights, 2) / r.space.size
	allowed := r.space.capAt(relaxed.value)
	if r.sub.Goal == Minimax && norm > 2*allowed && allowed < r.space.cap && !r.retreat.taken {
		r.retreat = retreat{cap: r.space.cap, level: r.space.level * capLevel * norm / r.space.fullCap}
		r.space.cap = allowed
		r.measured = false // the next bound holds only under this cap, which those weights pass
	}
}

// restoreCap goes back, and reports true, where the lowered cap has cost more than rounding error would.
// The other limits need such large weights, then, and the objective is pushed no lower than they can follow.
func (r *rounds) restoreCap(relaxed *relaxation) bool {
	lowered := r.sub.Goal == Minimax && r.retreat.cap > 0 && !r.retreat.taken
	costly := relaxed.infeasible || relaxed.bound >= 10*r.retreat.level && relaxed.cap > 0
	if !lowered || !costly {
		return false
	}
	r.space.cap = r.retreat.cap
	r.retreat.taken = true
	r.start.forget()
	r.start.unit = r.retreat.level
	r.solution.Bound = 0
	return true
}
