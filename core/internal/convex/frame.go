package convex

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// Frame is the symmetry that weights are given: they are rotation times weights that Group leaves unchanged.
type Frame struct {
	Group symmetry.Group
	// exact is set where Group is a symmetry of the whole problem, and not only a restriction on the weights.
	exact    bool
	centre   r3.Vec
	rotation complex128
	element  array.Element // nil where no pattern factors out of the sum
	domain   mask.Domain
}

// gain returns G(r), where F = G·φ for the array factor φ of the unrotated weights about the centre.
func (f *Frame) gain(r r3.Vec) complex128 {
	if f.element == nil {
		return f.rotation
	}
	g := f.rotation * f.element.Field(r)
	if f.centre != (r3.Vec{}) {
		g *= cmplx.Rect(1, 2*math.Pi*r3.Dot(r, f.centre))
	}
	return g
}

// Phase returns the phase that F has at a point where φ is real and positive.
func (f *Frame) Phase(at mask.Point) complex128 { return unit(f.gain(f.domain.Direction(at))) }

func unit(z complex128) complex128 {
	if size := math.Sqrt(real(z)*real(z) + imag(z)*imag(z)); size > 0 {
		return complex(real(z)/size, imag(z)/size)
	}
	return 1
}

// PlainFrame returns the frame of all weights.
func (p *Problem) PlainFrame() Frame {
	return p.frameAbout(symmetry.NewLayout(p.Array.Positions, p.Active))
}

func (p *Problem) frameAbout(layout *symmetry.Layout) Frame {
	f := Frame{exact: true, rotation: 1, domain: p.Mask.Domain}
	if element, ok := p.Array.Shared(); ok {
		f.element = element
		if r3.Norm(layout.Centre) > 1e-14 {
			f.centre = layout.Centre
		}
	}
	if len(p.Mask.Beams) > 0 {
		f.rotation = cmplx.Conj(f.Phase(p.Mask.Beams[0].At))
	}
	return f
}

// Frame returns the frame of every symmetry that the problem has. Without floors, it loses nothing.
func (p *Problem) Frame() Frame {
	layout := symmetry.NewLayout(p.Array.Positions, p.Active)
	f := p.frameAbout(layout)
	if f.element == nil || len(p.Errors.Elements) == 1 {
		return f
	}
	f.Group = layout.Find(&p.Mask, p.Grid, func(t symmetry.Turn, conjugates bool) bool {
		return p.keepsGain(&f, t, conjugates) && p.keepsSpots(&f, t, conjugates)
	})
	uncertain := make([]bool, p.Array.Len())
	for _, n := range p.Errors.Elements {
		uncertain[n] = true
	}
	f.Group = slices.DeleteFunc(f.Group, func(op symmetry.Operation) bool {
		return slices.ContainsFunc(p.Errors.Elements, func(n int) bool { return !uncertain[op.Image[n]] })
	})
	return f
}

// MirrorFrame returns a frame of conjugate-symmetric weights, with every other symmetry that the problem has.
// It fails for an array that is not its own mirror image, or whose elements differ.
func (p *Problem) MirrorFrame() (f Frame, ok bool) {
	if f = p.Frame(); f.Group.Real() || f.element == nil {
		return f, f.element != nil
	}
	for _, active := range [][]bool{p.Active, slices.Repeat([]bool{true}, len(p.Active))} {
		layout := symmetry.NewLayout(p.Array.Positions, active)
		if mirror, ok := layout.Mirror(); ok {
			f = p.frameAbout(layout)
			f.Group, f.exact = symmetry.Group{mirror}, false
			return f, len(f.Group.Basis(p.Active).Orbits) > 0
		}
	}
	return f, false
}

// Keeping returns the frame with only the operations that keep accepts.
func (f Frame) Keeping(keep func(op symmetry.Operation) bool) Frame {
	f.Group = slices.DeleteFunc(slices.Clone(f.Group), func(op symmetry.Operation) bool { return !keep(op) })
	return f
}

func conjugateIf(conjugates bool, z complex128) complex128 {
	if conjugates {
		return cmplx.Conj(z)
	}
	return z
}

// keepsGain reports whether an operation leaves |G| unchanged, and G's phase too where a limit sees it.
func (p *Problem) keepsGain(f *Frame, t symmetry.Turn, conjugates bool) bool {
	seesPhase := p.Boxes || slices.ContainsFunc(p.Mask.Regions, func(r mask.Region) bool { return r.Objective && len(r.Target) > 0 })
	switch f.element.(type) {
	case array.Isotropic, array.Cosine, array.Sine, array.Dipole:
	default: // a table cannot be known from a few directions
		return t == symmetry.Still && !seesPhase
	}
	// The built-in patterns depend on one coordinate, so a direction in each octant tells.
	for octant := range 8 {
		sign := func(bit int) float64 { return float64(1 - 2*(octant>>bit&1)) }
		r := r3.Vec{X: 0.48 * sign(0), Y: 0.6 * sign(1), Z: 0.64 * sign(2)}
		if f.element.Field(r) != f.element.Field(t.Vector(r)) {
			return false
		}
		// The centre's phase is linear in r, so a short vector shows it without wrapping.
		turned, shift := r3.Dot(t.Vector(r), f.centre), r3.Dot(r, f.centre)
		if conjugates {
			shift = -shift
		}
		if seesPhase && math.Abs(turned-shift) > 1e-13 {
			return false
		}
	}
	return !seesPhase || cmplx.Abs(f.rotation-conjugateIf(conjugates, f.rotation)) < 1e-13
}

// keepsSpots reports whether an operation maps the beams, the nulls and the interferers to their like.
func (p *Problem) keepsSpots(f *Frame, t symmetry.Turn, conjugates bool) bool {
	d := p.Mask.Domain
	for _, b := range p.Mask.Beams {
		if !slices.ContainsFunc(p.Mask.Beams, func(image mask.Beam) bool {
			return symmetry.Same(d, t.Point(d, b.At), image.At) && b.GainDB == image.GainDB && b.Tolerance == image.Tolerance && b.Eta == image.Eta &&
				cmplx.Abs(f.Phase(image.At)-conjugateIf(conjugates, f.Phase(b.At))) < 1e-11
		}) {
			return false
		}
	}
	for _, n := range p.Mask.Nulls {
		if !slices.ContainsFunc(p.Mask.Nulls, func(image mask.Null) bool {
			return symmetry.Same(d, t.Point(d, n.At), image.At) && n.Tolerance == image.Tolerance && n.Eta == image.Eta
		}) {
			return false
		}
	}
	count := func(at mask.Point) (sources int) {
		for _, other := range p.Interferers {
			if symmetry.Same(d, at, other) {
				sources++
			}
		}
		return sources
	}
	return !slices.ContainsFunc(p.Interferers, func(at mask.Point) bool { return count(at) != count(t.Point(d, at)) })
}
