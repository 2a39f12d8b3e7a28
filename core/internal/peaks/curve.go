package peaks

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/bisect"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/mask"
)

// path is a curve to search along, traced by a parameter in 0…1.
type path struct {
	at    func(t float64) mask.Point
	lobes float64 // how many ordinary ones it crosses
}

// pathsAlong returns the curves and, for a thorough search, closer looks at the places where a pattern can
// change fastest: their ends, and both sides of where they cross the rim of the visible disc or pass a pole.
func (s *Search) pathsAlong(curves []mask.Curve) (paths []path) {
	for _, c := range curves {
		lobes := c.Length() / s.Finest()
		paths = append(paths, path{c.At, lobes})
		if !s.Thorough {
			continue
		}
		for _, from := range slices.Concat(s.rimCrossings(c), s.polePassings(c), []float64{0, 1}) {
			for _, to := range [2]float64{max(0, from-0.5/lobes), min(1, from+0.5/lobes)} {
				if to != from { // the square smooths the root that z has at the rim
					paths = append(paths, path{func(t float64) mask.Point { return c.At(from + (to-from)*t*t) }, 1})
				}
			}
		}
	}
	return paths
}

// rimCrossings returns the parameters at which a curve passes into or out of the visible disc, where that matters.
func (s *Search) rimCrossings(c mask.Curve) (crossings []float64) {
	const steps = 256
	if s.depth == 0 || s.Domain != mask.UVSquare {
		return nil
	}
	for _, run := range bisect.Runs(0, 1, steps, func(t float64) bool { return mask.UV.Contains(c.At(t)) }) {
		crossings = append(crossings, run[:]...)
	}
	return slices.DeleteFunc(crossings, func(t float64) bool { return t == 0 || t == 1 })
}

// polePassings returns the parameters at which a curve comes nearest to a pole, where that is within a lobe.
func (s *Search) polePassings(c mask.Curve) (passings []float64) {
	const perLobe, halvings = 2, 30
	if len(s.poles) == 0 {
		return nil
	}
	d, lobe := s.Domain, s.Finest()*s.Domain.Unit()
	steps := int(math.Ceil(perLobe*c.Length()/s.Finest())) + 1
	directions := make([]r3.Vec, steps+1)
	for i := range directions {
		directions[i] = d.Direction(c.At(float64(i) / float64(steps)))
	}
	for _, pole := range s.poles {
		distance := func(r r3.Vec) float64 { return r3.Norm2(r3.Sub(r, pole)) }
		nearest := 0
		for i, r := range directions {
			if distance(r) < distance(directions[nearest]) {
				nearest = i
			}
		}
		if distance(directions[nearest]) > lobe*lobe {
			continue
		}
		t, reach := float64(nearest)/float64(steps), 1/float64(steps)
		for range halvings {
			reach /= 2
			t = slices.MinFunc([]float64{t, max(0, t-reach), min(1, t+reach)}, func(a, b float64) int {
				return cmp.Compare(distance(d.Direction(c.At(a))), distance(d.Direction(c.At(b))))
			})
		}
		passings = append(passings, t)
	}
	return passings
}

// bracket closes in on a peak of a curve, which is a sheet of one row.
type bracket struct {
	centre, reach float64 // in cells
	best          Peak
}

// place returns the first, the second or the third of the bracket's.
func (b *bracket) place(side int) float64 { return b.centre + float64(side-1)*b.reach }

// narrow moves to the top of the parabola through the heights at centre − reach, centre and centre + reach,
// and returns about how much higher that is than the middle.
func (b *bracket) narrow(heights []float64) (gain float64) {
	const furthest = 1.5 // reaches: a top beyond that is no more than a guess
	slope := (heights[2] - heights[0]) / 2
	bend := 2*heights[1] - heights[0] - heights[2]
	move := math.Copysign(1, slope)
	if math.Abs(slope) < furthest*bend {
		move = slope / bend
	}
	next, end := b.reach/4, float64(b.best.sheet.columns-1)
	b.centre = min(max(b.centre+move*b.reach, next), end-next)
	b.reach = next
	if !(math.Abs(slope) < bend) {
		return math.Inf(1)
	}
	return slope * move / 2
}

func (s *Search) alongCurves(curves []mask.Curve) []Peak {
	var open []bracket
	top := math.Inf(-1)
	for _, p := range s.pathsAlong(curves) {
		steps := int(math.Ceil(2 * s.PerLobe * max(p.lobes, 2)))
		line := &sheet{
			step: mask.Point{X: 1 / float64(steps)}, columns: steps + 1, rows: 1,
			bend: func(q mask.Point) mask.Point { return p.at(q.X) },
		}
		place := func(i int) mask.Point { return p.at(float64(i) / float64(steps)) }
		room := dense.BorrowVector(steps + 1)
		heights := room.Data
		s.measureEach(heights, place)
		for i, h := range heights {
			isTop := !(i > 0 && h <= heights[i-1]) && !(i < steps && h < heights[i+1])
			if !isTop || s.tooLow(h, top) || s.Skip != nil && s.Skip(place(i), p.lobes*s.Finest()/float64(steps)) {
				continue
			}
			middle := min(max(i, 1), steps-1)
			b := bracket{centre: float64(middle), reach: 1, best: Peak{At: place(i), Height: h, sheet: line, x: float64(i)}}
			b.narrow(heights[middle-1:])
			open = append(open, b)
			top = max(top, h)
		}
		room.Release()
	}
	return s.closeIn(slices.DeleteFunc(open, func(b bracket) bool { return s.tooLow(b.best.Height, top) }))
}

// measureEach fills dst with the heights of the points that place gives.
func (s *Search) measureEach(dst []float64, place func(i int) mask.Point) {
	parallel.Split(len(dst), 1, pointCost*float64(len(dst)), func(from, to int) {
		room, _ := scanRooms.Get().(*scanRoom)
		defer scanRooms.Put(room)
		for ; from < to; from += chunk {
			points := room.points[:min(chunk, to-from)]
			for i := range points {
				points[i] = place(from + i)
			}
			s.Height(dst[from:from+len(points)], points)
		}
	})
}

// closeIn narrows each bracket. A hasty search wants only the heights, and stops where those have nothing left to gain.
func (s *Search) closeIn(all []bracket) []Peak {
	const leastShare = 1e-6 // of the height, that is worth another pass
	passes := 2
	if s.Thorough {
		passes = 3
	}
	open := make([]*bracket, len(all))
	for i := range all {
		open[i] = &all[i]
	}
	room := dense.BorrowVector(3 * len(open))
	defer room.Release()
	for range passes {
		heights, going := room.Data[:3*len(open)], open[:0]
		s.measureEach(heights, func(i int) mask.Point { return open[i/3].best.sheet.at(open[i/3].place(i%3), 0) })
		for i, b := range open {
			for side, h := range heights[3*i:][:3] {
				if h > b.best.Height {
					b.best.Height, b.best.x = h, b.place(side)
					b.best.At = b.best.sheet.at(b.best.x, 0)
				}
			}
			if gain := b.narrow(heights[3*i:]); !s.Hasty || gain > leastShare*math.Abs(b.best.Height) {
				going = append(going, b)
			}
		}
		open = going
	}
	found := make([]Peak, len(all))
	for i := range all {
		found[i] = all[i].best
	}
	return found
}

// atEnds returns the heights at the ends of some curves, as if each were a peak.
func (s *Search) atEnds(curves []mask.Curve) (found []Peak) {
	for _, c := range curves {
		found = append(found, Peak{At: c.At(0)}, Peak{At: c.At(1)})
	}
	s.measure(found)
	return found
}
