package gauge

import (
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/lattice"
	"beamstudio/core/internal/numeric/parallel"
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
	positions := g.problem.Array.Positions
	rows := make([]float64, len(g.weights))
	sinc := func(m, n int) float64 { return quadrature.Sinc(r3.Sub(positions[m], positions[n])) }
	if l := lattice.Find(positions, 4*len(positions)); l != nil {
		sinc = sincOfLags(l)
	}
	parallel.Split(len(rows), 1, operationsPerPair*float64(len(rows)*len(rows)), func(from, to int) {
		for m := from; m < to && g.ctx.Err() == nil; m++ {
			w := g.weights[m]
			rows[m] = real(w * cmplx.Conj(w))
			for n, other := range g.weights[:m] {
				rows[m] += 2 * sinc(m, n) * real(w*cmplx.Conj(other))
			}
		}
	})
	return floats.Sum(rows)
}

// sincOfLags tabulates the sinc between two elements of a lattice, which depends only on the difference of their sites.
func sincOfLags(l *lattice.Lattice) func(m, n int) float64 {
	width, height := 2*l.Size[0]-1, 2*l.Size[1]-1
	table, places := make([]float64, width*height), make([]int, len(l.Sites))
	for lag := range table {
		i, j := lag%width-width/2, lag/width-height/2
		table[lag] = quadrature.Sinc(r3.Add(r3.Scale(float64(i), l.Steps[0]), r3.Scale(float64(j), l.Steps[1])))
	}
	for n, site := range l.Sites {
		places[n] = site[1]*width + site[0]
	}
	return func(m, n int) float64 { return table[len(table)/2+places[m]-places[n]] }
}
