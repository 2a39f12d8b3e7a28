package canvas

import (
	"image"
	"image/color"
	"math"

	"github.com/golang/freetype/raster"
	"golang.org/x/image/draw"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// Raster is a canvas on an opaque image. Its work is in proportion to the pixels that it changes.
type Raster struct {
	state
	image   *image.RGBA
	filler  *raster.Rasterizer
	cover   []uint8 // of the stroke under way, for each pixel
	touched []int32 // the pixels that it covers
}

// NewRaster returns a canvas of the given pixels, with scale pixels to the point.
func NewRaster(width, height int, scale float64, background color.NRGBA) *Raster {
	r := &Raster{
		state:  newState(scale, float64(height)),
		image:  image.NewRGBA(image.Rect(0, 0, width, height)),
		filler: raster.NewRasterizer(width, height),
		cover:  make([]uint8, width*height),
	}
	r.filler.UseNonZeroWinding = true
	pixels := r.image.Pix
	for n := copy(pixels, []uint8{background.R, background.G, background.B, 255}); n < len(pixels); {
		n += copy(pixels[n:], pixels[:n])
	}
	return r
}

// Image returns what has been drawn.
func (r *Raster) Image() *image.RGBA { return r.image }

// blend lays the colour over a run of pixels, at a coverage in 0…255.
func (r *Raster) blend(pixels []uint8, coverage uint32) {
	alpha := coverage * uint32(r.colour.A) * 257 / 255 // 0…65535
	keep := 65535 - alpha
	red := uint32(r.colour.R)*alpha + 1<<15
	green := uint32(r.colour.G)*alpha + 1<<15
	blue := uint32(r.colour.B)*alpha + 1<<15
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		pixels[0] = uint8((uint32(pixels[0])*keep + red) >> 16)
		pixels[1] = uint8((uint32(pixels[1])*keep + green) >> 16)
		pixels[2] = uint8((uint32(pixels[2])*keep + blue) >> 16)
	}
}

// Fill implements vg.Canvas.
func (r *Raster) Fill(path vg.Path) {
	if len(path) == 3 && path[1].Type == vg.ArcComp && path[1].Angle == 2*math.Pi {
		r.disc(r.device(path[1].Pos), path[1].Radius.Points()*r.magnification())
		return
	}
	if box, ok := r.upright(path); ok {
		for row := box.Min.Y; row < box.Max.Y; row++ {
			r.blend(r.image.Pix[r.image.PixOffset(box.Min.X, row):r.image.PixOffset(box.Max.X, row)], 255)
		}
		return
	}
	fix := func(p point) fixed.Point26_6 {
		const far = 1 << 15
		return fixed.Point26_6{X: fixed.Int26_6(64 * min(max(p.x, -far), far)), Y: fixed.Int26_6(64 * min(max(p.y, -far), far))}
	}
	r.filler.Clear()
	for _, line := range r.flatten(path) {
		r.filler.Start(fix(line[0]))
		for _, p := range line[1:] {
			r.filler.Add1(fix(p))
		}
		r.filler.Add1(fix(line[0]))
	}
	r.filler.Rasterize(raster.PainterFunc(func(spans []raster.Span, _ bool) {
		for _, s := range spans {
			r.blend(r.image.Pix[r.image.PixOffset(s.X0, s.Y):r.image.PixOffset(s.X1, s.Y)], s.Alpha>>8)
		}
	}))
}

// upright returns the whole pixels of a path that is a level rectangle of a pixel or more. Filling those is quick,
// and leaves no seam between rectangles that touch.
func (r *Raster) upright(path vg.Path) (box image.Rectangle, ok bool) {
	if len(path) != 5 || path[4].Type != vg.CloseComp {
		return box, false
	}
	a := r.device(path[0].Pos)
	b := r.device(path[1].Pos)
	c := r.device(path[2].Pos)
	d := r.device(path[3].Pos)
	if a.y != b.y || b.x != c.x || c.y != d.y || d.x != a.x {
		return box, false
	}
	round := func(x float64) int { return int(math.Round(x)) }
	box = image.Rect(round(a.x), round(a.y), round(c.x), round(c.y))
	return box.Intersect(r.image.Rect), !box.Empty()
}

