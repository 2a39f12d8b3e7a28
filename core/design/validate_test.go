package design

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

func span(from, to float64) mask.Shape { return mask.Shape{Kind: mask.Span, From: from, To: to} }

func circle(u, v, radius float64) mask.Shape {
	return mask.Shape{Kind: mask.Circle, Centre: mask.Point{X: u, Y: v}, Radius: radius}
}

func ceiling(s mask.Shape, db float64) mask.Region {
	return mask.Region{Shape: s, Upper: mask.Flat(db)}
}
func floor(s mask.Shape, db float64) mask.Region { return mask.Region{Shape: s, Lower: mask.Flat(db)} }

func outside(r mask.Region) mask.Region {
	r.Outside = true
	return r
}

type edit func(*Design)

func line(edits ...edit) *Design {
	d := &Design{
		Array: Array{Kind: Linear, Count: 8, Spacing: [2]float64{0.5}},
		Mask:  mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{}}},
		Goal:  Goal{Kind: Norm},
	}
	for _, e := range edits {
		e(d)
	}
	return d
}

func regions(domain mask.Domain, list ...mask.Region) edit {
	return func(d *Design) { d.Mask.Domain, d.Mask.Regions = domain, mask.Mask{Regions: list}.Clone().Regions }
}

func set(key string, value float64) edit {
	return func(d *Design) {
		if err := d.SetNumber(key, value); err != nil {
			panic(err)
		}
	}
}

func goal(kind GoalKind) edit { return func(d *Design) { d.Goal.Kind = kind } }

func null(angle float64) edit {
	return func(d *Design) { d.Mask.Nulls = []mask.Null{{At: mask.Point{X: angle}}} }
}

func noBeam(d *Design) { d.Mask.Beams = nil }

// patterns gives the design pattern files that cover θ from −60° to 60° in the x-z plane.
func patterns(count int) edit {
	return func(d *Design) {
		table, _ := array.NewTable([]float64{-60, 0, 60}, []float64{0}, []complex128{1, 1, 1})
		d.Element.Kind = Files
		for range count {
			d.Element.Loaded = append(d.Element.Loaded, table)
		}
	}
}

