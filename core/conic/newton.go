package conic

import (
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/numeric/dense"
)

// newton holds a search direction. To remove the share η of every residual, it solves
//
//	Aᵀdy + Gᵀdz + c·dτ = −η·rx
//	A·dx − b′·dτ       =  η·ry
//	G·dx + ds − h′·dτ  =  η·rz
//	cᵀdx + b′ᵀdy + h′ᵀdz + dκ = −η·(κ + (sᵀz + rzᵀz + ryᵀy)/τ)
//	W·dz + W⁻ᵀds = q,   κ·dτ + τ·dκ = qκ.
//
// The origin is moved to x/τ, so that b′ = ry/τ and h′ = (s + rz)/τ are small and nothing large cancels.
// The step in x is then dx + x·dτ/τ.
type newton struct {
	slack, scaledRz []float64 // W⁻ᵀh′ and W⁻ᵀrz
	pull            []float64 // GᵀW⁻¹·slack
	unitX, unitY    []float64 // the part of dx and dy that each unit of dτ brings
	stiffness       float64   // the coefficient of dτ once all else is eliminated
	aim, rhs, work  []float64 // q, and η·W⁻ᵀrz − q

	dx, dy, dz         []float64
	gdx, gtdz          []float64
	scaledDs, scaledDz []float64
	dtau, dkappa       float64
}

// predict finds the affine direction, which aims straight at a solution.
func (s *solver) predict() {
	s.scaling.scale(s.scaledRz, s.rz)
	copy(s.rhs, s.scaledRz)
	dense.AddScaled(s.rhs, 1, s.lambda)
	floats.ScaleTo(s.slack, 1/s.tau, s.rhs)
	s.scaling.unscale(s.work, s.slack)
	s.G.MulTrans(s.pull, s.work)

	floats.SubTo(s.unitX, s.pull, s.C)
	floats.ScaleTo(s.unitY, 1/s.tau, s.ry)
	s.normal.solve(s.unitX, s.unitY)
	s.stiffness = s.kappa/s.tau + max(0, -s.gapChange(s.unitX, s.unitY, s.slack))

	floats.ScaleTo(s.aim, -1, s.lambda)
	floats.ScaleTo(s.dx, s.tau, s.pull)
	s.direction(1, -s.tau*s.kappa)
}

// correct finds Mehrotra's direction, toward the central point at centring·mu.
func (s *solver) correct(centring, mu float64) {
	s.aimAt(centring*mu, 1-centring)
	s.direction(1-centring, centring*mu-s.tau*s.kappa-s.dtau*s.dkappa)
}

// aimAt sets q for λ∘λ = target·e, corrected by the last direction's second-order term, and leaves GᵀW⁻¹·rhs in dx.
func (s *solver) aimAt(target, eta float64) {
	s.scaling.aim(s.aim, s.lambda, s.scaledDs, s.scaledDz, target)
	s.pullToward(eta)
}

// pullToward leaves GᵀW⁻¹·rhs in dx, for the present q.
func (s *solver) pullToward(eta float64) {
	floats.ScaleTo(s.rhs, eta, s.scaledRz)
	dense.AddScaled(s.rhs, -1, s.aim)
	s.scaling.unscale(s.work, s.rhs)
	s.G.MulTrans(s.dx, s.work)
}

// gapChange returns cᵀdx + b′ᵀdy + h′ᵀdz for W·dz = W⁻ᵀG·dx − rhs.
func (s *solver) gapChange(dx, dy, rhs []float64) float64 {
	return dense.Dot(s.C, dx) + dense.Dot(s.ry, dy)/s.tau + dense.Dot(s.pull, dx) - dense.Dot(s.slack, rhs)
}

// direction solves the system, given GᵀW⁻¹·rhs in dx.
func (s *solver) direction(eta, aimKappa float64) {
	s.solveHeld(eta)
	residual := s.kappa + dense.Dot(s.slack, s.lambda) + dense.Dot(s.ry, s.y)/s.tau
	s.dtau = (s.gapChange(s.dx, s.dy, s.rhs) + aimKappa/s.tau + eta*residual) / s.stiffness
	s.dkappa = (aimKappa - s.kappa*s.dtau) / s.tau
	dense.AddScaled(s.dx, s.dtau, s.unitX)
	dense.AddScaled(s.dy, s.dtau, s.unitY)
	s.complete()
}

