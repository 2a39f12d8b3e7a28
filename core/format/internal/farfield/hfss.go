package farfield

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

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
		counts[i], err = l.count(v[2])
		if err != nil {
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
		blocks, err = l.count(given)
		if err != nil {
			return nil, err
		}
		l.next()
	}
	var scans []*scan
	for range blocks {
		s := newScan(l.number, 0, design.AtElement)
		s.toGain = gainFactor(1) // HFSS exports the field of 1 W, unless its sources were edited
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

var indexHeader = regexp.MustCompile(`(?i)^\s*source name\s+file name\s.*\n`)

// readIndex returns the pattern files that an HFSS index lists, and their elements' positions in metres.
// Each row is a port, a file, x, y and z.
func readIndex(source, dir string) (paths []string, positions []r3.Vec, err error) {
	for i, line := range strings.Split(source, "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || indexHeader.MatchString(line+"\n") {
			continue
		}
		p, ok := text.Floats(nil, strings.Join(fields[max(len(fields)-3, 0):], " "))
		if !ok || len(fields) < 5 {
			return nil, nil, text.Errorf(i+1, "the row is not a port, a file and x, y and z; export the index again")
		}
		path := filepath.Join(dir, fields[len(fields)-4])
		if info, err := os.Stat(path); (err != nil || info.IsDir()) && !strings.EqualFold(filepath.Ext(path), ".ffd") {
			path += ".ffd"
		}
		paths = append(paths, path)
		positions = append(positions, r3.Vec{X: p[0], Y: p[1], Z: p[2]})
	}
	if len(paths) == 0 || len(paths) > design.ElementLimit {
		return nil, nil, fmt.Errorf("the index lists %d files; it must list from 1 to %d", len(paths), design.ElementLimit)
	}
	return paths, positions, nil
}
