package plotting

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Cut is a pattern's level on Cartesian axes: against angle or, for a mask in u-v, along a line.
type Cut struct {
	Pattern
	AgainstU bool // the broadside and axis domains only
	Along    Line // masks in u-v only
}

func (c Cut) draw(p *painter) Frame {
	domain := c.Mask.Domain
	f := Frame{Area: p.heading(append(c.traceKeys(p.palette), c.maskKeys(p.palette)...)), domain: domain}
	s, x := cutSection(domain), axis{title: "Azimuth φ", degrees: true}
	whole := s.extent
	switch {
	case !domain.IsCut():
		s, x = lineSection(domain, c.Along), axis{title: c.Along.title()}
		whole = s.extent
	case c.AgainstU && domain == mask.Broadside:
		f.warp, whole, x = sine, Range{-1, 1}, axis{title: "u = sin θ"}
	case c.AgainstU && domain == mask.Axis:
		f.warp, whole, x = sine, Range{-1, 1}, axis{title: "u = cos φ"}
	case domain == mask.Broadside:
		x.title = "Angle from broadside θ"
	case domain == mask.Axis:
		x.title = "Angle from the array's axis φ"
	}
	f.Window = Window{X: p.style.Window.X.or(whole), Y: Range{0, 1}}
	seen := rangeOf([]float64{f.Data(f.Area.Min).X, f.Data(f.Area.Max).X})
	count := int(f.Area.Size().X * 1.5)
	trace := s.sample(c.Trace, seen, count)
	f.Window.Y = p.style.Window.Y.or(p.style.Window.DB.or(c.levelRange(peakOf(trace))))
	p.grid(f, x, axis{title: "Level (dB)"})
	plot := cutPlot{p.within(f.Area), c.Pattern, f, s, f.Window.Y}
	plot.drawAll(trace, seen, count)
	return f
}

func peakOf(trace []r2.Vec) float64 {
	peak := math.Inf(-1)
	for _, point := range trace {
		if point.Y > peak && point.Y > mask.FloorDB {
			peak = point.Y
		}
	}
	if math.IsInf(peak, 0) {
		return 0
	}
	return peak
}

// cutPlot draws a pattern and its mask along a section, on Cartesian or polar axes alike.
type cutPlot struct {
	*painter
	Pattern
	frame   Frame
	section section
	levels  Range // those that the axes show
}

func (c cutPlot) placed(data []r2.Vec) []r2.Vec {
	points := make([]r2.Vec, len(data))
	for i, d := range data {
		points[i] = c.frame.Place(d)
	}
	return points
}

func (c cutPlot) drawAll(trace []r2.Vec, seen Range, count int) {
	for i := range c.Mask.Regions {
		c.region(i)
	}
	c.band()
	for i, t := range c.Compare {
		c.line(solid(c.series(i+1), 1.2), c.placed(c.section.sample(t, seen, count))...)
	}
	c.line(c.tracePen(c.palette), c.placed(trace)...)
	c.excess(trace)
	c.spots()
}

func (c cutPlot) region(index int) {
	r := &c.Mask.Regions[index]
	for _, stretch := range c.section.stretches(r) {
		if r.Objective {
			edge := c.section.limit(c.ObjectiveLevel(r), stretch)
			if len(r.Target) == 0 {
				c.shade(faded(c.objective, 0.1), edge, c.levels.High)
			}
			c.line(dashed(c.objective, 1.6), c.placed(edge)...)
		}
		if r.MeanDB != nil {
			c.line(dashed(c.colourOf(index, pattern.Mean), 1.6), c.placed(c.section.limit(mask.Flat(*r.MeanDB), stretch))...)
		}
		c.wall(c.colourOf(index, pattern.Upper), r.Upper, stretch, c.levels.High)
		c.wall(c.colourOf(index, pattern.Lower), r.Lower, stretch, c.levels.Low)
	}
}

func (c cutPlot) colourOf(region int, side pattern.Side) color.NRGBA {
	for _, conflict := range c.Conflicts {
		if conflict.Region == region && conflict.Side == side {
			return c.alarm
		}
	}
	if side == pattern.Lower {
		return c.floor
	}
	return c.ceiling
}

// wall draws a limit, and shades the side of it on which the pattern may not be.
func (c cutPlot) wall(colour color.NRGBA, level mask.Level, stretch Range, beyondDB float64) {
	if len(level) > 0 {
		edge := c.section.limit(level, stretch)
		c.shade(faded(colour, 0.15), edge, beyondDB)
		c.line(solid(colour, 2), c.placed(edge)...)
	}
}

func (c cutPlot) shade(colour color.NRGBA, edge []r2.Vec, toDB float64) {
	outline := slices.Clone(edge)
	for _, point := range slices.Backward(edge) {
		outline = append(outline, xy(point.X, toDB))
	}
	c.fill(colour, c.placed(outline)...)
}

func (c cutPlot) band() {
	if c.Band == nil {
		return
	}
	var high, low []r2.Vec
	for i, at := range c.Band.At[:min(len(c.Band.At), len(c.Band.LowDB), len(c.Band.HighDB))] {
		x, on := c.section.locate(at)
		if c.Mask.Domain.IsCut() {
			x = at.X // unwrapped, so that a band that ends at 360° does not turn back
		}
		if on {
			high, low = append(high, xy(x, c.Band.HighDB[i])), append(low, xy(x, max(c.Band.LowDB[i], mask.FloorDB)))
		}
	}
	slices.Reverse(low)
	c.fill(faded(c.accent, 0.25), c.placed(append(high, low...))...)
}

// excess redraws the parts of the trace that pass a limit which the report finds missed.
func (c cutPlot) excess(trace []r2.Vec) {
	for _, m := range c.Report.Margins {
		if m.Met() || c.Draft || m.Region >= len(c.Mask.Regions) || m.Side == pattern.Mean {
			continue
		}
		r, domain := &c.Mask.Regions[m.Region], c.Mask.Domain
		level, sign := r.Upper, 1.0
		if m.Side == pattern.Lower {
			level, sign = r.Lower, -1
		}
		beyond := slices.Clone(trace)
		for i, point := range trace {
			if at := c.section.point(point.X); !r.Contains(domain, at) || sign*(point.Y-level.At(domain, at)) <= pattern.ToleranceDB {
				beyond[i].Y = math.NaN()
			}
		}
		c.line(solid(c.alarm, 2.2), c.placed(beyond)...)
	}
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
	guide := func(colour color.NRGBA, x float64) {
		c.line(dashed(faded(colour, 0.55), 1), c.frame.Place(xy(x, c.levels.Low)), c.frame.Place(xy(x, c.levels.High)))
	}
	for _, beam := range c.Mask.Beams {
		at(beam.At, beam.GainDB, func(_ float64, place r2.Vec) { c.beamMark(place) })
	}
	for _, null := range c.Mask.Nulls {
		at(null.At, c.nullDB(), func(x float64, place r2.Vec) {
			guide(c.ink, x)
			c.triangle(c.ink, place, 10)
		})
	}
	for _, conflict := range c.Conflicts {
		for _, p := range conflict.At[:min(len(conflict.At), 3)] {
			at(p, 0, func(x float64, _ r2.Vec) { guide(c.alarm, x) })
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
