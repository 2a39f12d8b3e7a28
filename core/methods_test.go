package core_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// The optima are from CVXOPT 1.3, with samples added until the mask held everywhere.
func TestExamplesReachAnIndependentSolversOptima(t *testing.T) {
	for id, optimum := range map[string]float64{
		"interference-zones": -18.940, "interference-zones-grid": -19.051, "least-power-mask": -54.664, "least-power-boxes": -54.539,
		"highest-directivity": 14.358, "amplitude-limit": -23.305, "flat-top": -34.666, "flat-top-power-limit": -21.603,
		"flat-top-quiet-sector": -34.622, "flat-top-matrix-inequalities": -21.679, "robust-to-gain": -33.164, "robust-to-phase": -34.323,
		"narrowest-beam-random": 8.77, "narrowest-beam-line": 4.78, "narrowest-beam-lattice": 12, "cosecant-squared": -28.201,
		"sector-free-phase": -23.875, "planar-flat-top": -24.902, "planar-diamond-null": -25.096, "planar-steered": -34.943,
	} {
		t.Run(id, func(t *testing.T) {
			near(t, "the objective", solve(t, example(t, id), core.Optimal).Objective, optimum, 0.006)
		})
	}
}

func TestAGridResultSaysWhatIsMissedBetweenItsPoints(t *testing.T) {
	d := example(t, "interference-zones-grid")
	r := solve(t, d, core.Optimal)
	d.Solver.Grid = 0
	checked, err := core.Check(t.Context(), d, r.Weights)
	if err != nil || checked.Status != core.Unmet || bruteForce(d, checked, r.Weights) == nil {
		t.Fatal(checked.Status, err)
	}
	worst, _ := checked.Report.Worst()
	near(t, "the miss", *r.OffGridExcessDB, max(-worst.MarginDB, checked.Objective-r.Objective), 1e-6)
}

func TestMatrixInequalitiesAgreeWithCones(t *testing.T) {
	for name, change := range map[string]func(d *design.Design){
		"error":        func(*design.Design) {},
		"weight power": func(d *design.Design) { d.Limits.WeightPower = 0.09 },
		"output power": func(d *design.Design) {
			d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: span(40, 60), MeanDB: new(-50.0)})
		},
		"gain":  func(d *design.Design) { d.Uncertainty = design.Uncertainty{Elements: []int{3}, Gain: 0.2} },
		"phase": func(d *design.Design) { d.Uncertainty = design.Uncertainty{Elements: []int{3}, PhaseDeg: 10} },
	} {
		d := pencil(12, 10, 14)
		change(d)
		cones := solve(t, d, core.Optimal)
		d.Solver.Formulation = design.SDP
		near(t, name, solve(t, d, core.Optimal).Objective, cones.Objective, 0.004)
	}
}

func TestBoxesCostAtMostThreeDecibels(t *testing.T) {
	d := example(t, "least-power-mask")
	cones := solve(t, d, core.Optimal).Objective
	tighter := solve(t, d.Relaxed(-10*math.Log10(2)), core.Optimal).Objective
	d.Solver.Formulation = design.QP
	if boxes := solve(t, d, core.Optimal).Objective; boxes < cones+0.05 || boxes > tighter+0.003 {
		t.Errorf("boxes give %.3f; cones %.3f, and %.3f under a mask 3 dB lower", boxes, cones, tighter)
	}
}

func TestBoxesCanMakeAMaskImpossible(t *testing.T) {
	d := example(t, "fewest-elements-uniform")
	d.Goal.Kind, d.Solver.Formulation = design.Norm, design.QP
	wantText(t, solve(t, d, core.Infeasible).Explanation, "as QP boxes")
}

// erring returns weights with errors at or inside the edge of a range.
func erring(rng *rand.Rand, weights []complex128, u design.Uncertainty) []complex128 {
	weights = slices.Clone(weights)
	within := func(reach float64) float64 { return reach * min(max(4*rng.Float64()-2, -1), 1) }
	for n := range weights {
		if len(u.Elements) == 0 || slices.Contains(u.Elements, n+1) {
			weights[n] *= cmplx.Rect(1+within(u.Gain), within(u.PhaseDeg)*math.Pi/180)
		}
	}
	return weights
}

