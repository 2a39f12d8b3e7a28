package farfield

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/patternfile"
	"beamstudio/core/mask"
)

// field gives Eθ and Eφ at angles in degrees.
type field func(theta, phi float64) (complex128, complex128)

// lopsided has no symmetry that could hide a mirrored or transposed reading.
func lopsided(r r3.Vec) complex128 { return complex(2+r.Z+0.5*r.X, 0.3*r.Y+0.2*r.X) }

// patch has the co-polar pattern lopsided, with its phase as seen from a place, and polarisation (x, y) at the zenith.
func patch(at r3.Vec, x, y complex128) field {
	return func(theta, phi float64) (complex128, complex128) {
		r, turn := array.Direction(theta, phi), polar(1, phi)
		f := lopsided(r) * cmplx.Rect(1, 2*math.Pi*r3.Dot(r, at))
		cos := complex(real(turn), 0)
		sin := complex(imag(turn), 0)
		return f * (x*cos + y*sin), f * (y*cos - x*sin)
	}
}

func degrees(z complex128) float64 { return cmplx.Phase(z) * 180 / math.Pi }
func db(z complex128) float64      { return mask.DB(cmplx.Abs(z)) }

// sweep writes a row for each direction, θ fastest.
func sweep(f field, thetas, phis [3]float64, row func(theta, phi float64, a, b complex128) string) string {
	var out strings.Builder
	for phi := phis[0]; phi <= phis[1]; phi += phis[2] {
		for theta := thetas[0]; theta <= thetas[1]; theta += thetas[2] {
			a, b := f(theta, phi)
			out.WriteString(row(theta, phi, a, b) + "\n")
		}
	}
	return out.String()
}

func parts(a, b complex128) string {
	return fmt.Sprintf("%e %e %e %e", real(a), imag(a), real(b), imag(b))
}

// writers give a field at 1 GHz in each tool's form, at a step in degrees.
var writers = map[string]func(f field, step float64) string{
	"ffd": func(f field, step float64) string {
		swapped := func(phi, theta float64) (complex128, complex128) { return f(theta, phi) }
		block := func(g field) string {
			return sweep(g, [3]float64{-180, 180, step}, [3]float64{0, 180, step}, func(_, _ float64, a, b complex128) string { return parts(a, b) })
		}
		return fmt.Sprintf("0 180 %g\n-180 180 %g\nFrequencies 2\nFrequency 9e8\n%sFrequency 1e9\n%s", 180/step+1, 360/step+1, block(patch(r3.Vec{}, 5, 0)), block(swapped))
	},
	"ffs": func(f field, step float64) string {
		return fmt.Sprintf("// CST\n3.0\n// Type\nFarfield\n1\n0 0 0\n0 0 1\n1 0 0\n// Powers\n1\n1\n1\n1e9\n\n%g %g\n// Rows\n", 360/step+1, 180/step+1) +
			sweep(f, [3]float64{0, 180, step}, [3]float64{0, 360, step}, func(theta, phi float64, a, b complex128) string { return fmt.Sprint(phi, theta, " ", parts(a, b)) })
	},
	"ffs from a script": func(f field, step float64) string {
		return fmt.Sprintf("// CST\n3.0\nFarfield\n1\n0 0 0 // metres\n0 0 1\n1 0 0\n-1\n-1\n-1\n1000000000\n%g %g\n", 360/step+1, 180/step+1) +
			sweep(f, [3]float64{0, 180, step}, [3]float64{0, 360, step}, func(theta, phi float64, a, b complex128) string {
				return strings.ReplaceAll(fmt.Sprint(phi, theta, " ", parts(a, b)), " ", ",")
			})
	},
	"ffe": func(f field, step float64) string {
		return fmt.Sprintf("##File Type: Far field\n** Note\n#Frequency: 1.0E+009\n#No. of Theta Samples: %g\n#No. of Phi Samples: %g\n", 90/step+1, 360/step) +
			`# "Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)" "Gain(Theta)" "Gain(Phi)" "Gain(Total)"` + "\n" +
			sweep(f, [3]float64{0, 90, step}, [3]float64{0, 359, step}, func(theta, phi float64, a, b complex128) string {
				return fmt.Sprint(theta, phi, " ", parts(a, b), " 0 -INF 0")
			})
	},
	"nec": func(f field, step float64) string {
		return " FREQUENCY : 1.0000E+03 MHz\n - - ANTENNA INPUT PARAMETERS - -\n ---- RADIATION PATTERNS ----\n THETA PHI\n DEGREES DEGREES\n" +
			sweep(f, [3]float64{0, 180, step}, [3]float64{0, 360, step}, func(theta, phi float64, a, b complex128) string {
				sense := []string{"", "LINEAR", "RIGHT"}[int(theta)%3]
				return fmt.Sprintf("%.2f %.2f 1.00-999.99 1.00 0.0 0.00 %s %.4E %.2f %.4E %.2f", theta, phi, sense, cmplx.Abs(a), degrees(a), cmplx.Abs(b), degrees(b))
			}) + "\n DATA CARD No: 6 EN 0\n"
	},
	"cst in dBi, in great circles": func(f field, step float64) string {
		return "Theta [deg.]  Phi   [deg.]  Abs(Dir.)[dBi   ]   Abs(Theta)[dBi   ]  Phase(Theta)[deg.]  Abs(Phi  )[dBi   ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]\n------\n" +
			sweep(f, [3]float64{-180, 179, step}, [3]float64{-90, 89, step}, func(theta, phi float64, a, b complex128) string {
				return fmt.Sprint(theta, phi, 0, db(a), degrees(a), db(b), degrees(b), 40)
			})
	},
	"cst in linear gain": func(f field, step float64) string {
		return "Theta [deg.]  Phi   [deg.]  Abs(Grlz)[   ]   Abs(Theta)[   ]  Phase(Theta)[deg.]  Abs(Phi  )[   ]  Phase(Phi  )[deg.]  Ax.Ratio[   ]\n------\n" +
			sweep(f, [3]float64{0, 180, step}, [3]float64{0, 359, step}, func(theta, phi float64, a, b complex128) string {
				return fmt.Sprint(theta, phi, abs2(a)+abs2(b), abs2(a), degrees(a), abs2(b), degrees(b), 40)
			})
	},
	"hfss report": func(f field, step float64) string {
		return `"Freq [GHz]","Phi [deg]","Theta [deg]","re(rETheta) [mV]","im(rETheta) [mV]","mag(rEPhi) [V]","ang_rad(rEPhi) [rad]"` + "\n" +
			sweep(f, [3]float64{0, 180, step}, [3]float64{0, 360, step}, func(theta, phi float64, a, b complex128) string {
				return fmt.Sprintf("1,%g,%g,%g,%g,%g,%g", phi, theta, 1000*real(a), 1000*imag(a), cmplx.Abs(b), cmplx.Phase(b))
			})
	},
}

