// Package equations rewrites linear equations with orthonormal rows.
package equations

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/numeric/dense"
)

// independence is the least share of its own that an equation needs in order not to repeat the others.
const independence = 1e-12

// System is Ax = b with orthonormal rows.
type System struct {
	A       *dense.Matrix
	B       []float64
	recipes [][]float64 // each row as a combination of the given ones
	given   int
	// Contradiction, when not nil, is a y with Aᵀy = 0 and bᵀy = −1.
	Contradiction []float64
}

// Orthonormalise is Gram-Schmidt, twice over, dropping the rows that repeat others.
func Orthonormalise(a [][]float64, b []float64, n int) *System {
	e := &System{given: len(a)}
	var rows [][]float64
	for i := range a {
		row, value, recipe := slices.Clone(a[i]), b[i], make([]float64, len(a))
		recipe[i] = 1
		size, valueSize := floats.Norm(row, 2), math.Abs(value)
		for range 2 {
			for k, earlier := range rows {
				share := dense.Dot(row, earlier)
				floats.AddScaled(row, -share, earlier)
				floats.AddScaled(recipe, -share, e.recipes[k])
				value, valueSize = value-share*e.B[k], valueSize+size*math.Abs(e.B[k])
			}
		}
		if left := floats.Norm(row, 2); left > independence*size {
			floats.Scale(1/left, row)
			floats.Scale(1/left, recipe)
			rows, e.B, e.recipes = append(rows, row), append(e.B, value/left), append(e.recipes, recipe)
		} else if math.Abs(value) > 1e3*independence*valueSize {
			floats.Scale(-1/value, recipe)
			e.Contradiction = recipe
			return e
		}
	}
	e.A = dense.NewMatrix(len(rows), n)
	for i, row := range rows {
		copy(e.A.Row(i), row)
	}
	return e
}

// Multipliers turns multipliers of the orthonormal rows into those of the given ones.
func (e *System) Multipliers(y []float64) []float64 {
	given := make([]float64, e.given)
	for k, recipe := range e.recipes {
		floats.AddScaled(given, y[k], recipe)
	}
	return given
}
