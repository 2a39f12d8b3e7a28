// Package lattice finds the lattice that an array's elements stand on, and uses it to apply
// and square the steering matrix without forming it.
package lattice

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Lattice places element n at Centre + (i − (Size[0]−1)/2)·Steps[0] + (j − (Size[1]−1)/2)·Steps[1],
// where (i, j) = Sites[n]. Sites may be empty. A line has Size[1] = 1.
type Lattice struct {
	Centre r3.Vec
	Steps  [2]r3.Vec
	Size   [2]int
	Sites  [][2]int
}

// tolerance is how far, in wavelengths, an element may stand from its site: rounding error, and no more.
const tolerance = 1e-11

// Find returns the lattice of some positions, or nil if they have none with at most maxSites sites.
func Find(positions []r3.Vec, maxSites int) *Lattice {
	if len(positions) < 2 {
		return nil
	}
	steps := shortestSteps(positions)
	// The best guess is the shortest steps. Rows and columns often give a smaller box, or survive more gaps.
	var best *Lattice
	for _, guess := range [][2]r3.Vec{steps, axisSteps(positions)} {
		if l := fit(positions, guess, maxSites); l != nil && (best == nil || l.Size[0]*l.Size[1] < best.Size[0]*best.Size[1]) {
			best = l
		}
	}
	return best
}

// shortestSteps returns the shortest difference of positions, and the shortest one that is not parallel to it.
// It looks only from a sample of the elements.
func shortestSteps(positions []r3.Vec) (steps [2]r3.Vec) {
	for k := range steps {
		least := math.Inf(1)
		for n := 0; n < len(positions); n += 1 + len(positions)/32 {
			for _, p := range positions {
				d := r3.Sub(p, positions[n])
				if size := r3.Norm2(d); size > 0 && size < least*(1-1e-9) && (k == 0 || r3.Norm2(r3.Cross(d, steps[0])) > 1e-12*size*r3.Norm2(steps[0])) {
					least, steps[k] = size, d
				}
			}
		}
	}
	return steps
}

// axisSteps returns the least differences in x and in y.
func axisSteps(positions []r3.Vec) (steps [2]r3.Vec) {
	for _, p := range positions {
		d := r3.Sub(p, positions[len(positions)/2])
		if x := math.Abs(d.X); x > 1e-6 && (steps[0].X == 0 || x < steps[0].X) {
			steps[0].X = x
		}
		if y := math.Abs(d.Y); y > 1e-6 && (steps[1].Y == 0 || y < steps[1].Y) {
			steps[1].Y = y
		}
	}
	return steps
}

// fit tries the lattice of two steps, each divided by up to 4.
func fit(positions []r3.Vec, steps [2]r3.Vec, maxSites int) *Lattice {
	aa := r3.Norm2(steps[0])
	ab := r3.Dot(steps[0], steps[1])
	bb := r3.Norm2(steps[1])
	if aa == 0 {
		return nil
	}
	if bb == 0 {
		bb = 1
	}
	l := &Lattice{Centre: positions[0], Sites: make([][2]int, len(positions))}
	for axis, mix := range [2][2]float64{{bb, -ab}, {-ab, aa}} {
		dual := r3.Scale(1/(aa*bb-ab*ab), r3.Add(r3.Scale(mix[0], steps[0]), r3.Scale(mix[1], steps[1])))
		parts := subdivision(positions, dual)
		low, high := 0.0, 0.0
		for n, p := range positions {
			index := math.Round(parts * r3.Dot(r3.Sub(p, positions[0]), dual))
			l.Sites[n][axis], low, high = int(index), min(low, index), max(high, index)
		}
		if parts == 0 || high-low >= float64(maxSites) {
			return nil
		}
		for n := range l.Sites {
			l.Sites[n][axis] -= int(low)
		}
		l.Steps[axis] = r3.Scale(1/parts, steps[axis])
		l.Size[axis] = int(high-low) + 1
		l.Centre = r3.Add(l.Centre, r3.Scale((low+high)/2, l.Steps[axis]))
	}
	for n, p := range positions {
		if r3.Norm(r3.Sub(p, l.position(l.Sites[n]))) > tolerance*max(1, r3.Norm(p)) {
			return nil
		}
	}
	if l.Size[0]*l.Size[1] > maxSites {
		return nil
	}
	return l
}

// subdivision returns the least number of parts that makes every coordinate whole, or 0.
func subdivision(positions []r3.Vec, dual r3.Vec) float64 {
next:
	for parts := 1.0; parts <= 4; parts++ {
		for _, p := range positions {
			if index := parts * r3.Dot(r3.Sub(p, positions[0]), dual); math.Abs(index-math.Round(index)) > 1e-6 {
				continue next
			}
		}
		return parts
	}
	return 0
}

func (l *Lattice) position(site [2]int) r3.Vec {
	p := l.Centre
	for axis, step := range l.Steps {
		p = r3.Add(p, r3.Scale(float64(site[axis])-float64(l.Size[axis]-1)/2, step))
	}
	return p
}

// folded rewrites a line as a square about the same centre, whose two tables of phasors are much shorter.
func (l *Lattice) folded() *Lattice {
	length := l.Size[0]
	if l.Size[1] > 1 {
		return l
	}
	columns := 16*max(1, int(math.Round(math.Sqrt(float64(length))/16))) - length%2
	rows := (length + columns - 1) / columns
	rows += (rows*columns - length) % 2
	f := &Lattice{Centre: l.Centre, Steps: [2]r3.Vec{l.Steps[0], r3.Scale(float64(columns), l.Steps[0])}, Size: [2]int{columns, rows}}
	for _, site := range l.Sites {
		index := site[0] + (rows*columns-length)/2
		f.Sites = append(f.Sites, [2]int{index % columns, index / columns})
	}
	return f
}
