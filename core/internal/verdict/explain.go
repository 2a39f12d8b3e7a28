package verdict

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Conflict is a part of the mask that takes a share in making it impossible.
type Conflict struct {
	Region int
	Side   pattern.Side
	At     []problem.Probe // where it presses hardest, the hardest first
	Share  float64
}

// conflictsOf gathers the multipliers by region and side, the largest share first.
func conflictsOf(p *problem.Problem, multipliers []convex.Multiplier) (conflicts []Conflict) {
	const leastShare, mostPoints, leastOfHardest = 0.02, 4, 0.2
	d, scale := p.Mask.Domain, peaks.ScaleOf(p.Array, p.Mask.Domain)
	multipliers = byPlace(multipliers, scale)
	var total float64
	var hardest []float64
	for _, m := range multipliers {
		side := pattern.Upper
		if m.Mean {
			side = pattern.Mean
		} else if m.Side == gauge.Lower {
			side = pattern.Lower
		}
		i := slices.IndexFunc(conflicts, func(c Conflict) bool { return c.Region == m.Region && c.Side == side })
		if i < 0 {
			i = len(conflicts)
			conflicts = append(conflicts, Conflict{Region: m.Region, Side: side})
			hardest = append(hardest, m.Size)
		}
		c := &conflicts[i]
		c.Share += m.Size
		total += m.Size
		near := func(known problem.Probe) bool { return d.Distance(known.At, m.At) < scale.LobeAt(known.At)/2 }
		if !m.Mean && len(c.At) < mostPoints && m.Size > leastOfHardest*hardest[i] && !slices.ContainsFunc(c.At, near) {
			m.At = d.Wrap(rounded(m.At, scale.Finest()))
			c.At = append(c.At, m.Probe)
		}
	}
	for i := range conflicts {
		conflicts[i].Share /= total
	}
	slices.SortStableFunc(conflicts, func(a, b Conflict) int { return cmp.Compare(b.Share, a.Share) })
	return slices.DeleteFunc(conflicts, func(c Conflict) bool { return !(c.Share >= leastShare) })
}

// byPlace returns the multipliers, the largest first, with those of one peak added up. The solver may have
// sampled a peak several times, and then shares its multiplier among the samples.
func byPlace(multipliers []convex.Multiplier, scale peaks.Scale) (places []convex.Multiplier) {
	const perLobe, mostMerged = 16, 200
	largestFirst := func(a, b convex.Multiplier) int { return cmp.Compare(b.Size, a.Size) }
	for _, m := range slices.SortedStableFunc(slices.Values(multipliers), largestFirst) {
		i := slices.IndexFunc(places[:min(len(places), mostMerged)], func(known convex.Multiplier) bool {
			alike := known.Demand == m.Demand && known.Mean == m.Mean && known.Condition == m.Condition
			return alike && scale.Domain.Distance(known.At, m.At) < scale.Finest()/perLobe
		})
		if i < 0 {
			places = append(places, m)
		} else {
			places[i].Size += m.Size
		}
	}
	slices.SortStableFunc(places, largestFirst)
	return places
}

// rounded keeps the digits of a point that matter beside a lobe's width.
func rounded(p mask.Point, lobe float64) mask.Point {
	const stepsPerLobe = 20
	digits := int(math.Ceil(math.Log10(stepsPerLobe / lobe)))
	return mask.Point{X: scalar.Round(p.X, digits), Y: scalar.Round(p.Y, digits)}
}

