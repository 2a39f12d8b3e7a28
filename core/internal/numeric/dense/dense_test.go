package dense

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

var instructionNames = func() []string {
	if runtime.GOARCH == "arm64" {
		return []string{"go", "neon"}
	}
	return []string{"go", "avx2", "avx512"}
}()

// onEveryKernel runs a test with each instruction set that this machine has.
func onEveryKernel(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	t.Helper()
	defer func() { using = supported() }()
	for using = pureGo; using <= supported(); using++ {
		t.Run(instructionNames[using], func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func randomVector(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func randomMatrix(rng *rand.Rand, rows, cols int) *Matrix {
	m := NewMatrix(rows, cols)
	for i := range rows {
		copy(m.Row(i), randomVector(rng, cols))
	}
	return m
}

func view(m *Matrix) *mat.Dense {
	var d mat.Dense
	d.SetRawMatrix(blas64.General(*m))
	return &d
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func wantEqual(t *testing.T, what string, got, want mat.Matrix) {
	t.Helper()
	if !mat.EqualApprox(got, want, 1e-10) {
		rows, cols := want.Dims()
		t.Errorf("%s, %d x %d, differs from gonum's", what, rows, cols)
	}
}

// shapes leaves out the large ones in a short run, which is how an emulator is tested.
func shapes() [][2]int {
	small := [][2]int{{1, 1}, {3, 7}, {8, 24}, {37, 25}, {161, 49}}
	if testing.Short() {
		return small
	}
	return append(small, [][2]int{{700, 100}, {333, 401}, {900, 330}}...)
}

func TestProductsMatchGonum(t *testing.T) {
	onEveryKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, shape := range shapes() {
			m, n := shape[0], shape[1]
			a := randomMatrix(rng, m, n)
			b := randomMatrix(rng, n, n/2+1)
			tall := randomMatrix(rng, m, 19)
			c := NewMatrix(m, b.Cols)
			Mul(t.Context(), c, a, b)
			wantEqual(t, "Mul", view(c), product(view(a), view(b)))

			wantEqual(t, "Transposed", view(a.Transposed()), view(a).T())

			x := randomVector(rng, n)
			z := randomVector(rng, m)
			y := make([]float64, m)
			back := make([]float64, n)
			a.MulVec(y, x)
			wantEqual(t, "MulVec", mat.NewVecDense(m, y), product(view(a), mat.NewVecDense(n, x)))
			a.AddTransVec(back, z)
			wantEqual(t, "AddTransVec", mat.NewVecDense(n, back), product(view(a).T(), mat.NewVecDense(m, z)))

			small := NewMatrix(n, tall.Cols)
			Correlate(small, a, z, tall)
			wantEqual(t, "Correlate", view(small), product(view(a).T(), mat.NewDiagDense(m, z), view(tall)))

			Bilinear(y, a, small, tall)
			all := product(view(a), view(small), view(tall).T())
			for i := range z {
				z[i] = all.At(i, i)
			}
			wantEqual(t, "Bilinear", mat.NewVecDense(m, y), mat.NewVecDense(m, z))
			wantEqual(t, "Dot", mat.NewDense(1, 1, []float64{Dot(x, back)}), mat.NewDense(1, 1, []float64{floats.Dot(x, back)}))
		}
	})
}

func TestTriangularProductsMatchThePlainOnes(t *testing.T) {
	onEveryKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{5, 91, 530} {
			if testing.Short() && n > 100 {
				continue
			}
			u, c := randomMatrix(rng, n, n), NewMatrix(n, n)
			for i := range n {
				clear(u.Row(i)[:i])
				u.Row(i)[i] += float64(n)
			}
			for _, a := range []*Matrix{randomMatrix(rng, n, n), u} {
				MulUpper(t.Context(), c, a, u)
				wantEqual(t, "MulUpper", view(c), product(view(a), view(u)))
			}
			AddGram(t.Context(), c.Reset(n, n), u, nil, nil)
			c.Mirror()
			wantEqual(t, "AddGram", view(c), product(view(u).T(), view(u)))

			x, y := randomVector(rng, n), make([]float64, n)
			u.UpperBands(func(first int, band *Matrix) { band.MulVec(y[first:], x[first:]) })
			wantEqual(t, "UpperBands", mat.NewVecDense(n, y), product(view(u), mat.NewVecDense(n, x)))
			u.SolveUpper(y)
			wantEqual(t, "SolveUpper", mat.NewVecDense(n, y), mat.NewVecDense(n, x))
		}
	})
}

func TestThePoolPassesNothingOn(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		rows, cols := rng.IntN(200), rng.IntN(300)
		zeroed, blank := Borrow(rows, cols), BorrowBlank(rows, cols)
		for i := range rows {
			clear(blank.Row(i))
		}
		for _, m := range []*Matrix{zeroed, blank} {
			if slices.ContainsFunc(m.Data, func(v float64) bool { return v != 0 }) {
				t.Fatalf("a matrix of %d × %d holds another's numbers", rows, cols)
			}
			floats.AddConst(math.NaN(), m.Data[:cap(m.Data)])
			m.Release()
		}
	}
}

