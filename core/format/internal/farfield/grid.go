package farfield

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// arrange puts samples that came in any order on their grid.
func (s *scan) arrange() error {
	if len(s.theta) == 0 || len(s.theta) > design.MaxSamples {
		return text.Errorf(s.line, "the pattern has %d samples; export from 1 to the limit of %d", len(s.theta), design.MaxSamples)
	}
	for i := range s.theta {
		s.theta[i], s.phi[i] = snap(s.theta[i]), snap(s.phi[i])
		if max(math.Abs(s.theta[i]), math.Abs(s.phi[i])) > 720 {
			return text.Errorf(s.line, "θ = %g and φ = %g are not angles in degrees; check the order of the columns", s.theta[i], s.phi[i])
		}
	}
	if err := s.checkValues(); err != nil {
		return text.Errorf(s.line, "%w", err)
	}
	if folded := s.folded(); folded != nil && folded.fillGrid() == nil {
		*s = *folded
		return nil
	}
	err := s.fillGrid()
	if err == nil {
		return nil
	}
	for _, mend := range []func() *scan{s.unfolded, s.withWholePoles} {
		if mended := mend(); mended != nil && mended.fillGrid() == nil {
			*s = *mended
			return nil
		}
	}
	return text.Errorf(s.line, "%w", err)
}

// checkValues makes sure that each value is in range, and that a direction that is repeated repeats its value.
func (s *scan) checkValues() error {
	const largestPower, rounding = 1e50, 1e-3
	first := make(map[[2]float64]int, len(s.theta))
	for k := range s.theta {
		direction := [2]float64{s.theta[k], s.phi[k]}
		earlier, repeated := first[direction]
		if !repeated {
			first[direction] = k
		}
		for _, values := range s.components {
			if !(abs2(values[k]) < largestPower) {
				return errors.New("a value of the pattern is out of range; export it again")
			}
			if repeated && cmplx.Abs(values[k]-values[earlier]) > rounding*cmplx.Abs(values[k]) {
				return fmt.Errorf("the direction %g°, %g° has two different values; give one pattern in each file", s.theta[k], s.phi[k])
			}
		}
	}
	return nil
}

// emptied returns a scan like s, with no samples.
func (s *scan) emptied() *scan {
	empty := *s
	empty.theta, empty.phi = nil, nil
	empty.components = map[design.Polarisation][]complex128{}
	return &empty
}

// take adds another scan's sample k under new angles. Flipped says that they reach it from the far side of a pole,
// where the unit vectors of θ and φ have both turned round.
func (s *scan) take(from *scan, k int, theta, phi float64, flipped bool) {
	s.theta, s.phi = append(s.theta, snap(theta)), append(s.phi, snap(phi))
	for name, values := range from.components {
		value := values[k]
		if flipped && !from.phaseless && (name == design.Theta || name == design.Phi) {
			value = -value
		}
		s.components[name] = append(s.components[name], value)
	}
}

// unfolded returns the two halves of a great circle, at φ and φ + 180, as one cut. It is nil for any other scan.
func (s *scan) unfolded() *scan {
	phis := side(s.phi)
	if len(phis) != 2 || snap(phis[1]-phis[0]) != 180 || slices.Min(s.theta) < 0 || slices.Max(s.theta) > 180 {
		return nil
	}
	cut := s.emptied()
	for k, theta := range s.theta {
		flipped := s.phi[k] == phis[1]
		if flipped {
			theta = -theta
		}
		cut.take(s, k, theta, phis[0], flipped)
	}
	return cut
}

// withWholePoles returns the samples with each pole, which a range may measure only once, given at every φ.
func (s *scan) withWholePoles() *scan {
	whole, phis := s.emptied(), side(s.phi)
	for k := range s.theta {
		whole.take(s, k, s.theta[k], s.phi[k], false)
	}
	for _, pole := range []float64{0, 180} {
		k := slices.Index(s.theta, pole)
		if k < 0 || slices.Contains(s.theta[k+1:], pole) {
			continue
		}
		for _, phi := range phis {
			whole.take(s, k, pole, phi, false)
			eTheta := whole.components[design.Theta]
			ePhi := whole.components[design.Phi]
			if eTheta == nil && ePhi == nil && pole == 0 || len(s.components) == 1 && s.components[total] != nil {
				continue
			}
			if eTheta == nil || ePhi == nil || s.phaseless {
				return nil // these components change with φ, in a way that the file does not give
			}
			// At θ = 180 the unit vectors turn the other way with φ.
			last, turn := len(eTheta)-1, (phi-s.phi[k])*math.Cos(pole*math.Pi/180)
			eTheta[last], ePhi[last] = toSpherical(design.LudwigX, turn, eTheta[last], ePhi[last])
		}
	}
	return whole
}

// joined returns several scans of one excitation as one, or nil if they make no grid together or disagree.
func joined(scans []*scan) *scan {
	all := scans[0].emptied()
	for _, s := range scans {
		if s.origin != all.origin || s.planet != nil {
			return nil
		}
		for k := range s.theta {
			all.take(s, k, s.theta[k], s.phi[k], false)
		}
	}
	if all.arrange() != nil {
		return nil
	}
	return all
}

// folded returns the samples of a sphere that was swept in great circles with θ in 0…180,
// which closes the seam between the first circle and the last. It is nil for any other scan.
func (s *scan) folded() *scan {
	if slices.Min(s.theta) >= 0 && slices.Max(s.theta) <= 180 || len(side(s.phi)) <= 2 {
		return nil
	}
	f := s.emptied()
	for i := range s.theta {
		theta := math.Remainder(s.theta[i], 360)
		for _, flipped := range []bool{false, true} {
			if flipped != (theta < 0) && theta != 0 && math.Abs(theta) != 180 { // a pole lies on both halves
				continue
			}
			phi := s.phi[i]
			if flipped {
				phi += 180
			}
			f.take(s, i, math.Abs(theta), withinTurn(phi), flipped)
		}
	}
	return f
}

// fillGrid turns the lists of samples into a grid. Of a direction that is repeated, the first counts.
func (s *scan) fillGrid() error {
	thetas, phis := side(s.theta), side(s.phi)
	if len(thetas)*len(phis) > len(s.theta) {
		return fmt.Errorf("%d samples do not fill the grid of %d values of θ by %d of φ; export every φ at every θ, and check that the file is whole",
			len(s.theta), len(thetas), len(phis))
	}
	from := slices.Repeat([]int{-1}, len(thetas)*len(phis))
	for k := range s.theta {
		i, _ := slices.BinarySearch(thetas, s.theta[k])
		j, _ := slices.BinarySearch(phis, s.phi[k])
		if cell := &from[i*len(phis)+j]; *cell < 0 {
			*cell = k
		}
	}
	if slices.Contains(from, -1) {
		return errors.New("the samples leave holes in their grid of θ and φ; export every φ at every θ")
	}
	for name, values := range s.components {
		grid := make([]complex128, len(from))
		for cell, k := range from {
			grid[cell] = values[k]
		}
		s.components[name] = grid
	}
	s.theta, s.phi = thetas, phis
	return nil
}
