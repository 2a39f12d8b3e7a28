package core_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// realDesign returns the valid design of a seed, with the keys of real arrays: phases, angles, turned and polarised
// elements, gains, feeds, bands and scans, and now and then hardware or a placement.
func realDesign(seed int) *design.Design { return dice{rand.New(rand.NewPCG(uint64(seed), 9))}.real(1) }

// largeDesign is realDesign with up to some hundreds of elements.
func largeDesign(seed int) *design.Design {
	r := dice{rand.New(rand.NewPCG(uint64(seed), 10))}
	return r.real(2 + r.IntN(3))
}

// real returns a valid design whose array is so many times the usual size along each side.
func (r dice) real(scale int) *design.Design {
	for {
		s := &sketch{dice: r, Design: &design.Design{FrequencyHz: 1e10}, scale: scale}
		s.Goal.Effort = 1
		s.drawArray()
		s.drawElements()
		s.drawGoal()
		s.drawExtras()
		s.drawFeed()
		s.drawConditions()
		s.drawLimits()
		if !s.slow() && s.Validate() == nil {
			return s.Design
		}
	}
}

// slow reports whether a design would take the time of a hundred others. Areas are costly to search for peaks,
// and more so over a band, for many beams or with turned elements; a search makes many solves.
func (s *sketch) slow() bool {
	m := &s.Mask
	edge := slices.ContainsFunc(m.Regions, func(r mask.Region) bool { return r.Shape.Kind == mask.Sidelobes })
	freePhases := holdsUp(s.Design) && !isSymmetric(s.Design) || len(m.Beams) > 1
	searched := edge || freePhases || s.Goal.Kind == design.Elements || s.Goal.Kind == design.Beamwidth
	burdens := 0
	for _, burden := range []bool{
		searched, freePhases, s.Band.ToHz > 0, len(s.Scan) > 0, s.Array.Turns() != nil, m.Domain == mask.Sphere, s.scale > 1,
	} {
		if burden {
			burdens++
		}
	}
	return burdens > 2 && !m.Domain.IsCut() || burdens > 3 || m.Domain == mask.Sphere && s.Band.ToHz > 0 && s.chance(0.9)
}

// sketch is a design that is being drawn.
type sketch struct {
	dice
	*design.Design
	scale int

	count  int
	lobe   float64    // about the width of one, in degrees
	at     mask.Point // the main lobe
	gainDB float64
}

func (s *sketch) drawArray() {
	a, side := &s.Array, func(most int) int { return 2 + s.IntN(most*s.scale-1) }
	spacing := pick(s.dice, 0.5, 0.5, s.between(0.4, 0.6), s.between(0.25, 0.9))
	s.Mask.Domain = pick(s.dice, mask.Broadside, mask.Broadside, mask.Broadside, mask.Elevation, mask.Axis, mask.Azimuth, mask.UV, mask.UV, mask.Sphere)
	switch domain := s.Mask.Domain; {
	case s.chance(0.15):
		*a = s.array()
	case domain == mask.Azimuth || domain == mask.Sphere && s.chance(0.5):
		*a = design.Array{Kind: design.Ring, Count: 3 + side(12), Outward: s.chance(0.6)}
		a.Radius = spacing * float64(a.Count) / (2 * math.Pi)
	case domain == mask.Sphere || domain == mask.UV && s.chance(0.1):
		*a = design.Array{Kind: design.Cylinder, Columns: 1 + side(4), Rows: side(3), Spacing: [2]float64{1: spacing}}
		a.ArcDeg = pick(s.dice, 0, 90, 150.0)
		a.Radius = spacing * float64(a.Columns) / 3
	case domain == mask.UV:
		*a = design.Array{Kind: design.Planar, Columns: 1 + side(5), Rows: side(5), Spacing: [2]float64{spacing, spacing}}
		a.Triangular = s.chance(0.15)
	default:
		*a = design.Array{Kind: design.Linear, Count: 2 + side(20*s.scale), Spacing: [2]float64{spacing}}
		if domain == mask.Elevation {
			a.Along = design.Y
		}
	}
	layout, _ := a.Layout()
	s.count = max(1, len(layout))
	across := float64(s.count)
	if a.Kind == design.Ring {
		across /= math.Pi
	} else if a.Kind != design.Linear {
		across = math.Sqrt(across)
	}
	s.lobe = min(1/(across*spacing)/degree, 35)
}

