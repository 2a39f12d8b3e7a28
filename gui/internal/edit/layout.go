package edit

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/plotting"
)

// Symmetry is what an edit to the layout keeps.
type Symmetry int

// The symmetries, about the middle of the array.
const (
	NoSymmetry    Symmetry = iota
	ThroughCentre          // each element has a twin opposite
	BothAxes               // and mirror images left to right, and top to bottom
)

// flips returns the signs that x and y take in each image of an element, its own first.
func (s Symmetry) flips() []r2.Vec {
	return []r2.Vec{{X: 1, Y: 1}, {X: -1, Y: -1}, {X: -1, Y: 1}, {X: 1, Y: -1}}[:1<<s]
}

func flipped(v, flip r2.Vec) r2.Vec { return r2.Vec{X: v.X * flip.X, Y: v.Y * flip.Y} }

// Layout edits elements on one picture of them. Elements are given by their indices, from 0.
type Layout struct {
	Positions []r3.Vec
	Frame     plotting.Frame
	Symmetry  Symmetry
}

func flat(p r3.Vec) r2.Vec { return r2.Vec{X: p.X, Y: p.Y} }

// ElementAt returns the element at a point of the picture.
func (l Layout) ElementAt(at r2.Vec) (index int, found bool) {
	least := 1.5 * reach
	for i, p := range l.Positions {
		if distance := r2.Norm(r2.Sub(l.Frame.Place(flat(p)), at)); distance < least {
			index, found, least = i, true, distance
		}
	}
	return index, found
}

// Within returns the elements in a box of the picture.
func (l Layout) Within(box r2.Box) []int {
	var indices []int
	for i, p := range l.Positions {
		if at := l.Frame.Place(flat(p)); at.X >= box.Min.X && at.X <= box.Max.X && at.Y >= box.Min.Y && at.Y <= box.Max.Y {
			indices = append(indices, i)
		}
	}
	return indices
}

// imager returns functions that give the image of a point, and the element that lies at a point.
func (l Layout) imager() (image func(p, flip r2.Vec) r2.Vec, find func(p r2.Vec) (int, bool)) {
	low, high := bounds(l.Positions)
	centre := flat(r3.Scale(0.5, r3.Add(low, high)))
	grain := 1e-6 * max(r3.Norm(r3.Sub(high, low)), 1e-9)
	cell := func(p r2.Vec) [2]float64 {
		return [2]float64{math.Round((p.X-centre.X)/grain) + 0, math.Round((p.Y-centre.Y)/grain) + 0}
	}
	sites := make(map[[2]float64]int, len(l.Positions))
	for i, p := range l.Positions {
		sites[cell(flat(p))] = i
	}
	return func(p, flip r2.Vec) r2.Vec { return r2.Add(centre, flipped(r2.Sub(p, centre), flip)) },
		func(p r2.Vec) (int, bool) {
			i, found := sites[cell(p)]
			return i, found
		}
}

// images returns, for the elements and those that the symmetry ties to them, the signs that a step takes there.
// An element on a mirror is its own image, and so cannot leave the mirror: that sign is 0.
func (l Layout) images(indices []int) map[int]r2.Vec {
	signs := make(map[int]r2.Vec, len(indices))
	if l.Symmetry == NoSymmetry { // which spares a large array the search for images
		for _, i := range indices {
			signs[i] = r2.Vec{X: 1, Y: 1}
		}
		return signs
	}
	image, find := l.imager()
	for _, i := range indices {
		if _, done := signs[i]; done {
			continue
		}
		orbit := map[int]r2.Vec{i: {X: 1, Y: 1}}
		for _, flip := range l.Symmetry.flips()[1:] {
			twin, found := find(image(flat(l.Positions[i]), flip))
			if earlier, seen := orbit[twin]; found && seen {
				orbit[twin] = r2.Vec{X: math.Trunc((earlier.X + flip.X) / 2), Y: math.Trunc((earlier.Y + flip.Y) / 2)}
			} else if found {
				orbit[twin] = flip
			}
		}
		maps.Copy(signs, orbit)
	}
	return signs
}

// Tied returns the elements with those that the symmetry ties to them, in order.
func (l Layout) Tied(indices []int) []int {
	if l.Symmetry == NoSymmetry {
		return slices.Compact(slices.Sorted(slices.Values(indices)))
	}
	return slices.Sorted(maps.Keys(l.images(indices)))
}

// snap rounds a length to a step that is a few points wide.
func (l Layout) snap(v r2.Vec, free bool) r2.Vec {
	perPoint := (l.Frame.Window.X.High - l.Frame.Window.X.Low) / l.Frame.Area.Size().X
	decade := math.Pow(10, math.Floor(math.Log10(perPoint)))
	one := func(x float64) float64 { return snap(x, perPoint, free, decade, 5*decade, 10*decade, 25*decade) }
	return r2.Vec{X: one(v.X), Y: one(v.Y)}
}

// Move returns the gesture that drags elements from a point of the picture. The first of them leads.
func (l Layout) Move(indices []int, from r2.Vec) Gesture {
	signs := l.images(indices)
	return Gesture{Label: "Move elements", Apply: func(d *design.Design, p Pointer) {
		step := l.snap(r2.Sub(l.Frame.Data(p.At), l.Frame.Data(from)), p.Free)
		if step == (r2.Vec{}) {
			return
		}
		detach(d)
		for i, sign := range signs {
			at, by := &d.Array.Positions[i], flipped(step, sign)
			at.X, at.Y = at.X+by.X, at.Y+by.Y
		}
	}}
}

// Place puts an element at a position, and moves those that the symmetry ties to it to match.
func (l Layout) Place(d *design.Design, index int, to r3.Vec) {
	detach(d)
	step := r3.Sub(to, l.Positions[index])
	for i, sign := range l.images([]int{index}) {
		d.Array.Positions[i] = r3.Add(l.Positions[i], r3.Vec{X: sign.X * step.X, Y: sign.Y * step.Y, Z: step.Z})
	}
	d.Array.Positions[index] = to
}

// Add returns the gesture that adds an element, with its images, where there is none.
func (l Layout) Add() Gesture {
	image, find := l.imager()
	return Gesture{Label: "Add element", Click: true, Apply: func(d *design.Design, p Pointer) {
		at := l.snap(l.Frame.Data(p.At), p.Free)
		detach(d)
		for _, flip := range l.Symmetry.flips() {
			site := tidyPoint(image(at, flip))
			added := r3.Vec{X: site.X, Y: site.Y}
			if _, taken := find(r2.Vec(site)); !taken && !slices.Contains(d.Array.Positions, added) {
				addElement(d, added)
			}
		}
	}}
}
