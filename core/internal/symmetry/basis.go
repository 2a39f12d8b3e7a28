package symmetry

import "math"

// Basis is an orthonormal basis of the weights that a group leaves unchanged.
type Basis struct {
	Orbits      []Orbit
	Elements    int
	Coordinates int
}

// Orbit is the elements that a group exchanges. Each has the weight Scale·(x[Column] + j·Sign·x[Column+1]).
type Orbit struct {
	Members []Member
	Column  int
	Complex bool // false where the weight must be real, and so has one coordinate
	Scale   float64
}

// Member is one element of an orbit.
type Member struct {
	Element int
	Sign    float64
}

// Basis returns the basis of the weights that use only active elements.
// An orbit with an inactive member is left out.
func (g Group) Basis(active []bool) *Basis {
	b := &Basis{Elements: len(active)}
	signs, members := make([]float64, len(active)), make([]Member, 0, len(active))
	for n, on := range active {
		if !on || signs[n] != 0 {
			continue
		}
		first, o, whole := len(members), Orbit{Column: b.Coordinates, Complex: true}, true
		members, signs[n] = append(members, Member{n, 1}), 1
		for next := first; next < len(members); next++ {
			for _, op := range g {
				image := Member{op.Image[members[next].Element], members[next].Sign}
				if op.Conjugates {
					image.Sign = -image.Sign
				}
				if signs[image.Element] == 0 {
					members, signs[image.Element], whole = append(members, image), image.Sign, whole && active[image.Element]
				}
				o.Complex = o.Complex && signs[image.Element] == image.Sign
			}
		}
		if !whole {
			continue
		}
		o.Members = members[first:len(members):len(members)]
		o.Scale = 1 / math.Sqrt(float64(len(o.Members)))
		if b.Orbits, b.Coordinates = append(b.Orbits, o), b.Coordinates+1; o.Complex {
			b.Coordinates++
		}
	}
	return b
}

// Weights returns factor times the weights of coordinates x.
func (b *Basis) Weights(x []float64, factor complex128) []complex128 {
	weights := make([]complex128, b.Elements)
	for _, o := range b.Orbits {
		re, im := o.Scale*x[o.Column], 0.0
		if o.Complex {
			im = o.Scale * x[o.Column+1]
		}
		for _, m := range o.Members {
			weights[m.Element] = factor * complex(re, m.Sign*im)
		}
	}
	return weights
}

// Steer writes the rows that give Re and Im of Σ sₙwₙ from the coordinates. A nil im is skipped.
func (b *Basis) Steer(re, im, cos, sin []float64) {
	for k := range b.Orbits {
		o := &b.Orbits[k]
		var c, s, signedC, signedS float64
		for _, m := range o.Members {
			c, s, signedC, signedS = c+cos[m.Element], s+sin[m.Element], signedC+m.Sign*cos[m.Element], signedS+m.Sign*sin[m.Element]
		}
		if re[o.Column] = o.Scale * c; o.Complex {
			re[o.Column+1] = -o.Scale * signedS
		}
		if im != nil {
			if im[o.Column] = o.Scale * s; o.Complex {
				im[o.Column+1] = o.Scale * signedC
			}
		}
	}
}
