package plotting

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// draftOpacity fades a map that is not verified.
const draftOpacity = 0.8

// mapField is a pattern on a grid over a map's window, from its top left.
type mapField struct {
	columns, rows int
	values        []complex128
}

func sampleMap(t Trace, f Frame) *mapField {
	if !t.present() {
		return nil
	}
	const perLobe, fewest, most = 6, 96, 400
	low, high := t.Array.Bounds()
	size := r3.Sub(high, low)
	aperture := max(size.X, size.Y, 2*size.Z)
	m := &mapField{rows: int(min(max(perLobe*aperture*f.Window.Y.span()*f.chart.unit(), fewest), most))}
	m.columns = max(int(float64(m.rows)*f.Window.X.span()/f.Window.Y.span()), 2)
	directions := make([]r3.Vec, 0, m.rows*m.columns)
	xs := spread(f.Window.X, m.columns-1)
	for _, y := range spread(Range{f.Window.Y.High, f.Window.Y.Low}, m.rows-1) {
		for _, x := range xs {
			directions = append(directions, f.chart.direction(xy(x, y)))
		}
	}
	m.values = t.centredField(directions)
	return m
}

func (m *mapField) peakDB() float64 {
	peak := 0.0
	if m != nil {
		for _, v := range m.values {
			peak = max(peak, power(v))
		}
	}
	if !(peak > 0) || math.IsInf(peak, 0) {
		return 0
	}
	return 10 * math.Log10(peak)
}

// powerShift keeps a float32's exponent and five more bits, which tell its level to within 0.14 dB.
const powerShift = 18

// colourTable maps the leading bits of a power to its premultiplied colour, sparing a logarithm for each pixel.
func colourTable(levels Range, opacity float64) []color.RGBA {
	table := make([]color.RGBA, 1<<(32-powerShift))
	for i := range table[:len(table)/2] {
		middle := float64(math.Float32frombits(uint32(i)<<powerShift | 1<<(powerShift-1)))
		c := viridis.at((10*math.Log10(middle) - levels.Low) / levels.span())
		scale := func(v uint8) uint8 { return uint8(float64(v) * opacity) }
		table[i] = color.RGBA{R: scale(c.R), G: scale(c.G), B: scale(c.B), A: scale(255)}
	}
	return table
}

// picture interpolates the field at each pixel of the frame's area that lies in the domain.
func (m *mapField) picture(f Frame, density float64, draft bool) image.Image {
	opacity := 1.0
	if draft {
		opacity = draftOpacity
	}
	table := colourTable(f.Window.DB, opacity)
	width := max(int(math.Round(f.Area.Size().X*density)), 1)
	height := max(int(math.Round(f.Area.Size().Y*density)), 1)
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	// cell returns the grid line before a pixel's centre, and the way on to the next.
	cell := func(pixel, pixels, lines int) (int, float64) {
		at := (float64(pixel) + 0.5) / float64(pixels) * float64(lines-1)
		return int(at), at - float64(int(at))
	}
	mix := func(a, b complex128, t float64) complex128 { return a + complex(t*real(b-a), t*imag(b-a)) }
	row := make([]complex128, m.columns)
	step := xy(f.Window.X.span()/float64(width), f.Window.Y.span()/float64(height))
	for y := range height {
		above, down := cell(y, height, m.rows)
		for i := range row {
			row[i] = mix(m.values[above*m.columns+i], m.values[(above+1)*m.columns+i], down)
		}
		for x := range width {
			if f.chart.holds(xy(f.Window.X.Low+(float64(x)+0.5)*step.X, f.Window.Y.High-(float64(y)+0.5)*step.Y)) {
				before, across := cell(x, width, m.columns)
				c := table[math.Float32bits(float32(power(mix(row[before], row[before+1], across))))>>powerShift]
				pixel := picture.Pix[4*(y*width+x):][:4]
				pixel[0] = c.R
				pixel[1] = c.G
				pixel[2] = c.B
				pixel[3] = c.A
			}
		}
	}
	return picture
}
