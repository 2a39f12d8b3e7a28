package farfield

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// component returns a scan's samples in one polarisation, or nil if the file does not give it.
// Circular polarisations follow the IEEE: with exp(+jωt), a right-hand wave along z is x − jy.
func (s *scan) component(name design.Polarisation) []complex128 {
	if values, ok := s.components[name]; ok {
		return slices.Clone(values)
	}
	eTheta, ePhi := s.components[design.Theta], s.components[design.Phi]
	weights, ok := map[design.Polarisation][2]complex128{
		design.LudwigX:   {1, 0},
		design.LudwigY:   {0, 1},
		design.RightHand: {math.Sqrt2 / 2, 1i * math.Sqrt2 / 2},
		design.LeftHand:  {math.Sqrt2 / 2, -1i * math.Sqrt2 / 2},
	}[name]
	if !ok || eTheta == nil || ePhi == nil || s.phaseless {
		return nil
	}
	values := make([]complex128, len(eTheta))
	for j, phi := range s.phi {
		turn := polar(1, phi)
		cos, sin := complex(real(turn), 0), complex(imag(turn), 0)
		ofTheta, ofPhi := weights[0]*cos+weights[1]*sin, weights[1]*cos-weights[0]*sin
		for k := j; k < len(values); k += len(s.phi) {
			values[k] = ofTheta*eTheta[k] + ofPhi*ePhi[k]
		}
	}
	return values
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
	case asked != "" && len(first.components) == 1 && first.components[total] != nil:
		return total, nil
	case asked != "":
		return asked, nil
	case first.phaseless && first.components[total] != nil:
		return total, nil
	}
	candidates := []design.Polarisation{design.Theta, design.Phi, design.LudwigX, design.LudwigY, design.RightHand, design.LeftHand, "co-polar", "cross-polar"}
	if throughZenith {
		candidates = candidates[2:]
	}
	powers := make([]float64, len(candidates))
	for _, s := range scans {
		weights := s.domainWeights(domain)
		for i, name := range candidates {
			for k, value := range s.component(name) {
				powers[i] += weights[k] * abs2(value)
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

func (s *scan) lacks(name design.Polarisation) error {
	return fmt.Errorf("%s: it gives %q, from which the polarisation %q cannot be made; choose another, or export Eθ and Eφ with their phases",
		s.name, slices.Sorted(maps.Keys(s.components)), name)
}
