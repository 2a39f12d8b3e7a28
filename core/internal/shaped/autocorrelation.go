package shaped

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/conic"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/lattice"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/whiten"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
	"beamstudio/core/mask"
)

// autocorrelation is the linear program of a uniform line. Its power pattern is |f|²·R(ψ), where
// R(ψ) = r₀ + 2·Re Σ rₖ exp(j2πkψ) and ψ = r·step. By the Fejér-Riesz theorem, any such R that is nowhere
// negative comes from some weights. The variables are r₀, Re r₁, Im r₁, Re r₂, …, in units of size².
type autocorrelation struct {
	*powerProblem
	element  array.Element
	step     r3.Vec
	elements []int // in order along the line
	size     float64
	lags     []r3.Vec
	sites    dense.Sites

	rows       []seriesRow
	lines      []program.Line
	pointLines []program.Line // room for those on single points, as a program has them
	// The normal matrix is Toeplitz plus Hankel in the variables themselves. Where the levels span too many
	// orders for that, the solver has other coordinates, which the whitener takes to the variables.
	series   *lattice.Steering
	whitener *dense.Matrix
}

// seriesRow is Σ weights·R(direction) + constant·r₀.
type seriesRow struct {
	directions []r3.Vec
	weights    []float64
	constant   float64
}

func (r seriesRow) isOnePoint() bool { return len(r.directions) == 1 && r.constant == 0 }

// solveAutocorrelation returns nil where the array is no uniform line, or the program cannot be solved.
func solveAutocorrelation(ctx context.Context, p *problem.Problem, sub *convex.Subproblem) (*relaxation, error) {
	element, shared := p.Array.Shared()
	var elements []int
	var positions []r3.Vec
	for n, on := range p.Active {
		if on {
			elements = append(elements, n)
			positions = append(positions, p.Array.Positions[n])
		}
	}
	line := lattice.Find(positions, len(positions))
	if !shared || line == nil || line.Size[1] > 1 {
		return nil, nil //nolint:nilnil // the method does not apply
	}
	a := &autocorrelation{element: element, step: line.Steps[0], elements: make([]int, len(elements)), size: mainLevel(&p.Mask)}
	for k, site := range line.Sites {
		a.elements[site[0]], a.lags = elements[k], append(a.lags, r3.Scale(float64(k), a.step))
	}
	a.sites = dense.NewSites(a.lags)
	a.series = lattice.Series(a.step, len(a.lags))
	// A pass that starts far from the value only finds its order, which scales the rows of the next.
	var r *relaxation
	for unit, pass := 0.0, 0; pass < 4; unit, pass = r.value, pass+1 {
		a.powerProblem = newPowerProblem(p, sub, unit)
		if a.powerProblem == nil {
			return nil, nil //nolint:nilnil // the method does not apply
		}
		var err error
		r, err = a.solve(ctx, false)
		if err == nil && (r == nil || r.infeasible) {
			r, err = a.solve(ctx, true)
		}
		if err != nil || r == nil || r.infeasible || r.weights != nil {
			return r, err
		}
	}
	return nil, nil //nolint:nilnil // the value is too small for P's precision
}

func (a *autocorrelation) addRow(row seriesRow, line program.Line) {
	line.Row = len(a.rows)
	a.rows = append(a.rows, row)
	a.lines = append(a.lines, line)
}

// written returns some rows as a matrix on the variables.
func (a *autocorrelation) written(rows []seriesRow) *dense.Matrix {
	width := a.sites.Width()
	m := dense.Borrow(len(rows), 2*len(a.lags)-1)
	sums := make([]float64, 2*width)
	for i, row := range rows {
		table := dense.Borrow(len(row.directions), 2*width)
		a.sites.Phasors(table, row.directions)
		clear(sums)
		table.AddTransVec(sums, row.weights)
		table.Release()
		dst := m.Row(i)
		dst[0] = sums[0] + row.constant
		for k := 1; k < len(a.lags); k++ {
			dst[2*k-1] = 2 * sums[k]
			dst[2*k] = -2 * sums[width+k]
		}
	}
	return m
}

// blocks returns the lines, in their order, on the solver's coordinates, and a function that gives their memory back.
func (a *autocorrelation) blocks(ctx context.Context) (blocks []program.Block, release func()) {
	if a.whitener != nil {
		plain := a.written(a.rows)
		defer plain.Release()
		rows := product(ctx, plain, a.whitener)
		return []program.Block{{Rows: program.Dense{Matrix: rows}, Lines: a.lines}}, rows.Release
	}
	general := len(a.rows)
	for general > 0 && a.rows[general-1].isOnePoint() {
		general--
	}
	var sums, points program.Block
	points.Lines = slices.Grow(a.pointLines[:0], cap(a.lines))
	a.pointLines = points.Lines
	directions := make([]r3.Vec, 0, len(a.rows))
	for _, row := range a.rows[general:] {
		directions = append(directions, row.directions[0])
	}
	for _, line := range a.lines {
		if line.Row < general {
			sums.Lines = append(sums.Lines, line)
			continue
		}
		line.A *= a.rows[line.Row].weights[0]
		line.Row -= general
		points.Lines = append(points.Lines, line)
	}
	structured := a.series.Rows(directions)
	points.Rows = structured
	if general == 0 {
		return []program.Block{points}, structured.Release
	}
	sums.Rows = program.Dense{Matrix: a.written(a.rows[:general])}
	return []program.Block{sums, points}, structured.Release
}

