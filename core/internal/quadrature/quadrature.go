// Package quadrature gives the nodes and weights that average a pattern's power over a region or the sphere.
//
// |F|² is band-limited, so Gauss-Legendre panels that each span a few of its periods are exact to rounding error,
// and so are equal steps round a full circle (Davis and Rabinowitz, Methods of Numerical Integration).
package quadrature

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/bisect"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// Rule is a weighted mean over directions. Its weights sum to 1, with those of any nodes that are left out for adding nothing.
type Rule struct {
	Directions []r3.Vec
	Weights    []float64
}

func (r *Rule) add(direction r3.Vec, weight float64) {
	r.Directions = append(r.Directions, direction)
	r.Weights = append(r.Weights, weight)
}

func (r *Rule) normalised() Rule {
	total := 0.0
	for _, w := range r.Weights {
		total += w
	}
	for i := range r.Weights {
		r.Weights[i] /= total
	}
	return *r
}

const order = 12

var nodes, weights = func() (x, w []float64) {
	x, w = make([]float64, order), make([]float64, order)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	return x, w
}()

// gauss visits the nodes of Gauss-Legendre panels, none wider than width, that cover from…to.
func gauss(from, to, width float64, visit func(x, weight float64)) {
	panels := max(1, math.Ceil((to-from)/width))
	width = max(to-from, 1e-12) / panels
	for p := 0.0; p < panels; p++ {
		for i, x := range nodes {
			visit(from+(p+x)*width, weights[i]*width)
		}
	}
}

// Over returns the mean over a region: by angle on a cut, by area in u-v or on the sphere, or over its points of a grid.
func Over(r *mask.Region, s peaks.Scale, grid float64) Rule {
	var rule Rule
	d := s.Domain
	switch {
	case grid > 0:
		for _, p := range r.GridPoints(d, grid) {
			rule.add(d.Direction(p), 1)
		}
	case d.IsCut():
		for _, span := range r.Intervals(d) {
			gauss(span[0], span[1], min(s.Lobe.X, max(span[1]-span[0], 1e-9)/2), func(x, w float64) { rule.add(d.Direction(mask.Point{X: x}), w) })
		}
	default:
		low, high := r.BoundsIn(d)
		// The length of a row has kinks and square-root ends, so rows are laid more densely than lobes need.
		gauss(low.Y, high.Y, min(2*s.Lobe.Y, (high.Y-low.Y)/12), func(y, tall float64) {
			for _, run := range bisect.Runs(low.X, high.X, 256, func(x float64) bool { return r.Contains(d, mask.Point{X: x, Y: y}) }) {
				gauss(run[0], run[1], 3*s.Lobe.X, func(x, wide float64) {
					p := mask.Point{X: x, Y: y}
					rule.add(d.Direction(p), tall*wide*d.Area(p))
				})
			}
		})
		if len(rule.Weights) == 0 { // a sliver: take its border
			for _, c := range r.Curves(d) {
				gauss(0, 1, s.Finest()/max(c.Length(), 1e-9), func(t, w float64) { rule.add(d.Direction(c.At(t)), w) })
			}
		}
	}
	return rule.normalised()
}
