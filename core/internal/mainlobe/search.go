package mainlobe

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/lobes"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/mask"
)

const (
	firstWidening = 1.2  // over the Chebyshev size: that of a Taylor pattern's first null, about
	widening      = 1.15 // from one size to the next, while there is no bracket
	closeEnough   = 1.02 // the bracket's ratio at the end
	leastGainDB   = 0.02 // of the objective, for a wider gap to be worth trying
	maxSolves     = 14
)

// bracket holds the size of the gap: at low the mask is missed or the gap is clear, and at high a sidelobe stands in it.
type bracket struct {
	edges
	low, high float64

	best    *search.Finding // that meets the mask with a clear gap
	closest *search.Finding // of the others, the one that needs the least rise of the ceilings
	riseDB  float64         // that rise, with any sidelobes in its gap counted
}

// Around returns the search that finds the edge, for one that needs it given.
func Around(inner search.Search) search.Search {
	return func(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
		const shareLeft = 0.6 // of the progress, after each solve
		b := &bracket{edges: edgesOf(p), high: widest}
		size := firstWidening * b.chebyshev()
		for solve := 1.0; solve <= maxSolves && b.high > closeEnough*b.low; solve++ {
			until := 1 - math.Pow(shareLeft, solve)
			meter.Begin(fmt.Sprintf("the main lobe's edge, try %g", solve), until)
			found, err := inner(ctx, b.with(size), meter.Part(until))
			if err != nil {
				return nil, err
			}
			size = b.narrow(ctx, found, size)
		}
		return b.conclude(ctx)
	}
}

// narrow moves an end of the bracket to a size that has been tried, and returns the next to try.
// It closes the bracket where no other size could do better.
func (b *bracket) narrow(ctx context.Context, found *search.Finding, size float64) (next float64) {
	wider := min(size*widening, (size+b.high)/2)
	if !found.Met() {
		if inGap := b.offer(ctx, found); inGap && b.best == nil {
			b.high = size
			return max(size/widening, (b.low+size)/2)
		}
		b.low = size
		return wider
	}
	if clearTo := b.clearUpTo(ctx, found.Weights); clearTo < size {
		b.offer(ctx, found)
		b.high = size
		return max(clearTo, (3*b.low+size)/4)
	}
	gained := b.best == nil || math.Abs(found.Objective-b.best.Objective) > leastGainDB
	b.best, b.low = found, size
	if !gained || found.Stopped || !b.binds(found) {
		b.high = size
	}
	return wider
}

// offer keeps a finding if it is the closest so far. It reports whether the worst of it is a sidelobe in its gap.
func (b *bracket) offer(ctx context.Context, found *search.Finding) (inGap bool) {
	riseDB, suffices := found.RiseDB()
	if !suffices {
		riseDB = math.Inf(1)
	}
	lobeDB := b.worstSidelobeDB(ctx, found.Weights)
	inGap = lobeDB > riseDB+gauge.ToleranceDB
	riseDB = max(riseDB, lobeDB)
	if b.closest == nil || riseDB <= b.riseDB {
		b.closest, b.riseDB = found, riseDB
	}
	return inGap
}

// worstSidelobeDB returns by how much the sidelobes of some weights pass the ceiling, wherever they stand; or 0.
func (e edges) worstSidelobeDB(ctx context.Context, weights []complex128) (db float64) {
	p := e.problem
	l := lobes.Find(ctx, gauge.Of(ctx, p.Array, p.Mask.Domain, weights), p.Mask)
	if l == nil {
		return 0
	}
	for _, top := range l.Tops() {
		if over := mask.DB(top.Height / e.ceiling(top.At)); over > db && l.IsSidelobe(top) {
			db = over
		}
	}
	return db
}

// binds reports whether the pattern touches the ceiling at the edge, so that a wider gap might help.
func (e edges) binds(found *search.Finding) bool {
	const samples, touching = 64, 0.98
	p := found.Problem
	if !p.Plain() {
		return true
	}
	d := p.Mask.Domain
	g := gauge.Of(context.Background(), p.Array, p.Mask.Domain, found.Weights)
	gap := mask.Region{Shape: p.Mask.Regions[slices.IndexFunc(e.problem.Mask.Regions, isSidelobes)].Shape}
	var points []mask.Point
	for _, c := range gap.Curves(d) {
		for i := range samples + 1 {
			if !d.IsCut() || i%samples == 0 {
				points = append(points, c.At(float64(i)/samples))
			}
		}
	}
	for i, f := range g.Field(points...) {
		if cmplx.Abs(f) > touching*e.ceiling(points[i]) {
			return true
		}
	}
	return false
}

// conclude returns the best finding or, with none, the closest. Another edge might do better, so nothing is proven.
func (b *bracket) conclude(ctx context.Context) (*search.Finding, error) {
	found := b.best
	if found == nil {
		found = b.closest
	}
	if ownDB, _ := found.RiseDB(); b.best == nil && !math.IsInf(b.riseDB, 1) && (found.Met() || b.riseDB > ownDB+gauge.ToleranceDB) {
		return b.withOwnEdge(ctx, found.Weights)
	}
	if d := found.Diagnosis; d != nil && d.Obstacle == search.Ceilings {
		d.Certified = false
	}
	found.Evidence = search.Evidence{Cap: found.Cap}
	return found, ctx.Err()
}

// withOwnEdge measures weights that have a sidelobe in their gap against the edge of their own main lobe.
func (b *bracket) withOwnEdge(ctx context.Context, weights []complex128) (*search.Finding, error) {
	m, err := measure.Weights(ctx, Reached(ctx, b.problem, weights), weights)
	if err != nil {
		return nil, err
	}
	found := &search.Finding{Measurement: m}
	if !m.Met() {
		found.Diagnosis = &search.Diagnosis{Obstacle: search.Ceilings, Factor: mask.Amplitude(b.riseDB), WithoutLimits: math.Inf(1)}
	}
	return found, nil
}
