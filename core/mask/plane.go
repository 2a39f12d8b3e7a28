package mask

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// plane is the chart of the direction cosines: r = (u, v, √(1 − u² − v²)).
type plane struct {
	corners bool // the invisible corners of the square belong to it
}

func (*plane) direction(p Point) r3.Vec {
	return r3.Vec{X: p.X, Y: p.Y, Z: math.Sqrt(max(0, exact(1-p.X*p.X-p.Y*p.Y)))}
}

func (c *plane) contains(p Point) bool {
	if c.corners {
		return math.Abs(p.X) <= 1+edge && math.Abs(p.Y) <= 1+edge
	}
	return p.X*p.X+p.Y*p.Y <= 1+edge
}

func (c *plane) whole() Shape {
	if c.corners {
		return Shape{Kind: Rectangle, Half: Point{1, 1}}
	}
	return Shape{Kind: Circle, Radius: 1}
}

func (*plane) format(p Point) string {
	return fmt.Sprintf("(u, v) = (%g, %g)", rounded(p.X, 1000), rounded(p.Y, 1000))
}

func (*plane) point(r r3.Vec) Point        { return Point{r.X, r.Y} }
func (*plane) wrap(p Point) Point          { return p }
func (*plane) offset(from, to Point) Point { return Point{to.X - from.X, to.Y - from.Y} }
func (*plane) step(from, by Point) Point   { return Point{from.X + by.X, from.Y + by.Y} }
func (*plane) box() (low, high Point)      { return Point{-1, -1}, Point{1, 1} }
func (*plane) area(Point) float64          { return 1 }
func (*plane) unit() float64               { return 1 }
