package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// TaperKind names a classical set of amplitudes.
type TaperKind string

// The tapers.
const (
	Uniform   TaperKind = "uniform"
	Chebyshev TaperKind = "chebyshev" // Dolph-Chebyshev: equal sidelobes; needs evenly spaced rows and columns
	Taylor    TaperKind = "taylor"    // Taylor's line source, sampled at the elements
)

// Taper is a classical baseline to compare a design with.
type Taper struct {
	Kind       TaperKind
	SidelobeDB float64 // Chebyshev, Taylor: below 0
	// NBar is one more than the number of Taylor's nearly equal sidelobes.
	// 0 takes the least for which no sidelobe passes the level, 2A² + ½ with cosh πA the sidelobe ratio.
	NBar int
}

// String names the taper for a legend.
func (t Taper) String() string {
	switch t.Kind {
	case Chebyshev:
		return fmt.Sprintf("Dolph-Chebyshev, %g dB", t.SidelobeDB)
	case Taylor:
		return fmt.Sprintf("Taylor, %g dB", t.SidelobeDB)
	default:
		return "Uniform"
	}
}

// Measure steers the taper to the design's beam, scales it to the mask and measures it.
// The amplitudes run along a line of elements, and elsewhere are the product of a taper along each axis.
func (t Taper) Measure(ctx context.Context, d *design.Design) (*core.Result, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	a, err := d.BuildArray()
	if err != nil {
		return nil, err
	}
	direction := d.Mask.Domain.Direction(problem.MainLobe(d.Mask))
	weights := make([]complex128, a.Len())
	for n, p := range a.Positions {
		if !slices.Contains(d.Array.Off, n+1) {
			weights[n] = cmplx.Rect(1, -2*math.Pi*r3.Dot(direction, p))
		}
	}
	for _, axis := range taperAxes(a.Positions) {
		coordinates := make([]float64, a.Len())
		for n, p := range a.Positions {
			coordinates[n] = r3.Dot(axis, p)
		}
		amplitudes, err := t.along(coordinates)
		if err != nil {
			return nil, err
		}
		for n, amplitude := range amplitudes {
			weights[n] *= complex(amplitude, 0)
		}
	}
	if weights, err = core.Rescale(ctx, d, weights); err != nil {
		return nil, err
	}
	return core.Check(ctx, d, weights)
}

// Validate returns the first fault in the settings, or nil.
func (t Taper) Validate() error {
	switch {
	case t.Kind == Uniform:
		return nil
	case t.Kind != Chebyshev && t.Kind != Taylor:
		return fmt.Errorf("there is no taper %q; choose uniform, chebyshev or taylor", t.Kind)
	case !(t.SidelobeDB <= -1 && t.SidelobeDB >= -200):
		return fmt.Errorf("the taper's sidelobe level is %g dB; give one from -200 to -1, such as -30", t.SidelobeDB)
	case t.NBar < 0 || t.NBar > 200:
		return fmt.Errorf("the taper's n-bar is %d; give one from 1 to 200", t.NBar)
	}
	return nil
}

// taperAxes returns the direction of a line of elements, and otherwise the three axes.
func taperAxes(positions []r3.Vec) []r3.Vec {
	offset := func(p r3.Vec) r3.Vec { return r3.Sub(p, positions[0]) }
	along := r3.Unit(offset(slices.MaxFunc(positions, func(p, q r3.Vec) int {
		return cmp.Compare(r3.Norm2(offset(p)), r3.Norm2(offset(q)))
	})))
	if slices.ContainsFunc(positions, func(p r3.Vec) bool { return !(r3.Norm(r3.Cross(along, offset(p))) < flatness) }) {
		return []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	}
	return []r3.Vec{along}
}

// along returns the amplitude at each coordinate of one axis.
func (t Taper) along(coordinates []float64) ([]float64, error) {
	sites := slices.Sorted(slices.Values(coordinates))
	sites = slices.CompactFunc(sites, func(a, b float64) bool { return math.Abs(a-b) < flatness })
	low, length := sites[0], sites[len(sites)-1]-sites[0]
	step := length / float64(max(1, len(sites)-1))
	amplitudes := slices.Repeat([]float64{1}, len(coordinates))
	switch {
	case t.Kind == Uniform || len(sites) == 1:
	case t.Kind == Taylor:
		// The source reaches half a spacing past each end.
		source := taylorSource(t.SidelobeDB, t.NBar)
		for n, x := range coordinates {
			amplitudes[n] = source((x - low - length/2) / (length + step))
		}
	default:
		table := chebyshevWeights(len(sites), t.SidelobeDB)
		for n, x := range coordinates {
			site := math.Round((x - low) / step)
			if math.Abs(x-low-site*step) > flatness {
				return nil, errors.New("a Dolph-Chebyshev taper needs evenly spaced rows and columns; use a Taylor taper on this array")
			}
			amplitudes[n] = table[int(site)]
		}
	}
	return amplitudes, nil
}

// chebyshevWeights returns the weights whose pattern is T_{count−1}(x₀ cos(ψ/2)), by its inverse Fourier transform.
func chebyshevWeights(count int, sidelobeDB float64) []float64 {
	order := float64(count - 1)
	x0 := math.Cosh(math.Acosh(mask.Amplitude(-sidelobeDB)) / order)
	weights := make([]float64, count)
	for k := range count {
		psi := 2 * math.Pi * float64(k) / float64(count)
		sample := real(cmplx.Cos(complex(order, 0) * cmplx.Acos(complex(x0*math.Cos(psi/2), 0))))
		for n := range weights {
			weights[n] += sample * math.Cos(psi*(float64(n)-order/2))
		}
	}
	return weights
}

// taylorSource returns Taylor's distribution 1 + 2 Σ Fₘ cos(2π m x) over −½ ≤ x ≤ ½.
func taylorSource(sidelobeDB float64, nBar int) func(x float64) float64 {
	a := math.Acosh(mask.Amplitude(-sidelobeDB)) / math.Pi
	bar := cmp.Or(float64(nBar), max(2, math.Ceil(2*a*a+0.5)))
	zero := func(n float64) float64 { return a*a + (n-0.5)*(n-0.5) } // squared, before the stretch
	var coefficients []float64
	for m := 1.0; m < bar; m++ {
		f := math.Pow(-1, m+1) / 2
		for n := 1.0; n < bar; n++ {
			f *= 1 - m*m*zero(bar)/(bar*bar*zero(n))
			if n != m {
				f /= 1 - m*m/(n*n)
			}
		}
		coefficients = append(coefficients, f)
	}
	return func(x float64) float64 {
		sum := 1.0
		for m, f := range coefficients {
			sum += 2 * f * math.Cos(2*math.Pi*float64(m+1)*x)
		}
		return sum
	}
}
