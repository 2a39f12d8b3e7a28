package core_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// movingLine is twelve equal elements that may move along 240 mm, at a wavelength of 30 mm.
func movingLine() *design.Design {
	d := pencil(12, 10, 8)
	d.FrequencyHz = design.SpeedOfLight / 0.03
	d.Array.Unit = "mm"
	d.Array.Spacing[0] = 15
	d.Feed.Weights, d.Goal.Effort = design.Equal, 1
	d.Placement = design.Placement{Move: true, MinSpacing: 15, Size: [2]float64{240}}
	return d
}

func TestALayoutIsFeasibleAtBestAndChecksAtItsPositions(t *testing.T) {
	free := movingLine()
	free.Feed = design.Feed{}
	thinned := pencil(30, 10, 5)
	thinned.Feed.Weights = design.Equal
	thinned.Placement.Count = 22
	thinned.Goal.Effort = 1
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

// randomPlacement returns a small design with any mix of the rules, feeds and conditions. It need not be valid.
func randomPlacement(random *rand.Rand) *design.Design {
	chance := func(oneIn int) bool { return random.IntN(oneIn) == 0 }
	count := 1 + random.IntN(9)
	d := pencil(count, 40*random.Float64()-20, 5+25*random.Float64())
	d.Goal.Effort, d.Goal.Seed = 1, random.Uint64N(100)
	d.Feed.Weights = []design.Weights{"", design.Amplitude, design.Equal, design.Equal}[random.IntN(4)]
	if chance(2) {
		d.Array = design.Array{Kind: design.Planar, Columns: 1 + random.IntN(4), Rows: 1 + random.IntN(3), Spacing: [2]float64{0.5, 0.6}}
		count = d.Array.Columns * d.Array.Rows
	}
	if chance(2) {
		beam := mask.Point{X: 0.6*random.Float64() - 0.3, Y: 0.2}
		d.Mask.Domain = []mask.Domain{mask.UV, mask.UVSquare}[random.IntN(2)]
		d.Mask.Beams[0].At = beam
		d.Mask.Regions[0].Shape = mask.Shape{Kind: mask.Circle, Centre: beam, Radius: 0.3 + 0.4*random.Float64()}
	}
	if chance(3) {
		d.Goal.Kind = []design.GoalKind{design.Norm, design.Gain, design.Elements}[random.IntN(3)]
		d.Mask.Regions[0].Objective, d.Mask.Regions[0].Upper = false, mask.Flat(-15*random.Float64())
	}
	if chance(4) {
		d.Scan = []mask.Bearing{{At: mask.Point{X: d.Mask.Beams[0].At.X / 2}}}
	}
	if chance(5) {
		d.FrequencyHz, d.Band = 1e9, design.Band{FromHz: 0.95e9, ToHz: 1.02e9}
	}
	p := &d.Placement
	switch random.IntN(4) {
	case 0:
		p.Count = 1 + random.IntN(count)
	case 1:
		p.Move, p.MinSpacing, p.Radius = true, 0.5, 0.2+2*random.Float64()
	default:
		p.Move, p.MinSpacing, p.Size = true, 0.4, [2]float64{0.3 + 5*random.Float64(), 2 * float64(random.IntN(2))}
	}
	p.Symmetry = []design.Symmetry{"", "", design.HalfTurn, design.Mirrored}[random.IntN(4)]
	if chance(3) {
		p.Pinned = []int{1 + random.IntN(count)}
	}
	if chance(3) {
		p.KeepOut = []mask.Shape{{Kind: mask.Diamond, Centre: mask.Point{X: random.NormFloat64()}, Radius: random.Float64()}}
	}
	if chance(5) {
		d.Array.Off = []int{1 + random.IntN(count)}
	}
	return d
}

func TestRandomPlacementsAreLawfulOrRefused(t *testing.T) {
	const designs = 16
	placed := 0
	for seed := range uint64(designs) {
		d := randomPlacement(rand.New(rand.NewPCG(seed, 0)))
		r, err := core.Synthesize(t.Context(), d, core.Options{})
		if _, refused := errors.AsType[*design.Error](err); refused {
			continue
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		placed++
		// Any broken rule would be named in place of the mask.
		missesMask := r.Status == core.Unmet && strings.HasPrefix(r.Explanation, "The best layout found misses")
		if r.Status != core.Feasible && !missesMask || r.Bound != nil || math.IsNaN(r.Objective) {
			t.Errorf("seed %d: %s at %g. %s", seed, r.Status, r.Objective, r.Explanation)
		}
	}
	if placed < designs/3 {
		t.Errorf("only %d of %d designs were placed", placed, designs)
	}
}
