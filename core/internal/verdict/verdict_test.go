package verdict

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/mask"
)

// measured returns equal weights on four elements, under a ceiling that their beam passes by some dB.
// Their norm is −6.02 dB, and their gain 0 dB.
func measured(t *testing.T, goal problem.Kind, overDB float64) *search.Finding {
	t.Helper()
	a := &array.Array{Positions: []r3.Vec{{X: -0.75}, {X: -0.25}, {X: 0.25}, {X: 0.75}}}
	ceiling := mask.Broadside.Whole()
	ceiling.Upper = mask.Flat(-overDB)
	p := problem.New(a, mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{}}, Regions: []mask.Region{ceiling}})
	p.Goal.Kind = goal
	m, err := measure.Weights(t.Context(), p, slices.Repeat([]complex128{0.25}, 4))
	if err != nil {
		t.Fatal(err)
	}
	return &search.Finding{Measurement: m}
}

func warns(v *Verdict, words string) bool {
	return slices.ContainsFunc(v.Warnings, func(r Remark) bool { return strings.Contains(r.Text, words) })
}

func TestABoundIsHeldAgainstTheWeights(t *testing.T) {
	for name, c := range map[string]struct {
		gapDB, overDB, sensitivity float64 // the gap is negative where the weights beat the bound
		status                     Status
		refuted                    bool
	}{
		"a tight bound":                      {0.014, -1, 1, Optimal, false},
		"a loose bound":                      {0.016, -1, 1, Feasible, false},
		"one beaten within a peak's error":   {-0.001, -1, 1, Optimal, false},
		"one that is beaten":                 {-0.01, -1, 1, Feasible, true},
		"one that is doubled":                {-6, -1, 1, Feasible, true},
		"one beaten by using the tolerance":  {-0.07, 0.008, 10, Optimal, false},
		"one beaten by more than that gives": {-0.1, 0.008, 10, Feasible, true},
	} {
		for goal, sense := range map[problem.Kind]float64{problem.Norm: 1, problem.Gain: -1} {
			f := measured(t, goal, c.overDB)
			f.Evidence = search.Evidence{Bound: new(f.Objective - sense*c.gapDB), Sensitivity: c.sensitivity}
			v := Of(t.Context(), f)
			if v.Status != c.status || warns(v, Refuted) != c.refuted || (v.Bound == nil) != c.refuted {
				t.Errorf("%s, goal %d: %+v", name, goal, v)
			}
			if v.Bound != nil && sense*(f.Objective-*v.Bound) < 0 {
				t.Errorf("%s, goal %d: the bound %g is shown beyond the objective %g", name, goal, *v.Bound, f.Objective)
			}
		}
	}
}

func TestNoEvidenceMakesAMissedMaskMet(t *testing.T) {
	f := measured(t, problem.Norm, 0.02)
	f.Bound = new(f.Objective)
	if v := Of(t.Context(), f); v.Status != Unmet || v.Bound != nil || !strings.Contains(v.Explanation.Text, "region 1 by 0.02 dB") {
		t.Errorf("%+v", v)
	}
}

func TestOnlyACertificateMakesAMaskImpossible(t *testing.T) {
	for name, c := range map[string]struct {
		certified bool
		errors    problem.Errors
		want      Status
	}{
		"with one":           {true, problem.Errors{}, Infeasible},
		"without one":        {false, problem.Errors{}, Unmet},
		"under a safe bound": {true, problem.NewErrors(nil, 4, 0.1, 0), Unmet},
	} {
		f := measured(t, problem.Norm, 3)
		f.Problem.Errors = c.errors
		f.Diagnosis = &search.Diagnosis{Obstacle: search.Ceilings, Certified: c.certified, Factor: mask.Amplitude(3.001), WithoutLimits: 2}
		v := Of(t.Context(), f)
		if v.Status != c.want || strings.HasPrefix(v.Explanation.Text, "No weights meet") != (c.want == Infeasible) {
			t.Errorf("%s: %s. %s", name, v.Status, v.Explanation.Text)
		}
		if !strings.Contains(v.Explanation.Text, "by 3.01 dB") {
			t.Errorf("%s: the rise is not rounded up in: %s", name, v.Explanation.Text)
		}
	}
}

func TestWhatLimitsAProofIsSaid(t *testing.T) {
	f := measured(t, problem.Norm, -1)
	f.Evidence = search.Evidence{Bound: new(f.Objective), Cap: 1e6}
	if v := Of(t.Context(), f); v.Status != Optimal || !warns(v, "norm up to 1e+06") {
		t.Errorf("on a cap: %+v", v)
	}
	f.Evidence = search.Evidence{Gap: convex.SignsUntried}
	if v := Of(t.Context(), f); v.Status != Feasible || !warns(v, "not every choice of sign") {
		t.Errorf("with signs untried: %+v", v)
	}
}

// The hardware's weights need not be symmetric, so a bound on symmetric ones says nothing of them.
func TestHardwareInheritsOnlyABoundThatCoversIt(t *testing.T) {
	for symmetric, want := range map[bool]Status{false: Optimal, true: Feasible} {
		f, ideal := measured(t, problem.Norm, -1), measured(t, problem.Norm, -1)
		ideal.Bound = new(ideal.Objective - 0.001)
		f.Ideal = ideal
		f.Problem.Symmetric = symmetric
		if v := Of(t.Context(), f); v.Status != want || (v.Bound == nil) != symmetric {
			t.Errorf("symmetric %v: %+v", symmetric, v)
		}
	}
}
