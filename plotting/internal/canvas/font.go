// Package canvas holds two gonum/plot canvases: a raster that is quick enough to follow a drag,
// and a PDF page that keeps Greek text intact. Both set their text in Liberation Sans, and fall back
// on the system's fonts for the scripts that it lacks.
package canvas

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
)

var (
	regular = sync.OnceValue(func() *sfnt.Font { return mustParse(liberationsansregular.TTF) })
	bold    = sync.OnceValue(func() *sfnt.Font { return mustParse(liberationsansbold.TTF) })
)

func mustParse(ttf []byte) *sfnt.Font {
	parsed, err := sfnt.Parse(ttf)
	if err != nil {
		panic(err) // the font is compiled in
	}
	return parsed
}

// Face returns the typeface at a size in points.
func Face(size float64, heavy bool) font.Face {
	face := font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: font.Length(size)}, Face: regular()}
	if heavy {
		face.Font.Weight, face.Face = xfont.WeightBold, bold()
	}
	return face
}

// Printable returns text as one line that XML can hold: control characters become spaces.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, text)
}
