package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// specification returns what a design asks for, but for the regions' levels, which stand beside their verdicts.
func specification(d *design.Design, count int) []Row {
	var list rows
	list.add("Array", "%d elements, %s", count, arrayWords(&d.Array))
	if len(d.Array.Off) > 0 {
		list.add("Switched off", "%s", numberList(d.Array.Off))
	}
	if d.FrequencyHz > 0 {
		list.add("Frequency", "%.9g MHz", d.FrequencyHz/1e6)
	}
	list.add("Element", "%s", elementWords(d.Element.Kind, d.Element.Axis, d.Element.Exponent, d.Element.Files))
	for _, o := range d.Element.Overrides {
		list.add("Element", "%s for %s", elementWords(o.Kind, o.Axis, o.Exponent, nil), numberList(o.Elements))
	}
	if c := d.Coupling; c.Kind != "" {
		words := "from " + filepath.Base(c.File)
		if c.Kind == design.InducedEMF {
			words = "by induced EMF, with sources of " + short(c.SourceOhm) + " Ω"
		}
		if c.Ignore {
			words += "; measured, but not designed for"
		}
		list.add("Coupling", "%s", words)
	}
	list.add("Goal", "%s", goalWords(d))
	list.addLimits(d)
	list.add("Domain", "%s", map[mask.Domain]string{
		mask.Broadside: "θ from -90° to 90°, from z toward x", mask.Axis: "φ from 0° to 180°, from x toward y",
		mask.Azimuth: "φ round the full circle, from x toward y", mask.UV: "the visible disc of u-v", mask.UVSquare: "the square of u-v",
	}[d.Mask.Domain])
	for i := range d.Mask.Regions {
		list.add("R"+d.Mask.RegionName(i)[1:], "%s", regionWords(&d.Mask.Regions[i]))
	}
	return list
}

func (r *rows) addLimits(d *design.Design) {
	addIf := func(set bool, label, format string, values ...any) {
		if set {
			r.add(label, format, values...)
		}
	}
	l, u, h, s := d.Limits, d.Uncertainty, d.Hardware, d.Solver
	addIf(l.WeightPower > 0, "Weight power", "at most %g", l.WeightPower)
	addIf(l.MaxAmplitude > 0, "Each amplitude", "at most %g", l.MaxAmplitude)
	addIf(l.PhaseOnly, "Amplitudes", "all equal")
	addIf(u.Gain+u.PhaseDeg > 0, "Errors allowed for", "±%s %% in gain and ±%g° in phase, on %s",
		short(100*u.Gain), u.PhaseDeg, cmp.Or(numberList(u.Elements), "every element"))
	addIf(h.PhaseBits > 0, "Phase shifters", "%d bits", h.PhaseBits)
	addIf(h.AttenuatorStepDB > 0, "Attenuator step", "%g dB", h.AttenuatorStepDB)
	addIf(h.AttenuatorRangeDB > 0, "Attenuator range", "%g dB", h.AttenuatorRangeDB)
	addIf(s.Phase == design.SymmetricPhase, "Weights", "conjugate-symmetric")
	addIf(s.Formulation != "" && s.Formulation != design.Auto, "Formulation", "%s", strings.ToUpper(string(s.Formulation)))
	addIf(s.Grid > 0, "Grid", "the regions hold only at multiples of %g", s.Grid)
}

func numberList(numbers []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
}

func arrayWords(a *design.Array) string {
	unit := unitName(cmp.Or(a.Unit, design.Wavelength))
	switch a.Kind {
	case design.Linear:
		return fmt.Sprintf("on a line along x, %g %s apart", a.Spacing[0], unit)
	case design.Planar:
		words := fmt.Sprintf("%d columns by %d rows, spaced %g × %g %s", a.Columns, a.Rows, a.Spacing[0], a.Spacing[1], unit)
		if a.Triangular {
			words += ", on a triangular lattice"
		}
		if a.Circular {
			words += ", cut to a circle"
		}
		return words
	case design.Ring:
		return fmt.Sprintf("on a ring of radius %g %s", a.Radius, unit)
	case design.Random:
		return fmt.Sprintf("at random in %g × %g %s, at least %g %[3]s apart (seed %[5]d)", a.Size[0], a.Size[1], unit, a.MinSpacing, a.Seed)
	case design.File:
		return "from " + filepath.Base(a.File)
	default:
		return "at the positions in the weight table"
	}
}

func elementWords(kind design.ElementKind, axis design.Axis, exponent float64, files []string) string {
	axis = cmp.Or(axis, design.Z)
	switch {
	case kind == design.Cosine || kind == design.Sine:
		return fmt.Sprintf("the %s of the angle from %s, to the power %g", kind, axis, cmp.Or(exponent, 1))
	case kind == design.Dipole:
		return fmt.Sprintf("a half-wave dipole along %s", axis)
	case kind == design.Files && len(files) > 1:
		return fmt.Sprintf("from %d files, %s to %s", len(files), filepath.Base(files[0]), filepath.Base(files[len(files)-1]))
	case kind == design.Files && len(files) == 1:
		return "from " + filepath.Base(files[0])
	default:
		return string(cmp.Or(kind, design.Isotropic))
	}
}

func goalWords(d *design.Design) string {
	switch g := d.Goal; g.Kind {
	case design.Match:
		return "the least error from the targets"
	case design.Norm:
		return "the least weight power"
	case design.Variance:
		parts := []string{fmt.Sprintf("the least output power, with noise at %g dB", g.NoiseDB)}
		for _, at := range g.Interferers {
			parts = append(parts, "an interferer at "+d.Mask.Domain.Format(at))
		}
		return strings.Join(parts, "; ")
	case design.Directivity:
		return "the highest directivity"
	case design.Beamwidth:
		return fmt.Sprintf("the narrowest beam with sidelobes under %g dB", g.SidelobeDB)
	case design.Elements:
		return "the fewest elements"
	default:
		return "the lowest sidelobes"
	}
}

func regionWords(r *mask.Region) string {
	s := r.Shape
	words := fmt.Sprintf("the %s at (%s, %s), ", s.Kind, short(s.Centre.X), short(s.Centre.Y))
	switch s.Kind {
	case mask.Span:
		words = fmt.Sprintf("%s° to %s°", short(s.From), short(s.To))
	case mask.Circle, mask.Diamond:
		words += "of radius " + short(s.Radius)
	case mask.Polygon:
		words = "the polygon"
		for _, corner := range s.Corners {
			words += fmt.Sprintf(" (%s, %s)", short(corner.X), short(corner.Y))
		}
	default:
		words += short(2*s.Half.X) + " by " + short(2*s.Half.Y)
	}
	if r.Outside {
		words = "outside " + words
	}
	for i, sloping := range []mask.Level{r.Upper, r.Lower, r.Target, r.Offset} {
		if len(sloping) > 1 {
			words += "; " + []string{"ceiling", "floor", "target", "offset"}[i] + " through"
			for _, corner := range sloping {
				words += fmt.Sprintf(" (%s°, %s dB)", short(corner.Angle), short(corner.DB))
			}
		}
	}
	if len(r.Offset) == 1 {
		words += "; offset " + level(r.Offset)
	}
	if r.Eta > 0 {
		words += fmt.Sprintf("; for steering errors up to η = %g", r.Eta)
	}
	return words
}
