package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// chart lays a domain out flat, for a map: as u and v, as azimuth and elevation, or as θ cos φ and θ sin φ.
type chart struct {
	domain   mask.Domain
	notation mask.Notation
}

// reach is the greatest θ, or azimuth, in a chart of angles.
func (c chart) reach() float64 {
	if c.domain.IsPlane() {
		return 90
	}
	return 180
}

// whole returns the window that shows all of the chart.
func (c chart) whole() Window {
	across := Range{-c.reach(), c.reach()}
	switch c.notation {
	case mask.AzEl:
		return Window{X: across, Y: Range{-90, 90}}
	case mask.ThetaPhi:
		across = across.padded(0.14 * c.reach()) // for the numbers round the rim
	default:
		across = Range{-1.04, 1.04}
	}
	return Window{X: across, Y: across}
}

// unit is the most that a direction moves, in radians, for a unit of the chart.
func (c chart) unit() float64 {
	if c.notation == "" {
		return 1
	}
	return radian
}

// direction goes on smoothly past the chart's edge.
func (c chart) direction(at r2.Vec) r3.Vec {
	switch c.notation {
	case mask.AzEl:
		return mask.Angles{Notation: mask.AzEl, First: at.X, Second: at.Y}.Vector()
	case mask.ThetaPhi:
		return mask.Angles{Notation: mask.ThetaPhi, First: r2.Norm(at), Second: math.Atan2(at.Y, at.X) / radian}.Vector()
	default:
		return mask.UVSquare.Direction(mask.Point(at))
	}
}

func (c chart) holds(at r2.Vec) bool {
	switch c.notation {
	case mask.AzEl:
		return math.Abs(at.X) <= c.reach() && math.Abs(at.Y) <= 90
	case mask.ThetaPhi:
		return r2.Norm2(at) <= c.reach()*c.reach()
	default:
		return c.domain.Contains(mask.Point(at))
	}
}

// point returns the domain's point at a place of the chart. Past the edge of a chart of angles, it is that on the edge.
func (c chart) point(at r2.Vec) mask.Point {
	switch c.notation {
	case mask.AzEl:
		at = xy(min(max(at.X, -c.reach()), c.reach()), min(max(at.Y, -90), 90))
	case mask.ThetaPhi:
		at = r2.Scale(min(c.reach()/r2.Norm(at), 1), at)
	default:
		return mask.Point(at)
	}
	return c.domain.PointOf(c.direction(at))
}

func (c chart) place(p mask.Point) r2.Vec {
	if c.notation == "" {
		return r2.Vec(p)
	}
	a := c.notation.Angles(c.domain.Direction(p))
	if c.notation == mask.AzEl {
		return xy(a.First, a.Second)
	}
	return r2.Scale(a.First, unitAt(a.Second))
}

// shows is false for the invisible corners of u-v, which have no angles.
func (c chart) shows(p mask.Point) bool {
	return c.notation == "" || !c.domain.IsPlane() || mask.UV.Contains(p)
}

// unitAt returns the unit vector that is turned anticlockwise from x by some degrees.
func unitAt(degrees float64) r2.Vec {
	sin, cos := math.Sincos(degrees * radian)
	return xy(cos, sin)
}