func elements(source string, use Use) ([]Pattern, error) {
	f, err := parse([]byte(source), source, "a.txt", Tuning{Hz: 1e9})
	if err != nil {
		return nil, err
	}
	return (&Set{files: []*file{f}}).Elements(use)
}

func expectLopsided(t *testing.T, name string, e Pattern, directions ...r3.Vec) {
	t.Helper()
	for _, r := range directions {
		if got := e.Field(r); cmplx.Abs(got-lopsided(r)) > 1e-3 {
			t.Errorf("%s: toward %.3f got %.4f, want %.4f", name, r, got, lopsided(r))
		}
	}
}

var skyward = []r3.Vec{{Z: 1}, array.Direction(0.5, 0), array.Direction(-0.5, 0), array.Direction(-33, 0), array.Direction(47, 85), array.Direction(88, 356)}

func TestEveryFormatGivesTheCoPolarPattern(t *testing.T) {
	const half = math.Sqrt2 / 2
	for name, write := range writers {
		for _, pol := range [][2]complex128{{1, 0}, {0, 1}, {half, -1i * half}} {
			e, err := elements(write(patch(r3.Vec{}, pol[0], pol[1]), 10), Use{Domain: mask.UV})
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			expectLopsided(t, fmt.Sprint(name, pol), e[0], skyward...)
		}
	}
}

func TestChosenPolarisation(t *testing.T) {
	const half = math.Sqrt2 / 2
	linear := writers["ffs"](patch(r3.Vec{}, 1, 0), 10)
	rightHand := writers["ffs"](patch(r3.Vec{}, half, -1i*half), 10)
	left := array.Direction(-30, 0)
	for _, c := range []struct {
		source string
		use    Use
		r      r3.Vec
		share  complex128
	}{
		{linear, Use{Domain: mask.Broadside, Polarisation: design.Theta}, left, 1},
		{linear, Use{Domain: mask.UV, Polarisation: design.Theta}, left, -1},
		{linear, Use{Domain: mask.Broadside, Polarisation: design.Phi}, left, 0},
		{linear, Use{Domain: mask.Axis, Polarisation: design.Phi}, r3.Vec{Y: 1}, -1},
		{rightHand, Use{Domain: mask.UV, Polarisation: design.RightHand}, left, 1},
		{rightHand, Use{Domain: mask.UV, Polarisation: design.LeftHand}, left, 0},
	} {
		if e, err := elements(c.source, c.use); err != nil || cmplx.Abs(e[0].Field(c.r)-c.share*lopsided(c.r)) > 1e-5 {
			t.Errorf("%+v: got %v, %v", c.use, e[0].Field(c.r), err)
		}
	}
}