func TestFaults(t *testing.T) {
	const cut = mask.Broadside
	slope := mask.Region{Shape: span(10, 50), Lower: mask.Level{{Angle: 10, DB: -20}, {Angle: 30, DB: -5}, {Angle: 50, DB: -20}}}
	for _, c := range []struct {
		design *Design
		want   string // how the message begins
	}{
		{line(set("array.count", 1e9)), "array.count: 1000000000 is out of range"},
		{line(func(d *Design) { d.Array = Array{Kind: Planar, Columns: 999, Rows: 999} }), "array.rows: 999 × 999"},
		{line(set("array.spacing", 1e6)), "array.spacing: the array is 7e+06 wavelengths"},
		{line(set("array.spacing", 1e-9)), "array.spacing: elements"},
		{line(func(d *Design) { d.Array.Spacing[0] = math.NaN() }), "array.spacing: NaN"},
		{line(func(d *Design) { d.Array = Array{Kind: Positions, Positions: []r3.Vec{{Y: 1}, {}, {Y: 1}}} }), "array.positions: elements 1 and 3 coincide"},
		{line(func(d *Design) { d.Array = Array{Kind: Random, Count: 99, Size: [2]float64{1, 1}, MinSpacing: 0.5} }), "array.min_spacing: only"},
		{line(func(d *Design) { d.Array.Unit = Millimetre }), "frequency_hz: positions in mm"},
		{line(func(d *Design) { d.Array.Off = []int{9} }), "array.off: there is no element 9"},
		{line(goal(Elements), func(d *Design) { d.Array.Off, d.Goal.Keep = []int{2}, []int{2} }), "goal.keep: element 2"},
		{line(set("solver.grid", 1e-9)), "solver.grid: a step of 1e-09"},
		{line(set("mask.beam[1].at", 91)), "mask.beam[1].at: 91"},
		{line(set("mask.beam[1].eta", 0.1)), "mask.beam[1].eta"},
		{line(null(0)), "mask.null[1].at: the null lies on beam 1"},
		{line(null(360), regions(mask.Azimuth)), "mask.null[1].at: the null lies on beam 1"},
		{line(null(20), regions(cut, slope)), "mask.null[1].at: the null at 20° lies under the floor"},
		{line(regions(cut, ceiling(span(20, 10), 0))), "mask.region[1].span: the span from 20 to 10 is empty"},
		{line(regions(cut, ceiling(span(100, 120), 0))), "mask.region[1].span: the region is empty"},
		{line(regions(cut, ceiling(span(10.2, 10.8), 0)), set("solver.grid", 1)), "mask.region[1].span: the region is empty on the grid"},
		{line(regions(mask.UV, ceiling(circle(0.9, 0.9, 0.1), 0))), "mask.region[1].circle: the region is empty"},
		{line(regions(mask.UV, outside(ceiling(circle(0, 0, 1.1), 0)))), "mask.region[1].circle: the region is empty"},
		{line(regions(mask.UV, ceiling(circle(0.25, 0.25, 0.01), 0)), set("solver.grid", 0.1)), "mask.region[1].circle: the region is empty on the grid"},
		{line(regions(mask.UV, ceiling(span(0, 1), 0))), "mask.region[1].span: a span lies on a cut"},
		{line(regions(cut, mask.Region{Shape: span(0, 1)})), "mask.region[1]: the region asks for nothing"},
		{line(regions(cut, slope), set("mask.region[1].lower_db[2][1]", 5)), "mask.region[1].lower_db: corner 2"},
		{line(regions(cut, slope), set("mask.region[1].upper_db", -6)), "mask.region[1].lower_db: at 30° the floor of -5 dB is above its ceiling"},
		{line(regions(cut, ceiling(span(0, 90), -6), slope)), "mask.region[2].lower_db: at 30°"},
		{line(regions(cut, floor(span(-9, 9), -1), outside(ceiling(span(-9, 9), -20)))), "mask.region[1].lower_db: at -9°"},
		{line(regions(mask.Azimuth, floor(span(350, 10), -1), ceiling(span(5, 90), -20))), "mask.region[1].lower_db: at 10°"},
		{line(regions(mask.UV, floor(circle(0, 0, 0.5), -1), ceiling(circle(0.1, 0, 0.1), -20))), "mask.region[1].lower_db: at (u, v)"},
		{line(noBeam), "goal.kind: nothing holds the pattern up"},
		{line(goal(Sidelobe)), `goal.kind: the goal "sidelobe" has no region`},
		{line(goal(Sidelobe), noBeam, regions(cut, mask.Region{Shape: span(0, 1), Objective: true})), "goal.kind: nothing holds"},
		{line(goal(Beamwidth), noBeam, regions(cut, slope)), `goal.kind: the goal "beamwidth" needs a beam`},
		{line(patterns(3)), "element.files: there are 3 patterns for 8"},
		{line(patterns(1), regions(cut, ceiling(span(30, 61), -9))), "mask.region[1].span: 61° is beyond the pattern file"},
		{line(patterns(8), null(-70)), "mask.null[1].at: -70° is beyond the pattern of element 1"},
		{line(patterns(1), goal(Directivity)), "goal.kind: directivity needs the whole sphere"},
		{line(patterns(1), goal(Beamwidth)), "goal.kind: -90° is beyond"},
		{line(patterns(8), func(d *Design) { d.Coupling.Kind = Touchstone }), "coupling.kind: embedded patterns"},
		{line(func(d *Design) { d.Coupling = Coupling{Kind: Touchstone, Loaded: make([]complex128, 16)} }), "coupling.file: there are 4 ports for 8"},
		{line(func(d *Design) { d.Coupling.Kind = InducedEMF }), "coupling.kind: induced EMF"},
	} {
		if fault, ok := errors.AsType[*Error](c.design.Validate()); !ok || !strings.HasPrefix(fault.Error(), c.want) || fault.Cure == "" {
			t.Errorf("got %v, want %s", c.design.Validate(), c.want)
		}
	}
}

func TestLawfulDesigns(t *testing.T) {
	const cut = mask.Broadside
	for name, d := range map[string]*Design{
		"a ceiling under the beam":        line(regions(cut, ceiling(span(-90, 90), -40))),
		"an objective under another goal": line(regions(cut, mask.Region{Shape: span(20, 90), Objective: true})),
		"a span through the seam":         line(regions(mask.Azimuth, ceiling(span(359.5, 0.5), 0)), set("solver.grid", 7)),
		"a span below the seam":           line(regions(mask.Azimuth, ceiling(span(-11, -9), 0)), set("solver.grid", 10)),
		"an overlap between grid points":  line(regions(cut, floor(span(0, 9.6), -1), ceiling(span(9.4, 90), -20)), set("solver.grid", 1)),
		"a sliver of the visible disc":    line(regions(mask.UV, ceiling(circle(0.8, 0.61, 0.0065), -20))),
		"a loose null under a low floor":  line(null(5), set("mask.null[1].tolerance", 0.2), regions(cut, floor(span(0, 9), -20))),
		"a mask up to a file's edge":      line(patterns(8), regions(cut, ceiling(span(30, 60), -9))),
	} {
		if err := d.Validate(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func BenchmarkValidate(b *testing.B) {
	plane := line(regions(mask.UV, floor(circle(0, 0, 0.1), -1), outside(ceiling(circle(0, 0, 0.2), -30))))
	plane.Array = Array{Kind: Planar, Columns: 64, Rows: 64, Spacing: [2]float64{0.5, 0.5}}
	listed := plane.Clone()
	listed.Array.Positions, _ = plane.Array.Layout()
	listed.Array.Kind = Positions
	for name, d := range map[string]*Design{
		"line": line(regions(mask.Broadside, outside(ceiling(span(-9, 9), -30)))), "lattice-4096": plane, "positions-4096": listed,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := d.Validate(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
