package designfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"beamstudio/core/design"
	"beamstudio/core/internal/spelling"
)

// reading gathers what is learnt while a document's tables are read.
type reading struct {
	homes   map[string][]string // the tables in which each key is known
	unknown *design.Error       // the first unknown key, which often explains a missing one
	stray   string              // that key's own name
	fault   *design.Error       // the first other fault
}

// reader is a table that is being read.
type reader struct {
	*reading
	path    string
	found   map[string]any
	known   *[]string
	setting string // if not empty, the setting under which these keys have no meaning
}

// maxKeys is more than a design needs. The decoder's time grows with the square of the keys.
const maxKeys = 20000

// countKeys counts the names in a document's keys and headings, up to its first fault.
func countKeys(source string) (count int) {
	var visit func(node *unstable.Node)
	visit = func(node *unstable.Node) {
		if node.Kind == unstable.Key {
			count++
		}
		for children := node.Children(); children.Next(); {
			visit(children.Node())
		}
	}
	var parser unstable.Parser
	for parser.Reset([]byte(source)); count <= maxKeys && parser.NextExpression(); {
		visit(parser.Expression())
	}
	return count
}

func (doc *document) read(source string) error {
	if countKeys(source) > maxKeys {
		return fmt.Errorf("it is over the limit of %d keys; check that it is a design file", maxKeys)
	}
	var found map[string]any
	if err := toml.Unmarshal([]byte(source), &found); err != nil {
		return explainSyntax(err, source)
	}
	// A newer format may have keys of its own, so it is told before them.
	if v, ok := found["format"]; ok && whole(&doc.format).read(v) == nil && doc.format != version {
		if doc.format > version {
			return &design.Error{
				Key:     "format",
				Problem: fmt.Sprintf("format %d is newer than this release, which reads format %d", doc.format, version),
				Cure:    "update Beam Studio",
			}
		}
		return &design.Error{Key: "format", Problem: "there is no format 0", Cure: "write format = 1"}
	}
	r := &reading{homes: map[string][]string{}}
	r.table("", found, doc.keys)
	if r.unknown != nil {
		if homes := r.homes[r.stray]; len(homes) == 1 {
			r.unknown.Cure += ", and " + r.stray + " belongs " + homes[0]
		}
	}
	if fault := cmp.Or(r.unknown, r.fault); fault != nil {
		return fault
	}
	return nil
}

func (r *reading) table(path string, found map[string]any, keys func(table)) {
	var known []string
	keys(reader{reading: r, path: path, found: found, known: &known})
	for _, name := range slices.Sorted(maps.Keys(found)) {
		// A mistyped table outranks what was found within the others.
		if !slices.Contains(known, name) && (r.unknown == nil || path == "") {
			r.stray, r.unknown = name, &design.Error{
				Key:     join(path, name),
				Problem: "unknown key",
				Cure:    fmt.Sprintf("the nearest known key is %q", spelling.Nearest(name, known)),
			}
			return
		}
	}
}

func (r reader) fail(name string, fault *design.Error) {
	if fault != nil && r.fault == nil {
		fault.Key = join(r.path, name) + fault.Key
		r.fault = fault
	}
}

// take notes a known key, and returns its value if it is there to be read.
func (r reader) take(name string) (any, bool) {
	*r.known = append(*r.known, name)
	home := "under [" + r.path + "]"
	if base, _, isItem := strings.Cut(r.path, "["); isItem {
		home = "under [[" + base + "]]"
	} else if r.path == "" {
		home = "at the top, before the first table"
	}
	if !slices.Contains(r.homes[name], home) {
		r.homes[name] = append(r.homes[name], home)
	}
	found, ok := r.found[name]
	if ok && r.setting != "" {
		cure := "remove it"
		if strings.Contains(r.setting, "kind") {
			cure += ", or change " + join(r.path, "kind")
		}
		r.fail(name, &design.Error{Problem: "it has no meaning with " + r.setting, Cure: cure})
		return nil, false
	}
	return found, ok
}

func (r reader) optional(name string, v value) {
	if found, ok := r.take(name); ok {
		r.fail(name, v.read(found))
	}
}

func (r reader) required(name string, v value) {
	r.optional(name, v)
	if _, ok := r.found[name]; ok || r.setting != "" {
		return
	}
	cure := "add it"
	switch {
	case r.path == "":
		cure = fmt.Sprintf("begin the file with format = %d", version)
	case r.found == nil:
		cure = "add the table [" + r.path + "], with this key"
	}
	r.fail(name, &design.Error{Problem: "the key is missing", Cure: cure})
}

func (r reader) only(applies bool, setting string) table {
	if !applies {
		r.setting = setting
	}
	return r
}

func (r reader) child(name string, keys func(table)) {
	found, ok := r.take(name)
	inner, isTable := found.(map[string]any)
	if ok && !isTable {
		r.fail(name, expected("one table, headed ["+join(r.path, name)+"]", found))
	}
	r.table(join(r.path, name), inner, keys)
}

func (r reader) children(name string, _ int, resize func(int), keys func(int, table)) {
	found, ok := r.take(name)
	if !ok {
		return
	}
	path := join(r.path, name)
	form := "[[" + path + "]], in double brackets, above each"
	items, isList := found.([]any)
	if !isList {
		r.fail(name, expected(form, found))
	}
	if len(items) > design.ElementLimit {
		r.fail(name, &design.Error{Problem: fmt.Sprint(len(items), " are far too many"), Cure: "use fewer"})
	}
	if len(items) == 0 || len(items) > design.ElementLimit {
		return
	}
	resize(len(items))
	for i, item := range items {
		inner, isTable := item.(map[string]any)
		if !isTable {
			r.fail(name, expected(form, item))
			return
		}
		r.table(fmt.Sprintf("%s[%d]", path, i+1), inner, func(t table) { keys(i, t) })
	}
}

// syntaxError is text that is not TOML.
type syntaxError struct {
	line    int
	message string
}

func (e *syntaxError) Error() string { return e.message }

var beyondASCII = regexp.MustCompile(`(?m)^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*(?:"[^"\n]*|'[^'\n]*)?[^\x00-\x7f]`)

// checkASCII finds letters outside comments that a wrong guess at the code page would spoil for good.
func checkASCII(source string) error {
	if at := beyondASCII.FindStringIndex(source); at != nil {
		return &syntaxError{1 + strings.Count(source[:at[0]], "\n"), "the text is not UTF-8, so its letters are in doubt; save the file as UTF-8"}
	}
	return nil
}

func explainSyntax(err error, source string) error {
	fault := &syntaxError{message: "not valid TOML: " + strings.TrimPrefix(err.Error(), "toml: ")}
	cure := "write key = value, with text in straight quotes and numbers with a decimal point and no unit"
	if strings.Contains(fault.message, "already") {
		cure = "give each key and each [table] once"
	}
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		fault.line, _ = decode.Position()
		if lines := strings.Split(source, "\n"); fault.line >= 1 && fault.line <= len(lines) {
			line := strings.TrimSpace(lines[fault.line-1])
			fault.message += fmt.Sprintf(", in %#.60q", line)
			if strings.Contains(line, `\`) {
				cure = "write paths with / in place of \\"
			} else if strings.Contains(line, "\u00a0") {
				cure = "replace the no-break spaces in it with plain ones"
			}
		}
	}
	fault.message += "; " + cure
	return fault
}
