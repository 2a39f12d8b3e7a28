package farfield

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
	"beamstudio/core/mask"
)

// planet is the pattern of an MSI Planet file: a gain, and two cuts of the loss below it.
// Horizontal angles run clockwise from the boresight, seen from above, and vertical ones downward from the horizon.
type planet struct {
	gainDBi              float64
	horizontal, vertical []loss
}

type loss struct{ angle, db float64 }

var (
	looksMSI = regexp.MustCompile(`(?im)^(HORIZONTAL|VERTICAL)[ \t,;]+\d+[ \t,;]*\n\s*[-\d.,]+[ \t,;]`)
	msiGain  = regexp.MustCompile(`^([-+]?[\d.,]+)\s*\(?(db[id]?)?\)?$`)
	msiKey   = regexp.MustCompile(`^([^\s,;]*)[\s,;]*(.*)$`)
	// msiRemarks are the keys that only describe the antenna or its cuts.
	msiRemarks = strings.Fields("name make h_width v_width front_to_back polarization polarisation comment electrical_tilt filename")
)

func parseMSI(source string, notes *text.Notes) ([]*scan, error) {
	l := &lines{rest: source}
	p, s := &planet{}, newScan(0, 0, design.AtElement)
	s.planet, s.toGain = p, 1
	seen := map[string]bool{}
	for l.next() {
		found := msiKey.FindStringSubmatch(strings.ToLower(l.text))
		key, value := found[1], found[2]
		_, isRow := text.Float(key)
		var err error
		switch {
		case len(seen) == 0 && key != "horizontal" && key != "vertical" && key != "gain" && key != "frequency": // the name
		case slices.Contains(msiRemarks, key):
		case isRow:
			err = errors.New("there are more rows than the count above them allows; mend the count")
		case seen[key] && slices.Contains([]string{"horizontal", "vertical", "gain"}, key):
			err = fmt.Errorf("%s comes a second time; keep one antenna in each file", strings.ToUpper(key))
		case key == "horizontal":
			p.horizontal, err = readLosses(l, value, notes)
		case key == "vertical":
			p.vertical, err = readLosses(l, value, notes)
		case key == "gain":
			p.gainDBi, err = readGain(value, notes)
		case key == "frequency" && isNumber(value):
			s.nominalHertz = frequencyIn(value + " MHz")
		case key == "frequency" && frequencyIn(value) > 0 && !strings.Contains(value, "-"):
			s.nominalHertz = frequencyIn(value)
		case key == "tilt" && !strings.ContainsAny(value, "123456789"):
		default:
			notes.Add("the line %.60q is not used", l.text)
		}
		if err != nil {
			return nil, text.Errorf(l.number, "%w", err)
		}
		seen[key] = true
	}
	if p.horizontal == nil && p.vertical == nil {
		return nil, errors.New("it has no HORIZONTAL or VERTICAL cut; give an MSI Planet pattern")
	}
	if !seen["gain"] {
		notes.Add("it states no GAIN, so its peak is taken as 0 dBi")
	}
	return []*scan{s}, nil
}

func isNumber(s string) bool {
	_, ok := text.Float(s)
	return ok
}

func readGain(value string, notes *text.Notes) (dBi float64, err error) {
	const mostDB = 100
	found := msiGain.FindStringSubmatch(value)
	if found == nil {
		found = make([]string, 3)
	}
	gain, ok := text.Float(found[1])
	switch {
	case !ok || math.Abs(gain) > mostDB:
		return 0, fmt.Errorf("the gain %.40q is not understood; write it as in GAIN 17.5 dBi", value)
	case found[2] == "dbi":
		return gain, nil
	case found[2] != "dbd":
		notes.Add("its gain does not say dBi or dBd, and is taken in dBd, as the format has it")
	}
	return gain + dipoleDBi, nil
}

