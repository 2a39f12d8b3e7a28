// Package conic solves linear, second-order cone and semidefinite programs:
//
//	minimise cᵀx   subject to   Gx + s = h,  s ∈ K,  Ax = b,
//
// together with the dual, maximise −hᵀz − bᵀy subject to Gᵀz + Aᵀy + c = 0, z ∈ K.
//
// It is a primal-dual interior-point method on the homogeneous self-dual embedding, with Nesterov-Todd
// scaling and Mehrotra's corrector (Vandenberghe, The CVXOPT Linear and Quadratic Cone Program Solvers, 2010;
// Andersen, Roos and Terlaky, Mathematical Programming 95, 2003). It suits tall, dense problems, and sees G only as an Operator.
package conic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"beamstudio/core/internal/numeric/equations"
)

// Cones describes K, the product of these cones in this order.
type Cones struct {
	Linear int // the number of entries that are not negative
	// SecondOrder lists the sizes of the cones u₀ ≥ ‖(u₁, u₂, …)‖.
	SecondOrder []int
	// Semidefinite lists the orders of the cones of positive semidefinite matrices. A matrix is stored as
	// its upper triangle, row by row, with the entries off the diagonal times √2.
	Semidefinite []int
}

// Rows returns the length of a vector of K.
func (k Cones) Rows() int {
	rows := k.Linear
	for _, size := range k.SecondOrder {
		rows += size
	}
	for _, order := range k.Semidefinite {
		rows += order * (order + 1) / 2
	}
	return rows
}

// Operator is the matrix G.
type Operator interface {
	// Mul sets dst to G·x.
	Mul(dst, x []float64)
	// MulTrans sets dst to Gᵀ·z.
	MulTrans(dst, z []float64)
	// AddNormal adds (W⁻ᵀG)ᵀ(W⁻ᵀG) to the upper triangle of dst. It may return early once ctx has ended.
	AddNormal(ctx context.Context, dst blas64.General, w *Scaling)
}

// Problem is a conic program. The rows of A may be dependent.
type Problem struct {
	C     []float64
	G     Operator
	H     []float64
	Cones Cones
	A     [][]float64
	B     []float64
}

// Settings steer a solve. The zero value asks for a relative accuracy of 1e-8 from a cold start.
type Settings struct {
	Tolerance float64 // for the residuals, the gap and certificates
	Start     *Start
	// Gap, when not 0, asks for the point of the central path with this relative duality gap, and not its end.
	// Such a point keeps clear of every limit that the optimum does not need, and is a good Start. The solve
	// does not end there by itself: Progress must accept an iterate.
	Gap float64
	// Progress, when not nil, sees each iterate, and ends the solve with status Stopped by returning true.
	Progress func(Iterate) (stop bool)
}

// Start is the solution of a similar problem. Semidefinite programs ignore it.
type Start struct {
	X []float64
	Z []float64 // zero for new constraints
	// Margin is how far the new constraints are expected to move the slacks.
	Margin float64
}

// Iterate tells how good a point is.
type Iterate struct {
	Iteration    int
	Primal, Dual float64 // the objectives
	// Bound is Dual less what its residual could hide: no feasible x of up to twice this one's norm does better.
	Bound                        float64
	PrimalResidual, DualResidual float64 // relative
}

// Status says how a solve ended.
type Status int

// The ways a solve ends.
const (
	// Optimal is a solution within the tolerance.
	Optimal Status = iota
	// Infeasible comes with Z ∈ K and Y such that GᵀZ + AᵀY = 0 and hᵀZ + bᵀY = −1.
	Infeasible
	// Unbounded comes with X and S ∈ K such that GX + S = 0, AX = 0 and cᵀX = −1.
	Unbounded
	// Stalled is the best iterate of a solve that rounding error kept from the tolerance.
	Stalled
	// Stopped is the iterate that Progress accepted.
	Stopped
)

func (s Status) String() string {
	return [...]string{"optimal", "infeasible", "unbounded", "stalled", "stopped"}[s]
}

// Result is a solution or a certificate.
type Result struct {
	Status     Status
	X, S, Y, Z []float64
	Iterate
}

// Solve solves a problem. It fails if the problem is malformed, or when ctx ends.
func Solve(ctx context.Context, p *Problem, settings Settings) (*Result, error) {
	if err := p.check(settings.Start); err != nil {
		return nil, fmt.Errorf("conic: %w", err)
	}
	if settings.Tolerance <= 0 {
		settings.Tolerance = 1e-8
	}
	equalities := equations.Orthonormalise(p.A, p.B, len(p.C))
	if y := equalities.Contradiction; y != nil {
		return &Result{Status: Infeasible, X: make([]float64, len(p.C)), S: make([]float64, len(p.H)), Y: y, Z: make([]float64, len(p.H))}, nil
	}
	s := newSolver(p, equalities, settings)
	defer s.release()
	result := s.run(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result.Y = equalities.Multipliers(result.Y)
	return result, nil
}

func (p *Problem) check(start *Start) error {
	n := len(p.C)
	switch {
	case n == 0 || len(p.H) == 0 || p.G == nil:
		return errors.New("a problem needs variables and inequalities")
	case p.Cones.Linear < 0 || slices.ContainsFunc(slices.Concat(p.Cones.SecondOrder, p.Cones.Semidefinite), func(size int) bool { return size < 1 }):
		return errors.New("a cone's size must be positive")
	case p.Cones.Rows() != len(p.H):
		return fmt.Errorf("the cones have %d rows, but H has %d", p.Cones.Rows(), len(p.H))
	case len(p.A) != len(p.B) || slices.ContainsFunc(p.A, func(row []float64) bool { return len(row) != n }):
		return fmt.Errorf("the matrix A must have a row of %d numbers for each entry of B", n)
	case start != nil && (len(start.X) != n || len(start.Z) != len(p.H)):
		return errors.New("the start has the wrong size")
	}
	if g, ok := p.G.(*Dense); ok && (g.matrix.Rows != len(p.H) || g.matrix.Cols != n) {
		return fmt.Errorf("the matrix G must be %d x %d", len(p.H), n)
	}
	for _, numbers := range append([][]float64{p.C, p.H, p.B}, p.A...) {
		if slices.ContainsFunc(numbers, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			return errors.New("every number must be finite")
		}
	}
	return nil
}
