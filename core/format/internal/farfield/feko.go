package farfield

import (
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// ffeHeader is the keys above a block, in lower case. Each stays in force until it is given again.
type ffeHeader map[string]string

// ffeKeys are those that are used, or that change no number.
var ffeKeys = []string{
	"file type", "file format", "source", "date", "configuration name", "request name", "frequency", "coordinate system",
	"origin", "u-vector", "v-vector", "no. of theta samples", "no. of phi samples", "result type", "efficiency",
	"no. of header lines", "columns", "characteristic mode index",
}

// parseFFE reads a FEKO far field. Each configuration is an excitation.
func parseFFE(source string, notes *text.Notes) ([]*scan, error) {
	l := &lines{rest: source, comment: "**"}
	var scans []*scan
	var configurations []string
	header := ffeHeader{}
	for l.next(); l.text != ""; {
		header.update(readFFEHeader(l, notes))
		if l.text == "" && len(scans) == 0 {
			break
		}
		s, err := parseFFEBlock(l, header)
		if err != nil {
			return nil, err
		}
		name := header["configuration name"] + header["characteristic mode index"]
		if !slices.Contains(configurations, name) {
			configurations = append(configurations, name)
		}
		s.port = slices.Index(configurations, name)
		scans = append(scans, s)
		if l.text != "" && !strings.HasPrefix(l.text, "#") {
			return nil, text.Errorf(l.number, "there are more rows than the numbers of samples allow; export the file again")
		}
	}
	if header["characteristic mode index"] != "" {
		notes.Add("its patterns are characteristic modes, and each is taken for an element")
	}
	return scans, nil
}

func readFFEHeader(l *lines, notes *text.Notes) ffeHeader {
	header := ffeHeader{}
	for ; strings.HasPrefix(l.text, "#"); l.next() {
		key, value, found := strings.Cut(strings.ToLower(strings.TrimLeft(l.text, "# \t")), ":")
		if !found && strings.Contains(key, "theta") {
			key, value = "columns", strings.Join(strings.FieldsFunc(key, func(r rune) bool { return strings.ContainsRune("\"',; \t", r) }), " ")
		}
		key = strings.TrimSpace(key)
		header[key] = strings.TrimSpace(value)
		if found && !slices.Contains(ffeKeys, key) {
			notes.Add("the header line %.60q is not used", l.text)
		}
	}
	return header
}

// update takes the keys of another block. The axes of one request say nothing of the next.
func (h ffeHeader) update(next ffeHeader) {
	if next["request name"] != "" || next["configuration name"] != "" {
		for _, key := range []string{"origin", "u-vector", "v-vector"} {
			delete(h, key)
		}
	}
	maps.Copy(h, next)
}

// vector returns a key such as "(0, 1, 0)", or the usual value if it is not given.
func (h ffeHeader) vector(key string, usual r3.Vec) (r3.Vec, bool) {
	if h[key] == "" {
		return usual, true
	}
	v, ok := text.Floats(nil, strings.NewReplacer("(", " ", ")", " ", ",", " ", ";", " ").Replace(h[key]))
	if !ok || len(v) != 3 {
		return usual, false
	}
	return r3.Vec{X: v[0], Y: v[1], Z: v[2]}, true
}

// fault says why a block is not the far field of an antenna in the model's own axes.
func (h ffeHeader) fault() string {
	u, hasU := h.vector("u-vector", r3.Vec{X: 1})
	v, hasV := h.vector("v-vector", r3.Vec{Y: 1})
	_, hasOrigin := h.vector("origin", r3.Vec{})
	_, hasFrequency := text.Float(h["frequency"])
	switch system, columns := h["coordinate system"], h["columns"]; {
	case strings.Contains(h["file type"], "near"):
		return "it holds a near field; export a far field"
	case strings.Contains(h["result type"], "rcs"):
		return "it holds a scattered field (RCS); drive the antenna's port, and export its far field"
	case system != "" && system != "spherical", columns != "" && !strings.HasPrefix(columns, "theta phi re(etheta) im(etheta) re(ephi) im(ephi)"):
		return "the rows are not θ, φ, Eθ and Eφ; export the fields in spherical coordinates"
	case !hasU || !hasV || !hasOrigin:
		return "the origin or an axis in the header is not three numbers; export the file again"
	case !hasFrequency && h["frequency"] != "":
		return "the frequency in the header is not a number of hertz; write it as in 3.5E+09"
	case !isAlong(u, r3.Vec{X: 1}) || !isAlong(v, r3.Vec{Y: 1}):
		return "the far field's axes are turned; export it with U and V along the model's own x and y"
	}
	return ""
}

// parseFFEBlock reads from a block's first row to the line after its last.
func parseFFEBlock(l *lines, header ffeHeader) (*scan, error) {
	if fault := header.fault(); fault != "" {
		return nil, text.Errorf(l.number, "%s", fault)
	}
	thetas, _ := text.Float(header["no. of theta samples"])
	phis, _ := text.Float(header["no. of phi samples"])
	size, err := l.count(thetas * phis)
	if err != nil {
		return nil, err
	}
	hertz, _ := text.Float(header["frequency"])
	s := newScan(l.number, hertz, design.AtOrigin)
	s.origin, _ = header.vector("origin", r3.Vec{})
	const fieldColumns, totalGainColumn = 6, 8
	for range size {
		fields := splitRow(l.text)
		l.text = strings.Join(fields[:min(len(fields), fieldColumns)], " ") // the gains may be infinite
		v, err := l.numbers(fieldColumns, "a row of θ, φ, Eθ and Eφ")
		if err != nil {
			return nil, err
		}
		s.add(v[0], v[1], complex(v[2], v[3]), complex(v[4], v[5]))
		if len(fields) > totalGainColumn {
			if gainDB, ok := text.Float(fields[totalGainColumn]); ok {
				s.calibrate(gainDB)
			}
		}
		l.next()
	}
	return s, nil
}