// disc covers each pixel by its distance from a centre. A layout has thousands, and this is quicker than their outlines.
func (r *Raster) disc(centre point, radius float64) {
	reach := radius + 0.5
	box := image.Rect(int(centre.x-reach), int(centre.y-reach), int(centre.x+reach)+1, int(centre.y+reach)+1).Intersect(r.image.Rect)
	for row := box.Min.Y; row < box.Max.Y; row++ {
		for column := box.Min.X; column < box.Max.X; column++ {
			x, y := float64(column)+0.5-centre.x, float64(row)+0.5-centre.y
			if coverage := int(255 * (reach - math.Sqrt(x*x+y*y))); coverage > 0 {
				r.blend(r.image.Pix[r.image.PixOffset(column, row):][:4], uint32(min(coverage, 255)))
			}
		}
	}
}

// Stroke implements vg.Canvas, with round joins and caps.
func (r *Raster) Stroke(path vg.Path) {
	radius := r.width * r.magnification() / 2
	for _, line := range r.flatten(path) {
		if len(line) == 2 {
			sharpen(line, radius)
		}
		dash, left := 0, math.Inf(1)
		if len(r.dashes) > 0 {
			left = r.dashLength(0)
		}
		for i := 1; i < len(line); i++ {
			from, to := line[i-1], line[i]
			length := math.Sqrt((to.x-from.x)*(to.x-from.x) + (to.y-from.y)*(to.y-from.y))
			for length > left {
				end := point{from.x + (to.x-from.x)*left/length, from.y + (to.y-from.y)*left/length}
				if dash%2 == 0 {
					r.segment(from, end, radius)
				}
				dash++
				from, length, left = end, length-left, r.dashLength(dash)
			}
			left -= length
			if dash%2 == 0 {
				r.segment(from, to, radius)
			}
		}
	}
	for _, i := range r.touched {
		r.blend(r.image.Pix[4*i:4*i+4], uint32(r.cover[i]))
		r.cover[i] = 0
	}
	r.touched = r.touched[:0]
}

func (r *Raster) dashLength(index int) float64 {
	return max(r.dashes[index%len(r.dashes)].Points()*r.magnification(), 0.5)
}

// sharpen moves a level or upright line so that its edge falls between two rows of pixels.
func sharpen(line []point, radius float64) {
	radius = max(radius, 0.5)
	if line[0].x == line[1].x {
		line[0].x = math.Round(line[0].x-radius) + radius
		line[1].x = line[0].x
	} else if line[0].y == line[1].y {
		line[0].y = math.Round(line[0].y-radius) + radius
		line[1].y = line[0].y
	}
}

// segment covers each pixel by its distance from the segment ab. Overlaps keep the larger coverage.
func (r *Raster) segment(a, b point, radius float64) {
	width, height := r.image.Rect.Dx(), r.image.Rect.Dy()
	reach, dx, dy := radius+0.5, b.x-a.x, b.y-a.y
	inverse := 1 / (dx*dx + dy*dy + 1e-12)
	left, right := min(a.x, b.x)-reach, max(a.x, b.x)+reach
	slope, spread := 0.0, math.Inf(1) // spread is the half-width of the line along a row
	if math.Abs(dy) > 1e-6 {
		slope, spread = dx/dy, reach/math.Sqrt(inverse)/math.Abs(dy)
	}
	for row := max(int(min(a.y, b.y)-reach), 0); row <= min(int(max(a.y, b.y)+reach), height-1); row++ {
		y := float64(row) + 0.5 - a.y
		middle := a.x + slope*y
		for column := max(int(max(left, middle-spread)), 0); column <= min(int(min(right, middle+spread)), width-1); column++ {
			x := float64(column) + 0.5 - a.x
			t := (x*dx + y*dy) * inverse
			if t < 0 {
				t = 0
			} else if t > 1 {
				t = 1
			}
			offX, offY := x-t*dx, y-t*dy
			coverage := int(255 * (reach - math.Sqrt(offX*offX+offY*offY)))
			if i := row*width + column; coverage > int(r.cover[i]) {
				if r.cover[i] == 0 {
					r.touched = append(r.touched, int32(i))
				}
				r.cover[i] = uint8(min(coverage, 255))
			}
		}
	}
}

// DrawImage implements vg.Canvas, for upright rectangles.
func (r *Raster) DrawImage(area vg.Rectangle, picture image.Image) {
	low, high := r.device(area.Min), r.device(area.Max)
	corner := image.Pt(int(math.Round(low.x)), int(math.Round(high.y)))
	size := image.Pt(int(math.Round(high.x-low.x)), int(math.Round(low.y-high.y)))
	target := image.Rectangle{Min: corner, Max: corner.Add(size)}
	if size == picture.Bounds().Size() {
		draw.Draw(r.image, target, picture, picture.Bounds().Min, draw.Over)
		return
	}
	draw.ApproxBiLinear.Scale(r.image, target, picture, picture.Bounds(), draw.Over, nil)
}
