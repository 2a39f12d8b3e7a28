package placement

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// survey is the mask on directions, condition by condition. It serves the arrays that have no array factor:
// curved ones, and those whose elements are unequal, coupled or steered by subarrays.
type survey struct {
	*problem.Problem
	demands
	blocks  []block
	samples int
	scale   float64 // turns the normalised field into |F|
}

// block is a run of samples under one condition, at one frequency.
type block struct {
	*problem.Condition
	ratio      float64
	arrays     []*array.Array // the components whose powers add, with their positions at this frequency
	first      int
	directions []r3.Vec
}

// Samples to a lobe in a survey, and the most frequencies that stand for a band.
const (
	coarseOnCut, coarseInSpace = 6, 3
	fineOnCut, fineInSpace     = 32, 12
	coarseRatios, fineRatios   = 5, 9
)

// generalFields returns the sites' fields for any array.
func generalFields(ctx context.Context, p *problem.Problem) *siteFields {
	coarse, fine := float64(coarseInSpace), float64(fineInSpace)
	if p.Mask.Domain.IsCut() {
		coarse, fine = coarseOnCut, fineOnCut
	}
	guide := newSurvey(ctx, p, coarse, coarseRatios, true)
	check := newSurvey(ctx, p, fine, fineRatios, false)
	return &siteFields{demands: guide.demands, samples: guide.samples, rows: guide.rows, judge: check.judge}
}

// newSurvey samples a problem. If apart, each component of a total field is held to its limit alone.
func newSurvey(ctx context.Context, p *problem.Problem, density float64, ratios int, apart bool) *survey {
	s := &survey{Problem: p, scale: beamLevel(p.Mask)}
	norm := s.scale / math.Sqrt(float64(p.Array.Len()))
	if p.InDBi() {
		s.scale, norm = 1, 1
	}
	domain, first := p.Mask.Domain, &p.Conditions[0]
	spots := append(make([]spot, firstNode), spotsOf(p.Mask)...)
	spots[beamSample].at = first.At
	s.addBlock(block{Condition: first, ratio: 1, arrays: []*array.Array{p.Array}}, spots)
	for i := range p.Conditions {
		c := &p.Conditions[i]
		lobe := peaks.ScaleOf(c.Co, domain).Finest() * domain.Unit()
		for _, ratio := range ratiosOf(c, lobe/density, ratios) {
			for k := 0; k < len(c.Regions) && ctx.Err() == nil; k++ {
				region := &c.Regions[k]
				spots = nil
				for _, at := range peaks.ScaleOf(tuned(c.Co, ratio), domain).Cover(region, density, p.Grid) {
					spots = append(spots, spot{at, regionNeeds(p, region, at, norm).guarded(guardFor(domain.IsCut()))})
				}
				arrays := components(c, region.Component, ratio)
				size := max(1, len(arrays))
				if apart {
					size = 1
				}
				for some := range slices.Chunk(arrays, size) {
					s.addBlock(block{Condition: c, ratio: ratio, arrays: some}, spots)
				}
			}
		}
	}
	return s
}

func (s *survey) addBlock(b block, spots []spot) {
	b.first = s.samples
	for _, spot := range spots {
		s.add(s.samples, spot.through(s.scale))
		s.samples++
		b.directions = append(b.directions, s.Mask.Domain.Direction(spot.at))
	}
	if len(spots) > 0 {
		s.blocks = append(s.blocks, b)
	}
}

// tuned returns an array as it is at a ratio of frequencies.
func tuned(a *array.Array, ratio float64) *array.Array {
	scaled := *a
	scaled.Positions = make([]r3.Vec, a.Len())
	for n, p := range a.Positions {
		scaled.Positions[n] = r3.Scale(ratio, p)
	}
	return &scaled
}

func components(c *problem.Condition, component mask.Component, ratio float64) (arrays []*array.Array) {
	if component != mask.Cross {
		arrays = append(arrays, tuned(c.Co, ratio))
	}
	if c.Cross != nil && (component == mask.Cross || component == mask.Total) {
		arrays = append(arrays, tuned(c.Cross, ratio))
	}
	return arrays
}

// rows gives each scanned beam the scale that it has with every site on.
func (s *survey) rows(sites []int) func(dst []complex128, sample int) {
	steer, steering := s.Steer(), make([]complex128, s.Array.Len())
	var current *block
	var drive []complex128
	return func(dst []complex128, sample int) {
		b := &s.blocks[sort.Search(len(s.blocks), func(i int) bool { return s.blocks[i].first > sample })-1]
		if b != current {
			current, drive = b, s.Excite(steer, b.Condition, b.ratio)
			cmplxs.ScaleReal(s.Gains(steer)[b.Beam], drive)
		}
		b.arrays[0].Steering(steering, b.directions[sample-b.first])
		for i, n := range sites {
			dst[i] = steering[n] * drive[n]
		}
	}
}

func (s *survey) judge(controls []complex128) (score, work) {
	const workPerTerm = 15 // where each element has a pattern of its own
	weights := s.Steer()
	cmplxs.Mul(weights, controls)
	gains, powers := s.Gains(weights), make([]float64, s.samples)
	for _, b := range s.blocks {
		field, gain := make([]complex128, len(b.directions)), gains[b.Beam]
		for _, a := range b.arrays {
			a.Field(s.Excite(weights, b.Condition, b.ratio)).At(field, b.directions)
			for i, f := range field {
				powers[b.first+i] += gain * gain * square(f)
			}
		}
	}
	unit := max(powers[beamSample], silent*silent)
	if s.InDBi() {
		unit = real(cmplxs.Dot(weights, weights))
	}
	for i := range powers {
		powers[i] /= unit
	}
	return s.rate(powers), work(workPerTerm * s.samples * len(weights))
}
