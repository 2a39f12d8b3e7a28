package design

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Layout returns the elements' positions in the array's own unit. Its error is an *Error.
func (a *Array) Layout() ([]r3.Vec, error) {
	sites, err := a.sites()
	if err != nil || !a.Dual {
		return sites, err
	}
	if 2*len(sites) > ElementLimit {
		return nil, &Error{"array.dual", fmt.Sprintf("%d elements are over the limit of %d", 2*len(sites), ElementLimit), "use fewer sites"}
	}
	return slices.Repeat(sites, 2), nil
}

// sites returns the places that elements stand at.
func (a *Array) sites() ([]r3.Vec, error) {
	var c checker
	a.checkKeys(&c)
	if c.fault != nil {
		return nil, c.fault
	}
	switch a.Kind {
	case Linear:
		points := make([]r3.Vec, a.Count)
		for i := range points {
			if along := centred(i, a.Count) * a.Spacing[0]; a.Along == Y {
				points[i].Y = along
			} else {
				points[i].X = along
			}
		}
		return points, nil
	case Planar:
		return a.lattice(), nil
	case Cylinder:
		return a.cylinder(), nil
	case Ring:
		points := make([]r3.Vec, a.Count)
		for i := range points {
			sin, cos := turn(i, a.Count)
			points[i] = r3.Vec{X: a.Radius * cos, Y: a.Radius * sin}
		}
		return points, nil
	case Random:
		return a.scatter()
	default:
		return slices.Clone(a.Positions), nil
	}
}

func (a *Array) checkKeys(c *checker) {
	c.at("array")
	choice(c, "kind", a.Kind, Linear, Planar, Ring, Cylinder, Random, Positions, File)
	choice(c, "unit", a.Unit, "", Wavelength, Metre, Centimetre, Millimetre, Inch)
	switch a.Kind {
	case Linear:
		c.count("count", a.Count, 1, ElementLimit)
		c.positive("spacing", a.Spacing[0])
		choice(c, "along", a.Along, "", X, Y)
	case Cylinder:
		a.checkColumnsAndRows(c)
		c.positive("radius", a.Radius)
		c.positive("spacing", a.Spacing[1])
		c.between("arc_deg", a.ArcDeg, 0, 360)
	case Planar:
		a.checkColumnsAndRows(c)
		c.positive("spacing[1]", a.Spacing[0])
		c.positive("spacing[2]", a.Spacing[1])
	case Ring:
		c.count("count", a.Count, 1, ElementLimit)
		c.positive("radius", a.Radius)
	case Random:
		c.count("count", a.Count, 1, ElementLimit)
		c.notNegative("size[1]", a.Size[0])
		c.notNegative("size[2]", a.Size[1])
		c.notNegative("min_spacing", a.MinSpacing)
		c.seed(a.Seed)
	case Positions, File:
		key := a.sizeKey()
		if len(a.Positions) == 0 {
			c.fail(key, "there are no elements", "give at least one position")
		}
		c.atMost(key, len(a.Positions), ElementLimit, "elements")
		for i, p := range a.Positions {
			if !finite(p.X + p.Y + p.Z) {
				c.fail(key, fmt.Sprintf("the position of element %d is not finite", i+1), "give it finite coordinates")
				return
			}
		}
	}
}

func (a *Array) checkColumnsAndRows(c *checker) {
	c.count("columns", a.Columns, 1, ElementLimit)
	c.count("rows", a.Rows, 1, ElementLimit)
	if a.Columns*a.Rows > ElementLimit {
		c.fail("rows", fmt.Sprintf("%d × %d elements are over the limit of %d", a.Columns, a.Rows, ElementLimit), "use fewer columns or rows")
	}
}

// sizeKey returns the key that sets how far apart the elements are.
func (a *Array) sizeKey() string {
	switch a.Kind {
	case Ring, Cylinder:
		return "radius"
	case Random:
		return "size"
	case Positions, File:
		return string(a.Kind)
	default:
		return "spacing"
	}
}

func centred(i, count int) float64 { return float64(i) - float64(count-1)/2 }

