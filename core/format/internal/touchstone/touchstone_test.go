package touchstone

import (
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
)

const version2 = "[Version] 2.0\n# MHz S RI\n"

var (
	twoPort   = []complex128{0.1, 0.01i, -1, 0.1}
	threePort = []complex128{0.1, 0.2, 0.3, 0.2, 0.4, 0.5, 0.3, 0.5, 0.6}
	series    = []complex128{0.5, 0.5, 0.5, 0.5} // 100 Ω between two ports of 50 Ω
)

// files each hold a matrix at 1 GHz.
var files = []struct {
	name, source string
	want         []complex128
}{
	{"a.s2p", "1 0.1 0 1 180 0.01 90 0.1 0", twoPort},
	{"a.S2P", "! dB\n#hz db s r 50\n1e9 -20 0 0 180 -40 90 -20 0 ! S11 S21 S12 S22\n! noise\n5e8 1 0.5 20 0.3\n", twoPort},
	{"a.txt", "# GHz S RI\n0.9 0 0 -1 0 0 0 0.1 0\n1.3 0.4 0 -1 0 0 0.04 0.1 0", twoPort},
	{"a.ts", version2 + "[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Network Data]\n1000 0.1 0 0 0.01 -1 0 0.1 0\n[Noise Data]\n1 2\n[End]", twoPort},
	{"a.ts", version2 + "[Number of Ports] 2\n[Two-Port Data Order] 21_12\n[Network Data]\n1000 0.1 0 -1 0 0 0.01 0.1 0", twoPort},
	{"a.s3p", "# GHZ S MA\n1 .1 0 .2 0 .3 0\n .2 0 .4 0 .5 0\n .3 0 .5 0 .6 0\n! Port Impedance 50 0 50 0 50 0", threePort},
	{"a.ts", version2 + "[Number of Ports] 3\n[Reference] 50 75\n50\n[Matrix Format] Lower\n[Network Data]\n1000 .1 0\n.2 0 .4 0\n.3 0 .5 0 .6 0", threePort},
	{"a.ts", version2 + "[Number of Ports] 3\n[Matrix Format] Upper\n[Begin Information]\nx\n[End Information]\n[Network Data]\n1000 .1 0 .2 0 .3 0 .4 0 .5 0 .6 0", threePort},
	{"a.s1p", "# Z RI R 25\n1 3 0", []complex128{0.5}},
	{"a.s2p", "# Y RI\n1 0.5 0 -0.5 0 -0.5 0 0.5 0", series},
	{"a.ts", "[Version] 2.0\n# Y RI\n[Number of Ports] 2\n[Matrix Format] Upper\n1 0.01 0 -0.01 0 0.01 0", series},
	{"a.ts", "[Version] 2.0\n# Z RI\n[Number of Ports] 1\n[Reference] 25\n1 75 0", []complex128{0.5}},
}

func scattering(name, source string, hertz float64) ([]complex128, error) {
	n, err := Parse([]byte(source), name)
	if err != nil {
		return nil, err
	}
	return n.Scattering(hertz)
}

func TestForms(t *testing.T) {
	for _, f := range files {
		if got, err := scattering(f.name, f.source, 1e9); err != nil || !cmplxs.EqualApprox(got, f.want, 1e-12) {
			t.Errorf("%q: got %v, %v", f.source, got, err)
		}
	}
}

func TestRowsWrapAfterFourPairs(t *testing.T) {
	row := " 0 0 0 0 0 0 0 0\n 0 0\n"
	s, err := scattering("a.s5p", "# RI\n1"+strings.Replace(row, "\n 0", "\n 0.5", 1)+strings.Repeat(row, 4), 0)
	if err != nil || len(s) != 25 || s[4] != 0.5 || s[20] != 0 {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		name, source string
		hertz        float64
		want         string
	}{
		{"a.s1p", "1 0 0\n2 0 0", 3e9, "covers 1 GHz to 2 GHz"},
		{"a.s1p", "1 0 0\n2 0 0", 0, "choose one with frequency_hz"},
		{"a.s2p", "1 0 0\n2 0 0\n3 0 0", 0, "a.s2p, line 1: this frequency has 2 numbers, but 2 ports need 8"},
		{"a.s1p", "2 0 0\n1 0 0", 0, "line 2: the frequency"},
		{"a.s1p", "1 nan 0", 0, "line 1"},
		{"a.s1p", "1 -20 0", 0, "MA, DB or RI"},
		{"a.s2p", "# H\n", 0, "not supported"},
		{"a.s999999p", "1 0 0", 0, "over the limit"},
		{"a.ts", version2 + "[Number of Ports] 2\n1 0 0 0 0 0 0 0 0", 0, "Two-Port Data Order"},
		{"a.ts", version2 + "[Number of Ports] 1\n[Number of Frequencies] 2\n1 0 0", 0, "promises 2"},
	} {
		if _, err := scattering(c.name, c.source, c.hertz); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.source, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, file := range files {
		f.Add(file.name, file.source)
	}
	f.Fuzz(func(t *testing.T, name, source string) {
		if s, err := scattering(name, source, 1e9); err == nil && cmplxs.HasNaN(s) {
			t.Fatalf("got %v", s)
		}
	})
}

func TestNothingIsAssumedInSilence(t *testing.T) {
	const options = "# GHz S RI R 50\n"
	for source, want := range map[string]string{
		options + "1 0.1 0":                               "",
		"# GHz S DB\n1 -INF 0":                            "",
		"1 0.1 0":                                         "no option line",
		"# GHz\n1 0.1 0":                                  "names no form",
		"# GHz S RI R\n1 0.1 0":                           "50 Ω",
		"# GHz S RI DB\n1 0.1 0":                          "both RI and DB",
		options + "# MHz S MA\n1 0.1 0":                   "second option line",
		options + "1 1.5 0":                               "no passive array",
		options + "0.5 0.5 0\n1.5 -0.5 0":                 "interpolated between 500 MHz and 1.5 GHz",
		"!Data is not renormalized\n" + options + "1 0 0": "not renormalised",
		"! Port[1] = P2\n! Port[2] = P1\n" + options + "1 0 0 0 0 0 0 0 0": "another order",
		"# RI R 50 75\n1 0 0 0 0 0 0 0 0":                                  "impedances differ",
		"CITIFILE A.01.00\n":                                               "CITIfile",
	} {
		n, err := Parse([]byte(source), "a.txt")
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(n.Warnings(1e9), "\n")
		}
		if !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%q: got %q, want %q", source, said, want)
		}
	}
}