func (a *autocorrelation) addLimits(limits []powerLimit, first bool) {
	for _, l := range limits {
		weights := make([]float64, len(l.rule.Weights))
		for i, r := range l.rule.Directions {
			weights[i] = l.rule.Weights[i] * math.Pow(a.size*cmplx.Abs(a.element.Field(r)), 2)
		}
		radius := program.Radius{Constant: l.constant, Shared: [program.Scalars]float64{l.elastic}}
		a.addRow(seriesRow{l.rule.Directions, weights, l.norm * a.size * a.size}, program.Line{A: l.sign, Radius: radius})
		if first && l.sign > 0 && len(weights) == 1 && weights[0] > 0 { // under a ceiling, R ≥ 0 has the ceiling's scale
			a.lines = append(a.lines, program.Line{Row: len(a.rows) - 1, A: -1})
		}
	}
}

// toward returns a direction, not of unit length, in which ψ is the given share of 360.
func (a *autocorrelation) toward(degrees float64) r3.Vec {
	return r3.Scale(degrees/360/r3.Norm2(a.step), a.step)
}

// keepPositive adds R ≥ 0 at a point, scaled by the height of the lobes around it.
func (a *autocorrelation) keepPositive(degrees, height float64) {
	a.addRow(seriesRow{[]r3.Vec{a.toward(degrees)}, []float64{1 / height}, 0}, program.Line{A: -1})
}

// ground is the least τ that one pass allows.
const ground = 1e-3

// solve returns a relaxation without weights if the value is too far from the unit to be accurate.
func (a *autocorrelation) solve(ctx context.Context, whitened bool) (*relaxation, error) {
	const (
		tolerance      = 5e-4 // of P: 0.002 dB
		firstPerLobe   = 7    // P has twice the pattern's bandwidth, and samples cost less than rounds
		maxRounds      = 40
		mostStrictness = 16
		mostLead       = 2 // tolerances, by which the misses may lower τ
		firstGap       = 0.15
		gapPerMiss     = 0.02 // the misses fall much faster than those of a pattern over an area
	)
	n := 2*len(a.lags) - 1
	first := a.firstLimits(firstPerLobe)
	room := len(first) + 6*len(a.lags) // for R ≥ 0, and for the rounds
	a.rows = slices.Grow(a.rows[:0], room)
	a.lines = slices.Grow(a.lines[:0], room+len(first))
	a.addLimits(first, true)
	for k := range 3 * len(a.lags) {
		a.keepPositive(120*float64(k)/float64(len(a.lags)), 1)
	}
	a.whitener = nil
	if whitened {
		a.whitener = whiten.Of(ctx, a.written(a.rows), float64(len(a.rows)))
	}
	var start *conic.Start
	bound, gap := 0.0, firstGap
	for range maxRounds {
		r, err := a.solveSampled(ctx, gap, start)
		switch {
		case err != nil || r.Status == conic.Stalled || r.Status == conic.Unbounded:
			return nil, err
		case r.Status == conic.Infeasible:
			return &relaxation{infeasible: true}, nil
		}
		tau := max(r.X[n], ground)
		if tau < 2*ground || tau > 1e4 {
			return &relaxation{value: a.unit * math.Sqrt(tau)}, nil
		}
		bound = max(bound, r.Bound)
		coefficients, known := a.coefficients(r.X), len(a.lines)
		// A miss of the limits lowers τ by the sensitivity times as much, and that too is to stay small.
		sensitivity := a.sensitivity(r.Z[:known]) / tau
		a.strictness = min(sensitivity/mostLead, mostStrictness)
		miss := a.exchange(ctx, coefficients, tau, tolerance)
		if miss <= tolerance && tau-bound <= tolerance*tau {
			return &relaxation{
				value: a.unit * math.Sqrt(tau), bound: a.unit * math.Sqrt(bound), sensitivity: sensitivity,
				weights: a.weights(ctx, coefficients), complete: a.complete,
			}, ctx.Err()
		}
		gap = max(tolerance/2, min(gap, miss*gapPerMiss))
		start = &conic.Start{X: r.X, Z: slices.Insert(r.Z, known, make([]float64, len(a.lines)-known)...), Margin: min(max(miss, gap), 2)}
	}
	return nil, nil //nolint:nilnil // no convergence
}

// sensitivity returns how fast τ falls as every constant of the lines is eased by the same share.
func (a *autocorrelation) sensitivity(multipliers []float64) (sum float64) {
	for i, z := range multipliers {
		sum += z * math.Abs(a.lines[i].Constant)
	}
	return sum
}