func TestRobustMasksSurviveTheirErrors(t *testing.T) {
	for _, u := range []design.Uncertainty{
		{Elements: []int{4}, Gain: 0.2}, {Elements: []int{4}, PhaseDeg: 10}, {Elements: []int{9}, Gain: 0.1, PhaseDeg: 20},
		{Elements: []int{2, 3, 11}, Gain: 0.1, PhaseDeg: 5}, {Gain: 0.03, PhaseDeg: 1},
	} {
		d, rng := pencil(16, 5, 12), rand.New(rand.NewPCG(1, 2))
		nominal, status := solve(t, d, core.Optimal), core.Feasible
		d.Uncertainty = u
		if len(u.Elements) == 1 {
			status = core.Optimal
		}
		r := solve(t, d, status)
		claimed, tight, fragile := *r, false, false
		claimed.Objective -= 0.05
		for range 20 {
			weights := erring(rng, r.Weights, u)
			if err := bruteForce(d, r, weights); err != nil {
				t.Fatalf("%+v: %v", u, err)
			}
			tight = tight || bruteForce(d, &claimed, weights) != nil
			fragile = fragile || bruteForce(d, r, erring(rng, nominal.Weights, u)) != nil
		}
		if status == core.Optimal && !(tight && fragile) {
			t.Errorf("%+v: the worst case is reached: %v; the nominal design does worse: %v", u, tight, fragile)
		}
	}
}

// The worst steering-vector error of norm η adds η‖w‖ to |F|, which the dense scans allow for.
func TestEtaAndTolerancesAreMet(t *testing.T) {
	d := pencil(20, 0, 9)
	nominal := solve(t, d, core.Optimal)
	d.Mask.Regions[0].Eta = 0.05
	r := solve(t, d, core.Optimal)
	near(t, "the level", mask.Amplitude(r.Objective), mask.Amplitude(*r.Figures.SidelobeDB)+0.05*r.Figures.Norm, 1e-5)
	d.Mask.Regions[0].Eta, d.Mask.Beams[0].Tolerance = 0, 0.1
	near(t, "the level under a loose beam", solve(t, d, core.Optimal).Objective, nominal.Objective+mask.DB(0.9), 0.004)
	d.Mask.Nulls = []mask.Null{{At: mask.Point{X: 25}, Tolerance: 3e-3, Eta: 0.01}}
	r = solve(t, d, core.Optimal)
	if f := cmplx.Abs(fieldAt(r, r.Weights, mask.Point{X: 25})); f > 3.004e-3-0.01*r.Figures.Norm {
		t.Errorf("the null is %g", f)
	}
}

func TestFreePhaseBeatsSymmetricWeights(t *testing.T) {
	d := example(t, "sector-free-phase")
	free := solve(t, d, core.Optimal)
	d.Solver.Phase = design.SymmetricPhase
	symmetric := solve(t, d, core.Optimal)
	if free.Objective > symmetric.Objective-6 {
		t.Errorf("free phase gives %.2f, and symmetric weights %.2f", free.Objective, symmetric.Objective)
	}
}

// A line that is uneven by a hair goes through the relaxation and the descent, and must agree with the even one.
func TestTheRelaxationBracketsAUniformLinesOptimum(t *testing.T) {
	d := pencil(12, 0, 30)
	d.Mask.Beams, d.Mask.Regions = nil, append(d.Mask.Regions, mask.Region{Shape: span(-18, 18), Lower: mask.Flat(-0.5), Upper: mask.Flat(0.5)})
	even := solve(t, d, core.Optimal)
	d.Array = design.Array{Kind: design.Positions, Positions: slices.Clone(even.Array.Positions)}
	d.Array.Positions[3].X += 1e-6
	r, err := core.Synthesize(t.Context(), d, core.Options{})
	if err != nil || !r.Status.Met() || sound(d, r) != nil || r.Bound == nil {
		t.Fatal(r, err)
	}
	near(t, "the objective", r.Objective, even.Objective, 0.1)
	near(t, "the bound", *r.Bound, even.Objective-0.05, 0.055)
}

