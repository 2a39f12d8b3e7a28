package gauge

import (
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/parallel"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// cancelled is the share of ‖w‖² under which the closed form has cancelled to rounding error, as it does
// for superdirective weights. Quadrature survives that.
const cancelled = 1e-10

// RadiatedPower returns the mean over the sphere of the first beam's power, in both polarisations as far as
// they are known; or 0 where it cannot be had.
func (g *Gauge) RadiatedPower() float64 {
	a := g.problem.Array
	if len(a.Elements) == 0 && a.Coupling == nil {
		if power := g.isotropicPower(); power > cancelled*g.Norm*g.Norm {
			return power
		}
	}
	rule, ok := quadrature.Sphere(a)
	if !ok {
		return 0
	}
	component := mask.Total
	if g.problem.Conditions[0].Cross == nil {
		component = mask.Co
	}
	return g.views[0]().meanPower(rule, component, 1)
}

// isotropicPower returns Σ wₘ w̄ₙ sinc(2π|pₘ − pₙ|).
func (g *Gauge) isotropicPower() float64 {
	const operationsPerPair = 200
	positions, rows := g.problem.Array.Positions, make([]float64, len(g.weights))
	parallel.Split(len(rows), 1, operationsPerPair*float64(len(rows)*len(rows)), func(from, to int) {
		for m := from; m < to && g.ctx.Err() == nil; m++ {
			w := g.weights[m]
			rows[m] = real(w * cmplx.Conj(w))
			for n, other := range g.weights[:m] {
				rows[m] += 2 * quadrature.Sinc(r3.Sub(positions[m], positions[n])) * real(w*cmplx.Conj(other))
			}
		}
	})
	return floats.Sum(rows)
}
