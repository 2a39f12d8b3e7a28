package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
)

// Range is a stretch of an axis. The zero value leaves the choice to the figure.
type Range struct{ Low, High float64 }

func (r Range) span() float64 { return r.High - r.Low }

func (r Range) or(fallback Range) Range {
	if r.span() > 0 {
		return r
	}
	return fallback
}

func (r Range) padded(margin float64) Range { return Range{r.Low - margin, r.High + margin} }

// rangeOf returns the least range that holds the finite values, or 0…1 if there are none.
func rangeOf(values []float64) Range {
	r := Range{math.Inf(1), math.Inf(-1)}
	for _, v := range values {
		if finite(v) {
			r = Range{min(r.Low, v), max(r.High, v)}
		}
	}
	if r.Low > r.High {
		return Range{0, 1}
	}
	return r
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Window is the part of a figure that is shown.
type Window struct {
	X, Y Range // on a polar plot, the disc has radius 1
	DB   Range // the radius of a polar plot, or the colours of a map
}

// warp is how an angle and a level become a place in the window.
type warp int

const (
	straight warp = iota
	sine          // x is the direction cosine u
	polar
	charted // the data are the points of a domain, laid out by a chart
)

// Frame relates a drawn figure's data to its picture, whose points are counted from the top left.
// The data of a cut, Cartesian or polar, are an angle and a level in dB.
// Those of a map are a point in its domain's own coordinates, whatever its axes are.
type Frame struct {
	Area   r2.Box // where the data are drawn
	Window Window // all that is shown there; giving it to a Style holds the axes still

	warp    warp
	section section // of a cut
	chart   chart   // of a map
}

// place maps the window's own coordinates to the picture.
func (f Frame) place(p r2.Vec) r2.Vec {
	size := f.Area.Size()
	return r2.Vec{
		X: f.Area.Min.X + size.X*(p.X-f.Window.X.Low)/f.Window.X.span(),
		Y: f.Area.Max.Y - size.Y*(p.Y-f.Window.Y.Low)/f.Window.Y.span(),
	}
}

func (f Frame) unplace(at r2.Vec) r2.Vec {
	size := f.Area.Size()
	return r2.Vec{
		X: f.Window.X.Low + f.Window.X.span()*(at.X-f.Area.Min.X)/size.X,
		Y: f.Window.Y.Low + f.Window.Y.span()*(f.Area.Max.Y-at.Y)/size.Y,
	}
}

// Place returns where data lie in the picture.
func (f Frame) Place(data r2.Vec) r2.Vec {
	switch f.warp {
	case sine:
		data.X = f.cosineSign() * math.Sin((data.X-f.middle())*radian)
	case charted:
		data = f.chart.place(mask.Point(data))
	case polar:
		radius := min(max((data.Y-f.Window.DB.Low)/f.Window.DB.span(), 0), 1)
		data = r2.Scale(radius, f.bearing(data.X))
	case straight:
	}
	return f.place(data)
}

// middle is the angle half way along a cut.
func (f Frame) middle() float64 { return (f.section.extent.Low + f.section.extent.High) / 2 }

// cosineSign is −1 where the direction cosine along a cut falls as its angle rises.
func (f Frame) cosineSign() float64 {
	if f.section.domain == mask.Axis {
		return -1
	}
	return 1
}

// bearing is the unit vector of an angle on a polar plot.
func (f Frame) bearing(degrees float64) r2.Vec {
	if f.section.fromRight {
		return unitAt(degrees)
	}
	return unitAt(90 - degrees)
}

// Data returns the data at a point of the picture.
func (f Frame) Data(at r2.Vec) r2.Vec {
	p := f.unplace(at)
	switch f.warp {
	case sine:
		p.X = f.middle() + math.Asin(min(max(f.cosineSign()*p.X, -1), 1))/radian
	case polar:
		angle := math.Atan2(p.Y, p.X) / radian
		if !f.section.fromRight {
			angle = 90 - angle
		}
		p = xy(f.middle()+math.Remainder(angle-f.middle(), 360), f.Window.DB.Low+r2.Norm(p)*f.Window.DB.span())
	case charted:
		p = r2.Vec(f.chart.point(p))
	case straight:
	}
	return p
}

// Point returns the direction at a point of a cut or a map, in the domain's coordinates, and whether there is one.
func (f Frame) Point(at r2.Vec) (p mask.Point, ok bool) {
	data := f.Data(at)
	if f.warp == charted {
		return mask.Point(data), f.chart.holds(f.unplace(at))
	}
	extent := f.section.extent
	return f.section.point(data.X), f.section.path != noPath && data.X >= extent.Low && data.X <= extent.High
}

// Zoomed returns the window magnified about a point of the picture, by a factor for each axis.
func (f Frame) Zoomed(at, factor r2.Vec) Window {
	about := func(r Range, centre, factor float64) Range {
		if span := r.span() / factor; span < 1e-4 || span > 1e9 {
			return r
		}
		return Range{centre + (r.Low-centre)/factor, centre + (r.High-centre)/factor}
	}
	centre := f.unplace(at)
	return Window{X: about(f.Window.X, centre.X, factor.X), Y: about(f.Window.Y, centre.Y, factor.Y)}
}

// Panned returns the window in which the data have moved by a step of the picture.
func (f Frame) Panned(step r2.Vec) Window {
	shift := r2.Sub(f.unplace(r2.Vec{}), f.unplace(step))
	return Window{
		X: Range{f.Window.X.Low + shift.X, f.Window.X.High + shift.X},
		Y: Range{f.Window.Y.Low + shift.Y, f.Window.Y.High + shift.Y},
	}
}

// toScale widens one axis until a unit has the same length along both.
func (f Frame) toScale() Frame {
	size, w := f.Area.Size(), &f.Window
	unit := max(w.X.span()/size.X, w.Y.span()/size.Y)
	w.X, w.Y = w.X.padded((unit*size.X-w.X.span())/2), w.Y.padded((unit*size.Y-w.Y.span())/2)
	return f
}
