package plotting

import (
	"cmp"
	"image/color"
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// Layout is the elements seen from +z. Indices count from 0; the numbers drawn count from 1.
type Layout struct {
	Positions []r3.Vec
	Unit      string       // of the positions; empty is wavelengths
	Weights   []complex128 // colours the elements, and crosses those that are 0; optional
	ByPhase   bool         // colour by phase instead of amplitude
	Draft     bool         // the weights are not verified, and are drawn faintly

	Numbers    bool     // drawn where there is room for them
	Dimensions bool     // the width and height of the driven elements
	TooClose   [][2]int // pairs that are marked
	Selected   []int
	Plan       bool // z takes the place of y, for an array that is not flat

	// Marked fills these in from a design.
	Groups   []int     // each element's subarray, from 0, drawn as a coloured tile
	Bearings []Bearing // one for each element
	Outline  *mask.Shape
	KeepOut  []mask.Shape
	Pinned   []int
}

func (l *Layout) unit() string {
	if l.Unit == "" || l.Unit == "wavelength" {
		return "λ"
	}
	return l.Unit
}

func (l *Layout) weighted() bool { return len(l.Weights) == len(l.Positions) && len(l.Weights) > 0 }

func (l *Layout) flat(v r3.Vec) r2.Vec {
	if l.Plan {
		return xy(v.X, v.Z)
	}
	return xy(v.X, v.Y)
}

func (l *Layout) at(n int) r2.Vec { return l.flat(l.Positions[n]) }

// typicalGap returns the median, over a sample of the elements, of the least measure of a step to another, or 0.
// A measure of 0, or of a rounding error, does not count.
func (l *Layout) typicalGap(measure func(step r2.Vec) float64) float64 {
	const sampled, coincident = 17, 1e-9
	var gaps []float64
	for n := 0; n < len(l.Positions); n += 1 + len(l.Positions)/sampled {
		least, from := math.Inf(1), l.at(n)
		for m := range l.Positions {
			if gap := measure(r2.Sub(from, l.at(m))); gap > coincident && gap < least {
				least = gap
			}
		}
		if finite(least) {
			gaps = append(gaps, least)
		}
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}

// pitch is a typical distance between neighbours.
func (l *Layout) pitch() float64 {
	return cmp.Or(l.typicalGap(func(step r2.Vec) float64 { return math.Sqrt(r2.Norm2(step)) }), 1)
}

func (l *Layout) extent(drivenOnly bool) (x, y Range) {
	var xs, ys []float64
	for n := range l.Positions {
		if !drivenOnly || !l.weighted() || l.Weights[n] != 0 {
			xs = append(xs, l.at(n).X)
			ys = append(ys, l.at(n).Y)
		}
	}
	return rangeOf(xs), rangeOf(ys)
}

func (l *Layout) keys(p *painter) []key {
	var keys []key
	if l.weighted() && l.Draft {
		keys = append(keys, dotKey(draftLabel, faded(viridis.at(0.5), 0.45)))
	}
	if l.weighted() && slices.Contains(l.Weights, 0) {
		keys = append(keys, crossKey("Not driven", p.faint))
	}
	if len(l.TooClose) > 0 {
		keys = append(keys, ringKey("Closer than the clearance", p.alarm))
	}
	if l.grouped() {
		keys = append(keys, patchKey("Subarray", tileColour(0)))
	}
	if l.Outline != nil {
		keys = append(keys, lineKey("Outline", dashed(p.floor, 1.6)))
	}
	if len(l.KeepOut) > 0 {
		keys = append(keys, patchKey("Keep out", faded(p.ceiling, 0.3)))
	}
	if len(l.Pinned) > 0 {
		keys = append(keys, key{"Pinned", func(p *painter, at r2.Vec) { p.pinMark(at, 4.5) }})
	}
	return keys
}

func (l Layout) draw(p *painter) Frame {
	upward := "y"
	if l.Plan {
		upward = "z"
		l.Outline, l.KeepOut = nil, nil
	}
	x, y := l.extent(false)
	if l.Outline != nil {
		low, high := l.Outline.Bounds()
		x = rangeOf([]float64{x.Low, x.High, low.X, high.X})
		y = rangeOf([]float64{y.Low, y.High, low.Y, high.Y})
	}
	pitch := l.pitch()
	f := Frame{Area: p.heading(l.keys(p))}
	f.Area.Max.X = max(f.Area.Max.X-p.barRoom(), f.Area.Min.X+8)
	margin := 0.7 * pitch
	if l.Dimensions {
		margin = max(margin, 0.4*pitch+40*max(x.span()/f.Area.Size().X, y.span()/f.Area.Size().Y))
	}
	f.Window = Window{X: p.style.Window.X.or(x.padded(margin)), Y: p.style.Window.Y.or(y.padded(margin))}
	f = f.toScale()
	p.grid(f, axis{title: "x (" + l.unit() + ")"}, axis{title: upward + " (" + l.unit() + ")"})
	if l.weighted() && l.ByPhase {
		p.colourBar(f.Area, cyclic, Range{-180, 180}, axis{title: "Phase", degrees: true})
	} else if l.weighted() {
		p.colourBar(f.Area, viridis, Range{0, 1}, axis{title: "Amplitude, relative to the largest"})
	}

	inside := p.within(f.Area)
	gap := pitch * f.Area.Size().X / f.Window.X.span()
	radius := min(max(0.36*gap, 1.2), 12)
	if l.grouped() {
		l.drawTiles(inside, f, pitch)
	}
	l.drawPlacement(inside, f)
	if l.turned() {
		l.drawBearings(inside, f, radius)
	}
	l.drawMarks(inside, f, radius)
	l.drawElements(inside, f, radius)
	if l.Numbers && l.sharesSites() {
		l.numberBars(inside, f, radius, gap)
	} else if l.Numbers {
		l.drawNumbers(inside, f, radius, gap)
	}
	if l.Dimensions {
		l.drawDimensions(inside, f, radius+14)
	}
	return f
}

func largest(weights []complex128) float64 {
	peak := math.SmallestNonzeroFloat64
	for _, w := range weights {
		peak = max(peak, cmplx.Abs(w))
	}
	return peak
}

func (l *Layout) drawElements(p *painter, f Frame, radius float64) {
	peak, asBars := largest(l.Weights), l.sharesSites()
	mark := func(colour color.NRGBA, n int, at r2.Vec, rim float64) {
		if asBars {
			l.drawBar(p, solid(colour, 0.5*radius+2*rim), n, at, 1.2*radius+rim)
		} else {
			p.dot(colour, at, radius+rim)
		}
	}
	for n := range l.Positions {
		at := f.place(l.at(n))
		switch {
		case !l.weighted():
			mark(faded(p.faint, 0.5), n, at, 0)
		case l.Weights[n] == 0:
			p.cross(solid(p.faint, 1.3), at, min(0.7*radius, 5))
		default:
			colour := viridis.at(cmplx.Abs(l.Weights[n]) / peak)
			if l.ByPhase {
				colour = cyclic.at(0.5 + cmplx.Phase(l.Weights[n])/(2*math.Pi))
			}
			if l.Draft {
				colour = faded(colour, 0.45)
			} else if radius > 3 {
				mark(faded(p.faint, 0.7), n, at, 0.8)
			}
			mark(colour, n, at, 0)
		}
	}
}

// crowded is the radius, in points, under which elements stand too close for a mark round each.
const crowded = 2.5

func (l *Layout) drawMarks(p *painter, f Frame, radius float64) {
	known := func(n int) bool { return n >= 0 && n < len(l.Positions) }
	ringed := map[int]bool{}
	for _, pair := range l.TooClose {
		if !known(pair[0]) || !known(pair[1]) {
			continue
		}
		p.line(solid(p.alarm, 1.6), f.place(l.at(pair[0])), f.place(l.at(pair[1])))
		for _, n := range pair {
			if !ringed[n] {
				ringed[n] = true
				p.ring(solid(p.alarm, 1.6), f.place(l.at(n)), radius+2)
			}
		}
	}
	for _, n := range l.Pinned {
		if known(n) {
			p.pinMark(f.place(l.at(n)), radius+3)
		}
	}
	for _, n := range l.Selected {
		if known(n) && radius > crowded {
			p.ring(solid(p.accent, 2.2), f.place(l.at(n)), radius+3.5)
		} else if known(n) {
			p.dot(p.accent, f.place(l.at(n)), radius+1.5)
		}
	}
}

// drawNumbers writes inside the discs if they are large enough, and otherwise above every few.
func (l *Layout) drawNumbers(p *painter, f Frame, radius, gap float64) {
	style := lettering{size: 9, align: centred, colour: p.ink}
	need := style.width(strconv.Itoa(len(l.Positions)))
	peak := largest(l.Weights)
	taken, onTop := map[[2]int]bool{}, map[[2]int]int{}
	spot := func(at r2.Vec) [2]int { return [2]int{int(at.X), int(at.Y)} }
	for n := range l.Positions {
		onTop[spot(f.place(l.at(n)))] = n
	}
	for n := range l.Positions {
		at := f.place(l.at(n))
		if !p.shows(at) || onTop[spot(at)] != n {
			continue
		}
		style.colour = p.ink
		switch dropped := l.weighted() && l.Weights[n] == 0; {
		case need > 2*radius-1:
			// Crowded: only the first element of each cell of a coarse grid is numbered.
			cell := [2]int{int(at.X / (2*need + 8)), int(at.Y / 30)}
			if gap < need+3 && taken[cell] {
				continue
			}
			taken[cell] = true
			at.Y -= radius + 6
			if gap < 2*radius+10 { // the number would lie on other elements
				half := style.width(strconv.Itoa(n+1))/2 + 1
				at.X = min(max(at.X, f.Area.Min.X+half), f.Area.Max.X-half)
				p.fill(faded(p.paper, 0.85), r2.NewBox(at.X-half, at.Y-5, at.X+half, at.Y+5).Vertices()...)
			}
		case dropped && gap < 34:
			continue
		case dropped:
			style.colour = p.faint
			at.Y -= 10
		case l.weighted():
			style.colour = rgb(0xffffff)
			if w := l.Weights[n]; l.ByPhase && math.Abs(cmplx.Phase(w)) < 1.5 || !l.ByPhase && cmplx.Abs(w) > 0.58*peak {
				style.colour = light.ink
			}
		}
		p.text(style, at, strconv.Itoa(n+1))
	}
}

func (l *Layout) drawDimensions(p *painter, f Frame, offset float64) {
	allX, allY := l.extent(false)
	x, y := l.extent(true)
	measure := func(from, to, outward r2.Vec, length float64) {
		if length <= 0 {
			return
		}
		pen, serif := solid(p.faint, 1), r2.Scale(4, outward)
		from = r2.Add(from, r2.Scale(offset, outward))
		to = r2.Add(to, r2.Scale(offset, outward))
		p.line(pen, from, to)
		p.line(pen, r2.Sub(from, serif), r2.Add(from, serif))
		p.line(pen, r2.Sub(to, serif), r2.Add(to, serif))
		if at := r2.Add(r2.Scale(0.5, r2.Add(from, to)), r2.Scale(9, outward)); p.shows(at) {
			p.text(lettering{colour: p.ink, size: 11, align: centred, upright: outward.X != 0}, at, number(length, 5)+" "+l.unit())
		}
	}
	measure(f.place(xy(x.Low, allY.Low)), f.place(xy(x.High, allY.Low)), xy(0, 1), x.span())
	measure(f.place(xy(allX.High, y.Low)), f.place(xy(allX.High, y.High)), xy(1, 0), y.span())
}
