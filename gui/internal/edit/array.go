package edit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

func bounds(points []r3.Vec) (low, high r3.Vec) { return (&array.Array{Positions: points}).Bounds() }

// wavelength returns the wavelength in the array's unit.
func wavelength(d *design.Design) float64 {
	if scale := d.WavelengthsPerUnit(); scale > 0 {
		return 1 / scale
	}
	return 1
}

// SetArrayKind lays the elements out another way, at about half a wavelength apart.
// A mask whose regions all lie round the main lobe moves to the domain that suits the new array.
func SetArrayKind(d *design.Design, kind design.ArrayKind) {
	if kind == d.Array.Kind {
		if d.Array.Along == design.Y {
			layLineDown(d)
		}
		return
	}
	if kind == design.Positions {
		detach(d)
		return
	}
	points, _ := d.Array.Layout()
	count, half := min(max(len(points), 4), 64), wavelength(d)/2
	next, domain := design.Array{Kind: kind, Unit: d.Array.Unit}, mask.Azimuth
	switch kind {
	case design.Linear:
		next.Count, next.Spacing[0], domain = count, half, mask.Broadside
	case design.Planar:
		next.Columns = 8
		next.Rows = 8
		next.Spacing = [2]float64{half, half}
		domain = mask.UV
	case design.Cylinder:
		const columns, rows = 24, 4
		next.Columns = columns
		next.Rows = rows
		next.Spacing[1] = half
		domain = mask.Sphere
		next.Radius = sizing.TwoFigures(columns * half / (2 * math.Pi))
		faceForward(&d.Element)
	case design.Ring:
		next.Outward = d.Array.Kind == design.Cylinder // whose elements would otherwise face out of the ring's plane
		next.Count, next.Radius = count, sizing.TwoFigures(float64(count)*half/(2*math.Pi))
	default:
		side := sizing.TwoFigures(half * max(10, 1.5*math.Sqrt(float64(count))))
		next.Count, next.Size, next.Seed, next.MinSpacing = count, [2]float64{side, side}, 1, sizing.TwoFigures(half*0.8)
	}
	d.Array = next
	Prune(d)
	if !concentric(d.Mask) {
		return
	}
	if kind != design.Cylinder && d.Mask.Domain == mask.Sphere || kind == design.Cylinder && d.Mask.Domain.IsCircle() {
		SetDomain(d, mask.UV) // so that broadside stays broadside
	}
	SetDomain(d, domain)
}

func layLineDown(d *design.Design) {
	d.Array.Along = ""
	if d.Mask.Domain == mask.Elevation {
		SetDomain(d, mask.Broadside)
	}
}

// StandLine makes the array an upright line, with its mask in elevation.
func StandLine(d *design.Design) {
	if d.Array.Kind != design.Linear {
		SetDomain(d, mask.Elevation) // first, so that the mask keeps its elevations
		kept := d.Mask.Clone()
		SetArrayKind(d, design.Linear)
		d.Mask = kept
	}
	SetDomain(d, mask.Elevation)
	d.Array.Along = design.Y
}

// faceForward gives elements that are about to be turned outward a pattern that looks along their own z.
func faceForward(e *design.Element) {
	if e.Kind == "" || e.Kind == design.Isotropic || e.Kind == design.Cosine {
		e.Kind = design.Cosine
		e.Axis = ""
	}
}

// SetOutward turns a ring's elements away from its centre, or all back the same way.
func SetOutward(d *design.Design, outward bool) {
	d.Array.Outward = outward
	d.Array.Rotations = nil
	if outward {
		faceForward(&d.Element)
	} else if inPlane := d.Mask.Domain == mask.Axis || d.Mask.Domain.IsCircle(); inPlane && d.Element.Kind == design.Cosine {
		d.Element.Kind = design.Isotropic // along z, it would radiate nothing in the ring's plane
	}
}

// concentric reports whether a mask asks the same all round its main lobe, and so means as much in any domain.
func concentric(m mask.Mask) bool {
	m = m.Aimed()
	return len(m.Nulls) == 0 && len(m.Beams) < 2 && !slices.ContainsFunc(m.Regions, func(r mask.Region) bool {
		const rounding = 1e-6
		centred := r.Shape.Kind == mask.Sidelobes || m.Domain.Distance(sizing.Centre(m.Domain, r.Shape), Pivot(m)) <= rounding
		sloping := slopes(&r) && r.Shape.Kind != mask.OffAxis
		return !centred || sloping || len(r.Except) > 0
	})
}

// detach turns an array into a list of positions, which can be changed one by one.
func detach(d *design.Design) {
	points, _ := d.Array.Layout()
	var turns []array.Rotation
	if len(points) > 0 { // an array at fault has neither
		turns = d.Array.Turns()
	}
	listSubarrays(d)
	d.Array = design.Array{
		Kind:      design.Positions,
		Unit:      d.Array.Unit,
		Positions: points,
		Off:       d.Array.Off,
		Names:     slices.Clone(d.Array.ElementNames()),
		Rotations: turns,
	}
}

// defaultFrequency is given to a design that gets a length for its unit before it has a frequency.
const defaultFrequency = 10e9

