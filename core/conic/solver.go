package conic

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/equations"
)

// The method's constants.
const (
	maxIterations  = 150
	patience       = 12    // iterations without a better iterate or certificate before giving up
	stepFraction   = 0.99  // of the way to the cone's boundary
	diagonalLift   = 4e-16 // relative regularisation of the normal equations, which refinement undoes
	maxRefinements = 6
	shortestStep   = 1e-8 // under which rounding error has stopped the method
)

// point is an iterate of the embedding, whose solutions satisfy
//
//	Aᵀy + Gᵀz + cτ = 0,   Ax = bτ,   Gx + s = hτ,   cᵀx + bᵀy + hᵀz + κ = 0,
//
// with sᵀz = 0 = τκ. Where τ > 0, dividing by it solves the problem; where κ > 0, the point is a certificate.
type point struct {
	x, y, s, z []float64
	tau, kappa float64
}

type solver struct {
	*Problem
	settings Settings
	a        *dense.Matrix
	b        []float64
	scaling  *Scaling
	normal   *normalSystem
	memory   *dense.Matrix // holds the long vectors

	point
	gx, gtz    []float64 // Gx and Gᵀz, carried along
	rx, ry, rz []float64 // Aᵀy + Gᵀz + cτ, bτ − Ax and hτ − Gx − s
	lambda     []float64
	newton
	anchor anchor

	cSize, bSize, hSize float64
}

func newSolver(p *Problem, e *equations.System, settings Settings) *solver {
	s := &solver{Problem: p, settings: settings, a: e.A, b: e.B, normal: newNormalSystem(e.A)}
	long := []*[]float64{&s.s, &s.z, &s.gx, &s.rz, &s.lambda, &s.slack, &s.scaledRz, &s.aim, &s.rhs, &s.work, &s.gdx, &s.dz, &s.scaledDs, &s.scaledDz}
	s.memory = dense.Borrow(len(long)+2, len(p.H))
	for i, v := range long {
		*v = s.memory.Row(i)
	}
	s.scaling = newScaling(p.Cones, s.memory.Row(len(long)), s.memory.Row(len(long)+1))
	for _, v := range []*[]float64{&s.x, &s.gtz, &s.rx, &s.pull, &s.unitX, &s.dx, &s.gtdz} {
		*v = make([]float64, len(p.C))
	}
	for _, v := range []*[]float64{&s.y, &s.ry, &s.unitY, &s.dy} {
		*v = make([]float64, len(e.B))
	}
	s.cSize, s.bSize, s.hSize = norm(p.C), max(1, norm(e.B)), max(1, largest(p.H))
	if s.cSize == 0 {
		s.cSize = 1
	}
	return s
}

func (s *solver) release() {
	s.memory.Release()
	s.normal.h.Release()
	s.normal.factor.Release()
	s.normal.schur.Release()
}

func norm(v []float64) float64 { return math.Sqrt(dense.Dot(v, v)) }

func largest(v []float64) (size float64) {
	for _, x := range v {
		x = math.Abs(x)
		if !(x <= size) {
			size = x
		}
	}
	return size
}

func (s *solver) run(ctx context.Context) *Result {
	s.start(ctx)
	best := &Result{Status: Stalled}
	bestError, bestProof, improved := math.Inf(1), math.Inf(1), 0
	for iteration := 0; ; iteration++ {
		now := s.assess(iteration)
		if now.error <= s.settings.Tolerance || min(now.infeasible, now.unbounded) <= s.settings.Tolerance {
			s.refresh() // a verdict does not rest on carried products
			now = s.assess(iteration)
		}
		switch tolerance := s.settings.Tolerance; {
		case now.error <= tolerance:
			return s.record(best, Optimal, now.Iterate, s.tau)
		case now.infeasible <= tolerance:
			return s.record(best, Infeasible, now.Iterate, -dense.Dot(s.H, s.z)-dense.Dot(s.b, s.y))
		case now.unbounded <= tolerance:
			return s.record(best, Unbounded, now.Iterate, -dense.Dot(s.C, s.x))
		case s.settings.Progress != nil && s.settings.Progress(now.Iterate):
			return s.record(best, Stopped, now.Iterate, s.tau)
		}
		if proof := min(now.infeasible, now.unbounded); proof < 0.9*bestProof || now.error < 0.9*bestError {
			bestProof, improved = min(bestProof, proof), iteration
		}
		if now.error < bestError || iteration == 0 {
			bestError = now.error
			s.record(best, Stalled, now.Iterate, s.tau)
		}
		s.considerAnchor(now)
		idle := iteration > improved+patience && iteration > 3*patience
		if iteration == maxIterations || idle || ctx.Err() != nil || !s.step(ctx) {
			best.Iteration = iteration
			return best
		}
	}
}

