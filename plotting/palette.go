package plotting

import (
	"image/color"
	"math"
)

// palette is a theme. Its hues follow Okabe and Ito's set, which stays distinct to colour-blind eyes.
type palette struct {
	paper, ink, faint, rule   color.NRGBA
	accent                    color.NRGBA
	ceiling, floor, objective color.NRGBA
	alarm, crossPolar         color.NRGBA
	others                    []color.NRGBA
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func hexOf(c color.NRGBA) uint32 { return uint32(c.R)<<16 | uint32(c.G)<<8 | uint32(c.B) }

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(opacity * 255)
	return c
}

var (
	light = palette{
		paper: rgb(0xffffff), ink: rgb(0x1f2733), faint: rgb(0x667080), rule: rgb(0xe6e9ee), accent: rgb(0x0b6fc2),
		ceiling: rgb(0xc97a00), floor: rgb(0x00916a), objective: rgb(0x8a63c9), alarm: rgb(0xd2222d),
		crossPolar: rgb(0xb8478f),
		others:     []color.NRGBA{rgb(0x59626f), rgb(0xcc79a7), rgb(0x56b4e9), rgb(0xd55e00), rgb(0x009e73)},
	}
	dark = palette{
		paper: rgb(0x14181f), ink: rgb(0xe4e8ee), faint: rgb(0x98a2b3), rule: rgb(0x272e39), accent: rgb(0x56b4f5),
		ceiling: rgb(0xf0a92e), floor: rgb(0x2fc79a), objective: rgb(0xb497ee), alarm: rgb(0xff6467),
		crossPolar: rgb(0xf58fd0),
		others:     []color.NRGBA{rgb(0xb9c1cd), rgb(0xe08fbd), rgb(0xf0e442), rgb(0xf07d2e), rgb(0x2fc79a)},
	}
)

func paletteOf(style Style) *palette {
	if style.Dark {
		return &dark
	}
	return &light
}

// series returns the colour of the trace at an index: the accent first.
func (p *palette) series(index int) color.NRGBA {
	if index == 0 {
		return p.accent
	}
	return p.others[(index-1)%len(p.others)]
}

func (p *palette) crossPen() pen { return solid(p.crossPolar, 1.2) }

func (p *palette) totalPen() pen { return solid(p.faint, 1.2) }

// envelope is the colour of a pattern's spread over a band.
func (p *palette) envelope() color.NRGBA { return faded(p.accent, 0.16) }

// ramp is a colour map, given at even steps.
type ramp []uint32

var (
	// viridis rises evenly in lightness.
	viridis = ramp{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	// cyclic ends where it starts, for phase.
	cyclic = ramp{0x43205c, 0x5356b0, 0x5f93c8, 0xa9c6d6, 0xebe2d8, 0xe0b083, 0xc9705a, 0x923561, 0x43205c}
)

// at returns the colour at t in 0…1.
func (r ramp) at(t float64) color.NRGBA {
	if !(t > 0) {
		t = 0
	}
	whole, part := math.Modf(min(t, 1) * float64(len(r)-1))
	from, to := rgb(r[int(whole)]), rgb(r[min(int(whole)+1, len(r)-1)])
	mix := func(a, b uint8) uint8 { return uint8(float64(a)*(1-part) + float64(b)*part + 0.5) }
	return color.NRGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B), A: 255}
}
