package core_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
)

var (
	designCount = flag.Int("designs", 50, "how many seeds to try; each gives a plain design and one with the keys of real arrays")
	largeCount  = flag.Int("large", 0, "how many designs of up to some hundreds of elements to try")
	firstSeed   = flag.Int("first-seed", 0, "the seed of the first random design")
	hardDesigns = flag.String("hard", "testdata/hard/*.toml", "the design files that TestHardDesigns tries")
	patience    = flag.Duration("patience", 5*time.Minute, "how long a solve may take before it counts as a hang")
	onlyCuts    = flag.Bool("cuts", false, "pass over the designs that are not on a cut, which take most of the time")
	keepIn      = flag.String("keep", "", "a folder to save the random designs in")
)

// solveRandom returns nil for a design that only the solver can refuse: for a symmetric phase that the array
// cannot have, a scan to where it is silent, or unequal elements that are to move. Its deadline only turns a hang into a failure.
func solveRandom(ctx context.Context, d *design.Design) (*core.Result, error) {
	ctx, cancel := context.WithTimeout(ctx, *patience)
	defer cancel()
	r, err := core.Synthesize(ctx, d, core.Options{})
	if fault, ok := errors.AsType[*design.Error](err); ok && slices.Contains([]string{"solver.phase", "scan.at", "placement.move", "mask.polarisation"}, fault.Key) {
		return nil, nil
	}
	return r, errors.Join(err, ctx.Err())
}

// isConvex reports whether a design's optimum can be proven.
func isConvex(d *design.Design) bool {
	some := func(has func(r mask.Region) bool) bool { return slices.ContainsFunc(d.Mask.Regions, has) }
	floors := holdsUp(d)
	onePiece := !some(func(r mask.Region) bool {
		return len(r.Lower) > 0 && len(r.Except) > 0 || r.TargetPhase == mask.FreePhase
	})
	signsKnown := isSymmetric(d) && d.Solver.Grid == 0 && len(d.Scan) == 0 && onePiece

	uncertain := d.Uncertainty.Gain > 0 || d.Uncertainty.PhaseDeg > 0
	worstCaseKnown := len(d.Uncertainty.Elements) == 1 && !floors && !some(func(r mask.Region) bool { return r.MeanDB != nil })

	beams := d.Mask.Beams
	free := d.Goal.Kind == design.Gain || slices.ContainsFunc(beams, func(b mask.Beam) bool { return b.Phase == mask.FreePhase })
	phasesMatter := len(beams) > 1 || d.Feed.RealWeights() && (d.Array.Turns() != nil || d.Feed.PhaseShifters == design.PerSubarray)

	gainsVary := len(d.Scan) > 0 && (d.Array.Turns() != nil || d.Feed.PhaseShifters == design.PerSubarray)
	searched := d.Goal.Kind == design.Elements || d.DesignsLayout() || restrictsHardware(d) ||
		some(func(r mask.Region) bool { return r.Shape.Kind == mask.Sidelobes })
	return !searched && !gainsVary && (!floors || signsKnown) && (!uncertain || worstCaseKnown) && (!free || !phasesMatter)
}

// isUnproven reports whether a result lacks a proof that could be had. In dBi, weights that must waste power have none.
func isUnproven(d *design.Design, r *core.Result) bool {
	wasteful := d.Mask.Scale == mask.DBi && (r.Status.Met() && r.Bound != nil || strings.Contains(r.Explanation, "full power"))
	lostInRounding := strings.Contains(warnings(r), "rounding error hides any bound")
	return isConvex(d) && r.Status != core.Optimal && r.Status != core.Infeasible && !wasteful && !lostInRounding
}

// onTheEdge turns a minimax design into a mask within 0.02 dB, either way, of the best that is possible.
func onTheEdge(d *design.Design, r *core.Result, seed int) *design.Design {
	offsets := []float64{0, 0.002, -0.002, 0.02, -0.02, -0.008}
	d = d.Clone()
	d.Goal.Kind = design.Norm
	for i := range d.Mask.Regions {
		if region := &d.Mask.Regions[i]; region.Objective {
			region.Objective = false
			region.Upper = mask.Flat(r.Objective + offsets[seed%len(offsets)])
		}
	}
	return d
}

