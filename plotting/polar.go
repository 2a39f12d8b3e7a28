package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// Polar is a pattern's level on polar axes. A cut in elevation stands upright, with the horizon to the right.
type Polar struct {
	Pattern
	Along Line  // where the domain is no cut: the line of u-v whose directions are shown
	Slice Slice // the same, and it comes before Along
}

func (c Polar) draw(p *painter) Frame {
	shown, s := c.scene(), sectionOf(c.Mask.Domain, c.Slice, c.Along)
	box := p.heading(append(shown.traceKeys(p.palette), shown.maskKeys(p.palette)...))
	f := Frame{Area: p.rest(4, box.Min.Y-4, 4, 24), warp: polar, section: s}
	samples := sampling{s, s.extent, int(4 * s.extent.span())}
	trace := samples.sample(shown.Trace)
	whole, w := f.fan(), p.style.Window
	f.Window = Window{X: w.X.or(whole.X), Y: w.Y.or(whole.Y), DB: w.DB.or(shown.levelRange(peakOf(trace)))}
	f = f.toScale()
	inside := p.within(f.Area)
	inside.polarGrid(f)
	cutPlot{inside, &shown, f, samples, f.Window.DB}.drawAll(trace)
	inside.polarLevels(f)
	p.caption(xy(p.size.X/2, p.size.Y-13), s.title+"; level in "+c.levelUnit())
	return f
}

// fan returns the window that holds a polar plot's sector of the unit disc, and the numbers round it.
func (f Frame) fan() Window {
	xs, ys := []float64{0}, []float64{0}
	for _, angle := range spread(f.section.extent, 72) {
		out := f.bearing(angle)
		xs = append(xs, out.X)
		ys = append(ys, out.Y)
	}
	return Window{X: rangeOf(xs).padded(0.16), Y: rangeOf(ys).padded(0.12)}
}

func (p *painter) polarGrid(f Frame) {
	angles, levels, centre := f.section.extent, f.Window.DB, f.place(r2.Vec{})
	radius := f.place(xy(1, 0)).X - centre.X
	arc := func(pen pen, db float64) {
		var points []r2.Vec
		for _, angle := range spread(angles, int(angles.span())) {
			points = append(points, f.Place(xy(angle, db)))
		}
		p.line(pen, points...)
	}
	spoke := 30.0
	if radius > 240 {
		spoke = 15
	}
	const slack = 1e-6
	for angle := spoke * math.Ceil(angles.Low/spoke-slack); angle <= min(angles.High+slack, angles.Low+359); angle += spoke {
		p.line(solid(p.rule, 1), centre, f.Place(xy(angle, levels.High)))
		out := f.bearing(angle)
		if at := r2.Add(f.place(out), xy(20*out.X, -12*out.Y)); p.shows(at) {
			p.text(p.small(centred), at, degrees(angle))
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

// polarLevels numbers the rings, over the traces: beside the straight edge of a half circle, or down a full one.
func (p *painter) polarLevels(f Frame) {
	angles := f.section.extent
	along, aside := xy(0, -1), r2.Vec{}
	if angles.span() < 360 {
		middle := f.bearing((angles.Low + angles.High) / 2)
		along, aside = f.bearing(angles.Low), xy(-14*middle.X, 10*middle.Y)
	}
	for _, db := range f.rings() {
		radius := (db - f.Window.DB.Low) / f.Window.DB.span()
		at := r2.Add(f.place(r2.Scale(radius, along)), aside)
		if radius > 0 && radius < 0.97 && p.shows(at) {
			p.label(at, number(db, 5))
		}
	}
}