// step takes one predictor-corrector step, and reports whether it could.
func (s *solver) step(ctx context.Context) bool {
	if !s.scaling.rescale(s.lambda, s.s, s.z) {
		return false
	}
	s.normal.update(ctx, s.G, s.scaling)
	if ctx.Err() != nil {
		return false
	}
	if s.anchor.held {
		return s.stepAnchored()
	}
	mu := (dense.Dot(s.lambda, s.lambda) + s.tau*s.kappa) / float64(s.scaling.degree()+1)
	s.predict()
	centring := math.Pow(1-min(1, s.longestStep()), 3)
	s.correct(centring, mu)
	s.refine(1 - centring)
	length := min(1, stepFraction*s.longestStep())
	if !(length > shortestStep) {
		return false
	}
	s.advance(length, length, 1-centring)
	return true
}

func (s *solver) refresh() {
	s.G.Mul(s.gx, s.x)
	s.G.MulTrans(s.gtz, s.z)
}

// assessment tells how nearly a point is a solution, or a certificate of either kind.
type assessment struct {
	Iterate
	error, infeasible, unbounded float64
}

// assess also updates the residuals.
func (s *solver) assess(iteration int) assessment {
	copy(s.rx, s.gtz)
	s.a.AddTransVec(s.rx, s.y)
	dualRay := norm(s.rx)
	dense.AddScaled(s.rx, s.tau, s.C)
	s.a.MulVec(s.ry, s.x)
	primalRay := norm(s.ry) / s.bSize
	for i, b := range s.b {
		s.ry[i] = b*s.tau - s.ry[i]
	}
	floats.ScaleTo(s.rz, s.tau, s.H)
	dense.AddScaled(s.rz, -1, s.gx)
	dense.AddScaled(s.rz, -1, s.s)

	cost := dense.Dot(s.C, s.x)
	worth := -dense.Dot(s.H, s.z) - dense.Dot(s.b, s.y)
	now := assessment{infeasible: math.Inf(1), unbounded: math.Inf(1), Iterate: Iterate{
		Iteration: iteration, Primal: cost / s.tau, Dual: worth / s.tau,
		Bound:          (worth - 2*norm(s.rx)*norm(s.x)/s.tau) / s.tau,
		PrimalResidual: max(norm(s.ry)/s.bSize, largest(s.rz)/s.hSize) / s.tau,
		DualResidual:   norm(s.rx) / s.cSize / s.tau,
	}}
	gap := max(dense.Dot(s.s, s.z)/(s.tau*s.tau), math.Abs(now.Primal-now.Dual))
	now.error = max(now.PrimalResidual, now.DualResidual, gap/max(math.Abs(now.Primal), 1e-2*s.cSize))
	if worth > 0 && (s.kappa > s.tau || s.anchor.held) {
		now.infeasible = dualRay / worth
	}
	if cost < 0 && s.kappa > s.tau {
		now.unbounded = max(primalRay, largest(floats.AddTo(s.work, s.gx, s.s))/s.hSize) * s.cSize / -cost
	}
	return now
}

// record writes the point, divided by size, into r.
func (s *solver) record(r *Result, status Status, it Iterate, size float64) *Result {
	scaled := func(dst, v []float64) []float64 {
		return floats.ScaleTo(slices.Grow(dst[:0], len(v))[:len(v)], 1/size, v)
	}
	*r = Result{status, scaled(r.X, s.x), scaled(r.S, s.s), scaled(r.Y, s.y), scaled(r.Z, s.z), it}
	return r
}
