package beamformer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// maxEntries is the size of the first model. Where the samples do not all fit, those nearest their limits
// go first, and each round adds up to a quarter as many, up to four times the size.
const maxEntries = 1 << 22

// field is one component of the pattern under one condition, at one frequency.
type field struct {
	condition int
	ratio     float64
	component mask.Component
}

// probes returns those whose powers add up to the field's in a direction.
func (f field) probes(direction r3.Vec) []problem.Probe {
	co := problem.Probe{Direction: direction, Condition: f.condition, Ratio: f.ratio, Mix: problem.CoPolar, Factor: 1}
	cross := co
	cross.Mix = problem.CrossPolar
	switch f.component {
	case mask.Cross:
		return []problem.Probe{cross}
	case mask.Total:
		return []problem.Probe{co, cross}
	default:
		return []problem.Probe{co}
	}
}

// sample is a term in one direction, not yet in the model.
type sample struct {
	term
	field
	direction r3.Vec
}

// ratiosOf cuts a condition's band into some steps.
func ratiosOf(c *problem.Condition, steps int) []float64 {
	if !c.IsBand() {
		return []float64{c.Low}
	}
	return floats.Span(make([]float64, steps+1), c.Low, c.High)
}

// addSamples covers a region. A lobe only drifts with frequency, so that the edges of a band show most of what
// lies between them. Where lobes drift across a border, or out of a narrow region, it needs the frequencies between.
func (d *demands) addSamples(region, condition int) {
	const (
		onCut, onArea = 10, 5.5 // samples to a lobe
		perDrift      = 3       // frequencies, to a drift of one lobe
		mostSteps     = 32
	)
	p, c := d.problem, &d.problem.Conditions[condition]
	r, domain := &c.Regions[region], p.Mask.Domain
	scale := peaks.ScaleOf(c.Co, domain).Tuned(c.High)
	perLobe := onArea
	if domain.IsCut() {
		perLobe = onCut
	}
	edge := scale.Cover(r, perLobe, p.Grid)
	between := edge
	if !domain.IsCut() && p.Grid == 0 {
		between = border(r, scale, onCut)
		edge = append(edge, between...)
	}
	steps := min(math.Ceil(perDrift*(c.High-c.Low)*r3.Norm(scale.Size)), mostSteps)
	for _, ratio := range ratiosOf(c, max(int(steps), 1)) {
		points := between
		if ratio == c.Low || ratio == c.High {
			points = edge
		}
		for _, at := range points {
			for _, side := range []pattern.Side{pattern.Upper, pattern.Lower, pattern.Objective} {
				if s, ok := d.sampleAt(demand{region, side}, at, condition, ratio); ok {
					d.waiting = append(d.waiting, s)
				}
			}
		}
	}
}

// border returns points along an area's border. One that cuts a lobe's flank holds the highest level.
func border(r *mask.Region, scale peaks.Scale, perLobe float64) (points []mask.Point) {
	for _, curve := range r.Curves(scale.Domain) {
		count := math.Ceil(perLobe * curve.Length() / scale.Finest())
		for k := 0.5; k < count; k++ {
			points = append(points, curve.At(k/count))
		}
	}
	return points
}

// sampleAt returns a demand at one point, if its region makes it.
func (d *demands) sampleAt(which demand, at mask.Point, condition int, ratio float64) (sample, bool) {
	domain := d.problem.Mask.Domain
	r := &d.problem.Conditions[condition].Regions[which.region]
	amplitude := func(level mask.Level) float64 { return mask.Amplitude(r.LevelAt(level, domain, at)) }
	t := term{demand: which}
	switch {
	case which.side == pattern.Upper && len(r.Upper) > 0:
		t.limit = amplitude(r.Upper)
	case which.side == pattern.Lower && len(r.Lower) > 0:
		t.kind, t.limit = floor, amplitude(r.Lower)
	case which.side == pattern.Objective && r.Objective && d.problem.Goal.Kind == problem.Minimax:
		t.kind, t.limit = pushed, amplitude(r.Offset)
		if len(r.Target) > 0 && r.TargetPhase == mask.FreePhase {
			t.size = amplitude(r.Target)
		} else if len(r.Target) > 0 {
			t.target = complex(amplitude(r.Target), 0)
		}
	default:
		return sample{}, false
	}
	return sample{t, field{condition, ratio, r.Component}, domain.Direction(at)}, true
}

func (d *demands) admit(s sample) {
	s.tighten(cmp.Or(d.guards[s.demand], 1))
	d.add(s.term, 1, s.probes(s.direction)...)
}

// admitWaiting moves samples into the model: all of them if they fit, or else those that weights press hardest.
// A sample waits on while its pressure is under a least one.
func (d *demands) admitWaiting(weights []complex128, entries int, least float64) {
	count := min(len(d.waiting), entries/d.channels(), max(0, 4*maxEntries/d.channels()-d.rows()))
	if 0 < count && count < len(d.waiting) {
		count = min(count, d.sortWaiting(weights, least))
	}
	for n := range d.columns {
		d.columns[n] = slices.Grow(d.columns[n], count+count/16) // with room for the peaks that measurements add
	}
	for _, s := range d.waiting[:count] {
		d.admit(s)
	}
	d.waiting = d.waiting[count:]
}

// sortWaiting puts the samples that have a least pressure first, the hardest pressed at their head, and counts them.
func (d *demands) sortWaiting(weights []complex128, least float64) int {
	pressures := d.pressures(weights)
	var order []int
	var rest []sample
	for i, pressure := range pressures {
		if pressure >= least {
			order = append(order, i)
		} else {
			rest = append(rest, d.waiting[i])
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(pressures[b], pressures[a]), a-b) })
	sorted := make([]sample, len(order), len(d.waiting))
	for i, from := range order {
		sorted[i] = d.waiting[from]
	}
	sorted = append(sorted, rest...)
	d.waiting = sorted
	return len(order)
}

// pressures returns each waiting sample's share of its limit or, for the goal, of the highest.
func (d *demands) pressures(weights []complex128) []float64 {
	members := map[field][]int{}
	for i := range d.waiting {
		members[d.waiting[i].field] = append(members[d.waiting[i].field], i)
	}
	pressures := make([]float64, len(d.waiting))
	for f, indices := range members {
		d.addPowers(pressures, f, indices, weights)
	}
	var top score
	for i := range d.waiting {
		s := &d.waiting[i]
		pressures[i] = s.term.ratio(math.Abs(math.Sqrt(pressures[i]) - s.size))
		top.note(s.kind, pressures[i])
	}
	for i := range d.waiting {
		if d.waiting[i].kind == pushed {
			pressures[i] *= max(1, top.worst) / top.goal
		}
	}
	return pressures
}

// addPowers adds |F − target|² to the entries of some waiting samples, which are all of one field.
func (d *demands) addPowers(powers []float64, f field, indices []int, weights []complex128) {
	c := &d.problem.Conditions[f.condition]
	directions := make([]r3.Vec, len(indices))
	values := make([]complex128, len(indices))
	for k, i := range indices {
		directions[k] = d.waiting[i].direction
	}
	for _, probe := range f.probes(r3.Vec{}) {
		a := c.Co
		if probe.Mix == problem.CrossPolar {
			a = c.Cross
		}
		a.Tuned(f.ratio).Field(d.problem.Excite(weights, c, f.ratio)).At(values, directions)
		for k, i := range indices {
			powers[i] += square(complex(d.gains[c.Beam], 0)*values[k] - d.waiting[i].target)
		}
	}
}
