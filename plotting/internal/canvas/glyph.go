package canvas

import (
	"image"
	"image/draw"
	"math"
	"sync"

	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// phases is the number of positions within a pixel at which a glyph is kept.
const phases = 4

type glyphKey struct {
	font  *sfnt.Font
	size  int // quarter pixels
	char  rune
	phase int
}

type glyph struct {
	mask    *image.Alpha // about the pen
	advance float64
}

var glyphs = struct {
	sync.Mutex
	known map[glyphKey]glyph
}{known: map[glyphKey]glyph{}}

func lookUp(key glyphKey) glyph {
	glyphs.Lock()
	defer glyphs.Unlock()
	if g, ok := glyphs.known[key]; ok {
		return g
	}
	g := glyph{mask: &image.Alpha{}}
	if face, err := opentype.NewFace(key.font, &opentype.FaceOptions{Size: float64(key.size) / 4, DPI: 72}); err == nil {
		bounds, mask, corner, advance, _ := face.Glyph(fixed.Point26_6{X: fixed.Int26_6(key.phase * 64 / phases)}, key.char)
		g.advance = float64(advance) / 64
		if mask != nil {
			g.mask = image.NewAlpha(bounds)
			draw.Draw(g.mask, bounds, mask, corner, draw.Src)
		}
	}
	glyphs.known[key] = g
	return g
}

// FillString implements vg.Canvas, for text turned by whole right angles.
func (r *Raster) FillString(face font.Face, at vg.Point, text string) {
	if !plain(text) {
		r.Fill(outlines(face, at, text))
		return
	}
	scale := r.magnification()
	start := r.device(at)
	origin := image.Pt(int(math.Round(start.x)), int(math.Round(start.y)))
	along := image.Pt(int(math.Round(r.xx/scale)), int(math.Round(r.yx/scale)))
	down := image.Pt(-along.Y, along.X)
	key := glyphKey{font: face.Face, size: int(math.Round(4 * scale * face.Font.Size.Points()))}
	travelled := 0.0
	for _, key.char = range text {
		whole, fraction := math.Modf(travelled)
		key.phase = int(fraction * phases)
		g := lookUp(key)
		for y := g.mask.Rect.Min.Y; y < g.mask.Rect.Max.Y; y++ {
			for x := g.mask.Rect.Min.X; x < g.mask.Rect.Max.X; x++ {
				coverage := g.mask.Pix[g.mask.PixOffset(x, y)]
				if p := origin.Add(along.Mul(x + int(whole))).Add(down.Mul(y)); coverage > 0 && p.In(r.image.Rect) {
					r.blend(r.image.Pix[r.image.PixOffset(p.X, p.Y):][:4], uint32(coverage))
				}
			}
		}
		travelled += g.advance
	}
}
