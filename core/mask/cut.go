package mask

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// cut is the chart of an arc of a great circle: r = cos X·zero + sin X·quarter.
type cut struct {
	zero, quarter r3.Vec
	low, high     float64
	closed        bool // the arc is the full circle
}

func (c *cut) direction(p Point) r3.Vec {
	sin, cos := sincos(p.X)
	return r3.Add(r3.Scale(cos, c.zero), r3.Scale(sin, c.quarter))
}

func (c *cut) point(r r3.Vec) Point {
	angle := math.Atan2(r3.Dot(r, c.quarter), r3.Dot(r, c.zero)) / degree
	middle := (c.low + c.high) / 2
	return c.wrap(Point{X: angle - 360*math.Round((angle-middle)/360)})
}

func (c *cut) contains(p Point) bool { return c.closed || p.X >= c.low-edge && p.X <= c.high+edge }

func (c *cut) wrap(p Point) Point {
	if c.closed {
		p.X = withinTurn(p.X)
	}
	return p
}

func (c *cut) offset(from, to Point) Point {
	if c.closed {
		return Point{X: math.Remainder(to.X-from.X, 360)}
	}
	return Point{X: to.X - from.X}
}

func (*cut) step(from, by Point) Point { return Point{X: from.X + by.X} }
func (c *cut) box() (low, high Point)  { return Point{X: c.low}, Point{X: c.high} }
func (*cut) area(Point) float64        { return 1 }
func (*cut) unit() float64             { return degree }
func (c *cut) whole() Shape            { return Shape{Kind: Span, From: c.low, To: c.high} }
func (c *cut) format(p Point) string   { return fmt.Sprintf("%g°", rounded(c.wrap(p).X, 100)) }
