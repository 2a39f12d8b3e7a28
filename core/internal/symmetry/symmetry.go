// Package symmetry finds the symmetries that an array and a mask share.
//
// If some weights are optimal for a convex problem, so are their images under its symmetries, and so is
// the average of those. Nothing is lost, then, by looking only among the weights that they leave unchanged.
// See Boyd and Vandenberghe, Convex Optimization, exercise 4.4.
package symmetry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// Reflection is an orthogonal map R of directions: x and y are exchanged if Swap is set, and then each axis takes its Sign.
// Two reflections make a half or a quarter turn, which are of this type too.
type Reflection struct {
	Swap bool
	Sign r3.Vec
}

// Identity is the Reflection that moves nothing.
var Identity = Reflection{Sign: r3.Vec{X: 1, Y: 1, Z: 1}}

// Vector returns R·v.
func (t Reflection) Vector(v r3.Vec) r3.Vec {
	if t.Swap {
		v.X, v.Y = v.Y, v.X
	}
	return r3.Vec{X: t.Sign.X * v.X, Y: t.Sign.Y * v.Y, Z: t.Sign.Z * v.Z}
}

// Point returns the image of a point, for a Reflection that maps the domain to itself.
func (t Reflection) Point(d mask.Domain, p mask.Point) mask.Point {
	image := func(p mask.Point) mask.Point { return d.PointOf(t.Vector(d.Direction(p))) }
	if !d.IsCut() {
		return image(p)
	}
	// On a cut the image is a whole number of right angles plus or minus the angle, which this keeps exact.
	origin := math.Round(image(mask.Point{}).X)
	sign := math.Round(math.Remainder(image(mask.Point{X: 1}).X-origin, 360))
	return mask.Point{X: origin + sign*p.X}
}

// reflections returns those that map a domain to itself.
func reflections(d mask.Domain) (all []Reflection) {
	low, high := d.Box()
	// A point in no plane of symmetry, but for those that hold the whole domain.
	witness := d.Direction(mask.Point{X: low.X + 0.61*(high.X-low.X), Y: low.Y + 0.67*(high.Y-low.Y)})
	for bits := range 16 {
		sign := func(bit int) float64 { return float64(1 - 2*(bits>>bit&1)) }
		t := Reflection{bits&8 != 0, r3.Vec{X: sign(0), Y: sign(1), Z: sign(2)}}
		middle := d.Direction(mask.Point{X: (low.X + high.X) / 2})
		keepsEnds := !d.IsCut() || d.IsCircle() || t.Vector(middle) == middle
		if d.Holds(t.Vector(witness)) && keepsEnds {
			all = append(all, t)
		}
	}
	return all
}

// Operation gives element Image[n] the weight of element n, conjugated if Conjugates is set.
// It turns an array factor φ(r), taken about the centre, into φ(R⁻¹r) or its conjugate.
type Operation struct {
	Reflection
	Conjugates bool
	Image      []int
}

// Group is a set of operations. The weights that they all leave unchanged are called symmetric.
type Group []Operation

// Real reports whether the array factor of symmetric weights is real.
func (g Group) Real() bool {
	return slices.ContainsFunc(g, func(op Operation) bool { return op.Conjugates && op.Reflection == Identity })
}

// Layout matches elements with their images.
type Layout struct {
	Centre    r3.Vec // the mean of the active elements
	positions []r3.Vec
	active    []bool
	cells     map[[3]int64]int
	exact     float64
}

// cell is coarser than any tolerance, and finer than any two elements are close. It is no round number,
// so that round coordinates do not fall on the walls between cells.
const cell = 1e-4 / math.Pi

func cellOf(p r3.Vec) [3]int64 {
	return [3]int64{int64(math.Round(p.X / cell)), int64(math.Round(p.Y / cell)), int64(math.Round(p.Z / cell))}
}

