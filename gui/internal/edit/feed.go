package edit

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
)

// Grouping is the way in which a design gives its subarrays.
type Grouping int

// The groupings.
const (
	Ungrouped Grouping = iota
	InBlocks
	Listed // a number for each element, as painting gives
	FromFile
)

// GroupingOf returns how a feed gives its subarrays.
func GroupingOf(f *design.Feed) Grouping {
	switch {
	case f.GroupsFromFile:
		return FromFile
	case len(f.Groups) > 0:
		return Listed
	case f.Subarray[0] > 0:
		return InBlocks
	default:
		return Ungrouped
	}
}

// HasRows reports whether an array's blocks can have rows as well as columns.
func HasRows(a *design.Array) bool { return a.Kind == design.Planar || a.Kind == design.Cylinder }

// SetGrouping gives the subarrays another way. A list starts from the present ones, and blocks from pairs or 2 × 2.
func SetGrouping(d *design.Design, to Grouping) {
	f := &d.Feed
	present := subarrayNumbers(d)
	f.Subarray = [2]int{}
	f.Groups = nil
	f.GroupsFromFile = to == FromFile
	switch to {
	case Ungrouped:
		dropSubarrayStages(f)
	case Listed:
		f.Groups = present
	case InBlocks:
		f.Subarray[0] = 2
		if HasRows(&d.Array) {
			f.Subarray[1] = 2
		}
	}
}

func dropSubarrayStages(f *design.Feed) {
	f.PhaseShifters = ""
	if f.Delays == design.PerSubarray {
		f.Delays = ""
	}
}

// subarrayNumbers returns the number of each element's subarray. Where none is given, an element is its own.
func subarrayNumbers(d *design.Design) []int {
	points, _ := d.Array.Layout()
	indices, numbers := d.Subarrays()
	each := make([]int, len(points))
	for n := range each {
		each[n] = n + 1
		if len(indices) == len(each) {
			each[n] = numbers[indices[n]]
		}
	}
	return each
}

// listSubarrays lists subarrays that rest on the array's rows or on its file, which a list of positions has not.
func listSubarrays(d *design.Design) {
	if d.Feed.HasSubarrays() {
		SetGrouping(d, Listed)
	}
}

// pruneFeed forgets subarrays that were given for other elements than the array's present count of them.
func pruneFeed(d *design.Design, count int) {
	f := &d.Feed
	outgrown := len(f.Groups) > 0 && len(f.Groups) != count
	unlinked := f.GroupsFromFile && d.Array.Kind != design.File
	if outgrown || unlinked {
		SetGrouping(d, Ungrouped)
	}
	if !HasRows(&d.Array) {
		f.Subarray[1] = 0
	}
}

// GroupElements makes one new subarray of some elements. The numbers close up, so that none is left unused.
func GroupElements(d *design.Design, indices []int) {
	SetGrouping(d, Listed)
	if len(d.Feed.Groups) > 0 {
		regroup(d.Feed.Groups, indices, slices.Max(d.Feed.Groups)+1)
	}
}

// extendGroup adds elements to the subarray of the first of them.
func extendGroup(d *design.Design, indices []int) {
	SetGrouping(d, Listed)
	regroup(d.Feed.Groups, indices, d.Feed.Groups[indices[0]])
}

func regroup(groups, indices []int, number int) {
	for _, n := range indices {
		groups[n] = number
	}
	used := slices.Compact(slices.Sorted(slices.Values(groups)))
	for n, old := range groups {
		place, _ := slices.BinarySearch(used, old)
		groups[n] = place + 1
	}
}

// Paint returns the gesture that makes a subarray of the elements that the pointer passes over, from a point of the
// picture on. With extend, they join the subarray of the first.
func (l Layout) Paint(from r2.Vec, extend bool) Gesture {
	var painted []int
	last := from
	return Gesture{Label: "Paint subarray", Click: true, Apply: func(d *design.Design, p Pointer) {
		for _, n := range l.along(last, p.At) {
			if !slices.Contains(painted, n) {
				painted = append(painted, n)
			}
		}
		last = p.At
		switch {
		case len(painted) == 0:
		case extend:
			extendGroup(d, painted)
		default:
			GroupElements(d, painted)
		}
	}}
}

// along returns the elements under a straight stroke, in order, since a quick pointer skips over some.
func (l Layout) along(from, to r2.Vec) []int {
	const stride = 3 // points
	stroke := r2.Sub(to, from)
	steps := int(r2.Norm(stroke)/stride) + 1
	var indices []int
	for i := range steps + 1 {
		if n, found := l.ElementAt(r2.Add(from, r2.Scale(float64(i)/float64(steps), stroke))); found {
			indices = append(indices, n)
		}
	}
	return slices.Compact(indices)
}
