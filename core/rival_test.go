package core_test

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/internal/numeric/lbfgs"
	"beamstudio/core/mask"
)

// rival is a local search for weights that do what a result says that none can. It shares no code with the solvers that give bounds:
// it samples the model, and descends on the squares of the misses by L-BFGS.
//
// Its unknowns are real, with w = Σ yₖ·basis[k]. Each demand is on the length of some rows times y.
type rival struct {
	*model
	rng   *rand.Rand
	basis [][]complex128
	// known is weights of about the right size, which also give a scanned beam its scale.
	known []complex128

	table   []float64 // the rows, one after the other
	demands []demand
	exact   []exactValue
}

// demand is least ≤ |rows·y − centre| ≤ most, with room of eta·‖w‖ on both sides. The centre is on the first row.
type demand struct {
	from, to            int
	centre, least, most float64
	eta                 float64
}

// exactValue is a beam or a null that has no tolerance.
type exactValue struct {
	row   []complex128
	value complex128
	free  bool
}

// room is how far inside every limit the search aims, for what lies between its samples: 0.05 dB.
const room = 1.006

// newRival poses a claim's mask, limits and objective. It returns nil for those that it cannot.
func newRival(c *claim, rng *rand.Rand) *rival {
	const mostElements = 40
	d := c.design
	if len(c.result.Weights) > mostElements || d.Uncertainty.Gain+d.Uncertainty.PhaseDeg > 0 || restrictsHardware(d) {
		return nil
	}
	v := &rival{model: modelOf(d, c.result), rng: rng, known: c.result.Weights}
	v.mask = d.Mask.Aimed()
	if cmplxs.Norm(v.known, 2) == 0 {
		v.known = slices.Repeat([]complex128{1}, len(v.known))
	}
	v.basis = v.feedBasis()
	if isSymmetric(d) {
		v.basis = v.symmetricBasis()
	}
	if len(v.basis) == 0 {
		return nil
	}
	v.addRegions(c.toBeat)
	v.addPoints(c.toBeat)
	v.addLimits()
	v.addObjective(c.toBeat)
	return v
}

// feedBasis has one vector for each real control, and two for each complex one.
func (v *rival) feedBasis() (basis [][]complex128) {
	controls := make([][]complex128, len(v.positions))
	for n := range controls {
		if index, factor := v.control(n); !slices.Contains(v.design.Array.Off, n+1) {
			if controls[index] == nil {
				controls[index] = make([]complex128, len(controls))
			}
			controls[index][n] = factor
		}
	}
	for _, control := range slices.DeleteFunc(controls, func(c []complex128) bool { return c == nil }) {
		cmplxs.ScaleReal(1/cmplxs.Norm(control, 2), control)
		basis = append(basis, control)
		if !v.design.Feed.RealWeights() {
			basis = append(basis, cmplxs.ScaleTo(slices.Clone(control), 1i, control))
		}
	}
	return basis
}

// symmetricBasis spans the weights that are the conjugates of their images, but for one phase: that of the known ones.
// Nothing in it says which signs the pattern has. It is nil under a feed that ties the weights.
func (v *rival) symmetricBasis() (basis [][]complex128) {
	if v.design.Feed.HasSubarrays() || v.design.Feed.RealWeights() || len(v.design.Array.Off) > 0 || v.design.Array.Dual {
		return nil
	}
	var twiceCentre r3.Vec
	for _, p := range v.positions {
		twiceCentre = r3.Add(twiceCentre, r3.Scale(2/float64(len(v.positions)), p))
	}
	images := make([]int, len(v.positions))
	var twicePhase complex128
	for n, p := range v.positions {
		images[n] = slices.IndexFunc(v.positions, func(q r3.Vec) bool { return r3.Norm(r3.Sub(r3.Add(p, q), twiceCentre)) < 1e-6 })
		if images[n] < 0 {
			return nil
		}
		twicePhase += v.known[n] * v.known[images[n]]
	}
	common := cmplx.Rect(1, cmplx.Phase(twicePhase)/2)
	for n, image := range images {
		for _, part := range []complex128{1, 1i} {
			vector := make([]complex128, len(images))
			vector[n] += common * part
			vector[image] += common * cmplx.Conj(part)
			if size := cmplxs.Norm(vector, 2); n <= image && size > 0 {
				cmplxs.ScaleReal(1/size, vector)
				basis = append(basis, vector)
			}
		}
	}
	return basis
}

