package canvas

import (
	"bytes"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
)

// unassigned is a code that Unicode has given to no letter, so that no font has it.
const unassigned = '\U0003FFF0'

func needFonts(t *testing.T, text string) {
	t.Helper()
	if len(Missing(text)) > 0 {
		t.Skipf("no font here has %q; `make test` installs one", text)
	}
}

func drawn(text string) []uint8 {
	r := NewRaster(200, 40, 1, color.NRGBA{R: 255, G: 255, B: 255})
	r.FillString(Face(24, false), vg.Point{X: 4, Y: 10}, text)
	return r.Image().Pix
}

func TestChineseHasItsOwnShapes(t *testing.T) {
	needFonts(t, "天线")
	if bytes.Equal(drawn("天"), drawn("线")) || bytes.Equal(drawn("天"), drawn(" ")) {
		t.Error("two characters are drawn alike, as boxes are, or not at all")
	}
	if width := Width(Face(10, false), "天线"); math.Abs(width-20) > 0.5 {
		t.Errorf("two square characters of 10 points are %g wide", width)
	}
}

func TestHebrewRunsFromTheRight(t *testing.T) {
	const first, second = "א", "ב"
	face := Face(24, false)
	word := outlines(face, vg.Point{}, first+" 28 "+second)
	alone := outlines(face, vg.Point{}, second)
	if word[0].Pos != alone[0].Pos {
		t.Errorf("the word starts at %v on the left, and its last letter at %v", word[0].Pos, alone[0].Pos)
	}
}

func TestArabicLettersJoin(t *testing.T) {
	needFonts(t, "س")
	face := Face(10, false)
	if joined, apart := Width(face, "سسس"), 3*Width(face, "س"); joined > 0.95*apart {
		t.Errorf("joined, the letters are %g wide, and apart %g", joined, apart)
	}
}

func TestALetterThatNoFontHasShowsItsCode(t *testing.T) {
	text := "a" + string(unassigned)
	if missing := Missing(text); !slices.Equal(missing, []rune{unassigned}) {
		t.Errorf("missing %q", missing)
	}
	face := Face(10, false)
	if got, want := Width(face, text), Width(face, "a[U+3FFF0]"); math.Abs(got-want) > 0.1 {
		t.Errorf("it is %g wide, and its code %g", got, want)
	}
}

func TestWrapKeepsEveryLetterWithinTheRoom(t *testing.T) {
	const room = 120
	face := Face(10, true)
	for _, text := range []string{"", strings.Repeat("相控阵天线", 30), strings.Repeat("wide", 200), strings.Repeat("a few words ", 20)} {
		lines := Wrap(face, text, room)
		for _, line := range lines {
			if Width(face, line) > room {
				t.Errorf("%q is %g wide", line, Width(face, line))
			}
		}
		if got := strings.Join(lines, ""); strings.ReplaceAll(got, " ", "") != strings.ReplaceAll(text, " ", "") {
			t.Errorf("%q became %q", text, lines)
		}
	}
}
