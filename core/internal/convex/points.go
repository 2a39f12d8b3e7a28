package convex

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/equations"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
)

// This file writes the point constraints, the beams and nulls, into a program.

// wanted returns the value that F is held to at a point.
func (b *builder) wanted(at *point) complex128 {
	value := at.value
	if at.free {
		value = complex(cmplx.Abs(value), 0) * b.Phases([]problem.Probe{at.Probe})[0]
	}
	if at.raised {
		value *= complex(b.space.level, 0)
	}
	return value
}

// isExact reports whether a point is written as an equation. Under Strength the centre of a beam's disc
// would move with the goal's value, which a program cannot say; that beam is then held exactly.
func (b *builder) isExact(at *point) bool {
	return at.tolerance == 0 || b.sub.Goal == Strength && at.value != 0
}

// swings reports whether an exact beam may move along the tangent of its circle.
func (b *builder) swings(at *point) bool {
	return at.free && !b.space.real && (b.sub.Swing > 0 || at.raised)
}

// addLoosePoints adds the beams and nulls that are not equations, and the limits on how far a beam swings.
func (b *builder) addLoosePoints() {
	for i := range b.points {
		at := &b.points[i]
		switch {
		case b.sub.Goal == Points:
			scale := b.scaleOf(Elastic, 1)
			b.addDisc(at, Elastic, scale, b.plus(b.radius(Elastic), at.tolerance*scale))
		case !b.isExact(at):
			b.addDisc(at, Fixed, b.scaleOf(Fixed, at.tolerance), b.radius(Fixed))
		case b.swings(at) && !at.raised:
			wanted, row := b.wanted(at), b.open(&at.sample, Fixed)
			across := 1i * b.space.gain(&at.Probe) / wanted * complex(b.scaleOf(Fixed, b.sub.Swing), 0)
			b.line(row, across, b.radius(Fixed))
			b.line(row, -across, b.radius(Fixed))
		}
	}
}

func (b *builder) addDisc(at *point, role Role, scale float64, radius program.Radius) {
	g := b.space.gain(&at.Probe) * complex(scale, 0)
	centre := b.wanted(at) * complex(scale, 0)
	b.disc(b.open(&at.sample, role), g, centre, b.lessErrors(radius, scale*at.eta, 0))
}

// The rounding errors under which, as shares of their usual sizes, an element is silent, a row is void, and a value is 0.
const (
	silent    = 1e-12
	voidRow   = 1e-11
	voidValue = 1e-9
)

// equationList gathers equations on the plain coordinates and, last, the goal's value.
type equationList struct {
	rows   [][]float64
	values []float64
	width  int
	least  float64 // the norm of a row that is not void
}

// add adds row·x = wanted, or wanted times the goal's value if it scales. size is that of the point's whole value.
func (l *equationList) add(row []float64, wanted, size float64, scales bool) {
	padded := make([]float64, l.width+1)
	if floats.Norm(row, 2) > l.least {
		copy(padded, row)
	} else if math.Abs(wanted) <= voidValue*size {
		return
	}
	if scales {
		padded[l.width], wanted = -wanted, 0
	}
	l.rows = append(l.rows, padded)
	l.values = append(l.values, wanted)
}

// addEquations adds the exact beams and nulls. Those that symmetry makes void or repeats are weeded out
// before whitening, which would magnify their rounding error into constraints.
func (b *builder) addEquations(ctx context.Context) {
	moved := slices.ContainsFunc(b.points, func(at point) bool { return at.free })
	if b.equations == nil || moved || (b.equations.goal == Strength) != (b.sub.Goal == Strength) {
		b.equations = b.listEquations(ctx)
	}
	for i, v := range b.equations.B {
		row := make([]float64, len(b.program.Cost))
		copy(row, b.equations.A.Row(i))
		row[b.program.Coordinates+value] = b.equations.byValue[i] * b.start.unit
		b.program.A = append(b.program.A, row)
		b.program.B = append(b.program.B, v)
	}
}

func (b *builder) listEquations(ctx context.Context) *pointEquations {
	s, n := b.space, b.space.basis.Coordinates
	list := &equationList{width: n, least: voidRow * s.level / s.size}
	for i := range b.points {
		if at := &b.points[i]; b.isExact(at) && (!at.raised || b.sub.Goal == Strength) {
			b.listPoint(ctx, list, at)
		}
	}
	if b.sub.Goal == Strength && b.problem.Goal.Kind == problem.Slope {
		b.listSlope(ctx, list)
	}
	system := equations.Orthonormalise(list.rows, list.values, n+1)
	if system.Contradiction != nil {
		system = &equations.System{A: dense.NewMatrix(1, n+1), B: []float64{1}}
	}
	e := &pointEquations{System: system, goal: b.sub.Goal}
	plain := dense.Borrow(len(system.B), n)
	for i := range system.B {
		copy(plain.Row(i), system.A.Row(i))
		e.byValue = append(e.byValue, system.A.Row(i)[n])
	}
	e.A = b.coordinates.fromPlain(ctx, plain)
	return e
}

func (b *builder) listPoint(ctx context.Context, list *equationList, at *point) {
	g, scales := b.space.gain(&at.Probe), b.sub.Goal == Strength && !at.raised
	if cmplx.Abs(g) < silent*b.space.level { // no weights reach where the element is silent
		list.add(nil, cmplx.Abs(at.value), 0, scales)
		return
	}
	rows := b.space.plainRows(ctx, []*problem.Probe{&at.Probe})
	wanted := b.wanted(at) / g
	defer rows.Release()
	size := cmplx.Abs(wanted)
	if b.swings(at) { // only the part of φ along what is wanted
		floats.Scale(real(wanted)/size, rows.Row(0))
		floats.AddScaled(rows.Row(0), imag(wanted)/size, rows.Row(1))
		list.add(rows.Row(0), size, size, scales)
		return
	}
	for i, part := range []float64{real(wanted), imag(wanted)}[:rows.Rows] {
		list.add(rows.Row(i), part, size, scales)
	}
}

// reference returns the gain or the slope that Strength holds the program's weights to.
// A difference pattern climbs to its level in about half a lobe.
func (s *Solver) reference() float64 {
	if s.problem.Goal.Kind == problem.Slope {
		return 2 * s.space.level / (s.scale.Finest() * s.scale.Domain.Unit())
	}
	return s.space.level
}

// listSlope holds ∂F = G·∂φ at the null to the reference. Nothing else sees its phase, so ∂φ may as well be real.
func (b *builder) listSlope(ctx context.Context, list *equationList) {
	behind, ahead, factor := gauge.SlopeProbes(b.problem, b.scale.Finest())
	rows, parts := b.space.plainRows(ctx, b.goalProbes()), b.space.parts()
	defer rows.Release()
	// At a pole of its pattern, an element has a value of its own that no slope sees.
	gain := (cmplx.Abs(b.space.gain(&behind)) + cmplx.Abs(b.space.gain(&ahead))) / 2
	scale := factor * gain / b.reference()
	for part, wanted := range []float64{1, 0}[:parts] {
		row := rows.Row(parts + part)
		floats.Sub(row, rows.Row(part))
		floats.Scale(scale, row)
		list.add(row, wanted, 1, false)
	}
}
