package design

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
)

// Turns returns how each element is turned, or nil where none is. The array's keys must be valid.
func (a *Array) Turns() []array.Rotation {
	turns := slices.Clone(a.Rotations)
	switch {
	case len(turns) > 0:
	case a.Kind == File && len(a.FileRotations) > 0:
		turns = slices.Clone(a.FileRotations)
	case a.Kind == Ring && a.Outward:
		for i := range a.Count {
			// The last turn stands the element upright, with its own y along the ring's axis.
			turns = append(turns, array.Rotation{Phi: 360 * float64(i) / float64(a.Count), Theta: 90, Psi: 90})
		}
	case a.Kind == Cylinder:
		for n := range a.Columns * a.Rows {
			turns = append(turns, array.Rotation{Theta: a.columnAzimuth(n % a.Columns)})
		}
	case a.Dual || a.SlantDeg != 0:
		sites, _ := a.sites()
		turns = make([]array.Rotation, len(sites))
	}
	for n := range turns {
		turns[n].Psi += a.SlantDeg
	}
	if a.Dual {
		for _, turn := range slices.Clone(turns) {
			turn.Psi += 90
			turns = append(turns, turn)
		}
	}
	return turns
}

// columnAzimuth returns the azimuth that a cylinder's column faces. The columns of an arc run from end to end of it.
func (a *Array) columnAzimuth(column int) float64 {
	arc := cmp.Or(a.ArcDeg, 360)
	if arc == 360 || a.Columns == 1 {
		return centred(column, a.Columns) * arc / float64(a.Columns)
	}
	return centred(column, a.Columns) * arc / float64(a.Columns-1)
}

func (a *Array) cylinder() (points []r3.Vec) {
	for n := range a.Columns * a.Rows {
		sin, cos := math.Sincos(a.columnAzimuth(n%a.Columns) * math.Pi / 180)
		points = append(points, r3.Vec{X: a.Radius * sin, Y: centred(n/a.Columns, a.Rows) * a.Spacing[1], Z: a.Radius * cos})
	}
	return points
}

// ElementNames returns a name for each element, from the design or else from its layout file, or nil.
func (a *Array) ElementNames() []string {
	if len(a.Names) == 0 && a.Kind == File && !a.Dual {
		return a.FileNames
	}
	return a.Names
}
