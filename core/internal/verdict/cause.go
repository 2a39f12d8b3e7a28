package verdict

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Two probes whose rows have at least this cosine between them see about the same thing, whatever the weights are.
// The lobe is a repeat of the other, and not its flank, if half way between them the cosine is less by dip.
const (
	alike = 0.6
	dip   = 0.2
)

// usualCause names the reason why the ceilings conflict with a main lobe, if one of the usual ones applies.
func usualCause(p *problem.Problem, conflicts []Conflict) string {
	c := &causes{problem: p, scale: peaks.ScaleOf(p.Array, p.Mask.Domain), steerer: p.NewSteerer(r3.Vec{})}
	var lobes, pressed []problem.Probe
	for _, b := range p.Mask.Beams {
		lobes = append(lobes, p.Nominal(b.At))
	}
	for _, conflict := range conflicts {
		if conflict.Side == pattern.Lower {
			lobes = append(lobes, conflict.At...)
		} else {
			pressed = append(pressed, conflict.At...)
		}
	}
	var nearby string
	for _, at := range pressed {
		for i, lobe := range lobes {
			if i == 0 && len(p.Mask.Beams) > 0 { // the first beam is where this condition points it
				lobe = p.ProbeAt(p.Conditions[at.Condition].At, at.Condition, 1, mask.Co)
			}
			if repeat := c.repeat(lobe, at); repeat != "" {
				return repeat
			}
			nearby = cmp.Or(nearby, c.nearby(lobe, at))
		}
	}
	return nearby
}

type causes struct {
	problem *problem.Problem
	scale   peaks.Scale
	steerer *problem.Steerer
}

func (c *causes) when(at problem.Probe) string {
	p, hertz := c.problem, 0.0
	if p.HasBand() {
		hertz = at.Ratio * p.FrequencyHz
	}
	return when(p, p.Conditions[at.Condition].Beam, hertz)
}

// repeat names the copy of a main lobe that stands under a ceiling, if there is one.
func (c *causes) repeat(lobe, at problem.Probe) string {
	p, d := c.problem, c.problem.Mask.Domain
	at.Mix = problem.CoPolar
	move := d.Offset(lobe.At, at.At)
	between := p.ProbeAt(d.Step(lobe.At, mask.Point{X: move.X / 2, Y: move.Y / 2}), at.Condition, at.Ratio, mask.Co)
	repeats := func(onControls bool) bool {
		likeness := c.likeness(lobe, at, onControls)
		return likeness > alike && c.likeness(lobe, between, onControls) < likeness-dip
	}
	from, to := p.Mask.Format(lobe.At), p.Mask.Format(at.At)
	switch {
	case repeats(false) && c.pathDifference(lobe, at) < 0.5:
		return fmt.Sprintf("The cause is the mirror beam: a line or a plane of elements cannot tell %s from %s. "+
			"Leave that direction out of the ceiling, or use directional elements.", from, to)
	case repeats(false):
		return fmt.Sprintf("The cause is a grating lobe%s: at this spacing, whatever is sent toward %s is repeated near %s. "+
			"Move the elements closer, steer less, or leave that direction out of the ceiling.", c.when(at), from, to)
	case p.Feed.Groups != nil && repeats(true):
		return fmt.Sprintf("The cause is a quantisation lobe of the subarrays%s: their weights cannot tell %s from %s. "+
			"Use smaller or uneven subarrays, give each element its own phase shifter or delay, or steer less.", c.when(at), from, to)
	}
	return ""
}

// nearby names why a ceiling is too near a main lobe, if it is.
func (c *causes) nearby(lobe, at problem.Probe) string {
	const within, covering, squinting = 4, 1e-3, 0.1 // in lobes
	p, width := c.problem, c.scale.LobeAt(lobe.At)
	apart := p.Mask.Domain.Distance(lobe.At, at.At)
	// At this frequency the main lobe's own direction has a path difference across the array.
	tuned := lobe
	tuned.Ratio = at.Ratio
	drift := c.pathDifference(lobe, tuned)
	switch {
	case drift > squinting && apart < (within+2*drift)*width && p.Feed.Delays == problem.Nowhere:
		return fmt.Sprintf("The cause is squint: phase shifters steer for one frequency, and%s the beam has moved toward the ceiling. "+
			"Use true time delays, narrow the band, or move the ceiling further from the main lobe.", c.when(at))
	case apart < covering*width:
		return "The ceiling covers the main lobe itself; leave room for it."
	case apart < within*width && (p.Feed.Equal || p.Limits.DynamicRange > 0):
		return "The amplitudes have too little range for such sidelobes: allow a deeper taper, or move the ceiling further from the main lobe."
	case apart < within*width:
		return fmt.Sprintf("The beam is too narrow%s, or its edge too steep, for an aperture of %.3g wavelengths: "+
			"move the ceiling further from the main lobe, or enlarge the array.", c.when(at), r3.Norm(c.scale.Size)*at.Ratio)
	}
	return ""
}

// likeness returns the cosine of the angle between the rows of two probes, on the weights or on the feed's controls.
func (c *causes) likeness(a, b problem.Probe, onControls bool) float64 {
	u, v := slices.Clone(c.steerer.Row(&a)), c.steerer.Row(&b)
	if onControls {
		u, v = c.problem.ControlRow(u), c.problem.ControlRow(v)
	}
	return cmplx.Abs(cmplxs.Dot(u, v)) / (cmplxs.Norm(u, 2) * cmplxs.Norm(v, 2))
}

// pathDifference returns, in wavelengths, how differently two probes see the array's extent.
func (c *causes) pathDifference(a, b problem.Probe) float64 {
	p := c.problem
	first, second := p.WaveOf(&a), p.WaveOf(&b)
	least, most := math.Inf(1), math.Inf(-1)
	for n := range p.Array.Len() {
		turns := (p.Phase(first, n) - p.Phase(second, n)) / (2 * math.Pi)
		least, most = min(least, turns), max(most, turns)
	}
	return most - least
}
