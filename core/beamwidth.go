package core

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"

	"beamstudio/core/design"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// outsideBeam returns the beamwidth goal's region.
func outsideBeam(d *design.Design, halfWidth float64) mask.Region {
	at := d.Mask.Beams[0].At
	shape := mask.Shape{Kind: mask.Circle, Centre: at, Radius: halfWidth}
	if d.Mask.Domain.IsCut() {
		shape = mask.Shape{Kind: mask.Span, From: at.X - halfWidth, To: at.X + halfWidth}
	}
	return mask.Region{Name: "outside the beam", Shape: shape, Outside: true, Upper: mask.Flat(d.Goal.SidelobeDB)}
}

// beamwidthMask returns a design's mask with the beamwidth goal's region added last.
func beamwidthMask(d *design.Design, halfWidth float64) mask.Mask {
	m := d.Mask.Clone()
	m.Regions = append(m.Regions, outsideBeam(d, halfWidth))
	return m
}

// halfWidthIn returns the half-width of a mask from beamwidthMask.
func halfWidthIn(m mask.Mask) float64 {
	shape := m.Regions[len(m.Regions)-1].Shape
	return tidy(shape.Radius + (shape.To-shape.From)/2)
}

// tidy removes the rounding error of a sum or product of short decimals.
func tidy(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 11, 64), 64)
	return rounded
}

// widths is the half-widths that may be tried: the multiples 1…last of a resolution.
type widths struct {
	resolution float64
	last       int
}

func (w widths) at(index int) float64 { return tidy(float64(index) * w.resolution) }

func widthsOf(d *design.Design) widths {
	at, domain := d.Mask.Beams[0].At, d.Mask.Domain
	low, high := domain.Range()
	resolution, widest := 0.01, max(at.X-low, high-at.X) // beyond the widest, nothing is left of the domain
	switch domain {
	case mask.Azimuth:
		widest = 180
	case mask.UV:
		resolution, widest = 1e-4, 1+math.Hypot(at.X, at.Y)
	case mask.UVSquare:
		resolution, widest = 1e-4, math.Hypot(1+math.Abs(at.X), 1+math.Abs(at.Y))
	}
	resolution, widest = cmp.Or(d.Goal.Resolution, resolution), min(widest, cmp.Or(d.Goal.MaxHalfWidth, widest))
	return widths{resolution, int(max(1, min(1e9, math.Floor(widest/resolution+1e-6))))}
}

// bracket holds the narrowest half-width: it is above index low, and at most index high.
type bracket struct {
	low, high     int
	lowDB, highDB float64 // by how much the level was missed there; NaN at an end that has not been tried
	streak        int     // steps in a row that have moved the same end: negative for low
}

// next returns the index to try. A main lobe's depth in dB grows about in step with its width, so a straight
// line through the known levels is a better guess than the middle, which is the fallback.
func (b *bracket) next(depthDB float64) int {
	low, high := float64(b.low), float64(b.high)
	guess := (low + high) / 2
	switch {
	case math.IsNaN(b.highDB):
		guess = low * min(max(depthDB/max(depthDB-b.lowDB, 1), 1+0.02*math.Pow(3, float64(-b.streak))), 2)
	case b.streak > 2 || b.streak < -2 || math.IsInf(b.lowDB, 1):
	case math.IsNaN(b.lowDB):
		guess = high * min(max(depthDB/(depthDB-b.highDB), 0.5), 0.98)
	case b.lowDB > b.highDB:
		guess = low + (high-low)*b.lowDB/(b.lowDB-b.highDB)
	}
	return min(max(int(math.Round(guess)), b.low+1), b.high-1)
}

