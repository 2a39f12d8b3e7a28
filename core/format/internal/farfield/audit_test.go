package farfield

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// grasp writes polar cuts whose components are of a type: 1 for θ and φ, 2 for circular, and 3 for linear.
func grasp(kind int) func(field, float64) string {
	return func(f field, step float64) string {
		var out strings.Builder
		for phi := 0.0; phi < 180; phi += step {
			fmt.Fprintf(&out, "Field data in cuts\n -0.18E+03 %g %g %g %d 1 2\n", step, 360/step+1, phi, kind)
			out.WriteString(sweep(f, [3]float64{-180, 180, step}, [3]float64{phi, phi, 1}, func(_, phi float64, a, b complex128) string {
				sin, cos := math.Sincos(phi * math.Pi / 180)
				x := a*complex(cos, 0) - b*complex(sin, 0)
				y := a*complex(sin, 0) + b*complex(cos, 0)
				return []string{parts(a, b), parts((x+1i*y)/math.Sqrt2, (x-1i*y)/math.Sqrt2), parts(x, y)}[kind-1]
			}))
		}
		return out.String()
	}
}

func init() {
	for kind := 1; kind <= 3; kind++ {
		writers[fmt.Sprint("grasp ", kind)] = grasp(kind)
	}
}

// A short dipole along x has the field x̂ − r(r·x̂), whose components are known in closed form however it is turned.
func TestWholeFieldIsKept(t *testing.T) {
	dipole := func(theta, phi float64) (complex128, complex128) {
		sinPhi, cosPhi := math.Sincos(phi * math.Pi / 180)
		return complex(math.Cos(theta*math.Pi/180)*cosPhi, 0), complex(-sinPhi, 0)
	}
	turn := array.Rotation{Phi: 20, Theta: 15, Psi: 70}
	for name, write := range writers {
		for _, wanted := range append(array.Polarisations(), "") {
			e, err := elements(write(dipole, 10), Use{Domain: mask.UV, Wanted: wanted})
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if wanted == "" {
				wanted = array.LeftHand
			}
			got := array.Component(e[0], "", turn, wanted)
			want := array.Component(array.Sine{Axis: r3.Vec{X: 1}, Exponent: 1}, "", turn, wanted)
			for _, r := range []r3.Vec{{Z: 1}, turn.Axes()[2], array.Direction(47, 85), array.Direction(61, 230)} {
				if cmplx.Abs(got.Field(r)-want.Field(r)) > 1e-3 {
					t.Errorf("%s, %s: toward %.2f got %.4f, want %.4f", name, wanted, r, got.Field(r), want.Field(r))
				}
			}
		}
	}
}

const (
	ffeBlock = "#Frequency: 1e9\n#No. of Theta Samples: 2\n#No. of Phi Samples: 1\n0 0 %[1]d 0 0 0\n90 0 %[1]d 0 0 0\n"
	necRun   = "FREQUENCY : %s MHz\n- ANTENNA INPUT PARAMETERS -\n 1 %d %s 0.0000E+00 1 1\n-- RADIATION PATTERNS --\n" +
		"0.00 0.00 6.02 0 6.02 0.0 0.0 LINEAR 1.0E+00 0.0 0.0E+00 0.0\n90.00 0.00 6.02 0 6.02 0.0 0.0 LINEAR 1.0E+00 0.0 0.0E+00 0.0\nEND\n"
	msiCuts = "HORIZONTAL 4\n0 0\n90 10\n180 30\n270 20\nVERTICAL 4\n0 0\n90 5\n180 30\n270 15\n"
	oneVolt = "1.0000E+00"
)

func nec(megahertz string, segment int, volts string) string {
	return fmt.Sprintf(necRun, megahertz, segment, volts)
}

