package designfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// writer is a table that is being written. Its heading waits for its first key, so an empty table leaves no trace.
type writer struct {
	out     *strings.Builder
	path    string
	heading string
}

func (doc *document) write() []byte {
	var out strings.Builder
	doc.keys(&writer{out: &out})
	return []byte(out.String())
}

func (w *writer) open() {
	w.out.WriteString(w.heading)
	w.heading = ""
}

func (w *writer) required(name string, v value) {
	w.open()
	w.out.WriteString(name + " = " + v.write() + "\n")
}

func (w *writer) optional(name string, v value) {
	if !v.unset() {
		w.required(name, v)
	}
}

func (w *writer) only(applies bool, _ string) table {
	if applies {
		return w
	}
	return &writer{out: new(strings.Builder)}
}

func (w *writer) child(name string, keys func(table)) {
	path := join(w.path, name)
	keys(&writer{w.out, path, "\n[" + path + "]\n"})
}

func (w *writer) children(name string, count int, _ func(int), keys func(int, table)) {
	path := join(w.path, name)
	for i := range count {
		item := &writer{w.out, path, "\n[[" + path + "]]\n"}
		item.open()
		keys(i, item)
	}
}

func join(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

// formatNumber gives the shortest text that reads back as x.
func formatNumber(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return strings.ToLower(fmt.Sprint(x))
	case x == 0:
		return "0"
	case size >= 1e-5 && size < 1e6:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return digits + "e" + strconv.Itoa(power)
}

// formatList puts a short list on one line, and fills indented lines with a long one.
func formatList(items []string) string {
	const width = 80
	if line := strings.Join(items, ", "); len(line) <= width {
		return "[" + line + "]"
	}
	var out strings.Builder
	out.WriteString("[")
	used := width
	for _, item := range items {
		if used+len(item) >= width {
			out.WriteString("\n ")
			used = 1
		}
		out.WriteString(" " + item + ",")
		used += len(item) + 2
	}
	return out.String() + "\n]"
}

// quote writes a TOML basic string.
func quote(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case r < ' ' || r == 0x7f || r == 0xfeff:
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}
