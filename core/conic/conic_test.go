package conic_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core/conic"
)

func gaussian(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func orthogonal(rng *rand.Rand, n int) *mat.Dense {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(mat.NewDense(n, n, gaussian(rng, n*n)))
	qr.QTo(&q)
	return &q
}

// withSpectrum returns the stored form of q·diag(values)·qᵀ.
func withSpectrum(q *mat.Dense, values []float64) (packed []float64) {
	var m mat.Dense
	m.Product(q, mat.NewDiagDense(len(values), values), q.T())
	for i := range values {
		packed = append(packed, m.At(i, i))
		for j := i + 1; j < len(values); j++ {
			packed = append(packed, math.Sqrt2*m.At(i, j))
		}
	}
	return packed
}

// complementary returns s and z in the cones, with sᵀz = 0 and s + z inside.
func complementary(rng *rand.Rand, k conic.Cones) (s, z []float64) {
	spectra := func(n int) (forS, forZ []float64) {
		forS, forZ = make([]float64, n), make([]float64, n)
		for i := range n {
			[][]float64{forS, forZ}[rng.IntN(2)][i] = 0.1 + rng.Float64()
		}
		return forS, forZ
	}
	s, z = spectra(k.Linear)
	for _, size := range k.SecondOrder {
		forS, forZ := spectra(2)
		axis := gaussian(rng, size-1)
		floats.Scale(1/floats.Norm(axis, 2), axis)
		s, z = append(s, forS[0]+forS[1]), append(z, forZ[0]+forZ[1])
		for _, v := range axis {
			s, z = append(s, (forS[0]-forS[1])*v), append(z, (forZ[0]-forZ[1])*v)
		}
	}
	for _, order := range k.Semidefinite {
		forS, forZ := spectra(order)
		q := orthogonal(rng, order)
		s = append(s, withSpectrum(q, forS)...)
		z = append(z, withSpectrum(q, forZ)...)
	}
	return s, z
}

func interior(rng *rand.Rand, k conic.Cones) []float64 {
	s, z := complementary(rng, k)
	return floats.AddTo(s, s, z)
}

// depth returns the least eigenvalue of a vector of the cones.
func depth(k conic.Cones, u []float64) float64 {
	least := floats.Min(append([]float64{math.Inf(1)}, u[:k.Linear]...))
	u = u[k.Linear:]
	for _, size := range k.SecondOrder {
		least, u = min(least, u[0]-floats.Norm(u[1:size], 2)), u[size:]
	}
	for _, order := range k.Semidefinite {
		m := mat.NewSymDense(order, nil)
		for i := range order {
			for j := i; j < order; j++ {
				m.SetSym(i, j, u[j-i]/math.Sqrt2)
			}
			m.SetSym(i, i, u[0])
			u = u[order-i:]
		}
		var e mat.EigenSym
		e.Factorize(m, false)
		least = min(least, e.RawValues()[0])
	}
	return least
}

func times(m mat.Matrix, v []float64) []float64 {
	var product mat.VecDense
	product.MulVec(m, mat.NewVecDense(len(v), v))
	return product.RawVector().Data
}

// instance is a random problem, with G stacked on A in one matrix.
type instance struct {
	cones   conic.Cones
	stacked *mat.Dense
	m, n, p int
}

// newInstance takes its cones, its equalities and its condition (up to 1e5) from the seed.
func newInstance(rng *rand.Rand, seed int) instance {
	in := instance{n: 3 + rng.IntN(25), p: seed % 3}
	in.cones = []conic.Cones{
		{Linear: 70},
		{Linear: 5, SecondOrder: append(slices.Repeat([]int{3}, 20), 2, 17)},
		{Semidefinite: []int{11}},
		{Linear: 20, SecondOrder: []int{4, 9}, Semidefinite: []int{1, 3, 7}},
	}[seed%4]
	in.m = in.cones.Rows()
	stretch := make([]float64, in.n)
	for j := range stretch {
		stretch[j] = math.Pow(10, -float64(seed%5)*1.25*float64(j)/float64(in.n-1))
	}
	in.stacked = new(mat.Dense)
	in.stacked.Product(mat.NewDense(in.m+in.p, in.n, gaussian(rng, (in.m+in.p)*in.n)), mat.NewDiagDense(in.n, stretch), orthogonal(rng, in.n))
	return in
}

func (in instance) problem(c, hb []float64) *conic.Problem {
	p := &conic.Problem{C: c, G: conic.NewDense(in.stacked.Slice(0, in.m, 0, in.n)), H: hb[:in.m], Cones: in.cones, B: hb[in.m:]}
	for i := range in.p {
		p.A = append(p.A, in.stacked.RawRowView(in.m+i))
	}
	return p
}

// costFor returns the c that makes z, with some y, dual feasible.
func (in instance) costFor(rng *rand.Rand, z []float64) []float64 {
	c := times(in.stacked.T(), slices.Concat(z, gaussian(rng, in.p)))
	floats.Scale(-1, c)
	return c
}

// limitsFor returns the h and b that make x and s primal feasible.
func (in instance) limitsFor(x, s []float64) []float64 {
	hb := times(in.stacked, x)
	floats.Add(hb[:in.m], s)
	return hb
}

func solve(t *testing.T, seed int, p *conic.Problem, settings conic.Settings, want conic.Status) *conic.Result {
	t.Helper()
	r, err := conic.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != want {
		t.Fatalf("seed %d: %v at %+v, want %v", seed, r.Status, r.Iterate, want)
	}
	return r
}

// Every solution must be accurate. On the worst conditioned, rounding error may stop one just short of the tolerance.
func TestKnownOptimaAreReached(t *testing.T) {
	stalled := 0
	for seed := range 240 {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		in := newInstance(rng, seed)
		x := gaussian(rng, in.n)
		s, z := complementary(rng, in.cones)
		c, hb := in.costFor(rng, z), in.limitsFor(x, s)
		r, err := conic.Solve(t.Context(), in.problem(c, hb), conic.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		if r.Status != conic.Optimal {
			stalled++
			if r.Status != conic.Stalled || seed%5 != 4 || stalled > 2 {
				t.Errorf("seed %d: %v at %+v", seed, r.Status, r.Iterate)
			}
		}
		want, size := floats.Dot(c, x), floats.Norm(c, 2)
		zy := slices.Concat(r.Z, r.Y)
		misses := []float64{
			math.Abs(floats.Dot(c, r.X)-want) / size, math.Abs(floats.Dot(hb, zy)+want) / size, (r.Bound - want) / size,
			floats.Distance(in.limitsFor(r.X, r.S), hb, 2) / floats.Norm(hb, 2),
			floats.Norm(floats.AddTo(x, times(in.stacked.T(), zy), c), 2) / size,
			-depth(in.cones, r.S), -depth(in.cones, r.Z),
		}
		if !(floats.Max(misses) < 3e-7) {
			t.Errorf("seed %d: misses of %.1g", seed, misses)
		}
	}
}

func TestInfeasibilityComesWithItsCertificate(t *testing.T) {
	for seed := range 120 {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		in := newInstance(rng, seed)
		// Bend G and h until a chosen z is a certificate.
		ray := slices.Concat(interior(rng, in.cones), gaussian(rng, in.p))
		square, hb := floats.Dot(ray, ray), gaussian(rng, len(ray))
		in.stacked.RankOne(in.stacked, -1/square, mat.NewVecDense(len(ray), ray), mat.NewVecDense(in.n, times(in.stacked.T(), ray)))
		floats.AddScaled(hb, -(1+floats.Dot(hb, ray))/square, ray)
		r := solve(t, seed, in.problem(in.costFor(rng, interior(rng, in.cones)), hb), conic.Settings{}, conic.Infeasible)
		zy := slices.Concat(r.Z, r.Y)
		if residual := floats.Norm(times(in.stacked.T(), zy), 2); !(residual < 2e-8) || math.Abs(floats.Dot(hb, zy)+1) > 1e-9 || depth(in.cones, r.Z) < -1e-12 {
			t.Errorf("seed %d: no certificate: residual %g, value %g", seed, residual, floats.Dot(hb, zy))
		}
	}
}

func TestUnboundednessComesWithItsRay(t *testing.T) {
	for seed := range 60 {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		in := newInstance(rng, seed)
		ray, c := gaussian(rng, in.n), gaussian(rng, in.n)
		square := floats.Dot(ray, ray)
		in.stacked.RankOne(in.stacked, -1/square, mat.NewVecDense(in.m+in.p, in.limitsFor(ray, interior(rng, in.cones))), mat.NewVecDense(in.n, ray))
		floats.AddScaled(c, -(1+floats.Dot(c, ray))/square, ray)
		r := solve(t, seed, in.problem(c, in.limitsFor(gaussian(rng, in.n), interior(rng, in.cones))), conic.Settings{}, conic.Unbounded)
		if residual := floats.Norm(in.limitsFor(r.X, r.S), 2); !(residual < 1e-6) || math.Abs(floats.Dot(c, r.X)+1) > 1e-9 || depth(in.cones, r.S) < -1e-12 {
			t.Errorf("seed %d: no ray: residual %g, cost %g", seed, residual, floats.Dot(c, r.X))
		}
	}
}

func TestWarmStartReachesTheSameOptimumSooner(t *testing.T) {
	cold, warm := 0, 0
	for seed := range 20 {
		rng := rand.New(rand.NewPCG(uint64(seed), 4))
		in := newInstance(rng, seed/2*20+seed%2)
		c := in.costFor(rng, interior(rng, in.cones))
		hb := in.limitsFor(gaussian(rng, in.n), interior(rng, in.cones))
		first := solve(t, seed, in.problem(c, hb), conic.Settings{}, conic.Optimal)
		floats.AddScaled(hb, 1e-3, gaussian(rng, len(hb)))
		want := solve(t, seed, in.problem(c, hb), conic.Settings{}, conic.Optimal)
		got := solve(t, seed, in.problem(c, hb), conic.Settings{Start: &conic.Start{X: first.X, Z: first.Z, Margin: 1e-3}}, conic.Optimal)
		if math.Abs(got.Primal-want.Primal) > 1e-6*(1+math.Abs(want.Primal)) {
			t.Errorf("seed %d: %g from a warm start, %g from a cold one", seed, got.Primal, want.Primal)
		}
		cold, warm = cold+want.Iteration, warm+got.Iteration
	}
	if 3*warm > 2*cold {
		t.Errorf("%d iterations warm, %d cold", warm, cold)
	}
}

func simplex(b ...float64) *conic.Problem {
	return &conic.Problem{
		C: []float64{1, 2}, G: conic.NewDense(mat.NewDiagDense(2, []float64{-1, -1})), H: []float64{0, 0},
		Cones: conic.Cones{Linear: 2}, A: [][]float64{{1, 1}, {2, 2}}, B: b,
	}
}

func TestDependentEqualities(t *testing.T) {
	if r := solve(t, 0, simplex(1, 2), conic.Settings{}, conic.Optimal); !floats.EqualApprox(r.X, []float64{1, 0}, 1e-7) {
		t.Errorf("x is %v, want [1 0]", r.X)
	}
	if r := solve(t, 0, simplex(1, 3), conic.Settings{}, conic.Infeasible); !floats.EqualApprox(r.Y, []float64{2, -1}, 1e-12) {
		t.Errorf("y is %v, want [2 -1]", r.Y)
	}
}

func TestSolveStopsAndRefuses(t *testing.T) {
	if r := solve(t, 0, simplex(1, 2), conic.Settings{Progress: func(it conic.Iterate) bool { return it.Iteration == 1 }}, conic.Stopped); r.Iteration != 1 {
		t.Errorf("stopped at iteration %d, want 1", r.Iteration)
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := conic.Solve(ctx, simplex(1, 2), conic.Settings{Progress: func(conic.Iterate) bool { cancel(); return false }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve gave %v", err)
	}
	for _, p := range []*conic.Problem{{}, simplex(1), simplex(1, math.NaN())} {
		if _, err := conic.Solve(t.Context(), p, conic.Settings{}); err == nil {
			t.Errorf("%+v was accepted", p)
		}
	}
}
