package elementtable

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
)

var places = []r3.Vec{{X: -1.5, Y: 2}, {Y: -0.25}, {X: 1200.5, Y: 3}}

// layouts spell places, in the unit given.
var layouts = map[string]design.Unit{
	"x,y\n-1.5,2\n0,-0.25\n1200.5,3\n":                                                                               "",
	"-1.5 2\n0\t-0.25  ! the middle one\n1200.5 3":                                                                   "",
	"# Element positions\n-1.5 2\n0 -0.25\n1200.5 3":                                                                 "",
	"# Exported: today\n# Source: Ann\n-1.5,2\n0,-0.25\n1200.5,3":                                                    "",
	"1,-1.5,2,0\n2,0,-0.25,0\n3,1200.5,3,0":                                                                          "",
	"A -1.5 2\nB 0 -0.25\nC 1200.5 3":                                                                                "",
	"Layout of 3, in 2024\n\n-1,5;2\n0;-0,25\n1.200,5;3":                                                             "",
	"Port\u00a0name\u00a0\u00a0x\u00a0\u00a0y\na -1.5 2\nb 0 -0.25\nc 1200.5 3":                                      "",
	"x,-1.5,0,1200.5\ny,2,-0.25,3":                                                                                   "",
	"[[-1.5, 2], [0, -0.25], [1200.5, 3]]":                                                                           "",
	"[[-1.5  2.]\n [ 0.  -0.25]\n [1200.5  3.]]\n":                                                                   "",
	"[-1.5 2; 0 -0.25;\n1200.5 3];":                                                                                  "",
	"-1,5 2\n0 -0,25\n1200,5 3":                                                                                      "",
	"x\ty\n-1.5\t\t2\n0\t\t-0.25\n1200.5\t3":                                                                         "",
	",x,y\n0,-1.5,2\n1,0,-0.25\n2,1200.5,3":                                                                          "",
	"#,X,Y\n3,1200.5,3\n1,-1.5,2\n2,0,-0.25":                                                                         "",
	"x,y\n-1.5,2\n\nx,y\n0,-0.25\n1200.5,3\nTotal,4.75\nMeasured by Ann":                                             "",
	"x error,pos_x,PosY\n9,-1.5,2\n9,0,-0.25\n9,1200.5,3":                                                            "",
	"\ufeffY [mm];X [mm];Name\r\n2;−1,5;a\r\n;;\r\n-0,25;0;b\r\n3;1\u00a0200,5;c\r\n":                                design.Millimetre,
	"sep=,\n\"x\n(cm)\",\"y (cm)\"\n\"-1,5\",2\n0,\"-0,25\"\n\"1200,5\",3":                                           design.Centimetre,
	"Array A,,\nFrequency,3.5e9,\nid,East,North\n-,m,m\n1,-1.5,2\n2,0,-.25\n3,1200.5,3":                              design.Metre,
	"x (in)  y (in)\n-1.5 2\n0 -0.25\n1200.5 3":                                                                      design.Inch,
	"# y/λ x/λ\n2 -1.5\n-0.25 0\n3 1200.5":                                                                           design.Wavelength,
	"% positions in mm\n-1.5 2\n0 -0.25\n1200.5 3":                                                                   design.Millimetre,
	"x in mm,y in um\n-1.5,2000\n0,-250\n\"1,200.5\",3000":                                                           design.Millimetre,
	"| x | y |\n|---|---|\n| -1.5 mm | 2 mm |\n| 0 mm | -0.25 mm |\n| 1.2005 m | 3 mm |":                             design.Millimetre,
	"! HFSS\n3\n-1.5mm 2mm 0 1 0\n0mm -0.25mm 0 1 0\n120.05cm 3mm 0 1 0":                                             design.Millimetre,
	"Source Name   File Name   X   Y   Z\nA[1,1]p:1 e_1 -1.5 2 0\nA[1,2]p:1 e_2 0 -0.25 0\nA[1,3]p:1 e_3 1200.5 3 0": design.Metre,
	"# unit: meters\n# Element X Y Z Magnitude Phase Phi Theta Gamma\n1\t-1.5\t2\t0\t1\t0\t0\t0\t0\n" +
		"2\t0\t-0.25\t0\t1\t0\t0\t0\t0\n3\t1200.5\t3\t0\t1\t0\t0\t0\t0": design.Metre,
}

func positionsOf(source string) (*Table, []r3.Vec, error) {
	t, err := ParseLayout([]byte(source), "a.csv")
	if err != nil {
		return nil, nil, err
	}
	positions, err := t.Positions()
	return t, positions, err
}

func near(a, b r3.Vec) bool { return r3.Norm(r3.Sub(a, b)) < 1e-9 }

func TestLayoutsAsPeopleSaveThem(t *testing.T) {
	for source, unit := range layouts {
		if table, got, err := positionsOf(source); err != nil {
			t.Errorf("%q: %v", source, err)
		} else if !slices.EqualFunc(got, places, near) || table.Unit != unit {
			t.Errorf("%q: got %v in %q", source, got, table.Unit)
		}
	}
}

