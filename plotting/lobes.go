package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
)

// GratingLobes is the diagram of where an array's beam repeats. Steering the beam into the unit circle
// round a lobe brings a grating lobe into view.
type GratingLobes struct {
	Lobes   []mask.Point // with the beam at broadside, which is not one of them
	Line    bool         // the elements lie on a line, so each lobe is a ridge across its direction
	ScanDeg float64      // the half-angle of the cone in which the beam can scan with no lobe in view
}

func (g GratingLobes) draw(p *painter) Frame {
	scan := "No scan is clear"
	if g.ScanDeg > 0 {
		scan = "Clear to " + number(math.Round(g.ScanDeg*10)/10, 3) + "° from broadside"
	}
	keys := []key{lineKey("Visible region", solid(p.accent, 1.8)), patchKey(scan, faded(p.floor, 0.3))}
	if len(g.Lobes) > 0 {
		keys = append(keys, dotKey("Grating lobe", p.ceiling))
	}
	whole, w := Range{-2.4, 2.4}, p.style.Window
	f := Frame{Area: p.heading(keys), Window: Window{X: w.X.or(whole), Y: w.Y.or(whole)}}.toScale()
	p.grid(f, axis{title: "u"}, axis{title: "v"})
	inside := p.within(f.Area)
	disc := func(centre mask.Point, radius float64) []r2.Vec {
		return f.outline(mask.Shape{Kind: mask.Circle, Centre: centre, Radius: radius})
	}
	for _, lobe := range g.Lobes {
		reach := disc(lobe, 1)
		if g.Line {
			along := r2.Unit(r2.Vec(lobe))
			corner := func(a, b float64) r2.Vec {
				return f.place(r2.Add(r2.Vec(lobe), r2.Add(r2.Scale(a, along), r2.Scale(100*b, xy(along.Y, -along.X)))))
			}
			reach = []r2.Vec{corner(-1, -1), corner(-1, 1), corner(1, 1), corner(1, -1)}
			inside.line(solid(p.ceiling, 2), corner(0, -1), corner(0, 1))
		}
		inside.fill(faded(p.ceiling, 0.12), reach...)
		inside.line(solid(faded(p.ceiling, 0.7), 1), reach...)
		inside.dot(p.ceiling, f.place(r2.Vec(lobe)), 4)
	}
	if g.ScanDeg > 0 {
		inside.fill(faded(p.floor, 0.3), disc(mask.Point{}, math.Sin(g.ScanDeg*math.Pi/180))...)
	}
	inside.line(solid(p.accent, 1.8), disc(mask.Point{}, 1)...)
	inside.beamMark(f.place(r2.Vec{}))
	return f
}
