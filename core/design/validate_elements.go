package design

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
)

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
	choice(c, "kind", e.Kind, "", Isotropic, Cosine, Sine, Dipole, Panel, Files)
	formula(e.Kind, e.Axis, e.Exponent)
	c.between("gain_dbi", e.GainDBi, -maxLevelDB, maxLevelDB)
	if e.PowerDBm != nil {
		c.decibels("power_dbm", *e.PowerDBm)
	}
	choice(c, "polarisation", e.Polarisation, "", Theta, Phi, LudwigX, LudwigY, RightHand, LeftHand)
	if e.Kind == Files {
		choice(c, "phase_reference", e.PhaseReference, "", AtElement, AtOrigin)
		if n := len(e.Loaded); n != 1 && n != count {
			c.fail("files", fmt.Sprintf("there are %d patterns for %d elements", n, count), "give one for all, or one for each")
		}
	}
	var overridden []int
	for i, o := range e.Overrides {
		c.atItem("element.override", i)
		choice(c, "kind", o.Kind, "", Isotropic, Cosine, Sine, Dipole, Panel)
		formula(o.Kind, o.Axis, o.Exponent)
		if len(o.Elements) == 0 {
			c.fail("elements", "no element is named", "list the elements that have this pattern")
		}
		c.elements("elements", o.Elements, count)
		overridden = append(overridden, o.Elements...)
	}
	c.at("element")
	c.elements("override", overridden, count)
	d.checkTurns(c, count)
}

func (d *Design) checkTurns(c *checker, count int) {
	a, sites := &d.Array, count
	if a.Dual {
		sites /= 2
	}
	c.at("array")
	c.between("slant_deg", a.SlantDeg, -maxAngle, maxAngle)
	if n := len(a.Rotations); n > 0 && n != sites {
		c.fail("rotations", fmt.Sprintf("there are %d rotations for %d elements", n, sites), "give one for each")
	}
	for _, turn := range a.Rotations {
		for _, angle := range []float64{turn.Phi, turn.Theta, turn.Psi} {
			c.between("rotations", angle, -maxAngle, maxAngle)
		}
	}
	if facesOutward := a.Kind == Cylinder || a.Kind == Ring && a.Outward; facesOutward && len(a.Rotations) > 0 {
		c.fail("rotations", "the elements of this array face outward already", "remove the rotations, or list the positions too")
	}
	if n := len(a.Names); n > 0 && n != count {
		c.fail("names", fmt.Sprintf("there are %d names for %d elements", n, count), "give one for each")
	}
}

// parallelSlack is the most by which two unit vectors differ that still count as one direction.
const parallelSlack = 1e-6

// checkPolarisation refuses to add, as scalars, fields that are known to point different ways.
func (d *Design) checkPolarisation(c *checker, count int) {
	const cure = `name the wanted one, as in polarisation = "x" under [mask]`
	e := &d.Element
	c.at("mask")
	if d.Mask.Polarisation != "" {
		choice(c, "polarisation", d.Mask.Polarisation, array.Polarisations()...)
		return
	}
	if d.Array.Dual {
		c.fail("polarisation", "dual-polarised elements need a polarisation", cure)
	}
	if turns := d.Array.Turns(); e.Kind == Files && !e.embedded() && !allEqual(turns) {
		c.fail("polarisation", "turning a measured pattern turns its polarisation too", cure)
	}
	if m, n, differ := crossedWires(d.patterns(count)); differ {
		c.fail("polarisation", fmt.Sprintf("dipoles %d and %d point different ways, so their fields do not add as numbers", m+1, n+1), cure)
	}
	if e.Kind != Files && e.Polarisation != "" {
		c.fail("polarisation", "the element has a polarisation, but the mask has none", cure)
	}
}

// crossedWires finds two dipoles whose axes differ.
func crossedWires(patterns []array.Element) (m, n int, found bool) {
	m = slices.IndexFunc(patterns, func(e array.Element) bool {
		_, isWire := array.WireOf(e)
		return isWire
	})
	if m < 0 {
		return 0, 0, false
	}
	first, _ := array.WireOf(patterns[m])
	n = slices.IndexFunc(patterns, func(e array.Element) bool {
		wire, isWire := array.WireOf(e)
		return isWire && r3.Norm(r3.Sub(wire, first)) > parallelSlack
	})
	return m, n, n >= 0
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
	if c.fault != nil {
		return
	}
	if _, _, crossed := crossedWires(d.patterns(count)); crossed {
		c.fail("kind", "induced EMF holds for parallel half-wave dipoles only", "turn them all alike, or use a Touchstone file")
	}
}
