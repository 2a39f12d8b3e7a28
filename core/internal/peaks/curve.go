package peaks

import (
	"math"
	"slices"

	"beamstudio/core/internal/bisect"
	"beamstudio/core/mask"
)

// way is a path to search along, traced by a parameter in 0…1.
type way struct {
	at    func(t float64) mask.Point
	lobes float64 // how many ordinary ones it crosses
}

// waysAlong returns the curves and, for a thorough search, closer looks at the places where a pattern can
// change fastest: their ends, and both sides of where they cross the rim of the visible disc.
func (s *Search) waysAlong(curves []mask.Curve) (ways []way) {
	for _, c := range curves {
		lobes := c.Length() / s.Finest()
		if ways = append(ways, way{c.At, lobes}); !s.Thorough {
			continue
		}
		for _, from := range append(s.rimCrossings(c), 0, 1) {
			for _, to := range [2]float64{max(0, from-0.5/lobes), min(1, from+0.5/lobes)} {
				if to != from { // the square smooths the root that z has at the rim
					ways = append(ways, way{func(t float64) mask.Point { return c.At(from + (to-from)*t*t) }, 1})
				}
			}
		}
	}
	return ways
}

// rimCrossings returns the parameters at which a curve passes into or out of the visible disc, where that matters.
func (s *Search) rimCrossings(c mask.Curve) (crossings []float64) {
	if !s.Steep || s.Domain != mask.UVSquare {
		return nil
	}
	for _, run := range bisect.Runs(0, 1, 256, func(t float64) bool { return mask.UV.Contains(c.At(t)) }) {
		crossings = append(crossings, run[:]...)
	}
	return slices.DeleteFunc(crossings, func(t float64) bool { return t == 0 || t == 1 })
}

// bracket closes in on a peak of a curve.
type bracket struct {
	at            func(t float64) mask.Point
	centre, reach float64 // in the curve's parameter
	best          Peak
}

// narrow moves to the top of the parabola through the heights at centre − reach, centre and centre + reach.
func (b *bracket) narrow(heights []float64) {
	slope, bend := (heights[2]-heights[0])/2, 2*heights[1]-heights[0]-heights[2]
	move := math.Copysign(1, slope)
	if math.Abs(slope) < 1.5*bend {
		move = slope / bend
	}
	next := b.reach / 4
	b.centre, b.reach = min(max(b.centre+move*b.reach, next), 1-next), next
}

func (s *Search) alongCurves(curves []mask.Curve) []Peak {
	var open []bracket
	top := math.Inf(-1)
	for _, w := range s.waysAlong(curves) {
		steps := int(math.Ceil(2 * s.PerLobe * max(w.lobes, 2)))
		points, heights := make([]mask.Point, steps+1), make([]float64, steps+1)
		for i := range points {
			points[i] = w.at(float64(i) / float64(steps))
		}
		s.Height(heights, points)
		for i, h := range heights {
			if i > 0 && h <= heights[i-1] || i < steps && h < heights[i+1] || s.Skip != nil && s.Skip(points[i], w.lobes*s.Finest()/float64(steps)) {
				continue
			}
			middle := min(max(i, 1), steps-1)
			b := bracket{w.at, float64(middle) / float64(steps), 1 / float64(steps), Peak{points[i], h}}
			b.narrow(heights[middle-1:])
			open, top = append(open, b), max(top, h)
		}
	}
	kept := open[:0]
	for _, b := range open {
		if !(b.best.Height*overshoot < min(top, s.Above)) {
			kept = append(kept, b)
		}
	}
	return s.closeIn(kept)
}

func (s *Search) closeIn(open []bracket) []Peak {
	points, heights := make([]mask.Point, 3*len(open)), make([]float64, 3*len(open))
	passes := 2
	if s.Thorough {
		passes = 3
	}
	for range passes {
		for i := range points {
			b := &open[i/3]
			points[i] = b.at(b.centre + float64(i%3-1)*b.reach)
		}
		s.Height(heights, points)
		for i, h := range heights {
			b := &open[i/3]
			if h > b.best.Height {
				b.best = Peak{points[i], h}
			}
			if i%3 == 2 {
				b.narrow(heights[i-2:])
			}
		}
	}
	found := make([]Peak, len(open))
	for i, b := range open {
		found[i] = b.best
	}
	return found
}
