package convex

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/equations"
	"beamstudio/core/internal/numeric/whiten"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// algebra is the solver's coordinates, and what has been written in them.
type algebra struct {
	coordinates coordinates
	prepared    bool
	condition   float64 // of the samples' Gram matrix, in plain coordinates

	forms     map[ball]form
	equations *pointEquations
}

// pointEquations are the exact beams and nulls: A·y + byValue·t = B, for the goal's value t.
type pointEquations struct {
	*equations.System
	byValue []float64
	goal    Goal
}

func (a *algebra) setCoordinates(c coordinates) {
	a.coordinates = c
	a.forms = map[ball]form{}
	a.equations = nil
}

// prepare lays the first samples, finds the lattice, and how well conditioned the plain coordinates are.
func (s *Solver) prepare(ctx context.Context, sub *Subproblem) error {
	if s.prepared {
		return nil
	}
	if s.density == 0 {
		s.seedAll()
	}
	if l := s.space.findLattice(); l != nil {
		s.setCoordinates(latticeCoordinates{denseCoordinates{s.space}, l})
	}
	samples := s.sampleLoad(nil)
	if err := s.checkMemory(len(samples.probes), false); err != nil {
		return err
	}
	s.prepared = true
	if sub.Goal == Sparse { // the amplitudes' own limits keep the normal matrix definite
		return nil
	}
	gram := s.loadGram(ctx, samples, min(s.space.cap, s.space.normLimit()))
	defer gram.Release()
	s.condition = whiten.Condition(ctx, gram)
	return ctx.Err()
}

// worstCondition is the largest condition number of a Gram matrix that plain coordinates can bear.
const worstCondition = 1e7

// needsWhitening reports whether rounding error is likely to defeat a subproblem in the present coordinates.
// A lattice keeps its structure for as long as the subproblem holds the weights' size.
func (s *Solver) needsWhitening(sub *Subproblem) bool {
	held := sub.regularised || sub.Goal == Norm || sub.Goal == Variance
	return s.condition > worstCondition && !isWhitened(s.coordinates) && !(held && isLattice(s.coordinates))
}

// whiten changes to coordinates in which the rows are orthonormal: as a subproblem scales them, if one is given.
func (s *Solver) whiten(ctx context.Context, sub *Subproblem) error {
	s.start.forget()
	samples, norm := s.sampleLoad(sub), s.expectedNorm(sub)
	if err := s.checkMemory(len(samples.probes), true); err != nil {
		return err
	}
	before, _ := s.coordinates.(whitenedCoordinates)
	whiten.Passes(ctx, before.whitener, func() *dense.Matrix { return s.loadGram(ctx, samples, norm) }, func(t *dense.Matrix) {
		gram := dense.Borrow(t.Cols, t.Cols)
		dense.AddGram(ctx, gram, t, nil, nil)
		s.setCoordinates(whitenedCoordinates{denseCoordinates{s.space}, t, gram})
	})
	return ctx.Err()
}

// expectedNorm returns the largest ‖w‖/size that a subproblem, or any if it is nil, may come to.
func (s *Solver) expectedNorm(sub *Subproblem) float64 {
	norm := min(s.space.cap, s.space.normLimit())
	if sub == nil {
		return norm
	}
	switch sub.Goal {
	case Drive, Points:
		return s.space.cap
	case Minimax:
		return min(norm, s.space.capAt(s.start.unit))
	case Norm:
		return min(norm, s.start.unit/s.space.size)
	case Variance:
		return min(norm, s.start.unit/s.space.size/mask.Amplitude(s.problem.Goal.NoiseDB))
	default:
		return norm
	}
}

// load is a weighted sum of |F|² at some probes, with what the errors add for each unit of ‖w‖²,
// and a share of the radiated power.
type load struct {
	probes            []*problem.Probe
	weights           []float64
	perNorm, radiated float64
}

func (l *load) add(probe *problem.Probe, weight, eta float64) {
	l.probes = append(l.probes, probe)
	l.weights = append(l.weights, weight)
	l.perNorm += weight * eta * eta
}

// sampleLoad returns the mean load, relative to the main beam's level, over all samples, beams, nulls and
// regions with a mean limit. Given a subproblem, it is relative to each one's own limit instead.
func (s *Solver) sampleLoad(sub *Subproblem) (l load) {
	p, level := s.problem, s.space.level
	for _, t := range s.terms {
		for i := range t.samples {
			s.loadLimit(&l, sub, t.Demand, &t.samples[i].Probe, t.samples[i].level)
		}
	}
	for _, m := range s.means {
		probes := s.firstProbes(m.region, m.condition, m.ratio)
		for i := range probes {
			s.loadLimit(&l, sub, gauge.Demand{Region: m.region, Side: gauge.Upper}, &probes[i], mask.Amplitude(*p.Mask.Regions[m.region].MeanDB))
		}
	}
	count := float64(max(1, len(l.weights)))
	floats.Scale(1/count, l.weights)
	l.perNorm /= count
	if sub == nil && p.Goal.Kind == problem.Directivity {
		l.radiated = 1 / (level * level)
	} else if sub != nil && sub.Goal == Directivity {
		l.radiated = 1 / (s.start.unit * s.start.unit)
	}
	for i := range s.points {
		l.add(&s.points[i].Probe, 1/(float64(p.Array.Len())*level*level), s.points[i].eta)
	}
	return l
}

func (s *Solver) loadLimit(l *load, sub *Subproblem, demand gauge.Demand, probe *problem.Probe, level float64) {
	p, region := s.problem, &s.problem.Mask.Regions[demand.Region]
	eta := region.Eta
	if len(p.Errors.Elements) == p.Array.Len() {
		eta += p.Errors.Radius()
	}
	if sub == nil {
		level = s.space.level
	} else if role := sub.Treats(&p.Mask, demand); role == Ignored {
		return
	} else if demand.Side != gauge.Lower {
		level *= sub.Allowed(role, demand.Side, s.start.unit)
	}
	if demand.Side.Pushed() && len(region.Target) > 0 { // F is large there, and the coordinates must not be
		level = max(level, capLevel*s.space.level)
	}
	l.add(probe, 1/(level*level), eta)
}

// loadGram returns the matrix of the sum of a load and (‖w‖/size/norm)², in the present coordinates.
func (s *Solver) loadGram(ctx context.Context, samples load, norm float64) *dense.Matrix {
	n := s.coordinates.count()
	gram := dense.Borrow(n, n)
	if samples.radiated > 0 {
		s.addRadiation(ctx, gram)
		floats.Scale(samples.radiated, gram.Data)
	}
	s.addPower(ctx, gram, samples.probes, samples.weights)
	s.coordinates.norm().addTo(gram, math.Pow(norm, -2)+samples.perNorm*s.space.size*s.space.size)
	return gram
}
