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
)

// Frame relates a drawn figure's data to its picture, whose points are counted from the top left.
// The data of a cut, Cartesian or polar, are an angle and a level in dB.
type Frame struct {
	Area   r2.Box // where the data are drawn
	Window Window // all that is shown there; giving it to a Style holds the axes still

	warp   warp
	domain mask.Domain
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
		data.X = f.domain.Direction(mask.Point{X: data.X}).X
	case polar:
		radius := min(max((data.Y-f.Window.DB.Low)/f.Window.DB.span(), 0), 1)
		data = r2.Scale(radius, f.bearing(data.X))
	case straight:
	}
	return f.place(data)
}

// bearing is the unit vector of an angle on a polar plot: θ turns from the top, φ from the right.
func (f Frame) bearing(degrees float64) r2.Vec {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	if f.domain == mask.Broadside {
		return r2.Vec{X: sin, Y: cos}
	}
	return r2.Vec{X: cos, Y: sin}
}

// Data returns the data at a point of the picture.
func (f Frame) Data(at r2.Vec) r2.Vec {
	const degrees = 180 / math.Pi
	p := f.unplace(at)
	switch {
	case f.warp == sine && f.domain == mask.Broadside:
		p.X = math.Asin(min(max(p.X, -1), 1)) * degrees
	case f.warp == sine:
		p.X = math.Acos(min(max(p.X, -1), 1)) * degrees
	case f.warp == polar:
		angle := math.Atan2(p.X, p.Y) * degrees
		if f.domain != mask.Broadside {
			low, high := f.domain.Range()
			middle := (low + high) / 2
			angle = middle + math.Remainder(90-angle-middle, 360)
		}
		p = r2.Vec{X: angle, Y: f.Window.DB.Low + r2.Norm(p)*f.Window.DB.span()}
	}
	return p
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
