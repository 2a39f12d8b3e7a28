package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// View is where a Solid is seen from, in degrees. Yaw turns the eye about the vertical, from x toward y,
// and Pitch raises it. The vertical is z; for a pattern in elevation, or on the sphere in az-el,
// it is y, and Yaw turns from z toward x.
type View struct{ Yaw, Pitch float64 }

// DefaultView returns the view from above and from one side, in which all three axes show.
func DefaultView() View { return View{Yaw: -55, Pitch: 28} }

// Turned returns the view in which the surface has followed a drag across the picture, in points.
func (v View) Turned(drag r2.Vec) View {
	const degreesPerPoint = 0.4
	return View{
		Yaw:   math.Remainder(v.Yaw-degreesPerPoint*drag.X, 360),
		Pitch: min(max(v.Pitch+degreesPerPoint*drag.Y, -90), 90),
	}
}

// camera is the picture's axes, in the array's. The projection is parallel.
type camera struct{ right, up, toward r3.Vec }

func (v View) camera(upright bool) camera {
	sinYaw, cosYaw := math.Sincos(v.Yaw * radian)
	sinPitch, cosPitch := math.Sincos(v.Pitch * radian)
	vector := func(first, second, vertical float64) r3.Vec {
		if upright {
			return r3.Vec{Z: first, X: second, Y: vertical}
		}
		return r3.Vec{X: first, Y: second, Z: vertical}
	}
	return camera{
		right:  vector(-sinYaw, cosYaw, 0),
		up:     vector(-sinPitch*cosYaw, -sinPitch*sinYaw, cosPitch),
		toward: vector(cosPitch*cosYaw, cosPitch*sinYaw, sinPitch),
	}
}
