package farfield

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// lines steps through the lines of a file that hold something.
type lines struct {
	rest    string
	comment string // the rest of a line is skipped from here
	number  int
	text    string
	values  []float64
}

func (l *lines) next() bool {
	for l.rest != "" {
		l.number++
		l.text, l.rest, _ = strings.Cut(l.rest, "\n")
		if l.comment != "" {
			l.text, _, _ = strings.Cut(l.text, l.comment)
		}
		if l.text = strings.TrimSpace(l.text); l.text != "" {
			return true
		}
	}
	l.text = ""
	return false
}

// numbers returns the present line's numbers, of which there must be count. They last until the next call.
func (l *lines) numbers(count int, what string) ([]float64, error) {
	var ok bool
	if l.values, ok = text.Floats(l.values[:0], l.text); ok && len(l.values) == count {
		return l.values, nil
	}
	// Scripts that convert measurements also write commas between the numbers.
	if strings.Count(l.text, ",") == count-1 {
		if l.values, ok = text.Floats(l.values[:0], strings.ReplaceAll(l.text, ",", " ")); ok && len(l.values) == count && count > 2 {
			return l.values, nil
		}
	}
	if l.text == "" {
		return nil, text.Errorf(l.number, "the file ends before %s; export it again", what)
	}
	return nil, text.Errorf(l.number, "%.60q stands where %s should; export the file again", l.text, what)
}

func (l *lines) nextNumbers(count int, what string) ([]float64, error) {
	l.next()
	return l.numbers(count, what)
}

// count checks a number of things on the present line.
func (l *lines) count(x float64) (int, error) {
	if x < 1 || x > design.MaxSamples || x != math.Trunc(x) {
		return 0, text.Errorf(l.number, "%g is not a count from 1 to the limit of %d; export the file again, with coarser steps", x, design.MaxSamples)
	}
	return int(x), nil
}

// labelled returns the number on a line such as "Frequency 3.5e9".
func (l *lines) labelled(label string) (float64, bool) {
	if fields := strings.Fields(l.text); len(fields) == 2 && strings.EqualFold(fields[0], label) {
		return text.Float(fields[1])
	}
	return 0, false
}

// parseFFD reads an HFSS far field, in which φ varies fastest.
func parseFFD(source string) ([]*scan, error) {
	l := &lines{rest: source, comment: "#"}
	var starts, steps [2]float64
	var counts [2]int
	for i, angle := range []string{"θ", "φ"} {
		v, err := l.nextNumbers(3, "the start, stop and count of "+angle)
		if err != nil {
			return nil, err
		}
		if counts[i], err = l.count(v[2]); err != nil {
			return nil, err
		}
		starts[i], steps[i] = v[0], (v[1]-v[0])/max(v[2]-1, 1)
	}
	size, err := l.count(float64(counts[0]) * float64(counts[1]))
	if err != nil {
		return nil, err
	}
	l.next()
	blocks := 1
	if given, ok := l.labelled("Frequencies"); ok {
		if blocks, err = l.count(given); err != nil {
			return nil, err
		}
		l.next()
	}
	var scans []*scan
	for range blocks {
		s := newScan(l.number, 0, design.AtElement)
		if hertz, ok := l.labelled("Frequency"); ok {
			s.hertz = hertz
			l.next()
		}
		for k := range size {
			v, err := l.numbers(4, "a row of Eθ and Eφ")
			if err != nil {
				return nil, err
			}
			s.add(starts[0]+float64(k/counts[1])*steps[0], starts[1]+float64(k%counts[1])*steps[1], complex(v[0], v[1]), complex(v[2], v[3]))
			l.next()
		}
		scans = append(scans, s)
	}
	if l.text != "" {
		return nil, text.Errorf(l.number, "there are more rows than the counts at the top allow; export the file again")
	}
	return scans, nil
}

// parseFFS reads a CST far-field source. Its comments vary, so it is read by the order of its numbers.
func parseFFS(source string) ([]*scan, error) {
	l := &lines{rest: source, comment: "//"}
	if _, err := l.nextNumbers(1, "the version"); err != nil {
		return nil, err
	}
	if l.next(); !strings.EqualFold(l.text, "farfield") {
		return nil, text.Errorf(l.number, "the data type is %.40q; export a far-field source of version 3, with the type Farfield", l.text)
	}
	v, err := l.nextNumbers(1, "the number of frequencies")
	if err != nil {
		return nil, err
	}
	blocks, err := l.count(v[0])
	if err != nil {
		return nil, err
	}
	var frame [3]r3.Vec
	for i, what := range []string{"the position", "the z axis", "the x axis"} {
		if v, err = l.nextNumbers(3, what); err != nil {
			return nil, err
		}
		frame[i] = r3.Vec{X: v[0], Y: v[1], Z: v[2]}
	}
	if r3.Norm(r3.Sub(frame[1], r3.Vec{Z: 1}))+r3.Norm(r3.Sub(frame[2], r3.Vec{X: 1})) > 1e-6 {
		return nil, text.Errorf(l.number, "the far field's axes are turned; export it with z and x along the model's own")
	}
	var powers []float64 // three and the frequency, for each block
	for len(powers) < 4*blocks {
		var ok bool
		l.next()
		if powers, ok = text.Floats(powers, l.text); !ok || l.text == "" {
			return nil, text.Errorf(l.number, "the powers and frequencies are cut short; export the file again")
		}
	}
	var scans []*scan
	for block := range blocks {
		if v, err = l.nextNumbers(2, "the counts of φ and θ"); err != nil {
			return nil, err
		}
		size, err := l.count(v[0] * v[1])
		if err != nil {
			return nil, err
		}
		s := newScan(l.number, powers[4*block+3], design.AtOrigin)
		s.origin = frame[0]
		for range size {
			if v, err = l.nextNumbers(6, "a row of φ, θ, Eθ and Eφ"); err != nil {
				return nil, err
			}
			s.add(v[1], v[0], complex(v[2], v[3]), complex(v[4], v[5]))
		}
		scans = append(scans, s)
	}
	if l.next() {
		return nil, text.Errorf(l.number, "there are more rows than the counts of φ and θ allow; export the file again")
	}
	return scans, nil
}