// parts returns the rows on y that give the real and the imaginary part of a row on w.
func (v *rival) parts(row []complex128) (re, im []float64) {
	for _, vector := range v.basis {
		f := sumOfProducts(row, vector)
		re = append(re, real(f))
		im = append(im, imag(f))
	}
	return re, im
}

func (v *rival) add(wanted demand, rows ...[]complex128) {
	wanted.from = len(v.table) / len(v.basis)
	for _, row := range rows {
		re, im := v.parts(row)
		v.table = append(append(v.table, re...), im...)
	}
	wanted.to = len(v.table) / len(v.basis)
	v.demands = append(v.demands, wanted)
}

func scaled(factor float64, row []complex128) []complex128 {
	return cmplxs.ScaleRealTo(slices.Clone(row), factor, row)
}

func (v *rival) addRegions(toBeat float64) {
	const frequencies, onCuts, onAreas, leastAperture = 2, 8, 3, 1.5
	step := 1 / max(v.aperture(), leastAperture) / onAreas
	if v.mask.Domain.IsCut() {
		step *= float64(onAreas) / onCuts
	}
	for _, s := range v.states(v.known, frequencies) {
		for i := range s.regions {
			region := &s.regions[i]
			points := append(v.inside(region, step), v.border(region, step)...)
			var mean [][]complex128
			for _, at := range points {
				v.addSample(region, at, s, toBeat)
				for _, row := range v.limited(region, at, s) {
					mean = append(mean, scaled(1/math.Sqrt(float64(len(points))), row))
				}
			}
			if region.MeanDB != nil {
				v.add(demand{most: mask.Amplitude(*region.MeanDB) / room, eta: region.Eta}, mean...)
			}
		}
	}
}

func (v *rival) addSample(region *mask.Region, at mask.Point, s state, toBeat float64) {
	level := func(l mask.Level) float64 { return mask.Amplitude(region.LevelAt(l, v.mask.Domain, at)) }
	rows := v.limited(region, at, s)
	limits := demand{most: math.Inf(1), eta: region.Eta}
	if len(region.Upper) > 0 {
		limits.most = level(region.Upper) / room
	}
	if len(region.Lower) > 0 {
		limits.least = level(region.Lower) * room
	}
	if len(region.Upper)+len(region.Lower) > 0 {
		v.add(limits, rows...)
	}
	if !region.Objective || !isMinimax(v.design) || math.IsInf(toBeat, 0) {
		return
	}
	pushed := demand{most: mask.Amplitude(toBeat) * level(region.Offset) / room, eta: region.Eta}
	if len(region.Target) > 0 && region.TargetPhase == mask.FreePhase {
		pushed.least = level(region.Target) - pushed.most
		pushed.most += level(region.Target)
	} else if len(region.Target) > 0 {
		pushed.centre = level(region.Target)
	}
	v.add(pushed, rows...)
}

func (v *rival) rowAt(at mask.Point) []complex128 {
	co, _ := v.rows(v.mask.Domain.Direction(at), v.nominal())
	return co
}

func (v *rival) addPoints(toBeat float64) {
	for i, b := range pointsOf(v.mask) {
		row := v.rowAt(b.At)
		size := mask.Amplitude(b.GainDB)
		free := b.Phase == mask.FreePhase
		switch {
		case i == 0 && v.design.Goal.Kind == design.Gain:
			v.addRaised(row, toBeat)
		case b.Tolerance > 0 && free:
			v.add(demand{least: size - b.Tolerance/room, most: size + b.Tolerance/room, eta: b.Eta}, row)
		case b.Tolerance > 0:
			cmplxs.Scale(cmplx.Rect(1, -b.PhaseDeg*degree), row)
			v.add(demand{centre: size, most: b.Tolerance / room, eta: b.Eta}, row)
		default:
			v.exact = append(v.exact, exactValue{row, cmplx.Rect(size, b.PhaseDeg*degree), free})
		}
	}
}

// addRaised asks for more of a row than a level or, where there is none to beat, for a little.
func (v *rival) addRaised(row []complex128, toBeat float64) {
	const little = 0.01
	least := mask.Amplitude(toBeat) * room
	if math.IsInf(toBeat, 0) {
		least = little
	}
	v.add(demand{least: least, most: math.Inf(1)}, row)
}

// elementRows returns the rows of the weights themselves, times a factor.
func (v *rival) elementRows(factor float64) (rows [][]complex128) {
	for n := range v.positions {
		rows = append(rows, make([]complex128, len(v.positions)))
		rows[n][n] = complex(factor, 0)
	}
	return rows
}

