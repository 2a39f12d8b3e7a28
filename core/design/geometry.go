package design

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
)

// ArrayKind names a way of placing elements.
type ArrayKind string

// The kinds of array.
const (
	Linear    ArrayKind = "linear"    // along x or y, centred
	Planar    ArrayKind = "planar"    // centred; numbered from the lowest x and y, x fastest
	Ring      ArrayKind = "ring"      // in the x-y plane, anticlockwise from +x
	Random    ArrayKind = "random"    // in a centred rectangle
	Positions ArrayKind = "positions" // as given
	File      ArrayKind = "file"      // from a layout table
	Cylinder  ArrayKind = "cylinder"  // about y, facing outward, its middle toward z; numbered as Planar is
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

// Array places the elements, in Unit. Of the first group of fields, only those of its Kind are read.
type Array struct {
	Kind ArrayKind
	Unit Unit

	Count         int        // linear, ring, random
	Spacing       [2]float64 // linear (the first only), planar, cylinder (the second only)
	Columns, Rows int        // planar, cylinder
	Triangular    bool       // planar: every second row is shifted by half a spacing
	Circular      bool       // planar: only the sites inside the inscribed circle are kept
	Radius        float64    // ring, cylinder
	Size          [2]float64 // random
	Seed          uint64     // random
	MinSpacing    float64    // random
	Positions     []r3.Vec   // positions; for file, what was loaded
	File          string     // file
	FileColumns   []int      // file: the columns of x, y and z, from 1; none finds them
	Along         Axis       // linear: X, which is also the zero value here, or Y
	Outward       bool       // ring: the elements face away from its centre
	ArcDeg        float64    // cylinder: from its first column to its last; 0 is all the way round

	// What a layout file says of each element besides its position; filled by the design file's reader.
	FileRotations []array.Rotation
	FileNames     []string
	FileGroups    []int

	Off       []int            // elements that are switched off: their weights are exactly 0
	Rotations []array.Rotation // one for each site, or none; Turns gives those in force
	SlantDeg  float64          // turns every element further, about its own z
	// Dual gives each site a second element, turned a right angle about its own z. Those are numbered after all the first.
	Dual  bool
	Names []string // one for each element, or none
}

// Speed returns the speed of the waves, in metres a second.
func (d *Design) Speed() float64 { return cmp.Or(d.WaveSpeed, SpeedOfLight) }

// WavelengthsPerUnit returns the factor that turns the array's coordinates into wavelengths.
func (d *Design) WavelengthsPerUnit() float64 {
	if metres := d.Array.Unit.Metres(); metres > 0 {
		return metres * d.FrequencyHz / d.Speed()
	}
	return 1
}
