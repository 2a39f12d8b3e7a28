package array

import (
	"reflect"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/parallel"
)

// Field evaluates the pattern of one set of weights. It is safe for concurrent use.
type Field struct {
	parts   []subarray
	stacked *stackedSum // in place of the parts, for embedded patterns
	cost    float64     // operations for one direction
}

// subarray is the driven elements that have one pattern.
type subarray struct {
	element   Element
	positions []r3.Vec
	weights   []complex128
	factor    func(re, im []float64, directions []r3.Vec) // Σ wₙ exp(j 2π r·pₙ)
}

// batch is how many directions are evaluated together.
const batch = 256

// Field prepares the pattern of weights, one for each element.
func (a *Array) Field(weights []complex128) *Field {
	if s := a.stack(); s != nil {
		const operationsForEach = 200 // a stencil of 6 × 6 complex samples, and the phasors
		sum := &stackedSum{s, dense.NewSites(a.Positions), slices.Clone(a.excitations(weights))}
		return &Field{stacked: sum, cost: operationsForEach * float64(a.Len())}
	}
	f, index := &Field{}, map[Element]int{}
	part := -1
	for n, w := range a.excitations(weights) {
		if w == 0 {
			continue
		}
		if part < 0 || len(a.Elements) > 1 {
			part = f.partFor(a.element(n), index)
		}
		s := &f.parts[part]
		s.positions, s.weights = append(s.positions, a.Positions[n]), append(s.weights, w)
	}
	for i := range f.parts {
		s := &f.parts[i]
		if grid := newSeparable(s.positions, s.weights); grid != nil {
			s.factor = grid.factor
		} else {
			s.factor = s.byElements()
		}
		f.cost += 2000 + 20*float64(len(s.weights))
	}
	return f
}

func (f *Field) partFor(element Element, index map[Element]int) int {
	if reflect.ValueOf(element).Comparable() {
		if part, ok := index[element]; ok {
			return part
		}
		index[element] = len(f.parts)
	}
	f.parts = append(f.parts, subarray{element: element})
	return len(f.parts) - 1
}

func (a *Array) element(n int) Element {
	if len(a.Elements) == 0 {
		return Isotropic{}
	}
	return a.Elements[min(n, len(a.Elements)-1)]
}

// excitations returns what the elements really carry: the weights, through the coupling.
func (a *Array) excitations(weights []complex128) []complex128 {
	if a.Coupling == nil {
		return weights
	}
	carried := make([]complex128, len(weights))
	for m := range carried {
		for n, w := range weights {
			carried[m] += a.Coupling[m*len(weights)+n] * w
		}
	}
	return carried
}

// At fills dst with F in each direction.
func (f *Field) At(dst []complex128, directions []r3.Vec) { f.AtWaves(dst, directions, directions) }

// AtWaves fills dst with Σ wₙ fₙ(r) exp(+j 2π k·pₙ), for each direction r and its wave vector k.
// Another frequency scales k, and a phase that is linear over the array shifts it.
func (f *Field) AtWaves(dst []complex128, directions, waves []r3.Vec) {
	clear(dst[:len(directions)])
	parallel.Split(len(directions), batch/4, f.cost*float64(len(directions)), func(from, to int) {
		if f.stacked != nil {
			f.stacked.at(dst[from:to], directions[from:to], waves[from:to])
			return
		}
		parts := dense.Borrow(2, min(batch, to-from))
		defer parts.Release()
		re, im := parts.Row(0), parts.Row(1)
		var at []lookup
		if len(f.parts) > 1 {
			at = make([]lookup, min(batch, to-from))
		}
		for ; from < to; from += batch {
			some := directions[from:min(to, from+batch)]
			clear(at)
			for _, s := range f.parts {
				s.factor(re[:len(some)], im[:len(some)], waves[from:from+len(some)])
				for i, r := range some {
					if at == nil {
						dst[from+i] = s.element.Field(r) * complex(re[i], im[i])
					} else {
						dst[from+i] += at[i].field(s.element, r) * complex(re[i], im[i])
					}
				}
			}
		}
	})
}

func (s *subarray) byElements() func(re, im []float64, directions []r3.Vec) {
	sites := dense.NewSites(s.positions)
	width := sites.Width()
	toRe, toIm := make([]float64, 2*width), make([]float64, 2*width)
	for n, w := range s.weights {
		toRe[n], toRe[width+n] = real(w), -imag(w)
		toIm[n], toIm[width+n] = imag(w), real(w)
	}
	return func(re, im []float64, directions []r3.Vec) { sumPhasors(re, im, directions, sites, toRe, toIm) }
}

// sumPhasors fills re and im with the products of the sites' cosines and sines with two vectors.
func sumPhasors(re, im []float64, directions []r3.Vec, sites dense.Sites, toRe, toIm []float64) {
	const rows = 8 // so that the table stays in the first-level cache
	table := dense.Borrow(rows, 2*sites.Width())
	defer table.Release()
	for i := 0; i < len(directions); i += rows {
		table.Rows = min(rows, len(directions)-i)
		sites.Phasors(table, directions[i:i+table.Rows])
		table.MulVec(re[i:], toRe)
		table.MulVec(im[i:], toIm)
	}
}
