package lattice

import (
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/symmetry"
)

// Series returns the real sum r₀ + 2·Re Σ rₖ exp(j 2π k r·step), for k under terms, as a function of
// r₀, Re r₁, Im r₁, Re r₂, … It is the array factor of a line with conjugate-symmetric weights.
func Series(step r3.Vec, terms int) *Steering {
	sites, middle := 2*terms-1, terms-1
	line := &Lattice{Steps: [2]r3.Vec{step}, Size: [2]int{sites, 1}}
	elements := make([]int, sites)
	for n := range sites {
		line.Sites = append(line.Sites, [2]int{n, 0})
		elements[n] = n
	}
	orbits := []symmetry.Orbit{{Members: []symmetry.Member{{Element: middle}}, Scale: 1}}
	for k := 1; k < terms; k++ {
		pair := []symmetry.Member{{Element: middle + k, Sign: 1}, {Element: middle - k, Sign: -1}}
		orbits = append(orbits, symmetry.Orbit{Members: pair, Column: 2*k - 1, Complex: true, Scale: 1})
	}
	return line.Steering(&symmetry.Basis{Orbits: orbits, Elements: sites, Coordinates: sites}, elements, true)
}
