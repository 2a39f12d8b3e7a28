package beamformer

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

const (
	// maxEntries is the size of the first model. Where the samples do not all fit, those nearest their limits
	// go first, and each round adds a quarter as many, up to four times the size.
	maxEntries = 1 << 22
	// exactScale is the amplitude within which an exact beam or null counts as met.
	exactScale = 1e-7
)

// sample is a term in one direction, not yet in the model.
type sample struct {
	term
	direction r3.Vec
}

// demands keeps a model in step with what the measurements show.
type demands struct {
	model
	problem *Problem
	waiting []sample
	// guards are the factors by which a region's limits are tightened, for what the samples do not see:
	// the peaks between them, and the allowance for errors.
	guards map[demand]float64
}

func newDemands(p *Problem) *demands {
	d := &demands{model: model{array: p.Array, columns: make([][]complex128, p.Array.Len())}, problem: p, guards: map[demand]float64{}}
	d.addSpots()
	d.addGoal()
	if limit := p.Limits.WeightPower; limit > 0 {
		d.add(term{norm: 1, limit: math.Sqrt(limit)}, 1)
	}
	if limit := p.Limits.MaxAmplitude; limit > 0 {
		d.add(term{peak: 1, limit: limit}, 1)
	}
	for i := range p.Mask.Regions {
		d.addRegion(i)
	}
	return d
}

func (d *demands) addSpots() {
	m, norm := d.problem.Mask, cmplxs.Norm(d.problem.Ideal, 2)
	spot := func(at mask.Point, target, tolerance, eta float64) {
		t := term{target: target, limit: max(tolerance-1.05*eta*norm, tolerance/100)}
		if tolerance == 0 {
			t.kind, t.limit = exact, exactScale
		}
		d.add(t, 1, m.Domain.Direction(at))
	}
	for i, b := range m.Beams {
		if i == 0 {
			d.beam = complex(mask.Amplitude(b.GainDB), 0)
			d.addRow(m.Domain.Direction(b.At), 1)
		} else {
			spot(b.At, mask.Amplitude(b.GainDB), b.Tolerance, b.Eta)
		}
	}
	for _, n := range m.Nulls {
		spot(n.At, 0, n.Tolerance, n.Eta)
	}
}

// addGoal adds the goals that are one sum of squares. With the beam held, the highest directivity is the least
// power over the sphere; a large array, which is not superdirective, has that at about the least norm.
func (d *demands) addGoal() {
	goal := d.problem.Goal
	size := aperture(d.array, mask.Azimuth)
	switch count := int(20 * size * size); {
	case goal.Kind == problem.Variance:
		var interferers []r3.Vec
		for _, at := range goal.Interferers {
			interferers = append(interferers, d.problem.Mask.Domain.Direction(at))
		}
		d.add(term{kind: pushed, norm: mask.Amplitude(2 * goal.NoiseDB), limit: 1}, 1, interferers...)
	case goal.Kind == problem.Directivity && count <= 1500:
		d.add(term{kind: pushed, limit: 1}, 1/math.Sqrt(float64(count)), sphere(count)...)
	case goal.Kind == problem.Directivity || goal.Kind == problem.Norm:
		d.add(term{kind: pushed, norm: 1, limit: 1}, 1)
	}
}

func (d *demands) addRegion(index int) {
	domain, r := d.problem.Mask.Domain, &d.problem.Mask.Regions[index]
	points := func(perLobe float64) []mask.Point {
		if grid := d.problem.Grid; grid > 0 {
			return r.GridPoints(domain, grid)
		}
		if domain.IsCut() {
			perLobe *= 2
		}
		return Sample(d.array, r, domain, perLobe)
	}
	for _, at := range points(5) {
		for _, side := range []pattern.Side{pattern.Upper, pattern.Lower, pattern.Objective} {
			if s, ok := d.sampleAt(demand{index, side}, at); ok {
				d.waiting = append(d.waiting, s)
			}
		}
	}
	if r.MeanDB != nil {
		var directions []r3.Vec
		for _, at := range points(2) {
			directions = append(directions, domain.Direction(at))
		}
		t := term{limit: mask.Amplitude(*r.MeanDB), demand: demand{index, pattern.Mean}}
		d.add(t, 1/math.Sqrt(float64(len(directions))), directions...)
	}
}

