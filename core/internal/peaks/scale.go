// Package peaks finds the local maxima of a smooth function over a region of a mask, borders included.
package peaks

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// Scale says how fast an array's pattern can vary over a domain.
type Scale struct {
	Domain mask.Domain
	// Lobe is the width of an ordinary sidelobe along each coordinate: degrees on a cut, cosines in u-v.
	Lobe mask.Point
	// Steep is true where the pattern depends on √(1−u²−v²), and so varies without bound at the rim in u-v.
	Steep bool
	box   r3.Vec
}

// ScaleOf returns the scale of an array's pattern.
func ScaleOf(a *array.Array, d mask.Domain) Scale {
	low, high := a.Bounds()
	x, y, z := high.X-low.X, high.Y-low.Y, high.Z-low.Z
	element := 0.0
	for _, e := range a.Elements {
		element = max(element, e.Extent())
	}
	lobe := func(size float64) float64 { return 1 / max(size+element, 2) }
	switch {
	case d == mask.Broadside:
		return Scale{Domain: d, box: r3.Sub(high, low), Lobe: mask.Point{X: lobe(math.Hypot(x, z)) * 180 / math.Pi}}
	case d.IsCut():
		return Scale{Domain: d, box: r3.Sub(high, low), Lobe: mask.Point{X: lobe(math.Hypot(x, y)) * 180 / math.Pi}}
	default:
		return Scale{d, mask.Point{X: lobe(math.Hypot(x, z)), Y: lobe(math.Hypot(y, z))}, z > 0 || element > 0, r3.Sub(high, low)}
	}
}

// Finest returns the narrower of the lobe's widths.
func (s Scale) Finest() float64 {
	if s.Domain.IsCut() {
		return s.Lobe.X
	}
	return min(s.Lobe.X, s.Lobe.Y)
}

// LobeAt returns the width of a lobe near a point. On a cut it grows where the array is seen end on.
func (s Scale) LobeAt(p mask.Point) float64 {
	if !s.Domain.IsCut() {
		return s.Finest()
	}
	across, widest := s.Domain.Direction(mask.Point{X: p.X + 90}), 180/math.Pi/s.Lobe.X
	seen := math.Abs(across.X)*s.box.X + math.Abs(across.Y)*s.box.Y + math.Abs(across.Z)*s.box.Z
	return 180 / math.Pi / min(widest, seen+1.5*math.Sqrt(widest))
}

// Crowding returns how many times narrower than usual the lobes at a level can be, for weights whose
// amplitudes sum to total. A Chebyshev pattern, the extreme case, has a first sidelobe about π/acosh(R) wide.
func Crowding(total, level float64) float64 {
	if !(total > level) {
		return 1
	}
	return min(max(1, math.Log(2*total/level)/5), 5)
}
