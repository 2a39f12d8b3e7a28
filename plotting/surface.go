package plotting

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// surface is a pattern sampled on rings of θ and meridians of φ, over the front half of the sphere or all of it.
type surface struct {
	rings, meridians int
	closed           bool // the whole sphere
	directions       []r3.Vec
	levels           []float64 // dB
}

// The steps of a surface, in degrees. The coarsest still looks round, and the finest can still follow a drag.
const (
	coarsestStep   = 2.0
	finestStep     = 0.6
	samplesPerLobe = 7
)

func sampleSurface(t Trace, m mask.Mask) *surface {
	s := &surface{closed: looksBehind(m.Domain)}
	reach, finest := 90.0, finestStep
	if s.closed {
		reach, finest = 180, finestStep*math.Sqrt2
	}
	step := min(max(1/(samplesPerLobe*t.aperture()*radian), finest), coarsestStep)
	quarter := int(math.Ceil(90 / step)) // so that the axes and the horizon are among the samples
	s.rings = quarter*int(reach/90) + 1
	s.meridians = 4 * quarter
	step = 90 / float64(quarter) * radian

	s.directions = make([]r3.Vec, s.rings*s.meridians)
	for j := range s.meridians {
		sinPhi, cosPhi := math.Sincos(float64(j) * step)
		s.directions[j] = r3.Vec{X: cosPhi, Y: sinPhi}
	}
	for i := s.rings - 1; i >= 0; i-- {
		sin, cos := math.Sincos(float64(i) * step)
		for j, level := range s.directions[:s.meridians] {
			s.directions[i*s.meridians+j] = r3.Vec{X: sin * level.X, Y: sin * level.Y, Z: cos}
		}
	}
	for _, beam := range m.Beams {
		s.include(m.Domain.Direction(beam.At), step)
	}

	values := t.field(s.directions)
	s.levels = make([]float64, len(values))
	for i, f := range values {
		s.levels[i] = mask.DB(math.Sqrt(power(f)))
	}
	return s
}

// looksBehind reports whether a domain goes round the array's plane, or behind it.
func looksBehind(d mask.Domain) bool { return !d.Holds(r3.Vec{Z: 1}) || d.Holds(r3.Vec{Z: -1}) }

// include moves the nearest sample to a direction, so that a narrow beam keeps its full height.
func (s *surface) include(r r3.Vec, step float64) {
	ring := int(math.Round(math.Acos(min(max(r.Z, -1), 1)) / step))
	meridian := int(math.Round(math.Atan2(r.Y, r.X) / step))
	if ring > 0 && ring < s.rings-1 {
		s.directions[s.index(ring, meridian)] = r
	}
}

// index wraps a meridian round, and holds a ring within the surface.
func (s *surface) index(ring, meridian int) int {
	return min(max(ring, 0), s.rings-1)*s.meridians + (meridian+s.meridians)%s.meridians
}

// node is a point of a mesh.
type node struct {
	at, normal r3.Vec
	colour     [3]float32
}

// mesh is a surface at a scale: the lowest level lies at the origin, and the highest at a distance of 1.
type mesh struct {
	*surface
	scale Range
	nodes []node
}

func (s *surface) mesh(scale Range) *mesh {
	m := &mesh{s, scale, make([]node, len(s.levels))}
	for i, db := range s.levels {
		radius := min((db-scale.Low)/scale.span(), 1)
		if !(radius > 0) {
			radius = 0
		}
		c := viridis.at(radius)
		m.nodes[i] = node{at: r3.Scale(radius, s.directions[i]), colour: [3]float32{float32(c.R), float32(c.G), float32(c.B)}}
	}
	for ring := range s.rings {
		for meridian := range s.meridians {
			down := r3.Sub(m.nodes[s.index(ring+1, meridian)].at, m.nodes[s.index(ring-1, meridian)].at)
			round := r3.Sub(m.nodes[s.index(ring, meridian+1)].at, m.nodes[s.index(ring, meridian-1)].at)
			normal, i := r3.Cross(down, round), s.index(ring, meridian)
			m.nodes[i].normal = s.directions[i] // at a pole, and where the surface has shrunk to the origin
			if square := r3.Norm2(normal); square > degenerateArea*degenerateArea {
				m.nodes[i].normal = r3.Scale(1/math.Sqrt(square), normal)
			}
		}
	}
	return m
}

// degenerateArea is that of a cell whose normal is only rounding error.
const degenerateArea = 1e-14