// sampleAt returns a demand in one direction, if its region makes it.
func (d *demands) sampleAt(which demand, at mask.Point) (sample, bool) {
	domain, r := d.problem.Mask.Domain, &d.problem.Mask.Regions[which.region]
	t, goal := term{demand: which}, d.problem.Goal.Kind
	switch {
	case which.side == pattern.Upper && len(r.Upper) > 0:
		t.limit = mask.Amplitude(r.LevelAt(r.Upper, domain, at))
	case which.side == pattern.Lower && len(r.Lower) > 0:
		t.kind, t.limit = floor, mask.Amplitude(r.LevelAt(r.Lower, domain, at))
	case which.side == pattern.Objective && r.Objective && goal == problem.Minimax:
		t.kind = pushed
		t.target, t.limit = Aim(r, domain, at)
	default:
		return sample{}, false
	}
	return sample{t, domain.Direction(at)}, true
}

func (d *demands) admit(s sample) {
	s.tighten(cmp.Or(d.guards[s.demand], 1))
	d.add(s.term, 1, s.direction)
}

func (t *term) tighten(factor float64) {
	if t.kind == floor {
		factor = 1 / factor
	}
	t.limit /= factor
}

// admitWaiting moves samples into the model: all of them if they fit, or else those that weights press hardest.
func (d *demands) admitWaiting(weights []complex128, entries int) {
	count := min(len(d.waiting), entries/len(weights), max(0, 4*maxEntries/len(weights)-d.rows()))
	if 0 < count && count < len(d.waiting) {
		directions, fields := make([]r3.Vec, len(d.waiting)), make([]complex128, len(d.waiting))
		for i, s := range d.waiting {
			directions[i] = s.direction
		}
		d.array.Field(weights).At(fields, directions)
		pressures, order := make([]float64, len(fields)), make([]int, len(fields))
		var top score
		for i, s := range d.waiting {
			pressures[i], order[i] = s.ratio(cmplx.Abs(fields[i]-complex(s.target, 0))), i
			top.note(s.kind, pressures[i])
		}
		for i, s := range d.waiting {
			if s.kind == pushed {
				pressures[i] *= max(1, top.worst) / top.goal
			}
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(pressures[b], pressures[a]), a-b) })
		unsorted := slices.Clone(d.waiting)
		for i, from := range order {
			d.waiting[i] = unsorted[from]
		}
	}
	for n := range d.columns {
		d.columns[n] = slices.Grow(d.columns[n], count+count/16) // with room for the peaks that measurements add
	}
	for _, s := range d.waiting[:count] {
		d.admit(s)
	}
	d.waiting = d.waiting[count:]
}

// learn returns the true score of a measured state. It sets the guards to what the samples missed,
// and adds the worst directions to the model.
func (d *demands) learn(s *state, report pattern.Report) score {
	var total score
	seen := map[demand]float64{}
	for i := range d.terms {
		t := &d.terms[i]
		ratio := t.ratio(math.Sqrt(s.powerOf(t)))
		if seen[t.demand] = max(seen[t.demand], ratio); t.demand == (demand{}) {
			total.note(t.kind, ratio)
		}
	}
	changes := map[demand]float64{}
	for _, m := range report.Margins {
		which := demand{m.Region, m.Side}
		worst, demanded := d.sampleAt(which, m.At)
		ratio := mask.Amplitude(-m.MarginDB)
		if m.Side != pattern.Objective {
			total.note(ceiling, ratio*mask.Amplitude(-pattern.ToleranceDB/2))
		} else if ratio = mask.Amplitude(m.LevelDB); demanded {
			total.note(pushed, ratio)
		}
		if seen[which] > 0 && len(d.waiting) == 0 {
			guard := cmp.Or(d.guards[which], 1)
			changes[which] = min(max(1/guard, ratio/seen[which]), 2)
			d.guards[which] = guard * changes[which]
		}
		if demanded && ratio > 1.001*seen[which]/cmp.Or(d.guards[which]/cmp.Or(changes[which], 1), 1) {
			defer d.admit(worst) // after the terms that are there have been tightened
		}
	}
	for i := range d.terms {
		d.terms[i].tighten(cmp.Or(changes[d.terms[i].demand], 1))
	}
	return total
}
