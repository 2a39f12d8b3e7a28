package placement

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// mover searches for where elements should stand.
type mover struct {
	*scene
	coarse, fine *sampling
	exactNulls   []r2.Vec // that the positions must make, since the weights are equal
	standing     []r3.Vec // where the array has its elements, in the frame
	// The array's indices of the elements that are pinned; and of those that move, the ones that must be kept first.
	pins, movable []int
	kept          int

	count, moving int // the elements of the search that is running, and those of them that move
	record        *record
	surveyors     *sync.Pool // of transforms on the fine sampling
}

// Samples to a lobe. The coarse ones steer a descent, and the fine ones see a peak to a few hundredths of a dB.
const (
	coarseOnLine  = 5
	coarseInPlane = 4
	fineOnLine    = 64
	fineInPlane   = 20
)

// densities returns the samples to a lobe of the coarse sampling and of the fine one.
func (f frame) densities() (coarse, fine float64) {
	if f.isLine() {
		return coarseOnLine, fineOnLine
	}
	return coarseInPlane, fineInPlane
}

// searchable reports whether a raster has room for samples well finer than the coarse ones.
func (s *scene) searchable() bool {
	coarse, _ := s.densities()
	return s.finestDensity() >= 2*coarse
}

// maxMoving is the most elements that may move. A descent of more would take too few steps to be of use.
const maxMoving = 4096

func newMover(ctx context.Context, p *problem.Problem) (*mover, error) {
	f := boxFrame(p.Placement.Size[0], p.Placement.Size[1])
	if radius := p.Placement.Radius; radius > 0 {
		f = boxFrame(2*radius, 2*radius)
	}
	if !alike(p) {
		return nil, &RuleError{"move", "elements that move must be alike and face one way", "remove the rotations, or thin them"}
	}
	p, err := withPinnedImages(p)
	if err != nil {
		return nil, err
	}
	m := &mover{scene: newScene(p, f)}
	m.sortElements()
	if len(m.movable) > maxMoving {
		return nil, &RuleError{"move", fmt.Sprintf("at most %d elements can move", maxMoving), "use fewer, or thin the array"}
	}
	if !m.searchable() {
		return nil, &RuleError{"move", "the outline is too many wavelengths wide", "make it smaller, or check its unit"}
	}
	m.prepare(ctx)
	for _, null := range p.Mask.Nulls {
		if null.Tolerance == 0 && p.Feed.Equal {
			m.exactNulls = append(m.exactNulls, m.waveVector(m.nominal(), p.Mask.Domain.Direction(null.At)))
		}
	}
	return m, nil
}

func (m *mover) prepare(ctx context.Context) {
	coarse, fine := m.densities()
	m.coarse, m.fine = m.sample(ctx, coarse), m.sample(ctx, fine)
	m.standing = m.flattened(indices(m.Array.Len()))
}

func (m *mover) sortElements() {
	var others []int
	for n, active := range m.Active {
		switch {
		case !active:
		case isSet(m.Placement.Pinned, n):
			m.pins = append(m.pins, n)
		case isSet(m.Goal.Keep, n):
			m.movable = append(m.movable, n)
		default:
			others = append(others, n)
		}
	}
	m.kept = len(m.movable)
	m.movable = append(m.movable, others...)
}

func isSet(flags []bool, n int) bool { return n < len(flags) && flags[n] }

func (m *mover) counts() (least, most int) {
	return max(1, len(m.pins)+m.kept), len(m.pins) + len(m.movable)
}

func (m *mover) check(count int) error {
	o, fits := m.orbitsFor(count - len(m.pins))
	crowdsCentre := func(n int) bool { return r3.Norm(m.standing[n]) < m.Placement.MinSpacing-lawfulWithin }
	needsCentre := o.order > 1 && len(o.images)%2 == 1
	switch {
	case !fits:
		return noRoom(count)
	case needsCentre && (keptOut(m.Placement.KeepOut, mask.Point{}) || slices.ContainsFunc(m.pins, crowdsCentre)):
		return &RuleError{"symmetry", "an odd element needs the centre, which is not free", "use one more or one fewer"}
	}
	return nil
}

