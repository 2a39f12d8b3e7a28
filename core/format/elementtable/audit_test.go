package elementtable

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
)

func layoutOf(source string) (*Table, *Layout, error) {
	t, err := ParseLayout([]byte(source), "a.csv")
	if err != nil {
		return nil, nil, err
	}
	l, err := t.Layout()
	return t, l, err
}

// expectSaid wants an error or an assumption that holds some words or, given none, silence.
func expectSaid(t *testing.T, source string, table *Table, err error, want string) {
	t.Helper()
	said := fmt.Sprint(err)
	if err == nil {
		said = strings.Join(table.Assumptions, "\n")
	}
	if !strings.Contains(said, want) || want == "" && said != "" {
		t.Errorf("%q: got %q, want %q", source, said, want)
	}
}

func TestLayoutsChooseNothingInSilence(t *testing.T) {
	for source, want := range map[string]string{
		"no,name,x,y,amplitude,notes\n1,a,0,0,1,new\n2,b,1,0,1,old": "",
		"# Columns: y, x\n0.5 1\n1.5 2":                             "",
		"x,y,theta\n0.5,1,0\n1.5,2,0":                               "",
		"x,y,theta\n0.5,1,0\n1.5,2,30":                              "column 3 (theta) is ignored",
		"x,y,rot_x\n0.5,1,0\n1.5,2,30":                              "column 3 (rot_x) is ignored",
		"x,y,rotation\n0.5,1,0\n1.5,2,1.57":                         "radians",
		"x,y,x measured\n0.5,1,0.6\n1.5,2,1.4":                      "column 3 (x measured) is ignored",
		"x (mm),x (in),y (mm)\n25.4,1,0\n50,2,0":                    "column 2 (x (in)) is ignored",
		"x offset,y\n0.5,1\n1.5,2":                                  "is taken to hold x",
		"x (mm),y\n0.5,1\n1.5,2":                                    "column 2 (y) has no unit of its own",
		"# unit: m\nx (mm),y (mm)\n0.5,1\n1.5,2":                    "another unit",
		"x,y\n0.5,1\n# unit: cm\n1.5,2":                             "among the rows",
		"x,y\n0.5,1\nx,y\n1.5,2":                                    "header comes again",
		"x,y\n2cm,0\n40,0":                                          "other lengths have none",
		"# y and then x\n0.5 1 0\n1.5 2 0":                          "seems to say what the columns hold",
		"0,1\n0.5,1.5\n1.5,2.5":                                     "may only number the columns",
		"no,x\n7,0.5\n3,1.5":                                        "taken as they stand",
		"no,port,x\n1,2,0.5\n2,1,1.5":                               "and not by column 2",
		"name\tx\ty\nPort 1\t0.5\t1\nB\t1.5\t2":                     "",
		"name,x\nS\xfcd,0.5\nNord,1.5":                              "not UTF-8",
		"x,orientation\n0.5,H\n1.5,V":                               "column 2 (orientation) is ignored",
		"x,fitted\n0.5,yes\n1.5,no":                                 `head it "enabled"`,
		"x,status\n0.5,new\n1.5,broken":                             "column 2 (status) is ignored",
		"<?xml version=\"1.0\"?>\n<a x=\"1\"/>":                     "XML",
		"  0\nSECTION\n  2\nENTITIES\n":                             "DXF",
	} {
		table, _, err := layoutOf(source)
		expectSaid(t, source, table, err, want)
	}
}

func TestMixedUnits(t *testing.T) {
	for _, source := range []string{
		"# unit: mm\nx\n2cm\n40", "x,unit\n2,cm\n40,mm", "2 cm 0 mm\n40 mm 0 mm", "a,b,c,d\n0,0,2cm,0\n0,0,40mm,0",
	} {
		table, err := ParseLayout([]byte(source), "a.csv")
		if err == nil && len(table.Header) == 4 {
			err = table.SetAxes([]int{3})
		}
		if err != nil {
			t.Fatal(err)
		}
		if got, err := table.Positions(); err != nil || table.Unit != design.Centimetre || !slices.Equal(got, []r3.Vec{{X: 2}, {X: 4}}) {
			t.Errorf("%q: got %v in %q, %v", source, got, table.Unit, err)
		}
	}
}

