package convex

import (
	"math"
	"math/cmplx"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
	"beamstudio/core/mask"
)

// limit is where a sample's or a point's constraints stand in the program.
type limit struct {
	*sample
	elastic      bool
	first, lines int // with no lines, first is a disc
}

// scales reports whether a limit is multiplied by the goal's value. Under Strength, every one is.
func (b *builder) scales(r Role) bool { return r == Elastic || b.sub.Goal == Strength }

// scaleOf returns the factor that brings a limit at some level to 1, when the goal has its expected value.
func (b *builder) scaleOf(r Role, level float64) float64 {
	if b.scales(r) {
		return 1 / (level * b.start.unit)
	}
	return 1 / level
}

// radius returns the right side of a limit that is scaled to 1.
func (b *builder) radius(r Role) (radius program.Radius) {
	if b.scales(r) {
		radius.Shared[value] = 1
	} else {
		radius.Constant = 1
	}
	return radius
}

// plus adds a constant of the problem to a radius.
func (b *builder) plus(radius program.Radius, constant float64) program.Radius {
	if b.sub.Goal == Strength {
		radius.Shared[value] += constant
	} else {
		radius.Constant += constant
	}
	return radius
}

// lessErrors takes from a radius what errors may add: eta for each unit of ‖w‖, and strongest for each of Σ|κ − 1||wₙ|.
func (b *builder) lessErrors(radius program.Radius, eta, strongest float64) program.Radius {
	if eta > 0 {
		b.usesNorm = true
		radius.Shared[normOf] = -eta * b.space.size
	}
	if strongest > 0 {
		b.usesSum = true
		radius.Shared[sumOf] = -strongest * b.problem.Errors.Radius() * b.space.size
	}
	return radius
}

// open starts the limits of a sample, and returns its row.
func (b *builder) open(at *sample, r Role) int {
	b.limits = append(b.limits, limit{sample: at, elastic: b.scales(r), first: len(b.field.Lines)})
	b.probes = append(b.probes, &at.Probe)
	return (len(b.probes) - 1) * b.space.parts()
}

// line adds Re(c·φ) ≤ radius.
func (b *builder) line(row int, c complex128, radius program.Radius) {
	l := program.Line{Row: row, A: real(c), Radius: radius}
	if !b.space.real {
		l.B = -imag(c)
	}
	b.field.Lines = append(b.field.Lines, l)
	b.limits[len(b.limits)-1].lines++
}

// disc adds |g·φ − centre| ≤ radius. Where φ is real, the frame makes centre/g real too.
func (b *builder) disc(row int, g, centre complex128, radius program.Radius) {
	size := problem.Abs(g)
	if centre != 0 {
		centre *= cmplx.Conj(problem.Unit(g))
	}
	if b.space.real {
		b.line(row, complex(size, 0), b.plus(radius, real(centre)))
		b.line(row, complex(-size, 0), b.plus(radius, -real(centre)))
		return
	}
	b.limits[len(b.limits)-1].first = len(b.field.Discs)
	b.field.Discs = append(b.field.Discs, program.Disc{Row: row, Gain: size, Centre: centre, Radius: radius})
}

func (b *builder) addTerm(t *term) {
	p, role := b.problem, b.sub.Treats(&b.problem.Mask, t.Demand)
	if role == Ignored {
		return
	}
	var phases []complex128
	if t.Side.HoldsUp() {
		probes := make([]problem.Probe, len(t.samples))
		for i := range probes {
			probes[i] = t.samples[i].Probe
		}
		phases = b.Phases(probes)
	}
	common := b.scaleOf(role, b.sub.Allowed(role, t.Side, 1))
	if t.Side == gauge.Lower { // its height is not in proportion to F
		common = b.scaleOf(Fixed, 1)
	}
	for i := range t.samples {
		at := &t.samples[i]
		region := &p.Conditions[at.Condition].Regions[t.Region]
		row, scale := b.open(at, role), common/at.level
		var strongest, target float64
		if p.Errors.Several() {
			strongest = gauge.Strongest(p, &at.Probe)
		}
		if t.Side.Pushed() && len(region.Target) > 0 {
			target = scale * mask.Amplitude(region.LevelAt(region.Target, p.Mask.Domain, at.At))
		}
		g := b.space.gain(&at.Probe) * complex(scale, 0)
		errorScale := scale * b.space.beamGain(&at.Probe)
		radius := b.lessErrors(b.radius(role), errorScale*region.Eta, errorScale*strongest)
		switch {
		case t.Side == gauge.Lower: // 2 − Re(F/phase)/level ≤ 1, or the goal's value
			b.line(row, -g*cmplx.Conj(phases[i]), b.plus(radius, -2))
		case t.Side == gauge.Deficit:
			b.line(row, -g*cmplx.Conj(phases[i]), b.plus(radius, -target))
		case t.Side == gauge.Box:
			for _, turn := range []complex128{1, -1, 1i, -1i}[:2*b.space.parts()] {
				b.line(row, math.Sqrt2*turn*g, radius)
			}
		case gauge.FreeTarget(region):
			b.disc(row, g, 0, b.plus(radius, target))
		default:
			b.disc(row, g, complex(target, 0), radius)
		}
	}
}
