package designfile

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/format/internal/farfield"
	"beamstudio/core/format/internal/touchstone"
)

// PatternExtensions lists the usual extensions of the pattern files that a design may name, for a file dialog.
func PatternExtensions() []string {
	return []string{".ffd", ".ffs", ".ffe", ".out", ".nout", ".txt", ".csv", ".tsv", ".dat", ".xlsx"}
}

// Resolve loads the layout, pattern and Touchstone files that a design names into it.
// Call it after any edit, before Validate: files that have not changed are not read again.
//
// A design that has no unit or no frequency takes those that its layout file states.
// The error is a *design.Error, and what could not be loaded is left empty.
func Resolve(d *design.Design) error {
	d.Element.Loaded, d.Coupling.Loaded = nil, nil
	d.Mask.FollowBeam()
	if d.Array.Kind == design.File {
		if err := resolveLayout(d); err != nil {
			return atKey("array.file", err)
		}
	}
	if d.Element.Kind == design.Files {
		if err := resolvePatterns(d); err != nil {
			return atKey("element.files", err)
		}
	}
	if d.Coupling.Kind == design.Touchstone {
		if err := resolveCoupling(d); err != nil {
			return atKey("coupling.file", err)
		}
	}
	return nil
}

// atKey turns a reader's "problem; cure" into a fault of the design.
func atKey(key string, err error) error {
	if fault, ok := errors.AsType[*design.Error](err); ok {
		return fault
	}
	message := err.Error()
	if cut := strings.LastIndex(message, "; "); cut >= 0 {
		return &design.Error{Key: key, Problem: message[:cut], Cure: message[cut+2:]}
	}
	return &design.Error{Key: key, Problem: message, Cure: "check the file"}
}

var errNoFile = errors.New("no file is named; choose one")

// layout is what a layout file gives.
type layout struct {
	positions []r3.Vec
	unit      design.Unit
	hertz     float64
	warnings  []string
}

var layouts memo[layout]

func loadLayout(a *design.Array) (layout, error) {
	return layouts.get(fmt.Sprint(a.File, a.FileColumns), func() (layout, []string, error) {
		found, err := readLayout(a.File, a.FileColumns)
		return found, []string{a.File}, err
	})
}

// Warnings returns what was assumed or left out in reading a design's layout file, each after the file's name.
func Warnings(d *design.Design) []string {
	if d.Array.Kind != design.File {
		return nil
	}
	found, _ := loadLayout(&d.Array) // Resolve reports the error
	return slices.Clone(found.warnings)
}

func resolveLayout(d *design.Design) error {
	a := &d.Array
	if a.Positions = nil; a.File == "" {
		return errNoFile
	}
	found, err := loadLayout(a)
	if err != nil {
		return err
	}
	a.Unit, d.FrequencyHz = cmp.Or(a.Unit, found.unit), cmp.Or(d.FrequencyHz, found.hertz)
	scale := 1.0
	if found.unit != "" && found.unit != a.Unit {
		if d.FrequencyHz == 0 && (found.unit == design.Wavelength || a.Unit == design.Wavelength) {
			return fmt.Errorf("%s is in %s, but array.unit is %s; remove array.unit, or give frequency_hz", a.File, found.unit, a.Unit)
		}
		metres := func(unit design.Unit) float64 { return cmp.Or(unit.Metres(), design.SpeedOfLight/d.FrequencyHz) }
		scale = metres(found.unit) / metres(a.Unit)
	}
	a.Positions = scaled(found.positions, scale)
	return nil
}

func scaled(points []r3.Vec, scale float64) []r3.Vec {
	points = slices.Clone(points)
	for i, p := range points {
		points[i] = r3.Scale(scale, p)
	}
	return points
}

func readLayout(path string, columns []int) (layout, error) {
	t, err := elementtable.ReadLayout(path)
	if err != nil {
		return layout{}, err
	}
	if len(columns) > 0 {
		axes := []elementtable.Column{elementtable.X, elementtable.Y, elementtable.Z}
		if err := t.SetColumns(""); err != nil { // ignores them all, and drops what was assumed about them
			return layout{}, err
		}
		for i, column := range columns {
			if i >= len(axes) || column < 0 || column > len(t.Columns) || column > 0 && t.Columns[column-1] != elementtable.Ignored {
				return layout{}, &design.Error{
					Key:     "array.file_columns",
					Problem: fmt.Sprintf("%v are not the columns of x, y and z among the %d of %s", columns, len(t.Columns), path),
					Cure:    "count them from 1, with 0 for a coordinate that has none",
				}
			}
			if column > 0 {
				t.Columns[column-1] = axes[i]
			}
		}
	}
	positions, err := t.Positions()
	if err != nil {
		return layout{}, err
	}
	found := layout{positions: positions, unit: t.Unit, hertz: t.FrequencyHz}
	for _, assumption := range t.Assumptions {
		found.warnings = append(found.warnings, filepath.Base(path)+": "+assumption)
	}
	return found, nil
}

// loadedPattern is an element with a digest of the files that it came from.
type loadedPattern struct {
	*array.Table
	digest [sha256.Size]byte
}

var (
	patternSets memo[*farfield.Set]
	patterns    memo[[]array.Element]
)

func resolvePatterns(d *design.Design) error {
	e := &d.Element
	if len(e.Files) == 0 || slices.Contains(e.Files, "") {
		return errNoFile
	}
	points, err := d.Array.Layout()
	if err != nil {
		return err
	}
	set, err := patternSets.get(fmt.Sprintf("%q %g", e.Files, d.FrequencyHz), func() (*farfield.Set, []string, error) {
		set, err := farfield.Read(e.Files, d.FrequencyHz)
		if err != nil {
			return nil, nil, err
		}
		return set, set.Paths, nil
	})
	if err != nil {
		return err
	}
	use := farfield.Use{Domain: d.Mask.Domain, Reference: e.PhaseReference, Polarisation: e.Polarisation}
	if set.Len() > 1 {
		use.Positions = scaled(points, d.WavelengthsPerUnit())
	}
	e.Loaded, err = patterns.get(fmt.Sprint(set.Digest, d.FrequencyHz, use), func() ([]array.Element, []string, error) {
		tables, err := set.Elements(use)
		var elements []array.Element
		for _, table := range tables {
			elements = append(elements, &loadedPattern{table, set.Digest})
		}
		return elements, nil, err
	})
	return err
}

var networks memo[*touchstone.Network]

func resolveCoupling(d *design.Design) error {
	path := d.Coupling.File
	if path == "" {
		return errNoFile
	}
	network, err := networks.get(path, func() (*touchstone.Network, []string, error) {
		network, err := touchstone.Read(path)
		return network, []string{path}, err
	})
	if err == nil {
		d.Coupling.Loaded, err = network.Scattering(d.FrequencyHz)
	}
	return err
}
