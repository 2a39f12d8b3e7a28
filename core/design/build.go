package design

import (
	"cmp"
	"slices"

	"beamstudio/core/array"
)

// BuildArray returns the array that the design describes, in wavelengths. Its error is an *Error.
// The array has the design's coupling even under Coupling.Ignore, which is the solver's to honour.
func (d *Design) BuildArray() (*array.Array, error) {
	points, err := d.wavelengths()
	if err != nil {
		return nil, err
	}
	var c checker
	d.checkElements(&c, len(points))
	if d.checkCoupling(&c, len(points)); c.fault != nil {
		return nil, c.fault
	}
	a := &array.Array{Positions: points, Elements: d.Element.patterns(len(points))}
	switch coupling := &d.Coupling; coupling.Kind {
	case Touchstone:
		a.Coupling = array.ScatteringCoupling(coupling.Loaded, len(points), coupling.ByVoltage)
	case InducedEMF:
		if a.Coupling, err = array.DipoleCoupling(points, d.Element.Axis.Vector(), coupling.SourceOhm); err != nil {
			return nil, &Error{"coupling.kind", err.Error(), "each is half a wavelength long: move them apart, or turn them with element.axis"}
		}
	}
	return a, nil
}

// patterns returns none for isotropic elements, one for all, or one for each.
func (e *Element) patterns(count int) []array.Element {
	patterns := []array.Element{formula(e.Kind, e.Axis, e.Exponent)}
	if e.Kind == Files {
		patterns = slices.Clone(e.Loaded)
	}
	if len(e.Overrides) == 0 {
		if _, isotropic := patterns[0].(array.Isotropic); isotropic && len(patterns) == 1 {
			return nil
		}
		return patterns
	}
	patterns = slices.Repeat(patterns, count/len(patterns))
	for _, o := range e.Overrides {
		for _, n := range o.Elements {
			patterns[n-1] = formula(o.Kind, o.Axis, o.Exponent)
		}
	}
	return patterns
}

func formula(kind ElementKind, axis Axis, exponent float64) array.Element {
	switch kind {
	case Cosine:
		return array.Cosine{Axis: axis.Vector(), Exponent: cmp.Or(exponent, 1)}
	case Sine:
		return array.Sine{Axis: axis.Vector(), Exponent: cmp.Or(exponent, 1)}
	case Dipole:
		return array.Dipole{Axis: axis.Vector()}
	default:
		return array.Isotropic{}
	}
}
