package shaped

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/conic"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/whiten"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
)

// The largest relaxation that is still quick.
const (
	maxRelaxedElements = 64
	maxRelaxedLimits   = 1500
)

var errTooLarge = errors.New("the relaxation is too large")

// semidefinite is the relaxation that asks only W ⪰ 0 of W = wwᴴ, solved in its dual form:
//
//	minimise Σ constantᵢ·yᵢ   subject to   y ≥ 0,   Σ elasticᵢ·yᵢ ≤ 1,   Σ signᵢ·yᵢ·Kᵢ ⪰ 0.
//
// Limit i is ⟨Kᵢ, W⟩, on the real and imaginary parts of w, and Kᵢ = Σ vvᵀ over a few atoms v.
// So the normal matrix needs only the products vᵀSv′, and never the n² × n² scaling.
type semidefinite struct {
	*powerProblem
	elements []int
	whitener *dense.Matrix // the atoms are times this, so that their sum of squares is about the identity

	limits []powerLimit
	plain  [][]float64   // the atoms, before whitening
	owner  []int         // each atom's limit
	atoms  *dense.Matrix // whitened
}

// solveRelaxation returns nil where the subproblem has no relaxation, or it cannot be solved accurately.
func solveRelaxation(ctx context.Context, p *problem.Problem, sub *convex.Subproblem, best *convex.Solution) (*relaxation, error) {
	s := &semidefinite{powerProblem: newPowerProblem(p, sub, best.Value)}
	for n, on := range p.Active {
		if on {
			s.elements = append(s.elements, n)
		}
	}
	if s.powerProblem == nil {
		return nil, nil //nolint:nilnil // the method does not apply
	}
	limits := s.firstLimits(3)
	if len(s.elements) > maxRelaxedElements || len(limits) > maxRelaxedLimits {
		return nil, errTooLarge
	}
	s.add(ctx, limits)
	s.limitAmplitudes()
	floor := floorOf(s.plain)
	if floor*cmplxs.Norm(best.Weights, 2) > 1 {
		return nil, nil //nolint:nilnil // a bound would not cover weights as large as those in hand
	}
	s.whitener = whiten.Of(ctx, withFloor(s.plain, floor), float64(len(s.limits)))
	var found *relaxation
	for round := 0; round < 5 && len(s.limits) <= maxRelaxedLimits; round++ {
		r, err := s.solve(ctx)
		switch {
		case err != nil:
			return nil, err
		case r.Status == conic.Unbounded:
			return &relaxation{infeasible: true}, nil
		case r.Status == conic.Stalled || r.Status == conic.Infeasible || r.Primal >= 0:
			return found, nil
		}
		w, tau := s.unpack(r.Z[len(s.limits)+1:]), -r.Primal
		bound := s.unit * math.Sqrt(tau)
		gained := found == nil || bound-found.bound > 0.05*(best.Value-bound)
		found = &relaxation{value: bound, bound: bound, weights: s.dominant(w)}
		for i, l := range s.limits {
			found.sensitivity += r.X[i] * math.Abs(l.constant) / tau
		}
		limits, miss := s.violated(ctx, func(dst []float64, directions []r3.Vec) { s.power(ctx, dst, directions, w) }, tau, closed)
		if miss <= closed || !gained || best.Holds() && best.Value <= bound*(1+closed) {
			break
		}
		s.add(ctx, limits)
	}
	return found, ctx.Err()
}

// floorOf returns 1 over the norm of the largest weights that double precision can follow in some atoms.
func floorOf(atoms [][]float64) float64 {
	const faint = 1e-8 // of the longest atom
	longest := 0.0
	for _, atom := range atoms {
		longest = max(longest, floats.Norm(atom, 2))
	}
	return faint * longest
}