func TestAllThatALayoutSays(t *testing.T) {
	line := []r3.Vec{{X: 0.5}, {X: 1.5}}
	turned := []array.Rotation{{}, {Phi: 10, Theta: 20, Psi: 30}}
	for source, want := range map[string]Layout{
		"# Element X Y Z Magnitude Phase Phi Theta Gamma\n2\t1.5\t0\t0\t1\t0\t10\t20\t30\n1\t0.5\t0\t0\t1\t0\t0\t0\t0": {Rotations: turned},
		"x,Rotation (rad)\n0.5,0\n1.5,3.141592653589793":                                                               {Rotations: []array.Rotation{{}, {Psi: 180}}},
		"no,label,x,Sub-array\n2,B,1.5,7\n1,A,0.5,3":                                                                   {Names: []string{"A", "B"}, Groups: []int{3, 7}},
		"x,tile,on/off\n0.5,west,on\n1.5,east,OFF":                                                                     {Groups: []int{1, 2}, Off: []int{2}},
		`{"positions": [[0.5], [1.5]], "names": ["a;b", "c"], "rotations": [[0, 0, 0], [10, 20, 30]], "feed": {"subarray": [4, 4]}}`: {
			Rotations: turned, Names: []string{"a;b", "c"}, Groups: []int{4, 4},
		},
	} {
		want.Positions = line
		if _, got, err := layoutOf(source); err != nil || !reflect.DeepEqual(*got, want) {
			t.Errorf("%q: got %+v, %v", source, got, err)
		}
	}
}

func TestWeightsChooseNothingInSilence(t *testing.T) {
	for source, want := range map[string]string{
		"amp,phase_deg,phase_rad\n1,90,1.571\n1,0,0":   "",
		"amp,phase_deg,phase_rad\n1,90,1.2\n1,0,0":     "different phases",
		"db,phase_deg,re,im\n0,0,1,0\n0,90,0,-1":       "differs",
		"amp,phase_deg,amp measured\n1,0,1\n1,45,0.9":  "column 3 (amp measured) is ignored",
		"amp,phase_deg,delay_ps\n1,0,0\n1,45,9":        "column 3 (delay_ps) is ignored",
		"amp,phase error (deg)\n1,0\n1,45":             "is taken to hold degrees",
		"gain,phase_deg\n1,0\n2,45":                    "not as a power or in dB",
		"weight,phase_deg\n1+1j,0\n1j,45":              "whole complex weights",
		"Source,Magnitude,Phase\na,4W,0deg\nb,4V,0deg": "mixes kinds of unit",
		"amp,phase\n1,1rad\n1,45":                      "have no unit",
		"# amplitudes in dB\namp,phase_deg\n1,0\n3,45": "speaks of dB",
		"# levels in dB, and phases\n1 0\n3 45":        "seems to say what the columns hold",
		"# Chebyshev, -30 dB\n1 0\n3 45":               "there is no header",
	} {
		table, err := ParseWeights([]byte(source), "a.csv")
		if err == nil {
			_, err = table.Weights(2)
		}
		expectSaid(t, source, table, err, want)
	}
}

func TestPortsThatAreSwitchedOff(t *testing.T) {
	for _, source := range []string{
		"Source,Magnitude,Phase,Terminated,Resistance\na,1V,90deg,false,\nb,1V,0deg,TRUE,",
		"port,amplitude,phase_deg,active\n1,1,90,1\n2,1,0,0",
		"re,im,State\n0,1,On\n1,0,Off",
	} {
		if got, err := weightsOf(source, 2); err != nil || !cmplxs.EqualApprox(got, []complex128{1i, 0}, 1e-12) {
			t.Errorf("%q: got %v, %v", source, got, err)
		}
	}
}
