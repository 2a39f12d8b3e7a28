package convex

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/program"
	"beamstudio/core/mask"
)

// The scalar variables.
const (
	value  = iota // the goal's, in units of the solver's last value
	normOf        // at least ‖w‖/size
	sumOf         // at least Σ|wₙ|/size over the uncertain elements
)

// Role is how an aim treats a limit.
type Role int

// The roles.
const (
	Ignored Role = iota
	Fixed
	Elastic // it scales with the goal's value
)

// Treats tells how an aim treats one side of a region. A mean limit is treated as the ceiling is.
func (aim *Aim) Treats(m *mask.Mask, region int, side gauge.Side) Role {
	switch {
	case aim.Goal == Spots:
		return Ignored
	case side == gauge.Lower && aim.Goal == Margin:
		return Elastic
	case side == gauge.Lower:
		return Fixed
	case side == gauge.Objective && aim.Goal == Minimax:
		return Elastic
	case side == gauge.Objective && aim.Level == 0, aim.Goal == Drive:
		return Ignored
	case side != gauge.Objective && (aim.Goal == Ceilings || aim.Goal == Margin || aim.Goal == LastCeiling && region == len(m.Regions)-1):
		return Elastic
	default:
		return Fixed
	}
}

// Allowed returns the height that a limit may reach when the goal has a given value.
func (aim *Aim) Allowed(r Role, side gauge.Side, goalValue float64) float64 {
	switch {
	case r == Elastic:
		return goalValue
	case side == gauge.Objective:
		return aim.Level
	case side != gauge.Lower && aim.Rise > 0:
		return aim.Rise
	default:
		return 1
	}
}

// limit is where a sample's or a spot's constraints stand in the program.
type limit struct {
	*sample
	elastic      bool
	first, lines int // with no lines, first is a disc
}

// builder writes the program of one aim on the present samples.
type builder struct {
	*Solver
	aim     *Aim
	program program.Program
	field   program.Block
	limits  []limit
	extras  []extra

	directions []r3.Vec
	factors    []complex128
	// usesNorm and usesSum tell whether the scalars normOf and sumOf appear.
	usesNorm, usesSum bool
}

// radius returns the right side of a limit on an amplitude that is scaled to 1, less what errors may add.
func (b *builder) radius(r Role, scale, eta, strongest float64) (radius program.Radius) {
	if radius.Constant = 1; r == Elastic {
		radius.Constant, radius.Shared[value] = 0, 1
	}
	if eta > 0 {
		b.usesNorm, radius.Shared[normOf] = true, -eta*b.space.size*scale
	}
	if strongest > 0 {
		b.usesSum, radius.Shared[sumOf] = true, -strongest*b.problem.Errors.Radius()*b.space.size*scale
	}
	return radius
}

// open starts the limits of a sample, and returns its row.
func (b *builder) open(at *sample, r Role) int {
	b.limits = append(b.limits, limit{sample: at, elastic: r == Elastic, first: len(b.field.Lines)})
	b.directions = append(b.directions, at.direction)
	if len(b.problem.Errors.Elements) == 1 {
		b.factors = append(b.factors, at.factor)
	}
	return (len(b.directions) - 1) * b.space.parts()
}

// line adds Re(c·φ) + offset ≤ radius.
func (b *builder) line(row int, c complex128, offset float64, radius program.Radius) {
	l := program.Line{Row: row, A: real(c), Radius: radius}
	if l.Constant -= offset; !b.space.real {
		l.B = -imag(c)
	}
	b.field.Lines = append(b.field.Lines, l)
	b.limits[len(b.limits)-1].lines++
}

// disc adds |g·φ − centre| ≤ radius. Where φ is real, the frame makes centre/g real too.
func (b *builder) disc(row int, g, centre complex128, radius program.Radius) {
	size := math.Sqrt(real(g)*real(g) + imag(g)*imag(g))
	if centre != 0 {
		centre *= cmplx.Conj(unit(g))
	}
	if b.space.real {
		b.line(row, complex(size, 0), -real(centre), radius)
		b.line(row, complex(-size, 0), real(centre), radius)
		return
	}
	b.limits[len(b.limits)-1].first = len(b.field.Discs)
	b.field.Discs = append(b.field.Discs, program.Disc{Row: row, Gain: size, Centre: centre, Radius: radius})
}

func (b *builder) addTerm(t *term) {
	r, region, d := b.aim.Treats(&b.problem.Mask, t.region, t.side), &b.problem.Mask.Regions[t.region], b.problem.Mask.Domain
	if r == Ignored {
		return
	}
	height := b.aim.Allowed(r, t.side, b.unit)
	var phases []complex128
	if t.side == gauge.Lower {
		points := make([]mask.Point, len(t.samples))
		for i := range points {
			points[i] = t.samples[i].at
		}
		phases, height = b.FloorPhases(points), 1
	}
	for i := range t.samples {
		at := &t.samples[i]
		row, scale, strongest := b.open(at, r), 1/(at.level*height), 0.0
		if len(b.problem.Errors.Elements) > 1 {
			strongest = gauge.Strongest(b.problem.Array, b.problem.Errors, at.direction)
		}
		g, radius := b.space.gain(at.direction)*complex(scale, 0), b.radius(r, scale, region.Eta, strongest)
		switch {
		case t.side == gauge.Lower: // 2 − Re(F/phase)/level ≤ 1, or the goal's value
			b.line(row, -g*cmplx.Conj(phases[i]), 2, radius)
		case t.side == gauge.Box:
			for _, turn := range []complex128{1, -1, 1i, -1i}[:2*b.space.parts()] {
				b.line(row, math.Sqrt2*turn*g, 0, radius)
			}
		case t.side == gauge.Objective && len(region.Target) > 0:
			b.disc(row, g, complex(scale*mask.Amplitude(region.Target.At(d, at.at)), 0), radius)
		default:
			b.disc(row, g, 0, radius)
		}
	}
}

// spot is a beam or a null.
type spot struct {
	sample
	value, tolerance, eta float64
}

func spotsOf(m *mask.Mask) (spots []spot) {
	at := func(p mask.Point) sample { return sample{at: p, direction: m.Domain.Direction(p), factor: 1} }
	for _, beam := range m.Beams {
		spots = append(spots, spot{at(beam.At), mask.Amplitude(beam.GainDB), beam.Tolerance, beam.Eta})
	}
	for _, null := range m.Nulls {
		spots = append(spots, spot{at(null.At), 0, null.Tolerance, null.Eta})
	}
	return spots
}

// addLooseSpots adds the beams and nulls that are not equations.
func (b *builder) addLooseSpots() {
	for i := range b.spots {
		at, r, scale := &b.spots[i], Fixed, 1/b.spots[i].tolerance
		if b.aim.Goal == Spots {
			r, scale = Elastic, 1/b.unit
		} else if at.tolerance == 0 {
			continue
		}
		radius := b.radius(r, scale, at.eta, 0)
		if r == Elastic {
			radius.Constant = at.tolerance * scale
		}
		b.disc(b.open(&at.sample, r), b.space.gain(at.direction)*complex(scale, 0), complex(at.value*scale, 0), radius)
	}
}
