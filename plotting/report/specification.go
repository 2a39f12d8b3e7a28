package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/plotting"
)

var domainWords = map[mask.Domain]string{
	mask.Broadside: "θ from -90° to 90°, from z toward x",
	mask.Elevation: "elevation from -90° to 90°, from z toward y",
	mask.Axis:      "φ from 0° to 180°, from x toward y",
	mask.Azimuth:   "φ round the full circle, from x toward y",
	mask.UV:        "the visible disc of u-v: every direction in front",
	mask.UVSquare:  "the square of u-v",
	mask.Sphere:    "every direction",
}

var polarisationWords = map[array.Polarisation]string{
	array.LudwigX:   "linear along x, by Ludwig's third definition",
	array.LudwigY:   "linear along y, by Ludwig's third definition",
	array.Theta:     "linear along θ",
	array.Phi:       "linear along φ",
	array.RightHand: "right-hand circular",
	array.LeftHand:  "left-hand circular",
}

// specification returns what a design asks for, but for the regions' levels, which stand beside their verdicts.
// The mask is the result's, in which the edge of the sidelobes has been found.
func specification(d *design.Design, measured mask.Mask, count int) []Row {
	var list rows
	list.add("Array", "%d elements, %s", count, arrayWords(&d.Array))
	list.addIf(turnWords(&d.Array) != "", "Orientation", "%s", turnWords(&d.Array))
	list.addIf(len(d.Array.Off) > 0, "Switched off", "%s", numberList(d.Array.Off))
	list.addPlacement(d)
	list.addIf(d.FrequencyHz > 0, "Frequency", "%s", plotting.Frequency(d.FrequencyHz))
	list.addIf(d.Band != design.Band{}, "Band", "%s", bandWords(d))
	list.addIf(d.WaveSpeed > 0, "Speed of the waves", "%g m/s", d.WaveSpeed)
	list.addElements(d)
	list.addFeed(d)
	list.add("Goal", "%s", goalWords(d))
	list.addLimits(d)
	m := &d.Mask
	list.add("Domain", "%s", domainWords[m.Domain])
	list.addIf(m.Scale == mask.DBi, "Levels", "gain in dBi, with weights of unit power")
	list.addIf(m.Polarisation != "", "Co-polar field", "%s", polarisationWords[m.Polarisation])
	for i, beam := range m.Beams {
		list.addIf(beam.Phase == mask.FreePhase && len(m.Beams) > 1, fmt.Sprint("Beam ", i+1), "at %s, of any phase", m.Format(beam.At))
	}
	var scan []string
	for _, to := range d.Scan {
		scan = append(scan, m.Format(to.At))
	}
	list.addIf(len(scan) > 0, "Also scanned to", "%s", strings.Join(scan, "; "))
	for i := range m.Regions {
		words := regionWords(measured, &measured.Regions[i])
		if m.Regions[i].Shape.Kind == mask.Sidelobes {
			words = "the sidelobes, found to be " + words
		}
		list.add("R"+m.RegionName(i)[1:], "%s", words)
	}
	return list
}

func (r *rows) addIf(set bool, label, format string, values ...any) {
	if set {
		r.add(label, format, values...)
	}
}

func bandWords(d *design.Design) string {
	words := plotting.Frequency(d.Band.FromHz) + " to " + plotting.Frequency(d.Band.ToHz)
	if len(d.BandData) > 0 {
		return fmt.Sprintf("%s, at the %d frequencies of its files", words, len(d.BandData))
	}
	return words + ", at every frequency between"
}

func (r *rows) addElements(d *design.Design) {
	e := &d.Element
	words := elementWords(e.Kind, e.Axis, e.Exponent, e.Files)
	if e.GainDBi != 0 {
		words += ", with a gain of " + short(e.GainDBi) + " dBi"
	}
	if e.Polarisation != "" {
		words += "; " + polarisationWords[array.Polarisation(e.Polarisation)]
	}
	r.add("Element", "%s", words)
	for _, o := range e.Overrides {
		r.add("Element", "%s for %s", elementWords(o.Kind, o.Axis, o.Exponent, nil), numberList(o.Elements))
	}
	if e.PowerDBm != nil {
		r.add("Power", "%g dBm into the strongest element", *e.PowerDBm)
	}
	c := d.Coupling
	words = "from " + filepath.Base(c.File)
	if c.Kind == design.InducedEMF {
		words = "by induced EMF, with sources of " + short(c.SourceOhm) + " Ω"
	}
	if c.Ignore {
		words += "; measured, but not designed for"
	}
	r.addIf(c.Kind != "", "Coupling", "%s", words)
}

func (r *rows) addFeed(d *design.Design) {
	f := &d.Feed
	r.addIf(f.Weights == design.Amplitude, "Feed", "amplitudes only; the phases just steer")
	r.addIf(f.Weights == design.Equal, "Feed", "equal amplitudes; the phases just steer")
	if _, subarrays := d.Subarrays(); subarrays != nil {
		form := "as listed"
		if f.Subarray[1] > 0 {
			form = fmt.Sprintf("in blocks of %d × %d elements", f.Subarray[0], f.Subarray[1])
		} else if f.Subarray[0] > 0 {
			form = fmt.Sprintf("in blocks of %d elements", f.Subarray[0])
		}
		r.add("Subarrays", "%d, %s, with a phase shifter for each %s", len(subarrays), form, cmp.Or(f.PhaseShifters, design.PerElement))
	}
	r.addIf(cmp.Or(f.Delays, design.Nowhere) != design.Nowhere, "True time delays", "one for each %s", f.Delays)
}

var symmetryWords = map[design.Symmetry]string{
	design.NoSymmetry: "none", design.HalfTurn: "through the centre", design.Mirrored: "in both axes",
}

