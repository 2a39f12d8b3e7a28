package canvas

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// point is in device units, with y downward.
type point struct{ x, y float64 }

// pen is the graphics state that Push saves.
type pen struct {
	xx, xy, yx, yy float64 // the linear part of the map to the device
	origin         point
	colour         color.NRGBA
	width          float64
	dashes         []vg.Length
}

// state is the part of vg.Canvas that does not depend on the device.
type state struct {
	pen
	saved []pen
}

// newState puts the origin at the bottom left of a device that is height units high.
func newState(scale, height float64) state {
	return state{pen: pen{xx: scale, yy: -scale, origin: point{0, height}, colour: color.NRGBA{A: 255}, width: 1}}
}

// SetLineWidth implements vg.Canvas.
func (s *state) SetLineWidth(width vg.Length) { s.width = width.Points() }

// SetLineDash implements vg.Canvas. Every line starts with a whole dash.
func (s *state) SetLineDash(pattern []vg.Length, _ vg.Length) { s.dashes = pattern }

// SetColor implements vg.Canvas.
func (s *state) SetColor(c color.Color) {
	if c == nil {
		c = color.Black
	}
	s.colour, _ = color.NRGBAModel.Convert(c).(color.NRGBA)
}

// Rotate implements vg.Canvas.
func (s *state) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	s.xx, s.xy = s.xx*cos+s.xy*sin, s.xy*cos-s.xx*sin
	s.yx, s.yy = s.yx*cos+s.yy*sin, s.yy*cos-s.yx*sin
}

// Translate implements vg.Canvas.
func (s *state) Translate(to vg.Point) { s.origin = s.device(to) }

// Scale implements vg.Canvas.
func (s *state) Scale(x, y float64) { s.xx, s.yx, s.xy, s.yy = s.xx*x, s.yx*x, s.xy*y, s.yy*y }

// Push implements vg.Canvas.
func (s *state) Push() { s.saved = append(s.saved, s.pen) }

// Pop implements vg.Canvas.
func (s *state) Pop() { s.pen, s.saved = s.saved[len(s.saved)-1], s.saved[:len(s.saved)-1] }

func (s *state) device(p vg.Point) point {
	x, y := p.X.Points(), p.Y.Points()
	return point{s.origin.x + s.xx*x + s.xy*y, s.origin.y + s.yx*x + s.yy*y}
}

func (s *state) magnification() float64 { return math.Hypot(s.xx, s.yx) }

// flatten turns a path into polylines on the device.
func (s *state) flatten(path vg.Path) [][]point {
	var lines [][]point
	add := func(p point) {
		if len(lines) == 0 {
			lines = append(lines, nil)
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], p)
	}
	var last vg.Point
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			lines = append(lines, []point{s.device(part.Pos)})
		case vg.LineComp:
			add(s.device(part.Pos))
		case vg.ArcComp:
			// A chord of angle a strays R·a²/8 from its arc: this keeps that under a twentieth of a unit.
			steps := 4 + int(math.Abs(part.Angle)*math.Sqrt(2.5*part.Radius.Points()*s.magnification()))
			for i := range steps + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/float64(steps))
				add(s.device(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))))
			}
		case vg.CurveComp:
			const steps = 16
			for i := 1; i <= steps; i++ {
				add(s.device(bezier(append(append([]vg.Point{last}, part.Control...), part.Pos), vg.Length(i)/steps)))
			}
		case vg.CloseComp:
			if len(lines) > 0 {
				add(lines[len(lines)-1][0])
			}
		}
		last = part.Pos
	}
	return lines
}

// bezier is de Casteljau's construction. It overwrites the control points.
func bezier(control []vg.Point, t vg.Length) vg.Point {
	for n := len(control) - 1; n > 0; n-- {
		for i := range n {
			control[i] = control[i].Scale(1 - t).Add(control[i+1].Scale(t))
		}
	}
	return control[0]
}
