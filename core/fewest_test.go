package core_test

import (
	"context"
	"slices"
	"testing"

	"beamstudio/core"
	"beamstudio/core/design"
)

func driven(weights []complex128) (numbers []int) {
	for n, w := range weights {
		if w != 0 {
			numbers = append(numbers, n+1)
		}
	}
	return numbers
}

// The plain method's counts are those that Nai, Ser, Yu and Chen published.
func TestRestartsImproveOnPlainReweighting(t *testing.T) {
	for id, published := range map[string]float64{"fewest-elements-line": 31, "fewest-elements-planar-grid": 85} {
		d := example(t, id)
		d.Goal.Effort = 1
		near(t, id+", plain", solve(t, d, core.Feasible).Objective, published, 0)
		d.Goal.Effort = 2
		r := solve(t, d, core.Feasible)
		if r.Objective >= published || len(driven(r.Weights)) != int(r.Objective) || r.Steps[len(r.Steps)-1].Value != r.Objective {
			t.Errorf("%s: %g elements, with weights on %v after %v", id, r.Objective, driven(r.Weights), r.Steps)
		}
		if again := solve(t, d, core.Feasible); !slices.Equal(again.Weights, r.Weights) {
			t.Errorf("%s: a second run gives other weights", id)
		}
	}
}

func TestComplexWeightsNeedFewerElements(t *testing.T) {
	d := example(t, "fewest-elements-free-phase")
	d.Goal.Effort = 2
	if r := solve(t, d, core.Feasible); r.Objective > 24 {
		t.Errorf("%g elements", r.Objective)
	}
}

func TestPinsAreKept(t *testing.T) {
	d := example(t, "fewest-elements-uniform")
	d.Goal.Effort = 2
	used := driven(solve(t, d, core.Feasible).Weights)
	unused := 1
	for slices.Contains(used, unused) {
		unused++
	}
	d.Goal.Keep = []int{unused}
	d.Array.Off = []int{used[0]}
	d.Solver.Phase = design.FreePhase
	if now := driven(solve(t, d, core.Feasible).Weights); !slices.Contains(now, unused) || slices.Contains(now, used[0]) || len(now) > 20 {
		t.Errorf("with %d pinned on and %d off, the elements are %v", unused, used[0], now)
	}
}

func TestAStoppedSearchKeepsItsBest(t *testing.T) {
	d := example(t, "fewest-elements-planar")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	fewest := 121
	r, err := core.Synthesize(ctx, d, core.Options{Progress: func(p core.Progress) {
		if count := len(driven(p.Draft)); count > 0 && count < fewest {
			fewest = count
			cancel()
		}
	}})
	if err != nil || !r.Stopped || r.Status != core.Feasible || int(r.Objective) != fewest || fewest == 121 || sound(d, r) != nil {
		t.Errorf("%v, %v; want the %d elements that were reported", r, err, fewest)
	}
}
