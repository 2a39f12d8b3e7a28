package array

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"unique"

	"gonum.org/v1/gonum/spatial/r3"
)

// Table is an element whose pattern is interpolated between samples on a grid of θ (from z) and φ (from x toward y).
// It is smooth in both angles, and never extrapolates.
type Table struct {
	theta, phi *knots
	grid       unique.Handle[string] // the same for tables with the same angles
	values     []complex128          // without the phase of centre
	centre     r3.Vec
	extent     float64
	stacked    *stackCache
}

// NewTable returns the element whose pattern at theta[i] and phi[j], in degrees, is values[i*len(phi)+j].
// Their phase must be taken at the element's own position.
//
// Both lists must rise, and may have a single angle: the table is then a cut. θ may be negative or pass 180,
// where (−θ, φ) is the direction (θ, φ + 180). An angle whose samples go all round the circle is periodic.
// Otherwise, samples of φ more than 45° apart are separate cuts, with nothing known between them.
func NewTable(theta, phi []float64, values []complex128) (*Table, error) {
	if len(values) == 0 || len(values) != len(theta)*len(phi) {
		return nil, fmt.Errorf("%d values do not fill a grid of %d by %d angles", len(values), len(theta), len(phi))
	}
	for _, v := range values {
		if !(abs2(v) < 1e60) {
			return nil, errors.New("a value of the pattern is out of range")
		}
	}
	widestPhi := 45.0
	if len(theta) == 1 {
		widestPhi = 180
	}
	t := &Table{theta: newKnots(theta, 180), phi: newKnots(phi, widestPhi), grid: unique.Make(fmt.Sprint(theta, phi))}
	t.stacked = new(stackCache)
	if t.theta == nil || t.phi == nil {
		return nil, errors.New("the angles of a pattern must rise, and span at most 360°")
	}
	t.values, t.centre = t.samples(values).unwind()
	t.extent = t.estimateExtent(0) + 2*r3.Norm(t.centre)
	return t, nil
}

// samples returns a copy of some values on the table's grid.
func (t *Table) samples(values []complex128) grid {
	samples := grid{values: slices.Clone(values), directions: make([]r3.Vec, len(values)), columns: t.phi.given}
	for k := range values {
		samples.directions[k] = Direction(t.theta.sample(k/t.phi.given), t.phi.sample(k%t.phi.given))
	}
	return samples
}

// Companion returns the table of the same field's other polarisation, from as many finite values on the same grid.
// One that is much the weaker may be mostly noise, and so is not trusted for a phase centre or for fine detail.
func (t *Table) Companion(values []complex128) *Table {
	const weak, noise = 0.1, 1e-3 // shares of the first table's power
	companion, samples := *t, t.samples(values)
	companion.stacked = new(stackCache)
	power := meanPower(t.values)
	if meanPower(values) > weak*power {
		companion.values, companion.centre = samples.unwind()
	} else {
		companion.values = samples.without(t.centre)
	}
	companion.extent = companion.estimateExtent(noise*power) + 2*r3.Norm(companion.centre)
	return &companion
}

func meanPower(values []complex128) (mean float64) {
	for _, v := range values {
		mean += abs2(v) / float64(len(values))
	}
	return mean
}

// locate finds a direction among the knots.
func (t *Table) locate(r r3.Vec) (theta, phi place, ok bool) {
	const degrees = 180 / math.Pi
	polar := math.Atan2(math.Hypot(r.X, r.Y), r.Z) * degrees
	azimuth := math.Atan2(r.Y, r.X) * degrees
	for range 2 {
		theta, ok = t.theta.find(polar)
		if ok {
			phi, ok = t.phi.find(azimuth)
			if ok || math.Abs(math.Remainder(polar, 180)) < angleSlack {
				return theta, phi, true // at a pole, any φ will do
			}
		}
		polar, azimuth = -polar, azimuth+180
	}
	return theta, phi, false
}

// Covers implements Element.
func (t *Table) Covers(r r3.Vec) bool {
	_, _, ok := t.locate(r)
	return ok
}