// explain says what conflicts with what, why, and what to change.
func (v *Verdict) explain(f *search.Finding) {
	p, d := f.Problem, f.Diagnosis
	var text string
	switch d.Obstacle {
	case search.Ceilings:
		text = v.explainCeilings(f)
	case search.Drive:
		text = explainDrive(p, d.Factor)
	case search.Points:
		text = explainPoints(f)
	case search.Floors:
		text = "The floors cannot be met together with the beams and nulls, however high the ceilings: " +
			"a floor lies where the array repeats a null, or the elements are silent, or the errors allowed for are too large."
	case search.TooLarge:
		text = "No weights were found that give the beams and nulls and stay under any ceiling: " +
			"they would be larger than double precision can follow. Move the beams and nulls apart, or give them a tolerance."
	case search.Precision:
		text = fault(f.Measurement) + " Rounding error kept the solver from weights that hold; limit the weights, or raise the deepest limits."
	case search.Silence:
		text = explainSilence(p)
	case search.IdlePower:
		text = fmt.Sprintf("%s The mask holds only with the power turned down by %.2f dB, and no weights were found that meet it at full power, "+
			"as levels in dBi ask. Raise its levels by that much, or move the ceilings further from the main lobe.",
			fault(f.Measurement), math.Ceil(-100*mask.DB(d.Factor))/100)
	}
	if f.Cap > 0 {
		text = sentences(text, fmt.Sprintf("This rests on a cap of %.2g on the weights' norm, the most that double precision can follow here; "+
			"larger weights may meet the mask.", f.Cap))
	}
	v.Explanation.Text = text
}

func (v *Verdict) explainCeilings(f *search.Finding) string {
	const worthTellingDB = 0.1
	p, d := f.Problem, f.Diagnosis
	v.Conflicts = conflictsOf(p, d.Multipliers)
	limits := "the power limit"
	if p.InDBi() {
		limits = "the gain that is asked for"
	}
	var cause string
	switch costDB := mask.DB(d.Factor / d.WithoutLimits); {
	case d.FreePhasesHelp:
		cause = `The cause is the beams' fixed phases: with phase_deg = "free" on each, the mask can be met.`
		v.Explanation.Cure = freeBeamPhases
	case len(d.Removable) > 0:
		cause = explainRemovable(p, d.Removable)
	case d.WithoutLimits <= 1 && p.InDBi():
		cause = "The cause is the gain that is asked for: the array cannot give so much under these ceilings."
	case d.WithoutLimits <= 1:
		cause = "The cause is the power limit: without the limits on the weights, the mask can be met."
	case costDB > worthTellingDB:
		cause = sentences(usualCause(p, v.Conflicts), fmt.Sprintf("Of the miss, %.1f dB is due to %s.", costDB, limits))
	default:
		cause = usualCause(p, v.Conflicts)
	}
	riseDB := math.Ceil(mask.DB(d.Factor)*100) / 100
	rise := fmt.Sprintf("Raising every upper limit by %.2f dB makes it feasible.", riseDB)
	if d.MayNeedMore {
		rise = fmt.Sprintf("Every upper limit must rise by %.2f dB or more: that much is enough only with the power turned down, "+
			"and levels in dBi ask for all of it.", riseDB)
	}
	return sentences(v.opening(f), cause, rise, safeBoundCaveat(p))
}

// opening names the ceilings that press, and the beams, nulls and floors that they press against.
func (v *Verdict) opening(f *search.Finding) string {
	const mostPlaces = 2
	p := f.Problem
	var ceilings, wanted []string
	for i := range p.Mask.Beams {
		wanted = append(wanted, pointName(p, i))
	}
	for _, set := range f.Diagnosis.Removable {
		for _, i := range set {
			if i >= len(p.Mask.Beams) {
				wanted = append(wanted, pointName(p, i))
			}
		}
	}
	for _, c := range v.Conflicts {
		var places []string
		for _, probe := range c.At[:min(len(c.At), mostPlaces)] {
			places = append(places, p.Mask.Format(probe.At))
		}
		switch name := p.Mask.RegionName(c.Region); c.Side {
		case pattern.Lower:
			wanted = append(wanted, fmt.Sprintf("the floor of %s at %s", name, list(places, "and")))
		case pattern.Mean:
			ceilings = append(ceilings, "the mean limit of "+name)
		default:
			ceilings = append(ceilings, fmt.Sprintf("the ceiling of %s at %s", name, list(places, "and")))
		}
	}
	opening := "No weights were found that meet the mask"
	if v.Status == Infeasible {
		opening = "No weights meet the mask"
	}
	switch {
	case p.Boxes:
		opening += " as QP boxes"
	case p.HoldsUp() && p.Symmetric:
		opening += " with symmetric phase"
	case p.Feed.Restricts():
		opening += " with this feed"
	}
	if len(ceilings) > 0 && len(wanted) > 0 {
		opening += fmt.Sprintf(": %s cannot hold together with %s", list(ceilings, "and"), list(wanted, "and"))
	}
	return opening + "."
}