func (s *sketch) drawElements() {
	e := &s.Element
	e.Kind = pick(s.dice, design.Isotropic, design.Isotropic, design.Isotropic, design.Cosine, design.Panel, design.Dipole)
	if e.Kind == design.Dipole {
		e.Kind, e.Axis = pick(s.dice, design.Dipole, design.Sine), pick(s.dice, design.X, design.Y)
	}
	if e.Kind != design.Panel && s.chance(0.2) {
		e.GainDBi = s.between(-3, 8)
	}
	if s.chance(0.25) {
		s.Mask.Polarisation = pick(s.dice, array.Polarisations()...)
		s.Array.Dual = s.count <= 12*s.scale && s.chance(0.5)
		s.Array.SlantDeg = pick(s.dice, 0, 0, 45.0)
		if e.Axis == "" && s.chance(0.5) {
			e.Polarisation = pick(s.dice, design.LudwigX, design.LudwigY, design.RightHand)
		}
	}
	if s.chance(0.08) && !s.Array.Outward && s.Array.Kind != design.Cylinder {
		for range s.count {
			s.Array.Rotations = append(s.Array.Rotations, array.Rotation{Phi: s.between(0, 360), Theta: s.between(0, 40), Psi: s.between(0, 360)})
		}
	}
}

// direction returns a point within some degrees of the middle of the domain, and how it is written.
func (s *sketch) direction(within float64) mask.Bearing {
	domain := s.Mask.Domain
	if low, high := domain.Range(); domain.IsCircle() {
		return mask.Bearing{At: mask.Point{X: s.between(low, high)}}
	} else if domain.IsCut() {
		return mask.Bearing{At: mask.Point{X: (low+high)/2 + s.between(-within, within)}}
	}
	if s.Array.Kind == design.Ring && domain == mask.Sphere {
		within *= 3
	}
	return domain.Bearing(pick(s.dice,
		mask.Angles{Notation: mask.AzEl, First: s.between(-within, within), Second: s.between(-within, within) / 2},
		mask.Angles{Notation: mask.ThetaPhi, First: s.between(0, within), Second: s.between(0, 360)},
	))
}

// shapeAt returns a shape of some half-width in degrees. An off-axis range is anchored unless it may follow the beam.
func (s *sketch) shapeAt(at mask.Point, halfWidth float64) mask.Shape {
	domain := s.Mask.Domain
	switch {
	case s.chance(0.4):
		return mask.Shape{Kind: mask.OffAxis, Centre: at, To: halfWidth, Anchored: at != s.at || at != s.Mask.Aim()}
	case domain.IsCut():
		return span(at.X-halfWidth, at.X+halfWidth)
	case domain.IsPlane() && s.chance(0.6):
		return s.around(domain, at, halfWidth*degree/1.5, pick(s.dice, mask.Circle, mask.Rectangle, mask.Ellipse, mask.Diamond))
	}
	centre := mask.AzEl.Angles(domain.Direction(at))
	return mask.Shape{
		Kind: mask.Sector, Az: [2]float64{centre.First - halfWidth, centre.First + halfWidth},
		El: [2]float64{max(centre.Second-halfWidth, -90), min(centre.Second+halfWidth, 90)},
	}
}

