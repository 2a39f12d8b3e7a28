package farfield

import (
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// graspCut is the line of seven numbers above each cut of a TICRA GRASP file.
type graspCut struct {
	start, step float64
	count       int
	constant    float64             // φ of a polar cut, or θ of a conical one
	basis       design.Polarisation // of the first component
	conical     bool
	components  int
}

var (
	looksGRASP = regexp.MustCompile(`^(.*\n)?[ \t]*([-+.\dEe]+[ \t]+){2}\d+[ \t]+[-+.\dEe]+[ \t]+-?\d[ \t]+[12][ \t]+[23][ \t]*\n[ \t]*(\S+[ \t]+){3}\S+([ \t]+\S+[ \t]+\S+)?[ \t]*\n`)
	// Fortran leaves out the E where an exponent has three digits.
	longExponent     = regexp.MustCompile(`(\.\d+)([-+]\d{3})\b`)
	frequencyInWords = regexp.MustCompile(`(?i)(\d+\.?\d*(?:e[-+]?\d+)?)\s*([kmgt]hz)`)
	graspBases       = map[float64]design.Polarisation{1: design.Theta, 2: design.RightHand, 3: design.LudwigX}
)

// parseGRASP reads spherical cuts. A cut that comes again begins another set: the next frequency or beam.
func parseGRASP(source string, notes *text.Notes) ([]*scan, error) {
	l := &lines{rest: longExponent.ReplaceAllString(source, "${1}E$2")}
	var sets []*scan
	var inSet []graspCut
	for l.next() {
		hertz := 0.0
		if _, err := l.numbers(7, ""); err != nil { // a title, which may be blank
			hertz = frequencyIn(l.text)
			l.next()
		}
		cut, err := readGRASPCut(l)
		if err != nil {
			return nil, err
		}
		if len(sets) > 0 && hertz == 0 && !slices.Contains(inSet, cut) {
			hertz = sets[len(sets)-1].hertz
		}
		if len(sets) == 0 || slices.Contains(inSet, cut) || cut.conical != inSet[0].conical || hertz != sets[len(sets)-1].hertz {
			s := newScan(l.number, hertz, design.AtOrigin)
			s.toGain = 1
			sets, inSet = append(sets, s), nil
		}
		inSet = append(inSet, cut)
		if cut.components == 3 {
			notes.Add("it has a third, radial component, as a near field does, and that is left out")
		}
		if err := cut.readRows(l, sets[len(sets)-1]); err != nil {
			return nil, err
		}
	}
	if len(sets) > 1 && slices.ContainsFunc(sets, func(s *scan) bool { return s.hertz == 0 }) {
		notes.Add("it holds %d sets of cuts, without saying at which frequency or for which beam, and the first is used", len(sets))
		return sets[:1], nil
	}
	return sets, nil
}

// frequencyIn returns the first frequency that some words name, or 0.
func frequencyIn(words string) float64 {
	found := frequencyInWords.FindStringSubmatch(strings.ReplaceAll(words, ",", "."))
	if found == nil {
		return 0
	}
	x, _ := text.Float(found[1])
	return x * text.Hertz(found[2])
}

func readGRASPCut(l *lines) (graspCut, error) {
	v, err := l.numbers(7, "the seven numbers that begin a cut")
	if err != nil {
		return graspCut{}, err
	}
	basis, known := graspBases[v[4]]
	switch {
	case v[4] < 0:
		return graspCut{}, text.Errorf(l.number, "the polarisation is given in other axes than the cut; export both in the same ones")
	case !known:
		return graspCut{}, text.Errorf(l.number,
			"the polarisation of type %g does not hold the field's two components; export theta_phi, circular or linear", v[4])
	case v[5] != 1 && v[5] != 2, v[6] != 2 && v[6] != 3:
		return graspCut{}, text.Errorf(l.number, "it is not a polar or a conical cut of 2 or 3 components; export a spherical cut")
	}
	count, err := l.count(v[2])
	return graspCut{start: v[0], step: v[1], count: count, constant: v[3], basis: basis, conical: v[5] == 2, components: int(v[6])}, err
}

func (c graspCut) readRows(l *lines, s *scan) error {
	for k := range c.count {
		v, err := l.nextNumbers(2*c.components, "a row of the cut")
		if err != nil {
			return err
		}
		theta, phi := c.start+float64(k)*c.step, c.constant
		if c.conical {
			theta, phi = phi, theta
		}
		eTheta, ePhi := toSpherical(c.basis, phi, complex(v[0], v[1]), complex(v[2], v[3]))
		s.add(theta, phi, eTheta, ePhi)
	}
	return nil
}
