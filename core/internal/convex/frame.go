package convex

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// Frame is the symmetry that the feed's controls are given: they are rotation times controls that Group leaves unchanged.
// Where one element's pattern factors out, F = G·φ, for the array factor φ of those controls about the centre.
type Frame struct {
	Group symmetry.Group

	problem *problem.Problem
	// exact is set where Group is a symmetry of the whole problem, and not only a restriction on the weights.
	exact    bool
	factors  bool
	centre   r3.Vec
	rotation complex128
	steering problem.Wave // between the controls and the weights; none where any weights can be made
}

// The rounding errors within which things count as equal.
const (
	centreSlack = 1e-14 // wavelengths
	phaseSlack  = 1e-11 // radians
)

// wave returns the phase that a probe sees on each control.
func (f *Frame) wave(probe *problem.Probe) problem.Wave {
	return f.problem.WaveOf(probe).Plus(f.steering)
}

// gain returns G at a probe, before a scanned beam is scaled.
func (f *Frame) gain(probe *problem.Probe) complex128 {
	if !f.factors {
		return f.rotation
	}
	g := f.rotation * f.problem.ElementField(probe)
	if f.centre != (r3.Vec{}) {
		w := f.wave(probe)
		g *= cmplx.Rect(1, 2*math.Pi*r3.Dot(r3.Add(w.Element, w.Subarray), f.centre))
	}
	return g
}

// Phase returns the phase that F has at a probe where φ is real and positive.
func (f *Frame) Phase(probe *problem.Probe) complex128 { return problem.Unit(f.gain(probe)) }

// Basis returns that of the frame's controls on some elements.
func (f *Frame) Basis(active []bool) *symmetry.Basis {
	feed := &f.problem.Feed
	ties := symmetry.Ties{Real: feed.Real}
	if feed.Equal || feed.Groups != nil {
		ties.Control = feed.Control
	}
	return f.Group.Basis(active, ties)
}

// PlainFrame returns the frame of all the weights that the feed can make.
func PlainFrame(p *problem.Problem) Frame {
	return frameAbout(p, symmetry.NewLayout(p.Array.Positions, p.Active))
}

func frameAbout(p *problem.Problem, layout *symmetry.Layout) Frame {
	f := Frame{problem: p, exact: true, factors: p.Factors(), rotation: 1}
	if f.factors && r3.Norm(layout.Centre) > centreSlack {
		f.centre = layout.Centre
	}
	if p.Feed.Restricts() {
		f.steering = p.Feed.Steering(p.Conditions[0].Aim)
	}
	if len(p.Mask.Beams) > 0 && !p.Feed.Real {
		beam := p.Points()[0]
		f.rotation = problem.Unit(beam.Value) * cmplx.Conj(f.Phase(&beam.Probe))
	}
	return f
}

// SymmetricFrame returns the frame of every symmetry that a problem has. Without free phases, it loses nothing.
func SymmetricFrame(p *problem.Problem) Frame {
	layout := symmetry.NewLayout(p.Array.Positions, p.Active)
	f := frameAbout(p, layout)
	if !f.factors || p.Errors.Single() || p.Limits.Support != nil {
		return f
	}
	points := p.Points()
	f.Group = layout.Find(&p.Mask, p.Grid, func(t symmetry.Reflection, conjugates bool) bool {
		return f.keepsConditions(t) && f.keepsGain(t, conjugates) && f.keepsPoints(points, t, conjugates) && f.keepsInterferers(t)
	})
	return f.Keeping(func(op symmetry.Operation) bool { return f.keepsErrors(op) && f.keepsFeed(op) })
}

