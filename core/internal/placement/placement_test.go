package placement

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

func smallDesigns() map[string]*design.Design {
	return map[string]*design.Design{
		"line":    equalLine(14, 7, moveWithin(10, 0)),
		"plane":   equalPlane(4, 3, 0.45, moveWithin(3, 3)),
		"thinned": equalLine(36, 4, design.Placement{Count: 25}),
	}
}

func TestTheNumberOfCoresChangesNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, d := range smallDesigns() {
		runtime.GOMAXPROCS(1)
		alone := placed(t, d)
		runtime.GOMAXPROCS(5)
		shared := placed(t, d)
		if !slices.Equal(alone.Positions, shared.Positions) || !slices.Equal(alone.Weights, shared.Weights) {
			t.Errorf("%s: one core gives %v, and five give %v", name, alone, shared)
		}
	}
}

func TestAStoppedSearchKeepsTheLayoutThatItShowedLast(t *testing.T) {
	for name, d := range smallDesigns() {
		d.Goal.Effort = 5
		ctx, stop := context.WithCancel(t.Context())
		var shown Layout
		var furthest float64
		reports := 0
		layouts, err := Search(ctx, compiled(t, d), func(done float64, best Layout) {
			shown, furthest = best, done
			reports++
			if reports == 2 {
				stop()
			}
		})
		stop()
		if err != nil || !slices.Equal(layouts[0].Weights, shown.Weights) || !slices.Equal(layouts[0].Positions, shown.Positions) {
			t.Errorf("%s: got %v and %v, want %v", name, layouts, err, shown)
		}
		if furthest > 0.2 {
			t.Errorf("%s: it went on to %.2f of its work", name, furthest)
		}
	}
}

func TestRulesThatCannotBeKeptAreNamed(t *testing.T) {
	everywhere := []mask.Shape{circle(0, 0, 9)}
	hub := []mask.Shape{circle(0, 0, 0.3)}
	lopsided := equalLine(0, 10, design.Placement{Count: 4, Symmetry: design.HalfTurn})
	lopsided.Array = design.Array{Kind: design.Random, Count: 9, Size: [2]float64{4, 4}}
	for _, c := range []struct {
		key    string
		design *design.Design
	}{
		{"min_spacing", equalLine(10, 10, moveWithin(4, 0))},
		{"min_spacing", equalPlane(5, 5, 0.5, moveWithin(1.5, 1.5))},
		{"min_spacing", equalPlane(2, 2, 0.5, design.Placement{Move: true, MinSpacing: 0.5, Radius: 2, KeepOut: everywhere})},
		{"pinned", equalLine(10, 10, design.Placement{Move: true, MinSpacing: 0.1, Radius: 1, Pinned: []int{1}})},
		{"move", equalPlane(2, 2, 0.5, moveWithin(1e4, 1e4))},
		{"count", equalLine(10, 10, design.Placement{Count: 5, Symmetry: design.HalfTurn})},
		{"keep_out", equalLine(10, 10, design.Placement{Count: 5, KeepOut: everywhere})},
		{"symmetry", lopsided},
		{"symmetry", equalLine(5, 20, design.Placement{Move: true, MinSpacing: 0.5, Radius: 3, Symmetry: design.HalfTurn, KeepOut: hub})},
	} {
		_, err := Search(t.Context(), compiled(t, c.design), func(float64, Layout) {})
		if fault, ok := errors.AsType[*RuleError](err); !ok || fault.Key != c.key {
			t.Errorf("%+v: got %v, want a fault in %s", c.design.Placement, err, c.key)
		}
	}
}
