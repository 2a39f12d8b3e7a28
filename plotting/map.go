package plotting

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
)

// Map is a pattern's level in colour, with the outlines of its mask. Its axes follow the mask's notation:
// u and v, azimuth and elevation, or θ outward and φ round. A pattern on a cut is shown in u-v, without its mask.
type Map struct {
	Pattern
	Line  *Line // where a Cut is taken
	Slice Slice // the same
	InUV  bool  // for a mask in u-v: in those coordinates, whatever its notation
}

// pattern returns what is mapped.
func (m Map) pattern() Pattern {
	if !m.Mask.Domain.IsCut() {
		return m.Pattern
	}
	flat := mask.Mask{Domain: mask.UV, Scale: m.Mask.Scale, Polarisation: m.Mask.Polarisation}
	return Pattern{Mask: flat, Trace: m.scene().Trace, Draft: m.Draft, Condition: m.Condition}
}

func (m Map) chart() chart {
	c := chart{m.Mask.Domain, m.Notation()}
	if c.domain.IsPlane() && m.InUV {
		c.notation = ""
	} else if !c.domain.IsPlane() && c.notation == "" {
		c.notation = mask.AzEl
	}
	return c
}

func (m Map) draw(p *painter) Frame {
	m.Pattern = m.pattern()
	shown, flat := m.scene(), m.chart()
	box := p.heading(append(shown.colouredKeys(), shown.maskKeys(&dark)...))
	box.Max.X = max(box.Max.X-p.barRoom(), box.Min.X+8)
	whole, w := flat.whole(), p.style.Window
	f := Frame{Area: fitted(box, whole.X.span()/whole.Y.span()), warp: charted, chart: flat}
	f.Window = Window{X: w.X.or(whole.X), Y: w.Y.or(whole.Y)}
	f = f.toScale()
	field := sampleMap(shown.coloured(), f)
	f.Window.DB = w.DB.or(shown.mapRange(field.peakDB()))
	switch flat.notation {
	case mask.AzEl:
		p.grid(f, axis{title: "Azimuth", degrees: true}, axis{title: "Elevation", degrees: true})
	case mask.ThetaPhi:
		p.caption(xy(f.Area.Center().X, f.Area.Max.Y+14), "θ from the centre, and φ round the rim")
	default:
		p.grid(f, axis{title: "u = sin θ cos φ"}, axis{title: "v = sin θ sin φ"})
	}
	if field != nil {
		p.image(f.Area, field.picture(f, p.density, m.Draft))
	}
	p.colourBar(f.Area, viridis, f.Window.DB, axis{title: m.levelTitle()})

	over := mapPlot{p.within(f.Area), &shown, f}
	over.graticule()
	over.palette = &dark // whose marks stand out on the map's colours
	for i := range shown.Mask.Regions {
		over.region(i)
	}
	if m.Line != nil && flat.domain.IsPlane() {
		over.guide(m.Line.section(flat.domain))
	}
	if m.Slice.Kind != "" {
		over.guide(m.Slice.section(flat.domain))
	}
	over.spots()
	return f
}

// mapRange leaves out the headroom that a cut needs, so that the peak takes the brightest colour.
func (p Pattern) mapRange(peakDB float64) Range {
	low := p.levelRange(peakDB).Low
	return Range{low, max(math.Ceil(peakDB-0.05)+0, low+10)}
}

// outline returns the border of a flat shape in the picture.
func (f Frame) outline(shape mask.Shape) []r2.Vec {
	var points []r2.Vec
	for _, curve := range shape.Outline() {
		points = append(points, f.curve(curve.At, curve.Length())...)
	}
	return points
}

// curve returns points of the picture, some three apart, along a path of the data whose length in the window is given.
func (f Frame) curve(at func(t float64) mask.Point, length float64) []r2.Vec {
	const apart, most = 3, 2000
	var points []r2.Vec
	var before r2.Vec
	for i, t := range spread(Range{0, 1}, 2+int(min(length*f.Area.Size().X/f.Window.X.span()/apart, most))) {
		point := at(t)
		place := f.chart.place(point)
		crossesSeam := i > 0 && f.chart.notation != "" && r2.Norm(r2.Sub(place, before)) > f.chart.reach()/2
		before = place
		if crossesSeam || !f.chart.shows(point) {
			points = append(points, xy(math.NaN(), math.NaN()))
		} else {
			points = append(points, f.place(place))
		}
	}
	return points
}

// mapPlot draws what lies over a map's colours.
type mapPlot struct {
	*painter
	*scene
	frame Frame
}

