package placement

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/internal/numeric/lbfgs"
)

// legalMargin tightens the rules by a share of the least spacing, so that a descent which only nears the
// tightened rules keeps the true ones.
const legalMargin = 2e-6

// legalise moves a candidate the short way to where it keeps the rules, and reports whether it got there.
// Where nulls that must be exact are nearly so, it makes them so.
func (d *descent) legalise(c candidate) bool {
	d.load(c.orbits, c.x)
	d.stiffness, d.margin = 1, legalMargin*d.Placement.MinSpacing
	if d.isLine() {
		g := d.gapsOf(c)
		g.decode(c.x, g.encode(c.x, silent*silent))
	} else if !d.rules.lawful(d.at) {
		d.mend(c, nil)
	}
	d.load(c.orbits, c.x)
	const nearly = 4 * exactShare * exactShare
	if count := float64(len(d.exactNulls)); count > 0 && d.nullPower(d.exactNulls) < nearly*count {
		d.mend(c, d.exactNulls)
		d.load(c.orbits, c.x)
	}
	return d.rules.lawful(d.at)
}

// mend minimises the broken rules' penalty and the power at some nulls, both of which can reach 0.
func (d *descent) mend(c candidate, nulls []r2.Vec) {
	const mostSteps, stepWorkPerElement = 2000, 100
	fault := func(x, gradient []float64) float64 {
		value := d.penalty(x) + d.nullPower(nulls)
		d.gatherForces(gradient)
		d.spent += stepWorkPerElement * work(len(d.at))
		return value
	}
	settings := lbfgs.Settings{Evaluations: mostSteps, FirstStep: 10 * d.margin, Tolerance: 1e-8 * d.margin * d.margin}
	// It is short, and goes on after a stop so that the best so far can be kept.
	d.minimise(context.Background(), fault, c, settings, d.margin)
}

// nullPower returns Σ|A(k)/A(0)|² over some wave vectors, for equal weights, and adds its gradient to the forces.
func (d *descent) nullPower(nulls []r2.Vec) (power float64) {
	share := 1 / float64(len(d.at))
	for _, k := range nulls {
		phase := func(n int) (sin, cos float64) { return math.Sincos(2 * math.Pi * (k.X*d.at[n].X + k.Y*d.at[n].Y)) }
		var re, im float64
		for n := range d.at {
			sin, cos := phase(n)
			re += share * cos
			im += share * sin
		}
		power += re*re + im*im
		for n := range d.at {
			sin, cos := phase(n)
			d.forces[n] = r2.Add(d.forces[n], r2.Scale(4*math.Pi*share*(im*cos-re*sin), k))
		}
	}
	return power
}
