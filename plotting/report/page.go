package report

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"beamstudio/plotting"
	"beamstudio/plotting/internal/canvas"
)

// An A4 page, in points.
const (
	pageWidth, pageHeight = 595.0, 842.0
	margin                = 48.0
	textWidth             = pageWidth - 2*margin
	bottom                = pageHeight - 56
	padding               = 4.0 // beside a cell's text
)

type colour struct{ r, g, b uint8 }

var (
	ink    = colour{28, 32, 38}
	faint  = colour{104, 112, 122}
	stripe = colour{241, 244, 248}
	good   = colour{0, 110, 80}
	bad    = colour{190, 45, 20}
)

// pages lays text, tables and figures down a PDF, starting a page when one is full.
type pages struct {
	doc *fpdf.Fpdf
	y   float64

	face    font.Face
	heavy   bool
	shade   colour
	missing []rune // the letters written so far that no font has
}

func newPages(footer string) *pages {
	p := &pages{doc: canvas.NewDocument(pageWidth, pageHeight)}
	p.doc.SetAutoPageBreak(false, 0)
	p.doc.SetCellMargin(0)
	p.doc.SetFooterFunc(func() {
		defer p.font(p.face.Font.Size.Points(), p.heavy, p.shade)
		p.font(8, false, faint)
		p.text(margin, pageHeight-32, p.wrap(footer, textWidth-60)[0])
		number := fmt.Sprint("Page ", p.doc.PageNo())
		p.text(pageWidth-margin-p.width(number), pageHeight-32, number)
	})
	p.turn()
	return p
}

func (p *pages) turn() {
	p.doc.AddPage()
	p.y = margin
}

// room starts a new page unless a height fits on this one, and reports whether it did.
func (p *pages) room(height float64) bool {
	full := p.y+height > bottom && p.y > margin
	if full {
		p.turn()
	}
	return full
}

func (p *pages) font(size float64, heavy bool, c colour) {
	p.face = canvas.Face(size, heavy)
	p.heavy = heavy
	p.shade = c
}

func (p *pages) width(text string) float64 { return canvas.Width(p.face, canvas.Printable(text)) }

// wrap breaks text, in the present font, into at least one line.
func (p *pages) wrap(text string, width float64) []string { return canvas.Wrap(p.face, text, width) }

// text writes one line, from a point of its baseline.
func (p *pages) text(x, y float64, line string) {
	p.missing = append(p.missing, canvas.Missing(line)...)
	c := canvas.PDF(p.doc)
	c.SetColor(color.NRGBA{R: p.shade.r, G: p.shade.g, B: p.shade.b, A: 255})
	c.FillString(p.face, vg.Point{X: vg.Length(x), Y: vg.Length(pageHeight - y)}, line)
}

// noteMissingLetters explains the codes that stand for letters which no font has, if there are any
// so far or in some texts that are still to come.
func (p *pages) noteMissingLetters(coming []string) {
	const mostNamed = 8
	p.missing = append(p.missing, canvas.Missing(strings.Join(coming, " "))...)
	slices.Sort(p.missing)
	p.missing = slices.Compact(p.missing)
	if len(p.missing) == 0 {
		return
	}
	var codes []string
	for _, letter := range p.missing[:min(len(p.missing), mostNamed)] {
		codes = append(codes, canvas.Code(letter))
	}
	p.paragraph("Some characters are printed as their Unicode numbers, such as "+strings.Join(codes, " ")+
		", because the computer that wrote this report has no font for them. Install one, and write it again.", 9, false, bad)
}

func (p *pages) paragraph(text string, size float64, heavy bool, c colour) {
	p.font(size, heavy, c)
	for _, line := range p.wrap(text, textWidth) {
		p.room(1.35 * size)
		p.text(margin, p.y+size, line)
		p.y += 1.35 * size
	}
	p.y += 3
}

// heading starts a section, on a new page unless the height that must follow it fits too.
func (p *pages) heading(text string, following float64) {
	if !p.room(30+following) && p.y > margin {
		p.y += 8
	}
	p.paragraph(text, 12, true, ink)
}

func (p *pages) rows(list []Row) {
	cells := make([][]string, len(list))
	for i, row := range list {
		cells[i] = []string{row.Label, row.Value}
	}
	p.table(grid{cells: cells, size: 9, widths: []float64{130, textWidth - 130}})
}

// grid is a table.
type grid struct {
	header  []string // repeated on each page
	cells   [][]string
	size    float64
	widths  []float64 // none fits the columns to their text
	numeric bool      // set against the right of each column
	marked  func(row int) bool
}

func (p *pages) table(g grid) {
	if g.widths == nil {
		g.widths = p.fit(g)
	}
	p.room(4 * 1.6 * g.size)
	p.line(g, g.header, true, false, ink)
	for i, row := range g.cells {
		shade := ink
		if g.marked != nil && g.marked(i) {
			shade = bad
		}
		p.line(g, row, false, i%2 == 0, shade)
	}
	p.y += 6
}

// fit shares the page's width among the columns. Where they are too wide, the widest are the ones that wrap.
func (p *pages) fit(g grid) []float64 {
	widths := make([]float64, len(g.header))
	for i, row := range append([][]string{g.header}, g.cells...) {
		p.font(g.size, i == 0, ink)
		for column, cell := range row {
			widths[column] = max(widths[column], min(p.width(cell)+2*padding+1, textWidth))
		}
	}
	for floats.Sum(widths) > textWidth {
		widths[floats.MaxIdx(widths)]--
	}
	floats.AddConst((textWidth-floats.Sum(widths))/float64(len(widths)), widths)
	return widths
}

// line draws one row of a table. A row of many lines runs on over the page.
func (p *pages) line(g grid, row []string, heavy, striped bool, c colour) {
	p.font(g.size, heavy, c)
	wrapped, count := make([][]string, len(row)), 0
	for column, cell := range row {
		wrapped[column] = p.wrap(cell, g.widths[column]-2*padding)
		count = max(count, len(wrapped[column]))
	}
	height := 1.5 * g.size
	for k := range count {
		if p.room(height) && !heavy {
			p.line(g, g.header, true, false, ink)
			p.font(g.size, heavy, c)
		}
		if striped {
			p.doc.SetFillColor(int(stripe.r), int(stripe.g), int(stripe.b))
			p.doc.Rect(margin, p.y, textWidth, height, "F")
		}
		for column, lines := range wrapped {
			if k >= len(lines) {
				continue
			}
			x := margin + floats.Sum(g.widths[:column]) + padding
			if g.numeric {
				x += g.widths[column] - 2*padding - p.width(lines[k])
			}
			p.text(x, p.y+1.1*g.size, lines[k])
		}
		p.y += height
	}
}

// figureScale shrinks a figure, which is laid out for a screen, so that its text matches the page's.
const figureScale = 0.72

// figures draws some figures side by side.
func (p *pages) figures(height float64, list ...plotting.Figure) {
	p.room(height)
	c := canvas.PDF(p.doc)
	c.Translate(vg.Point{X: margin, Y: vg.Length(pageHeight - p.y - height)})
	c.Scale(figureScale, figureScale)
	size := vg.Point{X: textWidth / figureScale / vg.Length(len(list)), Y: vg.Length(height / figureScale)}
	for i, figure := range list {
		corner := vg.Point{X: size.X * vg.Length(i)}
		plotting.Draw(c, vg.Rectangle{Min: corner, Max: corner.Add(size)}, figure, plotting.Style{})
	}
	p.y += height + 6
}
