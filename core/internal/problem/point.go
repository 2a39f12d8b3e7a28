package problem

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/mask"
)

// Point is a point constraint, a beam or a null: |F − Value| + Eta·‖w‖ ≤ Tolerance.
type Point struct {
	Probe
	Value          complex128
	Tolerance, Eta float64
	Free           bool // only |Value| is prescribed, and no phase is known to be as good as any other
	Raised         bool // it is the beam that the goal Gain raises, and only Value's phase counts
}

// Points returns the beams, and then the nulls. A free phase is fixed wherever that loses nothing.
func (p *Problem) Points() (points []Point) {
	for i, b := range p.Mask.Beams {
		point := Point{Probe: p.Nominal(b.At), Value: b.Value(), Tolerance: b.Tolerance, Eta: b.Eta, Free: b.Phase == mask.FreePhase}
		if i == 0 && p.Goal.Kind == Gain {
			point = Point{Probe: point.Probe, Value: Unit(point.Value), Free: true, Raised: true}
		}
		points = append(points, point)
	}
	// Where nothing else sees a phase that is common to all the weights, the first beam may have any.
	fixed := func(point Point) bool { return !point.Free }
	if len(points) > 0 && !slices.ContainsFunc(points, fixed) && !p.HasTargets(mask.FixedPhase) && !p.Feed.Real {
		points[0].Free = false
	}
	for i := range points {
		if point := &points[i]; point.Free && p.Feed.Real {
			p.takeForcedPhase(point)
		}
	}
	for _, n := range p.Mask.Nulls {
		points = append(points, Point{Probe: p.Nominal(n.At), Tolerance: n.Tolerance, Eta: n.Eta})
	}
	return points
}

// inPhase is the share of their sum that terms may lose to rounding error and still count as being in one phase.
const inPhase = 1e-13

// takeForcedPhase fixes a beam's phase where every positive control adds to it in that one phase.
func (p *Problem) takeForcedPhase(point *Point) {
	row := make([]complex128, p.Array.Len())
	p.Array.Steering(row, point.Direction)
	row = p.ControlRow(row)
	if sum := cmplxs.Sum(row); cmplx.Abs(sum) >= (1-inPhase)*cmplxs.Norm(row, 1) {
		point.Value = complex(cmplx.Abs(point.Value), 0) * Unit(sum)
		point.Free = false
	}
}

// Unit returns z/|z|, and 1 for 0.
func Unit(z complex128) complex128 {
	if size := Abs(z); size > 0 {
		return complex(real(z)/size, imag(z)/size)
	}
	return 1
}

// HasTargets reports whether the goal pushes toward a target whose phase is free, or fixed, as asked.
func (p *Problem) HasTargets(phase mask.Phase) bool {
	return p.Goal.Kind == Minimax && slices.ContainsFunc(p.Mask.Regions, func(r mask.Region) bool {
		return r.Objective && len(r.Target) > 0 && (r.TargetPhase == mask.FreePhase) == (phase == mask.FreePhase)
	})
}

// HoldsUp reports whether some region asks for a least |F|: a floor, or a target whose phase is free.
func (p *Problem) HoldsUp() bool { return p.HasFloors() || p.HasTargets(mask.FreePhase) }

// HasFreePhases reports whether the phase of F is left to be chosen somewhere, which makes the problem not convex.
func (p *Problem) HasFreePhases() bool {
	return p.HoldsUp() || slices.ContainsFunc(p.Points(), func(point Point) bool { return point.Free })
}

// Posed returns the problem without what its goal does not read: objective regions are for Minimax alone.
func (p *Problem) Posed() *Problem {
	if p.Goal.Kind == Minimax || !slices.ContainsFunc(p.Mask.Regions, func(r mask.Region) bool { return r.Objective }) {
		return p
	}
	m := p.Mask.Clone()
	for i := range m.Regions {
		r := &m.Regions[i]
		r.Objective, r.Target, r.Offset = false, nil, nil
	}
	return p.WithMask(m)
}

// SlopeProbes returns two probes and a factor: ∂F at the first null is factor·(F(ahead) − F(behind)).
// The step, in the units of the domain, must be small beside a lobe.
func (p *Problem) SlopeProbes(step float64) (behind, ahead Probe, factor float64) {
	d, at, along := p.Mask.Domain, p.Mask.Nulls[0].At, p.Goal.Along
	behind = p.Nominal(d.Step(at, mask.Point{X: -step * along.X, Y: -step * along.Y}))
	ahead = p.Nominal(d.Step(at, mask.Point{X: step * along.X, Y: step * along.Y}))
	return behind, ahead, 1 / (2 * step * d.Unit())
}

// StrongestLevel returns a guess at the highest |F| that the limits allow, for the goals that push it up.
func (p *Problem) StrongestLevel() float64 {
	const usualSidelobes = 30 // the beam over the highest ceiling, as an amplitude
	row := p.BeamRow(0)
	for n, on := range p.Active {
		if !on {
			row[n] = 0
		}
	}
	level := math.Inf(1)
	if p.Limits.WeightPower > 0 {
		level = math.Sqrt(p.Limits.WeightPower) * cmplxs.Norm(row, 2)
	}
	if p.Limits.MaxAmplitude > 0 {
		level = min(level, p.Limits.MaxAmplitude*cmplxs.Norm(row, 1))
	}
	ceiling := 0.0
	for i := range p.Mask.Regions {
		r := &p.Mask.Regions[i]
		for _, corner := range r.Upper {
			if r.Component != mask.Cross && r.Contains(p.Mask.Domain, p.Mask.Aim()) {
				level = min(level, mask.Amplitude(corner.DB))
			}
			ceiling = max(ceiling, mask.Amplitude(corner.DB))
		}
	}
	if math.IsInf(level, 1) {
		level = usualSidelobes * ceiling
	}
	return cmp.Or(level, 1)
}
