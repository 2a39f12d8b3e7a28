package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/conic"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/problem"
)

// warmStart is what one solve leaves for the next to start from. The samples keep their own multipliers.
type warmStart struct {
	unit  float64 // the goal's expected value
	guess float64 // the first unit, where it is known
	norm  float64 // the expected ‖w‖/size

	goal         Goal
	gap, miss    float64 // of the last round
	x            []float64
	lines, discs []float64   // the multipliers of all but the samples
	balls        [][]float64 // the same; each ends in a vector of the coordinates
}

// forget drops the solution, and keeps the scales.
func (w *warmStart) forget() { *w = warmStart{unit: w.unit, guess: w.guess, norm: w.norm} }

func (w *warmStart) serves(goal Goal) bool { return w.x != nil && w.goal == goal }

// rebase moves the solution from so many coordinates into others.
func (w *warmStart) rebase(count int, convert func(y []float64) []float64) {
	if w.x == nil {
		return
	}
	w.x = append(convert(w.x[:count]), w.x[count:]...)
	for k, z := range w.balls {
		head := len(z) - count
		w.balls[k] = slices.Concat(z[:head], convert(z[head:]))
	}
}

// places returns where, in a vector of the cones, the samples' discs start, and the stretches of
// the other lines and the other cones.
func (b *builder) places(p *conic.Problem) (discs int, lines, cones [2]int) {
	discs = p.Cones.Linear
	return discs, [2]int{len(b.field.Lines), discs}, [2]int{discs + 3*len(b.field.Discs), len(p.H)}
}

// span returns a limit's entries of a vector of the cones.
func (l *limit) span(v []float64, discs int) []float64 {
	if l.lines > 0 {
		return v[l.first:][:l.lines]
	}
	return v[discs+3*l.first:][:3]
}

// ballsOf splits the balls' entries off the end of a vector of the cones, and returns where they start.
func (b *builder) ballsOf(v []float64) (balls [][]float64, start int) {
	balls, start = make([][]float64, len(b.balls)), len(v)
	for k, ball := range slices.Backward(b.program.Balls) {
		balls[k] = v[start-1-ball.Rows.Len() : start]
		start -= len(balls[k])
	}
	return balls, start
}

// warmStart returns the last solution as a start, or nil if it was of another shape.
// margin is how far the new samples were missed.
func (b *builder) warmStart(p *conic.Problem, margin float64) *conic.Start {
	discs, lines, cones := b.places(p)
	w := &b.start
	others := slices.Concat(append([][]float64{w.discs}, w.balls...)...)
	sameShape := len(w.x) == len(p.C) && len(w.lines) == lines[1]-lines[0] && len(others) == cones[1]-cones[0]
	if !w.serves(b.sub.Goal) || !sameShape || b.problem.LMIs {
		return nil
	}
	z := make([]float64, len(p.H))
	for i := range b.limits {
		copy(b.limits[i].span(z, discs), b.limits[i].dual[:])
	}
	copy(z[lines[0]:], w.lines)
	copy(z[cones[0]:], others)
	return &conic.Start{X: w.x, Z: z, Margin: margin}
}

// change returns the factor from this solve's unit to the next one's, which is its value.
func (b *builder) change(r *conic.Result, relaxed *relaxation) float64 {
	const least, most = 1e-2, 1e3 // a wild value must not become the unit
	const farthest = 1e12         // from the first unit, however often a program stalls
	found := relaxed.value / b.start.unit
	switch {
	case b.sub.Goal == Margin || b.sub.Goal == Sparse:
		return 1
	case relaxed.stalled:
		return min(max(min(found, 10*math.Abs(r.Dual)), least), most, farthest*b.firstUnit(b.sub)/b.start.unit)
	}
	return found
}

// remember keeps a solution in the units of the next solve.
// Rows that scale with the unit keep their multipliers; the others' are in units of the value.
func (b *builder) remember(p *conic.Problem, r *conic.Result, relaxed *relaxation) {
	discs, lines, cones := b.places(p)
	change := b.change(r, relaxed)
	for i := range b.limits {
		l := &b.limits[i]
		copy(l.dual[:], l.span(r.Z, discs))
		if !l.elastic {
			floats.Scale(1/change, l.dual[:])
		}
		if s := l.span(r.S, discs); l.lines > 0 {
			l.slack = floats.Min(s)
		} else {
			l.slack = s[0] - math.Sqrt(s[1]*s[1]+s[2]*s[2])
		}
	}
	w := &b.start
	balls, end := b.ballsOf(r.Z)
	w.goal, w.x = b.sub.Goal, r.X
	w.lines = r.Z[lines[0]:lines[1]]
	w.discs = r.Z[cones[0]:end]
	w.balls = balls
	for k, z := range balls {
		if b.program.Balls[k].Shared[value] == 0 {
			floats.Scale(1/change, z)
		}
		b.ballMultipliers = append(b.ballMultipliers, z[0])
	}
	if !b.scales(b.driveRole()) {
		floats.Scale(1/change, w.lines)
		floats.Scale(1/change, w.discs)
	}
	w.x[b.program.Coordinates+value] /= change
	w.unit *= change
}

// multiplier returns a sample's share in the last dual solution.
func (s *Solver) multiplier(t *term, at *sample) float64 {
	if s.space.real || t.Side == gauge.Box {
		return floats.Sum(at.dual[:])
	}
	return at.dual[0]
}

// Multipliers returns the regions' shares in the last solve's dual solution.
func (s *Solver) Multipliers() (multipliers []Multiplier) {
	if s.last.sub == nil {
		return nil
	}
	for _, t := range s.terms {
		if s.last.sub.Treats(&s.problem.Mask, t.Demand) == Ignored {
			continue
		}
		for _, at := range t.samples {
			multipliers = append(multipliers, Multiplier{Demand: t.Demand, Probe: at.Probe, Size: s.multiplier(t, &at)})
		}
	}
	for k, size := range s.last.ballMultipliers {
		if name := s.last.balls[k]; name.kind == meanBall {
			probe := problem.Probe{Condition: name.mean.condition, Ratio: name.mean.ratio}
			multipliers = append(multipliers, Multiplier{Demand: gauge.Demand{Region: name.mean.region}, Mean: true, Probe: probe, Size: size})
		}
	}
	return multipliers
}
