package core_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/cmplx"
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
	"beamstudio/core/internal/parallel"
	"beamstudio/core/mask"
)

var (
	designCount = flag.Int("designs", 300, "how many random designs to try")
	firstSeed   = flag.Int("first-seed", 0, "the seed of the first random design")
	keepIn      = flag.String("keep", "", "a folder to save the random designs in")
)

// solveRandom returns nil for a design whose symmetric phase the array cannot have.
// Its deadline only turns a hang into a failure.
func solveRandom(ctx context.Context, d *design.Design) (*core.Result, error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	defer cancel()
	r, err := core.Synthesize(ctx, d, core.Options{})
	if fault, ok := errors.AsType[*design.Error](err); ok && fault.Key == "solver.phase" {
		return nil, nil
	}
	return r, errors.Join(err, ctx.Err())
}

// isConvex reports whether a design's optimum can be proven.
func isConvex(d *design.Design) bool {
	floors := slices.ContainsFunc(d.Mask.Regions, func(r mask.Region) bool { return len(r.Lower) > 0 })
	means := slices.ContainsFunc(d.Mask.Regions, func(r mask.Region) bool { return r.MeanDB != nil })
	uncertain := d.Uncertainty.Gain > 0 || d.Uncertainty.PhaseDeg > 0
	return d.Goal.Kind != design.Elements && (!floors || d.Solver.Phase == design.SymmetricPhase && d.Solver.Grid == 0) &&
		(!uncertain || len(d.Uncertainty.Elements) == 1 && !floors && !means)
}

// onTheEdge turns a minimax design into a mask within 0.02 dB, either way, of the best that is possible.
func onTheEdge(d *design.Design, r *core.Result, seed int) *design.Design {
	d = d.Clone()
	d.Goal.Kind = design.Norm
	for i := range d.Mask.Regions {
		if region := &d.Mask.Regions[i]; region.Objective {
			region.Objective, region.Upper = false, mask.Flat(r.Objective+[]float64{0, 0.002, -0.002, 0.02, -0.02, -0.008}[seed%6])
		}
	}
	return d
}

func sound(d *design.Design, r *core.Result) error {
	if slices.ContainsFunc(r.Weights, func(w complex128) bool { return cmplx.IsNaN(w) || cmplx.IsInf(w) }) || math.IsNaN(r.Objective+r.Figures.PeakDB) {
		return errors.New("a number is not finite")
	}
	if !r.Status.Met() {
		if r.Explanation == "" {
			return errors.New("there is no explanation")
		}
		return nil
	}
	if r.Status == core.Optimal && r.Bound == nil {
		return errors.New("optimal without a bound")
	}
	return errors.Join(bruteForce(d, r, r.Weights), bruteForceSpots(r))
}

func show(d *design.Design) string {
	return string(designfile.Marshal(d, nil, ""))
}

// hardSeeds are always tried: slivers, cusps, values that sink to 0, silent elements, and huge or uncertain weights.
var hardSeeds = []int{211, 610, 632, 1168, 1201, 1362, 1895, 2480, 2593, 2921, 2956, 3700, 3708, 4168, 4499, 5121, 5388, 5501, 6885, 8114, 8945, 9075}

