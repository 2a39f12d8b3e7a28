package shaped

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/convex"
	"beamstudio/core/mask"
)

// Phases gives the phase that F is held to at points under a floor.
type Phases = func(at []mask.Point) []complex128

// PhasesOf returns the phases of the pattern of some weights.
func PhasesOf(p *convex.Problem, weights []complex128) Phases {
	field := p.Array.Field(weights)
	return func(at []mask.Point) []complex128 {
		directions, phases := make([]r3.Vec, len(at)), make([]complex128, len(at))
		for i, point := range at {
			directions[i] = p.Mask.Domain.Direction(point)
		}
		field.At(phases, directions)
		for i, f := range phases {
			if phases[i] = 1; f != 0 {
				phases[i] = f / complex(cmplx.Abs(f), 0)
			}
		}
		return phases
	}
}

// Guess returns the phases of start number k: those of a source that stands off the array's centre, and
// from the fifth on, one that also moves with the direction. A flat phase alone would stay at the symmetric answer.
func Guess(p *convex.Problem, k int, rng *rand.Rand) Phases {
	low, high := p.Array.Bounds()
	centre, half := r3.Scale(0.5, r3.Add(low, high)), r3.Scale(0.5, r3.Sub(high, low))
	random := func(reach float64) r3.Vec {
		return r3.Vec{X: half.X * reach * (2*rng.Float64() - 1), Y: half.Y * reach * (2*rng.Float64() - 1), Z: half.Z * reach * (2*rng.Float64() - 1)}
	}
	var offset, drift r3.Vec
	if fixed := []float64{0.6, 0, 0.35, -0.8}; k < len(fixed) {
		offset = r3.Scale(fixed[k], half)
	} else {
		offset, drift = random(0.85), random(0.7)
	}
	middle, width := floorExtent(&p.Mask)
	turns := func(at mask.Point) float64 {
		r := p.Mask.Domain.Direction(at)
		d := r3.Sub(r, middle)
		return r3.Dot(r, r3.Add(centre, offset)) + r3.Dot(drift, r3.Vec{X: d.X * d.X, Y: d.Y * d.Y, Z: d.Z * d.Z})/(2*width)
	}
	origin := 0.0
	if len(p.Mask.Beams) > 0 {
		origin = turns(p.Mask.Beams[0].At)
	}
	return func(at []mask.Point) []complex128 {
		phases := make([]complex128, len(at))
		for i, point := range at {
			phases[i] = cmplx.Rect(1, 2*math.Pi*(turns(point)-origin))
		}
		return phases
	}
}

// floorExtent returns the mean direction of the floors' borders, and their greatest distance from it.
func floorExtent(m *mask.Mask) (middle r3.Vec, width float64) {
	var all []r3.Vec
	for i := range m.Regions {
		if r := &m.Regions[i]; len(r.Lower) > 0 {
			for _, c := range r.Curves(m.Domain) {
				for t := 0.0; t <= 1; t += 0.25 {
					all = append(all, m.Domain.Direction(c.At(t)))
				}
			}
		}
	}
	for _, r := range all {
		middle = r3.Add(middle, r3.Scale(1/float64(len(all)), r))
	}
	for _, r := range all {
		width = max(width, r3.Norm(r3.Sub(r, middle)))
	}
	return middle, max(width, 1e-3)
}

// Descent improves weights with free phase. It holds F's phase under the floors, solves the convex problem,
// and takes the solution's phase for the next step, so that the value never rises.
type Descent struct {
	Problem *convex.Problem
	Solver  *convex.Solver // its FloorPhases is the descent's state

	weights, before []complex128
	draft           []complex128 // the last weights, whether or not they meet the mask
	value           float64      // of the aim, on the samples
	margin          float64      // the Margin goal's value, until the mask is first met
	streak          int          // steps in a row that have gained
	slow            int          // steps in a row that have gained next to nothing
	settled         bool
}

// roughly is the accuracy of a step on the way.
const roughly = 1e-3

// Steps takes up to count steps toward an aim, after as many as it takes to meet the mask at all.
// It ends early once the value is under the aim's threshold, or has stopped falling.
func (d *Descent) Steps(ctx context.Context, aim convex.Aim, count int) error {
	goal := aim.Threshold
	aim.Threshold, aim.Tolerance, aim.Rounds = 0, roughly, 1
	for ; count > 0 && !d.settled; count-- {
		if d.weights == nil && d.margin > 1 {
			if err := d.approach(ctx); err != nil {
				return err
			}
			continue
		}
		// The phase creeps along a valley, so it is taken from further along, as in Nesterov's method.
		ahead := d.streak > 0 && d.before != nil
		if ahead {
			beyond := cmplxs.SubTo(make([]complex128, len(d.weights)), d.weights, d.before)
			cmplxs.AddScaledTo(beyond, d.weights, complex(float64(d.streak+1)/float64(d.streak+2), 0), beyond)
			d.Solver.FloorPhases = PhasesOf(d.Problem, beyond)
		}
		found, err := d.Solver.Solve(ctx, aim)
		switch {
		case err != nil:
			return err
		case ahead && (found.Infeasible || found.Estimate > d.value*(1+10*roughly)):
			d.streak, d.Solver.FloorPhases = 0, PhasesOf(d.Problem, d.weights)
			continue
		case found.Infeasible:
			d.weights, d.margin = nil, math.Inf(1)
			continue
		case d.weights != nil && found.Estimate > d.value*(1-roughly/4):
			d.slow++
		default:
			d.slow = 0
		}
		d.before, d.weights, d.value, d.streak = d.weights, found.Weights, found.Estimate, d.streak+1
		d.Solver.FloorPhases, d.draft, d.settled = PhasesOf(d.Problem, d.weights), d.weights, d.slow == 4
		if found.Value < goal {
			break
		}
	}
	return nil
}

// approach takes one step toward meeting the mask.
func (d *Descent) approach(ctx context.Context) error {
	found, err := d.Solver.Solve(ctx, convex.Aim{Goal: convex.Margin, Tolerance: roughly, Rounds: 1})
	if err != nil {
		return err
	}
	if d.settled = found.Infeasible || found.Estimate > max(1, d.margin*(1-roughly/10)); !found.Infeasible {
		d.margin, d.draft, d.Solver.FloorPhases = found.Estimate, found.Weights, PhasesOf(d.Problem, found.Weights)
	}
	return nil
}

// Value returns the aim's value on the samples, or +∞ while the mask is not met.
func (d *Descent) Value() float64 {
	if d.weights == nil {
		return math.Inf(1)
	}
	return d.value
}
