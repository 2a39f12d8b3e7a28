package plotting

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// draftOpacity fades a map that is not verified.
const draftOpacity = 0.8

// mapField is a pattern on a square grid over a map's window, from its top left.
// Its phase is taken at the array's centre, where it varies slowly enough to interpolate.
type mapField struct {
	side   int
	values []complex128
}

func sampleMap(t Trace, f Frame) *mapField {
	if !t.present() {
		return nil
	}
	const perLobe, fewest, most = 6, 96, 400
	low, high := t.Array.Bounds()
	size, centre := r3.Sub(high, low), r3.Scale(0.5, r3.Add(low, high))
	side := int(min(max(perLobe*max(size.X, size.Y, 2*size.Z)*f.Window.X.span(), fewest), most))
	directions := make([]r3.Vec, side*side)
	for i := range directions {
		directions[i] = mask.UVSquare.Direction(mask.Point{
			X: f.Window.X.Low + f.Window.X.span()*float64(i%side)/float64(side-1),
			Y: f.Window.Y.High - f.Window.Y.span()*float64(i/side)/float64(side-1),
		})
	}
	m := &mapField{side, make([]complex128, len(directions))}
	t.Array.Field(t.Weights).At(m.values, directions)
	if r3.Norm(centre) > 1e-9 {
		for i, r := range directions {
			sin, cos := math.Sincos(-2 * math.Pi * r3.Dot(r, centre))
			m.values[i] *= complex(cos, sin)
		}
	}
	return m
}

func (m *mapField) peakDB() float64 {
	peak := 0.0
	if m != nil {
		for _, v := range m.values {
			peak = max(peak, real(v)*real(v)+imag(v)*imag(v))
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
		power := float64(math.Float32frombits(uint32(i)<<powerShift | 1<<(powerShift-1)))
		c := viridis.at((10*math.Log10(power) - levels.Low) / levels.span())
		scale := func(v uint8) uint8 { return uint8(float64(v) * opacity) }
		table[i] = color.RGBA{R: scale(c.R), G: scale(c.G), B: scale(c.B), A: scale(255)}
	}
	return table
}

// picture interpolates the field at each pixel of the frame's area that lies in the domain.
func (m *mapField) picture(f Frame, domain mask.Domain, density float64, draft bool) image.Image {
	opacity := 1.0
	if draft {
		opacity = draftOpacity
	}
	table := colourTable(f.Window.DB, opacity)
	pixels := max(int(math.Round(f.Area.Size().X*density)), 1)
	picture := image.NewRGBA(image.Rect(0, 0, pixels, pixels))
	// cell returns the grid line before a pixel's centre, and the way on to the next.
	cell := func(pixel int) (int, float64) {
		at := (float64(pixel) + 0.5) / float64(pixels) * float64(m.side-1)
		return int(at), at - float64(int(at))
	}
	mix := func(a, b complex128, t float64) complex128 { return a + complex(t*real(b-a), t*imag(b-a)) }
	row := make([]complex128, m.side)
	step := f.Window.X.span() / float64(pixels)
	for y := range pixels {
		above, down := cell(y)
		for i := range row {
			row[i] = mix(m.values[above*m.side+i], m.values[(above+1)*m.side+i], down)
		}
		for x := range pixels {
			at := r2.Vec{X: f.Window.X.Low + (float64(x)+0.5)*step, Y: f.Window.Y.High - (float64(y)+0.5)*step}
			if domain.Contains(mask.Point(at)) {
				before, across := cell(x)
				v := mix(row[before], row[before+1], across)
				c := table[math.Float32bits(float32(real(v)*real(v)+imag(v)*imag(v)))>>powerShift]
				pixel := picture.Pix[4*(y*pixels+x):][:4]
				pixel[0], pixel[1], pixel[2], pixel[3] = c.R, c.G, c.B, c.A
			}
		}
	}
	return picture
}
