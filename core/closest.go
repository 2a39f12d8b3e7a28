package core

import (
	"context"
	"fmt"
	"math"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/internal/convex"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// closest returns the design that comes closest to a mask that the goal's own solve could not meet, and says why.
// A mask on the very edge of what is possible may turn out to be met after all; then the solution is the goal's.
func (s *synthesis) closest(ctx context.Context, e engine, aim convex.Aim, m mask.Mask) (*Result, *convex.Solution, error) {
	s.begin("finding the closest design", 0.95)
	e.lookCloser()
	relaxed, err := e.Solve(ctx, convex.Aim{Goal: convex.Ceilings})
	if err != nil {
		return nil, nil, err
	}
	if !relaxed.Holds() {
		r, err := s.beyondCeilings(ctx, m, relaxed.Infeasible && e.proven() || !relaxed.Infeasible && relaxed.Bound > 1)
		return r, &convex.Solution{}, err
	}
	// The least rise leaves the goal no room at all, so it gets a little more: 0.002 dB, or less where that
	// might decide whether the mask is met.
	room := 2.3e-4
	if math.Abs(relaxed.Value-1) < 2e-3 {
		room, aim.Tolerance = 1e-4, 1e-4
		if closer, err := e.Solve(ctx, convex.Aim{Goal: convex.Ceilings, Tolerance: 5e-5}); err == nil && closer.Holds() {
			relaxed = closer
		}
	}
	forces, err := e.forces(ctx)
	if err != nil {
		return nil, nil, err
	}
	aim.Rise = max(1, relaxed.Value*(1+room))
	r, found, err := s.solveAndMeasure(ctx, e, aim, m)
	if err == nil && (r == nil || !found.Holds() || !r.Status.Met() && relaxed.Bound <= 1 && relaxed.Value < 1+1e-3) {
		r, err = measure(ctx, s.design, s.problem.Array, m, relaxed.Weights)
		found = &convex.Solution{Bound: found.Bound, Value: math.Inf(1)}
	}
	// Raised boxes may happen to meet the mask itself, but they answer another question than the one asked.
	boxedOut := s.problem.Boxes && relaxed.Bound > 1+2e-3 && s.safeBoundCaveat() == ""
	if err != nil || r.Status.Met() && !boxedOut {
		return r, found, err
	}
	if relaxed.Value <= 1 {
		r.Explanation += " Rounding error kept the solver from weights that hold; set limits.weight_power, or raise the deepest limits."
		return r, found, nil
	}
	if r.RelaxDB = new(mask.DB(relaxed.Value)); relaxed.Bound > 1 && s.safeBoundCaveat() == "" {
		r.Status = Infeasible
	}
	if relaxed.Capped {
		r.Warnings = append(r.Warnings, cappedWarning)
	}
	r.Conflicts = conflictsOf(r, forces)
	withoutLimits, err := s.riseWithoutLimits(ctx)
	r.Explanation = s.explain(r, withoutLimits)
	return r, found, err
}

// riseWithoutLimits returns the rise of the ceilings, in dB, that would be needed with no limits on the weights,
// or +∞ if there are none, or it is not quick to tell.
func (s *synthesis) riseWithoutLimits(ctx context.Context) (float64, error) {
	p := s.problem
	if p.WeightPower == 0 && p.MaxAmplitude == 0 || p.HasFloors() && s.design.Solver.Phase != design.SymmetricPhase {
		return math.Inf(1), nil
	}
	p.WeightPower, p.MaxAmplitude = 0, 0
	e, err := s.quietEngine(p)
	if err != nil {
		return 0, err
	}
	found, err := e.Solve(ctx, convex.Aim{Goal: convex.Ceilings, Tolerance: 3e-3})
	if err != nil || found.Infeasible {
		return math.Inf(1), err
	}
	return mask.DB(found.Value), nil
}

// quietEngine returns an engine for a side question, whose weights are no drafts of the design.
func (s *synthesis) quietEngine(p convex.Problem) (engine, error) {
	return (&synthesis{design: s.design}).newEngine(p)
}

// beyondCeilings explains a mask that no rise of its ceilings can save: either the limits on the weights
// are too tight for its beams and floors, or its beams, nulls and floors contradict each other.
func (s *synthesis) beyondCeilings(ctx context.Context, m mask.Mask, proven bool) (*Result, error) {
	weights, explanation, err := s.tooLittleDrive(ctx)
	if err != nil {
		return nil, err
	}
	if weights == nil {
		p := s.problem
		p.Mask.Regions = nil
		found, err := convex.New(p, p.PlainFrame()).Solve(ctx, convex.Aim{Goal: convex.Spots})
		if err != nil {
			return nil, err
		}
		if weights = found.Weights; weights == nil {
			weights = make([]complex128, p.Array.Len())
		}
		switch {
		case found.Bound > 0 && found.Value > found.Floor:
			proven = true
		case !s.problem.HasFloors():
			explanation = "No weights were found that give the beams and nulls and stay under any ceiling: " +
				"they would be larger than double precision can follow. Move the beams and nulls apart, or give them a tolerance."
		default:
			explanation = "The floors cannot be met together with the beams and nulls, however high the ceilings: " +
				"a floor lies where the array repeats a null, or the elements are silent, or the errors allowed for are too large."
		}
	}
	r, err := measure(ctx, s.design, s.problem.Array, m, weights)
	if err != nil || r.Status.Met() {
		return r, err
	}
	if r.Explanation = explanation; explanation == "" {
		r.Explanation = contradiction(r)
	}
	if proven && s.safeBoundCaveat() == "" {
		r.Status = Infeasible
	}
	return r, nil
}

// tooLittleDrive returns the weights that need the least rise of the limits on the weights, if that is the trouble.
func (s *synthesis) tooLittleDrive(ctx context.Context) (weights []complex128, explanation string, err error) {
	p := s.problem
	if p.WeightPower == 0 && p.MaxAmplitude == 0 {
		return nil, "", nil
	}
	e, err := s.quietEngine(p)
	if err != nil {
		return nil, "", err
	}
	found, err := e.Solve(ctx, convex.Aim{Goal: convex.Drive})
	if err != nil || !found.Holds() || found.Value <= 1 {
		return nil, "", err
	}
	var needs []string
	if p.WeightPower > 0 {
		needs = append(needs, fmt.Sprintf("limits.weight_power must be at least %.4g", p.WeightPower*found.Value*found.Value*1.0005))
	}
	if p.MaxAmplitude > 0 {
		needs = append(needs, fmt.Sprintf("limits.max_amplitude must be at least %.4g", p.MaxAmplitude*found.Value*1.0005))
	}
	return found.Weights, fmt.Sprintf("The power limit is too tight: to reach the beams and floors at all, %s. Raise it, or lower their levels by %.2f dB.",
		strings.Join(needs, " and "), mask.DB(found.Value)+0.005), nil
}

// contradiction names the beams and nulls that the closest weights miss.
func contradiction(r *Result) string {
	var names []string
	for kind, spots := range [][]pattern.Spot{r.Report.Beams, r.Report.Nulls} {
		for _, spot := range spots {
			if !spot.Met {
				names = append(names, fmt.Sprintf("the %s at %s", [...]string{"beam", "null"}[kind], r.Mask.Domain.Format(spot.At)))
			}
		}
	}
	if len(names) == 1 {
		return "No weights give " + names[0] + ": the elements are silent there, or its tolerance is too small for its eta. Move it, or widen the tolerance."
	}
	return "No weights give " + list(names) + " together: the array cannot tell those directions apart (a line's mirror beam, or a grating lobe), " +
		"or has too few elements for so many. Move or remove one, or give them a tolerance."
}

// list joins names as a sentence does, and cuts a long list short.
func list(names []string) string {
	const most = 4
	if len(names) > most {
		names = append(names[:most-1:most-1], fmt.Sprintf("%d more", len(names)-most+1))
	}
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}
