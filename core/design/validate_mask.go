package design

import (
	"fmt"
	"math"

	"beamstudio/core/mask"
)

// maxAngle bounds the angles of spans and corners, which may pass the ends of a cut or run round the circle.
const maxAngle = 720

// checkMask checks each beam, null and region on its own.
func (d *Design) checkMask(c *checker) {
	m := &d.Mask
	c.at("mask")
	choice(c, "domain", m.Domain, mask.Domains()...)
	choice(c, "scale", m.Scale, "", mask.DBi)
	choice(c, "notation", m.Notation, "", mask.AzEl, mask.ThetaPhi)
	c.atMost("beam", len(m.Beams), maxDirections, "beams")
	c.atMost("null", len(m.Nulls), maxDirections, "nulls")
	c.atMost("region", len(m.Regions), maxRegions, "regions")
	if c.fault != nil {
		return
	}
	for i, b := range m.Beams {
		c.atItem("mask.beam", i)
		c.pointLimit(m.Domain, mask.Bearing{At: b.At, Given: b.Given}, b.Tolerance, b.Eta)
		choice(c, "phase_deg", b.Phase, "", mask.FixedPhase, mask.FreePhase)
		c.between("phase_deg", b.PhaseDeg, -maxAngle, maxAngle)
		c.decibels("gain_db", b.GainDB)
		if gain := mask.Amplitude(b.GainDB); b.Tolerance >= gain {
			c.fail("tolerance", fmt.Sprintf("%g lets the beam vanish", b.Tolerance), fmt.Sprintf("give an amplitude below the beam's %.4g", gain))
		}
	}
	for i, n := range m.Nulls {
		c.atItem("mask.null", i)
		c.pointLimit(m.Domain, mask.Bearing{At: n.At, Given: n.Given}, n.Tolerance, n.Eta)
	}
	for i := range m.Regions {
		c.atItem("mask.region", i)
		c.region(m.Domain, &m.Regions[i])
		c.component(m, &m.Regions[i])
		c.sidelobes(d, &m.Regions[i])
		for k := range m.Regions[i].Except {
			c.atItem(indexed("mask.region", i)+".except", k)
			c.exception(m.Domain, &m.Regions[i].Except[k])
		}
	}
}

func (c *checker) bearing(key string, domain mask.Domain, b mask.Bearing) {
	p := b.At
	switch {
	case b.Given.Describes(domain, p) && !domain.Holds(b.Given.Vector()):
		c.fail(key, fmt.Sprintf("%s is not a direction of the domain %q", b.Given, domain), `give one in front of the array, or use the domain "sphere"`)
	case domain.IsCircle():
		c.between(key, p.X, -maxAngle, maxAngle)
	case domain.Contains(p):
	case domain.IsCut():
		low, high := domain.Range()
		c.outOfRange(key, p.X, fmt.Sprintf("give an angle from %g to %g, the range of the domain %q", low, high, domain))
	case domain == mask.UV:
		c.fail(key, fmt.Sprintf("(%g, %g) is outside the visible disc", p.X, p.Y), "give direction cosines with u² + v² at most 1")
	case domain == mask.Sphere:
		c.fail(key, fmt.Sprintf("(%g, %g) is no direction", p.X, p.Y), "give θ from 0 to 180, and then φ")
	default:
		c.fail(key, fmt.Sprintf("(%g, %g) is outside the u-v square", p.X, p.Y), "give direction cosines from -1 to 1")
	}
}

func (c *checker) pointLimit(domain mask.Domain, at mask.Bearing, tolerance, eta float64) {
	c.bearing("at", domain, at)
	c.between("tolerance", tolerance, 0, 1e10)
	c.between("eta", eta, 0, 1e10)
	if eta > 0 && tolerance == 0 {
		c.fail("eta", "no weights hold an exact value under errors", "give a tolerance too, or remove eta")
	}
}

