package plotting

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// cutPlot draws a pattern and its mask along a section, on Cartesian or polar axes alike.
type cutPlot struct {
	*painter
	*scene
	frame   Frame
	section sampling
	levels  Range // those that the axes show
}

func (c cutPlot) placed(data []r2.Vec) []r2.Vec {
	points := make([]r2.Vec, len(data))
	for i, d := range data {
		points[i] = c.frame.Place(d)
	}
	return points
}

func (c cutPlot) drawAll(trace []r2.Vec) {
	for i := range c.Mask.Regions {
		c.region(i)
	}
	c.band()
	if c.hasBand() {
		c.envelopeOfBand()
	}
	for i, t := range c.Compare {
		c.line(solid(c.series(i+1), 1.2), c.placed(c.section.sample(t))...)
	}
	c.line(c.totalPen(), c.placed(c.section.sample(c.total))...)
	c.line(c.crossPen(), c.placed(c.section.sample(c.scene.cross))...)
	c.line(c.tracePen(c.palette), c.placed(trace)...)
	c.excess()
	c.spots()
}

func (c cutPlot) region(index int) {
	r := &c.Mask.Regions[index]
	for _, stretch := range c.section.stretches(r) {
		// The side of a limit on which the pattern may not be is shaded; but a co-polar trace may pass a cross-polar limit.
		draw := func(pen pen, level mask.Level, shade, beyondDB float64) {
			edge := c.section.limit(r, level, stretch)
			if shade > 0 && r.Component != mask.Cross {
				c.between(faded(pen.colour, shade), edge, levelled(edge, beyondDB))
			}
			c.line(pen, c.placed(edge)...)
		}
		if r.Objective && len(r.Target) > 0 {
			draw(dashed(c.objective, 1.6), r.Target, 0, 0)
		} else if r.Objective {
			draw(dashed(c.objective, 1.6), c.ObjectiveLevel(r), 0.1, c.levels.High)
		}
		if r.MeanDB != nil {
			draw(dashed(c.colourOf(index, pattern.Mean), 1.6), mask.Flat(*r.MeanDB), 0, 0)
		}
		if len(r.Upper) > 0 {
			draw(solid(c.colourOf(index, pattern.Upper), 2), r.Upper, 0.15, c.levels.High)
		}
		if len(r.Lower) > 0 {
			draw(solid(c.colourOf(index, pattern.Lower), 2), r.Lower, 0.15, c.levels.Low)
		}
	}
}

func (c cutPlot) colourOf(region int, side pattern.Side) color.NRGBA {
	for _, conflict := range c.Conflicts {
		if conflict.Region == region && conflict.Side == side {
			return c.alarm
		}
	}
	switch {
	case side == pattern.Lower:
		return c.floor
	case c.Mask.Regions[region].Component == mask.Cross:
		return c.crossPolar
	default:
		return c.ceiling
	}
}

// levelled returns a curve's points, all moved to one level.
func levelled(curve []r2.Vec, db float64) []r2.Vec {
	moved := make([]r2.Vec, len(curve))
	for i, point := range curve {
		moved[i] = xy(point.X, db)
	}
	return moved
}

// between fills the space between two curves. It reverses the second.
func (c cutPlot) between(colour color.NRGBA, one, other []r2.Vec) {
	slices.Reverse(other)
	c.fill(colour, c.placed(slices.Concat(one, other))...)
}

func (c cutPlot) envelopeOfBand() {
	low, high := c.section.envelope(c.bandTraces(), c.bandIsSwept())
	c.between(c.envelope(), high, low)
	c.line(solid(faded(c.accent, 0.55), 0.9), c.placed(high)...)
}

func (c cutPlot) band() {
	if c.Band == nil {
		return
	}
	var high, low []r2.Vec
	for i, at := range c.Band.At[:min(len(c.Band.At), len(c.Band.LowDB), len(c.Band.HighDB))] {
		x, on := c.section.locate(at)
		if c.section.path == ownPath {
			x = at.X // unwrapped, so that a band that ends at 360° does not turn back
		}
		if on {
			high = append(high, xy(x, c.Band.HighDB[i]))
			low = append(low, xy(x, max(c.Band.LowDB[i], mask.FloorDB)))
		}
	}
	c.between(faded(c.accent, 0.25), high, low)
}

// excess redraws the parts of a trace that pass a limit which the report finds missed.
func (c cutPlot) excess() {
	for _, m := range c.Report.Margins {
		if m.Met() || c.Draft || m.Region >= len(c.Mask.Regions) || m.Side == pattern.Mean {
			continue
		}
		r, domain := &c.Mask.Regions[m.Region], c.Mask.Domain
		level, sign := r.Upper, 1.0
		if m.Side == pattern.Lower {
			level, sign = r.Lower, -1
		}
		beyond := c.section.sample(c.component(r.Component))
		for i, point := range beyond {
			at := c.section.point(point.X)
			if !r.Contains(domain, at) || sign*(point.Y-r.LevelAt(level, domain, at)) <= pattern.ToleranceDB {
				beyond[i].Y = math.NaN()
			}
		}
		c.line(solid(c.alarm, 2.2), c.placed(beyond)...)
	}
}

func (c cutPlot) guide(colour color.NRGBA, x float64) {
	c.line(dashed(faded(colour, 0.55), 1), c.frame.Place(xy(x, c.levels.Low)), c.frame.Place(xy(x, c.levels.High)))
}

// nullDB is the level at which a null is marked: the foot of the plot, or the rim of a polar one.
func (c cutPlot) nullDB() float64 {
	if c.frame.warp == polar {
		return c.levels.High
	}
	return c.levels.Low
}

func (c cutPlot) spots() {
	at := func(p mask.Point, db float64, draw func(x float64, place r2.Vec)) {
		if x, on := c.section.locate(p); on {
			draw(x, c.frame.Place(xy(x, db)))
		}
	}
	for _, beam := range c.Mask.Beams {
		at(beam.At, beam.GainDB, func(_ float64, place r2.Vec) { c.beamMark(place) })
	}
	for _, null := range c.Mask.Nulls {
		at(null.At, c.nullDB(), func(x float64, place r2.Vec) {
			c.guide(c.ink, x)
			c.triangle(c.ink, place, 10)
		})
	}
	for _, conflict := range c.Conflicts {
		for _, p := range conflict.At[:min(len(conflict.At), 3)] {
			at(p, 0, func(x float64, _ r2.Vec) { c.guide(c.alarm, x) })
		}
	}
	for _, miss := range c.misses() {
		at(miss.At, min(max(miss.LevelDB, c.levels.Low), c.levels.High), func(_ float64, place r2.Vec) {
			c.ring(solid(c.alarm, 1.6), place, 6)
		})
	}
}

func (p *painter) beamMark(at r2.Vec) {
	p.dot(p.paper, at, 6)
	p.dot(p.ink, at, 4.5)
	p.dot(p.paper, at, 1.8)
}
