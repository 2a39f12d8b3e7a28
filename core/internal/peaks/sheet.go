package peaks

import (
	"math"

	"beamstudio/core/mask"
)

// sheet lays a grid of unit cells over part of a domain, in coordinates in which the pattern is smooth.
type sheet struct {
	origin, step  mask.Point
	columns, rows int
	bend          func(mask.Point) mask.Point // from the sheet's coordinates to the domain's; nil where they are the same
	rung          func(x float64) rung        // along a border, the line that bend takes a column to
	radius        float64                     // where not 0, the sheet's coordinates are needed only within it
	isRim         bool
}

// rung is a straight way from a point, in a domain's own moves.
type rung struct {
	domain       mask.Domain
	from, toward mask.Point
}

func (r rung) at(distance float64) mask.Point {
	return r.domain.Step(r.from, mask.Point{X: distance * r.toward.X, Y: distance * r.toward.Y})
}

func (c *sheet) isFlat() bool { return c.bend == nil }

func (c *sheet) own(x, y float64) mask.Point {
	return mask.Point{X: c.origin.X + x*c.step.X, Y: c.origin.Y + y*c.step.Y}
}

func (c *sheet) at(x, y float64) mask.Point {
	if c.bend != nil {
		return c.bend(c.own(x, y))
	}
	return c.own(x, y)
}

func (c *sheet) atCell(cell int) mask.Point {
	return c.at(float64(cell%c.columns), float64(cell/c.columns))
}

// covering returns a sheet of the box low…high, with a cell to spare on every side.
func covering(low, high, step mask.Point, bend func(mask.Point) mask.Point) *sheet {
	const spare = 1.3 // off the half cell, so that the grid does not line up with a symmetric pattern's ridges
	return &sheet{
		origin:  mask.Point{X: low.X - spare*step.X, Y: low.Y - spare*step.Y},
		step:    step,
		columns: int(max(0, high.X-low.X)/step.X) + 5,
		rows:    int(max(0, high.Y-low.Y)/step.Y) + 5,
		bend:    bend,
	}
}

// sheets returns those that cover a region, and then one along each of its borders.
func (s *Search) sheets(r *mask.Region, borders []mask.Curve) (sheets []*sheet) {
	const smallRegion = 0.5 // in u-v: a flat sheet, which can be finer, is added under this size
	low, high := r.BoundsIn(s.Domain)
	small := max(high.X-low.X, high.Y-low.Y) < smallRegion
	switch {
	case !s.Domain.IsPlane():
		sheets = append(sheets, s.hemisphere(mask.Point{}), s.hemisphere(mask.Point{X: 180}))
	case s.depth == 0:
		sheets = append(sheets, s.flatSheet(low, high))
	case s.isShallow():
		sheets = append(sheets, s.flatSheet(low, high))
		if math.Hypot(max(-low.X, high.X), max(-low.Y, high.Y)) > 1-rimDepth*s.Finest() {
			sheets = append(sheets, s.rimSheet())
		}
	case s.Domain == mask.UVSquare || small:
		sheets = append(sheets, s.flatSheet(low, high), s.polarSheet(low, high))
	default:
		sheets = append(sheets, s.polarSheet(low, high))
	}
	for _, c := range borders {
		// A pattern seldom has cause to crowd toward the edge of the square.
		middle := c.At(0.5)
		onSquare := s.Domain == mask.UVSquare && max(math.Abs(middle.X), math.Abs(middle.Y)) >= 0.999
		if s.Thorough || !onSquare {
			sheets = append(sheets, s.borderSheet(r, c))
		}
	}
	return sheets
}

// flatSheet is finer for a small region, whose lobes may be crowded into it.
func (s *Search) flatSheet(low, high mask.Point) *sheet {
	step := func(lobe, size float64) float64 { return min(lobe, max(size/3, lobe/16)) / s.PerLobe }
	flat := covering(low, high, mask.Point{X: step(s.Lobe.X, high.X-low.X), Y: step(s.Lobe.Y, high.Y-low.Y)}, nil)
	if s.Domain == mask.UV {
		flat.radius = 1
	}
	return flat
}

// rimDepth is how far in from the rim, in lobes, a shallow array's pattern is not left to the flat sheet.
const rimDepth = 1