// parseFFE reads a FEKO far field. Each configuration is an excitation.
func parseFFE(source string) ([]*scan, error) {
	l := &lines{rest: source, comment: "**"}
	var scans []*scan
	var configurations []string
	header := map[string]string{}
	for more := l.next(); more; {
		if strings.HasPrefix(l.text, "#") {
			key, value, found := strings.Cut(strings.ToLower(strings.TrimLeft(l.text, "# ")), ":")
			if !found && strings.Contains(key, `"`) {
				key, value = "columns", strings.Join(strings.Fields(strings.ReplaceAll(key, `"`, " ")), " ")
			}
			header[key], more = strings.TrimSpace(value), l.next()
			continue
		}
		s, err := parseFFEBlock(l, header)
		if err != nil {
			return nil, err
		}
		if s.port = slices.Index(configurations, header["configuration name"]); s.port < 0 {
			s.port, configurations = len(configurations), append(configurations, header["configuration name"])
		}
		if scans, more = append(scans, s), l.text != ""; more && !strings.HasPrefix(l.text, "#") {
			return nil, text.Errorf(l.number, "there are more rows than the numbers of samples allow; export the file again")
		}
	}
	return scans, nil
}

// parseFFEBlock reads from a block's first row to the line after its last.
func parseFFEBlock(l *lines, header map[string]string) (*scan, error) {
	system, columns := header["coordinate system"], strings.ReplaceAll(header["columns"], "'", "")
	if system != "" && system != "spherical" || columns != "" && !strings.HasPrefix(columns, "theta phi re(etheta) im(etheta) re(ephi) im(ephi)") {
		return nil, text.Errorf(l.number, "the rows are not θ, φ, Eθ and Eφ; export the fields in spherical coordinates")
	}
	thetas, _ := text.Float(header["no. of theta samples"])
	phis, _ := text.Float(header["no. of phi samples"])
	size, err := l.count(thetas * phis)
	if err != nil {
		return nil, err
	}
	hertz, _ := text.Float(header["frequency"])
	s := newScan(l.number, hertz, design.AtOrigin)
	if v, _ := text.Floats(nil, strings.NewReplacer("(", " ", ")", " ", ",", " ").Replace(header["origin"])); len(v) == 3 {
		s.origin = r3.Vec{X: v[0], Y: v[1], Z: v[2]}
	}
	for range size {
		fields := strings.Fields(l.text)
		l.text = strings.Join(fields[:min(len(fields), 6)], " ") // the gains may be infinite
		v, err := l.numbers(6, "a row of θ, φ, Eθ and Eφ")
		if err != nil {
			return nil, err
		}
		s.add(v[0], v[1], complex(v[2], v[3]), complex(v[4], v[5]))
		l.next()
	}
	return s, nil
}

var (
	necFrequency = regexp.MustCompile(`(?i)^FREQUENCY\s*[:=]\s*(\S+)\s*MHZ`)
	necPattern   = regexp.MustCompile(`^[- ]+RADIATION PATTERNS[- ]+$`)
	necSense     = strings.NewReplacer("LINEAR", "", "RIGHT", "", "LEFT", "", "E-", "E-", "-", " -")
	necRow       = regexp.MustCompile(`^-?\d*\.\d+[\s-]`)
)

// parseNEC reads the output of NEC-2, in which each new table of input parameters begins an excitation.
func parseNEC(source string) ([]*scan, error) {
	l := &lines{rest: source}
	var scans []*scan
	var hertz float64
	var port int
	var open *scan // whose rows are being read
	for l.next() {
		switch {
		case open != nil && necRow.MatchString(l.text):
			l.text = necSense.Replace(l.text) // which also parts numbers that fill their columns
			v, err := l.numbers(11, "a row of the pattern")
			if err != nil {
				return nil, err
			}
			open.add(v[0], v[1], polar(v[7], v[8]), polar(v[9], v[10]))
			continue
		case necPattern.MatchString(l.text):
			open = newScan(l.number, hertz, design.AtOrigin)
			open.port, scans = port, append(scans, open)
			continue
		case strings.Contains(l.text, "ANTENNA INPUT PARAMETERS"):
			port, open = port+1, nil
		case necFrequency.MatchString(l.text):
			megahertz, _ := text.Float(necFrequency.FindStringSubmatch(l.text)[1])
			hertz, open = megahertz*1e6, nil
		}
		if open != nil && len(open.theta) > 0 {
			open = nil
		}
	}
	if scans = slices.DeleteFunc(scans, func(s *scan) bool { return len(s.theta) == 0 }); len(scans) == 0 {
		return nil, errors.New("its radiation patterns have no rows; give the RP card some angles, and run it again")
	}
	return scans, nil
}