// SetUnit changes the unit and keeps the array's size. A file's numbers cannot be changed, so they are read in the new unit.
func SetUnit(d *design.Design, unit design.Unit) {
	if d.FrequencyHz == 0 && unit.Metres() > 0 {
		d.FrequencyHz = defaultFrequency
	}
	a, before := &d.Array, wavelength(d)
	a.Unit = unit
	if a.Kind == design.File {
		return
	}
	scale := wavelength(d) / before
	for _, length := range []*float64{&a.Spacing[0], &a.Spacing[1], &a.Radius, &a.Size[0], &a.Size[1], &a.MinSpacing} {
		*length = math.Round(*length*scale*1e12) / 1e12
	}
	scalePlacement(&d.Placement, scale)
	for i, p := range a.Positions {
		a.Positions[i] = r3.Scale(scale, p)
	}
}

// renumber rewrites each list of element numbers. A number that maps to 0 is dropped.
func renumber(d *design.Design, to func(number int) int) {
	apply := func(list *[]int) {
		var kept []int
		for _, n := range *list {
			if to(n) > 0 {
				kept = append(kept, to(n))
			}
		}
		*list = kept
	}
	uncertain := len(d.Uncertainty.Elements) > 0
	apply(&d.Array.Off)
	apply(&d.Goal.Keep)
	apply(&d.Placement.Pinned)
	apply(&d.Uncertainty.Elements)
	if uncertain && len(d.Uncertainty.Elements) == 0 {
		d.Uncertainty = design.Uncertainty{} // an empty list would mean all of them
	}
	for i := range d.Element.Overrides {
		apply(&d.Element.Overrides[i].Elements)
	}
	d.Element.Overrides = slices.DeleteFunc(d.Element.Overrides, func(o design.Override) bool { return len(o.Elements) == 0 })
}

// Prune forgets the numbers of elements that the array no longer has, and names and rotations that no longer match it.
func Prune(d *design.Design) {
	if points, err := d.Array.Layout(); err == nil {
		pruneFeed(d, len(points))
		if len(d.Array.Names) != len(points) {
			d.Array.Names = nil
		}
		if turns := len(d.Array.Rotations); turns != len(points) && !(d.Array.Dual && 2*turns == len(points)) {
			d.Array.Rotations = nil
		}
		renumber(d, func(n int) int {
			if n > len(points) {
				return 0
			}
			return n
		})
	}
}

// DeleteElements removes elements by their indices, and renumbers the rest. One always stays.
func DeleteElements(d *design.Design, indices []int) {
	if points, _ := d.Array.Layout(); len(indices) == 0 || len(indices) >= len(points) {
		return
	}
	detach(d)
	count := len(d.Array.Positions)
	gone := setOf(indices)
	d.Array.Positions = without(d.Array.Positions, count, gone)
	d.Array.Names = without(d.Array.Names, count, gone)
	d.Array.Rotations = without(d.Array.Rotations, count, gone)
	d.Element.Files = without(d.Element.Files, count, gone)
	d.Feed.Groups = without(d.Feed.Groups, count, gone)
	numbers := map[int]int{}
	for i := range count {
		if !gone[i] {
			numbers[i+1] = len(numbers) + 1
		}
	}
	renumber(d, func(n int) int { return numbers[n] })
}

// without drops some indices from a list that has an entry for each of count elements. Any other list stays.
func without[T any](list []T, count int, gone map[int]bool) []T {
	if len(list) != count {
		return list
	}
	var kept []T
	for i, entry := range list {
		if !gone[i] {
			kept = append(kept, entry)
		}
	}
	return kept
}

// addElement adds an element to a list of positions. Where others have subarrays, turns or names, it gets its own.
func addElement(d *design.Design, at r3.Vec) {
	a := &d.Array
	a.Positions = append(a.Positions, at)
	if len(d.Feed.Groups) > 0 {
		d.Feed.Groups = append(d.Feed.Groups, slices.Max(d.Feed.Groups)+1)
	}
	if len(a.Rotations) > 0 {
		a.Rotations = append(a.Rotations, array.Rotation{})
	}
	if len(a.Names) == 0 {
		return
	}
	number := len(a.Positions)
	for slices.Contains(a.Names, fmt.Sprint("E", number)) {
		number++
	}
	a.Names = append(a.Names, fmt.Sprint("E", number))
}

func setOf(values []int) map[int]bool {
	set := make(map[int]bool, len(values))
	for _, v := range values {
		set[v] = true
	}
	return set
}

// toggle puts elements on a list of numbers or, if all of them are on it, takes them off. They leave the rival list.
func toggle(list, rival *[]int, indices []int) {
	chosen, listed := setOf(indices), setOf(*list)
	isChosen := func(number int) bool { return chosen[number-1] }
	*list = slices.DeleteFunc(*list, isChosen)
	if slices.ContainsFunc(indices, func(i int) bool { return !listed[i+1] }) {
		for i := range chosen {
			*list = append(*list, i+1)
		}
		*rival = slices.DeleteFunc(*rival, isChosen)
	}
	slices.Sort(*list)
}

// SwitchElements switches elements off or, if all of them are off, on again.
func SwitchElements(d *design.Design, indices []int) { toggle(&d.Array.Off, &d.Goal.Keep, indices) }

// PinElements keeps elements in a search for the fewest or, if all of them are kept, frees them.
func PinElements(d *design.Design, indices []int) { toggle(&d.Goal.Keep, &d.Array.Off, indices) }