// withFloor stacks atoms on a faint multiple of the identity. Some weights may not show in the atoms at all, as where
// several elements look alike from a cut. Whitening those would blow rounding error up into another problem.
func withFloor(atoms [][]float64, floor float64) *dense.Matrix {
	rows := slices.Clone(atoms)
	for i := range atoms[0] {
		row := make([]float64, len(atoms[0]))
		row[i] = floor
		rows = append(rows, row)
	}
	return stacked(rows)
}

// steer returns the two atoms of each direction, which give Re F and Im F.
func (s *semidefinite) steer(directions []r3.Vec, weights []float64) *dense.Matrix {
	n, steering := len(s.elements), make([]complex128, s.Array.Len())
	rows := dense.NewMatrix(2*len(directions), 2*n)
	for i, r := range directions {
		s.Array.Steering(steering, r)
		re, im, root := rows.Row(2*i), rows.Row(2*i+1), 1.0
		if weights != nil {
			root = math.Sqrt(weights[i])
		}
		for k, element := range s.elements {
			c, d := root*real(steering[element]), root*imag(steering[element])
			re[k], re[n+k], im[k], im[n+k] = c, -d, d, c
		}
	}
	return rows
}

func (s *semidefinite) add(ctx context.Context, limits []powerLimit) {
	order := 2 * len(s.elements)
	for _, l := range limits {
		atoms := s.steer(l.rule.Directions, l.rule.Weights)
		if atoms.Rows > order || l.norm > 0 {
			gram := dense.NewMatrix(order, order)
			dense.AddGram(ctx, gram, atoms, nil, nil)
			for i := range order {
				gram.Row(i)[i] += l.norm
			}
			atoms = program.GramRoot(ctx, gram).Matrix
		}
		s.append(l, atoms)
	}
}

func (s *semidefinite) append(l powerLimit, atoms *dense.Matrix) {
	for i := range atoms.Rows {
		s.plain, s.owner = append(s.plain, atoms.Row(i)), append(s.owner, len(s.limits))
	}
	s.limits = append(s.limits, l)
}

func (s *semidefinite) limitAmplitudes() {
	n := len(s.elements)
	for k := 0; k < n && s.Limits.MaxAmplitude > 0; k++ {
		atoms := dense.NewMatrix(2, 2*n)
		atoms.Row(0)[k], atoms.Row(1)[n+k] = 1/s.Limits.MaxAmplitude, 1/s.Limits.MaxAmplitude
		s.append(powerLimit{sign: 1, constant: 1}, atoms)
	}
}

func (s *semidefinite) solve(ctx context.Context) (*conic.Result, error) {
	s.atoms = product(ctx, stacked(s.plain), s.whitener)
	p := &conic.Problem{G: s, Cones: conic.Cones{Linear: len(s.limits) + 1, Semidefinite: []int{s.atoms.Cols}}}
	p.H = make([]float64, p.Cones.Rows())
	p.H[len(s.limits)] = 1
	for _, l := range s.limits {
		p.C = append(p.C, l.constant)
	}
	// The bound is this problem's primal value, so it is the primal residual that must be negligible.
	return conic.Solve(ctx, p, conic.Settings{Tolerance: 1e-9, Progress: func(it conic.Iterate) bool {
		return it.Primal < 0 && max(it.Primal-it.Dual, 100*it.PrimalResidual*float64(len(s.elements)), it.DualResidual) < -2e-4*it.Primal
	}})
}

func (s *semidefinite) unpack(packed []float64) *dense.Matrix {
	m := dense.NewMatrix(s.atoms.Cols, s.atoms.Cols)
	for i := range m.Rows {
		row := m.Row(i)[i:]
		floats.ScaleTo(row, 1/math.Sqrt2, packed[:len(row)])
		row[0], packed = packed[0], packed[len(row):]
	}
	m.Mirror()
	return m
}

// quadratics returns vᵀWv for each atom.
func quadratics(atoms, w *dense.Matrix) []float64 {
	product := dense.Borrow(atoms.Rows, atoms.Cols)
	values := make([]float64, atoms.Rows)
	defer product.Release()
	dense.Mul(context.Background(), product, atoms, w)
	dense.RowDots(values, product, atoms)
	return values
}