// isShallow reports whether the array's depth matters only near the rim. Further in than a distance δ,
// √(1−u²−v²) has a slope under 1/√(2δ), and the depth then adds at most a quarter to the array's width.
func (s Scale) isShallow() bool {
	return s.depth/math.Sqrt(2*rimDepth*s.Finest()) <= 0.25/max(s.Lobe.X, s.Lobe.Y)
}

// rimSheet has the coordinates φ and 90° − θ, and covers the outermost lobes of the visible disc.
func (s *Search) rimSheet() *sheet {
	height := math.Acos(1 - rimDepth*s.Finest()/2) // the sheet's spare rows reach the rest of the way
	along := s.Finest() / s.PerLobe
	step := mask.Point{X: along, Y: along / math.Sin(height) / 1.25}
	rim := covering(mask.Point{}, mask.Point{X: 2 * math.Pi, Y: height}, step, func(p mask.Point) mask.Point {
		sin, cos := math.Sincos(p.X)
		radius := math.Cos(max(p.Y, 0))
		return mask.Point{X: radius * cos, Y: radius * sin}
	})
	rim.isRim = true
	return rim
}

// polarSheet has the coordinates θ·(cos φ, sin φ), in which every pattern is smooth up to the rim of u-v.
func (s *Search) polarSheet(low, high mask.Point) *sheet {
	// θ/sin θ stretches each coordinate by between 1 and π/2.
	low = mask.Point{X: min(low.X, low.X*math.Pi/2), Y: min(low.Y, low.Y*math.Pi/2)}
	high = mask.Point{X: max(high.X, high.X*math.Pi/2), Y: max(high.Y, high.Y*math.Pi/2)}
	step := s.Finest() / s.PerLobe
	polar := covering(low, high, mask.Point{X: step, Y: step}, fromPolar)
	polar.radius = math.Pi / 2
	return polar
}

func fromPolar(p mask.Point) mask.Point {
	theta := math.Sqrt(p.X*p.X + p.Y*p.Y)
	if theta == 0 {
		return p
	}
	shrink := math.Sin(min(theta, math.Pi/2)) / theta
	return mask.Point{X: p.X * shrink, Y: p.Y * shrink}
}

// hemisphere has the domain's own moves from a pole as its coordinates.
func (s *Search) hemisphere(pole mask.Point) *sheet {
	const quarter = 90
	step := s.Finest() / s.PerLobe
	half := covering(mask.Point{X: -quarter, Y: -quarter}, mask.Point{X: quarter, Y: quarter}, mask.Point{X: step, Y: step},
		func(move mask.Point) mask.Point { return s.Domain.Step(pole, move) })
	half.radius = quarter
	return half
}

// borderSheet runs along a border, on the region's side, and is finer across it. Lobes crowd toward the edge of
// a low region, as a Chebyshev polynomial's do toward the ends of its interval.
func (s *Search) borderSheet(r *mask.Region, c mask.Curve) *sheet {
	const (
		depth, finer = 0.6, 3 // in lobes; and how many times finer
		thinnest     = 1e-4   // in lobes: of a sliver that is looked into
		tangentStep  = 1e-4   // of the curve's parameter
	)
	d, lobe, length := s.Domain, s.Finest(), max(c.Length(), 1e-9)
	inward := func(t, side float64) rung {
		p := c.At(t)
		ahead := d.Offset(p, c.At(t+tangentStep))
		scale := side / max(math.Sqrt(ahead.X*ahead.X+ahead.Y*ahead.Y), 1e-300)
		return rung{d, p, mask.Point{X: -scale * ahead.Y, Y: scale * ahead.X}}
	}
	side := 1.0
	if !r.Contains(d, inward(0.5, side).at(1e-6/d.Unit())) {
		side = -1
	}
	// In a sliver, the lobes can be as small as the sliver.
	along, across := lobe, lobe
	for across > thinnest*lobe && !r.Contains(d, inward(0.5, side).at(depth*across/2)) {
		along = min(lobe, length/3)
		across /= 2
	}
	step := mask.Point{X: along / s.PerLobe, Y: across / s.PerLobe / finer}
	strip := covering(mask.Point{}, mask.Point{X: length, Y: depth * across}, step, nil)
	strip.rung = func(x float64) rung { return inward(x/length, side) }
	strip.bend = func(p mask.Point) mask.Point { return strip.rung(p.X).at(p.Y) }
	return strip
}
