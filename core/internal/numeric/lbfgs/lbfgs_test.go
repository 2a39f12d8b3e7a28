package lbfgs

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"
)

func rosenbrock(x, gradient []float64) float64 {
	functions.ExtendedRosenbrock{}.Grad(gradient, x)
	return functions.ExtendedRosenbrock{}.Func(x)
}

func TestFindsTheFloorOfRosenbrocksValley(t *testing.T) {
	x := []float64{-1.2, 1}
	value := New(len(x), 8).Minimise(t.Context(), rosenbrock, x, Settings{Evaluations: 200, FirstStep: 0.1})
	if value > 1e-12 || !floats.EqualApprox(x, []float64{1, 1}, 1e-5) {
		t.Errorf("ends at %v with %g", x, value)
	}
}

func TestKeepsItsBudgetAndAllocatesNothing(t *testing.T) {
	calls := 0
	counted := func(x, gradient []float64) float64 {
		calls++
		return rosenbrock(x, gradient)
	}
	m, x := New(2, 4), make([]float64, 2)
	allocations := testing.AllocsPerRun(1, func() {
		calls = 0
		copy(x, []float64{-1.2, 1})
		m.Minimise(t.Context(), counted, x, Settings{Evaluations: 15, FirstStep: 0.1})
	})
	if calls != 15 || allocations != 0 {
		t.Errorf("%d calls and %g allocations, want 15 and 0", calls, allocations)
	}
}

func TestBacksAwayFromWhereTheFunctionIsUndefined(t *testing.T) {
	barrier := func(x, gradient []float64) float64 {
		gradient[0] = 1 - 1/x[0]
		return x[0] - math.Log(x[0])
	}
	x := []float64{5}
	New(1, 3).Minimise(t.Context(), barrier, x, Settings{Evaluations: 60, FirstStep: 100})
	if !(math.Abs(x[0]-1) < 1e-6) {
		t.Errorf("ends at %v, want 1", x)
	}
}
