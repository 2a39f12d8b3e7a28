package convex

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// ErrNoSphere is the error of a Directivity subproblem whose radiated power cannot be had.
var ErrNoSphere = errors.New("the power over the whole sphere is not known")

// addPower adds the quadratic form of Σ weight·|F|², over some probes, to the upper triangle of gram.
func (s *Solver) addPower(ctx context.Context, gram *dense.Matrix, probes []*problem.Probe, weights []float64) {
	const chunk = 4096
	parts := s.space.parts()
	for from := 0; from < len(probes) && ctx.Err() == nil; from += chunk {
		some := probes[from:min(from+chunk, len(probes))]
		rows, release := s.coordinates.rows(ctx, some)
		diagonal := make([]float64, rows.Len())
		for i, probe := range some {
			g := s.space.gain(probe)
			for part := range parts {
				diagonal[parts*i+part] = weights[from+i] * (real(g)*real(g) + imag(g)*imag(g))
			}
		}
		rows.AddNormal(ctx, gram, diagonal, make([]float64, len(diagonal)))
		release()
	}
}

// addMeanPower adds the form of the mean, under a rule, of a component's power at probes like the one given.
func (s *Solver) addMeanPower(ctx context.Context, gram *dense.Matrix, rule quadrature.Rule, like problem.Probe, total bool) {
	const chunk = 1 << 14
	room := make([]problem.Probe, min(chunk, len(rule.Weights)))
	for _, like.Mix = range mixesOf(like, total) {
		for from := 0; from < len(rule.Weights) && ctx.Err() == nil; from += chunk {
			probes := make([]*problem.Probe, min(chunk, len(rule.Weights)-from))
			for i := range probes {
				room[i] = like
				room[i].Direction = rule.Directions[from+i]
				probes[i] = &room[i]
			}
			s.addPower(ctx, gram, probes, rule.Weights[from:])
		}
	}
}

func mixesOf(like problem.Probe, total bool) [][2]complex128 {
	if total {
		return [][2]complex128{problem.CoPolar, problem.CrossPolar}
	}
	return [][2]complex128{like.Mix}
}

// meanRows returns rows whose sum of squares is a factor squared times that mean, or nil where they would be many.
// A root of the mean's Gram matrix has fewer rows but only half the digits, which a very deep limit cannot spare.
func (s *Solver) meanRows(ctx context.Context, rule quadrature.Rule, like problem.Probe, total bool, factor float64) *dense.Matrix {
	const mostEntries = 1 << 19
	mixes, parts := mixesOf(like, total), s.space.parts()
	if len(rule.Weights)*len(mixes)*parts*s.coordinates.count() > mostEntries || s.problem.LMIs {
		return nil
	}
	var probes []*problem.Probe
	for _, like.Mix = range mixes {
		for _, like.Direction = range rule.Directions {
			probes = append(probes, new(like))
		}
	}
	rows := s.coordinates.fromPlain(ctx, s.space.plainRows(ctx, probes))
	for i := range rows.Rows {
		probe, weight := probes[i/parts], rule.Weights[i/parts%len(rule.Weights)]
		floats.Scale(factor*math.Sqrt(weight)*cmplx.Abs(s.space.gain(probe)), rows.Row(i))
	}
	return rows
}

// addRadiation adds the form of the mean power over the sphere, in both polarisations, and reports whether it is known.
func (s *Solver) addRadiation(ctx context.Context, gram *dense.Matrix) bool {
	p, a := s.problem, s.problem.Array
	if isWhitened(s.coordinates) || len(a.Elements) > 0 || a.Coupling != nil || p.Feed.Restricts() {
		rule, ok := quadrature.Sphere(a)
		s.addMeanPower(ctx, gram, rule, p.Nominal(mask.Point{}), p.Conditions[0].Cross != nil)
		return ok
	}
	// Isotropic elements have the closed form Σ wₘ w̄ₙ sinc(2π|pₘ − pₙ|).
	orbits := s.space.basis.Orbits
	for k := 0; k < len(orbits) && ctx.Err() == nil; k++ {
		o := orbits[k]
		for _, other := range orbits[k:] {
			var plain, signed float64
			for _, m := range o.Members {
				for _, n := range other.Members {
					mutual := quadrature.Sinc(r3.Sub(a.Positions[m.Element], a.Positions[n.Element]))
					plain += mutual
					signed += m.Sign * n.Sign * mutual
				}
			}
			scale := s.space.size * s.space.size * o.Scale * other.Scale
			gram.Row(o.Column)[other.Column] += scale * plain
			if o.Complex && other.Complex {
				gram.Row(o.Column + 1)[other.Column+1] += scale * signed
			}
		}
	}
	return true
}