func (r *rows) addPlacement(d *design.Design) {
	p, unit := &d.Placement, unitName(cmp.Or(d.Array.Unit, design.Wavelength))
	r.addIf(p.Count > 0, "Thinning", "exactly %d of the sites are driven", p.Count)
	outline := fmt.Sprintf("on a line %g %s long", p.Size[0], unit)
	if p.Radius > 0 {
		outline = fmt.Sprintf("in a disc of radius %g %s", p.Radius, unit)
	} else if p.Size[1] > 0 {
		outline = fmt.Sprintf("in a rectangle of %g × %g %s", p.Size[0], p.Size[1], unit)
	}
	r.addIf(p.Move, "Placement", "the elements move from there, %s, at least %g %s apart; the weight table has their new positions",
		outline, p.MinSpacing, unit)
	for i := range p.KeepOut {
		r.add("Keep out of", "%s %s", flatShapeWords(&p.KeepOut[i]), unit)
	}
	r.addIf(len(p.Pinned) > 0, "Pinned elements", "%s", numberList(p.Pinned))
	r.addIf(p.Symmetry != "", "Layout's symmetry", "%s", symmetryWords[p.Symmetry])
}

func (r *rows) addLimits(d *design.Design) {
	l := d.Limits
	u := d.Uncertainty
	h := d.Hardware
	s := d.Solver
	r.addIf(l.WeightPower > 0, "Weight power", "at most %g", l.WeightPower)
	r.addIf(l.MaxAmplitude > 0, "Each amplitude", "at most %g", l.MaxAmplitude)
	r.addIf(l.DynamicRange > 0, "Dynamic range ratio", "at most %g (%s dB)", l.DynamicRange, fixed(mask.DB(l.DynamicRange), 1))
	r.addIf(l.PhaseOnly, "Amplitudes", "all equal")
	r.addIf(u.Gain+u.PhaseDeg > 0, "Errors allowed for", "±%s %% in gain and ±%g° in phase, on %s",
		short(100*u.Gain), u.PhaseDeg, cmp.Or(numberList(u.Elements), "every element"))
	r.addIf(h.PhaseBits > 0, "Phase shifters", "%d bits", h.PhaseBits)
	r.addIf(h.AttenuatorStepDB > 0, "Attenuator step", "%g dB", h.AttenuatorStepDB)
	r.addIf(h.AttenuatorRangeDB > 0, "Attenuator range", "%g dB", h.AttenuatorRangeDB)
	r.addIf(s.Phase == design.SymmetricPhase, "Weights", "conjugate-symmetric")
	r.addIf(s.Formulation != "" && s.Formulation != design.Auto, "Formulation", "%s", strings.ToUpper(string(s.Formulation)))
	r.addIf(s.Grid > 0, "Grid", "the regions hold only at multiples of %g", s.Grid)
}

func numberList(numbers []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
}

func turnWords(a *design.Array) string {
	var parts []string
	switch {
	case len(a.Rotations) > 0 || a.Kind == design.File && len(a.FileRotations) > 0:
		parts = append(parts, "each element has its own rotation")
	case a.Kind == design.Cylinder || a.Kind == design.Ring && a.Outward:
		parts = append(parts, "the elements face outward")
	}
	if a.SlantDeg != 0 {
		parts = append(parts, "slanted by "+short(a.SlantDeg)+"°")
	}
	if a.Dual {
		parts = append(parts, "dual-polarised, with two elements at right angles on each site")
	}
	return strings.Join(parts, "; ")
}

func goalWords(d *design.Design) string {
	switch g := d.Goal; g.Kind {
	case design.Match:
		return "the least error from the targets"
	case design.Norm, design.Gain:
		if goalOf(d).name == "Weight power" {
			return "the least weight power"
		}
		return "the highest " + strings.ToLower(goalOf(d).name) + " toward " + d.Mask.Format(d.Mask.Aim())
	case design.Slope:
		return "the steepest slope" + slopeDirection(d) + " at the first null"
	case design.Variance:
		parts := []string{fmt.Sprintf("the least output power, with noise at %g dB", g.NoiseDB)}
		for _, at := range g.Interferers {
			parts = append(parts, "an interferer at "+d.Mask.Format(at))
		}
		return strings.Join(parts, "; ")
	case design.Directivity:
		return "the highest directivity"
	case design.Beamwidth:
		return fmt.Sprintf("the narrowest beam with sidelobes under %g %s", g.SidelobeDB, levelUnit(d.Mask))
	case design.Elements:
		return "the fewest elements"
	default:
		return "the lowest sidelobes"
	}
}

func slopeDirection(d *design.Design) string {
	switch domain := d.Mask.Domain; {
	case domain.IsCut():
		return ""
	case domain.IsPlane():
		return " along " + string(cmp.Or(d.Goal.Along, design.U))
	case d.Goal.Along == design.V:
		return " in elevation"
	default:
		return " in azimuth"
	}
}

func arrayWords(a *design.Array) string {
	unit := unitName(cmp.Or(a.Unit, design.Wavelength))
	switch a.Kind {
	case design.Linear:
		return fmt.Sprintf("on a line along %s, %g %s apart", cmp.Or(a.Along, design.X), a.Spacing[0], unit)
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
	case design.Cylinder:
		return fmt.Sprintf("%d columns round %g° of a cylinder of radius %g %s, by %d rows %g %[4]s apart",
			a.Columns, cmp.Or(a.ArcDeg, 360), a.Radius, unit, a.Rows, a.Spacing[1])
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
	case kind == design.Panel:
		return "that of 3GPP TR 38.901, with 8 dBi and a width of 65°"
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