func (v *rival) addLimits() {
	const roomy = 1e3 // times the known weights, which gives a mask with no limits something to hold on to
	d := v.design
	v.add(demand{most: roomy * cmplxs.Norm(v.known, 2)}, v.elementRows(1)...)
	if d.Limits.WeightPower > 0 {
		v.add(demand{most: math.Sqrt(d.Limits.WeightPower) / room}, v.elementRows(1)...)
	}
	if d.Mask.Scale == mask.DBi {
		v.add(demand{least: 1, most: 1}, v.elementRows(1)...)
	}
	for n, row := range v.elementRows(1) {
		if d.Limits.MaxAmplitude > 0 {
			v.add(demand{most: d.Limits.MaxAmplitude / room}, row)
		}
		if d.Feed.RealWeights() && !slices.Contains(d.Array.Off, n+1) {
			_, factor := v.control(n)
			row[n] = cmplx.Conj(factor)
			v.add(v.amplitudeRange(), row)
		}
	}
}

// amplitudeRange returns a range of positive controls, about the known weights', that has the dynamic range allowed.
func (v *rival) amplitudeRange() demand {
	const wide = 4
	most := cmplxs.Norm(v.known, math.Inf(1))
	least := most / v.design.Limits.DynamicRange * room
	if v.design.Limits.DynamicRange == 0 {
		least, most = most*(room-1), most*wide
	}
	return demand{centre: (least + most) / 2, most: max(most-least, most*(room-1)) / 2}
}

// addObjective asks for a better one than the claim's, under the goals that no region or beam carries.
func (v *rival) addObjective(toBeat float64) {
	goal, below := v.design.Goal, demand{most: mask.Amplitude(toBeat) / room}
	switch {
	case goal.Kind == design.Slope:
		v.addRaised(v.slopeRow(), toBeat)
	case math.IsInf(toBeat, 0):
	case goal.Kind == design.Norm:
		v.add(below, v.elementRows(1)...)
	case goal.Kind == design.Variance:
		rows := v.elementRows(mask.Amplitude(goal.NoiseDB))
		for _, at := range goal.Interferers {
			rows = append(rows, v.rowAt(at))
		}
		v.add(below, rows...)
	case goal.Kind == design.Directivity:
		v.add(demand{most: mask.Amplitude(v.mask.Beams[0].GainDB-toBeat) / room}, v.radiatedRows()...)
	}
}

// radiatedRows returns rows whose length is the root mean square of the field over the sphere.
func (v *rival) radiatedRows() (rows [][]complex128) {
	order := 6 + int(4*min(v.aperture(), 5))
	heights, shares := make([]float64, order), make([]float64, order)
	quad.Legendre{}.FixedLocations(heights, shares, -1, 1)
	for i, z := range heights {
		for k := range 2 * order {
			round := cmplx.Rect(math.Sqrt(1-z*z), math.Pi*float64(k)/float64(order))
			co, cross := v.rows(r3.Vec{X: real(round), Y: imag(round), Z: z}, v.nominal())
			factor := math.Sqrt(shares[i] / float64(4*order))
			rows = append(rows, scaled(factor, co))
			if v.mask.Polarisation != "" {
				rows = append(rows, scaled(factor, cross))
			}
		}
	}
	return rows
}

// unit is the size that a demand's miss is measured against.
func (d *demand) unit() float64 {
	if math.IsInf(d.most, 1) {
		return d.least
	}
	return d.most
}

// misses returns the sum of the squares of the demands' misses, and its gradient.
func (v *rival) misses(gradient, y []float64) (sum float64) {
	rows := blas64.General{Rows: len(v.table) / len(y), Cols: len(y), Stride: len(y), Data: v.table}
	values, norm := make([]float64, rows.Rows), floats.Norm(y, 2)
	blas64.Gemv(blas.NoTrans, 1, rows, blas64.Vector{N: len(y), Inc: 1, Data: y}, 0, blas64.Vector{N: len(values), Inc: 1, Data: values})
	clear(gradient)
	for i := range v.demands {
		d := &v.demands[i]
		own := values[d.from:d.to]
		own[0] -= d.centre
		size := math.Sqrt(floats.Dot(own, own))
		over, under := max(0, size+d.eta*norm-d.most)/d.unit(), 0.0
		if d.least > 0 {
			under = max(0, d.least-size+d.eta*norm) / d.unit()
		}
		if over+under == 0 || size == 0 {
			continue
		}
		sum += over*over + under*under
		for k, value := range own {
			floats.AddScaled(gradient, 2*(over-under)/d.unit()*value/size, v.table[(d.from+k)*len(y):][:len(y)])
		}
		floats.AddScaled(gradient, 2*(over+under)/d.unit()*d.eta/norm, y)
	}
	return sum
}

