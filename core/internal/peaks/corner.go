package peaks

import (
	"math"

	"beamstudio/core/mask"
)

// closeInOnCorners moves the highest peaks by ever shorter steps, which need no derivatives. Where one of several
// unequal elements has a corner in its pattern, as a panel does at its floor, their sum may peak in that corner.
func (s *Search) closeInOnCorners(r *mask.Region, found []Peak) []Peak {
	const (
		shortest = 1.0 / 512 // step, in cells
		nearTop  = 0.02      // the share of its height that a peak may still gain
		turn     = 2.4       // radians between one step's directions and the next one's, so that some run along a ridge
	)
	if !s.Thorough || !s.unequal {
		return found
	}
	top := Highest(found).Height
	least := top
	if s.Above > 0 {
		least = min(top, s.Above)
	}
	var open []*Peak
	for i := range found {
		if p := &found[i]; p.sheet != nil && p.Height >= least-nearTop*math.Abs(top) {
			open = append(open, p)
		}
	}
	var trials []Peak
	var owners []*Peak
	for reach, heading := 0.5, 0.0; reach >= shortest; reach, heading = reach/math.Sqrt2, heading+turn {
		trials, owners = trials[:0], owners[:0]
		for _, p := range open {
			for _, trial := range p.around(reach, heading) {
				if p.sheet.rows == 1 || r.Contains(s.Domain, trial.At) {
					trials = append(trials, trial)
					owners = append(owners, p)
				}
			}
		}
		s.measure(trials)
		for i, trial := range trials {
			if trial.Height > owners[i].Height {
				*owners[i] = trial
			}
		}
	}
	return found
}

// around returns the places at some distance from a peak on its sheet: two on a curve, and otherwise six.
func (p *Peak) around(reach, heading float64) (places []Peak) {
	c := p.sheet
	if c.rows == 1 {
		for _, x := range []float64{max(p.x-reach, 0), min(p.x+reach, float64(c.columns-1))} {
			places = append(places, Peak{At: c.at(x, 0), sheet: c, x: x})
		}
		return places
	}
	for k := range 6 {
		sin, cos := math.Sincos(heading + float64(k)*math.Pi/3)
		x, y := p.x+reach*cos, p.y+reach*sin
		places = append(places, Peak{At: c.at(x, y), sheet: c, x: x, y: y})
	}
	return places
}

// measure fills in the heights of some places.
func (s *Search) measure(places []Peak) {
	heights := make([]float64, len(places))
	s.measureEach(heights, func(i int) mask.Point { return places[i].At })
	for i, h := range heights {
		places[i].Height = h
	}
}
