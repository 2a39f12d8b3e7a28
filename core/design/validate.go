package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// Validate returns the design's first fault, as an *Error, or nil. It is quick enough to run on every edit.
//
// A mask that is well formed, but that no weights can meet, is no fault: the solver explains it.
// Objective regions are ignored under goals other than Sidelobe and Match.
func (d *Design) Validate() error {
	points, err := d.wavelengths()
	if err != nil {
		return err
	}
	aimed := *d
	aimed.Mask = d.Mask.Aimed()
	d = &aimed
	var c checker
	// Each stage relies on those before it.
	for _, stage := range []func(){
		func() { d.checkElements(&c, len(points)) },
		func() { d.checkCoupling(&c, len(points)) },
		func() { d.checkPolarisation(&c, len(points)) },
		func() { d.checkMask(&c) },
		func() { d.checkSettings(&c, len(points)) },
		func() { d.checkBand(&c) },
		func() { d.checkGeometry(&c, points) },
		func() { d.checkFeed(&c, len(points)) },
		func() { d.checkScan(&c) },
		func() { d.checkPlacement(&c, len(points)) },
		func() { d.checkGoal(&c, len(points)) },
		func() { d.checkCombinations(&c) },
		func() { d.checkOverlaps(&c) },
		func() { d.checkCoverage(&c) },
	} {
		stage()
		if c.fault != nil {
			return c.fault
		}
	}
	return nil
}

// wavelengths returns the elements' positions in wavelengths.
func (d *Design) wavelengths() ([]r3.Vec, error) {
	points, err := d.Array.Layout()
	if err != nil {
		return nil, err
	}
	var c checker
	c.optional("frequency_hz", d.FrequencyHz, 1, 1e18)
	c.optional("wave_speed", d.WaveSpeed, 1e-3, 1e10)
	if d.FrequencyHz == 0 && d.Array.Unit.Metres() > 0 {
		c.fail("frequency_hz", fmt.Sprintf("positions in %s need a frequency", d.Array.Unit), "give it in hertz, as in frequency_hz = 3.5e9")
	}
	if len(points) == 0 {
		c.fail("array.circular", "no site lies inside the circle", "use more columns or rows, or spacings that are more alike")
	}
	if c.fault != nil {
		return nil, c.fault
	}
	if scale := d.WavelengthsPerUnit(); scale != 1 {
		for i, p := range points {
			points[i] = r3.Scale(scale, p)
		}
	}
	return points, nil
}

func (d *Design) checkGeometry(c *checker, points []r3.Vec) {
	c.at("array")
	key := d.Array.sizeKey()
	low, high := (&array.Array{Positions: points}).Bounds()
	aperture := max(high.X-low.X, high.Y-low.Y, high.Z-low.Z)
	limit := maxAperture
	where := ""
	if d.Mask.Domain.IsPlane() {
		limit, where = maxApertureUV, " for a u-v mask"
	} else if !d.Mask.Domain.IsCut() {
		limit, where = maxApertureSphere, " for a mask on the sphere"
	}
	if d.Band.ToHz > 0 {
		aperture *= d.Band.ToHz / d.FrequencyHz
	}
	if !finite(aperture) || aperture > float64(limit) {
		c.fail(key, fmt.Sprintf("the array is %.6g wavelengths across, over the limit of %d%s", aperture, limit, where),
			"check array.unit and frequency_hz, or make it smaller")
	}
	if distance := r3.Norm(low); distance > maxCoordinate {
		c.fail(key, fmt.Sprintf("the array lies %.3g wavelengths from the origin", distance), "measure the positions from a point near it")
	}
	c.elements("off", d.Array.Off, len(points))
	if len(d.Array.Off) == len(points) {
		c.fail("off", "every element is switched off", "leave at least one on")
	}
	// The ports of one antenna share a place, and differ by their embedded patterns.
	if c.fault != nil || d.Element.embedded() || d.Placement.Move || d.plainlyApart() {
		return
	}
	if m, n, found := coincident(points, d.sharesPlace(len(points))); found {
		cure := "move them apart, or remove one"
		if len(d.Array.Rotations) > 0 {
			cure = "move them apart, or give them different polarisations and set mask.polarisation"
		}
		if aperture < 100*minSeparation && d.Array.Unit.Metres() > 0 {
			cure = "check array.unit, and that frequency_hz is in hertz"
		}
		c.fail(key, fmt.Sprintf("elements %d and %d coincide", m+1, n+1), cure)
	}
}

