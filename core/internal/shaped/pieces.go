package shaped

import (
	"math"
	"slices"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// pieces are the parts of a mask over each of which a real F keeps one sign. Those that touch form a set.
type pieces struct {
	domain mask.Domain
	all    []piece
	count  int // of the sets
	// exact is set where each piece is known to be connected. Otherwise F may have signs that no choice for them gives.
	exact bool
}

// piece is a connected part of one region, or a lone point.
type piece struct {
	region    *mask.Region // nil for a point
	witnesses []mask.Point // on it, and nearer to each of its points than those of the region's other pieces are
	set       int
}

func piecesOf(p *problem.Problem) *pieces {
	d := p.Mask.Domain
	// A scan moves some floors, and perhaps apart; and F may change sign between the frequencies that files give.
	ps := &pieces{domain: d, exact: len(p.Conditions) == 1}
	var regions []*mask.Region
	for i := range p.Mask.Regions {
		if r := &p.Mask.Regions[i]; len(r.Lower) > 0 || r.Objective && gauge.FreeTarget(r) {
			regions = append(regions, r)
		}
	}
	if !ps.addGridPoints(regions, p.Grid) {
		for _, r := range regions {
			ps.addRegion(r)
		}
	}
	for _, point := range p.Points() {
		if point.Free {
			ps.add(nil, point.At)
		}
	}
	ps.join()
	return ps
}

func (ps *pieces) add(r *mask.Region, witnesses ...mask.Point) {
	ps.all = append(ps.all, piece{r, witnesses, len(ps.all)})
}

// addGridPoints makes each point of a grid a piece, since F may change sign between any two, and reports whether
// they are few enough for that.
func (ps *pieces) addGridPoints(regions []*mask.Region, grid float64) bool {
	if grid == 0 {
		return false
	}
	var points []mask.Point
	for _, r := range regions {
		points = append(points, r.GridPoints(ps.domain, grid)...)
	}
	if len(points) > maxFreeSigns+1 {
		ps.exact = false
		return false
	}
	for _, at := range points {
		ps.add(nil, at)
	}
	return true
}

// along returns some points of each curve.
func along(curves []mask.Curve) (points []mask.Point) {
	const steps = 64
	for _, c := range curves {
		for i := range steps + 1 {
			points = append(points, c.At(float64(i)/steps))
		}
	}
	return points
}

func (ps *pieces) addRegion(r *mask.Region) {
	d := ps.domain
	if d.IsCut() {
		for _, span := range r.Intervals(d) {
			part := &mask.Region{Shape: mask.Shape{Kind: mask.Span, From: span[0], To: span[1]}}
			ps.add(part, along(part.Curves(d))...)
		}
		return
	}
	known := knownPieces(r, d)
	var parts [][]mask.Point
	if known != 1 {
		parts = flood(r, d)
	}
	ps.exact = ps.exact && known == max(len(parts), 1)
	if len(parts) <= 1 {
		ps.add(r, append(along(r.Curves(d)), slices.Concat(parts...)...)...)
		return
	}
	for _, cells := range parts {
		ps.add(r, cells...)
	}
}

// knownPieces returns how many connected pieces geometry shows a region of an area to have, or 0.
func knownPieces(r *mask.Region, d mask.Domain) int {
	s := &r.Shape
	convex := s.Kind == mask.Circle || s.Kind == mask.Diamond || s.Kind == mask.Rectangle || s.Kind == mask.Ellipse
	switch {
	case len(r.Except) > 0:
		return 0
	case convex && r.Outside: // each piece of what is left of a convex domain meets its rim in one arc
		return max(1, rimArcs(r, d))
	case r.Outside:
		return 0
	case convex, !d.IsPlane(), s.Kind == mask.OffAxis && s.From == 0:
		return 1
	case s.Kind == mask.Sector && s.Az[0] >= -90 && s.Az[1] <= 90:
		return 1
	case rimArcs(r, d) == 0: // the domain cuts nothing away
		return 1
	}
	return 0
}

// rimArcs counts the separate arcs of the domain's rim that a region holds.
func rimArcs(r *mask.Region, d mask.Domain) (arcs int) {
	const steps = 1024
	var held []bool
	rim := d.Rim()
	for _, c := range rim.Outline() {
		for i := range steps {
			held = append(held, r.Contains(d, c.At(float64(i)/steps)))
		}
	}
	for i, on := range held {
		if on && !held[(i+1)%len(held)] {
			arcs++
		}
	}
	if arcs == 0 && held[0] {
		return 1
	}
	return arcs
}

// flood returns the cells of a raster that lie in a region, piece by piece.
func flood(r *mask.Region, d mask.Domain) (parts [][]mask.Point) {
	const side = 96
	low, high := d.Box()
	at := func(cell [2]int) mask.Point {
		return mask.Point{X: low.X + (high.X-low.X)*float64(cell[0])/side, Y: low.Y + (high.Y-low.Y)*float64(cell[1])/side}
	}
	seen := map[[2]int]bool{}
	for start := range (side + 1) * (side + 1) {
		var part []mask.Point
		for open := [][2]int{{start % (side + 1), start / (side + 1)}}; len(open) > 0; open = open[1:] {
			cell := open[0]
			if seen[cell] || min(cell[0], cell[1]) < 0 || max(cell[0], cell[1]) > side || !r.Contains(d, at(cell)) {
				continue
			}
			seen[cell] = true
			part = append(part, at(cell))
			for k := range 9 {
				open = append(open, [2]int{cell[0] + k%3 - 1, cell[1] + k/3 - 1})
			}
		}
		if part != nil {
			parts = append(parts, part)
		}
	}
	return parts
}

// distance returns how far a point is from the nearest witness.
func (ps *pieces) distance(of *piece, at mask.Point) float64 {
	least := math.Inf(1)
	for _, w := range of.witnesses {
		least = min(least, ps.domain.Distance(w, at))
	}
	return least
}

// holding returns the pieces that hold a point: of each region's, the nearest.
func (ps *pieces) holding(at mask.Point) (holders []*piece) {
	const samePoint = 1e-9
	for i := range ps.all {
		next, last := &ps.all[i], len(holders)-1
		switch {
		case next.region == nil && ps.distance(next, at) > samePoint:
		case next.region != nil && !next.region.Contains(ps.domain, at):
		case next.region == nil || last < 0 || holders[last].region != next.region:
			holders = append(holders, next)
		case ps.distance(next, at) < ps.distance(holders[last], at):
			holders[last] = next
		}
	}
	return holders
}

// join puts the pieces that share a witness into one set, and numbers the sets from 0.
func (ps *pieces) join() {
	const mostWitnesses = 300
	for i := 0; i < len(ps.all) && len(ps.all) > 1; i++ {
		witnesses := ps.all[i].witnesses
		for k := 0; k < len(witnesses); k += 1 + len(witnesses)/mostWitnesses {
			for _, other := range ps.holding(witnesses[k]) {
				ps.renumber(other.set, ps.all[i].set)
			}
		}
	}
	numbers := map[int]int{}
	for i := range ps.all {
		if _, ok := numbers[ps.all[i].set]; !ok {
			numbers[ps.all[i].set] = len(numbers)
		}
		ps.all[i].set = numbers[ps.all[i].set]
	}
	ps.count = len(numbers)
}

func (ps *pieces) renumber(from, to int) {
	for i := range ps.all {
		if ps.all[i].set == from {
			ps.all[i].set = to
		}
	}
}

// setOf returns the set of the piece that a probe lies on, or nearest to. A scanned beam's are taken back to the first's.
func (ps *pieces) setOf(p *problem.Problem, probe *problem.Probe) int {
	at := probe.At
	if c := &p.Conditions[probe.Condition]; c.Beam > 0 {
		at = ps.domain.Step(at, ps.domain.Offset(c.At, p.Conditions[0].At))
	}
	if holders := ps.holding(at); len(holders) > 0 {
		return holders[0].set
	}
	nearest := &ps.all[0]
	for i := range ps.all {
		if ps.distance(&ps.all[i], at) < ps.distance(nearest, at) {
			nearest = &ps.all[i]
		}
	}
	return nearest.set
}

// settled returns the set whose sign need not be tried, or −1. That is the one under the first beam or,
// if nothing else sees the sign, any: the weights can be negated.
func (ps *pieces) settled(p *problem.Problem) int {
	points := p.Points()
	switch {
	case p.Feed.Real || p.Goal.Kind == problem.Slope:
		return -1
	case len(p.Mask.Beams) > 0:
		if holders := ps.holding(points[0].At); len(holders) > 0 && !points[0].Free {
			return holders[0].set
		}
		return -1
	case p.HasTargets(mask.FixedPhase):
		return -1
	}
	return 0
}