func (a *autocorrelation) solveSampled(ctx context.Context, gap float64, start *conic.Start) (*conic.Result, error) {
	n := 2*len(a.lags) - 1
	blocks, release := a.blocks(ctx)
	defer release()
	cost := make([]float64, n+program.Scalars)
	positive := make([]float64, n+program.Scalars)
	cost[n], positive[n] = 1, -1
	p := program.Program{
		Coordinates: n, Cost: cost, Planes: []program.Plane{{Normal: positive, Offset: -ground}},
		Blocks: blocks,
	}
	settings := conic.Settings{Start: start, Gap: 0.6 * gap, Progress: func(it conic.Iterate) bool {
		return max(it.Primal-it.Bound, it.PrimalResidual) <= gap*min(max(it.Primal, ground), 1e2)
	}}
	posed, free := p.Conic()
	defer free()
	r, err := conic.Solve(ctx, posed, settings)
	if err == nil && r.Status == conic.Stalled && start != nil && a.whitener != nil {
		return a.solveSampled(ctx, gap, nil)
	}
	return r, err
}

// coefficients returns the rₖ.
func (a *autocorrelation) coefficients(coordinates []float64) []complex128 {
	x := coordinates
	if a.whitener != nil {
		x = make([]float64, a.whitener.Rows)
		a.whitener.MulVec(x, coordinates)
	}
	r := []complex128{complex(x[0], 0)}
	for k := 1; k < len(a.lags); k++ {
		r = append(r, complex(x[2*k-1], x[2*k]))
	}
	return r
}

// exchange adds the limits that R passes, and returns its worst miss.
func (a *autocorrelation) exchange(ctx context.Context, coefficients []complex128, tau, tolerance float64) float64 {
	doubled := cmplxs.ScaleRealTo(make([]complex128, len(coefficients)), 2, coefficients)
	doubled[0] /= 2
	field := (&array.Array{Positions: a.lags}).Field(doubled)
	series := func(dst []float64, directions []r3.Vec) {
		values := make([]complex128, len(directions))
		field.At(values, directions)
		cmplxs.Real(dst[:len(values)], values)
	}
	limits, miss := a.violated(ctx, func(dst []float64, directions []r3.Vec) {
		series(dst, directions)
		for i, r := range directions {
			f := a.element.Field(r)
			dst[i] *= a.size * a.size * (real(f)*real(f) + imag(f)*imag(f))
		}
	}, tau, tolerance)
	a.addLimits(limits, false)

	lobe := 360 / float64(len(a.lags))
	negated := func(dst []float64, at []mask.Point) {
		directions := make([]r3.Vec, len(at))
		for i, p := range at {
			directions[i] = a.toward(p.X)
		}
		series(dst, directions)
		floats.Scale(-1, dst)
	}
	dips := peaks.Search{Scale: peaks.Scale{Domain: mask.Azimuth, Lobe: mask.Point{X: lobe}}, PerLobe: 8, Above: math.Inf(-1), Thorough: true, Height: negated}
	for _, dip := range dips.In(ctx, &mask.Region{Shape: mask.Shape{Kind: mask.Span, To: 360}}) {
		if dip.Height <= 0 {
			continue
		}
		var around [2]float64
		negated(around[:], []mask.Point{{X: dip.At.X - lobe/3}, {X: dip.At.X + lobe/3}})
		height := max(min(-around[0], -around[1]), dip.Height, 1e-11)
		miss = max(miss, dip.Height/height)
		if dip.Height > tolerance/4*height {
			a.keepPositive(dip.At.X, height)
		}
	}
	return miss
}

// weights returns the weights of least dynamic range that have an autocorrelation.
func (a *autocorrelation) weights(ctx context.Context, coefficients []complex128) []complex128 {
	weights := make([]complex128, a.Array.Len())
	for k, w := range spectralFactor(ctx, coefficients) {
		weights[a.elements[k]] = w * complex(a.size, 0)
	}
	a.aimAtBeam(weights)
	return weights
}

// aimAtBeam turns the weights so that F has its phase at the first beam that has one, and exact there if it has no tolerance.
func (q *powerProblem) aimAtBeam(weights []complex128) {
	beams := q.Points()[:len(q.Mask.Beams)]
	first := slices.IndexFunc(beams, func(beam problem.Point) bool { return !beam.Free })
	if first < 0 {
		return
	}
	beam, f := beams[first], make([]complex128, 1)
	q.Array.Field(weights).At(f, []r3.Vec{beam.Direction})
	if f[0] == 0 {
		return
	}
	wanted := cmplx.Abs(beam.Value)
	wanted = min(max(cmplx.Abs(f[0]), wanted-beam.Tolerance), wanted+beam.Tolerance)
	cmplxs.Scale(complex(wanted, 0)*problem.Unit(beam.Value)/f[0], weights)
}
