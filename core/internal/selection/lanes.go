package selection

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/lattice"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/internal/symmetry"
)

// subgroups lists the symmetries that a layout may be given, as tests on an operation's reflection in the x-y plane.
var subgroups = []func(t symmetry.Reflection) bool{
	func(symmetry.Reflection) bool { return true },
	func(t symmetry.Reflection) bool { return !t.Swap },                                 // both axes
	func(t symmetry.Reflection) bool { return t.Sign.X == t.Sign.Y },                    // both diagonals
	func(t symmetry.Reflection) bool { return t.Swap == (t.Sign.X != t.Sign.Y) },        // quarter turns
	func(t symmetry.Reflection) bool { return !t.Swap && t.Sign.X == t.Sign.Y },         // a half turn
	func(t symmetry.Reflection) bool { return !t.Swap && t.Sign.X > 0 && t.Sign.Y > 0 }, // none
}

// lanes returns the search's lanes, the plain method's first.
func (s *selector) lanes() (lanes []*lane) {
	p := s.problem
	add := func(frame convex.Frame, free bool, sites []bool) {
		basis := frame.Basis(sites)
		if basis.Coordinates > 0 && !slices.ContainsFunc(lanes, func(l *lane) bool { return l.free == free && sameBasis(l.basis, basis) }) {
			lanes = append(lanes, &lane{search: s, frame: frame, basis: basis, sites: sites, free: free})
		}
	}
	all, floors := convex.SymmetricFrame(p), p.HasFreePhases()
	symmetric, possible := all, true
	if floors {
		symmetric, possible = convex.MirrorFrame(p)
		possible = possible && (s.symmetric || s.effort > 1)
	}
	for _, sites := range s.siteChoices() {
		for _, within := range subgroups {
			if possible {
				add(symmetric.Keeping(func(op symmetry.Operation) bool { return within(op.Reflection) }), false, sites)
			}
			if !s.symmetric {
				add(all.Keeping(func(op symmetry.Operation) bool { return within(op.Reflection) && !op.Conjugates }), floors, sites)
			}
		}
		if !s.symmetric { // real weights on any layout, where the mask is the same from behind
			add(all.Keeping(func(op symmetry.Operation) bool {
				return !op.Swap && op.Sign.X == op.Sign.Y && op.Conjugates == (op.Sign.X < 0)
			}), floors, sites)
		}
	}
	if s.effort == 1 && floors && !s.symmetric { // the start's phases need not have any symmetry
		plain := convex.PlainFrame(p)
		return []*lane{{search: s, frame: plain, basis: plain.Basis(p.Active), sites: p.Active, free: true}}
	}
	if s.effort > 1 {
		slices.SortStableFunc(lanes, func(a, b *lane) int { return cmp.Compare(a.basis.Coordinates, b.basis.Coordinates) })
	}
	if len(lanes) == 1 { // a twin, for the second core
		lanes = append(lanes, new(*lanes[0]))
	}
	return lanes
}

func sameBasis(a, b *symmetry.Basis) bool {
	return slices.EqualFunc(a.Orbits, b.Orbits, func(x, y symmetry.Orbit) bool {
		return x.Complex == y.Complex && len(x.Members) == len(y.Members) &&
			!slices.ContainsFunc(x.Members, func(m symmetry.Member) bool {
				return !slices.ContainsFunc(y.Members, func(n symmetry.Member) bool { return m.Element == n.Element && (m.Sign == n.Sign || !x.Complex) })
			})
	})
}

// siteChoices returns the sets of sites to search: all of them and, on a lattice much finer than half
// a wavelength, the coarser lattices through its centre and its corner, which are far quicker to search.
func (s *selector) siteChoices() [][]bool {
	p := s.problem
	choices := [][]bool{p.Active}
	l := lattice.Find(p.Array.Positions, 4*p.Array.Len())
	if l == nil || s.effort == 1 || p.Feed.Groups != nil {
		return choices
	}
	every := [2]int{1, 1}
	for axis, step := range l.Steps {
		if l.Size[axis] > 1 {
			every[axis] = max(1, int(math.Floor(0.55/r3.Norm(step))))
		}
	}
	for _, origin := range [][2]int{{l.Size[0] / 2, l.Size[1] / 2}, {}} {
		sites := make([]bool, len(p.Active))
		for n, site := range l.Sites {
			sites[n] = p.Active[n] && (s.keep[n] || (site[0]-origin[0])%every[0] == 0 && (site[1]-origin[1])%every[1] == 0)
		}
		choices = append(choices, sites)
	}
	return choices
}

// lane searches among the layouts of one symmetry, on one set of sites.
type lane struct {
	search *selector
	frame  convex.Frame
	basis  *symmetry.Basis
	sites  []bool
	free   bool // the floors' phases are free; otherwise they are the frame's, with the start's signs

	solver *convex.Solver // on all the sites; it gathers the samples that matter
	best   *layout
	tries  int
	work   float64
}

// open makes the lane's solver.
func (l *lane) open() {
	p := l.search.problem.WithActive(l.sites)
	l.solver = convex.New(p, l.frame)
	l.solver.Phases = shaped.PhasesOf(p, l.search.start)
	if !l.free {
		l.solver.Phases = l.symmetricPhases(l.solver.Phases)
	}
}

// symmetricPhases returns the frame's phases. Where the start is symmetric too, it takes its signs.
func (l *lane) symmetricPhases(start convex.Phases) convex.Phases {
	return func(at []problem.Probe) []complex128 {
		phases := start(at)
		for i := range at {
			phase := l.frame.Phase(&at[i])
			if l.search.symmetric && real(phases[i]/phase) < 0 {
				phase = -phase
			}
			phases[i] = phase
		}
		return phases
	}
}
