package program

import (
	"gonum.org/v1/gonum/floats"

	"beamstudio/core/internal/numeric/dense"
)

// operator is a Program's matrix G.
type operator struct {
	*Program
	linear int
	blocks []block
	memory dense.Vector
	// Scratch, each with an entry for every row of the longest map or limit of a block, and one to spare.
	y, next, cross, heads, firsts, seconds []float64
}

// block is a Block with the variable parts of its radii laid out by scalar, for the lines and then the discs.
type block struct {
	*Block
	shares [Scalars][]float64 // nil for a scalar that no radius has
	owners []int              // the limits that have a variable of their own
}

func (b *Block) limits() int { return len(b.Lines) + len(b.Discs) }

func (b *Block) radius(limit int) *Radius {
	if limit < len(b.Lines) {
		return &b.Lines[limit].Radius
	}
	return &b.Discs[limit-len(b.Lines)].Radius
}

func (b *Block) row(limit int) int {
	if limit < len(b.Lines) {
		return b.Lines[limit].Row
	}
	return b.Discs[limit-len(b.Lines)].Row
}

func newOperator(p *Program, linear int) *operator {
	longest := 0
	for _, b := range p.Blocks {
		longest = max(longest, b.Rows.Len(), b.limits())
	}
	for _, b := range p.Balls {
		longest = max(longest, b.Rows.Len())
	}
	g := &operator{Program: p, linear: linear}
	scratch := []*[]float64{&g.y, &g.next, &g.cross, &g.heads, &g.firsts, &g.seconds}
	length := dense.Pad(longest + 1)
	g.memory = dense.BorrowVector((len(scratch) + Scalars*len(p.Blocks)) * length)
	free := g.memory.Data
	zeros := func() []float64 {
		taken := free[:length]
		free = free[length:]
		clear(taken)
		return taken
	}
	for _, v := range scratch {
		*v = zeros()
	}
	for i := range p.Blocks {
		g.blocks = append(g.blocks, layOut(&p.Blocks[i], zeros))
	}
	return g
}

func layOut(given *Block, zeros func() []float64) block {
	b := block{Block: given}
	for i := range b.limits() {
		r := b.radius(i)
		if r.Own > 0 {
			b.owners = append(b.owners, i)
		}
		for k, share := range &r.Shared {
			if share == 0 {
				continue
			}
			if b.shares[k] == nil {
				b.shares[k] = zeros()[:b.limits()]
			}
			b.shares[k][i] = share
		}
	}
	return b
}

// radii sets dst to the variable parts of the block's radii.
func (b *block) radii(dst, x, scalars []float64) {
	clear(dst)
	for k, shares := range &b.shares {
		dense.AddScaled(dst, scalars[k], shares)
	}
	for _, i := range b.owners {
		dst[i] += x[b.radius(i).Own]
	}
}

// lessRadii takes the adjoint of radii from x.
func (b *block) lessRadii(x, scalars, z []float64) {
	for k, shares := range &b.shares {
		scalars[k] -= dense.Dot(shares, z)
	}
	for _, i := range b.owners {
		x[b.radius(i).Own] -= z[i]
	}
}

func (g *operator) Mul(dst, x []float64) {
	lines := dst
	cones := dst[g.linear:]
	y := g.y
	scalars := x[g.Coordinates:][:Scalars]
	for k := range g.blocks {
		b := &g.blocks[k]
		radii := g.heads[:b.limits()]
		b.radii(radii, x, scalars)
		b.Rows.Mul(y, x)
		for i := range b.Lines {
			l := &b.Lines[i]
			lines[i] = l.A*y[l.Row] + l.B*y[l.Row+1] - radii[i]
		}
		for i, radius := range radii[len(b.Lines):] {
			d := &b.Discs[i]
			cones[3*i] = -radius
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
		cones[0], cones = -dense.Dot(b.Shared[:], scalars), cones[1+len(body):]
	}
}

func (g *operator) MulTrans(dst, z []float64) {
	clear(dst)
	lines := z
	cones := z[g.linear:]
	y := g.y
	scalars := dst[g.Coordinates:][:Scalars]
	for k := range g.blocks {
		b := &g.blocks[k]
		clear(y[:b.Rows.Len()+1])
		for i := range b.Lines {
			l := &b.Lines[i]
			y[l.Row] += l.A * lines[i]
			if l.B != 0 {
				y[l.Row+1] += l.B * lines[i]
			}
		}
		heads := g.heads[copy(g.heads, lines[:len(b.Lines)]):]
		for i := range b.Discs {
			d := &b.Discs[i]
			heads[i] = cones[3*i]
			y[d.Row] += d.Gain * cones[3*i+1]
			y[d.Row+1] += d.Gain * cones[3*i+2]
		}
		b.lessRadii(dst, scalars, g.heads)
		b.Rows.AddTrans(dst, y)
		lines, cones = lines[len(b.Lines):], cones[3*len(b.Discs):]
	}
	for i, plane := range g.Planes {
		dense.AddScaled(dst, lines[i], plane.Normal)
	}
	for _, b := range g.Balls {
		rows := b.Rows.Len()
		b.Rows.AddTrans(dst, floats.ScaleTo(y[:rows], b.Gain, cones[1:1+rows]))
		dense.AddScaled(scalars, -cones[0], b.Shared[:])
		cones = cones[1+rows:]
	}
}
