package core_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// claim says that no weights meet a design with an objective better than toBeat. That is infinite if none meet it at all.
type claim struct {
	design *design.Design
	toBeat float64
	result *core.Result // that made it
}

func holdsUp(d *design.Design) bool {
	return slices.ContainsFunc(d.Mask.Regions, func(r mask.Region) bool {
		return len(r.Lower) > 0 || isMinimax(d) && len(r.Target) > 0 && r.TargetPhase == mask.FreePhase
	})
}

func isSymmetric(d *design.Design) bool { return holdsUp(d) && d.Solver.Phase == design.SymmetricPhase }

func restrictsHardware(d *design.Design) bool {
	return d.Hardware != design.Hardware{} || d.Limits.PhaseOnly || d.Limits.DynamicRange > 0 && !d.Feed.RealWeights()
}

// claimOf returns what a result says that no weights can do, or nil.
func claimOf(d *design.Design, r *core.Result) *claim {
	const relaxSlackDB = 0.05
	c := &claim{design: d.Clone(), toBeat: math.Inf(1), result: r}
	if d.Goal.Kind.Maximises() {
		c.toBeat = math.Inf(-1)
	}
	switch {
	case d.Solver.Formulation == design.QP: // a check knows no boxes
		return nil
	case r.Status == core.Infeasible && r.RelaxDB != nil && isConvex(d) && d.Mask.Scale != mask.DBi:
		c.design = d.Relaxed(max(0, *r.RelaxDB-relaxSlackDB))
	case r.Status == core.Infeasible:
	case r.Bound == nil || d.Goal.Kind == design.Beamwidth && *r.Bound == 0:
		return nil
	case d.Goal.Kind != design.Beamwidth:
		c.toBeat = *r.Bound
	}
	if d.Goal.Kind == design.Beamwidth {
		c.drawBeamwidth()
	}
	if d.Goal.Kind == design.Elements && !d.DesignsLayout() {
		c.askOnlyTheMask()
	}
	if c.design.Validate() != nil {
		return nil
	}
	return c
}

// drawBeamwidth replaces that goal by its region, at the half-width that is said to be out of reach.
func (c *claim) drawBeamwidth() {
	region := c.result.Mask.Regions[len(c.result.Mask.Regions)-1].Clone()
	region.Upper = mask.Flat(c.design.Goal.SidelobeDB)
	if bound, s := c.result.Bound, &region.Shape; bound != nil {
		s.Radius = *bound
		s.To = *bound
		if at := c.design.Mask.Beams[0].At.X; s.Kind == mask.Span {
			*s = span(at-*bound, at+*bound)
		}
	}
	c.design.Mask.Regions = append(c.design.Mask.Regions, region)
	c.askOnlyTheMask()
}

// askOnlyTheMask gives the design a convex goal that any scale allows.
func (c *claim) askOnlyTheMask() { c.design.Goal = design.Goal{Kind: design.Variance, Effort: 1} }

// refutedBy checks some weights, and reports whether they beat the claim with no use of any tolerance.
func (c *claim) refutedBy(ctx context.Context, weights []complex128) (checked *core.Result, refuted bool) {
	const clearlyDB, exactly, withinCap = 0.005, 1e-8, 1e4
	d := c.design
	checked, err := core.Check(ctx, d, weights)
	if err != nil {
		return nil, false
	}
	lead := c.toBeat - checked.Objective
	if d.Goal.Kind.Maximises() {
		lead = -lead
	}
	worst, _ := checked.Report.Worst()
	norm := cmplxs.Norm(checked.Weights, 2)
	largest := cmplxs.Norm(checked.Weights, math.Inf(1))
	passes := func(value, limit float64) bool { return limit > 0 && value > limit }
	inexact := slices.ContainsFunc(slices.Concat(checked.Report.Beams, checked.Report.Nulls), func(s pattern.Spot) bool { return s.Miss > exactly })
	capped := strings.Contains(c.result.Explanation+warnings(c.result), "double precision") && norm > withinCap
	return checked, checked.Status.Met() && lead > clearlyDB && worst.MarginDB >= 0 && !inexact && !capped &&
		!passes(norm*norm, d.Limits.WeightPower) && !passes(largest, d.Limits.MaxAmplitude) &&
		!passes(checked.Figures.DynamicRangeRatio, d.Limits.DynamicRange)
}

// attack returns how a claim was refuted, or nil.
func (c *claim) attack(ctx context.Context, rng *rand.Rand) error {
	if err := c.attackLocally(ctx, rng); err != nil {
		return err
	}
	return c.attackOtherwise(ctx, rng)
}

func (c *claim) refutation(how string, checked *core.Result) error {
	return fmt.Errorf("%s with %.4f to beat is refuted by %s, which gives %.4f with a norm of %.3g",
		c.result.Status, c.toBeat, how, checked.Objective, checked.Figures.Norm)
}

// attackLocally searches from random starts. Where weights pass on the search's samples alone, it adds those that they miss.
func (c *claim) attackLocally(ctx context.Context, rng *rand.Rand) error {
	const startsWhenNotConvex, mostChecks = 3, 6
	v := newRival(c, rng)
	starts := 1
	if !isConvex(c.design) || holdsUp(c.design) {
		starts = startsWhenNotConvex
	}
	for checks := 0; v != nil && starts > 0 && checks < mostChecks; {
		weights := v.descend(ctx)
		if weights == nil {
			starts--
			continue
		}
		checks++
		checked, refuted := c.refutedBy(ctx, weights)
		if refuted {
			return c.refutation("a local search", checked)
		}
		if checked == nil {
			return nil
		}
		for _, m := range checked.Report.Margins {
			if m.Side != pattern.Mean {
				v.tighten(m.Region, m.Beam, m.At, c.toBeat)
			}
		}
	}
	return nil
}