func (s *semidefinite) power(ctx context.Context, dst []float64, directions []r3.Vec, w *dense.Matrix) {
	values := quadratics(product(ctx, s.steer(directions, nil), s.whitener), w)
	for i := range directions {
		dst[i] = values[2*i] + values[2*i+1]
	}
}

// dominant returns the weights of W's largest eigenvector, which are the optimum if W has rank one.
func (s *semidefinite) dominant(w *dense.Matrix) []complex128 {
	var eigen mat.EigenSym
	symmetric, n := mat.NewSymDense(w.Rows, nil), len(s.elements)
	for i := range w.Rows {
		for j, v := range w.Row(i) {
			symmetric.SetSym(i, j, v)
		}
	}
	weights, parts := make([]complex128, s.Array.Len()), make([]float64, 2*n)
	if eigen.Factorize(symmetric, true) {
		s.whitener.MulVec(parts, mat.Col(nil, 2*n-1, eigen.RawQ()))
	}
	for k, element := range s.elements {
		weights[element] = complex(parts[k], parts[n+k])
	}
	s.aimAtBeam(weights)
	return weights
}

// Mul implements conic.Operator.
func (s *semidefinite) Mul(dst, y []float64) {
	m, weights := len(s.limits), make([]float64, len(s.owner))
	dst[m] = 0
	for i, l := range s.limits {
		dst[i], dst[m] = -y[i], dst[m]+l.elastic*y[i]
	}
	for k, i := range s.owner {
		weights[k] = -s.limits[i].sign * y[i]
	}
	sum := dense.Borrow(s.atoms.Cols, s.atoms.Cols)
	defer sum.Release()
	dense.Correlate(sum, s.atoms, weights, s.atoms)
	packed := dst[m+1:]
	for i := range sum.Rows {
		row := sum.Row(i)[i:]
		floats.ScaleTo(packed[:len(row)], math.Sqrt2, row)
		packed[0], packed = row[0], packed[len(row):]
	}
}

// MulTrans implements conic.Operator.
func (s *semidefinite) MulTrans(dst, z []float64) {
	m := len(s.limits)
	for i, l := range s.limits {
		dst[i] = l.elastic*z[m] - z[i]
	}
	for k, v := range quadratics(s.atoms, s.unpack(z[m+1:])) {
		dst[s.owner[k]] -= s.limits[s.owner[k]].sign * v
	}
}

// AddNormal implements conic.Operator.
func (s *semidefinite) AddNormal(ctx context.Context, general blas64.General, w *conic.Scaling) {
	dst := dense.Matrix(general)
	q := dense.Matrix(w.Semidefinite(0))
	linear := w.Linear()
	m := len(s.limits)
	scaled := dense.Borrow(s.atoms.Cols, s.atoms.Rows)
	products := dense.Borrow(s.atoms.Rows, s.atoms.Rows)
	defer func() { scaled.Release(); products.Release() }()
	dense.Mul(ctx, scaled, &q, s.atoms.Transposed())
	dense.AddGram(ctx, products, scaled, nil, nil)
	for k, i := range s.owner {
		row, out := products.Row(k), dst.Row(i)
		out[i] += row[k] * row[k]
		for l := k + 1; l < len(row); l++ {
			if j := s.owner[l]; j == i {
				out[i] += 2 * row[l] * row[l]
			} else {
				out[j] += row[l] * row[l]
			}
		}
	}
	for i := range s.limits {
		out := dst.Row(i)
		for j := i; j < m; j++ {
			out[j] = out[j]*s.limits[i].sign*s.limits[j].sign + linear[m]*linear[m]*s.limits[i].elastic*s.limits[j].elastic
		}
		out[i] += linear[i] * linear[i]
	}
}