func TestRandomDesigns(t *testing.T) {
	var lock sync.Mutex
	convex, unproven, statuses := 0, []string{}, map[core.Status]int{}
	try := func(name string, d *design.Design) *core.Result {
		if *keepIn != "" {
			if err := designfile.Save(filepath.Join(*keepIn, strings.ReplaceAll(name, " ", "")+".toml"), d, nil); err != nil {
				t.Error(err)
			}
		}
		r, err := solveRandom(t.Context(), d)
		if err == nil && r != nil {
			err = sound(d, r)
		}
		if err != nil {
			t.Errorf("%s: %v\n%s", name, err, show(d))
		}
		if r == nil {
			return nil
		}
		lock.Lock()
		defer lock.Unlock()
		if statuses[r.Status]++; isConvex(d) {
			if convex++; r.Status != core.Optimal && r.Status != core.Infeasible {
				unproven = append(unproven, name)
				t.Logf("%s: %s, %s at %.4f with norm %.2g", name, d.Goal.Kind, r.Status, r.Objective, r.Figures.Norm)
			}
		}
		return r
	}
	seeds := slices.Clone(hardSeeds)
	for i := range *designCount {
		if !slices.Contains(hardSeeds, *firstSeed+i) {
			seeds = append(seeds, *firstSeed+i)
		}
	}
	parallel.For(len(seeds), func(i int) {
		seed := seeds[i]
		d := randomDesign(seed)
		if r := try(fmt.Sprint("seed ", seed), d); r != nil && r.Status == core.Optimal && d.Goal.Kind == design.Sidelobe && seed%2 == 0 && r.Objective > -100 {
			if edge := onTheEdge(d, r, seed/2); edge.Validate() == nil {
				try(fmt.Sprint("edge ", seed), edge)
			}
		}
	})
	t.Logf("%v; %d of %d convex designs are not proven either way", statuses, len(unproven), convex)
	if allowed := convex / 1000; len(unproven) > allowed {
		t.Errorf("over 0.1 %% of the convex designs end neither optimal nor infeasible: %v", unproven)
	}
}

// asPositions returns the design with its layout written out, changed by move and in the given order.
func asPositions(t *testing.T, d *design.Design, order []int, move func(r3.Vec) r3.Vec) *design.Design {
	t.Helper()
	layout, err := d.Array.Layout()
	if err != nil {
		t.Fatal(err)
	}
	renumber := func(numbers []int) (renumbered []int) {
		for _, number := range numbers {
			renumbered = append(renumbered, slices.Index(order, number-1)+1)
		}
		return renumbered
	}
	d = d.Clone()
	d.Array, d.Uncertainty.Elements = design.Array{Kind: design.Positions, Off: renumber(d.Array.Off)}, renumber(d.Uncertainty.Elements)
	for _, n := range order {
		d.Array.Positions = append(d.Array.Positions, move(layout[n]))
	}
	return d
}

func TestOptimaAreInvariantAndMonotone(t *testing.T) {
	parallel.For(*designCount/3, func(i int) {
		seed := *firstSeed + i
		d := randomDesign(seed)
		if !isConvex(d) {
			return
		}
		base, err := solveRandom(t.Context(), d)
		// Past this norm the answer depends on rounding error, and so on where the origin is.
		if err != nil || base == nil || base.Status != core.Optimal || base.Figures.Norm > 1e4 {
			return
		}
		order := rand.New(rand.NewPCG(uint64(seed), 8)).Perm(len(base.Weights))
		inMillimetres := asPositions(t, d, order, func(p r3.Vec) r3.Vec { return r3.Scale(design.SpeedOfLight/3e6, p) })
		inMillimetres.Array.Unit, inMillimetres.FrequencyHz = design.Millimetre, 3e9
		variants := map[string]*design.Design{"renumbered, in millimetres": inMillimetres, "tightened": d.Relaxed(-1)}
		if len(d.Mask.Beams) <= 1 && d.Goal.Kind != design.Match && d.Solver.Formulation != design.QP { // else the phase's origin matters
			variants["shifted"] = asPositions(t, d, order, func(p r3.Vec) r3.Vec { return r3.Add(p, r3.Vec{X: 1.37, Y: -0.6, Z: 0.25}) })
		}
		for name, variant := range variants {
			if variant.Validate() != nil {
				continue
			}
			r, err := solveRandom(t.Context(), variant)
			if err != nil || r == nil {
				t.Errorf("seed %d, %s: %v", seed, name, err)
				continue
			}
			gain := base.Objective - r.Objective
			if d.Goal.Kind == design.Directivity {
				gain = -gain
			}
			if name == "tightened" && r.Status.Met() && gain > 0.03 || name != "tightened" && (!r.Status.Met() || math.Abs(gain) > 0.03) {
				t.Errorf("seed %d, %s: %s at %.4f, from %.4f\n%s", seed, name, r.Status, r.Objective, base.Objective, show(d))
			}
		}
	})
}
