package convex

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/lattice"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
)

// coordinates are the variables y of a round's program, and so decide the linear algebra of its steps.
// The plain coordinates are x = T·y, and each step factors a normal matrix of the order of y.
type coordinates interface {
	count() int
	// rows returns φ at some probes, and a function that frees it.
	rows(ctx context.Context, probes []*problem.Probe) (rows program.Rows, release func())
	// fromPlain returns m·T in place of m.
	fromPlain(ctx context.Context, m *dense.Matrix) *dense.Matrix
	// norm returns the form whose value is ‖x‖ = ‖w‖/size.
	norm() form
	// plain returns T·y.
	plain(y []float64) []float64
}

// form is the quadratic form ‖rows·y‖².
type form struct {
	rows      program.Rows
	gram      *dense.Matrix // the upper triangle of rowsᵀrows; nil for the identity
	strongest float64       // for a mean: see gauge.StrongestRMS
}

// addTo adds a multiple of a form's matrix to an upper triangle.
func (f form) addTo(gram *dense.Matrix, factor float64) {
	for i := range gram.Rows {
		if f.gram == nil {
			gram.Row(i)[i] += factor
		} else {
			dense.AddScaled(gram.Row(i)[i:], factor, f.gram.Row(i)[i:])
		}
	}
}

// denseCoordinates are the plain ones, with the steering matrix written out: M·n² for a normal matrix of M rows.
type denseCoordinates struct{ space *space }

func (c denseCoordinates) count() int                  { return c.space.basis.Coordinates }
func (c denseCoordinates) norm() form                  { return form{rows: program.Identity(c.count())} }
func (c denseCoordinates) plain(y []float64) []float64 { return y[:c.count()] }

func (denseCoordinates) fromPlain(_ context.Context, m *dense.Matrix) *dense.Matrix { return m }

func (c denseCoordinates) rows(ctx context.Context, probes []*problem.Probe) (program.Rows, func()) {
	m := c.space.plainRows(ctx, probes)
	return program.Dense{Matrix: m}, m.Release
}

// latticeCoordinates are the plain ones on a lattice, whose normal matrix is Toeplitz plus Hankel: M·n + n².
type latticeCoordinates struct {
	denseCoordinates
	lattice *lattice.Steering
}

func (c latticeCoordinates) rows(ctx context.Context, probes []*problem.Probe) (program.Rows, func()) {
	if len(probes) == 0 {
		return c.denseCoordinates.rows(ctx, probes)
	}
	waves := make([]r3.Vec, len(probes))
	for i, probe := range probes {
		waves[i] = c.space.wave(probe).Element
	}
	rows := c.lattice.Rows(waves)
	return rows, rows.Release
}

// whitenedCoordinates make the columns of a nearly singular steering matrix orthonormal.
type whitenedCoordinates struct {
	denseCoordinates
	whitener, gram *dense.Matrix // T, and TᵀT
}

func (c whitenedCoordinates) norm() form {
	return form{rows: program.Upper{Dense: program.Dense{Matrix: c.whitener}}, gram: c.gram}
}

func (c whitenedCoordinates) plain(y []float64) []float64 {
	x := make([]float64, c.count())
	c.whitener.MulVec(x, y)
	return x
}

func (c whitenedCoordinates) fromPlain(ctx context.Context, m *dense.Matrix) *dense.Matrix {
	defer m.Release()
	product := dense.BorrowBlank(m.Rows, m.Cols)
	dense.MulUpper(ctx, product, m, c.whitener)
	return product
}

func (c whitenedCoordinates) rows(ctx context.Context, probes []*problem.Probe) (program.Rows, func()) {
	m := c.fromPlain(ctx, c.space.plainRows(ctx, probes))
	return program.Dense{Matrix: m}, m.Release
}

func isWhitened(c coordinates) bool {
	_, ok := c.(whitenedCoordinates)
	return ok
}

func isLattice(c coordinates) bool {
	_, ok := c.(latticeCoordinates)
	return ok
}
