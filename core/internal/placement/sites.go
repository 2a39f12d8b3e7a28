package placement

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// siteSet is the choice that thinning has.
type siteSet struct {
	orbits [][]int   // the sites that are switched together, since the symmetry maps them onto one another
	radii  []float64 // of each orbit, as a share of the farthest
	fixed  []int     // the sites that are always on
}

// siteSetOf sorts a problem's sites. An orbit is left out if any of its sites is off or kept out,
// and is always on if any is pinned.
func siteSetOf(p *problem.Problem) (*siteSet, error) {
	low, high := p.Array.Bounds()
	centre := r3.Scale(0.5, r3.Add(low, high))
	offsets := make([]r3.Vec, p.Array.Len())
	for n, at := range p.Array.Positions {
		offsets[n] = r3.Sub(at, centre)
	}
	orbits, err := siteOrbits(offsets, p.Placement.Symmetry)
	if err != nil {
		return nil, err
	}
	isPinned := func(n int) bool { return isSet(p.Placement.Pinned, n) || isSet(p.Goal.Keep, n) }
	isBarred := func(n int) bool {
		at := p.Array.Positions[n]
		return !p.Active[n] || keptOut(p.Placement.KeepOut, mask.Point{X: at.X, Y: at.Y})
	}
	s := &siteSet{}
	for _, orbit := range orbits {
		switch {
		case slices.ContainsFunc(orbit, isPinned):
			s.fixed = append(s.fixed, slices.DeleteFunc(orbit, isBarred)...)
		case !slices.ContainsFunc(orbit, isBarred):
			s.orbits = append(s.orbits, orbit)
			s.radii = append(s.radii, relativeRadius(offsets[orbit[0]], r3.Sub(high, centre)))
		}
	}
	return s, nil
}

// relativeRadius returns an offset's length, with the half-sides of a box as the units.
func relativeRadius(offset, half r3.Vec) float64 {
	return r3.Norm(r3.Vec{X: offset.X / max(half.X, 1), Y: offset.Y / max(half.Y, 1), Z: offset.Z / max(half.Z, 1)})
}

// samePlace is the distance, in wavelengths, within which a site is another's image. Files give few digits.
const samePlace = 1e-3

// siteOrbits groups sites, given from their centre, with their images. Sites that share a position pair off in order.
func siteOrbits(offsets []r3.Vec, symmetry problem.Symmetry) (orbits [][]int, err error) {
	var flips []r3.Vec
	switch symmetry {
	case problem.HalfTurn:
		flips = []r3.Vec{{X: -1, Y: -1, Z: -1}}
	case problem.Mirrored:
		flips = []r3.Vec{{X: -1, Y: 1, Z: 1}, {X: 1, Y: -1, Z: 1}, {X: -1, Y: -1, Z: 1}}
	}
	near := func(a, b r3.Vec) bool { return r3.Norm2(r3.Sub(a, b)) < samePlace*samePlace }
	taken := make([]bool, len(offsets))
	for n, p := range offsets {
		if taken[n] {
			continue
		}
		orbit := []int{n}
		for _, flip := range flips {
			image := r3.Vec{X: flip.X * p.X, Y: flip.Y * p.Y, Z: flip.Z * p.Z}
			if slices.ContainsFunc(orbit, func(m int) bool { return near(offsets[m], image) }) {
				continue
			}
			m := n + 1
			for m < len(offsets) && (taken[m] || !near(offsets[m], image)) {
				m++
			}
			if m == len(offsets) {
				return nil, &RuleError{"symmetry", fmt.Sprintf("element %d has no image among the sites", n+1), `use "none"`}
			}
			orbit, taken[m] = append(orbit, m), true
		}
		orbits = append(orbits, orbit)
	}
	return orbits, nil
}

// tally counts orbits by their sizes, which are 1, 2 and 4.
type tally [5]int

func (s *siteSet) tally() (all tally) {
	for _, orbit := range s.orbits {
		all[len(orbit)]++
	}
	return all
}

func (s *siteSet) counts() (least, most int) {
	all := s.tally()
	return max(1, len(s.fixed)), len(s.fixed) + all[1] + 2*all[2] + 4*all[4]
}

// makeUp returns how many orbits of each size make up a count, in about the shares that the sizes have among all.
func (s *siteSet) makeUp(count int) (best tally, ok bool) {
	all, left := s.tally(), count-len(s.fixed)
	share := float64(left) / float64(max(1, all[1]+2*all[2]+4*all[4]))
	least := math.Inf(1)
	for ones := 0; ones <= min(all[1], left); ones++ {
		for twos := 0; twos <= min(all[2], (left-ones)/2); twos++ {
			rest := left - ones - 2*twos
			off := math.Abs(float64(ones)-share*float64(all[1])) + math.Abs(float64(twos)-share*float64(all[2]))
			if rest%4 == 0 && rest/4 <= all[4] && off < least {
				best, least, ok = tally{1: ones, 2: twos, 4: rest / 4}, off, true
			}
		}
	}
	return best, ok
}

func (s *siteSet) check(count int) error {
	least, most := s.counts()
	_, ok := s.makeUp(count)
	switch {
	case most == 0:
		return &RuleError{"keep_out", "no site is left to drive", "make the keep-out areas smaller"}
	case count > most:
		return &RuleError{"count", fmt.Sprintf("only %d sites are free to be driven", most), "lower it, or free more sites"}
	case count < least:
		return &RuleError{"count", fmt.Sprintf("%d sites are pinned, with their images", least), "raise it, or pin fewer"}
	case !ok:
		return &RuleError{"count", fmt.Sprintf("no symmetric layout has %d elements", count), "change it, or the symmetry"}
	}
	return nil
}

// scatter returns a random choice of orbits that makes up a count, and is denser in the middle.
func (s *siteSet) scatter(count int, random *rand.Rand) []bool {
	density := taper{edge: 0.05 + 0.3*random.Float64()}
	keys, order := make([]float64, len(s.orbits)), indices(len(s.orbits))
	for j, radius := range s.radii {
		keys[j] = random.Float64() / density.at(radius)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	wanted, _ := s.makeUp(count)
	on := make([]bool, len(s.orbits))
	for _, j := range order {
		if size := len(s.orbits[j]); wanted[size] > 0 {
			wanted[size]--
			on[j] = true
		}
	}
	return on
}

// driven returns the fixed sites, and those of the orbits that are on.
func (s *siteSet) driven(on []bool) []int {
	sites := slices.Clone(s.fixed)
	for j, orbit := range s.orbits {
		if on[j] {
			sites = append(sites, orbit...)
		}
	}
	return sites
}