// MirrorFrame returns a frame of conjugate-symmetric weights, with every other symmetry that a problem has.
// It fails for an array that is not its own mirror image, or whose elements differ.
func MirrorFrame(p *problem.Problem) (f Frame, ok bool) {
	f = SymmetricFrame(p)
	if f.Group.Real() || !f.factors {
		return f, f.factors
	}
	for _, active := range [][]bool{p.Active, slices.Repeat([]bool{true}, len(p.Active))} {
		layout := symmetry.NewLayout(p.Array.Positions, active)
		if mirror, ok := layout.Mirror(); ok && f.keepsFeed(mirror) {
			f = frameAbout(p, layout)
			f.Group, f.exact = symmetry.Group{mirror}, false
			return f, len(f.Basis(p.Active).Orbits) > 0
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

// keepsConditions reports whether a reflection leaves the first beam's steering alone, and maps the scan onto itself.
func (f *Frame) keepsConditions(t symmetry.Reflection) bool {
	p, d := f.problem, f.problem.Mask.Domain
	switch {
	case t == symmetry.Identity:
		return true
	case p.Goal.Kind == problem.Slope:
		return false
	case p.Plain():
		return true
	case !symmetry.Same(d, t.Point(d, p.Conditions[0].At), p.Conditions[0].At):
		return false
	}
	return !slices.ContainsFunc(p.Conditions, func(c problem.Condition) bool {
		return !slices.ContainsFunc(p.Conditions, func(image problem.Condition) bool { return symmetry.Same(d, t.Point(d, c.At), image.At) })
	})
}

// keepsFeed reports whether an operation maps each subarray onto one, centroid and all.
func (f *Frame) keepsFeed(op symmetry.Operation) bool {
	p := f.problem
	images := make([]int, len(p.Feed.Numbers))
	for n, group := range p.Feed.Groups {
		if !p.Active[n] {
			continue
		}
		image := op.Image[n]
		offset := op.Vector(r3.Sub(p.Feed.Centroids[n], p.Array.Positions[n]))
		if op.Conjugates {
			offset = r3.Scale(-1, offset)
		}
		split := images[group] != 0 && images[group] != 1+p.Feed.Groups[image]
		if split || r3.Norm(r3.Sub(r3.Add(p.Array.Positions[image], offset), p.Feed.Centroids[image])) > phaseSlack {
			return false
		}
		images[group] = 1 + p.Feed.Groups[image]
	}
	return true
}

func (f *Frame) keepsErrors(op symmetry.Operation) bool {
	uncertain := f.problem.Errors.Elements
	return !slices.ContainsFunc(uncertain, func(n int) bool {
		_, found := slices.BinarySearch(uncertain, op.Image[n])
		return !found
	})
}

// isFormula reports whether an element's pattern is real, and known from a direction in each octant.
func isFormula(e array.Element) bool {
	switch e := e.(type) {
	case array.Isotropic, array.Cosine, array.Sine, array.Dipole, array.Panel:
		return true
	case array.Scaled:
		return isFormula(e.Element)
	}
	return false
}

// keepsGain reports whether an operation leaves |G| unchanged, and G's phase too where a limit sees it.
func (f *Frame) keepsGain(t symmetry.Reflection, conjugates bool) bool {
	p := f.problem
	element, _ := p.Array.Shared()
	seesPhase := p.Boxes || p.HasTargets(mask.FixedPhase)
	if !isFormula(element) || seesPhase && !p.Plain() && f.centre != (r3.Vec{}) {
		return t == symmetry.Identity && !seesPhase
	}
	for octant := range 8 {
		sign := func(bit int) float64 { return float64(1 - 2*(octant>>bit&1)) }
		r := r3.Vec{X: 0.48 * sign(0), Y: 0.6 * sign(1), Z: 0.64 * sign(2)}
		if element.Field(r) != element.Field(t.Vector(r)) {
			return false
		}
		// The centre's phase is linear in r, so a short vector shows it without wrapping.
		reflected, shift := r3.Dot(t.Vector(r), f.centre), r3.Dot(r, f.centre)
		if conjugates {
			shift = -shift
		}
		if seesPhase && math.Abs(reflected-shift) > 10*centreSlack {
			return false
		}
	}
	return !seesPhase || cmplx.Abs(f.rotation-conjugateIf(conjugates, f.rotation)) < 10*centreSlack
}

// keepsPoints reports whether an operation maps the beams and the nulls to their like.
func (f *Frame) keepsPoints(points []problem.Point, t symmetry.Reflection, conjugates bool) bool {
	d := f.problem.Mask.Domain
	wanted := func(point *problem.Point) complex128 { // of φ, but for the size of G
		if point.Free {
			return complex(cmplx.Abs(point.Value), 0)
		}
		return point.Value * cmplx.Conj(f.Phase(&point.Probe))
	}
	for i := range points {
		point := &points[i]
		at, value := t.Point(d, point.At), conjugateIf(conjugates, wanted(point))
		isImage := func(other problem.Point) bool {
			alike := other.Tolerance == point.Tolerance && other.Eta == point.Eta && other.Free == point.Free && other.Raised == point.Raised
			return alike && symmetry.Same(d, at, other.At) && cmplx.Abs(wanted(&other)-value) <= phaseSlack*cmplx.Abs(value)
		}
		if !slices.ContainsFunc(points, isImage) {
			return false
		}
	}
	return true
}

func (f *Frame) keepsInterferers(t symmetry.Reflection) bool {
	d, interferers := f.problem.Mask.Domain, f.problem.Goal.Interferers
	count := func(at mask.Point) (sources int) {
		for _, other := range interferers {
			if symmetry.Same(d, at, other) {
				sources++
			}
		}
		return sources
	}
	return !slices.ContainsFunc(interferers, func(at mask.Point) bool { return count(at) != count(t.Point(d, at)) })
}
