package placement

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// sampling is the mask, under every condition at once, on a finite set of wave vectors.
//
// Its samples are two that stand for the beam A(0) and the norm ‖x‖, then the nodes, and then the loose ones.
type sampling struct {
	demands
	columns, rows []r2.Vec // a node lies at rows[j] ± columns[i]
	nodes         []node
	loose         []r2.Vec // the regions' borders, and whatever else lies off the raster
	lobe          r2.Vec   // the width of a sidelobe in k
}

// node is a sample on the raster.
type node struct {
	column, row int32
	sign        float32 // of the column's part
	side        float32 // −1 where it stands for the opposite wave vector
}

// Indices of the two samples that are no directions. They come first, so that loose samples can be appended.
const (
	beamSample = iota
	normSample
	firstNode
)

func (s *sampling) len() int { return firstNode + len(s.nodes) + len(s.loose) }

// waveVector returns where a sample lies. For a node it is in the upper half of the plane, whatever its side.
func (s *sampling) waveVector(sample int) r2.Vec {
	switch i := sample - firstNode; {
	case i < 0:
		return r2.Vec{}
	case i < len(s.nodes):
		n := s.nodes[i]
		return r2.Add(s.rows[n.row], r2.Scale(float64(n.sign), s.columns[n.column]))
	default:
		return s.loose[i-len(s.nodes)]
	}
}

// signedWaveVector returns the wave vector that a sample stands for.
func (s *sampling) signedWaveVector(sample int) r2.Vec {
	k := s.waveVector(sample)
	if i := sample - firstNode; i >= 0 && i < len(s.nodes) {
		return r2.Scale(float64(s.nodes[i].side), k)
	}
	return k
}

func (s *sampling) addLoose(k r2.Vec, n needs) {
	s.add(s.len(), n)
	s.loose = append(s.loose, k)
}

// raster is a grid over k that is its own image through 0: cells i and len − 1 − i are opposite.
// A line is folded into rows like a plane, so that its array factor is a product of matrices too.
type raster struct {
	half, height int    // columns on each side of 0; and rows from 0 up
	step, rise   r2.Vec // from column to column, and from row to row
	cells        []needs
}

// maxCells bounds a raster's memory.
const maxCells = 1 << 21

func (r *raster) waveVector(cell int) r2.Vec {
	row, column := cell/(2*r.half)-(r.height-1), cell%(2*r.half)-r.half
	return r2.Add(r2.Scale(float64(column)+0.5, r.step), r2.Scale(float64(row), r.rise))
}

// covers reports whether the cells on all sides of a wave vector ask as much as n.
func (r *raster) covers(k r2.Vec, n needs) bool {
	first := int(math.Floor(k.X/r.step.X-0.5)) + len(r.cells)/2
	around := []int{first, first + 1}
	if r.rise.Y > 0 {
		below := first + int(math.Floor(k.Y/r.rise.Y))*2*r.half
		above := first + int(math.Ceil(k.Y/r.rise.Y))*2*r.half
		around = []int{below, below + 1, above, above + 1}
	}
	return !slices.ContainsFunc(around, func(i int) bool { return i < 0 || i >= len(r.cells) || !r.cells[i].covers(n) })
}

// lobe returns the width of a sidelobe along each axis of k.
func (s *scene) lobe() r2.Vec {
	const leastAperture = 2 // wavelengths; a smaller array is sampled for its mask's sake
	element, _ := s.Array.Shared()
	width := func(size float64) float64 { return 1 / max(size+element.Extent(), leastAperture) }
	return r2.Vec{X: width(s.size.X), Y: width(s.size.Y)}
}

// reach returns the largest wave vector of any view, along each axis.
func (s *scene) reach() (reach r2.Vec) {
	for _, v := range s.views(1, 2) {
		shift := s.flatten(v.shift)
		reach = r2.Vec{X: max(reach.X, v.ratio+math.Abs(shift.X)), Y: max(reach.Y, v.ratio+math.Abs(shift.Y))}
	}
	return reach
}

// finestDensity returns the most samples to a lobe that a raster has room for.
func (s *scene) finestDensity() float64 {
	lobe, reach := s.lobe(), s.reach()
	if s.isLine() {
		return maxCells * lobe.X / (2 * reach.X)
	}
	return math.Sqrt(maxCells * lobe.X * lobe.Y / (4 * reach.X * reach.Y))
}

func (s *scene) newRaster(density float64) *raster {
	step, reach := r2.Scale(1/density, s.lobe()), s.reach()
	r := &raster{step: r2.Vec{X: step.X}}
	if s.isLine() {
		r.half = dense.Pad(int(math.Sqrt(reach.X/step.X/2)) + 1)
		r.rise = r2.Scale(float64(2*r.half), r.step)
		r.height = int(reach.X/r.rise.X+0.5) + 1
	} else {
		r.half = int(reach.X/step.X) + 1
		r.rise = r2.Vec{Y: step.Y}
		r.height = int(reach.Y/step.Y) + 1
	}
	r.cells = make([]needs, 2*r.half*(2*r.height-1))
	return r
}

// The most look-ups of the mask that one sampling makes, which decides how many frequencies stand for a band.
const (
	maxCellLookups   = 8_000_000
	maxBorderLookups = 500_000
)

