package symmetry

import "math"

// Basis is an orthonormal basis of the weights that a group leaves unchanged.
type Basis struct {
	Orbits      []Orbit
	Elements    int
	Coordinates int

	plain bool // the coordinates are the real and imaginary parts of every weight, in order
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

// Ties are the restrictions that a feed puts on the weights, besides those of a group. The zero value is none.
type Ties struct {
	Control func(element int) int // elements with one control have one weight; it must be under their number
	Real    bool
}

// Basis returns the basis of the weights that use only active elements, and keep some ties.
// An orbit in which an operation takes an element to an inactive one is left out.
func (g Group) Basis(active []bool, ties Ties) *Basis {
	b := &Basis{Elements: len(active)}
	w := orbitWalk{group: g, active: active, ties: ties, signs: make([]float64, len(active))}
	w.members = make([]Member, 0, len(active))
	if ties.Control != nil {
		w.mates = make([][]int, len(active))
		for n, on := range active {
			if on {
				w.mates[ties.Control(n)] = append(w.mates[ties.Control(n)], n)
			}
		}
	}
	for n, on := range active {
		if !on || w.signs[n] != 0 {
			continue
		}
		o, whole := w.from(n)
		if !whole {
			continue
		}
		o.Column = b.Coordinates
		b.Orbits = append(b.Orbits, o)
		b.Coordinates++
		if o.Complex {
			b.Coordinates++
		}
	}
	b.plain = b.Coordinates == 2*b.Elements
	return b
}

// orbitWalk gathers the elements whose weights follow from one another's.
type orbitWalk struct {
	group   Group
	active  []bool
	ties    Ties
	mates   [][]int   // the elements of each control that has not been reached yet
	signs   []float64 // of each element that has been reached
	members []Member
}

// from returns the orbit of an element, and whether all of it is active.
func (w *orbitWalk) from(element int) (o Orbit, whole bool) {
	first := len(w.members)
	o.Complex, whole = !w.ties.Real, true
	reach := func(m Member) {
		if w.signs[m.Element] == 0 {
			w.signs[m.Element] = m.Sign
			w.members = append(w.members, m)
			whole = whole && w.active[m.Element]
		}
		// A weight that is its own conjugate is real.
		o.Complex = o.Complex && w.signs[m.Element] == m.Sign
	}
	reach(Member{element, 1})
	for next := first; next < len(w.members); next++ {
		m := w.members[next]
		for _, op := range w.group {
			image := Member{op.Image[m.Element], m.Sign}
			if op.Conjugates {
				image.Sign = -image.Sign
			}
			reach(image)
		}
		if w.mates != nil {
			control := w.ties.Control(m.Element)
			for _, mate := range w.mates[control] {
				reach(Member{mate, m.Sign})
			}
			w.mates[control] = nil
		}
	}
	o.Members = w.members[first:len(w.members):len(w.members)]
	o.Scale = 1 / math.Sqrt(float64(len(o.Members)))
	return o, whole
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
	if b.plain && im != nil {
		for n, c := range cos[:b.Elements] {
			*(*[2]float64)(re[2*n:]) = [2]float64{c, -sin[n]}
			*(*[2]float64)(im[2*n:]) = [2]float64{sin[n], c}
		}
		return
	}
	for k := range b.Orbits {
		o := &b.Orbits[k]
		var c, s, signedC, signedS float64
		for _, m := range o.Members {
			c += cos[m.Element]
			s += sin[m.Element]
			signedC += m.Sign * cos[m.Element]
			signedS += m.Sign * sin[m.Element]
		}
		re[o.Column] = o.Scale * c
		if o.Complex {
			re[o.Column+1] = -o.Scale * signedS
		}
		if im == nil {
			continue
		}
		im[o.Column] = o.Scale * s
		if o.Complex {
			im[o.Column+1] = o.Scale * signedC
		}
	}
}