// space returns y = origin + axes·z, which keeps the exact values, with random phases for the free ones.
// Along its axes the demands change about equally fast. It reports false where that leaves nothing to search.
func (v *rival) space() (origin *mat.VecDense, axes *mat.Dense, ok bool) {
	const rankTolerance, lift = 1e-10, 1e-13
	count := len(v.basis)
	equations := mat.NewDense(2*len(v.exact)+1, count, nil)
	values := mat.NewVecDense(2*len(v.exact)+1, nil)
	for i, e := range v.exact {
		if e.free { // near the known phase for a feed that cannot turn it, and for other signs the opposite
			e.value *= cmplx.Rect(1, cmplx.Phase(sumOfProducts(e.row, v.known))+pick(dice{v.rng}, 0, math.Pi, 2*math.Pi*v.rng.Float64()))
		}
		re, im := v.parts(e.row)
		equations.SetRow(2*i, re)
		equations.SetRow(2*i+1, im)
		values.SetVec(2*i, real(e.value))
		values.SetVec(2*i+1, imag(e.value))
	}
	var svd mat.SVD
	if !svd.Factorize(equations, mat.SVDFull) || svd.Rank(rankTolerance) == count {
		return nil, nil, false
	}
	origin, rank := mat.NewVecDense(count, nil), svd.Rank(rankTolerance)
	if rank > 0 {
		svd.SolveVecTo(origin, values, rank)
	}
	var all, weighted mat.Dense
	svd.VTo(&all)
	free := all.Slice(0, count, rank, count)
	weighted.Mul(mat.NewDense(len(v.table)/count, count, v.table), free)
	for _, d := range v.demands {
		for k := d.from; k < d.to; k++ {
			floats.Scale(1/d.unit(), weighted.RawRowView(k))
		}
	}
	var gram mat.SymDense
	gram.SymOuterK(1, weighted.T())
	ridge := lift*gram.Trace() + math.Pow(cmplxs.Norm(v.known, 2), -2)
	for k := range count - rank {
		gram.SetSym(k, k, gram.At(k, k)+ridge)
	}
	var factor mat.Cholesky
	var upper, inverse mat.TriDense
	if !factor.Factorize(&gram) {
		return nil, nil, false
	}
	factor.UTo(&upper)
	if inverse.InverseTri(&upper) != nil {
		return nil, nil, false
	}
	axes = &mat.Dense{}
	axes.Mul(free, &inverse)
	return origin, axes, true
}

// descend returns the weights that a search from a random start ends at, if they about meet the samples; or nil.
func (v *rival) descend(ctx context.Context) []complex128 {
	const mostEvaluations, memory, aboutMet = 150, 12, 1e-5
	origin, axes, ok := v.space()
	if !ok {
		return nil
	}
	count, freedom := axes.Dims()
	y, gradient := mat.NewVecDense(count, nil), mat.NewVecDense(count, nil)
	evaluate := func(z, slope []float64) float64 {
		y.MulVec(axes, mat.NewVecDense(freedom, z))
		y.AddVec(y, origin)
		sum := v.misses(gradient.RawVector().Data, y.RawVector().Data)
		mat.NewVecDense(freedom, slope).MulVec(axes.T(), gradient)
		return sum
	}
	z := make([]float64, freedom)
	for k := range z {
		z[k] = v.rng.NormFloat64()
	}
	lbfgs.New(freedom, memory).Minimise(ctx, evaluate, z, lbfgs.Settings{Evaluations: mostEvaluations, FirstStep: 1, Tolerance: aboutMet / 100})
	if !(evaluate(z, make([]float64, freedom)) < aboutMet) {
		return nil
	}
	weights := make([]complex128, len(v.positions))
	for k, vector := range v.basis {
		cmplxs.AddScaled(weights, complex(y.AtVec(k), 0), vector)
	}
	return weights
}

// tighten adds a sample where a check found the weights at their worst.
func (v *rival) tighten(region, beam int, at mask.Point, toBeat float64) {
	const frequencies = 4
	for _, s := range v.states(v.known, frequencies) {
		if s.beam == beam && region < len(s.regions) {
			v.addSample(&s.regions[region], at, s, toBeat)
		}
	}
}
