package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/internal/compile"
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
	Bayliss   TaperKind = "bayliss"   // Bayliss's line source: a difference pattern, with its null on the mask's first
)

// Taper is a classical baseline to compare a design with.
type Taper struct {
	Kind       TaperKind
	SidelobeDB float64 // below 0; not read for Uniform
	// NBar is one more than the number of Taylor's or Bayliss's nearly equal sidelobes.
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
	case Bayliss:
		return fmt.Sprintf("Bayliss, %g dB", t.SidelobeDB)
	default:
		return "Uniform"
	}
}

// Measure steers the taper to the design's beam, scales it to the mask and measures it.
// The amplitudes run along a line of elements, and elsewhere are the product of a taper along each axis.
// Bayliss's lies along the goal's coordinate, with Taylor's across it. Each subarray takes the mean of its elements.
func (t Taper) Measure(ctx context.Context, d *design.Design) (*core.Result, error) {
	if err := cmp.Or(t.Validate(), t.suit(d), d.Validate()); err != nil {
		return nil, err
	}
	p, err := compile.Problem(d)
	if err != nil {
		return nil, err
	}
	aim := problem.MainLobe(p.Mask)
	if t.Kind == Bayliss {
		aim = p.Mask.Nulls[0].At
	}
	amplitudes, err := t.amplitudes(p)
	if err != nil {
		return nil, err
	}
	weights := inPhase(p, aim, d.Array.Turns() != nil)
	if p.Feed.Restricts() {
		weights = throughFeed(p, weights, amplitudes)
	} else {
		cmplxs.Mul(weights, amplitudes)
	}
	weights, err = core.Rescale(ctx, d, weights)
	if err != nil {
		return nil, err
	}
	return core.Check(ctx, d, weights)
}

// amplitudes returns the taper at each element. They are real.
func (t Taper) amplitudes(p *problem.Problem) ([]complex128, error) {
	product := slices.Repeat([]complex128{1}, p.Array.Len())
	axes := taperAxes(p.Array.Positions)
	for _, axis := range axes {
		coordinates := make([]float64, len(product))
		for n, position := range p.Array.Positions {
			coordinates[n] = r3.Dot(axis, position)
		}
		own := t
		if t.Kind == Bayliss && axis != differenceAxis(p, axes) {
			own.Kind = Taylor
		}
		amplitudes, err := own.along(coordinates)
		if err != nil {
			return nil, err
		}
		for n, amplitude := range amplitudes {
			product[n] *= complex(amplitude, 0)
		}
	}
	return product, nil
}

// throughFeed returns the weights that a feed makes of some phases and amplitudes.
// It averages them apart, so that a subarray's stronger elements do not pull its phase.
func throughFeed(p *problem.Problem, phases, amplitudes []complex128) []complex128 {
	steered := p.Steer()
	cmplxs.Mul(steered, amplitudes)
	means, weights := p.Controls(steered), p.Feeding(phases)
	for n, w := range weights {
		if w != 0 {
			weights[n] = problem.Unit(w) * means[p.Feed.Control(n)]
		}
	}
	return p.Feeding(weights)
}

// suit returns why the taper has no meaning on a design, or nil.
func (t Taper) suit(d *design.Design) error {
	switch {
	case t.Kind != Uniform && d.Feed.Weights == design.Equal:
		return errors.New(`a feed of equal weights cannot make a taper; choose uniform, or set feed.weights = "amplitude"`)
	case t.Kind == Bayliss && d.Feed.RealWeights():
		return errors.New(`a Bayliss taper drives half the array in antiphase; set feed.weights = "complex"`)
	case t.Kind == Bayliss && len(d.Mask.Nulls) == 0:
		return errors.New("a Bayliss taper is aimed at the mask's first null, and there is none; add one")
	}
	return nil
}

// inPhase returns weights of size 1 that steer the active elements toward a point. Turned elements
// also make up for the phases of their own fields, and those that are silent there are not driven.
func inPhase(p *problem.Problem, aim mask.Point, turned bool) []complex128 {
	const silent = 1e-9 // of the strongest element's field
	direction := p.Mask.Domain.Direction(aim)
	fields := slices.Repeat([]complex128{1}, p.Array.Len())
	if turned {
		p.Array.Patterns(fields, direction)
	}
	weights := make([]complex128, len(fields))
	least := silent * cmplxs.Norm(fields, math.Inf(1))
	for n, position := range p.Array.Positions {
		if p.Active[n] && cmplx.Abs(fields[n]) >= least {
			weights[n] = cmplx.Rect(1, -2*math.Pi*r3.Dot(direction, position)-cmplx.Phase(fields[n]))
		}
	}
	return weights
}

// differenceAxis returns the axis along which the paths change most, as the first null moves along the goal's coordinate.
func differenceAxis(p *problem.Problem, axes []r3.Vec) r3.Vec {
	const step = 1e-3
	d := p.Mask.Domain
	at := p.Mask.Nulls[0].At
	along := cmp.Or(p.Goal.Along, mask.Point{X: 1})
	move := r3.Sub(d.Direction(d.Step(at, mask.Point{X: step * along.X, Y: step * along.Y})), d.Direction(at))
	size := extent(p.Array.Positions)
	change := func(axis r3.Vec) float64 { return math.Abs(r3.Dot(axis, move) * r3.Dot(axis, size)) }
	return slices.MaxFunc(axes, func(a, b r3.Vec) int { return cmp.Compare(change(a), change(b)) })
}

// Validate returns the first fault in the settings, or nil.
func (t Taper) Validate() error {
	switch {
	case t.Kind == Uniform:
		return nil
	case t.Kind != Chebyshev && t.Kind != Taylor && t.Kind != Bayliss:
		return fmt.Errorf("there is no taper %q; choose uniform, chebyshev, taylor or bayliss", t.Kind)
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
	case t.Kind == Taylor || t.Kind == Bayliss:
		source := taylorSource(t.SidelobeDB, t.NBar)
		if t.Kind == Bayliss {
			source = baylissSource(t.SidelobeDB, t.NBar)
		}
		// The source reaches half a spacing past each end.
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

// leastNBar returns the n̄ from which a line source's sidelobes do not pass their level.
func leastNBar(a float64) float64 { return max(2, math.Ceil(2*a*a+0.5)) }

// taylorSource returns Taylor's distribution 1 + 2 Σ Fₘ cos(2π m x) over −½ ≤ x ≤ ½.
func taylorSource(sidelobeDB float64, nBar int) func(x float64) float64 {
	a := math.Acosh(mask.Amplitude(-sidelobeDB)) / math.Pi
	bar := cmp.Or(float64(nBar), leastNBar(a))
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