// NewLayout takes the active elements.
func NewLayout(positions []r3.Vec, active []bool) *Layout {
	l := &Layout{positions: positions, active: active, cells: make(map[[3]int64]int, len(positions))}
	count, reach := 0.0, 1.0
	for pass := range 2 { // the second pass takes out the first one's rounding error
		var sum r3.Vec
		for n, p := range positions {
			if active[n] {
				sum = r3.Add(sum, r3.Sub(p, l.Centre))
				count += float64(1 - pass)
				reach = max(reach, r3.Norm2(p))
			}
		}
		l.Centre = r3.Add(l.Centre, r3.Scale(1/max(count, 1), sum))
	}
	l.exact = 1e-14 * math.Sqrt(reach)
	for n, p := range positions {
		if active[n] {
			l.cells[cellOf(r3.Sub(p, l.Centre))] = n
		}
	}
	return l
}

// match returns an operation if every active element has an image to within the tolerance.
func (l *Layout) match(t Reflection, conjugates bool, tolerance float64) (op Operation, ok bool) {
	op = Operation{t, conjugates, make([]int, len(l.positions))}
	taken := make([]bool, len(l.positions))
	for n, p := range l.positions {
		op.Image[n] = n
		if !l.active[n] {
			continue
		}
		q := t.Vector(r3.Sub(p, l.Centre))
		if conjugates {
			q = r3.Scale(-1, q)
		}
		image, found := l.cells[cellOf(q)]
		if !found {
			image, found = l.search(q, tolerance)
		}
		if !found || taken[image] || r3.Norm2(r3.Sub(r3.Sub(l.positions[image], l.Centre), q)) > tolerance*tolerance {
			return op, false
		}
		op.Image[n], taken[image] = image, true
	}
	return op, true
}

// search finds an image that rounding has put in the next cell.
func (l *Layout) search(q r3.Vec, tolerance float64) (image int, found bool) {
	for n, p := range l.positions {
		if l.active[n] && r3.Norm2(r3.Sub(r3.Sub(p, l.Centre), q)) <= tolerance*tolerance {
			return n, true
		}
	}
	return 0, false
}

// Mirror returns the operation that pairs each element with its image through the centre, if they all
// have one within a millionth of a wavelength.
func (l *Layout) Mirror() (Operation, bool) { return l.match(Identity, true, 1e-6) }

// Find returns the operations that leave the layout, exactly, and the mask's regions unchanged,
// and that allowed accepts.
func (l *Layout) Find(m *mask.Mask, grid float64, allowed func(t Reflection, conjugates bool) bool) (g Group) {
	for _, t := range reflections(m.Domain) {
		if !keepsGrid(t, m.Domain, grid) || !keepsRegions(t, m) {
			continue
		}
		for _, conjugates := range []bool{false, true} {
			if t == Identity && !conjugates || !allowed(t, conjugates) {
				continue
			}
			if op, ok := l.match(t, conjugates, l.exact); ok {
				g = append(g, op)
			}
		}
	}
	return g
}

// Redundant returns a test for the points that lie more than a margin outside one chosen
// fundamental part of the domain, or nil if the group moves no point.
func (g Group) Redundant(d mask.Domain) func(p mask.Point, margin float64) bool {
	// The chosen part is the points that no operation brings closer to a fixed direction.
	const onWall = 1e-12 // rounding error
	var walls []r3.Vec
	toward := r3.Vec{X: 0.92, Y: 0.39}
	if d.IsCut() {
		zero, quarter := d.Direction(mask.Point{}), d.Direction(mask.Point{X: 90})
		toward = r3.Add(r3.Scale(r3.Dot(toward, zero), zero), r3.Scale(r3.Dot(toward, quarter), quarter))
	}
	for _, op := range g {
		if wall := r3.Sub(op.Vector(toward), toward); wall != (r3.Vec{}) && !slices.Contains(walls, r3.Unit(wall)) {
			walls = append(walls, r3.Unit(wall))
		}
	}
	if walls == nil {
		return nil
	}
	inCosines, unit := d.IsPlane(), d.Unit()
	return func(p mask.Point, margin float64) bool {
		if !inCosines {
			r := d.Direction(p)
			p = mask.Point{X: r.X, Y: r.Y}
		}
		for _, wall := range walls {
			if wall.X*p.X+wall.Y*p.Y > margin*unit+onWall {
				return true
			}
		}
		return false
	}
}