// readLosses returns a cut, with its angles rising from 0 to below 360.
func readLosses(l *lines, countText string, notes *text.Notes) ([]loss, error) {
	given, _ := text.Float(countText)
	count, err := l.count(given)
	if err != nil {
		return nil, err
	}
	var cut []loss
	low, high := math.Inf(1), math.Inf(-1)
	for range count {
		v, err := l.nextNumbers(2, "an angle and its loss")
		if err != nil {
			return nil, err
		}
		cut = append(cut, loss{withinTurn(v[0]), v[1]})
		low, high = min(low, v[1]), max(high, v[1])
	}
	const roundingDB, mostDB = 0.5, 1000
	switch {
	case max(-low, high) > mostDB, low < -roundingDB && high > roundingDB:
		return nil, errors.New("the cut that ends here is not all losses below the peak gain; write each as a positive number of dB")
	case low < -roundingDB:
		notes.Add("its losses are negative, and are taken as levels below the peak")
		for i := range cut {
			cut[i].db = -cut[i].db
		}
	}
	slices.SortStableFunc(cut, func(a, b loss) int { return cmp.Compare(a.angle, b.angle) })
	for i := 1; i < len(cut); i++ {
		if cut[i].angle == cut[i-1].angle && math.Abs(cut[i].db-cut[i-1].db) > roundingDB {
			return nil, fmt.Errorf("the cut that ends here has two different values at %g°; keep one", cut[i].angle)
		}
	}
	return slices.CompactFunc(cut, func(a, b loss) bool { return a.angle == b.angle }), nil
}

// placed returns the pattern over a domain, with a sentence that says how it was laid there.
func (p *planet) placed(s *scan, domain mask.Domain) (*scan, string, error) {
	placed := newScan(0, 0, design.AtElement)
	placed.name, placed.toGain, placed.phaseless = s.name, 1, true
	add := func(theta, phi, lossDB float64) {
		placed.theta, placed.phi = append(placed.theta, theta), append(placed.phi, phi)
		placed.components[total] = append(placed.components[total], complex(mask.Amplitude(p.gainDBi-lossDB), 0))
	}
	onHorizon := domain == mask.Axis || domain == mask.Azimuth
	if p.horizontal == nil && domain != mask.Elevation || p.vertical == nil && domain != mask.Broadside && !onHorizon {
		return nil, "", fmt.Errorf("%s: it lacks a cut that the domain %q needs; give a file with both cuts", s.name, domain)
	}
	var how string
	switch {
	case domain == mask.Elevation:
		how = "its vertical cut is used, facing z, with its angles running downward"
		for _, l := range p.vertical {
			add(math.Remainder(-l.angle, 360), 90, l.db)
		}
	case domain == mask.Broadside:
		how = "its horizontal cut is used, facing z, with its angles running clockwise, toward −x"
		for _, l := range p.horizontal {
			add(math.Remainder(-l.angle, 360), 0, l.db)
		}
	case onHorizon:
		boresight := 0.0
		if domain == mask.Axis {
			boresight = 90
		}
		how = fmt.Sprintf("its horizontal cut is used, facing φ = %g°, with its angles running clockwise, against φ", boresight)
		for _, l := range p.horizontal {
			add(90, math.Remainder(boresight-l.angle, 360), l.db)
		}
	default:
		how = "it has only two cuts, and between them their losses are added in dB, which is an estimate"
		p.fillSphere(add)
	}
	return placed, how, placed.arrange()
}

// fillSphere gives the loss at each whole degree: the sum of the two cuts', but no more than the deepest in either.
func (p *planet) fillSphere(add func(theta, phi, lossDB float64)) {
	deepest := slices.MaxFunc(slices.Concat(p.horizontal, p.vertical), func(a, b loss) int { return cmp.Compare(a.db, b.db) }).db
	for theta := 0.0; theta <= 180; theta++ {
		for phi := 0.0; phi < 360; phi++ {
			toward := mask.AzEl.Angles(array.Direction(theta, phi))
			add(theta, phi, min(lossAt(p.horizontal, -toward.First)+lossAt(p.vertical, -toward.Second), deepest))
		}
	}
}

// lossAt interpolates a cut round the circle.
func lossAt(cut []loss, angle float64) float64 {
	angle = withinTurn(angle)
	next, found := slices.BinarySearchFunc(cut, angle, func(l loss, angle float64) int { return cmp.Compare(l.angle, angle) })
	before, after := cut[(next+len(cut)-1)%len(cut)], cut[next%len(cut)]
	if found || len(cut) == 1 {
		return after.db
	}
	return before.db + (after.db-before.db)*withinTurn(angle-before.angle)/withinTurn(after.angle-before.angle)
}
