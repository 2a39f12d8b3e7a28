package core

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/internal/compile"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Viewer shows what the first beam's weights do at a design's other frequencies and beams, and in its other
// polarisation. It is safe for concurrent use.
type Viewer struct{ problem *problem.Problem }

// NewViewer returns the viewer of a design. A result has one of its own, with the mask and the layout that it settled on.
func NewViewer(d *design.Design) (*Viewer, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	p, err := compile.Problem(d)
	if err != nil {
		return nil, err
	}
	return &Viewer{p}, nil
}

// Condition picks one pattern. The zero value is the first beam's co-polar pattern, at the design's frequency.
type Condition struct {
	Beam        int     // 0 is the first, and the scan's follow
	FrequencyHz float64 // where files give the band's data, the nearest of their frequencies is taken
	Cross       bool    // the cross-polar component
}

// View is one pattern, Array.Field(Weights), with the mask that it must meet.
type View struct {
	Array   *array.Array // in wavelengths at this frequency; nil for a cross-polar field that is not known
	Weights []complex128 // steered, delayed, and scaled to the first beam's gain
	Mask    mask.Mask    // moved with the beam; a region keeps its index
}

// Beams returns the directions of the first beam and of the scan's.
func (v *Viewer) Beams() []mask.Point {
	beams := make([]mask.Point, v.problem.Beams())
	for _, c := range v.problem.Conditions {
		beams[c.Beam] = c.At
	}
	return beams
}

// Frequencies returns those of the band in rising order: its files' own, or else so many from edge to edge.
// Without a band there are none.
func (v *Viewer) Frequencies(count int) (hertz []float64) {
	p := v.problem
	if first := p.Conditions[0]; first.IsBand() {
		return floats.Span(make([]float64, max(count, 2)), first.Low*p.FrequencyHz, first.High*p.FrequencyHz)
	}
	for _, c := range p.Conditions {
		if c.Beam == 0 && len(p.Conditions) > p.Beams() {
			hertz = append(hertz, c.Low*p.FrequencyHz)
		}
	}
	slices.Sort(hertz)
	return hertz
}

// nearest returns the compiled condition, and the ratio of frequencies within it, that come nearest to one asked for.
func (v *Viewer) nearest(wanted Condition) (nearest *problem.Condition, ratio float64) {
	p, asked := v.problem, 1.0
	if wanted.FrequencyHz > 0 && p.FrequencyHz > 0 {
		asked = wanted.FrequencyHz / p.FrequencyHz
	}
	beam := min(max(wanted.Beam, 0), p.Beams()-1)
	for i := range p.Conditions {
		c := &p.Conditions[i]
		within := min(max(asked, c.Low), c.High)
		if c.Beam == beam && (nearest == nil || math.Abs(within-asked) < math.Abs(ratio-asked)) {
			nearest, ratio = c, within
		}
	}
	return nearest, ratio
}

// View returns the pattern of the first beam's weights, one for each element, under a condition.
func (v *Viewer) View(weights []complex128, wanted Condition) View {
	p := v.problem
	c, ratio := v.nearest(wanted)
	view := View{Array: c.Co, Weights: p.Excite(weights, c, ratio), Mask: problem.Steered(p.Mask, c.At, c.Beam > 0)}
	if wanted.Cross {
		view.Array = c.Cross
	}
	if c.Beam > 0 {
		cmplxs.ScaleReal(p.Gains(weights)[c.Beam], view.Weights)
	}
	if view.Array != nil && ratio != 1 {
		view.Array = view.Array.Tuned(ratio)
	}
	return view
}

// Controls are what the hardware is set to for one beam. The lists without a comment have an entry for each element.
type Controls struct {
	// Excitations are the weights for this beam at the design's frequency, not scaled for its loss of gain.
	Excitations []complex128

	// Subarrays gives each element's subarray, as an index into Numbers and Weights. It is nil without subarrays.
	Subarrays []int
	Numbers   []int        // what the design calls each subarray
	Weights   []complex128 // each subarray's, with the steering phase if the phase shifters are the subarrays'

	// PhaseDeg is what each element adds to its subarray's phase at the design's frequency, in −180…180.
	// Without subarrays it is the excitation's whole phase.
	PhaseDeg []float64
	// DelayPs is each element's true time delay in picoseconds, the shortest being 0. It is nil without delays.
	DelayPs []float64
	// ShifterDeg, where there are delays, is PhaseDeg less the phase that a line of that delay gives at the design's
	// frequency. It is the setting where the delay is at the carrier; PhaseDeg is that where it acts on the envelope.
	ShifterDeg []float64
}

// Controls returns the settings for a beam, from the first beam's weights.
func (v *Viewer) Controls(weights []complex128, beam int) Controls {
	p := v.problem
	c, _ := v.nearest(Condition{Beam: beam})
	set := Controls{Excitations: p.Excite(weights, c, 1), Subarrays: slices.Clone(p.Feed.Groups), Numbers: slices.Clone(p.Feed.Numbers)}
	set.Weights = v.subarrayWeights(set.Excitations, c.Aim)
	for n, w := range set.Excitations {
		if set.Subarrays != nil {
			w *= cmplx.Conj(set.Weights[set.Subarrays[n]])
		}
		set.PhaseDeg = append(set.PhaseDeg, withinHalfTurn(cmplx.Phase(w)*180/math.Pi))
	}
	if p.Feed.Delays == problem.Nowhere {
		return set
	}
	periods := make([]float64, len(weights))
	for n := range periods {
		periods[n] = -p.Phase(p.Feed.Delay(c.Aim, 2), n) / (2 * math.Pi)
	}
	floats.AddConst(-floats.Min(periods), periods)
	for n, delay := range periods {
		set.DelayPs = append(set.DelayPs, delay/p.FrequencyHz*1e12)
		set.ShifterDeg = append(set.ShifterDeg, withinHalfTurn(set.PhaseDeg[n]+360*delay))
	}
	return set
}

// subarrayWeights returns the weight that each subarray's elements have in common. Where each element has a phase
// shifter with steps, those take all of the phase, so that every setting lies on a step.
func (v *Viewer) subarrayWeights(excitations []complex128, aim r3.Vec) []complex128 {
	p := v.problem
	if p.Feed.Groups == nil {
		return nil
	}
	common := make([]complex128, len(p.Feed.Numbers))
	for n, w := range excitations {
		switch g := p.Feed.Groups[n]; {
		case common[g] != 0:
		case p.Feed.SubarrayShifters:
			common[g] = w
		case p.Feed.PhaseStep > 0 || p.Feed.Real:
			common[g] = complex(cmplx.Abs(w), 0)
		default:
			common[g] = w * cmplx.Rect(1, -p.Phase(p.Feed.Steering(aim), n))
		}
	}
	return common
}

// withinHalfTurn brings an angle into −180…180, and rounds away the error of a phase that is 0.
func withinHalfTurn(degrees float64) float64 {
	const scale = 1e9
	return math.Round(math.Remainder(degrees, 360)*scale)/scale + 0
}
