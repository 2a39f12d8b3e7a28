package convex

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/dense"
	"beamstudio/core/internal/quadrature"
)

// addPower adds the quadratic form of Σ weight·|F|², over a rule, to the upper triangle of gram.
// The factors, if any, are those of rows.
func (s *space) addPower(ctx context.Context, gram *dense.Matrix, rule quadrature.Rule, factors []complex128) {
	const chunk = 4096
	for from := 0; from < len(rule.Weights) && ctx.Err() == nil; from += chunk {
		directions := rule.Directions[from:min(from+chunk, len(rule.Weights))]
		rows, release := s.rows(ctx, directions, factors[min(from, len(factors)):])
		diagonal := make([]float64, rows.Len())
		for i := range diagonal {
			g := s.gain(directions[i/s.parts()])
			diagonal[i] = rule.Weights[from+i/s.parts()] * (real(g)*real(g) + imag(g)*imag(g))
		}
		rows.AddNormal(ctx, gram, diagonal, make([]float64, len(diagonal)))
		release()
	}
}

// addRadiation adds the quadratic form of the mean of |F|² over the sphere, and reports whether it is known.
func (s *space) addRadiation(ctx context.Context, gram *dense.Matrix) bool {
	a := s.problem.Array
	if s.whitener != nil || len(a.Elements) > 0 || a.Coupling != nil {
		rule, ok := quadrature.Sphere(a)
		s.addPower(ctx, gram, rule, nil)
		return ok
	}
	// Isotropic elements have the closed form Σ wₘ w̄ₙ sinc(2π|pₘ − pₙ|).
	for k, o := range s.basis.Orbits {
		for _, other := range s.basis.Orbits[k:] {
			var plain, signed float64
			for _, m := range o.Members {
				for _, n := range other.Members {
					sinc := 1.0
					if x := 2 * math.Pi * math.Sqrt(r3.Norm2(r3.Sub(a.Positions[m.Element], a.Positions[n.Element]))); x > 0 {
						sinc = math.Sin(x) / x
					}
					plain, signed = plain+sinc, signed+m.Sign*n.Sign*sinc
				}
			}
			scale := s.size * s.size * o.Scale * other.Scale
			if gram.Row(o.Column)[other.Column] += scale * plain; o.Complex && other.Complex {
				gram.Row(o.Column + 1)[other.Column+1] += scale * signed
			}
		}
		if ctx.Err() != nil {
			break
		}
	}
	return true
}

// addNorm adds the quadratic form of factor·‖w‖²/size².
func (s *space) addNorm(gram *dense.Matrix, factor float64) {
	for i := range gram.Rows {
		if s.whitener == nil {
			gram.Row(i)[i] += factor
		} else {
			dense.AddScaled(gram.Row(i)[i:], factor, s.whitenerGram.Row(i)[i:])
		}
	}
}

// normLimit returns the largest ‖w‖/size that the design's own limits allow.
func (s *space) normLimit() float64 {
	limit := math.Inf(1)
	if p := s.problem.WeightPower; p > 0 {
		limit = math.Sqrt(p) / s.size
	}
	if a := s.problem.MaxAmplitude; a > 0 {
		limit = min(limit, a*math.Sqrt(float64(s.basis.Elements))/s.size)
	}
	return limit
}

// worstCondition is the largest condition number of a Gram matrix that plain coordinates can bear.
const worstCondition = 1e7

// factorLoad factors the sum of the samples' load and (‖w‖/size/norm)², and returns its condition number.
func (s *space) factorLoad(ctx context.Context, factor *dense.Cholesky, samples load, norm float64) (condition float64) {
	n := s.basis.Coordinates
	gram := dense.Borrow(n, n)
	defer gram.Release()
	if samples.radiated > 0 {
		s.addRadiation(ctx, gram)
		floats.Scale(samples.radiated, gram.Data)
	}
	s.addPower(ctx, gram, samples.Rule, samples.factors)
	s.addNorm(gram, 1/(norm*norm)+samples.perNorm*s.size*s.size)
	dropped := 1
	for lift := 1e-14 * float64(n); dropped > 0 && lift < 1 && ctx.Err() == nil; lift *= 100 {
		dropped = factor.Factor(ctx, gram, lift)
	}
	if ctx.Err() != nil {
		return 0
	}
	return conditionNumber(gram, factor)
}

// whiten chooses T so that ‖x‖² is about the sum that factorLoad describes.
// This is shifted Cholesky QR: each pass takes up to twelve digits off the condition number.
func (s *space) whiten(ctx context.Context, samples load, norm float64) {
	n := s.basis.Coordinates
	var factor dense.Cholesky
	for range 4 {
		condition := s.factorLoad(ctx, &factor, samples, norm)
		if ctx.Err() != nil {
			return
		}
		inverse := factor.InverseUpper(ctx)
		if s.whitener != nil {
			product := dense.NewMatrix(n, n)
			dense.Mul(ctx, product, s.whitener, inverse)
			inverse = product
		}
		s.whitener, s.whitenerGram = inverse, dense.NewMatrix(n, n)
		if dense.AddGram(ctx, s.whitenerGram, inverse, nil, nil); condition < 1e9 {
			return
		}
	}
}

// conditionNumber estimates the largest diagonal entry over the least eigenvalue, by inverse iteration.
func conditionNumber(gram *dense.Matrix, factor *dense.Cholesky) float64 {
	v, largest, growth := make([]float64, gram.Rows), 0.0, 0.0
	for i := range v {
		v[i], largest = math.Sin(float64(i*i+1)), max(largest, gram.Row(i)[i])
	}
	for range 3 {
		floats.Scale(1/floats.Norm(v, 2), v)
		factor.Solve(v)
		growth = floats.Norm(v, 2)
	}
	return largest * growth
}
