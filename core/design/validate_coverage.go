package design

import (
	"fmt"
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/mask"

	"gonum.org/v1/gonum/spatial/r3"
)

// tabulated is an element that is known in some directions only.
type tabulated interface {
	array.Element
	Coverage() string
}

// checkCoverage makes sure that the pattern files reach every direction that the design asks about.
func (d *Design) checkCoverage(c *checker) {
	if d.Element.Kind != Files {
		return
	}
	var seen []string
	for i, element := range d.Element.Loaded {
		if table, ok := element.(tabulated); ok && !slices.Contains(seen, table.Coverage()) {
			seen = append(seen, table.Coverage())
			whose := "the pattern file"
			if d.Element.embedded() {
				whose = fmt.Sprintf("the pattern of element %d", i+1)
			}
			d.checkCovered(c, table, whose)
		}
	}
}

func (d *Design) checkCovered(c *checker, table tabulated, whose string) {
	m := &d.Mask
	reach := func(key, cure string, points ...mask.Point) {
		if i := slices.IndexFunc(points, func(p mask.Point) bool { return !table.Covers(m.Domain.Direction(p)) }); i >= 0 {
			c.fail(key, fmt.Sprintf("%s is beyond %s, which covers %s", m.Domain.Format(points[i]), whose, table.Coverage()),
				cure+", or export the pattern over more angles")
		}
	}
	for i, b := range m.Beams {
		c.atItem("mask.beam", i)
		reach("at", "move the beam", b.At)
	}
	for i, n := range m.Nulls {
		c.atItem("mask.null", i)
		reach("at", "move the null", n.At)
	}
	// The gaps of a table are bands of θ or φ, which a region's border and a coarse grid within it will meet.
	step := 1.0
	if !m.Domain.IsCut() {
		step = 0.1
	}
	whole := mask.Region{Shape: m.Domain.Rim()}
	if m.Domain.IsCut() {
		whole.Shape.Kind = mask.Span
		whole.Shape.From, whole.Shape.To = m.Domain.Range()
	}
	probes := func(r *mask.Region) []mask.Point { return append(border(m.Domain, r), r.GridPoints(m.Domain, step)...) }
	for i := range m.Regions {
		c.atItem("mask.region", i)
		reach(string(m.Regions[i].Shape.Kind), "shrink the region", probes(&m.Regions[i])...)
	}
	c.at("goal")
	switch d.Goal.Kind {
	case Variance:
		reach("interferers", "move the interferer", d.Goal.Interferers...)
	case Beamwidth:
		reach("kind", "this goal looks at the whole domain: choose another", probes(&whole)...)
	case Directivity:
		sphere := []r3.Vec{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}, {X: 1, Y: 2, Z: 3}, {X: 2, Y: -0.1, Z: -3}}
		if slices.ContainsFunc(sphere, func(r r3.Vec) bool { return !table.Covers(r3.Unit(r)) }) {
			c.fail("kind", fmt.Sprintf("directivity needs the whole sphere, but %s covers %s", whose, table.Coverage()),
				"export the pattern over all angles, or choose another goal")
		}
	}
}
