package text

import (
	"regexp"
	"strings"
)

// foreign is a format that people may bring, and that no reader here takes.
type foreign struct {
	name string
	mark *regexp.Regexp
}

func format(name, mark string) foreign { return foreign{name, regexp.MustCompile(mark)} }

var binaryMarks = []struct{ name, start string }{
	{"a PDF document", "%PDF-"},
	{"a MATLAB .mat file", "MATLAB 5.0 MAT"},
	{"a MATLAB .mat file", "MATLAB 7.3 MAT"},
	{"an HDF5 file", "\x89HDF\r\n"},
	{"a NumPy .npy file", "\x93NUMPY"},
	{"a Parquet file", "PAR1\x15"},
	{"a picture", "\x89PNG"},
	{"a picture", "\xff\xd8\xff"},
	{"a gzip archive", "\x1f\x8b"},
	{"a 7-Zip archive", "7z\xbc\xaf"},
	{"a RAR archive", "Rar!\x1a"},
	{"a rich-text document", `{\rtf`},
}

var textMarks = []foreign{
	format("an HTML page", `(?i)^\s*<(!doctype html|html|table)\b`),
	format("an XML file", `^\s*<(\?xml|!--|[A-Za-z][\w:.-]*(\s+[\w:.-]+\s*=|\s*>\s*<))`),
	format("the output of MININEC", `(?im)^[\s*]*(MINI-NUMERICAL ELECTROMAGNETICS|MININEC[\s*]*$)`),
	format("a table from EZNEC", `(?s)EZNEC.*(FAR FIELD PATTERN DATA|Deg +V dB +H dB)`),
	format("a NEC input deck", `(?ms)^CE\b.*^GW[ \t,]+\d|^GW[ \t,]+\d.*^G[WE][ \t,]+\d`),
	format("FEKO's .out listing", `F\s+E\s+K\s+O\b|(?i:VALUES OF THE SCATTERED ELECTRIC FIELD)`),
	format("a TICRA GRASP grid", `(?m)^\+\+\+\+\s*\n\s*1\s*\n`),
	format("an NSMA antenna pattern", `(?m)^(REVNUM|ANTMAN|PATCUT):,`),
	format("a Remcom .uan pattern", `(?m)^\s*begin_<parameters>`),
	format("a CITIfile", `(?m)^CITIFILE\b`),
	format("an MDIF file", `(?m)^BEGIN +(ACDATA|NDATA)\b`),
	format("an HFSS project", `^\s*\$begin '`),
	format("a DXF drawing", `(?m)^\s*0\s*\nSECTION\s*\n`),
	format("a STEP model", `^\s*ISO-10303-21;`),
	format("a Gerber file", `(?m)^%FS[LT][AI]X\d`),
	format("a KiCad board", `^\s*\(kicad_pcb\b`),
}

// Foreign names the format of data, as in "an XML file", if it is one that is known but not read.
func Foreign(data []byte) string {
	const reach = 8192 // bytes in which a format shows
	head := data[:min(len(data), reach)]
	for _, f := range binaryMarks {
		if strings.HasPrefix(string(head), f.start) {
			return f.name
		}
	}
	if strings.HasPrefix(string(head), "PK\x03\x04") {
		if strings.Contains(string(head), "vnd.oasis.opendocument") {
			return "an OpenDocument file"
		}
		return ""
	}
	source, _ := Decode(head) // what is not text matches no mark
	for _, f := range textMarks {
		if f.mark.MatchString(source) {
			return f.name
		}
	}
	return ""
}