func (a *Array) lattice() []r3.Vec {
	dx, dy := a.Spacing[0], a.Spacing[1]
	radius := min(float64(a.Columns)*dx, float64(a.Rows)*dy) / 2
	points := make([]r3.Vec, 0, a.Columns*a.Rows)
	for row := range a.Rows {
		shift, y := a.rowShift(row), centred(row, a.Rows)*dy
		for column := range a.Columns {
			x := (centred(column, a.Columns) + shift) * dx
			if !a.Circular || math.Hypot(x, y) <= radius*(1+1e-12) {
				points = append(points, r3.Vec{X: x, Y: y})
			}
		}
	}
	return points
}

// placeOf returns the number, from 0, that a site of the lattice would have if no outline had cut it.
func (a *Array) placeOf(site r3.Vec) int {
	row := int(math.Round(site.Y/a.Spacing[1] - centred(0, a.Rows)))
	column := int(math.Round(site.X/a.Spacing[0] - a.rowShift(row) - centred(0, a.Columns)))
	return row*a.Columns + column
}

// rowShift returns how far a row is moved along x, in spacings.
func (a *Array) rowShift(row int) float64 {
	switch {
	case !a.Triangular || a.Rows == 1:
		return 0
	case a.Circular && a.Rows%2 == 1:
		return float64((row+a.Rows/2)%2) / 2 // the middle row stays, so that the disc is symmetric
	default:
		return float64(row%2)/2 - 0.25
	}
}

// turn returns the sine and cosine of i/n of a circle. Mirror images get exactly equal and opposite values.
func turn(i, n int) (sin, cos float64) {
	quarters := 4 * i // the angle, in units of a right angle / n
	sinSign, cosSign := 1.0, 1.0
	if quarters > 2*n {
		quarters, sinSign = 4*n-quarters, -1
	}
	if quarters > n {
		quarters, cosSign = 2*n-quarters, -1
	}
	sine := func(k int) float64 { return math.Sin(math.Pi / 2 * float64(k) / float64(n)) }
	return sinSign * sine(quarters), cosSign * sine(n-quarters)
}

// splitMix is the SplitMix64 generator. Saved designs depend on its every bit, and on how scatter draws from it.
type splitMix uint64

// next returns a number in −0.5…0.5.
func (s *splitMix) next() float64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return float64((z^z>>31)>>11)/(1<<53) - 0.5
}

// scatter throws darts at the rectangle, and keeps those that are MinSpacing from all before them.
func (a *Array) scatter() ([]r3.Vec, error) {
	const patience = 2000 // misses in a row at which the rectangle counts as full
	side := int(math.Sqrt(float64(a.Count))) + 1
	cell := max(a.MinSpacing, a.Size[0]/float64(side), a.Size[1]/float64(side), math.SmallestNonzeroFloat64)
	// Each cell, with a margin of cells all round, heads a chain of the points in it, numbered from 1.
	stride := side + 4
	heads, chain := make([]int32, stride*stride), make([]int32, 1, a.Count+1)
	points := make([]r3.Vec, 0, a.Count)
	crowded := func(p r3.Vec, home int) bool {
		for k := range 9 {
			for n := heads[home+(k/3-1)*stride+k%3-1]; n > 0; n = chain[n] {
				x, y := p.X-points[n-1].X, p.Y-points[n-1].Y
				// The conversions forbid fused arithmetic, which only some processors have.
				if float64(x*x)+float64(y*y) < a.MinSpacing*a.MinSpacing {
					return true
				}
			}
		}
		return false
	}
	source := splitMix(a.Seed)
	for misses := 0; len(points) < a.Count; {
		p := r3.Vec{X: float64(source.next() * a.Size[0])}
		p.Y = float64(source.next() * a.Size[1])
		home := (int((p.Y+a.Size[1]/2)/cell)+1)*stride + int((p.X+a.Size[0]/2)/cell) + 1
		if a.MinSpacing == 0 || !crowded(p, home) {
			points, chain, misses = append(points, p), append(chain, heads[home]), 0
			heads[home] = int32(len(points))
			continue
		}
		misses++
		if misses == patience {
			return nil, &Error{
				Key:     "array.min_spacing",
				Problem: fmt.Sprintf("only %d of %d elements found room %g apart", len(points), a.Count, a.MinSpacing),
				Cure:    "lower min_spacing or count, or enlarge size",
			}
		}
	}
	return points, nil
}
