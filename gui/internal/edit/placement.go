package edit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// Placing is what the solver may do to the layout.
type Placing int

// The ways of placing.
const (
	AsGiven Placing = iota
	Thinning
	Moving
)

// PlacingOf returns what a placement lets the solver do.
func PlacingOf(p *design.Placement) Placing {
	switch {
	case p.Move:
		return Moving
	case p.Count > 0:
		return Thinning
	default:
		return AsGiven
	}
}

// SetPlacing has the layout designed, from likely numbers, or left alone. A layout is designed for equal weights,
// unless the feed has chosen others, and for the lowest sidelobes if the design asks for nothing else.
func SetPlacing(d *design.Design, to Placing) {
	const fill = 0.6 // about where thinned grids have their lowest sidelobes
	old := d.Placement
	if to == AsGiven {
		d.Placement = design.Placement{}
		if d.Feed.Weights == design.Equal {
			d.Feed.Weights = ""
		}
		return
	}
	points, _ := d.Array.Layout()
	d.Placement = design.Placement{KeepOut: old.KeepOut, Pinned: old.Pinned, Symmetry: old.Symmetry}
	if to == Thinning {
		d.Placement.Count = max(2*int(fill*float64(len(points)-len(d.Array.Off))/2), 1) // even, for either symmetry
	} else {
		d.Placement.Move = true
		d.Placement.MinSpacing = threeFigures(wavelength(d) / 2)
		SetOutline(d, likelyOutline(d))
	}
	if PlacingOf(&old) == AsGiven {
		d.Feed.Weights = cmp.Or(d.Feed.Weights, design.Equal)
	}
	countsItself := to == Thinning && d.Goal.Kind == design.Elements
	if d.Goal.Kind == design.Norm || countsItself {
		own := d.Array
		d.Array = aperture(d) // so that a new main lobe is as narrow as the layout will make it
		SetGoal(d, design.Sidelobe)
		d.Array = own
	}
}

// aperture returns an array as large as the design's may become: its own, or the corners of its outline.
func aperture(d *design.Design) design.Array {
	p := &d.Placement
	if !p.Move {
		return d.Array
	}
	x, y := max(p.Size[0]/2, p.Radius), max(p.Size[1]/2, p.Radius)
	corners := slices.Compact([]r3.Vec{{X: -x, Y: -y}, {X: -x, Y: y}, {X: x, Y: y}, {X: x, Y: -y}})
	return design.Array{Kind: design.Positions, Unit: d.Array.Unit, Positions: corners}
}

func threeFigures(x float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(x))-2)
	return Tidy(math.Round(x/step) * step)
}

// Outline is the figure within which elements move.
type Outline int

// The outlines.
const (
	OnLine Outline = iota
	InRectangle
	InDisc
)

// OutlineOf returns the outline of a placement that moves elements.
func OutlineOf(p *design.Placement) Outline {
	switch {
	case p.Radius > 0:
		return InDisc
	case p.Size[1] > 0:
		return InRectangle
	default:
		return OnLine
	}
}

func likelyOutline(d *design.Design) Outline {
	points, _ := d.Array.Layout()
	switch low, high := bounds(points); {
	case low.Y == high.Y:
		return OnLine
	case d.Array.Kind == design.Ring || d.Array.Circular:
		return InDisc
	default:
		return InRectangle
	}
}

// SetOutline gives moving elements an outline that holds the array, and has room for them to spread out.
func SetOutline(d *design.Design, to Outline) {
	const spread = 1.4 // of the pitch, over the least spacing
	points, _ := d.Array.Layout()
	low, high := bounds(points)
	p := &d.Placement
	count := float64(max(len(points), 2))
	pitch := spread * cmp.Or(p.MinSpacing, wavelength(d)/2)
	side := pitch * math.Sqrt(count)
	p.Size = [2]float64{}
	p.Radius = 0
	switch size := r3.Sub(high, low); {
	case to == OnLine:
		p.Size[0] = threeFigures(max(pitch*(count-1), size.X))
	case size.Y == 0 && to == InRectangle: // a line says nothing of the area's size
		p.Size = [2]float64{threeFigures(side), threeFigures(side)}
	case to == InRectangle:
		p.Size = [2]float64{threeFigures(max(side, size.X)), threeFigures(max(side, size.Y))}
	default:
		p.Radius = threeFigures(max(side/math.Sqrt(math.Pi), size.Y/2))
	}
}

// AddKeepOut adds a disc to keep out of, at the middle, to be moved and sized.
func AddKeepOut(d *design.Design) {
	disc := mask.Shape{Kind: mask.Circle, Radius: threeFigures(0.6 * wavelength(d))}
	d.Placement.KeepOut = append(d.Placement.KeepOut, disc)
}

// scalePlacement multiplies a placement's lengths, for another unit.
func scalePlacement(p *design.Placement, scale float64) {
	for _, length := range []*float64{&p.MinSpacing, &p.Size[0], &p.Size[1], &p.Radius} {
		*length = math.Round(*length*scale*1e12) / 1e12
	}
	for i := range p.KeepOut {
		area := &p.KeepOut[i]
		ScaleShape(area, scale*Size(*area))
		MoveShape(area, tidyPoint(r2.Scale(scale, r2.Vec(Centre(*area)))))
	}
}

// HoldElements pins elements where they stand in a layout that is designed or, if all of them are pinned, frees them.
func HoldElements(d *design.Design, indices []int) {
	toggle(&d.Placement.Pinned, &d.Array.Off, indices)
}

// Grip is a handle of an area to keep out of.
type Grip struct {
	At      r2.Vec
	Gesture Gesture
}

// KeepOutGrips returns two handles for each area: one at its left that moves it, and one at its right that sizes it.
func (l Layout) KeepOutGrips(areas []mask.Shape) []Grip {
	var grips []Grip
	for i, area := range areas {
		centre := r2.Vec(Centre(area))
		half := r2.Vec{X: Size(area)}
		move := func(d *design.Design, p Pointer) {
			MoveShape(&d.Placement.KeepOut[i], mask.Point(l.snap(r2.Add(l.Frame.Data(p.At), half), p.Free)))
		}
		resize := func(d *design.Design, p Pointer) {
			if size := l.snap(r2.Sub(l.Frame.Data(p.At), centre), p.Free).X; size > 0 {
				ScaleShape(&d.Placement.KeepOut[i], size)
			}
		}
		grips = append(grips,
			Grip{l.Frame.Place(r2.Sub(centre, half)), Gesture{Label: "Move keep-out area", Apply: move}},
			Grip{l.Frame.Place(r2.Add(centre, half)), Gesture{Label: "Resize keep-out area", Apply: resize}})
	}
	return grips
}

// Holds reports whether a point of the picture is within reach of the grip.
func (g Grip) Holds(at r2.Vec) bool { return r2.Norm(r2.Sub(g.At, at)) < reach }