// sharesPlace returns a test for two elements that may stand in one place, because their polarisations differ.
func (d *Design) sharesPlace(count int) func(m, n int) bool {
	if d.Mask.Polarisation == "" {
		return func(int, int) bool { return false }
	}
	patterns := d.patterns(count)
	return func(m, n int) bool { return len(patterns) > 1 && patterns[m] != patterns[n] }
}

// plainlyApart reports whether the array's keys alone show that no two elements coincide.
func (d *Design) plainlyApart() bool {
	var least float64
	switch a := &d.Array; a.Kind {
	case Linear:
		least = a.Spacing[0]
	case Planar:
		least = min(a.Spacing[0], a.Spacing[1])
	case Random:
		least = a.MinSpacing
	}
	return least*d.WavelengthsPerUnit() >= minSeparation
}

// coincident finds two points closer than minSeparation. Such points are neighbours
// when sorted along any direction, and few others are along one that no lattice shares.
func coincident(points []r3.Vec, allowed func(m, n int) bool) (m, n int, found bool) {
	type projection struct {
		along float64
		index int
	}
	skew := r3.Unit(r3.Vec{X: 1, Y: math.Pi / 4, Z: math.E / 5})
	order := make([]projection, len(points))
	for i, p := range points {
		order[i] = projection{r3.Dot(p, skew), i}
	}
	slices.SortFunc(order, func(a, b projection) int { return cmp.Compare(a.along, b.along) })
	for i, a := range order {
		for _, b := range order[i+1:] {
			if b.along-a.along >= minSeparation {
				break
			}
			if r3.Norm2(r3.Sub(points[a.index], points[b.index])) < minSeparation*minSeparation && !allowed(a.index, b.index) {
				return min(a.index, b.index), max(a.index, b.index), true
			}
		}
	}
	return 0, 0, false
}

func (d *Design) checkSettings(c *checker, count int) {
	c.at("limits")
	c.optional("weight_power", d.Limits.WeightPower, 1e-30, 1e30)
	c.optional("max_amplitude", d.Limits.MaxAmplitude, 1e-15, 1e15)

	c.at("uncertainty")
	c.elements("elements", d.Uncertainty.Elements, count)
	c.between("gain", d.Uncertainty.Gain, 0, 1)
	if phase := d.Uncertainty.PhaseDeg; !finite(phase) || phase < 0 || phase >= 90 {
		c.outOfRange("phase_deg", phase, "give a number from 0 to below 90")
	}

	c.at("solver")
	choice(c, "formulation", d.Solver.Formulation, "", Auto, QP, SOCP, SDP)
	choice(c, "phase", d.Solver.Phase, "", FreePhase, SymmetricPhase)
	if step := d.Solver.Grid; step != 0 {
		c.positive("grid", step)
		low, high := d.Mask.Domain.Range()
		samples := (high-low)/step + 1
		if !d.Mask.Domain.IsCut() {
			samples *= samples
		}
		if samples > MaxSamples {
			c.fail("grid", fmt.Sprintf("a step of %g makes %.3g samples, over the limit of %d", step, samples, MaxSamples),
				"take a larger step, or remove the grid: the mask then holds everywhere")
		}
	}

	c.at("hardware")
	c.count("phase_bits", d.Hardware.PhaseBits, 0, maxPhaseBits)
	c.optional("attenuator_step_db", d.Hardware.AttenuatorStepDB, 0.001, 100)
	c.between("attenuator_range_db", d.Hardware.AttenuatorRangeDB, 0, 200)
}

