package designfile

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"beamstudio/core/design"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/internal/text"
	"beamstudio/core/format/internal/tomledit"
)

const byteOrderMark = "\ufeff"

// Save replaces the file at path atomically. Where that file holds a design, whatever has not changed
// keeps its comments, order and spelling.
func Save(path string, d *design.Design, result *Result) error {
	var source []byte
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		source, _ = text.ReadFile(path, design.MaxDesignBytes) // a file that cannot be read has nothing to keep
	}
	return SaveFrom(path, source, d, result)
}

// SaveFrom is Save for a design that was read from source, which may have lain anywhere.
// It is the source that lends its comments, and not the file that is replaced.
func SaveFrom(path string, source []byte, d *design.Design, result *Result) error {
	return atomicfile.WriteBytes(path, Rewrite(source, d, result, filepath.Dir(path)))
}

// Rewrite returns text that means just what Marshal's does, made by changing as little of source as it can.
// If source is no design file, it is Marshal's text.
func Rewrite(source []byte, d *design.Design, result *Result, dir string) []byte {
	fresh := Marshal(d, result, dir)
	before, err := restate(source, dir)
	if err != nil {
		return fresh
	}
	if bytes.Equal(before, fresh) {
		return source
	}
	editable, _ := text.Decode(source) // restate has decoded it
	if text.InCodePage(source) && utf8.RuneCount(fresh) == len(fresh) {
		// The code page is only a guess, so the comments keep their bytes.
		editable = strings.ReplaceAll(string(source), "\r\n", "\n")
	}
	edited, ok := carryChange(editable, before, fresh, dir)
	if !ok {
		edited = strings.Join(append(tomledit.Comments(editable), string(fresh)), "\n")
	}
	if bytes.Contains(source, []byte("\r\n")) {
		edited = strings.ReplaceAll(edited, "\n", "\r\n")
	}
	if bytes.HasPrefix(source, []byte(byteOrderMark)) {
		edited = byteOrderMark + edited
	}
	return []byte(edited)
}

// carryChange makes in source the change from before to after, and reports whether the text reads back as after does.
func carryChange(source string, before, after []byte, dir string) (edited string, ok bool) {
	doc, err := tomledit.Parse(source)
	from, fromErr := tomledit.Parse(string(before))
	to, toErr := tomledit.Parse(string(after))
	want, wantErr := restate(after, dir)
	if errors.Join(err, fromErr, toErr, wantErr) != nil {
		return "", false
	}
	doc.Apply(from, to)
	for {
		edited = doc.String()
		got, err := restate([]byte(edited), dir)
		// A key that was spelt out at its default is in neither text, and may have no meaning under a new kind.
		if fault, isKey := errors.AsType[*design.Error](err); !isKey || !doc.Remove(fault.Key) {
			return edited, err == nil && bytes.Equal(got, want)
		}
	}
}

// restate returns what Marshal would write for the design and the result in some text.
func restate(data []byte, dir string) ([]byte, error) {
	source, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	doc := document{design: new(design.Design)}
	if dir != "" {
		doc.dir = realFolder(dir)
	}
	if err := doc.read(source); err != nil {
		return nil, err
	}
	if doc.design.Array.Kind == design.File {
		_ = resolveLayout(doc.design) // for the unit and the frequency, if there is a file to state them
	}
	return doc.write(), nil
}
