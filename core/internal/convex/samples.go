package convex

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// sampling is the finite set of limits that stands for the mask.
type sampling struct {
	scale peaks.Scale
	// redundant, when not nil, marks the points whose mirror images are sampled.
	redundant func(p mask.Point, margin float64) bool
	shifts    bool    // every condition only shifts and stretches one array factor
	density   float64 // of the first samples, over the usual; 0 until they are laid

	outlines *peaks.Outlines
	terms    []*term
	means    []mean
	points   []point
}

// term is one side of one region, with the samples at which it is imposed.
type term struct {
	gauge.Demand
	samples []sample
}

type sample struct {
	problem.Probe
	level float64    // the side's level here, as an amplitude
	idle  int        // rounds since it was last near its limit; −1 for the first samples, which stay
	dual  [4]float64 // of its lines, or its disc
	slack float64
}

// mean is a region's mean limit under one condition, at one frequency.
type mean struct {
	region, condition int
	ratio             float64
}

// point is a beam or a null.
type point struct {
	sample
	value          complex128
	tolerance, eta float64
	free, raised   bool
}

func newSampling(p *problem.Problem, frame Frame) sampling {
	s := sampling{scale: peaks.ScaleOf(p.Array, p.Mask.Domain), shifts: frame.factors && len(p.Conditions) == p.Beams()}
	s.outlines = new(peaks.Outlines)
	if frame.exact {
		s.redundant = frame.Group.Redundant(p.Mask.Domain)
	}
	for i := range p.Conditions {
		s.shifts = s.shifts && p.Shifts(&p.Conditions[i])
	}
	for _, known := range p.Points() {
		s.points = append(s.points, point{sample{Probe: known.Probe}, known.Value, known.Tolerance, known.Eta, known.Free, known.Raised})
	}
	for i := range p.Mask.Regions {
		r := &p.Mask.Regions[i]
		for _, side := range gauge.SidesOf(r) {
			if side == gauge.Upper && p.Boxes {
				side = gauge.Box
			}
			s.terms = append(s.terms, &term{Demand: gauge.Demand{Region: i, Side: side}})
		}
		for k := 0; k < len(p.Conditions) && r.MeanDB != nil; k++ {
			if c := &p.Conditions[k]; !problem.Gone(&c.Regions[i], p.Mask.Domain) {
				s.addMean(mean{i, k, c.Low})
				s.addMean(mean{i, k, c.High})
			}
		}
	}
	return s
}

func (s *sampling) addMean(m mean) {
	if !slices.Contains(s.means, m) {
		s.means = append(s.means, m)
	}
}

func (s sampling) clone() sampling {
	s.terms = slices.Clone(s.terms)
	for i, t := range s.terms {
		s.terms[i] = &term{t.Demand, slices.Clone(t.samples)}
	}
	s.means = slices.Clone(s.means)
	s.points = slices.Clone(s.points)
	return s
}

func (s *sampling) newSample(p *problem.Problem, t *term, probe problem.Probe, idle int) sample {
	r := &p.Conditions[probe.Condition].Regions[t.Region]
	return sample{Probe: probe, level: mask.Amplitude(r.LevelAt(t.Side.Level(r), p.Mask.Domain, probe.At)), idle: idle}
}

// cell names the probes that see about the same array factor.
type cell struct {
	wave             [3]int32
	condition, ratio int32
}

// cellOf returns a probe's cell, of which there are so many across a lobe.
func (s *sampling) cellOf(p *problem.Problem, probe *problem.Probe, perLobe float64) (c cell) {
	wave, size := p.WaveOf(probe).Element, s.scale.Size
	if !s.shifts {
		wave, size = probe.Direction, r3.Add(size, r3.Vec{X: 2, Y: 2, Z: 2})
		c.condition = int32(probe.Condition)
		c.ratio = int32(math.Round(probe.Ratio * r3.Norm(size) * perLobe))
	}
	for axis, turns := range [3]float64{wave.X * size.X, wave.Y * size.Y, wave.Z * size.Z} {
		c.wave[axis] = int32(math.Round(turns * perLobe))
	}
	return c
}

// The usual density of the first samples: on a cut, and over an area, where they are many.
const firstPerLobe, firstOverArea = 2, 1.75

