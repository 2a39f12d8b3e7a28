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
	var c checker
	// Each stage relies on those before it.
	for _, stage := range []func(){
		func() { d.checkElements(&c, len(points)) },
		func() { d.checkCoupling(&c, len(points)) },
		func() { d.checkMask(&c) },
		func() { d.checkSettings(&c, len(points)) },
		func() { d.checkGeometry(&c, points) },
		func() { d.checkGoal(&c, len(points)) },
		func() { d.checkOverlaps(&c) },
		func() { d.checkCoverage(&c) },
	} {
		if stage(); c.fault != nil {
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
	aperture, limit, where := max(high.X-low.X, high.Y-low.Y, high.Z-low.Z), maxAperture, ""
	if !d.Mask.Domain.IsCut() {
		limit, where = maxApertureUV, " for a u-v mask"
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
	if c.fault != nil || d.Element.embedded() || d.plainlyApart() {
		return
	}
	if m, n, found := coincident(points); found {
		cure := "move them apart, or remove one"
		if aperture < 100*minSeparation && d.Array.Unit.Metres() > 0 {
			cure = "check array.unit, and that frequency_hz is in hertz"
		}
		c.fail(key, fmt.Sprintf("elements %d and %d coincide", m+1, n+1), cure)
	}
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
func coincident(points []r3.Vec) (m, n int, found bool) {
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
			if r3.Norm2(r3.Sub(points[a.index], points[b.index])) < minSeparation*minSeparation {
				return min(a.index, b.index), max(a.index, b.index), true
			}
		}
	}
	return 0, 0, false
}

// embedded reports whether each element has a pattern file of its own.
func (e *Element) embedded() bool { return e.Kind == Files && len(e.Loaded) > 1 }

func (d *Design) checkElements(c *checker, count int) {
	formula := func(kind ElementKind, axis Axis, exponent float64) {
		choice(c, "axis", axis, "", X, Y, Z)
		if kind == Cosine || kind == Sine {
			c.between("exponent", exponent, 0, maxExponent)
		}
	}
	e := &d.Element
	c.at("element")
	choice(c, "kind", e.Kind, "", Isotropic, Cosine, Sine, Dipole, Files)
	formula(e.Kind, e.Axis, e.Exponent)
	if e.Kind == Files {
		choice(c, "phase_reference", e.PhaseReference, "", AtElement, AtOrigin)
		choice(c, "polarisation", e.Polarisation, "", Theta, Phi, LudwigX, LudwigY, RightHand, LeftHand)
		if n := len(e.Loaded); n != 1 && n != count {
			c.fail("files", fmt.Sprintf("there are %d patterns for %d elements", n, count), "give one for all, or one for each")
		}
	}
	var overridden []int
	for i, o := range e.Overrides {
		c.atItem("element.override", i)
		choice(c, "kind", o.Kind, "", Isotropic, Cosine, Sine, Dipole)
		formula(o.Kind, o.Axis, o.Exponent)
		if len(o.Elements) == 0 {
			c.fail("elements", "no element is named", "list the elements that have this pattern")
		}
		c.elements("elements", o.Elements, count)
		overridden = append(overridden, o.Elements...)
	}
	c.at("element")
	c.elements("override", overridden, count)
}

func (d *Design) checkCoupling(c *checker, count int) {
	coupling := &d.Coupling
	c.at("coupling")
	choice(c, "kind", coupling.Kind, "", Touchstone, InducedEMF)
	if coupling.Kind == "" {
		return
	}
	c.atMost("kind", count, MaxCoupledElements, "coupled elements")
	if d.Element.embedded() {
		c.fail("kind", "embedded patterns, one for each element, already include the coupling",
			"remove the coupling, or give one isolated pattern for all")
	}
	if coupling.Kind == Touchstone {
		if len(coupling.Loaded) != count*count {
			c.fail("file", fmt.Sprintf("there are %.0f ports for %d elements", math.Sqrt(float64(len(coupling.Loaded))), count),
				"give a Touchstone file with one port for each element, in their order")
		}
		return
	}
	c.between("source_ohm", coupling.SourceOhm, 0, 1e9)
	if d.Element.Kind != Dipole || len(d.Element.Overrides) > 0 {
		c.fail("kind", "induced EMF holds for parallel half-wave dipoles only", `set element.kind = "dipole" with no overrides, or use a Touchstone file`)
	}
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
	choice(c, "kind", g.Kind, Sidelobe, Match, Norm, Variance, Directivity, Beamwidth, Elements)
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
	case Directivity, Beamwidth:
		if len(m.Beams) == 0 {
			c.fail("kind", fmt.Sprintf("the goal %q needs a beam", g.Kind), "add one with [[mask.beam]]")
		}
	default:
		if !heldUp {
			c.fail("kind", allZero, "add a beam or a floor (lower_db)")
		}
	}

	switch g.Kind {
	case Variance:
		c.decibels("noise_db", g.NoiseDB)
		c.atMost("interferers", len(g.Interferers), maxDirections, "interferers")
		for _, p := range g.Interferers {
			c.direction("interferers", m.Domain, p)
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
