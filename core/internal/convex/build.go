package convex

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/dense"
	"beamstudio/core/internal/equations"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/program"
	"beamstudio/core/internal/quadrature"
)

// ErrNoSphere is the error of a Directivity aim whose radiated power cannot be had.
var ErrNoSphere = errors.New("the power over the whole sphere is not known")

// extra names a ball of the program.
type extra struct {
	kind   extraKind
	region int
}

type extraKind int

const (
	goalBall extraKind = iota
	meanBall
	powerBall
	normBall
	capBall
)

// form is the quadratic form ‖Rows·x‖².
type form struct {
	rows      program.Rows
	gram      *dense.Matrix
	strongest float64 // for a mean: see gauge.StrongestRMS
}

// build returns the program of an aim, and a function that frees it.
func (s *Solver) build(ctx context.Context, aim *Aim) (b *builder, release func(), err error) {
	n, count := s.space.basis.Coordinates, len(s.spots)
	for _, t := range s.terms {
		count += len(t.samples)
	}
	b = &builder{Solver: s, aim: aim, usesNorm: aim.modest, program: program.Program{Coordinates: n, Cost: make([]float64, n+program.Scalars)}}
	b.limits, b.directions = slices.Grow(s.spare.limits[:0], count), slices.Grow(s.spare.directions[:0], count)
	b.field.Lines, b.field.Discs = s.spare.field.Lines[:0], s.spare.field.Discs[:0]
	for _, t := range s.terms {
		b.addTerm(t)
	}
	b.addLooseSpots()
	if err := b.addBalls(ctx); err != nil {
		return nil, nil, err
	}
	if err := s.checkMemory(len(b.directions), s.space.whitener != nil); err != nil {
		return nil, nil, err
	}
	b.field.Rows, release = s.space.rows(ctx, b.directions, b.factors)
	b.program.Blocks = []program.Block{b.field}
	b.addAmplitudes()
	if aim.Goal != Sparse {
		b.program.Cost[n+value] = 1
		b.program.Planes = append(b.program.Planes, program.Plane{Normal: floats.ScaleTo(make([]float64, len(b.program.Cost)), -1, b.program.Cost), Offset: -s.ground(aim)})
	}
	if aim.modest {
		b.program.Cost[n+normOf] = normPrice / s.norm
	}
	if aim.Goal != Spots {
		b.addEquations(ctx)
	}
	s.spare = b
	return b, release, nil
}

func (b *builder) ball(name extra, f form, gain float64, radius program.Radius) {
	b.extras = append(b.extras, name)
	b.program.Balls = append(b.program.Balls, program.Ball{Rows: f.rows, Gram: f.gram, Gain: gain, Radius: radius})
}

func (b *builder) addBalls(ctx context.Context) error {
	p, goal := b.problem, b.aim.Goal
	weights := form{rows: b.space.coordinates(), gram: b.space.whitenerGram}
	switch goal {
	case Norm:
		b.ball(extra{kind: goalBall}, weights, b.space.size/b.unit, b.radius(Elastic, 0, 0, 0))
	case Variance, Directivity:
		f, err := b.goalForm(ctx, goal)
		if err != nil {
			return err
		}
		b.ball(extra{kind: goalBall}, f, 1/b.unit, b.radius(Elastic, 0, 0, 0))
	}
	for i := range p.Mask.Regions {
		if region, r := &p.Mask.Regions[i], b.aim.Treats(&b.problem.Mask, i, gauge.Upper); region.MeanDB != nil && r != Ignored {
			f, scale := b.meanForm(ctx, i), math.Pow(10, -*region.MeanDB/20)/b.aim.Allowed(r, gauge.Upper, b.unit)
			b.ball(extra{meanBall, i}, f, scale, b.radius(r, scale, region.Eta, f.strongest))
		}
	}
	if r, scale := b.driveRole(); p.WeightPower > 0 && r != Ignored {
		b.ball(extra{kind: powerBall}, weights, scale*b.space.size/math.Sqrt(p.WeightPower), b.radius(r, 0, 0, 0))
	}
	if b.usesNorm {
		b.ball(extra{kind: normBall}, weights, 1, program.Radius{Shared: [program.Scalars]float64{normOf: 1}})
	}
	if r, _ := b.driveRole(); b.space.whitener != nil && (r != Fixed || b.space.cap < b.space.normLimit()) || goal == Spots {
		b.ball(extra{kind: capBall}, weights, 1/b.space.cap, program.Radius{Constant: 1})
	}
	return nil
}

// driveRole returns how the aim treats the limits on the weights, and the scale of their rows.
func (b *builder) driveRole() (r Role, scale float64) {
	switch b.aim.Goal {
	case Spots:
		return Ignored, 0
	case Drive:
		return Elastic, 1 / b.unit
	default:
		return Fixed, 1
	}
}

func (s *Solver) meanForm(ctx context.Context, region int) form {
	name := extra{meanBall, region}
	if _, ok := s.forms[name]; !ok {
		n, rule := s.space.basis.Coordinates, quadrature.Over(&s.problem.Mask.Regions[region], s.scale, s.problem.Grid)
		gram := dense.NewMatrix(n, n)
		s.space.addPower(ctx, gram, rule, nil)
		s.forms[name] = form{program.GramRoot(ctx, gram), gram, gauge.StrongestRMS(s.problem.Array, s.problem.Errors, rule)}
	}
	return s.forms[name]
}