// seedAll samples every term, densely enough that the samples outnumber the unknowns.
func (s *Solver) seedAll() {
	const densest, step = 3, 1.4
	for s.density = 1; ; s.density *= step {
		rows := 0
		for _, t := range s.terms {
			s.seed(t)
			rows += len(t.samples) * s.space.parts()
		}
		if rows == 0 || rows >= 2*s.space.basis.Coordinates || s.density > densest || s.problem.Grid > 0 {
			return
		}
	}
}

// seed gives a term its first samples, under each condition and at both ends of a band.
// Where conditions only shift one array factor, the later ones add only what the earlier have not covered as tightly.
func (s *Solver) seed(t *term) {
	const tighter = 1.15
	p, tightest := s.problem, map[cell]float64{}
	t.samples = nil
	for index := range p.Conditions {
		c := &p.Conditions[index]
		for _, ratio := range slices.Compact([]float64{c.High, c.Low}) {
			covering := len(t.samples) == 0 || !s.shifts || t.Side.HoldsUp()
			for _, probe := range s.firstProbes(t.Region, index, ratio) {
				next := s.newSample(p, t, probe, -1)
				if s.shifts && (len(p.Conditions) > 1 || c.IsBand()) {
					place := s.cellOf(p, &probe, firstPerLobe)
					tightness := problem.Abs(s.space.gain(&probe)) / next.level
					if !covering && tightness <= tighter*tightest[place] {
						continue
					}
					tightest[place] = max(tightest[place], tightness)
				}
				t.samples = append(t.samples, next)
			}
		}
	}
}

// firstProbes covers a region under one condition: in both components of a total field, and with both extreme errors.
func (s *Solver) firstProbes(region, condition int, ratio float64) (probes []problem.Probe) {
	p, r := s.problem, &s.problem.Conditions[condition].Regions[region]
	factors := []complex128{1}
	if e := p.Errors; e.Single() {
		factors = []complex128{cmplx.Rect(1-e.Gain, -e.Phase), cmplx.Rect(1+e.Gain, e.Phase)}
	}
	perLobe := firstOverArea
	if p.Mask.Domain.IsCut() {
		perLobe = firstPerLobe
	}
	points := s.scale.Tuned(ratio).Cover(r, s.density*perLobe, p.Grid)
	probes = make([]problem.Probe, 0, len(points))
	for _, at := range points {
		if s.redundant != nil && s.redundant(at, 0) {
			continue
		}
		probe := p.ProbeAt(at, condition, ratio, r.Component)
		for _, mix := range s.firstMixes(probe, r.Component) {
			for _, factor := range factors {
				probe.Mix, probe.Factor = mix, factor
				probes = append(probes, probe)
			}
		}
	}
	return probes
}

// firstMixes returns the components that stand for a region's. Equal elements have one that is the total field exactly.
func (s *Solver) firstMixes(probe problem.Probe, component mask.Component) [][2]complex128 {
	if component != mask.Total {
		return [][2]complex128{probe.Mix}
	}
	if !s.space.factors {
		return [][2]complex128{problem.CoPolar, problem.CrossPolar}
	}
	co := s.problem.ElementField(&probe)
	probe.Mix = problem.CrossPolar
	_, mix := gauge.Length(co, s.problem.ElementField(&probe))
	return [][2]complex128{mix}
}

// ReshapeLast gives the last region another shape, and keeps what is known of the samples that it still holds.
func (s *Solver) ReshapeLast(shape mask.Shape) {
	const nearLimit, farFactor = 0.01, 10
	last := len(s.problem.Mask.Regions) - 1
	s.problem = s.problem.WithShape(last, shape)
	s.space.problem = s.problem
	s.outlines = new(peaks.Outlines)
	s.regulariser.proof, s.dual = proof{}, nil
	if s.density == 0 {
		return
	}
	if unit := s.start.unit; unit < 1.0/farFactor || unit > farFactor { // the last answer tells little about the next
		s.start.forget()
	}
	t := s.terms[len(s.terms)-1]
	old := t.samples
	s.seed(t)
	for _, known := range old {
		binding := known.idle == 0 || known.idle < 0 && known.slack < nearLimit
		if binding && s.problem.Grid == 0 && s.problem.Conditions[known.Condition].Regions[last].Contains(s.problem.Mask.Domain, known.At) {
			known.idle = 0
			t.samples = append(t.samples, known)
		}
	}
}
