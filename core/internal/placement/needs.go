package placement

import (
	"math"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// needs is what is asked of an amplitude a at one sample. A field that is 0 asks nothing.
type needs struct {
	ceiling float64 // a·ceiling ≤ 1
	floor   float64 // floor/a ≤ 1
	goal    float64 // a·goal is pushed down
	// |a − target|·miss is pushed down.
	target, miss float64
}

// add makes n the stricter of itself and other. Of two targets it keeps the more heavily weighted.
func (n *needs) add(other needs) {
	n.ceiling = max(n.ceiling, other.ceiling)
	n.floor = max(n.floor, other.floor)
	n.goal = max(n.goal, other.goal)
	if other.miss > n.miss {
		n.target, n.miss = other.target, other.miss
	}
}

// covers reports whether n asks, to a few thousandths of a dB, all that other does.
func (n *needs) covers(other needs) bool {
	const nearly = 0.9995
	return n.ceiling >= nearly*other.ceiling && n.floor >= nearly*other.floor &&
		n.goal >= nearly*other.goal && n.miss >= nearly*other.miss
}

// guardFor returns the factor by which limits are tightened, for the peaks between the fine samples.
func guardFor(oneDimension bool) float64 {
	const onCutDB, inSpaceDB = 0.01, 0.06
	if oneDimension {
		return mask.Amplitude(onCutDB)
	}
	return mask.Amplitude(inSpaceDB)
}

// guarded returns the needs with their limits tightened by a factor.
func (n needs) guarded(factor float64) needs {
	n.ceiling *= factor
	n.floor *= factor
	return n
}

// through turns needs of gain·a into needs of a.
func (n needs) through(gain float64) needs {
	return needs{
		ceiling: n.ceiling * gain, floor: n.floor / gain, goal: n.goal * gain,
		target: n.target / gain, miss: n.miss * gain,
	}
}

// regionNeeds returns what a region asks of |F| at a point, for weights of about a given norm.
// A limit on the mean is taken as a ceiling, which is stricter.
func regionNeeds(p *problem.Problem, r *mask.Region, at mask.Point, norm float64) (n needs) {
	level := func(l mask.Level) float64 { return mask.Amplitude(r.LevelAt(l, p.Mask.Domain, at)) }
	if len(r.Upper) > 0 {
		const leastShare = 0.01 // of a ceiling that the allowance for errors leaves
		n.ceiling = 1 / max(level(r.Upper)-r.Eta*norm, leastShare*level(r.Upper))
	}
	if r.MeanDB != nil {
		n.ceiling = max(n.ceiling, mask.Amplitude(-*r.MeanDB))
	}
	if len(r.Lower) > 0 {
		n.floor = level(r.Lower) + r.Eta*norm
	}
	switch {
	case !r.Objective || p.Goal.Kind != problem.Minimax:
	case len(r.Target) > 0:
		n.target, n.miss = level(r.Target), 1/level(r.Offset)
	default:
		n.goal = 1 / level(r.Offset)
	}
	return n
}

// spot is a null, or a beam that the weights' scale does not serve.
type spot struct {
	at mask.Point
	needs
}

// exactShare is the share of the beam's level within which the search holds a beam or null that has no tolerance.
const exactShare = 1e-3

// spotsOf returns what the nulls and the beams after the first ask of |F|.
func spotsOf(m mask.Mask) (spots []spot) {
	least := exactShare * beamLevel(m)
	for _, null := range m.Nulls {
		tolerance := null.Tolerance
		if tolerance == 0 {
			tolerance = least
		}
		spots = append(spots, spot{null.At, needs{ceiling: 1 / tolerance}})
	}
	for _, beam := range m.Beams[min(1, len(m.Beams)):] {
		level, tolerance := mask.Amplitude(beam.GainDB), max(beam.Tolerance, least)
		spots = append(spots, spot{beam.At, needs{ceiling: 1 / (level + tolerance), floor: max(0, level-tolerance)}})
	}
	return spots
}

// kind says how a demand's ratio follows from its sample's amplitude a.
type kind int32

const (
	ceiling kind = iota // a·weight
	floor               // weight/a
	target              // |a − level|·weight
)

// demand is one need of one sample.
type demand struct {
	sample        int32
	kind          kind
	weight, level float64
}

// squaredRatio returns the square of the demand's ratio, at a power a².
func (d *demand) squaredRatio(power float64) float64 {
	switch d.kind {
	case ceiling:
		return power * d.weight * d.weight
	case floor:
		return d.weight * d.weight / max(power, silent*silent)
	default:
		miss := (math.Sqrt(power) - d.level) * d.weight
		return miss * miss
	}
}

// elasticity returns the derivative of the logarithm of the ratio by that of the amplitude.
func (d *demand) elasticity(power float64) float64 {
	switch d.kind {
	case ceiling:
		return 1
	case floor:
		return -1
	default:
		return 1 / (1 - d.level/math.Sqrt(power))
	}
}

// demands are the ratios that the goal pushes down, and those that must not pass 1.
type demands struct{ goal, limits []demand }

func (d *demands) add(sample int, n needs) {
	put := func(list *[]demand, k kind, weight, level float64) {
		if weight > 0 {
			*list = append(*list, demand{int32(sample), k, weight, level})
		}
	}
	put(&d.limits, ceiling, n.ceiling, 0)
	put(&d.limits, floor, n.floor, 0)
	put(&d.goal, ceiling, n.goal, 0)
	put(&d.goal, target, n.miss, n.target)
}

// score ranks layouts by their largest ratios: first by whether they hold the limits, and then by the goal.
type score struct{ limit, goal float64 }

// noScore is beaten by every layout.
var noScore = score{math.Inf(1), math.Inf(1)}

func (s score) holds() bool { return s.limit <= 1 }

func (s score) beats(other score) bool {
	if !s.holds() || !other.holds() || s.goal == other.goal {
		return s.limit < other.limit
	}
	return s.goal < other.goal
}

// rate returns the score of the samples' powers.
func (d *demands) rate(powers []float64) score {
	largest := func(list []demand) (top float64) {
		for i := range list {
			top = max(top, list[i].squaredRatio(powers[list[i].sample]))
		}
		return math.Sqrt(top)
	}
	return score{limit: largest(d.limits), goal: largest(d.goal)}
}
