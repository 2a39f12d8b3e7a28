package farfield

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// warner gathers warnings, and says once what holds for many files.
type warner struct {
	notes []string
	files map[string][]string // of which each note holds
}

func (w *warner) add(file, format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if w.files == nil {
		w.files = map[string][]string{}
	}
	files := w.files[note]
	if files == nil {
		w.notes = append(w.notes, note)
	}
	if len(files) == 0 || files[len(files)-1] != file {
		w.files[note] = append(files, file)
	}
}

func (w *warner) warnings() (all []string) {
	for _, note := range w.notes {
		files := w.files[note]
		whose := filepath.Base(files[0])
		if len(files) > 1 {
			whose += fmt.Sprintf(" and %d more", len(files)-1)
		}
		all = append(all, whose+": "+note)
	}
	return all
}

// warnOfUse tells where the design asks of the files what they do not quite say.
func (f *fitting) warnOfUse() {
	ofScale := f.noteOfScale()
	for i, s := range f.scans {
		for _, note := range []string{f.noteOfPolarisation(s, f.names[i]), f.noteOfAngles(s), ofScale} {
			if note != "" {
				f.warner.add(s.name, "%s", note)
			}
		}
	}
	name := f.scans[0].name
	if len(f.scans) > 1 && slices.ContainsFunc(f.scans, func(s *scan) bool { return s.phaseless }) {
		f.warner.add(name, "the patterns have no phases, so the elements are taken to differ in level only")
	}
	if len(f.scans) > 1 && f.ownDomain() != f.Domain {
		f.warner.add(name, "each pattern is turned with its element; if they are in the array's axes already, give every element the rotation [0, 0, 0]")
	}
	if n := f.misplaced(); n > 0 {
		f.warner.add(f.set.Paths[len(f.set.Paths)-1], "it puts element %d somewhere else than the design does; check the order of the elements", n)
	}
}

func (f *fitting) noteOfPolarisation(s *scan, name design.Polarisation) string {
	const notable = 0.25 // of the chosen component's power
	switch {
	case f.Wanted != "" && name == total:
		return fmt.Sprintf("it gives no polarisation, and is taken to radiate %q alone", f.polarisationOf(name))
	case f.Wanted != "" && !s.gives(partner(name)):
		return fmt.Sprintf("it gives only the component %q, and the other is taken as 0", name)
	case f.Wanted != "" && name == coPolar:
		return fmt.Sprintf("its co-polar component is taken to be %q; element.polarisation names another", f.polarisationOf(name))
	case f.Wanted != "":
	case f.Polarisation != "" && name == total:
		return "it gives no polarisation, so element.polarisation changes nothing"
	case f.Polarisation != "" || name == total:
	case len(s.components) > 1 && (s.phaseless || s.loneAngle != "" && s.basis() != design.Theta):
		return fmt.Sprintf("its columns are taken as polarisations of one cut, and not as different planes, and the strongest, %s, is used; "+
			"element.polarisation chooses another", describe(name))
	default:
		if weights := s.domainWeights(f.ownDomain()); s.power(partner(name), weights) > notable*s.power(name, weights) {
			return fmt.Sprintf("the mask holds for its component %q alone, although the other is strong too; mask.polarisation counts both", name)
		}
	}
	return ""
}

// describe names a polarisation by the word that heads its column.
func describe(name design.Polarisation) string {
	switch name {
	case design.LudwigX:
		return `"x" (horizontal)`
	case design.LudwigY:
		return `"y" (vertical)`
	}
	return fmt.Sprintf("%q", name)
}

func (f *fitting) noteOfAngles(s *scan) string {
	const coarsest = 45.0 // degrees between cuts; past it they no longer follow cos 2φ
	offPlane := func(noted float64, placed []float64) bool {
		return len(placed) > 1 || math.Remainder(noted-placed[0], 180) != 0
	}
	switch noted := s.notedPlane; {
	case s.loneAngle != "" && (noted.hasPhi && offPlane(noted.phi, s.phi) || noted.hasTheta && offPlane(noted.theta, s.theta)):
		return fmt.Sprintf("a note in it names another plane, but the cut is laid in that of the domain %q", f.Domain)
	case s.loneAngle == "theta" && f.Domain == mask.Elevation:
		return "its θ is taken as the elevation, with 0° on the horizon"
	case f.ownDomain().IsCut() || len(s.phi) < 4:
		return ""
	}
	widest := withinTurn(s.phi[0] - s.phi[len(s.phi)-1])
	if widest > 2*coarsest {
		return "" // the cuts do not go all round, and nothing is made up between distant ones
	}
	for j := 1; j < len(s.phi); j++ {
		widest = max(widest, s.phi[j]-s.phi[j-1])
	}
	if widest > coarsest && widest <= 2*coarsest {
		return fmt.Sprintf("its cuts lie up to %g° apart in φ, and the pattern between them is an estimate", widest)
	}
	return ""
}

func (f *fitting) noteOfScale() string {
	switch toGain := f.toGain(); {
	case !f.InGain || toGain == 1:
		return ""
	case toGain == 0:
		return "it does not say how its field gives a gain, so its values are taken as they stand, and the dBi may all be off by one factor"
	default:
		return fmt.Sprintf("its fields are scaled by %.2f dB to give gain, from the power that drove them", mask.DB(toGain))
	}
}

// misplaced returns the first element that an index puts elsewhere than the design does, or 0. Their origins may differ.
func (f *fitting) misplaced() int {
	const slack = 0.05 // wavelengths, for a frequency that is a little off
	listed, hertz := f.set.indexed, f.scans[0].hertz
	if len(listed) != len(f.Positions) || hertz == 0 {
		return 0
	}
	for n, p := range f.Positions {
		ours := r3.Sub(p, f.Positions[0])
		theirs := r3.Scale(hertz/design.SpeedOfLight, r3.Sub(listed[n], listed[0]))
		if r3.Norm(r3.Sub(ours, theirs)) > slack+tuningSlack*r3.Norm(ours) {
			return n + 1
		}
	}
	return 0
}
