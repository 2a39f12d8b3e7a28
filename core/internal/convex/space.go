package convex

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/dense"
	"beamstudio/core/internal/lattice"
	"beamstudio/core/internal/parallel"
	"beamstudio/core/internal/program"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// space maps the solver's coordinates x to weights, w = size·rotation·Basis·T·x, and to the array factor φ.
type space struct {
	Frame
	problem *Problem
	basis   *symmetry.Basis
	real    bool    // φ is real, so it has one row where it would have two
	level   float64 // of the main beam
	size    float64 // the weight that gives one element that level
	sites   dense.Sites
	lattice *lattice.Steering // nil for dense rows

	// whitener is T, or nil for the identity. It makes the columns of a nearly singular steering matrix orthonormal.
	whitener, whitenerGram *dense.Matrix
	// cap is the largest ‖w‖/size whose pattern double precision can follow, and fullCap that for a mask with no deep limit.
	cap, fullCap float64
}

func newSpace(p *Problem, f Frame) *space {
	s := &space{Frame: f, problem: p, basis: f.Group.Basis(p.Active), real: f.exact && f.Group.Real() && !p.LMIs}
	centred, reach := make([]r3.Vec, p.Array.Len()), 2.0
	for n, position := range p.Array.Positions {
		centred[n], reach = r3.Sub(position, f.centre), max(reach, r3.Norm(position))
	}
	s.sites = dense.NewSites(centred)
	s.measureLevels(reach)
	return s
}

// measureLevels sets the scales of the pattern and the weights, and the cap.
func (s *space) measureLevels(reach float64) {
	m, lowest, strongest := &s.problem.Mask, math.Inf(1), 0.0
	steering := make([]complex128, s.problem.Array.Len())
	look := func(at mask.Point, db float64) {
		s.level = max(s.level, mask.Amplitude(db))
		if r := m.Domain.Direction(at); s.element != nil {
			strongest = max(strongest, cmplx.Abs(s.element.Field(r)))
		} else {
			s.problem.Array.Steering(steering, r)
			strongest = max(strongest, cmplxs.Norm(steering, math.Inf(1)))
		}
	}
	for _, b := range m.Beams {
		look(b.At, b.GainDB)
	}
	for i := range m.Regions {
		r := &m.Regions[i]
		for _, corner := range r.Upper {
			lowest = min(lowest, mask.Amplitude(corner.DB))
		}
		for _, wanted := range []mask.Level{r.Lower, r.Target} {
			if len(wanted) > 0 {
				for _, c := range r.Curves(m.Domain) {
					look(c.At(0), wanted.At(m.Domain, c.At(0)))
					look(c.At(0.5), wanted.At(m.Domain, c.At(0.5)))
				}
			}
		}
	}
	if s.level == 0 {
		s.level = 1
	}
	if s.size = s.level; strongest > 0 {
		s.size /= strongest
	}
	// A phase of 2π·reach carries a rounding error, which the weights' norm multiplies.
	s.fullCap = 1e8 / reach
	s.cap = s.capAt(lowest)
}

// latticeFrom is the fewest coordinates for which a lattice can beat dense rows.
const latticeFrom = 96

// findLattice switches to the lattice's fast products where they beat dense ones.
func (s *space) findLattice() {
	n := s.basis.Coordinates
	if s.element == nil || len(s.problem.Errors.Elements) == 1 || s.problem.LMIs || n < latticeFrom {
		return
	}
	var elements []int
	var positions []r3.Vec
	for _, o := range s.basis.Orbits {
		for _, m := range o.Members {
			elements, positions = append(elements, m.Element), append(positions, s.problem.Array.Positions[m.Element])
		}
	}
	// For each sample, a lattice costs about 24 operations a site, and dense rows n² and five passes through memory.
	if l := lattice.Find(positions, n*(n+60)/24); l != nil {
		s.lattice, s.centre = l.Steering(s.basis, elements, s.real), l.Centre
		centred := make([]r3.Vec, s.problem.Array.Len())
		for n, position := range s.problem.Array.Positions {
			centred[n] = r3.Sub(position, s.centre)
		}
		s.sites = dense.NewSites(centred)
	}
}

// parts returns the number of rows for one direction.
func (s *space) parts() int {
	if s.real {
		return 1
	}
	return 2
}

// gain returns G(r), where F = G·φ.
func (s *space) gain(r r3.Vec) complex128 { return complex(s.size, 0) * s.Frame.gain(r) }

// rows returns φ in some directions, and a function that frees it.
// Where factors is not nil, it multiplies the one uncertain element's weight in each direction.
func (s *space) rows(ctx context.Context, directions []r3.Vec, factors []complex128) (rows program.Rows, release func()) {
	if s.lattice != nil && s.whitener == nil && len(directions) > 0 {
		rows := s.lattice.Rows(directions)
		return rows, rows.Release
	}
	m := s.whitened(ctx, s.plainRows(ctx, directions, factors))
	return program.Dense{Matrix: m}, m.Release
}

// whitened returns m·T in place of m.
func (s *space) whitened(ctx context.Context, m *dense.Matrix) *dense.Matrix {
	if s.whitener == nil {
		return m
	}
	defer m.Release()
	product := dense.Borrow(m.Rows, m.Cols)
	dense.Mul(ctx, product, m, s.whitener)
	return product
}

// plainRows returns φ in some directions as a function of T·x.
func (s *space) plainRows(ctx context.Context, directions []r3.Vec, factors []complex128) *dense.Matrix {
	m, width := dense.Borrow(s.parts()*len(directions), s.basis.Coordinates), s.sites.Width()
	parallel.Split(len(directions), 1, 150*float64(len(directions)*width), func(from, to int) {
		table, steering := dense.NewMatrix(1, 2*width), []complex128(nil)
		cos, sin := table.Row(0)[:width], table.Row(0)[width:]
		for i := from; i < to && (i%64 != 0 || ctx.Err() == nil); i++ {
			if s.element != nil {
				s.sites.Phasors(table, directions[i:i+1])
			} else {
				if steering == nil {
					steering = make([]complex128, s.problem.Array.Len())
				}
				s.problem.Array.Steering(steering, directions[i])
				for n, v := range steering {
					cos[n], sin[n] = real(v), imag(v)
				}
			}
			if factors != nil {
				n := s.problem.Errors.Elements[0]
				v := factors[i] * complex(cos[n], sin[n])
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

// coordinates returns T, as the rows whose norm is ‖w‖/size.
func (s *space) coordinates() program.Rows {
	if s.whitener == nil {
		return program.Identity(s.basis.Coordinates)
	}
	return program.Dense{Matrix: s.whitener}
}

func (s *space) weights(x []float64) []complex128 {
	plain := make([]float64, s.basis.Coordinates)
	s.coordinates().Mul(plain, x)
	return s.basis.Weights(plain, complex(s.size, 0)*s.rotation)
}
