package core_test

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

func chebyshev(order int, x float64) float64 {
	return real(cmplx.Cos(complex(float64(order), 0) * cmplx.Acos(complex(x, 0))))
}

// dolph returns the sidelobe level and the weights of the half-wave line whose pattern is
// T(x₀·cos(ψ/2)) / T(x₀), with its main lobe ending at a half-width.
func dolph(count int, halfWidth float64) (levelDB float64, weights []complex128) {
	x0 := 1 / math.Cos(math.Pi/2*math.Sin(halfWidth*math.Pi/180))
	peak, weights := chebyshev(count-1, x0), make([]complex128, count)
	for n := range weights {
		for k := range count {
			psi := 2 * math.Pi * float64(k) / float64(count)
			weights[n] += cmplx.Rect(chebyshev(count-1, x0*math.Cos(psi/2))/peak/float64(count), -psi*(float64(n)-float64(count-1)/2))
		}
	}
	return -mask.DB(peak), weights
}

func TestTheOptimiserFindsDolphChebyshev(t *testing.T) {
	for count, halfWidth := range map[int]float64{7: 25, 16: 12, 32: 5, 41: 11, 128: 1.5} {
		level, weights := dolph(count, halfWidth)
		r := solve(t, pencil(count, 0, halfWidth), core.Optimal)
		near(t, "the level", r.Objective, level, 0.003)
		near(t, "the peak sidelobe", *r.Figures.SidelobeDB, level, 0.003)
		near(t, "the weights' error", cmplxs.Distance(r.Weights, weights, 2)/cmplxs.Norm(weights, 2), 0, 1e-3)
		if *r.Bound > level {
			t.Errorf("%d elements: the bound %.5f is over the optimum %.5f", count, *r.Bound, level)
		}
	}
}

func TestTheNarrowestBeamIsChebyshevs(t *testing.T) {
	d := pencil(24, 0, 1)
	level, _ := dolph(24, 6.304)
	d.Mask.Regions = nil
	d.Goal = design.Goal{Kind: design.Beamwidth, SidelobeDB: level}
	r := solve(t, d, core.Optimal)
	near(t, "the half-width", r.Objective, 6.31, 1e-9)
	for _, step := range r.Steps {
		if step.Feasible != (step.Value > 6.304) || step.Low > 6.304 || step.High < 6.304 {
			t.Errorf("the step %+v is on the wrong side", step)
		}
	}
	near(t, "the last bracket", r.Steps[len(r.Steps)-1].High-r.Steps[len(r.Steps)-1].Low, 0.01, 1e-9)
}

// realRows returns the two rows that give Re F and Im F at a point from (Re w, Im w).
func realRows(r *core.Result, at mask.Point) *mat.Dense {
	n := len(r.Weights)
	s, rows := make([]complex128, n), mat.NewDense(2, 2*n, nil)
	r.Array.Steering(s, r.Mask.Domain.Direction(at))
	for k, v := range s {
		rows.Set(0, k, real(v))
		rows.Set(0, n+k, -imag(v))
		rows.Set(1, k, imag(v))
		rows.Set(1, n+k, real(v))
	}
	return rows
}

// With no nulls this is MVDR, and with them LCMV: w = R⁻¹Cᵀ(CR⁻¹Cᵀ)⁻¹f.
func TestLeastVarianceHasItsClosedForm(t *testing.T) {
	for _, nulls := range [][]mask.Null{nil, {{At: mask.Point{X: -40}}, {At: mask.Point{X: 31}}}} {
		for _, layout := range []design.Array{{Kind: design.Linear, Count: 20, Spacing: [2]float64{0.5}}, {Kind: design.Random, Count: 15, Size: [2]float64{6, 2}, Seed: 3}} {
			d := pencil(20, 10, 1)
			d.Array, d.Mask.Regions, d.Mask.Nulls = layout, nil, nulls
			d.Goal = design.Goal{Kind: design.Variance, Interferers: []mask.Point{{X: -70}, {X: 14}, {X: -20}}, NoiseDB: -30}
			r := solve(t, d, core.Optimal)
			n := len(r.Weights)
			covariance := mat.NewDense(2*n, 2*n, nil)
			for k := range 2 * n {
				covariance.Set(k, k, 1e-3)
			}
			for _, at := range d.Goal.Interferers {
				var outer mat.Dense
				outer.Mul(realRows(r, at).T(), realRows(r, at))
				covariance.Add(covariance, &outer)
			}
			constraints := realRows(r, d.Mask.Beams[0].At)
			for _, null := range nulls {
				var more mat.Dense
				more.Stack(constraints, realRows(r, null.At))
				constraints = &more
			}
			wanted := mat.NewVecDense(2+2*len(nulls), nil)
			wanted.SetVec(0, 1)
			var spread, small mat.Dense
			var multipliers, w mat.VecDense
			if err := spread.Solve(covariance, constraints.T()); err != nil {
				t.Fatal(err)
			}
			small.Mul(constraints, &spread)
			if err := multipliers.SolveVec(&small, wanted); err != nil {
				t.Fatal(err)
			}
			w.MulVec(&spread, &multipliers)
			near(t, "the output power", r.Objective, mask.DB(multipliers.AtVec(0))/2, 1e-5)
			for k, got := range r.Weights {
				near(t, "a weight's error", cmplx.Abs(got-complex(w.AtVec(k), w.AtVec(n+k))), 0, 1e-6)
			}
		}
	}
}

func TestAHalfWaveLineIsMostDirectiveWhenUniform(t *testing.T) {
	for _, goal := range []design.GoalKind{design.Directivity, design.Norm} {
		d := pencil(13, 30, 1)
		d.Mask.Regions, d.Goal.Kind = nil, goal
		r := solve(t, d, core.Optimal)
		near(t, "the directivity", *r.Figures.DirectivityDBi, 10*math.Log10(13), 1e-5)
		// The beam's side fixes the sign convention: the phase falls by 90° from each element to the next.
		near(t, "the step in phase", cmplx.Abs(r.Weights[1]/r.Weights[0]+1i), 0, 1e-5)
	}
}

// As its spacing falls, an end-fire line's directivity tends to the square of its count.
func TestSuperdirectivityIsReachedAndNamed(t *testing.T) {
	d := pencil(4, 90, 1)
	d.Array.Spacing[0] = 0.02
	d.Mask.Regions = nil
	d.Goal.Kind = design.Directivity
	r := solve(t, d, core.Optimal)
	near(t, "the directivity", r.Objective, 10*math.Log10(16), 0.02)
	wantText(t, r.Warnings[0], "superdirective", "limits.weight_power")
}

func TestAnImpossibleCeilingIsMissedByChebyshevsLevel(t *testing.T) {
	d := pencil(16, 0, 8)
	level, _ := dolph(16, 8)
	d.Mask.Regions[0].Objective, d.Mask.Regions[0].Upper, d.Goal.Kind = false, mask.Flat(-35), design.Norm
	r := solve(t, d, core.Infeasible)
	near(t, "relax_db", *r.RelaxDB, level+35, 0.003)
	wantText(t, r.Explanation, "region 1", "the beam at 0°", "too narrow")
	solve(t, d.Relaxed(*r.RelaxDB+0.005), core.Optimal)
	if len(r.Conflicts) != 1 || math.Abs(r.Conflicts[0].At[0].X) != 8 {
		t.Errorf("the conflicts are %+v; want the region's edge", r.Conflicts)
	}
}
