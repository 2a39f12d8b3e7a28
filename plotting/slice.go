package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// SliceKind names a family of circles of directions.
type SliceKind string

// The kinds of slice.
const (
	AzimuthSlice   SliceKind = "azimuth"   // by azimuth, at the elevation of Through
	ElevationSlice SliceKind = "elevation" // by elevation, at the azimuth of Through
	ThetaSlice     SliceKind = "theta"     // by θ, in the plane φ = AngleDeg
	// TurnedSlice goes by the angle from Through, on the great circle that leaves it AngleDeg from
	// the direction of rising azimuth, toward that of rising elevation.
	TurnedSlice SliceKind = "turned"
)

// Slice is a circle of directions, along which a pattern in u-v or on the sphere is cut. The zero value is none.
type Slice struct {
	Kind     SliceKind
	Through  mask.Point // in the domain's coordinates
	AngleDeg float64
}

func (s Slice) section(d mask.Domain) section {
	through := mask.AzEl.Angles(d.Direction(s.Through))
	toward := func(az, el float64) r3.Vec { return mask.Angles{Notation: mask.AzEl, First: az, Second: el}.Vector() }
	az, el := through.First, through.Second
	sin, cos := math.Sincos(s.AngleDeg * radian)
	switch s.Kind {
	case AzimuthSlice:
		centre := r3.Vec{Y: math.Sin(el * radian)}
		return circleSection(d, centre, r3.Sub(toward(0, el), centre), r3.Sub(toward(90, el), centre)).
			titled("Azimuth", "Azimuth, at an elevation of "+degrees(el))
	case ElevationSlice:
		upright := circleSection(d, r3.Vec{}, toward(az, 0), r3.Vec{Y: 1})
		upright.fromRight = true
		return upright.titled("Elevation", "Elevation, at an azimuth of "+degrees(az))
	case ThetaSlice:
		return circleSection(d, r3.Vec{}, r3.Vec{Z: 1}, r3.Vec{X: cos, Y: sin}).
			titled("θ", "θ, in the plane φ = "+degrees(s.AngleDeg))
	default:
		heading := r3.Add(r3.Scale(cos, toward(az+90, 0)), r3.Scale(sin, toward(az, el+90)))
		return circleSection(d, r3.Vec{}, toward(az, el), heading).
			titled("Angle", "Angle from the beam, in a cut at "+degrees(s.AngleDeg)+" to the azimuth")
	}
}

// Line is the straight line through two points of the u-v plane. The zero value is the u axis.
type Line struct{ From, To mask.Point }

// parallel is the sine of the angle within which a line counts as parallel to an axis.
const parallel = 1e-9

func (l Line) footAndDirection() (foot, along r2.Vec) {
	along = xy(1, 0)
	if l.From != l.To {
		along = r2.Unit(r2.Sub(r2.Vec(l.To), r2.Vec(l.From)))
	}
	if along.X < -parallel || along.X < parallel && along.Y < 0 {
		along = r2.Scale(-1, along)
	}
	return r2.Sub(r2.Vec(l.From), r2.Scale(r2.Dot(r2.Vec(l.From), along), along)), along
}

// At returns the point that a Cut along the line shows at x.
func (l Line) At(x float64) mask.Point {
	foot, along := l.footAndDirection()
	return mask.Point(r2.Add(foot, r2.Scale(x, along)))
}

// visibleReach is half of the line's chord in the visible disc, and never quite 0.
func (l Line) visibleReach() float64 {
	foot, _ := l.footAndDirection()
	return math.Sqrt(max(1-r2.Norm2(foot), 1e-6))
}

// bearing is the line's angle from the u axis.
func (l Line) bearing() string {
	_, along := l.footAndDirection()
	return degrees(math.Atan2(along.Y, along.X) / radian)
}

// section is traced by the distance along the line from its point nearest to broadside.
func (l Line) section(d mask.Domain) section {
	foot, along := l.footAndDirection()
	s := section{domain: d, path: straightPath, centre: r3.Vec{X: foot.X, Y: foot.Y}, quarter: r3.Vec{X: along.X, Y: along.Y}}
	s.extent = Range{-l.visibleReach(), l.visibleReach()}
	if d == mask.UVSquare {
		from, to := clipSegment(r2.NewBox(-1, -1, 1, 1), r2.Vec(l.At(-2)), r2.Scale(4, along))
		s.extent = Range{4*from - 2, 4*to - 2}.or(Range{-1, 1})
	}
	round := func(x float64) string { return number(math.Round(x*1000)/1000, 4) }
	switch {
	case math.Abs(along.Y) < parallel:
		return s.titled("", "u, at v = "+round(foot.Y))
	case math.Abs(along.X) < parallel:
		return s.titled("", "v, at u = "+round(foot.X))
	default:
		return s.titled("", "Distance from ("+round(foot.X)+", "+round(foot.Y)+"), at "+l.bearing()+" to the u axis")
	}
}

// cone is traced by an angle. A line of the u-v plane is half a circle of directions, and the angle
// turns round that circle from its top: along u it is the azimuth, and on a line through broadside it is θ.
func (l Line) cone(d mask.Domain) section {
	flat, radius := l.section(d), l.visibleReach()
	s := circleSection(d, flat.centre, r3.Vec{Z: radius}, r3.Scale(radius, flat.quarter))
	tilt := math.Asin(min(r3.Norm(flat.centre), 1)) / radian
	switch {
	case degrees(tilt) == degrees(0):
		return s.titled("θ", "θ from broadside, in the plane φ = "+l.bearing())
	case math.Abs(flat.quarter.Y) < parallel:
		return s.titled("Azimuth", "Azimuth, at an elevation of "+degrees(math.Copysign(tilt, flat.centre.Y)))
	default:
		return s.titled("Angle", "Angle round the cone that is "+degrees(tilt)+" from the plane φ = "+l.bearing())
	}
}