func TestCuts(t *testing.T) {
	const rows = "-90,%[1]s\n0,%[1]s\n90,%[1]s\n180,%[1]s"
	for source, want := range map[string]complex128{
		"angle,db\n" + fmt.Sprintf(rows, "-20"):                       0.1,
		fmt.Sprintf(rows, "-20"):                                      0.1,
		fmt.Sprintf(rows, "-20,90"):                                   0.1i,
		"Angle (deg),Gain (dBi),Phase\n" + fmt.Sprintf(rows, "20,90"): 10i,
		"angle,re,im\n" + fmt.Sprintf(rows, "3,-4"):                   3 - 4i,
		"angle,magnitude\n" + fmt.Sprintf(rows, "4"):                  4,
		"angle,GainTotal []\n" + fmt.Sprintf(rows, "4"):               2,
	} {
		for _, domain := range []mask.Domain{mask.Broadside, mask.Axis} {
			e, err := elements(source, Use{Domain: domain})
			if err != nil {
				t.Errorf("%q: %v", source, err)
			} else if got := e[0].Field(domain.Direction(mask.Point{X: 33})); cmplx.Abs(got-want) > 1e-9 || e[0].Covers(array.Direction(45, 45)) {
				t.Errorf("%q on %s: got %v over %s", source, domain, got, e[0].Coverage())
			}
		}
	}
	wide := `"Theta [deg]","dB(GainTotal) [] - Freq='1GHz' Phi='90deg'","dB(GainTotal) [] - Freq='1GHz' Phi='0deg'"` + "\n" + fmt.Sprintf(rows, "0,-20")
	if e, err := elements(wide, Use{Domain: mask.Broadside}); err != nil || cmplx.Abs(e[0].Field(array.Direction(-20, 0))-0.1) > 1e-9 {
		t.Errorf("a column for each φ: %v", err)
	}
}

