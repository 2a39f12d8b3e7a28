package beamformer

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/peaks"
)

// start returns where a descent begins. Every second start for a shaped beam is a broadened lobe.
func (s *search) start(c controls, attempt int) setting {
	start := c.nearest(s.ideal, 0, 0)
	switch lit := s.litDirections(); {
	case !c.turns():
	case len(lit) > 0 && attempt%2 == 1:
		s.broaden(start, lit)
	default:
		s.scatter(start)
	}
	start.gain *= complex(cmplxs.Norm(s.ideal, 2)/cmplxs.Norm(s.weights(start), 2), 0)
	return start
}

// scatter imitates an amplitude that the controls cannot reach by turning the channel's phase, one way or the
// other at random: a·cos δ is then the amplitude that is wanted, on average.
func (s *search) scatter(start setting) {
	depth := 0.2 + 0.8*s.random.Float64()
	for n, wanted := range s.values(s.ideal) {
		turn := 0.05 + depth*math.Acos(min(1, cmplx.Abs(wanted/start.value(n))))
		start.phase[n] += math.Copysign(turn, s.random.Float64()-0.5)
	}
}

// litDirections returns directions that cover the floors and the targets.
func (s *search) litDirections() (lit []r3.Vec) {
	m := &s.problem.Mask
	for i := range m.Regions {
		if r := &m.Regions[i]; len(r.Lower)+len(r.Target) > 0 {
			for _, at := range peaks.ScaleOf(s.problem.Array, m.Domain).Cover(r, 1, 0) {
				lit = append(lit, m.Domain.Direction(at))
			}
		}
	}
	return lit
}

// broaden sets a quadratic phase that spreads the beam over about the lit directions. By stationary phase, the
// part of the aperture at x radiates toward u = −φ′(x)/2π, so φ = −2π·(u₀·x + Δu·x²/2L) sweeps Δu along a length L.
func (s *search) broaden(start setting, lit []r3.Vec) {
	positions := s.problem.Array.Positions
	aperture, beam := boxRound(positions), boxRound(lit)
	length, width := aperture.Size(), beam.Size()
	stretch := 0.7 + 0.6*s.random.Float64()
	sweep := func(x, width, length float64) float64 { return stretch * width * x * x / max(2*length, 1) }
	weights := make([]complex128, len(positions))
	for n, p := range positions {
		x := r3.Sub(p, aperture.Center())
		bend := sweep(x.X, width.X, length.X) + sweep(x.Y, width.Y, length.Y) + sweep(x.Z, width.Z, length.Z)
		const jitter = 0.05 // radians, so that the descent can leave the symmetric phases
		weights[n] = cmplx.Rect(1, -2*math.Pi*(r3.Dot(beam.Center(), x)+bend)+jitter*s.random.NormFloat64())
	}
	for n, value := range s.values(weights) {
		start.phase[n] = cmplx.Phase(value)
	}
}

// boxRound returns the least box that holds some points.
func boxRound(points []r3.Vec) r3.Box {
	low, high := (&array.Array{Positions: points}).Bounds()
	return r3.Box{Min: low, Max: high}
}