func (c *checker) region(domain mask.Domain, r *mask.Region) {
	c.shape(domain, &r.Shape)
	c.atMost("except", len(r.Except), maxRegions, "shapes")
	slopes := r.Shape.Kind == mask.Span || r.Shape.Kind == mask.OffAxis
	wraps := r.Shape.Kind == mask.Span && domain.IsCircle()
	c.level("upper_db", r.Upper, slopes, wraps)
	c.level("lower_db", r.Lower, slopes, wraps)
	c.level("target_db", r.Target, slopes, wraps)
	c.level("offset_db", r.Offset, slopes, wraps)
	choice(c, "target_phase", r.TargetPhase, "", mask.FixedPhase, mask.FreePhase)
	if r.MeanDB != nil {
		c.decibels("mean_db", *r.MeanDB)
	}
	c.between("eta", r.Eta, 0, 1e10)
	if r.Objective {
		return
	}
	const problem, cure = "it is read only in an objective region", "add objective = true, or remove it"
	switch {
	case len(r.Target) > 0:
		c.fail("target_db", problem, cure)
	case len(r.Offset) > 0:
		c.fail("offset_db", problem, cure)
	case len(r.Upper) == 0 && len(r.Lower) == 0 && r.MeanDB == nil:
		c.fail("", "the region asks for nothing", "give it upper_db, lower_db, mean_db or objective = true")
	}
}

func (c *checker) component(m *mask.Mask, r *mask.Region) {
	choice(c, "component", r.Component, "", mask.Co, mask.Cross, mask.Total)
	switch {
	case r.Component == "" || r.Component == mask.Co:
	case m.Polarisation == "":
		c.fail("component", "the mask has no polarisation", `name the co-polar one, as in polarisation = "x" under [mask]`)
	case len(r.Lower) > 0 || len(r.Target) > 0:
		c.fail("component", "floors and targets are co-polar", "give this component a region of its own, with a ceiling")
	}
}

// sidelobes checks a region whose edge the engine finds.
func (c *checker) sidelobes(d *Design, r *mask.Region) {
	const key = string(mask.Sidelobes)
	onlyCeiling := len(r.Upper) > 0 && len(r.Lower) == 0 && !r.Objective && r.MeanDB == nil
	switch {
	case r.Shape.Kind != mask.Sidelobes:
	case len(d.Mask.Beams) == 0:
		c.fail(key, "there is no beam whose sidelobes these could be", "add one with [[mask.beam]], or give the region a shape")
	case r.Outside:
		c.fail("outside", "the sidelobes lie outside the main lobe already", "remove it")
	case !onlyCeiling:
		c.fail(key, "the sidelobes take a ceiling alone, since a wider beam would always make them lower",
			"give upper_db, or draw the main lobe's edge with a shape and outside = true")
	case d.Goal.Kind == Beamwidth:
		c.fail(key, "the goal finds the main lobe's edge itself", "remove the region, and set goal.sidelobe_db")
	case d.DesignsLayout():
		c.fail(key, "a layout is designed for a main lobe of a given width", "draw its edge with a shape and outside = true")
	}
}

func (c *checker) level(key string, l mask.Level, slopes, wraps bool) {
	c.atMost(key, len(l), maxCorners, "corners")
	if len(l) > 1 && !slopes {
		c.fail(key, "a limit can slope only along a span or an off-axis range", "give one number")
	}
	swept := 0.0
	for i, corner := range l {
		c.decibels(key, corner.DB)
		c.between(key, corner.Angle, -maxAngle, maxAngle)
		if i == 0 {
			continue
		}
		step := corner.Angle - l[i-1].Angle
		if step < 0 && wraps {
			step -= 360 * math.Floor(step/360)
		}
		swept += step
		if step <= 0 || wraps && swept > 360+slack {
			c.fail(key, fmt.Sprintf("corner %d, at %g°, does not follow the one at %g°", i+1, corner.Angle, l[i-1].Angle),
				"list the corners by rising angle; for a step, use two regions")
			return
		}
	}
}
