package array

import (
	"reflect"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/factor"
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
	factor    factor.Sum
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
	f := &Field{}
	f.gather(a, a.excitations(weights))
	for i := range f.parts {
		s := &f.parts[i]
		s.factor = factor.New(s.positions, s.weights)
		f.cost += s.factor.Cost()
	}
	return f
}

// gather sorts the driven elements by their patterns.
func (f *Field) gather(a *Array, excitations []complex128) {
	if len(a.Elements) <= 1 && !slices.Contains(excitations, 0) {
		f.parts = []subarray{{element: a.element(0), positions: a.Positions[:len(excitations)], weights: excitations}}
		return
	}
	index, part := map[Element]int{}, -1
	for n, w := range excitations {
		if w == 0 {
			continue
		}
		if part < 0 || len(a.Elements) > 1 {
			part = f.partFor(a.element(n), index)
		}
		s := &f.parts[part]
		s.positions = append(s.positions, a.Positions[n])
		s.weights = append(s.weights, w)
	}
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
		parts := dense.BorrowVector(2 * batch)
		defer parts.Release()
		var at []lookup
		if len(f.parts) > 1 {
			at = make([]lookup, min(batch, to-from))
		}
		for ; from < to; from += batch {
			some := directions[from:min(to, from+batch)]
			re, im := parts.Data[:len(some)], parts.Data[batch:][:len(some)]
			clear(at)
			for i := range f.parts {
				f.parts[i].factor.At(re, im, waves[from:from+len(some)])
				f.parts[i].add(dst[from:], re, im, some, at)
			}
		}
	})
}

// add adds the pattern times the array factor. Several subarrays share the lookups of their directions.
func (s *subarray) add(dst []complex128, re, im []float64, directions []r3.Vec, at []lookup) {
	_, isotropic := s.element.(Isotropic)
	for i := range directions {
		switch sum := complex(re[i], im[i]); {
		case isotropic:
			dst[i] += sum
		case at == nil:
			dst[i] += s.element.Field(directions[i]) * sum
		default:
			dst[i] += at[i].field(s.element, directions[i]) * sum
		}
	}
}
