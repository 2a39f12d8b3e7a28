package convex

import "gonum.org/v1/gonum/cmplxs"

// A pattern's rounding error grows with the weights' norm, so the norm is capped where the lowest level that
// matters still has four good digits. Under Minimax that level is the answer itself, and the cap follows it.

// capLevel is the lowest level, relative to the main beam, that has four good digits at the full cap.
const capLevel = 1e-3

func (s *space) capAt(level float64) float64 {
	return max(10, s.fullCap*min(1, level/s.level/capLevel))
}

// retreat is the way back from a lowered cap.
type retreat struct {
	cap   float64 // before it was lowered; 0 if it has not been
	level float64 // the lowest that the weights of that time could follow
	taken bool
}

// lowerCap lowers the cap where the objective has sunk toward the rounding error of the weights.
func (s *Solver) lowerCap(weights []complex128, level float64) {
	norm, allowed := cmplxs.Norm(weights, 2)/s.space.size, s.space.capAt(level)
	if norm > 2*allowed && allowed < s.space.cap && !s.retreat.taken {
		s.retreat = retreat{cap: s.space.cap, level: s.space.level * capLevel * norm / s.space.fullCap}
		s.space.cap = allowed
	}
}

// restoreCap goes back, and reports true, where the lowered cap has cost more than rounding error would.
// The other limits need such large weights, then, and the objective is pushed no lower than they can follow.
func (s *Solver) restoreCap(r *sampled) bool {
	if s.retreat.cap == 0 || s.retreat.taken || !r.infeasible && (r.bound < 10*s.retreat.level || s.force(capBall) < 1e-3) {
		return false
	}
	s.space.cap, s.retreat.taken = s.retreat.cap, true
	s.memory, s.unit = memory{}, s.retreat.level
	return true
}
