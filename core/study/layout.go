package study

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
)

// Layout is the review of an array's geometry. Lengths are in the array's own unit,
// and the figures are those of the driven elements. The two ports of a dual-polarised element count as one site.
type Layout struct {
	Unit design.Unit
	// Wavelength is in Unit. It is 0 for lengths without a frequency, which have no FillFactor and no Grating.
	Wavelength float64
	Positions  []r3.Vec // every element, driven or not
	Driven     []int    // element numbers, from 1

	Size     r3.Vec  // of the box round the elements
	Aperture float64 // the greatest distance between two elements
	Area     float64 // of the convex outline, seen along z
	// Nearest and Loneliest are the least and the greatest distance from an element to its nearest neighbour.
	Nearest, Loneliest Pair

	Clearance  float64
	CloseCount int    // pairs closer than Clearance
	ClosePairs []Pair // the closest of them first, up to a thousand
	// FillFactor is the driven elements as a share of those that a half-wave grid puts in the whole layout's outline.
	FillFactor float64
	Grating    *Grating // nil unless the elements lie in a plane of constant z
}

// Pair is two elements, by their numbers from 1, and the distance between them.
type Pair struct {
	A, B     int
	Distance float64
}

const maxClosePairs = 1000

// The shares of a clearance by which a pair may fall short of it.
const (
	roundingSlack = 1e-6
	// A half-wave pitch is built to a round figure, as 5.35 mm is at 28 GHz, and couples no more for that.
	halfWaveSlack = 0.01
)

// ReviewLayout measures a design's array. Elements that are switched off, or whose weight is 0, are not driven;
// weights may be nil. A clearance of 0 is half a wavelength, give or take the rounding of a pitch.
func ReviewLayout(d *design.Design, weights []complex128, clearance float64) (*Layout, error) {
	positions, err := d.Array.Layout()
	if err != nil {
		return nil, err
	}
	if weights != nil && len(weights) != len(positions) {
		return nil, fmt.Errorf("%d weights for %d elements; give one for each", len(weights), len(positions))
	}
	if !(clearance >= 0) || math.IsInf(clearance, 0) {
		return nil, fmt.Errorf("the clearance is %g; give a distance above 0", clearance)
	}
	l := &Layout{Unit: cmp.Or(d.Array.Unit, design.Wavelength), Positions: positions}
	for i := range positions {
		if !slices.Contains(d.Array.Off, i+1) && (weights == nil || weights[i] != 0) {
			l.Driven = append(l.Driven, i+1)
		}
	}
	driven, numbers := sitesOf(d, positions, l.Driven)
	if len(driven) == 0 {
		return nil, errors.New("no element is driven; switch one on")
	}
	if scale := d.WavelengthsPerUnit(); scale > 0 {
		l.Wavelength = 1 / scale
	}
	l.Clearance = cmp.Or(clearance, l.Wavelength/2)
	l.Size = extent(driven)
	l.Area, _ = outline(driven)
	slack := roundingSlack
	if clearance == 0 {
		slack = halfWaveSlack
	}
	typical := l.measureSpacings(driven, numbers, l.Clearance*(1-slack))
	if l.Wavelength > 0 {
		// Pick's count of the points of a square grid, which is exact for a line and for a rectangle.
		area, perimeter := outline(positions)
		cell := l.Wavelength / 2
		if size := extent(positions); size.Z < flatness*l.Wavelength {
			l.FillFactor = float64(len(driven)) / (area/(cell*cell) + perimeter/(2*cell) + 1)
		}
		if l.Size.Z < flatness*l.Wavelength {
			l.Grating = findGrating(driven, typical, l.Wavelength)
		}
	}
	return l, nil
}

// sitesOf returns the places of some elements, and the number of the first at each. Elements share a site only where
// their polarisations can differ: a row that a table merely repeats stays, to be marked as too close.
func sitesOf(d *design.Design, positions []r3.Vec, elements []int) (sites []r3.Vec, numbers []int) {
	turns, firstAt := d.Array.Turns(), map[r3.Vec]int{}
	ownPatterns := d.Mask.Polarisation != "" && len(d.Element.Loaded)+len(d.Element.Overrides) > 0
	for _, number := range elements {
		n := number - 1
		first, taken := firstAt[positions[n]]
		if taken && (ownPatterns || n < len(turns) && turns[n] != turns[first]) {
			continue
		}
		firstAt[positions[n]] = n
		sites = append(sites, positions[n])
		numbers = append(numbers, number)
	}
	return sites, numbers
}

// measureSpacings fills in the distances, and returns the index of an element whose nearest neighbour is the median.
func (l *Layout) measureSpacings(driven []r3.Vec, numbers []int, tooClose float64) (typical int) {
	if len(driven) < 2 {
		return 0
	}
	byDistance := func(a, b Pair) int { return cmp.Compare(a.Distance, b.Distance) }
	keepClosest := func() {
		slices.SortStableFunc(l.ClosePairs, byDistance)
		l.ClosePairs = l.ClosePairs[:min(len(l.ClosePairs), maxClosePairs)]
	}
	nearest := make([]Pair, len(driven))
	for i, p := range driven {
		nearest[i].Distance = math.Inf(1)
		for j, q := range driven {
			pair := Pair{numbers[i], numbers[j], math.Sqrt(r3.Norm2(r3.Sub(p, q)))}
			l.Aperture = max(l.Aperture, pair.Distance)
			if j != i && pair.Distance < nearest[i].Distance {
				nearest[i] = pair
			}
			if j > i && pair.Distance < tooClose {
				l.CloseCount++
				l.ClosePairs = append(l.ClosePairs, pair)
			}
		}
		if len(l.ClosePairs) > 8*maxClosePairs {
			keepClosest()
		}
	}
	keepClosest()
	slices.SortStableFunc(nearest, byDistance)
	l.Nearest, l.Loneliest = nearest[0], nearest[len(nearest)-1]
	return slices.Index(numbers, nearest[len(nearest)/2].A)
}

// extent returns the size of the box round the points.
func extent(points []r3.Vec) r3.Vec {
	low, high := (&array.Array{Positions: points}).Bounds()
	return r3.Sub(high, low)
}

// outline returns the area and the perimeter of the points' convex hull in the x-y plane, by the monotone chain.
func outline(points []r3.Vec) (area, perimeter float64) {
	sorted := slices.SortedFunc(slices.Values(points), func(a, b r3.Vec) int {
		return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
	})
	origin := sorted[0]
	for range 2 {
		var chain []r3.Vec
		for _, p := range sorted {
			p = r3.Sub(p, origin)
			for n := len(chain); n >= 2 && r3.Cross(r3.Sub(chain[n-1], chain[n-2]), r3.Sub(p, chain[n-2])).Z <= 0; n-- {
				chain = chain[:n-1]
			}
			chain = append(chain, p)
		}
		for i, p := range chain[1:] {
			area += r3.Cross(chain[i], p).Z / 2
			perimeter += math.Hypot(p.X-chain[i].X, p.Y-chain[i].Y)
		}
		slices.Reverse(sorted)
	}
	return math.Abs(area), perimeter
}
