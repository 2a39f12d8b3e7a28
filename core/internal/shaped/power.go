package shaped

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// Every limit on |F| is linear in the power pattern P = |F|², and P is linear in W = wwᴴ. This file lists
// those linear limits, for the first beam's co-polar pattern at the design's frequency and with any weights.
// Whatever they cannot say is left out, so that their optimum is always a bound.

// relaxation is the solution of the problem in P.
type relaxation struct {
	infeasible   bool
	value, bound float64      // of the subproblem, as amplitudes
	sensitivity  float64      // as in a convex.Solution
	weights      []complex128 // a start, or the answer
	complete     bool         // nothing was left out, and the weights have this very P
}

// powerLimit is sign·(Σ rule's weights·P(direction) + norm·‖w‖²) ≤ constant + elastic·τ,
// where τ is the square of the subproblem's value over its unit.
type powerLimit struct {
	rule                    quadrature.Rule
	norm                    float64
	sign, constant, elastic float64
}

// pointLimit is the limit on one side of a region, to be imposed at any of its points.
type pointLimit struct {
	region *mask.Region
	side   gauge.Side
	role   convex.Role
	height float64 // the amplitude allowed, relative to the side's level; for an elastic limit, the unit
}

func (l *pointLimit) level(d mask.Domain, at mask.Point) float64 {
	return mask.Amplitude(l.region.LevelAt(l.side.Level(l.region), d, at)) * l.height
}

func (l *pointLimit) at(d mask.Domain, at mask.Point) powerLimit {
	limit := under(single(d.Direction(at)), l.level(d, at), l.role)
	if l.side == gauge.Lower {
		limit.sign, limit.constant = -1, -1
	}
	return limit
}

func single(r r3.Vec) quadrature.Rule {
	return quadrature.Rule{Directions: []r3.Vec{r}, Weights: []float64{1}}
}

// under returns the limit that a mean of P stays under the square of a level.
func under(rule quadrature.Rule, level float64, role convex.Role) powerLimit {
	weights := slices.Clone(rule.Weights)
	for i := range weights {
		weights[i] /= level * level
	}
	l := powerLimit{rule: quadrature.Rule{Directions: rule.Directions, Weights: weights}, sign: 1, constant: 1}
	if role == convex.Elastic {
		l.constant, l.elastic = 0, 1
	}
	return l
}

// powerProblem is a subproblem, written in P.
type powerProblem struct {
	*problem.Problem
	scale     peaks.Scale
	unit      float64
	pointwise []pointLimit
	others    []powerLimit
	complete  bool
	// strictness, where over 1, is how many times a miss of a fixed limit counts.
	strictness float64
}

// nullDepth stands for an exact null, which would leave P no interior: −80 dB on the main beam.
const nullDepth = 1e-4

// newPowerProblem returns nil for a subproblem that P cannot express. unit is the subproblem's expected value, or 0.
func newPowerProblem(p *problem.Problem, sub *convex.Subproblem, unit float64) *powerProblem {
	m, level := &p.Mask, mainLevel(&p.Mask)
	if unit == 0 {
		spread := level / math.Sqrt(float64(p.Array.Len()))
		unit = map[convex.Goal]float64{
			convex.Minimax: level / 20, convex.Norm: spread, convex.Variance: spread * mask.Amplitude(p.Goal.NoiseDB),
			convex.Directivity: spread, convex.Ceilings: 1, convex.LastCeiling: 1,
		}[sub.Goal]
	}
	q := &powerProblem{Problem: p, scale: peaks.ScaleOf(p.Array, m.Domain), unit: unit}
	unrestricted := p.Plain() && len(p.Errors.Elements) == 0 && !p.Boxes && p.Limits.MaxAmplitude == 0
	q.complete = unrestricted && len(m.Nulls) == 0 && len(m.Beams) <= 1
	for i := range m.Regions {
		if !q.addRegion(sub, i) {
			return nil
		}
	}
	for _, point := range p.Points() {
		q.addPoint(point, level)
	}
	if p.Limits.WeightPower > 0 {
		q.others = append(q.others, powerLimit{norm: 1 / p.Limits.WeightPower, sign: 1, constant: 1})
	}
	if !q.addGoal(sub.Goal) {
		return nil
	}
	return q
}

