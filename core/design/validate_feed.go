package design

import (
	"fmt"
	"slices"

	"beamstudio/core/mask"
)

func (d *Design) checkFeed(c *checker, count int) {
	f := &d.Feed
	c.at("feed")
	choice(c, "weights", f.Weights, "", Complex, Amplitude, Equal)
	choice(c, "phase_shifters", f.PhaseShifters, "", PerElement, PerSubarray)
	choice(c, "delays", f.Delays, "", Nowhere, PerSubarray, PerElement)
	d.checkSubarrays(c, count)
	const noSubarrays = "give subarray or groups too"
	if !f.HasSubarrays() && f.PhaseShifters == PerSubarray {
		c.fail("phase_shifters", "there are no subarrays", noSubarrays)
	}
	if !f.HasSubarrays() && f.Delays == PerSubarray {
		c.fail("delays", "there are no subarrays", noSubarrays)
	}
	if (f.Delays == PerSubarray || f.Delays == PerElement) && d.FrequencyHz == 0 {
		c.fail("delays", "true time delays need a frequency", "give frequency_hz, and a [band] for them to act on")
	}
	aimsAtNull := len(d.Mask.Beams) == 0 && len(d.Mask.Nulls) > 0 && d.Mask.Nulls[0].Tolerance == 0
	if f.RealWeights() && aimsAtNull && d.Goal.Kind != Slope {
		c.fail("weights", "with no beam the feed steers to the first null, where amplitudes can only add up",
			"add a [[mask.beam]] in the main lobe, with a tolerance for its ripple; or draw the null as a narrow ceiling")
	}
	if d.Solver.Phase == SymmetricPhase && d.DesignsLayout() {
		c.at("solver")
		c.fail("phase", "the layout's symmetry is the placement's to choose", "remove it, and set placement.symmetry")
	}
	c.at("limits")
	c.optional("dynamic_range", d.Limits.DynamicRange, 1, 1e8)
}

func (d *Design) checkSubarrays(c *checker, count int) {
	f := &d.Feed
	if f.Subarray != [2]int{} {
		c.count("subarray", f.Subarray[0], 1, ElementLimit)
		c.count("subarray", f.Subarray[1], 0, ElementLimit)
		hasRows := d.Array.Kind == Planar || d.Array.Kind == Cylinder
		if f.Subarray[1] > 1 && !hasRows {
			c.fail("subarray", "this array has no rows", "give one number, or list each element's subarray in groups")
		}
		if len(f.Groups) > 0 || f.GroupsFromFile {
			c.fail("groups", "the subarrays are given twice", "remove subarray or groups")
		}
	}
	if n := len(f.Groups); n > 0 && n != count {
		c.fail("groups", fmt.Sprintf("there are %d numbers for %d elements", n, count), "give each element's subarray")
	}
	if f.GroupsFromFile && (d.Array.Kind != File || len(d.Array.FileGroups) != count) {
		c.fail("groups", "no layout file gives each element's subarray", `add a column headed "subarray" to it, or list the numbers here`)
	}
}

func (d *Design) checkBand(c *checker) {
	b := d.Band
	if b == (Band{}) {
		return
	}
	c.at("band")
	c.between("from_hz", b.FromHz, 1, 1e18)
	c.between("to_hz", b.ToHz, 1, 1e18)
	switch {
	case d.FrequencyHz == 0:
		c.at("")
		c.fail("frequency_hz", "a band needs the frequency that the weights are set for", "give it in hertz, as in frequency_hz = 10e9")
	case b.ToHz <= b.FromHz:
		c.fail("to_hz", fmt.Sprintf("the band from %g to %g is empty", b.FromHz, b.ToHz), "give the lower frequency first")
	case !b.Holds(d.FrequencyHz):
		c.fail("", fmt.Sprintf("frequency_hz = %g lies outside the band", d.FrequencyHz), "widen the band, or move the frequency into it")
	case b.ToHz > maxBandRatio*b.FromHz:
		c.fail("to_hz", fmt.Sprintf("the band is over the limit of %d to 1", maxBandRatio), "check that both are in hertz, or narrow it")
	case d.Coupling.Kind == InducedEMF:
		c.fail("", "induced EMF holds only where the dipoles are half a wave long", "use a Touchstone file with the band's frequencies")
	}
}

func (d *Design) checkScan(c *checker) {
	if len(d.Scan) == 0 {
		return
	}
	c.at("scan")
	c.atMost("at", len(d.Scan), maxScanBeams, "directions")
	if len(d.Mask.Beams) == 0 {
		c.fail("at", "there is no beam to scan", "add one with [[mask.beam]]")
	}
	for _, to := range d.Scan {
		c.bearing("at", d.Mask.Domain, to)
	}
}

// checkCombinations refuses the keys that have no meaning together.
func (d *Design) checkCombinations(c *checker) {
	m := &d.Mask
	hasTotal := slices.ContainsFunc(m.Regions, func(r mask.Region) bool { return r.Component == mask.Total })
	if hasTotal && (d.Uncertainty.Gain > 0 || d.Uncertainty.PhaseDeg > 0) {
		c.at("uncertainty")
		c.fail("", "errors are allowed for in one component at a time", `limit "co" and "cross" in place of "total", or use eta`)
	}
	c.at("solver")
	if hasTotal && d.Solver.Formulation == QP {
		c.fail("formulation", "a box cannot hold the length of a vector field", `use "auto"`)
	}
	if d.Solver.Grid > 0 && m.Domain == mask.Sphere {
		c.fail("grid", "the sphere has no even grid", "remove it: the mask then holds everywhere")
	}
	if m.Scale != mask.DBi {
		return
	}
	c.at("limits")
	if d.Limits.WeightPower > 0 {
		c.fail("weight_power", "in dBi the weights' power is 1", "remove it")
	}
	c.at("goal")
	if d.Goal.Kind == Norm {
		c.fail("kind", "in dBi the weights' norm is 1", `use the goal "gain"`)
	}
}
