package table

import (
	"bytes"
	"math"
	"path/filepath"
	"testing"

	"github.com/xuri/excelize/v2"
)

var sample = Table{
	Notes:  []string{"For a,=1+1\n=2+2"},
	Header: []string{"=name", "value"},
	Rows: [][]Cell{
		{Text("=SUM(A1), or;@x"), Number(-0.1)},
		{Text("a\n+b"), Number(math.NaN())},
		{{}, Number(3.5e9)},
	},
}

func TestTextStaysTextInCSV(t *testing.T) {
	var out bytes.Buffer
	const want = "# For a =1+1 =2+2\n'=name,value\n\"'=SUM(A1), or;'@x\",-0.1\na +b,\n,3500000000\n"
	if err := sample.Write(&out, CSV); err != nil || out.String() != want {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func TestTextStaysTextInAWorkbook(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.XLSX")
	if err := sample.Save(path); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = book.Close() }()
	for cell, want := range map[string]string{"A1": "=name", "A2": "=SUM(A1), or;@x", "B2": "-0.1", "B3": ""} {
		value, _ := book.GetCellValue("Table", cell)
		if formula, _ := book.GetCellFormula("Table", cell); value != want || formula != "" {
			t.Errorf("%s holds %q and the formula %q", cell, value, formula)
		}
	}
	if err := sample.Save(path + ".pdf"); err == nil {
		t.Error("an unknown extension was accepted")
	}
}
