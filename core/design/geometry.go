package design

import (
	"gonum.org/v1/gonum/spatial/r3"
)

// ArrayKind names a way of placing elements.
type ArrayKind string

// The kinds of array.
const (
	Linear    ArrayKind = "linear"    // along x, centred
	Planar    ArrayKind = "planar"    // centred; numbered from the lowest x and y, x fastest
	Ring      ArrayKind = "ring"      // in the x-y plane, anticlockwise from +x
	Random    ArrayKind = "random"    // in a centred rectangle
	Positions ArrayKind = "positions" // as given
	File      ArrayKind = "file"      // from a layout table
)

// Unit is the unit of an array's coordinates.
type Unit string

// The units. The zero value is Wavelength.
const (
	Wavelength Unit = "wavelength"
	Metre      Unit = "m"
	Centimetre Unit = "cm"
	Millimetre Unit = "mm"
	Inch       Unit = "in"
)

// Metres returns the length of the unit, and 0 for Wavelength.
func (u Unit) Metres() float64 {
	switch u {
	case Metre:
		return 1
	case Centimetre:
		return 1e-2
	case Millimetre:
		return 1e-3
	case Inch:
		return 0.0254
	default:
		return 0
	}
}

// SpeedOfLight is in metres a second.
const SpeedOfLight = 299792458

// Array places the elements, in Unit. Only the fields of its Kind are read, besides Unit and Off.
type Array struct {
	Kind ArrayKind
	Unit Unit

	Count         int        // linear, ring, random
	Spacing       [2]float64 // linear (the first only), planar
	Columns, Rows int        // planar
	Triangular    bool       // planar: every second row is shifted by half a spacing
	Circular      bool       // planar: only the sites inside the inscribed circle are kept
	Radius        float64    // ring
	Size          [2]float64 // random
	Seed          uint64     // random
	MinSpacing    float64    // random
	Positions     []r3.Vec   // positions; for file, what was loaded
	File          string     // file
	FileColumns   []int      // file: the columns of x, y and z, from 1; none finds them

	Off []int // elements that are switched off: their weights are exactly 0
}

// WavelengthsPerUnit returns the factor that turns the array's coordinates into wavelengths.
func (d *Design) WavelengthsPerUnit() float64 {
	if metres := d.Array.Unit.Metres(); metres > 0 {
		return metres * d.FrequencyHz / SpeedOfLight
	}
	return 1
}
