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
	type view struct {
		coverage string
		turn     array.Rotation
	}
	seen, turns := map[view]bool{}, d.Array.Turns()
	for n := range max(len(d.Element.Loaded), len(turns)) {
		table, ok := d.Element.Loaded[min(n, len(d.Element.Loaded)-1)].(tabulated)
		if !ok || c.fault != nil {
			continue
		}
		v := view{coverage: table.Coverage()}
		if len(turns) > 0 {
			v.turn = turns[n]
		}
		if seen[v] {
			continue
		}
		seen[v] = true
		whose := "the pattern file"
		if d.Element.embedded() || len(turns) > 0 {
			whose = fmt.Sprintf("the pattern of element %d", n+1)
		}
		d.checkCovered(c, turnedTable{array.Turned{Element: table, Axes: v.turn.Axes()}, v.coverage}, whose)
	}
}

// turnedTable is a tabulated element as it stands in the array.
type turnedTable struct {
	array.Turned
	coverage string
}

func (t turnedTable) Coverage() string { return t.coverage }

func (d *Design) checkCovered(c *checker, table tabulated, whose string) {
	m := &d.Mask
	reach := func(key, cure string, points ...mask.Point) {
		if i := slices.IndexFunc(points, func(p mask.Point) bool { return !table.Covers(m.Domain.Direction(p)) }); i >= 0 {
			c.fail(key, fmt.Sprintf("%s is beyond %s, which covers %s", m.Format(points[i]), whose, table.Coverage()),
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
	step, whole := 0.1/m.Domain.Unit(), m.Domain.Whole()
	if m.Domain.IsCut() {
		step = 1
	}
	probes := func(r *mask.Region) []mask.Point {
		if r.Shape.Kind == mask.Sidelobes {
			r = &whole
		}
		return append(border(m.Domain, r), r.GridPoints(m.Domain, step)...)
	}
	c.at("scan")
	for _, to := range d.Scan {
		reach("at", "scan less far", to.At)
	}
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
