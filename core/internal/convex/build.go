package convex

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// The scalar variables.
const (
	value   = iota // the goal's, in units of the solver's last value
	normOf         // at least ‖w‖/size
	sumOf          // at least Σ|wₙ|/size over the uncertain elements
	leastOf        // at most the least amplitude, over size
)

// ball names a limit on a quadratic form.
type ball struct {
	kind ballKind
	goal Goal
	mean mean
}

type ballKind int

const (
	goalBall ballKind = iota
	meanBall
	powerBall
	normBall
	capBall
)

// builder writes the program of one subproblem on the present samples. Each limit is scaled to 1.
type builder struct {
	*Solver
	sub     *Subproblem
	program program.Program
	field   program.Block // the limits on φ at the probes
	probes  []*problem.Probe
	limits  []limit
	balls   []ball
	// usesNorm and usesSum tell whether the scalars normOf and sumOf appear.
	usesNorm, usesSum bool

	ballMultipliers []float64
}

// build returns the program of a subproblem, and a function that frees it. The price counts if it is regularised.
func (s *Solver) build(ctx context.Context, sub *Subproblem, price float64) (b *builder, release func(), err error) {
	b = s.newBuilder(sub)
	for _, t := range s.terms {
		b.addTerm(t)
	}
	b.addLoosePoints()
	if s.isDual {
		err = b.spanProbes(ctx)
	} else {
		err = s.checkMemory(len(b.probes), isWhitened(s.coordinates))
	}
	if err != nil {
		return nil, nil, err
	}
	b.program.Coordinates = s.coordinates.count()
	b.program.Cost = make([]float64, b.program.Coordinates+program.Scalars)
	if err := b.addBalls(ctx); err != nil {
		return nil, nil, err
	}
	b.field.Rows, release = s.coordinates.rows(ctx, b.probes)
	b.program.Blocks = []program.Block{b.field}
	b.addAmplitudes()
	b.addSupport(ctx)
	b.addCost(price)
	if sub.Goal != Points {
		b.addEquations(ctx)
	}
	s.last = b
	return b, release, nil
}

// newBuilder takes over the last one's buffers.
func (s *Solver) newBuilder(sub *Subproblem) *builder {
	count := len(s.points)
	for _, t := range s.terms {
		count += len(t.samples)
	}
	return &builder{
		Solver: s, sub: sub, usesNorm: sub.regularised,
		field:  program.Block{Lines: s.last.field.Lines[:0], Discs: s.last.field.Discs[:0]},
		probes: slices.Grow(s.last.probes[:0], count),
		limits: slices.Grow(s.last.limits[:0], count),
	}
}

func (b *builder) addCost(price float64) {
	cost, n := b.program.Cost, b.program.Coordinates
	if b.sub.Goal != Sparse {
		cost[n+value] = 1
		aboveGround := program.Plane{Normal: floats.ScaleTo(make([]float64, len(cost)), -1, cost), Offset: -b.ground(b.sub)}
		b.program.Planes = append(b.program.Planes, aboveGround)
	}
	if b.sub.regularised {
		cost[n+normOf] = price / b.start.norm
	}
}

func (b *builder) addBall(name ball, f form, gain float64, radius program.Radius) {
	b.balls = append(b.balls, name)
	b.program.Balls = append(b.program.Balls, program.Ball{Rows: f.rows, Gram: f.gram, Gain: gain, Radius: radius})
}

func (b *builder) addBalls(ctx context.Context) error {
	p, goal, norm := b.problem, b.sub.Goal, b.coordinates.norm()
	switch goal {
	case Norm:
		b.addBall(ball{kind: goalBall}, norm, b.space.size/b.start.unit, b.radius(Elastic))
	case Variance, Directivity:
		f, err := b.goalForm(ctx, goal)
		if err != nil {
			return err
		}
		b.addBall(ball{kind: goalBall}, f, 1/b.start.unit, b.radius(Elastic))
	}
	for _, m := range b.means {
		b.addMeanLimit(ctx, m)
	}
	drive := b.driveRole()
	if power := p.Limits.WeightPower; power > 0 && drive != Ignored {
		b.addBall(ball{kind: powerBall}, norm, b.scaleOf(drive, math.Sqrt(power))*b.space.size, b.radius(drive))
	}
	if b.usesNorm {
		b.addBall(ball{kind: normBall}, norm, 1, program.Radius{Shared: [program.Scalars]float64{normOf: 1}})
	}
	unheld := drive != Fixed || b.space.cap < b.space.normLimit()
	if isWhitened(b.coordinates) && unheld || goal == Points {
		b.addBall(ball{kind: capBall}, norm, 1/b.space.cap, program.Radius{Constant: 1})
	}
	return nil
}

