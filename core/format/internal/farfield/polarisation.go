package farfield

import (
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// The components of a file that does not say which polarisation is the wanted one.
const (
	coPolar    design.Polarisation = "co-polar"
	crossPolar design.Polarisation = "cross-polar"
)

// partner returns the component that is orthogonal to one. That of the total is no component.
func partner(name design.Polarisation) design.Polarisation {
	switch name {
	case total:
		return ""
	case coPolar:
		return crossPolar
	case crossPolar:
		return coPolar
	}
	return design.Polarisation(array.Polarisation(name).Orthogonal())
}

// unitVector returns the θ and φ parts of a polarisation's unit vector at φ.
// Circular polarisations follow the IEEE: with exp(+jωt), a right-hand wave along z is x − jy.
func unitVector(name design.Polarisation, phi float64) (ofTheta, ofPhi complex128) {
	turn := polar(1, phi)
	cos, sin := complex(real(turn), 0), complex(imag(turn), 0)
	const half = math.Sqrt2 / 2
	switch name {
	case design.Theta:
		return 1, 0
	case design.Phi:
		return 0, 1
	case design.LudwigX:
		return cos, -sin
	case design.LudwigY:
		return sin, cos
	case design.RightHand:
		return half * (cos - 1i*sin), half * (-sin - 1i*cos)
	default:
		return half * (cos + 1i*sin), half * (-sin + 1i*cos)
	}
}

// toSpherical returns Eθ and Eφ, from the components along a polarisation and its partner.
func toSpherical(name design.Polarisation, phi float64, co, cross complex128) (eTheta, ePhi complex128) {
	coTheta, coPhi := unitVector(name, phi)
	crossTheta, crossPhi := unitVector(partner(name), phi)
	return co*coTheta + cross*crossTheta, co*coPhi + cross*crossPhi
}

// basis returns a polarisation that the scan gives together with its partner, or nothing.
func (s *scan) basis() design.Polarisation {
	for _, name := range []design.Polarisation{design.Theta, design.LudwigX, design.RightHand, coPolar} {
		if s.components[name] != nil && s.components[partner(name)] != nil {
			return name
		}
	}
	return ""
}

// isVector reports whether the scan gives the whole field, so that any polarisation can be made.
func (s *scan) isVector() bool { return !s.phaseless && s.basis() != "" && s.basis() != coPolar }

// gives reports whether component returns anything.
func (s *scan) gives(name design.Polarisation) bool {
	return s.components[name] != nil || s.isVector() && slices.Contains(array.Polarisations(), array.Polarisation(name))
}

// component returns a scan's samples in one polarisation, or nil if the file does not give it.
func (s *scan) component(name design.Polarisation) []complex128 {
	if values, ok := s.components[name]; ok || !s.gives(name) {
		return slices.Clone(values)
	}
	basis := s.basis()
	co, cross := s.components[basis], s.components[partner(basis)]
	values := make([]complex128, len(co))
	for j, phi := range s.phi {
		wantedTheta, wantedPhi := unitVector(name, phi)
		along := func(given design.Polarisation) complex128 {
			ofTheta, ofPhi := unitVector(given, phi)
			return ofTheta*cmplx.Conj(wantedTheta) + ofPhi*cmplx.Conj(wantedPhi)
		}
		ofCo, ofCross := along(basis), along(partner(basis))
		for k := j; k < len(values); k += len(s.phi) {
			values[k] = ofCo*co[k] + ofCross*cross[k]
		}
	}
	return values
}

// power returns the sum of a component's squares, each times its weight.
func (s *scan) power(name design.Polarisation, weights []float64) (sum float64) {
	for k, value := range s.component(name) {
		sum += weights[k] * abs2(value)
	}
	return sum
}

func abs2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// radiatesAtZenith reports whether a vector field is alive at θ = 0, where its θ and φ components
// change sign, and Ludwig's x and y do not.
func (s *scan) radiatesAtZenith() bool {
	eTheta, ePhi := s.components[design.Theta], s.components[design.Phi]
	row, found := slices.BinarySearch(s.theta, 0)
	if eTheta == nil || ePhi == nil || s.phaseless || !found {
		return false
	}
	power := func(k int) float64 { return abs2(eTheta[k]) + abs2(ePhi[k]) }
	peak := 0.0
	for k := range eTheta {
		peak = max(peak, power(k))
	}
	return power(row*len(s.phi)) > 1e-3*peak
}

// domainWeights returns how much each sample counts toward the power in a domain.
func (s *scan) domainWeights(domain mask.Domain) []float64 {
	weights := make([]float64, 0, len(s.theta)*len(s.phi))
	for _, theta := range s.theta {
		for _, phi := range s.phi {
			r := array.Direction(theta, phi)
			inside := r.Z > -1e-9
			switch domain {
			case mask.Broadside:
				inside = inside && math.Abs(r.Y) < 1e-9
			case mask.Elevation:
				inside = inside && math.Abs(r.X) < 1e-9
			case mask.Sphere:
				inside = true
			case mask.Axis:
				inside = math.Abs(r.Z) < 1e-9 && r.Y > -1e-9
			case mask.Azimuth:
				inside = math.Abs(r.Z) < 1e-9
			}
			weight := 1e-9 // so that a grid that straddles a cut still has a strongest component
			if inside {
				weight += math.Hypot(r.X, r.Y)
			}
			weights = append(weights, weight)
		}
	}
	return weights
}

// choosePolarisation returns the component to use: the one asked for, or the strongest in the domain.
func choosePolarisation(scans []*scan, asked design.Polarisation, domain mask.Domain) (design.Polarisation, error) {
	first := scans[0]
	throughZenith := domain != mask.Axis && domain != mask.Azimuth && slices.ContainsFunc(scans, (*scan).radiatesAtZenith)
	switch {
	case throughZenith && domain == mask.Broadside && asked == design.Theta:
		return design.LudwigX, nil // the same on this cut, without the change of sign
	case throughZenith && domain == mask.Broadside && asked == design.Phi:
		return design.LudwigY, nil
	case throughZenith && domain == mask.Elevation && asked == design.Theta:
		return design.LudwigY, nil
	case throughZenith && domain == mask.Elevation && asked == design.Phi:
		return design.LudwigX, nil
	case asked != "" && len(first.components) == 1 && first.components[total] != nil:
		return total, nil
	case asked != "":
		return asked, nil
	case first.phaseless && first.components[total] != nil:
		return total, nil
	}
	candidates := []design.Polarisation{design.Theta, design.Phi, design.LudwigX, design.LudwigY, design.RightHand, design.LeftHand, coPolar, crossPolar}
	if throughZenith {
		candidates = candidates[2:]
	}
	powers := make([]float64, len(candidates))
	for _, s := range scans {
		weights := s.domainWeights(domain)
		for i, name := range candidates {
			if s.basis() == design.Theta || s.components[name] != nil { // a file that names its own polarisation is taken at its word
				powers[i] += s.power(name, weights)
			}
		}
	}
	best, most := total, 0.0
	for i, name := range candidates {
		if powers[i] > 1.02*most { // a near tie goes to the plainer one
			best, most = name, powers[i]
		}
	}
	if most == 0 && first.components[total] == nil {
		return "", fmt.Errorf("%s: the pattern is zero everywhere; excite the port, and export it again", first.name)
	}
	return best, nil
}

// carrier returns the polarisation in which a scan's whole field is best kept, with its partner,
// for a mask that wants one polarisation. Turned says that the mask's axes are not the file's.
func (s *scan) carrier(wanted design.Polarisation, turned bool) (design.Polarisation, error) {
	name := s.basis()
	switch {
	case s.isVector() && s.basis() == design.Theta && !s.radiatesAtZenith() && s.theta[0] >= 0 && s.theta[len(s.theta)-1] <= 180:
	case s.isVector():
		name = design.LudwigX // which keeps its sign through the zenith
	case s.components[coPolar] != nil:
		return coPolar, nil
	case s.components[wanted] != nil && (name == "" || !turned):
		return wanted, nil
	case name == "" && s.components[total] != nil:
		return total, nil
	default:
		return "", s.lacks(wanted)
	}
	if weights := s.domainWeights(mask.Sphere); s.power(partner(name), weights) > s.power(name, weights) {
		return partner(name), nil
	}
	return name, nil
}

func (s *scan) lacks(name design.Polarisation) error {
	return fmt.Errorf("%s: it gives %q, from which the polarisation %q cannot be made; choose another, or export Eθ and Eφ with their phases",
		s.name, slices.Sorted(maps.Keys(s.components)), name)
}
