package convex

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/lattice"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// space maps the plain coordinates x to the weights, w = size·rotation·steer∘Basis·x, and to the array factor φ.
type space struct {
	Frame
	basis *symmetry.Basis
	steer []complex128 // the feed's steering factors; nil for ones
	real  bool         // φ is real, so it has one row where it would have two
	level float64      // of the main beam
	size  float64      // the weight that gives one element that level
	gains []float64    // that scale each beam to the first

	steerer *problem.Steerer
	// cap is the largest ‖w‖/size whose pattern double precision can follow, and fullCap that for a mask with no deep limit.
	cap, fullCap float64
}

// precision is the largest ‖w‖/size, for an array one wavelength in radius, at which a pattern of −60 dB has four good digits.
const precision = 1e8

// newSpace takes a frame that was made for p, or for a problem that differs from it only in its active elements or its shapes.
func newSpace(p *problem.Problem, f Frame) *space {
	f.problem = p
	s := &space{Frame: f, basis: f.Basis(p.Active), real: f.exact && f.Group.Real() && !p.LMIs, gains: make([]float64, p.Beams())}
	s.steerer = p.NewSteerer(f.centre)
	if p.Feed.Restricts() {
		s.steer = p.Steer()
	}
	for _, c := range p.Conditions {
		s.gains[c.Beam] = c.Gain
	}
	if p.GainsVary() {
		matched := p.BeamRow(0)
		for n, v := range matched {
			matched[n] = cmplx.Conj(v)
		}
		s.gains = p.Gains(p.Feeding(matched))
	}
	s.measureLevels()
	// A phase of 2π·reach carries a rounding error, which the weights' norm multiplies.
	s.fullCap = precision / s.reach()
	s.cap = s.capAt(s.lowestCeiling())
	return s
}

func (s *space) reach() float64 {
	farthest := 4.0
	for _, position := range s.problem.Array.Positions {
		farthest = max(farthest, r3.Norm2(position))
	}
	return math.Sqrt(farthest)
}

func (s *space) lowestCeiling() float64 {
	lowest := math.Inf(1)
	for i := range s.problem.Mask.Regions {
		for _, corner := range s.problem.Mask.Regions[i].Upper {
			lowest = min(lowest, mask.Amplitude(corner.DB))
		}
	}
	return lowest
}

// measureLevels sets the scales of the pattern and of the weights.
func (s *space) measureLevels() {
	p, m, strongest := s.problem, &s.problem.Mask, 0.0
	look := func(at mask.Point, level float64) {
		s.level = max(s.level, level)
		if probe := p.Nominal(at); s.factors {
			strongest = max(strongest, cmplx.Abs(p.ElementField(&probe)))
		} else {
			strongest = max(strongest, cmplxs.Norm(s.steerer.Row(&probe), math.Inf(1)))
		}
	}
	raised := GoalOf(p) == Strength
	if raised {
		look(m.Aim(), p.StrongestLevel())
	}
	for i, b := range m.Beams {
		if i > 0 || !raised {
			look(b.At, mask.Amplitude(b.GainDB))
		}
	}
	for i := range m.Regions {
		r := &m.Regions[i]
		for _, wanted := range []mask.Level{r.Lower, r.Target} {
			if len(wanted) == 0 {
				continue
			}
			places := []mask.Point{}
			for _, c := range r.Curves(m.Domain) {
				places = append(places, c.At(0), c.At(0.5))
			}
			if len(places) == 0 { // the whole sphere
				places = append(places, r.Shape.Centre)
			}
			for _, at := range places {
				look(at, mask.Amplitude(r.LevelAt(wanted, m.Domain, at)))
			}
		}
	}
	if s.level == 0 {
		s.level = 1
	}
	s.size = s.level
	if strongest > 0 {
		s.size /= strongest
	}
}

// latticeFrom is the fewest coordinates for which a lattice can beat dense rows.
const latticeFrom = 96

// findLattice returns the lattice's fast products where they beat dense ones, or nil. It may move the centre.
func (s *space) findLattice() *lattice.Steering {
	p, n := s.problem, s.basis.Coordinates
	bySubarray := p.Feed.SubarrayShifters || p.Feed.Delays == problem.PerSubarray
	if !s.factors || bySubarray || p.Errors.Single() || p.LMIs || n < latticeFrom {
		return nil
	}
	var elements []int
	var positions []r3.Vec
	for _, o := range s.basis.Orbits {
		for _, m := range o.Members {
			elements = append(elements, m.Element)
			positions = append(positions, p.Array.Positions[m.Element])
		}
	}
	// For each sample, a lattice costs about 24 operations a site, and dense rows n² and five passes through memory.
	l := lattice.Find(positions, n*(n+60)/24)
	if l == nil {
		return nil
	}
	s.centre = l.Centre
	s.steerer = p.NewSteerer(s.centre)
	return l.Steering(s.basis, elements, s.real)
}

// parts returns the number of rows for one probe.
func (s *space) parts() int {
	if s.real {
		return 1
	}
	return 2
}

// gain returns G at a probe, where F = G·φ.
func (s *space) gain(probe *problem.Probe) complex128 {
	return complex(s.size*s.beamGain(probe), 0) * s.Frame.gain(probe)
}

func (s *space) beamGain(probe *problem.Probe) float64 {
	return s.gains[s.problem.Conditions[probe.Condition].Beam]
}

// plainRows returns φ at some probes as a function of the plain coordinates.
func (s *space) plainRows(ctx context.Context, probes []*problem.Probe) *dense.Matrix {
	const operationsPerElement = 150
	m := dense.BorrowBlank(s.parts()*len(probes), s.basis.Coordinates)
	count := s.problem.Array.Len()
	parallel.Split(len(probes), 1, operationsPerElement*float64(len(probes)*count), func(from, to int) {
		steerer := s.steerer.Fork()
		var cos, sin []float64
		if !s.factors {
			cos, sin = make([]float64, count), make([]float64, count)
		}
		for i := from; i < to && (i%64 != 0 || ctx.Err() == nil); i++ {
			if s.factors {
				cos, sin = steerer.Phasors(s.wave(probes[i]))
			} else {
				s.split(cos, sin, steerer.Row(probes[i]))
			}
			if s.problem.Errors.Single() {
				n := s.problem.Errors.Elements[0]
				v := probes[i].Factor * complex(cos[n], sin[n])
				cos[n], sin[n] = real(v), imag(v)
			}
			if s.real {
				s.basis.Steer(m.Row(i), nil, cos, sin)
			} else {
				s.basis.Steer(m.Row(2*i), m.Row(2*i+1), cos, sin)
			}
		}
	})
	return m
}

// split turns a row on the weights into the real and imaginary parts of one on the controls.
func (s *space) split(re, im []float64, row []complex128) {
	for n, v := range row {
		if s.steer != nil {
			v *= s.steer[n]
		}
		re[n], im[n] = real(v), imag(v)
	}
}

// weights returns those of some plain coordinates.
func (s *space) weights(plain []float64) []complex128 {
	weights := s.basis.Weights(plain, complex(s.size, 0)*s.rotation)
	if s.steer != nil {
		cmplxs.Mul(weights, s.steer)
	}
	return weights
}

// normLimit returns the largest ‖w‖/size that the design's own limits allow.
func (s *space) normLimit() float64 {
	limit := math.Inf(1)
	if p := s.problem.Limits.WeightPower; p > 0 {
		limit = math.Sqrt(p) / s.size
	}
	if a := s.problem.Limits.MaxAmplitude; a > 0 {
		limit = min(limit, a*math.Sqrt(float64(s.basis.Elements))/s.size)
	}
	return limit
}
