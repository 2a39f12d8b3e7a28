package program

import (
	"context"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/conic"
	"beamstudio/core/internal/numeric/dense"
)

// operator is a Program's matrix G.
type operator struct {
	*Program
	linear int
	// Scratch, each with an entry for every row of the longest map, and one to spare.
	y, next []float64
	cross   [Scalars][]float64
}

func newOperator(p *Program, linear int) *operator {
	longest := 0
	for _, b := range p.Blocks {
		longest = max(longest, b.Rows.Len())
	}
	for _, b := range p.Balls {
		longest = max(longest, b.Rows.Len())
	}
	g := &operator{Program: p, linear: linear, y: make([]float64, longest+1), next: make([]float64, longest+1)}
	for k := range g.cross {
		g.cross[k] = make([]float64, longest+1)
	}
	return g
}

// value returns the variable part of a radius.
func (r *Radius) value(x []float64, scalars *[Scalars]float64) float64 {
	v := r.Shared[0]*scalars[0] + r.Shared[1]*scalars[1] + r.Shared[2]*scalars[2] + r.Shared[3]*scalars[3]
	if r.Own > 0 {
		v += x[r.Own]
	}
	return v
}

// spread is the adjoint of value.
func (r *Radius) spread(x []float64, scalars *[Scalars]float64, z float64) {
	scalars[0] += z * r.Shared[0]
	scalars[1] += z * r.Shared[1]
	scalars[2] += z * r.Shared[2]
	scalars[3] += z * r.Shared[3]
	if r.Own > 0 {
		x[r.Own] += z
	}
}

func (g *operator) Mul(dst, x []float64) {
	lines := dst
	cones := dst[g.linear:]
	y := g.y
	scalars := (*[Scalars]float64)(x[g.Coordinates:])
	for _, b := range g.Blocks {
		b.Rows.Mul(y, x)
		for i := range b.Lines {
			l := &b.Lines[i]
			lines[i] = l.A*y[l.Row] + l.B*y[l.Row+1] - l.value(x, scalars)
		}
		for i := range b.Discs {
			d := &b.Discs[i]
			cones[3*i] = -d.value(x, scalars)
			cones[3*i+1] = d.Gain * y[d.Row]
			cones[3*i+2] = d.Gain * y[d.Row+1]
		}
		lines, cones = lines[len(b.Lines):], cones[3*len(b.Discs):]
	}
	for i, plane := range g.Planes {
		lines[i] = dense.Dot(plane.Normal, x)
	}
	for _, b := range g.Balls {
		body := cones[1 : 1+b.Rows.Len()]
		b.Rows.Mul(body, x)
		floats.Scale(b.Gain, body)
		cones[0], cones = -b.value(x, scalars), cones[1+len(body):]
	}
}

func (g *operator) MulTrans(dst, z []float64) {
	clear(dst)
	lines := z
	cones := z[g.linear:]
	y := g.y
	scalars := (*[Scalars]float64)(dst[g.Coordinates:])
	for _, b := range g.Blocks {
		clear(y[:b.Rows.Len()+1])
		for i := range b.Lines {
			l := &b.Lines[i]
			y[l.Row] += l.A * lines[i]
			if l.B != 0 {
				y[l.Row+1] += l.B * lines[i]
			}
			l.spread(dst, scalars, -lines[i])
		}
		for i := range b.Discs {
			d := &b.Discs[i]
			y[d.Row] += d.Gain * cones[3*i+1]
			y[d.Row+1] += d.Gain * cones[3*i+2]
			d.spread(dst, scalars, -cones[3*i])
		}
		b.Rows.AddTrans(dst, y)
		lines, cones = lines[len(b.Lines):], cones[3*len(b.Discs):]
	}
	for i, plane := range g.Planes {
		dense.AddScaled(dst, lines[i], plane.Normal)
	}
	for _, b := range g.Balls {
		rows := b.Rows.Len()
		b.Rows.AddTrans(dst, floats.ScaleTo(y[:rows], b.Gain, cones[1:1+rows]))
		b.spread(dst, scalars, -cones[0])
		cones = cones[1+rows:]
	}
}

func (g *operator) AddNormal(ctx context.Context, general blas64.General, w *conic.Scaling) {
	dst, lines, cone := (*dense.Matrix)(&general), w.Linear(), 0
	for i := range g.Blocks {
		b := &g.Blocks[i]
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

func (g *operator) addBlock(ctx context.Context, dst *dense.Matrix, b *Block, lines []float64, w *conic.Scaling, cone int) {
	rows, n := b.Rows.Len(), g.Coordinates
	diagonal, next := g.y[:rows+1], g.next[:rows+1]
	clear(diagonal)
	clear(next)
	var used [Scalars]bool
	// couple adds a radius's terms: head on itself, and p and q between it and the limit's two rows.
	couple := func(r *Radius, row int, head, p, q float64) {
		for k, share := range &r.Shared {
			if share == 0 {
				continue
			}
			if !used[k] {
				used[k] = true
				clear(g.cross[k])
			}
			g.cross[k][row] -= share * p
			g.cross[k][row+1] -= share * q
			for l, out := k, dst.Data[(n+k)*dst.Stride+n:]; l < Scalars; l++ {
				out[l] += head * share * r.Shared[l]
			}
			if r.Own > 0 {
				dst.Row(n + k)[r.Own] += head * share
			}
		}
		if r.Own > 0 {
			dst.Row(r.Own)[r.Own] += head
			addToColumn(dst, r.Own, -p, b.Rows, row)
			if q != 0 {
				addToColumn(dst, r.Own, -q, b.Rows, row+1)
			}
		}
	}
	for i := range b.Lines {
		l, weight := &b.Lines[i], lines[i]*lines[i]
		diagonal[l.Row] += weight * l.A * l.A
		if l.B != 0 {
			next[l.Row] += weight * l.A * l.B
			diagonal[l.Row+1] += weight * l.B * l.B
		}
		couple(&l.Radius, l.Row, weight, weight*l.A, weight*l.B)
	}
	for i := range b.Discs {
		d := &b.Discs[i]
		beta, v := w.SecondOrder(cone + i)
		body, mixed := beta*d.Gain*d.Gain, 2*beta*d.Gain*v[0]
		diagonal[d.Row] += body * (1 + 2*v[1]*v[1])
		next[d.Row] += body * 2 * v[1] * v[2]
		diagonal[d.Row+1] += body * (1 + 2*v[2]*v[2])
		couple(&d.Radius, d.Row, beta*(2*v[0]*v[0]-1), mixed*v[1], mixed*v[2])
	}
	b.Rows.AddNormal(ctx, dst, diagonal[:rows], next[:rows])
	for k := range used {
		if used[k] {
			column := make([]float64, n)
			b.Rows.AddTrans(column, g.cross[k])
			for j, v := range column {
				dst.Data[j*dst.Stride+n+k] += v
			}
		}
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
	for i := range n {
		if b.Gram == nil {
			dst.Row(i)[i] += beta * b.Gain * b.Gain
		} else {
			dense.AddScaled(dst.Row(i)[i:], beta*b.Gain*b.Gain, b.Gram.Row(i)[i:])
		}
	}
}

// addOuter adds factor·uuᵀ to the upper triangle of dst.
func addOuter(dst *dense.Matrix, factor float64, u []float64) {
	for i, v := range u {
		if v != 0 {
			dense.AddScaled(dst.Row(i)[i&^7:], factor*v, u[i&^7:])
		}
	}
}
