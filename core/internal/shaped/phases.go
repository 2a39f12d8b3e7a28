package shaped

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/lobes"
	"beamstudio/core/internal/problem"
)

// PhasesOf returns the phases of the pattern of some weights.
func PhasesOf(p *problem.Problem, weights []complex128) convex.Phases {
	g := gauge.New(context.Background(), p, weights)
	return func(at []problem.Probe) []complex128 {
		phases := g.At(at)
		for i, f := range phases {
			phases[i] = problem.Unit(f)
		}
		return phases
	}
}

// firstOffsets are where the first starts put their source, as shares of the way from the array's centre to its corner.
var firstOffsets = []float64{0.6, 0, 0.35, -0.8}

// Guess returns the phases of start number k: those of a source that stands off the array's centre, and
// from the fifth on, one that also moves with the direction. A flat phase alone would stay at the symmetric answer.
func Guess(p *problem.Problem, k int, rng *rand.Rand) convex.Phases {
	const farthestOffset, farthestDrift = 0.85, 0.7
	low, high := p.Array.Bounds()
	centre := r3.Scale(0.5, r3.Add(low, high))
	half := r3.Scale(0.5, r3.Sub(high, low))
	random := func(reach float64) r3.Vec {
		share := func() float64 { return reach * (2*rng.Float64() - 1) }
		return r3.Vec{X: half.X * share(), Y: half.Y * share(), Z: half.Z * share()}
	}
	var offset, drift r3.Vec
	if k < len(firstOffsets) {
		offset = r3.Scale(firstOffsets[k], half)
	} else {
		offset, drift = random(farthestOffset), random(farthestDrift)
	}
	middle, width := extentOfLobes(p)
	turns := func(probe *problem.Probe) float64 {
		w := p.WaveOf(probe)
		r := r3.Add(w.Element, w.Subarray)
		d := r3.Sub(r, middle)
		return r3.Dot(r, r3.Add(centre, offset)) + r3.Dot(drift, r3.Vec{X: d.X * d.X, Y: d.Y * d.Y, Z: d.Z * d.Z})/(2*width)
	}
	origin := complex(1, 0)
	for _, point := range p.Points()[:len(p.Mask.Beams)] {
		if !point.Free {
			origin = problem.Unit(point.Value) * cmplx.Rect(1, -2*math.Pi*turns(&point.Probe))
			break
		}
	}
	return func(at []problem.Probe) []complex128 {
		phases := make([]complex128, len(at))
		for i := range at {
			phases[i] = origin * cmplx.Rect(1, 2*math.Pi*turns(&at[i]))
		}
		return phases
	}
}

// extentOfLobes returns the mean direction of the free beams and the shaped regions' borders,
// and their greatest distance from it.
func extentOfLobes(p *problem.Problem) (middle r3.Vec, width float64) {
	const leastWidth = 1e-3
	m := &p.Mask
	var all []r3.Vec
	for i := range m.Regions {
		if r := &m.Regions[i]; lobes.Shaped(r) {
			for _, c := range r.Curves(m.Domain) {
				for t := 0.0; t <= 1; t += 0.25 {
					all = append(all, m.Domain.Direction(c.At(t)))
				}
			}
		}
	}
	if len(all) == 0 {
		for _, b := range m.Beams {
			all = append(all, m.Domain.Direction(b.At))
		}
	}
	for _, r := range all {
		middle = r3.Add(middle, r3.Scale(1/float64(len(all)), r))
	}
	for _, r := range all {
		width = max(width, r3.Norm(r3.Sub(r, middle)))
	}
	return middle, max(width, leastWidth)
}