// addRegion reports false for a region with a target, which P cannot express.
func (q *powerProblem) addRegion(sub *convex.Subproblem, index int) (ok bool) {
	r := &q.Mask.Regions[index]
	q.complete = q.complete && r.Eta == 0 && r.Component != mask.Cross && r.Component != mask.Total
	if r.Component == mask.Cross { // a ceiling on the total field holds for the co-polar one too
		return true
	}
	for _, side := range gauge.SidesOf(r) {
		switch role := sub.Treats(&q.Mask, gauge.Demand{Region: index, Side: side}); {
		case role == convex.Ignored:
		case side.Pushed() && len(r.Target) > 0:
			return false
		default:
			q.pointwise = append(q.pointwise, pointLimit{r, side, role, sub.Allowed(role, side, q.unit)})
		}
	}
	if role := sub.Treats(&q.Mask, gauge.Demand{Region: index, Side: gauge.Upper}); r.MeanDB != nil {
		level := mask.Amplitude(*r.MeanDB) * sub.Allowed(role, gauge.Upper, q.unit)
		q.others = append(q.others, under(quadrature.Over(r, q.scale, q.Grid), level, role))
	}
	return true
}

// exactBeam is the share by which an exact beam may vary, so that P has an interior.
const exactBeam = 1e-6

// addPoint holds the size of a beam or a null. level is that of the main beam.
func (q *powerProblem) addPoint(point problem.Point, level float64) {
	gain, at := cmplx.Abs(point.Value), single(point.Direction)
	q.complete = q.complete && point.Eta == 0 && !point.Raised
	switch {
	case point.Raised:
	case gain == 0:
		q.others = append(q.others, under(at, max(point.Tolerance, nullDepth*level), convex.Fixed))
	default:
		room := max(point.Tolerance, exactBeam*gain)
		q.others = append(q.others, under(at, gain+room, convex.Fixed))
		if gain > room {
			floor := under(at, gain-room, convex.Fixed)
			floor.sign, floor.constant = -1, -1
			q.others = append(q.others, floor)
		}
	}
}

func (q *powerProblem) addGoal(goal convex.Goal) (ok bool) {
	var rule quadrature.Rule
	norm := 0.0
	switch goal {
	case convex.Norm:
		norm = 1
	case convex.Variance:
		norm = math.Pow(10, q.Goal.NoiseDB/10)
		for _, at := range q.Goal.Interferers {
			rule.Directions, rule.Weights = append(rule.Directions, q.Mask.Domain.Direction(at)), append(rule.Weights, 1)
		}
	case convex.Directivity:
		rule, ok = quadrature.Sphere(q.Array)
		if !ok {
			return false
		}
		q.complete = q.complete && q.Conditions[0].Cross == nil
	default:
		return goal == convex.Minimax || goal == convex.Ceilings || goal == convex.LastCeiling
	}
	l := under(rule, q.unit, convex.Elastic)
	l.norm = norm / (q.unit * q.unit)
	q.others = append(q.others, l)
	return true
}

// mainLevel returns the amplitude of the highest beam or floor.
func mainLevel(m *mask.Mask) float64 {
	db := math.Inf(-1)
	for _, b := range m.Beams {
		db = max(db, b.GainDB)
	}
	for _, r := range m.Regions {
		for _, corner := range r.Lower {
			db = max(db, corner.DB)
		}
	}
	return cmp.Or(mask.Amplitude(db), 1)
}

// firstLimits returns the limits on a first cover of the regions.
func (q *powerProblem) firstLimits(perLobe float64) []powerLimit {
	limits := slices.Clone(q.others)
	for i := range q.pointwise {
		for _, at := range q.scale.Cover(q.pointwise[i].region, perLobe, q.Grid) {
			limits = append(limits, q.pointwise[i].at(q.Mask.Domain, at))
		}
	}
	return limits
}

// powerPattern fills dst with P in some directions. It must be safe for concurrent use.
type powerPattern func(dst []float64, directions []r3.Vec)

// violated returns the limits at the peaks where a power pattern passes them, and the worst miss, as a fraction of P.
func (q *powerProblem) violated(ctx context.Context, power powerPattern, tau, tolerance float64) (limits []powerLimit, worst float64) {
	d := q.Mask.Domain
	for i := range q.pointwise {
		l, allowed, weight := &q.pointwise[i], 1.0, max(1, q.strictness)
		if l.role == convex.Elastic {
			allowed, weight = tau, 1
		}
		scan := &peaks.Search{Scale: q.scale, PerLobe: 6, Height: func(dst []float64, at []mask.Point) {
			directions := make([]r3.Vec, len(at))
			for k, point := range at {
				directions[k] = d.Direction(point)
			}
			power(dst, directions)
			for k, point := range at {
				level := l.level(d, point)
				dst[k] /= level * level * allowed
				if l.side == gauge.Lower {
					dst[k] = 2 - dst[k]
				}
			}
		}}
		for _, peak := range scan.Within(ctx, l.region, q.Grid) {
			worst = max(worst, weight*(peak.Height-1))
			if peak.Height > 1+tolerance/4/weight {
				limits = append(limits, l.at(d, peak.At))
			}
		}
	}
	return limits, worst
}