func (s *Solver) goalForm(ctx context.Context, goal Goal) (form, error) {
	name, n, p := extra{goalBall, int(goal)}, s.space.basis.Coordinates, s.problem
	if f, ok := s.forms[name]; ok {
		return f, nil
	}
	gram := dense.NewMatrix(n, n)
	if goal == Directivity {
		if !s.space.addRadiation(ctx, gram) {
			return form{}, ErrNoSphere
		}
		s.forms[name] = form{rows: program.GramRoot(ctx, gram), gram: gram}
		return s.forms[name], nil
	}
	// The interferers' rows, stacked on the noise's.
	directions := make([]r3.Vec, len(p.Interferers))
	for i, at := range p.Interferers {
		directions[i] = p.Mask.Domain.Direction(at)
	}
	jammers := s.space.whitened(ctx, s.space.plainRows(ctx, directions, nil))
	rows, noise := dense.NewMatrix(jammers.Rows+n, n), s.space.size*math.Pow(10, p.NoiseDB/20)
	for i := range jammers.Rows {
		floats.ScaleTo(rows.Row(i), cmplx.Abs(s.space.gain(directions[i/s.space.parts()])), jammers.Row(i))
	}
	rows.Rows = jammers.Rows
	dense.AddGram(ctx, gram, rows, nil, nil)
	s.space.addNorm(gram, noise*noise)
	rows.Rows += n
	for i := range n {
		if rows.Row(jammers.Rows + i)[i] = noise; s.space.whitener != nil {
			floats.ScaleTo(rows.Row(jammers.Rows+i), noise, s.space.whitener.Row(i))
		}
	}
	s.forms[name] = form{rows: program.Dense{Matrix: rows}, gram: gram}
	return s.forms[name], nil
}

// addAmplitudes adds the limits on single weights, and a variable over each amplitude that is summed.
func (b *builder) addAmplitudes() {
	block, p := program.Block{Rows: b.space.coordinates()}, &b.program
	shares := make([]float64, b.problem.Array.Len())
	for _, n := range b.problem.Errors.Elements {
		shares[n] = 1
	}
	var sum []float64
	for _, o := range b.space.basis.Orbits {
		bound := func(gain float64, radius program.Radius) {
			if o.Complex {
				block.Discs = append(block.Discs, program.Disc{Row: o.Column, Gain: gain, Radius: radius})
			} else {
				block.Lines = append(block.Lines, program.Line{Row: o.Column, A: gain, Radius: radius}, program.Line{Row: o.Column, A: -gain, Radius: radius})
			}
		}
		if r, scale := b.driveRole(); b.problem.MaxAmplitude > 0 && r != Ignored {
			bound(scale*o.Scale*b.space.size/b.problem.MaxAmplitude, b.radius(r, 0, 0, 0))
		}
		var cost, share float64
		for _, m := range o.Members {
			if b.usesSum {
				share += o.Scale * shares[m.Element]
			}
			if b.aim.Goal == Sparse {
				cost += o.Scale * b.aim.Costs[m.Element] * b.space.size / b.unit
			}
		}
		if cost > 0 || share > 0 {
			// The variable is scaled by its cost, so that all of them weigh alike.
			gain := max(cost, share)
			bound(gain, program.Radius{Own: len(p.Cost)})
			p.Cost, sum = append(p.Cost, cost/gain), append(sum, share/gain)
		}
	}
	if len(block.Lines)+len(block.Discs) > 0 {
		p.Blocks = append(p.Blocks, block)
	}
	if b.usesSum {
		normal := append(make([]float64, p.Coordinates+program.Scalars), sum...)
		normal[p.Coordinates+sumOf] = -1
		p.Planes = append(p.Planes, program.Plane{Normal: normal})
	}
}

// addEquations adds the exact beams and nulls. Those that symmetry makes void or repeats are weeded out
// before whitening, which would magnify their rounding error into constraints.
func (b *builder) addEquations(ctx context.Context) {
	s := b.space
	if b.equations == nil {
		var rows [][]float64
		var values []float64
		for _, at := range b.spots {
			g := s.gain(at.direction)
			if at.tolerance > 0 || cmplx.Abs(g) < 1e-12*s.level && at.value == 0 {
				continue
			}
			plain, wanted := s.plainRows(ctx, []r3.Vec{at.direction}, nil), complex(at.value, 0)/g
			if cmplx.Abs(g) < 1e-12*s.level { // no weights reach where the element is silent
				clear(plain.Data)
				wanted = 1
			}
			for i, v := range []float64{real(wanted), imag(wanted)}[:plain.Rows] {
				if row := plain.Row(i); floats.Norm(row, 2) > 1e-11*s.level/s.size {
					rows, values = append(rows, row), append(values, v)
				} else if math.Abs(v) > 1e-9*cmplx.Abs(wanted) {
					rows, values = append(rows, make([]float64, len(row))), append(values, v)
				}
			}
		}
		b.equations = equations.Orthonormalise(rows, values, s.basis.Coordinates)
		if b.equations.Contradiction != nil {
			b.equations = &equations.System{A: dense.NewMatrix(1, s.basis.Coordinates), B: []float64{1}}
		}
		b.equations.A = s.whitened(ctx, b.equations.A)
	}
	for i, v := range b.equations.B {
		row := make([]float64, len(b.program.Cost))
		copy(row, b.equations.A.Row(i))
		b.program.A, b.program.B = append(b.program.A, row), append(b.program.B, v)
	}
}