// attackOtherwise has the solver answer another question, by another path, whose weights serve this one too.
func (c *claim) attackOtherwise(ctx context.Context, rng *rand.Rand) error {
	const hair = 1e-10 // wavelengths: too much for a symmetry or a lattice, and too little to move a null
	if c.design.DesignsLayout() {
		return nil
	}
	other, how := otherPhases(tightened(c.design), rng)
	order := rng.Perm(len(c.result.Weights))
	other = rearranged(other, order, func(p r3.Vec) r3.Vec {
		return r3.Add(p, r3.Vec{X: hair * rng.NormFloat64(), Y: hair * rng.NormFloat64()})
	})
	r, err := core.Synthesize(ctx, other, core.Options{})
	if err != nil || !r.Status.Met() {
		return nil //nolint:nilerr // the array may not allow these phases
	}
	weights := make([]complex128, len(order))
	for k, n := range order {
		weights[n] = r.Weights[k]
	}
	if checked, refuted := c.refutedBy(ctx, weights); refuted {
		return c.refutation("an uneven, renumbered array"+how, checked)
	}
	return nil
}

// tightened returns a design whose weights meet the given one without its tolerance.
func tightened(d *design.Design) *design.Design {
	const byDB = 0.01
	share := mask.Amplitude(-byDB)
	d = d.Relaxed(-byDB)
	for i := range d.Mask.Regions {
		d.Mask.Regions[i].Lower = d.Mask.Regions[i].Lower.Raised(byDB)
	}
	for i := range d.Mask.Beams {
		d.Mask.Beams[i].Tolerance *= share
	}
	for i := range d.Mask.Nulls {
		d.Mask.Nulls[i].Tolerance *= share
	}
	d.Limits.WeightPower *= share * share
	d.Limits.MaxAmplitude *= share
	if d.Limits.DynamicRange > 0 {
		d.Limits.DynamicRange = max(1, d.Limits.DynamicRange*share)
	}
	return d
}

// otherPhases restricts, at random, some of the phases that a design leaves free, and says which.
func otherPhases(d *design.Design, rng *rand.Rand) (_ *design.Design, how string) {
	r := dice{rng}
	if holdsUp(d) && !isSymmetric(d) && r.chance(0.5) {
		d.Solver.Phase = design.SymmetricPhase
		how = ", with symmetric weights"
	}
	for i := 1; i < len(d.Mask.Beams); i++ {
		if b := &d.Mask.Beams[i]; b.Phase == mask.FreePhase && r.chance(0.5) {
			b.Phase = mask.FixedPhase
			b.PhaseDeg = pick(r, 0, 180, r.between(0, 360))
			how += fmt.Sprintf(", with beam %d at %.0f°", i+1, b.PhaseDeg)
		}
	}
	return d, how
}

// spoilt returns a result that claims too much: a bound that is worse by some dB, and a mask that is met as impossible.
func spoilt(d *design.Design, r *core.Result, byDB float64) (bound, verdict *claim) {
	if d.Goal.Kind.Maximises() {
		byDB = -byDB
	}
	boastful, gloomy := *r, *r
	boastful.Bound = new(*r.Bound + byDB)
	gloomy.Status = core.Infeasible
	gloomy.Bound = nil
	return claimOf(d, &boastful), claimOf(d, &gloomy)
}

// Each attack must catch most false claims by itself, or the random designs would pass for nothing.
func TestSpoiltClaimsAreRefuted(t *testing.T) {
	const wanted = 24
	rng := rand.New(rand.NewPCG(1, 2))
	caught := map[string]int{}
	count := func(name string, refutation error) {
		caught[name] += 0
		if refutation != nil {
			caught[name]++
		}
	}
	for seed, tried := 0, 0; tried < wanted; seed++ {
		d := pick(dice{rng}, randomDesign, realDesign)(seed)
		if !isConvex(d) || !d.Mask.Domain.IsCut() || d.Goal.Kind == design.Beamwidth || d.Solver.Formulation != "" {
			continue
		}
		r, err := solveRandom(t.Context(), d)
		if err != nil || r == nil || r.Status != core.Optimal {
			continue
		}
		tried++
		bound, verdict := spoilt(d, r, 1)
		count("a bound 1 dB out, by a local search", bound.attackLocally(t.Context(), rng))
		count("a false infeasible, by a local search", verdict.attackLocally(t.Context(), rng))
		bound, verdict = spoilt(d, r, 0.1)
		count("a bound 0.1 dB out, by another path", bound.attackOtherwise(t.Context(), rng))
		count("a false infeasible, by another path", verdict.attackOtherwise(t.Context(), rng))
	}
	for name, times := range caught {
		t.Logf("%s: %d of %d", name, times, wanted)
		if 3*times < 2*wanted {
			t.Errorf("%s: only %d of %d are caught", name, times, wanted)
		}
	}
}

// A solver that keeps one sign under a floor proves −5.90 dB of the one design, and calls the other impossible.
func TestTheLocalSearchFindsOtherSigns(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	refuted := func(c *claim) bool {
		for range 5 {
			if c.attackLocally(t.Context(), rng) != nil {
				return true
			}
		}
		return false
	}
	d := tempting(t, "floor-on-a-grid")
	r := solve(t, d, core.Optimal)
	bound, _ := spoilt(d, r, -5.90-*r.Bound)
	if !refuted(bound) || refuted(claimOf(d, r)) {
		t.Error("the search does not tell the false bound on a grid from the true one")
	}
	d = tempting(t, "floor-in-two-pieces")
	if _, verdict := spoilt(d, solve(t, d, core.Optimal), 0); !refuted(verdict) {
		t.Error("the search does not find the floors of opposite sign")
	}
}
