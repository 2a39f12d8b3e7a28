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
var subgroups = []func(t symmetry.Reflection) bool{anyReflection, bothAxes, bothDiagonals, quarterTurns, halfTurn, noReflection}

func anyReflection(symmetry.Reflection) bool   { return true }
func bothAxes(t symmetry.Reflection) bool      { return !t.Swap }
func bothDiagonals(t symmetry.Reflection) bool { return t.Sign.X == t.Sign.Y }
func quarterTurns(t symmetry.Reflection) bool  { return t.Swap == (t.Sign.X != t.Sign.Y) }
func halfTurn(t symmetry.Reflection) bool      { return bothAxes(t) && bothDiagonals(t) }
func noReflection(t symmetry.Reflection) bool  { return halfTurn(t) && t.Sign.X > 0 }

// realWeights accepts the operations that make the weights real on any layout, where the mask is the same from behind.
func realWeights(op symmetry.Operation) bool {
	return halfTurn(op.Reflection) && op.Conjugates == (op.Sign.X < 0)
}

// lanes returns the search's lanes, the plain method's first.
func (s *selector) lanes() (lanes []*lane) {
	p := s.problem
	if s.effort == 1 && p.HasFreePhases() && !s.symmetric { // the start's phases need not have any symmetry
		return []*lane{s.newLane(convex.PlainFrame(p), p.Active, true)}
	}
	frames := s.frames()
	for _, sites := range s.siteChoices() {
		for _, f := range frames {
			next := s.newLane(f.Frame, sites, f.free)
			if next.basis.Coordinates > 0 && !slices.ContainsFunc(lanes, next.same) {
				lanes = append(lanes, next)
			}
		}
	}
	if s.effort > 1 {
		slices.SortStableFunc(lanes, func(a, b *lane) int { return cmp.Compare(a.basis.Coordinates, b.basis.Coordinates) })
	}
	if len(lanes) == 1 { // a twin, for the second core
		lanes = append(lanes, new(*lanes[0]))
	}
	return lanes
}

// phasedFrame is a frame, and whether the phases under the floors are free in it.
type phasedFrame struct {
	convex.Frame
	free bool
}

// frames returns, for each subgroup, the frame in which the pattern is real and the one in which it need not be.
func (s *selector) frames() (frames []phasedFrame) {
	all, free := convex.SymmetricFrame(s.problem), s.problem.HasFreePhases()
	mirror, mirrored := all, true
	if free {
		mirror, mirrored = convex.MirrorFrame(s.problem)
	}
	for _, within := range subgroups {
		inGroup := func(op symmetry.Operation) bool { return within(op.Reflection) }
		onlyMoves := func(op symmetry.Operation) bool { return within(op.Reflection) && !op.Conjugates }
		if mirrored {
			frames = append(frames, phasedFrame{mirror.Keeping(inGroup), false})
		}
		if !s.symmetric {
			frames = append(frames, phasedFrame{all.Keeping(onlyMoves), free})
		}
	}
	if !s.symmetric {
		frames = append(frames, phasedFrame{all.Keeping(realWeights), free})
	}
	return frames
}

func (s *selector) newLane(frame convex.Frame, sites []bool, free bool) *lane {
	return &lane{search: s, frame: frame, basis: frame.Basis(sites), sites: sites, free: free}
}

// same reports whether two lanes search among the same weights.
func (l *lane) same(other *lane) bool {
	return l.free == other.free && slices.EqualFunc(l.basis.Orbits, other.basis.Orbits, sameOrbit)
}

func sameOrbit(a, b symmetry.Orbit) bool {
	notInB := func(m symmetry.Member) bool {
		return !slices.ContainsFunc(b.Members, func(n symmetry.Member) bool {
			return m.Element == n.Element && (m.Sign == n.Sign || !a.Complex)
		})
	}
	return a.Complex == b.Complex && len(a.Members) == len(b.Members) && !slices.ContainsFunc(a.Members, notInB)
}

// siteChoices returns the sets of sites to search: all of them and, on a lattice much finer than half
// a wavelength, the coarser lattices through its centre and its corner, which are far quicker to search.
func (s *selector) siteChoices() [][]bool {
	const (
		sitesPerElement = 4    // at most, for the elements to count as a lattice
		widestStep      = 0.55 // wavelengths: a coarser lattice has grating lobes
	)
	p := s.problem
	choices := [][]bool{p.Active}
	l := lattice.Find(p.Array.Positions, sitesPerElement*p.Array.Len())
	if l == nil || s.effort == 1 || p.Feed.Groups != nil {
		return choices
	}
	every := [2]int{1, 1}
	for axis, step := range l.Steps {
		if l.Size[axis] > 1 {
			every[axis] = max(1, int(math.Floor(widestStep/r3.Norm(step))))
		}
	}
	centre, corner := [2]int{l.Size[0] / 2, l.Size[1] / 2}, [2]int{}
	for _, origin := range [][2]int{centre, corner} {
		sites := make([]bool, len(p.Active))
		for n, site := range l.Sites {
			onCoarse := (site[0]-origin[0])%every[0] == 0 && (site[1]-origin[1])%every[1] == 0
			sites[n] = p.Active[n] && (s.keep[n] || onCoarse)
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
