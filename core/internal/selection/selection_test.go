package selection

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/optimum"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// line returns the problem of the fewest sites of a line that give a beam with sidelobes under a level.
func line(count int, spacing, halfWidth, levelDB float64) *problem.Problem {
	a := &array.Array{}
	for n := range count {
		a.Positions = append(a.Positions, r3.Vec{X: spacing * float64(n)})
	}
	gap := mask.Shape{Kind: mask.Span, From: -halfWidth, To: halfWidth}
	p := problem.New(a, mask.Mask{
		Domain: mask.Broadside, Beams: []mask.Beam{{}},
		Regions: []mask.Region{{Shape: gap, Outside: true, Upper: mask.Flat(levelDB)}},
	})
	p.Goal = problem.Goal{Kind: problem.Elements, Effort: 2, Keep: make([]bool, count)}
	return p
}

func TestNoSmallerSubsetMeetsTheMask(t *testing.T) {
	const sites = 9
	p := line(sites, 0.35, 22, -14)
	found, err := Find(t.Context(), p, nil)
	if err != nil || !found.Met() || found.Objective >= sites {
		t.Fatal(found, err)
	}
	for subset := range uint(1 << sites) {
		// A subset that is moved along the line has the same pattern, so each starts at the first site.
		if bits.OnesCount(subset) != int(found.Objective)-1 || subset&1 == 0 {
			continue
		}
		active := make([]bool, sites)
		for n := range active {
			active[n] = subset>>n&1 == 1
		}
		smaller, err := optimum.Try(t.Context(), p.WithActive(active), nil)
		if err != nil || smaller != nil {
			t.Fatalf("%g elements are found, but the sites %09b are enough: %v", found.Objective, subset, err)
		}
	}
}

// Five elements at three quarters of a wavelength have a Chebyshev pattern, and its grating lobes just out of sight.
func TestAChebyshevLineIsFoundOnAFinerLattice(t *testing.T) {
	const count, spacing, halfWidth = 5, 0.75, 18
	x0 := 1 / math.Cos(math.Pi*spacing*math.Sin(halfWidth*math.Pi/180))
	levelDB := -mask.DB(math.Cosh((count - 1) * math.Acosh(x0)))
	found, err := Find(t.Context(), line(19, spacing/3, halfWidth, levelDB+0.05), nil)
	if err != nil || !found.Met() || found.Objective > count {
		t.Errorf("%+v, %v; want at most %d elements", found, err, count)
	}
}

func TestLanesDifferAndKeepPinnedSites(t *testing.T) {
	p := line(13, 0.25, 25, -15)
	p.Goal.Keep[1] = true
	lanes := (&selector{problem: p, keep: p.Goal.Keep, effort: 2}).lanes()
	coarse := func(l *lane) bool { return slices.Contains(l.sites, false) }
	if !slices.ContainsFunc(lanes, coarse) {
		t.Error("no lane has the lattice of half a wavelength")
	}
	for i, l := range lanes {
		if slices.ContainsFunc(lanes[:i], l.same) || !l.sites[1] {
			t.Errorf("lane %d repeats another, or lacks the pinned site: %v", i, l.sites)
		}
	}
	for _, effort := range []int{1, 2} {
		p.Goal.Effort = effort
		found, err := Find(t.Context(), p, nil)
		if err != nil || !found.Met() || found.Weights[1] == 0 || found.Objective >= 13 {
			t.Errorf("effort %d: %v, %v", effort, found.Weights, err)
		}
	}
}
