// Package plotting draws patterns, masks, layouts and weights, the same on screen and in PNG, SVG and PDF.
//
// A figure is a plain value. Drawing one does not change it, so it may be drawn from several goroutines at once.
package plotting

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"

	"beamstudio/plotting/internal/canvas"
)

// Figure is one of this package's plots.
type Figure interface {
	draw(p *painter) Frame
}

// Style is how a figure is shown. The zero value is light, and shows all of it.
type Style struct {
	Title   string
	Dark    bool
	Compact bool // for a small picture: no legend and no axis titles
	Window  Window
	// Width and Height are in points. Zero is 800 by 500. Draw takes its size from its area instead.
	Width, Height float64
}

func (s Style) size() (width, height float64) {
	if s.Width <= 0 || s.Height <= 0 {
		return 800, 500
	}
	return s.Width, s.Height
}

// Format is a kind of picture file, named by its extension.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if format != PNG && format != SVG && format != PDF {
		return "", fmt.Errorf("%s: not the name of a plot; end it in .png, .svg or .pdf", path)
	}
	return format, nil
}

// printDensity is the pixels to the point of a PNG file, and of a colour map in a vector file.
const printDensity = 2

// Draw draws a figure in an area of any canvas, without a background. It is laid out for 400 points or more.
func Draw(c vg.Canvas, area vg.Rectangle, f Figure, style Style) {
	f.draw(newPainter(c, area, style, printDensity))
}

// Render draws a figure at scale pixels to the point, and returns where its data lie.
func Render(f Figure, style Style, scale float64) (*image.RGBA, Frame) {
	width, height := style.size()
	columns := max(int(width*scale+0.5), 1)
	rows := max(int(height*scale+0.5), 1)
	c := canvas.NewRaster(columns, rows, scale, paletteOf(style).paper)
	area := vg.Rectangle{Max: vg.Point{X: vg.Length(float64(columns) / scale), Y: vg.Length(float64(rows) / scale)}}
	return c.Image(), f.draw(newPainter(c, area, style, scale))
}

// Write writes a figure as a picture file.
func Write(w io.Writer, format Format, f Figure, style Style) error {
	width, height := style.size()
	area := vg.Rectangle{Max: vg.Point{X: vg.Length(width), Y: vg.Length(height)}}
	paint := func(c vg.Canvas) {
		c.SetColor(paletteOf(style).paper)
		c.Fill(area.Path())
		Draw(c, area, f, style)
	}
	switch format {
	case PNG:
		picture, _ := Render(f, style, printDensity)
		return png.Encode(w, picture)
	case SVG:
		c := vgsvg.New(area.Max.X, area.Max.Y)
		paint(c)
		var svg bytes.Buffer
		if _, err := c.WriteTo(&svg); err != nil {
			return err
		}
		_, err := svgMends.WriteString(w, svg.String())
		return err
	case PDF:
		doc := canvas.NewDocument(width, height)
		doc.AddPage()
		paint(canvas.PDF(doc))
		return doc.Output(w)
	default:
		return fmt.Errorf("unknown plot format %q; use png, svg or pdf", format)
	}
}

// svgMends adds fonts of the same metrics to fall back on, round joins, and the images' true type.
// Each pattern holds a bare quotation mark, which users' text never does once it is escaped.
var svgMends = strings.NewReplacer(
	`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	`"fill:none;`, `"fill:none;stroke-linejoin:round;`,
	`"data:image/jpg;`, `"data:image/png;`,
)
