package farfield

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// total is the component of a file that gives one value and no polarisation.
const total design.Polarisation = "total"

// scan is one excitation's far field at one frequency, as a file gives it.
type scan struct {
	name      string
	line      int
	hertz     float64 // 0 if the file does not say
	port      int     // the same for scans of one excitation
	reference design.PhaseReference
	origin    r3.Vec // metres: where the file says that its phase is taken

	// Before arrange there is a θ and a φ for each sample; after it they are the sides of a grid, φ fastest.
	theta, phi []float64
	components map[design.Polarisation][]complex128
	phaseless  bool   // the components cannot be combined
	loneAngle  string // for a cut whose plane is not given: the heading of its angle, which is in theta
}

func newScan(line int, hertz float64, reference design.PhaseReference) *scan {
	return &scan{line: line, hertz: hertz, reference: reference, components: map[design.Polarisation][]complex128{}}
}

func (s *scan) add(theta, phi float64, eTheta, ePhi complex128) {
	s.theta, s.phi = append(s.theta, theta), append(s.phi, phi)
	s.components[design.Theta] = append(s.components[design.Theta], eTheta)
	s.components[design.Phi] = append(s.components[design.Phi], ePhi)
}

func polar(size, degrees float64) complex128 { return cmplx.Rect(size, degrees*math.Pi/180) }

// snap makes angles that differ by rounding equal.
func snap(angle float64) float64 { return math.Round(angle*1e5)/1e5 + 0 }

func side(angles []float64) []float64 { return slices.Compact(slices.Sorted(slices.Values(angles))) }

// arrange puts samples that came in any order on their grid.
func (s *scan) arrange() error {
	if len(s.theta) == 0 || len(s.theta) > design.MaxSamples {
		return text.Errorf(s.line, "the pattern has %d samples; export from 1 to the limit of %d", len(s.theta), design.MaxSamples)
	}
	for i := range s.theta {
		if s.theta[i], s.phi[i] = snap(s.theta[i]), snap(s.phi[i]); max(math.Abs(s.theta[i]), math.Abs(s.phi[i])) > 720 {
			return text.Errorf(s.line, "θ = %g and φ = %g are not angles in degrees; check the order of the columns", s.theta[i], s.phi[i])
		}
	}
	if folded := s.folded(); folded != nil && folded.fillGrid(false) == nil {
		*s = *folded
		return nil
	}
	if err := s.fillGrid(true); err != nil {
		return text.Errorf(s.line, "%w", err)
	}
	return nil
}

// folded returns the samples of a sphere that was swept in great circles with θ in 0…180,
// which closes the seam between the first circle and the last. It is nil for any other scan.
func (s *scan) folded() *scan {
	if slices.Min(s.theta) >= 0 && slices.Max(s.theta) <= 180 || len(side(s.phi)) <= 2 {
		return nil
	}
	f := *s
	f.theta, f.phi, f.components = nil, nil, map[design.Polarisation][]complex128{}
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
			f.theta, f.phi = append(f.theta, snap(math.Abs(theta))), append(f.phi, snap(phi-360*math.Floor(phi/360)))
			for name, values := range s.components {
				value := values[i]
				if flipped && !s.phaseless && (name == design.Theta || name == design.Phi) {
					value = -value // both unit vectors turn round through the pole
				}
				f.components[name] = append(f.components[name], value)
			}
		}
	}
	return &f
}

// fillGrid turns the lists of samples into a grid. If strict, a direction that is repeated must repeat its value.
func (s *scan) fillGrid(strict bool) error {
	thetas, phis := side(s.theta), side(s.phi)
	if len(thetas)*len(phis) > len(s.theta) {
		return fmt.Errorf("%d samples do not fill the grid of %d values of θ by %d of φ; export every φ at every θ, and check that the file is whole",
			len(s.theta), len(thetas), len(phis))
	}
	from := slices.Repeat([]int{-1}, len(thetas)*len(phis))
	for k := range s.theta {
		i, _ := slices.BinarySearch(thetas, s.theta[k])
		j, _ := slices.BinarySearch(phis, s.phi[k])
		cell := &from[i*len(phis)+j]
		if *cell < 0 {
			*cell = k
			continue
		}
		for _, values := range s.components {
			if strict && cmplx.Abs(values[k]-values[*cell]) > 1e-3*cmplx.Abs(values[k]) {
				return fmt.Errorf("the direction %g°, %g° has two different values; give one pattern in each file", s.theta[k], s.phi[k])
			}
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
