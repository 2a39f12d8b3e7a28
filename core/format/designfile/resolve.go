package designfile

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/farfield"
)

// PatternExtensions lists the usual extensions of the pattern files that a design may name, for a file dialog.
func PatternExtensions() []string {
	return []string{".ffd", ".ffs", ".ffe", ".out", ".nout", ".cut", ".msi", ".pln", ".txt", ".csv", ".tsv", ".dat", ".xlsx"}
}

// Resolve loads the layout, pattern and Touchstone files that a design names into it.
// Call it after any edit, before Validate: files that have not changed are not read again.
//
// A design that has no unit or no frequency takes those that its layout file states.
// The error is a *design.Error, and what could not be loaded is left empty.
func Resolve(d *design.Design) error {
	d.Element.Loaded, d.Coupling.Loaded = nil, nil
	d.BandData = nil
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

// Warnings returns what was assumed or left out in reading the files of a design that has been resolved,
// each after its file's name.
func Warnings(d *design.Design) (warnings []string) {
	if d.Array.Kind == design.File {
		warnings = ofFile(d.Array.File, layoutWarnings(d))
	}
	if d.Element.Kind == design.Files && len(d.Element.Loaded) > 0 && len(d.Element.Files) > 0 {
		if pattern, ok := d.Element.Loaded[0].(farfield.Pattern); ok {
			varies := slices.ContainsFunc(d.BandData, func(data design.BandData) bool { return data.Patterns != nil })
			warnings = slices.Concat(warnings, pattern.Source().Warnings, ofFile(d.Element.Files[0], bandWarnings(d, varies)))
		}
	}
	if d.Coupling.Kind == design.Touchstone && d.Coupling.Loaded != nil {
		warnings = append(warnings, ofFile(d.Coupling.File, couplingWarnings(d))...)
	}
	return warnings
}

func ofFile(path string, notes []string) (warnings []string) {
	for _, note := range notes {
		warnings = append(warnings, filepath.Base(path)+": "+note)
	}
	return warnings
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