// meanForm returns the form of a mean limit, before its beam is scaled to the first.
func (s *Solver) meanForm(ctx context.Context, m mean) form {
	name := ball{kind: meanBall, mean: m}
	if f, ok := s.forms[name]; ok {
		return f
	}
	p, n := s.problem, s.coordinates.count()
	component := p.Mask.Regions[m.region].Component
	like := p.ProbeAt(mask.Point{}, m.condition, m.ratio, component)
	rule := gauge.MeanRule(p, m.region, m.condition)
	gram := dense.NewMatrix(n, n)
	s.addMeanPower(ctx, gram, rule, like, component == mask.Total)
	floats.Scale(math.Pow(s.space.beamGain(&like), -2), gram.Data)
	f := form{gram: gram, strongest: gauge.StrongestRMS(p, like, rule)}
	if rows := s.meanRows(ctx, rule, like, component == mask.Total, 1/s.space.beamGain(&like)); rows != nil {
		f.rows = program.Dense{Matrix: rows}
	} else {
		f.rows = program.GramRoot(ctx, gram)
	}
	s.forms[name] = f
	return f
}

// goalForm returns the form whose value is the goal Variance or Directivity.
func (s *Solver) goalForm(ctx context.Context, goal Goal) (form, error) {
	name, n := ball{kind: goalBall, goal: goal}, s.coordinates.count()
	if f, ok := s.forms[name]; ok {
		return f, nil
	}
	gram := dense.NewMatrix(n, n)
	if goal == Variance {
		s.forms[name] = s.varianceForm(ctx, gram)
		return s.forms[name], nil
	}
	if !s.addRadiation(ctx, gram) {
		return form{}, ErrNoSphere
	}
	s.forms[name] = form{rows: program.GramRoot(ctx, gram), gram: gram}
	return s.forms[name], nil
}

// goalProbes returns those that the problem's goal looks at: its interferers, or the two sides of its null.
func (s *Solver) goalProbes() (probes []*problem.Probe) {
	p := s.problem
	if p.Goal.Kind == problem.Slope {
		behind, ahead, _ := gauge.SlopeProbes(p, s.scale.Finest())
		return []*problem.Probe{&behind, &ahead}
	}
	for _, at := range p.Goal.Interferers {
		probes = append(probes, new(p.Nominal(at)))
	}
	return probes
}

// varianceForm stacks the interferers' rows on the noise's.
func (s *Solver) varianceForm(ctx context.Context, gram *dense.Matrix) form {
	n := s.coordinates.count()
	probes := s.goalProbes()
	norm := s.coordinates.norm()
	jammers := s.coordinates.fromPlain(ctx, s.space.plainRows(ctx, probes))
	rows := dense.NewMatrix(jammers.Rows+n, n)
	noise := s.space.size * mask.Amplitude(s.problem.Goal.NoiseDB)
	for i := range jammers.Rows {
		floats.ScaleTo(rows.Row(i), cmplx.Abs(s.space.gain(probes[i/s.space.parts()])), jammers.Row(i))
	}
	rows.Rows = jammers.Rows
	dense.AddGram(ctx, gram, rows, nil, nil)
	norm.addTo(gram, noise*noise)
	rows.Rows += n
	for i := range n {
		if c, whitened := s.coordinates.(whitenedCoordinates); whitened {
			floats.ScaleTo(rows.Row(jammers.Rows+i), noise, c.whitener.Row(i))
		} else {
			rows.Row(jammers.Rows + i)[i] = noise
		}
	}
	return form{rows: program.Dense{Matrix: rows}, gram: gram}
}