func TestCommasInShortRows(t *testing.T) {
	for source, want := range map[string][]r3.Vec{
		"x\n0,5\n1,5":      {{X: 0.5}, {X: 1.5}},
		"0\n0,5\n1":        {{}, {X: 0.5}, {X: 1}},
		"x,y\n0,5\n1,5":    {{Y: 5}, {X: 1, Y: 5}},
		"0,0\n1,0\n0,1":    {{}, {X: 1}, {Y: 1}},
		"0 0 0\n1 0 0":     {{}, {X: 1}},
		"x;y\n1,250;2,125": {{X: 1.25, Y: 2.125}},
	} {
		if _, got, err := positionsOf(source); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", source, got, err)
		}
	}
}

func TestAColumnForEachElement(t *testing.T) {
	for source, last := range map[string]r3.Vec{
		"0 0.5 1 1.5":                      {X: 1.5},
		"[0, 0.5, 1, 2]":                   {X: 2},
		"0,1,2,3,0,1,2.5\n0,0,0,0,1,1,1\n": {X: 2.5, Y: 1},
	} {
		table, got, err := positionsOf(source)
		if err != nil || len(got) < 4 || got[len(got)-1] != last || !strings.Contains(table.Assumptions[0], "a column for each") {
			t.Errorf("%q: got %v, %v", source, got, err)
		}
	}
}