// graticule marks the visible disc in u-v, and gives a chart of θ and φ its rings and spokes.
func (m mapPlot) graticule() {
	f, reach := m.frame, m.frame.chart.reach()
	if f.chart.notation == "" {
		m.line(solid(m.faint, 1), f.outline(mask.UV.Rim())...)
	}
	if f.chart.notation != mask.ThetaPhi {
		return
	}
	rule := solid(faded(dark.ink, 0.35), 1)
	for phi := 0.0; phi < 360; phi += 30 {
		out := unitAt(phi)
		rim := f.place(r2.Scale(reach, out))
		m.line(rule, f.place(r2.Scale(reach/3, out)), rim)
		if at := r2.Add(rim, xy(16*out.X, -10*out.Y)); m.shows(at) && !m.style.Compact {
			m.text(m.small(centred), at, degrees(phi))
		}
	}
	for ring := 1.0; ring <= 3; ring++ {
		theta := ring * reach / 3
		var points []r2.Vec
		for _, phi := range spread(Range{0, 360}, 120) {
			points = append(points, f.place(r2.Scale(theta, unitAt(phi))))
		}
		m.line(rule, points...)
		if at := f.place(r2.Scale(theta, unitAt(255))); m.shows(at) && ring < 3 {
			m.label(at, degrees(theta))
		}
	}
}

func (m mapPlot) guide(s section) {
	at := func(t float64) mask.Point { return s.point(s.extent.Low + t*s.extent.span()) }
	m.line(dashed(faded(m.ink, 0.8), 1), m.frame.curve(at, s.extent.span()*s.rate()/m.frame.chart.unit())...)
}

func (m mapPlot) regionPen(index int) pen {
	switch r := &m.Mask.Regions[index]; {
	case m.inConflict(index):
		return solid(m.alarm, 2.2)
	case r.Component == mask.Cross:
		return solid(m.crossPolar, 2)
	case len(r.Lower) > 0:
		return solid(m.floor, 2)
	case len(r.Upper) > 0:
		return solid(m.ceiling, 2)
	case r.Objective:
		return dashed(m.objective, 2)
	default:
		return dashed(m.ceiling, 2)
	}
}

// region outlines a region, with short strokes on the side of the border where its limits hold.
func (m mapPlot) region(index int) {
	const every, reach = 4, 5
	r, pen, f := &m.Mask.Regions[index], m.regionPen(index), m.frame
	d := m.Mask.Domain
	holds := func(p mask.Point) bool { return r.Contains(d, p) }
	var curves []mask.Curve
	for _, shape := range append([]mask.Shape{r.Shape}, r.Except...) {
		for _, curve := range shape.OutlineIn(d) {
			curves = append(curves, curve.Clip(holds)...)
		}
	}
	for _, curve := range curves {
		border := f.curve(curve.At, curve.Length()*d.Unit()/f.chart.unit())
		m.line(solid(faded(m.paper, 0.7), 4), border...)
		m.line(pen, border...)
		for i := every / 2; i+1 < len(border); i += every {
			along := r2.Unit(r2.Sub(border[i+1], border[i]))
			normal := xy(along.Y, -along.X)
			if !holds(mask.Point(f.Data(r2.Add(border[i], normal)))) {
				normal = r2.Scale(-1, normal)
			}
			m.line(solid(pen.colour, 1.2), border[i], r2.Add(border[i], r2.Scale(reach, normal)))
		}
	}
}

func (m mapPlot) spots() {
	place := func(p mask.Point) r2.Vec { return m.frame.Place(r2.Vec(p)) }
	haloed := func(colour color.NRGBA, draw func(pen pen)) {
		draw(solid(faded(m.paper, 0.8), 4))
		draw(solid(colour, 1.8))
	}
	for i, at := range m.scanned() {
		if i != m.Condition.Beam {
			haloed(m.ink, func(pen pen) { m.ring(pen, place(at), 2.5) })
		}
	}
	for _, beam := range m.Mask.Beams {
		m.beamMark(place(beam.At))
	}
	for _, null := range m.Mask.Nulls {
		haloed(m.ink, func(pen pen) { m.painter.cross(pen, place(null.At), 4) })
	}
	for _, conflict := range m.Conflicts {
		for _, at := range conflict.At[:min(len(conflict.At), 3)] {
			m.dot(m.alarm, place(at), 3)
		}
	}
	for _, miss := range m.misses() {
		haloed(m.alarm, func(pen pen) { m.ring(pen, place(miss.At), 7) })
	}
}
