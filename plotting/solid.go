package plotting

import (
	"image/color"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/plotting/internal/render3d"
)

// Solid is a pattern in three dimensions: a lit surface over the array, whose colour and whose distance
// from the origin are its level. A copy with another View shares the samples, so turning it is quick.
type Solid struct {
	View View

	pattern scene
	mesh    *mesh
	sites   []r3.Vec // the elements, where they are drawn
	pitch   float64  // between neighbouring sites
}

// NewSolid samples a pattern, and shows it from the DefaultView.
func NewSolid(p Pattern) Solid {
	s := Solid{View: DefaultView(), pattern: p.scene()}
	if !s.pattern.coloured().present() {
		return s
	}
	sampled := sampleSurface(s.pattern.coloured(), s.pattern.Mask)
	s.mesh = sampled.mesh(p.solidRange(rangeOf(sampled.levels).High))
	s.placeArray()
	return s
}

// solidRange reaches just under the highest limit on the sidelobes. Much further, and they would swell into a ball.
func (p Pattern) solidRange(peakDB float64) Range {
	const leastSpan, mostSpan, underLimit, mainLobe = 40, 80, 12, 10
	top := math.Ceil(peakDB-0.05) + 0
	limits := slices.DeleteFunc(p.maskLevels(), func(db float64) bool { return db > top-mainLobe })
	span := float64(leastSpan)
	if len(limits) > 0 {
		span = min(max(top-slices.Max(limits)+underLimit, leastSpan), mostSpan)
	}
	return Range{5 * math.Floor((top-span)/5), top}
}

// The sizes of what surrounds a surface, whose own reach is 1.
const (
	arrayReach       = 0.8
	arrayReachBelow  = 0.4 // of an array that is drawn under a closed surface
	axisReach        = 1.18
	gapUnderASurface = 0.02
)

// placeArray scales the elements to the surface, and puts them just under it.
func (s *Solid) placeArray() {
	a := s.pattern.Trace.Array
	low, high := a.Bounds()
	centre, reach := r3.Scale(0.5, r3.Add(low, high)), arrayReach
	if s.mesh.closed {
		reach = arrayReachBelow
	}
	scale := reach / max(r3.Norm(r3.Sub(high, centre)), 0.5)
	up := r3.Vec{Z: 1}
	if s.mesh.closed && s.pattern.upright() {
		up = r3.Vec{Y: 1}
	}
	bottom := 0.0
	for _, n := range s.mesh.nodes {
		bottom = min(bottom, r3.Dot(n.at, up))
	}
	shift := r3.Scale(bottom-gapUnderASurface-scale*r3.Dot(r3.Sub(high, centre), up), up)
	for _, position := range a.Positions {
		s.sites = append(s.sites, r3.Add(r3.Scale(scale, r3.Sub(position, centre)), shift))
	}
	s.pitch = (&Layout{Positions: s.sites}).pitch()
}

func (s Solid) draw(p *painter) Frame {
	box := p.heading(s.pattern.colouredKeys())
	f := Frame{Area: p.rest(8, box.Min.Y-6, p.barRoom()+24, 8)}
	eye := s.View.camera(s.pattern.upright())
	whole, w := s.extent(eye), p.style.Window
	f.Window = Window{X: w.X.or(whole.X), Y: w.Y.or(whole.Y), DB: w.DB.or(s.pattern.solidRange(0))}
	if s.mesh != nil {
		f.Window.DB = w.DB.or(s.mesh.scale)
	}
	f = f.toScale()

	pixels := func(length float64) int { return max(int(math.Round(length*p.density)), 1) }
	view := stage{camera: eye, frame: f, density: p.density, pixelsPerUnit: p.density * f.Area.Size().X / f.Window.X.span()}
	view.Buffer = render3d.Borrow(pixels(f.Area.Size().X), pixels(f.Area.Size().Y))
	defer view.Release()
	if s.mesh != nil {
		shown := s.mesh
		if f.Window.DB != shown.scale {
			shown = shown.surface.mesh(f.Window.DB)
		}
		view.surface(shown, p.paper, s.pattern.Draft)
		view.array(s, p.palette)
	}
	const cliff = 0.04 // a jump in depth that is an outline, and not a steep slope
	p.image(f.Area, view.Picture(float32(cliff*view.pixelsPerUnit)))
	view.axes(p.within(f.Area), s.pattern.upright())
	box.Max.X = f.Area.Max.X + 4
	p.colourBar(box, viridis, f.Window.DB, axis{title: s.pattern.levelTitle()})
	return f
}

// extent returns the window that holds the scene. Its size does not change as the scene turns.
func (s Solid) extent(eye camera) Window {
	centre, radius := r3.Vec{Z: 0.3}, 1.08
	if s.mesh != nil && s.mesh.closed {
		centre, radius = r3.Vec{}, axisReach+0.1
		for _, site := range s.sites {
			radius = max(radius, r3.Norm(site)+0.05)
		}
	}
	if s.pattern.upright() {
		radius = max(radius, axisReach+0.1)
	}
	x, y := r3.Dot(centre, eye.right), r3.Dot(centre, eye.up)
	return Window{X: Range{x, x}.padded(max(radius, axisReach+0.1)), Y: Range{y, y}.padded(radius)}
}

