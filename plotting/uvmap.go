package plotting

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
)

// Map is a pattern's level over the u-v plane, in colour. The mask is outlined if it lies in that plane.
type Map struct {
	Pattern
	Line *Line // where a Cut is taken
}

func (m Map) draw(p *painter) Frame {
	if m.Mask.Domain.IsCut() {
		m.Pattern = Pattern{Mask: mask.Mask{Domain: mask.UV}, Trace: m.Trace, Draft: m.Draft}
	}
	keys := m.maskKeys(&dark)
	if m.Draft && m.Trace.present() {
		keys = slices.Insert(keys, 0, patchKey(draftLabel, faded(viridis.at(0.5), draftOpacity)))
	}
	box := p.heading(keys)
	box.Max.X = max(box.Max.X-p.barRoom(), box.Min.X+8)
	whole, w := Range{-1.04, 1.04}, p.style.Window
	f := Frame{Area: squared(box), Window: Window{X: w.X.or(whole), Y: w.Y.or(whole)}}.toScale()
	field := sampleMap(m.Trace, f)
	f.Window.DB = w.DB.or(m.mapRange(field.peakDB()))
	p.grid(f, axis{title: "u = sin θ cos φ"}, axis{title: "v = sin θ sin φ"})
	if field != nil {
		p.image(f.Area, field.picture(f, m.Mask.Domain, p.density, m.Draft))
	}
	p.colourBar(f.Area, viridis, f.Window.DB, axis{title: "Level (dB)"})

	over := p.within(f.Area)
	over.line(solid(p.faint, 1), f.outline(mask.UV.Rim())...)
	over.palette = &dark // whose marks stand out on the map's colours
	for i := range m.Mask.Regions {
		m.drawRegion(over, f, i)
	}
	if m.Line != nil {
		over.line(dashed(faded(over.ink, 0.8), 1), f.place(r2.Vec(m.Line.At(-2))), f.place(r2.Vec(m.Line.At(2))))
	}
	m.drawSpots(over, f)
	return f
}

// mapRange leaves out the headroom that a cut needs, so that the peak takes the brightest colour.
func (m Map) mapRange(peakDB float64) Range {
	return Range{m.levelRange(peakDB).Low, math.Ceil(peakDB-0.05) + 0}
}

// outline returns the border of a u-v shape in the picture.
func (f Frame) outline(shape mask.Shape) []r2.Vec {
	var points []r2.Vec
	for _, curve := range shape.Outline() {
		steps := 2 + int(min(curve.Length()*f.Area.Size().X/f.Window.X.span()/3, 2000))
		for i := range steps + 1 {
			points = append(points, f.place(r2.Vec(curve.At(float64(i)/float64(steps)))))
		}
	}
	return points
}

func (m Map) regionPen(p *painter, index int) pen {
	switch r := &m.Mask.Regions[index]; {
	case m.inConflict(index):
		return solid(p.alarm, 2.2)
	case len(r.Lower) > 0:
		return solid(p.floor, 2)
	case len(r.Upper) > 0:
		return solid(p.ceiling, 2)
	case r.Objective:
		return dashed(p.objective, 2)
	default:
		return dashed(p.ceiling, 2)
	}
}

// drawRegion outlines a region, with short strokes on the side of the border where its limits hold.
func (m Map) drawRegion(p *painter, f Frame, index int) {
	const every, reach = 4, 5
	r, pen := &m.Mask.Regions[index], m.regionPen(p, index)
	border := f.outline(r.Shape)
	p.line(solid(faded(p.paper, 0.7), 4), border...)
	p.line(pen, border...)
	for i := every / 2; i+1 < len(border); i += every {
		along := r2.Unit(r2.Sub(border[i+1], border[i]))
		normal := xy(along.Y, -along.X)
		if !r.Contains(mask.UVSquare, mask.Point(f.unplace(r2.Add(border[i], normal)))) {
			normal = r2.Scale(-1, normal)
		}
		p.line(solid(pen.colour, 1.2), border[i], r2.Add(border[i], r2.Scale(reach, normal)))
	}
}

func (m Map) drawSpots(p *painter, f Frame) {
	haloed := func(colour color.NRGBA, draw func(pen pen)) {
		draw(solid(faded(p.paper, 0.8), 4))
		draw(solid(colour, 1.8))
	}
	for _, beam := range m.Mask.Beams {
		p.beamMark(f.place(r2.Vec(beam.At)))
	}
	for _, null := range m.Mask.Nulls {
		haloed(p.ink, func(pen pen) { p.cross(pen, f.place(r2.Vec(null.At)), 4) })
	}
	for _, conflict := range m.Conflicts {
		for _, at := range conflict.At[:min(len(conflict.At), 3)] {
			p.dot(p.alarm, f.place(r2.Vec(at)), 3)
		}
	}
	for _, miss := range m.misses() {
		haloed(p.alarm, func(pen pen) { p.ring(pen, f.place(r2.Vec(miss.At)), 7) })
	}
}
