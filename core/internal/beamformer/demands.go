package beamformer

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// exactScale is the amplitude within which an exact beam or null counts as met.
const exactScale = 1e-7

// demands builds the model of a problem, and keeps it in step with what the measurements show.
type demands struct {
	model
	problem *problem.Problem
	steerer *problem.Steerer
	folded  []complex128 // scratch for one row
	// gains scale each beam to the first one's. They are the ideal weights', from which steps move them very little.
	gains   []float64
	waiting []sample
	// guards are the factors by which a region's limits are tightened, for what the samples do not see:
	// the peaks between them, the allowance for errors, and the drift of the gains.
	guards map[demand]float64
}

func newDemands(ctx context.Context, p *problem.Problem, w *wiring, ideal []complex128) *demands {
	g := gauge.New(ctx, p, ideal)
	d := &demands{
		model:   model{wiring: w, columns: make([][]complex128, w.channels())},
		problem: p, steerer: p.NewSteerer(r3.Vec{}), folded: make([]complex128, w.channels()),
		gains: g.Gains, guards: map[demand]float64{},
	}
	d.setGainRule(g)
	d.addSpots(g.Norm)
	d.addGoal(g)
	if limit := p.Limits.WeightPower; limit > 0 && !p.InDBi() {
		d.add(term{norm: 1, limit: math.Sqrt(limit)}, 1)
	}
	if limit := p.Limits.MaxAmplitude; limit > 0 {
		d.add(term{peak: 1, limit: limit}, 1)
	}
	for condition := range p.Conditions {
		for region := range p.Mask.Regions {
			d.addSamples(region, condition)
			d.addMean(region, condition)
		}
	}
	return d
}

// addRow appends a row on the weights, times a scale.
func (d *demands) addRow(row []complex128, scale float64) {
	d.fold(d.folded, row)
	for n, s := range d.folded {
		d.columns[n] = append(d.columns[n], s*complex(scale, 0))
	}
}

// addRows appends the fields of some probes, each times a scale.
func (d *demands) addRows(scale float64, probes ...problem.Probe) {
	for i := range probes {
		d.addRow(d.steerer.Row(&probes[i]), scale*d.gains[d.problem.Conditions[probes[i].Condition].Beam])
	}
}

// add appends a term over the fields of some probes, each times a scale.
func (d *demands) add(t term, scale float64, probes ...problem.Probe) {
	from := d.rows()
	d.addRows(scale, probes...)
	d.addTerm(t, from)
}

// setGainRule says what sets the common gain. A beam whose phase is free keeps the one that the ideal weights give it.
func (d *demands) setGainRule(ideal *gauge.Gauge) {
	p := d.problem
	if len(p.Mask.Beams) > 0 {
		first := p.Mask.Beams[0]
		d.beam, d.level = first.Value(), byBeam
		if first.Phase == mask.FreePhase || p.Goal.Kind == problem.Gain {
			d.beam = cmplx.Rect(cmplx.Abs(d.beam), cmplx.Phase(ideal.Field(first.At)[0]))
		}
		d.addRows(1, p.Nominal(first.At))
	}
	if p.InDBi() {
		d.level = byPower
	} else if p.Goal.Kind == problem.Gain {
		d.level = bySearch
	}
}

func (d *demands) addSpots(norm float64) {
	const normGrowth, leastShare = 1.05, 0.01 // over the ideal weights' norm; of a tolerance, that errors leave
	p := d.problem
	spot := func(t term, at mask.Point, tolerance, eta float64) {
		t.limit = max(tolerance-normGrowth*eta*norm, leastShare*tolerance)
		if tolerance == 0 {
			t.kind, t.limit = exact, exactScale
		}
		d.add(t, 1, p.Nominal(at))
	}
	for i, b := range p.Mask.Beams {
		switch {
		case i == 0 && (d.level == byBeam || p.Goal.Kind == problem.Gain):
		case i == 0 || b.Phase == mask.FreePhase:
			spot(term{size: cmplx.Abs(b.Value())}, b.At, b.Tolerance, b.Eta)
		default:
			spot(term{target: b.Value()}, b.At, b.Tolerance, b.Eta)
		}
	}
	for _, n := range p.Mask.Nulls {
		spot(term{}, n.At, n.Tolerance, n.Eta)
	}
}