func explainRemovable(p *problem.Problem, sets [][]int) string {
	var names []string
	for _, i := range slices.Concat(sets...) {
		names = append(names, pointName(p, i))
	}
	conjunction := "or"
	if len(sets) == 1 {
		conjunction = "and"
	}
	return fmt.Sprintf("Without %s, the mask can be met.", list(names, conjunction))
}

func explainDrive(p *problem.Problem, factor float64) string {
	const room = 1.0005 // so that the figure, rounded to four digits, still suffices
	lowerDB := math.Ceil(100*mask.DB(factor*room)) / 100
	if p.InDBi() && p.Limits.MaxAmplitude == 0 {
		return fmt.Sprintf("The array cannot give that much gain. Lower the beams and floors by %.2f dB, or enlarge the array.", lowerDB)
	}
	var needs []string
	if p.Limits.WeightPower > 0 && !p.InDBi() {
		needs = append(needs, fmt.Sprintf("limits.weight_power must be at least %.4g", p.Limits.WeightPower*factor*factor*room))
	}
	if p.Limits.MaxAmplitude > 0 {
		needs = append(needs, fmt.Sprintf("limits.max_amplitude must be at least %.4g", p.Limits.MaxAmplitude*factor*room))
	}
	if p.InDBi() {
		return fmt.Sprintf("The array cannot give that much gain within its limit on amplitude. Lower the beams and floors by %.2f dB.", lowerDB)
	}
	return fmt.Sprintf("The power limit is too tight: to reach the beams and floors at all, %s. Raise it, or lower their levels by %.2f dB.",
		list(needs, "and"), lowerDB)
}

// explainSilence says why the goal Gain or Slope has nothing to raise.
func explainSilence(p *problem.Problem) string {
	row := p.BeamRow(0)
	radiates := slices.ContainsFunc(row, func(field complex128) bool { return field != 0 })
	opening := "No weights give any field toward " + p.Mask.Format(p.Mask.Aim())
	if p.Goal.Kind == problem.Slope {
		opening = "No weights give any slope at " + p.Mask.Format(p.Mask.Aim())
	}
	switch {
	case !radiates && p.Mask.Polarisation != "":
		return opening + fmt.Sprintf(": the elements radiate no %q there. Choose another mask.polarisation, turn the elements, or aim elsewhere.",
			p.Mask.Polarisation)
	case !radiates:
		return opening + ": the elements are silent there. Turn them, or aim elsewhere."
	case p.Goal.Kind == problem.Slope:
		return opening + ": the array has no extent that way, or its subarrays or its other nulls leave it none. " +
			"Take the slope along the other coordinate, or free more weights."
	}
	return opening + ": the array, with this feed, cannot tell that direction from a null. " +
		"Move the nulls away from the beam and its images, or give them a tolerance."
}

// explainPoints names the beams and nulls that the closest weights miss.
func explainPoints(f *search.Finding) string {
	p, names := f.Problem, missedPoints(f.Measurement)
	if len(names) == 0 {
		for i := range len(p.Mask.Beams) + len(p.Mask.Nulls) {
			names = append(names, pointName(p, i))
		}
	}
	switch all := list(names, "and"); {
	case f.Cap > 0:
		return "No weights of a usable size give " + all + " together: the directions are so close that the weights would have to be enormous. " +
			"Move them apart, remove one, or give them a tolerance."
	case p.Feed.Restricts():
		return "This feed cannot give " + all + `. Set phase_deg = "free" on the beams, give them and the nulls a tolerance, ` +
			"or give the feed more freedom: complex weights, or smaller subarrays."
	case len(names) == 1:
		return "No weights give " + all + ": the elements are silent there, or its tolerance is too small for its eta. Move it, or widen the tolerance."
	default:
		return "No weights give " + all + " together: the array cannot tell those directions apart (a line's mirror beam, or a grating lobe), " +
			"or has too few elements for so many. Move or remove one, or give them a tolerance."
	}
}
