package placement

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
)

// siteFields is what thinning knows of a problem: the field that each site gives at each of some samples.
type siteFields struct {
	demands
	samples int
	// rows returns a function that fills dst with some sites' fields at a sample, for equal weights.
	rows func(sites []int) func(dst []complex128, sample int)
	// judge rates a layout on finer samples, and returns the work of that. It is safe for concurrent use.
	judge func(controls []complex128) (score, work)
}

// total returns the field of some sites at every sample. It is incomplete once ctx has ended.
func (f *siteFields) total(ctx context.Context, sites []int) []complex128 {
	field := make([]complex128, f.samples)
	row := make([]complex128, len(sites))
	fill := f.rows(sites)
	for sample := 0; sample < f.samples && ctx.Err() == nil; sample++ {
		fill(row, sample)
		for _, a := range row {
			field[sample] += a
		}
	}
	return field
}

// table holds the fields of the orbits that a walk may switch.
type table struct {
	columns  []int         // the orbits
	width    int           // their number, padded
	byColumn [][]complex64 // byColumn[j][sample]
	bySample []float32     // the same, in the rows that addBreaches reads
	reach    []float64     // for each sample, the most that one orbit adds
	rowWork  work          // of one bound in addBreaches
}

// rowWork returns the work of one row of a table, which is slower to read once the table outgrows the cache.
func rowWork(width, samples int) work {
	const cachedEntries, perRow, cachedPace, uncachedPace = 1 << 19, 10, 7, 3 // entries to a unit of work
	if width*samples > cachedEntries {
		return work(perRow + width/uncachedPace)
	}
	return work(perRow + width/cachedPace)
}

// newTable tabulates some orbits. It is incomplete once ctx has ended.
func (t *thinner) newTable(ctx context.Context, columns []int) *table {
	tab := &table{columns: columns, width: dense.Pad(len(columns)), reach: make([]float64, t.samples)}
	tab.bySample = make([]float32, 2*tab.width*t.samples)
	tab.rowWork = rowWork(tab.width, t.samples)
	var sites []int
	for _, orbit := range columns {
		tab.byColumn = append(tab.byColumn, make([]complex64, t.samples))
		sites = append(sites, t.orbits[orbit]...)
	}
	row, fill := make([]complex128, len(sites)), t.rows(sites)
	for sample := 0; sample < t.samples && ctx.Err() == nil; sample++ {
		fill(row, sample)
		rest, parts, strongest := row, tab.bySample[2*tab.width*sample:], 0.0
		for j, orbit := range columns {
			var a complex128
			for _, part := range rest[:len(t.orbits[orbit])] {
				a += part
			}
			rest = rest[len(t.orbits[orbit]):]
			tab.byColumn[j][sample] = complex64(a)
			parts[j], parts[tab.width+j] = float32(real(a)), float32(imag(a))
			strongest = max(strongest, square(a))
		}
		tab.reach[sample] = math.Sqrt(strongest)
	}
	return tab
}

// siteFields returns the terms of the scene's array factor.
func (s *scene) siteFields(ctx context.Context) *siteFields {
	coarseDensity, fineDensity := s.densities()
	if s.isLine() {
		coarseDensity *= 1.25 // a walk has no polish, and on a line closer samples cost little
	}
	coarse, fine := s.sample(ctx, coarseDensity), s.sample(ctx, fineDensity)
	rows := func(sites []int) func([]complex128, int) {
		waves := dense.NewSites(s.flattened(sites))
		phasors := dense.NewMatrix(1, 2*waves.Width())
		return func(dst []complex128, sample int) {
			k := coarse.waveVector(sample)
			waves.Phasors(phasors, []r3.Vec{{X: k.X, Y: k.Y}})
			for i := range dst {
				dst[i] = complex(phasors.Data[i], phasors.Data[waves.Width()+i])
			}
		}
	}
	var transforms sync.Pool
	judge := func(controls []complex128) (score, work) {
		at := s.flattened(slices.DeleteFunc(indices(len(controls)), func(n int) bool { return controls[n] == 0 }))
		t, _ := transforms.Get().(*transform)
		if t == nil || t.byRow.Rows != len(at) {
			t = newTransform(fine, s.reference, len(at))
		}
		defer transforms.Put(t)
		t.evaluate(at, [][]float64{slices.Repeat([]float64{1}, len(at))})
		return t.rate(t.powers), 2 * fine.passWork(len(at))
	}
	return &siteFields{demands: coarse.demands, samples: coarse.len(), rows: rows, judge: judge}
}

// flattened returns some sites' coordinates in the frame.
func (s *scene) flattened(sites []int) []r3.Vec {
	at := make([]r3.Vec, len(sites))
	for i, n := range sites {
		p := s.flatten(r3.Sub(s.Array.Positions[n], s.centre))
		at[i] = r3.Vec{X: p.X, Y: p.Y}
	}
	return at
}
