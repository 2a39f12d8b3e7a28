package plotting

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// Trace is the pattern of one set of weights.
type Trace struct {
	Label   string
	Array   *array.Array
	Weights []complex128

	across *array.Array // where set, the trace is the length of the field that has this other component
}

func (t Trace) present() bool {
	return t.Array != nil && t.Array.Len() > 0 && len(t.Weights) == t.Array.Len()
}

// aperture is the diagonal of the array in wavelengths, which sets how fast its pattern varies.
func (t Trace) aperture() float64 {
	low, high := t.Array.Bounds()
	return r3.Norm(r3.Sub(high, low)) + 1
}

// field returns the pattern in some directions.
func (t Trace) field(directions []r3.Vec) []complex128 {
	values := make([]complex128, len(directions))
	t.Array.Field(t.Weights).At(values, directions)
	if t.across != nil {
		for i, other := range (Trace{Array: t.across, Weights: t.Weights}).field(directions) {
			values[i] = complex(math.Hypot(cmplx.Abs(values[i]), cmplx.Abs(other)), 0)
		}
	}
	return values
}

// centredField takes the phase at the array's centre, where it varies slowly enough to interpolate.
func (t Trace) centredField(directions []r3.Vec) []complex128 {
	const atOrigin = 1e-9 // wavelengths
	values := t.field(directions)
	low, high := t.Array.Bounds()
	centre := r3.Scale(0.5, r3.Add(low, high))
	if r3.Norm(centre) < atOrigin || t.across != nil {
		return values
	}
	for i, r := range directions {
		values[i] *= cmplx.Rect(1, -2*math.Pi*r3.Dot(r, centre))
	}
	return values
}

// level is NaN where the elements' patterns are not known.
func (t Trace) level(f complex128, r r3.Vec) float64 {
	if f == 0 && !t.Array.Covers(r) {
		return math.NaN()
	}
	return mask.DB(cmplx.Abs(f))
}

// spread returns the ends of equal steps over a range.
func spread(over Range, steps int) []float64 {
	return floats.Span(make([]float64, steps+1), over.Low, over.High)
}

func inOrder(points []r2.Vec) []r2.Vec {
	slices.SortFunc(points, func(a, b r2.Vec) int { return cmp.Compare(a.X, b.X) })
	return points
}

// sampling is the part of a section that a plot shows, and the fewest steps in which to take it.
type sampling struct {
	section
	seen  Range
	steps int
}

// abscissae returns where to sample a trace: at ten points a lobe, or more finely if the plot asks.
func (s sampling) abscissae(t Trace) []float64 {
	const perLobe, most = 10, 20000
	over := Range{max(s.seen.Low, s.extent.Low), min(s.seen.High, s.extent.High)}
	if !t.present() || !(over.span() > 0) {
		return nil
	}
	return spread(over, max(s.steps, int(min(perLobe*t.aperture()*s.rate()*over.span(), most)), 2))
}

func (s section) directions(xs []float64) []r3.Vec {
	directions := make([]r3.Vec, len(xs))
	for i, x := range xs {
		directions[i] = s.domain.Direction(s.point(x))
	}
	return directions
}

// evaluate returns pairs of x and dB, and F itself.
func (s section) evaluate(t Trace, xs []float64) ([]r2.Vec, []complex128) {
	if len(xs) == 0 {
		return nil, nil
	}
	directions := s.directions(xs)
	values, points := t.field(directions), make([]r2.Vec, len(xs))
	for i, f := range values {
		points[i] = xy(xs[i], t.level(f, directions[i]))
	}
	return points, values
}

// sample returns a trace as pairs of x and dB.
func (s sampling) sample(t Trace) []r2.Vec {
	points, values := s.evaluate(t, s.abscissae(t))
	// Each dip is also taken where the tangent of F passes nearest to 0, so that nulls show their depth.
	var xs []float64
	for i := 1; i+1 < len(points); i++ {
		isDip := points[i].Y < points[i-1].Y && points[i].Y <= points[i+1].Y
		if !isDip {
			continue
		}
		shift := -real(2 * values[i] / (values[i+1] - values[i-1]))
		if math.Abs(shift) < 1 {
			xs = append(xs, points[i].X+shift*(points[1].X-points[0].X))
		}
	}
	dips, _ := s.evaluate(t, xs)
	return inOrder(append(points, dips...))
}

// envelope returns the least and the greatest level of some traces. Where they are the steps of a sweep,
// the field is taken to move straight from each to the next, so that a null which passes between two is seen.
func (s sampling) envelope(traces []Trace, swept bool) (low, high []r2.Vec) {
	xs := s.abscissae(traces[len(traces)-1])
	directions := s.directions(xs)
	least := slices.Repeat([]float64{math.Inf(1)}, len(xs))
	most := make([]float64, len(xs))
	var before []complex128
	for _, t := range traces {
		values := t.centredField(directions)
		for i, f := range values {
			size := math.Sqrt(power(f))
			most[i] = max(most[i], size)
			if swept && before != nil {
				size = nearestToZero(before[i], f)
			}
			least[i] = min(least[i], size)
		}
		before = values
	}
	for i, x := range xs {
		low = append(low, xy(x, mask.DB(least[i])))
		high = append(high, xy(x, mask.DB(most[i])))
	}
	return low, high
}

func power(f complex128) float64 { return real(f)*real(f) + imag(f)*imag(f) }

// nearestToZero returns the least size of the numbers between a and b.
func nearestToZero(a, b complex128) float64 {
	step := b - a
	share := 0.0
	if power(step) > 0 {
		share = min(max(-real(a*cmplx.Conj(step))/power(step), 0), 1)
	}
	return math.Sqrt(power(a + complex(share, 0)*step))
}
