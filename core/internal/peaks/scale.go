// Package peaks finds the local maxima of a smooth function over a region of a mask, borders included.
//
// The pattern of an array that is D wavelengths across is band-limited: its lobes are about 1/D wide, and none is much
// narrower unless it is far below the sum of the weights' amplitudes. So a scan with a few samples to a lobe sees every
// lobe. From each top of the scan, Newton's method climbs to the true maximum, within a trust region (Nocedal and
// Wright, Numerical Optimization, chapter 4). A maximum on a border is one along that curve, which has its own scan.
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
	// Lobe is the width of an ordinary sidelobe along each coordinate, in the domain's unit of distance.
	Lobe mask.Point
	// Size is the box round the elements, in wavelengths.
	Size r3.Vec

	// depth is, in u-v, the extent along z of the array and its elements. Where that is not 0, the pattern
	// depends on √(1−u²−v²), and so varies without bound at the rim.
	depth    float64
	unequal  bool     // the elements have patterns of their own
	poles    []r3.Vec // see array.Poles
	horizons []r3.Vec // the axes of unequal elements, at right angles to which the pattern has a crease
}

const (
	// leastAperture, in wavelengths, keeps the scan of a tiny array fine enough for its element and its borders.
	leastAperture = 2
	// maxHorizons is the most creases, or elements with poles, that are followed. Among more, each is too faint to hide a peak.
	maxHorizons = 256
)

// ScaleOf returns the scale of an array's pattern.
func ScaleOf(a *array.Array, d mask.Domain) Scale {
	low, high := a.Bounds()
	s := Scale{Domain: d, Size: r3.Sub(high, low)}
	element := 0.0
	for _, e := range a.Elements {
		element = max(element, e.Extent())
	}
	lobe := func(size float64) float64 { return 1 / max(size+element, leastAperture) / d.Unit() }
	switch {
	case d.IsCut():
		s.Lobe.X = lobe(math.Hypot(s.across(mask.Point{}), s.across(mask.Point{X: 90})))
	case d.IsPlane():
		s.Lobe = mask.Point{X: lobe(math.Hypot(s.Size.X, s.Size.Z)), Y: lobe(math.Hypot(s.Size.Y, s.Size.Z))}
		s.depth = s.Size.Z + element
	default:
		s.Lobe = mask.Point{X: lobe(r3.Norm(s.Size)), Y: lobe(r3.Norm(s.Size))}
	}
	if len(a.Elements) <= maxHorizons {
		s.poles = a.Poles()
	}
	s.unequal = len(a.Elements) > 1
	if s.unequal {
		if horizons := a.Horizons(); len(horizons) <= maxHorizons {
			s.horizons = horizons
		}
	}
	return s
}

// across returns the size of the array's box as it is seen from a point of a cut.
func (s Scale) across(p mask.Point) float64 {
	along := s.Domain.Direction(mask.Point{X: p.X + 90})
	return math.Abs(along.X)*s.Size.X + math.Abs(along.Y)*s.Size.Y + math.Abs(along.Z)*s.Size.Z
}

// Tuned returns the scale at a multiple of the frequency. A lower one keeps it, to be safe.
func (s Scale) Tuned(ratio float64) Scale {
	if ratio > 1 {
		s.Lobe = mask.Point{X: s.Lobe.X / ratio, Y: s.Lobe.Y / ratio}
		s.Size = r3.Scale(ratio, s.Size)
		s.depth *= ratio
	}
	return s
}

// Finest returns the narrower of the lobe's widths.
func (s Scale) Finest() float64 {
	if s.Lobe.Y == 0 {
		return s.Lobe.X
	}
	return min(s.Lobe.X, s.Lobe.Y)
}

// LobeAt returns the width of a lobe near a point. On a cut it grows where the array is seen end on,
// but only as the root of the size, as an end-fire beam does.
func (s Scale) LobeAt(p mask.Point) float64 {
	if !s.Domain.IsCut() {
		return s.Finest()
	}
	widest := 1 / (s.Lobe.X * s.Domain.Unit())
	return 1 / (min(widest, s.across(p)+1.5*math.Sqrt(widest)) * s.Domain.Unit())
}

// Lobes returns about how many lobes the whole domain holds.
func (s Scale) Lobes() float64 {
	low, high := s.Domain.Box()
	if s.Domain.IsCut() {
		return (high.X - low.X) / s.Lobe.X
	}
	return (high.X - low.X) / s.Lobe.X * (high.Y - low.Y) / s.Lobe.Y
}

// Crowding returns how many times narrower than usual the lobes at a level can be, for weights whose
// amplitudes sum to total. A Chebyshev pattern, the extreme case, has a first sidelobe about π/acosh(R) wide.
func Crowding(total, level float64) float64 {
	const ordinary, most = 5, 5 // acosh(R) for sidelobes of −37 dB, which the scans' densities are chosen for
	if !(total > level) {
		return 1
	}
	return min(max(1, math.Log(2*total/level)/ordinary), most)
}
