package conic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/numeric/dense"
)

func (s *solver) start(ctx context.Context) {
	s.tau = 1
	if from := s.settings.Start; from == nil || len(s.Cones.Semidefinite) > 0 || !s.startWarm(from) {
		s.startCold(ctx)
	} else {
		s.anchor.held = s.settings.Gap > 0
	}
	s.kappa = dense.Dot(s.s, s.z) / float64(s.scaling.degree())
	s.G.MulTrans(s.gtz, s.z)
	// The y that best balances the dual equation; A's rows are orthonormal.
	s.a.MulVec(s.y, floats.AddTo(s.rx, s.gtz, s.C))
	floats.Scale(-1, s.y)
}

// startCold takes the least s and z that meet the equations, and moves them inside the cones.
func (s *solver) startCold(ctx context.Context) {
	s.scaling.addIdentity(s.work, 1)
	s.scaling.rescale(s.lambda, s.work, s.work)
	s.normal.update(ctx, s.G, s.scaling)

	s.G.MulTrans(s.x, s.H)
	copy(s.y, s.b)
	s.normal.solve(s.x, s.y)
	s.G.Mul(s.gx, s.x)
	floats.SubTo(s.s, s.H, s.gx)

	floats.ScaleTo(s.dx, -1, s.C)
	s.normal.solve(s.dx, s.dy)
	s.G.Mul(s.z, s.dx)
	for _, u := range [][]float64{s.s, s.z} {
		size := largest(u)
		if size == 0 {
			size = 1
		}
		s.scaling.addIdentity(u, max(0, 1.5*s.scaling.outside(u))+0.1*size)
	}
}

// startWarm moves to the nearest perfectly centred pair: s∘z = μ·e with s − ρ·z unchanged.
// An inactive constraint keeps its slack, an active one its multiplier, and a violated one turns active.
func (s *solver) startWarm(from *Start) bool {
	// These two were chosen over some hundred designs; within a factor of two, they hardly matter.
	const slackPerMargin, gapPerMargin = 1, 20
	cones, linear := &s.scaling.secondOrder, s.Cones.Linear
	typical := floats.Sum(from.Z[:linear])
	for _, start := range cones.starts[:cones.degree()] {
		typical += from.Z[linear+start]
	}
	typical /= float64(min(len(s.x), s.scaling.degree()))
	if !(typical > 0 && from.Margin > 0) {
		return false
	}
	rho, mu := slackPerMargin*from.Margin/typical, from.Margin*typical
	if gap := s.settings.Gap; gap > 0 {
		mu = max(gap, gapPerMargin*from.Margin) * math.Abs(dense.Dot(s.C, from.X)) / float64(s.scaling.degree())
	}
	if !(mu > 0) {
		return false
	}
	split := func(v float64) (slack, multiplier float64) {
		larger := (math.Abs(v) + math.Sqrt(v*v+4*rho*mu)) / 2
		if v > 0 {
			return larger, mu / larger
		}
		return rho * mu / larger, larger / rho
	}
	copy(s.x, from.X)
	s.a.MulVec(s.ry, s.x)
	s.a.AddTransVec(s.x, floats.SubTo(s.ry, s.b, s.ry))
	s.G.Mul(s.gx, s.x)
	v := floats.SubTo(s.rz, s.H, s.gx)
	dense.AddScaled(v, -rho, from.Z)
	for i := range linear {
		s.s[i], s.z[i] = split(v[i])
	}
	for k := range cones.degree() {
		head, end := linear+cones.starts[k], linear+cones.starts[k+1]
		length := norm(v[head+1 : end])
		sHigh, zHigh := split(v[head] + length)
		sLow, zLow := split(v[head] - length)
		s.s[head], s.z[head] = (sHigh+sLow)/2, (zHigh+zLow)/2
		for i := head + 1; i < end && length > 0; i++ {
			s.s[i], s.z[i] = (sHigh-sLow)/2*v[i]/length, (zHigh-zLow)/2*v[i]/length
		}
	}
	return true
}
