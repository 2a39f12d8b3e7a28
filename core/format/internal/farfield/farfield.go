// Package farfield reads element patterns.
//
// It reads HFSS .ffd files and their index, CST .ffs and ASCII exports, FEKO .ffe, NEC-2 output, TICRA GRASP cuts,
// MSI Planet patterns, and tables. A file is known by what it holds, not by its name.
// Whatever in a file could change a number is used, refused, or told of in a warning.
package farfield

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// Set is the patterns in some files, at one frequency and at those of a band round it.
type Set struct {
	Paths  []string          // every file that was read, those that an index names included
	Digest [sha256.Size]byte // of what they hold

	files   []*file
	indexed []r3.Vec // metres: where an index puts the elements
}

// Len returns the number of patterns.
func (set *Set) Len() (count int) {
	for _, f := range set.files {
		count += len(f.centre.ports)
	}
	return count
}

// Tuning is the frequencies that are wanted.
type Tuning struct {
	Hz   float64 // 0 stands for the only one in the files
	Band design.Band
}

// Read reads patterns. A file may hold those of several elements, or be an HFSS index of such files.
func Read(paths []string, wanted Tuning) (*Set, error) {
	if len(paths) > design.ElementLimit {
		return nil, fmt.Errorf("%d pattern files are over the limit of %d; give one for each element", len(paths), design.ElementLimit)
	}
	set, err := readAll(paths, wanted, true)
	if err != nil {
		return nil, err
	}
	return set, set.checkFrequencies(wanted)
}

func readAll(paths []string, wanted Tuning, followIndex bool) (*Set, error) {
	parts, faults := make([]*Set, len(paths)), make([]error, len(paths))
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for i, path := range paths {
		group.Go(func() error {
			defer func() {
				if cause := recover(); cause != nil { // no caller could catch it on this goroutine
					faults[i] = fmt.Errorf("%s: it could not be read (%v); export it again, or in another format", path, cause)
				}
			}()
			parts[i], faults[i] = readOne(path, wanted, followIndex)
			return faults[i]
		})
	}
	_ = group.Wait() // the first fault in order is reported, not the quickest
	all := &Set{}
	for i, part := range parts {
		if faults[i] != nil {
			return nil, faults[i]
		}
		all.Paths = append(all.Paths, part.Paths...)
		all.files = append(all.files, part.files...)
		all.indexed = append(all.indexed, part.indexed...)
		all.Digest = sha256.Sum256(append(all.Digest[:], part.Digest[:]...))
	}
	return all, nil
}

func readOne(path string, wanted Tuning, followIndex bool) (*Set, error) {
	data, err := text.ReadFile(path, design.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	source, err := text.Decode(data)
	if err == nil && followIndex && indexHeader.MatchString(head(source)) {
		paths, positions, err := readIndex(source, filepath.Dir(path))
		if err != nil {
			return nil, text.InFile(path, err)
		}
		set, err := readAll(paths, wanted, false)
		if err != nil {
			return nil, fmt.Errorf("%s names %w", path, err)
		}
		set.Paths, set.indexed = append(set.Paths, path), positions
		return set, nil
	}
	set := &Set{Paths: []string{path}, Digest: sha256.Sum256(data)}
	if err == nil {
		set.Digest = sha256.Sum256([]byte(source)) // the same whatever the line ends
	}
	f, err := parse(data, source, path, wanted)
	set.files = []*file{f}
	return set, text.InFile(path, err)
}

func head(source string) string { return source[:min(len(source), 4096)] }

var (
	looksFFD        = regexp.MustCompile(`(?i)^\s*(\S+?[ \t;]+\S+?[ \t;]+\d+[;\s]*\n\s*){2}(frequenc|([^\s;]+[ \t;]+){3}[^\s;]+[ \t;]*\n)`)
	looksFFS        = regexp.MustCompile(`(?im)^\s*farfield[\s,;]*$`)
	looksFFE        = regexp.MustCompile(`(?im)^\s*#\s*No\. of \S+ Samples`)
	looksTouchstone = regexp.MustCompile(`(?im)^\s*#\s*[kmg]?hz\s+[syz]\s+(ma|db|ri)\b`)
)

// parse returns the patterns in a file. The source is the data as text, if it is text.
func parse(data []byte, source, name string, wanted Tuning) (*file, error) {
	f := &file{name: name}
	var scans []*scan
	var err error
	switch top, extension := head(source), strings.ToLower(filepath.Ext(name)); {
	case strings.Contains(source, "RADIATION PATTERNS"):
		scans, err = parseNEC(source, &f.notes)
	case !looksFFD.MatchString(top) && !looksFFE.MatchString(top) && text.Foreign(data) != "":
		err = errNotRead(text.Foreign(data))
	case source == "": // a workbook, or no text at all
		scans, err = parseTable(data, &f.notes)
	case extension == ".ffe" || looksFFE.MatchString(top):
		scans, err = parseFFE(source, &f.notes)
	case looksTouchstone.MatchString(top):
		err = errors.New("this is a Touchstone file, which holds coupling and no pattern; name it under [coupling]")
	case strings.HasPrefix(strings.TrimSpace(top), "{"):
		err = errNotRead("JSON")
	case extension == ".sph" || extension == ".swe":
		err = errNotRead("a spherical-wave expansion")
	case strings.Contains(top, "NUMERICAL ELECTROMAGNETIC"):
		err = errors.New("this NEC output has no radiation pattern; add an RP card, and run it again")
	case extension == ".ffs" || looksFFS.MatchString(top) && strings.Contains(top, "//"):
		scans, err = parseFFS(source)
	case extension == ".msi" || extension == ".pln" || looksMSI.MatchString(top):
		scans, err = parseMSI(source, &f.notes)
	case looksGRASP.MatchString(top):
		scans, err = parseGRASP(source, &f.notes)
	case extension == ".ffd" || looksFFD.MatchString(top):
		scans, err = parseFFD(source)
	default:
		scans, err = parseTable(data, &f.notes)
		if err != nil && extension == ".cut" { // which is also what people call a table of their own
			scans, err = parseGRASP(source, &f.notes)
		}
	}
	if err != nil {
		return nil, err
	}
	return f, f.keep(scans, wanted)
}

func errNotRead(format string) error {
	return fmt.Errorf("this is %s, which is not read; give a table with the columns theta, phi, db and phase_deg, "+
		"or a far field from HFSS, CST, FEKO, NEC-2, GRASP or Planet", format)
}
