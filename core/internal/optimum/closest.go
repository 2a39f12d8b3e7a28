package optimum

import (
	"context"
	"math"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/shaped"
)

// The least rise leaves the goal no room at all, so it gets a little more: 0.002 dB,
// or less for a mask on the edge, where that might decide whether it is met.
const (
	usualRoom = 2.3e-4
	edgeRoom  = 1e-4
	onTheEdge = 2e-3 // the least rise, less 1
)

// Closest returns the design that comes closest to a mask that a subproblem's own solve could not meet, and why.
// A mask on the very edge of what is possible may turn out to be met after all.
func Closest(ctx context.Context, p *problem.Problem, solver search.Solver, sub convex.Subproblem, meter *search.Meter) (*search.Finding, error) {
	meter.Begin("finding the closest design", 0.95)
	solver.LookCloser()
	rise, room, err := leastRise(ctx, solver)
	if err != nil {
		return nil, err
	}
	if !rise.Holds() {
		return beyondCeilings(ctx, p, rise)
	}
	multipliers, err := solver.Multipliers(ctx)
	if err != nil {
		return nil, err
	}
	if room == edgeRoom {
		sub.Tolerance = edgeRoom
	}
	sub.Rise = max(1, rise.Value*(1+room))
	found, err := underRaisedMask(ctx, p, solver, sub, rise)
	// Raised boxes may happen to meet the mask itself, but they answer another question than the one asked.
	boxedOut := p.Boxes && rise.Bound > 1+onTheEdge
	if err != nil || found.Met() && !boxedOut {
		return found, err
	}
	found.Evidence = search.Evidence{Cap: rise.Cap, Gap: rise.Gap}
	if rise.Value <= 1 {
		found.Diagnosis = &search.Diagnosis{Obstacle: search.Precision}
		return found, nil
	}
	found.Diagnosis = &search.Diagnosis{Obstacle: search.Ceilings, Certified: rise.Bound > 1, Factor: rise.Value, Multipliers: multipliers}
	return found, tryCures(ctx, found)
}

// leastRise solves for the least common rise of the ceilings, and returns the room that the goal is to be given.
func leastRise(ctx context.Context, solver search.Solver) (rise *convex.Solution, room float64, err error) {
	rise, err = solver.Solve(ctx, convex.Subproblem{Goal: convex.Ceilings})
	if err != nil || !rise.Holds() || math.Abs(rise.Value-1) >= onTheEdge {
		return rise, usualRoom, err
	}
	if closer, err := solver.Solve(ctx, convex.Subproblem{Goal: convex.Ceilings, Tolerance: edgeRoom / 2}); err == nil && closer.Holds() {
		rise = closer
	}
	return rise, edgeRoom, nil
}

// underRaisedMask returns the goal's optimum under the raised ceilings or, if that fails, the weights of the least rise.
func underRaisedMask(ctx context.Context, p *problem.Problem, solver search.Solver, sub convex.Subproblem, rise *convex.Solution) (*search.Finding, error) {
	found, solution, err := Solve(ctx, p, solver, sub)
	if err != nil {
		return nil, err
	}
	mayBeMet := rise.Bound <= 1 && rise.Value < 1+onTheEdge/2
	if found != nil && solution.Holds() && (found.Met() || !mayBeMet) {
		return found, nil
	}
	m, err := measure.Weights(ctx, p, rise.Weights)
	if err != nil {
		return nil, err
	}
	fallback := &search.Finding{Measurement: m}
	if found != nil { // a bound under the raised mask holds under the true one too
		fallback.Evidence = found.Evidence
	}
	return fallback, nil
}

// beyondCeilings diagnoses a mask that no rise of its ceilings can save: either the limits on the weights
// are too tight for its beams and floors, or its beams, nulls and floors contradict each other.
func beyondCeilings(ctx context.Context, p *problem.Problem, rise *convex.Solution) (*search.Finding, error) {
	diagnosis := &search.Diagnosis{Obstacle: search.Drive, Certified: rise.Bound > 1 || rise.Infeasible && rise.Gap == convex.NoGap}
	solution, err := leastDrive(ctx, p)
	if err == nil && solution == nil {
		solution, err = nearestPoints(ctx, p, diagnosis)
	}
	if err != nil {
		return nil, err
	}
	diagnosis.Factor = solution.Value
	weights := solution.Weights
	if weights == nil {
		weights = make([]complex128, p.Array.Len())
	}
	m, err := measure.Weights(ctx, p, weights)
	if err != nil {
		return nil, err
	}
	if m.Met() {
		return &search.Finding{Measurement: m}, nil
	}
	evidence := search.Evidence{Cap: solution.Cap}
	if diagnosis.Obstacle == search.TooLarge {
		evidence.Cap = rise.Cap
	}
	return &search.Finding{Measurement: m, Evidence: evidence, Diagnosis: diagnosis}, nil
}

// leastDrive returns the weights that need the least rise of the limits on the weights, if that is the trouble; or nil.
func leastDrive(ctx context.Context, p *problem.Problem) (*convex.Solution, error) {
	if p.Limits.WeightPower == 0 && p.Limits.MaxAmplitude == 0 {
		return nil, nil //nolint:nilnil // there are no such limits
	}
	solver, err := shaped.NewSolver(p, nil)
	if err != nil {
		return nil, err
	}
	solution, err := solver.Solve(ctx, convex.Subproblem{Goal: convex.Drive})
	if err != nil || !solution.Holds() || solution.Value <= 1 {
		return nil, err
	}
	return solution, nil
}

// nearestPoints returns the weights that come nearest to the beams and nulls alone, and names the obstacle.
func nearestPoints(ctx context.Context, p *problem.Problem, diagnosis *search.Diagnosis) (*convex.Solution, error) {
	m := p.Mask.Clone()
	m.Regions = nil
	bare := p.WithMask(m)
	solver := convex.New(bare, convex.PlainFrame(bare))
	solver.Phases = shaped.Guess(bare, 1, nil)
	solution, err := solver.Solve(ctx, convex.Subproblem{Goal: convex.Points})
	switch {
	case err != nil:
		return nil, err
	case solution.Bound > 0 && solution.Value > solution.Floor:
		diagnosis.Obstacle = search.Points
		diagnosis.Certified = diagnosis.Certified || !bare.HasFreePhases()
	case p.HasFloors():
		diagnosis.Obstacle = search.Floors
	default:
		diagnosis.Obstacle = search.TooLarge
	}
	return solution, nil
}