// packed returns a workbook whose worksheet holds some XML many times over.
func packed(t *testing.T, xml string, times int) string {
	t.Helper()
	book := excelize.NewFile()
	book.Sheet.Clear()
	book.Pkg.Store("xl/worksheets/sheet1.xml", []byte("<worksheet><sheetData>"+strings.Repeat(xml, times)+"</sheetData></worksheet>"))
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestHugeTablesAreRefusedBeforeTheyAreSplit(t *testing.T) {
	for source, want := range map[string]string{
		strings.Repeat("1,2\n", 1e6):                   "limit of 65536 rows",
		strings.Repeat("1,", 1e6):                      "line 1: the line is over the limit",
		packed(t, "<row><c><v>1</v></c></row>", 70000): "limit of 65536 rows",
		packed(t, "<c/>", 7e6):                         "limit of some 1,500,000 cells",
		packed(t, " ", 129<<20):                        "limit",
	} {
		if _, _, err := positionsOf(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDoubtfulLayoutsSayWhy(t *testing.T) {
	for source, want := range map[string]string{
		"":                         "no table of numbers",
		"0,0\n0,5\n1,0\n1,5":       "decimal comma",
		"x,y\n0,5,1,5\n":           "line 2: the row has 4 values, but the header names 2",
		"x\ty\n1,250\t2\n":         "thousands separator",
		"1 0.5\n2 1.5\n3 2.5":      "numbers or their x",
		"lat,lon\n1.5,2\n2.5,3":    "column 1 (lat) may be a coordinate",
		"x,x\n1.5,2":               "both seem to hold x",
		"x (furlong),y\n1.5,2":     `unit "furlong"`,
		"x,y\n0.5,\n1,2":           "line 2: column 2 (y) is empty",
		"x\nNaN\n1\n2":             `line 2: "NaN"`,
		"NaN\n1\n2":                `line 1: "NaN"`,
		"#DIV/0!,0\n0.5,1\n1.5,2":  `line 1: "#DIV/0!"`,
		"0.O,1\n0.5,1\n1.5,2":      `line 1: "0.O"`,
		"0.5 1\n1.5 2 3\n2.5 3 4":  "line 2: the row has 3 values",
		"3\n0 0 0 1 0\n1 0 0 1 0":  "nor the count of the 2 rows",
		"x,y\n1deg,2":              "does not fit x",
		"\xd0\xcf\x11\xe0\x00\x00": "old .xls",
		"PK\x03\x04 cut short":     "workbook cannot be read",
		"x\n" + strings.Repeat("1\n", design.ElementLimit+1): "over the limit",
	} {
		if _, got, err := positionsOf(source); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "a.csv") {
			t.Errorf("%.40q: got %v, %v; want %q", source, got, err, want)
		}
	}
}

func TestChoosingColumnsSettlesDoubt(t *testing.T) {
	table, _, err := positionsOf("a;b;c\n1,5;7;2\n")
	if err == nil || !slices.Equal(table.Header, []string{"a", "b", "c"}) || !slices.Equal(table.Rows[0], []string{"1,5", "7", "2"}) {
		t.Fatalf("got %+v, %v", table, err)
	}
	if table.SetColumns("y,why") == nil || table.SetColumns("Y, -, x") != nil {
		t.Fatal("SetColumns misjudged its list")
	}
	if got, err := table.Positions(); err != nil || got[0] != (r3.Vec{X: 2, Y: 1.5}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestWorkbookWithCoverAndRoundedCells(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("Layout")
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 1})
	err = errors.Join(err, book.SetSheetRow("Sheet1", "A1", &[]any{"Revision", 3}),
		book.SetSheetRow("Layout", "B1", &[]any{"Our array"}), book.SetSheetRow("Layout", "B3", &[]any{"X (mm)", "Y (mm)"}),
		book.SetSheetRow("Layout", "B4", &[]any{-1.5, 2}), book.SetSheetRow("Layout", "B5", &[]any{0, "-0.25"}),
		book.SetSheetRow("Layout", "B7", &[]any{1200.5, 3}), book.SetCellStyle("Layout", "B4", "C7", rounded))
	data, _ := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	if table, got, err := positionsOf(data.String()); err != nil || !slices.Equal(got, places) || table.Unit != design.Millimetre {
		t.Errorf("got %v, %v", got, err)
	}
}

func weightsOf(source string, count int) ([]complex128, error) {
	t, err := ParseWeights([]byte(source), "a.csv")
	if err != nil {
		return nil, err
	}
	return t.Weights(count)
}

// weightTables spell the weights j, 0 and −0.1.
var weightTables = []string{
	"re,im\n0,1\n0,0\n-0.1,0",
	"Amplitude;Phase\n1;90\n0;0\n0,1;180",
	"I,Q\n0,1\n0,0\n-0.1,0",
	"1j, 0, -0.1",
	"Amplitude (d B),Phase\n0,90\n-inf,0\n-20,180",
	"Port,Power (dBm),Phase (deg)\n1,30,90\n3,10,180",
	"1 90\n0 0\n0.1 -180",
	"weight\n0+1j\n0j\n(-0.1+0j)",
	"Element,Gain (dB),Phase [rad]\n3,-20,3.141592653589793\n1,0,1.5707963267948966",
	"n,attenuation,phase_deg,phase_code\n0,0,90,16\n2,20,180,32",
	"dB,deg\n0,90\n-inf,\n-20,180",
	"Source,Magnitude,Phase\nA[1,1]p:1,1W,90deg\n\"b,c\",0W,0deg\nPort 3,10mW,3.141592653589793rad",
	"3\n0 0 0 1 1.5707963267948966\n1 0 0 0 0\n2 0 0 0.1 180deg",
	"0,0,0,1,90\n0.5,0,0,0,0\n1,0,0,0.1,180",
	`{"status": "optimal", "weights": [[0, 1], [0, 0], [-0.1, 0]]}`,
}

func TestWeightsAsPeopleSaveThem(t *testing.T) {
	for _, source := range weightTables {
		if got, err := weightsOf(source, 3); err != nil || !cmplxs.EqualApprox(got, []complex128{1i, 0, -0.1}, 1e-12) {
			t.Errorf("%q: got %v, %v", source, got, err)
		}
	}
}

func TestDoubtfulWeightsSayWhy(t *testing.T) {
	for source, want := range map[string]string{
		"amp,phase\n1,0.5\n1,-3":                      "small enough to be radians",
		"0.5 0.2\n0.1 -0.3":                           "real and imaginary parts, or a magnitude",
		"amp,foo\n1,20\n1,30":                         "column 2 (foo) may be part of the weight",
		"gain,phase\n-6,0\n0,45":                      "column 1 (gain) has no unit, and its negative numbers may be in dB",
		"att,phase\n-6,0\n0,45":                       "the loss or the gain",
		"amp,phi\n1,0\n1,45":                          "column 2 (phi) may hold the phases",
		"amp,phase code\n1,0\n1,45":                   "may hold the phases",
		"amp,phase delay (deg)\n1,0\n1,45":            "or their negatives",
		"amp\n1":                                      "1 weights for 2 elements",
		"no,amp\n1,1\n1,0.5":                          "line 3: element 1 is given twice",
		"no,amp\n7,1":                                 "no element 7",
		"amp,phase_deg,re,im\n1,0,1,0\n0.5,90,0,-0.5": "line 3: the weight from column 1 (amp) differs",
	} {
		if got, err := weightsOf(source, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %q", source, got, err, want)
		}
	}
}

func TestWeightsSayWhatWasAssumed(t *testing.T) {
	for source, want := range map[string]string{
		"amp\n1\n0.5": "no phases",
		"Source,Magnitude,Phase\nP10:1,1W,0deg\nP9:1,1W,0deg": "in another order",
		"Source,Magnitude,Phase\nP9:1,1W,0deg\nP10:1,1W,0deg": "",
	} {
		table, err := ParseWeights([]byte(source), "a.csv")
		if err == nil {
			_, err = table.Weights(2)
		}
		if got := strings.Join(table.Assumptions, " "); err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q: got %q, %v", source, got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for source := range layouts {
		f.Add(source)
	}
	for _, source := range weightTables {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		_, positions, _ := positionsOf(source)
		for _, p := range positions {
			if size := max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)); math.IsNaN(size) || math.IsInf(size, 0) {
				t.Fatalf("the position %v", p)
			}
		}
		if weights, err := weightsOf(source, 3); err == nil && (len(weights) != 3 || cmplxs.HasNaN(weights)) {
			t.Fatalf("the weights %v", weights)
		}
	})
}
