package designfile

import (
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
)

const wideband = `format = 1
frequency_hz = 1e9
array = { kind = "file", file = "layout.csv" }
element = { kind = "files", files = ["element.csv"] }
coupling = { kind = "touchstone", file = "pair.s2p" }
feed.groups = "file"
band = { from_hz = 0.9e9, to_hz = 1.1e9 }
mask = { domain = "broadside", polarisation = "x", beam = [{ at = 0 }] }
goal.kind = "norm"
`

// widebandFiles writes a design whose element's field is its frequency in GHz, and whose S₁₁ is a tenth of that.
func widebandFiles(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	element := "freq (GHz),theta,phi,re(rEL3X),im(rEL3X),re(rEL3Y),im(rEL3Y)\n"
	network := "# GHz S RI R 50\n"
	for _, f := range []string{"0.8", "0.9", "1.0", "1.1"} {
		element += f + ",-90,0," + f + ",0,0,0\n" + f + ",90,0," + f + ",0,0,0\n"
		network += f + " " + f + "e-1 0 0 0 0 0 0 0\n"
	}
	for name, content := range map[string]string{
		"a.toml": wideband, "element.csv": element, "pair.s2p": network, "layout.csv": "x (mm),rotation,subarray\n0,0,1\n150,180,1\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestEachFrequencyOfTheBandHasItsOwnData(t *testing.T) {
	path := filepath.Join(widebandFiles(t), "a.toml")
	d, _ := load(t, path)
	if len(d.BandData) != 3 {
		t.Fatalf("got %+v", d.BandData)
	}
	for _, data := range d.BandData {
		want := complex(data.Hz/1e9, 0)
		if field := data.Patterns[0].Field(r3.Vec{Z: 1}); cmplx.Abs(field-want)+cmplx.Abs(data.Scattering[0]-want/10) > 1e-12 {
			t.Errorf("at %g Hz the field is %v, and S₁₁ %v", data.Hz, field, data.Scattering[0])
		}
	}
	for band, want := range map[design.Band]string{
		{FromHz: 0.9e9, ToHz: 1.1e9}:   "",
		{FromHz: 0.9e9, ToHz: 1.05e9}:  "not held out to the band's edges",
		{FromHz: 0.95e9, ToHz: 1.05e9}: "only one frequency in the band",
	} {
		d.Band = band
		err := Resolve(d)
		said := strings.Join(Warnings(d), "\n")
		if told := strings.Count(said, "band"); err != nil || want == "" && told > 0 || want != "" && strings.Count(said, want) != 2 {
			t.Errorf("%v: got %q, %v", band, said, err)
		}
	}
}

func TestResultDependsOnAllThatTheFilesAdd(t *testing.T) {
	for _, edit := range [][3]string{
		{"layout.csv", "", ""},
		{"layout.csv", "180,1", "180,2"},
		{"layout.csv", "150,180", "150,0"},
		{"element.csv", "1.1,90,0,1.1", "1.1,90,0,1.2"},
		{"pair.s2p", "1.1e-1", "1.2e-1"},
	} {
		dir := widebandFiles(t)
		path := filepath.Join(dir, "a.toml")
		d, _ := load(t, path)
		if err := Save(path, d, &Result{Weights: []complex128{1, 1}}); err != nil {
			t.Fatal(err)
		}
		rewrite(t, filepath.Join(dir, edit[0]), edit[1], edit[2])
		if _, result := load(t, path); (result != nil) != (edit[1] == "") {
			t.Errorf("after %q the result is %v", edit, result)
		}
	}
}
