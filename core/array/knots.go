package array

import (
	"fmt"
	"math"
	"slices"
	"sort"
)

// angleSlack, in degrees, is how far a direction may miss a table's edge by rounding.
const angleSlack = 1e-6

// knots interpolates along one angle by cubic Hermite pieces. The slope at a knot is that of the quartic
// through its five nearest, so the result is local, has a continuous slope, and errs by the fourth power of the step.
type knots struct {
	angles []float64 // if periodic, continued past both ends
	slopes []slope
	given  int     // the number of samples
	lead   int     // knots put before the first sample
	period int     // samples in a turn, or 0
	widest float64 // the widest step that is interpolated across
}

// slope is the derivative at a knot, as weights on the knots from first on.
type slope struct {
	first   int
	weights []float64
}

// place is a fraction of the way from a knot to the next.
type place struct {
	knot     int
	fraction float64
}

// stencil is an interpolated value as a weighted sum of samples.
type stencil struct {
	size   int
	sample [6]int
	weight [6]float64
}

// newKnots returns nil unless the angles rise through at most a turn.
func newKnots(angles []float64, widest float64) *knots {
	n := len(angles)
	step := 0.0
	for i := 1; i < n; i++ {
		if gap := angles[i] - angles[i-1]; math.IsNaN(gap) || gap <= angleSlack {
			return nil
		}
		step = max(step, angles[i]-angles[i-1])
	}
	seam := angles[0] + 360 - angles[n-1]
	if math.IsNaN(seam) || seam < -angleSlack {
		return nil
	}
	k := &knots{angles: slices.Clone(angles), given: n, widest: widest}
	if n >= 4 && seam <= 1.01*step && step <= 90+angleSlack {
		k.period, k.lead, k.widest = n, 2, 360
		if seam <= angleSlack {
			k.period-- // the last sample repeats the first
		}
		k.angles = k.angles[:0]
		for i := -k.lead; i < k.period+3; i++ {
			turns := (i+k.period)/k.period - 1
			k.angles = append(k.angles, angles[i-turns*k.period]+360*float64(turns))
		}
	}
	for i := range k.angles {
		k.slopes = append(k.slopes, k.slopeAt(i))
	}
	return k
}

// sample returns the angle of a sample.
func (k *knots) sample(i int) float64 { return k.angles[k.lead+i] }

// allAt reports whether every sample lies at an angle, or half a turn from it.
func (k *knots) allAt(angle float64) bool {
	return !slices.ContainsFunc(k.angles, func(a float64) bool { return math.Abs(math.Remainder(a-angle, 180)) > angleSlack })
}

func (k *knots) slopeAt(i int) slope {
	window := func(size int) (first int, angles []float64) {
		size = min(size, len(k.angles))
		first = min(max(i-size/2, 0), len(k.angles)-size)
		return first, k.angles[first:][:size]
	}
	first, angles := window(5)
	narrow, wide := math.Inf(1), 0.0
	for j := 1; j < len(angles); j++ {
		narrow = min(narrow, angles[j]-angles[j-1])
		wide = max(wide, angles[j]-angles[j-1])
	}
	if wide > 3*narrow { // a quartic through uneven steps swings wildly
		first, angles = window(3)
	}
	// The derivatives of Lagrange's polynomials, which sum to zero.
	weights, own := make([]float64, len(angles)), i-first
	for a := range angles {
		if a == own {
			continue
		}
		weights[a] = 1 / (angles[a] - angles[own])
		for b := range angles {
			if b != a && b != own {
				weights[a] *= (angles[own] - angles[b]) / (angles[a] - angles[b])
			}
		}
		weights[own] -= weights[a]
	}
	return slope{first, weights}
}

// find returns the place of an angle, or of the same angle some turns on.
func (k *knots) find(angle float64) (place, bool) {
	start := k.angles[k.lead]
	angle -= 360 * math.Floor((angle-start+angleSlack)/360)
	next := sort.SearchFloat64s(k.angles, angle-angleSlack)
	switch {
	case next == len(k.angles):
		return place{}, false
	case k.angles[next]-angle <= angleSlack:
		return place{knot: next}, true
	case next == 0 || k.angles[next]-k.angles[next-1] > k.widest+angleSlack:
		return place{}, false
	}
	return place{next - 1, (angle - k.angles[next-1]) / (k.angles[next] - k.angles[next-1])}, true
}

func (k *knots) stencil(p place) stencil {
	s := stencil{size: 1, weight: [6]float64{1}}
	first := p.knot
	if t := p.fraction; t > 0 {
		left, right := k.slopes[p.knot], k.slopes[p.knot+1]
		step, rise := k.angles[p.knot+1]-k.angles[p.knot], t*t*(3-2*t)
		first = min(left.first, right.first)
		s = stencil{size: max(left.first+len(left.weights), right.first+len(right.weights)) - first}
		s.weight[p.knot-first], s.weight[p.knot+1-first] = 1-rise, rise
		for j, w := range left.weights {
			s.weight[left.first-first+j] += step * t * (1 - t) * (1 - t) * w
		}
		for j, w := range right.weights {
			s.weight[right.first-first+j] -= step * t * t * (1 - t) * w
		}
	}
	for j := range s.size {
		s.sample[j] = first + j
		if k.period > 0 {
			s.sample[j] = (first + j - k.lead + k.period) % k.period
		}
	}
	return s
}

func (k *knots) String() string {
	switch last := k.given - 1; {
	case k.period > 0:
		return "all round"
	case last == 0:
		return fmt.Sprintf("= %g°", k.angles[0])
	case k.angles[last]-k.angles[0] > float64(last)*k.widest+angleSlack:
		return fmt.Sprintf("= %g° only", k.angles)
	default:
		return fmt.Sprintf("from %g° to %g°", k.angles[0], k.angles[last])
	}
}
