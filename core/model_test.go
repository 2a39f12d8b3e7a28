package core_test

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// model is a design's field, summed term by term from the formulas of docs/design-file.md.
// It shares none of the engine's patterns, polarisations, feed or steering.
type model struct {
	design    *design.Design
	mask      mask.Mask // with any edge that was searched for
	positions []r3.Vec  // in wavelengths
	groups    []int
	centroids []r3.Vec
	turns     []array.Rotation
	// measured stands in for the formulas where files or coupling give the patterns.
	measured *array.Array
}

func modelOf(d *design.Design, r *core.Result) *model {
	m := &model{design: d, mask: r.Mask, turns: d.Array.Turns()}
	if d.Element.Kind == design.Files || d.Coupling.Kind != "" {
		m.measured = r.Array
	}
	layout := r.Positions
	if layout == nil {
		layout, _ = d.Array.Layout() // the design is valid
	}
	for _, p := range layout {
		m.positions = append(m.positions, r3.Scale(d.WavelengthsPerUnit(), p))
	}
	m.groups, _ = d.Subarrays()
	for _, group := range m.groups {
		sum, members := r3.Vec{}, 0.0
		for n, other := range m.groups {
			if other == group {
				sum = r3.Add(sum, m.positions[n])
				members++
			}
		}
		m.centroids = append(m.centroids, r3.Scale(1/members, sum))
	}
	return m
}

// aperture returns the array's size in wavelengths, at the top of the band.
func (m *model) aperture() (size float64) {
	for _, p := range m.positions {
		size = max(size, r3.Norm(r3.Sub(p, m.positions[0])))
	}
	return size * slices.Max(m.ratios(2))
}

// ratios returns so many of f/f₀ from edge to edge of the band.
func (m *model) ratios(count int) (ratios []float64) {
	band := m.design.Band
	if band == (design.Band{}) {
		return []float64{1}
	}
	for k := range count {
		ratios = append(ratios, (band.FromHz+(band.ToHz-band.FromHz)*float64(k)/float64(count-1))/m.design.FrequencyHz)
	}
	return ratios
}

// state is the array steered to one beam, at one frequency.
type state struct {
	beam    int
	ratio   float64
	drive   []complex128 // what multiplies each of the first beam's weights
	regions []mask.Region
}

func (m *model) nominal() state {
	return state{ratio: 1, drive: slices.Repeat([]complex128{1}, len(m.positions))}
}

func (m *model) standsAt(stage design.Stage) []r3.Vec {
	if stage == design.PerSubarray {
		return m.centroids
	}
	return m.positions
}

func phasor(turns float64) complex128 { return cmplx.Rect(1, 2*math.Pi*turns) }

// states returns every beam at so many frequencies, each scaled to the first beam's gain under some weights.
func (m *model) states(weights []complex128, frequencies int) (states []state) {
	feed, first := m.design.Feed, m.mask.Domain.Direction(m.mask.Aim())
	level := cmplx.Abs(m.field(weights, first))
	for beam, to := range append([]mask.Bearing{{At: m.mask.Aim()}}, m.design.Scan...) {
		aim := m.mask.Domain.Direction(to.At)
		steering := make([]complex128, len(weights))
		for n, q := range m.standsAt(feed.PhaseShifters) {
			steering[n] = phasor(-r3.Dot(r3.Sub(aim, first), q))
		}
		regions := m.mask.Regions
		if beam > 0 {
			own, _ := m.rows(aim, state{ratio: 1, drive: steering})
			cmplxs.ScaleReal(level/cmplx.Abs(sumOfProducts(own, weights)), steering)
			regions = m.regionsToward(to.At)
		}
		for _, ratio := range m.ratios(frequencies) {
			drive := slices.Clone(steering)
			if feed.Delays == design.PerElement || feed.Delays == design.PerSubarray {
				for n, d := range m.standsAt(feed.Delays) {
					drive[n] *= phasor(-(ratio - 1) * r3.Dot(aim, d))
				}
			}
			states = append(states, state{beam, ratio, drive, regions})
		}
	}
	return states
}

// regionsToward moves the shapes that go with the beam. It knows the masks that have one drawn round it, with flat levels.
func (m *model) regionsToward(to mask.Point) []mask.Region {
	regions := m.mask.Clone().Regions
	for i := range regions {
		m.carry(&regions[i].Shape, to)
		for k := range regions[i].Except {
			m.carry(&regions[i].Except[k], to)
		}
	}
	return regions
}

