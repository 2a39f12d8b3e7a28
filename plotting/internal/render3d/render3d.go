// Package render3d draws triangles and discs in software, with a depth buffer and Gouraud's shading.
package render3d

import (
	"image"
	"math"
	"sync"
)

// Vertex is a point of the picture with its colour. X and Y are pixels from the top left,
// and Depth, in the same unit, grows toward the eye.
type Vertex struct {
	X, Y, Depth float32
	R, G, B     float32 // in 0…255
}

// Buffer is a picture under way. What has not been drawn on is transparent.
type Buffer struct {
	width, height int
	picture       *image.RGBA
	depth         []float32
}

const farthest = -math.MaxFloat32

// Buffers are large, and a drag needs one for each frame.
var spare = sync.Pool{New: func() any { return &Buffer{picture: &image.RGBA{}} }}

// Borrow returns an empty buffer.
func Borrow(width, height int) *Buffer {
	b, _ := spare.Get().(*Buffer)
	if b.width != width || b.height != height {
		b = &Buffer{width, height, image.NewRGBA(image.Rect(0, 0, width, height)), make([]float32, width*height)}
	}
	clear(b.picture.Pix)
	b.depth[0] = farthest
	for filled := 1; filled < len(b.depth); filled *= 2 {
		copy(b.depth[filled:], b.depth[:filled])
	}
	return b
}

// Release gives the buffer back. Neither it nor its picture may be used again.
func (b *Buffer) Release() { spare.Put(b) }

// Shows reports whether nothing that has been drawn hides a point by more than a slack in depth.
func (b *Buffer) Shows(v Vertex, slack float32) bool {
	x, y := int(v.X), int(v.Y)
	if x < 0 || y < 0 || x >= b.width || y >= b.height {
		return true
	}
	return v.Depth+slack >= b.depth[y*b.width+x]
}

func (b *Buffer) set(index int, depth, red, green, blue float32) {
	b.depth[index] = depth
	pixel := b.picture.Pix[4*index:][:4]
	pixel[0] = uint8(red)
	pixel[1] = uint8(green)
	pixel[2] = uint8(blue)
	pixel[3] = 255
}

// span returns the first and the last pixel, of count, whose centre lies between the least and the greatest of three.
func span(a, b, c float32, count int) (first, last int) {
	low, high := a, a
	for _, v := range [2]float32{b, c} { // the built-in min and max are slower, for their care of NaN
		if v < low {
			low = v
		} else if v > high {
			high = v
		}
	}
	if !(high >= 0.5 && low < float32(count)) {
		return 0, -1
	}
	if low > 0 {
		first = int(low + 0.5)
	}
	if high >= float32(count) {
		return first, count - 1
	}
	return first, int(high - 0.5)
}

// seam is the share of a triangle by which it overlaps its neighbours, so that rounding leaves no pixel between.
const seam = 1e-4

// Triangle fills a triangle. Unless it has two sides, it is seen only where its corners run anticlockwise.
func (b *Buffer) Triangle(p, q, r *Vertex, twoSided bool) {
	qx, qy := q.X-p.X, q.Y-p.Y
	rx, ry := r.X-p.X, r.Y-p.Y
	area := qx*ry - qy*rx // twice the area; with y downward, negative is anticlockwise
	if !(area < 0 || twoSided && area > 0) {
		return
	}
	left, right := span(p.X, q.X, r.X, b.width)
	top, bottom := span(p.Y, q.Y, r.Y, b.height)
	if left > right || top > bottom {
		return
	}
	// s and t are the barycentric weights of q and r, which are linear in x and y.
	inverse := 1 / area
	sx, sy := ry*inverse, -rx*inverse
	tx, ty := -qy*inverse, qx*inverse
	for row := top; row <= bottom; row++ {
		y := float32(row) + 0.5 - p.Y
		entered := false
		for column := left; column <= right; column++ {
			x := float32(column) + 0.5 - p.X
			s, t := sx*x+sy*y, tx*x+ty*y
			if s < -seam || t < -seam || s+t > 1+seam {
				if entered {
					break
				}
				continue
			}
			entered = true
			own, index := 1-s-t, row*b.width+column
			depth := own*p.Depth + s*q.Depth + t*r.Depth
			if depth > b.depth[index] {
				b.set(index, depth, own*p.R+s*q.R+t*r.R, own*p.G+s*q.G+t*r.G, own*p.B+s*q.B+t*r.B)
			}
		}
	}
}

// Disc fills a circle that faces the eye.
func (b *Buffer) Disc(centre Vertex, radius float32) {
	left, right := span(centre.X-radius, centre.X, centre.X+radius, b.width)
	top, bottom := span(centre.Y-radius, centre.Y, centre.Y+radius, b.height)
	for row := top; row <= bottom; row++ {
		for column := left; column <= right; column++ {
			x, y := float32(column)+0.5-centre.X, float32(row)+0.5-centre.Y
			index := row*b.width + column
			if x*x+y*y <= radius*radius && centre.Depth > b.depth[index] {
				b.set(index, centre.Depth, centre.R, centre.G, centre.B)
			}
		}
	}
}

// Picture returns what has been drawn, with the steps of its outlines softened.
// An outline is where the depth jumps by more than a cliff from one pixel to the next.
func (b *Buffer) Picture(cliff float32) *image.RGBA {
	pixels, stride := b.picture.Pix, b.picture.Stride
	for row := 1; row < b.height-1; row++ {
		depths := b.depth[row*b.width:][:b.width]
		below := b.depth[(row+1)*b.width:][:b.width]
		for column := 1; column < len(depths)-1; column++ {
			across := depths[column+1] - depths[column]
			down := below[column] - depths[column]
			if across*across+down*down <= cliff*cliff {
				continue
			}
			first := row*stride + 4*column
			for i := first; i < first+4; i++ {
				around := uint(pixels[i-4]) + uint(pixels[i+4]) + uint(pixels[i-stride]) + uint(pixels[i+stride])
				pixels[i] = uint8((2*uint(pixels[i]) + around) / 6)
			}
		}
	}
	return b.picture
}
