package placement

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// rules finds by how much a layout breaks the least spacing, the outline and the keep-out areas.
// The first elements move; any after them are pinned, and are held to nothing among themselves.
type rules struct {
	*problem.Placement
	moving int

	pairs  [][2]int32 // those that were within the spacing and a skin, when they were listed
	listed []r3.Vec   // where the elements stood then
	order  []int32
}

// skin is the distance beyond the least spacing within which pairs are listed, as a share of that spacing.
const skin = 0.6

// breach returns the sum of the squares of all breaches, with every rule tightened by a margin, and adds
// stiffness times half its gradient to the forces.
func (r *rules) breach(at []r3.Vec, margin, stiffness float64, forces []r2.Vec) (sum float64) {
	push := func(n int, depth float64, deeper r2.Vec) {
		if depth > 0 {
			sum += depth * depth
			forces[n] = r2.Add(forces[n], r2.Scale(stiffness*depth, deeper))
		}
	}
	r.listPairs(at)
	spacing := r.MinSpacing + margin
	for _, pair := range r.pairs {
		i, j := pair[0], pair[1]
		apart := r2.Vec{X: at[i].X - at[j].X, Y: at[i].Y - at[j].Y}
		if r2.Norm2(apart) >= spacing*spacing {
			continue
		}
		if apart == (r2.Vec{}) {
			apart.X = silent
		}
		distance := math.Sqrt(r2.Norm2(apart))
		depth := spacing - distance
		push(int(i), depth, r2.Scale(-1/distance, apart))
		forces[j] = r2.Add(forces[j], r2.Scale(stiffness*depth/distance, apart))
	}
	for n, p := range at[:r.moving] {
		if r.Radius > 0 {
			distance := math.Sqrt(p.X*p.X + p.Y*p.Y)
			push(n, distance-r.Radius+margin, r2.Vec{X: p.X / distance, Y: p.Y / distance})
		} else {
			push(n, math.Abs(p.X)-r.Size[0]/2+margin, r2.Vec{X: math.Copysign(1, p.X)})
		}
		if r.Size[1] > 0 {
			push(n, math.Abs(p.Y)-r.Size[1]/2+margin, r2.Vec{Y: math.Copysign(1, p.Y)})
		}
		for i := range r.KeepOut {
			depth, deeper := intrusion(&r.KeepOut[i], p, margin)
			push(n, depth, deeper)
		}
	}
	return sum
}

// intrusion returns how deep a point lies in an area that is widened by a margin, and the gradient of that depth.
func intrusion(area *mask.Shape, p r3.Vec, margin float64) (depth float64, deeper r2.Vec) {
	const nudge = 1e-7 // wavelengths, for a difference; it is one-sided so that the area's middle has a way out
	inside := func(dx, dy float64) float64 { return margin - area.Beyond(mask.Point{X: p.X + dx, Y: p.Y + dy}) }
	depth = inside(0, 0)
	if depth <= 0 {
		return 0, r2.Vec{}
	}
	return depth, r2.Vec{X: (inside(nudge, 0) - depth) / nudge, Y: (inside(0, nudge) - depth) / nudge}
}

// keptOut reports whether a point lies inside any of some areas. Their borders are free.
func keptOut(areas []mask.Shape, p mask.Point) bool {
	return slices.ContainsFunc(areas, func(area mask.Shape) bool { return area.Beyond(p) < -lawfulWithin/2 })
}

// listPairs lists the close pairs afresh, by a sweep along x, once some element has moved through half the skin.
func (r *rules) listPairs(at []r3.Vec) {
	allowed := skin * r.MinSpacing / 2 * 0.9 // the rest is left for the margin
	stale := len(r.listed) != len(at)
	for n := 0; n < len(at) && !stale; n++ {
		stale = !(r3.Norm2(r3.Sub(at[n], r.listed[n])) < allowed*allowed)
	}
	if !stale {
		return
	}
	r.listed = append(r.listed[:0], at...)
	r.order, r.pairs = r.order[:0], r.pairs[:0]
	for n := range at {
		r.order = append(r.order, int32(n))
	}
	slices.SortFunc(r.order, func(a, b int32) int { return cmp.Compare(at[a].X, at[b].X) })
	within := (1 + skin) * r.MinSpacing
	for rank, i := range r.order {
		for _, j := range r.order[rank+1:] {
			if at[j].X-at[i].X > within {
				break
			}
			if int(min(i, j)) < r.moving && r3.Norm2(r3.Sub(at[i], at[j])) < within*within {
				r.pairs = append(r.pairs, [2]int32{i, j})
			}
		}
	}
}

// lawfulWithin is the rounding error, in wavelengths, by which a layout may break a rule.
const lawfulWithin = 1e-9

// lawful reports whether a layout keeps every rule.
func (r *rules) lawful(at []r3.Vec) bool {
	return r.breach(at, -lawfulWithin, 0, make([]r2.Vec, len(at))) == 0
}
