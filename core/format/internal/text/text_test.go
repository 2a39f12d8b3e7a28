package text

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecode(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		data, _ := e.NewEncoder().Bytes([]byte("phase (°)\r\n1\r2\n"))
		if got, err := Decode(data); err != nil || got != "phase (°)\n1\n2\n" {
			t.Errorf("%v: got %q, %v", e, got, err)
		}
	}
	if _, err := Decode([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")); err == nil {
		t.Error("an image passed for text")
	}
}

func TestFloat(t *testing.T) {
	for s, want := range map[string]float64{"1.5": 1.5, "−1,5": -1.5, "2.5D-1": 0.25, "+.5E+001": 5} {
		if got, ok := Float(s); !ok || got != want {
			t.Errorf("%s: got %g", s, got)
		}
	}
	for _, s := range []string{"", "NaN", "inf", "1e999", "0x1p2", "1_0", "1,2,3"} {
		if got, ok := Float(s); ok {
			t.Errorf("%s was read as %g", s, got)
		}
	}
}

func TestReadFileRefusals(t *testing.T) {
	dir := t.TempDir()
	large := filepath.Join(dir, "large")
	if err := os.WriteFile(large, make([]byte, 11), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{large: "over the limit", dir: "is a folder", large + "r": "does not exist"} {
		if _, err := ReadFile(path, 10); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
