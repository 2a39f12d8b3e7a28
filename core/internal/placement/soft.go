package placement

import "math"

const (
	// limitPrice is how many dB of the goal one dB of a missed limit costs at most. A penalty of this form is exact
	// once the price passes the limit's multiplier.
	limitPrice = 30
	// negligible is the share of the largest term below which a term of a soft maximum is left out.
	negligible = 1e-7
)

// softCost is the smooth stand-in for a score. With smax(r) = log(Σ r²ᵖ)/2p, which passes log max r by little
// when the sharpness p is large, it is smax(goal) + price·smax(1, limits); with no goal it is smax(limits).
type softCost struct {
	squarings int // p = 2^squarings
	ratios    []float64
	pulls     []pull
}

func (c *softCost) sharpness() float64 { return math.Ldexp(1, c.squarings) }

// evaluate returns the cost of a transform's powers, and sets the pulls.
func (c *softCost) evaluate(t *transform) float64 {
	c.pulls = c.pulls[:0]
	var cost float64
	if len(t.goal) == 0 {
		cost = c.addMaximum(t.limits, t.powers, 0, 1)
	} else {
		price := min(limitPrice, c.sharpness()/2)
		cost = c.addMaximum(t.goal, t.powers, 0, 1) + c.addMaximum(t.limits, t.powers, 1, price)
	}
	if t.reference != absolute {
		var total float64
		for _, p := range c.pulls {
			total += p.slope
		}
		c.pulls = append(c.pulls, pull{t.referenceSample(), -total})
	}
	return cost
}

// addMaximum returns price·smax of some demands' ratios and of one more, the least, and appends its pulls.
func (c *softCost) addMaximum(list []demand, powers []float64, least, price float64) float64 {
	c.ratios = c.ratios[:0]
	top := max(least, silent*silent)
	for i := range list {
		ratio := list[i].squaredRatio(powers[list[i].sample])
		c.ratios = append(c.ratios, ratio)
		if ratio > top {
			top = ratio
		}
	}
	raised := func(share float64) float64 {
		for range c.squarings {
			share *= share
		}
		return share
	}
	cutoff, scale := top*math.Pow(negligible, 1/c.sharpness()), 1/top
	sum, first := raised(least*scale), len(c.pulls)
	for i, ratio := range c.ratios {
		if ratio > cutoff {
			term, d := raised(ratio*scale), &list[i]
			sum += term
			c.pulls = append(c.pulls, pull{d.sample, term * d.elasticity(powers[d.sample])})
		}
	}
	sum = max(sum, 1) // it is less only where every ratio is 0
	share := price / sum
	for i := first; i < len(c.pulls); i++ {
		c.pulls[i].slope *= share
	}
	return price * (math.Log(top) + math.Log(sum)/c.sharpness()) / 2
}