// Whatever could change a number is refused or told of, and ordinary files are read without a word.
func TestNothingIsChosenInSilence(t *testing.T) {
	ffe := func(header string, value int) string { return header + fmt.Sprintf(ffeBlock, value) }
	const cut = "Cut\n0 90 2 0 %d 1 2\n1 0 0.1-120 0\n1 0 0 0\n"
	circles := "theta,phi,db\n-90,0,%[1]d\n90,0,0\n-90,60,0\n90,60,0\n-90,120,0\n90,120,0\n"
	for source, want := range map[string]string{
		ffe("#U-Vector: (1, 0, 0)\n#Efficiency: 1\n", 1):                        "",
		ffe("#Request Name: a\n", 1) + ffe("#Request Name: b\n", 1):             "",
		ffe("#Request Name: a\n", 1) + ffe("#Request Name: b\n", 2):             "2 patterns that do not make one grid",
		ffe("#V-Vector: (0, 0, 1)\n", 1):                                        "axes are turned",
		ffe("#Origin: (0, 0)\n", 1):                                             "not three numbers",
		ffe("#Result Type: RCS\n", 1):                                           "scattered field",
		ffe("#Spatial Units: mm\n", 1):                                          "is not used",
		nec("1000", 6, oneVolt) + nec("1000", 17, oneVolt):                      "",
		nec("1000", 17, oneVolt) + nec("1000", 6, oneVolt):                      "not that of their wires",
		nec("1000", 6, oneVolt) + nec("1000", 6, oneVolt):                       "driven again",
		nec("1000", 6, oneVolt) + nec("1000", 17, "2.0000E+00"):                 "different voltages",
		nec("1000", 6, oneVolt) + nec("1100", 17, oneVolt):                      "only 1 at 1 GHz",
		nec("1005", 6, oneVolt):                                                 "at 1.005 GHz is used at 1 GHz",
		"PLANE WAVE - THETA: 0\n" + nec("1000", 6, oneVolt):                     "plane wave",
		"0 90 2\n0 0 1\nFrequencies 2\n1 0 0 0\n1 0 0 0\n2 0 0 0\n2 0 0 0":      "2 patterns",
		fmt.Sprintf(cut, 3):                                                     "",
		fmt.Sprintf(cut, 3) + fmt.Sprintf(cut, 3):                               "2 sets of cuts",
		fmt.Sprintf(cut, 4):                                                     "type 4",
		fmt.Sprintf(cut, -3):                                                    "other axes",
		"2 GHz " + fmt.Sprintf(cut, 3):                                          "nearest frequency is 2 GHz",
		"NAME a\nGAIN 3\n" + msiCuts:                                            "taken in dBd",
		"NAME a\nFREQUENCY 1845\n" + msiCuts:                                    "speaks of 1.845 GHz",
		"NAME a\nTILT MECHANICAL 6\n" + msiCuts:                                 "is not used",
		"NAME a\n" + msiCuts + msiCuts:                                          "second time",
		"angle,db,phase_deg\n0,0,0\n90,-6,10":                                   "",
		"angle,db,re,im\n0,0,1,0\n90,-6.02,0,0.5":                               "",
		"angle,db,re,im\n0,0,1,0\n90,-9,0,0.5":                                  "column 2 (db) disagrees",
		"angle,db,magnitude\n0,0,1\n90,-6,0.9":                                  "column 3 (magnitude) disagrees",
		"angle,db,phase_deg,tilt\n0,0,0,5\n90,0,9,5":                            "column 4 (tilt) is ignored",
		"theta,theta,db\n0,10,0\n90,100,0":                                      "the same thing",
		"az,el,db,phase_deg\n0,0,0,0\n90,0,0,9":                                 "",
		"az,el,db,phase_deg\n0,30,0,0\n90,30,0,9":                               "over azimuth and elevation",
		"elevation,db\n0,0\n90,-6":                                              "not the angle of the domain",
		"angle,db\n-1.57,-9\n0,0\n1.57,-9":                                      "radians",
		"# Phi = 90\ntheta,db\n0,0\n90,-6":                                      "another plane",
		"# Phi = 0\ntheta,db\n0,0\n90,-6":                                       "",
		"# At 2.4 GHz\ntheta,db\n0,0\n90,-6":                                    "speaks of 2.4 GHz",
		"angle,Left (dB),Right (dB)\n0,0,-1\n90,0,-1":                           "not as different planes",
		"0,0,-9\n0,90,-9\n270,0,-7\n270,90,-6":                                  "which column is θ",
		"0,0,-9\n0,90,-8\n90,0,-7\n90,90,-6":                                    "which column is θ",
		fmt.Sprintf(circles, 0) + fmt.Sprintf(circles, -9):                      "two different values",
		"theta,re(Etheta),im(Etheta),re(Ephi),im(Ephi)\n0,1,0,0,0\n90,0,0,1,0":  "",
		"theta,re(Etheta),im(Etheta),re(Ephi),im(Ephi)\n45,1,0,0,0\n90,0,0,1,0": "the other is strong too",
		"REVNUM:,NSMA WG16.99.050\n":                                            "NSMA",
		"CM\nCE\nGW 1 9 0 0 0 0 0 1 .1\n":                                       "NEC input deck",
		"# GHz S MA R 50\n1 0 0\n":                                              "Touchstone",
		"\x93NUMPY\x01\x00":                                                     "NumPy",
	} {
		e, err := elements(source, Use{Domain: mask.Broadside, Positions: make([]r3.Vec, 2)})
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(e[0].Source().Warnings, "\n")
		}
		if !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%q: got %q, want %q", source, said, want)
		}
	}
}