func noRoom(count int) error {
	return &RuleError{
		"min_spacing", fmt.Sprintf("no way was found to fit %d elements into the outline", count),
		"widen the outline, lower the spacing, or use fewer elements or keep-out areas",
	}
}

// orbitsFor returns the orbits of a number of moving elements, and whether they might fit.
func (m *mover) orbitsFor(moving int) (o *orbits, fits bool) {
	o = orbitsOf(groupOf(m.Placement.Symmetry, m.isLine()), moving)
	o.pins = m.pins
	spacing := m.Placement.MinSpacing
	if !m.isLine() {
		// By Oler's inequality a convex outline holds at most 2A/√3 + P/2 + 1 points a unit apart.
		area, perimeter := m.size.X*m.size.Y, 2*(m.size.X+m.size.Y)
		if m.Placement.Radius > 0 {
			area, perimeter = area*math.Pi/4, perimeter*math.Pi/4
		}
		return o, float64(moving) <= 2/math.Sqrt(3)*area/(spacing*spacing)+perimeter/(2*spacing)+1
	}
	o.stretches = m.stretches(o)
	room := 0
	for _, s := range o.stretches {
		room += s.holds(spacing)
	}
	return o, o.seeds <= room
}

func (m *mover) search(ctx context.Context, count int, budget work, seed uint64, best *record) {
	m.count, m.moving = count, count-len(m.pins)
	o, _ := m.orbitsFor(m.moving)
	m.hop(ctx, budget, seed, best, wanderer{
		first: func(l *lane) candidate {
			if o.order > 1 {
				return m.fresh(o, l.random)
			}
			return m.given(o, l.random)
		},
		fresh:  func(l *lane) candidate { return m.fresh(o, l.random) },
		shaken: func(l *lane) candidate { return l.shaken(l.best, l.random) },
	})
}

// budget grows with the square of the number of elements, up to a cap that is higher for large arrays.
func (m *mover) budget(count int) work {
	const stepsPerSquare, usual, usualCount, largest = 500, 18 * second, 200, 50 * second
	steps := stepsPerSquare * float64(max(count*count, 100))
	limit := min(max(usual, usual.share(float64(count)/usualCount)), largest)
	return work(min(steps*float64(m.stepWork(m.coarse, count)), float64(limit)))
}

// stepWork returns the work of one step of a descent on a sampling.
func (m *mover) stepWork(s *sampling, count int) work {
	const perVariable = 50 // the rules, and the minimiser's own sums
	passes := max(1, m.layers) + m.layers
	if m.Placement.Move {
		passes += max(1, m.layers) * m.axes()
	}
	return work(passes)*s.passWork(count) + work(perVariable*count*(m.axes()+m.layers))
}

// readingOrder orders points by rows, and along each.
func readingOrder(a, b r3.Vec) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) }

// layout returns the loaded candidate. The moved elements keep the order in which they were read across the array.
func (d *descent) layout() arrangement {
	a := arrangement{positions: slices.Clone(d.Array.Positions), controls: make([]complex128, d.Array.Len())}
	elements := slices.Concat(d.movable[:d.moving], d.orbits.pins)
	slices.SortStableFunc(elements[:d.moving], func(i, j int) int { return readingOrder(a.positions[i], a.positions[j]) })
	order := indices(len(d.at))
	slices.SortFunc(order[:d.moving], func(i, j int) int { return readingOrder(d.at[i], d.at[j]) })
	for rank, i := range order {
		n := elements[rank]
		if i < d.moving {
			a.positions[n] = d.at[i]
		}
		// A weight that has fallen to nothing must not read as an element that is off.
		a.controls[n] = complex(cmp.Or(d.weights[0][i], silent), 0)
		if d.layers == 2 {
			a.controls[n] += complex(0, d.weights[1][i])
		}
	}
	if !d.Placement.Move {
		a.positions = nil
	}
	return a
}

// indices returns 0, 1, … count − 1.
func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
