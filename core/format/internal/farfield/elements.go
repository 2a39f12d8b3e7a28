package farfield

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// Use says how patterns are to become elements.
type Use struct {
	Domain       mask.Domain
	Positions    []r3.Vec              // of the elements, in wavelengths; not needed for a single pattern
	Turns        []array.Rotation      // of the elements, or none
	Reference    design.PhaseReference // empty is what the files' format implies
	Polarisation design.Polarisation   // empty is the strongest in the domain
	Wanted       array.Polarisation    // the mask's, under which the whole field counts
	InGain       bool                  // whether levels are dBi
	Hz           float64               // a frequency of the Set's Band, or 0 for its centre
}

// fitting is a Set on its way to becoming elements.
type fitting struct {
	Use
	set    *Set
	scans  []*scan
	names  []design.Polarisation // the component of each scan that is its Field
	warner warner
}

// Elements returns one pattern for all the positions, or one for each, at the files' own scale unless levels are dBi.
// One pattern for all is taken to be that of an element at the file's origin.
func (set *Set) Elements(use Use) ([]Pattern, error) {
	if count := set.Len(); count == 0 || count != 1 && count != len(use.Positions) {
		return nil, fmt.Errorf("there are %d patterns for %d elements; give one for all, or one for each", count, len(use.Positions))
	}
	f := &fitting{Use: use, set: set}
	if err := f.chooseScans(); err != nil {
		return nil, err
	}
	if err := f.chooseComponents(); err != nil {
		return nil, err
	}
	f.warnOfUse()
	source := &Source{Digest: set.Digest, Warnings: f.warner.warnings(), Polarisation: use.Polarisation}
	if use.Wanted == "" {
		source.Polarisation = f.names[0]
	}
	return f.patterns(source)
}

// ownDomain returns the directions that matter in the elements' own axes.
func (f *fitting) ownDomain() mask.Domain {
	if slices.ContainsFunc(f.Turns, func(turn array.Rotation) bool { return turn != array.Rotation{} }) {
		return mask.Sphere
	}
	return f.Domain
}

func (f *fitting) chooseScans() error {
	for _, file := range f.set.files {
		for _, note := range file.notes {
			f.warner.add(file.name, "%s", note)
		}
		for _, port := range file.at(f.Hz).ports {
			s := widest(port, f.ownDomain())
			if len(port) > 1 {
				f.warner.add(file.name, "an excitation has %d patterns that do not make one grid, and only the one that reaches "+
					"the most of the domain, or else the first, is used", len(port))
			}
			var err error
			if s.planet == nil {
				s, err = s.placed(f.Domain)
			} else {
				var how string
				s, how, err = s.planet.placed(s, f.ownDomain())
				f.warner.add(file.name, "%s", how)
			}
			if err != nil {
				return err
			}
			f.scans = append(f.scans, s)
		}
	}
	return nil
}

func (f *fitting) chooseComponents() error {
	if f.Wanted == "" {
		name, err := choosePolarisation(f.scans, f.Polarisation, f.ownDomain())
		f.names = slices.Repeat([]design.Polarisation{name}, len(f.scans))
		return err
	}
	for _, s := range f.scans {
		name, err := s.carrier(design.Polarisation(f.Wanted), f.ownDomain() != f.Domain)
		if err != nil {
			return err
		}
		f.names = append(f.names, name)
	}
	return nil
}

// toGain returns the one factor that turns all the scans into square roots of gain, or 0.
// They share it, so that the weights stay what the files were driven with.
func (f *fitting) toGain() float64 {
	const widestRange = 1e4 // no antenna's field is so far from its gain
	sum := 0.0
	for _, s := range f.scans {
		if !(s.toGain > 1/widestRange && s.toGain < widestRange) {
			return 0
		}
		sum += 1 / (s.toGain * s.toGain)
	}
	return math.Sqrt(float64(len(f.scans)) / sum)
}

