package plotting

import (
	"cmp"
	"math"
	"math/cmplx"
)

// Weights is the amplitude of each element above its phase. Each set is scaled to its own largest amplitude.
// Only the traces' labels and weights are read.
type Weights struct {
	Trace   Trace
	Draft   bool // the trace is not verified, and is drawn faintly
	Compare []Trace
}

// phaseOf is in degrees. A negative real weight is always at 180°, whichever way its rounding errors fall.
func phaseOf(weight complex128) float64 {
	if degrees := cmplx.Phase(weight) * 180 / math.Pi; degrees > -179.5 {
		return degrees
	}
	return 180
}

func (w Weights) draw(p *painter) Frame {
	var keys []key
	colour, label := p.accent, cmp.Or(w.Trace.Label, "Weights")
	if w.Draft {
		colour, label = faded(colour, 0.45), draftLabel
	}
	if len(w.Compare) > 0 || w.Draft {
		keys = append(keys, dotKey(label, colour))
	}
	for i, t := range w.Compare {
		keys = append(keys, ringKey(t.Label, p.series(i+1)))
	}
	box := p.heading(keys)
	x := p.style.Window.X.or(Range{0.3, float64(max(len(w.Trace.Weights), 1)) + 0.7})
	amplitude := Frame{Area: box, Window: Window{X: x, Y: Range{0, 1.08}}}
	phase := Frame{Area: box, Window: Window{X: x, Y: Range{-205, 205}}}
	split := box.Min.Y + 0.56*box.Size().Y
	amplitude.Area.Max.Y, phase.Area.Min.Y = max(split-6, box.Min.Y+1), min(split+6, box.Max.Y-1)
	p.grid(amplitude, axis{whole: true, silent: true}, axis{title: "Relative amplitude"})
	p.grid(phase, axis{title: "Element", whole: true}, axis{title: "Phase", degrees: true})

	radius := min(max(0.3*box.Size().X/x.span(), 1), 3.5)
	above, below := p.within(amplitude.Area), p.within(phase.Area)
	for i, t := range append([]Trace{w.Trace}, w.Compare...) {
		peak := largest(t.Weights)
		for n, weight := range t.Weights {
			number := float64(n + 1)
			foot := amplitude.place(xy(number, 0))
			top := amplitude.place(xy(number, cmplx.Abs(weight)/peak))
			angle := phase.place(xy(number, phaseOf(weight)))
			switch {
			case weight == 0:
				above.cross(solid(p.faint, 1.2), foot, radius)
			case i > 0:
				above.ring(solid(p.series(i), 1.2), top, radius+1)
				below.ring(solid(p.series(i), 1.2), angle, radius+1)
			default:
				if radius > 1 {
					above.line(solid(faded(p.accent, 0.45), min(radius, 2)), foot, top)
				}
				above.dot(colour, top, radius)
				below.dot(colour, angle, radius)
			}
		}
	}
	amplitude.Area = box // the pointer finds an element in either panel
	return amplitude
}
