// Package designfile reads and writes designs as TOML, and loads the files that they name.
//
// In memory a design names its files by absolute paths; in a file they are relative to its folder.
package designfile

import (
	"errors"
	"fmt"
	"path/filepath"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// version is the format that is written, and the newest that is read.
const version = 1

// Load reads the design file at path, as Parse does.
func Load(path string) (*design.Design, *Result, error) {
	data, err := text.ReadFile(path, design.MaxDesignBytes)
	if err != nil {
		return nil, nil, err
	}
	return Parse(data, path, filepath.Dir(path))
}

// Parse reads a design, loads the files that it names from the folder dir, and validates it.
// The Result is the one saved with it, or nil if there is none or the design has changed since.
//
// Errors begin with name and the line, and wrap a *design.Error where a key is at fault.
// A design that is well formed, but invalid or short of a file, is returned beside its error,
// so that it can be mended.
func Parse(data []byte, name, dir string) (*design.Design, *Result, error) {
	source, err := text.Decode(data)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	if text.InCodePage(data) {
		if err := checkASCII(source); err != nil {
			return nil, nil, locate(err, name, source)
		}
	}
	doc := document{design: new(design.Design), dir: realFolder(dir)}
	if err := doc.read(source); err != nil {
		return nil, nil, locate(err, name, source)
	}
	d := doc.design
	if err = Resolve(d); err == nil {
		err = d.Validate()
	}
	if err != nil {
		return d, nil, locate(err, name, source)
	}
	return d, doc.currentResult(), nil
}

// Marshal returns the text of a design file that is to lie in the folder dir; with no dir, paths stay absolute.
// The design need not be valid. The result may be nil, and otherwise must be this very design's.
func Marshal(d *design.Design, result *Result, dir string) []byte {
	doc := document{format: version, design: d}
	if dir != "" {
		doc.dir = realFolder(dir)
	}
	if result != nil {
		doc.result, doc.fingerprint = *result, fingerprint(d)
	}
	return doc.write()
}

// realFolder returns dir as an absolute path without links, from which ".." means what it says.
func realFolder(dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		return resolved
	}
	return dir
}

// locate puts the file's name and the line before an error.
func locate(err error, name, source string) error {
	line := 0
	if fault, ok := errors.AsType[*design.Error](err); ok {
		line = lineOf(source, fault.Key)
	} else if fault, ok := errors.AsType[*syntaxError](err); ok {
		line = fault.line
	}
	if line == 0 {
		return fmt.Errorf("%s: %w", name, err)
	}
	return fmt.Errorf("%s, line %d: %w", name, line, err)
}
