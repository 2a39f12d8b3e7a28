package program

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core/conic"
)

// SolveAsLMIs is conic.Solve, with each second-order cone solved as a linear matrix inequality.
// The slacks and the multipliers are those of the problem as it is given.
func SolveAsLMIs(ctx context.Context, p *conic.Problem, settings conic.Settings) (*conic.Result, error) {
	lmis, multipliers := asLMIs(p)
	r, err := conic.Solve(ctx, lmis, settings)
	if err != nil {
		return nil, err
	}
	r.Z = multipliers(r.Z)
	r.S = make([]float64, len(p.H))
	p.G.Mul(r.S, r.X)
	floats.SubTo(r.S, p.H, r.S)
	return r, nil
}

// asLMIs rewrites each second-order cone u₀ ≥ ‖u₁‖ of a problem as the linear matrix inequality
//
//	[ u₀  u₁ᵀ  ]
//	[ u₁  u₀·I ]  ⪰ 0.
//
// The function returned turns the new problem's multipliers into those of the old.
func asLMIs(p *conic.Problem) (lmis *conic.Problem, multipliers func(z []float64) []float64) {
	type entry struct {
		from, to int
		factor   float64
	}
	var entries []entry
	for i := range p.Cones.Linear {
		entries = append(entries, entry{i, i, 1})
	}
	from, to := p.Cones.Linear, p.Cones.Linear
	for _, size := range p.Cones.SecondOrder {
		for i := 1; i < size; i++ {
			entries = append(entries, entry{from + i, to + i, math.Sqrt2})
		}
		for i := range size {
			entries = append(entries, entry{from, to, 1})
			to += size - i
		}
		from += size
	}
	g, h := mat.NewDense(to, len(p.C), nil), make([]float64, to)
	unit, column := make([]float64, len(p.C)), make([]float64, len(p.H))
	for j := range unit {
		unit[j] = 1
		p.G.Mul(column, unit)
		unit[j] = 0
		for _, e := range entries {
			g.Set(e.to, j, e.factor*column[e.from])
		}
	}
	for _, e := range entries {
		h[e.to] = e.factor * p.H[e.from]
	}
	cones := conic.Cones{Linear: p.Cones.Linear, Semidefinite: p.Cones.SecondOrder}
	return &conic.Problem{C: p.C, G: conic.NewDense(g), H: h, Cones: cones, A: p.A, B: p.B}, func(z []float64) []float64 {
		old := make([]float64, len(p.H))
		for _, e := range entries {
			old[e.from] += e.factor * z[e.to]
		}
		return old
	}
}
