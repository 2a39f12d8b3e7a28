package quadrature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
)

const (
	// maxSphereNodes bounds the work of one mean over the sphere.
	maxSphereNodes = 2e6
	// periods is how many of those of |F|² one panel integrates. It has harmonics up to 2π times the array's size.
	periods = 3
	// widestPanel, in radians, serves the elements' own patterns.
	widestPanel = math.Pi / 6
)

// Sphere returns the mean over all directions for an array's power pattern, without those in which nothing is radiated.
// It fails where an element's pattern is not known everywhere, or the array is too wide.
func Sphere(a *array.Array) (rule Rule, ok bool) {
	low, high := a.Bounds()
	size, element := r3.Sub(high, low), 0.0
	for _, e := range a.Elements {
		element = max(element, e.Extent())
	}
	if isBroadPanel(a, size) {
		rule, ok = inRows(size, element)
	} else {
		rule, ok = inRings(frameOf(a, size), size, element, len(a.Elements) == 0)
	}
	if !ok || slices.ContainsFunc(rule.Directions, func(r r3.Vec) bool { return !a.Covers(r) }) {
		return Rule{}, false
	}
	return rule.normalised().withoutShadow(a), true
}

// isBroadPanel reports whether an array lies in the x-y plane with one pattern, smooth but for that plane,
// and is so large that its pattern is much quicker to sum along lines of one v.
func isBroadPanel(a *array.Array, size r3.Vec) bool {
	const many, widest = 500, 1000 // elements, and wavelengths
	_, shared := a.Shared()
	flat := size.X > 0 && size.Y > 0 && size.Z == 0 && r3.Norm(size) < widest
	return a.Len() > many && shared && flat && slices.Equal(a.Horizons(), []r3.Vec{{Z: 1}})
}

// halfTurn visits the nodes of one Gauss-Legendre panel over 0…π, for an array of some size. n nodes integrate
// exp(jkx) over −1…1 with an error of about J₂ₙ(k), which falls to rounding error a few cube roots past 2n = k.
func halfTurn(size float64, visit func(angle, weight float64)) {
	k := math.Pi * math.Pi * (size + 1)
	count := int(k/2 + 8*math.Cbrt(k) + 4)
	angles, weights := make([]float64, count), make([]float64, count)
	quad.Legendre{}.FixedLocations(angles, weights, 0, math.Pi)
	for i, angle := range angles {
		visit(angle, weights[i])
	}
}

// inRows has its pole along y, and panels that end on the horizon.
func inRows(size r3.Vec, element float64) (rule Rule, ok bool) {
	halfTurn(r3.Norm(size)+element, func(theta, tall float64) {
		if len(rule.Directions) > 2*maxSphereNodes {
			return
		}
		radius, v := math.Sincos(theta)
		from := len(rule.Directions)
		halfTurn(radius*size.X+element, func(psi, wide float64) {
			sin, cos := math.Sincos(psi)
			rule.add(r3.Vec{X: radius * cos, Y: v, Z: radius * sin}, tall*wide*radius)
		})
		for i, front := range rule.Directions[from:] {
			rule.add(r3.Vec{X: front.X, Y: v, Z: -front.Z}, rule.Weights[from+i])
		}
	})
	return rule, len(rule.Directions) <= 2*maxSphereNodes
}

// frameOf returns three axes. The last, the pole, lies along a line array, or else along the element's axis,
// where its pattern has its kinks.
func frameOf(a *array.Array, size r3.Vec) [3]r3.Vec {
	frame := [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	pole := frame[2]
	if horizons := a.Horizons(); len(horizons) == 1 && slices.Contains(frame[:], horizons[0]) {
		pole = horizons[0]
	}
	for _, axis := range frame {
		if along := r3.Dot(size, axis); along > 0 && along == r3.Norm(size) {
			pole = axis
		}
	}
	for frame[2] != pole {
		frame = [3]r3.Vec{frame[1], frame[2], frame[0]}
	}
	return frame
}

// inRings takes equal steps round the frame's pole.
func inRings(frame [3]r3.Vec, size r3.Vec, element float64, isotropic bool) (rule Rule, ok bool) {
	across := math.Hypot(r3.Dot(size, frame[0]), r3.Dot(size, frame[1])) + element
	polar := min(periods/(r3.Norm(size)+element+1), widestPanel)
	turns := 4 * math.Ceil((2.2*math.Pi*across+40)/4)
	if across == 0 && isotropic {
		turns = 1
	}
	if order*math.Pi/polar*turns > maxSphereNodes {
		return Rule{}, false
	}
	ring := make([]r3.Vec, int(turns))
	for k := range ring {
		sin, cos := math.Sincos(2 * math.Pi * (float64(k) + 0.5) / turns)
		ring[k] = r3.Add(r3.Scale(cos, frame[0]), r3.Scale(sin, frame[1]))
	}
	for _, from := range []float64{0, math.Pi / 2} {
		gauss(from, from+math.Pi/2, polar, func(theta, w float64) {
			sin, cos := math.Sincos(theta)
			for _, out := range ring {
				rule.add(r3.Add(r3.Scale(sin, out), r3.Scale(cos, frame[2])), w*sin)
			}
		})
	}
	return rule, true
}

// withoutShadow drops the nodes at which an array's one pattern is 0 in both polarisations, as behind a ground plane.
func (r Rule) withoutShadow(a *array.Array) Rule {
	co, shared := a.Shared()
	cross := co
	if other := a.Orthogonal(); other != nil && shared {
		cross, shared = other.Shared()
	}
	if !shared {
		return r
	}
	lit := Rule{Directions: r.Directions[:0], Weights: r.Weights[:0]}
	for i, direction := range r.Directions {
		if co.Field(direction) != 0 || cross.Field(direction) != 0 {
			lit.add(direction, r.Weights[i])
		}
	}
	return lit
}

// Sinc returns the mean of exp(j 2π r·offset) over the sphere, which is sinc(2π|offset|).
func Sinc(offset r3.Vec) float64 {
	x := 2 * math.Pi * math.Sqrt(r3.Norm2(offset))
	if x == 0 {
		return 1
	}
	return math.Sin(x) / x
}