func TestPhaseReferenceAndIndex(t *testing.T) {
	dir := t.TempDir()
	save := func(name, content string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	positions := []r3.Vec{{X: -9}, {X: 9, Y: 2}} // far too wide for 10° steps, were the position's phase left in
	both := func(format string, seenFromOrigin float64) (paths []string) {
		for i, p := range positions {
			paths = append(paths, save(fmt.Sprint(format, seenFromOrigin, "_", i, ".ffd"[:4*strings.Count(format, "ffd")]), writers[format](patch(r3.Scale(seenFromOrigin, p), 1, 0), 10)))
		}
		return paths
	}
	both("ffd", 0)
	index := save("index.txt", "Source Name  File Name  X  Y  Z\nA[1,1]p:1 ffd0_0 0 0 0\nA[1,2]p:1 ffd0_1 1 0 0\n")
	oneRun := save("run.out", writers["nec"](patch(positions[0], 1, 0), 10)+writers["nec"](patch(positions[1], 1, 0), 10))
	for name, c := range map[string]struct {
		paths     []string
		reference design.PhaseReference
		fault     string
	}{
		"an index":             {[]string{index}, "", ""},
		"two NEC excitations":  {[]string{oneRun}, "", ""},
		"CST":                  {both("ffs", 1), "", ""},
		"CST at the element":   {both("ffs", 0), design.AtElement, ""},
		"HFSS at the origin":   {both("ffd", 1), design.AtOrigin, ""},
		"HFSS, not told so":    {both("ffd", 1), "", "set element.phase_reference"},
		"CST, not told so":     {both("ffs", 0), "", "set element.phase_reference"},
		"one pattern too many": {[]string{index, oneRun}, "", "4 patterns for 2 elements"},
	} {
		set, err := Read(c.paths, Tuning{Hz: 1e9})
		if err != nil {
			t.Fatal(err)
		}
		tables, err := set.Elements(Use{Domain: mask.UV, Positions: positions, Reference: c.reference})
		if (err != nil) != (c.fault != "") || !strings.Contains(fmt.Sprint(err), c.fault) {
			t.Errorf("%s: got %v, want %q", name, err, c.fault)
		}
		for _, e := range tables {
			expectLopsided(t, name, e, skyward...)
		}
	}
}

func TestFaults(t *testing.T) {
	whole := func(format string) string { return writers[format](patch(r3.Vec{}, 1, 0), 30) }
	cut := func(format string) string { return whole(format)[:strings.LastIndex(whole(format)[:3000], "\n")] }
	for source, want := range map[string]string{
		"angle,loss (dB)\n-90,20\n0,0": "either sign",
		cut("ffd"):                     "the file ends before",
		cut("ffs"):                     "the file ends before",
		cut("ffe"):                     "the file ends before",
		cut("nec"):                     "do not fill the grid",
		whole("ffd") + "1 2 3 4\n":     "more rows",
		strings.Replace(whole("ffs"), "1e9", "2e9", 1):     "nearest frequency is 2 GHz",
		strings.Replace(whole("ffs"), "0 0 1", "0 1 0", 1): "axes are turned",
		"0 180 99999\n0 360 99999\n1 0 0 0\n":              "the limit",
		"angle,db\n0,0\n0,-3\n":                            "two different values",
		"angle,gain\n0,5\n9,3\n":                           "in dB or linear",
		"angle,db,phase\n0,0,0.5\n9,-1,3\n":                "radians",
		"angle,db,foo\n0,0,10\n9,-1,30\n":                  "column 3 (foo) is not understood",
		"phi,db\n0,0\n9,-1\n":                              "not the angle of the domain",
		"0,1\n9,0.5\n":                                     "no header",
	} {
		if _, err := elements(source, Use{Domain: mask.Broadside}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %q", source, err, want)
		}
	}
}

// A sampled pattern is a table that can be read back, as the pattern of a subarray.
func TestSampleReadsBack(t *testing.T) {
	a := &array.Array{Positions: []r3.Vec{{X: -0.25}, {X: 0.25}}}
	sampled, err := patternfile.Sample(a, []complex128{1, 1i}, mask.Broadside, 0)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := sampled.Write(&out, "csv"); err != nil {
		t.Fatal(err)
	}
	e, err := elements(out.String(), Use{Domain: mask.Broadside})
	if err != nil {
		t.Fatal(err)
	}
	if peak, null := e[0].Field(array.Direction(-30, 0)), e[0].Field(array.Direction(30, 0)); cmplx.Abs(peak-polar(2, 45))+cmplx.Abs(null) > 1e-9 {
		t.Errorf("got %v at −30° and %v at 30°", peak, null)
	}
	if disc, err := patternfile.Sample(a, []complex128{1, 1}, mask.UV, 0.5); err != nil || len(disc.Rows) != 13 || len(disc.Rows[0]) != len(disc.Header) {
		t.Errorf("got %v, %v", disc, err)
	}
	if _, err := patternfile.Sample(a, []complex128{1, 1}, mask.UV, 1e-9); err == nil {
		t.Error("a step of 1e-9 was accepted")
	}
}

func FuzzParse(f *testing.F) {
	for _, write := range writers {
		f.Add(write(patch(r3.Vec{}, 1, 0), 90))
	}
	f.Add("angle,db\n-90,-9\n0,0\n90,-9")
	f.Add("NAME a\nFREQUENCY 1000\nGAIN 3 dBi\n" + msiCuts)
	f.Add(nec("1000", 6, oneVolt) + nec("1000", 17, oneVolt))
	f.Add("0,0,-9\n0,90,-9\n90,0,-7\n90,90,-6\n")
	f.Add("Source Name File Name X Y Z\na b 0 0 0\n")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, source string) {
		if !strings.Contains(source, "..") {
			_, _, _ = readIndex(source, dir)
		}
		use := Use{Domain: mask.Broadside, Positions: []r3.Vec{{}, {X: 1}}}
		if len(source)%2 == 1 {
			use.Domain, use.Wanted, use.InGain = mask.Elevation, array.RightHand, true
		}
		tables, _ := elements(source, use)
		for _, e := range tables {
			for _, r := range skyward {
				if cmplx.IsNaN(array.Component(e, "", array.Rotation{}, array.Phi).Field(r)) || math.IsNaN(e.Extent()) {
					t.Fatalf("the field is %v, and the extent %v", e.Field(r), e.Extent())
				}
			}
		}
	})
}
