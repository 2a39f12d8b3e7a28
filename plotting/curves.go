package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core"
)

// TradeOff is a goal's figure against a number of the design.
type TradeOff struct {
	XTitle, YTitle string
	LogX           bool // the Frame's x is then log₁₀ of the number
	Points         []TradePoint
	Chosen         *TradePoint // ringed
}

// TradePoint is one design of a TradeOff. One that misses its mask is crossed at the top of the plot.
type TradePoint struct {
	X, Y float64
	Met  bool
}

// Place returns where a point is drawn in the figure's frame.
func (t TradeOff) Place(f Frame, point TradePoint) r2.Vec {
	at := f.place(xy(t.x(point), point.Y))
	if !point.Met {
		at.Y = f.Area.Min.Y + 10
	}
	return at
}

func (t TradeOff) x(point TradePoint) float64 {
	if t.LogX {
		return math.Log10(point.X)
	}
	return point.X
}

func roomy(values []float64, share float64) Range {
	r := rangeOf(values)
	if r.span() < 1e-9*max(math.Abs(r.Low), 1e-3) {
		return r.padded(max(0.05*math.Abs(r.Low), 0.5))
	}
	return r.padded(share * r.span())
}

func (t TradeOff) draw(p *painter) Frame {
	var xs, ys []float64
	keys, counts := []key{dotKey("Mask met", p.accent)}, true
	for _, point := range t.Points {
		xs = append(xs, t.x(point))
		if point.Met {
			ys, counts = append(ys, point.Y), counts && point.Y == math.Round(point.Y)
		}
	}
	if len(ys) < len(xs) {
		keys = append(keys, crossKey("Mask not met", p.alarm))
	}
	w := p.style.Window
	f := Frame{Area: p.heading(keys), Window: Window{X: w.X.or(roomy(xs, 0.04)), Y: w.Y.or(roomy(ys, 0.1))}}
	p.grid(f, axis{title: t.XTitle, log: t.LogX}, axis{title: t.YTitle, whole: counts})
	inside := p.within(f.Area)
	curve := make([]r2.Vec, len(t.Points))
	for i, point := range t.Points {
		curve[i] = t.Place(f, point)
		if point.Met {
			inside.dot(p.accent, curve[i], 4)
		} else {
			inside.cross(solid(p.alarm, 1.6), curve[i], 3.5)
			curve[i].Y = math.NaN()
		}
	}
	inside.line(solid(p.accent, 1.8), curve...)
	if t.Chosen != nil {
		inside.ring(solid(p.ink, 1.6), t.Place(f, *t.Chosen), 8)
	}
	return f
}

// Steps is the course of a search: the half-widths tried with their bracket, or the element counts reached.
type Steps struct {
	Steps  []core.Step
	YTitle string
}

func (s Steps) draw(p *painter) Frame {
	var ys []float64
	bracketed, failed := false, false
	for _, step := range s.Steps {
		ys, failed = append(ys, step.Value), failed || !step.Feasible
		bracketed = bracketed || step.High > step.Low
	}
	keys := []key{dotKey("Mask met", p.accent)}
	if failed {
		keys = append(keys, crossKey("Mask not met", p.alarm))
	}
	if bracketed {
		keys = append(keys, patchKey("Bracket after the step", faded(p.accent, 0.2)))
	}
	w := p.style.Window
	f := Frame{Area: p.heading(keys), Window: Window{X: w.X.or(Range{0.4, float64(len(ys)) + 0.6}), Y: w.Y.or(roomy(ys, 0.1))}}
	p.grid(f, axis{title: "Step", whole: true}, axis{title: s.YTitle, whole: !bracketed})
	inside := p.within(f.Area)
	var course []r2.Vec
	for i, step := range s.Steps {
		x := float64(i + 1)
		course = append(course, f.place(xy(x, step.Value)))
		if step.High > step.Low {
			inside.fill(faded(p.accent, 0.2), f.place(xy(x-0.3, step.Low)), f.place(xy(x+0.3, step.Low)),
				f.place(xy(x+0.3, step.High)), f.place(xy(x-0.3, step.High)))
		}
	}
	inside.line(solid(faded(p.faint, 0.7), 1), course...)
	for i, step := range s.Steps {
		if step.Feasible {
			inside.dot(p.accent, course[i], 4)
		} else {
			inside.cross(solid(p.alarm, 1.6), course[i], 3.5)
		}
	}
	return f
}
