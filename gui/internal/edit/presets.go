package edit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// Blank returns the design that New opens: a line with a beam at broadside, and nothing drawn yet.
func Blank() *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Linear, Count: 16, Spacing: [2]float64{0.5}},
		Mask:  mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{newBeam(mask.Point{})}},
		Goal:  design.Goal{Kind: design.Norm},
	}
}

// newBeam returns a beam of 0 dB. Its phase is free, so that the answer does not depend on where the origin lies.
func newBeam(at mask.Point) mask.Beam { return mask.Beam{At: at, Phase: mask.FreePhase} }

// emptied returns a mask with no beams, regions or nulls, for a preset's levels, which are relative to the beam.
func emptied(m mask.Mask) mask.Mask {
	return mask.Mask{Domain: m.Domain, Polarisation: m.Polarisation, Notation: m.Notation}
}

// Preset is a mask to start from, scaled to the array.
type Preset struct {
	Name     string
	CutsOnly bool
	Apply    func(d *design.Design)
}

// Presets returns the presets. The null sector adds to the mask, and the others replace it.
func Presets() []Preset {
	return []Preset{
		{Name: "Pencil beam", Apply: pencil},
		{Name: "Flat top", Apply: flatTop},
		{Name: "Cosecant squared", CutsOnly: true, Apply: cosecant},
		{Name: "Null sector", Apply: nullSector},
	}
}

// extent returns the size of the array in wavelengths, or nothing for one that cannot be laid out.
func extent(d *design.Design) r3.Vec {
	points, _ := d.Array.Layout()
	low, high := bounds(points)
	return r3.Scale(d.WavelengthsPerUnit(), r3.Sub(high, low))
}

// lobe returns the half-width to the first null of equal weights, in the domain's own measure.
func lobe(d *design.Design) float64 {
	size := extent(d)
	if !d.Mask.Domain.IsCut() {
		return min(1.1/(max(min(size.X, size.Y), max(size.X, size.Y)/4)+0.5), 0.4)
	}
	at := Pivot(d.Mask)
	tangent := d.Mask.Domain.Direction(mask.Point{X: at.X + 90})
	across := math.Abs(tangent.X)*size.X + math.Abs(tangent.Y)*size.Y + math.Abs(tangent.Z)*size.Z
	if size.Y > 0 && d.Mask.Domain != mask.Broadside {
		across = min(across, max(size.X, size.Y))
	}
	return min(180/math.Pi/(across+0.5), 25)
}

// twoFigures rounds a width to what a person would have typed.
func twoFigures(x float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(x))-1)
	return Tidy(math.Round(x/step) * step)
}

// around returns the shape that reaches some lobes from a point.
func around(d *design.Design, centre mask.Point, lobes float64) mask.Shape {
	width := twoFigures(lobes * lobe(d))
	if !d.Mask.Domain.IsCut() {
		return mask.Shape{Kind: mask.Circle, Centre: centre, Radius: min(width, 0.9)}
	}
	r := mask.Region{Shape: mask.Shape{Kind: mask.Span, From: Tidy(centre.X - width), To: Tidy(centre.X + width)}}
	rewrap(d.Mask.Domain, &r)
	return r.Shape
}

func sidelobes(shape mask.Shape) mask.Region {
	return mask.Region{Shape: shape, Outside: true, Objective: true}
}

func pencil(d *design.Design) {
	at := d.Mask.Domain.Wrap(Pivot(d.Mask))
	d.Mask = emptied(d.Mask)
	d.Mask.Beams = []mask.Beam{newBeam(at)}
	d.Mask.Regions = []mask.Region{sidelobes(around(d, at, 1.5))}
	d.Goal.Kind = design.Sidelobe
}

func flatTop(d *design.Design) {
	at := Pivot(d.Mask)
	inner, outer := 2.0, 3.5
	if !d.Mask.Domain.IsCut() {
		inner, outer = 1, 2.1
	}
	top := mask.Region{Shape: around(d, at, inner), Lower: mask.Flat(-0.5), Upper: mask.Flat(0.5)}
	d.Mask = emptied(d.Mask)
	d.Mask.Regions = []mask.Region{top, sidelobes(around(d, at, outer))}
	d.Goal.Kind = design.Sidelobe
}

