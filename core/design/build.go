package design

import (
	"cmp"
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// BuildArray returns the array that the design describes, in wavelengths. Its error is an *Error.
// The array has the design's coupling even under Coupling.Ignore, which is the solver's to honour.
// Where the mask has a polarisation, its elements give the co-polar field, and its Orthogonal the cross-polar.
func (d *Design) BuildArray() (*array.Array, error) {
	points, err := d.wavelengths()
	if err != nil {
		return nil, err
	}
	var c checker
	d.checkElements(&c, len(points))
	d.checkCoupling(&c, len(points))
	if c.fault != nil {
		return nil, c.fault
	}
	a := &array.Array{Positions: points, Elements: d.patterns(len(points))}
	switch coupling := &d.Coupling; coupling.Kind {
	case Touchstone:
		a.Coupling = array.ScatteringCoupling(coupling.Loaded, len(points), coupling.ByVoltage)
	case InducedEMF:
		wire, _ := array.WireOf(a.Elements[0])
		a.Coupling, err = array.DipoleCoupling(points, wire, coupling.SourceOhm)
		if err != nil {
			return nil, &Error{"coupling.kind", err.Error(), "each is half a wavelength long: move them apart, or turn them with element.axis"}
		}
	}
	return a, nil
}

// patterns returns none for isotropic elements, one for all, or one for each; turned, and in the mask's polarisation.
func (d *Design) patterns(count int) []array.Element {
	patterns, turns := d.Element.ownPatterns(count), d.Array.Turns()
	if len(turns) > 0 && allEqual(turns) {
		turns = turns[:1]
	}
	if len(turns) > len(patterns) {
		patterns = slices.Repeat(patterns, count)
	}
	wanted := d.Mask.Polarisation
	for n, pattern := range patterns {
		var turn array.Rotation
		if len(turns) > 0 {
			turn = turns[min(n, len(turns)-1)]
		}
		if wanted != "" {
			own := cmp.Or(array.Polarisation(d.Element.Polarisation), wanted)
			patterns[n] = array.Component(pattern, own, turn, wanted)
		} else if turn != (array.Rotation{}) && !isIsotropic(pattern) {
			patterns[n] = array.Turned{Element: pattern, Axes: turn.Axes()}
		}
	}
	if !slices.ContainsFunc(patterns, func(e array.Element) bool { return !isIsotropic(e) }) {
		return nil
	}
	return patterns
}

func allEqual[T comparable](items []T) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return item != items[0] })
}

func isIsotropic(e array.Element) bool {
	_, ok := e.(array.Isotropic)
	return ok
}

// ownPatterns returns one pattern for all the elements, or one for each, in their own axes.
func (e *Element) ownPatterns(count int) []array.Element {
	patterns := []array.Element{e.formula(e.Kind, e.Axis, e.Exponent)}
	if e.Kind == Files {
		patterns = slices.Clone(e.Loaded)
	}
	if len(e.Overrides) == 0 {
		return patterns
	}
	patterns = slices.Repeat(patterns, count/len(patterns))
	for _, o := range e.Overrides {
		for _, n := range o.Elements {
			patterns[n-1] = e.formula(o.Kind, o.Axis, o.Exponent)
		}
	}
	return patterns
}

func (e *Element) formula(kind ElementKind, axis Axis, exponent float64) (pattern array.Element) {
	switch kind {
	case Panel:
		return array.Panel{}
	case Cosine:
		pattern = array.Cosine{Axis: axis.Vector(), Exponent: cmp.Or(exponent, 1)}
	case Sine:
		pattern = array.Sine{Axis: axis.Vector(), Exponent: cmp.Or(exponent, 1)}
	case Dipole:
		pattern = array.Dipole{Axis: axis.Vector()}
	default:
		pattern = array.Isotropic{}
	}
	if e.GainDBi != 0 && e.Kind != Files && e.Kind != Panel {
		return array.Scaled{Element: pattern, Factor: mask.Amplitude(e.GainDBi)}
	}
	return pattern
}
