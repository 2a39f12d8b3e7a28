package convex

import (
	"context"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// term is one side of one region, with the samples at which it is imposed.
type term struct {
	region  int
	side    gauge.Side
	samples []sample
}

type sample struct {
	at        mask.Point
	direction r3.Vec
	factor    complex128 // on the uncertain element's weight
	level     float64    // the side's level here, as an amplitude
	idle      int        // rounds since it was last near its limit; −1 for the first samples, which stay
	dual      [4]float64 // of its lines, or its disc
	slack     float64
}

func (s *Solver) newSample(t *term, at mask.Point, factor complex128, idle int) sample {
	d := s.problem.Mask.Domain
	level := t.side.Level(&s.problem.Mask.Regions[t.region]).At(d, at)
	return sample{at: at, direction: d.Direction(at), factor: factor, level: mask.Amplitude(level), idle: idle}
}

// seed gives a term its first samples.
func (s *Solver) seed(t *term) {
	factors := []complex128{1}
	if e := s.problem.Errors; len(e.Elements) == 1 {
		factors = []complex128{cmplx.Rect(1-e.Gain, -e.Phase), cmplx.Rect(1+e.Gain, e.Phase)}
	}
	for _, at := range s.firstPoints(&s.problem.Mask.Regions[t.region]) {
		if s.redundant == nil || !s.redundant(at, 0) {
			for _, factor := range factors {
				t.samples = append(t.samples, s.newSample(t, at, factor, -1))
			}
		}
	}
}

func (s *Solver) firstPoints(r *mask.Region) []mask.Point {
	const perLobe = 2
	return s.scale.Cover(r, s.density*perLobe, s.problem.Grid)
}

// seedAll samples every term, densely enough that the samples outnumber the unknowns.
func (s *Solver) seedAll() {
	for s.density = 1; ; s.density *= 1.4 {
		rows := 0
		for _, t := range s.terms {
			t.samples = nil
			s.seed(t)
			rows += len(t.samples) * s.space.parts()
		}
		if rows == 0 || rows >= 2*s.space.basis.Coordinates || s.density > 3 || s.problem.Grid > 0 {
			return
		}
	}
}

// load is a mean of |F|² under the errors allowed for: a rule, the factor on the one uncertain element in each
// of its directions (or nil), what all other errors add for each unit of ‖w‖², and the share of the radiated power.
type load struct {
	quadrature.Rule
	factors           []complex128
	perNorm, radiated float64
}

// sampleLoad returns the load, relative to the main beam's level, over all samples, beams, nulls and
// regions with a mean limit. Given an aim, it is relative to each one's own limit instead.
func (s *Solver) sampleLoad(aim *Aim) (l load) {
	m, errors, spread := &s.problem.Mask, s.problem.Errors, 0.0
	if len(errors.Elements) == s.problem.Array.Len() {
		spread = errors.Radius()
	}
	add := func(at *sample, weight, eta float64) {
		l.Directions, l.Weights, l.perNorm = append(l.Directions, at.direction), append(l.Weights, weight), l.perNorm+weight*eta*eta
		if len(errors.Elements) == 1 {
			l.factors = append(l.factors, at.factor)
		}
	}
	limit := func(at *sample, region int, side gauge.Side) {
		level, eta := at.level, m.Regions[region].Eta+spread
		if aim == nil {
			level = s.space.level
		} else if role := aim.Treats(m, region, side); role == Ignored {
			return
		} else if side != gauge.Lower {
			level *= aim.Allowed(role, side, s.unit)
		}
		if side == gauge.Objective && len(m.Regions[region].Target) > 0 { // F is large there, and x must not be
			level = max(level, capLevel*s.space.level)
		}
		add(at, 1/(level*level), eta)
	}
	for _, t := range s.terms {
		for i := range t.samples {
			limit(&t.samples[i], t.region, t.side)
		}
	}
	for i := range m.Regions {
		if db := m.Regions[i].MeanDB; db != nil {
			for _, at := range s.firstPoints(&m.Regions[i]) {
				limit(&sample{direction: m.Domain.Direction(at), factor: 1, level: mask.Amplitude(*db)}, i, gauge.Upper)
			}
		}
	}
	count := float64(max(1, len(l.Weights)))
	floats.Scale(1/count, l.Weights)
	l.perNorm /= count
	if aim == nil && s.problem.OverSphere {
		l.radiated = 1 / (s.space.level * s.space.level)
	} else if aim != nil && aim.Goal == Directivity {
		l.radiated = 1 / (s.unit * s.unit)
	}
	for i := range s.spots {
		add(&s.spots[i].sample, 1/(float64(s.problem.Array.Len())*s.space.level*s.space.level), s.spots[i].eta)
	}
	return l
}

// ReshapeLast gives the last region another shape, and keeps what is known of the samples that it still holds.
func (s *Solver) ReshapeLast(shape mask.Shape) {
	m := &s.problem.Mask
	r := &m.Regions[len(m.Regions)-1]
	r.Shape, s.proof = shape, proof{}
	t := s.terms[len(s.terms)-1]
	if s.unit < 0.1 || s.unit > 10 { // the last answer was too far from the limit to tell much about the next
		s.memory = memory{}
	}
	old := t.samples
	t.samples = nil
	s.seed(t)
	for _, known := range old {
		if r.Contains(m.Domain, known.at) && (known.idle == 0 || known.idle < 0 && known.slack < 0.01) && s.problem.Grid == 0 {
			known.idle = 0
			t.samples = append(t.samples, known)
		}
	}
}

// prune drops the added samples that have stayed far from their limits for two rounds.
func (s *Solver) prune(far float64) {
	for _, t := range s.terms {
		kept := t.samples[:0]
		for _, known := range t.samples {
			if known.idle >= 0 {
				if known.idle++; known.slack < far {
					known.idle = 0
				}
			}
			if known.idle < 2 {
				kept = append(kept, known)
			}
		}
		t.samples = kept
	}
}

// violations returns a term's peaks that reach a height, and its highest.
func (s *Solver) violations(ctx context.Context, g *gauge.Gauge, t *term, height float64) []peaks.Peak {
	r := &s.problem.Mask.Regions[t.region]
	perLobe := 4.0
	if s.Thorough {
		perLobe = 7
	}
	scan := g.Search(r, t.side, perLobe, height)
	scan.Above, scan.Thorough = min(scan.Above, height), s.Thorough
	if !s.Thorough {
		scan.Skip = s.redundant
	}
	return scan.Within(ctx, r, s.problem.Grid)
}

// troughs returns where F, taken along the phase that it is held to, is furthest under a floor.
// Where F changes sign between the samples, |F| shows only the crossings.
func (s *Solver) troughs(ctx context.Context, g *gauge.Gauge, t *term) []peaks.Peak {
	r := &s.problem.Mask.Regions[t.region]
	scan := g.Search(r, gauge.Lower, 4, 1)
	scan.Skip, scan.Height = s.redundant, func(dst []float64, at []mask.Point) {
		phases := s.FloorPhases(at)
		for i, f := range g.Field(at...) {
			dst[i] = 2 - real(f*cmplx.Conj(phases[i]))/mask.Amplitude(r.Lower.At(s.scale.Domain, at[i]))
		}
	}
	return slices.DeleteFunc(scan.Within(ctx, r, s.problem.Grid), func(p peaks.Peak) bool { return p.Height < 2 })
}

// add samples a term at some peaks.
func (s *Solver) add(g *gauge.Gauge, t *term, points []mask.Point) {
	factors := slices.Repeat([]complex128{1}, len(points))
	if len(s.problem.Errors.Elements) == 1 {
		g.Heights(make([]float64, len(points)), factors, &s.problem.Mask.Regions[t.region], t.side, points)
	}
	for i, at := range points {
		t.samples = append(t.samples, s.newSample(t, at, factors[i], 0))
	}
}