// sample returns the mask at a number of samples to a lobe. It is incomplete once ctx has ended.
func (s *scene) sample(ctx context.Context, density float64) *sampling {
	density = min(density, s.finestDensity())
	r, lobe := s.newRaster(density), s.lobe()
	step := lobe.X / density
	if !s.isLine() {
		step = min(step, lobe.Y/density)
	}
	views := s.views(step, maxCellLookups/(len(r.cells)*len(s.Conditions)))
	const lookupCost = 1000 // in floating-point operations
	parallel.Split(len(r.cells), 1, lookupCost*float64(len(r.cells)*len(views)), func(from, to int) {
		for cell := from; cell < to && ctx.Err() == nil; cell++ {
			for i := range views {
				r.cells[cell].add(s.needsAt(&views[i], r.waveVector(cell)))
			}
		}
	})
	if s.layers < 2 { // real weights give |A(−k)| = |A(k)|
		for cell := range r.cells {
			r.cells[cell].add(r.cells[len(r.cells)-1-cell])
		}
	}
	samples := &sampling{lobe: lobe}
	s.addNodes(samples, r)
	s.addBorders(ctx, samples, r, step)
	s.addSpots(samples)
	return samples
}

// addNodes lists the cells of which something is asked.
func (s *scene) addNodes(samples *sampling, r *raster) {
	var columns, rows int32
	for cell := len(r.cells) / 2; cell < len(r.cells); cell++ {
		n := node{column: int32(cell%(2*r.half) - r.half), row: int32(cell/(2*r.half) - (r.height - 1)), sign: 1}
		if n.column < 0 {
			n.column, n.sign = -1-n.column, -1
		}
		for i, asked := range []needs{r.cells[cell], r.cells[len(r.cells)-1-cell]}[:max(1, s.layers)] {
			if asked == (needs{}) {
				continue
			}
			n.side = float32(1 - 2*i)
			samples.add(samples.len(), asked)
			samples.nodes = append(samples.nodes, n)
			columns, rows = max(columns, n.column+1), max(rows, n.row+1)
		}
	}
	for i := range columns {
		samples.columns = append(samples.columns, r2.Scale(float64(i)+0.5, r.step))
	}
	for j := range rows {
		samples.rows = append(samples.rows, r2.Scale(float64(j), r.rise))
	}
}

// maxLooseEntries bounds the number of loose samples times that of elements, at 16 bytes an entry.
const maxLooseEntries = 1 << 23

// wave is what is asked at a wave vector.
type wave struct {
	k r2.Vec
	needs
}

// addBorders adds the points of the regions' borders that ask more than the cells round them do.
func (s *scene) addBorders(ctx context.Context, samples *sampling, r *raster, step float64) {
	var waves []wave
	domain := s.Mask.Domain
	pointsPerView := len(s.Mask.Regions)*int(2*math.Pi/step) + 1
	for _, v := range s.views(step, maxBorderLookups/(pointsPerView*len(s.Conditions))) {
		for i := 0; i < len(v.Regions) && ctx.Err() == nil; i++ {
			for _, at := range pointsAlong(v.Regions[i].Curves(domain), step/v.ratio/domain.Unit()) {
				direction := domain.Direction(at)
				k := s.waveVector(&v, direction)
				n := s.needsOf(&v, &v.Regions[i], at, direction)
				if n != (needs{}) && !r.covers(k, n) {
					waves = append(waves, wave{k, n})
				}
			}
		}
	}
	const rounding = 1e-8
	waves = s.merged(waves, rounding)
	for within := step / 4; len(waves)*s.Array.Len() > maxLooseEntries; within *= math.Sqrt2 {
		waves = s.merged(waves, within)
	}
	for _, w := range waves {
		samples.addLoose(w.k, w.needs)
	}
}

// merged keeps the first wave in each square of a grid, and gives it the needs of the others there.
func (s *scene) merged(waves []wave, within float64) (kept []wave) {
	index := map[r2.Vec]int{}
	for _, w := range waves {
		square := r2.Vec{X: math.Round(w.k.X / within), Y: math.Round(w.k.Y / within)}
		if lowerHalf := square.Y < 0 || square.Y == 0 && square.X < 0; lowerHalf && s.layers < 2 {
			square = r2.Scale(-1, square)
		}
		if i, taken := index[square]; taken {
			kept[i].add(w.needs)
			continue
		}
		index[square] = len(kept)
		kept = append(kept, w)
	}
	return kept
}

// pointsAlong returns points no more than a step apart on some curves, with their ends.
func pointsAlong(curves []mask.Curve, step float64) (points []mask.Point) {
	for _, c := range curves {
		steps := 4 * math.Ceil(max(c.Length()/step, 1)/4) // a closed curve keeps a point on each axis
		for k := 0.0; k <= steps; k++ {
			points = append(points, c.At(k/steps))
		}
	}
	return points
}

// addSpots adds the nulls and the further beams, and what the goal and the limits ask of free weights.
func (s *scene) addSpots(samples *sampling) {
	first := s.nominal()
	for _, spot := range spotsOf(s.Mask) {
		direction := s.Mask.Domain.Direction(spot.at)
		gain := first.scale * elementGain(first.Condition, mask.Co, direction)
		samples.addLoose(s.waveVector(first, direction), spot.through(gain))
	}
	if s.layers == 0 {
		return
	}
	kind := s.Goal.Kind
	wantsGain := kind == problem.Norm || kind == problem.Directivity || kind == problem.Gain
	switch {
	case s.reference == toNorm && wantsGain:
		samples.goal = append(samples.goal, demand{sample: beamSample, kind: floor, weight: 1})
	case s.reference == toNorm:
		samples.add(beamSample, needs{floor: s.beamLevel}.through(elementGain(first.Condition, mask.Co, first.Aim)))
	case wantsGain && kind != problem.Gain:
		samples.add(normSample, needs{goal: 1})
	}
	if s.reference != toNorm && s.Limits.WeightPower > 0 {
		samples.add(normSample, needs{ceiling: 1 / math.Sqrt(s.Limits.WeightPower)}.through(first.scale))
	}
}
