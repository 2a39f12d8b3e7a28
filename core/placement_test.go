package core_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// movingLine is twelve equal elements that may move along 240 mm, at a wavelength of 30 mm.
func movingLine() *design.Design {
	d := pencil(12, 10, 8)
	d.FrequencyHz, d.Array.Unit, d.Array.Spacing[0] = design.SpeedOfLight/0.03, "mm", 15
	d.Feed.Weights, d.Goal.Effort = design.Equal, 1
	d.Placement = design.Placement{Move: true, MinSpacing: 15, Size: [2]float64{240}}
	return d
}

func TestALayoutIsFeasibleAtBestAndChecksAtItsPositions(t *testing.T) {
	free := movingLine()
	free.Feed = design.Feed{}
	thinned := pencil(30, 10, 5)
	thinned.Feed.Weights, thinned.Placement.Count, thinned.Goal.Effort = design.Equal, 22, 1
	for name, d := range map[string]*design.Design{"equal": movingLine(), "free": free, "thinned": thinned} {
		fixed := d.Clone()
		fixed.Placement = design.Placement{}
		r, before := realised(t, d), realised(t, fixed)
		if r.Status != core.Feasible || r.Bound != nil || r.Objective > before.Objective-1 {
			t.Errorf("%s: %s at %.2f dB with the bound %v; as it stood, %.2f dB", name, r.Status, r.Objective, r.Bound, before.Objective)
		}
		checked, err := core.Check(t.Context(), d.Placed(r.Positions), r.Weights)
		if err != nil || !checked.Status.Met() || math.Abs(checked.Objective-r.Objective) > 1e-6 {
			t.Errorf("%s: the check gives %+v and %v, want %.4f dB", name, checked, err, r.Objective)
		}
	}
}

func TestAStoppedLayoutIsKeptThoughItMissesTheMask(t *testing.T) {
	d := movingLine()
	d.Mask.Regions[0].Objective, d.Mask.Regions[0].Upper = false, mask.Flat(-50)
	d.Goal.Kind, d.Goal.Effort = design.Norm, 5
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	r, err := core.Synthesize(ctx, d, core.Options{Progress: func(p core.Progress) {
		if len(p.Positions) == 12 && len(p.Draft) == 12 {
			stop()
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	if !r.Stopped || r.Status != core.Unmet || len(r.Positions) != 12 || !strings.Contains(r.Explanation, "best layout found") {
		t.Errorf("%s, stopped %v, with %d positions: %s", r.Status, r.Stopped, len(r.Positions), r.Explanation)
	}
}

func TestElementsThatDoNotFitAreAFaultOfTheDesign(t *testing.T) {
	d := movingLine()
	d.Placement.Size[0] = 160
	_, err := core.Synthesize(t.Context(), d, core.Options{})
	if fault, ok := errors.AsType[*design.Error](err); !ok || fault.Key != "placement.min_spacing" {
		t.Errorf("got %v", err)
	}
}