// drawGoal draws the main lobe and the region round it.
func (s *sketch) drawGoal() {
	m, goal := &s.Mask, &s.Goal
	goal.Kind = pick(s.dice, design.Sidelobe, design.Sidelobe, design.Sidelobe, design.Norm, design.Norm, design.Gain, design.Gain,
		design.Slope, design.Match, pick(s.dice, design.Variance, design.Directivity, design.Beamwidth, design.Elements))
	aim := s.direction(pick(s.dice, 0, 20, 45.0))
	s.at = aim.At
	if goal.Kind != design.Norm && s.chance(0.2) {
		m.Scale = mask.DBi
		s.gainDB = 10*math.Log10(float64(s.count)) + s.between(-6, 1)
	}
	halfWidth := s.lobe * s.between(0.9, 2.2)
	needsBeam := goal.Kind == design.Gain || goal.Kind == design.Directivity || goal.Kind == design.Beamwidth
	switch {
	case goal.Kind == design.Slope:
		m.Nulls = []mask.Null{{At: aim.At, Given: aim.Given}}
		m.Regions = []mask.Region{{Shape: s.shapeAt(s.at, 2*halfWidth), Upper: mask.Flat(s.gainDB)}}
		halfWidth *= 1.5
		if !m.Domain.IsCut() {
			goal.Along = pick(s.dice, design.U, design.V)
		}
	case goal.Kind == design.Match:
		top := mask.Region{Shape: s.shapeAt(s.at, halfWidth/2), Objective: true, Target: mask.Flat(s.gainDB)}
		top.TargetPhase = pick(s.dice, "", mask.FreePhase)
		m.Regions = []mask.Region{top}
		halfWidth *= 1.3
	case !needsBeam && s.chance(0.25):
		s.drawFloors(halfWidth / 2)
		halfWidth *= 1.3
	default:
		m.Beams = []mask.Beam{{At: aim.At, Given: aim.Given, GainDB: s.gainDB}}
		s.drawPhase(&m.Beams[0])
	}
	switch goal.Kind {
	case design.Beamwidth:
		goal.SidelobeDB = s.gainDB - s.between(5, 30)
		return
	case design.Variance:
		goal.Interferers, goal.NoiseDB = []mask.Point{s.direction(70).At}, s.between(-40, 0)
	}
	s.drawSidelobes(halfWidth)
}

func (s *sketch) drawPhase(b *mask.Beam) {
	b.Phase = pick(s.dice, "", mask.FreePhase, mask.FreePhase, mask.FixedPhase)
	if b.Phase == mask.FixedPhase {
		b.PhaseDeg = pick(s.dice, 180, s.between(-180, 180))
	}
}

// drawFloors draws one floor, which may be split in two by a gap or by a grid.
func (s *sketch) drawFloors(halfWidth float64) {
	ripple := s.between(0.3, 3)
	floor := mask.Region{Shape: s.shapeAt(s.at, halfWidth), Lower: mask.Flat(s.gainDB - ripple)}
	if s.chance(0.7) {
		floor.Upper = mask.Flat(s.gainDB + ripple)
	}
	if s.chance(0.3) {
		floor.Except = []mask.Shape{s.shapeAt(s.at, halfWidth*s.between(0.3, 0.9))}
	} else if s.chance(0.25) {
		s.Solver.Grid = s.lobe * s.between(0.3, 1) * degree / s.Mask.Domain.Unit()
	}
	s.Mask.Regions = append(s.Mask.Regions, floor)
	s.Solver.Phase = pick(s.dice, design.SymmetricPhase, design.FreePhase)
}

// drawSidelobes draws the region round the main lobe, and perhaps a second lobe that it leaves out.
func (s *sketch) drawSidelobes(halfWidth float64) {
	m := &s.Mask
	rest := mask.Region{Shape: s.shapeAt(s.at, halfWidth), Outside: true, Objective: isMinimax(s.Design)}
	level := s.gainDB - pick(s.dice, s.between(3, 15), s.between(10, 35))
	if !rest.Objective {
		rest.Upper = mask.Flat(level)
	}
	switch {
	case !rest.Objective && len(m.Beams) > 0 && s.chance(0.15):
		rest.Shape, rest.Outside = mask.Shape{Kind: mask.Sidelobes}, false
	case !rest.Objective && rest.Shape.Kind == mask.OffAxis && s.chance(0.6): // an envelope
		rest.Shape.From, rest.Shape.To, rest.Outside = halfWidth, pick(s.dice, 180, 3*halfWidth), false
		rest.Upper = mask.Level{{Angle: halfWidth, DB: level + 3}, {Angle: 2.5 * halfWidth, DB: level - 5}}
	}
	if s.Goal.Kind != design.Slope && s.chance(0.2) {
		second := s.direction(60)
		if rest.Shape.Kind != mask.Sidelobes {
			rest.Except = []mask.Shape{s.shapeAt(second.At, halfWidth)}
		}
		if len(m.Beams) > 0 && s.chance(0.8) {
			m.Beams = append(m.Beams, mask.Beam{At: second.At, Given: second.Given, GainDB: s.gainDB - s.between(0, 10)})
			s.drawPhase(&m.Beams[1])
		} else {
			m.Regions = append(m.Regions, mask.Region{Shape: s.shapeAt(second.At, halfWidth/4), Lower: mask.Flat(s.gainDB - 6)})
		}
	}
	if m.Polarisation != "" && s.chance(0.3) {
		rest.Component = mask.Total
	}
	m.Regions = append(m.Regions, rest)
}