func (d *Design) checkGoal(c *checker, count int) {
	g, m := &d.Goal, &d.Mask
	c.at("goal")
	choice(c, "kind", g.Kind, Goals()...)
	if g.Effort != 0 {
		c.count("effort", g.Effort, 1, MaxEffort)
	}
	c.seed(g.Seed)

	some := func(has func(mask.Region) bool) bool { return slices.ContainsFunc(m.Regions, has) }
	heldUp := len(m.Beams) > 0 || some(func(r mask.Region) bool { return len(r.Lower) > 0 })
	const allZero = "nothing holds the pattern up, so the best weights would all be 0"
	switch g.Kind {
	case Sidelobe, Match:
		if !some(func(r mask.Region) bool { return r.Objective }) {
			c.fail("kind", fmt.Sprintf("the goal %q has no region to push down", g.Kind), "mark a region with objective = true, or choose another goal")
		}
		if !heldUp && !some(func(r mask.Region) bool { return len(r.Target) > 0 }) {
			c.fail("kind", allZero, "add a beam, a floor (lower_db) or a target (target_db)")
		}
	case Slope:
		d.checkSlope(c)
	case Directivity, Beamwidth, Gain:
		if len(m.Beams) == 0 {
			c.fail("kind", fmt.Sprintf("the goal %q needs a beam", g.Kind), "add one with [[mask.beam]]")
		}
	default:
		if !heldUp {
			c.fail("kind", allZero, "add a beam or a floor (lower_db)")
		}
	}

	limited := m.Scale == mask.DBi || d.Limits.WeightPower > 0 || d.Limits.MaxAmplitude > 0 ||
		some(func(r mask.Region) bool { return len(r.Upper) > 0 || r.MeanDB != nil })
	if (g.Kind == Gain || g.Kind == Slope) && !limited {
		c.fail("kind", "nothing holds the pattern down, so it could grow without end",
			`set mask.scale = "dBi", limit the weights, or add a ceiling`)
	}

	switch g.Kind {
	case Variance:
		c.decibels("noise_db", g.NoiseDB)
		c.atMost("interferers", len(g.Interferers), maxDirections, "interferers")
		for i := range g.Interferers {
			c.bearing("interferers", m.Domain, g.Interferer(i))
		}
	case Beamwidth:
		low, high := m.Domain.Range()
		c.decibels("sidelobe_db", g.SidelobeDB)
		c.optional("resolution", g.Resolution, 1e-6, high-low)
		c.optional("max_half_width", g.MaxHalfWidth, 1e-6, 360)
	case Elements:
		c.elements("keep", g.Keep, count)
		off := slices.Sorted(slices.Values(d.Array.Off))
		for _, n := range g.Keep {
			if _, isOff := slices.BinarySearch(off, n); isOff {
				c.fail("keep", fmt.Sprintf("element %d is pinned on, but switched off in array.off", n), "take it out of one of the lists")
				return
			}
		}
	}
}

func (d *Design) checkSlope(c *checker) {
	choice(c, "along", d.Goal.Along, "", U, V)
	switch {
	case len(d.Mask.Nulls) == 0:
		c.fail("kind", `the goal "slope" needs a null`, "add one with [[mask.null]]")
	case d.Mask.Nulls[0].Tolerance > 0:
		c.atItem("mask.null", 0)
		c.fail("tolerance", "the slope is taken through an exact null", "remove the tolerance")
	case len(d.Mask.Beams) > 0:
		c.fail("kind", "a difference pattern has no beam to hold", "remove the beams, and draw a ceiling over its two lobes")
	case d.Feed.RealWeights():
		c.fail("kind", "the halves of a difference pattern have opposite signs", `set feed.weights = "complex"`)
	case d.Goal.Along == V && d.Mask.Domain.IsCut():
		c.fail("along", "on a cut the slope is along the cut", "remove it")
	}
}
