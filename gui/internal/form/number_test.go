package form

import (
	"reflect"
	"slices"
	"testing"
)

func TestNumbersAreReadAsPeopleTypeThem(t *testing.T) {
	for text, want := range map[string]float64{"0,5": 0.5, "−25 dB": -25, "12.5°": 12.5, "1e-3": 0.001, "+3": 3, ".5λ": 0.5} {
		if got, err := ParseNumber(text); err != nil || got != want {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "dB", "nan", "inf", "1e999", "1,000.5", "1 2", "half"} {
		if got, err := ParseNumber(text); err == nil {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func TestGroupsTellDecimalCommasFromSeparators(t *testing.T) {
	want := [][]float64{{10.5, -20}, {40, -35.25}}
	for _, text := range []string{"10,5 -20; 40 -35,25", "10.5, -20; 40, -35.25;", FormatGroups(want)} {
		if got, err := ParseGroups(text, 2, ""); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	if got, err := ParseGroups("10 -20 40", 2, ""); err == nil {
		t.Errorf("three numbers give %v", got)
	}
}

func TestElementListsComeBackTheSame(t *testing.T) {
	got, err := parseElements("9, 1 - 4; 3 12", 12)
	if err != nil || !slices.Equal(got, []int{1, 2, 3, 4, 9, 12}) || formatElements(got) != "1-4, 9, 12" {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{"0", "4-2", "1-999999999999", "x"} {
		if got, err := parseElements(text, 12); err == nil {
			t.Errorf("%q gives %v", text, got)
		}
	}
}
