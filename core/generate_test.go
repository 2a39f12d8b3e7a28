package core_test

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// dice makes random designs: every geometry, domain, goal and limit, spacings from 0.1 to 2 wavelengths,
// nearly coincident elements, and levels down to −100 dB.
type dice struct{ *rand.Rand }

func (r dice) between(low, high float64) float64 { return low + (high-low)*r.Float64() }
func (r dice) chance(p float64) bool             { return r.Float64() < p }

func pick[T any](r dice, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomDesign returns the valid design of a seed.
func randomDesign(seed int) *design.Design {
	for r := (dice{rand.New(rand.NewPCG(uint64(seed), 7))}); ; {
		d := &design.Design{Array: r.array()}
		if r.chance(0.25) {
			d.Element = design.Element{Kind: pick(r, design.Cosine, design.Sine, design.Dipole), Axis: pick(r, design.X, design.Y, design.Z, design.Z)}
			if d.Element.Kind != design.Dipole {
				d.Element.Exponent = pick(r, 1, 1, 0.5, 2.5)
			}
		}
		r.maskAndGoal(d)
		r.limits(d)
		if d.Validate() == nil {
			return d
		}
	}
}

func (r dice) array() (a design.Array) {
	spacing := pick(r, 0.5, 0.5, r.between(0.4, 0.7), r.between(0.1, 0.5), r.between(0.1, 2))
	switch a.Kind = pick(r, design.Linear, design.Linear, design.Planar, design.Ring, design.Random, design.Positions); a.Kind {
	case design.Linear:
		a.Count, a.Spacing = 2+r.IntN(23), [2]float64{spacing}
	case design.Planar:
		a.Columns, a.Rows, a.Spacing = 2+r.IntN(5), 2+r.IntN(4), [2]float64{spacing, spacing * pick(r, 1, 1, 0.87)}
		a.Triangular, a.Circular = r.chance(0.25), r.chance(0.2)
	case design.Ring:
		a.Count = 4 + r.IntN(15)
		a.Radius = spacing * float64(a.Count) / (2 * math.Pi)
	case design.Random:
		a.Count, a.Seed = 4+r.IntN(20), r.Uint64N(1000)
		side := spacing * math.Sqrt(float64(a.Count))
		a.Size = [2]float64{side, side}
	default:
		count, shift := 3+r.IntN(16), pick(r, 0, r.between(-20, 20))
		depth, height := pick(r, 0, 1.0), pick(r, 0, 0, 0.5)
		for n := range count {
			x := shift + spacing*float64(n)*(1-0.6*depth)
			a.Positions = append(a.Positions, r3.Vec{X: x + r.between(-0.3, 0.3)*spacing, Y: depth * r.between(-1, 1), Z: height * r.between(-1, 1)})
		}
		if r.chance(0.4) {
			a.Positions = append(a.Positions, r3.Add(a.Positions[0], r3.Vec{X: math.Pow(10, r.between(-5.5, -2))}))
		}
	}
	if r.chance(0.05) {
		a.Off = []int{2}
	}
	return a
}

func (r dice) point(d mask.Domain) mask.Point {
	if low, high := d.Range(); d.IsCut() {
		return mask.Point{X: r.between(low, high)}
	}
	return mask.Point{X: r.between(-0.65, 0.65), Y: r.between(-0.65, 0.65)}
}

// around returns a shape about a point; size is about its half-width as a share of the domain's.
func (r dice) around(d mask.Domain, at mask.Point, size float64, kind mask.ShapeKind) mask.Shape {
	if d.IsCut() {
		return mask.Shape{Kind: mask.Span, From: at.X - 90*size, To: at.X + 90*size}
	}
	s := mask.Shape{Kind: kind, Centre: at, Radius: 1.5 * size, Half: mask.Point{X: 1.5 * size, Y: 1.2 * size}}
	for k := 0.0; k < 5 && kind == mask.Polygon; k++ {
		s.Corners = append(s.Corners, mask.Point{X: at.X + 1.6*size*math.Cos(1.25*k), Y: at.Y + 1.6*size*math.Sin(1.25*k)})
	}
	return s
}

func (r dice) maskAndGoal(d *design.Design) {
	m := &d.Mask
	m.Domain = pick(r, mask.Broadside, mask.Broadside, mask.Axis, mask.Azimuth, mask.UV, mask.UVSquare)
	d.Goal.Kind = pick(r, design.Sidelobe, design.Sidelobe, design.Sidelobe, design.Match, design.Norm, design.Norm,
		design.Variance, design.Directivity, design.Beamwidth, design.Elements)
	at, width := r.point(m.Domain), r.between(0.05, 0.45)
	if low, high := m.Domain.Range(); r.chance(0.4) {
		at = mask.Point{X: (low + high) / 2}
	}
	kind := pick(r, mask.Circle, mask.Circle, mask.Diamond, mask.Rectangle, mask.Ellipse, mask.Polygon)
	main := mask.Region{Shape: r.around(m.Domain, at, width/2.5, kind)}
	rest := mask.Region{Shape: r.around(m.Domain, at, width, kind), Outside: true}
	gain := pick(r, 0, 0, 0, r.between(-30, 30))
	level := pick(r, r.between(-20, -3), r.between(-40, -10), r.between(-100, -10))
	switch needsBeam := d.Goal.Kind == design.Directivity || d.Goal.Kind == design.Beamwidth; {
	case d.Goal.Kind == design.Match:
		main.Objective, main.Target, rest.Offset = true, mask.Flat(gain), mask.Flat(pick(r, 0, -10.0))
		m.Regions = append(m.Regions, main)
	case !needsBeam && r.chance(0.25):
		ripple := r.between(0.1, 2)
		main.Lower, main.Upper = mask.Flat(gain-ripple), mask.Flat(gain+ripple)
		m.Regions = append(m.Regions, main)
		d.Solver.Phase = pick(r, design.SymmetricPhase, design.SymmetricPhase, design.FreePhase)
		d.Goal.Effort = 1
	default:
		m.Beams = []mask.Beam{{At: at, GainDB: gain}}
	}
	switch d.Goal.Kind {
	case design.Sidelobe, design.Match:
		rest.Objective = true
	case design.Variance:
		d.Goal.Interferers, d.Goal.NoiseDB = []mask.Point{r.point(m.Domain), r.point(m.Domain)}, r.between(-60, 0)
	case design.Beamwidth:
		d.Goal.SidelobeDB = gain + level
	case design.Elements:
		d.Goal.Effort = pick(r, 1, 1, 2)
	}
	if !rest.Objective {
		rest.Upper = mask.Flat(gain + level)
	}
	if d.Goal.Kind != design.Beamwidth && (rest.Objective || r.chance(0.85)) {
		m.Regions = append(m.Regions, rest)
	}
	r.extras(m, gain)
}

func (r dice) extras(m *mask.Mask, gain float64) {
	for r.chance(0.25) {
		m.Nulls = append(m.Nulls, mask.Null{At: r.point(m.Domain), Tolerance: pick(r, 0, 0, 0, 1e-3)})
	}
	if r.chance(0.08) {
		m.Beams = append(m.Beams, mask.Beam{At: r.point(m.Domain), GainDB: gain - r.between(20, 40), Tolerance: pick(r, 0, 1e-3)})
	}
	if r.chance(0.35) {
		notch := mask.Region{Shape: r.around(m.Domain, r.point(m.Domain), r.between(0.01, 0.12), mask.Circle)}
		level := gain + r.between(-100, -20)
		switch {
		case r.chance(0.25):
			notch.MeanDB = &level
		case m.Domain.IsCut() && r.chance(0.4):
			notch.Upper = mask.Level{{Angle: notch.Shape.From, DB: level}, {Angle: notch.Shape.To, DB: level + 15}}
		default:
			notch.Upper = mask.Flat(level)
		}
		m.Regions = append(m.Regions, notch)
	}
	if len(m.Regions) > 0 && r.chance(0.1) {
		m.Regions[r.IntN(len(m.Regions))].Eta = math.Pow(10, r.between(-4, -1.5))
	}
}

func (r dice) limits(d *design.Design) {
	if r.chance(0.25) {
		d.Limits.WeightPower = math.Pow(10, r.between(-1.3, 4))
	}
	if r.chance(0.12) {
		d.Limits.MaxAmplitude = math.Pow(10, r.between(-1.2, 1))
	}
	if r.chance(0.1) {
		d.Uncertainty = design.Uncertainty{Elements: pick(r, []int{1}, []int{2}, nil), Gain: pick(r, 0, 0.02, 0.2), PhaseDeg: pick(r, 0.5, 10)}
	}
	if r.chance(0.1) {
		d.Solver.Grid = pick(r, 0.5, 1, 3)
		if !d.Mask.Domain.IsCut() {
			d.Solver.Grid /= 25
		}
	}
	if r.chance(0.06) {
		d.Solver.Formulation = design.QP
	} else if d.Mask.Domain.IsCut() && d.Goal.Kind != design.Elements && d.Goal.Kind != design.Beamwidth && d.Solver.Phase == "" && r.chance(0.03) {
		d.Solver.Formulation = design.SDP
	}
}
