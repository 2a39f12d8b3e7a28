package selection

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/lattice"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// subgroups lists the symmetries that a layout may be given, as tests on an operation's turn in the x-y plane.
var subgroups = []func(t symmetry.Turn) bool{
	func(symmetry.Turn) bool { return true },
	func(t symmetry.Turn) bool { return !t.Swap },                                 // both axes
	func(t symmetry.Turn) bool { return t.Sign.X == t.Sign.Y },                    // both diagonals
	func(t symmetry.Turn) bool { return t.Swap == (t.Sign.X != t.Sign.Y) },        // quarter turns
	func(t symmetry.Turn) bool { return !t.Swap && t.Sign.X == t.Sign.Y },         // a half turn
	func(t symmetry.Turn) bool { return !t.Swap && t.Sign.X > 0 && t.Sign.Y > 0 }, // none
}

// lanes returns the search's lanes, the plain method's first.
func (s *Search) lanes() (lanes []*lane) {
	p := &s.Problem
	add := func(frame convex.Frame, free bool, sites []bool) {
		basis := frame.Group.Basis(sites)
		if basis.Coordinates > 0 && !slices.ContainsFunc(lanes, func(l *lane) bool { return l.free == free && sameBasis(l.basis, basis) }) {
			lanes = append(lanes, &lane{search: s, frame: frame, basis: basis, sites: sites, free: free})
		}
	}
	all, floors := p.Frame(), p.HasFloors()
	symmetric, possible := all, true
	if floors {
		symmetric, possible = p.MirrorFrame()
		possible = possible && (s.Symmetric || s.Effort > 1)
	}
	for _, sites := range s.siteChoices() {
		for _, within := range subgroups {
			if possible {
				add(symmetric.Keeping(func(op symmetry.Operation) bool { return within(op.Turn) }), false, sites)
			}
			if !s.Symmetric {
				add(all.Keeping(func(op symmetry.Operation) bool { return within(op.Turn) && !op.Conjugates }), floors, sites)
			}
		}
		if !s.Symmetric { // real weights on any layout, where the mask is the same from behind
			add(all.Keeping(func(op symmetry.Operation) bool {
				return !op.Swap && op.Sign.X == op.Sign.Y && op.Conjugates == (op.Sign.X < 0)
			}), floors, sites)
		}
	}
	if s.Effort == 1 && floors && !s.Symmetric { // the start's phases need not have any symmetry
		return []*lane{{search: s, frame: p.PlainFrame(), basis: symmetry.Group{}.Basis(p.Active), sites: p.Active, free: true}}
	}
	if s.Effort > 1 {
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
func (s *Search) siteChoices() [][]bool {
	p := &s.Problem
	choices := [][]bool{p.Active}
	l := lattice.Find(p.Array.Positions, 4*p.Array.Len())
	if l == nil || s.Effort == 1 {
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
			sites[n] = p.Active[n] && (s.Keep[n] || (site[0]-origin[0])%every[0] == 0 && (site[1]-origin[1])%every[1] == 0)
		}
		choices = append(choices, sites)
	}
	return choices
}

// lane searches among the layouts of one symmetry, on one set of sites.
type lane struct {
	search *Search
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
	problem := l.search.Problem
	problem.Active = l.sites
	l.solver = convex.New(problem, l.frame)
	if l.solver.FloorPhases = shaped.PhasesOf(&problem, l.search.Start); !l.free {
		l.solver.FloorPhases = l.symmetricPhases(l.solver.FloorPhases)
	}
}

// symmetricPhases returns the frame's phases. Where the start is symmetric too, it takes its signs.
func (l *lane) symmetricPhases(start shaped.Phases) shaped.Phases {
	return func(at []mask.Point) []complex128 {
		phases := start(at)
		for i, point := range at {
			phase := l.frame.Phase(point)
			if l.search.Symmetric && real(phases[i]/phase) < 0 {
				phase = -phase
			}
			phases[i] = phase
		}
		return phases
	}
}
