package gauge

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

type scratch struct {
	directions                      [chunk]r3.Vec
	values, others, shares, factors [chunk]complex128
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// heights fills dst with a side's heights. Where worst is not nil, it gets the component, and the one uncertain
// element's factor, that give each height. For several uncertain elements the heights are a safe bound.
func (v *view) heights(dst []float64, worst []problem.Probe, r *mask.Region, side Side, at []mask.Point, t tuning) {
	room, _ := scratches.Get().(*scratch)
	defer scratches.Put(room)
	for i := 0; i < len(at) && v.ctx.Err() == nil; i += chunk {
		v.heightsOfChunk(room, dst[i:], worst[min(i, len(worst)):], r, side, at[i:min(i+chunk, len(at))], t.from(i))
	}
}

func (v *view) heightsOfChunk(room *scratch, dst []float64, worst []problem.Probe, r *mask.Region, side Side, at []mask.Point, t tuning) {
	d := v.Scale.Domain
	errors := v.problem.Errors
	directions := room.directions[:len(at)]
	d.Directions(directions, at)
	first := partsOf(r.Component)[0]
	v.evaluate(room.values[:], first, directions, t)
	if r.Component == mask.Total {
		v.evaluate(room.others[:], crossPolar, directions, t)
	}
	if errors.Single() {
		v.evaluate(room.shares[:], first+coPolarShare, directions, t)
	}
	level := side.Level(r)
	targeted := side.Pushed() && len(r.Target) > 0
	free := FreeTarget(r)
	inverse := mask.Amplitude(-level.At(d, mask.Point{}))
	if sizeAlone := !targeted && len(level) <= 1 && r.Component != mask.Total && len(errors.Elements) == 0; sizeAlone && len(worst) == 0 {
		side.heights(dst, room.values[:len(at)], r.Eta*v.Norm*v.gain, inverse)
		return
	}
	for i, f := range room.values[:len(at)] {
		probe := problem.Probe{At: at[i], Direction: directions[i], Condition: v.index, Ratio: t.at(i), Factor: 1}
		probe.Mix[first] = 1
		target, slack := 0.0, r.Eta*v.Norm*v.gain
		if targeted {
			target = mask.Amplitude(r.LevelAt(r.Target, d, at[i]))
		}
		if !free {
			f -= complex(target, 0)
			target = 0
		}
		switch {
		case r.Component == mask.Total:
			f, probe.Mix = Length(f, room.others[i])
		case errors.Single() && side.HoldsUp():
			probe.Factor = errors.Nearest(f-room.shares[i], room.shares[i])
		case errors.Single():
			probe.Factor = errors.Farthest(f-room.shares[i], room.shares[i])
		case v.spread > 0:
			slack += v.spread * v.gain * Strongest(v.problem, &probe)
		}
		if errors.Single() {
			f += (probe.Factor - 1) * room.shares[i]
		}
		if len(level) > 1 {
			inverse = mask.Amplitude(-r.LevelAt(level, d, at[i]))
		}
		dst[i] = side.height(f, target, slack, inverse)
		if len(worst) > 0 {
			worst[i] = probe
		}
	}
}

// heights is height for many fields with one slack and one level, and no target.
func (s Side) heights(dst []float64, fields []complex128, slack, inverse float64) {
	if s == Lower || s == Deficit || s == Box {
		for i, f := range fields {
			dst[i] = s.height(f, 0, slack, inverse)
		}
		return
	}
	for i, f := range fields {
		dst[i] = (problem.Abs(f) + slack) * inverse
	}
}

// height returns the side's height for a field, a target for its size, what errors may add, and 1 over the level.
func (s Side) height(f complex128, target, slack, inverse float64) float64 {
	switch s {
	case Lower:
		return 2 - (problem.Abs(f)-slack)*inverse
	case Deficit:
		return max(0, target-problem.Abs(f)+slack) * inverse
	case Box:
		return (math.Sqrt2*max(math.Abs(real(f)), math.Abs(imag(f))) + slack) * inverse
	default:
		return max(0, problem.Abs(f)+slack-target) * inverse
	}
}
