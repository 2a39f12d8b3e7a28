package designfile

import (
	"fmt"
	"math"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

func uv(p *mask.Point) value { return tuple("[u, v]", &p.X, &p.Y) }

// direction is an angle on a cut. Elsewhere it is a pair of coordinates or a table of angles, and is saved as it was given.
func (doc *document) direction(p *mask.Point, given *mask.Angles) value {
	domain := doc.design.Mask.Domain
	if domain.IsCut() {
		return number(&p.X)
	}
	bare := tuple("[u, v], { az = …, el = … } or { theta = …, phi = … }", &p.X, &p.Y)
	if !domain.IsPlane() {
		bare = tuple("[theta, phi] or { az = …, el = … }", &p.X, &p.Y)
	}
	return value{
		read: func(found any) *design.Error {
			pairs, isTable := found.(map[string]any)
			if !isTable {
				return bare.read(found)
			}
			*given = mask.Angles{Notation: mask.ThetaPhi}
			if pairs["az"] != nil || pairs["el"] != nil {
				given.Notation = mask.AzEl
			}
			fault := anglePair(given.Notation, number(&given.First), number(&given.Second)).read(found)
			*p = domain.PointOf(given.Vector())
			return fault
		},
		write: func() string {
			angles := *given
			if !angles.Describes(domain, *p) {
				angles = tidyAngles(given.Notation, domain, *p)
			}
			if !angles.Describes(domain, *p) {
				return bare.write()
			}
			return anglePair(angles.Notation, number(&angles.First), number(&angles.Second)).write()
		},
	}
}

// tidyAngles returns the angles of a point that has been moved, without the rounding error of the conversion.
func tidyAngles(notation mask.Notation, domain mask.Domain, p mask.Point) mask.Angles {
	const scale = 1e10
	a := notation.Angles(domain.Direction(p))
	a.First = math.Round(a.First*scale) / scale
	a.Second = math.Round(a.Second*scale) / scale
	return a
}

// anglePair is an inline table with the two keys of a notation.
func anglePair(notation mask.Notation, first, second value) value {
	firstName, secondName, _ := strings.Cut(string(notation), "-")
	return value{
		read: func(found any) *design.Error {
			pairs, _ := found.(map[string]any)
			if len(pairs) != 2 || pairs[firstName] == nil || pairs[secondName] == nil {
				return expected(fmt.Sprintf("{ %s = …, %s = … }", firstName, secondName), found)
			}
			if fault := first.read(pairs[firstName]); fault != nil {
				return fault
			}
			return second.read(pairs[secondName])
		},
		write: func() string {
			return fmt.Sprintf("{ %s = %s, %s = %s }", firstName, first.write(), secondName, second.write())
		},
	}
}

// interferers is a list of directions, whose angles are kept in a list of their own.
func (doc *document) interferers(g *design.Goal) value {
	var bearings []mask.Bearing
	for i := range g.Interferers {
		bearings = append(bearings, g.Interferer(i))
	}
	return then(each(&bearings, doc.bearing), func() {
		for i, b := range bearings {
			g.Interferers = append(g.Interferers, b.At)
			for b.Given.Notation != "" && len(g.InterferersGiven) <= i {
				g.InterferersGiven = append(g.InterferersGiven, bearings[len(g.InterferersGiven)].Given)
			}
		}
	})
}

func (doc *document) bearing(b *mask.Bearing) value { return doc.direction(&b.At, &b.Given) }

// shapeKeys are the keys of a shape of a mask, of which a table has one.
func (doc *document) shapeKeys(t table, s *mask.Shape) {
	shapeKey(t, s, mask.Span, tuple("[from, to]", &s.From, &s.To))
	planeShapeKeys(t, s, "u", "v")
	shapeKey(t, s, mask.OffAxis, tuple("[from, to]", &s.From, &s.To))
	around := then(doc.direction(&s.Centre, &s.Given), func() { s.Anchored = true })
	around.unset = func() bool { return !s.Anchored }
	t.only(s.Kind == mask.OffAxis, "a shape other than off_axis").optional("around", around)
	az := tuple("[from, to]", &s.Az[0], &s.Az[1])
	el := tuple("[from, to]", &s.El[0], &s.El[1])
	shapeKey(t, s, mask.Sector, anglePair(mask.AzEl, az, el))
}

// planeShapeKeys are the keys of the shapes of a plane whose coordinates have the given names.
func planeShapeKeys(t table, s *mask.Shape, x, y string) {
	for _, kind := range []mask.ShapeKind{mask.Circle, mask.Diamond} {
		shapeKey(t, s, kind, tuple("["+x+", "+y+", radius]", &s.Centre.X, &s.Centre.Y, &s.Radius))
	}
	for _, kind := range []mask.ShapeKind{mask.Rectangle, mask.Ellipse} {
		form := "[" + x + ", " + y + ", half_" + x + ", half_" + y + "]"
		shapeKey(t, s, kind, tuple(form, &s.Centre.X, &s.Centre.Y, &s.Half.X, &s.Half.Y))
	}
	shapeKey(t, s, mask.Polygon, each(&s.Corners, uv))
}

func shapeKey(t table, s *mask.Shape, kind mask.ShapeKind, v value) {
	t.optional(string(kind), shape(&s.Kind, kind, v))
}

// alwaysTrue is the value of a key that is there only to be true.
func alwaysTrue() value {
	return value{
		read: func(found any) *design.Error {
			if found != true {
				return expected("true, or leave the key out", found)
			}
			return nil
		},
		write: func() string { return "true" },
	}
}

// beamPhase is a number of degrees, or "free".
func beamPhase(b *mask.Beam) value {
	degrees, word := then(number(&b.PhaseDeg), func() { b.Phase = mask.FixedPhase }), oneOf(&b.Phase, mask.FreePhase)
	return value{
		read: func(found any) *design.Error {
			if _, isText := found.(string); isText {
				return word.read(found)
			}
			return degrees.read(found)
		},
		write: func() string {
			if b.Phase == mask.FreePhase {
				return word.write()
			}
			return degrees.write()
		},
		unset: func() bool { return b.Phase == "" && b.PhaseDeg == 0 },
	}
}

// targetPhase is "zero" or "free".
func targetPhase(r *mask.Region) value {
	const zero = mask.Phase("zero")
	word := r.TargetPhase
	if word == mask.FixedPhase {
		word = zero
	}
	return then(oneOf(&word, zero, mask.FreePhase), func() {
		r.TargetPhase = word
		if word == zero {
			r.TargetPhase = mask.FixedPhase
		}
	})
}