// narrowest finds the narrowest half-width by bisection, and then the least weights that reach it.
// Each step minimises the level outside the beam, but only until it is known to be over or under the limit.
func (s *synthesis) narrowest(ctx context.Context) (*Result, error) {
	d, w := s.design, widthsOf(s.design)
	// A Chebyshev pattern, the best on a line, falls through a ratio R in acosh(R)/π lobes.
	beam := d.Mask.Beams[0]
	depthDB := max(beam.GainDB-d.Goal.SidelobeDB, 0) + 6
	lobe := peaks.ScaleOf(s.problem.Array, d.Mask.Domain).LobeAt(beam.At)
	index := min(max(int(lobe*depthDB*math.Ln10/20/math.Pi/w.resolution), 1), w.last)
	s.problem.Mask.Regions = append(s.problem.Mask.Regions, outsideBeam(d, w.at(index)))
	e, err := s.newEngine(s.problem)
	if err != nil {
		return nil, err
	}
	b, proven := bracket{high: w.last + 1, lowDB: math.NaN(), highDB: math.NaN()}, 0
	var steps []Step
	var best *convex.Solution
	for ; b.high-b.low > 1; index = b.next(depthDB) {
		left := math.Log(float64(b.high-b.low)) / math.Log(float64(w.last+1))
		s.begin(fmt.Sprintf("half-width between %g and %g", w.at(b.low), w.at(min(b.high, w.last))), 0.85*(1-0.9*left))
		var found *convex.Solution
		if e, found, err = s.probe(ctx, e, w.at(index)); err != nil {
			return s.stoppedAt(ctx, err, best, beamwidthMask(d, w.at(b.high)), steps)
		}
		met := reaches(found)
		switch {
		case met:
			b.high, b.highDB, b.streak, best = index, min(mask.DB(found.Estimate), 0), max(b.streak, 0)+1, found
		case found.Infeasible && best == nil: // the other limits conflict, at any width
			b.low = w.last
		default:
			b.low, b.lowDB, b.streak = index, max(mask.DB(found.Estimate), 0), min(b.streak, 0)-1
			if found.Bound > 1 {
				proven = index
			}
		}
		steps = append(steps, Step{Value: w.at(index), Feasible: met, Low: w.at(b.low), High: w.at(min(b.high, w.last))})
	}
	r, err := s.atWidth(ctx, e, w.at(min(b.high, w.last)), best)
	if err != nil {
		return s.stoppedAt(ctx, err, best, beamwidthMask(d, w.at(b.high)), steps)
	}
	if r.Steps = steps; r.Status.Met() {
		if caveat := s.safeBoundCaveat(); caveat != "" {
			r.Warnings = append(r.Warnings, caveat)
		} else if r.Bound = new(min(w.at(proven), r.Objective)); proven >= min(b.high, w.last)-1 {
			r.Status = Optimal
		} else if proven == 0 {
			r.Bound = nil
		}
	}
	return r, nil
}

func reaches(found *convex.Solution) bool {
	return found.Holds() && found.Bound <= 1 && found.Value <= 1+8e-4
}

// probe tries a half-width. The engine is scaled for the widths before, so where it settles nothing a new one takes over.
func (s *synthesis) probe(ctx context.Context, e engine, halfWidth float64) (engine, *convex.Solution, error) {
	aim, outside := convex.Aim{Goal: convex.LastCeiling, Threshold: 1}, outsideBeam(s.design, halfWidth)
	e.ReshapeLast(outside.Shape)
	found, err := e.Solve(ctx, aim)
	if _, free := e.(freeEngine); err != nil || free || reaches(found) || !found.Infeasible && found.Bound > 1 {
		return e, found, err
	}
	s.problem.Mask.Regions[len(s.problem.Mask.Regions)-1] = outside
	if e, err = s.newEngine(s.problem); err != nil {
		return nil, nil, err
	}
	found, err = e.Solve(ctx, aim)
	return e, found, err
}

// atWidth returns the least weights that reach a half-width. known, if not nil, reaches it already.
func (s *synthesis) atWidth(ctx context.Context, e engine, halfWidth float64, known *convex.Solution) (*Result, error) {
	m, aim := beamwidthMask(s.design, halfWidth), convex.Aim{Goal: convex.Norm}
	e.ReshapeLast(m.Regions[len(m.Regions)-1].Shape)
	s.problem.Mask.Regions[len(m.Regions)-1] = m.Regions[len(m.Regions)-1]
	s.begin(fmt.Sprintf("least weights at a half-width of %g", halfWidth), 0.95)
	if known != nil {
		aim.Rise = max(1, known.Value)
		if r, _, err := s.solveAndMeasure(ctx, e, aim, m); err != nil || r != nil && r.Status.Met() {
			return r, err
		}
		if r, err := measure(ctx, s.design, s.problem.Array, m, known.Weights); err != nil || r.Status.Met() {
			return r, err
		}
	}
	r, _, err := s.closest(ctx, e, aim, m)
	return r, err
}

// quickToMeasureLobes is the most lobes whose pattern is still measured after a stop, which must answer at once.
const quickToMeasureLobes = 4096

// stoppedAt returns a search's best weights so far if it was cancelled, they meet the mask and they
// are quick to measure. Otherwise it returns the error that ended the search.
func (s *synthesis) stoppedAt(ctx context.Context, cause error, best *convex.Solution, m mask.Mask, steps []Step) (*Result, error) {
	lobe := peaks.ScaleOf(s.problem.Array, m.Domain).Lobe
	if ctx.Err() == nil || best == nil || len(best.Weights) > quickToMeasure || !m.Domain.IsCut() && 4/(lobe.X*lobe.Y) > quickToMeasureLobes {
		return nil, cause
	}
	r, err := measure(context.WithoutCancel(ctx), s.design, s.problem.Array, m, best.Weights)
	if err != nil || !r.Status.Met() {
		return nil, cause
	}
	r.Steps, r.Stopped = steps, true
	return r, nil
}