func (s *sketch) drawExtras() {
	m := &s.Mask
	if s.chance(0.15) {
		null := s.direction(80)
		m.Nulls = append(m.Nulls, mask.Null{At: null.At, Given: null.Given, Tolerance: pick(s.dice, 0, 0.01)})
	}
	if s.chance(0.15) {
		notch := mask.Region{Shape: s.shapeAt(s.direction(80).At, s.lobe*s.between(0.1, 0.6))}
		level := s.gainDB - s.between(15, 50)
		if s.chance(0.3) {
			notch.MeanDB = &level
		} else {
			notch.Upper = mask.Flat(level)
		}
		m.Regions = append(m.Regions, notch)
	}
	if m.Polarisation != "" && s.chance(0.6) {
		purity := mask.Region{Shape: s.shapeAt(s.at, s.lobe/2), Component: mask.Cross, Upper: mask.Flat(s.gainDB - s.between(3, 30))}
		m.Regions = append(m.Regions, purity)
	}
	if len(m.Regions) > 0 && s.chance(0.05) {
		m.Regions[s.IntN(len(m.Regions))].Eta = s.between(0, 0.03)
	}
}

func (s *sketch) drawFeed() {
	f := &s.Feed
	if s.chance(0.2) {
		f.Weights = pick(s.dice, design.Amplitude, design.Amplitude, design.Amplitude, design.Equal)
	}
	if !s.chance(0.2) {
		return
	}
	f.Subarray = [2]int{2 + s.IntN(2), 1 + s.IntN(2)}
	f.PhaseShifters = pick(s.dice, design.PerElement, design.PerSubarray)
	if s.chance(0.3) {
		f.Subarray = [2]int{}
		for n := range s.count {
			f.Groups = append(f.Groups, 1+(n+s.IntN(3))/2)
		}
	}
}

func (s *sketch) drawConditions() {
	if s.chance(0.25) {
		width := pick(s.dice, 0.02, 0.1, 0.3) * s.FrequencyHz
		s.Band.FromHz = s.FrequencyHz - width*pick(s.dice, 0, 0.5, s.Float64())
		s.Band.ToHz = s.Band.FromHz + width
		s.Feed.Delays = pick(s.dice, design.Nowhere, design.PerElement, design.PerSubarray)
	}
	// The model moves only the shapes that are drawn round the beam, or follow it.
	enclosed := s.Goal.Kind == design.Beamwidth || len(s.Mask.Regions) > 0
	for len(s.Scan) < 3 && len(s.Mask.Beams) > 0 && enclosed && s.chance(0.25+0.3*float64(len(s.Scan))) {
		s.Scan = append(s.Scan, s.direction(40))
	}
}

func (s *sketch) drawLimits() {
	uniform := mask.Amplitude(s.gainDB) / float64(s.count)
	if s.chance(0.25) && s.Mask.Scale == "" {
		s.Limits.WeightPower = uniform * uniform * float64(s.count) * s.between(0.8, 8)
	}
	if s.chance(0.15) {
		s.Limits.MaxAmplitude = uniform * s.between(0.9, 4)
	}
	if s.chance(0.05) {
		s.Uncertainty = design.Uncertainty{Elements: pick(s.dice, []int{2}, nil), Gain: 0.05, PhaseDeg: 3}
	}
	if s.Feed.Weights == design.Amplitude && s.chance(0.4) {
		s.Limits.DynamicRange = s.between(1, 6)
	}
	// The searches for hardware and for layouts take long, so they get a few small designs.
	if len(s.Scan) > 0 || s.count > 16 || !s.Mask.Domain.IsCut() || !s.chance(0.12) {
		return
	}
	switch s.IntN(5) {
	case 0:
		s.Limits.DynamicRange = s.between(1.5, 6)
	case 1:
		s.Limits.PhaseOnly = true
	case 2:
		s.Hardware = design.Hardware{PhaseBits: 3 + s.IntN(4), AttenuatorStepDB: pick(s.dice, 0, 0.5), AttenuatorRangeDB: pick(s.dice, 0, 15.5)}
	case 3:
		s.Placement.Count = max(2, s.count*2/3)
	default:
		s.Placement = design.Placement{Move: true, MinSpacing: 0.4, Size: [2]float64{0.6 * float64(s.count)}}
	}
}
