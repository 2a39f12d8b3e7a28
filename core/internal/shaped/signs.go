// Package shaped meets lower limits, which are not convex: |F| ≥ L leaves the phase of F to be chosen.
package shaped

import (
	"context"
	"math"
	"slices"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// Symmetric meets floors with conjugate-symmetric weights. F is then real, and keeps one sign over each
// connected piece of floor, so the problem is convex for each choice of signs. All choices are tried.
type Symmetric struct {
	Solvers []*convex.Solver // one for each choice
	best    *convex.Solver
	// Complete is false where there are too many choices to try, or F is not exactly real.
	Complete bool
}

// maxFreeSigns is the most pieces of floor whose signs are tried both ways.
const maxFreeSigns = 5

// NewSymmetric takes a frame from Problem.MirrorFrame.
func NewSymmetric(p convex.Problem, frame convex.Frame) *Symmetric {
	pieces, count := floorPieces(&p.Mask)
	if count > 1 { // a reflection might exchange pieces of opposite sign
		frame = frame.Keeping(func(op symmetry.Operation) bool { return op.Turn == symmetry.Still })
	}
	// One sign is settled by a beam under its floor; or, if nothing else sees the sign, by negating the weights.
	settled := -1
	if len(p.Mask.Beams) > 0 {
		settled = pieceAt(pieces, p.Mask.Domain, p.Mask.Beams[0].At)
	} else if !slices.ContainsFunc(p.Mask.Regions, func(r mask.Region) bool { return r.Objective && len(r.Target) > 0 }) {
		settled = 0
	}
	s := &Symmetric{Complete: count <= maxFreeSigns && len(p.Errors.Elements) != 1}
	for negative := range 1 << min(count, maxFreeSigns) {
		if settled >= 0 && negative>>settled&1 == 1 {
			continue
		}
		solver := convex.New(p, frame)
		solver.FloorPhases = func(at []mask.Point) []complex128 {
			phases := make([]complex128, len(at))
			for i, point := range at {
				if phases[i] = frame.Phase(point); negative > 0 && negative>>max(0, pieceAt(pieces, p.Mask.Domain, point))&1 == 1 {
					phases[i] = -phases[i]
				}
			}
			return phases
		}
		s.Solvers = append(s.Solvers, solver)
	}
	s.best = s.Solvers[0]
	return s
}

// piece is a connected part of one floor, and the number of the connected set that it belongs to.
type piece struct {
	mask.Region
	set int
}

func floorPieces(m *mask.Mask) (pieces []piece, sets int) {
	for _, r := range m.Regions {
		if len(r.Lower) == 0 {
			continue
		}
		if !m.Domain.IsCut() {
			pieces = append(pieces, piece{r, len(pieces)})
			continue
		}
		for _, span := range r.Intervals(m.Domain) {
			pieces = append(pieces, piece{mask.Region{Shape: mask.Shape{Kind: mask.Span, From: span[0], To: span[1]}}, len(pieces)})
		}
	}
	for _, a := range pieces {
		for _, c := range a.Curves(m.Domain) {
			for t := 0.0; t <= 1; t += 1.0 / 64 {
				join(pieces, m.Domain, c.At(t))
			}
		}
	}
	numbers := map[int]int{}
	for i := range pieces {
		if _, ok := numbers[pieces[i].set]; !ok {
			numbers[pieces[i].set] = len(numbers)
		}
		pieces[i].set = numbers[pieces[i].set]
	}
	return pieces, len(numbers)
}

// join puts all the pieces that hold a point into one set.
func join(pieces []piece, d mask.Domain, at mask.Point) {
	into := pieceAt(pieces, d, at)
	for i := range pieces {
		if from := pieces[i].set; from != into && pieces[i].Contains(d, at) {
			for j := range pieces {
				if pieces[j].set == from {
					pieces[j].set = into
				}
			}
		}
	}
}

// pieceAt returns the set of the floor over a point, or −1.
func pieceAt(pieces []piece, d mask.Domain, at mask.Point) int {
	for i := range pieces {
		if pieces[i].Contains(d, at) {
			return pieces[i].set
		}
	}
	return -1
}

// Solve returns the best solution over the signs, with the least of their bounds.
func (s *Symmetric) Solve(ctx context.Context, aim convex.Aim) (*convex.Solution, error) {
	best, bound := &convex.Solution{Infeasible: true}, math.Inf(1)
	for _, solver := range s.Solvers {
		found, err := solver.Solve(ctx, aim)
		if err != nil {
			return nil, err
		}
		if found.Infeasible {
			continue
		}
		if bound = min(bound, found.Bound); better(found, best) {
			best, s.best = found, solver
		}
	}
	if best.Bound = bound; !s.Complete {
		best.Bound = 0
	}
	return best, nil
}

// better prefers weights that hold, and then the lower value.
func better(a, b *convex.Solution) bool {
	if b == nil || b.Infeasible || a.Holds() != b.Holds() {
		return !a.Infeasible && (b == nil || b.Infeasible || a.Holds())
	}
	return a.Value < b.Value
}

// ReshapeLast is that of convex.Solver.
func (s *Symmetric) ReshapeLast(shape mask.Shape) {
	for _, solver := range s.Solvers {
		solver.ReshapeLast(shape)
	}
}

// Forces is that of convex.Solver.
func (s *Symmetric) Forces() []convex.Force { return s.best.Forces() }
