package farfield

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

var (
	necFrequency = regexp.MustCompile(`(?i)^FREQUENCY\s*[:=]\s*(\S+)\s*MHZ`)
	necPattern   = regexp.MustCompile(`^[- ]+RADIATION PATTERNS[- ]+$`)
	necSense     = strings.NewReplacer("LINEAR", "", "RIGHT", "", "LEFT", "", "E-", "E-", "-", " -")
	necRow       = regexp.MustCompile(`^-?\d*\.\d+[\s-]`)
	necSource    = regexp.MustCompile(`^(\d+)[\s*]+(\d+)\s*(-?\d\.\d+E[-+]\d+)\s*(-?\d\.\d+E[-+]\d+)`)
	necPlaneWave = regexp.MustCompile(`^PLANE WAVE\b.*THETA`)
	necRange     = regexp.MustCompile(`^RANGE\s*[:=]\s*(\S+)\s*METERS`)
)

// necDrive is the table of sources above a pattern.
type necDrive struct {
	segments []int
	volts    string // as printed
}

// necPort tells an excitation from the others: by its sources, and by how often they came before at its frequency.
type necPort struct {
	drive  string
	repeat int
}

// necReader steps through the output of NEC-2, in which each table of input parameters begins an excitation.
type necReader struct {
	lines
	notes *text.Notes
	scans []*scan
	hertz float64

	open    *scan // whose rows are being read
	driving bool  // whether the rows being read are sources
	drive   necDrive
	port    int // of the drive, or −1 until it has a pattern
	ports   map[necPort]int
	repeats map[float64]map[string]int
	drives  []necDrive // of each port
}

func parseNEC(source string, notes *text.Notes) ([]*scan, error) {
	r := &necReader{
		lines: lines{rest: source}, notes: notes, port: -1,
		ports: map[necPort]int{}, repeats: map[float64]map[string]int{},
	}
	for r.next() {
		if err := r.readLine(); err != nil {
			return nil, err
		}
	}
	scans := slices.DeleteFunc(r.scans, func(s *scan) bool { return len(s.theta) == 0 })
	if len(scans) == 0 {
		return nil, errors.New("its radiation patterns have no rows; give the RP card some angles, and run it again")
	}
	r.noteDrives()
	return scans, nil
}

func (r *necReader) readLine() error {
	switch {
	case r.open != nil && necRow.MatchString(r.text):
		r.text = necSense.Replace(r.text) // which also parts numbers that fill their columns
		v, err := r.numbers(11, "a row of the pattern")
		if err == nil {
			r.open.add(v[0], v[1], polar(v[7], v[8]), polar(v[9], v[10]))
			r.open.calibrate(v[4])
		}
		return err
	case necPattern.MatchString(r.text):
		r.open, r.driving = newScan(r.number, r.hertz, design.AtOrigin), false
		r.open.port = r.portOfDrive()
		r.scans = append(r.scans, r.open)
		return nil
	case strings.Contains(r.text, "ANTENNA INPUT PARAMETERS"):
		r.open, r.driving = nil, true
		r.drive, r.port = necDrive{}, -1
	case r.driving && necSource.MatchString(r.text):
		found := necSource.FindStringSubmatch(r.text)
		segment, _ := strconv.Atoi(found[2])
		r.drive = necDrive{append(r.drive.segments, segment), r.drive.volts + " " + found[3] + " " + found[4]}
	case necFrequency.MatchString(r.text):
		megahertz, _ := text.Float(necFrequency.FindStringSubmatch(r.text)[1])
		r.hertz, r.open = megahertz*1e6, nil
	case necPlaneWave.MatchString(r.text):
		return text.Errorf(r.number, "the model is lit by a plane wave, so its pattern is a scattered field; drive it with EX 0")
	case necRange.MatchString(r.text):
		r.notes.Add("its fields are those at a range of %s m, and are not scaled back to 1 m", necRange.FindStringSubmatch(r.text)[1])
	case len(r.drive.segments) > 0:
		r.driving = false
	}
	if r.open != nil && len(r.open.theta) > 0 {
		r.open = nil
	}
	return nil
}

func (r *necReader) portOfDrive() int {
	if r.port >= 0 {
		return r.port
	}
	if r.repeats[r.hertz] == nil {
		r.repeats[r.hertz] = map[string]int{}
	}
	key := necPort{drive: fmt.Sprint(r.drive)}
	key.repeat = r.repeats[r.hertz][key.drive]
	r.repeats[r.hertz][key.drive]++
	port, seen := r.ports[key]
	if !seen {
		port = len(r.ports)
		r.ports[key] = port
		r.drives = append(r.drives, r.drive)
	}
	if key.repeat > 0 && len(r.drive.segments) > 0 {
		r.notes.Add("segment %d is driven again at line %d, and each time is taken for another element", r.drive.segments[0], r.number)
	}
	r.port = port
	return port
}

// noteDrives tells of excitations that are not one source each, all alike and in the order of their wires.
func (r *necReader) noteDrives() {
	for i, drive := range r.drives {
		before := r.drives[max(i-1, 0)]
		switch {
		case len(drive.segments) > 1:
			r.notes.Add("%d sources are driven at once, and their joint pattern is taken for one element's", len(drive.segments))
		case drive.volts != before.volts:
			r.notes.Add("its excitations have different voltages, and each weight multiplies its own")
		case slices.Compare(drive.segments, before.segments) < 0:
			r.notes.Add("the elements are taken in the order in which they are driven, which is not that of their wires")
		}
	}
}
