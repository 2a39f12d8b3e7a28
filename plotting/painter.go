package plotting

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"

	"beamstudio/plotting/internal/canvas"
)

// painter draws on a canvas in points from the figure's top left, within a clipping box.
type painter struct {
	*palette
	canvas  vg.Canvas
	style   Style
	corner  vg.Point // the top left, on the canvas
	size    r2.Vec
	density float64 // pixels to the point, for images
	clip    r2.Box
	isPanel bool // it draws one part of a figure, whose heading is drawn already
}

func newPainter(c vg.Canvas, area vg.Rectangle, style Style, density float64) *painter {
	size := r2.Vec{X: area.Size().X.Points(), Y: area.Size().Y.Points()}
	return &painter{
		palette: paletteOf(style), canvas: c, style: style, density: density,
		corner: vg.Point{X: area.Min.X, Y: area.Max.Y}, size: size, clip: r2.Box{Max: size},
	}
}

// within returns a painter that is clipped to a box.
func (p *painter) within(box r2.Box) *painter {
	clipped := *p
	clipped.clip = box
	return &clipped
}

// panel returns a painter for which a box is the whole figure.
func (p *painter) panel(box r2.Box) *painter {
	part := *p
	part.corner = p.point(box.Min)
	part.size = box.Size()
	part.clip = r2.Box{Max: part.size}
	part.style.Title = ""
	part.isPanel = true
	return &part
}

func xy(x, y float64) r2.Vec { return r2.Vec{X: x, Y: y} }

func (p *painter) point(at r2.Vec) vg.Point {
	return vg.Point{X: p.corner.X + vg.Length(at.X), Y: p.corner.Y - vg.Length(at.Y)}
}

func (p *painter) shows(at r2.Vec) bool {
	const slack = 0.5
	return at.X >= p.clip.Min.X-slack && at.X <= p.clip.Max.X+slack && at.Y >= p.clip.Min.Y-slack && at.Y <= p.clip.Max.Y+slack
}

// pen is a kind of line.
type pen struct {
	colour color.NRGBA
	width  float64
	dashes []vg.Length
}

func solid(colour color.NRGBA, width float64) pen { return pen{colour: colour, width: width} }

func dashed(colour color.NRGBA, width float64) pen { return pen{colour, width, []vg.Length{5, 4}} }

func (p *painter) stroke(pen pen, path vg.Path) {
	if len(path) == 0 {
		return
	}
	p.canvas.SetColor(pen.colour)
	p.canvas.SetLineWidth(vg.Length(pen.width))
	p.canvas.SetLineDash(pen.dashes, 0)
	p.canvas.Stroke(path)
}

// line joins points. It breaks at any that is not finite.
func (p *painter) line(pen pen, points ...r2.Vec) {
	path := make(vg.Path, 0, len(points))
	joined := false
	for i := 1; i < len(points); i++ {
		a, step := points[i-1], r2.Sub(points[i], points[i-1])
		from, to := clipSegment(p.clip, a, step)
		if !(from <= to) {
			joined = false
			continue
		}
		if !joined || from > 0 {
			path.Move(p.point(r2.Add(a, r2.Scale(from, step))))
		}
		path.Line(p.point(r2.Add(a, r2.Scale(to, step))))
		joined = to == 1
	}
	p.stroke(pen, path)
}

// clipSegment returns the stretch of t in 0…1 over which a + t·step lies in the box (Liang and Barsky).
func clipSegment(box r2.Box, a, step r2.Vec) (from, to float64) {
	const slack = 1e-6
	if !finite(step.X + step.Y) {
		return 1, 0
	}
	from, to = 0, 1
	for _, side := range [4][2]float64{
		{-step.X, a.X - box.Min.X}, {step.X, box.Max.X - a.X}, {-step.Y, a.Y - box.Min.Y}, {step.Y, box.Max.Y - a.Y},
	} {
		switch rate, room := side[0], side[1]+slack; {
		case rate < 0:
			from = max(from, room/rate)
		case rate > 0:
			to = min(to, room/rate)
		case room < 0:
			return 1, 0
		}
	}
	return from, to
}

// clipped returns a polygon cut to the box one side at a time (Sutherland and Hodgman), or nil if it is not finite.
func (p *painter) clipped(corners []r2.Vec) []r2.Vec {
	for _, room := range []func(r2.Vec) float64{
		func(v r2.Vec) float64 { return v.X - p.clip.Min.X }, func(v r2.Vec) float64 { return p.clip.Max.X - v.X },
		func(v r2.Vec) float64 { return v.Y - p.clip.Min.Y }, func(v r2.Vec) float64 { return p.clip.Max.Y - v.Y },
	} {
		kept := make([]r2.Vec, 0, len(corners)+2)
		for i, a := range corners {
			b := corners[(i+1)%len(corners)]
			if !finite(a.X + a.Y) {
				return nil
			}
			if room(a) >= 0 {
				kept = append(kept, a)
			}
			if (room(a) >= 0) != (room(b) >= 0) {
				kept = append(kept, r2.Add(a, r2.Scale(room(a)/(room(a)-room(b)), r2.Sub(b, a))))
			}
		}
		corners = kept
	}
	return corners
}