func (m *model) carry(s *mask.Shape, to mask.Point) {
	domain, from := m.mask.Domain, m.mask.Aim()
	switch {
	case s.Kind == mask.OffAxis:
		if !s.Anchored {
			s.Centre = to
		}
	case !(&mask.Region{Shape: *s}).Contains(domain, from):
	case s.Kind == mask.Span:
		s.From = carryAngle(domain, s.From, from.X, to.X)
		s.To = carryAngle(domain, s.To, from.X, to.X)
	case s.Kind == mask.Sector:
		before := mask.AzEl.Angles(domain.Direction(from))
		after := mask.AzEl.Angles(domain.Direction(to))
		for end := range 2 {
			s.Az[end] += after.First - before.First
			s.El[end] = min(90, max(-90, s.El[end]+after.Second-before.Second))
		}
	default:
		shifted := func(p mask.Point) mask.Point { return mask.Point{X: p.X + to.X - from.X, Y: p.Y + to.Y - from.Y} }
		s.Centre = shifted(s.Centre)
		for k, corner := range s.Corners {
			s.Corners[k] = shifted(corner)
		}
	}
}

// carryAngle keeps an angle's offset from the beam: on the circle as it is, and otherwise in its sine.
// One that reaches an end of the cut goes past it.
func carryAngle(domain mask.Domain, angle, from, to float64) float64 {
	if domain.IsCircle() {
		return angle + to - from
	}
	low, high := domain.Range()
	middle := (low + high) / 2
	sine := func(angle float64) float64 { return math.Sin((angle - middle) * degree) }
	carried := sine(angle) + sine(to) - sine(from)
	switch {
	case angle <= low || angle < high && carried <= -1:
		return low - 1
	case angle >= high || carried >= 1:
		return high + 1
	}
	return middle + math.Asin(carried)/degree
}

func sumOfProducts(row, weights []complex128) (sum complex128) {
	for n, w := range weights {
		sum += row[n] * w
	}
	return sum
}

// field returns the first beam's co-polar field at the design's frequency.
func (m *model) field(weights []complex128, r r3.Vec) complex128 {
	co, _ := m.rows(r, m.nominal())
	return sumOfProducts(co, weights)
}

// rows returns what multiplies each weight in the two components of the field.
func (m *model) rows(r r3.Vec, s state) (co, cross []complex128) {
	count := len(m.positions)
	both := make([]complex128, 2*count)
	co, cross = both[:count], both[count:]
	if m.measured != nil {
		m.measured.Tuned(s.ratio).Steering(co, r)
		cmplxs.Mul(co, s.drive)
		return co, cross
	}
	alike := m.turns == nil && m.design.Element.Overrides == nil
	var own, other complex128
	for n, p := range m.positions {
		if n == 0 || !alike {
			own, other = m.element(n, r)
		}
		path := s.drive[n] * phasor(s.ratio*r3.Dot(r, p))
		co[n], cross[n] = own*path, other*path
	}
	return co, cross
}

// limited returns the rows of the one or two components whose length a region limits.
func (m *model) limited(region *mask.Region, at mask.Point, s state) [][]complex128 {
	co, cross := m.rows(m.mask.Domain.Direction(at), s)
	switch region.Component {
	case mask.Cross:
		return [][]complex128{cross}
	case mask.Total:
		return [][]complex128{co, cross}
	}
	return [][]complex128{co}
}

// turned returns Rz(φ)·Ry(θ)·Rz(ψ)·v.
func turned(t array.Rotation, v r3.Vec) r3.Vec {
	turn := func(a, b *float64, degrees float64) {
		if degrees != 0 {
			sin, cos := math.Sincos(degrees * degree)
			*a, *b = cos**a-sin**b, sin**a+cos**b
		}
	}
	turn(&v.X, &v.Y, t.Psi)
	turn(&v.Z, &v.X, t.Theta)
	turn(&v.X, &v.Y, t.Phi)
	return v
}

// element returns one element's co-polar and cross-polar field.
func (m *model) element(n int, r r3.Vec) (co, cross complex128) {
	e, wanted := m.design.Element, m.mask.Polarisation
	for _, o := range e.Overrides {
		if slices.Contains(o.Elements, n+1) {
			e.Kind, e.Axis, e.Exponent = o.Kind, o.Axis, o.Exponent
		}
	}
	var turn array.Rotation
	if m.turns != nil {
		turn = m.turns[n]
	}
	local := turned(array.Rotation{Phi: -turn.Psi, Theta: -turn.Theta, Psi: -turn.Phi}, r)
	for _, cosine := range []*float64{&local.X, &local.Y, &local.Z} {
		if math.Abs(*cosine) < 1e-15 { // or at a pole of the pattern, rounding error would choose the angle
			*cosine = 0
		}
	}
	size := complex(amplitudeOf(e, local), 0)
	if wanted == "" || size == 0 {
		return size, 0
	}
	re, im := unitVector(cmp.Or(array.Polarisation(e.Polarisation), wanted), local)
	if e.Kind == design.Sine || e.Kind == design.Dipole {
		re = r3.Unit(r3.Cross(local, r3.Cross(e.Axis.Vector(), local)))
		im = r3.Vec{}
	}
	re, im = turned(turn, re), turned(turn, im)
	along := func(p array.Polarisation) complex128 {
		a, b := unitVector(p, r)
		return size * complex(r3.Dot(re, a)+r3.Dot(im, b), r3.Dot(im, a)-r3.Dot(re, b))
	}
	return along(wanted), along(wanted.Orthogonal())
}

