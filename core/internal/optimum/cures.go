package optimum

import (
	"context"
	"math"
	"slices"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/shaped"
	"beamstudio/core/mask"
)

// A cure is offered only once it has been tried: each of these solves the problem again with one thing changed.

const (
	// maxTrials is the most beams and nulls that are taken away one by one: each trial is a solve.
	maxTrials = 8
	// maxTrialElements is the size up to which such trials are quick.
	maxTrialElements = 1024
)

// tryCures fills in what would save a mask whose ceilings are too low.
func tryCures(ctx context.Context, found *search.Finding) (err error) {
	p, diagnosis := found.Problem, found.Diagnosis
	diagnosis.WithoutLimits, err = riseWithoutLimits(ctx, p)
	if err != nil || p.Array.Len() > maxTrialElements {
		return err
	}
	diagnosis.FreePhasesHelp, err = freePhasesHelp(ctx, p)
	if err != nil {
		return err
	}
	diagnosis.Removable, err = removable(ctx, p, found.Weights)
	return err
}

// riseWithoutLimits returns the rise of the ceilings that would be needed with no limits on the weights,
// or +∞ if there are none, or it is not quick to tell.
func riseWithoutLimits(ctx context.Context, p *problem.Problem) (float64, error) {
	const roughly = 3e-3
	if p.Limits.WeightPower == 0 && p.Limits.MaxAmplitude == 0 {
		return math.Inf(1), nil
	}
	unlimited := *p
	unlimited.Limits.WeightPower, unlimited.Limits.MaxAmplitude = 0, 0
	solver, err := shaped.NewSolver(&unlimited, nil)
	if err != nil || shaped.IsLocal(solver) {
		return math.Inf(1), err
	}
	rise, err := solver.Solve(ctx, convex.Subproblem{Goal: convex.Ceilings, Tolerance: roughly})
	if err != nil || rise.Infeasible {
		return math.Inf(1), err
	}
	return rise.Value, nil
}

// canMeet reports whether a solver finds weights that meet its mask.
func canMeet(ctx context.Context, solver search.Solver) (bool, error) {
	rise, err := solver.Solve(ctx, convex.Subproblem{Goal: convex.Ceilings, Threshold: 1})
	return err == nil && rise.Holds() && rise.Value <= 1, err
}

func freePhasesHelp(ctx context.Context, p *problem.Problem) (bool, error) {
	m := p.Mask.Clone()
	for i := range m.Beams {
		m.Beams[i].Phase = mask.FreePhase
	}
	freed := p.WithMask(m)
	freed.Goal.Effort = 1
	count := func(q *problem.Problem) int {
		return len(slices.DeleteFunc(q.Points(), func(point problem.Point) bool { return !point.Free }))
	}
	if sameAsBefore := count(freed) == count(p) && !p.Feed.Real; sameAsBefore || slices.Equal(m.Beams, p.Mask.Beams) {
		return false, nil
	}
	solver, err := shaped.NewSolver(freed, nil)
	if err != nil {
		return false, err
	}
	return canMeet(ctx, solver)
}

// removable returns each further beam or null without which the mask is met or, if there is none, all of them if that will do.
func removable(ctx context.Context, p *problem.Problem, closest []complex128) (sets [][]int, err error) {
	var all []int
	for i := 1; i < len(p.Mask.Beams)+len(p.Mask.Nulls); i++ {
		all = append(all, i)
	}
	if len(p.Mask.Beams) == 0 && len(p.Mask.Nulls) > 0 && p.Goal.Kind != problem.Slope {
		all = append([]int{0}, all...)
	}
	helps := func(set []int) (bool, error) { return canMeet(ctx, heldSolver(without(p, set), closest)) }
	if len(all) == 0 {
		return nil, nil
	}
	if helped, err := helps(all); err != nil || !helped {
		return nil, err
	}
	for i := 0; i < len(all) && len(all) > 1 && len(all) <= maxTrials; i++ {
		helped, err := helps(all[i : i+1])
		if err != nil {
			return nil, err
		}
		if helped {
			sets = append(sets, all[i:i+1])
		}
	}
	if sets == nil {
		sets = [][]int{all}
	}
	return sets, nil
}

// without returns a problem that lacks some of its Points.
func without(p *problem.Problem, points []int) *problem.Problem {
	m := p.Mask.Clone()
	for _, i := range slices.Backward(points) {
		if i < len(p.Mask.Beams) {
			m.Beams = slices.Delete(m.Beams, i, i+1)
		} else {
			m.Nulls = slices.Delete(m.Nulls, i-len(p.Mask.Beams), i-len(p.Mask.Beams)+1)
		}
	}
	return p.WithMask(m)
}