func TestALargeRelaxationIsSkippedInWords(t *testing.T) {
	d := example(t, "planar-flat-top")
	d.Array.Columns = 9
	d.Array.Rows = 8
	d.Solver.Phase = design.FreePhase
	d.Goal.Effort = 1
	r := solve(t, d, core.Feasible)
	wantText(t, strings.Join(r.Warnings, " "), "no bound", "only up to 64 elements")
	if r.Bound != nil {
		t.Errorf("the bound is %g", *r.Bound)
	}
}

func TestImpossibleMasksNameTheirCause(t *testing.T) {
	ceiling := func(spacing, beam, halfWidth, db float64) *design.Design {
		d := pencil(16, beam, halfWidth)
		d.Array.Spacing[0], d.Goal.Kind, d.Mask.Regions[0].Objective, d.Mask.Regions[0].Upper = spacing, design.Norm, false, mask.Flat(db)
		return d
	}
	weak := ceiling(0.5, 0, 12, -34)
	starved := ceiling(0.5, 0, 12, -20)
	confused := ceiling(1, 30, 12, 3)
	weak.Limits.WeightPower = 0.066
	starved.Limits.MaxAmplitude = 0.05
	confused.Mask.Nulls = []mask.Null{{At: mask.Point{X: -30}}}
	for cause, d := range map[string]*design.Design{
		"mirror beam": example(t, "impossible-mirror"), "grating lobe": ceiling(0.9, 40, 12, -20), "power limit": weak,
		"max_amplitude must be at least 0.0625": starved, "the beam at 30° and the null at -30°": confused,
	} {
		wantText(t, solve(t, d, core.Infeasible).Explanation, cause)
	}
}

func TestHiddenWeightsStaySmall(t *testing.T) {
	d := example(t, "planar-steered")
	whole := solve(t, d, core.Optimal)
	d.Mask.Domain = mask.UV // nothing holds the pattern in the invisible corners
	if r := solve(t, d, core.Optimal); r.Figures.Norm > 1.1*whole.Figures.Norm || r.Objective > whole.Objective+0.004 || len(r.Warnings) > 0 {
		t.Errorf("%.3f dB with a norm of %.3g, from %.3f dB and %.3g: %v", r.Objective, r.Figures.Norm, whole.Objective, whole.Figures.Norm, r.Warnings)
	}
}

func TestCheckMeasuresAnyWeights(t *testing.T) {
	d := example(t, "planar-flat-top")
	r := solve(t, d, core.Optimal)
	for _, gainDB := range []float64{-1, 12} {
		checked, err := core.Check(t.Context(), d, cmplxs.ScaleTo(slices.Clone(r.Weights), complex(0, mask.Amplitude(gainDB)), r.Weights))
		if err != nil || checked.Status != core.Unmet {
			t.Fatal(checked, err)
		}
		near(t, "the ceiling's margin", checked.Report.Margins[0].MarginDB, -gainDB, 0.01)
		near(t, "the floor's margin", checked.Report.Margins[1].MarginDB, gainDB, 0.01)
	}
	for _, weights := range [][]complex128{r.Weights[1:], append(slices.Clone(r.Weights[1:]), cmplx.NaN())} {
		if _, err := core.Check(t.Context(), d, weights); err == nil {
			t.Error("bad weights are measured")
		}
	}
}

func TestProgressRisesAndCancellingEndsASolve(t *testing.T) {
	for _, id := range []string{"planar-steered", "narrowest-beam-random", "impossible-mirror"} {
		calls, last := 0, 0.0
		if _, err := core.Synthesize(t.Context(), example(t, id), core.Options{Progress: func(p core.Progress) {
			if p.Fraction < last || p.Fraction > 1 || p.Stage == "" {
				t.Errorf("%s: %q at %g after %g", id, p.Stage, p.Fraction, last)
			}
			calls, last = calls+1, p.Fraction
		}}); err != nil {
			t.Fatal(err)
		}
		for stopAt := 1; stopAt <= calls; stopAt += 1 + calls/6 {
			ctx, cancel := context.WithCancel(t.Context())
			left := stopAt
			r, err := core.Synthesize(ctx, example(t, id), core.Options{Progress: func(core.Progress) {
				left--
				if left == 0 {
					cancel()
				}
			}})
			cancel()
			if !errors.Is(err, context.Canceled) && (err != nil || !r.Stopped || sound(example(t, id), r) != nil) {
				t.Errorf("%s, stopped at call %d: %v", id, stopAt, err)
			}
		}
	}
}