func amplitudeOf(e design.Element, r r3.Vec) float64 {
	const rounding = 1e-14 // of a cosine that is 0 or 1
	gain, exponent := math.Pow(10, e.GainDBi/20), cmp.Or(e.Exponent, 1)
	cos := r3.Dot(r, e.Axis.Vector())
	switch sinSquared := 1 - cos*cos; e.Kind {
	case design.Panel:
		az := math.Atan2(r.X, r.Z+0) / degree
		el := math.Atan2(r.Y, math.Hypot(r.X, r.Z)) / degree
		return math.Pow(10, (8-min(12*(az*az+el*el)/(65*65), 30))/20)
	case design.Cosine:
		if cos < rounding {
			return 0
		}
		return gain * math.Pow(cos, exponent)
	case design.Sine, design.Dipole:
		if sinSquared < rounding {
			return 0
		}
		if e.Kind == design.Sine {
			return gain * math.Pow(sinSquared, exponent/2)
		}
		return gain * math.Cos(math.Pi/2*cos) / math.Sqrt(sinSquared)
	}
	return gain
}

// unitVector returns the real and the imaginary part of a polarisation's unit vector.
func unitVector(p array.Polarisation, r r3.Vec) (re, im r3.Vec) {
	// Ludwig's x and y are the axes, turned from the zenith straight to r.
	phi := math.Atan2(r.Y+0, r.X+0) / degree
	turn := array.Rotation{Phi: phi, Theta: math.Atan2(math.Hypot(r.X, r.Y), r.Z) / degree, Psi: -phi}
	if p == array.Theta || p == array.Phi {
		turn.Psi = 0
	}
	switch p {
	case array.Theta, array.LudwigX:
		re = r3.Vec{X: 1}
	case array.Phi, array.LudwigY:
		re = r3.Vec{Y: 1}
	case array.RightHand:
		re, im = r3.Vec{X: 1 / math.Sqrt2}, r3.Vec{Y: -1 / math.Sqrt2}
	case array.LeftHand:
		re, im = r3.Vec{X: 1 / math.Sqrt2}, r3.Vec{Y: 1 / math.Sqrt2}
	}
	return turned(turn, re), turned(turn, im)
}

// slopeRow returns the row of ∂F at the first null, by a central difference.
func (m *model) slopeRow() []complex128 {
	const radians = 1e-6
	domain, null := m.mask.Domain, m.mask.Nulls[0].At
	side := func(sign float64) []complex128 {
		step := mask.Point{X: sign * radians / domain.Unit()}
		if m.design.Goal.Along == design.V {
			step = mask.Point{Y: step.X}
		}
		co, _ := m.rows(domain.Direction(domain.Step(null, step)), m.nominal())
		return co
	}
	row := side(1)
	cmplxs.Sub(row, side(-1))
	cmplxs.ScaleReal(1/(2*radians), row)
	return row
}

// control returns the index of the x that drives an element, and the factor from x to its weight.
func (m *model) control(n int) (index int, factor complex128) {
	feed := m.design.Feed
	index = n
	switch {
	case feed.Weights == design.Equal:
		index = 0
	case m.groups != nil:
		index = m.groups[n]
	}
	return index, phasor(-r3.Dot(m.mask.Domain.Direction(m.mask.Aim()), m.standsAt(feed.PhaseShifters)[n]))
}

// inside returns points that cover a region evenly, about a step apart, in radians or direction cosines.
func (m *model) inside(region *mask.Region, step float64) []mask.Point {
	domain := m.mask.Domain
	if grid := m.design.Solver.Grid; grid > 0 {
		return region.GridPoints(domain, grid)
	}
	step /= domain.Unit()
	if domain != mask.Sphere {
		return region.GridPoints(domain, step)
	}
	var points []mask.Point
	for theta := step / 2; theta < 180; theta += step {
		for phi := step / 3; phi < 360; phi += step / math.Sin(theta*degree) {
			points = append(points, mask.Point{X: theta, Y: phi})
		}
	}
	return slices.DeleteFunc(points, func(p mask.Point) bool { return !region.Contains(domain, p) })
}

// border is inside, for a region's border. On a grid, that counts for nothing.
func (m *model) border(region *mask.Region, step float64) (points []mask.Point) {
	domain := m.mask.Domain
	if m.design.Solver.Grid > 0 {
		return nil
	}
	for _, c := range region.Curves(domain) {
		steps := 1.0
		if !domain.IsCut() {
			steps = max(1, math.Ceil(8*domain.Distance(c.At(0), c.At(0.25))*domain.Unit()/step))
		}
		for i := 0.0; i <= steps; i++ {
			points = append(points, c.At(i/steps))
		}
	}
	return points
}
