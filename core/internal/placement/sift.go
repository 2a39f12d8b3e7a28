package placement

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
)

// sifter thins an array whose weights are free. Its candidates have no seeds, and their driven sites for pins:
// a descent finds the weights, and a hop swaps weak sites for those that would lower the cost most.
// The best layout of equal weights is its first start.
type sifter struct {
	*mover
	equal *thinner
}

func newSifter(ctx context.Context, p *problem.Problem, f frame, equal *thinner) *sifter {
	s := &sifter{mover: &mover{scene: newScene(p, f)}, equal: equal}
	s.prepare(ctx)
	return s
}

func (s *sifter) counts() (least, most int) { return s.equal.counts() }

func (s *sifter) check(count int) error { return s.equal.check(count) }

func (s *sifter) search(ctx context.Context, count int, budget work, seed uint64, best *record) {
	const equalShare = 0.1
	evenly := newRecord(func(done float64, a arrangement) { best.tell(done*equalShare, a) })
	s.equal.search(ctx, count, budget.share(equalShare), seed, evenly)
	if !evenly.best.exists() {
		return
	}
	on := make([]bool, len(s.equal.orbits))
	for j, orbit := range s.equal.orbits {
		on[j] = evenly.best.controls[orbit[0]] != 0
	}
	s.count, s.moving = count, 0
	s.hop(ctx, budget.share(1-equalShare), seed, best, wanderer{
		first:  func(*lane) candidate { return s.weighted(on, slices.Repeat([]complex128{1}, len(s.standing))) },
		fresh:  s.snapped,
		shaken: s.swapped,
	})
}

// snapped returns a fresh start: each of some well-spread points takes the nearest orbit that is still to be had.
func (s *sifter) snapped(l *lane) candidate {
	points, half := s.spread(&orbits{order: 1, seeds: s.count}, l.random)
	wanted, _ := s.equal.makeUp(s.count)
	on := make([]bool, len(s.equal.orbits))
	for _, i := range l.random.Perm(len(points)) {
		nearest, least := -1, math.Inf(1)
		for j, orbit := range s.equal.orbits {
			for _, n := range orbit {
				distance := r3.Norm2(r3.Sub(s.standing[n], r3.Vec{X: points[i].X, Y: points[i].Y}))
				if distance < least && !on[j] && wanted[len(orbit)] > 0 {
					nearest, least = j, distance
				}
			}
		}
		if nearest >= 0 {
			on[nearest] = true
			wanted[len(s.equal.orbits[nearest])]--
		}
	}
	l.spent += 3 * work(len(points)*len(s.standing))
	return s.withWeights(s.weighted(on, nil), half, l.random)
}

// weighted returns the candidate of some orbits, with the controls of their sites if those are given.
func (s *sifter) weighted(on []bool, controls []complex128) candidate {
	c := candidate{orbits: &orbits{order: 1, pins: s.equal.driven(on)}}
	if controls == nil {
		return c
	}
	c.x = make([]float64, s.layers*s.count)
	for i, n := range c.orbits.pins {
		if s.layers == 1 {
			c.x[i] = math.Sqrt(real(controls[n]))
		} else {
			c.x[i], c.x[s.count+i] = real(controls[n]), imag(controls[n])
		}
	}
	return c
}

// swapped returns the lane's best candidate with a few orbits exchanged. Each leaves because it is weak, and makes
// room for one that is wanted or for one nearby. Chance has a part in every choice.
func (s *sifter) swapped(l *lane) candidate {
	const sitesPerSwap, newcomerShare = 40, 0.3
	orbits := s.equal.orbits
	l.load(l.best.orbits, l.best.x)
	controls := l.layout().controls
	wanted := l.wanted(controls)
	on := make([]bool, len(orbits))
	for j, orbit := range orbits {
		on[j] = controls[orbit[0]] != 0
	}
	for range 1 + l.random.IntN(2+s.count/sitesPerSwap) {
		leaving := pick(on, true, l.random, func(j int) float64 { return 1 / cmplx.Abs(controls[orbits[j][0]]) })
		if leaving < 0 {
			break
		}
		from, nearby := orbits[leaving][0], l.random.IntN(2) == 0
		coming := pick(on, false, l.random, func(j int) float64 {
			switch to := orbits[j][0]; {
			case len(orbits[j]) != len(orbits[leaving]):
				return 0
			case nearby:
				return 1 / (r3.Norm2(r3.Sub(s.standing[to], s.standing[from])) + straight)
			default:
				return wanted[to]
			}
		})
		if coming < 0 {
			continue
		}
		on[leaving], on[coming] = false, true
		for _, n := range orbits[coming] {
			controls[n] = newcomerShare * controls[from]
		}
	}
	return s.weighted(on, controls)
}

// pick returns an orbit that is on, or off, with a chance in proportion to its merit; or −1 if none has any.
func pick(on []bool, state bool, random *rand.Rand, merit func(orbit int) float64) int {
	chosen, highest := -1, 0.0
	for j := range on {
		if on[j] != state {
			continue
		}
		if key := merit(j) / random.ExpFloat64(); key > highest {
			chosen, highest = j, key
		}
	}
	return chosen
}

// wanted returns, for every site, a power of how fast a weight there would lower the cost.
func (d *descent) wanted(controls []complex128) []float64 {
	const emphasis = 4 // on the squared slope, so that the few best sites get most of the chance
	if d.everywhere == nil {
		d.everywhere = newTransform(d.coarse, d.reference, len(controls))
	}
	layers := [][]float64{
		cmplxs.Real(make([]float64, len(controls)), controls),
		cmplxs.Imag(make([]float64, len(controls)), controls),
	}
	d.everywhere.evaluate(d.standing, layers[:d.layers])
	d.soft.evaluate(d.everywhere)
	d.spent += d.stepWork(d.coarse, len(controls))
	wanted := make([]float64, len(controls))
	for layer := range d.layers {
		for n, slope := range d.everywhere.project(d.soft.pulls, layer, byWeight) {
			if d.layers == 2 || slope < 0 {
				wanted[n] += slope * slope
			}
		}
	}
	for n := range wanted {
		wanted[n] = math.Pow(wanted[n], emphasis)
	}
	return wanted
}
