package design

import (
	"cmp"
	"slices"

	"beamstudio/core/array"
)

// Weights says which values the feed's controls can take.
type Weights string

// The kinds of control. The zero value is Complex.
const (
	Complex   Weights = "complex"
	Amplitude Weights = "amplitude" // real, and not negative
	Equal     Weights = "equal"     // one positive number for all
)

// Stage says where in the feed a kind of device stands.
type Stage string

// The stages.
const (
	Nowhere     Stage = "none"
	PerElement  Stage = "element"
	PerSubarray Stage = "subarray"
)

// Feed is how the weights are made: wₙ = x_g·exp(−j 2π r₀·qₙ), where g is element n's subarray,
// r₀ the first beam, and qₙ the element's position or its subarray's centroid. The solver chooses x.
type Feed struct {
	Weights Weights
	// Subarrays are blocks of so many columns and rows, or are listed in Groups, or come from the layout file.
	// With none of these, each element is its own.
	Subarray       [2]int
	Groups         []int // a subarray's number for each element
	GroupsFromFile bool

	PhaseShifters Stage // which q is used; the zero value is PerElement
	// Delays are true time delays, aimed at the beam. At frequency f they multiply wₙ by exp(−j 2π (f/f₀ − 1) r₀·dₙ),
	// with dₙ the centroid or the position. The zero value is Nowhere.
	Delays Stage
}

// HasSubarrays reports whether the feed names any.
func (f *Feed) HasSubarrays() bool { return f.Subarray[0] > 0 || len(f.Groups) > 0 || f.GroupsFromFile }

// RealWeights reports whether the controls have no phase of their own.
func (f *Feed) RealWeights() bool { return f.Weights == Amplitude || f.Weights == Equal }

// Subarrays returns each element's subarray as an index from 0, in the order of the subarrays' numbers,
// and each subarray's number. Both are nil without subarrays. The design must be valid.
func (d *Design) Subarrays() (indices, numbers []int) {
	labels := d.Feed.Groups
	switch {
	case !d.Feed.HasSubarrays():
		return nil, nil
	case d.Feed.GroupsFromFile:
		labels = d.Array.FileGroups
	case len(labels) == 0:
		labels = d.Array.blocks(d.Feed.Subarray)
	}
	numbers = slices.Compact(slices.Sorted(slices.Values(labels)))
	indices = make([]int, len(labels))
	for n, label := range labels {
		indices[n], _ = slices.BinarySearch(numbers, label)
	}
	if d.Feed.Subarray[0] > 0 { // an outline may have cut whole blocks away
		for g := range numbers {
			numbers[g] = g + 1
		}
	}
	return indices, numbers
}

// blocks labels each element with the block of columns and rows that it stands in.
// The second polarisation of a dual array has blocks of its own.
func (a *Array) blocks(size [2]int) (labels []int) {
	sites, err := a.sites()
	if err != nil {
		return nil
	}
	columns := len(sites)
	if a.Kind == Planar || a.Kind == Cylinder {
		columns = a.Columns
	}
	across, up := size[0], cmp.Or(size[1], 1)
	for n := range sites {
		place := n
		if a.Kind == Planar {
			place = a.placeOf(sites[n])
		}
		labels = append(labels, place/columns/up*columns+place%columns/across)
	}
	for n := 0; n < len(sites) && a.Dual; n++ {
		labels = append(labels, labels[n]+2*ElementLimit)
	}
	return labels
}

// Band is a range of frequencies, all of which the regions hold at. The zero value is none.
type Band struct{ FromHz, ToHz float64 }

// Holds reports whether a frequency lies in the band, to within the digits that files give.
func (b Band) Holds(hertz float64) bool {
	const slack = 1e-6
	return hertz >= b.FromHz*(1-slack) && hertz <= b.ToHz*(1+slack)
}

// BandData is what the pattern and Touchstone files hold at one frequency of the band.
type BandData struct {
	Hz         float64
	Patterns   []array.Element // as Element.Loaded; nil takes those
	Scattering []complex128    // as Coupling.Loaded; nil takes that
}
