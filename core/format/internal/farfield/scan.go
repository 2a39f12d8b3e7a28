package farfield

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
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
	phaseless  bool    // the components cannot be combined
	loneAngle  string  // for a cut whose plane is not given: the heading of its angle, which is in theta
	notedPlane setting // what a note above such a cut says of its plane
	planet     *planet // in place of the samples, which depend on the domain

	nominalHertz float64 // a frequency that the file only mentions
	toGain       float64 // turns the values into square roots of gain; 0 if that is not known
	peakPower    float64 // of the sample that toGain was taken from
}

// gainFactor turns the field, in volts at its peak, of an antenna that is fed some watts into the square root of its gain.
func gainFactor(watts float64) float64 {
	const impedanceOfSpace = 376.730313
	return math.Sqrt(2 * math.Pi / (impedanceOfSpace * watts))
}

// calibrate notes the gain of the last sample. The strongest has the most digits.
func (s *scan) calibrate(gainDB float64) {
	last := len(s.theta) - 1
	if power := abs2(s.components[design.Theta][last]) + abs2(s.components[design.Phi][last]); power > s.peakPower {
		s.peakPower, s.toGain = power, mask.Amplitude(gainDB)/math.Sqrt(power)
	}
}

// isAlong reports whether a vector points along a unit vector, to the digits that files give.
func isAlong(v, unit r3.Vec) bool { return r3.Norm(r3.Sub(r3.Unit(v), unit)) < 1e-6 }

func withinTurn(angle float64) float64 { return snap(angle - 360*math.Floor(snap(angle)/360)) }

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
