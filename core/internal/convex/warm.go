package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/conic"
	"beamstudio/core/internal/gauge"
)

// memory is what one solve leaves for the next to start from. The samples keep their own multipliers.
type memory struct {
	goal         Goal
	gap          float64
	x            []float64
	lines, cones []float64 // the multipliers of all but the samples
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

// start returns the last solution as a start, or nil if it was of another shape.
func (b *builder) start(p *conic.Problem, margin float64) *conic.Start {
	discs, lines, cones := b.places(p)
	m := &b.memory
	if m.goal != b.aim.Goal || len(m.x) != len(p.C) || len(m.lines) != lines[1]-lines[0] || len(m.cones) != cones[1]-cones[0] {
		return nil
	}
	z := make([]float64, len(p.H))
	for i := range b.limits {
		copy(b.limits[i].span(z, discs), b.limits[i].dual[:])
	}
	copy(z[lines[0]:], m.lines)
	copy(z[cones[0]:], m.cones)
	return &conic.Start{X: m.x, Z: z, Margin: margin}
}

// remember keeps a solution, and makes its value, found, the unit of the next solve.
func (b *builder) remember(p *conic.Problem, r *conic.Result, found float64) {
	discs, lines, cones := b.places(p)
	change := 1.0
	if goal := b.aim.Goal; goal != Margin && goal != Sparse {
		change = found
	}
	// Rows that scale with the unit keep their multipliers; the others' are in units of the value.
	for i := range b.limits {
		l := &b.limits[i]
		if copy(l.dual[:], l.span(r.Z, discs)); !l.elastic {
			floats.Scale(1/change, l.dual[:])
		}
		if s := l.span(r.S, discs); l.lines > 0 {
			l.slack = floats.Min(s)
		} else {
			l.slack = s[0] - math.Sqrt(s[1]*s[1]+s[2]*s[2])
		}
	}
	b.memory = memory{goal: b.aim.Goal, x: r.X, lines: r.Z[lines[0]:lines[1]], cones: r.Z[cones[0]:]}
	end := len(r.Z)
	b.ballForces = make([]float64, len(b.extras))
	for k, ball := range slices.Backward(b.program.Balls) {
		z := r.Z[end-1-ball.Rows.Len() : end]
		if end -= len(z); ball.Shared[value] == 0 {
			floats.Scale(1/change, z)
		}
		b.ballForces[k] = z[0]
	}
	if b.aim.Goal != Drive {
		floats.Scale(1/change, r.Z[lines[0]:lines[1]])
		floats.Scale(1/change, r.Z[cones[0]:end])
	}
	r.X[b.program.Coordinates+value] /= change
	b.unit *= change
}

// Forces returns the regions' shares in the last solve's dual solution.
func (s *Solver) Forces() (forces []Force) {
	for _, t := range s.terms {
		if s.spare.aim.Treats(&s.problem.Mask, t.region, t.side) == Ignored {
			continue
		}
		for _, at := range t.samples {
			size := at.dual[0]
			if s.space.real || t.side == gauge.Box {
				size = floats.Sum(at.dual[:])
			}
			forces = append(forces, Force{Region: t.region, Side: t.side, At: at.at, Size: size})
		}
	}
	for k, name := range s.spare.extras {
		if name.kind == meanBall {
			forces = append(forces, Force{Region: name.region, Mean: true, Size: s.ballForces[k]})
		}
	}
	return forces
}

// force returns the multiplier of the last program's ball of a kind, or 0.
func (s *Solver) force(kind extraKind) float64 {
	if k := slices.Index(s.spare.extras, extra{kind: kind}); k >= 0 && k < len(s.ballForces) {
		return s.ballForces[k]
	}
	return 0
}
