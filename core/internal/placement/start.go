package placement

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// taper is a density that falls from 1 in the middle to edge at the rim, as edge + (1 − edge)·cos²(πt/2).
type taper struct{ edge float64 }

func (t taper) at(radius float64) float64 {
	cos := math.Cos(math.Pi / 2 * min(radius, 1))
	return t.edge + (1-t.edge)*cos*cos
}

// quantiles returns the radii, in 0…1, that share a line's or a disc's density equally among some points.
func (t taper) quantiles(count, axes int) []float64 {
	steps := 64 * max(count, 1)
	mass := func(step int) float64 {
		radius := (float64(step) + 0.5) / float64(steps)
		if axes == 2 {
			return radius * t.at(radius)
		}
		return t.at(radius)
	}
	var total, sum float64
	for step := range steps {
		total += mass(step)
	}
	radii := make([]float64, 0, count)
	for step := range steps {
		sum += mass(step)
		for len(radii) < count && sum*float64(count) >= total*(float64(len(radii))+0.5) {
			radii = append(radii, float64(step+1)/float64(steps))
		}
	}
	return radii
}

// fresh returns a random start for moving elements.
func (m *mover) fresh(o *orbits, random *rand.Rand) candidate {
	seeds, half := m.spread(o, random)
	c := candidate{orbits: o, x: make([]float64, m.axes()*o.seeds)}
	for seed, p := range seeds {
		m.setSeed(c.x, seed, p)
	}
	return m.withWeights(c, half, random)
}

// spread returns seeds that thin out toward the rim, in a plane on a sunflower's spiral, and the half-sides of
// the aperture that they fill. Free weights take the taper on themselves, so their seeds are often evenly spaced.
func (m *mover) spread(o *orbits, random *rand.Rand) (seeds []r2.Vec, half r2.Vec) {
	density := taper{edge: 0.05 + 0.6*random.Float64()}
	if m.layers > 0 && random.IntN(2) == 0 {
		density.edge = 1
	}
	// The outline may be far wider than the elements can fill without grating lobes, so a start may be smaller,
	// down to about the closest spacing that is of use.
	const usefulSpacing = 0.4
	spacing := max(m.Placement.MinSpacing, usefulSpacing)
	widest := m.size.X / float64(m.count)
	if !m.isLine() {
		widest = math.Sqrt(m.size.X * m.size.Y / float64(m.count))
	}
	half = r2.Scale(math.Pow(min(0.8, spacing/widest), math.Pow(random.Float64(), 2)), m.half())
	disorder := 0.1 * random.Float64() * spacing
	for _, p := range m.unitSeeds(o, density, random) {
		seeds = append(seeds, r2.Add(scaling{half.X, half.Y}.apply(p), jitter(disorder, random)))
	}
	return seeds, half
}

// unitSeeds returns seeds whose images follow a density within the unit line, disc or square.
func (m *mover) unitSeeds(o *orbits, density taper, random *rand.Rand) (seeds []r2.Vec) {
	if m.isLine() && o.order == 1 {
		// Each seed has a share 1/seeds of the whole line, which is four of these steps along one half.
		radii := density.quantiles(2*o.seeds, 1)
		for rank := range o.seeds {
			offset := 2*(2*rank+1) - 2*o.seeds
			radius := radii[max(offset, -offset)] / radii[2*o.seeds-2] // the ends are filled
			seeds = append(seeds, r2.Vec{X: math.Copysign(radius, float64(offset))})
		}
		return seeds
	}
	turn := random.Float64()
	squareness := random.Float64()
	for i, radius := range density.quantiles(o.seeds, m.axes()) {
		if m.isLine() {
			seeds = append(seeds, r2.Vec{X: radius})
			continue
		}
		_, share := math.Modf(turn + float64(i)*math.Phi)
		sin, cos := math.Sincos(2 * math.Pi * share / float64(o.order))
		if m.Placement.Radius == 0 {
			radius /= math.Pow(max(math.Abs(sin), math.Abs(cos)), squareness)
		}
		seeds = append(seeds, r2.Vec{X: radius * cos, Y: radius * sin})
	}
	return seeds
}

// given returns the start that the design's own array makes, for orbits with no symmetry.
func (m *mover) given(o *orbits, random *rand.Rand) candidate {
	c := candidate{orbits: o, x: make([]float64, m.axes()*o.seeds)}
	for seed, n := range m.movable[:o.seeds] {
		m.setSeed(c.x, seed, m.flatten(m.standing[n]))
	}
	return m.withWeights(c, m.half(), random)
}

// withWeights appends tapered free weights to a candidate's seeds. Complex ones get a random quadratic phase,
// since a shaped beam cannot be reached from weights that are all in phase.
func (m *mover) withWeights(c candidate, half r2.Vec, random *rand.Rand) candidate {
	if m.layers == 0 {
		return c
	}
	count := m.count
	weights := make([]float64, m.layers*count)
	scale := 1.0
	bend := 0.1 * random.NormFloat64()
	if m.reference == absolute {
		scale = 2 * m.beamLevel / float64(count)
	}
	if m.HasFloors() || m.reference == absolute {
		bend *= math.Sqrt(m.size.X) * 20 * random.Float64()
	}
	at := make([]r3.Vec, count)
	m.place(at, c.orbits, c.x)
	for n, p := range at {
		radius := relativeRadius(p, r3.Vec{X: half.X, Y: half.Y})
		size := scale * taper{edge: 0.3}.at(radius)
		if m.layers == 1 {
			weights[n] = math.Sqrt(size)
			continue
		}
		sin, cos := math.Sincos(bend * radius * radius)
		weights[n], weights[count+n] = size*cos, size*sin
	}
	c.x = append(c.x, weights...)
	return c
}

// shaken returns a candidate changed enough to carry it into a neighbouring valley: by a nudge to every seed,
// by a harder one to the seeds in one place, or by moving one seed to where there is room.
func (d *descent) shaken(c candidate, random *rand.Rand) candidate {
	const everywhere, locally, leastReach = 0.25, 0.4, 0.7 // wavelengths
	c = c.clone()
	if c.orbits.seeds == 0 {
		return c
	}
	chosen, strength := random.IntN(c.orbits.seeds), random.Float64()
	centre := d.seed(c.x, chosen)
	size := everywhere * strength
	reach := math.Inf(1)
	switch random.IntN(3) {
	case 0:
		d.load(c.orbits, c.x)
		d.setSeed(c.x, chosen, d.vacancy(random))
		return c
	case 1:
		size, reach = locally, leastReach+strength*r2.Norm(d.size)/8
	}
	for seed := range c.orbits.seeds {
		if p := d.seed(c.x, seed); r2.Norm(r2.Sub(p, centre)) < reach {
			d.setSeed(c.x, seed, r2.Add(p, jitter(size, random)))
		}
	}
	return c
}

func jitter(size float64, random *rand.Rand) r2.Vec {
	return r2.Vec{X: size * random.NormFloat64(), Y: size * random.NormFloat64()}
}

// vacancy returns a point near the loaded elements that has room: the roomiest of a few random ones.
func (d *descent) vacancy(random *rand.Rand) (best r2.Vec) {
	const tries, away = 4, 0.6 // wavelengths
	most := -1.0
	for range tries {
		p := r2.Add(d.flatten(d.at[random.IntN(len(d.at))]), jitter(away, random))
		if d.isLine() {
			p.Y = 0
		}
		room := math.Inf(1)
		for _, other := range d.at {
			room = min(room, r2.Norm2(r2.Sub(p, r2.Vec{X: other.X, Y: other.Y})))
		}
		if room > most {
			best, most = p, room
		}
	}
	return best
}