// cosecant asks for |F| ∝ csc θ within 1 dB, from 6° to 40° past broadside.
func cosecant(d *design.Design) {
	d.Mask = emptied(d.Mask)
	zero, skirt := broadside(d.Mask.Domain).X, twoFigures(1.5*lobe(d))
	span := func(from, to float64) mask.Shape {
		return mask.Shape{Kind: mask.Span, From: Tidy(zero + from), To: Tidy(zero + to)}
	}
	const first, last = 6, 40
	shaped := mask.Region{Shape: span(first, last)}
	for _, angle := range []float64{first, 8, 11, 15, 21, 29, last} {
		db := math.Round(10*mask.DB(math.Sin(first*math.Pi/180)/math.Sin(angle*math.Pi/180))) / 10
		shaped.Upper = append(shaped.Upper, mask.Corner{Angle: zero + angle, DB: Tidy(db + 1)})
		shaped.Lower = append(shaped.Lower, mask.Corner{Angle: zero + angle, DB: Tidy(db - 1)})
	}
	d.Mask.Regions = []mask.Region{
		shaped,
		{Shape: span(first-skirt, first), Upper: mask.Flat(1)},
		{Shape: span(last, last+skirt), Upper: mask.Flat(shaped.Upper[len(shaped.Upper)-1].DB)},
		sidelobes(span(first-skirt, last+skirt)),
	}
	d.Goal.Kind = design.Sidelobe
}

// aside returns a direction well clear of the beam, on the side where there is more room.
func aside(m mask.Mask) mask.Point {
	at, step := Pivot(m), 45.0
	if !m.Domain.IsCut() {
		step, at.Y = 0.65, 0
	}
	if low, high := m.Domain.Range(); at.X > (low+high)/2 {
		step = -step
	}
	return mask.Point{X: Tidy(at.X + step), Y: at.Y}
}

func nullSector(d *design.Design) {
	d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: around(d, aside(d.Mask), 0.7), Upper: mask.Flat(-50)})
}

// Add adds what a tool would draw, in a likely place, for its numbers to be typed over. It returns the new item.
func Add(d *design.Design, tool Tool) Item {
	m, s := &d.Mask, DefaultSettings()
	s.Tool = tool
	switch at := Pivot(*m); tool {
	case PlaceBeam:
		at = m.Domain.Wrap(at)
		if len(m.Beams) > 0 {
			at = aside(*m)
		}
		m.Beams = append(m.Beams, newBeam(at))
		return Item{Beam, len(m.Beams) - 1}
	case PlaceNull:
		m.Nulls = append(m.Nulls, mask.Null{At: aside(*m)})
		return Item{Null, len(m.Nulls) - 1}
	case Floor:
		s.addRegion(d, around(d, at, 0.3), mask.Flat(-3))
	case FlatTop:
		s.addRegion(d, around(d, at, 1), mask.Flat(0))
	default:
		s.Outside = !slices.ContainsFunc(m.Regions, func(r mask.Region) bool { return r.Outside })
		if s.Outside {
			s.addRegion(d, around(d, at, 1.7), mask.Flat(s.CeilingDB))
		} else {
			s.addRegion(d, around(d, aside(*m), 0.7), mask.Flat(-40))
		}
	}
	return Item{Region, len(m.Regions) - 1}
}

// Minimises reports whether a goal reads the objective regions.
func Minimises(kind design.GoalKind) bool { return kind == design.Sidelobe || kind == design.Match }

func needsBeam(kind design.GoalKind) bool {
	return kind == design.Directivity || kind == design.Beamwidth
}

// SetGoal changes the goal, and gives the design what the new one cannot do without.
func SetGoal(d *design.Design, kind design.GoalKind) {
	d.Goal.Kind = kind
	switch {
	case Minimises(kind) && !slices.ContainsFunc(d.Mask.Regions, func(r mask.Region) bool { return r.Objective }):
		minimiseCeilings(d)
	case needsBeam(kind) && len(d.Mask.Beams) == 0:
		Add(d, PlaceBeam)
	case kind == design.Variance && len(d.Goal.Interferers) == 0:
		d.Goal.Interferers, d.Goal.NoiseDB = []mask.Point{aside(d.Mask)}, -30
	}
	if kind == design.Beamwidth && d.Goal.SidelobeDB == 0 {
		d.Goal.SidelobeDB = -20
	}
}

// isSidelobeCeiling reports whether a region is a ceiling well under the beam, with edges of its own.
func isSidelobeCeiling(r *mask.Region) bool {
	const halfAmplitudeDB = -6
	return len(r.Lower) == 0 && len(r.Upper) > 0 && r.Upper[0].DB < halfAmplitudeDB && r.Shape.Kind != mask.Sidelobes
}

// minimiseCeilings has the goal push down on the sidelobe ceilings or, with none, outside the main lobe.
func minimiseCeilings(d *design.Design) {
	found := false
	for i := range d.Mask.Regions {
		if r := &d.Mask.Regions[i]; isSidelobeCeiling(r) {
			r.Objective, found = true, true
		}
	}
	if !found {
		lobes := 1.5
		if len(d.Mask.Beams) == 0 {
			lobes = 3.5
		}
		d.Mask.Regions = append(d.Mask.Regions, sidelobes(around(d, Pivot(d.Mask), lobes)))
	}
}