// solveHeld finds dx and dy for dτ = 0, given GᵀW⁻¹·rhs in dx.
func (s *solver) solveHeld(eta float64) {
	dense.AddScaled(s.dx, -eta, s.rx)
	floats.ScaleTo(s.dy, eta, s.ry)
	s.normal.solve(s.dx, s.dy)
}

// complete finds the rest of the direction from dx and dτ.
func (s *solver) complete() {
	s.G.Mul(s.gdx, s.dx)
	s.scaling.scale(s.scaledDz, s.gdx)
	dense.AddScaled(s.scaledDz, -1, s.rhs)
	if s.dtau != 0 {
		dense.AddScaled(s.scaledDz, -s.dtau, s.slack)
	}
	copy(s.scaledDs, s.aim)
	dense.AddScaled(s.scaledDs, -1, s.scaledDz)
}

// refine removes the error that the normal equations leave, all of which is in the first two equations.
func (s *solver) refine(eta float64) {
	s.scaling.unscale(s.dz, s.scaledDz)
	s.G.MulTrans(s.gtdz, s.dz)
	floor := 0.02 * s.settings.Tolerance * s.tau
	allowedX := max(0.01*norm(s.rx), floor*s.cSize)
	allowedY := max(0.01*norm(s.ry), floor*s.bSize)
	ex, ey, last := make([]float64, len(s.dx)), make([]float64, len(s.dy)), 0.0
	for pass := range maxRefinements {
		floats.AddScaledTo(ex, s.gtdz, eta, s.rx)
		dense.AddScaled(ex, s.dtau, s.C)
		s.a.AddTransVec(ex, s.dy)
		s.a.MulVec(ey, s.dx)
		dense.AddScaled(ey, -eta-s.dtau/s.tau, s.ry)
		miss := max(norm(ex)/allowedX, norm(ey)/allowedY)
		if !(miss > 1) || pass > 0 && miss > 0.7*last {
			return
		}
		last = miss
		s.normal.solve(ex, ey)
		dense.AddScaled(s.dx, -1, ex)
		dense.AddScaled(s.dy, -1, ey)
		s.G.Mul(s.work, ex)
		dense.AddScaled(s.gdx, -1, s.work)
		s.scaling.scale(s.rhs, s.work)
		dense.AddScaled(s.scaledDz, -1, s.rhs)
		dense.AddScaled(s.scaledDs, 1, s.rhs)
		s.scaling.unscale(s.work, s.rhs)
		dense.AddScaled(s.dz, -1, s.work)
		s.G.MulTrans(s.gtdz, s.dz)
	}
}

// longestStep returns how far the direction can be followed inside the cones.
func (s *solver) longestStep() float64 {
	return 1 / max(s.scaling.blocking(s.lambda, s.scaledDs), s.scaling.blocking(s.lambda, s.scaledDz), -s.dtau/s.tau, -s.dkappa/s.kappa, 0)
}

// advance takes a step of one length in x and s, and of another in y and z. They are equal unless τ is held.
func (s *solver) advance(length, dualLength, eta float64) {
	growth := length * s.dtau / s.tau
	for _, pair := range [][2][]float64{{s.x, s.dx}, {s.gx, s.gdx}} {
		floats.Scale(1+growth, pair[0])
		dense.AddScaled(pair[0], length, pair[1])
	}
	// ds comes from its own equation, so that the primal residual falls exactly.
	floats.Scale(1+growth, s.s)
	dense.AddScaled(s.s, length*eta+growth, s.rz)
	dense.AddScaled(s.s, -length, s.gdx)
	dense.AddScaled(s.y, dualLength, s.dy)
	dense.AddScaled(s.z, dualLength, s.dz)
	dense.AddScaled(s.gtz, dualLength, s.gtdz)
	s.tau += length * s.dtau
	s.kappa += length * s.dkappa
}