func show(d *design.Design) string {
	return string(designfile.Marshal(d, nil, ""))
}

// hardSeeds are always tried: slivers, cusps, values that sink to 0, silent elements, and huge or uncertain weights.
var hardSeeds = []int{211, 610, 632, 1168, 1201, 1362, 1895, 2480, 2593, 2921, 2956, 3700, 3708, 4168, 4499, 5121, 5388, 5501, 6885, 8114, 8945, 9075}

// tally counts the verdicts on the random designs.
type tally struct {
	sync.Mutex
	statuses map[core.Status]int
	convex   int
	attacked int
	unproven []string
}

// try solves a design, and fails the test if anything that is said of it is untrue.
func (c *tally) try(t *testing.T, d *design.Design, seed int) *core.Result {
	if *keepIn != "" {
		if err := designfile.Save(filepath.Join(*keepIn, filepath.Base(t.Name())+".toml"), d, nil); err != nil {
			t.Error(err)
		}
	}
	r, err := solveRandom(t.Context(), d)
	var claimed *claim
	if err == nil && r != nil {
		err = errors.Join(sound(d, r), falseAdvice(t.Context(), d, r))
		claimed = claimOf(d, r)
	}
	if err == nil && claimed != nil {
		ctx, cancel := context.WithTimeout(t.Context(), *patience)
		defer cancel()
		err = claimed.attack(ctx, rand.New(rand.NewPCG(uint64(seed), 11)))
	}
	if err != nil {
		t.Errorf("%v\n%s", err, show(d))
	}
	if r == nil {
		return nil
	}
	c.Lock()
	defer c.Unlock()
	c.statuses[r.Status]++
	if isConvex(d) {
		c.convex++
	}
	if claimed != nil {
		c.attacked++
	}
	if isUnproven(d, r) {
		c.unproven = append(c.unproven, filepath.Base(t.Name()))
		t.Logf("unproven: %s, %s at %.4f with norm %.2g. %s%s", d.Goal.Kind, r.Status, r.Objective, r.Figures.Norm, r.Explanation, warnings(r))
	}
	return r
}

// falseAdvice follows what a result advises, and returns what then turns out to be untrue.
func falseAdvice(ctx context.Context, d *design.Design, r *core.Result) error {
	if r.RelaxDB != nil && !restrictsHardware(d) && d.Solver.Formulation != design.QP {
		raised := d.Relaxed(math.Ceil(*r.RelaxDB*100) / 100)
		if checked, err := core.Check(ctx, raised.Placed(r.Positions), r.Weights); err == nil && !checked.Status.Met() {
			return fmt.Errorf("the closest weights miss the mask even when it is raised by %.3f dB. %s", *r.RelaxDB, checked.Explanation)
		}
	}
	// A cure may turn one solve into a search, which over an area is too slow for every run of the tests.
	if stressing := *largeCount > 0; !stressing && !d.Mask.Domain.IsCut() {
		return nil
	}
	for _, cure := range r.Cures {
		changed := d.Clone()
		cure.Apply(changed)
		after, err := solveRandom(ctx, changed)
		if err != nil || after == nil {
			return fmt.Errorf("after the cure %q: %w", cure.Label, err)
		}
		promisesTheMask := cure.For == r.Explanation || r.Status.Met() && changed.Limits != d.Limits
		if promisesTheMask && !after.Status.Met() {
			return fmt.Errorf("after the cure %q the mask is %s. %s", cure.Label, after.Status, after.Explanation)
		}
		if slices.Contains(after.Warnings, cure.For) {
			return fmt.Errorf("the cure %q leaves its warning", cure.Label)
		}
	}
	return nil
}

