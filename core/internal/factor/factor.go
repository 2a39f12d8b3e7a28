// Package factor sums an array factor, Σ wₙ exp(j 2π k·pₙ), for many wave vectors k.
//
// It is exact to rounding error: it saves work only by the products of phasors that a layout, or a grid of
// wave vectors, has in common.
package factor

import (
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
)

// Sum is the array factor of one set of weights. It is safe for concurrent use.
type Sum interface {
	// At fills re and im with the sum at each wave vector.
	At(re, im []float64, waves []r3.Vec)
	// Cost returns about how many floating-point operations one wave vector takes.
	Cost() float64
	// Across prepares the sum for wave vectors whose x is one of some values. It returns nil where the
	// elements do not lie in the plane z = 0, or the tables would be too large.
	Across(xs []float64) *Grid
}

// New returns the sum for some positions, in wavelengths.
func New(positions []r3.Vec, weights []complex128) Sum {
	if s := newSeparable(positions, weights); s != nil {
		return s
	}
	return newScattered(positions, weights)
}

const (
	// phasorCost is that of a cosine and a sine, in floating-point operations.
	phasorCost = 80
	// waveCost is what each wave vector takes besides.
	waveCost = 1000
)

// scattered sums element by element.
type scattered struct {
	positions  []r3.Vec
	sites      dense.Sites
	toRe, toIm []float64 // take the cosines, and then the sines, to the sum
}

func newScattered(positions []r3.Vec, weights []complex128) *scattered {
	s := &scattered{positions: positions, sites: dense.NewSites(positions)}
	width := s.sites.Width()
	s.toRe, s.toIm = make([]float64, 2*width), make([]float64, 2*width)
	for n, w := range weights {
		s.toRe[n], s.toRe[width+n] = real(w), -imag(w)
		s.toIm[n], s.toIm[width+n] = imag(w), real(w)
	}
	return s
}

func (s *scattered) Cost() float64 { return waveCost + phasorCost*float64(s.sites.Width()) }

func (s *scattered) At(re, im []float64, waves []r3.Vec) {
	sumPhasors(re, im, waves, s.sites, s.toRe, s.toIm)
}

// sumPhasors fills re and im with the products of the sites' cosines and sines with two vectors.
func sumPhasors(re, im []float64, waves []r3.Vec, sites dense.Sites, toRe, toIm []float64) {
	const cached = 2048 // numbers, which stay in the first-level cache
	rows := min(dense.Pad(len(waves)), max(8, cached/max(1, 2*sites.Width())&^7))
	table := dense.BorrowBlank(rows, 2*sites.Width())
	defer table.Release()
	for i := 0; i < len(waves); i += rows {
		table.Rows = min(rows, len(waves)-i)
		sites.Phasors(table, waves[i:i+table.Rows])
		table.MulVec(re[i:], toRe)
		table.MulVec(im[i:], toIm)
	}
}
