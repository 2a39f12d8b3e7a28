package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
)

// Abs is cmplx.Abs without its care for overflow, and several times faster.
func Abs(z complex128) float64 { return math.Sqrt(real(z)*real(z) + imag(z)*imag(z)) }

// WaveOf returns the phase that a probe sees on each element: that of its path, and that of its condition's Drive.
func (p *Problem) WaveOf(probe *Probe) Wave {
	if probe.Condition == 0 && probe.Ratio == 1 {
		return Wave{Element: probe.Direction}
	}
	path := Wave{Element: r3.Scale(probe.Ratio, probe.Direction)}
	return path.Plus(p.Drive(&p.Conditions[probe.Condition], probe.Ratio))
}

// Factors reports whether, under every condition, F is one element's pattern times a sum of the phasors of a Wave.
func (p *Problem) Factors() bool {
	return !slices.ContainsFunc(p.Conditions, func(c Condition) bool {
		_, shared := c.Co.Shared()
		return !shared || c.Beam > 0 && p.Feed.PhaseStep > 0
	})
}

// ElementField returns that one element's pattern at a probe, in a problem that Factors.
func (p *Problem) ElementField(probe *Probe) (field complex128) {
	c := &p.Conditions[probe.Condition]
	if probe.Mix[0] != 0 {
		element, _ := c.Co.Shared()
		field = probe.Mix[0] * element.Field(probe.Direction)
	}
	if probe.Mix[1] != 0 {
		element, _ := c.Cross.Shared()
		field += probe.Mix[1] * element.Field(probe.Direction)
	}
	return field
}

// Steerer gives the rows of probes. Each goroutine needs its own, from Fork.
type Steerer struct {
	problem          *Problem
	sites, centroids dense.Sites

	table, other *dense.Matrix
	row, spare   []complex128
}

// NewSteerer returns a steerer whose phases are taken from an origin.
func (p *Problem) NewSteerer(origin r3.Vec) *Steerer {
	about := func(positions []r3.Vec) dense.Sites {
		moved := make([]r3.Vec, len(positions))
		for n, position := range positions {
			moved[n] = r3.Sub(position, origin)
		}
		return dense.NewSites(moved)
	}
	s := Steerer{problem: p, sites: about(p.Array.Positions)}
	if p.Feed.Centroids != nil {
		s.centroids = about(p.Feed.Centroids)
	}
	return s.Fork()
}

// Fork returns a steerer like s, with scratch of its own.
func (s Steerer) Fork() *Steerer {
	s.table = dense.NewMatrix(1, 2*s.sites.Width())
	s.other = nil
	s.row = nil
	s.spare = nil
	return &s
}

// Phasors returns the cosine and the sine of a wave at each element. They last until the steerer is next used.
func (s *Steerer) Phasors(w Wave) (cos, sin []float64) {
	width := s.sites.Width()
	s.sites.Phasors(s.table, []r3.Vec{w.Element})
	cos, sin = s.table.Row(0)[:width], s.table.Row(0)[width:]
	if w.Subarray == (r3.Vec{}) {
		return cos, sin
	}
	if s.other == nil {
		s.other = dense.NewMatrix(1, 2*width)
	}
	s.centroids.Phasors(s.other, []r3.Vec{w.Subarray})
	otherCos, otherSin := s.other.Row(0)[:width], s.other.Row(0)[width:]
	for n := range cos {
		cos[n], sin[n] = cos[n]*otherCos[n]-sin[n]*otherSin[n], cos[n]*otherSin[n]+sin[n]*otherCos[n]
	}
	return cos, sin
}

// Row returns the s with F = g·Σ sₙwₙ at a probe, for a steerer about the true origin.
// It lasts until the steerer is next used.
func (s *Steerer) Row(probe *Probe) []complex128 {
	p, c := s.problem, &s.problem.Conditions[probe.Condition]
	if s.row == nil {
		s.row, s.spare = make([]complex128, p.Array.Len()), make([]complex128, p.Array.Len())
	}
	s.fillPatterns(c, probe)
	if c.Co.Coupling == nil && (c.Beam == 0 || p.Feed.PhaseStep == 0) {
		s.turn(p.WaveOf(probe))
		return s.row
	}
	s.turn(Wave{Element: r3.Scale(probe.Ratio, probe.Direction)})
	if c.Co.Coupling != nil {
		clear(s.spare)
		for m, field := range s.row {
			for n, coupling := range c.Co.Coupling[m*len(s.row):][:len(s.row)] {
				s.spare[n] += field * coupling
			}
		}
		s.row, s.spare = s.spare, s.row
	}
	copy(s.row, p.Excite(s.row, c, probe.Ratio))
	return s.row
}

// fillPatterns sets the row to each element's own field in the probe's component.
func (s *Steerer) fillPatterns(c *Condition, probe *Probe) {
	if probe.Mix[0] != 0 {
		c.Co.Patterns(s.row, probe.Direction)
	}
	if probe.Mix == CoPolar {
		return
	}
	if probe.Mix[1] != 0 {
		c.Cross.Patterns(s.spare, probe.Direction)
	}
	for n := range s.row {
		s.row[n] = probe.Mix[0]*s.row[n] + probe.Mix[1]*s.spare[n]
	}
}

func (s *Steerer) turn(w Wave) {
	cos, sin := s.Phasors(w)
	for n := range s.row {
		s.row[n] *= complex(cos[n], sin[n])
	}
}