// Field implements Element.
func (t *Table) Field(r r3.Vec) complex128 { return t.fieldFrom(new(lookup), r) }

// lookup is where one direction lies on the grid that was last asked about. Finding that is most of the work,
// and the embedded patterns of an array all have the same grid.
type lookup struct {
	grid          unique.Handle[string]
	covered       bool
	unit          r3.Vec
	rows, columns stencil
}

// field returns an element's pattern in direction r, which must be the same at every call.
func (l *lookup) field(e Element, r r3.Vec) complex128 {
	if table, ok := e.(interface{ table() *Table }); ok {
		return table.table().fieldFrom(l, r)
	}
	return e.Field(r)
}

// table lets a lookup find a Table that another type embeds.
func (t *Table) table() *Table { return t }

// find places r on a table's grid, unless it is there already, and reports whether the table covers it.
func (l *lookup) find(t *Table, r r3.Vec) bool {
	if l.grid != t.grid {
		theta, phi, ok := t.locate(r)
		l.grid, l.covered = t.grid, ok
		if ok {
			l.unit, l.rows, l.columns = r3.Unit(r), t.theta.stencil(theta), t.phi.stencil(phi)
		}
	}
	return l.covered
}

func (t *Table) fieldFrom(l *lookup, r r3.Vec) complex128 {
	if !l.find(t, r) {
		return 0
	}
	var re, im float64
	for i, sample := range l.rows.sample[:l.rows.size] {
		row := t.values[sample*t.phi.given:]
		var rowRe, rowIm float64
		for j, column := range l.columns.sample[:l.columns.size] {
			v, weight := row[column], l.columns.weight[j]
			rowRe, rowIm = rowRe+weight*real(v), rowIm+weight*imag(v)
		}
		re, im = re+l.rows.weight[i]*rowRe, im+l.rows.weight[i]*rowIm
	}
	if t.centre == (r3.Vec{}) {
		return complex(re, im)
	}
	return complex(re, im) * cmplx.Rect(1, 2*math.Pi*r3.Dot(l.unit, t.centre))
}

// Extent implements Element.
func (t *Table) Extent() float64 { return t.extent }

// Coverage says, for a person, in which directions the pattern is known.
func (t *Table) Coverage() string {
	coverage := "θ " + t.theta.String() + " and φ " + t.phi.String()
	switch {
	case t.theta.allAt(90):
		return coverage + `: the x-y plane, of the domains "axis" and "azimuth"`
	case t.phi.allAt(0):
		return coverage + `: the x-z plane, of the domain "broadside"`
	case t.phi.allAt(90):
		return coverage + `: the y-z plane, of the domain "elevation"`
	}
	return coverage
}

// estimateExtent finds the size D of an aperture, whose pattern turns by up to πD radians a radian,
// from the fourth derivative, in which a weak but fast ripple still shows. Each sample counts with at least a floor of power.
func (t *Table) estimateExtent(floor float64) float64 {
	const least, most = 0.5, 16
	along := func(k *knots, stride, lines, lineStride int) float64 {
		var size, bend float64
		for i := 0; i+4 < k.given; i++ {
			angles := k.angles[k.lead+i:][:5]
			var weights [5]float64 // 4! times the divided difference, in radians
			for a := range weights {
				weights[a] = 24
				for b := range weights {
					if a != b {
						weights[a] /= (angles[a] - angles[b]) * math.Pi / 180
					}
				}
			}
			for line := range lines {
				values := t.values[line*lineStride+i*stride:]
				var derivative complex128
				for a, weight := range weights {
					derivative += complex(weight, 0) * values[a*stride]
				}
				size, bend = size+abs2(values[2*stride])+floor, bend+abs2(derivative)
			}
		}
		if extent := math.Pow(bend/size, 1.0/8) / math.Pi; extent > least {
			return min(extent, most)
		}
		return least
	}
	return max(along(t.theta, t.phi.given, t.phi.given, 1), along(t.phi, 1, t.theta.given, t.phi.given))
}

func abs2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
