package conic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"beamstudio/core/internal/numeric/dense"
)

// normalSystem solves
//
//	[ H  Aᵀ ] [x]   [f]
//	[ A  0  ] [y] = [g],   H = (W⁻ᵀG)ᵀ(W⁻ᵀG),
//
// by Cholesky factors of H + AᵀρA, which is definite even where H is not, and of the Schur complement.
type normalSystem struct {
	a             *dense.Matrix
	h, solved     *dense.Matrix // solved holds (H + AᵀρA)⁻¹ times each row of A
	rootRho       []float64
	factor, schur dense.Cholesky
}

func newNormalSystem(a *dense.Matrix) *normalSystem {
	return &normalSystem{a: a, h: dense.BorrowBlank(a.Cols, a.Cols), solved: dense.NewMatrix(a.Rows, a.Cols), rootRho: make([]float64, a.Rows)}
}

func (k *normalSystem) update(ctx context.Context, g Operator, w *Scaling) {
	k.h.ClearUpper(ctx)
	g.AddNormal(ctx, blas64.General(*k.h), w)
	for i := range k.rootRho {
		// The largest ρ that swamps no diagonal entry of H.
		rho := math.Inf(1)
		for j, v := range k.a.Row(i) {
			if diagonal := k.h.Data[j*k.h.Stride+j]; diagonal > 0 && diagonal < rho*v*v {
				rho = diagonal / (v * v)
			}
		}
		k.rootRho[i] = math.Sqrt(rho)
		if math.IsInf(rho, 1) {
			k.rootRho[i] = 1
		}
	}
	dense.AddGram(ctx, k.h, k.a, k.rootRho, nil)
	k.factor.Factor(ctx, k.h, diagonalLift)
	if k.a.Rows == 0 {
		return
	}
	complement := dense.NewMatrix(k.a.Rows, k.a.Rows)
	for i := 0; i < k.a.Rows && ctx.Err() == nil; i++ {
		copy(k.solved.Row(i), k.a.Row(i))
		k.factor.Solve(k.solved.Row(i))
		k.a.MulVec(complement.Row(i), k.solved.Row(i))
	}
	k.schur.Factor(ctx, complement, diagonalLift)
}

// solve overwrites f with x, and g with y.
func (k *normalSystem) solve(f, g []float64) {
	if len(g) == 0 {
		k.factor.Solve(f)
		return
	}
	work := make([]float64, len(g))
	for i, root := range k.rootRho {
		work[i] = root * root * g[i]
	}
	k.a.AddTransVec(f, work)
	k.factor.Solve(f)
	k.a.MulVec(work, f)
	for i := range g {
		g[i] = work[i] - g[i]
	}
	k.schur.Solve(g)
	for i, y := range g {
		dense.AddScaled(f, -y, k.solved.Row(i))
	}
}