// fill paints a polygon.
func (p *painter) fill(colour color.NRGBA, corners ...r2.Vec) {
	strays := func(v r2.Vec) bool {
		return !(v.X >= p.clip.Min.X && v.X <= p.clip.Max.X && v.Y >= p.clip.Min.Y && v.Y <= p.clip.Max.Y)
	}
	if slices.ContainsFunc(corners, strays) {
		corners = p.clipped(corners)
	}
	if len(corners) < 3 {
		return
	}
	path := make(vg.Path, 0, len(corners)+1)
	path.Move(p.point(corners[0]))
	for _, c := range corners[1:] {
		path.Line(p.point(c))
	}
	path.Close()
	p.canvas.SetColor(colour)
	p.canvas.Fill(path)
}

func (p *painter) outline(pen pen, box r2.Box) {
	corners := box.Vertices()
	for i, a := range corners {
		p.line(pen, a, corners[(i+1)%len(corners)])
	}
}

func (p *painter) circle(at r2.Vec, radius float64) vg.Path {
	path := make(vg.Path, 0, 3)
	path.Move(p.point(xy(at.X+radius, at.Y)))
	path.Arc(p.point(at), vg.Length(radius), 0, 2*math.Pi)
	path.Close()
	return path
}

// The markers are drawn whole if their centres are shown.

func (p *painter) dot(colour color.NRGBA, at r2.Vec, radius float64) {
	if p.shows(at) {
		p.canvas.SetColor(colour)
		p.canvas.Fill(p.circle(at, radius))
	}
}

func (p *painter) ring(pen pen, at r2.Vec, radius float64) {
	if p.shows(at) {
		p.stroke(pen, p.circle(at, radius))
	}
}

func (p *painter) cross(pen pen, at r2.Vec, reach float64) {
	if p.shows(at) {
		whole := p.within(r2.Box{Max: p.size})
		whole.line(pen, xy(at.X-reach, at.Y-reach), xy(at.X+reach, at.Y+reach))
		whole.line(pen, xy(at.X-reach, at.Y+reach), xy(at.X+reach, at.Y-reach))
	}
}

// triangle points down for a positive reach, and up for a negative one.
func (p *painter) triangle(colour color.NRGBA, tip r2.Vec, reach float64) {
	if p.shows(tip) {
		p.within(r2.Box{Max: p.size}).fill(colour, tip, xy(tip.X-0.6*reach, tip.Y-reach), xy(tip.X+0.6*reach, tip.Y-reach))
	}
}

func (p *painter) image(box r2.Box, picture image.Image) {
	p.canvas.DrawImage(vg.Rectangle{Min: p.point(xy(box.Min.X, box.Max.Y)), Max: p.point(xy(box.Max.X, box.Min.Y))}, picture)
}

// lettering is a kind of text.
type lettering struct {
	colour  color.NRGBA
	size    float64
	bold    bool
	align   float64 // the share of the text that comes before its anchor
	upright bool    // reads from the bottom up
}

// The alignments.
const (
	starting = 0
	centred  = 0.5
	ending   = 1
)

func (l lettering) width(text string) float64 {
	return canvas.Width(canvas.Face(l.size, l.bold), text)
}

// fitted shortens text until it is no wider than room.
func (l lettering) fitted(text string, room float64) string {
	face := canvas.Face(l.size, l.bold)
	letters := []rune(canvas.Printable(text))
	if canvas.Fitting(face, letters, room) == len(letters) {
		return string(letters)
	}
	return string(letters[:canvas.Fitting(face, letters, room-l.width("…"))]) + "…"
}

// text writes one line, with the middle of its capitals level with at.
func (p *painter) text(l lettering, at r2.Vec, text string) {
	text = canvas.Printable(text)
	if text == "" {
		return
	}
	start := vg.Point{X: vg.Length(-l.align * l.width(text)), Y: vg.Length(-0.35 * l.size)}
	p.canvas.SetColor(l.colour)
	if !l.upright {
		p.canvas.FillString(canvas.Face(l.size, l.bold), p.point(at).Add(start), text)
		return
	}
	p.canvas.Push()
	p.canvas.Translate(p.point(at))
	p.canvas.Rotate(math.Pi / 2)
	p.canvas.FillString(canvas.Face(l.size, l.bold), start, text)
	p.canvas.Pop()
}

// small is the lettering of ticks and notes.
func (p *painter) small(align float64) lettering {
	if p.style.Compact {
		return lettering{colour: p.faint, size: 10, align: align}
	}
	return lettering{colour: p.faint, size: 11, align: align}
}