func (f *fitting) patterns(source *Source) ([]Pattern, error) {
	scale, toGain := 1.0, f.toGain()
	if f.InGain && toGain > 0 {
		scale, toGain = toGain, 1
	}
	// Files that each name an origin of their own were taken at their elements.
	ownOrigins := slices.ContainsFunc(f.scans, func(s *scan) bool { return s.origin != f.scans[0].origin })
	patterns := make([]Pattern, len(f.scans))
	var first, firstOtherwise []complex128
	var winding, windingOtherwise float64
	for i, s := range f.scans {
		name := f.names[i]
		if !s.gives(name) {
			return nil, s.lacks(name)
		}
		atOrigin := len(f.scans) > 1 && cmp.Or(f.Reference, s.reference) == design.AtOrigin && (f.Reference != "" || !ownOrigins)
		samples := func(name design.Polarisation, atOrigin bool) []complex128 {
			if !s.gives(name) {
				return make([]complex128, len(s.theta)*len(s.phi))
			}
			values := s.component(name)
			cmplxs.ScaleReal(scale, values)
			if atOrigin {
				return s.movedTo(f.ownPosition(i), values, ownOrigins)
			}
			return values
		}
		values := samples(name, atOrigin)
		if len(f.scans) > 1 && f.Reference == "" {
			other := samples(name, !atOrigin)
			if i == 0 {
				first, firstOtherwise = values, other
			}
			winding += s.winding(values, first)
			windingOtherwise += s.winding(other, firstOtherwise)
		}
		table, err := array.NewTable(s.theta, s.phi, values)
		if err != nil {
			return nil, fmt.Errorf("%s: %w; export it again", s.name, err)
		}
		pattern := scalar{table, source, toGain}
		patterns[i] = &pattern
		if s.gives(partner(name)) || f.Wanted != "" && name != total {
			cross := sync.OnceValue(func() *array.Table { return table.Companion(samples(partner(name), atOrigin)) })
			patterns[i] = &vector{pattern, f.polarisationOf(name), cross}
		}
	}
	// A phase taken at the wrong place winds with the angle, and would steer the beam astray.
	if windingOtherwise < winding/3 {
		return nil, errors.New(`the patterns' phases do not look as if they were taken where their format implies; ` +
			`set element.phase_reference to "origin" or "element"`)
	}
	return patterns, nil
}

// ownPosition returns an element's position in the axes that its pattern is given in.
func (f *fitting) ownPosition(i int) r3.Vec {
	p := f.Positions[i]
	if i >= len(f.Turns) {
		return p
	}
	axes := f.Turns[i].Axes()
	return r3.Vec{X: r3.Dot(p, axes[0]), Y: r3.Dot(p, axes[1]), Z: r3.Dot(p, axes[2])}
}

// polarisationOf returns what a component stands for. A file's co-polar one is what the design says that it radiates.
func (f *fitting) polarisationOf(name design.Polarisation) array.Polarisation {
	if name != coPolar && name != crossPolar && name != total {
		return array.Polarisation(name)
	}
	if f.Wanted == "" {
		return array.LudwigX // only its power counts
	}
	return cmp.Or(array.Polarisation(f.Polarisation), f.Wanted)
}

// widest returns the scan that reaches the most of a domain.
func widest(scans []*scan, domain mask.Domain) *scan {
	if len(scans) == 1 {
		return scans[0]
	}
	reach := func(s *scan) (sum float64) {
		for _, weight := range s.domainWeights(domain) {
			sum += weight
		}
		return sum
	}
	return slices.MaxFunc(scans, func(a, b *scan) int { return cmp.Compare(reach(a), reach(b)) })
}

// placed lays a cut whose plane is not given in the plane of the domain.
func (s *scan) placed(domain mask.Domain) (*scan, error) {
	suits := map[string]bool{
		"angle":     true,
		"theta":     domain == mask.Broadside || domain == mask.Elevation,
		"phi":       domain == mask.Axis || domain == mask.Azimuth,
		"azimuth":   domain != mask.Elevation,
		"elevation": domain == mask.Elevation,
	}
	cut := *s
	switch {
	case s.loneAngle == "":
	case !domain.IsCut():
		return nil, fmt.Errorf("%s: it is one cut, but the domain is %q; give a pattern over θ and φ", s.name, domain)
	case !suits[s.loneAngle]:
		return nil, fmt.Errorf(`%s: it is a cut in %s, which is not the angle of the domain %q; if the two are the same, head its column "angle"`,
			s.name, s.loneAngle, domain)
	case domain == mask.Elevation:
		cut.phi = []float64{90}
	case domain != mask.Broadside:
		cut.theta, cut.phi = []float64{90}, s.theta
	}
	return &cut, nil
}

// movedTo returns values whose phase was taken at the origin, with it taken at a position instead.
func (s *scan) movedTo(position r3.Vec, values []complex128, ignoreOrigin bool) []complex128 {
	if !ignoreOrigin {
		position = r3.Sub(position, r3.Scale(s.hertz/design.SpeedOfLight, s.origin))
	}
	moved := make([]complex128, len(values))
	for k, value := range values {
		r := array.Direction(s.theta[k/len(s.phi)], s.phi[k%len(s.phi)])
		moved[k] = value * cmplx.Rect(1, -2*math.Pi*r3.Dot(r, position))
	}
	return moved
}

// winding measures how fast the phase of one pattern turns against that of another on the same grid.
func (s *scan) winding(values, against []complex128) (sum float64) {
	if len(values) != len(against) {
		return 0
	}
	step := func(a, b int) {
		turn := values[a] * cmplx.Conj(against[a]) * cmplx.Conj(values[b]) * against[b]
		sum += math.Sqrt(abs2(turn)) - real(turn)
	}
	for k := range values {
		if k%len(s.phi) > 0 {
			step(k, k-1)
		}
		if k >= len(s.phi) {
			step(k, k-len(s.phi))
		}
	}
	return sum
}
