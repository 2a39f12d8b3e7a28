package plotting

import (
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
)

// Polar is a pattern's level on polar axes.
type Polar struct {
	Pattern
	// Along, for a mask in u-v, is the line whose directions are shown.
	Along Line
}

func (c Polar) draw(p *painter) Frame {
	f := Frame{warp: polar, domain: c.Mask.Domain}
	s, note := cutSection(f.domain), "φ from the x axis; level in dB"
	if f.domain == mask.Broadside {
		note = "θ from broadside; level in dB"
	} else if !f.domain.IsCut() {
		s, note = coneSection(f.domain, c.Along), c.Along.angleTitle()+"; level in dB"
		f.domain = mask.Broadside
	}
	box := p.heading(append(c.traceKeys(p.palette), c.maskKeys(p.palette)...))
	f.Area = p.rest(4, box.Min.Y-4, 4, 24)
	whole := Window{X: Range{-1.16, 1.16}, Y: Range{-0.12, 1.12}}
	if f.domain == mask.Azimuth {
		whole.Y.Low = -1.12
	}
	count := int(4 * s.extent.span())
	trace := s.sample(c.Trace, s.extent, count)
	w := p.style.Window
	f.Window = Window{X: w.X.or(whole.X), Y: w.Y.or(whole.Y), DB: w.DB.or(c.levelRange(peakOf(trace)))}
	f = f.toScale()
	inside := p.within(f.Area)
	inside.polarGrid(f, s.extent)
	cutPlot{inside, c.Pattern, f, s, f.Window.DB}.drawAll(trace, s.extent, count)
	inside.polarLevels(f)
	p.text(lettering{colour: p.ink, size: 12, align: centred}, xy(p.size.X/2, p.size.Y-13), note)
	return f
}

func (p *painter) polarGrid(f Frame, angles Range) {
	levels, centre := f.Window.DB, f.place(r2.Vec{})
	radius := f.place(xy(1, 0)).X - centre.X
	arc := func(pen pen, db float64) {
		var points []r2.Vec
		for angle := angles.Low; angle <= angles.High; angle++ {
			points = append(points, f.Place(xy(angle, db)))
		}
		p.line(pen, points...)
	}
	spoke := 30.0
	if radius > 240 {
		spoke = 15
	}
	for angle := angles.Low; angle <= angles.High && angle < 360; angle += spoke {
		p.line(solid(p.rule, 1), centre, f.Place(xy(angle, levels.High)))
		out := f.bearing(angle)
		if at := r2.Add(f.place(out), xy(20*out.X, -12*out.Y)); p.shows(at) {
			p.text(p.small(centred), at, number(angle, 4)+"°")
		}
	}
	for _, db := range f.rings() {
		arc(solid(p.rule, 1), db)
	}
	arc(solid(faded(p.faint, 0.5), 1), levels.High)
}

func (f Frame) rings() []float64 {
	return axis{}.ticks(f.Window.DB, f.place(xy(1, 0)).X-f.place(r2.Vec{}).X, 24)
}

// polarLevels numbers the rings, over the traces.
func (p *painter) polarLevels(f Frame) {
	for _, db := range f.rings() {
		along, text := (db-f.Window.DB.Low)/f.Window.DB.span(), number(db, 5)
		at := r2.Add(f.place(xy(-along, 0)), xy(0, 10)) // under a half circle
		if f.domain == mask.Azimuth {
			at = f.place(xy(0, -along))
		}
		if along > 0 && along < 0.97 && p.shows(at) {
			half := p.small(centred).width(text)/2 + 1
			p.fill(faded(p.paper, 0.85), r2.NewBox(at.X-half, at.Y-6, at.X+half, at.Y+6).Vertices()...)
			p.text(p.small(centred), at, text)
		}
	}
}