// TestRandomDesigns holds each result against an independent scan, follows its advice, and tries to refute what it proves.
// One design is run again by its name, as in -run 'TestRandomDesigns/all/real-731$' -first-seed 731.
func TestRandomDesigns(t *testing.T) {
	c := &tally{statuses: map[core.Status]int{}}
	run := func(t *testing.T, family string, draw func(seed int) *design.Design, count int, always []int) {
		seeds := slices.Clone(always)
		for seed := *firstSeed; seed < *firstSeed+count; seed++ {
			if !slices.Contains(always, seed) {
				seeds = append(seeds, seed)
			}
		}
		for _, seed := range seeds {
			t.Run(fmt.Sprint(family, "-", seed), func(t *testing.T) {
				t.Parallel()
				d := draw(seed)
				if *onlyCuts && !d.Mask.Domain.IsCut() {
					return
				}
				r := c.try(t, d, seed)
				if r == nil || r.Status != core.Optimal || d.Goal.Kind != design.Sidelobe || seed%2 != 0 || r.Objective <= -100 {
					return
				}
				if edge := onTheEdge(d, r, seed/2); edge.Validate() == nil {
					t.Run(fmt.Sprint(family, "-", seed, "-edge"), func(t *testing.T) { c.try(t, edge, seed) })
				}
			})
		}
	}
	t.Run("all", func(t *testing.T) {
		run(t, "plain", randomDesign, *designCount, hardSeeds)
		run(t, "real", realDesign, *designCount, nil)
		run(t, "large", largeDesign, *largeCount, nil)
	})
	t.Logf("%v; %d claims are attacked; %d of %d convex designs are not proven either way", c.statuses, c.attacked, len(c.unproven), c.convex)
	if allowed := c.convex / 1000; len(c.unproven) > allowed {
		t.Errorf("over 0.1 %% of the convex designs end neither optimal nor infeasible: %v", c.unproven)
	}
}

func TestOptimaAreInvariantAndMonotone(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*designCount/3; seed++ {
		for family, d := range map[string]*design.Design{"plain": randomDesign(seed), "real": realDesign(seed)} {
			t.Run(fmt.Sprint(family, "-", seed), func(t *testing.T) {
				t.Parallel()
				compareVariants(t, d, seed)
			})
		}
	}
}

func compareVariants(t *testing.T, d *design.Design, seed int) {
	const alikeDB = 0.03
	if !isConvex(d) {
		return
	}
	base, err := solveRandom(t.Context(), d)
	// Past this norm the answer depends on rounding error, and so on where the origin is.
	if err != nil || base == nil || base.Status != core.Optimal || base.Figures.Norm > 1e4 {
		return
	}
	order := rand.New(rand.NewPCG(uint64(seed), 8)).Perm(len(base.Weights))
	inMillimetres := rearranged(d, order, func(p r3.Vec) r3.Vec { return r3.Scale(design.SpeedOfLight/1e7, p) })
	inMillimetres.Array.Unit = design.Millimetre
	inMillimetres.FrequencyHz = 1e10
	variants := map[string]*design.Design{"renumbered, in millimetres": inMillimetres, "tightened": d.Relaxed(-1)}
	if seesOrigin := len(d.Mask.Beams) > 1 || d.Goal.Kind == design.Match || d.Solver.Formulation == design.QP; !seesOrigin {
		variants["shifted"] = rearranged(d, order, func(p r3.Vec) r3.Vec { return r3.Add(p, r3.Vec{X: 1.37, Y: -0.6, Z: 0.25}) })
	}
	for name, variant := range variants {
		if variant.Validate() != nil {
			continue
		}
		r, err := solveRandom(t.Context(), variant)
		if err != nil || r == nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		gain := base.Objective - r.Objective
		if d.Goal.Kind.Maximises() {
			gain = -gain
		}
		better := r.Status.Met() && gain > alikeDB
		worse := !r.Status.Met() || gain < -alikeDB
		if better || worse && name != "tightened" {
			t.Errorf("%s: %s at %.4f, from %.4f\n%s", name, r.Status, r.Objective, base.Objective, show(d))
		}
	}
}

// The designs in testdata/hard are random ones, cut down, of which something untrue was once said.
func TestHardDesigns(t *testing.T) {
	paths, err := filepath.Glob(*hardDesigns)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no design matches %s: %v", *hardDesigns, err)
	}
	c := &tally{statuses: map[core.Status]int{}}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".toml"), func(t *testing.T) {
			d, _, err := designfile.Load(path)
			if err != nil {
				t.Fatal(err)
			}
			if r := c.try(t, d, 0); r != nil && isUnproven(d, r) {
				t.Error("a convex design is left unproven")
			}
		})
	}
}