func TestGramMatchesGonum(t *testing.T) {
	onEveryKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, shape := range shapes() {
			m, n := shape[0], shape[1]
			a := randomMatrix(rng, m, n)
			own := randomVector(rng, m)
			next := randomVector(rng, m)
			mixed := NewMatrix(m, n)
			for i := range m {
				floats.AddScaled(floats.ScaleTo(mixed.Row(i), own[i], a.Row(i)), next[i], a.Row(i+1))
			}
			c := NewMatrix(n, n)
			AddGram(t.Context(), c, a, own, next)
			c.Mirror()
			wantEqual(t, "AddGram", view(c), product(view(mixed).T(), view(mixed)))
		}
	})
}

func positiveDefinite(rng *rand.Rand, n int) *Matrix {
	a := NewMatrix(n, n)
	AddGram(context.Background(), a, randomMatrix(rng, 2*n+3, n), nil, nil)
	a.Mirror()
	return a
}

func TestCholeskyFactorsAndSolves(t *testing.T) {
	onEveryKernel(t, func(t *testing.T, rng *rand.Rand) {
		var f Cholesky
		for _, n := range []int{1, 7, 24, 25, 100, 97, 421, 1010} {
			if testing.Short() && n > 100 {
				continue
			}
			a, b := positiveDefinite(rng, n), randomVector(rng, n)
			if dropped := f.Factor(t.Context(), a, 0); dropped != 0 {
				t.Fatalf("order %d: %d pivots dropped", n, dropped)
			}
			u := view(f.Upper())
			wantEqual(t, "UᵀU", product(u.T(), u), view(a))
			wantEqual(t, "A·U⁻¹", product(view(a), view(f.InverseUpper(t.Context()))), u.T())
			x := append([]float64(nil), b...)
			f.Solve(x)
			wantEqual(t, "A·x", product(view(a), mat.NewVecDense(n, x)), mat.NewVecDense(n, b))
		}
	})
}

func TestCholeskyDropsLostPivots(t *testing.T) {
	a := NewMatrix(3, 3)
	copy(a.Row(0), []float64{4, 2, 0})
	copy(a.Row(1), []float64{2, 1, 0})
	copy(a.Row(2), []float64{0, 0, 9})
	var f Cholesky
	dropped, x := f.Factor(t.Context(), a, 0), []float64{8, 4, 9}
	f.Solve(x)
	if dropped != 1 || !floats.EqualApprox(x, []float64{2, 0, 1}, 1e-14) {
		t.Errorf("dropped %d and found %v, want 1 and [2 0 1]", dropped, x)
	}
}

func TestPhasorsMatchSincos(t *testing.T) {
	onEveryKernel(t, func(t *testing.T, rng *rand.Rand) {
		points := func(n int, size float64) []r3.Vec {
			p := make([]r3.Vec, n)
			for i := range p {
				p[i] = r3.Scale(size, r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()})
			}
			return p
		}
		positions, directions := points(29, 2), points(50, 0.5)
		sites := NewSites(positions)
		table := NewMatrix(len(directions), 2*sites.Width())
		sites.Phasors(table, directions)
		for i, r := range directions {
			for j, p := range positions {
				sin, cos := math.Sincos(2 * math.Pi * r3.Dot(r, p))
				if miss := math.Hypot(table.Row(i)[j]-cos, table.Row(i)[sites.Width()+j]-sin); miss > 3e-14 {
					t.Fatalf("entry (%d, %d) is off by %g", i, j, miss)
				}
			}
		}
	})
}

// benchmarkOrders reports GFLOP/s for each order and instruction set. The rank-k update has k = 4·order.
func benchmarkOrders(b *testing.B, operationsPerCube float64, prepare func(n int) func()) {
	b.Helper()
	defer func() { using = supported() }()
	for _, n := range []int{256, 512, 1024, 2048} {
		run := prepare(n)
		for using = supported(); using >= pureGo; using-- {
			b.Run(fmt.Sprintf("%s/%d", instructionNames[using], n), func(b *testing.B) {
				for b.Loop() {
					run()
				}
				b.ReportMetric(operationsPerCube*math.Pow(float64(n), 3)*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
			})
		}
		using = supported()
	}
}

func BenchmarkRankK(b *testing.B) {
	benchmarkOrders(b, 4, func(n int) func() {
		a, c := randomMatrix(rand.New(rand.NewPCG(1, 2)), 4*n, n), NewMatrix(n, n)
		return func() { AddGram(b.Context(), c, a, nil, nil) }
	})
}

func BenchmarkCholesky(b *testing.B) {
	benchmarkOrders(b, 1.0/3, func(n int) func() {
		a, f := positiveDefinite(rand.New(rand.NewPCG(1, 2)), n), new(Cholesky)
		return func() { f.Factor(b.Context(), a, 0) }
	})
}
