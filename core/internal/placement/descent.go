package placement

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/lbfgs"
)

// candidate is a layout of moving elements, as the variables of a descent: the seeds' coordinates, and then each
// layer of the free weights. A weight that may not be negative is the square of its variable.
type candidate struct {
	orbits *orbits
	x      []float64
	merit  float64 // the cost at the end of its last descent
	family int     // the lane from whose start it has hopped
}

func (c candidate) clone() candidate {
	c.x = slices.Clone(c.x)
	return c
}

// descent takes candidates downhill. It serves one goroutine at a time.
type descent struct {
	*mover
	index      int // of its lane
	transform  *transform
	everywhere *transform // of all the sites, where some are to be chosen
	soft       softCost
	rules      rules
	minimiser  *lbfgs.Minimiser

	orbits            *orbits
	stiffness, margin float64 // of the rules' penalty
	at                []r3.Vec
	weights           [][]float64
	forces            []r2.Vec
	spent             work
}

func (m *mover) newDescent(index int) *descent {
	count := m.count
	d := &descent{
		mover: m, index: index, transform: newTransform(m.coarse, m.reference, count),
		rules: rules{Placement: &m.Placement, moving: m.moving},
		at:    make([]r3.Vec, count), forces: make([]r2.Vec, count),
	}
	for range max(1, m.layers) {
		d.weights = append(d.weights, slices.Repeat([]float64{1}, count))
	}
	return d
}

// axes returns how many coordinates each seed has.
func (f frame) axes() int {
	if f.isLine() {
		return 1
	}
	return 2
}

func (f frame) seed(x []float64, index int) r2.Vec {
	if f.isLine() {
		return r2.Vec{X: x[index]}
	}
	return r2.Vec{X: x[2*index], Y: x[2*index+1]}
}

func (f frame) setSeed(x []float64, index int, p r2.Vec) {
	copy(x[f.axes()*index:], []float64{p.X, p.Y}[:f.axes()])
}

// place sets the elements' positions from the variables.
func (m *mover) place(at []r3.Vec, o *orbits, x []float64) {
	for n, image := range o.images {
		p := image.apply(m.seed(x, image.seed))
		at[n] = r3.Vec{X: p.X, Y: p.Y}
	}
	for i, n := range o.pins {
		at[len(o.images)+i] = m.standing[n]
	}
}

// load sets the positions and the weights from the variables.
func (d *descent) load(o *orbits, x []float64) {
	d.orbits = o
	d.place(d.at, o, x)
	free := x[d.axes()*o.seeds:]
	for layer := range d.layers {
		copy(d.weights[layer], free[layer*len(d.at):])
	}
	if d.layers == 1 {
		for n, root := range free {
			d.weights[0][n] = root * root
		}
	}
}

// penalty loads the variables, and returns the cost of the broken rules. It starts the forces afresh.
func (d *descent) penalty(x []float64) float64 {
	d.load(d.orbits, x)
	clear(d.forces)
	if d.isLine() || d.moving == 0 {
		return 0 // the variables keep the rules
	}
	return d.stiffness / 2 * d.rules.breach(d.at, d.margin, d.stiffness, d.forces)
}

// gatherForces sets the gradient by the seeds from the forces on their images, and clears that by the weights.
func (d *descent) gatherForces(gradient []float64) {
	clear(gradient)
	for n, image := range d.orbits.images {
		d.setSeed(gradient, image.seed, r2.Add(d.seed(gradient, image.seed), image.apply(d.forces[n])))
	}
}

// cost is the soft cost and the penalty, as a function for L-BFGS.
func (d *descent) cost(x, gradient []float64) float64 {
	cost := d.penalty(x)
	d.transform.evaluate(d.at, d.weights)
	cost += d.soft.evaluate(d.transform)
	for layer, weights := range d.weights {
		if d.moving == 0 {
			break
		}
		for n, slope := range d.transform.project(d.soft.pulls, layer, byX) {
			d.forces[n].X += weights[n] * slope
		}
		if d.isLine() {
			continue
		}
		for n, slope := range d.transform.project(d.soft.pulls, layer, byY) {
			d.forces[n].Y += weights[n] * slope
		}
	}
	d.gatherForces(gradient)
	first := d.axes() * d.orbits.seeds
	for layer := range d.layers {
		copy(gradient[first+layer*len(d.at):], d.transform.project(d.soft.pulls, layer, byWeight))
	}
	if d.layers == 1 {
		for i := first; i < len(x); i++ {
			gradient[i] *= 2 * x[i]
		}
	}
	d.spent += d.stepWork(d.transform.sampling, len(d.at))
	return cost
}

// minimise lowers f over a candidate's variables. On a line it does so through the gaps, opened to a least length.
func (d *descent) minimise(ctx context.Context, f lbfgs.Func, c candidate, settings lbfgs.Settings, opening float64) float64 {
	const rememberedSteps = 12
	d.orbits = c.orbits
	x := c.x
	if d.isLine() {
		g := d.gapsOf(c)
		x, f = g.encode(c.x, opening), g.compose(f, c.x)
		defer g.decode(c.x, x)
		settings.FirstStep /= 10 // one gap moves many elements
	}
	if d.minimiser == nil {
		d.minimiser = lbfgs.New(len(x), rememberedSteps)
	}
	return d.minimiser.Minimise(ctx, f, x, settings)
}

// gapsOf returns the variables for a candidate on a line.
func (d *descent) gapsOf(c candidate) *gaps {
	seeds := c.x[:c.orbits.seeds]
	if c.orbits.order == 2 {
		for i, x := range seeds {
			seeds[i] = math.Abs(x)
		}
	}
	return newGaps(seeds, c.orbits.stretches, d.Placement.MinSpacing)
}

// descend lowers a candidate's cost at one sharpness. The rules stiffen in step with the soft maximum's own
// curvature, so that neither makes the other hard to minimise; and the scales below shrink as it sharpens.
func (d *descent) descend(ctx context.Context, c *candidate, squarings, steps int) {
	const (
		stiffness, bluntest = 40, 4 // the penalty is stiffness·(p + bluntest)/N for a breach of one wavelength
		firstStep           = 0.1   // wavelengths
		stalled             = 3e-3  // nepers
		opening             = 2e-3  // wavelengths
	)
	d.soft.squarings = squarings
	sharpness := d.soft.sharpness()
	d.stiffness = stiffness * (sharpness + bluntest) / float64(len(d.at))
	d.margin = 0
	settings := lbfgs.Settings{Evaluations: steps, FirstStep: firstStep / math.Sqrt(sharpness), Tolerance: stalled / sharpness}
	c.merit = d.minimise(ctx, d.cost, *c, settings, opening/sharpness)
}
