package plotting

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// Marked returns the layout with what a valid design says of its elements: their subarrays and rotations,
// and a placement's outline, keep-out areas and pinned elements. What does not fit the Positions is not drawn.
func (l Layout) Marked(d *design.Design) Layout {
	l.Groups, _ = d.Subarrays()
	l.Bearings = nil
	own := ownAxis(d)
	for _, turn := range d.Array.Turns() {
		axes := turn.Axes()
		l.Bearings = append(l.Bearings, Bearing{Along: axes[own], Facing: axes[2]})
	}
	place := &d.Placement
	l.KeepOut, l.Outline, l.Pinned = place.KeepOut, nil, nil
	for _, number := range place.Pinned {
		l.Pinned = append(l.Pinned, number-1)
	}
	switch {
	case !place.Move:
	case place.Radius > 0:
		l.Outline = &mask.Shape{Kind: mask.Circle, Radius: place.Radius}
	case place.Size[0] > 0:
		l.Outline = &mask.Shape{Kind: mask.Rectangle, Half: mask.Point{X: place.Size[0] / 2, Y: place.Size[1] / 2}}
	}
	return l
}

// ownAxis returns which of an element's own axes its wire, or its linear polarisation, lies along.
func ownAxis(d *design.Design) int {
	e := &d.Element
	switch {
	case e.Kind == design.Dipole || e.Kind == design.Sine:
		return slices.Index([]design.Axis{design.X, design.Y, design.Z}, cmp.Or(e.Axis, design.Z))
	case cmp.Or(e.Polarisation, design.Polarisation(d.Mask.Polarisation)) == design.LudwigY:
		return 1
	default:
		return 0
	}
}

// Bearing is how an element is turned: the unit vectors of its wire or its polarisation, and of its own z.
type Bearing struct{ Along, Facing r3.Vec }

func (l *Layout) turned() bool { return len(l.Bearings) == len(l.Positions) && len(l.Positions) > 0 }

func (l *Layout) grouped() bool { return len(l.Groups) == len(l.Positions) && len(l.Positions) > 0 }

// sharesSites reports whether the first element has another at its position, as dual-polarised ones have.
func (l *Layout) sharesSites() bool {
	return l.turned() && slices.Contains(l.Positions[1:], l.Positions[0])
}

// inPicture returns a vector of the array as a step of the picture.
func (l *Layout) inPicture(v r3.Vec, length float64) r2.Vec {
	flat := l.flat(v)
	return xy(length*flat.X, -length*flat.Y)
}

func (l *Layout) drawBar(p *painter, pen pen, n int, at r2.Vec, reach float64) {
	half := l.inPicture(l.Bearings[n].Along, reach)
	p.line(pen, r2.Sub(at, half), r2.Add(at, half))
}

// drawBearings draws, under the discs, a stroke along each element and a pointer where it faces.
func (l *Layout) drawBearings(p *painter, f Frame, radius float64) {
	asBars := l.sharesSites()
	for n := 0; n < len(l.Positions) && radius > crowded; n++ {
		at := f.place(l.at(n))
		if !asBars {
			l.drawBar(p, solid(p.ink, 1.4), n, at, 1.35*radius+1)
		}
		ahead := l.inPicture(l.Bearings[n].Facing, 2.2*radius)
		if r2.Norm(ahead) > radius {
			side := r2.Scale(0.55*radius, r2.Unit(xy(ahead.Y, -ahead.X)))
			p.fill(p.faint, r2.Add(at, side), r2.Add(at, ahead), r2.Sub(at, side))
		}
	}
}

// numberBars writes each number past the end of its element's bar, if there is room.
func (l *Layout) numberBars(p *painter, f Frame, radius, gap float64) {
	const leastGap = 44 // points
	for n := 0; n < len(l.Positions) && gap >= leastGap; n++ {
		at := r2.Add(f.place(l.at(n)), l.inPicture(l.Bearings[n].Along, 1.2*radius+8))
		if p.shows(at) {
			p.text(lettering{size: 9, align: centred, colour: p.ink}, at, strconv.Itoa(n+1))
		}
	}
}

