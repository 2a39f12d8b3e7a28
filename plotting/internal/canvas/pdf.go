package canvas

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// family is the UTF-8 font of a NewDocument, in the styles "" and "B".
const family = "sans"

// NewDocument returns a PDF without pages, measured in points.
func NewDocument(width, height float64) *fpdf.Fpdf {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	// The subsetter writes into the bytes that it is given.
	doc.AddUTF8FontFromBytes(family, "", slices.Clone(liberationsansregular.TTF))
	doc.AddUTF8FontFromBytes(family, "B", slices.Clone(liberationsansbold.TTF))
	return doc
}

// pdfText is Printable for a PDF font.
func pdfText(text string) string {
	return strings.Map(func(r rune) rune {
		if r > lastPDFLetter {
			return '?'
		}
		return r
	}, Printable(text))
}

type page struct {
	state
	doc *fpdf.Fpdf
}

// PDF returns a canvas on the current page of a NewDocument, with its origin at the bottom left.
// Drawing changes the document's font, colours and line width. Faults collect in the document.
func PDF(doc *fpdf.Fpdf) vg.Canvas {
	_, height := doc.GetPageSize()
	return &page{newState(1, height), doc}
}

func (p *page) rgb() (r, g, b int) { return int(p.colour.R), int(p.colour.G), int(p.colour.B) }

func (p *page) paint(path vg.Path, operation string) {
	lines := p.flatten(path)
	if len(lines) == 0 {
		return
	}
	if p.colour.A < 255 {
		p.doc.SetAlpha(float64(p.colour.A)/255, "Normal")
		defer p.doc.SetAlpha(1, "Normal")
	}
	for _, line := range lines {
		p.doc.MoveTo(line[0].x, line[0].y)
		for _, to := range line[1:] {
			p.doc.LineTo(to.x, to.y)
		}
	}
	p.doc.DrawPath(operation)
}

// Stroke implements vg.Canvas.
func (p *page) Stroke(path vg.Path) {
	p.doc.SetDrawColor(p.rgb())
	p.doc.SetLineWidth(p.width * p.magnification())
	p.doc.SetLineJoinStyle("round")
	if len(p.dashes) > 0 {
		dashes := make([]float64, len(p.dashes))
		for i, dash := range p.dashes {
			dashes[i] = dash.Points() * p.magnification()
		}
		p.doc.SetDashPattern(dashes, 0)
		defer p.doc.SetDashPattern(nil, 0)
	}
	p.paint(path, "D")
}

// Fill implements vg.Canvas.
func (p *page) Fill(path vg.Path) {
	p.doc.SetFillColor(p.rgb())
	p.paint(path, "F")
}

// FillString implements vg.Canvas.
func (p *page) FillString(face font.Face, at vg.Point, text string) {
	style := ""
	if isBold(face) {
		style = "B"
	}
	p.doc.SetFont(family, style, face.Font.Size.Points()*p.magnification())
	p.doc.SetTextColor(p.rgb())
	p.doc.SetFillColor(p.rgb())
	if !plain(text) {
		// The outlines are seen, and invisible text of the same width lies over them to be searched and copied.
		p.paint(outlines(face, at, text), "F")
		stretch := Width(face, text) * p.magnification() / max(p.doc.GetStringWidth(pdfText(text)), 1)
		p.doc.RawWriteStr(fmt.Sprintf("q 3 Tr %.2f Tz\n", 100*stretch))
		defer p.doc.RawWriteStr("Q\n")
	}
	start := p.device(at)
	if angle := math.Atan2(-p.yx, p.xx); angle != 0 {
		p.doc.TransformBegin()
		defer p.doc.TransformEnd()
		p.doc.TransformRotate(angle*180/math.Pi, start.x, start.y)
	}
	p.doc.Text(start.x, start.y, pdfText(text))
}

// DrawImage implements vg.Canvas, for upright rectangles.
func (p *page) DrawImage(area vg.Rectangle, picture image.Image) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		p.doc.SetError(err)
		return
	}
	sum := sha256.Sum256(encoded.Bytes())
	name := hex.EncodeToString(sum[:])
	options := fpdf.ImageOptions{ImageType: "PNG"}
	p.doc.RegisterImageOptionsReader(name, options, &encoded)
	low, high := p.device(area.Min), p.device(area.Max)
	p.doc.ImageOptions(name, low.x, high.y, high.x-low.x, low.y-high.y, false, options, 0, "")
}