// addGoal adds the goals that are one sum of squares.
func (d *demands) addGoal(ideal *gauge.Gauge) {
	p := d.problem
	switch p.Goal.Kind {
	case problem.Variance:
		var interferers []problem.Probe
		for _, at := range p.Goal.Interferers {
			interferers = append(interferers, p.Nominal(at))
		}
		d.add(term{kind: pushed, norm: mask.Amplitude(2 * p.Goal.NoiseDB), limit: 1}, 1, interferers...)
	case problem.Directivity:
		d.addRadiatedPower(ideal.Scale)
	case problem.Norm:
		d.add(term{kind: pushed, norm: 1, limit: 1}, 1)
	case problem.Gain:
		d.addRaised(p.BeamRow(0))
	case problem.Slope:
		behind, ahead, _ := gauge.SlopeProbes(p, ideal.Scale.Finest())
		row := make([]complex128, p.Array.Len())
		copy(row, d.steerer.Row(&ahead))
		cmplxs.Sub(row, d.steerer.Row(&behind))
		d.addRaised(row)
	}
}

// addRaised adds a goal that pushes a row up. The row gets unit length, so that a step moves it no more than a sidelobe.
func (d *demands) addRaised(row []complex128) {
	from := d.rows()
	d.addRow(row, 1/cmp.Or(cmplxs.Norm(row, 2), 1))
	d.addTerm(term{kind: raised, limit: 1}, from)
}

// addRadiatedPower adds the goal of directivity: with the beam held, that is the least power over the sphere.
// A large array, which is not superdirective, has it at about the least norm.
func (d *demands) addRadiatedPower(scale peaks.Scale) {
	const perSquareWavelength, most = 20, 1500
	size := r3.Norm(scale.Size) + 1
	for _, e := range d.problem.Array.Elements {
		size = max(size, r3.Norm(scale.Size)+1+e.Extent())
	}
	count := int(perSquareWavelength * size * size)
	if count > most {
		d.add(term{kind: pushed, norm: 1, limit: 1}, 1)
		return
	}
	component := mask.Co
	if d.problem.Conditions[0].Cross != nil {
		component = mask.Total
	}
	var probes []problem.Probe
	for _, direction := range sphere(count) {
		probes = append(probes, field{ratio: 1, component: component}.probes(direction)...)
	}
	d.add(term{kind: pushed, limit: 1}, 1/math.Sqrt(float64(count)), probes...)
}

// sphere returns directions that share the sphere equally, on a Fibonacci spiral.
func sphere(count int) []r3.Vec {
	directions := make([]r3.Vec, count)
	for i := range directions {
		z := 1 - (2*float64(i)+1)/float64(count)
		sin, cos := math.Sincos(2 * math.Pi * math.Phi * float64(i))
		directions[i] = r3.Vec{X: math.Sqrt(1-z*z) * cos, Y: math.Sqrt(1-z*z) * sin, Z: z}
	}
	return directions
}

// addMean adds a region's limit on its mean power, if it has one. Over an area a rough rule does, since a guard corrects it.
func (d *demands) addMean(region, condition int) {
	const perLobe = 2
	p, c := d.problem, &d.problem.Conditions[condition]
	r := &c.Regions[region]
	if r.MeanDB == nil {
		return
	}
	var directions []r3.Vec
	var shares []float64
	if p.Mask.Domain.IsCut() {
		rule := gauge.MeanRule(p, region, condition)
		directions, shares = rule.Directions, rule.Weights
	} else {
		points := peaks.ScaleOf(c.Co, p.Mask.Domain).Tuned(c.High).Cover(r, perLobe, p.Grid)
		for _, at := range points {
			directions = append(directions, p.Mask.Domain.Direction(at))
			shares = append(shares, 1/float64(len(points)))
		}
	}
	for _, ratio := range ratiosOf(c, 1) {
		from := d.rows()
		for i, direction := range directions {
			d.addRows(math.Sqrt(shares[i]), field{condition, ratio, r.Component}.probes(direction)...)
		}
		d.addTerm(term{limit: mask.Amplitude(*r.MeanDB), demand: demand{region, pattern.Mean}}, from)
	}
}