// stage is a Solid being drawn.
type stage struct {
	*render3d.Buffer
	camera
	frame                  Frame
	density, pixelsPerUnit float64
}

func (s *stage) project(at r3.Vec) render3d.Vertex {
	w := &s.frame.Window
	return render3d.Vertex{
		X:     float32((r3.Dot(at, s.right) - w.X.Low) * s.pixelsPerUnit),
		Y:     float32((w.Y.High - r3.Dot(at, s.up)) * s.pixelsPerUnit),
		Depth: float32(r3.Dot(at, s.toward) * s.pixelsPerUnit),
	}
}

func (s *stage) coloured(at r3.Vec, c color.NRGBA) render3d.Vertex {
	v := s.project(at)
	v.R, v.G, v.B = float32(c.R), float32(c.G), float32(c.B)
	return v
}

// The shares of a colour that come from all round, from the lamp, and as its white gleam. They leave room under 255.
const ambient, diffuse, gleam = 0.45, 0.54, 0.22

// surface lights a mesh by Blinn and Phong's model, with a lamp over the viewer's left shoulder.
func (s *stage) surface(m *mesh, paper color.NRGBA, draft bool) {
	lamp := r3.Unit(r3.Add(s.toward, r3.Add(r3.Scale(0.6, s.up), r3.Scale(-0.45, s.right))))
	halfway := r3.Unit(r3.Add(lamp, s.toward))
	opacity := float32(1)
	if draft {
		opacity = draftOpacity
	}
	lit := func(n *node) render3d.Vertex {
		shade := float32(ambient + diffuse*math.Abs(r3.Dot(n.normal, lamp)))
		shine := float32(r3.Dot(n.normal, halfway))
		for range 5 { // to the power 32
			shine *= shine
		}
		mix := func(own float32, ground uint8) float32 {
			own *= shade
			return opacity*(own+gleam*shine*(255-own)) + (1-opacity)*float32(ground)
		}
		v := s.project(n.at)
		v.R, v.G, v.B = mix(n.colour[0], paper.R), mix(n.colour[1], paper.G), mix(n.colour[2], paper.B)
		return v
	}
	showsInside := !m.closed && s.toward.Z < 0
	above := make([]render3d.Vertex, m.meridians+1)
	below := make([]render3d.Vertex, m.meridians+1)
	for ring := range m.rings {
		for j := range m.meridians {
			below[j] = lit(&m.nodes[ring*m.meridians+j])
		}
		below[m.meridians] = below[0]
		for j := 0; ring > 0 && j < m.meridians; j++ {
			s.Triangle(&above[j], &below[j], &below[j+1], showsInside)
			s.Triangle(&above[j], &below[j+1], &above[j+1], showsInside)
		}
		above, below = below, above
	}
}

// array draws each element as a bead that is darker for a larger weight.
func (s *stage) array(solid Solid, colours *palette) {
	const largestBead, smallestBead = 0.028, 0.75 // in the surface's unit, and in pixels
	radius := float32(max(min(0.3*solid.pitch, largestBead)*s.pixelsPerUnit, smallestBead))
	weights := solid.pattern.Trace.Weights
	peak := largest(weights)
	shades := ramp{hexOf(colours.rule), hexOf(colours.faint)}
	for n, site := range solid.sites {
		strength := 0.0
		if weights[n] != 0 {
			strength = 0.35 + 0.65*cmplx.Abs(weights[n])/peak
		}
		s.Disc(s.coloured(site, shades.at(strength)), radius)
	}
}

// axes draws x, y and z and the horizon, wherever the surface does not hide them.
func (s *stage) axes(p *painter, upright bool) {
	const steps = 120
	curve := func(pen pen, point func(t float64) r3.Vec) r2.Vec {
		var run []r2.Vec
		var at r2.Vec
		for i := range steps + 1 {
			v := s.project(point(float64(i) / steps))
			at = r2.Add(s.frame.Area.Min, xy(float64(v.X)/s.density, float64(v.Y)/s.density))
			if s.Shows(v, float32(s.density)) {
				run = append(run, at)
			} else {
				run = append(run, xy(math.NaN(), 0))
			}
		}
		p.line(pen, run...)
		return at
	}
	curve(solid(faded(p.faint, 0.45), 1), func(t float64) r3.Vec {
		sin, cos := math.Sincos(2 * math.Pi * t)
		if upright {
			return r3.Vec{Z: cos, X: sin}
		}
		return r3.Vec{X: cos, Y: sin}
	})
	for i, along := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		tip := curve(solid(p.faint, 1.2), func(t float64) r3.Vec { return r3.Scale(t*axisReach, along) })
		label := r2.Add(tip, xy(10*r3.Dot(along, s.right), -10*r3.Dot(along, s.up)))
		if p.shows(label) && s.Shows(s.project(r3.Scale(axisReach, along)), 0) {
			p.text(lettering{colour: p.ink, size: 13, bold: true, align: centred}, label, "xyz"[i:i+1])
		}
	}
}
