package placement

import (
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/internal/problem"
)

// scaling scales the two axes of the plane.
type scaling struct{ x, y float64 }

func (m scaling) apply(p r2.Vec) r2.Vec { return r2.Vec{X: m.x * p.X, Y: m.y * p.Y} }

// group is the maps that carry a symmetric layout onto itself, the identity first.
type group []scaling

// groupOf returns the group of a symmetry. A free choice is none, which has the most unknowns
// and gave the lowest sidelobes on lines, discs and lattices alike.
func groupOf(s problem.Symmetry, isLine bool) group {
	switch {
	case s == problem.Mirrored && !isLine:
		return group{{1, 1}, {-1, 1}, {1, -1}, {-1, -1}}
	case s == problem.Mirrored || s == problem.HalfTurn:
		return group{{1, 1}, {-1, -1}}
	default:
		return group{{1, 1}}
	}
}

// orbits makes the moving elements of a symmetric layout from fewer points, its seeds.
type orbits struct {
	order  int // of the group
	seeds  int
	images []image // one for each element that moves
	pins   []int   // the array's indices of the elements that stand still, which follow those

	stretches []stretch // on a line, where the seeds may stand
}

// image is where one element stands.
type image struct {
	seed int
	scaling
}

// orbitsOf shares a number of elements among a group's orbits. Those that fill no whole orbit stand on the x axis,
// as a pair, and at the centre.
func orbitsOf(g group, count int) *orbits {
	o := &orbits{order: len(g), seeds: count / len(g)}
	for seed := range o.seeds {
		for _, m := range g {
			o.images = append(o.images, image{seed, m})
		}
	}
	if count-len(o.images) >= 2 {
		o.images = append(o.images, image{o.seeds, scaling{1, 0}}, image{o.seeds, scaling{-1, 0}})
		o.seeds++
	}
	if len(o.images) < count {
		o.seeds = max(o.seeds, 1)
		o.images = append(o.images, image{0, scaling{0, 0}})
	}
	return o
}
