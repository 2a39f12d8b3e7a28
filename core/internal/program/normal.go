package program

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/conic"
	"beamstudio/core/internal/numeric/dense"
)

func (g *operator) AddNormal(ctx context.Context, general blas64.General, w *conic.Scaling) {
	dst, lines, cone := (*dense.Matrix)(&general), w.Linear(), 0
	for i := range g.blocks {
		b := &g.blocks[i]
		g.addBlock(ctx, dst, b, lines, w, cone)
		lines, cone = lines[len(b.Lines):], cone+len(b.Discs)
	}
	for i, plane := range g.Planes {
		addOuter(dst, lines[i]*lines[i], plane.Normal)
	}
	for i := range g.Balls {
		beta, v := w.SecondOrder(cone + i)
		g.addBall(dst, &g.Balls[i], beta, v)
	}
}

// addBlock adds a block's limits. Each has a weight on its two rows, a head on its radius,
// and a first and a second between its radius and its rows.
func (g *operator) addBlock(ctx context.Context, dst *dense.Matrix, b *block, lines []float64, w *conic.Scaling, cone int) {
	rows := b.Rows.Len()
	diagonal, next := g.y[:rows+1], g.next[:rows+1]
	clear(diagonal)
	clear(next)
	heads, firsts, seconds := g.heads, g.firsts, g.seconds
	for i := range b.Lines {
		l, weight := &b.Lines[i], lines[i]*lines[i]
		heads[i], firsts[i], seconds[i] = weight, weight*l.A, weight*l.B
		diagonal[l.Row] += firsts[i] * l.A
		if l.B != 0 {
			next[l.Row] += firsts[i] * l.B
			diagonal[l.Row+1] += seconds[i] * l.B
		}
	}
	for i := range b.Discs {
		d, limit := &b.Discs[i], len(b.Lines)+i
		beta, v := w.SecondOrder(cone + i)
		body, mixed := beta*d.Gain*d.Gain, 2*beta*d.Gain*v[0]
		heads[limit], firsts[limit], seconds[limit] = beta*(2*v[0]*v[0]-1), mixed*v[1], mixed*v[2]
		diagonal[d.Row] += body * (1 + 2*v[1]*v[1])
		next[d.Row] += body * 2 * v[1] * v[2]
		diagonal[d.Row+1] += body * (1 + 2*v[2]*v[2])
	}
	b.Rows.AddNormal(ctx, dst, diagonal[:rows], next[:rows])
	for k, shares := range &b.shares {
		if shares != nil {
			g.addScalar(dst, b, k)
		}
	}
	for _, limit := range b.owners {
		g.addOwn(dst, b, limit)
	}
}

// addScalar adds a scalar's products with the coordinates, itself and the later scalars.
func (g *operator) addScalar(dst *dense.Matrix, b *block, k int) {
	n, shares := g.Coordinates, b.shares[k]
	cross := g.cross[:b.Rows.Len()+1]
	clear(cross)
	for i, share := range shares {
		row := b.row(i)
		cross[row] -= share * g.firsts[i]
		if second := g.seconds[i]; second != 0 {
			cross[row+1] -= share * second
		}
	}
	column := dense.BorrowVector(n)
	defer column.Release()
	clear(column.Data)
	b.Rows.AddTrans(column.Data, cross)
	for j, v := range column.Data {
		dst.Data[j*dst.Stride+n+k] += v
	}
	weighted := floats.MulTo(g.cross[:len(shares)], shares, g.heads[:len(shares)])
	for l := k; l < Scalars; l++ {
		dst.Row(n + k)[n+l] += dense.Dot(b.shares[l], weighted)
	}
}

// addOwn adds the products of a limit's own variable.
func (g *operator) addOwn(dst *dense.Matrix, b *block, limit int) {
	r, row := b.radius(limit), b.row(limit)
	for k, share := range &r.Shared {
		dst.Row(g.Coordinates + k)[r.Own] += g.heads[limit] * share
	}
	dst.Row(r.Own)[r.Own] += g.heads[limit]
	addToColumn(dst, r.Own, -g.firsts[limit], b.Rows, row)
	if second := g.seconds[limit]; second != 0 {
		addToColumn(dst, r.Own, -second, b.Rows, row+1)
	}
}

// addBall adds β·(2uuᵀ − rrᵀ + QᵀQ), where r and Q are the ball's rows of G and u = v₀r + Qᵀv₁.
func (g *operator) addBall(dst *dense.Matrix, b *Ball, beta float64, v []float64) {
	n := g.Coordinates
	u, head := make([]float64, n+Scalars), make([]float64, n+Scalars)
	b.Rows.AddTrans(u, v[1:])
	floats.Scale(b.Gain, u)
	for k, share := range b.Shared {
		u[n+k], head[n+k] = -v[0]*share, share
	}
	addOuter(dst, 2*beta, u)
	addOuter(dst, -beta, head)
	factor := beta * b.Gain * b.Gain
	if b.Gram == nil {
		for i := range n {
			dst.Row(i)[i] += factor
		}
		return
	}
	dense.ByUpperRows(n, func(from, to int) {
		for i := from; i < to; i++ {
			dense.AddScaled(dst.Row(i)[i:], factor, b.Gram.Row(i)[i:])
		}
	})
}

// addOuter adds factor·uuᵀ to the upper triangle of dst.
func addOuter(dst *dense.Matrix, factor float64, u []float64) {
	first := max(0, slices.IndexFunc(u, func(v float64) bool { return v != 0 }))
	dense.ByUpperRows(len(u)-first, func(from, to int) {
		for i := first + from; i < first+to; i++ {
			if u[i] != 0 {
				dense.AddScaled(dst.Row(i)[i&^7:], factor*u[i], u[i&^7:])
			}
		}
	})
}
