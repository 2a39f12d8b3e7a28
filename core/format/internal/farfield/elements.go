package farfield

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// Use says how patterns are to become elements.
type Use struct {
	Domain       mask.Domain
	Positions    []r3.Vec              // of the elements, in wavelengths; not needed for a single pattern
	Reference    design.PhaseReference // empty is what the files' format implies
	Polarisation design.Polarisation   // empty is the strongest in the domain
}

// Elements returns one element for all the positions, or one for each, at the files' own scale.
// One pattern for all is taken to be that of an element at the file's origin.
func (set *Set) Elements(use Use) ([]*array.Table, error) {
	count := len(set.ports)
	if count == 0 || count != 1 && count != len(use.Positions) {
		return nil, fmt.Errorf("there are %d patterns for %d elements; give one for all, or one for each", count, len(use.Positions))
	}
	scans := make([]*scan, count)
	for i, port := range set.ports {
		var err error
		if scans[i], err = widest(port, use.Domain).placed(use.Domain); err != nil {
			return nil, err
		}
	}
	name, err := choosePolarisation(scans, use.Polarisation, use.Domain)
	if err != nil {
		return nil, err
	}
	// Files that each name an origin of their own were taken at their elements.
	ownOrigins := slices.ContainsFunc(scans, func(s *scan) bool { return s.origin != scans[0].origin })
	tables := make([]*array.Table, count)
	var first, firstOtherwise []complex128
	var winding, windingOtherwise float64
	for i, s := range scans {
		values := s.component(name)
		if values == nil {
			return nil, s.lacks(name)
		}
		if count > 1 {
			other := s.movedTo(use.Positions[i], values, ownOrigins)
			if reference := cmp.Or(use.Reference, s.reference); reference == design.AtOrigin && (use.Reference != "" || !ownOrigins) {
				values, other = other, values
			}
			if i == 0 {
				first, firstOtherwise = values, other
			}
			winding, windingOtherwise = winding+s.winding(values, first), windingOtherwise+s.winding(other, firstOtherwise)
		}
		if tables[i], err = array.NewTable(s.theta, s.phi, values); err != nil {
			return nil, fmt.Errorf("%s: %w; export it again", s.name, err)
		}
	}
	// A phase taken at the wrong place winds with the angle, and would steer the beam astray.
	if use.Reference == "" && windingOtherwise < winding/3 {
		return nil, errors.New(`the patterns' phases do not look as if they were taken where their format implies; ` +
			`set element.phase_reference to "origin" or "element"`)
	}
	return tables, nil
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
	switch {
	case s.loneAngle == "":
		return s, nil
	case !domain.IsCut():
		return nil, fmt.Errorf("%s: it is one cut, but the domain is %q; give a pattern over θ and φ", s.name, domain)
	case s.loneAngle != "angle" && (s.loneAngle == "theta") != (domain == mask.Broadside):
		return nil, fmt.Errorf(`%s: it is a cut in %s, which is not the angle of the domain %q; if the two are the same, head its column "angle"`, s.name, s.loneAngle, domain)
	case domain == mask.Broadside:
		return s, nil
	}
	horizon := *s
	horizon.theta, horizon.phi = []float64{90}, s.theta
	return &horizon, nil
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
