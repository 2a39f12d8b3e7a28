package lattice

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/symmetry"
)

// sites returns a lattice away from the origin, with every second row shifted.
func sites(columns, rows int, shift float64) (positions []r3.Vec) {
	for n := range columns * rows {
		row := n / columns
		positions = append(positions, r3.Vec{X: 2 + 0.6*float64(n%columns) + shift*float64(row%2), Y: 0.45 * float64(row)})
	}
	return positions
}

func layouts() map[string][]r3.Vec {
	var slanted []r3.Vec
	for _, k := range []float64{0, 1, 2, 5, 7} {
		slanted = append(slanted, r3.Scale(k, r3.Vec{X: 0.3, Y: 0.4, Z: 0.1}))
	}
	return map[string][]r3.Vec{
		"even line": sites(8, 1, 0), "odd line": sites(7, 1, 0), "long line": sites(90, 1, 0), "slanted line with gaps": slanted,
		"oblong": sites(5, 4, 0), "triangular": sites(4, 4, 0.3), "thinned": slices.Delete(sites(5, 5, 0), 6, 9),
	}
}

func TestALatticePlacesEveryElement(t *testing.T) {
	for name, positions := range layouts() {
		l := Find(positions, 4*len(positions))
		if l == nil {
			t.Errorf("%s has no lattice", name)
			continue
		}
		for n, site := range l.Sites {
			placed := l.Centre
			for axis, step := range l.Steps {
				placed = r3.Add(placed, r3.Scale(float64(site[axis])-float64(l.Size[axis]-1)/2, step))
			}
			if r3.Norm(r3.Sub(placed, positions[n])) > 1e-11 {
				t.Errorf("%s: element %d is placed at %v, and stands at %v", name, n+1, placed, positions[n])
			}
		}
		positions[2].Y += 1e-8
		if Find(positions, 4*len(positions)) != nil {
			t.Errorf("%s keeps its lattice with an element off it", name)
		}
	}
}

func random(rng *rand.Rand, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

// plainRows forms the steering matrix, entry by entry.
func plainRows(positions []r3.Vec, centre r3.Vec, basis *symmetry.Basis, directions []r3.Vec, realValued bool) (rows [][]float64) {
	cos := make([]float64, len(positions))
	sin := make([]float64, len(positions))
	for _, r := range directions {
		for n, p := range positions {
			sin[n], cos[n] = math.Sincos(2 * math.Pi * r3.Dot(r, r3.Sub(p, centre)))
		}
		re := make([]float64, basis.Coordinates)
		im := make([]float64, basis.Coordinates)
		basis.Steer(re, im, cos, sin)
		rows = append(rows, re)
		if !realValued {
			rows = append(rows, im)
		}
	}
	return rows
}

func TestRowsActAsTheSteeringMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var directions []r3.Vec
	for range 11 {
		directions = append(directions, r3.Unit(r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: 1}))
	}
	for name, positions := range layouts() {
		active := slices.Repeat([]bool{true}, len(positions))
		elements := make([]int, len(positions))
		for n := range elements {
			elements[n] = n
		}
		groups := []symmetry.Group{nil}
		if mirror, ok := symmetry.NewLayout(positions, active).Mirror(); ok {
			groups = append(groups, symmetry.Group{mirror})
		}
		for _, g := range groups {
			l := Find(positions, 4*len(positions))
			basis := g.Basis(active, symmetry.Ties{})
			rows := l.Steering(basis, elements, g.Real()).Rows(directions)
			if err := compare(t, rng, rows, plainRows(positions, l.Centre, basis, directions, g.Real())); err > 1e-10 {
				t.Errorf("%s, with a real pattern %v: an error of %g", name, g.Real(), err)
			}
			rows.Release()
		}
	}
}

// compare returns the largest error in A·x, in Aᵀ·z, and in AᵀDA for a D with a 2 × 2 block for each complex value.
func compare(t *testing.T, rng *rand.Rand, rows *Rows, plain [][]float64) (worst float64) {
	count := len(plain[0])
	x, z := random(rng, count), random(rng, len(plain))
	diagonal, next := random(rng, len(plain)), make([]float64, len(plain))
	for i := 0; i < len(plain) && !rows.real; i += 2 {
		next[i] = rng.NormFloat64()
	}
	product := make([]float64, rows.Len())
	transposed := make([]float64, count)
	normal := dense.NewMatrix(count, count)
	rows.Mul(product, x)
	rows.AddTrans(transposed, z)
	rows.AddNormal(t.Context(), normal, diagonal, next)
	for i, row := range plain {
		product[i] -= floats.Dot(row, x)
		floats.AddScaled(transposed, -z[i], row)
		for k := range count {
			floats.AddScaled(normal.Row(k)[:count], -diagonal[i]*row[k], row)
			if next[i] != 0 {
				floats.AddScaled(normal.Row(k)[:count], -next[i]*row[k], plain[i+1])
				floats.AddScaled(normal.Row(k)[:count], -next[i]*plain[i+1][k], row)
			}
		}
	}
	for k := range count {
		worst = max(worst, floats.Norm(normal.Row(k)[k:count], math.Inf(1)))
	}
	return max(worst, floats.Norm(product, math.Inf(1)), floats.Norm(transposed, math.Inf(1)))
}