func (l *Layout) drawPlacement(p *painter, f Frame) {
	for _, area := range l.KeepOut {
		border := f.outline(area)
		p.fill(faded(p.ceiling, 0.18), border...)
		p.line(solid(p.ceiling, 1.4), border...)
	}
	if l.Outline == nil {
		return
	}
	p.line(dashed(p.floor, 1.6), f.outline(*l.Outline)...)
	if isLine := l.Outline.Kind == mask.Rectangle && l.Outline.Half.Y == 0; isLine {
		for _, corner := range l.Outline.Vertices()[:2] {
			end := f.place(r2.Vec(corner))
			p.line(solid(p.floor, 1.6), xy(end.X, end.Y-12), xy(end.X, end.Y+12))
		}
	}
}

func (p *painter) pinMark(at r2.Vec, reach float64) {
	p.outline(solid(p.ink, 1.5), r2.NewBox(at.X-reach, at.Y-reach, at.X+reach, at.Y+reach))
}

// tileColours are light enough to lie behind the elements in both themes.
var tileColours = []uint32{0x56b4e9, 0xe69f00, 0x009e73, 0xcc79a7, 0xe0d030, 0x7a68d8, 0xd55e00, 0x8a9aa8}

func tileColour(index int) color.NRGBA { return faded(rgb(tileColours[index%len(tileColours)]), 0.38) }

// drawTiles lays a cell in its subarray's colour under each element.
func (l *Layout) drawTiles(p *painter, f Frame, pitch float64) {
	cell := l.cell(pitch)
	colours, done := l.colourGroups(cell), make(map[r2.Vec]bool, len(l.Groups))
	for n, group := range l.Groups {
		at := l.at(n)
		if done[at] || group < 0 {
			continue
		}
		done[at] = true
		box := r2.Box{Min: f.place(r2.Sub(at, r2.Scale(0.5, cell))), Max: f.place(r2.Add(at, r2.Scale(0.5, cell)))}
		p.fill(tileColour(colours[group]), box.Canon().Vertices()...)
	}
}

// cell returns the room that an element has along x and along y: a lattice's spacings, and otherwise the pitch.
func (l *Layout) cell(pitch float64) r2.Vec {
	const longest = 3 // pitches
	gap := func(counts func(step r2.Vec) bool, length func(step r2.Vec) float64) float64 {
		typical := l.typicalGap(func(step r2.Vec) float64 {
			if !counts(step) {
				return 0
			}
			return length(step)
		})
		if typical == 0 || typical > longest*pitch {
			return pitch
		}
		return typical
	}
	isLevel := func(step r2.Vec) bool { return math.Abs(step.Y) < pitch/2 }
	return xy(gap(isLevel, func(step r2.Vec) float64 { return math.Abs(step.X) }),
		gap(func(step r2.Vec) bool { return !isLevel(step) }, func(step r2.Vec) float64 { return math.Abs(step.Y) }))
}

// colourGroups gives each subarray the first colour, from its own turn on, that no subarray beside it has.
func (l *Layout) colourGroups(cell r2.Vec) []int {
	// Squares larger than a cell, so that neighbours lie in the same square or in adjacent ones.
	type square struct{ x, y int32 }
	squares := make([][]square, max(slices.Max(l.Groups)+1, 0))
	for n, group := range l.Groups {
		own := square{int32(math.Floor(l.at(n).X / (1.1 * cell.X))), int32(math.Floor(l.at(n).Y / (1.1 * cell.Y)))}
		if group >= 0 {
			squares[group] = append(squares[group], own)
		}
	}
	colours, used := make([]int, len(squares)), map[square]uint8{} // a bit for each colour in a square
	for group, covered := range squares {
		var taken uint8
		for _, own := range covered {
			for k := range int32(9) {
				taken |= used[square{own.x + k%3 - 1, own.y + k/3 - 1}]
			}
		}
		colour := group % len(tileColours)
		for tries := 0; tries < len(tileColours) && taken&(1<<colour) != 0; tries++ {
			colour = (colour + 1) % len(tileColours)
		}
		colours[group] = colour
		for _, own := range covered {
			used[own] |= 1 << colour
		}
	}
	return colours
}
