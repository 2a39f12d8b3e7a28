package shaped

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/quadrature"
	"beamstudio/core/mask"
)

// Every limit on |F| is linear in the power pattern P = |F|², and P is linear in W = wwᴴ. This file lists
// those linear limits. Whatever they cannot say is left out, so that their optimum is always a bound.

// relaxation is the solution of the problem in P.
type relaxation struct {
	infeasible   bool
	value, bound float64      // of the aim, as amplitudes
	weights      []complex128 // a start, or the answer
	complete     bool         // nothing was left out, and the weights have this very P
}

// powerLimit is sign·(Σ rule's weights·P(direction) + norm·‖w‖²) ≤ constant + elastic·τ,
// where τ is the square of the aim's value over its unit.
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
	return mask.Amplitude(l.side.Level(l.region).At(d, at)) * l.height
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

// powerProblem is an aim, written in P.
type powerProblem struct {
	*convex.Problem
	scale     peaks.Scale
	unit      float64
	pointwise []pointLimit
	others    []powerLimit
	complete  bool
}

// nullDepth stands for an exact null, which would leave P no interior: −80 dB on the main beam.
const nullDepth = 1e-4

// newPowerProblem returns nil for an aim that P cannot express. unit is the aim's expected value, or 0.
func newPowerProblem(p *convex.Problem, aim *convex.Aim, unit float64) *powerProblem {
	m, level := &p.Mask, mainLevel(&p.Mask)
	if unit == 0 {
		spread := level / math.Sqrt(float64(p.Array.Len()))
		unit = map[convex.Goal]float64{
			convex.Minimax: level / 20, convex.Norm: spread, convex.Variance: spread * mask.Amplitude(p.NoiseDB),
			convex.Directivity: spread, convex.Ceilings: 1, convex.LastCeiling: 1,
		}[aim.Goal]
	}
	q := &powerProblem{Problem: p, scale: peaks.ScaleOf(p.Array, m.Domain), unit: unit}
	q.complete = len(p.Errors.Elements) == 0 && !p.Boxes && p.MaxAmplitude == 0 && len(m.Nulls) == 0 && len(m.Beams) <= 1
	for i := range m.Regions {
		r := &m.Regions[i]
		q.complete = q.complete && r.Eta == 0
		for _, side := range gauge.SidesOf(r) {
			if role := aim.Treats(m, i, side); side == gauge.Objective && len(r.Target) > 0 && role != convex.Ignored {
				return nil
			} else if role != convex.Ignored {
				q.pointwise = append(q.pointwise, pointLimit{r, side, role, aim.Allowed(role, side, unit)})
			}
		}
		if role := aim.Treats(m, i, gauge.Upper); r.MeanDB != nil {
			q.others = append(q.others, under(quadrature.Over(r, q.scale, p.Grid), mask.Amplitude(*r.MeanDB)*aim.Allowed(role, gauge.Upper, unit), role))
		}
	}
	for _, b := range m.Beams {
		gain, at := mask.Amplitude(b.GainDB), single(m.Domain.Direction(b.At))
		q.complete = q.complete && b.Eta == 0
		q.others = append(q.others, under(at, gain+max(b.Tolerance, 1e-6*gain), convex.Fixed))
		if least := gain - max(b.Tolerance, 1e-6*gain); least > 0 {
			floor := under(at, least, convex.Fixed)
			floor.sign, floor.constant = -1, -1
			q.others = append(q.others, floor)
		}
	}
	for _, n := range m.Nulls {
		q.others = append(q.others, under(single(m.Domain.Direction(n.At)), max(n.Tolerance, nullDepth*level), convex.Fixed))
	}
	if p.WeightPower > 0 {
		q.others = append(q.others, powerLimit{norm: 1 / p.WeightPower, sign: 1, constant: 1})
	}
	if !q.addGoal(aim.Goal) {
		return nil
	}
	return q
}

func (q *powerProblem) addGoal(goal convex.Goal) (ok bool) {
	var rule quadrature.Rule
	norm := 0.0
	switch goal {
	case convex.Norm:
		norm = 1
	case convex.Variance:
		norm = math.Pow(10, q.NoiseDB/10)
		for _, at := range q.Interferers {
			rule.Directions, rule.Weights = append(rule.Directions, q.Mask.Domain.Direction(at)), append(rule.Weights, 1)
		}
	case convex.Directivity:
		if rule, ok = quadrature.Sphere(q.Array); !ok {
			return false
		}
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
	return mask.Amplitude(db)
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

// violated returns the limits at the peaks where a power pattern passes them, and the worst miss, as a fraction of P.
func (q *powerProblem) violated(ctx context.Context, power func(dst []float64, directions []r3.Vec), tau, tolerance float64) (limits []powerLimit, worst float64) {
	d := q.Mask.Domain
	for i := range q.pointwise {
		l, allowed := &q.pointwise[i], 1.0
		if l.role == convex.Elastic {
			allowed = tau
		}
		scan := &peaks.Search{Scale: q.scale, PerLobe: 6, Height: func(dst []float64, at []mask.Point) {
			directions := make([]r3.Vec, len(at))
			for k, point := range at {
				directions[k] = d.Direction(point)
			}
			power(dst, directions)
			for k, point := range at {
				level := l.level(d, point)
				if dst[k] /= level * level * allowed; l.side == gauge.Lower {
					dst[k] = 2 - dst[k]
				}
			}
		}}
		for _, peak := range scan.Within(ctx, l.region, q.Grid) {
			if worst = max(worst, peak.Height-1); peak.Height > 1+tolerance/4 {
				limits = append(limits, l.at(d, peak.At))
			}
		}
	}
	return limits, worst
}