func TestPatternsInPieces(t *testing.T) {
	f := patch(r3.Vec{}, 1, 0)
	row := func(theta, phi float64, a, b complex128) string { return fmt.Sprint(theta, phi, " ", parts(a, b)) }
	block := func(from, to float64) string {
		return fmt.Sprintf("#No. of Theta Samples: %g\n#No. of Phi Samples: 36\n", (to-from)/10+1) +
			sweep(f, [3]float64{from, to, 10}, [3]float64{0, 350, 10}, row)
	}
	pole := func(theta float64) string { return sweep(f, [3]float64{theta, theta, 1}, [3]float64{40, 40, 1}, row) }
	for name, source := range map[string]string{
		"two requests": block(0, 40) + block(40, 90),
		"the pole once": "theta phi re(Etheta) im(Etheta) re(Ephi) im(Ephi)\n" + pole(0) +
			sweep(f, [3]float64{10, 90, 10}, [3]float64{0, 350, 10}, row),
	} {
		e, err := elements(source, Use{Domain: mask.UV})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		expectLopsided(t, name, e[0], skyward...)
	}
}

func TestPlanetAnglesRunClockwiseAndDown(t *testing.T) {
	east, west := r3.Vec{X: 1}, r3.Vec{X: -1}
	for domain, losses := range map[mask.Domain]map[r3.Vec]float64{
		mask.Broadside: {{Z: 1}: 0, west: 10, east: 20},
		mask.Elevation: {{Y: -1}: 5, {Y: 1}: 15},
		mask.Azimuth:   {east: 0, {Y: -1}: 10, west: 30},
		mask.Axis:      {{Y: 1}: 0, east: 10, west: 20},
		mask.Sphere:    {{Z: 1}: 0, west: 10, r3.Unit(r3.Vec{X: -1, Y: -1}): 12.5, {Z: -1}: 30},
	} {
		e, err := elements("NAME a\nGAIN 10 dBd\n"+msiCuts, Use{Domain: domain})
		if err != nil {
			t.Fatal(err)
		}
		for r, loss := range losses {
			if got := db(e[0].Field(r)); math.Abs(got-(12.15-loss)) > 1e-3 {
				t.Errorf("%s: toward %.2f got %.2f dBi, want a loss of %g dB", domain, r, got, loss)
			}
		}
	}
}

func TestFieldsBecomeGains(t *testing.T) {
	// An isotropic antenna that is fed 1 W has a field of √(60 Ω · 1 W), at its peak.
	isotropic := func(_, _ float64) (complex128, complex128) { return complex(math.Sqrt(59.9585), 0), 0 }
	for source, want := range map[string]float64{
		writers["ffd"](isotropic, 90): 0,
		strings.Replace(writers["ffs"](isotropic, 90), "1\n1\n1\n1e9", "0.4\n0.45\n0.5\n1e9", 1): 3.01,
		nec("1000", 6, oneVolt):           6.02,
		"theta,gain (dBd)\n0,1\n90,1":     3.15,
		"theta,magnitude (V)\n0,1\n90,10": 20,
	} {
		e, err := elements(source, Use{Domain: mask.Broadside, InGain: true, Polarisation: design.Theta})
		if err != nil {
			t.Fatal(err)
		}
		if got := db(e[0].Field(r3.Vec{X: 1})); math.Abs(got-want) > 0.01 {
			t.Errorf("%.40q: got %.2f dBi, want %g", source, got, want)
		}
	}
}
