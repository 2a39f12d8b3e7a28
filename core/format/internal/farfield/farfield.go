// Package farfield reads element patterns.
//
// It reads HFSS .ffd files and their index, CST .ffs and ASCII exports, FEKO .ffe, NEC-2 output,
// and tables. A file is known by what it holds, not by its name.
package farfield

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// Set is the patterns in some files, at one frequency.
type Set struct {
	Paths  []string          // every file that was read, those that an index names included
	Digest [sha256.Size]byte // of what they hold

	// ports has, for each excitation, the one or more scans that were made of it.
	ports [][]*scan
}

// Len returns the number of patterns.
func (set *Set) Len() int { return len(set.ports) }

// Read reads patterns at a frequency, where 0 stands for the only one in each file.
// A file may hold the patterns of several elements, or be an HFSS index of such files.
func Read(paths []string, hertz float64) (*Set, error) {
	if len(paths) > design.MaxElements {
		return nil, fmt.Errorf("%d pattern files are over the limit of %d; give one for each element", len(paths), design.MaxElements)
	}
	return readAll(paths, hertz, true)
}

func readAll(paths []string, hertz float64, followIndex bool) (*Set, error) {
	parts, faults := make([]*Set, len(paths)), make([]error, len(paths))
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for i, path := range paths {
		group.Go(func() error {
			parts[i], faults[i] = readOne(path, hertz, followIndex)
			return faults[i]
		})
	}
	_ = group.Wait() // the first fault in order is reported, not the quickest
	all := &Set{}
	for i, part := range parts {
		if faults[i] != nil {
			return nil, faults[i]
		}
		all.Paths, all.ports = append(all.Paths, part.Paths...), append(all.ports, part.ports...)
		all.Digest = sha256.Sum256(append(all.Digest[:], part.Digest[:]...))
	}
	return all, nil
}

func readOne(path string, hertz float64, followIndex bool) (*Set, error) {
	data, err := text.ReadFile(path, design.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	source, err := text.Decode(data)
	if err == nil && followIndex && indexHeader.MatchString(head(source)) {
		paths, err := indexedFiles(source, filepath.Dir(path))
		if err != nil {
			return nil, text.InFile(path, err)
		}
		set, err := readAll(paths, hertz, false)
		if err != nil {
			return nil, fmt.Errorf("%s names %w", path, err)
		}
		set.Paths = append(set.Paths, path)
		return set, nil
	}
	set := &Set{Paths: []string{path}, Digest: sha256.Sum256(data)}
	if err == nil {
		set.Digest = sha256.Sum256([]byte(source)) // the same whatever the line ends
	}
	set.ports, err = parse(data, source, path, hertz)
	return set, text.InFile(path, err)
}

func head(source string) string { return source[:min(len(source), 4096)] }

var (
	indexHeader = regexp.MustCompile(`(?i)^\s*source name\s+file name\s.*\n`)
	looksFFD    = regexp.MustCompile(`(?i)^\s*(\S+[ \t]+\S+[ \t]+\d+\s*\n\s*){2}(frequenc|(\S+[ \t]+){3}\S+[ \t]*\n)`)
	looksFFS    = regexp.MustCompile(`(?im)^\s*farfield\s*$`)
	looksFFE    = regexp.MustCompile(`(?im)^\s*#\s*No\. of \S+ Samples`)
)

// indexedFiles returns the pattern files that an HFSS index lists, each as: port, file, x, y and z.
func indexedFiles(source, dir string) ([]string, error) {
	var paths []string
	for i, line := range strings.Split(source, "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || indexHeader.MatchString(line+"\n") {
			continue
		}
		if _, ok := text.Floats(nil, strings.Join(fields[max(len(fields)-3, 0):], " ")); !ok || len(fields) < 5 {
			return nil, text.Errorf(i+1, "the row is not a port, a file and x, y and z; export the index again")
		}
		path := filepath.Join(dir, fields[len(fields)-4])
		if info, err := os.Stat(path); (err != nil || info.IsDir()) && !strings.EqualFold(filepath.Ext(path), ".ffd") {
			path += ".ffd"
		}
		paths = append(paths, path)
	}
	if len(paths) == 0 || len(paths) > design.MaxElements {
		return nil, fmt.Errorf("the index lists %d files; it must list from 1 to %d", len(paths), design.MaxElements)
	}
	return paths, nil
}

// parse returns the scans of each excitation in a file. The source is the data as text, if it is text.
func parse(data []byte, source, name string, hertz float64) ([][]*scan, error) {
	var scans []*scan
	var err error
	switch extension := strings.ToLower(filepath.Ext(name)); {
	case strings.Contains(source, "RADIATION PATTERNS"):
		scans, err = parseNEC(source)
	case strings.Contains(head(source), "NUMERICAL ELECTROMAGNETIC"):
		err = errors.New("this NEC output has no radiation pattern; add an RP card, and run it again")
	case extension == ".ffe" || looksFFE.MatchString(head(source)):
		scans, err = parseFFE(source)
	case extension == ".ffs" || looksFFS.MatchString(head(source)) && strings.Contains(head(source), "//"):
		scans, err = parseFFS(source)
	case extension == ".ffd" || looksFFD.MatchString(head(source)):
		scans, err = parseFFD(source)
	default:
		scans, err = parseTable(data)
	}
	if err != nil {
		return nil, err
	}
	if scans, err = atFrequency(scans, hertz); err != nil {
		return nil, err
	}
	var ports [][]*scan
	for i, s := range scans {
		if s.name = name; i == 0 || s.port != scans[i-1].port {
			ports = append(ports, nil)
		}
		if err := s.arrange(); err != nil {
			return nil, err
		}
		ports[len(ports)-1] = append(ports[len(ports)-1], s)
	}
	return ports, nil
}

// atFrequency keeps the scans at the frequency nearest to hertz.
func atFrequency(scans []*scan, hertz float64) ([]*scan, error) {
	const slack = 0.01
	if len(scans) == 0 {
		return nil, errors.New("there is no pattern in it; export it again")
	}
	nearest, low, high := scans[0].hertz, math.Inf(1), 0.0
	for _, s := range scans {
		low, high = min(low, s.hertz), max(high, s.hertz)
		if math.Abs(s.hertz-hertz) < math.Abs(nearest-hertz) {
			nearest = s.hertz
		}
	}
	switch {
	case hertz == 0 && low != high:
		return nil, fmt.Errorf("it holds frequencies from %s to %s; choose one with frequency_hz", text.Frequency(low), text.Frequency(high))
	case hertz != 0 && nearest != 0 && math.Abs(nearest-hertz) > slack*hertz:
		return nil, fmt.Errorf("its nearest frequency is %s, and not %s; change frequency_hz, or export that frequency", text.Frequency(nearest), text.Frequency(hertz))
	}
	return slices.DeleteFunc(scans, func(s *scan) bool { return s.hertz != nearest }), nil
}