func (b *builder) addMeanLimit(ctx context.Context, m mean) {
	region := &b.problem.Mask.Regions[m.region]
	role := b.sub.Treats(&b.problem.Mask, gauge.Demand{Region: m.region, Side: gauge.Upper})
	if role == Ignored {
		return
	}
	f := b.meanForm(ctx, m)
	scale := b.scaleOf(role, mask.Amplitude(*region.MeanDB)*b.sub.Allowed(role, gauge.Upper, 1))
	scale *= b.space.gains[b.problem.Conditions[m.condition].Beam]
	b.addBall(ball{kind: meanBall, mean: m}, f, scale, b.lessErrors(b.radius(role), scale*region.Eta, scale*f.strongest))
}

// driveRole returns how the subproblem treats the limits on the weights.
func (b *builder) driveRole() Role {
	switch b.sub.Goal {
	case Points:
		return Ignored
	case Drive:
		return Elastic
	default:
		return Fixed
	}
}

// addAmplitudes adds the limits on single weights, and a variable over each amplitude that is summed.
func (b *builder) addAmplitudes() {
	p := &b.program
	block := program.Block{Rows: b.coordinates.norm().rows}
	uncertain := make([]float64, b.problem.Array.Len())
	for _, n := range b.problem.Errors.Elements {
		uncertain[n] = 1
	}
	var sum []float64
	for _, o := range b.space.basis.Orbits {
		if most, role := b.problem.Limits.MaxAmplitude, b.driveRole(); most > 0 && role != Ignored {
			limitAmplitude(&block, o, b.scaleOf(role, most)*o.Scale*b.space.size, b.radius(role))
		}
		if b.problem.Feed.Real {
			b.keepPositive(&block, o)
		}
		var cost, share float64
		for _, m := range o.Members {
			if b.usesSum {
				share += o.Scale * uncertain[m.Element]
			}
			if b.sub.Goal == Sparse {
				cost += o.Scale * b.sub.Costs[m.Element] * b.space.size / b.start.unit
			}
		}
		if cost > 0 || share > 0 {
			// The variable is scaled by its cost, so that all of them weigh alike.
			gain := max(cost, share)
			limitAmplitude(&block, o, gain, program.Radius{Own: len(p.Cost)})
			p.Cost = append(p.Cost, cost/gain)
			sum = append(sum, share/gain)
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

// limitAmplitude adds gain·|an orbit's coordinates| ≤ radius.
func limitAmplitude(block *program.Block, o symmetry.Orbit, gain float64, radius program.Radius) {
	if o.Complex {
		block.Discs = append(block.Discs, program.Disc{Row: o.Column, Gain: gain, Radius: radius})
		return
	}
	block.Lines = append(block.Lines, program.Line{Row: o.Column, A: gain, Radius: radius}, program.Line{Row: o.Column, A: -gain, Radius: radius})
}

// keepPositive holds a real control above 0 or, under a limit on the dynamic range, between the least and that many
// times the least. Reweighting must be free to drop elements, so it sees no such limit.
func (b *builder) keepPositive(block *program.Block, o symmetry.Orbit) {
	gain := o.Scale * float64(b.space.basis.Elements)
	most := b.problem.Limits.DynamicRange
	if most == 0 || b.sub.Goal == Sparse || b.problem.Feed.Equal {
		block.Lines = append(block.Lines, program.Line{Row: o.Column, A: -gain})
		return
	}
	// The lift leaves room inside a range of 1, and is far under the measurement's tolerance.
	const lift = 1 + 1e-5
	block.Lines = append(block.Lines,
		program.Line{Row: o.Column, A: -gain, Radius: program.Radius{Shared: [program.Scalars]float64{leastOf: -1}}},
		program.Line{Row: o.Column, A: gain / (most * lift), Radius: program.Radius{Shared: [program.Scalars]float64{leastOf: 1}}})
}

// addSupport adds Re uᴴw ≥ 1.
func (b *builder) addSupport(ctx context.Context) {
	support := b.problem.Limits.Support
	if support == nil || b.driveRole() == Ignored {
		return
	}
	row := make([]complex128, len(support))
	for n, u := range support {
		row[n] = -cmplx.Conj(u) * complex(b.space.size*b.scaleOf(Fixed, 1), 0) * b.space.rotation
	}
	re := make([]float64, len(row))
	im := make([]float64, len(row))
	plain := dense.Borrow(1, b.space.basis.Coordinates)
	b.space.split(re, im, row)
	b.space.basis.Steer(plain.Row(0), nil, re, im)
	plane := program.Plane{Normal: make([]float64, len(b.program.Cost)), Offset: -1}
	copy(plane.Normal, b.coordinates.fromPlain(ctx, plain).Row(0))
	if b.sub.Goal == Strength {
		plane.Normal[b.program.Coordinates+value], plane.Offset = 1, 0
	}
	b.program.Planes = append(b.program.Planes, plane)
}

// limitsPerUnknown returns how many lines and discs there are for each coordinate.
func (b *builder) limitsPerUnknown() float64 {
	return float64(len(b.field.Lines)+len(b.field.Discs)) / float64(b.program.Coordinates)
}
