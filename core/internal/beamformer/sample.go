package beamformer

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// maxTicks bounds the samples along a cut, and its square root those along each axis of u-v.
const maxTicks = 1 << 19

// aperture returns the size, in wavelengths, that sets how fast an array's pattern varies.
func aperture(a *array.Array, d mask.Domain) float64 {
	low, high := a.Bounds()
	box := r3.Sub(high, low)
	size := r3.Norm(box)
	if !d.IsCut() {
		size = max(box.X, box.Y) + box.Z
	}
	extent := 0.0
	for _, e := range a.Elements {
		extent = max(extent, e.Extent())
	}
	return size + extent + 1
}

// spacing returns the step, in the domain's own unit, that puts a number of samples in each lobe.
func spacing(a *array.Array, d mask.Domain, perLobe float64) float64 {
	step := 1 / (perLobe * aperture(a, d))
	if d.IsCut() {
		return max(step*180/math.Pi, 360.0/maxTicks)
	}
	return max(step, 2/math.Sqrt(maxTicks))
}

// Sample returns directions that cover a region and its border, with a number of them in each lobe.
func Sample(a *array.Array, r *mask.Region, d mask.Domain, perLobe float64) []mask.Point {
	step := spacing(a, d, perLobe)
	var points []mask.Point
	if !d.IsCut() {
		points = r.GridPoints(d, step)
		step /= 2 // a border that cuts a lobe's flank holds the highest level
	}
	for _, curve := range r.Curves(d) {
		count := math.Ceil(curve.Length()/step + 1e-9)
		for k := 0.0; k <= count; k++ {
			points = append(points, curve.At(k/count))
		}
	}
	return points
}

// Aim returns the amplitudes in an objective region's error |F − target| / offset.
func Aim(r *mask.Region, d mask.Domain, p mask.Point) (target, offset float64) {
	if len(r.Target) > 0 {
		target = mask.Amplitude(r.LevelAt(r.Target, d, p))
	}
	return target, mask.Amplitude(r.LevelAt(r.Offset, d, p))
}

// sphere returns directions that share the sphere equally, on a Fibonacci spiral.
func sphere(count int) []r3.Vec {
	directions := make([]r3.Vec, count)
	for i := range directions {
		z := 1 - (2*float64(i)+1)/float64(count)
		sin, cos := math.Sincos(2 * math.Pi * math.Phi * float64(i))
		directions[i] = r3.Vec{X: math.Sqrt(1-z*z) * cos, Y: math.Sqrt(1-z*z) * sin, Z: z}
	}
	return directions
}
