// Package program writes limits on linear maps of some coordinates as a conic problem, and serves as its
// operator. It forms the normal matrix with one pass over each map, however many limits share a row.
package program

import (
	"slices"

	"beamstudio/core/conic"
	"beamstudio/core/internal/numeric/dense"
)

// Scalars is how many variables follow the coordinates and may appear in any limit.
const Scalars = 4

// Radius is the side of a limit that does not depend on the coordinates:
// Constant + Σ Shared[k]·(scalar k), plus variable number Own if that is not 0.
type Radius struct {
	Constant float64
	Shared   [Scalars]float64
	Own      int
}

// Line is the limit A·y[Row] + B·y[Row+1] ≤ Radius.
type Line struct {
	Row  int
	A, B float64
	Radius
}

// Disc is the limit |Gain·(y[Row] + j·y[Row+1]) − Centre| ≤ Radius.
type Disc struct {
	Row    int
	Gain   float64
	Centre complex128
	Radius
}

// Block is the limits on one map y = Rows·x.
type Block struct {
	Rows  Rows
	Lines []Line
	Discs []Disc
}

// Ball is the limit Gain·‖Rows·x‖ ≤ Radius, with no variable of its own.
type Ball struct {
	Rows Rows
	Gram *dense.Matrix // the upper triangle of RowsᵀRows; nil for Identity
	Gain float64
	Radius
}

// Plane is the limit Normal·x ≤ Offset, on all the variables.
type Plane struct {
	Normal []float64
	Offset float64
}

// Program is a conic problem whose variables are the coordinates, the scalars and then any own ones.
// Its slacks and multipliers are in this order: the blocks' lines, the planes, the blocks' discs, the balls.
type Program struct {
	Coordinates int
	Cost        []float64
	Blocks      []Block
	Planes      []Plane
	Balls       []Ball
	A           [][]float64
	B           []float64
}

// Conic returns the program in the solver's form, and a function that frees that.
func (p *Program) Conic() (problem *conic.Problem, release func()) {
	var cones conic.Cones
	size := len(p.Planes)
	for _, b := range p.Blocks {
		size += len(b.Lines) + 3*len(b.Discs)
		cones.SecondOrder = slices.Grow(cones.SecondOrder, len(b.Discs)+len(p.Balls))
	}
	for _, b := range p.Balls {
		size += 1 + b.Rows.Len()
	}
	h := make([]float64, 0, size)
	for _, b := range p.Blocks {
		for i := range b.Lines {
			h = append(h, b.Lines[i].Constant)
		}
	}
	for _, plane := range p.Planes {
		h = append(h, plane.Offset)
	}
	cones.Linear = len(h)
	for _, b := range p.Blocks {
		for i := range b.Discs {
			d := &b.Discs[i]
			h = append(h, d.Constant, real(d.Centre), imag(d.Centre))
			cones.SecondOrder = append(cones.SecondOrder, 3)
		}
	}
	for _, b := range p.Balls {
		h = append(append(h, b.Constant), make([]float64, b.Rows.Len())...)
		cones.SecondOrder = append(cones.SecondOrder, 1+b.Rows.Len())
	}
	g := newOperator(p, cones.Linear)
	return &conic.Problem{C: p.Cost, G: g, H: h, Cones: cones, A: p.A, B: p.B}, g.memory.Release
}
