package design

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// Symmetry names the symmetry that a layout is given.
type Symmetry string

// The symmetries. The zero value leaves the layout free, as NoSymmetry does.
const (
	NoSymmetry Symmetry = "none"
	HalfTurn   Symmetry = "centre" // each element has an image through the centre
	Mirrored   Symmetry = "mirror" // and in both axes
)

// Placement asks for a layout to be designed too. Lengths are in the array's unit.
type Placement struct {
	Count int // thinning: exactly this many of the sites are driven

	// Move lets the elements move. The array gives their number and a start, which need not be lawful.
	Move       bool
	MinSpacing float64
	// The outline is centred on the origin: a disc of Radius, a rectangle of Size or, with no height, a line along x.
	Size   [2]float64
	Radius float64

	KeepOut  []mask.Shape // shapes of the plane, in x and y, that no driven element may stand inside
	Pinned   []int        // elements that stay where they are, and driven
	Symmetry Symmetry
}

// DesignsLayout reports whether the layout is searched for with the feed as it is: by moving, or by thinning.
func (d *Design) DesignsLayout() bool {
	return d.Placement.Move || d.Placement.Count > 0 || d.Goal.Kind == Elements && d.Feed.Weights == Equal
}

// Placed returns a copy whose elements stand at the positions that a result gives. With none, it returns d itself.
// The copy keeps the placement's rules, so that Check holds the layout to them.
func (d *Design) Placed(positions []r3.Vec) *Design {
	if len(positions) == 0 {
		return d
	}
	c := d.Clone()
	c.Array = Array{
		Kind: Positions, Unit: d.Array.Unit, Positions: slices.Clone(positions),
		Rotations: d.Array.Turns(), Names: slices.Clone(d.Array.ElementNames()), Off: c.Array.Off,
	}
	return c
}

// Adopted returns a copy whose array is a result's layout, with no placement left to do.
// Elements whose weights are 0 are switched off.
func (d *Design) Adopted(positions []r3.Vec, weights []complex128) *Design {
	c := d.Placed(positions).Clone()
	c.Placement, c.Array.Off = Placement{}, nil
	for n, w := range weights {
		if w == 0 {
			c.Array.Off = append(c.Array.Off, n+1)
		}
	}
	if c.Goal.Kind == Elements {
		c.Goal.Kind, c.Goal.Keep = Norm, nil
		if c.Mask.Scale == mask.DBi {
			c.Goal.Kind = Gain
		}
	}
	return c
}

func (d *Design) checkPlacement(c *checker, count int) {
	p := &d.Placement
	c.at("placement")
	choice(c, "symmetry", p.Symmetry, "", NoSymmetry, HalfTurn, Mirrored)
	c.count("count", p.Count, 0, count-len(d.Array.Off))
	c.elements("pinned", p.Pinned, count)
	if p.Move {
		d.checkOutline(c)
	} else if p.MinSpacing != 0 || p.Size != [2]float64{} || p.Radius != 0 {
		c.fail("move", "a spacing and an outline are read only where the elements move", "add move = true, or remove them")
	}
	if !d.DesignsLayout() && (len(p.KeepOut) > 0 || len(p.Pinned) > 0 || p.Symmetry != "") {
		c.fail("", "nothing is placed", "add count or move = true, or remove the table")
	}
	if d.DesignsLayout() && slices.Contains([]GoalKind{Variance, Slope, Beamwidth}, d.Goal.Kind) {
		c.fail("", fmt.Sprintf("no layout is designed for the goal %q", d.Goal.Kind),
			`design it for "sidelobe", adopt it, and then choose this goal`)
	}
	if p.Count > 0 && p.Move {
		c.fail("count", "the array gives the number of elements that move", "remove count, and change the array")
	}
	if p.Count > 0 && d.Goal.Kind == Elements {
		c.fail("count", "the goal finds the number of elements itself", "remove count, or choose another goal")
	}
	if p.Count > 0 && len(p.Pinned) > p.Count {
		c.fail("pinned", fmt.Sprintf("%d elements are pinned, but only %d are driven", len(p.Pinned), p.Count), "pin fewer")
	}
	c.atMost("keep_out", len(p.KeepOut), maxRegions, "areas")
	for i := range p.KeepOut {
		c.atItem("placement.keep_out", i)
		c.planeShape(&p.KeepOut[i], maxCoordinate, "in the array's unit")
	}
}

func (d *Design) checkOutline(c *checker) {
	p := &d.Placement
	c.positive("min_spacing", p.MinSpacing)
	c.notNegative("size[1]", p.Size[0])
	c.notNegative("size[2]", p.Size[1])
	c.notNegative("radius", p.Radius)
	if (p.Size[0] > 0) == (p.Radius > 0) {
		c.fail("size", "moving elements need one outline", "give size = [length], size = [width, height] or radius")
	}
	switch {
	case d.Coupling.Kind != "" || d.Element.embedded():
		c.fail("move", "coupling and embedded patterns hold only where the elements stand now", "use one isolated pattern, with no coupling")
	case d.Feed.HasSubarrays():
		c.fail("move", "elements that move have no subarrays", "remove the subarrays from [feed]")
	case d.Array.Dual:
		c.fail("move", "the two ports of a dual-polarised element would move apart", "design the layout for one polarisation first")
	}
}
