package canvas

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/go-text/typesetting/di"
	typeface "github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/shaping"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Text that the built-in font cannot set letter by letter is shaped with the system's fonts, and drawn as outlines.

// firstShapedLetter is Hebrew's first. The scripts before it run from the left, with one glyph for each letter.
const firstShapedLetter = 0x0590

// lastPDFLetter is the last that a PDF font can hold.
const lastPDFLetter = 0xFFFF

// plain reports whether the built-in font can set a text on its own.
func plain(text string) bool {
	var buffer sfnt.Buffer
	for _, r := range text {
		if r <= unicode.MaxLatin1 {
			continue
		}
		if r > lastPDFLetter || r >= firstShapedLetter && unicode.Is(unicode.Hebrew, r) {
			return false
		}
		glyph, err := regular().GlyphIndex(&buffer, r)
		if err != nil || glyph == 0 {
			return false
		}
	}
	return true
}

// typesetter shapes text. None of its parts may be used by two goroutines at once.
type typesetter struct {
	sync.Mutex
	regular, bold *typeface.Face
	heavy         bool // the weight of the text in hand
	system        *fontscan.FontMap
	segmenter     shaping.Segmenter
	shaper        shaping.HarfbuzzShaper
}

// sharedTypesetter reads the system's fonts when the first text needs them.
var sharedTypesetter = sync.OnceValue(func() *typesetter {
	t := &typesetter{system: fontscan.NewFontMap(log.New(io.Discard, "", 0))}
	t.regular = mustParseFace(liberationsansregular.TTF)
	t.bold = mustParseFace(liberationsansbold.TTF)
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	_ = t.system.UseSystemFonts(cache) // without them, Missing names the letters that cannot be drawn
	t.system.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}})
	return t
})

func mustParseFace(ttf []byte) *typeface.Face {
	face, err := typeface.ParseTTF(bytes.NewReader(ttf))
	if err != nil {
		panic(err) // the font is compiled in
	}
	return face
}

// ResolveFace implements shaping.Fontmap. It prefers the built-in font.
func (t *typesetter) ResolveFace(r rune) *typeface.Face {
	own := t.regular
	if t.heavy {
		own = t.bold
	}
	if hasOutline(own, r) {
		return own
	}
	other := t.system.ResolveFace(r)
	if other != nil && hasOutline(other, r) {
		return other
	}
	return own
}

// hasOutline is false for a letter that a font lacks, or holds only as a picture.
func hasOutline(face *typeface.Face, r rune) bool {
	glyph, found := face.NominalGlyph(r)
	if !found {
		return false
	}
	_, isOutline := face.GlyphData(glyph).(typeface.GlyphOutline)
	return isOutline
}

func (t *typesetter) lacks(r rune) bool {
	invisible := unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Space)
	return !invisible && !hasOutline(t.ResolveFace(r), r)
}

// Missing returns the letters of a text that no font on this computer has. Each is drawn as its Code.
func Missing(text string) []rune {
	text = Printable(text)
	if plain(text) {
		return nil
	}
	t := sharedTypesetter()
	t.Lock()
	defer t.Unlock()
	return slices.DeleteFunc([]rune(text), func(r rune) bool { return !t.lacks(r) })
}

// Code returns what stands for a letter that cannot be drawn.
func Code(r rune) string { return fmt.Sprintf("[%U]", r) }

// shapingSize is the size at which text is shaped. It is large because the shaper rounds to 1/64 of a unit.
const shapingSize = 256

// shape returns a line's runs of glyphs from left to right.
func (t *typesetter) shape(text string, heavy bool) []shaping.Output {
	t.heavy = heavy
	var spelt strings.Builder
	for _, r := range text {
		if t.lacks(r) {
			spelt.WriteString(Code(r))
		} else {
			spelt.WriteRune(r)
		}
	}
	letters := []rune(spelt.String())
	whole := shaping.Input{Text: letters, RunEnd: len(letters), Direction: di.DirectionLTR, Size: fixed.I(shapingSize)}
	var runs []shaping.Output
	leftward := 0 // the runs at the end of the line so far that read from the right
	for _, part := range t.segmenter.Split(whole, t) {
		isNumber := !slices.ContainsFunc(letters[part.RunStart:part.RunEnd], unicode.IsLetter)
		if part.Direction == di.DirectionRTL || leftward > 0 && isNumber {
			runs = slices.Insert(runs, len(runs)-leftward, t.shaper.Shape(part))
			leftward++
		} else {
			runs = append(runs, t.shaper.Shape(part))
			leftward = 0
		}
	}
	return runs
}

func isBold(face font.Face) bool { return face.Font.Weight == xfont.WeightBold }

func shapedLength(face font.Face, x fixed.Int26_6) vg.Length {
	return vg.Length(x) / 64 * face.Font.Size / shapingSize
}

// Width returns the length of a line of text in any script, in points.
func Width(face font.Face, text string) float64 {
	if plain(text) {
		return face.Width(text).Points()
	}
	t := sharedTypesetter()
	t.Lock()
	defer t.Unlock()
	var width vg.Length
	for _, run := range t.shape(text, isBold(face)) {
		width += shapedLength(face, run.Advance)
	}
	return width.Points()
}

// outlines returns the shapes of a line of text that starts at a point of its baseline.
func outlines(face font.Face, pen vg.Point, text string) vg.Path {
	t := sharedTypesetter()
	t.Lock()
	defer t.Unlock()
	var path vg.Path
	for _, run := range t.shape(text, isBold(face)) {
		scale := face.Font.Size / vg.Length(run.Face.Upem())
		for _, glyph := range run.Glyphs {
			origin := pen.Add(vg.Point{X: shapedLength(face, glyph.XOffset), Y: shapedLength(face, glyph.YOffset)})
			outline, _ := run.Face.GlyphData(glyph.GlyphID).(typeface.GlyphOutline)
			trace(&path, outline, origin, scale)
			pen.X += shapedLength(face, glyph.XAdvance)
		}
	}
	return path
}

func trace(path *vg.Path, outline typeface.GlyphOutline, origin vg.Point, scale vg.Length) {
	for _, segment := range outline.Segments {
		var at [3]vg.Point
		for i, p := range segment.Args {
			at[i] = origin.Add(vg.Point{X: vg.Length(p.X), Y: vg.Length(p.Y)}.Scale(scale))
		}
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			path.Move(at[0])
		case opentype.SegmentOpLineTo:
			path.Line(at[0])
		case opentype.SegmentOpQuadTo:
			path.QuadTo(at[0], at[1])
		case opentype.SegmentOpCubeTo:
			path.CubeTo(at[0], at[1], at[2])
		}
	}
}
