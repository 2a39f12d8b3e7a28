package inspector

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/wording"
	"beamstudio/internal/sizing"
)

// This file has the fields for directions, in the notation that the user has chosen.

// coordinateTitles name the two numbers of a direction that is not on a cut.
var coordinateTitles = map[mask.Notation][2]string{"": {"u", "v"}, mask.AzEl: {"az", "el"}, mask.ThetaPhi: {"θ", "φ"}}

// coordinatesOf returns the numbers by which a direction is typed. On a cut the second is not read.
func coordinatesOf(m mask.Mask, b mask.Bearing) [2]float64 {
	notation, angles := sizing.Notation(m), b.Given
	if notation == "" {
		return [2]float64{b.At.X, b.At.Y}
	}
	if angles.Notation != notation || !angles.Describes(m.Domain, b.At) {
		angles = notation.Angles(m.Domain.Direction(b.At))
	}
	return [2]float64{edit.Tidy(angles.First), edit.Tidy(angles.Second)}
}

// BearingOf returns the direction whose numbers are typed in a mask's notation.
func BearingOf(m mask.Mask, typed [2]float64) (mask.Bearing, error) {
	angles := mask.Angles{Notation: sizing.Notation(m), First: typed[0], Second: typed[1]}
	switch {
	case angles.Notation == "":
		return mask.Bearing{At: mask.Point{X: typed[0], Y: typed[1]}}, nil
	case angles.Notation == mask.AzEl && math.Abs(angles.Second) > 90:
		return mask.Bearing{}, errors.New("give an elevation from -90° to 90°")
	case angles.Notation == mask.ThetaPhi && (angles.First < 0 || angles.First > 180):
		return mask.Bearing{}, errors.New("give θ from 0° to 180°")
	case max(math.Abs(angles.First), math.Abs(angles.Second)) > 360:
		return mask.Bearing{}, errors.New("give an angle from -360° to 360°")
	case !m.Domain.Holds(angles.Vector()):
		return mask.Bearing{}, fmt.Errorf("%s lies behind the array; set “Directions” to “%s” first", angles,
			wording.Domains.Label(mask.Sphere))
	default:
		return m.Domain.Bearing(angles), nil
	}
}

// coordinateField returns the field for the first or the second number of a direction.
func (in *Inspector) coordinateField(axis int, get func() mask.Bearing, set func(mask.Bearing) error) *form.Field {
	coordinates := func() [2]float64 { return coordinatesOf(in.design().Mask, get()) }
	return form.Number(func() float64 { return coordinates()[axis] }, func(value float64) error {
		typed := coordinates()
		typed[axis] = value
		to, err := BearingOf(in.design().Mask, typed)
		if err != nil {
			return err
		}
		return set(to)
	})
}

// direction returns the field for one number of a beam's or a null's direction.
func (in *Inspector) direction(it edit.Item, axis int) *form.Field {
	get := func() mask.Bearing {
		if m := in.design().Mask; it.In(m) {
			return it.Bearing(m)
		}
		return mask.Bearing{}
	}
	return in.coordinateField(axis, get, func(to mask.Bearing) error {
		return in.change("direction", it, func(m *mask.Mask) { edit.Steer(m, it, to) })
	})
}

// ListExample shows how a list of a mask's directions is typed.
func ListExample(m mask.Mask) string {
	if m.Domain.IsCut() {
		return "-30; 20; 45"
	}
	return map[mask.Notation]string{"": "0.3 0; -0.2 0.5", mask.AzEl: "30 0; -20 10", mask.ThetaPhi: "30 0; 20 90"}[sizing.Notation(m)]
}

// Bearings returns a field for a list of directions, in a mask's notation.
func Bearings(of func() mask.Mask, get func() []mask.Bearing, set func([]mask.Bearing) error) *form.Field {
	size := func() int {
		if of().Domain.IsCut() {
			return 1
		}
		return 2
	}
	format := func(list []mask.Bearing) string {
		groups := make([][]float64, len(list))
		for i, b := range list {
			groups[i] = new(coordinatesOf(of(), b))[:size()]
		}
		return form.FormatGroups(groups)
	}
	parse := func(text string) (list []mask.Bearing, err error) {
		groups, err := form.ParseGroups(text, size(), ListExample(of()))
		if err != nil {
			return nil, err
		}
		for _, group := range groups {
			b, err := BearingOf(of(), [2]float64{group[0], *item(group, 1)})
			if err != nil {
				return nil, err
			}
			list = append(list, b)
		}
		return list, nil
	}
	return form.Parsed(format, parse, get, set).UnitOf(func() string {
		if of().Domain.IsCut() {
			return "°"
		}
		return strings.Join(new(coordinateTitles[sizing.Notation(of())])[:], " ")
	})
}

func (in *Inspector) interferers() *form.Field {
	get := func() (list []mask.Bearing) {
		goal := &in.design().Goal
		for i := range goal.Interferers {
			list = append(list, goal.Interferer(i))
		}
		return list
	}
	return Bearings(func() mask.Mask { return in.design().Mask }, get, func(list []mask.Bearing) error {
		return in.try("interferers", "goal", func(d *design.Design) {
			d.Goal.Interferers, d.Goal.InterferersGiven = nil, nil
			for _, b := range list {
				d.Goal.Interferers = append(d.Goal.Interferers, b.At)
				if sizing.InAngles(d.Mask) {
					d.Goal.InterferersGiven = append(d.Goal.InterferersGiven, b.Given)
				}
			}
		})
	})
}

var (
	angleNotations = form.Offer(mask.AzEl, "Azimuth and elevation").With(mask.ThetaPhi, "θ and φ")
	notations      = slices.Clone(angleNotations).With("", "u and v")
)

// directionRows choose the set of directions that the mask lies on, and how they are written.
func (in *Inspector) directionRows(f *form.Form) {
	domain := func() mask.Domain { return in.design().Mask.Domain }
	f.Row("Directions", form.Choice(wording.Domains, domain, func(to mask.Domain) {
		in.host.Rework("Change directions", func(d *design.Design) { edit.SetDomain(d, to) })
	}))
	notation := func(options form.Options[mask.Notation]) *form.Selector {
		return form.Choice(options, func() mask.Notation { return sizing.Notation(in.design().Mask) }, func(to mask.Notation) {
			in.host.Edit("Change notation", func(d *design.Design) { edit.SetNotation(&d.Mask, to) })
		})
	}
	f.Row("Given in", notation(notations)).When(func() bool { return domain().IsPlane() })
	f.Row("Given in", notation(angleNotations)).When(func() bool { return domain() == mask.Sphere })
}

// slopeRows choose the way along which the slope of a difference pattern is taken.
func (in *Inspector) slopeRows(f *form.Form) {
	along := func(options form.Options[design.Coordinate]) *form.Selector {
		return choice(in, "slope", options, func(d *design.Design) *design.Coordinate { return &d.Goal.Along })
	}
	offered := func(inAngles bool) func() bool {
		return func() bool {
			d := in.design()
			return d.Goal.Kind == design.Slope && !d.Mask.Domain.IsCut() && sizing.InAngles(d.Mask) == inAngles
		}
	}
	f.Row("Slope in", along(form.Offer(design.U, "Azimuth").With(design.V, "Elevation"))).When(offered(true))
	f.Row("Slope in", along(form.Offer(design.U, "u").With(design.V, "v"))).When(offered(false))
}
